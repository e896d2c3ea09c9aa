"""The Green function straight from its defining integrals: the reference for the fast kernels."""

import numpy as np
from scipy.special import j0, j1

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def gauss_rule(end, phase):
    edges = np.linspace(0, end, 20 + int(phase / 8))[:, None]
    half = np.diff(edges, axis=0) / 2
    return (edges[:-1] + half * (1 + NODES)).ravel(), (half * WEIGHTS).ravel()


def deep_memory(distance, height, time):
    """G_t and its derivatives in R, Z and t."""
    end = np.sqrt(55 / -height)
    root, weight = gauss_rule(end, 2 * distance * end**2 + time * end)
    k = root**2
    common = 4 * k * weight * np.exp(k * height)
    sine = common * np.sin(root * time)
    return np.array(
        [
            sine @ j0(k * distance),
            -sine @ (k * j1(k * distance)),
            sine @ (k * j0(k * distance)),
            (common * root * np.cos(root * time)) @ j0(k * distance),
        ]
    )


def _finite_rule(distance, z, zeta, depth, time):
    end = np.sqrt(45 / -(z + zeta))
    root, weight = gauss_rule(
        end, 2 * distance * end**2 + 2 * time * end * max(1, depth**0.5) + 200
    )
    k = root**2
    level = [np.exp(k * h) * (1 + np.exp(-2 * k * (h + depth))) for h in (z, zeta)]
    slope = [k * np.exp(k * h) * (1 - np.exp(-2 * k * (h + depth))) for h in (z, zeta)]
    plain, radial = j0(k * distance), -k * j1(k * distance)
    shapes = [
        level[0] * level[1] * plain,
        level[0] * level[1] * radial,
        slope[0] * level[1] * plain,
        level[0] * slope[1] * plain,
    ]
    return k, 2 * root * weight, np.array(shapes)


def finite_memory(distance, z, zeta, depth, time):
    """Manual (31), and its derivatives in R, z, zeta and t."""
    k, weight, shapes = _finite_rule(distance, z, zeta, depth, time)
    omega = np.sqrt(k * np.tanh(k * depth))
    weight = weight * 2 * omega / -np.expm1(-4 * k * depth)
    rate = shapes[0] @ (weight * omega * np.cos(omega * time))
    return np.append(shapes @ (weight * np.sin(omega * time)), rate)


def finite_instantaneous(distance, z, zeta, depth):
    """The integral of manual (30), and its derivatives in R, z and zeta."""
    k, weight, shapes = _finite_rule(distance, z, zeta, depth, 0.0)
    return -shapes @ (weight / (1 + np.exp(-2 * k * depth)))
