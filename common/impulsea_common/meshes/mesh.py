"""Panels as a file lists them."""

from typing import TYPE_CHECKING

from impulsea_common.frozen import frozen_value
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.patches.surfaces import PatchSet, evenly, on_grid
from impulsea_common.units import Array, Scales

if TYPE_CHECKING:
    from impulsea_common.meshes.framing import Framing

# Taken for the formats that state neither a length scale nor gravity.
METRES = Scales(length=1.0, gravity=9.80665)


@frozen_value
class Mesh:
    """`vertices` is (panels, 4, 3), in the units that the gravity of `scales` shows.

    If the file holds `patches`, the vertices are one way to cut them. Where framing has mirrored
    out a symmetry, the file's panels or patches are listed `copies` times, as their images.
    """

    title: str
    scales: Scales
    symmetry: Symmetry
    vertices: Array
    patches: PatchSet | None = None
    copies: int = 1
    file_format: str = "GDF"
    framing: "Framing | None" = None

    @property
    def has_symmetry_flags(self) -> bool:
        """Whether ISX and ISY in its file speak of the planes x = 0 and y = 0 as they now are."""
        return self.file_format in ("GDF", "Python") and self.framing is None

    @property
    def lowest(self) -> float:
        """The least z of the surface itself."""
        parts = [self.vertices]
        if self.patches:
            parts = [on_grid(each, evenly(64), evenly(64)) for each in self.patches.patches]
        return float(min(part[..., 2].min() for part in parts))
