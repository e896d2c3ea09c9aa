"""Compiled integrals of the pulsating Green function's wave part over panels."""

from typing import Any

import numpy as np

from impulsea_common.green.elementary import BATCH, inlined, single, vectorised
from impulsea_common.green.pulsating import Waves, rule_for
from impulsea_common.green.vectors import Vector
from impulsea_common.units import Array
from potent.green.pulsating_kernel import (
    AREA,
    DOUBLES,
    RESULT,
    RESULT_ROWS,
    SINGLES,
    STEP_X,
    STEP_Y,
    ZETA,
    WaveTables,
    Z,
    evaluate_batch,
    new_work,
    wave_tables,
)

# After the rows that `evaluate_batch` uses: the panels' centroids, areas and sizes, and the squared
# distances to their images; and their integrals, and the weighted sum of those.
_CENTROIDS, _AREAS, _SIZES, _REACHES = (DOUBLES + row * BATCH for row in (0, 3, 4, 5))
_END_OF_DOUBLES = _REACHES + BATCH
_INTEGRALS, _SUM = SINGLES, SINGLES + RESULT_ROWS * BATCH
_END_OF_SINGLES = _SUM + 2 * BATCH


@vectorised
def _by_centroids(tables: WaveTables, point: Vector, count: int, work: Any) -> int:
    """The integrals over the panels that need one point. The rest are 0, and are counted."""
    doubles, singles, near = work[0], work[1], 0
    for j in range(count):
        x, y = point[0] - doubles[_CENTROIDS + j], point[1] - doubles[_CENTROIDS + BATCH + j]
        zeta = doubles[_CENTROIDS + 2 * BATCH + j]
        doubles[STEP_X + j], doubles[STEP_Y + j] = x, y
        doubles[Z + j], doubles[ZETA + j] = point[2], zeta
        # Kept for `_by_gauss`, which might round it otherwise and so count a panel twice or never.
        doubles[_REACHES + j] = x * x + y * y + (point[2] + zeta) ** 2
        is_near = rule_for(doubles[_REACHES + j], doubles[_SIZES + j])[0] > 0
        doubles[AREA + j] = doubles[_AREAS + j] * (not is_near)
        near += is_near
    evaluate_batch(tables, count, work)
    for j in range(RESULT_ROWS * BATCH):
        singles[_INTEGRALS + j] = singles[RESULT + j]
    return near


@inlined
def _place(point: Vector, node: Array, sign: float, doubles: Array, j: int) -> None:
    doubles[STEP_X + j], doubles[STEP_Y + j] = point[0] - node[0], point[1] - node[1]
    doubles[Z + j], doubles[ZETA + j], doubles[AREA + j] = point[2], node[2], sign * node[3]


@vectorised
def _add_nodes(tables: WaveTables, owners: Array, work: Any) -> None:
    evaluate_batch(tables, len(owners), work)
    singles = work[1]
    for node in range(len(owners)):
        for row in range(RESULT_ROWS):
            singles[_INTEGRALS + row * BATCH + owners[node]] += singles[RESULT + row * BATCH + node]


@vectorised
def _by_gauss(tables: WaveTables, point: Vector, rules: Array, owners: Array, work: Any) -> None:
    """The integrals over the other panels, whose Gauss points are gathered into batches."""
    doubles, count = work[0], 0
    for j in range(len(rules)):
        start, stop = rule_for(doubles[_REACHES + j], doubles[_SIZES + j])
        if start == 0:
            continue
        if count + stop - start > BATCH:
            _add_nodes(tables, owners[:count], work)
            count = 0
        for node in range(start, stop):
            _place(point, rules[j, node], 1.0, doubles, count)
            owners[count] = j
            count += 1
    _add_nodes(tables, owners[:count], work)


@vectorised
def _weigh(row: Array, columns: Array, singles: Array) -> None:
    for j in range(2 * BATCH):
        singles[_SUM + j] = 0
    for component in range(RESULT_ROWS // 2):
        if row[component] != 0:
            own, weight = singles[_INTEGRALS + 2 * component * BATCH :], single(row[component])
            for j in range(BATCH):
                singles[_SUM + j] += weight * columns[component, j] * own[j]
                singles[_SUM + BATCH + j] += weight * columns[component, j] * own[BATCH + j]


@vectorised
def _lay_out(rules: Array, sizes: Array, columns: Array, doubles: Array, weights: Array) -> None:
    for j in range(len(rules)):
        for k in range(4):
            doubles[_CENTROIDS + k * BATCH + j] = rules[j, 0, k]
        doubles[_SIZES + j] = sizes[j]
        for influence in range(len(weights)):
            for component in range(RESULT_ROWS // 2):
                weights[influence, component, j] = columns[j, influence, component]


@vectorised
def _add_in_batches(
    tables: WaveTables,
    points: Array,
    rules: Array,
    sizes: Array,
    rows: Array,
    columns: Array,
    characters: Array,
    out: Array,
    room: Any,
) -> None:
    width, (work, owners, weights) = out.shape[3], room
    doubles, singles = work[:2]
    for start in range(0, width, BATCH):
        count = min(BATCH, width - start)
        for image in range(characters.shape[1]):
            own = slice(image * width + start, image * width + start + count)
            _lay_out(rules[own], sizes[own], columns[own], doubles, weights)
            for i in range(len(points)):
                point = (points[i, 0], points[i, 1], points[i, 2])
                if _by_centroids(tables, point, count, work):
                    _by_gauss(tables, point, rules[own], owners, work)
                for influence in range(len(out)):
                    _weigh(rows[i, influence], weights[influence], singles)
                    for kind in range(out.shape[1]):
                        sign, target = characters[kind, image], out[influence, kind, i, start:]
                        for j in range(count):
                            real, imaginary = singles[_SUM + j], singles[_SUM + BATCH + j]
                            target[j] += complex(sign * real, sign * imaginary)


def add_waves(
    waves: Waves,
    points: Array,
    rules: Array,
    sizes: Array,
    rows: Array,
    columns: Array,
    characters: Array,
    out: Array,
) -> None:
    """Add to the complex `out[influence, class, point, panel]` the weighted components' integrals.

    `rules` and `sizes` list the panels and then their images. The real weights are `rows` (points,
    influences, components) and `columns` (images x panels, influences, components).
    """
    on_panels = map(np.ascontiguousarray, (points, rules, sizes, rows, columns, characters))
    weights = np.zeros((len(out), RESULT_ROWS // 2, BATCH), single)
    room = new_work(_END_OF_DOUBLES, _END_OF_SINGLES), np.zeros(BATCH, np.uint32), weights
    _add_in_batches(wave_tables(waves), *on_panels, out, room)


@vectorised
def _sum_runs(tables: WaveTables, ends: Array, work: Any, out: Array) -> None:
    """Evaluate a batch, and sum its sources into the rows of `out`, each up to its end."""
    evaluate_batch(tables, np.int64(ends[-1]), work)
    singles, start = work[1], np.uint64(0)
    for pair in range(len(ends)):
        for component in range(RESULT_ROWS // 2):
            own, real, imaginary = singles[RESULT + 2 * component * BATCH :], 0.0, 0.0
            for node in range(start, ends[pair]):
                real, imaginary = real + own[node], imaginary + own[np.uint64(BATCH) + node]
            out[pair, component] = complex(real, imaginary)
        start = ends[pair]


@vectorised
def _correct_in_batches(
    tables: WaveTables,
    points: Array,
    rules: Array,
    sizes: Array,
    pairs: Array,
    out: Array,
    room: Any,
) -> None:
    (work, ends), first, count = room, 0, 0
    for pair in range(len(pairs)):
        i, j = pairs[pair, 0], pairs[pair, 1]
        point = (points[i, 0], points[i, 1], points[i, 2])
        x, y, z = point[0] - rules[j, 0, 0], point[1] - rules[j, 0, 1], point[2] + rules[j, 0, 2]
        start, stop = rule_for(x * x + y * y + z * z, sizes[j])
        if count + 1 + stop - start > BATCH:
            _sum_runs(tables, ends[: pair - first], work, out[first:])
            first, count = pair, 0
        _place(point, rules[j, 0], -1.0, work[0], count)
        for node in range(start, stop):
            count += 1
            _place(point, rules[j, node], 1.0, work[0], count)
        count += 1
        ends[pair - first] = count
    if count:
        _sum_runs(tables, ends[: len(pairs) - first], work, out[first:])


def near_corrections(
    waves: Waves, points: Array, rules: Array, sizes: Array, pairs: Array, out: Array
) -> None:
    """For each row (point, panel) of `pairs`, what `rule_for`'s Gauss rule adds to the centroid's.

    The five components go into the complex `out[pair]`.
    """
    arrays = map(np.ascontiguousarray, (points, rules, sizes, pairs))
    _correct_in_batches(
        wave_tables(waves),
        *arrays,
        out,
        (new_work(_END_OF_DOUBLES, _END_OF_SINGLES), np.zeros(BATCH, np.uint64)),
    )
