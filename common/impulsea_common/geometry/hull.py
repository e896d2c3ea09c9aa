"""The wetted hull, in the body's axes but with z measured from the free surface."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array

# Manual 4.3: a waterline edge lies within this share of the draft from z = 0.
WATERLINE_TOLERANCE = 0.005
_SINGLE_ROUNDING = 2e-7


@frozen
class Waterline:
    """The panel edges on z = 0. Seen from above, the waterplane lies to the right of each."""

    panels: Array
    starts: Array
    ends: Array

    def __len__(self) -> int:
        return len(self.panels)

    @cached_property
    def lengths(self) -> Array:
        return norm(self.ends - self.starts)

    @cached_property
    def vector_lengths(self) -> Array:
        """Length times the horizontal unit normal that points into the waterplane."""
        return np.cross(self.ends - self.starts, [0.0, 0.0, 1.0])

    @property
    def area(self) -> float:
        return float(-(self.starts + self.ends)[:, 0] @ self.vector_lengths[:, 0] / 2)


@frozen
class Hull:
    """`sector` is the meshed part. Rotations are about the point (0, 0, `origin_height`)."""

    sector: Panels
    symmetry: Symmetry
    origin_height: float = 0.0

    @cached_property
    def panels(self) -> Panels:
        return self.sector.mirrored(self.symmetry)

    @cached_property
    def on_plates(self) -> Array:
        """Which of the sector's panels are faces of a plate of no thickness."""
        return self.panels.backs[: len(self.sector)] >= 0

    @property
    def description(self) -> str:
        whole, text = self.panels, self.panels.description
        if faces := int((whole.backs >= 0).sum()):
            text += f", of which {faces} are on the two faces of dipole plates"
        return text

    @property
    def origin(self) -> Array:
        return np.array([0.0, 0.0, self.origin_height])

    @property
    def draft(self) -> float:
        return float(-self.sector.vertices[..., 2].min())

    @cached_property
    def waterline(self) -> Waterline:
        starts = self.panels.vertices
        ends = np.roll(starts, -1, axis=1)
        lowest = self.panels.waterline_floors(self.draft, WATERLINE_TOLERANCE)
        on_surface = (starts[..., 2] > lowest) & (ends[..., 2] > lowest)
        on_surface &= norm(self.panels.sides[..., :2]) > 1e-9 * self.panels.extent
        return Waterline(np.nonzero(on_surface)[0], starts[on_surface], ends[on_surface])

    def keeping(self, symmetry: Symmetry) -> "Hull":
        """The same hull, with the planes that `symmetry` lacks mirrored into the sector."""
        kept = Symmetry(self.symmetry.x and symmetry.x, self.symmetry.y and symmetry.y)
        given_up = Symmetry(self.symmetry.x != kept.x, self.symmetry.y != kept.y)
        return Hull(self.sector.mirrored(given_up), kept, self.origin_height)

    def integrate(self, values: Array, weights: Array) -> Array:
        """Sum `values` (..., panels) against `weights` (count, panels), giving (..., count).

        Going image by image makes what vanishes by symmetry exactly zero.
        """
        order = self.symmetry.order
        pairs = zip(
            np.split(values, order, axis=-1), np.split(weights, order, axis=-1), strict=True
        )
        return _sum_of_images(np.array([part @ weight.T for part, weight in pairs]))

    def total(self, values: Array) -> Array:
        """Sum `values` (..., panels) over the panels, image by image."""
        parts = np.split(values, self.symmetry.order, axis=-1)
        return _sum_of_images(np.array([part.sum(axis=-1) for part in parts]))


def _sum_of_images(sums: Array) -> Array:
    """Rounding must not couple modes that symmetry keeps apart: an unstable one would grow."""
    total = sums.sum(axis=0)
    return np.where(np.abs(total) < _SINGLE_ROUNDING * np.abs(sums[0]), 0.0, total)
