"""The Potential Control File (manual 4.2)."""

import math
from dataclasses import field, replace
from enum import Enum
from itertools import cycle
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.decks.body_entries import BodyEntry, read_bodies
from impulsea_common.decks.field_point_file import GivenPoints
from impulsea_common.decks.framing_keys import framing_from
from impulsea_common.decks.gap_keys import GapDamping, gap_damping_of
from impulsea_common.decks.keys import Keys, read_keys
from impulsea_common.decks.patch_keys import Subdivision, subdivision_of, with_plates
from impulsea_common.decks.records import FileName, NamedFile, RecordReader, Value
from impulsea_common.decks.surface_keys import SurfacePanels, surface_panels
from impulsea_common.errors import Place, Source
from impulsea_common.frequency_grid import GRID_RULE, frequency_grid
from impulsea_common.frozen import frozen_value
from impulsea_common.limits import FEWEST_PANELS, MAX_HEADINGS, MAX_PANELS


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


@frozen_value
class RequestedTimes:
    """In seconds. None leaves the choice to the program."""

    step: float | None
    radiation_end: float | None
    diffraction_span: tuple[float, float] | None
    place: Place


@frozen_value
class PotentialControl:
    """What `potent` is to solve, in the mesh's own units, from a PCF or a Python call."""

    path: Source
    text: str
    title: str
    potential_formulation: bool
    source_formulation: bool
    velocities: bool
    recompute_green_function: bool
    speed: float
    depth: float
    speed_and_depth_place: Place
    bodies: tuple[BodyEntry, ...]
    radiating_modes: tuple[int, ...]
    excited_modes: tuple[int, ...]
    whole_diffraction: bool
    times: RequestedTimes
    headings: tuple[float, ...]
    basis_flow: BasisFlowKind
    basis_flow_file: NamedFile | None
    lid: Switch = Switch.AUTO
    filter: Switch = Switch.AUTO
    compression: Switch = Switch.AUTO
    memory: tuple[int, Place] | None = None
    gap_damping: GapDamping | None = None
    # In rad/s; given only for a run in the frequency domain.
    frequencies: tuple[float, ...] = ()
    subdivision: Subdivision = field(default_factory=Subdivision)
    surface_panels: SurfacePanels | None = None
    field_points: FileName | GivenPoints | None = None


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


def _with_mode_shapes(entries: tuple[BodyEntry, ...], keys: Keys) -> tuple[BodyEntry, ...]:
    """MODE_SHAPES names one source for all the flexible bodies, or one for each in turn."""
    if "MODE_SHAPES" not in keys.entries:
        return entries
    text, place = keys.entries["MODE_SHAPES"]
    names, flexible = (
        [name.strip() for name in text.split(",")],
        sum(e.generalized > 0 for e in entries),
    )
    if not flexible or len(names) not in (1, flexible) or not all(names):
        raise place.error(
            f"{flexible} of the bodies have GENMOD > 0; give `beam` or a file for all of them, or "
            "one for each with commas between"
        )
    files = cycle(None if name.lower() == "beam" else FileName(name, place) for name in names)
    return tuple(replace(e, shapes_file=next(files)) if e.generalized else e for e in entries)


def _panels(entry: BodyEntry, keys: Keys) -> int | None:
    if (given := keys.numbers("PANELS", (1,))) is None:
        return None
    if not (given[0].is_integer() and FEWEST_PANELS <= given[0] <= MAX_PANELS):
        raise keys.place("PANELS").error(
            f"PANELS = {given[0]:g} is not allowed; give a whole number from {FEWEST_PANELS} to "
            f"{MAX_PANELS}"
        )
    if entry.plates:
        raise keys.place("PANELS").error(
            "new panels lose the numbers that NPDIPOLE names; keep one"
        )
    return int(given[0])


def _with_own_keys(entries: tuple[BodyEntry, ...], keys: Keys) -> tuple[BodyEntry, ...]:
    pairs = zip(entries, keys.for_each_body(len(entries)), strict=True)
    return tuple(
        replace(entry, framing=framing_from(own), panels=_panels(entry, own))
        for entry, own in pairs
    )


def _frequencies(keys: Keys, speed: Value) -> tuple[float, ...]:
    given = keys.numbers("FREQUENCIES", (2,))
    if keys.choice("DOMAIN", Domain.TIME) is Domain.TIME:
        if given:
            raise keys.place("FREQUENCIES").error("FREQUENCIES needs DOMAIN = frequency")
        return ()
    if speed.real > 0:
        raise speed.error("is forward speed, which DOMAIN = frequency lacks; use DOMAIN = time")
    if not given:
        raise keys.place("DOMAIN").error("add `FREQUENCIES = step maximum`, in rad/s")
    if keys.choice("FILTER", Switch.AUTO) is Switch.ON:
        raise keys.place("FILTER").error("the frequency domain has no filter; remove this line")
    if (word := keys.last_word("FREQUENCIES")).lower() in ("hz", "s", "sec", "seconds"):
        raise keys.place("FREQUENCIES").error(f"FREQUENCIES are in rad/s, not in {word}")
    if given[0] <= 1e-6 or (grid := frequency_grid(*given)) is None:
        raise keys.place("FREQUENCIES").error(f"a step above zero and then a maximum {GRID_RULE}")
    return tuple(grid.tolist())


def _basis_flow(keys: Keys, panels: SurfacePanels | None, file: FileName | None) -> BasisFlowKind:
    if not panels:
        return keys.choice("BASIS_FLOW", BasisFlowKind.UNIFORM)
    if file or keys.choice("BASIS_FLOW", BasisFlowKind.DOUBLE_BODY) is BasisFlowKind.UNIFORM:
        raise (file.place if file else keys.place("BASIS_FLOW")).error(
            "FREE_SURFACE = panels makes its own double-body flow; give no other"
        )
    if keys.choice("DOMAIN", Domain.TIME) is Domain.FREQUENCY:
        raise keys.place("DOMAIN").error(
            "FREE_SURFACE = panels is solved in time; keep one of them"
        )
    for key in ("LID", "FILTER"):
        if keys.choice(key, Switch.AUTO) is Switch.ON:
            raise keys.place(key).error(
                f"FREE_SURFACE = panels has no {key.lower()}, and needs none; remove this line"
            )
    return BasisFlowKind.DOUBLE_BODY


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
    bodies = read_bodies(reader)
    radiation, diffraction = bodies.radiation, bodies.diffraction
    if radiation == diffraction == -1 and speed.real == 0:
        raise bodies.place.error("IRAD = IDIF = -1 at zero speed leaves nothing to solve")
    if 0 in (radiation, diffraction) and not bodies.modes(0):
        raise bodies.place.error("IRAD or IDIF is 0 but no MODE is 1; choose at least one mode")

    times = _read_times(reader, diffraction >= 0)
    headings = _read_headings(reader, diffraction >= 0)
    basis_flow_file = _read_basis_flow_file(reader)
    keys = read_keys(reader, "PCF")
    panels = surface_panels(keys)
    if basis_flow_file and len(bodies.entries) > 1:
        raise basis_flow_file.place.error("a BFF is for one body; use BASIS_FLOW = double-body")
    if basis_flow_file and "PANELS" in (own := keys.for_each_body(1)[0]).entries:
        raise own.place("PANELS").error("a BFF is for the file's own panels; keep one of the two")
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
        bodies=_with_own_keys(with_plates(_with_mode_shapes(bodies.entries, keys), keys), keys),
        radiating_modes=bodies.modes(radiation),
        excited_modes=bodies.modes(diffraction),
        whole_diffraction=diffraction == 1,
        times=times,
        headings=headings,
        basis_flow=_basis_flow(keys, panels, basis_flow_file),
        basis_flow_file=basis_flow_file,
        lid=keys.choice("LID", Switch.AUTO),
        filter=keys.choice("FILTER", Switch.AUTO),
        compression=keys.choice("COMPRESSION", Switch.AUTO),
        memory=keys.size("MEMORY"),
        gap_damping=gap_damping_of(keys),
        frequencies=_frequencies(keys, speed),
        subdivision=subdivision_of(keys),
        surface_panels=panels,
        field_points=keys.file("FIELD_POINTS"),
    )
