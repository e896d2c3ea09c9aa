"""The text files of the named points, which are numbered there in their table's order."""

from collections.abc import Iterator

import numpy as np

from respon.outcome import Outcome
from respon.output.local_tables import table_in_time
from respon.output.tables import Table, complex_columns, label_columns, periods, rows


def tables_in_waves(outcome: Outcome, with_relative_motion: bool) -> Iterator[Table]:
    points, analysis = outcome.points, outcome.analysis
    labels = periods(analysis), analysis.driving.headings, 1 + np.arange(len(points.points))
    values = outcome.raos_of(points.felt_acceleration).swapaxes(0, 1)
    yield "ifoptn.4a", rows(*label_columns(*labels, [1, 2, 3]), *complex_columns(values))
    if with_relative_motion:
        values = outcome.raos_of(points.relative_motion).swapaxes(0, 1)
        yield "ifoptn.4w", rows(*label_columns(*labels), *complex_columns(values))


def tables_in_time(outcome: Outcome, with_relative_motion: bool) -> Iterator[Table]:
    values = outcome.history_of(outcome.points.felt_acceleration)
    yield table_in_time(outcome, "5a", "each point's acceleration along x, y and z", values)
    if with_relative_motion:
        values = outcome.history_of(outcome.points.relative_motion)
        yield table_in_time(outcome, "5w", "each point's relative motion", values)
