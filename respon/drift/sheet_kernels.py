"""The gradient of the Green function between panels, for sheets of sources and vortices.

Each kernel fills `out` (2, rows, 3, elements), for a unit strength on each element. The first part
depends on z - zeta and the second on z + zeta, so in the second a vortex acts as its mirror image.
"""

import math

import numpy as np

from impulsea_common.green.deep import deep_wave
from impulsea_common.green.pulsating import Waves
from impulsea_common.green.quintic_tables import compiled, look_up
from impulsea_common.green.rankine import source_panel
from impulsea_common.units import Array

# Distances between centroids, over the two panels' radii together. Within the first they may
# touch, and beyond the second they act as points. Even meshes have no panels at just these.
_TOUCHING, _APART = 1.03, 3.1


def _rule(points: int, crowded: bool) -> Array:
    """(points, 3) on a square of side 1: u, v and the weight.

    A neighbour's velocity is logarithmic at the shared side. `crowded` takes the points towards
    the sides by the map 3 t^2 - 2 t^3, which weakens that.
    """
    nodes, weights = np.polynomial.legendre.leggauss(points)
    nodes, weights = (nodes + 1) / 2, weights / 2
    if crowded:
        nodes, weights = nodes**2 * (3 - 2 * nodes), weights * 6 * nodes * (1 - nodes)
    u, v = np.meshgrid(nodes, nodes)
    return np.column_stack([u.ravel(), v.ravel(), np.outer(weights, weights).ravel()])


_RULES = np.vstack([_rule(2, False), _rule(5, True)])
COARSE = 4


def mean_rules(vertices: Array) -> Array:
    """(panels, points, 4): x, y, z and a share of the panel, by a `COARSE` rule and a fine one."""
    u, v, weights = _RULES.T
    points, by_u, by_v = (
        np.transpose(shapes) @ vertices
        for shapes in (
            [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v],
            [v - 1, 1 - v, v, -v],
            [u - 1, -u, u, 1 - u],
        )
    )
    shares = weights * np.linalg.norm(np.cross(by_u, by_v), axis=2)
    for part in np.hsplit(shares, [COARSE]):
        part /= part.sum(axis=1, keepdims=True)
    return np.concatenate([points, shares[..., None]], axis=2)


@compiled
def _mean_gradient(
    frames: Array, source: int, rule: Array, sign: float, offset: float
) -> tuple[float, float, float]:
    x = y = z = 0.0
    for n in range(len(rule)):
        point = (rule[n, 0], rule[n, 1], sign * rule[n, 2] + offset)
        _, by_x, by_y, by_z = source_panel(frames, source, point)
        x, y, z = x + rule[n, 3] * by_x, y + rule[n, 3] * by_y, z + rule[n, 3] * by_z
    return x, y, sign * z


@compiled
def rankine_means(
    rows: Array, reflections: Array, discs: Array, frames: Array, rules: Array, out: Array
) -> None:
    """The mean over each panel of `rows`. Two panels' means are exactly equal and opposite.

    `discs` (panels, 5) are the centroids, radii and areas. Each row (sign, offset) of `reflections`
    moves a point's z to sign z + offset.
    """
    for row, i in enumerate(rows):
        for term in range(len(reflections)):
            sign, offset = reflections[term, 0], reflections[term, 1]
            for j in range(len(discs)):
                if i == j and sign > 0:
                    continue
                x, y = discs[i, 0] - discs[j, 0], discs[i, 1] - discs[j, 1]
                z = discs[i, 2] + sign * (offset - discs[j, 2])
                distance, radii = math.sqrt(x * x + y * y + z * z), discs[i, 3] + discs[j, 3]
                if distance > _APART * radii:
                    scale = -1 / distance**3
                    x, y, z = scale * x, scale * y, scale * z
                else:
                    start, stop = (0, COARSE)
                    if distance < _TOUCHING * radii:
                        start, stop = COARSE, rules.shape[1]
                    there = _mean_gradient(frames, j, rules[i, start:stop], sign, offset)
                    back = _mean_gradient(frames, i, rules[j, start:stop], sign, offset)
                    # The rule is better on the smaller panel, with the larger taken exactly.
                    share = 1 / (1 + (discs[i, 3] / discs[j, 3]) ** 4)
                    first, second = share / discs[j, 4], (1 - share) / discs[i, 4]
                    x, y = first * there[0] - second * back[0], first * there[1] - second * back[1]
                    z = first * there[2] - sign * second * back[2]
                part = int(sign < 0)
                out[part, row, 0, j] += x
                out[part, row, 1, j] += y
                out[part, row, 2, j] += z


@compiled
def wave_gradients(waves: Waves, points: Array, discs: Array, rules: Array, out: Array) -> None:
    """Of the wave part, at `points`. Near its image an element is the four points of `rules`."""
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        for j in range(len(discs)):
            reach = (x - discs[j, 0]) ** 2 + (y - discs[j, 1]) ** 2 + (z + discs[j, 2]) ** 2
            near = reach < (2 * _APART * discs[j, 3]) ** 2
            for n in range(COARSE if near else 1):
                dx, dy, zeta, share = x - discs[j, 0], y - discs[j, 1], discs[j, 2], 1.0
                if near:
                    dx, dy = x - rules[j, n, 0], y - rules[j, n, 1]
                    zeta, share = rules[j, n, 2], rules[j, n, 3]
                distance = math.sqrt(dx * dx + dy * dy)
                across = share / distance if distance > 0 else 0.0
                _, radial, rising = deep_wave(
                    waves.deep_cells, waves.deep_axes, waves.nu, distance, z + zeta
                )
                if waves.depth > 0:
                    height = z + zeta + 2 * waves.depth
                    summed = look_up(waves.sum_cells, waves.sum_axes, distance, height)
                    apart = look_up(waves.gap_cells, waves.gap_axes, distance, abs(z - zeta))
                    radial, rising = radial + summed[1], rising + summed[2]
                    out[0, i, 0, j] += apart[1] * (dx * across)
                    out[0, i, 1, j] += apart[1] * (dy * across)
                    out[0, i, 2, j] += apart[2] * math.copysign(share, z - zeta)
                out[1, i, 0, j] += radial * (dx * across)
                out[1, i, 1, j] += radial * (dy * across)
                out[1, i, 2, j] += rising * share
