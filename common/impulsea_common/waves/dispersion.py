"""The dispersion relation, and the frequency at which a moving body meets a wave."""

import math
from collections.abc import Callable

import numpy as np

from impulsea_common.frozen import frozen_value
from impulsea_common.units import Array

# tanh(kh) is 1 in double precision beyond this.
_DEEP = 20.0


def wavenumber(frequency: Array | float, depth: float) -> Array:
    deep = np.square(frequency)
    if math.isinf(depth):
        return deep
    target = np.maximum(deep * depth, 1e-300)
    product = target / np.sqrt(np.tanh(target))
    for _ in range(5):
        tangent = np.tanh(product)
        product = product - (product * tangent - target) / (tangent + product * (1 - tangent**2))
    return product / depth


def evanescent_wavenumbers(frequency: float, depth: float, count: int) -> Array:
    """The first roots of k tan(k h) = -omega^2, by Newton's method on their arctangents."""
    target, multiples = frequency**2 * depth, np.pi * np.arange(1, count + 1)
    product = multiples - np.arctan(target / multiples)
    for _ in range(5):
        excess = product + np.arctan(target / product) - multiples
        product = product - excess / (1 - target / (product**2 + target**2))
    return product / depth


def wave_frequency(wavenumber: Array | float, depth: float) -> Array:
    if math.isinf(depth):
        return np.sqrt(wavenumber)
    return np.sqrt(wavenumber * np.tanh(wavenumber * depth))


def group_velocity(wavenumber: Array | float, depth: float) -> Array:
    half_phase_velocity = wave_frequency(wavenumber, depth) / (2 * wavenumber)
    if math.isinf(depth):
        return half_phase_velocity
    twice = 2 * np.minimum(wavenumber * depth, _DEEP)
    return half_phase_velocity * (1 + twice / np.sinh(twice))


def _falls_through_zero(function: Callable[[float], Array | float]) -> float:
    """The wavenumber at which a function goes from positive to negative, by bisection in log k."""
    low, high = -60.0, 60.0
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (middle, high) if function(math.exp(middle)) > 0 else (low, middle)
    return math.exp(low)


@frozen_value
class Encounter:
    """Waves seen from a body whose velocity along their direction is `drift`, U cos(beta).

    With `drift` > 0 the waves fall into three parts (manual 7.11): 1, whose groups overtake the
    body; 2, whose crests alone do; and 3, which the body overtakes. Otherwise there is part 0.
    """

    drift: float
    depth: float

    def frequency(self, wavenumber: Array | float) -> Array:
        """Negative in part 3."""
        return wave_frequency(wavenumber, self.depth) - self.drift * wavenumber

    def relative_group_velocity(self, wavenumber: Array | float) -> Array:
        return group_velocity(wavenumber, self.depth) - self.drift

    @property
    def parts(self) -> tuple[int, ...]:
        return (1, 2, 3) if self.drift > 0 else (0,)

    def wavenumber_range(self, part: int) -> tuple[float, float]:
        if part == 0:
            return 0.0, math.inf
        groups_keep_pace = _falls_through_zero(self.relative_group_velocity)
        crests_keep_pace = _falls_through_zero(self.frequency)
        joins = (0.0, groups_keep_pace, crests_keep_pace, math.inf)
        return joins[part - 1], joins[part]

    def part_of(self, wavenumber: Array) -> Array:
        starts = [self.wavenumber_range(part)[0] for part in self.parts]
        return np.array(self.parts)[np.searchsorted(starts, wavenumber, side="right") - 1]

    def wavenumber_met_at(self, frequency: float, part: int) -> float:
        """The wave of a part whose |encounter frequency| is `frequency`, or nearest to it."""
        low, high = self.wavenumber_range(part)
        rising = -1 if part == 2 else 1

        def short_of_it(wavenumber: float) -> float:
            if not low < wavenumber < high:
                return 1.0 if wavenumber <= low else -1.0
            return rising * (frequency - abs(float(self.frequency(wavenumber))))

        return min(max(_falls_through_zero(short_of_it), low), high)


def critical_frequency(speed: float, depth: float) -> float:
    """The encounter frequency whose wave groups keep pace with the body: tau = 1/4 if deep."""
    encounter = Encounter(speed, depth)
    return float(encounter.frequency(encounter.wavenumber_range(1)[1]))
