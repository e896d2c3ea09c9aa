"""Reading the frequency-domain text files that `respon` and WAMIT write, curve by curve."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from impulsea_common.decks.cells import plain_numbers
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import Place
from impulsea_common.units import Array

_COMPLEX = ("modulus", "phase", "real", "imaginary")
# By suffix: the names of the labels that follow the period, and of the values that follow them.
_LAYOUTS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    ".1": (("j", "k"), ("added_mass", "damping")),
    **dict.fromkeys((".2", ".3", ".4"), (("heading", "j"), _COMPLEX)),
    **dict.fromkeys((".7", ".8", ".9"), (("heading", "second_heading", "j"), _COMPLEX)),
    **dict.fromkeys(
        (".5p", ".5vx", ".5vy", ".5vz"), (("heading", "reflection", "panel"), _COMPLEX)
    ),
}


@dataclass(frozen=True, eq=False)
class Curves:
    """Each curve is (periods, 1 + values), from the longest period, under its labels."""

    labels: tuple[str, ...]
    values: tuple[str, ...]
    curves: dict[tuple[float, ...], Array]


def is_frequency_file(path: Path) -> bool:
    return path.suffix.lower() in _LAYOUTS and not path.is_dir()


def read_curves(path: Path) -> Curves:
    """The rows for zero and infinite frequency are left out."""
    if not is_frequency_file(path):
        raise Place(path).error(f"expected a file whose name ends in one of {', '.join(_LAYOUTS)}")
    labels, values = _LAYOUTS[path.suffix.lower()]
    width = 1 + len(labels) + len(values)
    found: dict[tuple[float, ...], list[list[float]]] = {}
    started = False
    for number, line in enumerate(read_lines(path), start=1):
        words = line.replace("D", "E").split()
        row = plain_numbers(words)
        if not words or (not started and (row is None or len(row) < width - 1)):
            continue
        started = True
        if row is None or len(row) != width - (row[0] <= 0 and len(row) < width):
            raise Place(path, number).error(
                f"expected {width} numbers, found '{line.strip()[:60]}'"
            )
        if row[0] > 0:
            key = tuple(row[1 : 1 + len(labels)])
            found.setdefault(key, []).append([row[0], *row[1 + len(labels) :]])
    if not found:
        raise Place(path).error(f"no row holds a period and {width - 1} more numbers")
    curves = {key: np.array(sorted(rows, reverse=True)) for key, rows in found.items()}
    return Curves(labels, values, curves)
