"""WAMIT's configuration files. Each key is taken, refused, known to be harmless, or reported."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.decks.body_entries import PlateRange
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.patch_keys import plate_ranges
from impulsea_common.decks.records import KEY_LINE
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import Place

GENERALIZED_MODES = "generalized modes; import without them, then see GENMOD and MODE_SHAPES"
# Unless they are zero, these change the problem in a way that a deck cannot say.
_REFUSED = {
    "NEWMDS": GENERALIZED_MODES,
    "NPTANK": "internal tanks",
    "IWALLX0": "a wall",
    "IWALLY0": "a wall",
    "CHANNEL_WIDTH": "a channel",
    "ITRIMWL": "a trimmed waterline; trim the mesh itself",
    **dict.fromkeys(("IMODESFSP", "NMODESFSP", "NPFSP"), "a pressure surface, such as a cushion"),
    **dict.fromkeys(("NPFORCE", "NPNOFORCE"), "forces on only a part of the hull"),
    "IDAMPER": "damping surfaces; import without them, then see GAP_DAMPING",
    "IREADRAO": "motions that are read from a file",
    "XBODY": "a position outside the POT; move it there",
}
# Unless they have the value given here, these ask for results that the deck will not give.
_LEFT_OUT = {
    "I2ND": (0, "a deck is of the first order"),
    "IPNLBPT": (0, "pressures are given on the panels, not at listed points"),
    "ICTRSURF": (0, "a deck has no control surface"),
    "IPEROUT": (1, "the results are always listed by their periods"),
}
# How WAMIT solves, where it keeps things and what it prints; and the details of what is refused
# or left out by another key or by IOPTN, which do nothing alone.
_HARMLESS = re.compile(
    "IALTPOT|IDIAG|IFORCE|ILOG|ILOWHI|IPOTEN|IQUAD[IO]?|IRR|ISCATT|ISOLVE|ISOR|MAX(ITT|MIT|SCR)"
    "|TOLGAPWL|NCPU|RAMGBMAX|(LICENSE|SCRATCH|USERID)_PATH"
    "|IDELFILES|ILOWGDF|INUMOPT[567]|IOUTFNAME|IOUTLOG|IPLTDAT|MODLST|MONITR|NOOUT"
    "|NUMHDR|NUMNAM|VMAXOPT9"
    "|IALTCSF|ICCFSP|IFIELD_ARRAYS|IGENMDS|ITANKFPT|NFIELD_LARGE|RHOTANK|TOLFPTWL|XTRIM|ZTANKFS"
)
_CHOICES = {"IPERIN": (1, 2, 3, 4), "IALTFRC": (1, 2, 3), "IALTFRCN": (1, 2)}
_SIZES = ("PANEL_SIZE", "KSPLIN")
_OLDER_NAMES = {"IPERIO": "IPERIN"}
_NO_EQUALS = re.compile(r"\s*([A-Za-z]\w*)[\s:,;]+[-+(.\d]")


@dataclass(frozen=True)
class _Entry:
    key: str
    body: int | None
    text: str
    place: Place

    @property
    def numbers(self) -> list[float]:
        # A range is written in brackets, which elsewhere start a comment.
        found, _ = leading_numbers(self.text.lstrip("( ").replace(")", " "), self.place)
        if not found:
            raise self.place.error(f"expected a number for {self.key}, found '{self.text[:40]}'")
        return [number.value for number in found]

    def choices(self) -> list[int]:
        allowed = _CHOICES[self.key]
        numbers = self.numbers if self.key == "IALTFRCN" else self.numbers[:1]
        if not set(numbers) <= set(allowed):
            raise self.place.error(
                f"{self.key} = {self.text[:40]} is not allowed; give "
                + " or ".join(map(str, allowed))
            )
        return [int(number) for number in numbers]


@dataclass
class Configuration:
    """`choices` holds IPERIN and IALTFRC, and `sizes` PANEL_SIZE and KSPLIN, where they are set.

    `body_forms` (IALTFRCN) and `plates` (NPDIPOLE) are by the number of the body.
    """

    choices: dict[str, int] = field(default_factory=dict)
    sizes: dict[str, float] = field(default_factory=dict)
    body_forms: dict[int, int] = field(default_factory=dict)
    plates: dict[int, list[PlateRange]] = field(default_factory=dict)


def _entries(path: Path) -> Iterator[_Entry]:
    """Other lines are comments, as they are to WAMIT."""
    for number, line in enumerate(read_lines(path), start=1):
        place = Place(path, number)
        if found := KEY_LINE.match(line):
            key, text = found[1].upper(), re.split("[!#]", found["value"])[0].strip()
            body = int(found["body"]) if found["body"] else None
            yield _Entry(_OLDER_NAMES.get(key, key), body, text, place)
        elif (found := _NO_EQUALS.match(line)) and found[1].upper() in (
            {*_REFUSED, *_CHOICES, *_SIZES, *_OLDER_NAMES, "NPDIPOLE"}
        ):
            raise place.error(f"expected = after {found[1]}; or start the line with ! to omit it")


def _take(entry: _Entry, configuration: Configuration) -> None:
    key, first_body = entry.key, entry.body or 1
    if key == "IALTFRCN":
        configuration.body_forms.update(enumerate(entry.choices(), start=first_body))
    elif key in _CHOICES:
        (choice,) = entry.choices()
        if (earlier := configuration.choices.get(key, choice)) != choice:
            log.warning(f"{entry.place}: {key} = {choice} is taken, not the earlier {earlier}.")
        configuration.choices[key] = choice
    elif key in _SIZES:
        configuration.sizes.pop(key, None)
        # Zero or less leaves the choice to the SPL file.
        if entry.numbers[0] > 0:
            configuration.sizes[key] = entry.numbers[0]
    elif ranges := plate_ranges(entry.text, entry.place):
        configuration.plates.setdefault(first_body, []).extend(ranges)


def read_configuration(paths: Sequence[Path]) -> Configuration:
    configuration, refused = Configuration(), []
    for entry in (entry for path in paths for entry in _entries(path)):
        if entry.key in (*_CHOICES, *_SIZES, "NPDIPOLE"):
            _take(entry, configuration)
        elif entry.key in _REFUSED:
            refused += [entry] * any(entry.numbers)
        elif entry.key in _LEFT_OUT:
            default, cause = _LEFT_OUT[entry.key]
            if entry.numbers[0] != default:
                log.warning(f"{entry.place}: {entry.key} is left out, as {cause}.")
        elif not _HARMLESS.fullmatch(entry.key):
            log.warning(
                f"{entry.place}: the key {entry.key} is not known, and is left out. If it changes "
                "WAMIT's results, the deck's will differ from them."
            )
    if refused:
        keys = dict.fromkeys(entry.key for entry in refused)
        causes = dict.fromkeys(_REFUSED[key] for key in keys)
        raise refused[0].place.error(f"{', '.join(keys)} cannot be imported: {'; '.join(causes)}")
    return configuration
