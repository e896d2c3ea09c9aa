"""Morison drag in a simulation."""

import math
from functools import partial

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array
from respon.simulation.external import StateForce
from respon.simulation.seaway import Seaway
from respon.station.morison import Strips

# The waves' velocities are kept at this many radians of all but a thousandth of their energy.
# A cubic then follows that frequency within 0.3 %, and the sea's peak far more closely.
_RADIANS, _KEPT = 0.6, 0.999
# Strips times samples that are transformed at once.
_BATCH = 2_000_000


@cached_njit(fastmath={"contract", "reassoc"})
def _drag(
    water: Array, position: float, stream: Array, levers: Array, factors: Array, velocity: Array
) -> Array:
    """`water` (times, strips, 2) is taken at a `position` among its times, by a cubic."""
    first = min(max(int(position) - 1, 0), len(water) - 4)
    s = position - first
    a, d = -(s - 1) * (s - 2) * (s - 3) / 6, s * (s - 1) * (s - 2) / 6
    b, c = s * (s - 2) * (s - 3) / 2, -s * (s - 1) * (s - 3) / 2
    load, past = np.zeros(len(velocity)), np.empty(2)
    for strip in range(len(factors)):
        for side in range(2):
            total = stream[strip, side] + a * water[first, strip, side]
            total += b * water[first + 1, strip, side] + c * water[first + 2, strip, side]
            total += d * water[first + 3, strip, side]
            for mode in range(len(velocity)):
                total -= levers[strip, side, mode] * velocity[mode]
            past[side] = total
        damping = factors[strip] * math.sqrt(past[0] ** 2 + past[1] ** 2)
        for mode in range(len(velocity)):
            load[mode] += damping * (
                levers[strip, 0, mode] * past[0] + levers[strip, 1, mode] * past[1]
            )
    return load


def _orbital_velocities(strips: Strips, seaway: Seaway) -> tuple[Array, float]:
    """(times, strips, 2), and the time between its rows."""
    if seaway.is_calm or not strips.wet.any():
        return np.zeros((4, len(strips.wet), 2), np.float32), math.inf
    energy = np.cumsum(seaway.energies)
    highest = seaway.frequencies[max(np.searchsorted(energy, _KEPT * energy[-1]), 1)]
    steps = _RADIANS / highest / seaway.step
    refinement, stride = math.ceil(1 / min(steps, 1)), max(int(steps), 1)
    samples = refinement * (seaway.samples - 1) + 1
    stride = max(min(stride, samples // 4), 1)
    water = np.zeros((max(-(-samples // stride), 4), len(strips.wet), 2), np.float32)
    wet, setting = np.nonzero(strips.wet)[0], seaway.solution.setting

    def amplitudes(chosen: Array, heading: float, wavenumbers: Array) -> Array:
        along = strips.water(setting.wave_train(heading), wavenumbers, chosen)
        return along.reshape(len(wavenumbers), -1)

    for chosen in np.array_split(wet, min(len(wet), 1 + len(wet) * samples // _BATCH)):
        history = seaway.history(partial(amplitudes, chosen), refinement)[::stride]
        water[: len(history), chosen] = history.reshape(len(history), -1, 2)
    return water, seaway.step * stride / refinement


class Drag(StateForce):
    name = "drag"

    def __init__(self, strips: Strips, seaway: Seaway) -> None:
        self._water, self._step = _orbital_velocities(strips, seaway)
        self._strips = tuple(
            map(np.ascontiguousarray, (strips.stream, strips.levers, strips.factors))
        )
        self._calm = strips.load(strips.calm)

    def __call__(self, time: float, displacement: Array, velocity: Array) -> Array:
        return _drag(self._water, time / self._step, *self._strips, velocity) - self._calm
