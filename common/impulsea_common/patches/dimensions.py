"""The lines of a GDF that give an analytic body's dimensions."""

from collections.abc import Collection

from impulsea_common.decks.records import RecordReader, Value
from impulsea_common.frozen import frozen_value
from impulsea_common.geometry.symmetry import Symmetry


@frozen_value
class BodyInputs:
    """`count` is NPATCH."""

    reader: RecordReader
    count: Value
    symmetry: Symmetry

    def values(self, *names: str) -> list[Value]:
        return self.reader.record(*names)

    def lengths(self, *names: str) -> list[float]:
        return [value.positive() for value in self.values(*names)]

    def mapping(self, choices: Collection[int] = (0, 1)) -> int:
        """INONUMAP, which may be left out."""
        return self.values("INONUMAP")[0].flag(choices) if self.reader.upcoming_numbers() else 0

    def patches(self, *choices: int) -> int:
        return self.count.flag(choices)


def between(value: Value, low: float, high: float, limits: str) -> float:
    """`limits` says in words where it must lie."""
    if not low < value.real < high:
        raise value.error(f"is not allowed; it must be {limits}")
    return value.real
