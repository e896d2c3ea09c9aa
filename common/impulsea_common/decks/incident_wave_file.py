"""The Incident Wave File (manual 4.7): the elevation at the moving body's origin."""

import math
import re
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from impulsea_common.decks.cells import plain_numbers
from impulsea_common.decks.numbers import decimal_comma_cause, leading_numbers
from impulsea_common.decks.records import KEY_LINE, RecordReader
from impulsea_common.errors import InputError, Place
from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.limits import MAX_HEADINGS, MAX_MAGNITUDE, MAX_WAVE_SAMPLES
from impulsea_common.units import Array, direction
from impulsea_common.waves.dispersion import Encounter, wavenumber

_NUMBER_STARTS = frozenset("+-.0123456789")
# It follows DLTSIM on its line, where Fortran reads no further.
_VALUE = r"(-?\d{1,20}(?:\.\d{1,20})?(?:e[-+]\d\d)?)"
_NOTE = re.compile(
    rf"made with --speed {_VALUE} --heading {_VALUE} --depth {_VALUE} --gravity {_VALUE}"
    r"(?:; elevations in (\w+))?"
)


@frozen_value
class Passage:
    """How the body moves through the sea, in the deck's units."""

    speed: float
    heading: float
    depth: float
    gravity: float

    @property
    def encounter(self) -> Encounter:
        """Its unit of time is that in which gravity is 1."""
        drift = self.speed * float(direction(self.heading)[0])
        return Encounter(drift / math.sqrt(self.gravity), self.depth)

    def wavenumbers(self, frequencies: Array) -> Array:
        return wavenumber(frequencies / math.sqrt(self.gravity), self.depth)

    def met_at(self, wavenumbers: Array) -> Array:
        """The encounter frequencies, in rad/s."""
        return math.sqrt(self.gravity) * self.encounter.frequency(wavenumbers)

    @property
    def options(self) -> str:
        """Those of `impulsea waves`."""
        depth = -1 if math.isinf(self.depth) else self.depth
        return (
            f"--speed {self.speed:.8g} --heading {self.heading:.8g} --depth {depth:.8g} "
            f"--gravity {self.gravity:.8g}"
        )


@frozen
class WaveRecord:
    """In the deck's units. `elevations` is (samples, 1), or (samples, 3) in following seas.

    A sea that is not long-crested has `directions`, and those columns for each of them in turn.
    """

    speed: float
    heading: float
    step: float
    elevations: Array
    # Known only of a file that `impulsea waves` wrote; the unit, only if its table stated one.
    made_for: Passage | None = None
    unit: str = ""
    directions: tuple[float, ...] = ()
    # The rows that follow `elevations`, if they are known. They are felt, but not simulated.
    onward: Array | None = None

    def by_direction(self) -> list[tuple[float, Array, Array | None]]:
        """Each heading, with its columns of `elevations` and of `onward`."""
        headings = self.directions or (self.heading,)
        ends = np.cumsum([part_count(self.speed, each) for each in headings])
        onward = [None] * len(ends) if self.onward is None else np.hsplit(self.onward, ends[:-1])
        return list(zip(headings, np.hsplit(self.elevations, ends[:-1]), onward, strict=True))

    def ending_after(self, count: int) -> "WaveRecord":
        """With the samples past the first `count` moved to `onward`."""
        rest = self.elevations[count:]
        return replace(self, elevations=self.elevations[:count], onward=rest if len(rest) else None)


def part_count(speed: float, heading: float) -> int:
    return 3 if speed * direction(heading)[0] > 0 else 1


def _noted_on(line: str) -> tuple[Passage | None, str]:
    if not (found := _NOTE.search(line)):
        return None, ""
    speed, heading, depth, gravity = map(float, found.groups()[:4])
    passage = Passage(speed, heading, depth if depth > 0 else math.inf, gravity)
    return (passage if speed**2 < gravity * passage.depth else None), found[5] or ""


def _sample_count_error(path: Path, count: int) -> InputError:
    return Place(path).error(f"the file holds {count} samples; give from 2 to {MAX_WAVE_SAMPLES}")


def _plain_elevations(lines: list[str], parts: int) -> Array | None:
    """The quick way through a long file. None unless every line is just its elevations."""
    try:
        values = np.loadtxt(lines, comments=None, ndmin=2)
    except ValueError:
        return None
    return values if values.shape[1] == parts and np.abs(values).max() <= MAX_MAGNITUDE else None


def _elevations_on(line: str, place: Place, parts: int) -> list[float]:
    values = plain_numbers(line.split())
    if values is None:
        numbers, word = leading_numbers(line, place)
        if len(numbers) > parts and numbers[1].after_bare_comma:
            raise place.error(decimal_comma_cause(line.split()[0]))
        if len(numbers) < parts and word:
            raise place.error(f"expected a wave elevation, found '{word[:40]}'")
        values = [number.value for number in numbers]
    if len(values) != parts:
        usual = {1: "one elevation", 3: "three elevations, as the seas are following"}
        wanted = usual.get(parts, f"{parts} elevations, for the parts of the DIRECTIONS")
        raise place.error(
            f"expected {wanted}, found {len(values)}; `impulsea waves` writes this file"
        )
    return values


def _directions_after(lines: list[str], last: int, path: Path) -> tuple[tuple[float, ...], int]:
    """Those of a DIRECTIONS line, if one is next; and the number of the header's last line."""
    number = next((i for i in range(last, len(lines)) if lines[i].strip(" \t,;")), None)
    found = None if number is None else KEY_LINE.match(lines[number])
    if number is None or not found or found[1].upper() != "DIRECTIONS":
        return (), last
    place = Place(path, number + 1)
    directions = tuple(each.value for each in leading_numbers(found["value"], place)[0])
    if not 1 <= len(directions) <= MAX_HEADINGS:
        raise place.error(f"DIRECTIONS has {len(directions)} values; give 1 to {MAX_HEADINGS}")
    return directions, number + 1


def read_wave_record(path: Path) -> tuple[WaveRecord, Place]:
    """Also the place of the line that gives the speed, the heading and the step."""
    reader = RecordReader(path)
    reader.title()
    speed, heading, step = reader.record("U", "BETA", "DLTSIM")
    directions, last = _directions_after(reader.lines, step.number.line, path)
    parts = sum(part_count(speed.not_negative(), each) for each in directions or [heading.real])
    interval, lines = step.positive(), reader.lines[last:]
    count = sum(line.lstrip()[:1] in _NUMBER_STARTS for line in lines)
    if count > MAX_WAVE_SAMPLES:
        raise _sample_count_error(path, count)
    elevations = _plain_elevations(lines, parts) if count else None
    if elevations is None:
        rows = (
            _elevations_on(line, place, parts)
            for line, place in reader.remaining_lines()
            if (place.line or 0) > last
        )
        elevations = np.fromiter(chain.from_iterable(rows), float).reshape(-1, parts)
    if not 2 <= len(elevations) <= MAX_WAVE_SAMPLES:
        raise _sample_count_error(path, len(elevations))
    noted = _noted_on(reader.lines[step.number.line - 1])
    return WaveRecord(
        speed.real, heading.real, interval, elevations, *noted, directions
    ), speed.place


def wave_record_text(title: str, record: WaveRecord) -> str:
    layout = " ".join(["%.5g" if record.directions else "%.8E"] * record.elevations.shape[1])
    lines = [layout % tuple(row) for row in (record.elevations + 0.0).tolist()]
    conditions = f"{record.speed:.12g} {record.heading:.12g} {record.step:.12g}   U BETA DLTSIM"
    if record.made_for:
        conditions += f"; made with {record.made_for.options}"
        conditions += f"; elevations in {record.unit}" * bool(record.unit)
    if record.directions:
        conditions += "\nDIRECTIONS = " + " ".join(f"{each:.12g}" for each in record.directions)
    return "\n".join([" ".join(title.split()), conditions, *lines, ""])
