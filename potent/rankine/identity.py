"""Green's identity with 1 / r on the hull and the cells, solved once for each class of symmetry."""

import math

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.green.elementary import BATCH
from impulsea_common.green.rankine import assemble_rankine, panel_frames
from impulsea_common.units import Array
from potent.core.banded_factors import BandedFactors
from potent.core.workers import workers
from potent.rankine.cells import Cells
from potent.rankine.polygons import cell_influences, outlines_of, spread_of
from potent.rankine.stencils import Stencils

# A row's sum of solid angles, over that of the point's own cell, that is only rounding.
_ALONE = 1 + 1e-5


@frozen
class Identity:
    """`dipoles` times the potentials is `sources` times the normal velocities, out of the water.

    Rows and columns are the sector's `panels`, and then its cells. Single precision is enough: each
    row of the transfer is good to a few millionths of its largest entry.
    """

    sources: Array
    dipoles: Array
    panels: int

    def _unknown(self) -> BandedFactors:
        """Of the terms in the hull's potential and the surface's normal velocity."""
        hull, matrix = self.panels, np.empty_like(self.sources, order="F")
        matrix[:, :hull], matrix[:, hull:] = self.dipoles[:, :hull], -self.sources[:, hull:]
        return BandedFactors(matrix)

    def transfer(self) -> Array:
        """From the hull's normal velocity and the surface's potential, to the other two."""
        hull, factors = self.panels, self._unknown()
        known = np.negative(self.dipoles, order="C")
        known[:, :hull] = self.sources[:, :hull]
        return factors.solve(known)

    def rise(self, normal_velocity: Array) -> Array:
        """The surface's normal velocity for this one on the hull, if its potential is zero."""
        known = self.sources[:, : self.panels] @ normal_velocity.astype(np.float32)
        return self._unknown().solve(known)[self.panels :].astype(float)

    def under_rigid_lid(self, potential: Array, normal_velocity: Array) -> Array:
        """The potential on the cells that goes with these two on the hull, if no water crosses."""
        hull = self.panels
        known = self.sources[hull:, :hull] @ normal_velocity.astype(np.float32)
        known -= self.dipoles[hull:, :hull] @ potential.astype(np.float32)
        among_cells = self.dipoles[hull:, hull:]
        # With no sea bed, one cell subtends no angle at another.
        if np.abs(among_cells).sum(axis=1).max() < _ALONE * 2 * np.pi:
            return known.astype(float) / (2 * np.pi)
        return BandedFactors(among_cells.copy("F")).solve(known).astype(float)


def identities(
    hull: Hull, cells: Cells, stencils: Stencils, depth: float, classes: Array, bed: float = 1.0
) -> list[Identity]:
    """The sea bed is one more image of each source. A `bed` of -1 holds the potential there.

    Values vary across each cell by their fitted slopes. Constant cells would leave an error of the
    first order at the waterline, where the hull sees mostly their near sides.
    """
    count, characters = len(hull.sector), hull.symmetry.characters[classes]
    points = np.vstack([hull.sector.centroids, cells.centroids[: len(cells)]])
    reflections = np.array([(1.0, 0.0, 1.0), (-1.0, -2 * depth, bed)][: 1 + math.isfinite(depth)])
    frames, outlines, normals = panel_frames(hull.panels), outlines_of(cells), hull.panels.normals
    column_weights = np.zeros((2, 5, len(normals)))
    column_weights[0, 0], column_weights[1, [1, 2, 4]] = 1.0, normals.T * [[-1], [-1], [1]]
    spread, size = spread_of(stencils), len(points)
    # Each is stored by columns, as the cells' kernel gives them and as LAPACK takes them.
    matrices = np.empty((2, len(classes), size, size), np.float32)

    def fill(first: int) -> None:
        at = points[rows := slice(first, first + BATCH)]
        of_hull = np.zeros((2, len(classes), len(at), count), np.float32)
        ones = np.ones((len(at), 2, 5))
        assemble_rankine(reflections, at, frames, ones, column_weights, characters, of_hull)
        matrices[:, :, :count, rows] = of_hull.swapaxes(2, 3)
        by_image = cell_influences(reflections, at, outlines, spread, np.float32)
        by_class = characters.astype(np.float32) @ by_image.reshape(hull.symmetry.order, -1)
        by_class = by_class.reshape(len(classes), len(cells), 2, len(at))
        matrices[0, :, count:, rows] = by_class[:, :, 0]
        np.negative(by_class[:, :, 1], out=matrices[1, :, count:, rows])

    with workers() as pool:
        pool.each(fill, range(0, size, BATCH))
    # Each point's own element is taken as the limit from the water.
    diagonal = np.arange(size)
    matrices[1, :, diagonal, diagonal] += 4 * np.pi
    return [Identity(sources.T, dipoles.T, count) for sources, dipoles in matrices.swapaxes(0, 1)]
