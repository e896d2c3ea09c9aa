"""The deep-water Green function's table, from the differential equation of Clement (1998).

With r the distance to the source's image, mu = -Z / r and b = t / sqrt(r), the memory part is
2 r^(-3/2) F(mu, b). The table holds F, H = -(dF/dR) / sqrt(1 - mu^2), -F'' and F'.
"""

from functools import cache

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array
from potent.green.bicubic import POWERS_FROM_NODES, aligned_cells, node_positions

LAST_B = 14
CELLS_PER_B = 22
MU_CELLS = 160
_TAYLOR_ORDER = 11


@cached_njit(nogil=True, error_model="numpy", fastmath=True)
def _taylor_step(
    series: Array, mu: Array, b: float, step: float, power: float, order: float
) -> None:
    """Carry series[:4], the first Taylor coefficients of one solution, from b to b + step."""
    for n in range(_TAYLOR_ORDER - 4):
        scale = -1.0 / ((n + 1) * (n + 2) * (n + 3) * (n + 4))
        third = scale * b * (n + 1) * (n + 2) * (n + 3)
        second = scale * (n + 1) * (n + 2)
        first = scale * b * (n + 1) * (n / 2 + power + 1.25)
        zeroth = scale * (n * (n - 1) / 4 + n * (power + 1.25) + (power + 1) ** 2 - order**2)
        for i in range(len(mu)):
            series[n + 4, i] = (
                third * mu[i] * series[n + 3, i]
                + second * (b * b / 4 + mu[i] * (n + 3 + 2 * power)) * series[n + 2, i]
                + first * series[n + 1, i]
                + zeroth * series[n, i]
            )
    for derivative in range(4):
        for n in range(_TAYLOR_ORDER - 2, derivative - 1, -1):
            for i in range(len(mu)):
                series[n, i] += step * series[n + 1, i]


@cached_njit(nogil=True, error_model="numpy", fastmath=True)
def _fill(cells: Array, mu: Array, b_nodes: Array, to_powers: Array) -> None:
    value, radial = np.zeros((_TAYLOR_ORDER, len(mu))), np.zeros((_TAYLOR_ORDER, len(mu)))
    for i in range(len(mu)):
        value[1, i], value[3, i] = mu[i], (1 - 3 * mu[i] ** 2) / 6
        radial[1, i], radial[3, i] = 3 * mu[i], (3 - 15 * mu[i] ** 2) / 6
    in_b = np.zeros((16, len(mu)))
    b = 0.0
    for node in range(len(b_nodes)):
        _taylor_step(value, mu, b, b_nodes[node] - b, 0.5, 0.0)
        _taylor_step(radial, mu, b, b_nodes[node] - b, 1.5, 1.0)
        b = b_nodes[node]
        for power in range(4):
            weight = to_powers[power, node % 4]
            for i in range(len(mu)):
                in_b[4 * power, i] += weight * value[0, i]
                in_b[4 * power + 1, i] += weight * radial[0, i]
                in_b[4 * power + 2, i] -= weight * 2 * value[2, i]
                in_b[4 * power + 3, i] += weight * value[1, i]
        if node % 4 < 3:
            continue
        for cell in range(MU_CELLS):
            for power in range(4):
                for lane in range(16):
                    total = 0.0
                    for k in range(4):
                        total += to_powers[power, k] * in_b[lane, 4 * cell + k]
                    cells[node // 4, cell, 16 * power + lane] = total
        in_b[:] = 0.0


@cache
def deep_water_table() -> Array:
    """Bicubic cells (b, mu), with u along mu and v along b."""
    cells = aligned_cells(LAST_B * CELLS_PER_B, MU_CELLS)
    mu, b = node_positions(MU_CELLS) / MU_CELLS, node_positions(len(cells)) / CELLS_PER_B
    _fill(cells, mu, b, POWERS_FROM_NODES)
    return cells
