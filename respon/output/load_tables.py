"""The text files of sectional loads. A name ends with the `axis` that its cuts are square to."""

from collections.abc import Iterator

import numpy as np

from impulsea_common.units import Array
from respon.outcome import Outcome
from respon.output.local_tables import table_in_time
from respon.output.tables import Table, complex_columns, label_columns, periods, rows


def _places(axis: int, outcome: Outcome) -> Array:
    return np.array([cut.point[axis] for cut in outcome.loads(axis).sections.cuts])


def still_water_table(axis: int, outcome: Outcome) -> Iterator[Table]:
    title = (
        f"Sectional loads in calm water: {'xy'[axis]} of the cut, three forces and three moments"
    )
    loads = outcome.loads(axis).in_still_water
    yield f"static.{'xy'[axis]}", [title, *rows(_places(axis, outcome), loads)]


def wave_table(axis: int, outcome: Outcome) -> Iterator[Table]:
    labels = label_columns(
        periods(outcome.analysis), outcome.headings, _places(axis, outcome), range(1, 7)
    )
    loads = outcome.loads(axis).in_waves.swapaxes(0, 1)
    yield f"ifoptn.4{'xy'[axis]}", rows(*labels, *complex_columns(loads))


def simulation_table(axis: int, outcome: Outcome) -> Iterator[Table]:
    loads = outcome.loads(axis).simulated
    yield table_in_time(outcome, f"5{'xy'[axis]}", "the six loads at each cut in turn", loads)
