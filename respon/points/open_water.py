"""Named points over open water, whose elevation is their own rather than the waterline's."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.local import WaveCase
from respon.readings import Reading


@frozen
class OpenWater:
    """Under the `points` that it lists: the `elevation` in waves, and the `steady` one."""

    points: Array
    elevation: Reading
    steady: Array


def elevations(
    beside: Reading, parts: Sequence[OpenWater], analysis: Analysis, case: WaveCase
) -> Array:
    """Those `beside` the hull, with the others in their places, as a `Reading` takes them."""
    values = np.array(beside.in_case(analysis, case), complex)
    for part in parts:
        values[:, part.points] = part.elevation.in_case(analysis, case)
    return values / analysis.phase_of_origin(case.heading) if case.in_waves else values
