"""What holds the bodies on station and what loads them there, once they have settled."""

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.station.moorings import Moorings, Pull
from respon.station.morison import Strips


@frozen
class Station:
    """In the internal units, over all the modes.

    `steady` is the load of the tables and the steady forces, and `imbalance` what weight and
    buoyancy leave on the moored bodies. `mean` is the displacement that these settle at, with the
    strips' drag and the lines, whose `pull` is that there.
    """

    strips: Strips | None
    moorings: Moorings | None
    steady: Array
    imbalance: Array
    mean: Array
    pull: Pull | None

    @property
    def steady_load(self) -> Array:
        """Of the wind, the current and the steady forces, on bodies that keep still."""
        return self.steady + (self.strips.steady_load if self.strips else 0.0)
