"""The list of vertices that ends a GDF."""

import re
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.numbers import Number, leading_numbers
from impulsea_common.decks.records import RecordReader
from impulsea_common.errors import Place
from impulsea_common.units import Array

_PER_PANEL = 12


def _without_panel_numbers(numbers: list[Number], count: int) -> list[Number]:
    """Some programs end each panel's last line with the panel's number."""
    stride = _PER_PANEL + 1
    labels = range(_PER_PANEL, min(count * stride, len(numbers)), stride)
    numbered = len(numbers) > _PER_PANEL + 1 and all(
        numbers[index].text.isdigit()
        and numbers[index].value > 0
        and numbers[index - 1].line == numbers[index].line
        and (index + 1 == len(numbers) or numbers[index + 1].line > numbers[index].line)
        for index in labels
    )
    if not numbered or len({numbers[index].value for index in labels}) < max(len(labels), 2):
        return numbers
    return [number for index, number in enumerate(numbers) if index % stride != _PER_PANEL]


def require_triples(numbers: list[Number], path: Path, things: str) -> None:
    """In a file laid out by points, refuse the one line that breaks the pattern."""
    lines, lengths = np.unique([number.line for number in numbers], return_counts=True)
    odd = lines[:-1][lengths[:-1] % 3 != 0]
    if len(odd) == 1 and len(lines) > 3:
        raise Place(path, int(odd[0])).error(
            f"this line does not hold whole {things} (x y z), though the others do"
        )


def read_vertices(reader: RecordReader, count: int, name: str) -> Array:
    """(count, 4, 3). `name` is what the file calls the count."""
    numbers: list[Number] = []
    for line, place in reader.remaining_lines():
        found, word = leading_numbers(line, place)
        damaged = not found or re.match(r"[-+.]?\d|(?i:[-+]?(nan|inf))|\*", word)
        if word and damaged and len(numbers) + len(found) < _PER_PANEL * count:
            raise place.error(f"expected a vertex coordinate, found '{word[:40]}'")
        numbers += found
    numbers = _without_panel_numbers(numbers, count)
    needed = _PER_PANEL * count
    require_triples(numbers[:needed], reader.path, "vertices")
    if len(numbers) < needed:
        raise Place(reader.path, len(reader.lines)).error(
            f"the file ends early: {name} is {count}, but it holds {len(numbers) // _PER_PANEL} "
            f"whole panels. Correct {name}, or export the mesh again"
        )
    if extra := (len(numbers) - needed) // _PER_PANEL:
        place = Place(reader.path, numbers[needed].line)
        log.warning(f"{place}: {extra} more panel(s) follow the {name} = {count} that are read.")
    return np.array([number.value for number in numbers[:needed]]).reshape(count, 4, 3)
