"""Continuing a record to infinite time with its known asymptotic form (manual 7.14)."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from respon.transforms.filon import filon_weights
from respon.transforms.kept import KeptArrays

# The manual's shift away from a frequency at which a transform is singular.
SINGULAR_SHIFT = 1e-5
# Below this argument a power series gives the exponential integral, and above it a continued
# fraction. With these many terms, each is good to rounding.
_SERIES_REACH, _SERIES_TERMS, _FRACTION_TERMS = 6.0, 40, 32


@frozen_value
class Decay:
    """t^-power, times a cosine and a sine if `frequency` is not zero."""

    power: int
    frequency: float = 0.0


def _exponential_integral(angles: Array) -> Array:
    """E_1(i x), by Abramowitz and Stegun's 5.1.11 and the even part of their 5.1.22.

    scipy has it, but importing that takes as long as a run of respon.
    """
    z = 1j * np.where(angles == 0, 1e-300, angles)
    small, integral = np.abs(angles) < _SERIES_REACH, np.empty_like(z)
    orders = np.arange(1, _SERIES_TERMS + 1)
    terms = np.cumprod(-z[small, None] / orders, axis=1)
    integral[small] = -np.euler_gamma - np.log(z[small]) - terms @ (1 / orders)
    large, fraction = z[~small], np.zeros(1, complex)
    for order in range(_FRACTION_TERMS, 0, -1):
        fraction = order**2 / (large + (2 * order + 1) - fraction)
    integral[~small] = np.exp(-large) / (large + 1 - fraction)
    return integral


def _beyond(power: int, frequencies: Array, start: float) -> Array:
    """The integral of (start / t)^power exp(-i omega t), from `start` to infinity."""
    near = np.abs(frequencies) < SINGULAR_SHIFT
    angles = start * np.where(near & (power == 1), -SINGULAR_SHIFT, frequencies)
    integral = _exponential_integral(angles)
    for order in range(1, power):
        integral = (np.exp(-1j * angles) - 1j * angles * integral) / order
    return start * integral


@frozen
class Continuation:
    """A least-squares fit of `decays`, and of a constant if `settles`, to a record's end.

    The fit covers the last `window` of `times`. Over the second half of the window the record
    gives way to the fit, so that what the fit cannot follow fades out instead of being cut off.
    Everything here is linear in the record, whose first axis is time.
    """

    times: Array
    window: float
    decays: tuple[Decay, ...]
    settles: bool

    def _shapes(self, times: Array) -> Array:
        """(times, coefficients)."""
        shapes = [np.ones_like(times) * self.settles]
        for decay in self.decays:
            envelope, phase = (self.times[-1] / times) ** decay.power, decay.frequency * times
            shapes += [envelope * np.cos(phase), envelope * np.sin(phase)]
        return np.array(shapes).T

    @cached_property
    def _fitted(self) -> Array:
        return self.times > self.times[-1] - self.window

    @cached_property
    def _position(self) -> Array:
        return 1 + (self.times[self._fitted] - self.times[-1]) / self.window

    @cached_property
    def _fit(self) -> Array:
        """(coefficients, times). Weights that vanish at both ends keep ringing out of the fit."""
        weights = np.sin(np.pi * self._position * (1 - 0.5 / self._fitted.sum())) ** 0.5
        shapes = self._shapes(self.times[self._fitted])
        fit = np.zeros((shapes.shape[1], len(self.times)))
        fit[:, self._fitted] = np.linalg.pinv(weights[:, None] * shapes, rcond=1e-9) * weights
        return fit

    def limit(self, record: Array) -> Array:
        return np.tensordot(self._fit[0], record, axes=1)

    def fitted_tail(self, record: Array, times: Array) -> Array:
        """The fit at `times`, with its constant."""
        return np.tensordot(self._shapes(times) @ self._fit, record, axes=1)

    def extended(self, record: Array, times: Array) -> Array:
        """The continued record less its limit, at `times`, which carry on from its own."""
        start = len(self.times) - int(self._fitted.sum())
        values = np.concatenate([record[:start], self.fitted_tail(record, times[start:])])
        kept = 1 - smooth_step(2 * self._position - 1)
        values[start : len(record)] += np.einsum(
            "t,t...->t...", kept, record[start:] - values[start : len(record)]
        )
        return values - self.limit(record)

    def misfit(self, record: Array) -> Array:
        """What the fit misses over the window's second half, at its largest."""
        late = self.times > self.times[-1] - self.window / 2
        return np.abs(record[late] - self.fitted_tail(record, self.times[late])).max(axis=0)

    @cached_property
    def _kept(self) -> KeptArrays:
        return KeptArrays()

    def weights(self, frequencies: Array) -> Array:
        """(frequencies, times): the Fourier transform of the continued record, less its limit."""
        return self._kept.get(frequencies.tobytes(), lambda: self._weights(frequencies))

    def _weights(self, frequencies: Array) -> Array:
        weights = filon_weights(self.times, frequencies)
        fitted = weights[:, len(self.times) - len(self._position) :]
        fading = fitted * smooth_step(2 * self._position - 1)
        by_coefficient = fading @ self._shapes(self.times[self._fitted])
        by_coefficient[:, 0] -= weights.sum(axis=1)
        for index, decay in enumerate(self.decays):
            up = down = _beyond(decay.power, frequencies - decay.frequency, self.times[-1])
            if decay.frequency:
                down = _beyond(decay.power, frequencies + decay.frequency, self.times[-1])
            by_coefficient[:, 2 * index + 1] += (up + down) / 2
            by_coefficient[:, 2 * index + 2] += (up - down) / 2j
        fitted += by_coefficient @ self._fit[:, self._fitted] - fading
        return weights
