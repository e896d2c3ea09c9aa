"""One speed of an operability study: every criterion, heading and sea state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from impulsea.operating.criteria import Criterion
from impulsea.operating.gauges import Gauges, request_for
from impulsea.operating.limits import limiting_heights
from impulsea.operating.seas import seas_for
from impulsea_common.console import log
from impulsea_common.decks.response_control import SlowDrift
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.climate import Climate
from impulsea_common.waves.dispersion import critical_frequency
from impulsea_common.waves.random_sea import RandomSea
from impulsea_common.waves.spectrum import Spectrum
from respon.answering import outcome_of
from respon.band import encounter_limit, frequency_resolution, shared_limit
from respon.natural_periods import natural_periods
from respon.outcome import Outcome
from respon.request import Request
from respon.seas.transfer import SeaTransfer

# The limit is looked for up to this share of the wavelength at the peak, which no sea reaches.
_STEEPEST = 0.1
# With a resonance above the band, a sea is judged only if less of it than this lies there.
_MOST_LEFT_OUT = 0.02
# A share of the sea that is worth a warning; and an encounter frequency, over the wave's own.
_NOTED, _IN_STEP = 0.1, 0.1
# The study says these things of every sea state, where statistics say them of one.
_SAID_OTHERWISE = "is left out of the motions", "added resistance", "leave that out"


@dataclass(frozen=True, eq=False)
class Plan:
    """With no `headings` it takes those that were solved. `years` are the return periods."""

    climate: Climate
    gamma: float
    spreading: float | None
    headings: tuple[float, ...]
    years: tuple[float, ...]

    @cached_property
    def peak_periods(self) -> Array:
        return self.climate.periods / self.climate.kind.over_peak_period(self.gamma)

    def sea(self, height: float, period: int, spread: bool = True) -> RandomSea:
        """`period` is the index of one of the climate's."""
        spectrum = Spectrum(height, float(self.peak_periods[period]), self.gamma)
        return RandomSea.of(spectrum, self.spreading if spread else None)


@dataclass(frozen=True, eq=False)
class AtSpeed:
    """Each array starts with the axes (headings, periods), and is zero where that is not `judged`.

    Their next axis has two kinds: as the responses were found, and with an allowance for the waves
    above the trusted band. `heights` then has the criteria, and `moments`, in the internal units,
    has the climate's heights, m0 and m2, and the responses.
    """

    outcome: Outcome
    gauges: Gauges
    headings: Array
    is_one_sided: bool
    judged: Array
    energy_left_out: Array
    heights: Array
    moments: Array
    warnings: list[str]

    @property
    def speed(self) -> float:
        return self.outcome.setting.speed * self.outcome.setting.scales.speed


def _usual_sea(plan: Plan, solution: Solution) -> RandomSea:
    """The commonest, at a period that every heading trusts. Doubts are sought in it."""
    shares, heights = plan.climate.shares, plan.climate.heights
    row, column = np.unravel_index(shares.argmax(), shares.shape)
    top = shared_limit(solution, checked=False).frequency / solution.setting.scales.time
    period = max(plan.peak_periods[column], 1.01 * 2 * math.pi / top)
    spectrum = Spectrum(max(heights[row], heights[-1] / 10), float(period), plan.gamma)
    return RandomSea.of(spectrum, plan.spreading)


def _headings(
    plan: Plan, outcome: Outcome, transfer: SeaTransfer, gauges: Gauges
) -> tuple[Array, bool]:
    """And whether they stand for their mirror images too. If a body or a criterion differs from
    side to side, the images are added where they can be had.
    """
    chosen = list(plan.headings or outcome.statistics.headings)
    turns = {round(heading % 360, 6) for heading in chosen}
    images = [360 - heading for heading in sorted(turns) if (360 - heading) % 360 not in turns]
    if gauges.are_symmetric or plan.headings:
        return np.sort(chosen), bool(images) and gauges.are_symmetric
    sea = plan.sea(1.0, 0)
    chosen += [image for image in images if not any(map(transfer.lack, sea.directions(image)))]
    return np.sort(chosen), False


def _warn_of_singular_waves(outcome: Outcome, gauges: Gauges) -> None:
    """Linear theory fails at tau = 1/4, and in waves that keep pace with the body."""
    setting, seas = outcome.setting, outcome.statistics.responses
    if not setting.speed:
        return
    critical = critical_frequency(setting.speed, setting.depth)
    width = frequency_resolution(outcome.solution)
    if any(sea.share(np.abs(np.abs(sea.met) - critical) < width) > _NOTED for sea in seas):
        log.warning(
            f"over {_NOTED:.0%} of the commonest sea is met near tau = 1/4 at some headings. "
            "Linear theory is singular there, and the relative motions are the least certain."
        )
    pacing = (sea.share(np.abs(sea.met) < _IN_STEP * sea.frequencies) for sea in seas)
    if gauges.feel_drift and max(pacing) > _MOST_LEFT_OUT:
        log.warning(
            "some following waves keep pace with the body, so its horizontal motions are "
            "overstated at those headings."
        )


def at_speed(
    request: Request,
    solution: Solution,
    criteria: Sequence[Criterion],
    plan: Plan,
    warnings: list[str],
) -> AtSpeed:
    """`warnings` is a list that gathers those that are logged meanwhile."""
    climate, scales = plan.climate, solution.setting.scales
    asked = replace(
        request_for(request, criteria),
        results={"significant_motion": "operability"},
        frequencies=np.empty(0),
        slow_drift=SlowDrift.OFF,
        spectrum=_usual_sea(plan, solution),
        sea_headings=plan.headings,
        other_seas=tuple(plan.sea(1.0, index) for index in range(len(plan.peak_periods))),
    )
    outcome = outcome_of(asked, solution)
    gauges = Gauges(outcome, criteria)
    if request.slow_drift is not SlowDrift.OFF or (request.site.mooring and gauges.feel_drift):
        log.warning(
            "operability counts only the motions at the waves' own frequencies. Slow drift, which "
            "can be most of a moored body's surge, sway and yaw, is left out."
        )
    _warn_of_singular_waves(outcome, gauges)
    transfer = outcome.statistics.transfer
    headings, is_one_sided = _headings(plan, outcome, transfer, gauges)
    periods = natural_periods(outcome.analysis)
    top = encounter_limit(solution, checked=False).frequency
    rings_above = bool((2 * np.pi / periods[periods > 0] > top).any())
    shape = len(headings), len(plan.peak_periods)
    judged, left_out = np.zeros(shape, bool), np.zeros(shape)
    heights = np.zeros((*shape, 2, len(criteria)))
    moments = np.zeros((*shape, 2, len(climate.heights), 2, len(gauges.responses)))
    seas = seas_for(transfer, gauges, plan.sea, shape[1])
    for cell in np.ndindex(shape):
        heading, period = float(headings[cell[0]]), float(plan.peak_periods[cell[1]])
        left_out[cell] = seas.energy_left_out(heading, cell[1])
        holds_peak = transfer.band(heading).frequency >= 2 * np.pi / period * scales.time
        judged[cell] = holds_peak and not (rings_above and left_out[cell] > _MOST_LEFT_OUT)
        if not judged[cell]:
            continue
        highest = max(climate.heights[-1], _STEEPEST * scales.gravity * period**2 / (2 * np.pi))
        by_height = seas.moments(heading, cell[1], highest)
        lowest = climate.heights[climate.heights > 0].min(initial=highest)
        heights[cell] = limiting_heights(by_height, gauges.ceilings, lowest)
        moments[cell] = by_height(climate.heights).swapaxes(0, 1)
    doubts = dict.fromkeys([*solution.provenance.warnings, *warnings])
    kept = [text for text in doubts if not any(words in text for words in _SAID_OTHERWISE)]
    return AtSpeed(
        outcome, gauges, headings, is_one_sided, judged, left_out, heights, moments, kept
    )
