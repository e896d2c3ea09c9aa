"""Transfer functions that are worked out once, and the responses that they give in many seas.

All is in the internal units, but for the seas themselves.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from functools import cached_property, partial

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency, wavenumber
from impulsea_common.waves.impulsive import band_taper
from impulsea_common.waves.random_sea import RandomSea
from respon.analysis import Analysis
from respon.band import encounter_limit, heading_lack, own_limit, wave_limit
from respon.forces.domains import Limit
from respon.forces.excitation import Excitation, WaveKernel
from respon.readings import Reading, ripple_wavenumber
from respon.seas.moments import Moments
from respon.transforms.adaptive import curve_through

# Over the range of one JONSWAP sea: enough for a roll resonance with 0.5 % of critical damping.
# In a spread sea a third of them will do, as the directions' errors are not alike.
_FREQUENCIES, _JONSWAP_RANGE, _THINNED = 3000, 8 / 0.45, 3
_TAIL_FREQUENCIES, _ENCOUNTER_FREQUENCIES = 100, 2049
# Motions that are met faster than this many times the band's top are nothing to an elevation.
_BEYOND_BAND = 2.5
# Of a curve's peak. See `curve_through`.
_TOLERANCE = 3e-4


def geometric_grid(lowest: float, highest: float, count: int) -> Array:
    """With `count` frequencies over the range of a JONSWAP sea."""
    steps = math.ceil((count - 1) * math.log(highest / lowest, _JONSWAP_RANGE) - 1e-6)
    return np.geomspace(lowest, highest, max(steps, count // 2) + 1)


def widths_below(grid: Array, top: float) -> Array:
    """The weights of the trapezoidal rule, for an integral that stops at `top`."""
    edges = np.concatenate([grid[:1], (grid[1:] + grid[:-1]) / 2, grid[-1:]])
    return np.diff(np.minimum(edges, top))


def _up_to(top: float, grid: Array, function: Callable[[Array], Array]) -> Array:
    """A smooth function on the grid, and zeros where that has no width below `top`."""
    wanted = grid[: max(1, np.count_nonzero(widths_below(grid, top)))]
    values = curve_through(function, wanted, _TOLERANCE)(wanted)
    return np.pad(values, [(0, len(grid) - len(wanted)), (0, 0)])


def _band(analysis: Analysis, heading: float) -> Limit:
    return wave_limit(analysis.solution, heading, not analysis.motions_by_haskind, checked=False)


class _SparinglySampled(Excitation):
    """The wave forces change far more slowly than a resonance, so a spline gives most of them."""

    def __init__(self, whole: Excitation, top: Callable[[float], float]) -> None:
        super().__init__(whole.probe, whole.modes, whole.headings)
        self._whole, self._top, self.by_haskind = whole, top, whole.by_haskind
        self._known: dict[tuple[float, bytes], Array] = {}

    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        return self._whole.scattered(heading, wavenumbers)

    def kernels(self, headings: Sequence[float], part: int) -> list[WaveKernel]:
        return self._whole.kernels(headings, part)

    def forces(self, heading: float, frequencies: Array) -> Array:
        if (key := (heading, frequencies.tobytes())) not in self._known:
            exact = partial(self._whole.forces, heading)
            self._known[key] = _up_to(self._top(heading), frequencies, exact)
        return self._known[key]


@frozen
class _OnFineGrid(Analysis):
    sampled: Excitation | None = None

    @property
    def driving(self) -> Excitation:
        assert self.sampled is not None
        return self.sampled


class SeaTransfer:
    """For any of `seas`, or others within their frequencies, from any heading.

    Each direction is taken up to the top of its own trusted band.
    """

    def __init__(self, analysis: Analysis, seas: Iterable[RandomSea]) -> None:
        seas, self._given = list(seas), analysis
        self._setting, self._scales = analysis.solution.setting, analysis.solution.setting.scales
        lowest, highest = zip(*(sea.span for sea in seas), strict=True)
        count = _FREQUENCIES // (_THINNED if all(sea.is_spread for sea in seas) else 1)
        grid = self._scales.time * geometric_grid(min(lowest), max(highest), max(count, 16))
        self._highest, self._bands = float(grid[-1]), dict[float, Limit]()
        top = own_limit(analysis.solution, checked=False).frequency
        own = {each.name: getattr(analysis, each.name) for each in fields(Analysis) if each.init}
        own["wave_amplitude"] = None
        own["frequencies"] = grid[: np.searchsorted(grid, top) + 2]
        self.analysis: Analysis = _OnFineGrid(
            **own, sampled=_SparinglySampled(analysis.driving, self.top)
        )
        self._kept: dict[tuple[object, ...], Array] = {}
        self._curves: dict[Reading, Callable[[Array], Array]] = {}

    def lack(self, heading: float) -> str | None:
        """Why there are no waves from this heading; or None."""
        return (
            None if self._given.motions_by_haskind else heading_lack(self._given.solution, heading)
        )

    def band(self, heading: float) -> Limit:
        if heading not in self._bands:
            self._bands[heading] = _band(self._given, heading)
        return self._bands[heading]

    def top(self, heading: float) -> float:
        return min(self.band(heading).frequency, self._highest)

    def _once(self, make: Callable[[], Array], *key: object) -> Array:
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def widths(self, heading: float) -> Array:
        """Of the first frequencies, as far as the heading's band goes."""

        def make() -> Array:
            widths = widths_below(self.analysis.frequencies, self.top(heading))
            return widths[: max(1, np.count_nonzero(widths))]

        return self._once(make, "widths", heading)

    def met(self, heading: float) -> Array:
        """The frequencies of encounter that go with `widths`."""
        count = len(self.widths(heading))
        return self._once(
            lambda: self.analysis.encounter_frequencies(heading)[:count], "met", heading
        )

    def motions(self, analysis: Analysis, heading: float) -> Array:
        def make() -> Array:
            return analysis.motions_at(heading)[: len(self.widths(heading))]

        return self._once(make, "motions", heading) if analysis is self.analysis else make()

    def held(self, reading: Reading, heading: float) -> Array:
        def exact(frequencies: Array) -> Array:
            return reading.held(self._given, heading, wavenumber(frequencies, self._setting.depth))

        def make() -> Array:
            values = _up_to(self.top(heading), self.analysis.frequencies, exact)
            return values[: len(self.widths(heading))].astype(np.complex64)

        return self._once(make, reading, "held", heading)

    def _radiated_at(self, reading: Reading, met: Array) -> Array:
        """From one table for all headings."""
        if reading not in self._curves:
            reach = 1.0 if reading.surface_points is None else _BEYOND_BAND
            self._curves[reading] = radiated_curve(self._given, reading, reach * self._fastest)
        values = self._curves[reading](np.abs(met)).astype(np.complex64)
        return np.where(met[:, None, None] < 0, values.conj(), values)

    def radiated(self, reading: Reading, heading: float) -> Array:
        """(frequencies, readings, radiating modes)."""
        drift = round(self._setting.wave_train(heading).encounter.drift, 12)
        met = self.met(heading)
        return self._once(
            lambda: self._radiated_at(reading, met), reading, "radiated", drift, len(met)
        )

    @cached_property
    def _fastest(self) -> float:
        """Of the frequencies of encounter in any heading's band."""
        grid = self.analysis.frequencies
        limit = (
            encounter_limit(self._given.solution, checked=False).frequency
            * (grid[1] / grid[0]) ** 2
        )
        return min(limit, float(np.abs(self.analysis.encounter_frequencies(180.0)).max()))

    def short_waves(self, heading: float) -> Array:
        """The frequencies from a heading's band up to the ripples."""
        top = self.top(heading)
        end = min(float(wave_frequency(self._ripples, self._setting.depth)), self._highest)
        return self._once(
            lambda: np.geomspace(top, max(end, top), _TAIL_FREQUENCIES), "short", heading
        )

    def in_short_waves(self, reading: Reading, heading: float) -> Array:
        """(3, those frequencies, readings): an elevation's moments for a unit spectral density.

        The motions there are not to be trusted, but are nearer the truth than none, and are those
        that a simulation has.
        """

        def make() -> Array:
            given, grid = self._given, self.short_waves(heading)
            k = wavenumber(grid, self._setting.depth)
            met = self._setting.wave_train(heading).encounter.frequency(k)
            raos, taper = (
                reading.held_beyond(given, heading, k, k[0]),
                band_taper(met, given.solution.step),
            )
            if (felt := (taper > 0) & (np.abs(met) < _BEYOND_BAND * self._fastest)).any():
                own = replace(given, frequencies=grid[felt], wave_amplitude=None)
                motions = taper[felt, None] * own.motions_at(heading)
                motions *= given.diffraction.phase_beyond_solved(heading, k[felt])
                radiating = motions[:, np.array(given.radiating_modes) - 1, None]
                raos[felt] += (self._radiated_at(reading, met[felt]) @ radiating)[..., 0]
                raos[felt] += reading.moved(met[felt], motions)
            weights = widths_below(grid, math.inf) * met ** np.array([[0], [2], [4]])
            return weights[..., None] * np.abs(raos) ** 2

        return self._once(make, reading, "short", heading)

    @cached_property
    def _ripples(self) -> float:
        return ripple_wavenumber(self._given.solution)

    def densities(
        self, sea: RandomSea, heading: float, frequencies: Array, **step: float
    ) -> dict[float, Array]:
        """`RandomSea.by_direction`, in the internal units."""
        length, time = self._scales.length, self._scales.time
        found = sea.by_direction(heading, frequencies / time, **step)
        return {each: density / (length**2 * time) for each, density in found.items()}

    def in_sea(self, sea: RandomSea, heading: float) -> "SeaResponse":
        return SeaResponse(self, sea, heading)


def radiated_curve(
    analysis: Analysis, reading: Reading, highest: float
) -> Callable[[Array], Array]:
    """`Reading.radiated` as a spline, up to the `highest` frequency of encounter."""
    grid = highest * np.linspace(0.01, 1, _ENCOUNTER_FREQUENCIES) ** 2
    return curve_through(partial(reading.radiated, analysis), grid, _TOLERANCE)


class SeaResponse:
    """The bodies in one sea from one heading. Its waves are listed direction after direction."""

    def __init__(
        self, transfer: SeaTransfer, sea: RandomSea, heading: float, damped: Analysis | None = None
    ) -> None:
        """`damped` is the transfer's analysis, with the dampers already linearised."""
        self._damped = damped
        self._transfer, self.sea, self.heading = transfer, sea, heading
        self._scales = transfer.analysis.solution.setting.scales
        # Of the elevation, for each direction and each frequency of its band.
        self.by_direction = {
            each: density[: len(transfer.widths(each))] * transfer.widths(each)
            for each, density in transfer.densities(
                sea, heading, transfer.analysis.frequencies
            ).items()
        }

    @cached_property
    def analysis(self) -> Analysis:
        """With the dampers linearised for this whole sea."""
        plain = self._transfer.analysis
        if plain.is_linear or self._damped:
            return self._damped or plain
        variances = {heading: np.zeros(len(plain.frequencies)) for heading in self.by_direction}
        for heading, own in self.by_direction.items():
            variances[heading][: len(own)] = own
        return plain.in_sea(variances)

    @cached_property
    def variances(self) -> Array:
        return np.concatenate(list(self.by_direction.values()))

    @cached_property
    def frequencies(self) -> Array:
        grid = self._transfer.analysis.frequencies
        return np.concatenate([grid[: len(own)] for own in self.by_direction.values()])

    @cached_property
    def met(self) -> Array:
        return np.concatenate([self._transfer.met(each) for each in self.by_direction])

    @cached_property
    def _motions(self) -> dict[float, Array]:
        return {each: self._transfer.motions(self.analysis, each) for each in self.by_direction}

    @cached_property
    def motions(self) -> Array:
        """(waves, modes)."""
        return np.concatenate(list(self._motions.values()))

    def share(self, chosen: Array) -> float:
        """Of the whole sea's energy, in the `chosen` waves."""
        return float(self.variances[chosen].sum() * self._scales.length**2 / self.sea.variance)

    @property
    def energy_left_out(self) -> float:
        """The share of the sea that is above the trusted bands."""
        return max(1 - self.share(self.variances > 0), 0.0)

    def raos(self, reading: Reading) -> Array:
        """(waves, readings)."""
        total = reading.moved(self.met, self.motions)
        if reading.flow is None:
            return total
        transfer, rows, parts = self._transfer, np.array(self.analysis.radiating_modes) - 1, []
        for each, motions in self._motions.items():
            moving = motions[:, rows].astype(np.complex64)
            radiated = np.einsum("wjk,wk->wj", transfer.radiated(reading, each), moving)
            parts.append(transfer.held(reading, each) + radiated)
        return total + np.concatenate(parts)

    @cached_property
    def _short_waves(self) -> dict[float, Array]:
        """For each direction, the spectral density at `SeaTransfer.short_waves`."""
        grids = np.array([self._transfer.short_waves(each) for each in self.by_direction])
        found = self._transfer.densities(self.sea, self.heading, grids.ravel())
        # Rates of crossing feel the shortest waves, so they are those of a simulated record.
        kept = grids <= self.sea.highest_recorded * self._scales.time
        return {h: (own.reshape(grids.shape) * kept)[i] for i, (h, own) in enumerate(found.items())}

    def moments_of(self, raos: Array, weighting: Array | float = 1.0) -> Array:
        """(3, readings), from RAOs that may be weighted wave by wave."""
        weights, squares = self.variances * np.square(weighting), self.met**2
        return np.array([weights, weights * squares, weights * squares**2]) @ (
            raos.real**2 + raos.imag**2
        )

    def above_the_band(self, reading: Reading) -> Array:
        """(3, readings): the moments that an elevation has there."""
        parts = (
            density @ self._transfer.in_short_waves(reading, heading)
            for heading, density in self._short_waves.items()
        )
        return np.sum(list(parts), axis=0)

    def moments(self, reading: Reading) -> Moments:
        total = self.moments_of(self.raos(reading))
        if reading.surface_points is not None:
            total += self.above_the_band(reading)
        return Moments(*total)
