"""Tables of three complex functions of two variables, as quintic patches."""

import math

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array

ORDER = 6
_NODES = (1 - np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)) / 2
_TO_POWERS = np.linalg.inv(np.vander(2 * _NODES - 1, increasing=True))
Triple = tuple[complex, complex, complex]
compiled = cached_njit(nogil=True, error_model="numpy", fastmath={"contract", "arcp"})


def patch_nodes(low: float, high: float, width: float) -> tuple[Array, Array]:
    """Where to sample one variable, and its axis: the lowest value and the cells per unit."""
    count = max(1, math.ceil((high - low) / width))
    nodes = low + (high - low) / count * (np.arange(count)[:, None] + _NODES).ravel()
    return nodes, np.array([low, count / (high - low)])


def patches(samples: Array) -> Array:
    """From (3, first nodes, second nodes) to (cells, cells, powers, powers, 3)."""
    in_second = samples.reshape(-1, ORDER) @ _TO_POWERS.T
    in_both = _TO_POWERS @ in_second.view(float).reshape(-1, ORDER, 2 * samples.shape[2])
    split = in_both.view(complex).reshape(3, -1, ORDER, samples.shape[2] // ORDER, ORDER)
    return np.ascontiguousarray(split.transpose(1, 3, 2, 4, 0)).view(float)


@compiled
def look_up(cells: Array, axes: Array, first: float, second: float) -> Triple:
    across, down = (first - axes[0, 0]) * axes[0, 1], (second - axes[1, 0]) * axes[1, 1]
    i = min(max(int(across), 0), cells.shape[0] - 1)
    j = min(max(int(down), 0), cells.shape[1] - 1)
    x, y = 2 * (across - i) - 1, 2 * (down - j) - 1
    s0 = s1 = s2 = s3 = s4 = s5 = 0.0
    for p in range(ORDER - 1, -1, -1):
        r0 = r1 = r2 = r3 = r4 = r5 = 0.0
        for q in range(ORDER - 1, -1, -1):
            r0, r1 = r0 * y + cells[i, j, p, q, 0], r1 * y + cells[i, j, p, q, 1]
            r2, r3 = r2 * y + cells[i, j, p, q, 2], r3 * y + cells[i, j, p, q, 3]
            r4, r5 = r4 * y + cells[i, j, p, q, 4], r5 * y + cells[i, j, p, q, 5]
        s0, s1, s2 = s0 * x + r0, s1 * x + r1, s2 * x + r2
        s3, s4, s5 = s3 * x + r3, s4 * x + r4, s5 * x + r5
    return complex(s0, s1), complex(s2, s3), complex(s4, s5)
