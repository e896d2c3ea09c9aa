"""What the intake of a mesh did, doubted and refused."""

from dataclasses import dataclass, field

import numpy as np

from impulsea_common.units import Array

_MOST_LISTED = 12


def plural(noun: str) -> str:
    return noun + ("es" if noun.endswith("ch") else "s")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun if count == 1 else plural(noun)}"


def _listed(numbers: Array, noun: str) -> str:
    distinct = np.unique(numbers)
    listed = ", ".join(map(str, distinct[:_MOST_LISTED]))
    more = ", ..." if len(distinct) > _MOST_LISTED else ""
    if len(distinct) == 1:
        return f"{noun} {listed}"
    return f"{counted(len(distinct), noun)} ({listed}{more})"


@dataclass
class Findings:
    """`labels` gives, for each panel from 1 on, the file's `noun` that it was cut from."""

    labels: Array
    noun: str = "panel"
    steps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    flagged: set[int] = field(default_factory=set)

    def named(self, numbers: Array) -> str:
        """Such as '3 panels (4, 9, 17)', by their numbers in the file."""
        return _listed(self.labels[numbers - 1], self.noun)

    def flag(self, numbers: Array) -> str:
        """Mark some panels as doubtful, and give their list for a message."""
        self.flagged.update(self.labels[numbers - 1].tolist())
        return self.named(numbers)
