"""The time step and the record lengths: the deck's, or chosen from the mesh and the speed."""

import math
from dataclasses import dataclass

import numpy as np

from common.console import log
from common.decks.potential_control import PotentialControl
from common.geometry.resolution import Resolution
from common.limits import MAX_STEPS
from common.solution import Setting
from common.units import Array
from common.waves.dispersion import critical_frequency

# The stencils that differentiate and transform a record need this many steps.
FEWEST_STEPS = 8


@dataclass(frozen=True)
class TimeGrid:
    """Radiation runs from step 0 to `radiation_end`; a problem that is not solved has 0s."""

    step: float
    radiation_end: int
    diffraction_start: int
    diffraction_end: int

    @property
    def steps(self) -> int:
        """All problems are marched together, for as long as the longest."""
        return max(self.radiation_end, self.diffraction_end - self.diffraction_start) + 1

    @property
    def diffraction_times(self) -> Array:
        return self.step * np.arange(self.diffraction_start, self.diffraction_end + 1)


def automatic_step(setting: Setting, filter_depth: float) -> float:
    """About a radian and a half of the fastest wave that the shallowest panels exchange."""
    resolution = Resolution(setting.hull)
    wavenumber = min(
        3 / (2 * resolution.centroid_depth + filter_depth), 1.5 * math.pi / resolution.panel_length
    )
    wavenumber = max(wavenumber, 30 / setting.hull.panels.extent * bool(len(setting.hull.waterline)))
    return 1.0 / (math.sqrt(wavenumber) + 0.35 * setting.speed * wavenumber)


def automatic_duration(setting: Setting) -> float:
    hull = setting.hull
    size = max(hull.panels.extent, 2 * hull.draft)
    duration = 14 * math.sqrt(size)
    if setting.speed > 0:
        period = 2 * math.pi / critical_frequency(setting.speed, setting.depth)
        duration = max(duration, 7 * math.sqrt(size) + min(1.5 * period, 30 * math.sqrt(size)))
    return duration


def choose_time_grid(control: PotentialControl, setting: Setting, filter_depth: float) -> TimeGrid:
    asked, seconds = control.times, setting.scales.time
    step = asked.step / seconds if asked.step else automatic_step(setting, filter_depth)
    duration = automatic_duration(setting)

    def count(name: str, time: float, fewest: int) -> int:
        steps = abs(time) / step
        if not fewest - 0.5 <= steps <= MAX_STEPS:
            raise asked.place.error(
                f"{name} = {time * seconds:.6g} s is {steps:.3g} steps of {step * seconds:.4g} s; "
                f"it must be from {fewest} to {MAX_STEPS} steps. Change it or DELT"
            )
        return int(math.copysign(math.floor(steps + 0.5 + 1e-6), time))

    radiation_end = start = end = 0
    following = any(setting.wave_train(h).encounter.drift > 0 for h in control.headings)
    if control.radiating_modes or setting.speed > 0 or following:
        given = asked.radiation_end
        radiation_end = count("MAXTR", given / seconds if given else duration, FEWEST_STEPS)
    if control.headings:
        reach = math.sqrt(np.abs(setting.hull.panels.centroids[:, :2]).max() * 2 / setting.hull.panels.extent)
        span = asked.diffraction_span
        first, last = (time / seconds for time in span) if span else (-0.4 * duration * max(reach, 1), 0.6 * duration * max(reach, 1))
        start, end = count("MINTD", first, FEWEST_STEPS // 2), count("MAXTD", last, FEWEST_STEPS)
    grid = TimeGrid(step, radiation_end, start, end)
    log.info(f"{grid}")
    return grid
