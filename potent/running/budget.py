"""How much memory a run may use, and how its needs are put in words."""

from typing import Protocol

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.errors import Place
from potent.running.machine import free_memory, program_memory
from potent.running.progress import duration_text

_SHARE_OF_FREE_MEMORY = 0.75
# The estimate is good to about this, and a cap must hold.
_MARGIN = 0.93


class MemoryNeed(Protocol):
    @property
    def control(self) -> PotentialControl: ...

    @property
    def unknowns(self) -> int: ...

    @property
    def least_memory(self) -> int: ...


def size_text(size: float) -> str:
    return f"{size / 2**30:.1f} GB" if size >= 2**30 else f"{size / 2**20:.0f} MB"


def estimate_line(seconds: float, memory: int, disk: int) -> str:
    sizes = f"{size_text(memory)} of memory and {size_text(disk)} of disk"
    return f"Estimated need: {duration_text(seconds)}, {sizes}"


def memory_budget(work: MemoryNeed) -> int:
    """Refuses a run that cannot fit, so it is called before anything large is made."""
    offered = int(_SHARE_OF_FREE_MEMORY * free_memory()) + program_memory(has_scipy=False)
    control = work.control
    cap, place = control.memory or (offered, Place(control.path))
    budget = int(_MARGIN * min(cap, offered / _SHARE_OF_FREE_MEMORY))
    if work.least_memory > budget:
        raise place.error(
            f"{work.unknowns} unknowns and their results need at least "
            f"{size_text(work.least_memory / _MARGIN)} of memory, and "
            f"{size_text(budget / _MARGIN)} is allowed or free; raise MEMORY, or use fewer panels, "
            "steps or headings"
        )
    return budget
