"""A run's field points: in the hull's axes, and all of them in the water."""

import numpy as np

from impulsea_common.decks.field_point_file import GivenPoints, read_field_points
from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.geometry.clearance import within
from impulsea_common.geometry.panels import norm
from impulsea_common.limits import MAX_FIELD_POINTS, MAX_FIELD_POINTS_AT_SPEED
from impulsea_common.solution import Setting
from impulsea_common.units import Array

# Over the hull's extent: what rounding may put a point out of the water by, and the furthest.
_ROUNDING, _FURTHEST = 1e-5, 100.0


def _faults(setting: Setting, points: Array) -> dict[str, Array]:
    """Each cause, and the points that it holds for."""
    panels, length = setting.hull.panels, setting.scales.length
    slack, reach = _ROUNDING * panels.extent, _FURTHEST * panels.extent
    return {
        "is above the water, whose calm surface is z = 0": points[:, 2] > slack,
        f"is under the sea bed, at z = {-setting.depth * length:g}": (
            points[:, 2] < -setting.depth - slack
        ),
        f"is over {reach * length:.4g} from the body; check its unit and the body's position": (
            norm(points - panels.middle) > reach
        ),
        "is inside a body. Points are in the earth's axes, with z = 0 in the calm surface": within(
            setting.hull, points, setting.depth
        ),
    }


def field_points_of(control: PotentialControl, setting: Setting) -> Array:
    """(points, 3), of which there may be none."""
    if (given := control.field_points) is None:
        return np.empty((0, 3))
    if not isinstance(given, GivenPoints):
        given = read_field_points(given, setting.scales.gravity)
    most = MAX_FIELD_POINTS_AT_SPEED if setting.speed else MAX_FIELD_POINTS
    if len(given.positions) > most:
        raise given.places[most].error(
            f"there are {len(given.positions)} field points, and the limit"
            f"{' at speed' * bool(setting.speed)} is {most}. A plot of the wave field needs none"
        )
    points = setting.from_earth(given.positions / setting.scales.length)
    for cause, holds in _faults(setting, points).items():
        if holds.any():
            first, others = int(holds.argmax()), int(holds.sum()) - 1
            where = ", ".join(f"{value:g}" for value in given.positions[first])
            raise given.places[first].error(
                f"field point {first + 1}, at ({where}),{f' like {others} more,' * (others > 0)} "
                f"{cause}"
            )
    points[:, 2] = points[:, 2].clip(-setting.depth, 0.0)
    return points
