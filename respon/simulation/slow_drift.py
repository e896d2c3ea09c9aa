"""The history of the difference-frequency force in a record of waves.

The double sum over the waves is written as a sum of products of filtered records, each of which is
one FFT. So its cost grows in proportion to the duration.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.console import log
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.band import own_limit
from respon.drift.slow_forces import SlowForces, slow_forces
from respon.request import Request
from respon.simulation.seaway import Seaway

# Over the trusted band, for the sea's damping and its resonances.
_FREQUENCIES = 1500


class SlowDriftHistory:
    """The first-order motions in the force are those of the linearised equations."""

    def __init__(self, analysis: Analysis, request: Request, seaway: Seaway) -> None:
        self._analysis, self._request, self._seaway = analysis, request, seaway
        self._directions = {each.heading: each for each in seaway.directions}

    def _variances_below(self, heading: float, frequencies: Array) -> Array:
        record = self._directions[heading]
        energy = np.cumsum(np.abs(record.spectra[:, 0]) ** 2)
        scale = np.mean(record.elevations**2) / (energy[-1] + 1e-300)
        return scale * np.interp(
            frequencies, record.frequencies + record.frequencies[1] / 2, energy
        )

    @cached_property
    def _forces(self) -> SlowForces:
        top = own_limit(self._analysis.solution, checked=False).frequency
        edges = top * np.linspace(0.1, 1, _FREQUENCIES + 1) ** 2
        variances = {h: np.diff(self._variances_below(h, edges)) for h in self._directions}
        fine = replace(
            self._analysis, frequencies=(edges[1:] + edges[:-1]) / 2, wave_amplitude=None
        )
        forces = slow_forces(fine.in_sea(variances), variances, self._request)
        beyond = np.array([forces.nodes[-1], np.inf])
        forces.report(sum(np.ptp(self._variances_below(h, beyond)) for h in variances))
        self._warn_of_other_forces()
        return forces

    def _warn_of_other_forces(self) -> None:
        if self._request.whole_hull is not None:
            log.warning(
                "the whole hull's nonlinear pressure and the slow drift both hold second-order "
                "terms, which are then counted twice. Leave the buoyancy linear."
            )
        if self._request.force:
            log.warning(
                "the slow drift is that of the motions without the user's force. Put the linear "
                "part of that force in the body's damping and stiffness, if it changes them much."
            )

    def __call__(self, refinement: int) -> Array:
        """(times, modes), at so many times in each step of the record."""
        from scipy.fft import ifft, next_fast_len, rfft

        seaway, solution, first = self._seaway, self._analysis.solution, self._seaway.directions[0]
        total = np.zeros((len(seaway.frequencies), len(solution.modes)), complex)
        if seaway.is_calm or not (held := self._forces.holds(seaway.frequencies)).any():
            return first.in_time(total, refinement)
        forces, frequencies = self._forces, seaway.frequencies[held]
        samples = round(2 * np.pi / (seaway.frequencies[1] * seaway.step))
        spectra = np.column_stack([self._directions[h].spectra[held, 0] for h in forces.headings])
        waves = (
            2 / samples * spectra[..., None] * forces.phases(frequencies, solution.setting.shift)
        )
        # A product has only the differences of the frequencies, so this many samples hold it.
        size, set_down = next_fast_len(2 * len(frequencies)), forces.set_down
        for body, frame in enumerate(solution.setting.bodies):
            for mode in range(6):
                force = np.full(size, -set_down[body, mode])
                for pair in forces.factors(frequencies, waves[..., body], body, mode):
                    one, other = ifft(pair, size, axis=1, norm="forward")
                    force += np.einsum("tm,tm->t", one, other.conj()).real
                transform = rfft(force, norm="forward")[: len(frequencies)]
                total[: len(frequencies), frame.first_mode + mode] = samples * transform
        return first.in_time(total, refinement)
