"""From a mesh to a model, by the same path as `potent`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from numpy.typing import ArrayLike

from impulsea.api.arguments import listed, numbers, of_type, positive
from impulsea.api.meshes import Mesh
from impulsea.api.model import Model
from impulsea.decks import default_control
from impulsea_common.console import collected_warnings
from impulsea_common.decks.body_entries import RIGID_MODES, Placement, PlateRange
from impulsea_common.decks.keys import Keys
from impulsea_common.decks.patch_keys import Subdivision, subdivision_of
from impulsea_common.decks.potential_control import BasisFlowKind, RequestedTimes
from impulsea_common.decks.surface_keys import AttitudeKind, FreeSurface, SurfacePanels
from impulsea_common.errors import InputError, Place
from impulsea_common.frequency_grid import GRID_RULE, frequency_grid
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE
from impulsea_common.limits import MAX_HEADINGS, MAX_PANELS
from impulsea_common.modes import RIGID_MODE_NAMES
from potent.job import solve_in_memory
from potent.setup.method import take_in_meshes
from potent.setup.run import prepare_run


def _mode_numbers(modes: Sequence[str]) -> tuple[int, ...]:
    names = [modes] if isinstance(modes, str) else list(modes)
    if unknown := [name for name in names if name not in RIGID_MODE_NAMES]:
        raise InputError(f"there is no mode {unknown[0]!r}; choose from {RIGID_MODE_NAMES}")
    return tuple(mode for mode in RIGID_MODES if RIGID_MODE_NAMES[mode - 1] in names)


def _plates(dipoles: ArrayLike, place: Place) -> tuple[PlateRange, ...]:
    given = listed("dipoles", dipoles, MAX_PANELS)
    if (given != given.round()).any() or (given < 1).any():
        raise InputError("dipoles must be whole numbers of panels or patches, from 1")
    return tuple(PlateRange(int(number), int(number), place) for number in given)


def _subdivision(panel_size: float | None, spline_order: int | None, place: Place) -> Subdivision:
    given = {"PANEL_SIZE": ("panel_size", panel_size), "KSPLIN": ("spline_order", spline_order)}
    texts = {key: repr(positive(*pair)) for key, pair in given.items() if pair[1] is not None}
    return subdivision_of(Keys({key: (text, place) for key, text in texts.items()}))


def _surface_panels(
    free_surface: str, attitude: str | None, cell_size: float | None, runs: bool, place: Place
) -> SurfacePanels | None:
    for name, given, kind in (
        ("free_surface", free_surface, FreeSurface),
        ("attitude", attitude, AttitudeKind),
    ):
        allowed = [each.value for each in kind]
        if given is not None and not (isinstance(given, str) and given in allowed):
            raise InputError(f"{name} = {given!r:.40}; give {' or '.join(map(repr, allowed))}")
    running = runs if attitude is None else attitude == AttitudeKind.RUNNING.value
    if free_surface == FreeSurface.PANELS.value:
        size = None if cell_size is None else positive("cell_size", cell_size)
        return SurfacePanels(place, running, size)
    if cell_size is not None or (attitude and running):
        raise InputError('a running attitude, and a cell_size, need free_surface = "panels"')
    return None


def solve(
    mesh: Mesh,
    *,
    speed: float = 0.0,
    depth: float = math.inf,
    headings: ArrayLike = 180.0,
    modes: Sequence[str] = RIGID_MODE_NAMES,
    position: ArrayLike = (0.0, 0.0, 0.0),
    time_step: float | None = None,
    duration: float | None = None,
    memory: str | None = None,
    frequencies: tuple[float, float] | None = None,
    panel_size: float | None = None,
    spline_order: int | None = None,
    dipoles: ArrayLike = (),
    free_surface: str | None = None,
    attitude: str | None = None,
    cell_size: float | None = None,
) -> Model:
    """Solve the radiation problem in `modes`, and the diffraction problem at `headings`.

    The body moves along +x at `speed`, with the mesh's origin at `position` and the surface at
    z = 0. A heading of 180 degrees is head seas. `time_step` and the `duration` of the radiation
    record are in seconds, and are best left to be chosen. `memory` is a cap such as "8GB".
    `frequencies`, a step and a maximum in rad/s, solves in the frequency domain at zero speed.

    `panel_size`, `spline_order` and `dipoles` are a deck's PANEL_SIZE, KSPLIN and NPDIPOLE: the
    last lists the panels or patches of no thickness, numbered from 1.

    `free_surface` is "panels", which is the default at speed but for a hull with plates, or
    "green". With panels, `attitude` is "running", the default where the mesh has topsides, or
    "static"; and `cell_size` is the width of the surface's cells at the waterline.
    """
    of_type("mesh", mesh, Mesh)
    place, speed = Place(Path("solve")), positive("speed", speed, or_zero=True)
    waves = tuple(dict.fromkeys((listed("headings", headings, MAX_HEADINGS) + 0.0).tolist()))
    step, record = (
        None if value is None else positive(name, value)
        for name, value in (("time_step", time_step), ("duration", duration))
    )
    control, at = default_control(mesh._path), numbers("position", position, (3,)).tolist()
    plates = _plates(dipoles, place)
    by_sources = bool(speed) and not plates
    has_topsides = (
        mesh.vertices[..., 2].max() + at[2]
        > WATERLINE_TOLERANCE * -(mesh._listed.lowest + at[2])
        > 0
    )
    panels = _surface_panels(
        ("panels" if by_sources else "green") if free_surface is None else free_surface,
        attitude,
        cell_size,
        bool(speed and has_topsides),
        place,
    )
    control = replace(
        control,
        title=mesh._listed.title,
        # For the Green function, the combination that comes closest to the towing tank.
        potential_formulation=not by_sources,
        source_formulation=by_sources,
        basis_flow=BasisFlowKind.DOUBLE_BODY,
        speed=speed,
        depth=math.inf if depth == math.inf else positive("depth", depth),
        speed_and_depth_place=place,
        bodies=(replace(control.bodies[0], placement=Placement(*at), plates=plates),),
        subdivision=_subdivision(panel_size, spline_order, place),
        radiating_modes=_mode_numbers(modes),
        excited_modes=RIGID_MODES if waves else (),
        whole_diffraction=bool(waves),
        times=RequestedTimes(step, record, None, place),
        headings=waves,
        surface_panels=panels,
        memory=None if memory is None else Keys({"MEMORY": (str(memory), place)}).size("MEMORY"),
    )
    if frequencies is not None:
        gap, highest = (
            positive("frequencies", v) for v in numbers("frequencies", frequencies, (2,))
        )
        if panels and not speed:
            raise InputError('frequencies need free_surface = "green"')
        if speed or (grid := frequency_grid(gap, highest)) is None:
            raise InputError(f"frequencies are for zero speed, and {GRID_RULE}")
        control = replace(control, frequencies=tuple(grid.tolist()))
    if not (control.radiating_modes or waves or speed):
        raise InputError("with no modes, headings or speed there is nothing to solve")
    with collected_warnings() as warnings:
        intakes = take_in_meshes(control, [(mesh._listed, mesh._path)])
        return Model(solve_in_memory(prepare_run(control, intakes), warnings))
