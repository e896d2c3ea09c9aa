"""Telling whether a saved operability study is still that of the deck beside it."""

import hashlib
from pathlib import Path

from impulsea_common.console import held_back, log
from impulsea_common.deck_inputs import input_digests
from impulsea_common.decks.file_names import find_potential_control, find_response_control
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.decks.response_control import read_response_control
from impulsea_common.errors import InputError, Place
from impulsea_common.labelled import Results
from impulsea_common.netcdf import read_netcdf
from respon.stored import response_digests

STUDY_NAME = "operability.nc"


def deck_digest(folder: Path) -> str:
    """Of the files that a study's values depend on. It survives the copying of a folder."""
    with held_back():
        deck = read_potential_control(find_potential_control(folder))
        control = read_response_control(find_response_control(folder))
    parts = deck.text.split(), input_digests(deck), response_digests(control)
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def is_a_study(path: Path) -> bool:
    try:
        return "operable_share" in read_netcdf(path)
    except InputError:
        return False


def stored_study(folder: Path, named: Path | None) -> list[Results]:
    """The study that is `named`, or else the folder's own if it has one that is up to date."""
    path = named or folder / STUDY_NAME
    if not is_a_study(path):
        if named:
            raise Place(path).error("this is not a file that `impulsea operability` wrote")
        return []
    if (results := read_netcdf(path)).attributes.get("made_from_deck") == deck_digest(folder):
        return [results]
    cause = "it was not made from this deck as it now is; run `impulsea operability` again"
    if named:
        raise Place(path).error(cause)
    log.warning(f"{path} is left out, as {cause}.")
    return []
