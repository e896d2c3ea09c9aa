"""From a mesh to a model, by the same path as `potent`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from numpy.typing import ArrayLike

from common.console import collected_warnings
from common.decks.body_entries import RIGID_MODES, Placement
from common.decks.keys import Keys
from common.decks.potential_control import BasisFlowKind, RequestedTimes
from common.errors import InputError, Place
from common.limits import MAX_FREQUENCIES, MAX_HEADINGS
from common.modes import RIGID_MODE_NAMES
from impulsea.api.arguments import listed, numbers, of_type, positive
from impulsea.api.meshes import Mesh
from impulsea.api.model import Model
from impulsea.decks import default_control
from potent.job import solve_in_memory
from potent.setup.method import take_in_meshes
from potent.setup.run import prepare_run


def _mode_numbers(modes: Sequence[str]) -> tuple[int, ...]:
    names = [modes] if isinstance(modes, str) else list(modes)
    if unknown := [name for name in names if name not in RIGID_MODE_NAMES]:
        raise InputError(f"there is no mode {unknown[0]!r}; choose from {RIGID_MODE_NAMES}")
    return tuple(mode for mode in RIGID_MODES if RIGID_MODE_NAMES[mode - 1] in names)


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
) -> Model:
    """Solve the radiation problem in `modes`, and the diffraction problem at `headings`.

    The body moves along +x at `speed`, with the mesh's origin at `position` and the surface at
    z = 0. A heading of 180 degrees is head seas. `time_step` and the `duration` of the radiation
    record are in seconds, and are best left to be chosen. `memory` is a cap such as "8GB".
    `frequencies`, a step and a maximum in rad/s, solves in the frequency domain at zero speed.
    """
    of_type("mesh", mesh, Mesh)
    place, speed = Place(Path("solve")), positive("speed", speed, or_zero=True)
    waves = tuple(dict.fromkeys((listed("headings", headings, MAX_HEADINGS) + 0.0).tolist()))
    step, record = (
        None if value is None else positive(name, value)
        for name, value in (("time_step", time_step), ("duration", duration))
    )
    control, at = default_control(mesh._path), numbers("position", position, (3,)).tolist()
    control = replace(
        control,
        title=mesh._listed.title,
        # The combination that comes closest to the towing tank.
        potential_formulation=not speed,
        source_formulation=bool(speed),
        basis_flow=BasisFlowKind.DOUBLE_BODY,
        speed=speed,
        depth=math.inf if depth == math.inf else positive("depth", depth),
        speed_and_depth_place=place,
        bodies=(replace(control.bodies[0], placement=Placement(*at)),),
        radiating_modes=_mode_numbers(modes),
        excited_modes=RIGID_MODES if waves else (),
        whole_diffraction=bool(waves),
        times=RequestedTimes(step, record, None, place),
        headings=waves,
        memory=None if memory is None else Keys({"MEMORY": (str(memory), place)}).size("MEMORY"),
    )
    if frequencies is not None:
        gap, highest = (
            positive("frequencies", v) for v in numbers("frequencies", frequencies, (2,))
        )
        if speed or not 1 <= (count := int(highest / gap + 1e-3)) <= MAX_FREQUENCIES:
            raise InputError(f"frequencies are for zero speed, and 1 to {MAX_FREQUENCIES} steps")
        control = replace(control, frequencies=tuple(gap * n for n in range(1, count + 1)))
    if not (control.radiating_modes or waves or speed):
        raise InputError("with no modes, headings or speed there is nothing to solve")
    with collected_warnings() as warnings:
        intakes = take_in_meshes(control, [(mesh._listed, mesh._path)])
        return Model(solve_in_memory(prepare_run(control, intakes), warnings))
