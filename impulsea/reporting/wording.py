"""The names of modes, places and speeds, as a report writes them."""

import math
import re
from collections.abc import Mapping
from typing import Any

from impulsea.plots.layout import DEGREE
from impulsea.plots.polars import KNOT
from impulsea.plots.quantities import Quantity, written_units
from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.labelled import Results

SECTIONAL = {
    "surge": "axial force",
    "sway": "horizontal shear force",
    "heave": "vertical shear force",
    "roll": "torsional moment",
    "pitch": "vertical bending moment",
    "yaw": "horizontal bending moment",
}


def mode_words(label: str) -> str:
    return re.sub(r"mode(\d+)", r"mode \1", re.sub(r"^body(\d+)_(.*)", r"\2 of body \1", label))


def knots(speed: float, results: Results) -> float | None:
    unit = length_unit_for(results.attributes["gravity"])
    return speed * unit.size / KNOT if unit else None


def speed_words(speed: float, results: Results) -> str:
    if not speed:
        return "at rest"
    words = f"{speed:.4g} {written_units(results['centre_of_gravity'].units)}/s"
    if in_knots := knots(speed, results):
        words += f", or {in_knots:.3g} knots"
    if length := results["waterline_length"].values.max():
        froude = speed / math.sqrt(results.attributes["gravity"] * length)
        words += f"; a Froude number of {froude:.3f} on the waterline length"
    return words


def label_words(quantity: Quantity, axis: str, label: Any) -> str:
    if axis.endswith("mode"):
        at_cuts = any(own.endswith("cut") for own in quantity.variable.axes)
        return SECTIONAL.get(label, label) if at_cuts else mode_words(label)
    if axis.endswith("heading"):
        return f"{label:g}{DEGREE}"
    if isinstance(label, str):
        return label
    units = written_units(quantity.results[axis].units)
    return f"{axis.replace('_', ' ')} {'at ' * bool(units)}{label:.5g} {units}".strip()


def labels_words(quantity: Quantity, labels: Mapping[str, Any]) -> str:
    """An axis of bodies that has only one is not worth naming."""
    axes = quantity.variable.axes
    named = (axis for axis in labels if not axis.endswith("body") or len(axes[axis]) > 1)
    return ", ".join(label_words(quantity, axis, labels[axis]) for axis in named)
