"""State-space fits in BEMIO's layout: one system for each force and motion, padded with zeros."""

import numpy as np

from impulsea.exchange.coefficients import Coefficients
from impulsea.state_space.goal import Goal
from impulsea.state_space.radiation import MOST_MODES, Target, fit_radiation, report
from impulsea.state_space.rational import Rational
from impulsea_common.console import log
from impulsea_common.units import Array

# WEC-Sim sizes its matrices by the states that it meets, so every mode needs one. This one is idle.
_IDLE = Rational(np.array([-1 + 0j]), np.zeros(1))


def _determination(fitted: Array, kernel: Array) -> float:
    """R squared, which is 1 for a kernel that is nothing."""
    spread = float(np.sum((kernel - kernel.mean()) ** 2))
    return 1 - float(np.sum((kernel - fitted) ** 2)) / spread if spread else 1.0


def state_space_entries(
    data: Coefficients, goal: Goal, times: Array, kernel: Array
) -> dict[str, Array]:
    """By their paths, with the force first. `kernel` (times, force, motion) is the file's own.

    C is over the density, as the kernel is. WEC-Sim does not use D, so the fits have none.
    """
    size, count = data.size, len(data.motions)
    if count > MOST_MODES:
        log.warning(f"the state-space fits are left out, as they are for up to {MOST_MODES} modes.")
        return {}
    fit = fit_radiation(Target(data.analysis, data.motions), goal)
    report(fit, size.mode_labels, goal.tolerance)
    # BEMIO's arrays have room for at least two states, and MATLAB drops a last axis of one.
    most, stiffness = max(int(fit.orders.max()), 2), size.reaction(0)
    a, b, c = (np.zeros((count, count, *own)) for own in ((most, most), (most, 1), (1, most)))
    orders, determinations = np.zeros((2, count, count))
    for (i, j), own in fit.fits.items():
        own = _IDLE if i == j and not own.order else own
        orders[i, j] = order = own.order
        a[i, j, :order, :order] = own.state_matrix / size.time
        b[i, j, :order, 0] = own.inputs
        c[i, j, 0, :order] = own.outputs * stiffness[i, j] / size.density
        fitted = own.impulse_response(times / size.time) * stiffness[i, j]
        determinations[i, j] = _determination(fitted, kernel[:, i, j])
    named = {"A/all": a, "B/all": b, "C/all": c, "D/all": 0 * orders}
    named |= {"it": orders, "r2t": determinations, "error": fit.errors}
    return {f"radiation_damping/state_space/{name}": values for name, values in named.items()}
