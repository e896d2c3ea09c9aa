"""The slow tail of finite depth: water pushed out by the hull drains away only as 1 / t.

At late times the potential is the same all over the hull, and is the net flux times a known
function of time. Knowing it, low frequencies come out right from a record of any length.
"""

import math
from functools import cache

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.sea_bed import BedSpectrum
from respon.transforms.filon import even_phases, interpolate, running_integral
from respon.transforms.tails import Continuation, Decay

# In units of sqrt(h / g). Beyond the last time the echo is 1 / (2 pi t) to four digits.
_TIMES = np.linspace(0, 80, 801)


@cache
def _unit_echo() -> Array:
    """What the bed adds, at the surface over a source of unit flux, in unit depth."""
    spectrum = BedSpectrum(1.0, 0.0, 0.0, _TIMES[-1])
    profiles = spectrum.profiles(np.zeros(1), np.zeros(1))[0, :, 0]
    frequencies, amplitudes = spectrum.memory_amplitudes
    phases = even_phases(frequencies.ravel(), 0.0, _TIMES[1], len(_TIMES))
    return -((profiles * amplitudes).ravel() @ phases).imag / (4 * np.pi)


@frozen
class BedEcho:
    setting: Setting

    @property
    def _strength(self) -> float:
        depth = self.setting.depth
        return depth**-1.5 / math.sqrt(1 - self.setting.speed**2 / depth)

    def record(self, times: Array) -> Array:
        scaled = times / math.sqrt(self.setting.depth)
        held = interpolate(_unit_echo(), _TIMES[1], np.minimum(scaled, _TIMES[-1]))
        return self._strength * held * _TIMES[-1] / np.maximum(scaled, _TIMES[-1])

    def transform(self, frequencies: Array) -> Array:
        unit = math.sqrt(self.setting.depth)
        weights = Continuation(_TIMES, 30.0, (Decay(1), Decay(3)), False).weights(
            frequencies * unit
        )
        return self._strength * unit * (weights @ _unit_echo())

    def _records(self, times: Array) -> Array:
        """(times, 2): the echo of a unit impulse, and of a unit step."""
        pulse = self.record(times)
        return np.column_stack([pulse, running_integral(pulse, times[1] - times[0])])

    def missed(
        self, continuation: Continuation, weights: Array, frequencies: Array, transform: Array
    ) -> Array:
        """(frequencies, 2): what a continuation's `weights` miss of the echoes' `transform`."""
        records, rates = self._records(continuation.times), 1j * frequencies[:, None]
        exact = transform[:, None] / rates ** np.arange(2)
        return exact - weights @ records - continuation.limit(records) / rates

    def missed_in_time(self, continuation: Continuation, times: Array) -> Array:
        records = self._records(times)
        known = records[: len(continuation.times)]
        return records - continuation.extended(known, times) - continuation.limit(known)
