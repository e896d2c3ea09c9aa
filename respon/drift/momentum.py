"""Mean drift at zero speed, from the momentum of the waves that leave the body."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity
from impulsea_common.waves.regular import WaveTrain
from respon.analysis import Analysis
from respon.forces.excitation import in_batches
from respon.forces.middle import yaw_arms
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase


class MomentumDrift:
    """The force along x and y and the moment about z on all the bodies, in the hull's axes.

    The force takes the wave's loss from the energy, and the moment takes it from the interference
    of the waves. What a mesh leaves between those two is put at the hull's middle.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._setting = analysis, analysis.solution.setting
        self._panels = self._setting.hull.panels
        self._arms = yaw_arms(self._setting)
        probe = Flow(analysis.solution, Quantity.POTENTIAL, np.arange(len(self._panels)))
        self._potential = LocalResponse(analysis, probe)

    def _far_field(self, wavenumber: float, potential: Array, normal_velocity: Array) -> Array:
        """The outgoing elevation over sqrt(2 / pi k R), at evenly spaced directions."""
        panels, depth = self._panels, self._setting.depth
        reach = np.hypot(*panels.centroids[:, :2].T).max()
        count = 4 * math.ceil(min(wavenumber * reach, 400) / 2 + 5)
        angles = 2 * np.pi * np.arange(count) / count
        directions = np.column_stack([np.cos(angles), np.sin(angles)])
        upright = WaveTrain(np.zeros(3), self._setting.wave_train(0.0).encounter)
        level, slope = (
            part[0].real for part in upright.profiles(np.array([wavenumber]), panels.centroids)
        )
        phases = np.exp(1j * wavenumber * directions @ panels.centroids[:, :2].T)
        dipoles = wavenumber * potential[:, None] * panels.vector_areas
        kochin = phases @ (level * normal_velocity * panels.areas - slope * dipoles[:, 2])
        kochin -= 1j * ((phases @ (level[:, None] * dipoles[:, :2])) * directions).sum(axis=1)
        return -wavenumber / (4 * group_velocity(wavenumber, depth)) * kochin

    def _outgoing(self, case: WaveCase, index: int, potential: Array) -> Array:
        analysis, panels = self._analysis, self._panels
        k, train = analysis.wavenumbers[[index]], self._setting.wave_train(case.heading)
        velocities = 1j * analysis.frequencies[index] * case.motions[index]
        normal_velocity = velocities @ analysis.solution.modes.normals
        normal_velocity -= (
            case.in_waves * train.velocity_along(k, panels.centroids, panels.normals)[0]
        )
        return self._far_field(k[0], potential, normal_velocity)

    def _at_frequency(self, case: WaveCase, index: int, potential: Array) -> Array:
        analysis = self._analysis
        k, frequency, motions = (
            analysis.wavenumbers[index],
            analysis.frequencies[index],
            case.motions[index],
        )
        train, speed = (
            self._setting.wave_train(case.heading),
            group_velocity(k, self._setting.depth),
        )
        waves = self._outgoing(case, index, potential)
        angles = 2 * np.pi * np.arange(len(waves)) / len(waves)
        power = 2 * speed / k * np.abs(waves) ** 2 / len(waves)
        # What the wave loses is what is scattered and absorbed. This form has no cancellation.
        absorbed = frequency**2 * (motions.conj() @ analysis.structure.damping @ motions).real / 2
        absorbed += frequency * case.taken_by_dampers(index, motions)
        lost = case.in_waves * (power.sum() + absorbed)
        force = (
            k
            / frequency
            * (
                lost * train.direction[:2]
                - power @ np.column_stack([np.cos(angles), np.sin(angles)])
            )
        )
        orders, harmonics = np.fft.fftfreq(len(waves), 1 / len(waves)), np.fft.ifft(waves)
        heading = math.atan2(train.direction[1], train.direction[0])
        interference = case.in_waves * (harmonics * np.exp(-1j * orders * heading)).real
        moment = -2 * speed / (k * frequency) * orders @ (np.abs(harmonics) ** 2 + interference)
        imbalance = lost + 2 * speed / k * interference.sum()
        moment += k / frequency * imbalance * (self._arms @ train.direction[:2])
        return np.append(force, moment)

    def forces(self, case: WaveCase) -> Array:
        """(frequencies, 3)."""

        def batch(chosen: Array) -> Array:
            potentials = zip(chosen, self._potential.disturbance(case, chosen), strict=True)
            return np.array([self._at_frequency(case, *pair) for pair in potentials])

        return in_batches(batch, np.arange(len(case.motions)))

    def _pairs_at_frequency(self, cases: Sequence[WaveCase], index: int, waves: Array) -> Array:
        """`_at_frequency`, with each product taken between two waves. `waves` has a row a case."""
        k, frequency = self._analysis.wavenumbers[index], self._analysis.frequencies[index]
        flux, count = 2 * group_velocity(k, self._setting.depth) / k, waves.shape[1]
        incoming = np.array([self._setting.wave_train(c.heading).direction[:2] for c in cases])
        angles = 2 * np.pi * np.arange(count) / count
        weights = np.array([np.ones(count), np.cos(angles), np.sin(angles)]) * flux / count
        scattered = ((waves * weights[:, None]) @ waves.conj().T).transpose(1, 2, 0)
        motions, damping = (
            np.array([c.motions[index] for c in cases]),
            self._analysis.structure.damping,
        )
        absorbed = frequency**2 * motions @ (damping + damping.T) @ motions.conj().T / 4
        if pushes := [c.damper_forces[index] for c in cases if c.damper_forces is not None]:
            work = 1j * frequency * motions @ np.conj(pushes).T
            absorbed -= (work + work.conj().T) / 4
        orders, harmonics = np.fft.fftfreq(count, 1 / count), np.fft.ifft(waves)
        toward = np.exp(-1j * np.outer(orders, np.arctan2(incoming[:, 1], incoming[:, 0])))
        # Each wave beats with what the other sends its way. Energy gives the Hermitian part of
        # that without cancellation, and the rest vanishes between equal headings.
        beats, first, second = flux * harmonics @ toward, incoming[:, None], incoming[None]
        force = (scattered[..., 0] + absorbed)[..., None] * (first + second) / 2 - scattered[
            ..., 1:
        ]
        force += (beats - beats.conj().T)[..., None] * (first - second) / 4
        turning = (harmonics * orders) @ (harmonics.conj().T + toward)
        moment = -flux * (turning + turning.conj().T) / 2
        imbalance = scattered[..., 0] + absorbed + (beats + beats.conj().T) / 2
        moment += k * imbalance * ((first + second) @ self._arms) / 2
        return np.dstack([k * force, moment]) / frequency

    def pair_forces(self, cases: Sequence[WaveCase]) -> Array:
        """(frequencies, cases, cases, 3): in waves of one frequency and the complex amplitudes A,
        the mean force is the sum of A[i] conj(A[j]) times the term [i, j].
        """

        def batch(chosen: Array) -> Array:
            waves = [
                list(
                    map(partial(self._outgoing, c), chosen, self._potential.disturbance(c, chosen))
                )
                for c in cases
            ]
            pairs = zip(chosen, *waves, strict=True)
            return np.array([self._pairs_at_frequency(cases, i, np.array(w)) for i, *w in pairs])

        return in_batches(batch, np.arange(len(self._analysis.frequencies)))
