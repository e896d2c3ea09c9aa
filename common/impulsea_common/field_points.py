"""Points in the water at which the flow is wanted."""

from impulsea_common.frozen import frozen
from impulsea_common.units import Array


@frozen
class FieldPoints:
    """`positions` (points, 3) are in the hull's axes. At rest they are all that is needed.

    At speed the solver adds the points' flow to every `Fields`, and gives the `disturbance`
    (points, 3): the steady velocity that the waves ride on, less the uniform stream's.

    A panelled surface also gives the `steady_pressure`, and the `wave_velocity` as `Displaced` has
    it. With the Green function, `moved` (rigid modes, points, 4) is the change of the potential and
    the velocity when the disturbance is displaced in each mode.
    """

    positions: Array
    disturbance: Array | None = None
    steady_pressure: Array | None = None
    wave_velocity: Array | None = None
    moved: Array | None = None

    def __len__(self) -> int:
        return len(self.positions)
