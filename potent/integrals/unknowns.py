"""What is solved for in a sector. The lid's panels follow the hull's, with one value each."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.units import Array

Rows = range | Array
# From some field points to (..., those points, source points).
AtPoints = Callable[[Rows], Array]
# From such values to (..., some equations, unknowns).
Projection = Callable[[range, AtPoints], Array]


def as_index(rows: Rows) -> slice | Array:
    return slice(rows.start, rows.stop) if isinstance(rows, range) else rows


class IdentityRules(Protocol):
    """The ways to integrate Green's identity, of which each kind of unknown takes its own."""

    def flat(self) -> Array: ...

    def curved(self, sector: CurvedPanels, projection: Projection) -> Array: ...


class PanelValues:
    """One value on each panel, and one equation at its centroid.

    `areas` are those that the hull's unknowns stand for. `samples` are the panels at which the
    waves' part of the Green function is taken.
    """

    # Whether an entry of a matrix needs only one point of one panel.
    is_by_panel = True

    def __init__(self, areas: Array, lid_panels: int) -> None:
        self.areas, self.hull_size, self.size = areas, len(areas), len(areas) + lid_panels
        self.samples = np.arange(self.size)

    def fit(self, values: Array) -> Array:
        """(..., the hull's panels) to (..., its unknowns)."""
        return values

    def on_panels(self, unknowns: Array) -> Array:
        """(..., all unknowns) to (..., the hull's panels)."""
        return unknowns[..., : self.hull_size]

    def samples_of(self, rows: range) -> Array:
        """The field points that some equations need."""
        return np.arange(rows.start, rows.stop)

    def wave_matrix(self, rows: range, at_samples: AtPoints) -> Array:
        """(..., rows, unknowns)."""
        return at_samples(rows)

    def identity(self, rules: IdentityRules) -> Array:
        return rules.flat()

    def summary_lines(self) -> list[str]:
        """What the count of panels does not tell."""
        return []
