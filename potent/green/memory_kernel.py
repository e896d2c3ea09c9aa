"""Compiled evaluation of the Green function's memory part, a batch of sources at a time.

Each pass is a plain loop over one batch, in scratch arrays at fixed offsets, so that the compiler
can vectorise it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.green.elementary import (
    BATCH,
    aligned_zeros,
    damped_phase,
    single,
    whole_vectors,
    within_a_turn,
)
from impulsea_common.units import Array
from potent.green.bicubic import evaluate_cell
from potent.green.deep_table import CELLS_PER_B, LAST_B, MU_CELLS

# The components that every Green function supplies: G_t, and its derivatives in the field point's
# x, y and z, in the source's height, and in time at a fixed distance.
VALUE, BY_X, BY_Y, BY_Z, BY_SOURCE_Z, BY_TIME = range(6)
COMPONENTS = 6

# Rows of the double-precision scratch array.
_XS, _YS, _HEIGHTS, _R2, _MU, _ROOT = (row * BATCH for row in range(6))
# Rows of the single-precision one. A third array, `four`, holds each source's four functions.
_U, _V, _B, _SMALL_MU, _SMALL_ROOT, _SMALL_X, _SMALL_Y, _SUM = (row * BATCH for row in range(8))
_RESULT = 8 * BATCH

# Past the table, the oscillation is lost in rounding once mu b^2 / 4 exceeds this.
_DAMPED = 40.0
_SERIES = np.array([-2 * math.factorial(2 * n + 2) / math.factorial(n) for n in range(12)])
_N = np.arange(12.0)
# The series' coefficients, those of its two derivatives in b, and Legendre's recurrence.
_LEGENDRE = np.array(
    [
        _SERIES,
        _SERIES * (2 * _N + 3),
        _SERIES * (2 * _N + 3) * (2 * _N + 4),
        (2 * _N + 1) / (_N + 1),
        _N / (_N + 1),
    ],
    np.float32,
)
_compiled = cached_njit(nogil=True, error_model="numpy", fastmath=True, _nrt=False)
_inlined = cached_njit(forceinline=True, error_model="numpy", fastmath=True, _nrt=False)


class Instant(NamedTuple):
    """All that defines the memory part at one time.

    It is a sum of deep-water functions, each a row (extra depth, its rate of change, weight) of
    `sinks`, plus in finite depth two tables in `bed_cells`, over (R, z + zeta) and (R, |z - zeta|).
    `bed_axes` holds (origin, cells per unit) for R and for those two heights.
    """

    time: float
    travel_x: float
    travel_y: float
    deep_cells: Array
    sinks: Array
    bed_cells: Array
    bed_axes: Array


@_inlined
def _three_terms(first: int, mu: float, ratio: float, state: Any) -> Any:
    """A loop short enough to be unrolled, which lets the loop around it vectorise."""
    power, previous, legendre, previous_slope, slope, value, radial, vertical, rate = state
    for step in range(3):
        n = first + step
        value += _LEGENDRE[0, n] * (power * legendre)
        radial += _LEGENDRE[0, n] * (power * previous_slope)
        rate -= _LEGENDRE[1, n] * (power * legendre)
        vertical -= _LEGENDRE[2, n] * (power * legendre)
        previous_slope, slope = slope, previous_slope + single(2 * n + 1) * legendre
        previous, legendre = legendre, _LEGENDRE[3, n] * mu * legendre - _LEGENDRE[4, n] * previous
        power *= ratio
    return power, previous, legendre, previous_slope, slope, value, radial, vertical, rate


@_inlined
def _algebraic_part(mu: float, b: float) -> tuple[float, float, float, float]:
    """Twelve terms of the series in 1 / b with Legendre coefficients."""
    inverse, zero = single(1) / b, single(0)
    ratio = inverse * inverse
    state = (ratio * inverse, zero, single(1), zero, zero, zero, zero, zero, zero)
    state = _three_terms(3, mu, ratio, _three_terms(0, mu, ratio, state))
    state = _three_terms(9, mu, ratio, _three_terms(6, mu, ratio, state))
    return state[5], state[6], state[7] * ratio, state[8] * inverse


@_inlined
def _scaled(factor: float, value: complex) -> complex:
    return complex(factor * value.real, factor * value.imag)


def _saddle_terms(order: int, power: int) -> list[float]:
    """Hankel's series for a Bessel function of `order`, times u^power, about the saddle point."""
    first = (4 * order**2 - 1) / 8
    second = first * (4 * order**2 - 9) / 16
    third = second * (4 * order**2 - 25) / 24
    once, twice = power - 2, power - 4
    falling = first * once * (once - 1)
    curved = falling * (once - 2) * (once - 3) / 2
    return [
        first,
        second,
        third,
        power * (power - 1),
        falling,
        second * twice * (twice - 1),
        curved,
    ]


# For each of the four functions, the coefficients of h, h^2, h^3, w, h w, h^2 w and h w^2.
_SADDLES = np.array([_saddle_terms(*each) for each in ((0, 1), (1, 3), (0, 3), (0, 2))], np.float32)


@_inlined
def _saddle_series(function: int, h: complex, w: complex) -> complex:
    """`h` is the small quantity of Hankel's series, and `w` the squared width of the saddle."""
    row = np.uint64(function)
    inner = _scaled(_SADDLES[row, 2], h) + _scaled(_SADDLES[row, 5], w) + _SADDLES[row, 1]
    curved = _scaled(_SADDLES[row, 6], w) + _SADDLES[row, 4]
    return (
        h * (h * inner + w * curved + _SADDLES[row, 0]) + _scaled(_SADDLES[row, 3], w) + single(1)
    )


@_inlined
def _oscillating_part(mu: float, b: float, angle: float) -> tuple[float, float, float, float]:
    """The waves that the source has sent out, by steepest descent. `angle` is their phase."""
    one, half = single(1), single(0.5)
    sine = np.sqrt(max(one - mu * mu, single(0.25)))
    over_sine, over_b2 = one / sine, one / (b * b)
    wave = damped_phase(min(single(0.25) * mu * b * b, single(_DAMPED)), angle)
    size = one / np.sqrt(sine * (one + sine))
    wave *= complex(size * (one + sine), size * mu)
    saddle = complex(half * b * sine, half * b * mu)
    width = complex(-mu * over_b2, -sine * over_b2)
    hankel = _scaled(single(4) * over_sine, width * complex(sine, -mu))
    once = wave * saddle
    twice = once * saddle
    thrice = twice * saddle
    return (
        (once * _saddle_series(0, hankel, width)).imag,
        (thrice * _saddle_series(1, hankel, width)).real * over_sine,
        (thrice * _saddle_series(2, hankel, width)).imag,
        (twice * _saddle_series(3, hankel, width)).real,
    )


@_compiled
def _locate(
    time: float, height: float, count: int, double: Array, scratch: Array, cell: Array
) -> tuple[int, int]:
    """Find mu, b and the cell. Count the sources past the table, and those still oscillating."""
    late, oscillating = 0, 0
    for j in range(count):
        depth = -(height + double[_HEIGHTS + j])
        square = double[_R2 + j] + depth * depth
        # One Newton step takes r^(-1/2) from single to double precision, which the phase needs.
        root = np.float64(single(1) / np.sqrt(np.sqrt(single(square))))
        root *= 1.25 - 0.25 * square * (root * root) * (root * root)
        mu, b = depth * root * root, time * root
        double[_MU + j], double[_ROOT + j] = mu, root
        scratch[_SMALL_MU + j], scratch[_B + j], scratch[_SMALL_ROOT + j] = mu, b, root
        u = min(max(mu * MU_CELLS, 0.0), MU_CELLS - 1e-7)
        v = min(b * CELLS_PER_B, LAST_B * CELLS_PER_B - 1e-7)
        scratch[_U + j], scratch[_V + j] = u - np.floor(u), v - np.floor(v)
        cell[j] = np.int32(np.floor(v) * MU_CELLS + np.floor(u))
        late += int(single(b) >= LAST_B)
        oscillating += int((single(b) >= LAST_B) & (mu * b * b < 4 * _DAMPED))
    return late, oscillating


@_compiled
def _look_up(cells: Array, count: int, scratch: Array, cell: Array, four: Array) -> None:
    for j in range(count):
        evaluate_cell(cells, cell[j], scratch[_U + j], scratch[_V + j], four, 4 * j)


@_compiled
def _use_series(count: int, scratch: Array, four: Array) -> None:
    for j in range(count):
        b = scratch[_B + j]
        value, radial, vertical, rate = _algebraic_part(scratch[_SMALL_MU + j], max(b, single(1)))
        at, late = 4 * j, single(b >= single(LAST_B))
        early = single(1) - late
        four[at] = late * value + early * four[at]
        four[at + 1] = late * radial + early * four[at + 1]
        four[at + 2] = late * vertical + early * four[at + 2]
        four[at + 3] = late * rate + early * four[at + 3]


@_compiled
def _add_oscillation(time: float, count: int, double: Array, scratch: Array, four: Array) -> None:
    for j in range(count):
        mu, b = double[_MU + j], time * double[_ROOT + j]
        scratch[_U + j] = within_a_turn(math.sqrt(max(1 - mu * mu, 0.25)) * b * b / 4)
    for j in range(count):
        mu, b = scratch[_SMALL_MU + j], scratch[_B + j]
        value, radial, vertical, rate = _oscillating_part(mu, max(b, single(1)), scratch[_U + j])
        at, alive = (
            4 * j,
            single((b >= single(LAST_B)) & (mu * b * b < single(4 * _DAMPED))),
        )
        four[at] += alive * value
        four[at + 1] += alive * radial
        four[at + 2] += alive * vertical
        four[at + 3] += alive * rate


@_inlined
def _accumulate(
    scratch: Array, j: int, value: float, radial: float, by_z: float, by_zeta: float, rate: float
) -> None:
    """`radial` is the derivative in R, over R."""
    scratch[_RESULT + VALUE * BATCH + j] += value
    scratch[_RESULT + BY_X * BATCH + j] += radial * scratch[_SMALL_X + j]
    scratch[_RESULT + BY_Y * BATCH + j] += radial * scratch[_SMALL_Y + j]
    scratch[_RESULT + BY_Z * BATCH + j] += by_z
    scratch[_RESULT + BY_SOURCE_Z * BATCH + j] += by_zeta
    scratch[_RESULT + BY_TIME * BATCH + j] += rate


@_compiled
def _add_deep(weight: float, sinking: float, count: int, scratch: Array, four: Array) -> None:
    for j in range(count):
        at, root = 4 * j, scratch[_SMALL_ROOT + j]
        inverse = root * root
        scale = single(2) * weight * inverse * root
        vertical = scale * inverse * four[at + 2]
        radial = -scale * inverse * inverse * four[at + 1]
        rate = scale * root * four[at + 3] - sinking * vertical
        _accumulate(scratch, j, scale * four[at], radial, vertical, vertical, rate)


@_compiled
def _add_bed(cells: Array, axes: Array, height: float, count: int, work: Any) -> None:
    """The two tables of finite depth, which are smooth enough for single precision throughout."""
    double, scratch, cell, four = work
    rows, columns = cells.shape[1], cells.shape[2]
    first_r, per_r = single(axes[0, 0]), single(axes[0, 1])
    for table in range(2):
        first_v, per_v = single(axes[1 + table, 0]), single(axes[1 + table, 1])
        sign = 1.0 - 2.0 * table
        for j in range(count):
            level = single(height + sign * double[_HEIGHTS + j])
            u = (np.sqrt(single(double[_R2 + j])) - first_r) * per_r
            v = (abs(level) - first_v) * per_v
            column = min(max(np.floor(u), single(0)), single(columns - 1))
            row = min(max(np.floor(v), single(0)), single(rows - 1))
            scratch[_U + j], scratch[_V + j] = u - column, v - row
            scratch[_B + j] = single(1) if level > 0 else single(-1)
            cell[j] = np.int32((single(table * rows) + row) * single(columns) + column)
        _look_up(cells, count, scratch, cell, four)
        for j in range(count):
            at = 4 * j
            by_z = scratch[_B + j] * four[at + 2]
            by_zeta = single(sign) * by_z
            _accumulate(scratch, j, four[at], four[at + 1], by_z, by_zeta, four[at + 3])


@_compiled
def _separate(x: float, y: float, count: int, double: Array, scratch: Array) -> None:
    for j in range(count):
        along, across = x - double[_XS + j], y - double[_YS + j]
        double[_R2 + j] = along * along + across * across
        scratch[_SMALL_X + j], scratch[_SMALL_Y + j] = along, across
    for j in range(COMPONENTS * BATCH):
        scratch[_RESULT + j] = 0


@_compiled
def _weigh(row: Array, columns: Array, count: int, scratch: Array) -> None:
    for j in range(count):
        total = single(0)
        for component in range(COMPONENTS):
            at = np.uint64(component * BATCH + j)
            total += row[component] * columns[at] * scratch[np.uint64(_RESULT) + at]
        scratch[_SUM + j] = total


@_compiled
def _lay_out(sources: Array, columns: Array, first: int, count: int, room: Any) -> None:
    """The spare places repeat the last source, so that they take no branch of their own."""
    double, weights = room[0][0], room[1]
    for j in range(whole_vectors(count, 16)):
        source = first + min(j, count - 1)
        for axis in range(3):
            double[_XS + axis * BATCH + j] = sources[axis, source]
        for influence in range(len(weights)):
            for component in range(COMPONENTS):
                weights[influence, component * BATCH + j] = columns[influence, component, source]


@_compiled
def _evaluate(instant: Instant, point: Array, count: int, work: Any) -> None:
    """Leave the components of a batch in the rows of `_RESULT`."""
    double, scratch, cell, four = work
    _separate(point[0] + instant.travel_x, point[1] + instant.travel_y, count, double, scratch)
    for term in range(len(instant.sinks)):
        height = point[2] - instant.sinks[term, 0]
        late, oscillating = _locate(instant.time, height, count, double, scratch, cell)
        if late < count:
            _look_up(instant.deep_cells, count, scratch, cell, four)
        if late > 0:
            _use_series(count, scratch, four)
        if oscillating > 0:
            _add_oscillation(instant.time, count, double, scratch, four)
        sinking, weight = instant.sinks[term, 1], instant.sinks[term, 2]
        _add_deep(single(weight), single(sinking), count, scratch, four)
    if instant.bed_cells.size > 0:
        _add_bed(instant.bed_cells, instant.bed_axes, point[2], count, work)


@_compiled
def _assemble(
    instant: Instant,
    points: Array,
    sources: Array,
    row_weights: Array,
    column_weights: Array,
    characters: Array,
    out: Array,
    room: Any,
) -> None:
    size, (work, weights) = out.shape[3], room
    scratch = work[1]
    for start in range(0, size, BATCH):
        count = min(BATCH, size - start)
        for image in range(characters.shape[1]):
            _lay_out(sources, column_weights, image * size + start, count, room)
            padded = whole_vectors(count, 16)
            for i in range(len(points)):
                _evaluate(instant, points[i], padded, work)
                for influence in range(len(out)):
                    _weigh(row_weights[i, influence], weights[influence], padded, scratch)
                    for kind in range(len(characters)):
                        sign, target = characters[kind, image], out[influence, kind, i, start:]
                        if image == 0:
                            for j in range(count):
                                target[j] = scratch[_SUM + j]
                        else:
                            for j in range(count):
                                target[j] += sign * scratch[_SUM + j]


def assemble_memory(
    instant: Instant,
    points: Array,
    sources: Array,
    row_weights: Array,
    column_weights: Array,
    characters: Array,
    out: Array,
) -> None:
    """out[influence, class, point, source] = the weighted components, summed over the images.

    `sources` is (3, images x sources), `row_weights` (points, influences, components) and
    `column_weights` (influences, components, images x sources).
    """
    double, four = aligned_zeros(_ROOT + BATCH, float), aligned_zeros(4 * BATCH, single)
    scratch = aligned_zeros(_RESULT + COMPONENTS * BATCH, single)
    work = double, scratch, np.zeros(BATCH, np.int32), four
    weights = aligned_zeros(len(out) * COMPONENTS * BATCH, single).reshape(len(out), -1)
    _assemble(
        instant, points, sources, row_weights, column_weights, characters, out, (work, weights)
    )
