"""A half-immersed circle of unit radius in deep water, by the multipoles of F. Ursell (1949)."""

import numpy as np
from scipy.special import exp1

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(120)
_ORDERS = np.arange(1, 31)[:, None]


def _potentials(radius, angles, k, heave):
    """(terms, angles): a source or a dipole, and the wave-free multipoles, for y > 0."""
    w = k * radius * (1j * np.sin(angles) - np.cos(angles))
    principal, wave = np.exp(w) * (exp1(w) + 1j * np.pi), np.exp(w)
    if heave:
        first, n, shape = principal.real - 1j * np.pi * wave.real, 2 * _ORDERS, np.cos
    else:
        first, n, shape = (principal - 1 / w).imag - 1j * np.pi * wave.imag, 2 * _ORDERS + 1, np.sin
    free = shape(n * angles) / radius**n + k * shape((n - 1) * angles) / (
        (n - 1) * radius ** (n - 1)
    )
    return np.vstack([first, free])


def half_circle(k, heave):
    """Added mass and damping in heave or in sway, with density and gravity 1."""
    angles, weights = np.pi / 4 * (1 + _NODES), np.pi / 4 * _WEIGHTS
    outer, inner = (_potentials(1 + step, angles, k, heave) for step in (1e-6, -1e-6))
    outward, root = -np.cos(angles) if heave else np.sin(angles), np.sqrt(weights)
    sizes = np.linalg.lstsq(((outer - inner) / 2e-6 * root).T, outward * root, rcond=None)[0]
    load = -(sizes @ (outer + inner)) @ (outward * weights)
    return load.real, -np.sqrt(k) * load.imag
