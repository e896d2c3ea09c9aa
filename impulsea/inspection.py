"""The report of `impulsea check`."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea.decks import control_for, deck_folder, is_mesh
from impulsea_common.console import held_back, log
from impulsea_common.decks.body_entries import Placement
from impulsea_common.decks.body_properties import BodyProperties, Loading, read_body_properties
from impulsea_common.decks.file_names import find_response_control
from impulsea_common.decks.mass_table import blocks_in
from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.decks.response_control import (
    SEA_WATER_DENSITY,
    ResponseControl,
    read_response_control,
)
from impulsea_common.errors import Place
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.loading.checks import check_loading
from impulsea_common.loading.density import density_in_deck
from impulsea_common.loading.distribution import Stated, completed, with_distributions
from impulsea_common.meshes.density import too_dense
from impulsea_common.meshes.findings import counted
from impulsea_common.meshes.framing import AS_SAVED, Framing
from impulsea_common.meshes.intake import Intake
from potent.attempts import summary
from potent.setup.method import take_in_meshes
from potent.setup.run import Run, prepare_run
from potent.solver import solver_of

_DeckLoading = tuple[ResponseControl, BodyProperties | None]


def _describe(hull: Hull, gravity_height: float | None) -> None:
    statics = hydrostatics(hull)
    centre, waterplane = statics.centre_of_buoyancy, statics.waterplane
    log.info(f"Volumes along x, y and z: {', '.join(f'{v:.6g}' for v in statics.volumes)}")
    log.info(
        f"Volume: {statics.volume:.6g}. Wetted area: {statics.wetted_area:.6g}. Draft: "
        f"{hull.draft:.6g}"
    )
    log.info("Centre of buoyancy: {:.6g}, {:.6g}, {:.6g}".format(*centre))
    # A body that stands on the bed, or is full of holes, has no metacentre.
    closed = abs(hull.waterline.area - waterplane[0, 0]) <= 0.02 * statics.wetted_area
    area = waterplane[0, 0] if closed and len(hull.waterline) else hull.waterline.area
    log.info(f"Waterplane area: {area + 0.0:.6g}")
    if statics.volume <= 0 or not closed:
        return
    source = "the origin, as none is given" if gravity_height is None else f"z = {gravity_height:g}"
    heights = []
    for axis in (1, 2):
        # Taken about the centre of flotation, so that the origin does not matter.
        inertia = waterplane[axis, axis] - (waterplane[0, axis] ** 2 / area if area > 0 else 0.0)
        heights.append(centre[2] + inertia / statics.volume - (gravity_height or 0.0))
    log.info(
        f"GM: {heights[0]:.6g} in roll, {heights[1]:.6g} in pitch, with gravity's centre at "
        f"{source}"
    )
    if gravity_height is not None and min(heights) < 0:
        log.warning("GM is negative, so the body is statically unstable.")


def _loading_in_deck(folder: Path, potential: PotentialControl) -> _DeckLoading:
    """Reading the RCF and the BPF also checks them."""
    control = read_response_control(find_response_control(folder))
    named = control.body_file
    if named is None or (not control.moves and named.search() is None):
        return control, None
    count = sum(6 + body.generalized for body in potential.bodies)
    return control, read_body_properties(named.find("BPF"), len(potential.bodies), count)


def _check_loading(run: Run, control: ResponseControl, properties: BodyProperties | None) -> None:
    density = density_in_deck(control, properties, run.setting.scales.gravity)
    if properties:
        modes = run.control.radiating_modes
        properties = with_distributions(properties, run.setting, density, modes)
        moored = control.site.read().moored_bodies
        check_loading(properties, run.setting, density, modes, control.moves, moored)


def _gravity_height(loading: Loading, intake: Intake) -> float:
    """A mass distribution may have heights of its own, for which no unit of mass matters."""
    with held_back():
        blocks = blocks_in(loading.distribution, intake.mesh.scales.gravity, SEA_WATER_DENSITY)
    if not (blocks and intake.hull):
        return float(loading.centre_of_gravity[2])
    corners = intake.hull.panels.vertices.reshape(-1, 3) - intake.hull.origin
    stated = Stated(0.0, loading.centre_of_gravity, np.zeros(3))
    return float(completed(blocks, stated, corners).centre[2])


def _check_control(
    control: PotentialControl, gravity_height: float | None, in_deck: _DeckLoading | None
) -> None:
    gravity_heights, intakes = [gravity_height] * len(control.bodies), take_in_meshes(control)
    if in_deck and in_deck[1] and gravity_height is None:
        gravity_heights = list(map(_gravity_height, in_deck[1].loadings, intakes))
    for intake, height in zip(intakes, gravity_heights, strict=True):
        findings, patches = intake.findings, intake.mesh.patches
        count = patches.listed if patches else -(-findings.labels.max() // intake.mesh.copies)
        log.info(f"{intake.path}: {counted(count, findings.noun)} in the file")
        if intake.hull:
            _describe(intake.hull, height)
        for error in intake.findings.errors[1:]:
            log.warning(f"{intake.path}: {error}.")
    run = prepare_run(control, intakes)
    if in_deck:
        _check_loading(run, *in_deck)
    if any(
        too_dense(each.mesh, body.placement.z)
        for each, body in zip(intakes, control.bodies, strict=True)
    ):
        log.info("No run is estimated, as that alone would take minutes on so dense a mesh.")
        return
    solver = solver_of(run)
    if not any(intake.findings.warnings for intake in intakes):
        log.info("No open edges, and no reversed, duplicate, thin or badly shaped panels.")
    for line in summary(solver, is_rough=True):
        if not line.startswith("Volumes"):
            log.info(line)


def check(
    path: Path,
    height: float | None,
    depth: float | None,
    gravity_height: float | None,
    framing: Framing = AS_SAVED,
) -> None:
    control = control_for(path, framing)
    if is_mesh(path):
        body = replace(control.bodies[0], placement=Placement(z=height or 0.0))
        control = replace(control, bodies=(body,), depth=depth or math.inf)
        log.info("The estimates are for six modes and head seas at zero speed.")
    elif height is not None or depth is not None:
        raise Place(path).error("a deck sets XBODY and HBOT itself; --z and --depth are for a mesh")
    folder = deck_folder(path)
    _check_control(control, gravity_height, _loading_in_deck(folder, control) if folder else None)
