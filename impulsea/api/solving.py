"""From bodies to a model, by the same path as `potent`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from impulsea.api.arguments import (
    choice,
    distinct,
    flag,
    listed,
    numbers,
    one_of,
    one_or_more,
    positive,
    positive_or_none,
    whole,
)
from impulsea.api.bodies import Body, entry_of, mode_numbers
from impulsea.api.meshes import Mesh
from impulsea.api.model import Model
from impulsea.api.wording import in_python_words
from impulsea_common.console import collected_warnings
from impulsea_common.decks.body_entries import MOST_BODIES, BodyEntry, modes_of
from impulsea_common.decks.field_point_file import GivenPoints
from impulsea_common.decks.gap_keys import GapDamping, checked_damping
from impulsea_common.decks.keys import bytes_in
from impulsea_common.decks.patch_keys import HIGHEST_SPLINE_ORDER, Subdivision
from impulsea_common.decks.potential_control import (
    BasisFlowKind,
    PotentialControl,
    RequestedTimes,
    Switch,
)
from impulsea_common.decks.records import GivenFile
from impulsea_common.decks.surface_keys import AttitudeKind, FreeSurface, SurfacePanels
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.frequency_grid import GRID_RULE, frequency_grid
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE
from impulsea_common.limits import MAX_HEADINGS, MAX_PANELS
from impulsea_common.meshes.formats import mesh_of
from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.paths import file_path, new_file
from potent.job import solve_in_memory
from potent.setup.method import take_in_meshes
from potent.setup.run import prepare_run

_CALL = Place(Argument("solve"))


def _entries(given: Any, modes: Any, position: Any, dipoles: Any) -> tuple[BodyEntry, ...]:
    bodies, free = one_or_more("mesh", given, Mesh, Body), mode_numbers(modes)
    if len(bodies) > MOST_BODIES:
        raise InputError(f"mesh holds {len(bodies)} bodies; the limit is {MOST_BODIES}")
    if isinstance(given, Mesh):
        bodies["mesh"] = Body(given, position=position, dipoles=dipoles)
    elif numbers("position", position, (3,)).any() or numbers("dipoles", dipoles, (), (-1,)).size:
        raise InputError("position and dipoles are for a lone Mesh; give each Body its own")
    entries = []
    for name, body in bodies.items():
        try:
            own = Body(body) if isinstance(body, Mesh) else body
            entries.append(entry_of(own, name, free, len(bodies) == 1))
        except InputError as error:
            raise (error if len(bodies) == 1 else InputError(f"{name}: {error}")) from None
    return tuple(entries)


def _can_run(entries: tuple[BodyEntry, ...]) -> bool:
    """Whether it is one floating body with topsides."""
    mesh, at = mesh_of(entries[0])[0], entries[0].placement
    freeboard, draft = mesh.vertices[..., 2].max() + at.z, -(mesh.lowest + at.z)
    return len(entries) == 1 and freeboard > WATERLINE_TOLERANCE * draft > 0


def _surface_panels(
    free_surface: Any, attitude: Any, cell_size: Any, speed: float, entries: tuple[BodyEntry, ...]
) -> SurfacePanels | None:
    if free_surface is None:
        free_surface = "panels" if speed and not any(e.plates for e in entries) else "green"
    panelled = choice("free_surface", free_surface, FreeSurface) is FreeSurface.PANELS
    running = bool(panelled and speed and _can_run(entries))
    if attitude is not None:
        running = choice("attitude", attitude, AttitudeKind) is AttitudeKind.RUNNING
    if panelled:
        return SurfacePanels(_CALL, running, positive_or_none("cell_size", cell_size))
    if cell_size is not None or running:
        raise InputError('a running attitude, and a cell_size, need free_surface = "panels"')
    return None


def _subdivision(panel_size: Any, spline_order: Any) -> Subdivision:
    size, order = positive_or_none("panel_size", panel_size), None
    if spline_order is not None:
        order = whole("spline_order", spline_order, 1, HIGHEST_SPLINE_ORDER)
    return Subdivision(size, order, _CALL if size else None, _CALL if order else None)


def _times(time_step: Any, duration: Any, wave_span: Any) -> RequestedTimes:
    span = None
    if wave_span is not None:
        first, last = numbers("wave_span", wave_span, (2,)).tolist()
        if not first < 0 < last:
            raise InputError(
                "wave_span must start before t = 0, when the wave passes, and end after"
            )
        span = first, last
    step, record = positive_or_none("time_step", time_step), positive_or_none("duration", duration)
    return RequestedTimes(step, record, span, _CALL)


def _memory(memory: Any) -> tuple[int, Place] | None:
    if memory is None:
        return None
    if (size := bytes_in(str(memory))) is None:
        raise InputError(f"memory = {memory!r:.40}; give a size such as '8GB' or '1.5GB'")
    return size, _CALL


def _frequencies(frequencies: Any, speed: float) -> tuple[float, ...]:
    if frequencies is None:
        return ()
    step, highest = (positive("frequencies", v) for v in numbers("frequencies", frequencies, (2,)))
    if speed or (grid := frequency_grid(step, highest)) is None:
        raise InputError(f"frequencies are for zero speed, and {GRID_RULE}")
    return tuple(grid.tolist())


def _gap_damping(ratios: Any, periods: Any, outlines: Any) -> GapDamping | None:
    if ratios is None:
        if periods is not None or outlines is not None:
            raise InputError("gap_period and gap_outlines need gap_damping")
        return None
    if not isinstance(outlines, list | tuple | None):
        outlines = list(numbers("gap_outlines", outlines, (-1, -1, 2)))
    corners = [numbers(f"gap_outlines[{i}]", own, (-1, 2)) for i, own in enumerate(outlines or ())]
    ratios = listed("gap_damping", ratios, MAX_PANELS).tolist()
    periods = listed("gap_period", 0 if periods is None else periods, MAX_PANELS).tolist()
    with in_python_words():
        return checked_damping((ratios, _CALL), (periods, _CALL), corners, _CALL)


def _field_points(given: Any) -> GivenPoints | None:
    if given is None:
        return None
    points = numbers("field_points", given, (-1, 3), (3,), (0,)).reshape(-1, 3)
    return GivenPoints(points, [Place(Argument("field_points"))] * len(points))


def _with_basis_flow(control: PotentialControl, given: Any) -> PotentialControl:
    kinds = [kind.value for kind in BasisFlowKind]
    if isinstance(given, str) and given in kinds:
        return replace(control, basis_flow=BasisFlowKind(given))
    file = GivenFile(file_path("basis_flow", given), Place(Argument("basis_flow")))
    if file.search() is None:
        raise InputError(
            f"basis_flow = {str(given)!r}; give 'uniform', 'double-body' or the path of a BFF"
        )
    if len(control.bodies) > 1:
        raise InputError('basis_flow: a BFF is for one body; give "double-body"')
    return replace(control, basis_flow=BasisFlowKind.UNIFORM, basis_flow_file=file)


def _check_together(control: PotentialControl, formulation: str | None) -> None:
    """Refuses the settings that the chosen method would pass over."""
    for_green = {
        "frequencies": control.frequencies,
        "a basis_flow of another kind than double-body": control.basis_flow
        is BasisFlowKind.UNIFORM,
        'formulation = "source"': formulation == "source",
        "wave_span": control.times.diffraction_span,
        'lid = "on"': control.lid is Switch.ON,
        'filter = "on"': control.filter is Switch.ON,
    }
    for name, given in for_green.items():
        if given and control.surface_panels:
            raise InputError(f'only free_surface = "green" takes {name}')
    if control.frequencies and control.filter is Switch.ON:
        raise InputError('filter = "on" is for the time domain; leave it out, or the frequencies')
    if not (control.radiating_modes or control.headings or control.speed):
        raise InputError("with no modes, headings or speed there is nothing to solve")


def solve(
    mesh: Mesh | Body | Sequence[Mesh | Body],
    *,
    speed: float = 0.0,
    depth: float = math.inf,
    headings: ArrayLike = 180.0,
    modes: Sequence[str] = RIGID_MODE_NAMES,
    position: ArrayLike = (0.0, 0.0, 0.0),
    time_step: float | None = None,
    duration: float | None = None,
    wave_span: tuple[float, float] | None = None,
    memory: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    frequencies: tuple[float, float] | None = None,
    panel_size: float | None = None,
    spline_order: int | None = None,
    dipoles: ArrayLike = (),
    free_surface: str | None = None,
    attitude: str | None = None,
    cell_size: float | None = None,
    formulation: str | None = None,
    basis_flow: str | PathLike[str] = "double-body",
    velocities: bool = False,
    lid: str = "auto",
    filter: str = "auto",
    compression: str = "auto",
    gap_damping: ArrayLike | None = None,
    gap_period: ArrayLike | None = None,
    gap_outlines: Sequence[ArrayLike] | None = None,
    field_points: ArrayLike | None = None,
) -> Model:
    """Solve the radiation problem in `modes`, and the diffraction problem at `headings`.

    `mesh` is a Mesh, a Body or a list of bodies. They move along +x at `speed`. A lone mesh has its
    origin at `position`, with the surface at z = 0. A heading of 180 degrees is head seas.

    `time_step`, the `duration` of the radiation record and the `wave_span` (start, end) of the
    diffraction record are in seconds, and are best left to be chosen. `frequencies`, a step and a
    maximum in rad/s, solves in the frequency domain at zero speed. `memory` is a cap such as
    "8GB". A run that was stopped carries on from its `checkpoint` file.

    `panel_size`, `spline_order` and `dipoles` are a deck's PANEL_SIZE, KSPLIN and NPDIPOLE: the
    last lists the panels or patches of no thickness, numbered from 1.

    `free_surface` is "panels", which is the default at speed but for a hull with plates, or
    "green". With panels, `attitude` is "running", the default where the mesh has topsides, or
    "static"; and `cell_size` is the width of the surface's cells at the waterline.

    At zero speed, `gap_damping` is the share of critical damping that a lid gives to the water in
    moonpools and gaps, at `gap_period` seconds, which is estimated if it is left out. They are
    found, unless `gap_outlines` lists the corners (x, y) of each.

    With "green", `formulation` is "potential" or, by default at speed, "source". `basis_flow` is
    "double-body", "uniform" or the path of a BFF. `lid`, `filter` and `compression` are "auto",
    "on" or "off". With either method, `velocities` keeps the water's velocity on the panels.

    `field_points` (n, 3) are places in the water whose flow the model's results then hold. They are
    in the earth's axes, with z = 0 in the calm surface, and at speed they travel with the bodies.
    """
    entries, speed = _entries(mesh, modes, position, dipoles), positive("speed", speed, True)
    waves, velocities = distinct("headings", headings, MAX_HEADINGS), flag("velocities", velocities)
    # For the Green function, sources in the double-body flow come closest to the towing tank.
    by_sources = bool(speed) and not any(entry.plates for entry in entries)
    if formulation is not None:
        by_sources = one_of("formulation", formulation, ("potential", "source")) == "source"
    deep = isinstance(depth, Real) and float(depth) == math.inf
    control = PotentialControl(
        path=_CALL.path,
        text="",
        title="; ".join(mesh_of(entry)[0].title for entry in entries),
        potential_formulation=not by_sources,
        source_formulation=by_sources or velocities,
        velocities=velocities,
        recompute_green_function=False,
        speed=speed,
        depth=math.inf if deep else positive("depth", depth),
        speed_and_depth_place=_CALL,
        bodies=entries,
        radiating_modes=modes_of(entries, every=False),
        excited_modes=modes_of(entries, every=True) if waves else (),
        whole_diffraction=bool(waves),
        times=_times(time_step, duration, wave_span),
        headings=waves,
        basis_flow=BasisFlowKind.DOUBLE_BODY,
        basis_flow_file=None,
        lid=choice("lid", lid, Switch),
        filter=choice("filter", filter, Switch),
        compression=choice("compression", compression, Switch),
        memory=_memory(memory),
        gap_damping=_gap_damping(gap_damping, gap_period, gap_outlines),
        frequencies=_frequencies(frequencies, speed),
        subdivision=_subdivision(panel_size, spline_order),
        surface_panels=_surface_panels(free_surface, attitude, cell_size, speed, entries),
        field_points=_field_points(field_points),
    )
    control = _with_basis_flow(control, basis_flow)
    _check_together(control, formulation)
    saved = None if checkpoint is None else new_file("checkpoint", checkpoint)
    with in_python_words(), collected_warnings() as warnings:
        run = prepare_run(control, take_in_meshes(control))
        return Model(solve_in_memory(run, warnings, saved))
