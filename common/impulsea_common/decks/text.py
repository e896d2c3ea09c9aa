"""Finding an input file and decoding it, however it was saved."""

import codecs
import errno
import re
from pathlib import Path

from impulsea_common.console import log
from impulsea_common.errors import Place
from impulsea_common.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029]")
_ZERO_WIDTH = re.compile("[\u200b\ufeff]")


def _spellings(folder: Path, name: str) -> list[Path]:
    """Paths under `folder` that match `name` exactly, or else in another case."""
    found = [folder]
    for part in Path(name.replace("\\", "/")).parts:
        exact = [path / part for path in found if (path / part).exists()]
        found = exact or [
            entry
            for path in found
            if path.is_dir()
            for entry in sorted(path.iterdir())
            if entry.name.casefold() == part.casefold()
        ]
    return [path for path in found if path.is_file()]


def search_file(folder: Path, name: str, named_at: Place) -> Path | None:
    """The file that a deck names, or None. Decks come from systems that ignore case."""
    try:
        found = _spellings(folder, name)
    except OSError as error:
        if error.errno == errno.ENAMETOOLONG:
            return None
        raise named_at.error(f"cannot look for '{name[:80]}': {error.strerror}") from None
    if len(found) > 1:
        choices = " or ".join(path.name for path in found)
        raise named_at.error(f"'{name}' could be {choices}; give the name in its exact case")
    if found and found[0] != folder / name:
        log.info(f"{named_at}: taking {found[0]} for '{name}'.")
    return found[0] if found else None


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        size = path.stat().st_size
        if size > limit:
            raise Place(path).error(
                f"the file holds {size / 2**20:.0f} MB; the limit is {limit // 2**20} MB"
            )
        return path.read_bytes()
    except OSError as error:
        raise Place(path).error(f"cannot be read: {error.strerror}") from None


def decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # UTF-16 without a mark shows as a zero beside nearly every digit.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 40:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers are ASCII in every code page, so a wrong guess can only garble a title.
        return data.decode("cp1252", "replace")


def plain_text(data: bytes, path: Path) -> str:
    text = decoded(data).rstrip("\x00\x1a")
    if "\x00" in text:
        raise Place(path).error("this is not a text file; save it as plain text")
    if not text.strip():
        raise Place(path).error("the file is empty")
    return _ZERO_WIDTH.sub("", text)


def read_lines(path: Path) -> list[str]:
    """The file's lines, free of line ends and control characters."""
    text = _INVISIBLE.sub(" ", plain_text(read_bytes(path), path).rstrip())
    return re.split(r"\r*\n|\r", text) if "\r" in text else text.split("\n")
