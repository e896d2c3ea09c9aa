"""The input that MoorDyn is given: a mooring in its own plain layout, and a step that is stable."""

import math
from collections.abc import Iterable

import numpy as np

from impulsea_common.mooring import Hold, Line, Mooring
from impulsea_common.units import Array
from respon.station.si import SIUnits

# MoorDyn's defaults for the sea bed.
_BED = {"kBot": 3e6, "cBot": 3e5, "FrictionCoefficient": 0.0, "FricDamp": 200.0}
_HOLDS = {Hold.ANCHOR: "Fixed", Hold.FAIRLEAD: "Coupled", Hold.FREE: "Free"}
# The share that is taken of the longest stable step.
_MARGIN = 0.85


def fastest_stretching(line: Line) -> tuple[float, float]:
    """The frequency at which neighbouring nodes move against each other, and its share of critical
    damping.
    """
    kind, segment = line.kind, line.length / line.segments
    # A viscoelastic line may stiffen further with its load, and its two dampers are in series.
    stiffness = max(kind.stiffness[:2]) * (1 + len(kind.stiffness)) / 2
    critical = segment * math.sqrt(stiffness * kind.mass)
    share = max(kind.damping[0] / critical, -kind.damping[0])
    if len(kind.stiffness) > 1:
        dynamic = sum(kind.damping[1:]) / critical
        share = share * dynamic / (share + dynamic or 1.0)
    return 2 / segment * math.sqrt(stiffness / kind.mass), share


def _stable_steps(line: Line, options: dict[str, float]) -> tuple[float, float]:
    """MoorDyn's Runge-Kutta rule of second order holds an overdamped mode up to a rate of 2 in each
    step. It feeds any other by (omega step)^4 / 8, which the damping must outweigh.
    """
    kind, segment = line.kind, line.length / line.segments
    grounded = math.sqrt(options["kBot"] * kind.diameter / kind.mass)
    modes = (
        fastest_stretching(line),
        (grounded, options["cBot"] * kind.diameter / kind.mass / (2 * grounded or 1)),
        (4 / segment**2 * math.sqrt(kind.bending / kind.mass), 0.0),
    )
    rates = [options["FrictionCoefficient"] * options["FricDamp"] / (kind.mass * segment)]
    for frequency, share in modes:
        if share >= 1:
            rates.append(frequency * (share + math.sqrt(share**2 - 1)))
        else:
            rates.append(2 * frequency / max((8 * share) ** (1 / 3), 0.1))
    # A slack segment loses its stiffness but keeps its damping, which alone is the faster.
    return 2 / max(rates), 2 / max(*rates, 2 * math.prod(modes[0]))


def stable_steps(mooring: Mooring) -> Array:
    """(lines, 2): for each line while it is taut, and whatever it does."""
    return _MARGIN * np.array(
        [_stable_steps(line, _BED | mooring.options) for line in mooring.lines]
    )


def _section(title: str, rows: Iterable[Iterable[object]]) -> list[str]:
    headings = ["names", "(units)"] * (title != "OPTIONS")
    return [f"--- {title} ---", *headings, *(" ".join(map(str, row)) for row in rows)]


def moordyn_text(mooring: Mooring, positions: Array, si: SIUnits, step: float) -> str:
    """`positions` are those of the points, at rest."""

    def barred(values: Iterable[float]) -> str:
        return "|".join(map(str, values))

    kinds = list(dict.fromkeys(line.kind for line in mooring.lines))
    types = (
        [
            f"type{i}",
            k.diameter,
            k.mass,
            barred(k.stiffness),
            barred(k.damping),
            k.bending,
            *k.coefficients,
        ]
        for i, k in enumerate(kinds)
    )
    points = []
    for number, (point, place) in enumerate(
        zip(mooring.points, positions.tolist(), strict=True), 1
    ):
        own = [point.mass, point.volume, *point.force.tolist(), point.drag_area, point.added_mass]
        points.append(
            [number, _HOLDS[point.hold], *place, *(own if point.hold is Hold.FREE else [0] * 4)]
        )
    lines = (
        [
            number,
            f"type{kinds.index(line.kind)}",
            *(1 + end for end in line.ends),
            line.length,
            line.segments,
            "-",
        ]
        for number, line in enumerate(mooring.lines, 1)
    )
    options = mooring.options | {"dtM": step, "g": si.gravity, "rho": si.density}
    options |= {"disableOutput": 1, "disableOutTime": 1, "dtOut": 1e30}
    sections = (
        _section("LINE TYPES", types),
        _section("POINTS", points),
        _section("LINES", lines),
        _section("OPTIONS", ([value, name] for name, value in options.items())),
    )
    return "\n".join(["A mooring", *(row for each in sections for row in each), "--- end ---", ""])
