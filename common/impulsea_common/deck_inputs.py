"""Telling whether the files that a solution was made from have changed since."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from impulsea_common.console import held_back, log
from impulsea_common.decks.file_names import find_potential_control
from impulsea_common.decks.potential_control import PotentialControl, read_potential_control
from impulsea_common.decks.records import FileName
from impulsea_common.decks.spline_control import spline_control_beside
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import InputError

_SPLINE_CONTROL = "SPL file"
_BLOCK_BYTES = 2**20


def digest_of(path: Path | None) -> str:
    """The same whichever system's line ends the file has; '' if there is no file to read."""
    if path is None:
        return ""
    digest = hashlib.sha256()
    try:
        with path.open("rb") as stream:
            while block := stream.read(_BLOCK_BYTES):
                digest.update(block.replace(b"\r", b""))
    except OSError:
        return ""
    return digest.hexdigest()


def _named_files(control: PotentialControl) -> Iterator[tuple[str, Path | None]]:
    """Each file's part in the run, in words. P2R files hold these words, so they must stay."""
    for number, body in enumerate(control.bodies, 1):
        whose, mesh = f" of body {number}" * (len(control.bodies) > 1), body.mesh_file.search()
        yield f"mesh{whose}", mesh
        if mesh:
            yield f"{_SPLINE_CONTROL}{whose}", spline_control_beside(mesh)
        if body.shapes_file:
            yield f"file of mode shapes{whose}", body.shapes_file.search()
    if control.basis_flow_file and control.speed > 0:
        yield "BFF", control.basis_flow_file.search()
    if isinstance(control.field_points, FileName):
        yield "table of field points", control.field_points.search()


def input_digests(control: PotentialControl) -> dict[str, str]:
    """Of the files that a PCF names, and of any SPL file beside a mesh."""
    with held_back():
        return {role: digest_of(path) for role, path in _named_files(control)}


def in_use(digests: Mapping[str, str], patched: Sequence[bool]) -> dict[str, str]:
    """Without the SPL files of the bodies that have no patches, as those are not read."""
    unread = {
        _SPLINE_CONTROL + f" of body {number}" * (len(patched) > 1)
        for number, has_patches in enumerate(patched, 1)
        if not has_patches
    }
    return {role: digest for role, digest in digests.items() if role not in unread}


def _changes(folder: Path, control_text: str, digests: Mapping[str, str]) -> Iterator[str]:
    path = find_potential_control(folder)
    if "\n".join(read_lines(path)).split() != control_text.split():
        yield f"{path} is not the PCF that made this solution; run potent again to use it."
        return
    for role, found in _named_files(read_potential_control(path)) if digests else ():
        if role not in digests or (now := digest_of(found)) == digests[role]:
            continue
        if now:
            yield f"{found} is not the {role} that made this solution; run potent again to use it."
        elif role.startswith(_SPLINE_CONTROL):
            yield f"the {role} that made this solution is gone; run potent again to do without it."


def changed_inputs(folder: Path, control_text: str, digests: Mapping[str, str]) -> list[str]:
    """In words. The text and the digests are a solution's, which may be kept apart from them."""
    try:
        with held_back():
            return list(_changes(folder, control_text, digests))
    except (InputError, OSError):
        return []


def warn_of_changed_inputs(folder: Path, control_text: str, digests: Mapping[str, str]) -> None:
    for change in changed_inputs(folder, control_text, digests):
        log.warning(change)
