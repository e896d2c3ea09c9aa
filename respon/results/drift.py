"""The mean forces in regular waves."""

from impulsea_common.decks.response_control import Output
from respon.dimensions import Dimension
from respon.output import local_tables
from respon.results import needs
from respon.results.axes import BODY, FREQUENCY, HEADING, HORIZONTAL_MODE, RIGID_MODE
from respon.results.declaration import Group, Result

_RESISTANCE = (
    Result(
        "added_resistance",
        (HEADING, FREQUENCY),
        Dimension("N m-2"),
        "mean force against the course, over wave amplitude squared",
        lambda o: o.drift.added_resistance,
    ),
    Result(
        "short_wave_resistance",
        (HEADING, FREQUENCY),
        Dimension("N m-2"),
        "the asymptote's part of it",
        lambda o: o.drift.short_wave_resistance,
        when=lambda o: o.setting.speed,
        zero_at_rest=lambda _: True,
    ),
)

BY_MOMENTUM = Group(
    (
        Result(
            "momentum_drift",
            (HEADING, FREQUENCY, HORIZONTAL_MODE),
            Dimension("N m-2", (1,)),
            "mean force over wave amplitude squared, by momentum",
            lambda o: o.momentum_drift,
            compared=True,
        ),
        *_RESISTANCE,
    ),
    option=Output.MOMENTUM_DRIFT,
    needs=(needs.FLOW,),
    tables=(local_tables.momentum_drift_table,),
)

BY_PRESSURE = Group(
    (
        Result(
            "pressure_drift",
            (HEADING, FREQUENCY, BODY, RIGID_MODE),
            Dimension("N m-2", (1,)),
            "mean force over wave amplitude squared, by pressure",
            lambda o: o.pressure_drift[..., :6],
            doubt=lambda o: o.diagnostics.doubt_of_drift(o.pressure_drift, o.momentum_drift),
            compared=True,
        ),
        *_RESISTANCE,
    ),
    option=Output.PRESSURE_DRIFT,
    needs=(needs.FLOW, needs.RIGID_AND_THICK),
    tables=(local_tables.pressure_drift_table,),
)

GROUPS = (BY_MOMENTUM, BY_PRESSURE)
