"""Which asymptotic form a record takes, given the speed, the depth and its length."""

import math
from enum import Enum, auto
from functools import cached_property

from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import critical_frequency
from impulsea_common.waves.impulsive import FADED_END
from respon.transforms.tails import Continuation, Decay

# Manual 6.10: the oscillation cannot be fitted with fewer steps in its period.
_FEWEST_STEPS_PER_PERIOD = 4
_WINDOW_SHARE, _LONGEST_WINDOW_SHARE = 0.35, 0.5
# Periods that the window must hold to fit the 1 / t oscillation, and also its 1 / t^2 correction.
_PERIODS_FOR_LEADING_TERM, _PERIODS_FOR_CORRECTION = 0.45, 0.7


class Forcing(Enum):
    """What a record answers, as far as its tail goes."""

    WAVE = auto()
    # An impulse that moves no net volume of water, and one that does.
    DIPOLE = auto()
    SOURCE = auto()
    # Forcing that never stops, as the m-terms of a displaced body.
    LASTING = auto()


@frozen
class Asymptotics:
    """Where a beach has `absorbed` the waves a record dies away, and its end is faded out."""

    setting: Setting
    times: Array
    absorbed: bool = False

    @property
    def has_bed_echo(self) -> bool:
        return math.isfinite(self.setting.depth) and not self.absorbed

    @cached_property
    def critical_period(self) -> float:
        return 2 * math.pi / critical_frequency(self.setting.speed, self.setting.depth)

    @property
    def too_slow(self) -> bool:
        step = self.times[1] - self.times[0]
        return self.setting.speed > 0 and self.critical_period < _FEWEST_STEPS_PER_PERIOD * step

    @property
    def shortest_record(self) -> float:
        return _PERIODS_FOR_LEADING_TERM * self.critical_period / _LONGEST_WINDOW_SHARE

    @property
    def too_short(self) -> bool:
        return self.setting.speed > 0 and self.times[-1] < self.shortest_record

    @property
    def tail_length(self) -> float:
        """The time beyond which the tail matters only very near its own frequency."""
        if self.absorbed:
            return float(self.times[-1]) * (4 if math.isfinite(self.setting.depth) else 1)
        length = 4 * float(self.times[-1])
        if math.isfinite(self.setting.depth):
            length = max(length, min(150 * math.sqrt(self.setting.depth), 10 * length))
        return max(length, 40 * self.critical_period) if self.setting.speed > 0 else length

    def continuation(self, forcing: Forcing) -> Continuation:
        end = float(self.times[-1])
        if self.absorbed:
            # Over a sea bed, a net flux drains away as 1 / t.
            draining = (Decay(1),) * math.isfinite(self.setting.depth)
            return Continuation(self.times, 2 * FADED_END * end, draining, False)
        window, decays = _WINDOW_SHARE * end, []
        # In shallow water a dipole's tail is as slow as a source's is in deep water.
        shallow = self.setting.depth < self.setting.hull.panels.extent
        if forcing in (Forcing.SOURCE, Forcing.LASTING) or (shallow and forcing is Forcing.DIPOLE):
            decays.append(Decay(3))
        if self.setting.speed > 0 and not (self.too_slow or self.too_short):
            period = self.critical_period
            window = min(max(window, period), _LONGEST_WINDOW_SHARE * end)
            powers = (1, 2) if window >= _PERIODS_FOR_CORRECTION * period else (1,)
            decays += [Decay(power, 2 * math.pi / period) for power in powers]
        return Continuation(self.times, window, tuple(decays), forcing is Forcing.LASTING)
