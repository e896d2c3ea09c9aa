"""Short-term statistics in one sea from each heading, and what is to be doubted in them.

They are in the internal units.
"""

from functools import cached_property

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.agreement import agreement
from respon.forces.domains import Limit
from respon.readings import Reading
from respon.request import Request
from respon.seas.heading_error import HeadingErrors
from respon.seas.moments import Moments
from respon.seas.resistance import mean_added_resistance
from respon.seas.transfer import SeaResponse, SeaTransfer

_NOTED_SHARE = 0.02


def _listed(headings: list[float]) -> str:
    return ", ".join(f"{heading:g}" for heading in headings)


class SeaStatistics:
    """Each direction is taken up to the top of its own trusted band, whatever others were solved.

    The share of the sea above that is reported.
    """

    def __init__(self, analysis: Analysis, request: Request) -> None:
        assert request.spectrum is not None
        self._analysis, self._request, self._sea = analysis, request, request.spectrum
        self._setting = analysis.solution.setting
        self._scales = self._setting.scales
        self.duration = request.duration / self._scales.time
        self.transfer = SeaTransfer(analysis, [self._sea, *request.other_seas])
        self.headings = tuple(self._trusted(self._surrounded()))
        self._moments: dict[Reading, Moments] = {}

    def _surrounded(self) -> list[float]:
        """The headings from which the whole sea can be had. One that was asked for must be."""
        asked, lacks = self._request.sea_headings, dict[float, str]()
        headings = asked or self._analysis.driving.headings
        for heading in headings:
            directions = self._sea.directions(heading)
            if lack := next(filter(None, map(self.transfer.lack, directions)), None):
                lacks[heading] = lack
        if not lacks:
            return list(headings)
        heading, lack = next(iter(lacks.items()))
        if asked or len(lacks) == len(headings):
            raise InputError(
                f"this sea from heading {heading:g} has waves that cannot be given: {lack}"
            )
        log.warning(
            f"the statistics leave out heading {_listed(list(lacks))}, as this sea then has waves "
            f"that cannot be given: {lack}."
        )
        return [heading for heading in headings if heading not in lacks]

    def _band(self, heading: float) -> Limit:
        """Of the direction that has most of the sea's energy at its peak."""
        densities = self._sea.by_direction(heading, np.array([self._sea.peak_frequency]))
        return self.transfer.band(max(densities, key=lambda each: densities[each][0]))

    def _trusted(self, headings: list[float]) -> list[float]:
        """Those whose bands hold the sea's peak."""
        seconds, limits = self._scales.time, {heading: self._band(heading) for heading in headings}
        opening = f"a peak period of {2 * np.pi / self._sea.peak_frequency:g} s is above"
        if short := [
            h for h in headings if limits[h].frequency < self._sea.peak_frequency * seconds
        ]:
            best = max((limits[heading] for heading in short), key=lambda limit: limit.frequency)
            cause = f"It is set by {best.cause}; {best.remedy}"
            if len(short) == len(headings):
                end = f"ends at {2 * np.pi / best.frequency * seconds:.3g} s"
                raise InputError(
                    f"{opening} this run's trusted band, which "
                    f"{'is empty' if best.leaves_none else end}. {cause}"
                )
            log.warning(
                f"{opening} the trusted band at heading {_listed(short)}, so "
                f"the statistics leave that out. {cause}."
            )
        return [heading for heading in headings if heading not in short]

    @cached_property
    def responses(self) -> list[SeaResponse]:
        return [self.transfer.in_sea(self._sea, heading) for heading in self.headings]

    @cached_property
    def modes(self) -> Reading:
        return Reading.of_modes(len(self._analysis.solution.modes))

    def moments(self, reading: Reading) -> Moments:
        """Each is (headings, readings)."""
        if reading not in self._moments:
            self._moments[reading] = Moments.stacked([r.moments(reading) for r in self.responses])
        return self._moments[reading]

    @cached_property
    def energy_left_out(self) -> Array:
        """For each heading."""
        return np.array([response.energy_left_out for response in self.responses])

    @cached_property
    def _errors(self) -> HeadingErrors:
        return HeadingErrors(self._analysis)

    def _coarsely(self, heading: float) -> dict[float, Array]:
        return self.transfer.densities(self._sea, heading, self._errors.frequencies)

    @cached_property
    def heading_errors(self) -> Array:
        """For each heading: the error that interpolating between headings is estimated to leave."""
        if self._analysis.motions_by_haskind:
            return np.zeros(len(self.headings))
        return np.array([self._errors.estimate(self._coarsely(each)) for each in self.headings])

    @cached_property
    def added_resistance(self) -> Array:
        """The mean, for each heading."""
        return mean_added_resistance(self.transfer, self.responses, self._analysis, self._request)

    def _check_agreement(self) -> None:
        if not (agreed := agreement(self._analysis.solution)):
            return
        share = max(each.share(each.frequencies > agreed.frequency) for each in self.responses)
        if share * agreed.gap > _NOTED_SHARE:
            log.warning(
                f"{share:.0%} of the sea's energy lies where the run differs from a check in the "
                f"frequency domain, by up to {agreed.gap:.1%} of a curve's peak. It is counted; "
                "refine the panels nearest the surface, or solve in the frequency domain."
            )

    def _report_slow_waves(self, lowest: float) -> None:
        share = max(each.share(np.abs(each.met) < lowest) for each in self.responses)
        if share > _NOTED_SHARE:
            log.warning(
                f"distrust the statistics: up to {share:.0%} of the sea's energy is met below "
                f"{lowest / self._scales.time:.3g} rad/s, which is too slow for the kernel's "
                "record. Lengthen MAXTR."
            )

    def _report_sharp_peaks(self) -> None:
        sharp = np.zeros(len(self._analysis.solution.modes), bool)
        arms = np.where(self._setting.is_rotation, self._setting.hull.panels.extent, 1.0)
        for response in self.responses:
            parts = response.variances[:, None] * np.abs(response.motions) ** 2
            fine, coarse = parts.sum(axis=0), 2 * parts[::2].sum(axis=0)
            matters = fine * arms**2 > 1e-8 * (fine * arms**2).max()
            sharp |= matters & (np.abs(coarse - fine) > _NOTED_SHARE * fine)
        if sharp.any():
            named = ", ".join(self._setting.mode_name(int(row) + 1) for row in np.nonzero(sharp)[0])
            log.warning(
                f"the response in {named} has too sharp a peak to be integrated. Give it a viscous "
                "damping, or a stiffness if it has none."
            )

    def report(self, lowest_trusted: float) -> None:
        self._report_slow_waves(lowest_trusted)
        self._check_agreement()
        self._report_sharp_peaks()
        if self.heading_errors.any():
            worst = self.headings[self.heading_errors.argmax()]
            self._errors.warn(worst, self._coarsely(worst))
        if (noted := self.energy_left_out > _NOTED_SHARE).any():
            worst = self.headings[self.energy_left_out.argmax()]
            top = self._band(worst).frequency / self._scales.time
            others = f" Over {_NOTED_SHARE:.0%} is left out at {noted.sum()} of the headings."
            log.warning(
                f"at heading {worst:g}, {self.energy_left_out.max():.0%} of the sea's energy lies "
                f"above the trusted band, whose top is {top:.3g} "
                f"rad/s, and is left out of the motions.{others * int(noted.sum() > 1)}"
            )
