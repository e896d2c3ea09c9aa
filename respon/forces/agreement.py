"""How far up a run in time agrees with the frequencies that potent solved to check it."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from impulsea_common.cross_check import CrossCheck
from impulsea_common.frozen import frozen_value
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from respon.forces.domains import diffraction_of, radiation_of
from respon.forces.probes import Forces

# The band is to hold to 3 % of each curve's peak; the rest is for what lies between the checks.
_TOLERANCE = 0.025
# A mode that makes less than this share of the force that the hull's size allows is only noise.
NEGLIGIBLE = 2e-3
# Damping under this share of omega A, or a force under this share of the largest, counts as that.
FAINT = 0.01
_POINTS = 48
_KNOWN: WeakKeyDictionary[Solution, "Agreement"] = WeakKeyDictionary()


@frozen_value
class Agreement:
    """The domains agree up to `frequency`, and were compared up to `checked`.

    Over all of that range, they differ most in `mode`, by `gap` of a curve's peak.
    """

    frequency: float
    checked: float
    gap: float
    mode: int

    @property
    def narrows_band(self) -> bool:
        """A band cut to under a quarter would hold no waves of interest, so it is left whole."""
        return self.checked / 4 <= self.frequency < self.checked

    @property
    def is_poor(self) -> bool:
        return self.frequency < self.checked / 2


def _arms(solution: Solution) -> Array:
    setting = solution.setting
    return np.where(setting.is_rotation, setting.hull.panels.extent / 2, 1.0)


def modes_that_matter(solution: Solution) -> Array:
    """For each mode, whether it moves enough water for its own curves to be more than noise."""
    areas = solution.setting.hull.panels.areas
    reach = np.sqrt(solution.modes.normals**2 @ areas / areas.sum()) / _arms(solution)
    return reach > math.sqrt(NEGLIGIBLE)


def _peaks(curves: Array) -> Array:
    """Of all frequencies up to each."""
    return np.maximum.accumulate(np.abs(curves), axis=0)


def _curves(solution: Solution, check: CrossCheck, grid: Array) -> list[tuple[Array, Array, Array]]:
    """For each quantity: its modes, their gaps at the checks, and their peaks along `grid`."""
    found, probe, count = [], Forces(solution), len(check.frequencies)
    both, rates = np.append(check.frequencies, grid), 1j * check.frequencies[:, None]
    if solution.radiation:
        rows = np.array(solution.radiation.modes) - 1
        own = slice(None), rows, np.arange(len(rows))
        reactions = radiation_of(probe).reaction_to_velocity(both)[own]
        gaps, reactions = reactions[:count] - rates * check.radiated[own], reactions[count:]
        found.append((rows, (gaps / rates).real, _peaks(reactions.imag / grid[:, None])))
        found.append(
            (rows, gaps.real, np.maximum(_peaks(reactions.real), FAINT * _peaks(reactions)))
        )
    if solution.diffraction:
        rows, excitation = np.array(solution.diffraction.modes, int) - 1, diffraction_of(probe)
        wavenumbers, arms = wavenumber(both, solution.setting.depth), _arms(solution)[rows]
        headings = check.headings.tolist()
        # A force that nearly cancels at one heading, as yaw does abeam, is judged by them all.
        forces = [excitation.amplitudes(h, wavenumbers[count:])[:, rows] for h in headings]
        peaks = _peaks(np.abs(forces).max(axis=0))
        peaks = np.maximum(peaks, FAINT * arms * (peaks / arms).max(axis=1, initial=0.0)[:, None])
        for index, heading in enumerate(headings):
            gaps = excitation.scattered(heading, wavenumbers[:count])
            gaps += rates * check.scattered[..., index]
            found.append((rows, gaps[:, rows], peaks))
    return found


def _compare(solution: Solution, check: CrossCheck) -> Agreement:
    checked = float(check.frequencies[-1])
    grid = np.linspace(0, checked, _POINTS + 1)[1:]
    rows, gaps, peaks = (
        np.concatenate(parts, axis=-1)
        for parts in zip(*_curves(solution, check, grid), strict=True)
    )
    between = np.array([np.interp(grid, check.frequencies, np.abs(gap)) for gap in gaps.T]).T
    shares = _peaks(between) / np.maximum(peaks, 1e-300) * modes_that_matter(solution)[rows]
    agreed = float(grid[shares.max(axis=1) <= _TOLERANCE].max(initial=0.0))
    return Agreement(agreed, checked, float(shares[-1].max()), int(rows[shares[-1].argmax()]) + 1)


def agreement(solution: Solution) -> Agreement | None:
    """None if the run was not checked."""
    if solution.cross_check and solution not in _KNOWN:
        _KNOWN[solution] = _compare(solution, solution.cross_check)
    return _KNOWN.get(solution)
