"""The external forces in a simulation."""

from collections.abc import Iterator

from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output.local_tables import table_in_time
from respon.output.tables import Table
from respon.results import needs
from respon.results.axes import MODE
from respon.results.declaration import Group, Need, Result
from respon.results.seaway import SIMULATION_TIME


def sampled_force(outcome: Outcome, name: str) -> Array:
    return outcome.simulation.external[name][:: outcome.simulation.substeps]


def applied_force(name: str, description: str) -> Result:
    return Result(
        f"{name}_force",
        (SIMULATION_TIME, MODE),
        Dimension("N", (1,)),
        description,
        lambda o: sampled_force(o, name),
    )


def _power(outcome: Outcome) -> Array:
    return -(sampled_force(outcome, "user") * outcome.simulation.sampled[1]).sum(axis=1)


def _energy(outcome: Outcome) -> Array:
    return -outcome.simulation.records["user"].work[:: outcome.simulation.substeps]


def _user_table(outcome: Outcome) -> Iterator[Table]:
    columns = "the user's force in each mode, and the power and the energy that it absorbs"
    values = sampled_force(outcome, "user"), _power(outcome), _energy(outcome)
    yield table_in_time(outcome, "5f", columns, *values)


USER_FORCE = Group(
    (
        applied_force("user", "the user's own force on the body"),
        Result(
            "absorbed_power",
            (SIMULATION_TIME,),
            Dimension("N m s-1"),
            "power that the user's force takes from the motion",
            _power,
        ),
        Result(
            "absorbed_energy",
            (SIMULATION_TIME,),
            Dimension("N m"),
            "energy that the user's force has taken so far",
            _energy,
        ),
    ),
    comes_with=("displacement",),
    needs=(
        Need(lambda request, _: None if request.force else "the user's force, but gives none"),
        needs.INERTIA,
        needs.WAVE_RECORD,
    ),
    tables=(_user_table,),
)

GROUPS = (USER_FORCE,)
