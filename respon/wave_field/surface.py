"""The elevation over the whole surface round the bodies, for pictures of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.cell_values import cell_interpolation
from impulsea_common.solution import Quantity, Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency
from respon.analysis import Analysis
from respon.drift.far_field import FarField
from respon.field.at_rest import Disturbance
from respon.field.at_speed import CellElevations, settled
from respon.local import LocalResponse, WaveCase
from respon.wave_field.beyond_cells import share_of_cells, source_spacing
from respon.wave_field.fourier import FourierWaves

_Reader = Callable[[Analysis, WaveCase], Array]


@frozen
class Waves:
    """Regular waves of one heading, each met at the frequency of its index in `slots`.

    `amplitudes` are of the elevation at the hull's origin, as it is met at that frequency.
    """

    heading: float
    wavenumbers: Array
    amplitudes: Array
    slots: Array


def has_steady_wave(solution: Solution) -> bool:
    """The P2R files of earlier releases do not keep that of a panelled surface."""
    return bool(solution.surface.steady_wave if solution.surface else solution.steady)


def _steady_by_green(solution: Solution, points: Array) -> Array:
    """The singularities are those of `FarField`, with the stream's normal velocity."""
    setting, potential = solution.setting, settled(solution, Quantity.POTENTIAL)
    panels, waterline = setting.hull.panels, setting.hull.waterline
    stream = setting.speed * setting.course
    falls = setting.speed * settled(solution, Quantity.CONVECTION)
    hull, edges = np.zeros((len(panels), 2, 4)), np.zeros((len(waterline), 2, 4))
    hull[:, 0, 0] = panels.vector_areas @ stream
    hull[:, 0, 1:] = -potential[:, None] * panels.vector_areas
    fluxes = waterline.vector_lengths @ stream
    edges[:, :, 0] = fluxes[:, None] * np.column_stack([falls, potential])[waterline.panels]
    sources = np.vstack([panels.centroids, (waterline.starts + waterline.ends) / 2])
    waves = FourierWaves(setting, sources, source_spacing(solution), points)
    return waves.elevation(0.0, np.concatenate([hull, edges])).real


def steady_elevation(solution: Solution, points: Array) -> Array:
    """In calm water at speed: the Kelvin pattern."""
    if not solution.surface:
        return _steady_by_green(solution, points)
    wave, setting = solution.surface.steady_wave, solution.setting_at_rest
    assert wave is not None
    fit = cell_interpolation(wave.centroids, setting.hull.waterline, points)
    share, near = share_of_cells(solution, points), fit @ wave.elevation
    if (share == 1).all():
        return near
    waves = FourierWaves(setting, wave.points, source_spacing(solution), points)
    low, high = wave.centroids.min(axis=0), wave.centroids.max(axis=0)
    head = fit @ wave.head * ((points >= low) & (points <= high)).all(axis=1)
    return share * near + (1 - share) * (waves.elevation(0.0, wave.strengths).real + head)


class SurfaceWaves:
    """At `points` on the surface, in the hull's axes, where it oscillates at some `frequencies`."""

    def __init__(self, analysis: Analysis, points: Array, frequencies: Array) -> None:
        self._analysis = replace(analysis, frequencies=np.abs(frequencies))
        self._solution, self._setting = analysis.solution, analysis.solution.setting
        self._points, self._frequencies = points, frequencies

    def _as_met(self, waves: Waves, values: Array) -> Array:
        """A wave that the hull overtakes is met at a frequency of the other sign."""
        met = self._setting.wave_train(waves.heading).encounter.frequency(waves.wavenumbers)
        flipped = met * self._frequencies[waves.slots] < 0
        return (waves.amplitudes * np.where(flipped, values.T.conj(), values.T)).T

    def incident(self, sea: Sequence[Waves]) -> Array:
        """(frequencies, points)."""
        total = np.zeros((len(self._frequencies), len(self._points)), complex)
        for waves in sea:
            own = self._setting.wave_train(waves.heading).pressure(waves.wavenumbers, self._points)
            total[waves.slots] += self._as_met(waves, own)
        return total

    def _held(self, waves: Waves) -> tuple[Analysis, WaveCase]:
        frequencies = wave_frequency(waves.wavenumbers, self._setting.depth)
        analysis = replace(self._analysis, frequencies=frequencies)
        still = np.zeros((len(frequencies), len(self._solution.modes)), complex)
        return analysis, WaveCase(
            waves.heading, True, analysis.encounter_frequencies(waves.heading), still
        )

    def _summed(self, sea: Sequence[Waves], motions: Array, read: _Reader) -> Array:
        """What `read` gives, for the motions and all the waves that are met at each frequency."""
        total = read(self._analysis, WaveCase(0.0, False, self._frequencies, motions))
        for waves in sea:
            total[waves.slots] += self._as_met(waves, read(*self._held(waves)))
        return total

    def _at_rest(self, sea: Sequence[Waves], motions: Array) -> Array:
        def on_hull(analysis: Analysis, case: WaveCase) -> Array:
            return Disturbance(analysis, self._points).on_hull(case, np.arange(len(case.motions)))

        flow = Disturbance(self._analysis, self._points).flow
        pairs = zip(self._frequencies.tolist(), self._summed(sea, motions, on_hull), strict=True)
        return np.array([-1j * each * flow(each, own[None])[0, :, 0] for each, own in pairs])

    @cached_property
    def _far_waves(self) -> FourierWaves:
        sources = FarField(self._analysis).source_points
        return FourierWaves(self._setting, sources, source_spacing(self._solution), self._points)

    def _at_speed(self, sea: Sequence[Waves], motions: Array) -> Array:
        def strengths(analysis: Analysis, case: WaveCase) -> Array:
            return FarField(analysis).strengths(case, np.arange(len(case.motions)))

        pairs = zip(self._frequencies.tolist(), self._summed(sea, motions, strengths), strict=True)
        total = np.array([self._far_waves.elevation(*pair) for pair in pairs])
        if not (surface := self._solution.surface):
            return total
        share = share_of_cells(self._solution, self._points)
        near, waterline = self._points[share > 0], self._setting.hull.waterline
        probe = CellElevations(
            self._solution, near, cell_interpolation(surface.near.centroids, waterline, near)
        )

        def on_cells(analysis: Analysis, case: WaveCase) -> Array:
            found = LocalResponse(analysis, probe).disturbance(case, np.arange(len(case.motions)))
            return found + np.zeros((len(case.motions), len(near)))

        total[:, share > 0] += share[share > 0] * (
            self._summed(sea, motions, on_cells) - total[:, share > 0]
        )
        return total

    def disturbance(self, sea: Sequence[Waves], motions: Array) -> Array:
        """(frequencies, points): the waves that are scattered, and that the `motions` radiate."""
        return (self._at_speed if self._setting.speed else self._at_rest)(sea, motions)
