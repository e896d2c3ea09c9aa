"""The pulsating Green function's `wave_part` in single precision, a batch of sources at a time.

As in `memory_kernel`, each pass is a plain loop over rows of scratch arrays, so that it vectorises.
Distances and phases are in double precision. The error is about 2e-6 of the function's size.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from impulsea_common.green.deep import FAR, NEAREST, deep_table
from impulsea_common.green.elementary import (
    BATCH,
    aligned_zeros,
    damped_phase,
    inlined,
    log_ratio,
    single,
    vectorised,
    whole_vectors,
    within_a_turn,
)
from impulsea_common.green.pulsating import Waves
from impulsea_common.green.quintic_tables import ORDER
from impulsea_common.units import Array
from potent.green.bicubic import (
    aligned_cells,
    cell_evaluator,
)

# Rows of the double-precision scratch array. The caller fills the first five: the steps from each
# source to its point, the heights of the two, and the area that the source stands for.
STEP_X, STEP_Y, Z, ZETA, AREA, _R, _X, _Y, _RHO, DOUBLES = (row * BATCH for row in range(10))
# Rows of the single-precision one. A complex number takes two.
_U, _V = 0, BATCH
_VALUE, _RADIAL, _BY_Z, _BY_ZETA, RESULT = ((2 + 2 * row) * BATCH for row in range(5))
# The result is the five components, in their usual order.
RESULT_ROWS = 10
SINGLES = RESULT + RESULT_ROWS * BATCH

# Past the table, waves are lost in rounding where Y exceeds this. Elsewhere X is over 8.
_GONE = 18.0
_evaluate_deep, _evaluate_bed = cell_evaluator(ORDER, 4), cell_evaluator(ORDER, 6)


class WaveTables(NamedTuple):
    """`Waves` in single precision. `deep_cells` hold only F and rho dF/dX."""

    nu: float
    depth: float
    deep_cells: Array
    deep_axes: Array
    sum_cells: Array
    sum_axes: Array
    gap_cells: Array
    gap_axes: Array


@cache
def _deep_cells() -> Array:
    whole = deep_table()[0]
    cells = aligned_cells(*whole.shape[:2], size=4 * ORDER**2)
    cells.reshape(*whole.shape[:4], 4)[:] = whole[..., :4]
    return cells


def wave_tables(waves: Waves) -> WaveTables:
    used = slice(None if waves.depth else 0)
    sums, gaps = (cells[used].astype(single) for cells in (waves.sum_cells, waves.gap_cells))
    tables = _deep_cells(), waves.deep_axes, sums, waves.sum_axes, gaps, waves.gap_axes
    return WaveTables(float(waves.nu), float(waves.depth), *tables)


def new_work(doubles: int, singles: int) -> tuple[Array, ...]:
    """The scratch arrays, of these sizes; each source's cell; and what is found there."""
    rows = aligned_zeros(doubles, float), aligned_zeros(singles, single)
    return *rows, np.zeros(BATCH, np.int32), aligned_zeros(6 * BATCH, single)


@inlined
def _split(position: float, cells: int) -> tuple[float, float]:
    """The cell, and the place in it from -1 to 1. The outermost cells reach on beyond the table."""
    cell = min(max(np.floor(position), 0.0), cells - 1.0)
    return cell, 2 * (position - cell) - 1


@inlined
def _put(singles: Array, at: int, real: float, imaginary: float) -> None:
    singles[at], singles[at + BATCH] = real, imaginary


@inlined
def _add(singles: Array, at: int, real: float, imaginary: float) -> None:
    singles[at] += single(real)
    singles[at + BATCH] += single(imaginary)


@inlined
def _blend(singles: Array, at: int, share: float, real: float) -> None:
    kept = single(1) - share
    _put(singles, at, kept * singles[at] + share * real, kept * singles[at + BATCH])


@vectorised
def _locate(tables: WaveTables, count: int, doubles: Array, singles: Array, cell: Array) -> None:
    nu, (rows, columns, _) = tables.nu, tables.deep_cells.shape
    per_stretched, per_tangent = tables.deep_axes[0, 1], tables.deep_axes[1, 1]
    for j in range(count):
        distance = math.sqrt(doubles[STEP_X + j] ** 2 + doubles[STEP_Y + j] ** 2)
        x, y = nu * distance, -nu * (doubles[Z + j] + doubles[ZETA + j])
        rho = max(math.sqrt(x * x + y * y), NEAREST)
        doubles[_R + j], doubles[_X + j], doubles[_Y + j], doubles[_RHO + j] = distance, x, y, rho
        stretched = min(rho, FAR) + log_ratio(min(rho, FAR), NEAREST)
        row, singles[_U + j] = _split(stretched * per_stretched, rows)
        column, singles[_V + j] = _split(x / max(rho + y, NEAREST) * per_tangent, columns)
        cell[j] = np.int32(row * columns + column)


@vectorised
def _from_table(cells: Array, count: int, work: Any) -> None:
    """F, dF/dX, and -dF/dY, which is F + 1 / rho."""
    doubles, singles, cell, found = work
    for j in range(count):
        at = 4 * j
        _evaluate_deep(cells, cell[j], singles[_U + j], singles[_V + j], found, at)
    for j in range(count):
        at, inverse = 4 * j, single(1) / single(doubles[_RHO + j])
        real, imaginary, radial = found[at], found[at + 1], (found[at + 2], found[at + 3])
        _put(singles, _VALUE + j, real, imaginary)
        _put(singles, _RADIAL + j, radial[0] * inverse, radial[1] * inverse)
        _put(singles, _BY_Z + j, real + inverse, imaginary)


@inlined
def _legendre_series(cosine: float, inverse: float) -> tuple[float, float]:
    """The sums of n! / rho^(n + 1) times P_n, from n = 1, and times the slope of P_(n + 1)."""
    term, p, p_before, slope = inverse, single(1), single(0), single(1)
    total, slopes = single(0), inverse
    # At rho = 20 the first term left out is 1e-7 of the sum.
    for n in range(1, 12):
        p, p_before = single(2 - 1 / n) * cosine * p - single(1 - 1 / n) * p_before, p
        term, slope = term * (single(n) * inverse), cosine * slope + single(n + 1) * p
        # Far away the terms would become subnormal, which is very slow.
        term = max(term, single(1e-25))
        total, slopes = total + term * p, slopes + term * slope
    return total, slopes


@vectorised
def _from_series(count: int, doubles: Array, singles: Array) -> None:
    """Past the table, the part that does not oscillate."""
    for j in range(count):
        is_far, inverse = doubles[_RHO + j] >= FAR, single(1) / single(max(doubles[_RHO + j], FAR))
        total, slopes = _legendre_series(single(doubles[_Y + j]) * inverse, inverse)
        radial, share = slopes * single(doubles[_X + j]) * inverse * inverse, single(is_far)
        _blend(singles, _VALUE + j, share, -inverse - total)
        _blend(singles, _RADIAL + j, share, radial)
        _blend(singles, _BY_Z + j, share, -total)


@inlined
def _hankel_series(order: int, inverse: float) -> complex:
    """Five terms of Hankel's expansion, in 1 / X."""
    size, turn, total = 1.0, 1 + 0j, 1 + 0j
    for n in range(1, 5):
        size *= inverse * (((2 * n - 1) ** 2 - 4 * order) / (8 * n))
        turn = complex(-turn.imag, turn.real)
        total += complex(size * turn.real, size * turn.imag)
    return total


@vectorised
def _add_outgoing(count: int, doubles: Array, singles: Array) -> None:
    """Past the table, the wave -i pi exp(-Y) H0(X)."""
    for j in range(count):
        x, y = max(doubles[_X + j], 1.0), doubles[_Y + j]
        inverse, is_felt = 1 / x, (doubles[_RHO + j] >= FAR) & (y < _GONE)
        size = is_felt * math.sqrt(2 * math.pi * inverse)
        wave = damped_phase(single(min(y, _GONE)), within_a_turn(math.pi / 4 - x))
        value, radial = wave * _hankel_series(0, inverse), wave * _hankel_series(1, inverse)
        _add(singles, _VALUE + j, size * value.imag, -size * value.real)
        _add(singles, _RADIAL + j, -size * radial.real, -size * radial.imag)
        _add(singles, _BY_Z + j, size * value.imag, -size * value.real)


@vectorised
def _scale(nu: float, count: int, singles: Array) -> None:
    """From F to 2 nu F, and from X and Y to lengths."""
    for j in range(count):
        for part in range(2):
            at = part * BATCH + j
            singles[_VALUE + at] *= single(2 * nu)
            singles[_RADIAL + at] *= single(2 * nu * nu)
            singles[_BY_Z + at] *= single(2 * nu * nu)
            singles[_BY_ZETA + at] = singles[_BY_Z + at]


@vectorised
def _add_bed(cells: Array, axes: Array, lift: float, sign: float, count: int, work: Any) -> None:
    """One table of the sea bed, over R and |z + `sign` zeta + `lift`|."""
    doubles, singles, cell, found = work
    (first_r, per_r), (first_w, per_w) = (axes[0, 0], axes[0, 1]), (axes[1, 0], axes[1, 1])
    for j in range(count):
        height = abs(doubles[Z + j] + sign * doubles[ZETA + j] + lift)
        row, singles[_U + j] = _split((doubles[_R + j] - first_r) * per_r, cells.shape[0])
        column, singles[_V + j] = _split((height - first_w) * per_w, cells.shape[1])
        cell[j] = np.int32(row * cells.shape[1] + column)
    for j in range(count):
        at = 6 * j
        _evaluate_bed(cells, cell[j], singles[_U + j], singles[_V + j], found, at)
    for j in range(count):
        at, height = 6 * j, doubles[Z + j] + sign * doubles[ZETA + j] + lift
        sense = single(math.copysign(1, height))
        value, radial = (found[at], found[at + 1]), (found[at + 2], found[at + 3])
        real, imaginary = sense * found[at + 4], sense * found[at + 5]
        _add(singles, _VALUE + j, value[0], value[1])
        _add(singles, _RADIAL + j, radial[0], radial[1])
        _add(singles, _BY_Z + j, real, imaginary)
        _add(singles, _BY_ZETA + j, single(sign) * real, single(sign) * imaginary)


@vectorised
def _resolve(count: int, doubles: Array, singles: Array) -> None:
    for j in range(count):
        area = single(doubles[AREA + j])
        radial = area / single(max(doubles[_R + j], 1e-20))
        along, across = radial * single(doubles[STEP_X + j]), radial * single(doubles[STEP_Y + j])
        for part in range(2):
            at = part * BATCH + j
            singles[RESULT + at] = area * singles[_VALUE + at]
            singles[RESULT + 2 * BATCH + at] = along * singles[_RADIAL + at]
            singles[RESULT + 4 * BATCH + at] = across * singles[_RADIAL + at]
            singles[RESULT + 6 * BATCH + at] = area * singles[_BY_Z + at]
            singles[RESULT + 8 * BATCH + at] = area * singles[_BY_ZETA + at]


@vectorised
def evaluate_batch(tables: WaveTables, count: int, work: Any) -> None:
    """Leave the area times each component in the rows of `RESULT`."""
    (doubles, singles, cell, _), count = work, whole_vectors(count, 16)
    _locate(tables, count, doubles, singles, cell)
    far, felt = 0, 0
    for j in range(count):
        far += doubles[_RHO + j] >= FAR
        felt += (doubles[_RHO + j] >= FAR) & (doubles[_Y + j] < _GONE)
    if far < count:
        _from_table(tables.deep_cells, count, work)
    if far:
        _from_series(count, doubles, singles)
    if felt:
        _add_outgoing(count, doubles, singles)
    _scale(tables.nu, count, singles)
    if tables.depth:
        _add_bed(tables.sum_cells, tables.sum_axes, 2 * tables.depth, 1.0, count, work)
        _add_bed(tables.gap_cells, tables.gap_axes, 0.0, -1.0, count, work)
    _resolve(count, doubles, singles)
