"""Panels as a file lists them."""

from dataclasses import dataclass

from common.geometry.symmetry import Symmetry
from common.patches.surfaces import PatchSet
from common.units import Array, Scales

# Taken for the formats that state neither a length scale nor gravity.
METRES = Scales(length=1.0, gravity=9.80665)


@dataclass(frozen=True)
class Mesh:
    """`vertices` is (panels, 4, 3), in the file's own units and axes.

    If the file holds `patches`, the vertices are one way to cut them.
    """

    title: str
    scales: Scales
    symmetry: Symmetry
    vertices: Array
    patches: PatchSet | None = None
