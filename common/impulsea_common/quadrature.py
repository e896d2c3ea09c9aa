"""Composite Gauss rules for oscillating integrands."""

import numpy as np

from impulsea_common.units import Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
# One rule follows this much of an integrand's phase to about ten digits.
RADIANS_PER_RULE = 20.0


def gauss_rule(edges: Array) -> tuple[Array, Array]:
    """Nodes and weights, with one rule between each edge and the next."""
    half_widths = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half_widths * (1 + _NODES)).ravel(), (half_widths * _WEIGHTS).ravel()


def edges_by_phase(positions: Array, phase_steps: Array) -> Array:
    """Edges that share out the phase, which grows by `phase_steps` between `positions`."""
    total = np.concatenate([[0.0], np.cumsum(phase_steps)])
    count = 4 + int(total[-1] / RADIANS_PER_RULE)
    return np.interp(np.linspace(0, total[-1], count + 1), total, positions)
