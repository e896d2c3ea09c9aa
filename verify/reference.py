"""The outside data in ../shared/reference, which is not part of this project."""

import csv
from pathlib import Path

import numpy as np

from verify.decks import read_numbers

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT.parent / "shared" / "reference"
ABSENT = "the reference data in ../shared/reference is absent"


def table(name, **wanted):
    """The columns of a CSV table, over the rows that hold the `wanted` values."""

    def value(text):
        try:
            return float(text or "nan")
        except ValueError:
            return text

    lines = (REFERENCE / "tables" / name).read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    rows = [{key: value(text) for key, text in row.items()} for row in rows]
    rows = [row for row in rows if all(row[key] == item for key, item in wanted.items())]
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


def _in_band(rows, band):
    frequencies = 2 * np.pi / rows[:, 0]
    keep = (frequencies >= band[0]) & (frequencies <= band[1] * (1 + 1e-6))
    return frequencies[keep], rows[keep]


def wamit_coefficients(path, force, motion, band):
    """From a `.1` file: frequencies in rad/s, A, and B over the frequency."""
    rows = np.array([row for row in read_numbers(path) if len(row) == 5])
    frequencies, rows = _in_band(rows[(rows[:, 1] == force) & (rows[:, 2] == motion)], band)
    return frequencies, rows[:, 3], rows[:, 4]


def wamit_forces(path, mode, heading, band):
    """From a `.3` or `.4` file: frequencies in rad/s, and complex amplitudes."""
    rows = np.array(read_numbers(path))
    frequencies, rows = _in_band(rows[(rows[:, 1] == heading) & (rows[:, 2] == mode)], band)
    return frequencies, rows[:, 5] + 1j * rows[:, 6]
