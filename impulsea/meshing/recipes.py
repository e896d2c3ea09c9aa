"""What a generator of meshes can be asked for, by `impulsea mesh` or from Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from impulsea_common.meshes.framing import Framing

WIGLEY_HULLS = ("I", "II", "III", "IV", "parabolic")


class Shape(NamedTuple):
    """Its counts of panels and its sizes, with their defaults. The first symmetry is usual."""

    panels: dict[str, int]
    sizes: dict[str, float | None]
    symmetries: tuple[str, ...] = ("xy", "y", "none")


SHAPES = {
    "wigley": Shape({"ALONG": 40, "DOWN": 6}, {"length": 3.0, "beam": None, "draft": None}),
    "spheroid": Shape({"ALONG": 32, "GIRTH": 16}, {"radius": 1.0, "length": None}),
    "cylinder": Shape({"AROUND": 48, "DOWN": 8, "RADIAL": 8}, {"radius": 1.0, "draft": 0.5}),
    "box": Shape(
        {"ALONG": 32, "ACROSS": 12, "DOWN": 6}, {"length": 100.0, "beam": 30.0, "draft": 10.0}
    ),
    "offsets": Shape({"ALONG": 50, "GIRTH": 10}, {}, ("y", "none")),
}


@dataclass(frozen=True)
class Recipe:
    """A size of 0 follows from the others, or does not belong to the shape."""

    shape: str
    panels: Sequence[int]
    symmetry: str
    length: float = 0.0
    beam: float = 0.0
    draft: float = 0.0
    radius: float = 0.0
    ulen: float = 0.0
    gravity: float = 9.80665
    hull: str = "III"
    submergence: float = 0.0
    no_bottom: bool = False
    table: Path | None = None
    framing: "Framing | None" = None
    x_aft: bool = False
    freeboard: float = 0.0


def wigley_hull(name: str) -> str:
    """In the case of letters that `WIGLEY_HULLS` has."""
    return name.lower() if name.lower() == "parabolic" else name.upper()
