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
    end = np.sqrt(45 / -height)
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
