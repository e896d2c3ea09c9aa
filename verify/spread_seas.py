"""Sums over frequency and heading that share no code with the statistics, and counts of events."""

from dataclasses import replace

import numpy as np

import impulsea


def with_headings(model, kept):
    """The model as if only these headings had been solved."""
    solution = model._solution
    whole = solution.diffraction
    rows = [index for index, (heading, _) in enumerate(whole.waves) if heading in kept]
    part = replace(
        whole,
        waves=tuple(whole.waves[row] for row in rows),
        scattered={name: values[rows] for name, values in whole.scattered.items()},
        wavenumbers=None if whole.wavenumbers is None else whole.wavenumbers[rows],
    )
    return impulsea.Model(replace(solution, diffraction=part))


def pierson_moskowitz(frequencies, height, period):
    peak = 2 * np.pi / period
    return 5 / 16 * height**2 * peak**4 / frequencies**5 * np.exp(-1.25 * (peak / frequencies) ** 4)


def direct_mean(values, sea, heading):
    """Of `values` (heading, frequency, ...) over a sea with gamma = 1. The headings are even."""
    headings, frequencies = values.axes["heading"], values.axes["frequency"]
    shares = np.cos(np.radians(headings - heading - sea.offset)).clip(0) ** sea.spreading
    density = pierson_moskowitz(frequencies, sea.significant_height, sea.peak_period)
    widths = np.gradient(frequencies)
    widths[[0, -1]] /= 2
    return np.einsum("h,w,hw...->...", shares / shares.sum(), density * widths, values.values)


def direct_significant(raos, seas, heading):
    return 2 * np.sqrt(sum(direct_mean(abs(raos) ** 2, sea, heading) for sea in seas))


def counted_events(run, point, least_velocity=0.0):
    """The times at which the water rises past a point, at the least velocity or faster."""
    times = run["simulation_time"].values
    over = (run["simulated_relative_motion"] - run["clearance"]).sel(point=point).values
    rising = (over[:-1] <= 0) & (over[1:] > 0) & (np.diff(over) >= least_velocity * times[1])
    return times[1:][rising]


def sampling_error(times, duration, blocks=30):
    """The standard deviation of a count, from its scatter between blocks of the record.

    It exceeds Poisson's, since high waves come in groups.
    """
    counts = np.histogram(times, blocks, (0, duration))[0]
    return float(np.sqrt(blocks) * counts.std(ddof=1))
