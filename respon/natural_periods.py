"""The undamped natural period of each mode, with the added mass at that period."""

from itertools import permutations

import numpy as np

from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.band import encounter_limit

# Across the trusted band. Between them the added mass is as good as straight.
_FREQUENCIES = 160
# A squared frequency under this share of the largest is what rounding leaves of zero.
_ROUNDING = 1e-9
# Trying every pairing of these few is far quicker than importing scipy's search.
_MODES_OF_ONE_BODY = 6


def _from_centres_of_gravity(analysis: Analysis) -> Array:
    """The motions about each body's origin, for a unit of each about its centre of gravity."""
    change = np.eye(len(analysis.solution.modes))
    frames, centres = analysis.solution.setting.bodies, analysis.structure.centres_of_gravity
    for frame, centre in zip(frames, centres, strict=True):
        change[frame.rigid, frame.rigid][:3, 3:] = np.cross(np.eye(3), centre)
    return change


def _best_pairings(parts: Array) -> Array:
    """For each matrix: a different column for each row, such that the sum of those is greatest."""
    count = parts.shape[1]
    if count <= _MODES_OF_ONE_BODY:
        pairings = np.array(list(permutations(range(count))))
        chosen = np.eye(count)[pairings].reshape(len(pairings), -1)
        return pairings[(parts.reshape(len(parts), -1) @ chosen.T).argmax(axis=1)]
    from scipy.optimize import linear_sum_assignment

    return np.array([linear_sum_assignment(each, maximize=True)[1] for each in parts])


def _squares_by_mode(systems: Array) -> Array:
    """The eigenvalues of each mass^-1 stiffness, given to the modes that take most part in them.

    A mode's part is its element of the right eigenvector times that of the left, which does not
    depend on the units of the modes.
    """
    squares, shapes = np.linalg.eig(systems)
    parts = np.abs(shapes * np.linalg.pinv(shapes).swapaxes(1, 2))
    return np.take_along_axis(squares.real, _best_pairings(parts), axis=1)


def _resonance(frequencies: Array, natural: Array) -> float:
    """The lowest frequency that equals the `natural` one which its own added mass gives."""
    gaps = natural - frequencies
    (crossings,) = np.nonzero((gaps[:-1] > 0) & (gaps[1:] <= 0))
    if not len(crossings):
        return float(natural[-1] if gaps[-1] > 0 else natural[0])
    pair = slice(crossings[0], crossings[0] + 2)
    return float(np.interp(0.0, -gaps[pair], frequencies[pair]))


def natural_periods(analysis: Analysis) -> Array:
    """2 pi over the roots of det(C + c - omega^2 (M + A(omega))), for all the free modes together.

    c is the water's restoring force at speed. A mode that is held, or that nothing restores, gets
    zero. Above the trusted band, the added mass is taken as at its top.
    """
    body, radiation = analysis.structure, analysis.radiation
    rows = np.array(analysis.movable_modes) - 1
    columns = np.isin(analysis.radiating_modes, analysis.movable_modes)
    free = np.ix_(rows, rows)
    top = encounter_limit(analysis.solution, checked=False).frequency
    frequencies = np.linspace(0, top, _FREQUENCIES + 1)[1:]
    reaction = radiation.reaction_to_velocity(frequencies)[..., columns]
    added = reaction.imag[:, rows] / frequencies[:, None, None]
    change = _from_centres_of_gravity(analysis)[free]
    masses = change.T @ (body.mass[free] + added) @ change
    static = change.T @ (body.restoring + body.stiffness)[free] @ change
    stiffness = static + change.T @ radiation.restoring[rows][:, columns] @ change
    squares = _squares_by_mode(np.linalg.pinv(masses) @ stiffness)
    least = _ROUNDING * np.abs(squares).max()
    restored = np.diag(static) > least * np.diag(change.T @ body.mass[free] @ change)
    periods = np.zeros(len(analysis.solution.modes))
    for row, own in zip(rows[restored], squares.T[restored], strict=True):
        frequency = _resonance(frequencies, np.sqrt(np.maximum(own, 0)))
        periods[row] = 2 * np.pi / frequency if frequency**2 > least else 0.0
    return periods
