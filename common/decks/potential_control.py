"""The Potential Control File (manual 4.2)."""

import math
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from common.console import log
from common.decks.keys import not_built, read_keys
from common.decks.records import FileName, RecordReader, Value
from common.errors import Place
from common.limits import MAX_HEADINGS

RIGID_MODES = (1, 2, 3, 4, 5, 6)


class Switch(Enum):
    AUTO = "auto"
    ON = "on"
    OFF = "off"


class BasisFlowKind(Enum):
    UNIFORM = "uniform"
    DOUBLE_BODY = "double-body"


class Domain(Enum):
    TIME = "time"
    FREQUENCY = "frequency"


@dataclass(frozen=True)
class Placement:
    """XBODY: the body's origin in the earth's frame, and its turn about z in degrees."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    turn: float = 0.0


@dataclass(frozen=True)
class RequestedTimes:
    """In seconds. None leaves the choice to the program."""

    step: float | None
    radiation_end: float | None
    diffraction_span: tuple[float, float] | None
    place: Place


@dataclass(frozen=True)
class PotentialControl:
    """A PCF, in the deck's own units."""

    path: Path
    text: str
    title: str
    potential_formulation: bool
    source_formulation: bool
    velocities: bool
    recompute_green_function: bool
    speed: float
    depth: float
    speed_and_depth_place: Place
    mesh_file: FileName
    placement: Placement
    radiating_modes: tuple[int, ...]
    excited_modes: tuple[int, ...]
    whole_diffraction: bool
    times: RequestedTimes
    headings: tuple[float, ...]
    basis_flow: BasisFlowKind
    basis_flow_file: FileName | None
    lid: Switch
    filter: Switch


def distinct_headings(values: list[Value]) -> tuple[float, ...]:
    headings: list[float] = []
    for value in values:
        if abs(value.real) > 720:
            raise value.error("is not a heading; give degrees from -720 to 720")
        if value.real in headings:
            log.warning(f"{value.place}: the heading {value.real:g} is listed twice; one is kept.")
        else:
            headings.append(value.real + 0.0)
    return tuple(headings)


def _read_selected_modes(reader: RecordReader) -> tuple[tuple[int, ...], Place]:
    values = reader.record(*(f"MODE({mode})" for mode in RIGID_MODES), optional="GENMOD")
    selected = tuple(mode for mode in RIGID_MODES if values[mode - 1].flag())
    upcoming = reader.upcoming_numbers()
    if len(values) == len(RIGID_MODES) and len(upcoming) == 1 and upcoming[0].text.isdigit():
        values += reader.record("GENMOD")
    if len(values) > len(RIGID_MODES) and values[-1].whole(0, 1000):
        raise not_built(values[-1].place, "GENMOD > 0 (generalized modes)", "set GENMOD = 0")
    return selected, values[0].place


def _read_times(reader: RecordReader, diffraction: bool) -> RequestedTimes:
    step, radiation_end, first, last = reader.record("DELT", "MAXTR", "MINTD", "MAXTD")
    automatic = "give seconds, or 0 to have it chosen"
    span = None if first.real == last.real == 0 else (first.real, last.real)
    if span and not first.real < 0 < last.real:
        if diffraction:
            raise (last if first.real < 0 else first).error(
                "cuts off the incident wave, which passes at t = 0; give MINTD < 0 < MAXTD, "
                "or 0 for both to have them chosen"
            )
        span = None
    return RequestedTimes(
        step.not_negative(automatic) or None,
        radiation_end.not_negative(automatic) or None,
        span,
        step.place,
    )


def _read_headings(reader: RecordReader, diffraction: bool) -> tuple[float, ...]:
    if not diffraction and not reader.has_record():
        return ()
    count, *values = reader.record("NBETA", counted="BETA")
    count.whole(0, MAX_HEADINGS)
    if diffraction and not values:
        raise count.error("leaves the diffraction problem without a heading; or set IDIF = -1")
    return distinct_headings(values) if diffraction else ()


def _read_basis_flow_file(reader: RecordReader) -> FileName | None:
    if not reader.has_record():
        return None
    if reader.record("IMTERM")[0].flag():
        return reader.file_name("BFF")
    if reader.has_record():
        reader.file_name("BFF")
    return None


def read_potential_control(path: Path) -> PotentialControl:
    reader = RecordReader(path)
    title = reader.title()
    *flags, speed, depth = reader.record("IPOT", "ISOR", "IVEL", "IGREEN", "U", "HBOT")
    potential, source, velocities, recompute = (bool(value.flag()) for value in flags)
    if not (potential or source or velocities):
        raise speed.place.error("IPOT, ISOR and IVEL are all 0, so nothing is solved; set IPOT = 1")
    speed.not_negative("to go astern, turn the body with XBODY(4) = 180 and give U > 0")
    (bodies,) = reader.record("NBODY")
    if bodies.whole(1, 1000) > 1 and not reader.upcoming_numbers():
        raise not_built(bodies.place, "NBODY > 1 (several bodies)", "set NBODY = 1")
    mesh_file = reader.file_name("GDF")
    placement = Placement(*(v.real for v in reader.record(*(f"XBODY({i})" for i in range(1, 5)))))

    scopes = reader.record("IRAD", "IDIF")
    radiation, diffraction = (value.flag((-1, 0, 1)) for value in scopes)
    if radiation == diffraction == -1 and speed.real == 0:
        raise scopes[0].place.error("IRAD = IDIF = -1 at zero speed leaves nothing to solve")
    selected, modes_place = _read_selected_modes(reader)
    if 0 in (radiation, diffraction) and not selected:
        raise modes_place.error("IRAD or IDIF is 0 but no MODE is 1; choose at least one mode")
    modes_of_scope = {-1: (), 0: selected, 1: RIGID_MODES}

    times = _read_times(reader, diffraction >= 0)
    headings = _read_headings(reader, diffraction >= 0)
    basis_flow_file = _read_basis_flow_file(reader)
    keys = read_keys(reader, "PCF", ("BASIS_FLOW", "LID", "FILTER", "DOMAIN"))
    if keys.choice("DOMAIN", Domain.TIME) is Domain.FREQUENCY:
        raise not_built(keys.place("DOMAIN"), "DOMAIN = frequency", "remove this line")
    if basis_flow_file and "BASIS_FLOW" in keys.entries:
        raise keys.place("BASIS_FLOW").error("IMTERM = 1 already gives a basis flow; keep one")
    return PotentialControl(
        path=path,
        text=reader.text,
        title=title,
        potential_formulation=potential,
        source_formulation=source or velocities,
        velocities=velocities,
        recompute_green_function=recompute,
        speed=speed.real,
        depth=depth.real if depth.real > 0 else math.inf,
        speed_and_depth_place=depth.place,
        mesh_file=mesh_file,
        placement=placement,
        radiating_modes=modes_of_scope[radiation],
        excited_modes=modes_of_scope[diffraction],
        whole_diffraction=diffraction == 1,
        times=times,
        headings=headings,
        basis_flow=keys.choice("BASIS_FLOW", BasisFlowKind.UNIFORM),
        basis_flow_file=basis_flow_file,
        lid=keys.choice("LID", Switch.AUTO),
        filter=keys.choice("FILTER", Switch.AUTO),
    )
