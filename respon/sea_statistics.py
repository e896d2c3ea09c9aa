"""Short-term statistics in a long-crested sea, from the RAOs. They are in the internal units."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.band import wave_limit
from respon.diagnostics import Diagnostics
from respon.drift.mean_forces import MeanDrift
from respon.forces.agreement import agreement
from respon.local import moving_in
from respon.request import Request

# The sea is taken between these multiples of its peak frequency.
_LONGEST, _SHORTEST = 0.45, 8
# Over that range: enough to resolve a roll resonance with 0.5 % of critical damping.
_FREQUENCIES, _DRIFT_FREQUENCIES = 3000, 600
# At speed, heave and pitch are well damped.
_FAR_FIELD_FREQUENCIES = 160
_NOTED_SHARE = 0.02


def _integral(values: Array, frequencies: Array) -> Array:
    """By the trapezoidal rule, along the first axis."""
    return np.tensordot(np.diff(frequencies), values[1:] + values[:-1], axes=1) / 2


class SeaStatistics:
    """Each heading is taken up to the top of its own trusted band, whatever others were solved.

    The share of the sea above that is reported.
    """

    def __init__(self, analysis: Analysis, request: Request) -> None:
        assert request.spectrum is not None
        self._analysis, self._request = analysis, request
        self._setting = analysis.solution.setting
        self._scales = scales = self._setting.scales
        self._sea = replace(
            request.spectrum,
            significant_height=request.spectrum.significant_height / scales.length,
            peak_period=request.spectrum.peak_period / scales.time,
        )
        self._tops = self._trusted_tops()
        self.headings = tuple(self._tops)

    def _trusted_tops(self) -> dict[float, float]:
        """Of the headings whose bands hold the sea's peak."""
        analysis, peak, seconds = self._analysis, self._sea.peak_frequency, self._scales.time
        limits = {
            h: wave_limit(analysis.solution, h, not analysis.motions_by_haskind, checked=False)
            for h in analysis.driving.headings
        }
        tops = {h: limit.frequency for h, limit in limits.items()}
        opening = f"a peak period of {self._sea.peak_period * seconds:g} s is above"
        if short := [heading for heading, top in tops.items() if top < peak]:
            best = limits[max(short, key=tops.__getitem__)]
            cause = f"It is set by {best.cause}; {best.remedy}"
            if len(short) == len(tops):
                end = f"ends at {2 * np.pi / best.frequency * seconds:.3g} s"
                raise InputError(
                    f"{opening} this run's trusted band, which "
                    f"{'is empty' if best.leaves_none else end}. {cause}"
                )
            log.warning(
                f"{opening} the trusted band at heading {', '.join(f'{h:g}' for h in short)}, so "
                f"the statistics leave that out. {cause}."
            )
        return {h: min(top, _SHORTEST * peak) for h, top in tops.items() if top >= peak}

    def _grids(self, count: int, tops: dict[float, float]) -> tuple[Analysis, dict[float, Array]]:
        """One analysis for all headings, and which of its frequencies belong to each."""
        regular = self._sea.peak_frequency * np.geomspace(_LONGEST, _SHORTEST, count)
        own = {h: np.append(regular[regular < top * (1 - 1e-9)], top) for h, top in tops.items()}
        every = np.unique(np.concatenate(list(own.values())))
        chosen = {heading: np.searchsorted(every, grid) for heading, grid in own.items()}
        return replace(self._analysis, frequencies=every), chosen

    def _in_sea(self, analysis: Analysis, heading: float, own: Array) -> Analysis:
        variances, grid = np.zeros(len(analysis.frequencies)), analysis.frequencies[own]
        variances[own] = self._sea.density(grid) * np.gradient(grid)
        return analysis.in_sea({heading: variances})

    @cached_property
    def _raos(self) -> list[tuple[Array, Array, Array]]:
        """For each heading: the waves' frequencies, those of encounter, and the RAOs."""
        analysis, chosen = self._grids(_FREQUENCIES, self._tops)
        return [
            (
                analysis.frequencies[own],
                analysis.encounter_frequencies(heading)[own],
                self._in_sea(analysis, heading, own).motions_at(heading)[own],
            )
            for heading, own in chosen.items()
        ]

    def _spectra(self, order: int, at_points: bool) -> Iterator[tuple[Array, Array]]:
        """For each heading: the response's spectral density, and the waves' frequencies."""
        for frequencies, met, rao in self._raos:
            if at_points:
                rigid, points = rao[:, None, :6], self._request.points / self._scales.length
                rao = rigid[..., :3] + np.cross(rigid[..., 3:], points)
            weights = self._sea.density(frequencies) * met ** (2 * order)
            yield np.einsum("w,w...->w...", weights, np.abs(rao) ** 2), frequencies

    def significant(self, order: int, at_points: bool) -> Array:
        """Twice the standard deviation of the motion's derivative of this `order`.

        It is (headings, modes), or (headings, points, 3).
        """
        return 2 * np.sqrt([_integral(*pair) for pair in self._spectra(order, at_points)])

    @cached_property
    def energy_left_out(self) -> Array:
        """For each heading."""
        held = [_integral(self._sea.density(grid), grid) for grid, _, _ in self._raos]
        return np.maximum(1 - np.array(held) / self._sea.variance, 0.0)

    def _check_agreement(self) -> None:
        if not (agreed := agreement(self._analysis.solution)):
            return
        grid = max((each[0] for each in self._raos), key=max)
        density = self._sea.density(grid) * (grid > agreed.frequency)
        share = _integral(density, grid) / self._sea.variance
        if share * agreed.gap > _NOTED_SHARE:
            log.warning(
                f"{share:.0%} of the sea's energy lies where the run differs from a check in the "
                f"frequency domain, by up to {agreed.gap:.1%} of a curve's peak. It is counted; "
                "refine the panels nearest the surface, or solve in the frequency domain."
            )

    def _report_slow_waves(self, lowest: float) -> None:
        slow = max(
            _integral(self._sea.density(grid) * (np.abs(met) < lowest), grid)
            for grid, met, _ in self._raos
        )
        if (share := slow / self._sea.variance) > _NOTED_SHARE:
            log.warning(
                f"distrust the statistics: up to {share:.0%} of the sea's energy is met below "
                f"{lowest / self._scales.time:.3g} rad/s, which is too slow for the kernel's "
                "record. Lengthen MAXTR."
            )

    def report(self, lowest_trusted: float) -> None:
        self._report_slow_waves(lowest_trusted)
        self._check_agreement()
        sharp = np.zeros(len(self._analysis.solution.modes), bool)
        arms = np.where(self._setting.is_rotation, self._setting.hull.panels.extent, 1.0)
        for density, grid in self._spectra(0, False):
            alternate = np.union1d(np.arange(0, len(grid), 2), len(grid) - 1)
            fine, coarse = _integral(density, grid), _integral(density[alternate], grid[alternate])
            matters = fine * arms**2 > 1e-8 * (fine * arms**2).max()
            sharp |= matters & (np.abs(coarse - fine) > _NOTED_SHARE * fine)
        if sharp.any():
            named = ", ".join(self._setting.mode_name(int(row) + 1) for row in np.nonzero(sharp)[0])
            log.warning(
                f"the response in {named} has too sharp a peak to be integrated. Give it a viscous "
                "damping, or a stiffness if it has none."
            )
        if (noted := self.energy_left_out > _NOTED_SHARE).any():
            worst = self.headings[self.energy_left_out.argmax()]
            others = f" Over {_NOTED_SHARE:.0%} is left out at {noted.sum()} of the headings."
            log.warning(
                f"at heading {worst:g}, {self.energy_left_out.max():.0%} of the sea's energy lies "
                f"above the trusted band, whose top is {self._tops[worst] / self._scales.time:.3g} "
                f"rad/s, and is left out of the motions.{others * int(noted.sum() > 1)}"
            )

    def _bridged(self, heading: float, frequencies: Array, pacing: Array, force: Array) -> Array:
        """Where waves keep pace with the body, its unbounded motions would swamp the mean."""
        if pacing.all() or not (pacing.any() and len(self._analysis.unrestored_modes)):
            return force
        density = self._sea.density(frequencies)
        share = _integral(density * pacing, frequencies) / _integral(density, frequencies)
        if share > _NOTED_SHARE:
            log.warning(
                f"at heading {heading:g}, {share:.0%} of the sea's energy keeps pace with the "
                "body, where linear theory fails. The added resistance there is interpolated."
            )
        return np.interp(frequencies, frequencies[~pacing], force[~pacing])

    @cached_property
    def added_resistance(self) -> Array:
        """The mean, for each heading. At speed the asymptote carries it on above the band."""
        count, tops = _DRIFT_FREQUENCIES, self._tops
        if self._setting.speed:
            count = _FAR_FIELD_FREQUENCIES
            tops = dict.fromkeys(tops, _SHORTEST * self._sea.peak_frequency)
        analysis, chosen = self._grids(count, tops)
        cases = [moving_in(self._in_sea(analysis, h, own), h) for h, own in chosen.items()]
        drift = MeanDrift(analysis, cases)
        Diagnostics(analysis, self._request).far_field(drift)
        means = []
        for (heading, own), force in zip(chosen.items(), drift.added_resistance, strict=True):
            grid, pacing = analysis.frequencies[own], analysis.keeps_pace(heading)[own]
            bridged = self._bridged(heading, grid, pacing, force[own])
            means.append(2 * _integral(bridged * self._sea.density(grid), grid))
        return np.array(means)
