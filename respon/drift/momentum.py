"""Mean drift at zero speed, from the momentum of the waves that leave the body."""

import math
from collections.abc import Sequence

import numpy as np

from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity
from impulsea_common.waves.regular import WaveTrain
from respon.analysis import Analysis
from respon.drift.lid_losses import LidLosses
from respon.forces.excitation import in_batches
from respon.forces.lid import LidInflow
from respon.forces.middle import yaw_arms
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase


class MomentumDrift:
    """The force along x and y and the moment about z on all the bodies, in the hull's axes.

    The force takes the wave's loss from the energy, and the moment takes it from the interference
    of the waves. What a mesh leaves between those two is put at the hull's middle. What a
    damping lid takes is left out, as the water's pressure does not bring it to the hull.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._setting = analysis, analysis.solution.setting
        self._panels = self._setting.hull.panels
        self._arms = yaw_arms(self._setting)
        probe = Flow(analysis.solution, Quantity.POTENTIAL, np.arange(len(self._panels)))
        self._potential, self._lid = LocalResponse(analysis, probe), analysis.solution.damping_lid
        self._inflow = LocalResponse(analysis, LidInflow(analysis.solution))
        self._losses = LidLosses(self._lid) if self._lid else None

    def _flows(self, case: WaveCase, chosen: Array) -> Array:
        """At each frequency, the potential on the hull and then any inflow into the lid."""
        parts = [self._potential, *[self._inflow] * bool(self._lid)]
        return np.hstack([part.disturbance(case, chosen) for part in parts])

    def _lid_losses(self, index: int, flows: Array) -> tuple[Array, Array]:
        """The power (flows, flows) and the forces (flows, flows, 3) that the lid takes."""
        if self._losses is None:
            return np.zeros((1, 1)), np.zeros((1, 1, 3))
        inflows, frequency = flows[:, len(self._panels) :], self._analysis.frequencies[index]
        return self._losses.power(inflows), self._losses.forces(frequency, inflows)

    def _far_field(self, wavenumber: float, flow: Array, normal_velocity: Array) -> Array:
        """The outgoing elevation over sqrt(2 / pi k R), at evenly spaced directions."""
        panels, depth = self._panels, self._setting.depth
        potential, inflow = np.split(flow, [len(panels)])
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
        if self._lid:
            sinks = self._lid.panels
            level = upright.pressure(np.array([wavenumber]), sinks.centroids)[0]
            phases = np.exp(1j * wavenumber * directions @ sinks.centroids[:, :2].T)
            kochin += phases @ (level * inflow * sinks.areas)
        return -wavenumber / (4 * group_velocity(wavenumber, depth)) * kochin

    def _outgoing(self, case: WaveCase, index: int, flow: Array) -> Array:
        analysis, panels = self._analysis, self._panels
        k, train = analysis.wavenumbers[[index]], self._setting.wave_train(case.heading)
        velocities = 1j * analysis.frequencies[index] * case.motions[index]
        normal_velocity = velocities @ analysis.solution.modes.normals
        normal_velocity -= (
            case.in_waves * train.velocity_along(k, panels.centroids, panels.normals)[0]
        )
        return self._far_field(k[0], flow, normal_velocity)

    def _at_frequency(self, case: WaveCase, index: int, flow: Array) -> Array:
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
        waves = self._outgoing(case, index, flow)
        on_lid, lid_force = (part[0, 0].real for part in self._lid_losses(index, flow[None]))
        angles = 2 * np.pi * np.arange(len(waves)) / len(waves)
        power = 2 * speed / k * np.abs(waves) ** 2 / len(waves)
        # What the wave loses is what is scattered and absorbed. This form has no cancellation.
        absorbed = frequency**2 * (motions.conj() @ analysis.structure.damping @ motions).real / 2
        absorbed += frequency * case.taken_by_dampers(index, motions)
        lost = case.in_waves * (power.sum() + absorbed + on_lid)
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
        return np.append(force, moment) - lid_force

    def forces(self, case: WaveCase) -> Array:
        """(frequencies, 3)."""

        def batch(chosen: Array) -> Array:
            flows = zip(chosen, self._flows(case, chosen), strict=True)
            return np.array([self._at_frequency(case, *pair) for pair in flows])

        return in_batches(batch, np.arange(len(case.motions)))

    def _pairs_at_frequency(self, cases: Sequence[WaveCase], index: int, flows: Array) -> Array:
        """`_at_frequency`, with each product taken between two waves. `flows` has a row a case."""
        waves = np.array([self._outgoing(c, index, f) for c, f in zip(cases, flows, strict=True)])
        on_lid, lid_forces = self._lid_losses(index, flows)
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
        absorbed += on_lid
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
        return np.dstack([k * force, moment]) / frequency - lid_forces

    def pair_forces(self, cases: Sequence[WaveCase]) -> Array:
        """(frequencies, cases, cases, 3): in waves of one frequency and the complex amplitudes A,
        the mean force is the sum of A[i] conj(A[j]) times the term [i, j].
        """

        def batch(chosen: Array) -> Array:
            pairs = zip(chosen, *(self._flows(case, chosen) for case in cases), strict=True)
            return np.array([self._pairs_at_frequency(cases, i, np.array(w)) for i, *w in pairs])

        return in_batches(batch, np.arange(len(self._analysis.frequencies)))
