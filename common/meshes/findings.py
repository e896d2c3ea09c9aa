"""What the intake of a mesh did, doubted and refused."""

from dataclasses import dataclass, field

import numpy as np

from common.units import Array

_MOST_LISTED = 12


def panel_list(numbers: Array) -> str:
    """Such as '3 panels (4, 9, 17)', by their numbers in the file."""
    distinct = np.unique(numbers)
    listed = ", ".join(map(str, distinct[:_MOST_LISTED]))
    more = ", ..." if len(distinct) > _MOST_LISTED else ""
    return f"panel {listed}" if len(distinct) == 1 else f"{len(distinct)} panels ({listed}{more})"


@dataclass
class Findings:
    steps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    flagged: set[int] = field(default_factory=set)

    def flag(self, numbers: Array) -> str:
        """Mark some panels as doubtful, and give their list for a message."""
        self.flagged.update(numbers.tolist())
        return panel_list(numbers)
