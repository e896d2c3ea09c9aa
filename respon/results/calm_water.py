"""The results in calm water: hydrostatics, the running attitude and the steady forces."""

from collections.abc import Callable

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.response_control import Output
from impulsea_common.free_surface import Attitude
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.forces.steady import along_course
from respon.outcome import Outcome
from respon.output import tables
from respon.results import needs, particulars
from respon.results.axes import BODY, FREQUENCY, MODE, MOVING_MODE, XYZ, time_axis
from respon.results.declaration import Group, Result

MASS, DAMPING, STIFFNESS = (Dimension(units, (1, 1)) for units in ("kg", "N s m-1", "N m-1"))
LENGTH, FORCE = Dimension("m"), Dimension("N", (1,))
_PAIRS = MODE, MOVING_MODE


def _attitude(outcome: Outcome) -> Attitude:
    surface = outcome.solution.surface
    return (surface and surface.attitude) or Attitude(0.0, 0.0)


def _runs(outcome: Outcome) -> object:
    return outcome.solution.surface and outcome.solution.surface.attitude


def _has_frequencies(outcome: Outcome) -> int:
    return len(outcome.analysis.frequencies)


# These are given whatever is asked.
ALWAYS = Group(
    (
        Result("mass", _PAIRS, MASS, "the body's own inertia", lambda o: o.analysis.structure.mass),
        Result(
            "restoring",
            _PAIRS,
            STIFFNESS,
            "stiffness from buoyancy and weight",
            lambda o: o.analysis.structure.restoring,
        ),
        Result(
            "external_damping",
            _PAIRS,
            DAMPING,
            "EXDAMP",
            lambda o: o.analysis.structure.given_damping,
        ),
        Result(
            "external_stiffness",
            _PAIRS,
            STIFFNESS,
            "EXSTIFF",
            lambda o: o.analysis.structure.given_stiffness,
        ),
        Result(
            "volume",
            (BODY,),
            Dimension("m3"),
            "displaced volume",
            lambda o: [own.volume for own in o.analysis.structure.statics],
        ),
        Result(
            "centre_of_buoyancy",
            (BODY, XYZ),
            LENGTH,
            "centre of buoyancy",
            lambda o: [own.centre_of_buoyancy for own in o.analysis.structure.statics],
        ),
        Result(
            "centre_of_gravity",
            (BODY, XYZ),
            LENGTH,
            "centre of gravity",
            lambda o: o.analysis.structure.centres_of_gravity,
        ),
        *particulars.RESULTS,
        Result(
            "sinkage",
            (),
            LENGTH,
            "amidships in calm water, downwards",
            lambda o: _attitude(o).sinkage,
            when=_runs,
            zero_at_rest=lambda o: o.solution.surface,
        ),
        Result(
            "trim",
            (),
            Dimension("degree"),
            "in calm water, bow down",
            lambda o: np.degrees(_attitude(o).trim),
            when=_runs,
            zero_at_rest=lambda o: o.solution.surface,
        ),
        Result(
            "period",
            (FREQUENCY,),
            Dimension("s"),
            "period",
            lambda o: 2 * np.pi / o.analysis.frequencies,
            when=_has_frequencies,
        ),
        Result(
            "wavenumber",
            (FREQUENCY,),
            Dimension("m-1"),
            "wavenumber",
            lambda o: o.analysis.wavenumbers,
            when=_has_frequencies,
        ),
    ),
    tables=(tables.static_table,),
)


def _steady(name: str) -> Callable[[Outcome], Array]:
    """The steady loads are held over the speed squared."""
    return lambda o: getattr(o.analysis.steady, name) * o.setting.speed**2


def _log_steady_limits(outcome: Outcome) -> None:
    steady, several = outcome.analysis.steady, len(outcome.setting.bodies) > 1
    for name, limit in (
        ("linear pressure, as in itoptn.1", steady.linear_limit),
        ("full Bernoulli pressure", steady.full_limit),
    ):
        for body, (ahead, upward, trim) in enumerate(along_course(limit, outcome.setting), 1):
            log.info(
                f"Steady limits{f' of body {body}' * several} by {name}: Fx = {ahead:.5E} "
                f"(resistance {-ahead:.5E}), Fz = {upward:.5E} (sinkage force), My = {trim:.5E} "
                "(trim moment)"
            )


STEADY_FORCES = Group(
    (
        Result(
            "steady_force",
            (MODE,),
            FORCE,
            "calm-water force by the full pressure",
            _steady("full_limit"),
            zero_at_rest=lambda _: True,
        ),
        Result(
            "linear_steady_force",
            (MODE,),
            FORCE,
            "calm-water force by the linear pressure",
            _steady("linear_limit"),
            zero_at_rest=lambda _: True,
        ),
        Result(
            "starting_force",
            (time_axis("start_time", lambda o: o.analysis.steady.times), MODE),
            FORCE,
            "force after a sudden start",
            _steady("history"),
        ),
    ),
    option=Output.STEADY_FORCES,
    needs=(needs.SPEED,),
    tables=(tables.steady_table,),
    report=_log_steady_limits,
)

GROUPS = (ALWAYS, STEADY_FORCES)
