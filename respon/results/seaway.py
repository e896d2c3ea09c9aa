"""The motions in a sea: simulated in one record, or as statistics of its spectrum."""

from impulsea_common.console import log
from impulsea_common.decks.response_control import Output
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output import local_tables
from respon.results import needs
from respon.results.axes import MODE, XYZ, counted, heading_axis, time_axis
from respon.results.declaration import Axis, Group, Result

SIMULATION_TIME = time_axis("simulation_time", lambda o: o.simulation.times)
_HEADING = heading_axis("heading", lambda o: o.statistics.headings)
_POINT = Axis("point", "point on the first body", lambda o: counted(len(o.request.points)))
# Of a motion and its two derivatives.
_UNITS = ("m", "m s-1", "m s-2")


def _simulated(order: int, name: str) -> Result:
    return Result(
        name,
        (SIMULATION_TIME, MODE),
        Dimension(_UNITS[order], (-1,)),
        f"simulated {name}",
        lambda o: o.simulation.sampled[order],
    )


SIMULATION = Group(
    (
        *map(_simulated, range(3), ("displacement", "velocity", "acceleration")),
        Result(
            "elevation",
            (SIMULATION_TIME,),
            Dimension("m"),
            "wave at the body's origin",
            lambda o: o.simulation.seaway.elevations.sum(axis=1)[: len(o.simulation.times)],
        ),
    ),
    option=Output.SIMULATION,
    needs=(needs.INERTIA, needs.WAVE_RECORD),
    tables=(local_tables.simulation_tables,),
)


def _significant(order: int, name: str, at_points: bool) -> Result:
    return Result(
        f"significant_{'point_' * at_points}{name}",
        (_HEADING, _POINT, XYZ) if at_points else (_HEADING, MODE),
        Dimension(_UNITS[order], () if at_points else (-1,)),
        f"significant amplitude of the {name}: twice its standard deviation",
        lambda o: o.statistics.significant(order, at_points),
        when=lambda o: len(o.request.points) or not at_points,
    )


def _lack_for_resistance(outcome: Outcome) -> str | None:
    if outcome.request.motions_by_haskind:
        return "the flow in waves, which the Haskind relations cannot give; use IFOPTN(4) = 2"
    return needs.FLOW.lack(outcome.request, outcome.solution)


def _report(outcome: Outcome) -> None:
    outcome.diagnostics.motions()
    outcome.statistics.report(outcome.diagnostics.lowest_trusted)
    if lack := _lack_for_resistance(outcome):
        log.warning(f"the mean added resistance is left out, as it needs {lack}.")


STATISTICS = Group(
    (
        *(
            _significant(order, name, at_points)
            for order, name in enumerate(("motion", "velocity", "acceleration"))
            for at_points in (False, True)
        ),
        Result(
            "energy_left_out",
            (),
            Dimension("1"),
            "share of the sea above the band, at the heading that loses most",
            lambda o: o.statistics.energy_left_out.max(),
        ),
        Result(
            "energy_left_out_by_heading",
            (_HEADING,),
            Dimension("1"),
            "share of the sea above each heading's own band",
            lambda o: o.statistics.energy_left_out,
        ),
        Result(
            "added_resistance",
            (_HEADING,),
            Dimension("N"),
            "mean wave force against the course",
            lambda o: o.statistics.added_resistance,
            when=lambda o: not _lack_for_resistance(o),
        ),
    ),
    needs=(needs.SPECTRUM, needs.INERTIA, needs.WAVE_FORCES),
    report=_report,
)

GROUPS = (SIMULATION, STATISTICS)
