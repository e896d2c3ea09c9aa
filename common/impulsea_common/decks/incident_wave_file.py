"""The Incident Wave File (manual 4.7): the elevation at the moving body's origin."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from impulsea_common.decks.cells import plain_numbers
from impulsea_common.decks.numbers import decimal_comma_cause, leading_numbers
from impulsea_common.decks.records import RecordReader
from impulsea_common.errors import Place
from impulsea_common.limits import MAX_WAVE_SAMPLES
from impulsea_common.units import Array, direction


@dataclass(frozen=True, eq=False)
class WaveRecord:
    """In the deck's units. `elevations` is (samples, 1), or (samples, 3) in following seas."""

    speed: float
    heading: float
    step: float
    elevations: Array


def read_wave_record(path: Path) -> tuple[WaveRecord, Place]:
    """Also the place of the line that gives the speed, the heading and the step."""
    reader = RecordReader(path)
    reader.title()
    speed, heading, step = reader.record("U", "BETA", "DLTSIM")
    parts = 3 if speed.not_negative() * direction(heading.real)[0] > 0 else 1
    interval, rows = step.positive(), []
    for line, place in reader.remaining_lines():
        values = plain_numbers(line.split())
        if values is None:
            numbers, word = leading_numbers(line, place)
            if len(numbers) > parts and numbers[1].after_bare_comma:
                raise place.error(decimal_comma_cause(line.split()[0]))
            if len(numbers) < parts and word:
                raise place.error(f"expected a wave elevation, found '{word[:40]}'")
            values = [number.value for number in numbers]
        if len(values) != parts:
            wanted = (
                "three elevations, as the seas are following" if parts == 3 else "one elevation"
            )
            raise place.error(
                f"expected {wanted}, found {len(values)}; `impulsea waves` writes this file"
            )
        rows.append(values)
    if not 2 <= len(rows) <= MAX_WAVE_SAMPLES:
        raise Place(path).error(
            f"the file holds {len(rows)} samples; give from 2 to {MAX_WAVE_SAMPLES}"
        )
    return WaveRecord(speed.real, heading.real, interval, np.array(rows)), speed.place


def wave_record_text(title: str, record: WaveRecord) -> str:
    layout = " ".join(["%.8E"] * record.elevations.shape[1])
    lines = [layout % tuple(row) for row in (record.elevations + 0.0).tolist()]
    conditions = f"{record.speed:.12g} {record.heading:.12g} {record.step:.12g}   U BETA DLTSIM"
    return "\n".join([" ".join(title.split()), conditions, *lines, ""])
