"""Evenly spaced frequencies, from a step and a maximum."""

import numpy as np

from impulsea_common.limits import MAX_FREQUENCIES
from impulsea_common.units import Array

GRID_RULE = f"must give from 1 to {MAX_FREQUENCIES} frequencies"


def frequency_grid(step: float, highest: float) -> Array | None:
    """The multiples of `step`; None if they break `GRID_RULE`."""
    # A maximum typed to a few digits still counts as a whole number of steps.
    count = highest / step + 1e-3 if step > 0 else 0
    return step * np.arange(1, int(count) + 1) if 1 <= count < MAX_FREQUENCIES + 1 else None
