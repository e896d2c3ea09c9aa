"""`impulsea import`: from WAMIT's input files to a deck."""

from collections.abc import Iterable
from dataclasses import astuple
from functools import partial
from pathlib import Path

import numpy as np

from impulsea.commands.arguments import write_new
from impulsea.exchange.imported_options import Options, options_of
from impulsea.exchange.wamit_configuration import Configuration, read_configuration
from impulsea.exchange.wamit_force import Force, read_force
from impulsea.exchange.wamit_potential import Potential, read_potential
from impulsea.exchange.wamit_set import WamitSet, beside, find_set
from impulsea_common.console import held_back, log
from impulsea_common.decks.file_names import FILE_NAMES
from impulsea_common.decks.patch_keys import Subdivision
from impulsea_common.decks.spline_control import spline_control_beside
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import Place
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.limits import MAX_FREQUENCIES
from impulsea_common.meshes.gdf import gdf_text, read_gdf
from impulsea_common.meshes.intake import Panelling, take_in_mesh
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Array, Scales
from impulsea_common.waves.dispersion import wave_frequency

_UNEVEN_FREQUENCIES = 200
# By the name that each has in the deck.
Meshes = dict[str, tuple[Mesh, Path]]


def _line(values: Iterable[float], names: str = "") -> str:
    return f"{' '.join(f'{value + 0.0:.10g}' for value in values):25} {names}".rstrip()


def _frequencies(potential: Potential, meaning: int, scales: Scales) -> Array:
    """`meaning` is IPERIN: periods, rad/s, or ULEN times the wavenumber in deep or in this water.

    Values that are not above zero stand for the two limits.
    """
    values = np.array([value for value in potential.periods if value > 0])
    if meaning <= 2:
        return np.unique(values if meaning == 2 else 2 * np.pi / values)
    depth = potential.depth if meaning == 4 and potential.depth > 0 else np.inf
    return np.unique(wave_frequency(values, depth / scales.length) / scales.time)


def _even_grid(frequencies: Array) -> tuple[float, float]:
    """DLTFRQ and MAXFRQ. The listed frequencies are kept if they are multiples of one step."""
    highest, gaps = frequencies[-1], np.diff(frequencies, prepend=0)
    # Two groups of periods may share a value, but for rounding.
    step = gaps[gaps > 1e-6 * highest].min()
    multiples = frequencies / step
    if np.allclose(multiples, multiples.round(), atol=1e-3) and multiples[-1] <= MAX_FREQUENCIES:
        return step, highest
    log.warning(
        f"the listed periods are not evenly spaced in frequency, so {_UNEVEN_FREQUENCIES} even "
        "steps take their place. Change DLTFRQ and MAXFRQ in the RCF as you like."
    )
    return highest / _UNEVEN_FREQUENCIES, highest


def _potential_lines(potential: Potential, meshes: Meshes, options: Options) -> list[str]:
    depth = potential.depth if potential.depth > 0 else -1
    lines = [
        potential.title,
        _line([1, 0, options.velocities, 0, 0, depth], "IPOT ISOR IVEL IGREEN U HBOT"),
    ]
    lines.append(_line([len(meshes)], "NBODY"))
    for body, name, selected in zip(potential.bodies, meshes, options.selected, strict=True):
        lines += [
            f'"{name}"',
            _line(astuple(body.placement), "XBODY"),
            _line([options.radiation, options.diffraction], "IRAD IDIF"),
            _line([*selected, 0], "MODE(1 to 6) GENMOD"),
        ]
    lines.append(_line([0, 0, 0, 0], "DELT MAXTR MINTD MAXTD"))
    lines.append(_line([len(potential.headings)], "NBETA"))
    return lines + [_line(potential.headings, "BETA")] * bool(potential.headings)


def _patch_lines(configuration: Configuration, meshes: Meshes) -> list[str]:
    """The keys that a PCF takes as they are."""
    higher_order = any(mesh.patches for mesh, _ in meshes.values())
    lines = [f"{key} = {value:g}" for key, value in configuration.sizes.items() if higher_order]
    for body, ranges in configuration.plates.items():
        if body > len(meshes):
            raise ranges[0].place.error(f"there is no body {body}; NBODY is {len(meshes)}")
        key = "NPDIPOLE" + f"({body})" * (len(meshes) > 1)
        lines.append(f"{key} = {' '.join(f'({r.first} {r.last})' for r in ranges)}")
    return lines


def _response_lines(
    force: Force, options: Options, potential: Potential, frequencies: Array, name: str
) -> list[str]:
    """Kernels are written only where they stand for something that WAMIT was asked for."""
    forces = options.coefficients, options.haskind_forces, options.diffraction_forces
    drift = options.momentum_drift, options.pressure_drift
    wanted = [*forces, options.motions, options.local, 0, 0, *drift]
    if any(wanted) and not len(frequencies):
        log.warning("the POT lists no finite period, so the RCF asks only for impulse responses.")
        wanted = [0] * 9
    kernels = [options.radiates, options.uses_haskind, options.diffracts]
    if any(wanted):
        # The added mass at a period of zero heads each radiation kernel's file.
        kernels = [bool(options.coefficients) and 0 in potential.periods, False, False]
    headings = list(dict.fromkeys([*potential.headings, *force.haskind_headings]))
    haskind = [_line([len(headings), *headings], "NBETAH BETAH")] * options.uses_haskind
    flags = _line(wanted, "IFOPTN")
    lines = [force.title, _line([0, *kernels, 0, 0, 0, 0, 0], "ITOPTN")]
    if any(wanted):
        lines += [flags, _line(_even_grid(frequencies), "DLTFRQ MAXFRQ"), *haskind]
    else:
        lines += [*haskind, flags]
    lines.append(f'"{name}.bpf"')
    return lines + ([f"DENSITY = {force.inertia.density:.10g}"] if force.inertia.density else [])


def _body_lines(force: Force, held: tuple[int, ...]) -> list[str]:
    lines, inertia = [force.title], force.inertia
    for centre, radii in zip(inertia.centres, inertia.radii, strict=True):
        lines.append(_line([1, *centre] if len(centre) == 3 else [0, 0, 0, *centre], "ICG CG"))
        lines += map(_line, radii)
    for flag, matrix in zip(("IMASS", "IDAMP", "ISTIFF"), inertia.matrices, strict=True):
        lines += [_line([matrix is not None], flag), *map(_line, () if matrix is None else matrix)]
    return lines + [f"HELD_MODES = {' '.join(map(str, held))}"] * bool(held)


def _meshes(files: WamitSet, potential: Potential) -> Meshes:
    meshes: Meshes = {}
    if (given := files.given.get(".gdf")) and len(potential.bodies) > 1:
        log.warning(f"{given} replaces no mesh: with several bodies, the POT names each.")
    for number, body in enumerate(potential.bodies, start=1):
        named = body.mesh_file if given is None or len(potential.bodies) > 1 else None
        path = named.find("GDF") if named else files.companion(".gdf")
        name = f"{path.stem}-{number}" if f"{path.stem}.gdf" in meshes else path.stem
        meshes[f"{name}.gdf"] = read_gdf(path), path
    return meshes


def _buoyancy(
    meshes: Meshes, potential: Potential, configuration: Configuration, index: int
) -> tuple[float, Array]:
    """One body's volume, and its centre in the body's axes, as `potent` will find them."""
    (mesh, path), placement = list(meshes.values())[index], potential.bodies[index].placement
    sizes = configuration.sizes if mesh.patches else {}
    subdivision = Subdivision(sizes.get("PANEL_SIZE"), int(sizes.get("KSPLIN", 0)) or None)
    asked = Panelling(subdivision, configuration.plates.get(index + 1, ()), bool(mesh.patches))
    depth = potential.depth if potential.depth > 0 else np.inf
    with held_back():
        statics = hydrostatics(take_in_mesh(mesh, path, placement.z, depth, asked).accepted())
    return statics.volume, statics.centre_of_buoyancy


def _mesh_files(name: str, mesh: Mesh, path: Path) -> dict[str, str]:
    """Patches are copied as they are, with their SPL file."""
    if not mesh.patches:
        return {name: gdf_text(mesh)}
    sources = {name: path, f"{Path(name).stem}.spl": spline_control_beside(path)}
    return {file: "\n".join([*read_lines(found), ""]) for file, found in sources.items() if found}


def import_wamit(paths: list[Path], folder: Path, force_overwrite: bool) -> None:
    files = find_set(paths)
    pot, name = files.pot, files.pot.stem
    configuration, potential = read_configuration(files.configuration_files()), read_potential(pot)
    meshes = _meshes(files, potential)
    buoyancy = partial(_buoyancy, meshes, potential, configuration)
    force = read_force(files.companion(".frc"), len(meshes), configuration, buoyancy)
    options = options_of(potential, force, bool(configuration.plates))
    if not (options.radiates or options.diffracts):
        raise Place(pot).error("IRAD, IDIFF and NBETA leave nothing to solve; set IRAD = 1")
    scales = next(iter(meshes.values()))[0].scales
    frequencies = _frequencies(potential, configuration.choices.get("IPERIN", 1), scales)
    keys = _patch_lines(configuration, meshes)
    decks = {
        FILE_NAMES: [f'"{name}.pcf"', f'"{name}.rcf"'],
        f"{name}.pcf": _potential_lines(potential, meshes, options) + keys,
        f"{name}.rcf": _response_lines(force, options, potential, frequencies, name),
        f"{name}.bpf": _body_lines(force, options.held),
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
