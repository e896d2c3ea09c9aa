"""The whole intake: read, place, cut to the water, check, and find the symmetry."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from common.console import log
from common.errors import Place
from common.geometry.hull import Hull
from common.geometry.panels import Panels
from common.geometry.symmetry import Symmetry
from common.meshes.checks import HullChecks, crossed_panels
from common.meshes.findings import Findings
from common.meshes.formats import read_mesh
from common.meshes.mesh import Mesh
from common.meshes.mirrors import is_mirrored
from common.meshes.wetted import wetted_part
from common.units import Array


@dataclass(frozen=True, eq=False)
class Intake:
    """`hull` is in the file's units, with the symmetry that it declares; None if it is dry."""

    path: Path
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


def take_in(path: Path, origin_height: float, depth: float) -> Intake:
    return take_in_mesh(read_mesh(path), path, origin_height, depth)


def take_in_mesh(mesh: Mesh, path: Path, origin_height: float, depth: float) -> Intake:
    findings = Findings()
    wetted = wetted_part(
        mesh.vertices + np.array([0, 0, origin_height]), mesh.symmetry, depth, findings
    )
    if (crossed := crossed_panels(wetted.vertices)).any():
        findings.errors.append(
            "badly shaped, with sides that cross; list the vertices in order round "
            + findings.flag(wetted.numbers[crossed])
        )
    if findings.errors:
        return Intake(path, mesh, None, wetted.numbers, findings)
    hull = Hull(Panels(wetted.vertices), mesh.symmetry, origin_height)
    HullChecks(hull, np.tile(wetted.numbers, mesh.symmetry.order), depth, findings).run()
    if not len(hull.waterline) and not findings.errors:
        findings.steps.append("there is no waterline, so the body is taken as submerged")
    return Intake(path, mesh, hull, wetted.numbers, findings)


def with_usable_symmetry(hull: Hull, usable: Symmetry, search: bool, path: Path) -> Hull:
    """Mirror across the planes that a run cannot use and, if `search`, find those it can."""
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
