"""The time steps of a run on a panelled surface, and the waves at which it is sampled."""

import math

import numpy as np

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.frozen import frozen
from impulsea_common.geometry.resolution import Resolution, surface_wavenumber
from impulsea_common.limits import MAX_STEPS
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency, wavenumber
from potent.setup.time_grid import FEWEST_STEPS, automatic_duration, step_count

# Radians of the fastest wave that the cells carry, in one step of the record; and in one of the
# march, which puts a trusted frequency out by 0.3 % at most.
_RECORD_RADIANS, _MARCH_RADIANS = 0.8, 0.4
# The waves' march has no such error. Its step is this many radians of the shortest trusted wave.
_WAVE_RADIANS = 1.9
# The last quarter of a record is faded out.
_LONGER = 1.3
# Waves are sampled up to this many times the trusted frequency of encounter, and up to this many
# radians along the hull.
_BEYOND_TRUST, _MOST_RADIANS = 1.5, 45.0
# From one node to the next: radians along the hull; radians in the record; and, at frequencies
# whose waves are soon gone, the share of the frequency.
_ALONG_HULL, _IN_RECORD, _SHARE = 1.0, 2.0, 0.035
# Shares of the first node, which carry the solution down to the longest waves.
_LONGEST = np.array([1e-3, 0.1, 0.4]) ** 2


@frozen
class Grid:
    """`wavenumbers` is (headings, nodes)."""

    step: float
    steps: int
    substeps: int
    wave_step: float
    wavenumbers: Array

    @property
    def duration(self) -> float:
        return self.step * (self.steps - 1)

    @property
    def wave_steps(self) -> int:
        return max(math.ceil(self.duration / self.wave_step), 4 * FEWEST_STEPS)


def _nodes(
    setting: Setting, heading: float, trusted: float, duration: float
) -> tuple[Array, Array]:
    """Frequencies, and the count of nodes that is needed up to each."""
    depth, extent = setting.depth, setting.hull.panels.extent
    highest = wave_frequency(
        min(1.25 * trusted, _MOST_RADIANS / extent * max(1, trusted * extent / 90)), depth
    )
    frequencies = np.linspace(0, highest, 2001)[1:]
    k = wavenumber(frequencies, depth)
    met = setting.wave_train(heading).encounter.frequency(k)
    kept = np.maximum.accumulate(np.abs(met)) <= _BEYOND_TRUST * wave_frequency(trusted, depth)
    spacing = np.maximum(_IN_RECORD / duration, _SHARE * np.abs(met))
    needed = np.maximum(
        np.diff(k, prepend=0) * extent / _ALONG_HULL, np.abs(np.diff(met, prepend=0)) / spacing
    )
    needed = np.maximum(needed, frequencies[0] * duration / _IN_RECORD / 2)
    return frequencies[kept], np.cumsum(needed)[kept]


def automatic_step(setting: Setting, cell_size: float) -> float:
    fastest = math.hypot(math.sqrt(math.pi / cell_size), 0.5 * setting.speed / cell_size)
    return _RECORD_RADIANS / fastest


def choose_grid(control: PotentialControl, setting: Setting, cell_size: float) -> Grid:
    asked, seconds = control.times, setting.scales.time
    automatic = automatic_step(setting, cell_size)
    step = asked.step / seconds if asked.step else automatic
    duration = _LONGER * automatic_duration(setting)
    duration = asked.radiation_end / seconds if asked.radiation_end else duration
    steps = step_count(asked.place, "MAXTR", duration, step, seconds, FEWEST_STEPS) + 1
    # The march keeps to its own short steps, however coarse the record's are.
    if duration > MAX_STEPS * automatic:
        raise asked.place.error(
            f"MAXTR = {duration * seconds:.6g} s is too long to march on these cells; give "
            f"under {MAX_STEPS * automatic * seconds:.3g} s, or 0"
        )
    trusted = min(Resolution(setting.hull).wavenumber, surface_wavenumber(cell_size))
    measures = [_nodes(setting, heading, trusted, duration) for heading in control.headings]
    count = max((math.ceil(needed[-1]) for _, needed in measures), default=0) + FEWEST_STEPS
    nodes = [np.interp(np.linspace(0, n[-1], count + 1)[1:], n, w) for w, n in measures]
    k = wavenumber(np.reshape(nodes, (-1, count)), setting.depth)
    return Grid(
        step,
        steps,
        math.ceil(step / automatic * _RECORD_RADIANS / _MARCH_RADIANS - 1e-6),
        _WAVE_RADIANS / math.sqrt(trusted),
        np.hstack([k[:, :1] * _LONGEST, k]),
    )
