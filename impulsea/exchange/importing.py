"""`impulsea import`: from WAMIT's input files to a deck."""

from collections.abc import Iterable
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np

from impulsea.commands.arguments import write_new
from impulsea.exchange.wamit_inputs import (
    Force,
    Potential,
    beside,
    read_configuration,
    read_force,
    read_patch_keys,
    read_potential,
)
from impulsea_common.console import log
from impulsea_common.decks.file_names import FILE_NAMES
from impulsea_common.decks.spline_control import spline_control_beside
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import Place
from impulsea_common.limits import MAX_FREQUENCIES
from impulsea_common.meshes.gdf import gdf_text, read_gdf
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency

_UNEVEN_FREQUENCIES = 200


def _line(values: Iterable[float], names: str = "") -> str:
    return f"{' '.join(f'{value + 0.0:.10g}' for value in values):25} {names}".rstrip()


def _frequencies(potential: Potential, meaning: int, gravity: float) -> Array:
    """`meaning` is IPERIN. Values that are not above zero stand for the two limits."""
    values = np.array([value for value in potential.periods if value > 0])
    if meaning <= 2:
        return np.unique(values if meaning == 2 else 2 * np.pi / values)
    depth = potential.depth if meaning == 4 and potential.depth > 0 else np.inf
    return np.unique(np.sqrt(gravity) * wave_frequency(values, depth))


def _even_grid(frequencies: Array) -> tuple[float, float]:
    """DLTFRQ and MAXFRQ. The listed frequencies are kept if they are multiples of one step."""
    highest, step = frequencies[-1], np.diff(frequencies, prepend=0).min()
    multiples = frequencies / step
    if np.allclose(multiples, multiples.round(), atol=1e-3) and multiples[-1] <= MAX_FREQUENCIES:
        return step, highest
    log.warning(
        f"the listed periods are not evenly spaced in frequency, so {_UNEVEN_FREQUENCIES} even "
        "steps take their place. Change DLTFRQ and MAXFRQ in the RCF as you like."
    )
    return highest / _UNEVEN_FREQUENCIES, highest


def _potential_lines(potential: Potential, meshes: list[str], velocities: bool) -> list[str]:
    radiation, diffraction = potential.scopes
    depth = potential.depth if potential.depth > 0 else -1
    lines = [
        potential.title,
        _line([1, 0, velocities, 0, 0, depth], "IPOT ISOR IVEL IGREEN U HBOT"),
    ]
    lines.append(_line([len(meshes)], "NBODY"))
    for body, name in zip(potential.bodies, meshes, strict=True):
        lines += [
            f'"{name}"',
            _line(astuple(body.placement), "XBODY"),
            _line([radiation, diffraction if potential.headings else -1], "IRAD IDIF"),
            _line([*body.selected, 0], "MODE(1 to 6) GENMOD"),
        ]
    lines.append(_line([0, 0, 0, 0], "DELT MAXTR MINTD MAXTD"))
    lines.append(_line([len(potential.headings)], "NBETA"))
    return lines + [_line(potential.headings, "BETA")] * bool(potential.headings)


def _response_lines(force: Force, potential: Potential, frequencies: Array, name: str) -> list[str]:
    coefficients, haskind, forces, motions, local, field, control, momentum, pressure = (
        force.options
    )
    radiates, diffracts = potential.scopes[0] >= 0, potential.scopes[1] >= 0 and potential.headings
    headings = list(dict.fromkeys([*potential.headings, *force.haskind_headings]))
    by_haskind = bool(radiates and headings and (haskind or motions == 1))
    if field or control:
        log.warning("IOPTN(6) and IOPTN(7) have no counterpart, and are left out.")
    lines = [
        force.title,
        _line([0, radiates, by_haskind, bool(diffracts), 0, 0, 0, 0, 0], "ITOPTN"),
    ]
    if by_haskind:
        lines.append(_line([len(headings), *headings], "NBETAH BETAH"))
    drift = [bool(diffracts and option) for option in (momentum, pressure)]
    motions = min(motions, 2) if (by_haskind if motions == 1 else diffracts) and radiates else 0
    forced = [radiates and coefficients > 0, by_haskind and haskind > 0, bool(diffracts and forces)]
    wanted = [*forced, motions, abs(local), 0, 0, *drift] if len(frequencies) else [0] * 9
    lines.append(_line(wanted, "IFOPTN"))
    if any(wanted):
        lines.append(_line(_even_grid(frequencies), "DLTFRQ MAXFRQ"))
    return [*lines, f'"{name}.bpf"', *[f"DENSITY = {force.density or 0:g}"] * bool(force.density)]


def _body_lines(force: Force) -> list[str]:
    lines = [force.title]
    for centre, radii in zip(force.centres, force.radii, strict=True):
        lines.append(_line([1, *centre] if len(centre) == 3 else [0, 0, 0, *centre], "ICG CG"))
        lines += map(_line, radii)
    for flag, matrix in zip(("IMASS", "IDAMP", "ISTIFF"), force.matrices, strict=True):
        lines += [_line([matrix is not None], flag), *map(_line, () if matrix is None else matrix)]
    return lines


def _companion(pot: Path, suffix: str, given: Path | None) -> Path:
    found = given or beside(pot, pot.stem + suffix)
    others = [path for path in pot.parent.iterdir() if path.suffix.lower() == suffix]
    if found is None and len(others) != 1:
        raise Place(pot).error(f"no {pot.stem}{suffix} lies beside it; name the {suffix} file too")
    return found or others[0]


def _meshes(pot: Path, potential: Potential, given: Path | None) -> dict[str, tuple[Mesh, Path]]:
    meshes = {}
    for number, body in enumerate(potential.bodies, start=1):
        named = body.mesh_file if given is None or len(potential.bodies) > 1 else None
        path = named.find("GDF") if named else _companion(pot, ".gdf", given)
        name = f"{path.stem}-{number}" if f"{path.stem}.gdf" in meshes else path.stem
        meshes[f"{name}.gdf"] = read_gdf(path), path
    return meshes


def _mesh_files(name: str, mesh: Mesh, path: Path) -> dict[str, str]:
    """Patches are copied as they are, with their SPL file."""
    if not mesh.patches:
        return {name: gdf_text(mesh)}
    sources = {name: path, f"{Path(name).stem}.spl": spline_control_beside(path)}
    return {file: "\n".join([*read_lines(found), ""]) for file, found in sources.items() if found}


def _without_plate_velocities(force: Force) -> Force:
    options = list(force.options)
    options[4], options[8] = int(abs(options[4]) in (1, 3)), 0
    if abs(force.options[4]) > 1 or force.options[8]:
        log.warning(
            "dipole plates give no velocities and no drift by pressure; those are left out."
        )
    return replace(force, options=options)


def import_wamit(paths: list[Path], folder: Path, force_overwrite: bool) -> None:
    given = {path.suffix.lower(): path for path in paths}
    for path in paths:
        if path.suffix.lower() not in (".pot", ".frc", ".gdf", ".cfg") or not path.is_file():
            raise Place(path).error("expected a WAMIT .pot, .frc, .gdf or .cfg file that exists")
    if ".pot" not in given:
        raise Place(paths[0]).error("name the .pot file too")
    pot = given[".pot"]
    named = beside(pot, "config.wam"), given.get(".cfg") or beside(pot, f"{pot.stem}.cfg")
    files = [path for path in named if path]
    settings, potential = read_configuration(files), read_potential(pot)
    if not files:
        log.warning(f"{pot}: no .cfg lies beside it, so PER is read as periods (IPERIN = 1).")
    frc = _companion(pot, ".frc", given.get(".frc"))
    force = read_force(frc, len(potential.bodies), settings.get("IALTFRC"))
    meshes, name = _meshes(pot, potential, given.get(".gdf")), pot.stem
    meaning = settings.get("IPERIN", settings.get("IPERIO", 1))
    first = next(iter(meshes.values()))[0]
    frequencies = _frequencies(potential, meaning, first.scales.gravity)
    keys = read_patch_keys(files, bool(first.patches), len(meshes))
    if any(key.startswith("NPDIPOLE") for key in keys):
        force = _without_plate_velocities(force)
    decks = {
        FILE_NAMES: [f'"{name}.pcf"', f'"{name}.rcf"'],
        f"{name}.pcf": _potential_lines(potential, list(meshes), abs(force.options[4]) > 1) + keys,
        f"{name}.rcf": _response_lines(force, potential, frequencies, name),
        f"{name}.bpf": _body_lines(force),
    }
    texts = {file: "\n".join([lines[0] or name, *lines[1:], ""]) for file, lines in decks.items()}
    for file, found in meshes.items():
        copies = _mesh_files(file, *found).items()
        # WAMIT's own files are left as they are.
        texts |= {
            n: t
            for n, t in copies
            if folder.resolve() != pot.parent.resolve() or not beside(pot, n)
        }
    write_new(folder, texts, force_overwrite)
    log.info(f"Wrote {', '.join(texts)} in {folder.resolve()}. There, run `potent`, then `respon`.")
