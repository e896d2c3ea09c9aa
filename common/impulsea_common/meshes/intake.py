"""The whole intake: place, cut into panels and to the water, check, and find the symmetry."""

from collections.abc import Sequence
from dataclasses import field, replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.body_entries import PlateRange
from impulsea_common.decks.patch_keys import Subdivision
from impulsea_common.decks.spline_control import spline_control_beside
from impulsea_common.errors import Place, Source
from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_PANELS
from impulsea_common.meshes.checks import HullChecks, crossed_panels
from impulsea_common.meshes.curving import curved_hull
from impulsea_common.meshes.density import repanel_advice, too_dense
from impulsea_common.meshes.findings import Findings, counted, plural
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.meshes.mirrors import is_mirrored
from impulsea_common.meshes.plates import check_plates, marked_as_plates, needs_back
from impulsea_common.meshes.posture import posture_warnings
from impulsea_common.meshes.subdividing import Division, divide
from impulsea_common.meshes.wetted import ROUNDING, Numbered, wetted_part
from impulsea_common.patches.reshaping import raised, under_water, with_free_edges_graded
from impulsea_common.patches.surfaces import quadrilateral
from impulsea_common.units import Array

# A half may stray over its mirror by rounding, but not by this share of its width.
_ASTRIDE = 0.02


@frozen_value
class Panelling:
    """What a deck asks of one mesh. `curved` keeps its patches whole, for B-splines.

    `turn` is XBODY(4), in degrees.
    """

    subdivision: Subdivision = field(default_factory=Subdivision)
    plates: Sequence[PlateRange] = ()
    curved: bool = False
    turn: float = 0.0


@frozen
class Intake:
    """`hull` is in the file's units, with the symmetry that it declares; None if it is dry.

    `mesh` lists the panels as they were cut, and then the backs of plates. `numbers` counts in it.
    """

    path: Source
    mesh: Mesh
    hull: Hull | None
    numbers: Array
    findings: Findings

    def accepted(self) -> Hull:
        """Report what was done and doubted, and refuse a hull with a fault."""
        for step in self.findings.steps:
            log.info(f"{self.path}: {step}.")
        for warning in self.findings.warnings:
            log.warning(f"{self.path}: {warning}.")
        if self.findings.errors or self.hull is None:
            raise Place(self.path).error(self.findings.errors[0])
        return self.hull

    @property
    def origins(self) -> Array:
        """(panels, 2): the number in the file, and the image of it, of each whole-hull panel."""
        images, index = np.divmod(
            np.arange(len(self.numbers) * self.mesh.symmetry.order), len(self.numbers)
        )
        return np.column_stack([self.numbers[index], images])


def _division(
    mesh: Mesh, path: Source, height: float, depth: float, asked: Panelling, plates: Array
) -> Division | None:
    """None if the mesh's own panels are to be used."""
    keys = asked.subdivision
    if mesh.patches:
        tolerance = ROUNDING * Panels(mesh.vertices).extent
        patches = [under_water(raised(each, height), tolerance) for each in mesh.patches.patches]
        if asked.curved:
            patches = with_free_edges_graded(patches, plates, mesh.symmetry, depth)
    elif keys.panel_size or keys.refinement != 1:
        patches = [raised(quadrilateral(corners), height) for corners in mesh.vertices]
    else:
        return None
    if not (mesh.copies > 1 and mesh.patches and spline_control_beside(path)):
        return divide(mesh, patches, path, keys, asked.curved)
    # The SPL file counts the file's own patches, and their images are cut alike.
    own = divide(mesh, patches[: len(patches) // mesh.copies], path, keys, asked.curved)
    orders = None if own.orders is None else np.tile(own.orders, (mesh.copies, 1))
    return Division(patches, np.tile(own.counts, (mesh.copies, 1)), orders, own.source)


def _check(
    wetted: Numbered, on_plates: Array, mesh: Mesh, depth: float, curved: bool, findings: Findings
) -> None:
    solid = wetted.where(~on_plates)
    if len(solid):
        hull, numbers = Hull(Panels(solid.vertices), mesh.symmetry), solid.numbers
        whole = np.tile(numbers, mesh.symmetry.order)
        HullChecks(hull, whole, depth, findings, curved, mesh.has_symmetry_flags).run()
    if on_plates.any():
        check_plates(wetted.where(on_plates), solid, mesh.symmetry, curved, findings)


def _take_in_panels(
    mesh: Mesh,
    path: Source,
    height: float,
    depth: float,
    plates: Array,
    findings: Findings,
    curved: bool,
) -> Intake:
    """`plates` marks the mesh's panels."""
    lift = np.array([0, 0, height])
    wetted = wetted_part(mesh.vertices + lift, mesh.symmetry, plates, depth, findings)
    if not curved and (crossed := crossed_panels(wetted.vertices)).any():
        findings.errors.append(
            "badly shaped, with sides that cross; list the vertices in order round "
            + findings.flag(wetted.numbers[crossed])
        )
    if findings.errors:
        return Intake(path, mesh, None, wetted.numbers, findings)
    on_plates = plates[wetted.numbers - 1]
    _check(wetted, on_plates, mesh, depth, curved, findings)
    fronts = wetted.where(on_plates & needs_back(wetted, mesh.symmetry))
    doubled, places = np.unique(fronts.numbers - 1, return_inverse=True)
    numbers = np.append(wetted.numbers, len(mesh.vertices) + 1 + places)
    findings.labels = np.append(findings.labels, findings.labels[doubled])
    mesh = replace(mesh, vertices=np.concatenate([mesh.vertices, mesh.vertices[doubled, ::-1]]))
    sector = Panels(np.concatenate([wetted.vertices, fronts.vertices[:, ::-1]]))
    hull = Hull(sector, mesh.symmetry, height)
    if not len(hull.waterline) and not findings.errors:
        findings.steps.append("there is no waterline, so the body is taken as submerged")
    return Intake(path, mesh, hull, numbers, findings)


def _check_mirror(mesh: Mesh, path: Source) -> None:
    for name in mesh.framing.mirror if mesh.framing else "":
        low, high = (f(mesh.vertices[..., "xy".index(name)]) for f in (np.min, np.max))
        if min(-low, high) > _ASTRIDE * (high - low):
            raise Place(path).error(
                f"it is to be mirrored across {name} = 0, but runs from {name} = {low:.6g} to "
                f"{high:.6g}. Leave out --mirror (MESH_MIRROR), or put the origin on that plane"
            )


def take_in_mesh(mesh: Mesh, path: Source, height: float, depth: float, asked: Panelling) -> Intake:
    """`height` is that of the mesh's origin above the free surface."""
    count = len(mesh.patches.patches) if mesh.patches else len(mesh.vertices)
    noun = "patch" if mesh.patches else "panel"
    if count > MAX_PANELS:
        raise Place(path).error(
            f"the mesh holds {count} panels, and the limit is {MAX_PANELS}; "
            + repanel_advice(mesh, path, height)
        )
    listed = marked_as_plates(asked.plates, count // mesh.copies, plural(noun))
    plates, lift = np.tile(listed, mesh.copies), np.array([0, 0, height])
    findings = Findings(np.arange(count) + 1, noun, warnings=posture_warnings(mesh, asked.turn))
    _check_mirror(mesh, path)
    if dense := too_dense(mesh, height):
        findings.warnings.insert(0, f"{dense}; {repanel_advice(mesh, path, height)}")
    if division := _division(mesh, path, height, depth, asked, plates):
        vertices, findings.labels = division.flat()
        mesh = replace(mesh, vertices=vertices - lift)
        findings.steps.append(f"{counted(count, noun)} {division.description}")
    plates = plates[findings.labels - 1]
    intake = _take_in_panels(mesh, path, height, depth, plates, findings, asked.curved)
    if not (asked.curved and division and intake.hull) or findings.errors:
        return intake
    backs = intake.numbers > len(plates)
    hull, findings.labels = curved_hull(division, intake.hull, intake.numbers, backs, findings)
    mesh = replace(mesh, vertices=hull.sector.vertices - lift)
    return Intake(path, mesh, hull, np.arange(len(hull.sector)) + 1, findings)


def with_usable_symmetry(hull: Hull, usable: Symmetry, search: bool, path: Source) -> Hull:
    """Mirror across the planes that a run cannot use and, if `search`, find those it can."""
    search = search and hull.sector.separable
    for axis, name in enumerate("xy"):
        declared, allowed = getattr(hull.symmetry, name), getattr(usable, name)
        if declared and not allowed:
            hull = hull.keeping(replace(hull.symmetry, **{name: False}))
            log.info(
                f"{path}: forward speed breaks the symmetry about {name} = 0, so it is mirrored."
            )
        elif search and allowed and not declared and is_mirrored(hull.sector, axis):
            half = Panels(hull.sector.vertices[hull.sector.centroids[:, axis] > 0])
            hull = Hull(half, replace(hull.symmetry, **{name: True}), hull.origin_height)
            log.info(f"{path}: {name} = 0 is found to be a plane of symmetry, and is used.")
    return hull
