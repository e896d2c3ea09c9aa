"""Compressing a formulation's memory part: first in space (see `skeletons`), and then in time.

The kernel is smooth in time at late lags and for deep panels. For each band of rows, a sample of
rows is taken at every lag, and lags are picked greedily until the rest are weighted sums of them.
Only the picked lags are ever evaluated, stored or multiplied in full.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from impulsea_common.decks.potential_control import Switch
from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.core.schedule import (
    NODES_PER_PIECE,
    Level,
    Piece,
    exact_pieces,
    exact_schedule,
    level_lags,
)
from potent.core.skeleton import scattered
from potent.core.workers import bands, workers
from potent.green.memory_kernel import BY_X, BY_Y, BY_Z, COMPONENTS, VALUE
from potent.integrals.equations import Discretisation
from potent.integrals.memory import ChosenKernel, MemoryKernel, WholeKernel
from potent.integrals.skeletons import Skeletons, find_skeletons
from potent.integrals.surface import Surface
from potent.integrals.wave_terms import WaveTerms

# The 2-norm of what is left out of a row, over a level's lags. The equations' diagonal is 2 pi.
# It costs the answers rather less than the skeleton's tolerance does.
TIME_TOLERANCE = 1e-4
# Plates, thin walls and trapped water magnify an error up to a hundred times.
_DELICATE_SHARE = 0.015
# B-splines are far more accurate than flat panels, and have few unknowns to compress.
_SPLINE_TOLERANCE = 3e-6
_FIRST_COMPRESSED_LAG, _WORTHWHILE_SHARE = 16, 0.8
# The lags that are kept of a long level, on ships, barges and platforms alike.
_TYPICAL_NODES = 20
# A run with fewer values of the Green function than this is too quick to gain.
_FEWEST_VALUES = 1e7
# The sampled rows are folded, with random signs, into a sketch that keeps their norms and angles.
_SKETCH = 512
# With fewer sampled values than this for each lag that is picked, the fit would flatter itself.
_VALUES_PER_NODE = 8


@frozen
class Compressed:
    """`kernel` gives the rows and columns of the `skeletons`, and `schedule` groups its lags."""

    skeletons: Skeletons
    kernel: MemoryKernel
    schedule: list[Level]


def is_compressed(surface: Surface, steps: int, switch: Switch) -> bool:
    values = steps * surface.hull.symmetry.order * len(surface.unknowns.samples) ** 2
    return switch is Switch.ON or (switch is Switch.AUTO and values >= _FEWEST_VALUES)


def expected_schedule(steps: int, rows: int) -> list[Level]:
    """Of about the size that compression will give, for an estimate that must cost nothing."""

    def pieces(band: range, lags: range) -> list[Piece]:
        nodes = list(range(min(len(lags), _TYPICAL_NODES)))
        return _pieces(band, lags, nodes, np.empty((0, len(nodes))))

    return [Level(lags, [pieces(band, lags) for band in bands(rows)]) for lags in level_lags(steps)]


def compress(grid: Discretisation, terms: WaveTerms, steps: int, switch: Switch) -> Compressed:
    if not is_compressed(grid.surface, steps, switch):
        schedule = exact_schedule(steps, terms.shape[0])
        return Compressed(Skeletons.whole(terms), WholeKernel(grid, terms), schedule)
    if not grid.surface.unknowns.is_by_panel:
        whole = WholeKernel(grid, terms)
        schedule = _schedule(partial(_spline_pieces, grid, terms, steps), terms.shape[0], steps)
        return Compressed(Skeletons.whole(terms), whole, schedule)
    depth = grid.green.bed.depth if grid.green.bed else math.inf
    skeletons = find_skeletons(terms, depth, grid.green.filter.depth)
    kernel = ChosenKernel(grid, terms, skeletons.rows.chosen, skeletons.chosen_columns)
    pieces = _SkeletonSampler(grid, terms, skeletons, steps).pieces
    return Compressed(skeletons, kernel, _schedule(pieces, len(skeletons.rows), steps))


class _SkeletonSampler:
    def __init__(
        self, grid: Discretisation, terms: WaveTerms, skeletons: Skeletons, steps: int
    ) -> None:
        self._grid, self._steps = grid, steps
        self._panels = terms.row_panels[skeletons.rows.chosen]
        # Each sampled point reads the potential and every velocity at once, so none is missed.
        readings = np.ones((len(grid.surface.sector), 1, COMPONENTS))
        if not terms.has_dipoles:
            readings[:] = 0.0
            readings[..., [VALUE, BY_X, BY_Y, BY_Z]] = terms.wavenumber, 0.6, 0.8, -1.0
        mixed = replace(terms, readings=readings)
        self._kernel = ChosenKernel(grid, mixed, self._panels, skeletons.chosen_columns)
        # A column's error counts for all those that it stands for.
        loads = skeletons.columns.stands_for(terms.column_scales)
        self._loads = np.append(loads, np.ones(skeletons.edges)).astype(np.float32)
        # A row's sum of squares over the lags grows as the step, so it is taken in a wave's time.
        self._tolerance = TIME_TOLERANCE * math.sqrt(grid.step * math.sqrt(terms.wavenumber))
        self._tolerance *= _DELICATE_SHARE if grid.surface.is_delicate else 1.0

    def pieces(self, band: range) -> list[list[Piece]]:
        points = self._grid.surface.centroids[self._panels[band.start : band.stop]]
        sample = band.start + _telling_points(points)
        sizes = self._loads / math.sqrt(len(sample) * len(self._grid.classes))

        def values(lag: int) -> Array:
            return sizes * self._kernel.block(lag, sample)

        return _band_pieces(band, values, self._steps, self._tolerance)


def _telling_points(points: Array) -> Array:
    """The shallowest, the ones furthest out, and the ones furthest from those."""
    shallow = np.nonzero(points[:, 2] >= 1.25 * points[:, 2].max())[0]
    chosen = [int(points[:, 2].argmax()), int(shallow[np.hypot(*points[shallow, :2].T).argmax()])]
    for among in (shallow, shallow, np.arange(len(points)), np.arange(len(points))):
        gaps = np.linalg.norm(points[among, None] - points[chosen], axis=2).min(axis=1)
        chosen.append(int(among[gaps.argmax()]))
    return np.array(sorted(set(chosen)))


def _spline_pieces(
    grid: Discretisation, terms: WaveTerms, steps: int, band: range
) -> list[list[Piece]]:
    """An equation is a mean over many Gauss points, so some of those are sampled instead."""
    surface, matrices = grid.surface, grid.matrices(*terms.influences())
    feeding = surface.unknowns.samples_of(band)
    sample = feeding[_telling_points(surface.centroids[feeding])]
    sizes = np.array([1.0, terms.wavenumber], np.float32)[:, None, None, None]
    sizes /= math.sqrt(len(sample) * len(grid.classes))

    def values(lag: int) -> Array:
        return sizes * matrices.memory_at_points(lag * grid.step, grid.step)(sample)

    lifts = np.linalg.norm(surface.lifts[feeding], axis=1)
    share = np.median(lifts[lifts > 0]) / surface.hull.panels.extent if lifts.any() else 1.0
    return _band_pieces(band, values, steps, share * _SPLINE_TOLERANCE)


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


def _band_pieces(
    band: range, values: Callable[[int], Array], steps: int, tolerance: float
) -> list[list[Piece]]:
    """For each level. `values` gives the band's sample at a lag."""
    count = values(1).size
    signs = np.sign(scattered(count) - 0.5)
    buckets, by_level = np.arange(count) % _SKETCH, []
    for lags in level_lags(steps):
        found, most = (
            None,
            min(int(_WORTHWHILE_SHARE * len(lags)), _SKETCH // 2, count // _VALUES_PER_NODE),
        )
        if lags.start >= _FIRST_COMPRESSED_LAG:
            sketch = [np.bincount(buckets, values(lag).ravel() * signs, _SKETCH) for lag in lags]
            found = choose_nodes(np.array(sketch), tolerance, most)
        by_level.append(exact_pieces(band, lags) if found is None else _pieces(band, lags, *found))
    return by_level


def _schedule(
    pieces_of: Callable[[range], list[list[Piece]]], rows: int, steps: int
) -> list[Level]:
    with workers() as team:
        by_band = team.each(pieces_of, bands(rows))
    return [
        Level(lags, list(pieces)) for lags, *pieces in zip(level_lags(steps), *by_band, strict=True)
    ]


def _pieces(rows: range, lags: range, nodes: list[int], weights: Array) -> list[Piece]:
    groups = np.array_split(np.arange(len(nodes)), max(1, math.ceil(len(nodes) / NODES_PER_PIECE)))
    return [
        Piece(
            rows, lags, tuple(lags[nodes[i]] for i in group), weights[:, group].astype(np.float32)
        )
        for group in groups
        if len(group)
    ]
