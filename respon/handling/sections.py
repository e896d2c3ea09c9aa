"""A hull's cross-sections, cut from its panels."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.units import Array

# A hull that is this many times as wide as it is long lies along its y axis.
_ATHWART = 1.5


@frozen
class Sections:
    """Each stands for one of the `lengths` of the hull. A bulb's beam is its greatest breadth.

    A section is `whole` if it crosses the centreplane, as those of twin hulls do not.
    """

    lengths: Array
    beams: Array
    drafts: Array
    areas: Array
    whole: Array

    @property
    def fullness(self) -> Array:
        """The area coefficient, sigma."""
        return np.minimum(self.areas / (self.beams * self.drafts), 1.0)

    @property
    def half_beams(self) -> Array:
        """Over the drafts: H0."""
        return self.beams / (2 * self.drafts)


def long_axis(hull: Hull) -> int:
    """0 for a ship that lies along x, as is usual, and 1 for one along y."""
    along, across, _ = np.ptp(hull.panels.vertices.reshape(-1, 3), axis=0)
    return int(across > _ATHWART * along)


class Lines:
    """A hull without its plates of no thickness, in axes along it, across it and up."""

    def __init__(self, hull: Hull) -> None:
        self.axis = long_axis(hull)
        corners = hull.panels.vertices[hull.panels.backs < 0][..., [self.axis, 1 - self.axis, 2]]
        self._triangles = np.concatenate([corners[:, :3], corners[:, [0, 2, 3]]])
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        self.ends, self._middle = (float(low[0]), float(high[0])), (low[1] + high[1]) / 2
        afloat = np.concatenate([hull.waterline.starts, hull.waterline.ends])[:, self.axis]
        self.waterline_length = float(np.ptp(afloat)) if len(afloat) else 0.0

    def _cut(self, station: float) -> tuple[float, float, float, bool]:
        """The beam, the draft, the area, and whether the section is whole."""
        ahead = self._triangles[..., 0] > station
        crossed = ahead.any(axis=1) & ~ahead.all(axis=1)
        if not crossed.any():
            return 0.0, 0.0, 0.0, True
        starts, ahead = self._triangles[crossed], ahead[crossed]
        ends, then_ahead = np.roll(starts, -1, axis=1), np.roll(ahead, -1, axis=1)

        def crossing(chosen: Array) -> Array:
            first, second = starts[chosen], ends[chosen]
            share = (station - first[:, :1]) / (second - first)[:, :1]
            return (first + share * (second - first))[:, 1:] - [self._middle, 0.0]

        # Going round a triangle, one side goes forward through the plane and one comes back.
        (y1, z1), (y2, z2) = crossing(~ahead & then_ahead).T, crossing(ahead & ~then_ahead).T
        area, beam = abs((y2 - y1) @ (z1 + z2)) / 2, float(np.ptp([y1, y2]))
        return beam, -float(np.min([z1, z2])), area, bool((y1 * y2 <= 1e-6 * beam**2).any())

    def between(self, aft: float, fore: float, count: int) -> Sections:
        """At the middles of `count` equal lengths. Those that miss the hull are left out."""
        length = (fore - aft) / count
        cuts = np.array([self._cut(aft + length * (index + 0.5)) for index in range(count)])
        beams, drafts, areas, whole = cuts[cuts[:, :3].min(axis=1) > 1e-9 * length].T
        return Sections(np.full(len(beams), length), beams, drafts, areas, whole > 0)
