"""The speeds of an operability study, gathered into labelled results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea.operating.criteria import Criterion, Measure
from impulsea.operating.long_term import SECONDS_IN_YEAR, heading_weights, return_values
from impulsea.operating.study import AtSpeed, Plan
from impulsea_common.console import collected_warnings, log
from impulsea_common.errors import InputError
from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.units import Array
from impulsea_common.version import __version__

NO_LIMIT, NOT_JUDGED = "none", "not judged"
# An extreme is in doubt if the allowance for short waves raises it by this share.
_NOTED_RISE = 0.05
# Few hulls keep a straight curve of righting arms so far.
_LARGEST_ANGLES = {"deg": 30.0, "rad": np.radians(30.0)}


@dataclass(frozen=True, eq=False)
class Study:
    """`speeds` rise."""

    plan: Plan
    speeds: Sequence[AtSpeed]

    @property
    def criteria(self) -> Sequence[Criterion]:
        return self.speeds[0].gauges.criteria

    def _stacked(self, name: str) -> Array:
        return np.array([getattr(each, name) for each in self.speeds])

    @cached_property
    def _weights(self) -> Array:
        return heading_weights(self.speeds[0].headings)

    @cached_property
    def _measures(self) -> list[Measure]:
        """Of each response: that of its first criterion."""
        firsts = {each.response: each.measure for each in reversed(self.criteria)}
        return [firsts[response] for response in self.speeds[0].gauges.responses]

    def _share_below(self, heights: Array) -> Array:
        """From (speeds, headings, periods, ...) to (speeds, headings, ...)."""
        climate = self.plan.climate
        below = np.less_equal.outer(climate.heights, heights)
        return np.einsum("ij,ishj...->sh...", climate.shares, below)

    def _extremes(self, moments: Array, shares: Array) -> Array:
        """`moments` are (..., periods, heights, 2, responses), and `shares` their first axes."""
        seconds = self.speeds[0].outcome.size.time
        durations = np.array(self.plan.years) * SECONDS_IN_YEAR / seconds
        m0, m2 = moments.reshape(-1, *moments.shape[-2:]).swapaxes(0, 1)
        factors = [measure.factor for measure in self._measures]
        return return_values(shares.ravel(), m0, m2, durations) * factors

    def _overall_extremes(self, kind: int) -> Array:
        shares = np.multiply.outer(self._weights, self.plan.climate.shares.T)
        return np.array([self._extremes(each.moments[:, :, kind], shares) for each in self.speeds])

    def _axes(self, built: ResultsBuilder, length: str) -> None:
        climate, size = self.plan.climate, self.speeds[0].outcome.size
        built.axis("speed", self._stacked("speed"), size.units("m s-1"), "speed")
        built.axis(
            "heading", self.speeds[0].headings, "degree", "direction that the waves travel in"
        )
        built.axis("significant_height", climate.heights, length, "significant wave height")
        built.axis("wave_period", climate.periods, "s", climate.kind.words)
        built.axis("return_period", np.array(self.plan.years, float), "year", "return period")
        built.axis("criterion", [each.name for each in self.criteria], "1", "criterion")
        built.axis("response", [each.name for each in self._measures], "1", "response")
        built.add("peak_period", "wave_period", self.plan.peak_periods, "s", "peak period")
        built.add(
            "sea_state_share",
            "significant_height wave_period",
            climate.shares,
            "1",
            "share of the time in each sea state",
        )
        built.add(
            "heading_share", "heading", self._weights, "1", "share of the time at each heading"
        )
        for name, values, words in (
            ("criterion_description", [c.description for c in self.criteria], "what is limited"),
            ("criterion_limit", [c.limit for c in self.criteria], "the limit, in criterion_units"),
            ("criterion_units", [c.units or "1" for c in self.criteria], "the limit's units"),
        ):
            built.add(name, "criterion", values, "1", words)
        built.add(
            "response_units",
            "response",
            [m.units for m in self._measures],
            "1",
            "the extremes' units",
        )

    def _limits(self, built: ResultsBuilder, length: str) -> None:
        found, assured = np.moveaxis(self._stacked("heights"), 3, 0)
        lowest, names = found.min(axis=-1), np.array([each.name for each in self.criteria])
        governing = np.where(np.isinf(lowest), NO_LIMIT, names[found.argmin(axis=-1)])
        judged, cells = self._stacked("judged"), "speed heading wave_period"
        ends = "; infinite if no sea breaks it, and zero if the seas are not judged"
        built.add(
            "limiting_height",
            cells,
            lowest,
            length,
            f"significant height at which a criterion is first broken{ends}",
        )
        built.add(
            "governing_criterion",
            cells,
            np.where(judged, governing, NOT_JUDGED),
            "1",
            "the criterion that is broken first",
        )
        built.add(
            "limiting_height_by_criterion",
            f"{cells} criterion",
            found,
            length,
            f"significant height at which each criterion is broken{ends}",
        )
        assured = np.minimum(assured, found)
        built.add(
            "assured_height",
            cells,
            assured.min(axis=-1),
            length,
            "limiting height with an allowance for the waves above the trusted band",
        )
        built.add(
            "energy_left_out",
            cells,
            self._stacked("energy_left_out"),
            "1",
            "share of the sea above the trusted band",
        )
        operable = self._share_below(assured.min(axis=-1))
        unjudged = self._share_below(np.where(judged, lowest, np.inf)) - operable
        for name, shares, words in (
            ("operable_share", operable, "share of the time in which every criterion is met"),
            ("unjudged_share", unjudged, "share of the time in seas that are too short to judge"),
        ):
            built.add(name, "speed heading", shares, "1", words)
            built.add(
                f"mean_{name}", "speed", shares @ self._weights, "1", f"{words}, over all headings"
            )
        broken = 1 - self._share_below(np.where(judged[..., None], found, np.inf))
        built.add(
            "downtime_by_criterion",
            "speed heading criterion",
            broken.clip(0),
            "1",
            "share of the time in which each criterion is broken",
        )

    def _responses(self, built: ResultsBuilder) -> None:
        moments = self._stacked("moments")[:, :, :, 0]
        by_speed = zip(self.speeds, moments, strict=True)
        values = [
            [
                c.value(own[..., 0, c.response], own[..., 1, c.response])
                for c in each.gauges.ceilings
            ]
            for each, own in by_speed
        ]
        built.add(
            "criterion_value",
            "speed heading significant_height wave_period criterion",
            np.transpose(values, (0, 2, 4, 3, 1)),
            "1",
            "each criterion's statistic, in criterion_units; zero in seas that are not judged",
        )
        shares, words = (
            self.plan.climate.shares.T,
            "amplitude that is passed once in the return period, in response_units",
        )
        extremes = [[self._extremes(own, shares) for own in each] for each in moments]
        built.add("long_term_extreme", "speed heading return_period response", extremes, "1", words)
        built.add(
            "overall_extreme",
            "speed return_period response",
            self._overall_extremes(0),
            "1",
            f"{words}, over all headings",
        )

    def _at_speeds(self, chosen: Sequence[AtSpeed]) -> str:
        unit = self.speeds[0].outcome.size.units("m")
        listed = ", ".join(f"{each.speed:.4g}" for each in chosen)
        return f"at {listed} {unit}/s, " * (len(chosen) < len(self.speeds))

    def _doubts(self, built: ResultsBuilder) -> Iterator[str]:
        for text in dict.fromkeys(text for each in self.speeds for text in each.warnings):
            yield self._at_speeds([each for each in self.speeds if text in each.warnings]) + text
        unjudged = built.variables["unjudged_share"].values
        if unjudged.any():
            speed, heading = divmod(int(unjudged.argmax()), unjudged.shape[1])
            yield (
                "some sea states have too much of their energy above the trusted band to be "
                "judged. They are not counted as operable, and take up to "
                f"{100 * unjudged.max():.2g} % of the time, {self._at_speeds([self.speeds[speed]])}"
                f"at heading {self.speeds[0].headings[heading]:g}. Use a finer mesh to judge them."
            )
        moments = self._stacked("moments")
        moves = np.ravel(moments.reshape(-1, moments.shape[-1]).any(axis=0))
        for measure, own in zip(self._measures, moves, strict=True):
            if self._stacked("judged").any() and not own:
                yield f"the {measure.name} is zero in every sea, so its criteria limit nothing."
        if not self._stacked("judged").all():
            yield "the long-term extremes leave out the seas whose periods are too short to judge."
        largest = built.variables["overall_extreme"].values.max(axis=(0, 1))
        for measure, extreme in zip(self._measures, largest, strict=True):
            if extreme > _LARGEST_ANGLES.get(measure.units, np.inf):
                yield (
                    f"the long-term extreme of {measure.name} reaches {extreme:.3g} "
                    f"{measure.units}, which is far beyond linear theory."
                )
        rising = (
            self._overall_extremes(1)
            > (1 + _NOTED_RISE) * built.variables["overall_extreme"].values
        )
        if names := [
            m.name for m, up in zip(self._measures, rising.any(axis=(0, 1)), strict=True) if up
        ]:
            yield (
                f"waves above the trusted band could raise the long-term extremes by over "
                f"{_NOTED_RISE:.0%} in {'; '.join(names)}."
            )

    def results(self, title: str, earlier: Sequence[str]) -> Results:
        """`earlier` are the warnings so far."""
        first, built = self.speeds[0], ResultsBuilder()
        if any(not np.array_equal(each.headings, first.headings) for each in self.speeds):
            raise InputError("the speeds differ in their headings; name those that are wanted")
        size, statics = first.outcome.size, first.outcome.analysis.structure.statics
        self._axes(built, size.units("m"))
        self._limits(built, size.units("m"))
        self._responses(built)
        built.axis("body", 1 + np.arange(len(statics)), "1", "body")
        built.add(
            "volume",
            "body",
            [own.volume * size.length**3 for own in statics],
            size.units("m3"),
            "displaced volume",
        )
        with collected_warnings() as doubts:
            for doubt in self._doubts(built):
                log.warning(doubt)
        attributes = {
            "source": f"impulsea {__version__}",
            "title": title,
            "density": size.density,
            "gravity": size.setting.scales.gravity,
            "gamma": self.plan.gamma,
            "spreading": self.plan.spreading or 0.0,
            "mirrored": int(first.is_one_sided),
            "warnings": "\n".join(dict.fromkeys([*earlier, *doubts])),
        }
        return Results(built.variables, attributes)
