"""The time step and the record lengths: the deck's, or chosen from the mesh and the speed."""

import math

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen_value
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.geometry.waterplane import outlines
from impulsea_common.limits import MAX_STEPS
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.arrival import FADED_SHARE, arrival_times
from impulsea_common.waves.dispersion import critical_frequency
from potent.green.filters import Filter, PatientFilter
from potent.integrals.schemes import scheme_of

# The stencils that differentiate and transform a record need this many steps.
FEWEST_STEPS = 8
_SHARE_BEFORE_IMPULSE, _LONGER = 0.42, 1.6
_MOST_RADIANS_ALONG_HULL = 36.0
# Beyond this many times the hull's extent, the waves' journey from the origin sets the record.
FAR_FROM_ORIGIN = 2.0
# A record holds so many of a damping lid's decay times, but at most so many usual records.
_DECAY_TIMES, _MOST_RECORDS = 6.0, 12.0


@frozen_value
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
    """One radian of the fastest wave that matters between the shallowest panels."""
    hull, resolution = setting.hull, Resolution(setting.hull)
    reaching = 3 / (2 * resolution.centroid_depth + filter_depth)
    wavenumber = min(reaching, math.pi / resolution.panel_length)
    if len(hull.waterline):
        wavenumber = max(wavenumber, 24 / hull.panels.extent)
    # A passing panel is met for a time that is its depth over the speed.
    return 1 / math.hypot(math.sqrt(wavenumber), 0.35 * setting.speed * wavenumber)


def _echoes(setting: Setting) -> bool:
    """Whether waves pass to and fro between several columns or hulls, which they do at rest."""
    return setting.speed == 0 and len(outlines(setting.hull.waterline)) > 1


def automatic_duration(setting: Setting, rings: bool = False) -> float:
    """Long enough for the body's own waves to leave and, at speed, to fit the tail.

    If the filter waits, the hull `rings` with short waves for longer.
    """
    hull = setting.hull
    unit = math.sqrt(max(hull.panels.extent, 2 * hull.draft))
    # In shallow water no wave outruns sqrt(g h).
    duration = max(14 * unit, 5 * hull.panels.extent / (math.sqrt(setting.depth) - setting.speed))
    if setting.speed > 0:
        period = 2 * math.pi / critical_frequency(setting.speed, setting.depth)
        duration = max(duration, 14 * unit + min(4 * unit, period), 1.5 * period)
    longer = max(scheme_of(hull).record_factor, _LONGER if rings or _echoes(setting) else 1)
    return min(duration, 45 * unit) * longer


def automatic_wave_span(
    setting: Setting, headings: tuple[float, ...], rings: bool
) -> tuple[float, float]:
    """The impulse passes the body's origin at t = 0; the slowest wave of interest must fit in."""
    extent = setting.hull.panels.extent
    wavenumber = min(Resolution(setting.hull).wavenumber, _MOST_RADIANS_ALONG_HULL / extent)
    needed = [arrival_times(setting, heading, wavenumber) for heading in headings]
    before, after = np.max(needed, axis=0) / (1 - FADED_SHARE)
    duration = automatic_duration(setting, rings)
    share_after = 1.0 if _echoes(setting) else 1 - _SHARE_BEFORE_IMPULSE
    return -max(before, _SHARE_BEFORE_IMPULSE * duration), max(after, share_after * duration)


def wave_origin_advice(setting: Setting) -> str | None:
    """For one body that lies far from its own origin, where the impulse has to be."""
    panels = setting.hull.panels
    if (distance := math.hypot(*panels.middle[:2])) <= FAR_FROM_ORIGIN * panels.extent:
        return None
    return (
        f"the body lies {distance * setting.scales.length:.4g} from its own origin, so the waves "
        "take many steps to reach it, and its rotations are about that point. Move the origin "
        "with MESH_ORIGIN, and place the body with XBODY."
    )


def step_count(
    place: Place, name: str, time: float, step: float, seconds: float, fewest: int
) -> int:
    """With the sign of `time`. `seconds` is the deck's value of the unit of time."""
    steps = abs(time) / step
    if not fewest - 0.5 <= steps < MAX_STEPS + 0.5:
        raise place.error(
            f"{name} = {time * seconds:.6g} s is {steps:.5g} steps of {step * seconds:.4g} s, "
            f"and must be from {fewest} to {MAX_STEPS} steps; change it or DELT"
        )
    return int(math.copysign(math.floor(steps + 0.5 + 1e-6), time))


def _ringing_time(setting: Setting, lid: DampingLid | None) -> float:
    if lid is None:
        return 0.0
    return min(_DECAY_TIMES * lid.decay_time, _MOST_RECORDS * automatic_duration(setting))


def choose_time_grid(
    control: PotentialControl, setting: Setting, chosen: Filter, lid: DampingLid | None = None
) -> TimeGrid:
    asked, seconds = control.times, setting.scales.time
    step = asked.step / seconds if asked.step else automatic_step(setting, chosen.depth)
    rings, ringing = isinstance(chosen, PatientFilter), _ringing_time(setting, lid)

    def count(name: str, time: float, fewest: int) -> int:
        return step_count(asked.place, name, time, step, seconds, fewest)

    radiation_end = start = end = 0
    if control.radiating_modes or setting.speed > 0:
        given = asked.radiation_end
        duration = given / seconds if given else max(automatic_duration(setting, rings), ringing)
        radiation_end = count("MAXTR", duration, FEWEST_STEPS)
    if control.headings:
        span = asked.diffraction_span
        first, last = (
            (span[0] / seconds, span[1] / seconds)
            if span
            else automatic_wave_span(setting, control.headings, rings)
        )
        last = last if span else max(last, ringing)
        start, end = count("MINTD", first, FEWEST_STEPS // 2), count("MAXTD", last, FEWEST_STEPS)
        count("MAXTD - MINTD", (end - start) * step, FEWEST_STEPS)
    return TimeGrid(step, radiation_end, start, end)
