"""The cells of an Excel workbook."""

import io
import warnings
from pathlib import Path
from typing import Any

from impulsea_common.console import log
from impulsea_common.decks.text import read_bytes
from impulsea_common.errors import InputError, Place

# A workbook is compressed, so the size of its file does not bound what it holds.
_MOST_CELLS = 10_000_000
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AS = "save it as .xlsx or CSV"


def is_workbook(path: Path) -> bool:
    """By its content, whatever its name. Spreadsheets of the kinds not read are refused here."""
    start = read_bytes(path)[:200]
    if start.startswith(_OLD_OFFICE):
        raise Place(path).error(
            f".xls workbooks, and any with a password, are not read; {_SAVE_AS}"
        )
    if start.startswith(_ZIP) and (b"opendocument" in start or path.suffix.lower() == ".ods"):
        raise Place(path).error(f"OpenDocument spreadsheets (.ods) are not read; {_SAVE_AS}")
    return start.startswith(_ZIP)


def _sheets(path: Path, results: bool) -> dict[str, list[tuple[Any, ...]]]:
    """The visible sheets, with the formulas or with their stored results."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(read_bytes(path)), read_only=True, data_only=results)
    sheets: dict[str, list[tuple[Any, ...]]] = {}
    count = 0
    for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
        # Some programs store a wrong size, which would cut the table short.
        sheet.reset_dimensions()
        sheets[sheet.title] = []
        for row in sheet.iter_rows(values_only=True):
            if (count := count + len(row) + 1) > _MOST_CELLS:
                raise Place(path).error(f"the workbook holds over {_MOST_CELLS:,} cells")
            sheets[sheet.title].append(row)
    return sheets


def _rows_with_digits(rows: list[tuple[Any, ...]]) -> int:
    return sum(sum(str(cell).lstrip("-+.")[:1].isdigit() for cell in row) > 1 for row in rows)


def workbook_rows(path: Path) -> list[list[str]]:
    """Each row, from the first, of the sheet that has the most rows of numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets, formulas = _sheets(path, results=True), _sheets(path, results=False)
        name = max(sheets, key=lambda name: _rows_with_digits(sheets[name]))
    except (InputError, MemoryError):
        raise
    except Exception:
        # A damaged workbook fails in the zip, the XML or openpyxl, each with errors of its own.
        raise Place(path).error(f"this is not a workbook that can be read; {_SAVE_AS}") from None
    results = {
        cell: result
        for row, found in zip(formulas[name], sheets[name], strict=True)
        for cell, result in zip(row, found, strict=True)
        if isinstance(cell, str) and cell.startswith("=")
    }
    if set(results.values()) == {None}:
        raise Place(path).error(
            f"formulas such as {next(iter(results))[:40]} have no stored results; open the "
            "workbook in a spreadsheet program and save it again"
        )
    if sum(_rows_with_digits(rows) > 1 for rows in sheets.values()) > 1:
        log.warning(f"{path}: several sheets hold numbers; the longest, '{name}', is read.")
    return [
        ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        for row in sheets[name]
    ]
