"""From the meshes of a deck's bodies to the one hull that is solved."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.body_entries import BodyEntry, Placement
from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.nearest import nearest
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.contact import contact_between
from impulsea_common.meshes.intake import Intake, with_usable_symmetry
from impulsea_common.modes import BodyFrame
from impulsea_common.solution import Setting
from impulsea_common.units import Array, direction
from potent.setup.time_grid import FAR_FROM_ORIGIN


def _frames(entries: Sequence[BodyEntry], intakes: Sequence[Intake]) -> list[BodyFrame]:
    """One body is solved in its own axes, which keeps its symmetry; several, in the earth's."""
    frames, first, length = [], 0, intakes[0].mesh.scales.length
    for entry, intake in zip(entries, intakes, strict=True):
        at = entry.placement if len(entries) > 1 else Placement(z=entry.placement.z)
        origin = np.array([at.x, at.y, at.z]) / length
        frames.append(
            BodyFrame(origin, at.turn, first, entry.generalized, len(intake.mesh.vertices))
        )
        first += 6 + entry.generalized
    return frames


def _in_contact(
    control: PotentialControl, parts: list[Panels], intakes: Sequence[Intake]
) -> list[Array]:
    """Which of each body's panels are dry. There is no water where two bodies touch."""
    dry = [np.zeros(len(part), bool) for part in parts]
    for own, other in ((i, j) for i in range(len(parts)) for j in range(len(parts)) if i != j):
        touching, inside = contact_between(parts[own], parts[other])
        numbers, named = intakes[own].origins[:, 0], intakes[own].findings.named
        place = control.bodies[max(own, other)].mesh_file.place
        if inside.any() or touching.all():
            raise place.error(
                f"bodies {own + 1} and {other + 1} overlap, at "
                f"{named(numbers[inside | touching])} of the first; check XBODY"
            )
        if touching.any() and not parts[own].separable:
            raise place.error(
                f"body {own + 1} touches body {other + 1} at {named(numbers[touching])}, and "
                "B-splines cannot leave part of a patch dry; set KSPLIN = 1"
            )
        if touching.any():
            log.warning(
                f"body {own + 1} touches body {other + 1}, so {named(numbers[touching])} "
                "are taken as dry. Motions that would open or close the contact have no meaning."
            )
        dry[own] |= touching
    return dry


def _placed(frame: BodyFrame, length: float, points: Array) -> Array:
    return points / length @ frame.axes + frame.origin * [1, 1, 0]


def _parts(hulls: Sequence[Hull], frames: Sequence[BodyFrame], length: float) -> list[Panels]:
    pairs = zip(hulls, frames, strict=True)
    return [hull.panels.moved(partial(_placed, frame, length)) for hull, frame in pairs]


def _near_middle(parts: Sequence[Panels]) -> Array:
    """Where several bodies' axes go: at the earth's origin or, if that is far, among them."""
    whole = parts[0].joined(parts[1:])
    middle = whole.middle * [1, 1, 0]
    return middle * (math.hypot(*middle) > FAR_FROM_ORIGIN * whole.extent)


def _from_the_bottom_up(hull: Hull) -> Hull:
    """Rows at one depth share their smoothness in time, which the compression relies on."""
    heights = np.round(hull.sector.centroids[:, 2] / hull.draft, 4)
    return replace(hull, sector=hull.sector.sorted_by(heights))


def _marks(panels: Panels) -> Array:
    """Points that tell panels apart, even the two faces of a plate."""
    return panels.centroids + 1e-3 * panels.widths[:, None] * panels.normals


def make_setting(control: PotentialControl, intakes: Sequence[Intake]) -> Setting:
    hulls, scales = [intake.accepted() for intake in intakes], intakes[0].mesh.scales
    for entry, intake in zip(control.bodies, intakes, strict=True):
        if abs(intake.mesh.scales.gravity / scales.gravity - 1) > 2e-3:
            raise entry.mesh_file.place.error(
                "this mesh's GRAV is not the first's; use one set of units"
            )
    frames, length = _frames(control.bodies, intakes), scales.length
    origins = np.concatenate(
        [np.insert(i.origins, 2, body, axis=1) for body, i in enumerate(intakes)]
    )
    dry: tuple[Array, ...] = ()
    if len(hulls) == 1:
        placement = control.bodies[0].placement
        hull = Hull(
            hulls[0].sector.moved(lambda points: points / length),
            hulls[0].symmetry,
            frames[0].origin[2],
        )
    else:
        middle = _near_middle(_parts(hulls, frames, length))
        frames = [replace(frame, origin=frame.origin - middle) for frame in frames]
        parts, placement = _parts(hulls, frames, length), Placement(*(middle * length).tolist())
        touching = _in_contact(control, parts, intakes)
        if middle.any():
            log.info(
                "The bodies are far from the earth's origin, so the wave kernels refer to their "
                f"middle, at x = {placement.x:.6g}, y = {placement.y:.6g}."
            )
        if not (wet := ~np.concatenate(touching)).all():
            dry = tuple(part.vertices[own] for part, own in zip(parts, touching, strict=True))
        hull = Hull(parts[0].joined(parts[1:]).where(wet), Symmetry())
        origins = origins[wet]
    listed = _marks(hull.panels)
    course = direction(-placement.turn)
    usable = Symmetry(*(bool(control.speed == 0 or component == 0) for component in course[:2]))
    if control.gap_damping and not control.speed:
        # Imported late, so that only a run with a lid waits for shapely.
        from potent.setup.pools import symmetry_of_outlines

        shift = np.array([placement.x, placement.y]) / length * (len(hulls) > 1)
        usable = symmetry_of_outlines(control.gap_damping, length, shift)
        hull = hull.keeping(usable)
    # A flow read from a file need not share a symmetry that only the panels have.
    search, path = (
        control.basis_flow_file is None,
        intakes[0].path if len(hulls) == 1 else control.path,
    )
    hull = _from_the_bottom_up(with_usable_symmetry(hull, usable, search, path))
    origins = origins[nearest(listed, _marks(hull.panels))[1]]
    speed, depth = control.speed / scales.speed, control.depth / length
    return Setting(scales, placement, hull, tuple(frames), origins, speed, depth, dry)
