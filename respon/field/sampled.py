"""The disturbance round bodies at rest, found at a few frequencies and interpolated between them.

A sea needs it at thousands, and each would cost an integral over the hull.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from impulsea_common.waves.impulsive import smooth_step
from respon.analysis import Analysis
from respon.band import encounter_limit
from respon.field.at_rest import Disturbance, with_pressure
from respon.forces.domains import radiation_domain
from respon.local import WaveCase

# From one frequency to the next: radians along the hull, and radians in the length of the record.
_ALONG_HULL, _IN_RECORD = 0.7, 2.0
# The disturbance is found up to this many times the trusted frequency, and fades out past that.
_BEYOND_TRUST, _FADE = 1.25, 0.25
# Shares of the first frequency, which carry it down to the longest waves.
_LONGEST = np.array([0.01, 0.1, 0.4])


def _nodes(solution: Solution) -> Array:
    setting, record = solution.setting, solution.step * solution.provenance.steps_solved
    top = _BEYOND_TRUST * encounter_limit(solution, False).frequency
    fine = np.linspace(0, min(top, radiation_domain(solution).highest_frequency), 2001)[1:]
    along = np.diff(wavenumber(fine, setting.depth), prepend=0) * setting.hull.panels.extent
    needed = np.cumsum(np.maximum(along / _ALONG_HULL, fine[0] * record / _IN_RECORD))
    nodes = np.interp(np.linspace(0, needed[-1], math.ceil(needed[-1]) + 8)[1:], needed, fine)
    return np.append(nodes[0] * _LONGEST, nodes)


class SampledDisturbance:
    def __init__(self, analysis: Analysis, points: Array) -> None:
        from scipy.spatial import cKDTree

        solution = analysis.solution
        self._analysis = replace(analysis, frequencies=_nodes(solution))
        self._disturbance = Disturbance(self._analysis, points, reused=True)
        self._scattered: dict[float, Callable[[Array], Array]] = {}
        hull = solution.setting.hull.panels
        self._distances = cKDTree(hull.centroids[:, :2]).query(points[:, :2])[0]
        self._middle = hull.middle

    def _spline(self, cases: list[WaveCase]) -> Callable[[Array], Array]:
        """To (frequencies, cases, points, 4). The phase of the waves' journey is taken out."""
        from scipy.interpolate import CubicSpline

        nodes, setting = self._analysis.frequencies, self._analysis.solution.setting
        inward = cases[0].in_waves * setting.wave_train(cases[0].heading).direction @ self._middle

        def phases(frequencies: Array) -> Array:
            angles = np.outer(wavenumber(frequencies, setting.depth), self._distances + inward)
            return np.exp(-1j * angles)[:, None, :, None]

        flows = self._disturbance.of(cases, np.arange(len(nodes)))
        spline = CubicSpline(nodes, with_pressure(flows, nodes).swapaxes(0, 1) / phases(nodes))

        def at(frequencies: Array) -> Array:
            held = frequencies.clip(nodes[0], nodes[-1])
            weights = smooth_step((1 + _FADE - frequencies / nodes[-1]) / _FADE)
            return weights[:, None, None, None] * spline(held) * phases(held)

        return at

    def _case(self, heading: float, in_waves: bool, motion: Array) -> WaveCase:
        nodes = self._analysis.frequencies
        return WaveCase(heading, in_waves, nodes, np.tile(motion + 0j, (len(nodes), 1)))

    @cached_property
    def _radiated(self) -> Callable[[Array], Array]:
        units = np.eye(len(self._analysis.solution.modes))
        return self._spline(
            [self._case(0.0, False, units[mode - 1]) for mode in self._analysis.radiating_modes]
        )

    def of(self, case: WaveCase) -> Array:
        """(frequencies, points, 4): the pressure and the velocity."""
        frequencies = np.abs(case.encounter_frequencies)
        total = np.zeros((len(frequencies), len(self._distances), 4), complex)
        if case.in_waves:
            if case.heading not in self._scattered:
                held = self._case(case.heading, True, np.zeros(case.motions.shape[1]))
                self._scattered[case.heading] = self._spline([held])
            total += self._scattered[case.heading](frequencies)[:, 0]
        if case.motions.any():
            motions = case.motions[:, np.array(self._analysis.radiating_modes) - 1]
            total += np.einsum("wm,wmpq->wpq", motions, self._radiated(frequencies))
        return total
