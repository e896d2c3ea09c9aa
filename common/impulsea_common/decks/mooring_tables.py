"""The sections of a MoorDyn input file, as rows of words."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.decks.numbers import decimal_comma_cause, leading_numbers
from impulsea_common.decks.records import HASH_COMMENT
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen_value

# The phrases that head each section, in versions 1 and 2.
_PHRASES = {
    "LINE TYPES": "LINE TYPES|LINE DICTIONARY",
    "ROD TYPES": "ROD TYPES|ROD DICTIONARY",
    "BODIES": "BODIES|BODY LIST|BODY PROPERTIES",
    "RODS": "RODS|ROD LIST|ROD PROPERTIES",
    "POINTS": "POINTS|POINT LIST|(?:POINT|CONNECTION|NODE) PROPERTIES",
    "LINES": "LINES|LINE LIST|LINE PROPERTIES",
    "FAILURE": "FAILURES?",
    "CONTROL": "CONTROLS?",
    "EXTERNAL LOADS": "EXTERNAL LOADS",
    "OPTIONS": "OPTIONS",
    "OUTPUTS": "OUTPUTS?",
}
_COMMENT = re.compile(rf"!|(?<!\(){HASH_COMMENT}")
_STARTS_A_NUMBER = re.compile(r"[-+\u2212]?\.?\d")
# In OpenFAST's version 1, the number of rows comes before each table.
_COUNTS = ("ntypes", "nconnects", "nlines")
_HEADING_ROWS = 2


@frozen_value
class Row:
    words: list[str]
    place: Place

    def is_number(self, column: int) -> bool:
        return column < len(self.words) and bool(_STARTS_A_NUMBER.match(self.words[column]))

    def word(self, column: int, name: str) -> str:
        if column >= len(self.words):
            raise self.place.error(f"this row ends where its {name} should be")
        return self.words[column]

    def numbers(self, column: int, name: str) -> tuple[float, ...]:
        """Those of one column, which has bars between them if there are several."""
        values = []
        for text in self.word(column, name).split("|"):
            found, rest = leading_numbers(text, self.place)
            if len(found) == 2 and found[1].after_bare_comma:
                raise self.place.error(decimal_comma_cause(text))
            if len(found) != 1 or rest or re.search(r"[%(*/]", text):
                raise self.place.error(f"expected a number for {name}, found '{text[:40]}'")
            values.append(found[0].value)
        return tuple(values)

    def number(self, column: int, name: str) -> float:
        first, *others = self.numbers(column, name)
        if others:
            raise self.place.error(f"{name} = {self.words[column][:40]}; give one number")
        return first

    def positive(self, column: int, name: str, or_zero: bool = False) -> float:
        if (value := self.number(column, name)) < 0 or not (value or or_zero):
            raise self.place.error(f"{name} = {value:g} must be above zero{' or zero' * or_zero}")
        return value

    def whole(self, column: int, name: str, most: int) -> int:
        if not ((value := self.number(column, name)).is_integer() and 1 <= value <= most):
            raise self.place.error(f"{name} = {value:g} must be a whole number from 1 to {most}")
        return int(value)


@dataclass
class Section:
    """`headings` are the rows of names and of units, in lower case."""

    name: str
    place: Place
    headings: list[list[str]] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def heading(self, column: int, row: int = 0) -> str:
        words = self.headings[row] if row < len(self.headings) else []
        return words[column] if column < len(words) else ""

    def add(self, row: Row) -> None:
        if len(row.words) > 1 and row.words[1].lower() in _COUNTS:
            return
        is_data = self.name == "OPTIONS" or row.is_number(int(self.name.endswith("TYPES")))
        if is_data or self.rows or len(self.headings) == _HEADING_ROWS:
            self.rows.append(row)
        else:
            self.headings.append([word.lower() for word in row.words])


def _words(line: str) -> list[str]:
    text = _COMMENT.split(line, maxsplit=1)[0].strip()
    words = re.split(r"[\s;]+" if re.search(r"[\s;]", text) else ",", text)
    return [word for word in (each.strip(",'\"") for each in words) if word]


def _section_named(line: str) -> str:
    text = " ".join(line.upper().replace("-", " ").split())
    found = (name for name, phrases in _PHRASES.items() if re.search(rf"\b({phrases})\b", text))
    return "" if "MOORDYN INPUT" in text else next(found, "")


def read_sections(path: Path) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    current = unknown = None
    for number, line in enumerate(read_lines(path), start=1):
        place, words = Place(path, number), _words(line)
        if "---" in line and not (words and Row(words, place).is_number(0)):
            if line.lstrip()[0] in "#!" and not _section_named(line):
                continue
            name = _section_named(line)
            if name in sections and sections[name].rows:
                raise place.error(f"{name} already starts on line {sections[name].place.line}")
            current, unknown = (Section(name, place), None) if name else (None, place)
            sections |= {name: current} if current else {}
        elif current and words and words != ["END"]:
            current.add(Row(words, place))
        elif sections and unknown and Row(words, place).is_number(0):
            log.warning(f"{unknown}: this heads no section that is known, so its rows are skipped.")
            unknown = None
    return sections
