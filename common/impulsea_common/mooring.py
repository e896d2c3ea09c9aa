"""A mooring, as a MoorDyn input file gives it. It is in SI units, whatever the deck's are."""

from enum import Enum, auto
from pathlib import Path

from impulsea_common.errors import Place
from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.units import Array


@frozen_value
class LineType:
    """`stiffness` (EA) and `damping` (BA, or minus a share of critical) start with their static
    values; any others are for a viscoelastic line. `coefficients` are Cd, Ca, CdAx and CaAx.
    """

    place: Place
    diameter: float
    mass: float
    stiffness: tuple[float, ...]
    damping: tuple[float, ...]
    bending: float
    coefficients: tuple[float, ...]


class Hold(Enum):
    """What holds a point: the earth, a body, or only its lines."""

    ANCHOR = auto()
    FAIRLEAD = auto()
    FREE = auto()


@frozen
class Point:
    """`position` is in the earth's axes, unless it is `in_body_axes`. A fairlead has the index of
    its `body`. A z of NaN is on the sea bed. `drag_area` is Cd times the area.
    """

    place: Place
    hold: Hold
    position: Array
    body: int
    in_body_axes: bool
    mass: float
    volume: float
    force: Array
    drag_area: float
    added_mass: float


@frozen_value
class Line:
    """`ends` are the indices of the points at A and B. `length` is unstretched."""

    place: Place
    number: int
    kind: LineType
    ends: tuple[int, int]
    length: float
    segments: int


@frozen
class Mooring:
    """`options` are by the names that MoorDyn-C gives them."""

    path: Path
    points: tuple[Point, ...]
    lines: tuple[Line, ...]
    options: dict[str, float]

    def held_by(self, hold: Hold) -> list[int]:
        return [index for index, point in enumerate(self.points) if point.hold is hold]

    @property
    def bodies(self) -> set[int]:
        """The indices of those that a line ends at."""
        points = [self.points[end] for line in self.lines for end in line.ends]
        return {point.body for point in points if point.hold is Hold.FAIRLEAD}
