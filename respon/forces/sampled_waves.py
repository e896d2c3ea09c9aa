"""A probe's readings in waves, where the solver gives the scattered fields wave by wave."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from impulsea_common.solution import Diffraction, Quantity
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from respon.forces.carried_flow import CarriedFlow
from respon.forces.excitation import Excitation, WaveKernel, lingering_steps
from respon.forces.probes import Probe
from respon.transforms.kept import KeptArrays
from respon.transforms.spline import Spline
from respon.transforms.synthesis import synthesise

# Beyond the shortest wave that was solved, readings fade out over this share of its wavenumber.
_FADE = 0.5


class LazyFields(dict[Quantity, Array]):
    """Each is made when it is first read, as a probe reads only one or two."""

    def __init__(self, names: Iterable[Quantity], make: Callable[[Quantity], Array]) -> None:
        super().__init__()
        self._names, self._make = tuple(names), make

    def __missing__(self, name: Quantity) -> Array:
        return self.setdefault(name, self._make(name))

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[Quantity]:
        return iter(self._names)


class SampledDiffraction(Excitation):
    """Its readings at the nodes go, by heading, into `kept`, which may outlast it."""

    def __init__(
        self,
        probe: Probe,
        diffraction: Diffraction,
        carried: CarriedFlow | None = None,
        kept: KeptArrays | None = None,
    ) -> None:
        super().__init__(probe, diffraction.modes, diffraction.headings)
        assert diffraction.wavenumbers is not None
        self._fields, self._nodes = diffraction.scattered, diffraction.wavenumbers
        self._carried, self._kept = carried, kept or KeptArrays()
        self._splines: dict[float, Callable[[Array], Array]] = {}
        corners = self._hull.panels.vertices.reshape(-1, 3)
        self._middle = (corners.min(axis=0) + corners.max(axis=0)) / 2

    def _phase_at_middle(self, heading: float, wavenumbers: Array) -> Array:
        """It is taken out before interpolating, so that the origin may be anywhere."""
        offset = self._setting.wave_train(heading).direction @ self._middle
        return np.exp(-1j * offset * wavenumbers)[:, None]

    def _at_nodes(self, heading: float) -> Array:
        index, fields = self.headings.index(heading), self._fields
        real = self.probe.read(LazyFields(fields, lambda name: fields[name][index].real))
        imaginary = self.probe.read(LazyFields(fields, lambda name: fields[name][index].imag))
        (momentum, rest), nodes = real + 1j * imaginary, self._nodes[index]
        met = self._setting.wave_train(heading).encounter.frequency(nodes)[:, None]
        return -(1j * met * momentum + rest) / self._phase_at_middle(heading, nodes)

    def _spline(self, heading: float) -> Callable[[Array], Array]:
        if heading not in self._splines:
            values = self._kept.get(heading, lambda: self._at_nodes(heading))
            nodes = self._nodes[self.headings.index(heading)]
            self._splines = {heading: Spline(np.sqrt(nodes), values)}
        return self._splines[heading]

    def _faded(self, heading: float, wavenumbers: Array) -> tuple[Array, Array]:
        """The wavenumbers held at the highest that was solved, and their weights."""
        top = self._nodes[self.headings.index(heading), -1]
        return np.minimum(wavenumbers, top), smooth_step((1 + _FADE - wavenumbers / top) / _FADE)[
            :, None
        ]

    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        held, weights = self._faded(heading, wavenumbers)
        values = self._spline(heading)(np.sqrt(held)) * self._phase_at_middle(heading, held)
        if self._carried:
            values += self._carried.readings(self._setting.wave_train(heading), held)
        return weights * values

    def amplitudes(self, heading: float, wavenumbers: Array) -> Array:
        held, weights = self._faded(heading, wavenumbers)
        distinct, index = np.unique(held, return_inverse=True)
        return weights * super().amplitudes(heading, distinct)[index]

    def kernels(self, headings: Sequence[float], part: int) -> list[WaveKernel]:
        """Each heading has its own shortest wave, and so its own rule."""
        return [self.kernel(heading, part) for heading in headings]

    def kernel(self, heading: float, part: int) -> WaveKernel:
        wave, step = self._wave([heading], part), self.solution.step
        reach = max(self.solution.provenance.steps_solved, lingering_steps(wave) if part else 0)
        times, top = (
            step * np.arange(-reach, reach + 1),
            self._nodes[self.headings.index(heading), -1],
        )
        record = synthesise(
            wave,
            lambda k: [self.amplitudes(heading, k), self.scattered(heading, k)],
            times,
            float((1 + _FADE) * top),
        )
        # Fading the ends keeps the ripple of a cut-off tail close to the joins.
        record *= smooth_step(2 - 2 * np.abs(times / times[-1]))[:, None]
        return WaveKernel(times, *record)
