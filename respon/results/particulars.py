"""What a body is, before any wave meets it: its main dimensions, stability and natural periods."""

from collections.abc import Callable

import numpy as np

from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import Hydrostatics
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.natural_periods import natural_periods
from respon.outcome import Outcome
from respon.results import needs
from respon.results.axes import BODY, MODE
from respon.results.declaration import Axis, Result

_TILT = Axis("tilt", "direction of the tilt", lambda _: ["transverse", "longitudinal"])


def _of_hulls(name: str, units: str, description: str, measure: Callable[[Hull], float]) -> Result:
    """Of each body as it floats at rest, in its own axes."""

    def compute(outcome: Outcome) -> list[float]:
        rest = outcome.solution.setting_at_rest
        return [measure(rest.body_hull(index)) for index in range(len(rest.bodies))]

    return Result(name, (BODY,), Dimension(units), description, compute)


def _span(points: Array, axis: int) -> float:
    return float(np.ptp(points[..., axis])) if len(points) else 0.0


def _metacentric_heights(statics: Hydrostatics, centre_of_gravity: Array) -> Array:
    """GM = I / V + z_B - z_G, with the waterplane's moments I about its centre of flotation."""
    area, first, second = statics.waterplane[0, 0], statics.waterplane[0, 1:], statics.waterplane
    moments = np.diag(second)[1:] - (first**2 / area if area > 0 else 0.0)
    return moments / statics.volume + statics.centre_of_buoyancy[2] - centre_of_gravity[2]


def _has_weight_and_volume(outcome: Outcome) -> bool:
    statics = outcome.analysis.structure.statics
    return outcome.request.properties is not None and all(own.volume > 0 for own in statics)


def _can_oscillate(outcome: Outcome) -> bool:
    rows = np.array(outcome.analysis.movable_modes, int) - 1
    has_inertia = (np.diag(outcome.analysis.structure.mass)[rows] > 0).all()
    return bool(has_inertia and not needs.INERTIA.lack(outcome.request, outcome.solution))


RESULTS = (
    _of_hulls("wetted_length", "m", "length under water", lambda h: _span(h.panels.vertices, 0)),
    _of_hulls("wetted_beam", "m", "beam under water", lambda h: _span(h.panels.vertices, 1)),
    _of_hulls(
        "waterline_length", "m", "length on the waterline", lambda h: _span(h.waterline.starts, 0)
    ),
    _of_hulls(
        "waterline_beam", "m", "beam on the waterline", lambda h: _span(h.waterline.starts, 1)
    ),
    _of_hulls("greatest_draft", "m", "draft at the lowest point", lambda h: h.draft),
    Result(
        "waterplane_area",
        (BODY,),
        Dimension("m2"),
        "waterplane area",
        lambda o: [own.waterplane[0, 0] for own in o.analysis.structure.statics],
    ),
    Result(
        "displaced_mass",
        (BODY,),
        Dimension("kg"),
        "displacement",
        lambda o: [own.volume for own in o.analysis.structure.statics],
    ),
    Result(
        "metacentric_height",
        (BODY, _TILT),
        Dimension("m"),
        "metacentric height GM, at rest",
        lambda o: list(
            map(
                _metacentric_heights,
                o.analysis.structure.statics,
                o.analysis.structure.centres_of_gravity,
            )
        ),
        when=_has_weight_and_volume,
    ),
    Result(
        "natural_period",
        (MODE,),
        Dimension("s", (0,)),
        "undamped natural period; zero in a mode that is held, or that nothing restores",
        lambda o: natural_periods(o.fitted.bare or o.analysis),
        when=_can_oscillate,
    ),
)
