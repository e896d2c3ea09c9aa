"""A measured record of waves: its unit, its gaps and its spikes."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.columns import read_time_series
from impulsea_common.decks.stated_units import STANDARD_GRAVITY, conversion, length_unit_for
from impulsea_common.errors import Place, Source
from impulsea_common.units import Array

# What loggers write for a missing sample: all nines, the ends of an integer's range, or 1e20.
_MARKER = re.compile(r"-?(?:99+(?:\.9+)?|3276[78]|65535|[\d.]+e\+\d+)")
# In a random sea, no sample is twice as far from the mean as the 99th of a hundred.
_BEYOND_WAVES = 2.0
# One short group in a calm record can be, but its crest is within this of the next highest sample.
_BEYOND_CREST = 1.5
# A spike stands out from its neighbours this many times more than 95 % of the samples do,
_SHARP = 5.0
# and by this share of its own height, as the crest of a well-sampled wave does not.
_ABRUPT = 0.4
# Metres. No significant height above 20 m has been measured at sea.
_HIGHEST_SEA = 20.0
# Four standard deviations over the peak's wavelength, for a regular wave about to break.
_STEEPEST_SEA = 0.2


def _spikes(heights: Array, usual: float) -> Array:
    """`heights` are from the median; `usual` is the size of a high wave's."""
    from scipy.ndimage import percentile_filter

    around = np.pad(heights, 1, mode="reflect")
    jumps = np.abs(heights - (around[:-2] + around[2:]) / 2)
    # One group of waves in a calm record is judged against itself.
    nearby = percentile_filter(jumps, 70, size=21)
    sharp = jumps > _SHARP * np.maximum(nearby, np.percentile(jumps, 95, method="lower"))
    return (
        sharp & (jumps > _ABRUPT * np.maximum(np.abs(heights), usual)) & (np.abs(heights) > usual)
    )


def marks_a_gap(values: Array) -> Array:
    large = np.unique(values[np.abs(values) >= 99])
    return np.isin(values, [value for value in large if _MARKER.fullmatch(f"{value:.9g}")])


def check_samples(values: Array, place: Callable[[int], Place]) -> None:
    """`place` says where a row came from."""
    marked = marks_a_gap(values)
    if marked.all():
        raise place(0).error(f"{values[0]:g} marks a gap, and the record holds nothing else")
    heights = values - np.median(values[~marked])
    usual = np.percentile(np.abs(heights[~marked]), 99, method="lower")
    spikes = _spikes(heights, usual / 2)
    crest = np.abs(heights[~marked & ~spikes]).max(initial=0)
    beyond = np.abs(heights) > max(_BEYOND_WAVES * usual, _BEYOND_CREST * crest)
    if (gaps := marked & (spikes | beyond)).any():
        row = int(gaps.argmax())
        raise place(row).error(
            f"{values[row]:g} looks like the mark of a missing sample, and the record has "
            f"{gaps.sum()} such; fill each gap, or keep only a stretch that has none"
        )
    if spikes.any():
        row = int(np.where(spikes, np.abs(heights), 0).argmax())
        log.warning(
            f"{place(row)}: the elevation {values[row]:g} is a spike, far from the samples "
            "beside it. It is kept, and adds short waves to the sea; mend it if it is a fault."
        )


def check_height(path: Source, step: float, elevations: Array, gravity: float) -> None:
    peak = 1 + np.abs(np.fft.rfft(elevations)[1:]).argmax()
    period = len(elevations) * step / peak
    check_sea(path, 4 * elevations.std(), period, gravity, "'time (s), elevation (cm)'")


def check_sea(path: Source, height: float, period: float, gravity: float, header: str) -> None:
    highest = min(
        _HIGHEST_SEA * gravity / STANDARD_GRAVITY, _STEEPEST_SEA * gravity * period**2 / (2 * np.pi)
    )
    if height > highest:
        log.warning(
            f"{path}: no real sea has a significant height of {height:.4g} at a peak period of "
            f"{period:.3g} s. If the record is in other units, state them in its header, as in "
            f"{header}."
        )


def read_elevations(path: Path, gravity: float) -> tuple[Array, Array, str]:
    """Times in seconds, and elevations in the unit of length that `gravity` is in.

    Last is that unit's symbol, if the table states a unit.
    """
    table = read_time_series(path, "elevation")
    check_samples(table.values[:, 1], table.place)
    stated, wanted = table.unit(1, "length"), length_unit_for(gravity)
    times, elevations = table.values.T
    elevations = elevations * conversion(stated, wanted, "the elevation", Place(path))
    check_height(path, times[1] - times[0], elevations, gravity)
    return times, elevations, (wanted or stated).symbol if stated else ""
