"""Short-term statistics in a long-crested sea, from the RAOs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.integrate import trapezoid

from impulsea.seas import jonswap
from impulsea_common.console import log
from impulsea_common.decks.response_control import Output
from impulsea_common.errors import InputError
from impulsea_common.labelled import ResultsBuilder
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.dimensions import Dimensions
from respon.outcome import Outcome
from respon.output.band import wave_limit
from respon.output.requests import lack

# Enough to resolve a roll resonance with 0.5 % of critical damping.
_FREQUENCIES, _DRIFT_FREQUENCIES = 1500, 300
# At speed, heave and pitch are well damped. The sea is taken up to this many times its peak.
_FAR_FIELD_FREQUENCIES, _SHORTEST = 160, 8
_NOTED_SHARE = 0.02
_QUANTITIES = {"motion": "m", "velocity": "m s-1", "acceleration": "m s-2"}


class SeaStatistics:
    """Waves above the trusted band are left out, and their share of the sea is reported."""

    def __init__(
        self, outcome: Outcome, significant_height: float, peak_period: float, gamma: float
    ) -> None:
        self._outcome, self._analysis = outcome, outcome.analysis
        self._size = Dimensions(self._analysis.solution.setting, outcome.control.density)
        self._sea = significant_height, peak_period, gamma
        self._headings = self._analysis.driving.headings
        from_record = not self._analysis.motions_by_haskind
        limits = (wave_limit(self._analysis.solution, h, from_record) for h in self._headings)
        peak, trusted = 2 * np.pi / peak_period, min(limit.frequency for limit in limits)
        self._band = 0.45 * peak, min(_SHORTEST * peak, trusted / self._size.time)
        if self._band[1] < peak:
            raise InputError(
                f"a peak period of {peak_period:g} s is above this run's trusted band, which ends "
                f"at {2 * np.pi / self._band[1]:.3g} s; use a finer mesh"
            )

    def _on_grid(self, count: int, band: tuple[float, float]) -> tuple[Analysis, Array, Array]:
        frequencies = np.geomspace(*band, count)
        analysis = replace(self._analysis, frequencies=frequencies * self._size.time)
        return analysis, frequencies, jonswap(frequencies, *self._sea)

    def _motions(self, into: ResultsBuilder, points: Sequence[Sequence[float]]) -> None:
        (analysis, frequencies, spectrum), size = (
            self._on_grid(_FREQUENCIES, self._band),
            self._size,
        )
        met = np.array(list(map(analysis.encounter_frequencies, self._headings))) / size.time
        raos = {("", "mode"): analysis.motions * size.motion / size.length}
        if len(points):
            into.axis("point", 1 + np.arange(len(points)), "1", "point on the first body")
            rigid = raos["", "mode"][:, :, None, :6]
            raos["point_", "point axis"] = rigid[..., :3] + np.cross(rigid[..., 3:], points)
        for order, (name, units) in enumerate(_QUANTITIES.items()):
            for (prefix, axes), rao in raos.items():
                density = np.einsum("hw,hw...->hw...", spectrum * met ** (2 * order), abs(rao) ** 2)
                variance = trapezoid(density, frequencies, axis=1)
                if order == 0 and not prefix:
                    self._check_resolved(density, frequencies, variance)
                description = f"significant amplitude of the {name}: twice its standard deviation"
                values, axes = 2 * np.sqrt(variance), f"heading {axes}"
                into.add(
                    f"significant_{prefix}{name}", axes, values, size.units(units), description
                )
        missed = 1 - trapezoid(spectrum, frequencies) * 16 / self._sea[0] ** 2
        into.add("energy_left_out", "", max(missed, 0.0), "1", "share of the sea above the band")
        if missed > _NOTED_SHARE:
            log.warning(
                f"{missed:.0%} of the sea's energy lies above the trusted band, whose top is "
                f"{self._band[1]:.3g} rad/s, and is left out of the motions."
            )

    def _check_resolved(self, density: Array, grid: Array, variance: Array) -> None:
        coarse = trapezoid(density[:, ::2], grid[::2], axis=1)
        matters = variance > 1e-8 * variance.max()
        sharp = (matters & (np.abs(coarse - variance) > _NOTED_SHARE * variance)).any(axis=0)
        if sharp.any():
            log.warning(
                f"the response in {', '.join(self._size.mode_labels[sharp])} has too sharp a peak "
                "to be integrated. Give it a viscous damping, or a stiffness if it has none."
            )

    def _bridged(self, analysis: Analysis, forces: Array, spectrum: Array) -> Array:
        """Where waves keep pace with the body, its unbounded motions would swamp the mean."""
        frequencies, forces = analysis.frequencies, forces.copy()
        for heading, force in zip(self._headings, forces, strict=True):
            pacing = analysis.keeps_pace(heading)
            if pacing.all() or not (pacing.any() and len(analysis.unrestored_modes)):
                continue
            force[pacing] = np.interp(frequencies[pacing], frequencies[~pacing], force[~pacing])
            share = trapezoid(spectrum * pacing, frequencies) / trapezoid(spectrum, frequencies)
            if share > _NOTED_SHARE:
                log.warning(
                    f"at heading {heading:g}, {share:.0%} of the sea's energy keeps pace with the "
                    "body, where linear theory fails. The added resistance there is interpolated."
                )
        return forces

    def _added_resistance(self, into: ResultsBuilder) -> None:
        control, solution = self._outcome.control, self._analysis.solution
        if control.motions_by_haskind or lack(Output.MOMENTUM_DRIFT, control, solution):
            return
        # At speed the asymptote carries the resistance on above the trusted band.
        band = (
            (self._band[0], _SHORTEST * 2 * np.pi / self._sea[1])
            if solution.setting.speed
            else self._band
        )
        count = _FAR_FIELD_FREQUENCIES if solution.setting.speed else _DRIFT_FREQUENCIES
        (analysis, frequencies, spectrum), size = self._on_grid(count, band), self._size
        backward = self._bridged(analysis, Outcome(control, analysis).added_resistance, spectrum)
        mean = 2 * trapezoid(backward * spectrum, frequencies) * size.specific_weight * size.length
        description = "mean wave force against the earth's x axis"
        into.add("added_resistance", "heading", mean, size.units("N"), description)

    def add_to(self, into: ResultsBuilder, points: Sequence[Sequence[float]] = ()) -> None:
        into.axis("heading", np.array(self._headings), "degree", "direction the waves travel in")
        self._motions(into, points)
        self._added_resistance(into)
