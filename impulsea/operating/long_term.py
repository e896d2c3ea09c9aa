"""The extremes of a response over many years of a wave climate."""

import numpy as np

from impulsea_common.units import Array

SECONDS_IN_YEAR = 365.25 * 86400
_BISECTIONS = 50


def return_values(shares: Array, m0: Array, m2: Array, durations: Array) -> Array:
    """(durations, responses): the amplitude that is passed once, on average, in each duration.

    By Rice's formula a Gaussian response passes x at the rate exp(-x^2 / 2 m0) / Tz, where Tz is
    2 pi sqrt(m0 / m2). That is summed over the sea states, each for its share of the time, so a sea
    with short periods counts for more cycles. The moments are (sea states, responses).
    """
    moves = (m0 > 0) & (shares[:, None] > 0)
    variances = np.where(moves, m0, 1.0)
    rates = moves * shares[:, None] * np.sqrt(m2 / variances) / (2 * np.pi)
    cycles = np.outer(durations, rates.sum(axis=0))
    # No more than if every cycle were in the worst sea.
    high = np.sqrt(2 * (m0 * moves).max(axis=0, initial=0) * np.log(np.maximum(cycles, 1)))
    low = np.zeros_like(high)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        passes = (rates * np.exp(-(middle[:, None] ** 2) / (2 * variances))).sum(axis=1)
        often = passes * durations[:, None] > 1
        low, high = np.where(often, middle, low), np.where(often, high, middle)
    return (low + high) / 2


def heading_weights(headings: Array) -> Array:
    """The share of the time at each, if all directions between them are alike.

    Each stands for the arc that is nearer to it than to any other. A gap of over twice any other
    is outside the range, as one side of a symmetric ship is.
    """
    if len(headings) < 3:
        return np.full(len(headings), 1 / len(headings))
    order = np.argsort(headings % 360)
    gaps = np.diff(headings[order] % 360, append=headings[order[0]] % 360 + 360)
    second, widest = np.sort(gaps)[-2:]
    if widest >= 180 or widest > 2 * second:
        gaps[gaps.argmax()] = 0.0
    weights = np.empty(len(headings))
    weights[order] = gaps + np.roll(gaps, 1)
    return weights / weights.sum()
