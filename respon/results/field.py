"""The flow at field points: in regular waves, in a sea and in a simulation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.response_control import Output
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.band import encounter_limit
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output import field_tables
from respon.output.tables import Table
from respon.readings import Reading
from respon.request import Request
from respon.results import needs
from respon.results.axes import FREQUENCY, HEADING, counted
from respon.results.declaration import Axis, Group, Need, Result
from respon.results.in_a_sea import IN_A_SEA, statistics_of
from respon.results.seaway import SIMULATION_TIME

# Points in statistics or a simulation, and their samples in a simulation. More would fill memory.
_MOST_IN_A_SEA, _MOST_SAMPLES = 500, 10_000_000


def _on_surface(outcome: Outcome) -> Array:
    return np.nonzero(outcome.field_flow.points[:, 2] == 0)[0]


def _is_taken(outcome: Outcome) -> bool:
    """Points on the body have the first claim to the name `point`."""
    request = outcome.request
    return bool(
        request.named_points or (len(request.points) and request.asks("significant_motion"))
    )


FIELD_POINT = Axis("field_point", "field point", lambda o: counted(len(o.field_flow.points)))
_POINT = replace(FIELD_POINT, name="point", merged=lambda o: FIELD_POINT if _is_taken(o) else None)
_SURFACE_POINT = Axis("surface_point", "field point on z = 0", lambda o: 1 + _on_surface(o))
_EARTH_AXIS = Axis("earth_axis", "axis of the earth", lambda _: list("xyz"))


def _has_points(request: Request, solution: Solution) -> str | None:
    if solution.field_points:
        return None
    remedy = request.wording(
        "add FIELD_POINTS to the PCF, and run potent again", "give them to solve"
    )
    return f"field points, but the solution has none; {remedy}"


_NEEDS = (Need(_has_points), needs.FLOW)


def _too_far(outcome: Outcome, met: float) -> str:
    """A warning of the points that the waves of this frequency of encounter do not reach."""
    flow, band = outcome.field_flow, encounter_limit(outcome.solution, False).frequency
    if not (beyond := flow.highest_frequencies < min(met, band)).any():
        return ""
    worst, top = flow.highest_frequencies.argmin(), flow.highest_frequencies.min()
    return (
        f"distrust {beyond.sum()} of the field points in short waves, and point {worst + 1} in "
        f"those that are met at over {top / outcome.size.time:.3g} rad/s: {flow.remedy}."
    )


def _report_in_waves(outcome: Outcome) -> None:
    met = max(np.abs(case.encounter_frequencies).max() for case in outcome.cases)
    if doubt := _too_far(outcome, met):
        log.warning(doubt)


_POSITIONS = Result(
    "field_position",
    (FIELD_POINT, _EARTH_AXIS),
    Dimension("m"),
    "position of the field point",
    lambda o: o.setting.to_earth(o.field_flow.points),
)
_IN_CALM_WATER = Result(
    "steady_field_pressure",
    (_POINT,),
    Dimension("Pa"),
    "dynamic pressure at the field point in calm water",
    lambda o: o.field_flow.steady_pressure,
    when=lambda o: o.setting.speed,
    zero_at_rest=lambda o: o.solution.field_points,
)
_PRESSURES = Group(
    (
        Result(
            "field_pressure",
            (HEADING, FREQUENCY, _POINT),
            Dimension("Pa m-1"),
            "dynamic pressure at the field point, over wave amplitude",
            lambda o: o.field_amplitudes[..., 0],
        ),
        Result(
            "field_elevation",
            (HEADING, FREQUENCY, _SURFACE_POINT),
            Dimension("m m-1"),
            "elevation at the field point, over wave amplitude",
            lambda o: o.field_amplitudes[:, :, _on_surface(o), 0],
            when=lambda o: len(_on_surface(o)),
        ),
        _POSITIONS,
        _IN_CALM_WATER,
    ),
    option=Output.FIELD_PRESSURES,
    needs=_NEEDS,
    tables=(partial(field_tables.point_table, "ifoptn"), field_tables.pressure_table),
    report=_report_in_waves,
)
_VELOCITIES = Group(
    (
        Result(
            "field_velocity",
            (HEADING, FREQUENCY, _POINT, _EARTH_AXIS),
            Dimension("m s-1 m-1"),
            "velocity at the field point, over wave amplitude",
            lambda o: o.field_amplitudes[..., 1:],
        ),
        _POSITIONS,
    ),
    option=Output.FIELD_VELOCITIES,
    needs=_NEEDS,
    tables=(partial(field_tables.point_table, "ifoptn"), field_tables.velocity_tables),
    report=lambda o: None if o.asks("field_pressure") else _report_in_waves(o),
)


def _fits(outcome: Outcome) -> bool:
    """Whether the results in a sea or a simulation can be held."""
    count, waves = len(outcome.field_flow.points), outcome.request.waves
    if outcome.asks("displacement") and waves:
        return count <= _MOST_IN_A_SEA and count * len(outcome.simulation.times) <= _MOST_SAMPLES
    return count <= _MOST_IN_A_SEA


def _report_in_a_sea(outcome: Outcome) -> None:
    if not _fits(outcome):
        log.warning(
            f"the field points are left out, as there are too many. A sea takes {_MOST_IN_A_SEA}, "
            f"and a simulation {_MOST_SAMPLES:,} of their samples."
        )
    elif doubt := _too_far(outcome, encounter_limit(outcome.solution, False).frequency):
        log.warning(doubt)


def _has_elevations(outcome: Outcome) -> bool:
    return _fits(outcome) and len(_on_surface(outcome)) > 0


def _elevations_of(pressure: Result, elevation: Result) -> Result:
    """In the internal units, the elevation is the pressure on the surface."""
    return replace(elevation, compute=lambda o: np.take(pressure.compute(o), _on_surface(o), -1))


def _pressure(outcome: Outcome) -> Reading:
    return outcome.field_flow.pressure


_PRESSURE_STATISTICS = statistics_of(
    "field_pressure",
    (FIELD_POINT,),
    Dimension("Pa"),
    "pressure at the field point",
    _pressure,
    _fits,
)
_ELEVATION_STATISTICS = statistics_of(
    "field_elevation",
    (_SURFACE_POINT,),
    Dimension("m"),
    "elevation at the field point",
    _pressure,
    _has_elevations,
)
_IN_A_SEA = Group(
    (
        *_PRESSURE_STATISTICS,
        *map(_elevations_of, _PRESSURE_STATISTICS, _ELEVATION_STATISTICS),
        *statistics_of(
            "field_velocity",
            (FIELD_POINT, _EARTH_AXIS),
            Dimension("m s-1"),
            "velocity at the field point",
            lambda o: o.field_flow.velocity,
            _fits,
        ),
        _POSITIONS,
    ),
    needs=(*_NEEDS, *IN_A_SEA),
    report=_report_in_a_sea,
    comes_with=("significant_motion",),
)


def _simulation_tables(outcome: Outcome) -> Iterator[Table]:
    if _fits(outcome):
        yield from field_tables.point_table("itoptn", outcome)
        yield from field_tables.simulation_tables(outcome)


_SIMULATED = Group(
    (
        Result(
            "simulated_field_pressure",
            (SIMULATION_TIME, FIELD_POINT),
            Dimension("Pa"),
            "simulated dynamic pressure at the field point",
            lambda o: o.simulated_field[..., 0],
            when=_fits,
        ),
        Result(
            "simulated_field_elevation",
            (SIMULATION_TIME, _SURFACE_POINT),
            Dimension("m"),
            "simulated elevation at the field point",
            lambda o: o.simulated_field[:, _on_surface(o), 0],
            when=_has_elevations,
        ),
        Result(
            "simulated_field_velocity",
            (SIMULATION_TIME, FIELD_POINT, _EARTH_AXIS),
            Dimension("m s-1"),
            "simulated velocity at the field point",
            lambda o: o.simulated_field[..., 1:],
            when=_fits,
        ),
        _POSITIONS,
    ),
    needs=(*_NEEDS, needs.INERTIA, needs.WAVE_RECORD),
    tables=(_simulation_tables,),
    report=_report_in_a_sea,
    comes_with=("displacement",),
)

GROUPS = (_PRESSURES, _VELOCITIES, _IN_A_SEA, _SIMULATED)
