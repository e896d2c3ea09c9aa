"""Any quantity that is linear in the waves and the motions.

It is its value with the bodies held, which depends on the wave, plus its value for each unit
motion, which depends only on the frequency of encounter. Statistics and simulations need no more.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency
from respon.analysis import Analysis
from respon.forces.domains import diffraction_of, radiation_of
from respon.forces.excitation import Excitation, in_batches
from respon.forces.loads import Response
from respon.forces.probes import Probe
from respon.local import WaveCase

# It gives (frequencies, readings), with their phase from a crest at the hull's origin.
OfCase = Callable[[Analysis, WaveCase], Array]
# Waves shorter than this share of the hull are ripples to it. A cut is needed, since at speed the
# variance of a sea's vertical velocity, as it is met, has no bound.
_RIPPLES = 1 / 20


def ripple_wavenumber(solution: Solution) -> float:
    setting = solution.setting
    bodies = (setting.hull.panels.where(setting.on_body(i)) for i in range(len(setting.bodies)))
    return 2 * np.pi / (_RIPPLES * min(body.extent for body in bodies))


@frozen
class Reading:
    """What `flow` reads, plus `of_motion` (3, readings, modes) times the displacement, the velocity
    and the acceleration. Either may be left out.

    Most readings die away in short waves, but an elevation does not. Its `surface_points`
    (readings, 3) say where it is taken. Above the trusted band its held part then keeps the ratio
    to the incident wave there that it has at the band's top.
    """

    flow: Probe | OfCase | None = None
    of_motion: Array | None = None
    surface_points: Array | None = None

    @classmethod
    def of_displacement(cls, matrix: Array) -> "Reading":
        """`matrix` is (readings, modes)."""
        return cls(of_motion=np.array([matrix, 0 * matrix, 0 * matrix]))

    @classmethod
    def of_modes(cls, count: int) -> "Reading":
        return cls.of_displacement(np.eye(count))

    @cached_property
    def _diffraction(self) -> Excitation:
        assert isinstance(self.flow, Probe)
        return diffraction_of(self.flow)

    @cached_property
    def radiation(self) -> Response:
        """Of a probe."""
        assert isinstance(self.flow, Probe)
        return radiation_of(self.flow)

    def held(self, analysis: Analysis, heading: float, wavenumbers: Array) -> Array:
        """(wavenumbers, readings): the flow's part, with the bodies held."""
        if isinstance(self.flow, Probe):
            return self._diffraction.amplitudes(heading, wavenumbers)
        assert self.flow is not None
        own = replace(
            analysis, frequencies=wave_frequency(wavenumbers, analysis.solution.setting.depth)
        )
        still = np.zeros((len(wavenumbers), len(analysis.solution.modes)), complex)
        return self.flow(own, WaveCase(heading, True, own.encounter_frequencies(heading), still))

    def held_beyond(
        self, analysis: Analysis, heading: float, wavenumbers: Array, top: float
    ) -> Array:
        """`held`, for an elevation that is carried on above the wavenumber `top`."""
        assert self.surface_points is not None
        distinct, index = np.unique(np.minimum(wavenumbers, top), return_inverse=True)
        along = self.surface_points @ analysis.solution.setting.wave_train(heading).direction
        # Under the surface, shorter waves die away sooner.
        exponents = self.surface_points[:, 2] - 1j * along
        onward = np.exp(np.outer(wavenumbers - distinct[index], exponents))
        return self.held(analysis, heading, distinct)[index] * onward

    def radiated(self, analysis: Analysis, met: Array) -> Array:
        """(`met`, readings, radiating modes): the flow's part for each unit motion."""
        if isinstance(self.flow, Probe):
            return -in_batches(self.radiation.reaction_to_displacement, met)
        assert self.flow is not None
        own, units = replace(analysis, frequencies=met), np.eye(len(analysis.solution.modes)) + 0j
        cases = (
            WaveCase(0.0, False, met, np.tile(units[mode - 1], (len(met), 1)))
            for mode in analysis.radiating_modes
        )
        return np.stack([self.flow(own, case) for case in cases], axis=-1)

    def moved(self, met: Array, motions: Array) -> Array:
        """(frequencies, readings): the part that `of_motion` gives."""
        if self.of_motion is None:
            return np.zeros((len(met), 1))
        total = motions @ self.of_motion[0].T
        for order in (1, 2):
            if self.of_motion[order].any():
                total = total + ((1j * met[:, None]) ** order * motions) @ self.of_motion[order].T
        return total

    def in_case(self, analysis: Analysis, case: WaveCase) -> Array:
        """(frequencies, readings), with their phase from a crest at the earth's origin."""
        total = self.moved(case.encounter_frequencies, case.motions)
        if isinstance(self.flow, Probe):
            if case.in_waves:
                total = total + self.held(analysis, case.heading, analysis.wavenumbers)
            if case.motions.any():
                motions = case.motions[:, np.array(analysis.radiating_modes) - 1, None]
                total = (
                    total + (self.radiated(analysis, case.encounter_frequencies) @ motions)[..., 0]
                )
        elif self.flow is not None:
            total = total + self.flow(analysis, case)
        return total * analysis.phase_of_origin(case.heading) if case.in_waves else total
