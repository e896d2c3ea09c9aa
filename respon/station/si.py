"""SI units, in which a mooring file and the air's density are given whatever the deck's are."""

import math

from impulsea_common.decks.response_control import SEA_WATER_DENSITY
from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.frozen import frozen_value
from impulsea_common.solution import Setting
from respon.request import Request

# In kg/m3, from hot fresh water to brine.
_LIGHTEST, _HEAVIEST = 900.0, 1300.0


@frozen_value
class SIUnits:
    """The SI value of each internal unit."""

    length: float
    gravity: float
    density: float

    @property
    def time(self) -> float:
        return math.sqrt(self.length / self.gravity)

    @property
    def force(self) -> float:
        return self.density * self.gravity * self.length**3


def si_units(request: Request, setting: Setting) -> SIUnits:
    """The deck's gravity shows its unit of length. If its density is not in kg/m3, the water is
    that of the mooring file, or else sea water.
    """
    unit = length_unit_for(setting.scales.gravity)
    metres, mooring = unit.size if unit else 1.0, request.site.mooring
    density = request.density / metres**3
    if not _LIGHTEST < density < _HEAVIEST:
        density = (mooring and mooring.options.get("rho")) or SEA_WATER_DENSITY
    return SIUnits(setting.scales.length * metres, setting.scales.gravity * metres, density)
