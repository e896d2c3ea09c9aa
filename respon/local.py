"""Pressures and velocities on the panels in regular waves (manual 6.6 and 7.16)."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.domains import diffraction_of, radiation_of
from respon.forces.excitation import Excitation, in_batches
from respon.forces.loads import Response
from respon.forces.probes import Probe

# WAMIT numbers the quadrants in turn, starting from the meshed one and crossing x = 0 first.
_REFLECTION_OF_IMAGE = np.array([1, 4, 2, 3])


def panel_labels(setting: Setting) -> Array:
    """(panels, 2): each panel's reflection index, and its number counted through all the meshes."""
    number, image, body = setting.origins.T
    listed = np.array([frame.listed_panels for frame in setting.bodies])
    two_planes = np.array([image[body == index].max() > 1 for index in range(len(listed))])
    reflection = np.where(two_planes[body], _REFLECTION_OF_IMAGE[image], image + 1)
    return np.column_stack([reflection, number + (np.cumsum(listed) - listed)[body]])


def panel_numbers(setting: Setting) -> Array:
    """As PNLLST counts: through the files' panels, and then through each reflection of them."""
    reflection, number = panel_labels(setting).T
    return number + (reflection - 1) * sum(frame.listed_panels for frame in setting.bodies)


@frozen
class WaveCase:
    """One heading at all frequencies. With no waves, every radiating mode has unit amplitude.

    `motions` (frequencies, modes) have their phase from a crest at the hull's origin, as have the
    `damper_forces` on the body, if it feels any. They include the waves' lift on a rudder.
    """

    heading: float
    in_waves: bool
    encounter_frequencies: Array
    motions: Array
    damper_forces: Array | None = None

    def taken_by_dampers(self, index: int, motions: Array) -> Array:
        """The wave action that they absorb at one frequency, from `motions` (..., modes)."""
        if self.damper_forces is None:
            return np.zeros(motions.shape[:-1])
        return -(motions.conj() @ self.damper_forces[index]).imag / 2


def moving_in(analysis: Analysis, heading: float) -> WaveCase:
    met, motions = analysis.encounter_frequencies(heading), analysis.motions_at(heading)
    return WaveCase(heading, True, met, motions, analysis.appendage_forces(heading))


def wave_cases(analysis: Analysis, moving: bool) -> Iterator[WaveCase]:
    """Manual table 4. Unless `moving`, the body is held in the waves."""
    still = np.zeros((len(analysis.frequencies), len(analysis.solution.modes)), complex)
    if analysis.solution.diffraction is None:
        still[:, np.array(analysis.radiating_modes) - 1] = 1.0
        yield WaveCase(0.0, False, analysis.frequencies, still)
        return
    for heading in analysis.solution.diffraction.headings:
        held = WaveCase(heading, True, analysis.encounter_frequencies(heading), still)
        yield moving_in(analysis, heading) if moving else held


@frozen
class LocalResponse:
    """A probe's readings in the whole flow: incident, scattered and radiated."""

    analysis: Analysis
    probe: Probe

    @cached_property
    def diffraction(self) -> Excitation:
        return diffraction_of(self.probe)

    @cached_property
    def radiation(self) -> Response:
        return radiation_of(self.probe)

    def scattered(self, case: WaveCase, chosen: Array) -> Array:
        """(chosen frequencies, readings), or a lone zero if there are no waves."""
        if not case.in_waves:
            return np.zeros(1, complex)
        return self.diffraction.scattered(case.heading, self.analysis.wavenumbers[chosen])

    def radiated(self, case: WaveCase, chosen: Array) -> Array:
        """Likewise, or a lone zero if nothing moves."""
        if not case.motions.any():
            return np.zeros(1, complex)
        motions = case.motions[chosen][:, np.array(self.analysis.radiating_modes) - 1]
        return -self.radiation.reaction_to(motions, case.encounter_frequencies[chosen])

    def disturbance(self, case: WaveCase, chosen: Array) -> Array:
        """(chosen frequencies, readings), without the incident wave."""
        return self.scattered(case, chosen) + self.radiated(case, chosen)

    def incident(self, case: WaveCase, chosen: Array) -> Array:
        train = self.probe.solution.setting.wave_train(case.heading)
        return case.in_waves * self.probe.incident(train, self.analysis.wavenumbers[chosen])

    def readings(self, case: WaveCase) -> Array:
        """(frequencies, readings), with their phase from a crest at the earth's origin."""
        values = in_batches(
            lambda chosen: self.incident(case, chosen) + self.disturbance(case, chosen),
            np.arange(len(case.motions)),
        )
        return values * self.analysis.phase_of_origin(case.heading) if case.in_waves else values
