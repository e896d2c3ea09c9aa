"""Reading WAMIT's force control file (FRC), in its three forms."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag

from impulsea.exchange.wamit_configuration import Configuration
from impulsea.exchange.wamit_potential import counted_list, reals
from impulsea_common.console import log
from impulsea_common.decks.records import RecordReader
from impulsea_common.limits import MAX_HEADINGS
from impulsea_common.loading.inertia import rigid_mass
from impulsea_common.units import Array

_MATRICES = (("IMASS", "EXMASS"), ("IDAMP", "EXDAMP"), ("ISTIF", "EXSTIF"))


@dataclass(frozen=True)
class Inertia:
    """`centres` has VCG, or three values, for each body. `matrices`: mass, damping, stiffness."""

    centres: list[list[float]]
    radii: list[Array]
    density: float | None = None
    matrices: list[Array | None] = field(default_factory=lambda: [None] * 3)

    @property
    def is_given(self) -> Array:
        """(bodies, 6): whether each mode has an inertia."""
        if (mass := self.matrices[0]) is not None:
            return np.diag(mass).reshape(-1, 6) > 0
        return np.array([[True] * 3 + list(np.diag(radii) > 0) for radii in self.radii])


@dataclass(frozen=True)
class Force:
    """`options` are IOPTN, without their signs. `free` (bodies, 6) is false in the fixed modes."""

    path: Path
    title: str
    options: list[int]
    free: Array
    inertia: Inertia
    haskind_headings: list[float]


def _square(reader: RecordReader, name: str, size: int) -> Array:
    names = (f"{name}({i + 1},{j + 1})" for i in range(size) for j in range(size))
    return np.reshape(reals(reader.record(*names, row_length=size)), (size, size))


def _external(reader: RecordReader, flag: str, name: str, size: int) -> Array | None:
    source = reader.record(flag)[0].flag((0, 1, 2))
    if source == 2:
        reader = RecordReader(reader.file_name(f"file of {name}").find(f"file of {name}"))
        reader.title()
    return _square(reader, name, size) if source else None


def _options(reader: RecordReader, bodies: int) -> tuple[list[int], Array]:
    """After a negative IOPTN(4) come NDFR and a flag for each mode, which is 0 if it is fixed."""
    count = max(9, len(reader.upcoming_numbers()))
    given = reader.record(*(f"IOPTN({i + 1})" for i in range(count)))
    options = [abs(value.whole(-3, 3)) for value in given[:9]] + [bool(v.real) for v in given[9:]]
    if given[3].real >= 0:
        return options, np.ones((bodies, 6), bool)
    (modes,) = reader.record("NDFR")
    if modes.real != 6 * bodies:
        raise modes.error(
            f"should be {6 * bodies}: after a negative IOPTN(4) come the number of modes, and a "
            "line with 1 for each that is free and 0 for each that is fixed"
        )
    flags = reader.record(*(f"MODE({i + 1})" for i in range(6 * bodies)), row_length=6)
    return options, np.array([value.flag() for value in flags], bool).reshape(bodies, 6)


def _form_by_layout(reader: RecordReader, bodies: int) -> int:
    """A file name follows the third form's RHO. The second's centres are followed by IMASS."""
    ahead, first = copy(reader), reader.upcoming_numbers()
    counts: list[int] = []
    while len(counts) < bodies + 1 and next(ahead.remaining_lines(), None):
        counts.append(len(ahead.upcoming_numbers()))
    if counts[:1] == [0]:
        return 3
    # Three bodies' centres look just like one's radii of gyration, so only RHO can then tell.
    has_centres = bodies != 3 and (counts[:2] == [3 * bodies, 1] or counts == [3] * bodies + [1])
    return 2 if has_centres or (first and 900 < first[0].value < 1100) else 1


def _inertia(reader: RecordReader, bodies: int, form: int) -> Inertia:
    if form == 1:
        pairs = [(reals(reader.record("VCG")), _square(reader, "XPRDCT", 3)) for _ in range(bodies)]
        return Inertia([centre for centre, _ in pairs], [radii for _, radii in pairs])
    density = reader.record("RHO")[0].positive()
    places = reals(
        reader.record(*(f"{axis}CG" for _ in range(bodies) for axis in "XYZ"), row_length=3)
    )
    matrices = [_external(reader, flag, name, 6 * bodies) for flag, name in _MATRICES]
    centres = np.reshape(places, (-1, 3)).tolist()
    return Inertia(centres, [np.zeros((3, 3))] * bodies, density, matrices)


def _own_inertia(path: Path, form: int | None) -> Inertia:
    """From one body's file. The options and RHO that count are those of the file that names it."""
    reader = RecordReader(path)
    reader.title()
    if not _options(reader, 1)[1].all():
        log.warning(f"{path}: its fixed modes are not used; only the FRC that names it fixes any.")
    return _inertia(reader, 1, form or min(2, _form_by_layout(reader, 1)))


# The displaced volume and the centre of buoyancy of the body with an index.
Buoyancy = Callable[[int], tuple[float, Array]]


def _joined(parts: list[Inertia], density: float, buoyancy: Buoyancy) -> Inertia:
    """A BPF has one mass matrix. So if any body has its own, the others' are written out too."""

    def floating_mass(index: int) -> Array:
        (volume, centre), (given,) = buoyancy(index), parts[index].centres
        centre = np.append(centre[: 3 - len(given)], given)
        return rigid_mass(density * volume, centre, parts[index].radii[0])

    def matrix(kind: int, otherwise: Callable[[int], Array]) -> Array | None:
        blocks = [part.matrices[kind] for part in parts]
        if all(block is None for block in blocks):
            return None
        return block_diag(*(otherwise(i) if b is None else b for i, b in enumerate(blocks)))

    matrices = [matrix(0, floating_mass), *(matrix(k, lambda _: np.zeros((6, 6))) for k in (1, 2))]
    return Inertia([p.centres[0] for p in parts], [p.radii[0] for p in parts], density, matrices)


def read_force(path: Path, bodies: int, configuration: Configuration, buoyancy: Buoyancy) -> Force:
    """Where IALTFRC or IALTFRCN is not set, the layout shows the form."""
    reader = RecordReader(path)
    title, (options, free) = reader.title(), _options(reader, bodies)
    form = configuration.choices.get("IALTFRC") or _form_by_layout(reader, bodies)
    if form == 3:
        density = reader.record("RHO")[0].positive()
        files = [reader.file_name(f"FRC of body {i + 1}").find("FRC") for i in range(bodies)]
        parts = [_own_inertia(f, configuration.body_forms.get(n)) for n, f in enumerate(files, 1)]
        inertia = _joined(parts, density, buoyancy)
    else:
        inertia = _inertia(reader, bodies, form)
    headings = counted_list(reader, "BETAH", MAX_HEADINGS) if reader.has_record() else []
    return Force(path, title, options, free, inertia, headings)
