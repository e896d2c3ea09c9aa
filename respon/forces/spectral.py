"""A probe's responses in a frequency-domain solution."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from impulsea_common.solution import Diffraction, Fields, Quantity, Radiation, Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency, wavenumber
from impulsea_common.waves.impulsive import smooth_step
from respon.forces.excitation import Excitation, WaveKernel, batches_of, wave_kernels_of
from respon.forces.haskind_sums import HaskindSums
from respon.forces.lid import haskind_share
from respon.forces.loads import Response
from respon.forces.probes import Forces, Probe
from respon.transforms.kept import KeptArrays
from respon.transforms.sampled import SolvedFrequencies
from respon.transforms.spectra import away_from_zero
from respon.transforms.synthesis import synthesise

# Above the highest frequency, wave forces fade out over this share of it.
_FADE = 0.25


def _read(probe: Probe, fields: Fields) -> Array:
    """P and Q of complex fields, as (2, frequencies, readings, problems)."""
    real, imaginary = (
        probe.read({name: part(values) for name, values in fields.items()})
        for part in (np.real, np.imag)
    )
    return np.moveaxis(real + 1j * imaginary, 1, -1)


class SpectralResponse(Response):
    def __init__(self, probe: Probe, radiation: Radiation) -> None:
        self.solved = SolvedFrequencies.of(probe.solution)
        self._limit = probe.read(radiation.fields.impulse).transpose(0, 2, 1)
        self._values = _read(probe, radiation.fields.history).swapaxes(0, 1)

    @property
    def times(self) -> Array:
        return self.solved.times

    @property
    def added_mass(self) -> Array:
        return self._limit[0]

    @property
    def damping(self) -> Array:
        return self._limit[1]

    @property
    def restoring(self) -> Array:
        return np.zeros(self._limit.shape[1:])

    @cached_property
    def kernel(self) -> Array:
        excess, rates = self._values - self._limit, 1j * self.solved.nodes[:, None, None]
        return self.solved.kernel(rates * excess[:, 0] + excess[:, 1])

    def continued_kernel(self, duration: float, longest: float) -> tuple[Array, Array]:
        return self.times, self.kernel * self.solved.fade[:, None, None]

    def roughness(self, forces: Array) -> Array:
        reaction = self.reaction_to_velocity(self.solved.nodes)[:, forces, np.arange(len(forces))]
        return self.solved.roughness(reaction) / np.maximum(np.abs(reaction).max(axis=0), 1e-300)

    def reaction_to_velocity(self, frequencies: Array) -> Array:
        both = self.solved.between(self._values, frequencies)
        return 1j * away_from_zero(frequencies)[:, None, None] * both[:, 0] + both[:, 1]


class _SpectralExcitation(Excitation):
    def __init__(self, probe: Probe, modes: tuple[int, ...], headings: tuple[float, ...]) -> None:
        super().__init__(probe, modes, headings)
        self._solved = SolvedFrequencies.of(self.solution)
        self._known = KeptArrays()

    @abstractmethod
    def _at_nodes(self, heading: float) -> Array:
        """(nodes, readings), in the scattered wave."""

    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        values = self._known.get(heading, lambda: self._at_nodes(heading))
        frequencies = wave_frequency(wavenumbers, self._setting.depth)
        return self._solved.between(values, frequencies)

    def _faded(self, wavenumbers: Array) -> tuple[Array, Array]:
        """The wavenumbers held at the highest that was solved, and their weights."""
        depth, top = self._setting.depth, self._solved.nodes[-1]
        weights = smooth_step((1 + _FADE - wave_frequency(wavenumbers, depth) / top) / _FADE)
        return np.minimum(wavenumbers, wavenumber(top, depth)), weights[:, None]

    def amplitudes(self, heading: float, wavenumbers: Array) -> Array:
        held, weights = self._faded(wavenumbers)
        distinct, index = np.unique(held, return_inverse=True)
        return weights * super().amplitudes(heading, distinct)[index]

    def kernels(self, headings: Sequence[float], part: int) -> list[WaveKernel]:
        times = np.append(-self._solved.times[:0:-1], self._solved.times)
        shortest = wavenumber((1 + _FADE) * self._solved.nodes[-1], self._setting.depth)

        def both(k: Array) -> Array:
            held, weights = self._faded(k)
            scattered = np.array([self.scattered(heading, k) for heading in headings])
            incident = np.array([self._incident(heading, held) for heading in headings])
            return weights * np.array([incident + scattered, scattered])

        wave = self._wave(headings, part)
        return wave_kernels_of(times, *synthesise(wave, both, times, float(shortest)))


class SpectralDiffraction(_SpectralExcitation):
    def __init__(self, probe: Probe, diffraction: Diffraction) -> None:
        super().__init__(probe, diffraction.modes, diffraction.headings)
        self._fields = diffraction.scattered

    def _at_nodes(self, heading: float) -> Array:
        index = self.headings.index(heading)
        own = {name: values[index : index + 1] for name, values in self._fields.items()}
        momentum, rest = _read(self.probe, own)[..., 0]
        return -(1j * self._solved.nodes[:, None] * momentum + rest)


class SpectralHaskind(_SpectralExcitation):
    by_haskind = True

    def __init__(self, solution: Solution, radiation: Radiation, headings: tuple[float, ...]):
        super().__init__(Forces(solution), radiation.modes, headings)
        self._sums = HaskindSums(self._setting, solution.modes.normals[np.array(self.modes) - 1])
        self._potentials = self._sums.arranged(radiation.fields.history[Quantity.POTENTIAL])
        self._inflow = radiation.fields.history.get(Quantity.LID_INFLOW)

    def _at_nodes(self, heading: float) -> Array:
        k = wavenumber(self._solved.nodes, self._setting.depth)
        (own,) = self._sums.forces(
            [heading], k, lambda chosen, count: self._potentials[:, chosen, :count].swapaxes(0, 1)
        )
        if self._inflow is not None:
            train = self._setting.wave_train(heading)
            for chosen in batches_of(np.arange(len(k))):
                inflow = self._inflow[:, chosen].swapaxes(0, 1)
                own[chosen] += haskind_share(self.solution, train, k[chosen], inflow)
        force = np.zeros((len(k), len(self.solution.modes)), complex)
        force[:, np.array(self.modes) - 1] = own
        return force
