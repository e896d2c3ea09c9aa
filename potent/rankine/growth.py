"""Noticing that a free state grows, where the beach and the damping should make it die away."""

import numpy as np

from impulsea_common.units import Array

# The most that the last tenth of a record may exceed its middle third by, in mean square. Below
# the second figure, over the record's peak, what is left is rounding.
_GROWTH, _ROUNDING = 2.0, 1e-9
_RUNAWAY = 1e6


class GrowthError(Exception):
    """Some mode of the surface is unstable."""


def mean_square(state: Array, areas: Array) -> float:
    """Of the elevations, over the cells."""
    elevations = state[len(areas) :]
    return float(areas @ np.einsum("cp,cp->c", elevations, elevations))


def has_grown(sizes: Array, finished: bool) -> bool:
    """`sizes` are the mean squares so far."""
    count = len(sizes)
    if not sizes[-1] <= _RUNAWAY * sizes[: max(count // 10, 5)].max():
        return True
    late, middle = (
        sizes[-max(count // 10, 1) :].mean(),
        sizes[count // 3 : 2 * count // 3 + 1].max(),
    )
    return bool(finished and late > max(_GROWTH * middle, _ROUNDING * sizes.max()))


def require_decay(sizes: Array, finished: bool) -> None:
    if has_grown(sizes, finished):
        raise GrowthError
