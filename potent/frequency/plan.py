"""The frequencies of a frequency-domain run, and what it will cost."""

from dataclasses import dataclass

import numpy as np

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.units import Array
from potent.core.workers import thread_count
from potent.running.machine import program_memory
from potent.setup.time_grid import TimeGrid

# Shares of the step. They carry the solution down to the limit of zero frequency.
_BELOW_THE_STEP = (1 / 512, 1 / 64, 1 / 8, 0.4)
# The step of the kernels that respon makes by transform, in radians of the highest frequency.
_RADIANS_PER_STEP, _FEWEST_STEPS = 0.4, 64
_SECONDS_PER_PAIR, _FLOPS = 0.2e-6, 20e9
# What a thread holds of its band of rows, for each panel.
_BAND_BYTES = 6000


def solved_frequencies(listed: Array) -> Array:
    return np.append(listed[0] * np.array(_BELOW_THE_STEP), listed)


def kernel_times(listed: Array) -> TimeGrid:
    """Frequencies a step apart tell of a kernel for a time of pi over that step."""
    step = _RADIANS_PER_STEP / listed[-1]
    return TimeGrid(float(step), max(int(np.pi / listed[0] / step), _FEWEST_STEPS), 0, 0)


@dataclass(frozen=True)
class FrequencyWorkload:
    control: PotentialControl
    unknowns: int
    points: int
    samples: int
    images: int
    frequencies: int

    @property
    def _formulations(self) -> int:
        return self.control.potential_formulation + self.control.source_formulation

    @property
    def results_bytes(self) -> int:
        control = self.control
        quantities = 1 + control.source_formulation + 3 * control.velocities
        problems = len(control.radiating_modes) + len(control.headings)
        return 8 * quantities * problems * self.frequencies * self.images * self.points

    @property
    def least_memory(self) -> int:
        matrices = (1 + self._formulations + 3 * self.control.velocities) * self.images
        bands = thread_count() * _BAND_BYTES * self.images * self.points
        held = program_memory() + 2 * self.results_bytes + bands
        return held + (12 * matrices + 36) * self.unknowns**2

    @property
    def seconds_of_one(self) -> float:
        """Of one frequency, on one core."""
        solving = self._formulations * 8 / 3 * self.unknowns**3 / _FLOPS
        return self.images * (self.samples**2 * _SECONDS_PER_PAIR + solving)

    @property
    def seconds(self) -> float:
        return 1 + self.frequencies * self.seconds_of_one / thread_count()
