"""The order and the error of a curve, from its values at several panel sizes."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from impulsea_common.units import Array

# Roache's factors of safety, for a curve that converges and for one that does not.
_SAFETY, _WIDE_SAFETY = 1.25, 3.0
# A higher order is seldom held to the limit, so the estimate does not count on it.
_LOWEST_ORDER, _HIGHEST_COUNTED, _SEARCHED = 0.5, 2.0, 20.0
# Changes below this share of the peak are those of rounding and of the tables.
_SETTLED = 2e-4


@dataclass(frozen=True, eq=False)
class Estimate:
    """`errors`, one for each size, are the largest over the curve's peak.

    `order` is None if the curve has `settled`, or if its changes do not shrink in step.
    """

    order: float | None
    errors: Array
    settled: bool


def observed_order(sizes: Array, coarse_change: Array, fine_change: Array) -> float | None:
    """The p for which an error in size^p gives these two changes between three falling sizes."""
    coarse, fine = np.linalg.norm(coarse_change), np.linalg.norm(fine_change)

    def excess(order: float) -> float:
        steps = -np.diff((sizes / sizes[1]) ** order)
        return float(steps[0] * fine - steps[1] * coarse)

    if np.vdot(coarse_change, fine_change).real <= 0 or excess(_LOWEST_ORDER) > 0:
        return None
    return _SEARCHED if excess(_SEARCHED) < 0 else float(brentq(excess, _LOWEST_ORDER, _SEARCHED))


def estimate(sizes: Array, curves: Array) -> Estimate:
    """`curves` is (sizes, frequencies), coarsest first. The order is that of the finest three."""
    curves = curves / np.abs(curves[-1]).max()
    changes, gaps = np.diff(curves[-3:], axis=0), np.abs(curves - curves[-1]).max(axis=1)
    spread = gaps[-3:].max()
    if spread < _SETTLED:
        return Estimate(None, gaps + _SETTLED, True)
    order = observed_order(sizes[-3:], *changes)
    if order is None:
        return Estimate(None, gaps + _WIDE_SAFETY * spread, False)
    remaining = gaps[-2] / ((sizes[-2] / sizes[-1]) ** min(order, _HIGHEST_COUNTED) - 1)
    return Estimate(order, gaps + _SAFETY * remaining, False)
