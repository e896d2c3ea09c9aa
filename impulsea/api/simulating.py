"""Checking the arguments that only a simulation has."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from impulsea.api.arguments import choice, flag, number, numbers, of_type, panel_numbers
from impulsea.api.meshes import Mesh
from impulsea_common.decks.response_control import FroudeKrylov
from impulsea_common.errors import Argument, InputError
from impulsea_common.solution import Solution
from impulsea_common.units import Array


def start_of(name: str, given: Any, labels: list[str]) -> Array | None:
    """From a value for each mode, or from a mapping of some modes' `labels` to theirs."""
    if not isinstance(given, Mapping):
        return None if given is None else numbers(name, given, (len(labels),))
    values = np.zeros(len(labels))
    for label, value in given.items():
        if label not in labels:
            raise InputError(f"{name}: there is no mode {label!r:.40}; choose from {labels}")
        values[labels.index(label)] = number(f"{name}[{label!r}]", value)
    return values


def nonlinear_fields(whole_hull: Any, froude_krylov: Any, solution: Solution) -> dict[str, Any]:
    """Those of a request."""
    kind = choice("froude_krylov", froude_krylov, FroudeKrylov)
    if whole_hull is None:
        if kind is FroudeKrylov.NONLINEAR:
            raise InputError('froude_krylov = "nonlinear" needs a whole_hull')
        return {}
    # Imported late, so that only a simulation waits for numba to load.
    from respon.simulation.whole_hull import placed_whole_hull

    of_type("whole_hull", whole_hull, Mesh)
    setting = solution.setting_at_rest
    vertices = placed_whole_hull(whole_hull._listed, None, setting, Argument("whole_hull"))
    return {"whole_hull": vertices * setting.scales.length, "froude_krylov": kind}


def flow_fields(panels: Any, velocities: Any, whole_hull: Any) -> dict[str, Any]:
    """A request's results, and the panels that it lists."""
    listed = tuple(dict.fromkeys(panel_numbers("panels", panels)))
    results = {"displacement": "simulate" if whole_hull is None else "whole_hull"}
    if listed:
        results["simulated_pressure"] = "panels"
    if flag("velocities", velocities):
        if not listed:
            raise InputError("velocities need panels, which lists where they are wanted")
        results["simulated_velocity_x"] = "velocities=True"
    return {"results": results, "listed_panels": listed}
