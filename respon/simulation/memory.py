"""The radiation reaction as a sum over time steps, at a cost that does not grow with time."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.forces.loads import Response
from respon.transforms.filon import derivative

_MOST_LAGS = 40_000


@frozen
class DiscreteMemory:
    """The reaction is mass x'' + damping x' + restoring x + the sum of lags[l] x'(t - l step).

    This is the trapezoidal rule, whose end terms have gone into the mass and the damping. So
    `lags[0]` is zero, and the rule is of fourth order. Matrices are (readings, modes).
    """

    mass: Array
    damping: Array
    restoring: Array
    lags: Array

    @classmethod
    def of(cls, response: Response, step: float, duration: float) -> "DiscreteMemory":
        from scipy.interpolate import CubicSpline

        times, kernel = response.continued_kernel(duration, _MOST_LAGS * step)
        lags = step * CubicSpline(times, kernel)(
            np.arange(0, min(times[-1], duration + step), step)
        )
        lags[0] = 0.0
        slope = derivative(kernel[:8], times[1])[0]
        return cls(
            response.added_mass - step**2 / 12 * kernel[0],
            response.damping + step / 2 * kernel[0] + step**2 / 12 * slope,
            response.restoring,
            lags,
        )

    def reaction(self, displacements: Array, velocities: Array, accelerations: Array) -> Array:
        """(times, readings), to a motion (times, modes) that is already known."""
        from scipy.fft import irfft, next_fast_len, rfft

        size = next_fast_len(len(velocities) + len(self.lags), real=True)
        spectrum = np.einsum(
            "wjk,wk->wj", rfft(self.lags, size, axis=0), rfft(velocities, size, axis=0)
        )
        now = (
            accelerations @ self.mass.T
            + velocities @ self.damping.T
            + displacements @ self.restoring.T
        )
        return now + irfft(spectrum, size, axis=0)[: len(velocities)]


class DistantPast:
    """The part of the sum with lags of `block` or more, by FFT, one block of steps at a time."""

    def __init__(self, lags: Array, block: int) -> None:
        count = max(1, -(-len(lags) // block) - 1)
        padded = np.zeros(((count + 1) * block, *lags.shape[1:]))
        padded[: len(lags)] = lags
        pieces = padded[block:].reshape(count, block, *lags.shape[1:])
        spectra = np.fft.rfft(pieces, 2 * block, axis=1)
        self._block, self._modes = block, lags.shape[2]
        self._kernel = spectra.transpose(1, 2, 0, 3).reshape(block + 1, lags.shape[1], -1)
        self._history = np.zeros((block + 1, count * self._modes, 1), complex)
        self._previous = np.zeros((block, self._modes))

    def after(self, velocities: Array) -> Array:
        """Take the latest block of velocities, and give the sum for each step of the next."""
        spectrum = np.fft.rfft(np.concatenate([self._previous, velocities]), axis=0)
        self._history = np.concatenate(
            [spectrum[..., None], self._history[:, : -self._modes]], axis=1
        )
        self._previous = velocities
        return np.fft.irfft((self._kernel @ self._history)[..., 0], axis=0)[self._block :]
