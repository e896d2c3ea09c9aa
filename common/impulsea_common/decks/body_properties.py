"""The Body Property File (manual 4.6)."""

import re
from dataclasses import field, replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from impulsea_common.decks.handling import Handling, handling_from
from impulsea_common.decks.keys import Keys, read_keys
from impulsea_common.decks.records import KEY_LINE, FileName, NamedFile, RecordReader
from impulsea_common.decks.station_keys import exposure_from
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import Place, Source
from impulsea_common.exposure import Exposure
from impulsea_common.frozen import frozen_value
from impulsea_common.loading.blocks import MassBlocks
from impulsea_common.units import Array

_KEYS = ("QUADRATIC_DAMPING", "CUBIC_DAMPING", "INITIAL_DISPLACEMENT", "INITIAL_VELOCITY")


@frozen_value
class Loading:
    """One body's, in its own axes. `with_distributions` sets the rest from its `distribution`."""

    gravity_over_buoyancy: bool
    centre_of_gravity: Array
    radii_of_gyration: Array
    distribution: MassBlocks | NamedFile | None = None


@frozen_value
class BodyProperties:
    """From a BPF or a Python call, in the mesh's own units. What is left out is None."""

    path: Source
    loadings: list[Loading]
    mass: Array | None = None
    damping: Array | None = None
    stiffness: Array | None = None
    quadratic_damping: Array | None = None
    cubic_damping: Array | None = None
    initial_displacement: Array | None = None
    initial_velocity: Array | None = None
    # For each body, or for none.
    exposures: tuple[Exposure, ...] = field(default=(), kw_only=True)
    # The indices of the bodies that were given no mass, and so have that which floats them.
    floating: tuple[int, ...] = field(default=(), kw_only=True)
    handling: tuple[Handling, ...] = field(default=(), kw_only=True)
    # By their numbers among all the modes. They keep their forces, but do not move.
    held_modes: tuple[int, ...] = field(default=(), kw_only=True)

    @property
    def has_matrices(self) -> bool:
        """Whether anything in it has a unit of mass."""
        given = self.mass, self.damping, self.stiffness, self.quadratic_damping, self.cubic_damping
        blocks = any(loading.distribution for loading in self.loadings)
        return blocks or any(matrix is not None and matrix.any() for matrix in given)


def _read_matrix(reader: RecordReader, name: str, size: int) -> Array:
    indices = range(1, size + 1)
    names = (f"{name}({row},{column})" for row in indices for column in indices)
    values = reader.record(*names, row_length=size)
    return np.array([value.real for value in values]).reshape(size, size)


def _read_loading(reader: RecordReader) -> Loading:
    given, *centre = reader.record("ICG", "CG(1)", "CG(2)", "CG(3)")
    gravity_over_buoyancy = not given.flag()
    return Loading(
        gravity_over_buoyancy, np.array([v.real for v in centre]), _read_matrix(reader, "R", 3)
    )


def _matrix_key(keys: Keys, key: str, size: int) -> Array | None:
    values = keys.numbers(key, (size, size**2))
    if values is None:
        return None
    return np.diag(values) if len(values) == size else np.reshape(values, (size, size))


def mass_table_named_in(path: Path) -> Path | None:
    """That of a BPF, which need not be sound otherwise."""
    for number, line in enumerate(read_lines(path), 1):
        found = KEY_LINE.match(line)
        if found and found[1].upper().replace("-", "_") == "MASS_DISTRIBUTION":
            name = found["value"].strip()
            return FileName(name, Place(path, number)).search() if name else None
    return None


def _held_modes(keys: Keys, count: int) -> tuple[int, ...]:
    if "HELD_MODES" not in keys.entries:
        return ()
    text, place = keys.entries["HELD_MODES"]
    words = re.split(r"[\s,;]+", text.strip(" ,;"))
    numbers = list(takewhile(lambda word: not word[:1].isalpha(), words))
    if not numbers or not set(numbers) <= set(map(str, range(1, count + 1))):
        raise place.error(
            f"HELD_MODES = {text[:40]} is not allowed; give the numbers of modes, from 1 to {count}"
        )
    return tuple(sorted(set(map(int, numbers))))


def read_body_properties(path: Path, body_count: int, mode_count: int) -> BodyProperties:
    reader = RecordReader(path)
    reader.title()
    loadings = [_read_loading(reader) for _ in range(body_count)]
    matrices: list[Array | None] = [None, None, None]
    if reader.has_record():
        names = [("IMASS", "EXMASS"), ("IDAMP", "EXDAMP"), ("ISTIFF", "EXSTIFF")]
        for index, (flag, name) in enumerate(names):
            if reader.record(flag)[0].flag():
                matrices[index] = _read_matrix(reader, name, mode_count)
    keys = read_keys(reader, "BPF")
    loadings[0] = replace(loadings[0], distribution=keys.file("MASS_DISTRIBUTION"))
    matrices += [_matrix_key(keys, key, mode_count) for key in _KEYS[:2]]
    for key in _KEYS[2:]:
        if keys.last_word(key).lower().startswith(("deg", "\u00b0")):
            raise keys.place(key).error(f"{key} takes its rotations in radians, not in degrees")
    starts = [keys.numbers(key, (mode_count,)) for key in _KEYS[2:]]
    vectors = [None if start is None else np.array(start) for start in starts]
    exposures = tuple(map(exposure_from, keys.for_each_body(body_count)))
    floating = tuple(
        i for i, own in enumerate(loadings) if matrices[0] is None and not own.distribution
    )
    handling = tuple(map(handling_from, keys.for_each_body(body_count)))
    return BodyProperties(
        path,
        loadings,
        *matrices,
        *vectors,
        exposures=exposures,
        floating=floating,
        handling=handling,
        held_modes=_held_modes(keys, mode_count),
    )
