"""The deep-water Green function's table, from the differential equation of Clement (1998).

With r the distance to the source's image, mu = -Z / r and b = t / sqrt(r), the memory part is
2 r^(-3/2) F(mu, b). The table holds F, H = -(dF/dR) / sqrt(1 - mu^2), -F'' and F'.
"""

import math
from functools import cache

import numpy as np

from impulsea_common.green.elementary import vectorised
from impulsea_common.units import Array
from potent.green.bicubic import NODES, POWERS_FROM_NODES, aligned_cells, node_positions

LAST_B = 14
CELLS_PER_B = 22
MU_CELLS = 160
# Across a cell the fastest solution turns a third of a radian, so the rest is under 1e-9.
_TERMS = 12
# So many cells along mu are carried together, with four nodes each, and stay in the cache.
_TOGETHER = 16
_WIDTH = 4 * _TOGETHER
# Rows of the work array: Taylor's coefficients of F and of H, each function's cubic in b, and more.
_F, _H, _CUBICS, _NEXT, _MU = 0, _TERMS, 2 * _TERMS, 2 * _TERMS + 16, 2 * _TERMS + 20


@vectorised
def _expand(series: Array, mu: Array, b: float, power: float, order: float) -> None:
    """From the first four Taylor coefficients of one solution about b, find the rest."""
    for n in range(_TERMS - 4):
        scale = -1.0 / ((n + 1) * (n + 2) * (n + 3) * (n + 4))
        third = scale * b * (n + 1) * (n + 2) * (n + 3)
        second = scale * (n + 1) * (n + 2)
        first = scale * b * (n + 1) * (n / 2 + power + 1.25)
        zeroth = scale * (n * (n - 1) / 4 + n * (power + 1.25) + (power + 1) ** 2 - order**2)
        own = series[n * _WIDTH :]
        for i in range(_WIDTH):
            own[4 * _WIDTH + i] = (
                third * mu[i] * own[3 * _WIDTH + i]
                + second * (b * b / 4 + mu[i] * (n + 3 + 2 * power)) * own[2 * _WIDTH + i]
                + first * own[_WIDTH + i]
                + zeroth * own[i]
            )


@vectorised
def _combine(weights: Array, series: Array, out: Array) -> None:
    """Four rows of `out` are `weights` (4, terms) times the rows of `series`."""
    for row in range(4):
        own, factors = out[row * _WIDTH :], weights[row]
        for i in range(_WIDTH):
            total = 0.0
            for n in range(_TERMS):
                total += factors[n] * series[n * _WIDTH + i]
            own[i] = total


@vectorised
def _store(cubics: Array, cells: Array, first: int) -> None:
    """From cubics in b at the nodes along mu, to bicubics."""
    for cell in range(_TOGETHER):
        own, nodes = cells[first + cell], cubics[4 * cell :]
        for lane in range(16):
            at = np.uint64((4 * (lane % 4) + lane // 4) * _WIDTH)
            for power in range(4):
                total = 0.0
                for node in range(4):
                    total += POWERS_FROM_NODES[power, node] * nodes[at + np.uint64(node)]
                own[16 * power + lane] = total


@vectorised
def _march(cells: Array, first: int, maps: Array, work: Array) -> None:
    """Fill `_TOGETHER` columns of cells, from b = 0 on."""
    value, radial, mu = work[_F * _WIDTH :], work[_H * _WIDTH :], work[_MU * _WIDTH :]
    for i in range(_WIDTH):
        value[_WIDTH + i], value[3 * _WIDTH + i] = mu[i], (1 - 3 * mu[i] ** 2) / 6
        radial[_WIDTH + i], radial[3 * _WIDTH + i] = 3 * mu[i], (3 - 15 * mu[i] ** 2) / 6
    for row in range(len(cells)):
        _expand(value, mu, row / CELLS_PER_B, 0.5, 0.0)
        _expand(radial, mu, row / CELLS_PER_B, 1.5, 1.0)
        for lane in range(4):
            _combine(
                maps[lane], radial if lane == 1 else value, work[(_CUBICS + 4 * lane) * _WIDTH :]
            )
        _store(work[_CUBICS * _WIDTH :], cells[row], first)
        for series in (value, radial):
            _combine(maps[4], series, work[_NEXT * _WIDTH :])
            for i in range(4 * _WIDTH):
                series[i] = work[_NEXT * _WIDTH + i]


def _taylor_maps() -> Array:
    """(5, 4, terms): to the cubic of each function in a cell, and to the next cell's start."""

    def derivative(order: int, steps: Array) -> Array:
        powers = np.arange(_TERMS)
        return [math.perm(n, order) for n in powers] * steps[:, None] ** (powers - order)

    value, rate, curvature = (
        POWERS_FROM_NODES @ derivative(n, NODES / CELLS_PER_B) for n in range(3)
    )
    shift = [derivative(n, np.array([1 / CELLS_PER_B]))[0] / math.factorial(n) for n in range(4)]
    return np.array([value, value, -curvature, rate, shift])


@cache
def deep_water_table() -> Array:
    """Bicubic cells (b, mu), with u along mu and v along b."""
    cells, maps = aligned_cells(LAST_B * CELLS_PER_B, MU_CELLS), _taylor_maps()
    for first in range(0, MU_CELLS, _TOGETHER):
        work = np.zeros((_MU + 1, _WIDTH))
        work[_MU] = (first + node_positions(_TOGETHER)) / MU_CELLS
        _march(cells, first, maps, work.ravel())
    return cells
