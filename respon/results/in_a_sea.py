"""Declaring the statistics of any reading, which need nothing of their own but the reading."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.readings import Reading
from respon.results import needs
from respon.results.axes import heading_axis
from respon.results.declaration import Axis, Result
from respon.seas.moments import Moments

SEA_HEADING = heading_axis("heading", lambda o: o.statistics.headings)
IN_A_SEA = (needs.SPECTRUM, needs.INERTIA, needs.WAVE_FORCES)


def statistics_of(
    name: str,
    axes: tuple[Axis, ...],
    dimension: Dimension,
    description: str,
    reading: Callable[[Outcome], Reading],
    when: Callable[[Outcome], object] = lambda _: True,
) -> tuple[Result, ...]:
    """significant_`name`, maximum_`name` and period_of_`name`. The readings fill the `axes`."""

    def result(
        prefix: str, own: Dimension, words: str, value: Callable[[Moments, float], Array]
    ) -> Result:
        def compute(outcome: Outcome) -> Array:
            statistics = outcome.statistics
            shape = [np.size(axis.labels(outcome)) for axis in axes]
            return value(statistics.moments(reading(outcome)), statistics.duration).reshape(
                -1, *shape
            )

        return Result(f"{prefix}_{name}", (SEA_HEADING, *axes), own, words, compute, when=when)

    seconds = replace(dimension, units="s", arms=(0,) * len(dimension.arms))
    return (
        result(
            "significant",
            dimension,
            f"significant amplitude of the {description}: twice its standard deviation",
            lambda moments, _: moments.significant,
        ),
        result(
            "maximum",
            dimension,
            f"most probable largest amplitude of the {description} within the duration",
            Moments.maximum,
        ),
        result(
            "period_of",
            seconds,
            f"mean zero-crossing period of the {description}",
            lambda moments, _: moments.period,
        ),
    )
