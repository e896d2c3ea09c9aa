"""The Body Property File (manual 4.6)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common.decks.keys import read_keys
from common.decks.records import RecordReader
from common.units import Array


@dataclass(frozen=True)
class BodyProperties:
    """A BPF, in the deck's own units. A matrix that the file leaves out is None."""

    path: Path
    gravity_over_buoyancy: bool
    centre_of_gravity: Array
    radii_of_gyration: Array
    mass: Array | None
    damping: Array | None
    stiffness: Array | None


def _read_matrix(reader: RecordReader, name: str, size: int) -> Array:
    indices = range(1, size + 1)
    names = (f"{name}({row},{column})" for row in indices for column in indices)
    values = reader.record(*names, row_length=size)
    return np.array([value.real for value in values]).reshape(size, size)


def read_body_properties(path: Path, mode_count: int) -> BodyProperties:
    reader = RecordReader(path)
    reader.title()
    given, *centre = reader.record("ICG", "CG(1)", "CG(2)", "CG(3)")
    gravity_over_buoyancy = not given.flag()
    radii = _read_matrix(reader, "R", 3)
    matrices: list[Array | None] = [None, None, None]
    if reader.has_record():
        for index, (flag, name) in enumerate(
            [("IMASS", "EXMASS"), ("IDAMP", "EXDAMP"), ("ISTIFF", "EXSTIFF")]
        ):
            if reader.record(flag)[0].flag():
                matrices[index] = _read_matrix(reader, name, mode_count)
    read_keys(reader, "BPF", ())
    centre_of_gravity = np.array([value.real for value in centre])
    return BodyProperties(path, gravity_over_buoyancy, centre_of_gravity, radii, *matrices)
