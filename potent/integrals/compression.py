"""Compressing a formulation's memory part: in space by `skeletons`, and in time by `lag_choice`.

The filter sinks as time goes on, so a late level needs only a part of the first skeleton.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from impulsea_common.decks.potential_control import Switch
from impulsea_common.frozen import frozen
from potent.core.schedule import Level, Piece, exact_schedule, level_lags, weighted_pieces
from potent.core.skeleton import Skeletons
from potent.core.workers import bands, workers
from potent.green.filters import Filter
from potent.integrals.equations import Discretisation
from potent.integrals.lag_choice import PanelLags, SplineLags
from potent.integrals.memory import ChosenKernel, MemoryKernel, WholeKernel
from potent.integrals.skeletons import SkeletonFinder
from potent.integrals.surface import Surface
from potent.integrals.wave_terms import WaveTerms

# A run with fewer values of the Green function than this is too quick to gain.
_FEWEST_VALUES = 1e7
# A level gets a skeleton of its own if that should have under this share of the last one's rows,
# and if it has enough lags to pay for passing its strengths and its memory through the weights.
_WORTHWHILE_SHARE, _FEWEST_LAGS = 0.85, 16
# The lags that are kept of a long level, on ships, barges and platforms alike.
_TYPICAL_NODES = 24


@frozen
class Compressed:
    """There is one of `kernels` for each level. The first has all that the `skeletons` choose."""

    skeletons: Skeletons
    schedule: list[Level]
    kernels: list[MemoryKernel]


def is_compressed(surface: Surface, steps: int, switch: Switch) -> bool:
    values = steps * surface.hull.symmetry.order * len(surface.unknowns.samples) ** 2
    return switch is Switch.ON or (switch is Switch.AUTO and values >= _FEWEST_VALUES)


def narrowing_depths(
    finder: SkeletonFinder, chosen: Filter, step: float, steps: int
) -> list[float]:
    """For each level, the depth of the filter that its skeleton is made for."""
    depths, depth = [], chosen.depth
    for lags in level_lags(steps):
        # The waterline's terms are taken half a step early.
        reached = float(chosen.sinks((lags.start - 0.5) * step)[:, 0].min())
        # The finder allows for half of a depth. Sunk waves are faint, so sinking counts in full.
        reached += reached - chosen.depth
        is_narrower = finder.expected_rank(reached) < _WORTHWHILE_SHARE * finder.expected_rank(
            depth
        )
        depths.append(depth := reached if is_narrower and len(lags) >= _FEWEST_LAGS else depth)
    return depths


def expected_level(lags: range, rows: int, columns: int) -> Level:
    """Of about the size that compression will give, for an estimate that must cost nothing."""
    nodes = list(range(min(len(lags), _TYPICAL_NODES)))
    weights = np.empty((0, len(nodes)))
    return Level(
        lags, [weighted_pieces(band, lags, columns, nodes, weights) for band in bands(rows)]
    )


def compress(grid: Discretisation, terms: WaveTerms, steps: int, switch: Switch) -> Compressed:
    is_wanted = is_compressed(grid.surface, steps, switch)
    if is_wanted and grid.surface.unknowns.is_by_panel:
        return _on_skeletons(grid, terms, steps)
    whole, (rows, columns) = WholeKernel(grid, terms), terms.shape
    schedule = exact_schedule(steps, rows, columns)
    if is_wanted:
        choose = SplineLags(grid, terms).pieces
        schedule = [Level(lags, _by_band(choose, lags, rows)) for lags in level_lags(steps)]
    skeletons = Skeletons.whole(rows, columns, len(terms.edges))
    return Compressed(skeletons, schedule, [whole] * len(schedule))


def _by_band(
    choose: Callable[[range, range], list[Piece]], lags: range, rows: int
) -> list[list[Piece]]:
    with workers() as team:
        return team.each(partial(choose, lags), bands(rows))


def _on_skeletons(grid: Discretisation, terms: WaveTerms, steps: int) -> Compressed:
    chosen, depth = grid.green.filter, grid.green.bed.depth if grid.green.bed else math.inf
    finder = SkeletonFinder(grid.surface, depth)
    first = finder.find(terms, chosen.depth)
    first_loads = first.loads(terms.column_scales)
    depths = narrowing_depths(finder, chosen, grid.step, steps)
    narrowings = {each: finder.find(terms, each, first) for each in set(depths) - {chosen.depth}}
    schedule: list[Level] = []
    kernels: list[MemoryKernel] = []
    for lags, narrowing in zip(level_lags(steps), map(narrowings.get, depths), strict=True):
        rows, columns, loads = first.rows.chosen, first.chosen_columns, first_loads
        if narrowing:
            rows, columns = rows[narrowing.rows.chosen], columns[narrowing.chosen_columns]
            loads = narrowing.loads(loads)
        choose = PanelLags(grid, terms, rows, columns, loads).pieces
        schedule.append(Level(lags, _by_band(choose, lags, len(rows)), narrowing))
        kernels.append(ChosenKernel(grid, terms, rows, columns))
    return Compressed(first, schedule, kernels)
