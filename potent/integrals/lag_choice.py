"""Compression in time: the few lags of a level from which all its others follow.

The kernel is smooth in time at late lags and for deep panels. For each band of rows, a sample of
rows is taken at every lag, and lags are picked greedily until the rest are weighted sums of them.
Only the picked lags are ever evaluated, stored or multiplied in full.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from impulsea_common.units import Array
from potent.core.schedule import Piece, exact_pieces, weighted_pieces
from potent.core.skeleton import scattered
from potent.green.memory_kernel import BY_X, BY_Y, BY_Z, COMPONENTS, VALUE
from potent.integrals.equations import Discretisation
from potent.integrals.memory import ChosenKernel
from potent.integrals.wave_terms import WaveTerms

# The 2-norm of what is left out of a row, over a level's lags. The equations' diagonal is 2 pi.
# It costs the answers less than the skeleton's tolerance does.
TOLERANCE = 1e-4
# Plates, thin walls and trapped water magnify an error up to a hundred times. At speed, so does
# the fit of a tail to the faint end of the record.
_DELICATE_SHARE = 0.015
# B-splines are far more accurate than flat panels.
_SPLINE_TOLERANCE = 3e-6
_FIRST_COMPRESSED_LAG, _WORTHWHILE_SHARE = 16, 0.8
# The sampled rows are folded, with random signs, into a sketch that keeps their norms and angles.
_SKETCH = 512
# With fewer sampled values than this for each lag that is picked, the fit would flatter itself.
_VALUES_PER_NODE = 8
# The points that are within this factor of the least depth count as the shallowest.
_SHALLOW = 1.25


def choose_nodes(sketch: Array, tolerance: float, most: int) -> tuple[list[int], Array] | None:
    """Rows of `sketch`, and the weights that give all its rows from them; None if over `most`."""
    left = sketch.copy()
    nodes: list[int] = []
    directions = np.empty((most, sketch.shape[1]))
    while (sizes := np.einsum("ij,ij->i", left, left)).sum() > tolerance**2:
        if len(nodes) == most:
            return None
        nodes.append(int(sizes.argmax()))
        directions[len(nodes) - 1] = direction = left[nodes[-1]] / math.sqrt(sizes[nodes[-1]])
        left -= np.outer(left @ direction, direction)
    along = sketch @ directions[: len(nodes)].T
    return nodes, np.linalg.solve(along[nodes].T, along.T).T


def _telling_points(points: Array) -> Array:
    """The shallowest, the ones furthest out, and the ones furthest from those."""
    shallow = np.nonzero(points[:, 2] >= _SHALLOW * points[:, 2].max())[0]
    chosen = [int(points[:, 2].argmax()), int(shallow[np.hypot(*points[shallow, :2].T).argmax()])]
    for among in (shallow, shallow, np.arange(len(points)), np.arange(len(points))):
        gaps = np.linalg.norm(points[among, None] - points[chosen], axis=2).min(axis=1)
        chosen.append(int(among[gaps.argmax()]))
    return np.array(sorted(set(chosen)))


def _fewest_pieces(
    band: range, lags: range, columns: int, sample: Callable[[int], Array], tolerance: float
) -> list[Piece]:
    found = None
    if lags.start >= _FIRST_COMPRESSED_LAG:
        count = sample(lags.start).size
        signs, buckets = np.sign(scattered(count) - 0.5), np.arange(count) % _SKETCH
        sketch = [np.bincount(buckets, sample(lag).ravel() * signs, _SKETCH) for lag in lags]
        most = min(int(_WORTHWHILE_SHARE * len(lags)), _SKETCH // 2, count // _VALUES_PER_NODE)
        found = choose_nodes(np.array(sketch), tolerance, most)
    return (
        weighted_pieces(band, lags, columns, *found) if found else exact_pieces(band, lags, columns)
    )


class PanelLags:
    """For some `rows` and `columns` of the `terms`, on flat panels.

    A column's error counts for all those that it stands for, which its entry in `loads` gives.
    """

    def __init__(
        self, grid: Discretisation, terms: WaveTerms, rows: Array, columns: Array, loads: Array
    ) -> None:
        self._grid, self._panels, self._loads = grid, terms.row_panels[rows], loads
        readings = np.ones((len(grid.surface.sector), 1, COMPONENTS))
        if not terms.has_dipoles:
            # Each sampled point reads the potential and every velocity at once, so none is missed.
            readings[:] = 0.0
            readings[..., [VALUE, BY_X, BY_Y, BY_Z]] = terms.wavenumber, 0.6, 0.8, -1.0
        self._kernel = ChosenKernel(grid, replace(terms, readings=readings), self._panels, columns)
        # A row's sum of squares over the lags grows as the step, so it is taken in a wave's time.
        self._tolerance = TOLERANCE * math.sqrt(grid.step * math.sqrt(terms.wavenumber))
        if grid.surface.is_delicate or grid.green.velocity.any():
            self._tolerance *= _DELICATE_SHARE

    def pieces(self, lags: range, band: range) -> list[Piece]:
        points = self._grid.surface.centroids[self._panels[band.start : band.stop]]
        rows = band.start + _telling_points(points)
        sizes = self._loads / math.sqrt(len(rows) * len(self._grid.classes))

        def sample(lag: int) -> Array:
            return sizes * self._kernel.block(lag, rows)

        return _fewest_pieces(band, lags, len(sizes), sample, self._tolerance)


class SplineLags:
    """An equation is a mean over many Gauss points, so some of those are sampled instead."""

    def __init__(self, grid: Discretisation, terms: WaveTerms) -> None:
        self._grid, self._terms, self._matrices = grid, terms, grid.matrices(*terms.influences())

    def pieces(self, lags: range, band: range) -> list[Piece]:
        grid, surface = self._grid, self._grid.surface
        feeding = surface.unknowns.samples_of(band)
        points = feeding[_telling_points(surface.centroids[feeding])]
        sizes = np.array([1.0, self._terms.wavenumber], np.float32)[:, None, None, None]
        sizes /= math.sqrt(len(points) * len(grid.classes))

        def sample(lag: int) -> Array:
            return sizes * self._matrices.memory_at_points(lag * grid.step, grid.step)(points)

        # A plate's jump rests on the small difference between the equations of its two faces.
        lifts = np.linalg.norm(surface.lifts[feeding], axis=1)
        share = np.median(lifts[lifts > 0]) / surface.hull.panels.extent if lifts.any() else 1.0
        return _fewest_pieces(band, lags, self._terms.shape[1], sample, share * _SPLINE_TOLERANCE)
