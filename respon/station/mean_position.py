"""Where the bodies settle under their steady loads, in the internal units."""

from collections.abc import Callable

import numpy as np

from impulsea_common.units import Array

_MOST_ITERATIONS = 200
# Over the bodies' size: the longest step, and the one that ends the search.
_LONGEST, _SETTLED = 0.25, 1e-7


def settle(
    balance: Callable[[Array], tuple[Array, Array]], rows: Array, arms: Array, size: float
) -> Array | None:
    """The displacement at which `balance`, a load and its stiffness, leaves no load in `rows`.

    This is Newton's method, with a spring in every mode that alone would hold the step to the
    longest allowed, and so fades with the load. It carries the bodies through slack lines, and to
    a stable position. `arms` make rotations into lengths. None if there is no such position.
    """
    displacement, own = np.zeros(len(arms)), arms[rows]
    longest, last = _LONGEST * size, np.zeros(len(rows))
    for _ in range(_MOST_ITERATIONS):
        load, stiffness = balance(displacement)
        load, stiffness = load[rows] / own, stiffness[np.ix_(rows, rows)] / np.outer(own, own)
        if not load.any():
            return displacement
        unstable = max(-np.linalg.eigvals(stiffness).real.min(), 0.0)
        spring = np.linalg.norm(load) / longest + unstable + 1e-10 * np.abs(stiffness).max()
        step = np.linalg.solve(stiffness + spring * np.eye(len(rows)), load)
        displacement[rows] += step / own
        if np.linalg.norm(step) < _SETTLED * size:
            return displacement
        turns_back = step @ last < -0.5 * np.linalg.norm(step) * np.linalg.norm(last)
        longest, last = longest * (0.5 if turns_back else 1.1), step
    return None
