"""WAMIT's difference-frequency forces on the VolturnUS, and slow motions measured in a record."""

import numpy as np

import impulsea
from verify.decks import read_numbers
from verify.reference import REFERENCE
from verify.volturnus import GRAVITY_HEIGHT

CASE = REFERENCE / "design" / "volturnus_qtf_mooring"
WEIGHT = 1025 * 9.80665


def as_in_wamit():
    """The Loading that its run moved with."""
    lines = read_numbers(CASE / "wamit_inputs" / "IEA-15-240-RWT_2nd.frc")
    mass, damping, stiffness = np.reshape([line for line in lines if len(line) == 6], (3, 6, 6))
    return impulsea.Loading(
        centre_of_gravity=(0, 0, GRAVITY_HEIGHT), mass=mass, damping=damping, stiffness=stiffness
    )


def read_12d(path, frequencies, headings=(0,), modes=6):
    """(frequencies, frequencies, headings, headings, modes), with NaN where it has no line."""
    values = np.full((len(frequencies),) * 2 + (len(headings),) * 2 + (modes,), np.nan, complex)
    for *periods, one, other, mode, _, _, real, imaginary in read_numbers(path):
        gaps = np.abs(2 * np.pi / np.array(periods)[:, None] / frequencies - 1)
        if gaps.min(axis=1).max() < 1e-3:
            place = *gaps.argmin(axis=1), headings.index(one), headings.index(other), int(mode) - 1
            values[place] = complex(real, imaginary)
    return values


def slow_part(values, step, below):
    """The record with only the frequencies under `below`."""
    transform = np.fft.rfft(values)
    kept = 2 * np.pi * np.fft.rfftfreq(len(values), step) < below
    return np.fft.irfft(transform * kept, len(values))


def mean_and_variance(values, parts=20):
    """Each with its standard error, from the scatter between parts of the record."""
    pieces = np.array_split(values, parts)
    samples = np.array([(own.mean(), ((own - values.mean()) ** 2).mean()) for own in pieces])
    return samples.mean(axis=0), samples.std(axis=0, ddof=1) / np.sqrt(parts)
