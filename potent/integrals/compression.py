"""Finding the few lags of a level from which all its others follow.

The kernel is smooth in time at late lags and for deep panels. For each band of rows, a sample of
rows is taken at every lag, and lags are picked greedily until the rest are weighted sums of them.
Only the picked lags are ever evaluated, stored or multiplied in full.
"""

import math

import numpy as np

from impulsea_common.geometry.panels import norm
from impulsea_common.units import Array
from potent.core.schedule import (
    NODES_PER_PIECE,
    Level,
    Piece,
    exact_pieces,
    exact_schedule,
    level_lags,
)
from potent.core.workers import bands, workers
from potent.green.memory_kernel import BY_TIME, COMPONENTS, VALUE
from potent.integrals.equations import Discretisation
from potent.integrals.influence import Influence

# Over a level's lags and a row's columns, the root sum of squares of what is left out. The
# diagonal of the equations is 2 pi.
TOLERANCE = 1.5e-6
_FIRST_COMPRESSED_LAG, _WORTHWHILE_SHARE = 16, 0.8
# A run with fewer values of the Green function than this is too quick to gain.
_FEWEST_VALUES = 1e7
# The samples are folded, with random signs, into a sketch that keeps their norms and angles.
_SKETCH = 1024


def _sample_rows(grid: Discretisation, rows: range) -> Array:
    """The shallowest, the ones furthest out, and the ones furthest from those."""
    feeding = grid.surface.unknowns.samples_of(rows)
    points = grid.surface.centroids[feeding]
    shallow = np.nonzero(points[:, 2] > 1.25 * points[:, 2].max())[0]
    chosen = [int(points[:, 2].argmax()), int(shallow[np.hypot(*points[shallow, :2].T).argmax()])]
    for among in (shallow, shallow, np.arange(len(points)), np.arange(len(points))):
        gaps = np.linalg.norm(points[among, None] - points[chosen], axis=2).min(axis=1)
        chosen.append(int(among[gaps.argmax()]))
    return feeding[np.unique(chosen)]


def _tolerance(grid: Discretisation, rows: range) -> float:
    """A plate's jump rests on the small difference between the equations of its two faces."""
    lifts = norm(grid.surface.lifts[grid.surface.unknowns.samples_of(rows)])
    if not lifts.any():
        return TOLERANCE
    return TOLERANCE * float(np.median(lifts[lifts > 0])) / grid.surface.hull.panels.extent


def _mixed_influence(grid: Discretisation) -> Influence:
    """Every component at its size in the equations, mixed at random so that none cancels."""
    surface, areas = grid.surface, grid.surface.areas
    swept, speed = np.abs(surface.spread(grid.swept)), np.linalg.norm(grid.green.velocity)
    sizes = np.tile(1 + speed * swept / areas, (COMPONENTS, 1))
    sizes[VALUE] /= np.sqrt(np.median(areas))
    sizes[BY_TIME] = 2 * swept / areas
    mixture = np.random.default_rng(0).choice([-0.5, 0.5], sizes.shape)
    return Influence(np.ones((len(surface.sector), COMPONENTS)), sizes * mixture)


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


def compressed_schedule(grid: Discretisation, steps: int) -> list[Level]:
    order, points = grid.surface.hull.symmetry.order, len(grid.surface.unknowns.samples)
    if steps * order * points**2 < _FEWEST_VALUES:
        return exact_schedule(steps, grid.size)
    sampler = grid.matrices(_mixed_influence(grid))

    def pieces_of_band(rows: range) -> list[list[Piece]]:
        sample, tolerance = _sample_rows(grid, rows), _tolerance(grid, rows)
        count = len(grid.classes) * len(sample) * points
        signs = np.random.default_rng(1).choice([-1.0, 1.0], count) / math.sqrt(count / points)
        buckets = np.arange(count) % _SKETCH

        def sketch(lag: int) -> Array:
            values = sampler.memory_at_points(lag * grid.step, grid.step)(sample).ravel()
            # The lids' own terms, which are constant or grow as the lag, must come through too.
            drain = grid.step * grid.lid_terms[1:].max(axis=1, initial=0.0) * [1, lag * grid.step]
            drain *= rows.stop > grid.hull_size
            return np.append(np.bincount(buckets, values * signs, _SKETCH), drain)

        by_level = []
        for lags in level_lags(steps):
            found, most = None, min(int(_WORTHWHILE_SHARE * len(lags)), _SKETCH // 4)
            if lags.start >= _FIRST_COMPRESSED_LAG:
                found = choose_nodes(np.array([sketch(lag) for lag in lags]), tolerance, most)
            by_level.append(
                exact_pieces(rows, lags) if found is None else _pieces(rows, lags, *found)
            )
        return by_level

    with workers() as team:
        by_band = team.each(pieces_of_band, bands(grid.size))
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
