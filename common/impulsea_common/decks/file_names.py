"""FNAMES.TD, which names the two control files (manual 4.1)."""

from pathlib import Path

from impulsea_common.decks.records import FileName, RecordReader
from impulsea_common.decks.text import search_file
from impulsea_common.errors import Place

FILE_NAMES = "FNAMES.TD"


def _open(folder: Path) -> RecordReader:
    place = Place(folder / FILE_NAMES)
    path = search_file(folder, FILE_NAMES, place)
    if path is None:
        raise place.error(
            "this file does not exist. It lists the PCF and the RCF, one to a line; "
            "`impulsea example wigley` writes a deck to start from"
        )
    return RecordReader(path)


def find_potential_control(folder: Path) -> Path:
    return _open(folder).file_name("PCF").find("PCF")


def find_response_control(folder: Path) -> Path:
    reader = _open(folder)
    first = reader.file_name("PCF")
    words = first.line.replace(",", " ").split()
    if not reader.has_record() and len(words) > 1:
        beside = FileName(" ".join(words[1:]), first.place).search()
        if beside is not None:
            return beside
    return reader.file_name("RCF").find("RCF")
