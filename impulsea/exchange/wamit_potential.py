"""Reading WAMIT's potential control file (POT)."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from pathlib import Path

from impulsea.exchange.wamit_configuration import GENERALIZED_MODES
from impulsea_common.decks.body_entries import Placement
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.records import KEY_LINE, FileName, RecordReader, Value
from impulsea_common.limits import MAX_FREQUENCIES, MAX_HEADINGS


@dataclass(frozen=True)
class Body:
    mesh_file: FileName | None
    placement: Placement
    selected: list[int]


@dataclass(frozen=True)
class Potential:
    """`periods` are as listed: IPERIN says what they are."""

    title: str
    depth: float
    scopes: list[int]
    periods: list[float]
    headings: list[float]
    bodies: list[Body]


def reals(values: Sequence[Value]) -> list[float]:
    return [value.real for value in values]


def counted_list(reader: RecordReader, name: str, most: int) -> list[float]:
    """A negative count means that a first value and a step follow."""
    count = reader.record(f"N{name}")[0].whole(-most, most)
    if count >= 0:
        return reals(reader.record(*(f"{name}({i + 1})" for i in range(count)))) if count else []
    first, step = reals(reader.record(f"{name}(1)", f"the step of {name}"))
    return [round(first + step * index, 10) + 0.0 for index in range(-count)]


def _scopes(reader: RecordReader) -> list[int]:
    return [value.flag((-1, 0, 1)) for value in reader.record("IRAD", "IDIFF")]


def _modes(reader: RecordReader) -> list[int]:
    return [value.flag() for value in reader.record(*(f"MODE({i})" for i in range(1, 7)))]


def _next_is_a_row_of(reader: RecordReader, *counts: int) -> bool:
    return len(reader.upcoming_numbers()) in counts


def _periods(reader: RecordReader) -> list[float]:
    """After a line such as NPERGROUP = 3, so many lists follow one another."""
    line, place = next(copy(reader).remaining_lines(), ("", None))
    if not (place and (found := KEY_LINE.match(line)) and found[1].upper() == "NPERGROUP"):
        return counted_list(reader, "PER", MAX_FREQUENCIES)
    next(reader.remaining_lines())
    if not (numbers := leading_numbers(found["value"], place)[0]):
        raise place.error("expected the number of groups of periods after NPERGROUP =")
    groups = range(Value("NPERGROUP", numbers[0], reader).whole(1, MAX_FREQUENCIES))
    return [period for _ in groups for period in counted_list(reader, "PER", MAX_FREQUENCIES)]


def _refuse_generalized_modes(reader: RecordReader) -> None:
    if _next_is_a_row_of(reader, 1) and (count := reader.record("NEWMDS")[0]).real:
        raise count.error(f"cannot be imported: {GENERALIZED_MODES}")


def read_potential(path: Path) -> Potential:
    """Version 7's layout, or version 6's for one body (IALTPOT = 1), told apart by their lines."""
    reader = RecordReader(path)
    singles: list[Value] = []
    title, position = reader.title(), [f"XBODY({i})" for i in range(1, 5)]
    while _next_is_a_row_of(reader, 1) and len(singles) < 2:
        singles += reader.record("HBOT")
    if _next_is_a_row_of(reader, 5):
        depth, *at = reals(reader.record("HBOT", *position))
        if _next_is_a_row_of(reader, 3):
            reader.record("IQUAD", "ILOG", "IDIAG")
        scopes, bodies = _scopes(reader), [Body(None, Placement(*at), _modes(reader))]
        lists = _periods(reader), counted_list(reader, "BETA", MAX_HEADINGS)
        _refuse_generalized_modes(reader)
        return Potential(title, depth, scopes, *lists, bodies)
    depth = (singles or reader.record("HBOT"))[-1].real
    if _next_is_a_row_of(reader, 3):
        reader.record("IQUAD", "ILOG", "IDIAG")
    scopes, bodies = _scopes(reader), []
    lists = _periods(reader), counted_list(reader, "BETA", MAX_HEADINGS)
    for _ in range(reader.record("NBODY")[0].whole(1, 50)):
        name, placement = reader.file_name("GDF"), Placement(*reals(reader.record(*position)))
        bodies.append(Body(name, placement, _modes(reader)))
        _refuse_generalized_modes(reader)
    return Potential(title, depth, scopes, *lists, bodies)
