"""Carrying a wave record on past its end, since a hull feels a wave before it reaches the origin.

What is not known is predicted from the last samples, by the linear rule of least mean square error
for a record with this one's autocovariance (Wiener's).
"""

import numpy as np

from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step

# The prediction rests on this many evenly spaced samples, and on as many that crowd to the end.
_SAMPLES = 60
# The autocovariance is that of the record's last samples, up to this many times those predicted.
_LOOKED_BACK = 20
# Of the variance. Without it the prediction would magnify the record's rounding.
_NOISE = 1e-6


def _autocovariance(record: Array, count: int) -> Array:
    """At the first `count` lags, in proportion. The window keeps the record's ends out of it."""
    from scipy.fft import irfft, next_fast_len, rfft

    size = next_fast_len(len(record) + count, real=True)
    return irfft(np.abs(rfft(record * np.hanning(len(record) + 2)[1:-1], size)) ** 2, size)[:count]


def _predicted(record: Array, count: int) -> Array:
    reach = min(count, len(record))
    covariance = _autocovariance(record[-_LOOKED_BACK * count :], reach + count)
    if not covariance[0] > 0:
        return np.zeros(count)
    places = np.append(np.linspace(1, reach, _SAMPLES), np.geomspace(1, reach, _SAMPLES))
    lags = np.unique(places.round().astype(int))
    among = covariance[np.abs(lags[:, None] - lags)] + _NOISE * covariance[0] * np.eye(len(lags))
    return covariance[np.arange(count)[:, None] + lags] @ np.linalg.solve(among, record[-lags])


def run_on(elevations: Array, known: Array | None, count: int) -> Array:
    """The `elevations` (samples, parts), and then at most `count` more, which die away."""
    if known is None:
        known = np.column_stack([_predicted(column, count) for column in elevations.T])
    more = known[:count]
    fade = smooth_step(2 - 2 * np.arange(1, len(more) + 1) / len(more))
    return np.concatenate([elevations, fade[:, None] * more])
