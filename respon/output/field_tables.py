"""The text files of the flow at field points. They are nondimensional, as those on the hull are."""

from collections.abc import Iterator

import numpy as np

from impulsea_common.units import Array
from respon.outcome import Outcome
from respon.output.local_tables import table_in_time
from respon.output.tables import Table, complex_columns, label_columns, periods, rows


def point_table(prefix: str, outcome: Outcome) -> Iterator[Table]:
    points = outcome.setting.to_earth(outcome.field_flow.points)
    yield f"{prefix}.fpt", rows(1 + np.arange(len(points)), points)


def _in_waves(outcome: Outcome, suffix: str, values: Array) -> Table:
    numbers = 1 + np.arange(values.shape[-1])
    period, heading, point = label_columns(periods(outcome.analysis), outcome.headings, numbers)
    return f"ifoptn.{suffix}", rows(period, heading, point, *complex_columns(values.swapaxes(0, 1)))


def pressure_table(outcome: Outcome) -> Iterator[Table]:
    yield _in_waves(outcome, "6", outcome.field_amplitudes[..., 0])


def velocity_tables(outcome: Outcome) -> Iterator[Table]:
    rates = -1j * outcome.analysis.frequencies[:, None]
    for index, axis in enumerate("xyz", 1):
        yield _in_waves(outcome, f"7{axis}", rates * outcome.field_amplitudes[..., index])


def simulation_tables(outcome: Outcome) -> Iterator[Table]:
    names = {"8": "pressure", **{f"8{axis}": f"velocity_{axis}" for axis in "xyz"}}
    for index, (suffix, name) in enumerate(names.items()):
        values = outcome.simulated_field[..., index]
        yield table_in_time(outcome, suffix, f"each field point's {name}", values)
