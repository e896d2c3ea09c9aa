"""Keeping station: the mean position, the lines' tensions, and the drag."""

from collections.abc import Iterator

import numpy as np

from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.keeping_station import exposures_of, keeps_station
from respon.outcome import Outcome
from respon.output.local_tables import table_in_time
from respon.output.tables import Table, complex_columns, label_columns, periods, rows
from respon.readings import Reading
from respon.request import Request
from respon.results import needs
from respon.results.axes import DRIVING_HEADING, FREQUENCY, MODE, MOVING_MODE, counted
from respon.results.declaration import Axis, Group, Need, Result
from respon.results.external import applied_force, sampled_force
from respon.results.in_a_sea import IN_A_SEA, statistics_of
from respon.results.seaway import SIMULATION_TIME
from respon.station.moorings import Pull
from respon.station.station import Station

_MOVING = ("rao", "displacement", "significant_motion")
_TENSION = Dimension("N")


def _station(outcome: Outcome) -> Station:
    station = outcome.analysis.structure.station
    assert station is not None
    return station


def _pull(outcome: Outcome) -> Pull:
    pull = _station(outcome).pull
    assert pull is not None
    return pull


def _line_numbers(outcome: Outcome) -> Array:
    mooring = outcome.request.site.mooring
    assert mooring is not None
    return np.array([line.number for line in mooring.lines])


def _has_drag(request: Request, _: Solution) -> str | None:
    tables = (table for own in exposures_of(request) for table in (own.members, own.plates))
    return None if any(table[:, 7].any() for table in tables) else "drag, but gives no members"


_LINES = (
    Axis("line", "mooring line, by its ID", _line_numbers),
    Axis("line_end", "A is usually the anchor's, and B the fairlead's", lambda _: ["A", "B"]),
)
_STATION = Need(lambda r, _: None if keeps_station(r) else "a mean position, but gives no load")
_MOORING = Need(lambda r, _: None if r.site.mooring else "tensions, but gives no mooring")


def _mean_table(outcome: Outcome) -> Iterator[Table]:
    station = _station(outcome)
    lines = ["Mean position: j, the displacement, and the load of wind, current and steady forces"]
    lines += rows(counted(len(station.mean)), station.mean, station.steady_load)
    if station.pull:
        lines += ["Mean tensions: line, at end A, and at end B"]
        lines += rows(_line_numbers(outcome), station.pull.tensions)
        lines += ["The mooring's stiffness", *rows(station.pull.stiffness)]
    yield "station.dat", lines


MEAN_POSITION = Group(
    (
        Result(
            "mean_displacement",
            (MODE,),
            Dimension("m", (-1,)),
            "mean position in calm water, from that as meshed",
            lambda o: _station(o).mean,
        ),
        Result(
            "steady_load",
            (MODE,),
            Dimension("N", (1,)),
            "load of the wind, the current and the steady forces",
            lambda o: _station(o).steady_load,
        ),
        Result(
            "mean_tension",
            _LINES,
            _TENSION,
            "tension at the mean position in calm water",
            lambda o: _pull(o).tensions,
            when=lambda o: _station(o).pull,
        ),
        Result(
            "mooring_stiffness",
            (MODE, MOVING_MODE),
            Dimension("N m-1", (1, 1)),
            "the mooring's stiffness at the mean position",
            lambda o: _pull(o).stiffness,
            when=lambda o: _station(o).pull,
        ),
    ),
    comes_with=_MOVING,
    needs=(_STATION, needs.INERTIA),
    tables=(_mean_table,),
)


def _tension_raos(outcome: Outcome) -> Array:
    return np.tensordot(outcome.analysis.motions, _pull(outcome).tension_slopes, (2, 2))


def _tension_reading(outcome: Outcome) -> Reading:
    slopes = _pull(outcome).tension_slopes
    return Reading.of_displacement(slopes.reshape(-1, slopes.shape[-1]))


def _rao_table(outcome: Outcome) -> Iterator[Table]:
    analysis = outcome.analysis
    labels = label_columns(
        periods(analysis), analysis.driving.headings, _line_numbers(outcome), [1, 2]
    )
    yield "ifoptn.4t", rows(*labels, *complex_columns(_tension_raos(outcome).swapaxes(0, 1)))


TENSION_RAOS = Group(
    (
        Result(
            "tension_rao",
            (DRIVING_HEADING, FREQUENCY, *_LINES),
            Dimension("N m-1"),
            "quasi-static tension over wave amplitude",
            _tension_raos,
        ),
    ),
    comes_with=("rao",),
    needs=(_MOORING, needs.INERTIA, needs.WAVE_FORCES),
    tables=(_rao_table,),
)


TENSIONS_IN_A_SEA = Group(
    statistics_of("tension", _LINES, _TENSION, "quasi-static tension", _tension_reading),
    comes_with=("significant_motion",),
    needs=(_MOORING, *IN_A_SEA),
)


def _tensions(outcome: Outcome) -> Array:
    simulation, shape = outcome.simulation, _pull(outcome).tensions.shape
    readings = simulation.records["mooring"].readings[:: simulation.substeps]
    return readings[:, : np.prod(shape)].reshape(-1, *shape)


def _tension_table(outcome: Outcome) -> Iterator[Table]:
    columns = "each line's tension at A and at B, and the mooring's force in each mode"
    yield table_in_time(
        outcome, "5t", columns, _tensions(outcome), sampled_force(outcome, "mooring")
    )


TENSIONS = Group(
    (
        Result("tension", (SIMULATION_TIME, *_LINES), _TENSION, "simulated tension", _tensions),
        applied_force("mooring", "the mooring's whole pull on the body"),
    ),
    comes_with=("displacement",),
    needs=(_MOORING, needs.INERTIA, needs.WAVE_RECORD),
    tables=(_tension_table,),
)
DRAG = Group(
    (applied_force("drag", "drag on the members and plates"),),
    comes_with=("displacement",),
    needs=(Need(_has_drag), needs.INERTIA, needs.WAVE_RECORD),
    tables=(lambda o: [table_in_time(o, "5d", "the drag in each mode", sampled_force(o, "drag"))],),
)

GROUPS = (MEAN_POSITION, TENSION_RAOS, TENSIONS_IN_A_SEA, TENSIONS, DRAG)
