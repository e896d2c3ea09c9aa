"""The wind and the current as the bodies meet them, and the loads of their tables."""

import numpy as np

from impulsea_common.exposure import Exposure, Stream
from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array, direction
from respon.dimensions import Dimensions
from respon.request import Request
from respon.station.si import si_units

# In kg/m3: the standard atmosphere's at sea level.
_AIR = 1.225
# Degrees. A table with a wider gap than this says nothing of the headings within it.
_WIDEST_GAP = 90.0


@frozen
class Streams:
    """Velocities past the hull, in its axes and the internal units. `calm` is that of still air
    and water, which a body at speed meets, and whose load its thrust already balances.
    """

    wind: Array
    current: Array
    calm: Array
    air_density: float

    @classmethod
    def of(cls, request: Request, setting: Setting) -> "Streams":
        calm = -setting.speed * setting.course

        def met(stream: Stream) -> Array:
            towards = direction(stream.heading - setting.placement.turn)
            return stream.speed / setting.scales.speed * towards + calm

        site, water = request.site, si_units(request, setting).density
        return cls(met(site.wind), met(site.current), calm, _AIR / water)


def _coefficients_at(table: Array, heading: float) -> Array | None:
    """Straight between its headings. One that stays within 0 to 180 degrees is of a body that is
    the same to port and to starboard. None if the table does not reach the heading.
    """
    if table[:, 0].min() >= 0 and table[:, 0].max() <= 180:
        inner = table[table[:, 0] % 180 != 0]
        table = np.concatenate([table, inner * [-1, 1, -1, 1, -1, 1, -1]])
    offsets = (table[:, 0] - heading + 180) % 360 - 180
    if np.abs(offsets).min() < 1e-3:
        return table[np.abs(offsets).argmin(), 1:]
    ahead, behind = offsets % 360, -offsets % 360
    gap, share = ahead.min() + behind.min(), behind.min()
    if gap > _WIDEST_GAP + 1e-6:
        return None
    return (share * table[ahead.argmin(), 1:] + (gap - share) * table[behind.argmin(), 1:]) / gap


def _table_load(request: Request, name: str, table: Array, velocity: Array) -> Array:
    """Half the speed squared, times the coefficients at the heading of `velocity`."""
    if not (len(table) and velocity.any()):
        return np.zeros(6)
    heading = float(np.degrees(np.arctan2(velocity[1], velocity[0])))
    if (coefficients := _coefficients_at(table, heading)) is None:
        raise request.error(
            "properties",
            f"the body meets the {name} at a heading of {heading % 360:.4g} degrees, which "
            f"{request.wording(f'{name.upper()}_COEFFICIENTS', f'{name}_coefficients')} does not "
            f"reach; give a row there, or two round it within {_WIDEST_GAP:g} degrees",
        )
    return velocity @ velocity / 2 * coefficients


def steady_loads(
    request: Request, setting: Setting, exposures: list[Exposure], streams: Streams
) -> Array:
    """(modes,): of each body's steady force and tables, on the body as it is meshed."""
    size = Dimensions(setting, request.density)
    loads, areas = np.zeros(len(size.force)), size.length ** np.repeat([2, 3], 3)
    for frame, own in zip(setting.bodies, exposures, strict=True):
        loads[frame.rigid] = own.steady_force / size.force[frame.rigid]
        for name, table, velocity, density in (
            ("wind", own.wind_coefficients, streams.wind, streams.air_density),
            ("current", own.current_coefficients, streams.current, 1.0),
        ):
            if not np.array_equal(velocity, streams.calm):
                met, calm = (
                    _table_load(request, name, table, frame.axes @ each)
                    for each in (velocity, streams.calm)
                )
                loads[frame.rigid] += density * (met - calm) / areas
    return loads
