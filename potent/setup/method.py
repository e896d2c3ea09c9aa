"""Whether a deck is solved by B-splines or on flat panels, and by which formulation."""

from collections.abc import Sequence
from dataclasses import replace

from impulsea_common.console import log
from impulsea_common.decks.body_entries import BodyEntry
from impulsea_common.decks.patch_keys import Subdivision
from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.errors import Source
from impulsea_common.geometry.hull import Hull
from impulsea_common.meshes.formats import mesh_of
from impulsea_common.meshes.framing import Framing, framed
from impulsea_common.meshes.intake import Intake, Panelling, take_in_mesh
from impulsea_common.meshes.mesh import Mesh
from potent.integrals.schemes import scheme_of

Meshes = Sequence[tuple[Mesh, Source]]


def _bar_to_splines(control: PotentialControl, meshes: Meshes) -> str | None:
    for mesh, path in meshes:
        if not mesh.patches:
            return f"need patches, and {path.name} lists flat panels"
    if control.speed > 0:
        return "are for zero speed"
    if control.surface_panels:
        return "are not for a panelled free surface"
    return None if control.potential_formulation else "need the potential formulation, IPOT = 1"


def _uses_splines(control: PotentialControl, meshes: Meshes) -> bool:
    keys, bar = control.subdivision, _bar_to_splines(control, meshes)
    if bar and keys.order_place and keys.spline_order != 1:
        raise keys.order_place.error(f"B-splines {bar}; set KSPLIN = 1 to solve on flat panels")
    if bar and keys.spline_order is None and any(mesh.patches for mesh, _ in meshes):
        log.info(f"B-splines {bar}, so the patches are cut into flat panels.")
    return not bar and keys.spline_order != 1


def _repanelled(mesh: Mesh, path: Source, body: BodyEntry, keys: Subdivision) -> Mesh:
    """At the waterline that XBODY gives it."""
    if body.panels is None:
        return mesh
    from impulsea_common.panelling.repanel import repanelled

    height, count = body.placement.z, round(body.panels * keys.refinement**2)
    made = repanelled(framed(mesh, Framing(draft=-height)), count, path)
    return replace(made, vertices=made.vertices - [0, 0, height])


def take_in_meshes(control: PotentialControl) -> list[Intake]:
    meshes = list(map(mesh_of, control.bodies))
    meshes = [
        (_repanelled(mesh, path, body, control.subdivision), path)
        for (mesh, path), body in zip(meshes, control.bodies, strict=True)
    ]
    curved, unrefined = _uses_splines(control, meshes), replace(control.subdivision, refinement=1.0)
    asked = [
        Panelling(
            unrefined if body.panels else control.subdivision,
            body.plates,
            curved,
            body.placement.turn,
        )
        for body in control.bodies
    ]
    return [
        take_in_mesh(*mesh, body.placement.z, control.depth, panelling)
        for mesh, body, panelling in zip(meshes, control.bodies, asked, strict=True)
    ]


def with_formulations_for(hull: Hull, control: PotentialControl) -> PotentialControl:
    if control.surface_panels:
        if hull.on_plates.any():
            raise control.surface_panels.place.error(
                "a panelled free surface cannot take dipole plates; give them a thickness, or set "
                "FREE_SURFACE = green"
            )
        return replace(control, potential_formulation=True, source_formulation=False)
    if hull.on_plates.any() and control.source_formulation:
        cause = (
            "IVEL = 1 asks for velocities, which are unbounded at the edge of a dipole plate"
            if control.velocities
            else "ISOR = 1 asks for sources, which cannot make the jump across a dipole plate"
        )
        raise control.speed_and_depth_place.error(f"{cause}; set IPOT = 1, ISOR = 0 and IVEL = 0")
    return scheme_of(hull).with_formulations(control)
