"""Mean drift at zero speed, from the momentum of the waves that leave the body."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import group_velocity
from impulsea_common.waves.regular import WaveTrain
from respon.analysis import Analysis
from respon.drift.lid_losses import LidLosses
from respon.forces.lid import LidInflow
from respon.forces.middle import yaw_arms
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase
from respon.transforms.filon import cosines_and_sines

# Frequencies times cases times panels, whose flow is held at once; and bounds on the first.
_HELD, _FREQUENCIES_AT_ONCE = 2_000_000, (16, 128)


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

    def _far_field(self, wavenumber: float, flows: Array, normal_velocities: Array) -> Array:
        """(flows, directions): the outgoing elevation over sqrt(2 / pi k R), evenly all round."""
        panels, depth, k = self._panels, self._setting.depth, np.array([wavenumber])
        potentials, inflows = np.hsplit(flows, [len(panels)])
        reach = np.hypot(*panels.centroids[:, :2].T).max()
        count = 4 * math.ceil(min(wavenumber * reach, 400) / 2 + 5)
        angles = 2 * np.pi * np.arange(count) / count
        directions = np.column_stack([np.cos(angles), np.sin(angles)])

        def summed(points: Array, strengths: Array) -> Array:
            """(directions, rows). Opposite directions have conjugate phases."""
            phases = cosines_and_sines(
                wavenumber * directions[: count // 2] @ points[:, :2].T, float
            )
            even, odd = (phases @ np.ascontiguousarray(strengths.T).view(float)).view(complex)
            return np.vstack([even + 1j * odd, even - 1j * odd])

        upright = WaveTrain(np.zeros(3), self._setting.wave_train(0.0).encounter)
        level, slope = (part[0].real for part in upright.profiles(k, panels.centroids))
        x, y, z = wavenumber * panels.vector_areas.T * [level, level, slope]
        sources = normal_velocities * (level * panels.areas) - potentials * z
        sums = summed(panels.centroids, np.vstack([sources, potentials * x, potentials * y]))
        kochin, by_x, by_y = np.hsplit(sums, 3)
        kochin = kochin - 1j * (by_x * directions[:, :1] + by_y * directions[:, 1:])
        if self._lid:
            sinks = self._lid.panels
            level = upright.pressure(k, sinks.centroids)[0]
            kochin += summed(sinks.centroids, level * inflows * sinks.areas)
        return -wavenumber / (4 * group_velocity(wavenumber, depth)) * kochin.T

    def _normal_velocities(self, case: WaveCase, chosen: Array) -> Array:
        """(chosen frequencies, panels), of the disturbance."""
        analysis, panels, train = (
            self._analysis,
            self._panels,
            self._setting.wave_train(case.heading),
        )
        velocities = 1j * analysis.frequencies[chosen, None] * case.motions[chosen]
        incident = train.velocity_along(
            analysis.wavenumbers[chosen], panels.centroids, panels.normals
        )
        return velocities @ analysis.solution.modes.normals - case.in_waves * incident

    def _by_frequency(self, cases: Sequence[WaveCase]) -> Iterator[tuple[int, Array, Array]]:
        """Each one's index, its flows and their far waves, which have a row for each case."""
        count = len(self._analysis.frequencies)
        size = np.clip(_HELD // (len(cases) * len(self._panels)), *_FREQUENCIES_AT_ONCE)
        for chosen in np.array_split(np.arange(count), math.ceil(count / size)):
            flows = np.stack([self._flows(case, chosen) for case in cases], axis=1)
            through = np.stack([self._normal_velocities(case, chosen) for case in cases], axis=1)
            for index, own, velocities in zip(chosen, flows, through, strict=True):
                yield (
                    index,
                    own,
                    self._far_field(self._analysis.wavenumbers[index], own, velocities),
                )

    def _at_frequency(self, case: WaveCase, index: int, flow: Array, waves: Array) -> Array:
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

    def mean_forces(self, cases: Sequence[WaveCase]) -> Array:
        """(cases, frequencies, 3)."""
        found = [
            [
                self._at_frequency(case, index, *own)
                for case, *own in zip(cases, flows, waves, strict=True)
            ]
            for index, flows, waves in self._by_frequency(cases)
        ]
        return np.array(found).swapaxes(0, 1)

    def forces(self, case: WaveCase) -> Array:
        """(frequencies, 3)."""
        return self.mean_forces([case])[0]

    def _pairs_at_frequency(
        self, cases: Sequence[WaveCase], index: int, flows: Array, waves: Array
    ) -> Array:
        """`_at_frequency`, with each product taken between two waves."""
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
        return np.array(
            [self._pairs_at_frequency(cases, *each) for each in self._by_frequency(cases)]
        )
