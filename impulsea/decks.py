"""The potential control that a path on the command line stands for."""

import math
from pathlib import Path

from impulsea_common.decks.body_entries import RIGID_MODES, BodyEntry
from impulsea_common.decks.file_names import FILE_NAMES, find_potential_control
from impulsea_common.decks.potential_control import (
    BasisFlowKind,
    PotentialControl,
    RequestedTimes,
    read_potential_control,
)
from impulsea_common.decks.records import GivenFile
from impulsea_common.errors import Place
from impulsea_common.meshes.framing import AS_SAVED, Framing


def default_control(mesh: Path, framing: Framing = AS_SAVED) -> PotentialControl:
    """Six modes and head seas, at zero speed in deep water, with every choice left automatic."""
    place = Place(mesh)
    return PotentialControl(
        path=mesh,
        text="",
        title="",
        potential_formulation=True,
        source_formulation=False,
        velocities=False,
        recompute_green_function=False,
        speed=0.0,
        depth=math.inf,
        speed_and_depth_place=place,
        bodies=(BodyEntry(GivenFile(mesh, place), framing=framing),),
        radiating_modes=RIGID_MODES,
        excited_modes=RIGID_MODES,
        whole_diffraction=True,
        times=RequestedTimes(None, None, None, place),
        headings=(180.0,),
        basis_flow=BasisFlowKind.UNIFORM,
        basis_flow_file=None,
    )


def deck_folder(path: Path) -> Path | None:
    if path.name.upper() == FILE_NAMES:
        return path.parent
    return path if path.is_dir() else None


def is_mesh(path: Path) -> bool:
    return deck_folder(path) is None and path.suffix.lower() != ".pcf"


def control_for(path: Path, framing: Framing = AS_SAVED) -> PotentialControl:
    """`path` is a deck's folder, its FNAMES.TD, a PCF or a mesh. `framing` is for a mesh."""
    if not path.exists():
        raise Place(path).error("there is no such file or folder")
    if is_mesh(path):
        return default_control(path, framing)
    for name, value in vars(framing).items():
        if value != getattr(AS_SAVED, name):
            raise Place(path).error(
                f"--{name} is for a mesh file; for a deck, set MESH_{name.upper()} in its PCF"
            )
    folder = deck_folder(path)
    return read_potential_control(find_potential_control(folder) if folder else path)
