"""Fitting roll damping to a free decay."""

import math
from dataclasses import replace
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import flag, number, numbers
from impulsea.decay.fitting import RollDecay, fitted_decay
from impulsea.decay.record import read_roll
from impulsea.decay.swings import free_swings
from impulsea_common.console import collected_warnings
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.paths import file_path
from impulsea_common.units import Array


def _given(times: ArrayLike, angles: ArrayLike) -> tuple[Array, Array]:
    times = numbers("record", times, (-1,))
    angles = numbers("angles", angles, times.shape)
    if (np.diff(times) < 0).any():
        raise InputError("record: the times must rise")
    if len(angles) and (swing := np.abs(angles - np.median(angles)).max()) > math.pi / 2:
        raise InputError(f"angles swing by {swing:.3g}; give them in radians, not in degrees")
    return times, angles


def fit_roll_decay(
    record: str | PathLike[str] | ArrayLike,
    angles: ArrayLike | None = None,
    *,
    column: str | int | None = None,
    start: float | None = None,
    end: float | None = None,
    cubic: bool = False,
) -> RollDecay:
    """The linear and quadratic damping of a free roll, and with `cubic` that term too.

    `record` is the path of a table, whose `column` of roll may be named or numbered from 1. Or it
    holds times in seconds, and `angles` the roll in radians. The free part is found between the
    times `start` and `end`, and any offset is taken off.
    """
    with collected_warnings() as warnings:
        if angles is not None and not isinstance(record, str | PathLike):
            place, (times, roll) = Place(Argument("angles")), _given(record, angles)
        elif angles is None and isinstance(record, str | PathLike):
            place = Place(path := file_path("record", record))
            times, roll = read_roll(path, column)
        else:
            raise InputError("give the path of a table, or both the times and the angles")
        kept = times >= (-math.inf if start is None else number("start", start))
        kept &= times <= (math.inf if end is None else number("end", end))
        # A logger may print two samples at one time.
        times, first = np.unique(times[kept], return_index=True)
        swings = free_swings(times, roll[kept][first], place)
        fit = fitted_decay(swings, flag("cubic", cubic), place)
    return replace(fit, warnings=tuple(warnings))
