"""Green's identity with 1 / r on the hull and the cells, solved once for each class of symmetry."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea_common.geometry.hull import Hull
from impulsea_common.green.rankine import assemble_rankine, panel_frames
from impulsea_common.units import Array
from potent.core.workers import bands, workers
from potent.rankine.cells import Cells
from potent.rankine.polygons import add_cells, outlines_of
from potent.rankine.stencils import Stencils, folded


@dataclass(frozen=True, eq=False)
class Identity:
    """`dipoles` times the potentials is `sources` times the normal velocities, out of the water.

    Rows and columns are the sector's `panels`, and then its cells.
    """

    sources: Array
    dipoles: Array
    panels: int

    @cached_property
    def transfer(self) -> Array:
        """From the hull's normal velocity and the surface's potential, to the other two."""
        from scipy.linalg import lu_factor, lu_solve

        hull = self.panels
        unknown = np.hstack([self.dipoles[:, :hull], -self.sources[:, hull:]])
        known = np.hstack([self.sources[:, :hull], -self.dipoles[:, hull:]])
        # A far cell is a million times the area of a near one, so columns are scaled alike.
        scales = 1 / np.abs(np.diag(unknown))
        options = {"overwrite_b": True, "check_finite": False}
        return scales[:, None] * lu_solve(
            lu_factor(unknown * scales, check_finite=False), known, **options
        )

    def under_rigid_lid(self, potential: Array, normal_velocity: Array) -> Array:
        """The potential on the cells that goes with these two on the hull, if no water crosses."""
        hull = self.panels
        known = (
            self.sources[hull:, :hull] @ normal_velocity - self.dipoles[hull:, :hull] @ potential
        )
        return np.linalg.solve(self.dipoles[hull:, hull:], known)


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
    matrices = np.empty((2, len(classes), len(points), len(points)))
    # In a mirror image, the slope across the mirror changes sign.
    parities = np.vstack([np.ones(hull.symmetry.order), hull.symmetry.mirrors.T[:2]])
    signs = np.ascontiguousarray(parities[:, None] * characters)
    slopes = [(folded(stencils.by_x, own), folded(stencils.by_y, own)) for own in characters]

    def fill(rows: range) -> None:
        at = points[rows.start : rows.stop]
        of_hull = np.zeros((2, len(classes), len(at), count))
        moments = np.zeros((2, 3, len(classes), len(at), len(cells)))
        ones = np.ones((len(at), 2, 5))
        assemble_rankine(reflections, at, frames, ones, column_weights, characters, of_hull)
        for sign, offset, weight in reflections:
            add_cells(at * [1, 1, sign] + [0, 0, offset], *outlines, weight * signs, moments)
        of_cells = moments[:, 0]
        for kind, (by_x, by_y) in enumerate(slopes):
            for plain, times_x, times_y in moments[:, :, kind]:
                plain += times_x @ by_x + times_y @ by_y
        of_cells[1] *= -1
        matrices[:, :, rows.start : rows.stop] = np.concatenate([of_hull, of_cells], axis=3)

    with workers() as pool:
        pool.each(fill, bands(len(points)))
    # Each point's own element is taken as the limit from the water.
    diagonal = np.arange(len(points))
    matrices[1, :, diagonal, diagonal] += 4 * np.pi
    return [Identity(sources, dipoles, count) for sources, dipoles in matrices.swapaxes(0, 1)]
