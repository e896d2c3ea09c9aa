"""Compiled evaluation of the Green function's memory part, a batch of sources at a time.

Each pass is a plain loop over one batch, in scratch arrays at fixed offsets, so that the compiler
can vectorise it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.green.elementary import damped_phase
from impulsea_common.units import Array
from potent.green.bicubic import evaluate_cell
from potent.green.deep_table import CELLS_PER_B, LAST_B, MU_CELLS

# The components that every Green function supplies: G_t, and its derivatives in the field point's
# x, y and z, in the source's height, and in time at a fixed distance.
VALUE, BY_X, BY_Y, BY_Z, BY_SOURCE_Z, BY_TIME = range(6)
COMPONENTS = 6

_BATCH = 128
# Rows of the double-precision scratch array.
_R2, _MU, _ROOT = (row * _BATCH for row in range(3))
# Rows of the single-precision one. A third array, `four`, holds each source's four functions.
_U, _V, _B, _SMALL_MU, _SMALL_ROOT, _SMALL_X, _SMALL_Y, _SUM = (row * _BATCH for row in range(8))
_RESULT = 8 * _BATCH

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
single = np.float32
_compiled = cached_njit(nogil=True, error_model="numpy", fastmath=True)
_inlined = cached_njit(forceinline=True, error_model="numpy", fastmath=True)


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


@_inlined
def _saddle_series(order: int, power: int, hankel: complex, width: complex) -> complex:
    """Hankel's series for a Bessel function of `order`, times u^power, about the saddle point."""
    first = (4 * order**2 - 1) / 8
    second = first * (4 * order**2 - 9) / 16
    third = second * (4 * order**2 - 25) / 24
    once, twice = power - 2, power - 4
    inner = _scaled(third, hankel) + _scaled(second * twice * (twice - 1), width) + second
    falling = once * (once - 1)
    curved = _scaled(first * falling * (once - 2) * (once - 3) / 2, width) + first * falling
    return (
        hankel * (hankel * inner + width * curved + first) + _scaled(power * (power - 1), width) + 1
    )


@_inlined
def _oscillating_part(mu: float, b: float) -> tuple[float, float, float, float]:
    """The waves that the source has sent out, by steepest descent."""
    sine = math.sqrt(max(1 - mu * mu, 0.25))
    half = math.sqrt((1 + sine) / 2)
    over_sine, over_b2 = 1 / sine, 1 / (b * b)
    wave = damped_phase(min(mu * b * b / 4, _DAMPED), sine * b * b / 4)
    wave = _scaled(math.sqrt(2 * over_sine), wave * complex(half, mu / (2 * half)))
    saddle = complex(b * sine / 2, b * mu / 2)
    width = complex(-mu * over_b2, -sine * over_b2)
    hankel = _scaled(4 * over_sine, width * complex(sine, -mu))
    once = wave * saddle
    twice = once * saddle
    thrice = twice * saddle
    return (
        (once * _saddle_series(0, 1, hankel, width)).imag,
        (thrice * _saddle_series(1, 3, hankel, width)).real * over_sine,
        (thrice * _saddle_series(0, 3, hankel, width)).imag,
        (twice * _saddle_series(0, 2, hankel, width)).real,
    )


@_compiled
def _locate(
    time: float, height: float, heights: Array, double: Array, scratch: Array, cell: Array
) -> tuple[int, int]:
    """Find mu, b and the cell. Count the sources past the table, and those still oscillating."""
    late, oscillating = 0, 0
    for j in range(len(heights)):
        depth = -(height + heights[j])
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
        at, late = 4 * j, single(b >= LAST_B)
        early = single(1) - late
        four[at] = late * value + early * four[at]
        four[at + 1] = late * radial + early * four[at + 1]
        four[at + 2] = late * vertical + early * four[at + 2]
        four[at + 3] = late * rate + early * four[at + 3]


@_compiled
def _add_oscillation(time: float, count: int, double: Array, four: Array) -> None:
    for j in range(count):
        mu, b = double[_MU + j], time * double[_ROOT + j]
        value, radial, vertical, rate = _oscillating_part(mu, max(b, 1.0))
        at, alive = 4 * j, (single(b) >= LAST_B) & (mu * b * b < 4 * _DAMPED)
        four[at] += single(alive * value)
        four[at + 1] += single(alive * radial)
        four[at + 2] += single(alive * vertical)
        four[at + 3] += single(alive * rate)


@_inlined
def _accumulate(
    scratch: Array, j: int, value: float, radial: float, by_z: float, by_zeta: float, rate: float
) -> None:
    """`radial` is the derivative in R, over R."""
    scratch[_RESULT + VALUE * _BATCH + j] += value
    scratch[_RESULT + BY_X * _BATCH + j] += radial * scratch[_SMALL_X + j]
    scratch[_RESULT + BY_Y * _BATCH + j] += radial * scratch[_SMALL_Y + j]
    scratch[_RESULT + BY_Z * _BATCH + j] += by_z
    scratch[_RESULT + BY_SOURCE_Z * _BATCH + j] += by_zeta
    scratch[_RESULT + BY_TIME * _BATCH + j] += rate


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
def _add_bed(cells: Array, axes: Array, height: float, heights: Array, work: Any) -> None:
    """The two tables of finite depth, which are smooth enough for single precision throughout."""
    double, scratch, cell, four = work
    count, rows, columns = len(heights), cells.shape[1], cells.shape[2]
    first_r, per_r = single(axes[0, 0]), single(axes[0, 1])
    for table in range(2):
        first_v, per_v = single(axes[1 + table, 0]), single(axes[1 + table, 1])
        sign = 1.0 - 2.0 * table
        for j in range(count):
            level = single(height + sign * heights[j])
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
def _separate(x: float, y: float, xs: Array, ys: Array, double: Array, scratch: Array) -> None:
    for j in range(len(xs)):
        along, across = x - xs[j], y - ys[j]
        double[_R2 + j] = along * along + across * across
        scratch[_SMALL_X + j], scratch[_SMALL_Y + j] = along, across
    for j in range(COMPONENTS * _BATCH):
        scratch[_RESULT + j] = 0


@_compiled
def _weigh(row: Array, columns: Array, first: int, count: int, scratch: Array) -> None:
    for j in range(_BATCH):
        scratch[_SUM + j] = 0
    for component in range(COMPONENTS):
        if row[component] != 0:
            weight, column = row[component], columns[component, first : first + count]
            result = scratch[_RESULT + component * _BATCH :]
            for j in range(count):
                scratch[_SUM + j] += weight * column[j] * result[j]


@_compiled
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
    double = np.zeros(_ROOT + _BATCH)
    scratch = np.zeros(_RESULT + COMPONENTS * _BATCH, np.float32)
    cell, four = np.zeros(_BATCH, np.int32), np.zeros(4 * _BATCH, np.float32)
    size = out.shape[3]
    for start in range(0, size, _BATCH):
        count = min(_BATCH, size - start)
        for image in range(characters.shape[1]):
            first = image * size + start
            xs, ys = sources[0, first : first + count], sources[1, first : first + count]
            heights = sources[2, first : first + count]
            for i in range(len(points)):
                x, y = points[i, 0] + instant.travel_x, points[i, 1] + instant.travel_y
                _separate(x, y, xs, ys, double, scratch)
                for term in range(len(instant.sinks)):
                    height = points[i, 2] - instant.sinks[term, 0]
                    late, oscillating = _locate(
                        instant.time, height, heights, double, scratch, cell
                    )
                    if late < count:
                        _look_up(instant.deep_cells, count, scratch, cell, four)
                    if late > 0:
                        _use_series(count, scratch, four)
                    if oscillating > 0:
                        _add_oscillation(instant.time, count, double, four)
                    sinking, weight = instant.sinks[term, 1], instant.sinks[term, 2]
                    _add_deep(single(weight), single(sinking), count, scratch, four)
                if instant.bed_cells.size > 0:
                    cells, axes = instant.bed_cells, instant.bed_axes
                    _add_bed(cells, axes, points[i, 2], heights, (double, scratch, cell, four))
                for influence in range(len(out)):
                    _weigh(
                        row_weights[i, influence], column_weights[influence], first, count, scratch
                    )
                    for kind in range(len(characters)):
                        sign, target = characters[kind, image], out[influence, kind, i, start:]
                        if image == 0:
                            for j in range(count):
                                target[j] = scratch[_SUM + j]
                        else:
                            for j in range(count):
                                target[j] += sign * scratch[_SUM + j]
