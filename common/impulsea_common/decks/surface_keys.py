"""The keys that choose how the free surface is treated: FREE_SURFACE, ATTITUDE and CELL_SIZE."""

from enum import Enum

from impulsea_common.decks.keys import Keys
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen_value


class FreeSurface(Enum):
    GREEN = "green"
    PANELS = "panels"


class AttitudeKind(Enum):
    STATIC = "static"
    RUNNING = "running"


@frozen_value
class SurfacePanels:
    """FREE_SURFACE = panels. `cell_size` is in the deck's unit, or None to have it chosen."""

    place: Place
    running: bool = False
    cell_size: float | None = None


def surface_panels(keys: Keys) -> SurfacePanels | None:
    running = keys.choice("ATTITUDE", AttitudeKind.STATIC) is AttitudeKind.RUNNING
    size = keys.length("CELL_SIZE")
    if keys.choice("FREE_SURFACE", FreeSurface.GREEN) is FreeSurface.PANELS:
        return SurfacePanels(keys.place("CELL_SIZE" if size else "FREE_SURFACE"), running, size)
    if running or size:
        key = "ATTITUDE" if running else "CELL_SIZE"
        raise keys.place(key).error(f"{key} = {keys.entries[key][0]} needs FREE_SURFACE = panels")
    return None
