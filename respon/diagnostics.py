"""Saying which results can be trusted. Nothing here changes a value."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.console import log
from impulsea_common.geometry.waterplane import all_loops
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import critical_frequency
from respon.analysis import Analysis
from respon.band import encounter_limit, wave_limit
from respon.forces.agreement import NEGLIGIBLE, agreement, modes_that_matter
from respon.forces.domains import Limit
from respon.forces.excitation import Excitation
from respon.forces.loads import Response
from respon.request import Request
from respon.transforms.asymptotics import Asymptotics

if TYPE_CHECKING:
    from respon.drift.far_field import MeanForces
    from respon.drift.mean_forces import MeanDrift

# Shares of a curve's peak.
_UNDECAYED, _NEGATIVE_DAMPING, _HASKIND_GAP, _DRIFT_GAP = 0.01, 0.005, 0.03, 0.1
# Lost with every second frequency left out; with them all, a sixteenth of this is.
_ROUGH = 0.1
_NOTED_SHARE = 0.05
_HEADINGS_COMPARED, _FREQUENCIES_COMPARED = 3, 24
SMALL_WAVES = "the RAOs are for vanishingly small waves"


class Diagnostics:
    def __init__(self, analysis: Analysis, request: Request) -> None:
        self._analysis, self._solution = analysis, analysis.solution
        self._wording = request.wording
        self._setting = setting = analysis.solution.setting
        self._per_second = 1 / setting.scales.time
        self._matters = modes_that_matter(self._solution)
        self._disagreement_told = False
        # Of the motion. A kernel that is cut short cannot give a period longer than its record.
        self.lowest_trusted = 0.0

    def _named(self, modes: Array) -> str:
        return ", ".join(map(self._setting.mode_name, modes.tolist()))

    def _check_agreement(self) -> None:
        agreed = agreement(self._solution)
        if not (agreed and agreed.is_poor) or self._disagreement_told:
            return
        self._disagreement_told, other = True, self._wording("DOMAIN = frequency", "frequencies=")
        ending = "The trusted band does not allow for that."
        if agreed.narrows_band:
            ending = f"So the trusted band ends at {agreed.frequency * self._per_second:.3g} rad/s."
        log.warning(
            f"below {agreed.checked * self._per_second:.3g} rad/s, the run differs from a check in "
            f"the frequency domain by up to {agreed.gap:.1%} of the peak, in "
            f"{self._setting.mode_name(agreed.mode)}. {ending} Solve with {other}; or refine the "
            "panels nearest the surface, and lengthen the records."
        )

    def _report_band(self, subject: str, limit: Limit, asked: bool) -> None:
        self._check_agreement()
        lowest, highest = self.lowest_trusted * self._per_second, limit.frequency * self._per_second
        opening = f"no frequency can be trusted for {subject}:"
        if limit.leaves_none:
            log.warning(
                f"{opening} even the longest waves are beyond {limit.cause}; {limit.remedy}."
            )
            return
        if lowest >= highest:
            log.warning(
                f"{opening} the kernel is cut off at {2 * math.pi / lowest:.3g} s, which spoils "
                f"all below {lowest:.3g} rad/s, and the top, {highest:.3g} rad/s, is set by "
                f"{limit.cause}. Lengthen MAXTR until the kernel has decayed."
            )
            return
        log.info(
            f"Trusted band for {subject}: {lowest:.3g} to {highest:.3g} rad/s; the top is set by "
            f"{limit.cause}."
        )
        if asked and self._analysis.frequencies.max() > 1.001 * limit.frequency:
            log.warning(
                f"{self._wording('MAXFRQ', 'the highest frequency')} is above the trusted band for "
                f"{subject}; do not rely on periods under {2 * math.pi / highest:.3g} s."
            )

    def continuation(self, asymptotics: Asymptotics | None, record: str) -> None:
        if asymptotics is None or self._setting.speed == 0:
            return
        critical = 2 * math.pi / asymptotics.critical_period * self._per_second
        if asymptotics.too_slow:
            log.warning(
                f"at this low speed the critical frequency, {critical:.3g} rad/s, is too fast for "
                f"the time step, so the tail of the record to {record} is not continued with it."
            )
        elif asymptotics.too_short:
            needed = asymptotics.shortest_record / self._per_second
            log.warning(
                "the record is too short to fit its tail at the critical frequency, "
                f"{critical:.3g} rad/s, so results below about twice that are poor; make {record} "
                f"at least {needed:.3g} s."
            )

    def _check_tails(self, response: Response, modes: Array, matters: Array) -> None:
        self.continuation(response.continued_by, "MAXTR")
        tails = response.undecayed(modes - 1)
        if (ringing := matters & (tails > _UNDECAYED)).any():
            self.lowest_trusted = 2 * math.pi / response.times[-1]
            other = " Damp its water with GAP_DAMPING, or solve with DOMAIN = frequency."
            if self._solution.damping_lid:
                other = " See that the damping lid covers it, or solve with DOMAIN = frequency."
            other *= self._setting.speed == 0
            lid = "use LID = auto, or " * (not self._solution.surface)
            log.warning(
                f"the kernel's tail has not decayed in {self._named(modes[ringing])}: it is still "
                f"{tails[ringing].max():.1%} of the peak. Lengthen MAXTR; if it rings on, "
                f"{lid}look for a moonpool or gap that resonates.{other}"
            )

    def _check_sampling(self, response: Response, modes: Array, matters: Array) -> None:
        gaps = response.roughness(modes - 1)
        if (coarse := matters & (gaps > _ROUGH)).any():
            traps = len(all_loops(self._setting.hull.waterline)) > 1
            lid = " If a moonpool or a gap resonates, GAP_DAMPING gives it a real width."
            lid *= traps and not self._solution.damping_lid
            log.warning(
                f"the frequencies are too far apart to follow {self._named(modes[coarse])}. "
                "Results at them are sound, but not those between them, the kernels or a "
                f"simulation; give FREQUENCIES a smaller step.{lid}"
            )

    def radiation(self, transformed: bool) -> None:
        response, modes = self._analysis.radiation, np.array(self._analysis.radiating_modes)
        matters = self._matters[modes - 1]
        self._check_tails(response, modes, matters)
        self._check_sampling(response, modes, matters)
        limit = encounter_limit(self._solution)
        self._report_band("added mass and damping", limit, transformed)
        if self._solution.damping_lid:
            log.info("The damping counts the power lost in the damping lid, as well as the waves'.")
        if self._setting.speed > 0:
            critical = (
                critical_frequency(self._setting.speed, self._setting.depth) * self._per_second
            )
            width = math.pi / response.times[-1] * self._per_second
            log.info(
                f"Linear theory is singular at an encounter frequency of {critical:.4g} rad/s "
                f"(tau = 1/4 in deep water); distrust results within {width:.2g} rad/s of it."
            )
        else:
            self._check_damping(modes, matters, limit)

    def _check_damping(self, modes: Array, matters: Array, limit: Limit) -> None:
        trusted = np.linspace(0, limit.frequency, 201)[1:]
        frequencies = np.sort(np.append(trusted, self._analysis.frequencies))
        damping = self._analysis.radiation.coefficients(frequencies)[1][
            :, modes - 1, np.arange(len(modes))
        ]
        negative = (damping < -_NEGATIVE_DAMPING * np.abs(damping).max(axis=0)) & matters
        if negative.any():
            where = frequencies[negative.any(axis=1)] * self._per_second
            other = "make the cells smaller" if self._solution.surface else "use LID = auto"
            log.warning(
                f"the damping is negative in {self._named(modes[negative.any(axis=0)])} between "
                f"{where[0]:.3g} and {where[-1]:.3g} rad/s, which cannot be at zero speed. Refine "
                f"the mesh, lengthen MAXTR, or {other}."
            )

    def waves(self, excitation: Excitation, from_record: bool, transformed: bool) -> None:
        limits = [wave_limit(self._solution, h, from_record) for h in excitation.headings]
        subject = "diffraction forces" if from_record else "Haskind forces"
        self._report_band(subject, min(limits, key=lambda limit: limit.frequency), transformed)
        if from_record:
            self.continuation(excitation.continued_by, "MAXTD")
            if self._setting.speed == 0 and self._solution.radiation:
                self._compare_with_haskind(limits)

    def _compare_with_haskind(self, limits: list[Limit]) -> None:
        diffraction, haskind = self._analysis.diffraction, self._analysis.haskind
        modes = np.array(
            [m for m in haskind.modes if m in diffraction.modes and self._matters[m - 1]], int
        )
        chosen = np.linspace(0, len(limits) - 1, _HEADINGS_COMPARED).round().astype(int)
        pairs = []
        for index in dict.fromkeys(chosen.tolist()):
            frequencies = np.linspace(0, limits[index].frequency, _FREQUENCIES_COMPARED + 1)[1:]
            heading = diffraction.headings[index]
            pairs.append(
                [each.forces(heading, frequencies)[:, modes - 1] for each in (diffraction, haskind)]
            )
        first, second = np.concatenate(pairs, axis=1)
        peaks = np.abs(first).max(axis=0)
        gaps = np.abs(first - second).max(axis=0) / np.maximum(
            peaks, 1e-4 * peaks.max(initial=1e-300)
        )
        if (apart := gaps > _HASKIND_GAP).any():
            log.warning(
                f"the Haskind and diffraction forces disagree in {self._named(modes[apart])} by up "
                f"to {gaps.max():.1%} of the peak. Refine the mesh, or lengthen the records."
            )

    def doubt_of_drift(self, by_pressure: Array, by_momentum: Array) -> str:
        """A warning if they disagree in the trusted band. Each is (cases, frequencies, ...)."""
        limits = [encounter_limit(self._solution)]
        if self._solution.diffraction and self._setting.speed:
            limits += [
                wave_limit(self._solution, h, True) for h in self._solution.diffraction.headings
            ]
        trusted = self._analysis.frequencies <= min(limit.frequency for limit in limits)
        if self._setting.speed and not trusted.any():
            trusted = ~trusted
        axes = np.array([frame.axes[:2, :2] for frame in self._setting.bodies])
        total = np.einsum("cwbi,bij->cwj", by_pressure[..., :2], axes)[:, trusted]
        expected, least = (
            by_momentum[:, trusted, :2],
            NEGLIGIBLE * self._setting.hull.panels.extent,
        )
        gap = np.abs(total - expected).max(initial=0) / np.abs(expected).max(initial=least)
        other = self._wording("IFOPTN(8)", "momentum_drift")
        cause = f"Refine the mesh, most of all at sharp edges and the waterline, or use {other}."
        if self._setting.speed:
            cause = (
                "At speed it needs second derivatives, which are noise on a real hull; use "
                f"{other}, or the result added_resistance, which come from the far waves."
            )
        return (
            f"the drift force by pressure differs from that by momentum by up to {gap:.0%} of "
            f"the peak. {cause}"
            if gap > _DRIFT_GAP
            else ""
        )

    def far_field(self, drift: MeanDrift) -> None:
        if self._setting.speed:
            self._short_waves(drift.at_speed)
            self._sliding(drift.at_speed)
            if self._analysis.solution.surface and not len(self._setting.hull.waterline):
                log.warning(
                    "distrust the mean forces: for a submerged body at speed, a panelled surface "
                    "can put them out by several times in long waves. Set FREE_SURFACE = green."
                )

    def _short_waves(self, forces: Sequence[MeanForces]) -> None:
        total, part = (
            np.abs(np.array([getattr(each, name)[:, :2] for each in forces])).max(axis=2)
            for name in ("total", "from_asymptote")
        )
        if (used := (part > _NOTED_SHARE * total).any(axis=0)).any():
            lowest = self._analysis.frequencies[used].min() * self._per_second
            log.info(
                f"From {lowest:.3g} rad/s, the short-wave asymptote gives some or all of the mean "
                "forces. It takes the hull as a wall, and is low for a fine bow."
            )

    def _sliding(self, forces: Sequence[MeanForces]) -> None:
        """A ship's added resistance peaks at about ten times her beam squared over her length."""
        sides = np.ptp(self._setting.hull.panels.vertices.reshape(-1, 3)[:, :2], axis=0)
        taken = np.abs([each.taken_off[:, :2] for each in forces]).max(axis=(0, 2))
        if (doubtful := taken > sides.min() ** 2 / sides.max() / 2).any():
            frequencies = self._analysis.frequencies[doubtful] * self._per_second
            log.warning(
                f"distrust the mean forces at {len(frequencies)} of the frequencies from "
                f"{frequencies.min():.3g} to {frequencies.max():.3g} rad/s. The body moves so far "
                "with the water there that they are a small difference of large terms."
            )

    def wave_amplitude(self) -> None:
        analysis = self._analysis
        station = analysis.structure.station
        terms = "drag and any " * bool(station and station.strips) + "quadratic and cubic damping"
        if analysis.feels_dampers and analysis.wave_amplitude:
            log.info(
                f"The {terms} are linearised for waves of amplitude "
                f"{analysis.wave_amplitude * self._setting.scales.length:g}."
            )
        elif not analysis.is_linear:
            log.warning(
                f"{SMALL_WAVES}, so they leave out the {terms}, "
                "and overstate a resonance. To include them, give WAVE_AMPLITUDE"
                f"{self._wording(' in the RCF', '')}."
            )

    def motions(self) -> None:
        analysis, body = self._analysis, self._analysis.structure
        free = np.array(analysis.free_modes)
        if held := [mode for mode in analysis.movable_modes if mode not in free]:
            log.warning(
                f"{self._named(np.array(held))} is held still: IDIF = 0 left out its exciting "
                "force."
            )
        stiffness = np.diag(body.restoring + body.given_stiffness)[free - 1]
        if (unstable := stiffness < -1e-9 * body.statics[0].volume).any():
            log.warning(
                f"the body is statically unstable in {self._named(free[unstable])}; check "
                f"{self._wording('CG(3)', 'the centre of gravity')}."
            )
        loose = analysis.unrestored_modes
        if len(loose) and any(analysis.keeps_pace(h).any() for h in analysis.driving.headings):
            log.warning(
                "some waves keep pace with the body. Near zero encounter frequency linear theory "
                f"gives motions in {self._named(loose)} that are unbounded, or bounded only by "
                "the course keeping; distrust them there."
            )
