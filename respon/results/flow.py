"""The flow on the panels, in regular waves and in a simulation."""

from collections.abc import Callable, Sequence
from functools import partial

from impulsea_common.decks.response_control import Output
from impulsea_common.solution import VELOCITIES, Quantity
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output import local_tables
from respon.results import needs
from respon.results.axes import FREQUENCY, HEADING, XYZ, panel_axis
from respon.results.declaration import Axis, Group, Need, Result
from respon.results.seaway import SIMULATION_TIME

Quantities = Sequence[Quantity | None]


def _panels(name: str, panels: Callable[[Outcome], Array]) -> tuple[Axis, Result]:
    axis = panel_axis(name, panels)
    return axis, Result(
        f"{name}_centroid",
        (axis, XYZ),
        Dimension("m"),
        "centroid",
        lambda o: (
            o.setting.hull.panels.centroids[panels(o)] - o.setting.hull.origin + o.setting.shift
        ),
    )


_PANEL, _CENTROIDS = _panels("panel", lambda o: o.panels_in_order)
_LISTED_PANEL, _LISTED_CENTROIDS = _panels("listed_panel", lambda o: o.listed_panels)


def _name(quantity: Quantity | None) -> str:
    return quantity.value if quantity else "pressure"


def _in_waves(quantities: Quantities, units: str, option: Output, *more: Need) -> Group:
    results = (
        Result(
            _name(each),
            (HEADING, FREQUENCY, _PANEL),
            Dimension(f"{units} m-1"),
            f"{_name(each)} over wave amplitude",
            partial(Outcome.local_amplitudes, quantity=each),
        )
        for each in quantities
    )
    own = (partial(local_tables.amplitude_table, each) for each in quantities)
    return Group(
        (*results, _CENTROIDS),
        option=option,
        needs=(needs.FLOW, *more),
        tables=(local_tables.panel_and_frequency_tables, *own),
    )


def _simulated(quantities: Quantities, units: str, option: Output, *more: Need) -> Group:
    results = (
        Result(
            f"simulated_{_name(each)}",
            (SIMULATION_TIME, _LISTED_PANEL),
            Dimension(units),
            f"simulated {_name(each)}",
            partial(Outcome.simulated_readings, quantity=each),
        )
        for each in quantities
    )
    own = (partial(local_tables.reading_table, each) for each in quantities)
    return Group(
        (*results, _LISTED_CENTROIDS),
        option=option,
        needs=(needs.INERTIA, needs.WAVE_RECORD, needs.LISTED_PANELS, needs.FLOW, *more),
        tables=(local_tables.listed_panel_table, *own),
    )


GROUPS = (
    _in_waves([None], "Pa", Output.PRESSURES),
    _in_waves(VELOCITIES, "m s-1", Output.VELOCITIES, needs.VELOCITIES),
    _simulated([None], "Pa", Output.SIMULATED_PRESSURES),
    _simulated(VELOCITIES, "m s-1", Output.SIMULATED_VELOCITIES, needs.VELOCITIES),
)
