"""The keys of an RCF for a mooring, a wind and a current, and those of a BPF for their loads."""

from dataclasses import field, replace
from enum import Enum

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.keys import Keys
from impulsea_common.decks.mooring_file import read_mooring
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.records import FileName
from impulsea_common.errors import InputError
from impulsea_common.exposure import COLUMNS, Exposure, Site, Stream, table_of
from impulsea_common.frozen import frozen_value
from impulsea_common.units import Array


class _Switch(Enum):
    OFF = "off"
    ON = "on"


@frozen_value
class SiteControl:
    """`site` has all but the mooring, whose file is read only when it is wanted."""

    site: Site = field(default_factory=Site)
    mooring_file: FileName | None = None

    def read(self) -> Site:
        named = self.mooring_file
        return replace(
            self.site, mooring=read_mooring(named.find("mooring file")) if named else None
        )


def _stream(keys: Keys, key: str) -> Stream:
    if key not in keys.entries:
        return Stream()
    text, place = keys.entries[key]
    values = [number.value for number in leading_numbers(text, place)[0]]
    if len(values) != 2 or values[0] < 0:
        raise place.error(
            f"{key} = {text[:40]} is not allowed; give its speed in the mesh's units, and then the "
            "heading that it goes towards in degrees, with no words between"
        )
    if keys.last_word(key).lower().startswith("rad"):
        raise place.error(f"{key} takes its heading in degrees, not in radians")
    return Stream(*values)


def site_control(keys: Keys, simulates: bool) -> SiteControl:
    dynamics = keys.choice("LINE_DYNAMICS", _Switch.OFF) is _Switch.ON
    if dynamics and "MOORING" not in keys.entries:
        raise keys.place("LINE_DYNAMICS").error("LINE_DYNAMICS = on needs a MOORING")
    if dynamics and not simulates:
        log.warning(f"{keys.place('LINE_DYNAMICS')}: only a simulation has the lines' dynamics.")
    site = Site(None, dynamics, _stream(keys, "WIND"), _stream(keys, "CURRENT"))
    return SiteControl(site, keys.file("MOORING"))


def _table(keys: Keys, name: str) -> Array:
    """It has a row on each line."""
    text, place = keys.entries.get(key := name.upper(), ("", None))
    if place is None:
        return table_of(name, [], InputError)
    lines = (leading_numbers(line, place)[0] for line in text.splitlines())
    rows = [np.array([number.value for number in line]) for line in lines if line]
    if not rows:
        raise place.error(f"{key} has no rows; on each line give {COLUMNS[name][1]}")
    return table_of(name, rows, lambda row, fault: place.error(f"row {row + 1} of {key} {fault}"))


def exposure_from(keys: Keys) -> Exposure:
    """`keys` are one body's."""
    force = np.array(keys.numbers("STEADY_FORCE", (6,)) or [0.0] * 6)
    return Exposure(**{name: _table(keys, name) for name in COLUMNS}, steady_force=force)
