"""The whole of repanelling, from a file's facets to a mesh, with what it has to tell."""

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import InputError, Place, Source
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import FEWEST_PANELS, MAX_PANELS
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.meshes.posture import posture_warnings
from impulsea_common.meshes.subdividing import finely_cut
from impulsea_common.panelling.moments import VOLUME, WATERPLANE, moments
from impulsea_common.panelling.sector import Sector, clean_sector
from impulsea_common.panelling.topsides import topsides
from impulsea_common.panelling.triangles import RIM
from impulsea_common.panelling.wetted_hull import Wetted, wetted_hull
from impulsea_common.units import Array

# A part or an island under this share of one panel's area is too small to panel.
_SPECK = 0.05
# A warning is given past these: the error in volume or waterplane, and in the count.
_HYDROSTATIC_ERROR, _MISCOUNT = 0.003, 0.15


def _near(points: Array, sector: Sector) -> str:
    middle = points[np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()]
    return "near x = {:.4g}, y = {:.4g}, z = {:.4g}".format(*middle + sector.centre)


def _sector(source: Mesh, panels: int, place: Place, findings: Findings) -> Sector:
    vertices = finely_cut(source) if source.patches else source.vertices
    low, high = vertices[..., 2].min(), vertices[..., 2].max()
    if low >= 0:
        raise place.error(
            f"it lies wholly above the water, from z = {low:.6g} to {high:.6g}; give the draft, "
            "which is the height of the waterline over the file's z = 0"
        )
    sector = clean_sector(vertices, source.symmetry, _SPECK / panels, findings)
    if sector is None:
        raise place.error(
            "no part of it encloses a volume under water, so there is no hull to panel"
        )
    rim = sector.wet.points[sector.wet.vertex_marks & RIM > 0]
    if len(rim) and not sector.stands_on_bed:
        raise place.error(
            f"the surface has a large opening under water, {_near(rim, sector)}. Close it; or, if "
            "it is the top of the hull, give a lower draft; or, if it is a half, mirror it"
        )
    return sector


def _report(wetted: Wetted, sector: Sector, panels: int, place: Place, findings: Findings) -> None:
    faults, count = wetted.findings, len(wetted.corners) * sector.mirrors.order
    where = ""
    if faults.flagged:
        where = ", " + _near(wetted.vertices[np.array(list(faults.flagged)) - 1, 0], sector)
    advice = "Try more panels, or mend the surface there"
    if faults.errors:
        raise place.error(f"the new panels fail their checks{where}: {faults.errors[0]}. {advice}")
    findings.warnings += [f"among the new panels{where}: {w}. {advice}" for w in faults.warnings]
    order = sector.mirrors.order
    new, old = order * moments(wetted.surface, wetted.corners), order * sector.moments
    error = max(abs(new[k] / old[k] - 1) for k in (VOLUME, WATERPLANE) if old[k])
    findings.steps.append(
        f"repanelled to {count} wetted panels, with a volume of {new[VOLUME]:.6g} for the "
        f"surface's {old[VOLUME]:.6g}"
    )
    if error > _HYDROSTATIC_ERROR:
        findings.warnings.append(
            f"the panels miss its volume or its waterplane by {error:.1%}; ask for more of them"
        )
    if abs(count / panels - 1) > _MISCOUNT:
        findings.warnings.append(f"its creases and small parts take {count} panels, not {panels}")


def repanelled(
    mesh: Mesh, panels: int, path: Source, stretch: float = 1.0, with_topsides: bool = True
) -> Mesh:
    """About `panels` on the whole wetted hull, below the mesh's z = 0; and its topsides.

    Where the hull is flat they are `stretch` times as long in x as they are wide.
    """
    if not FEWEST_PANELS <= panels <= MAX_PANELS:
        raise InputError(
            f"{panels} panels cannot be made; give from {FEWEST_PANELS} to {MAX_PANELS}"
        )
    place, findings = Place(path), Findings(np.empty(0, int))
    sector = _sector(mesh, panels, place, findings)
    wetted = wetted_hull(sector, panels, stretch)
    _report(wetted, sector, panels, place, findings)
    for step in findings.steps:
        log.info(f"{path}: {step}.")
    for warning in findings.warnings:
        log.warning(f"{path}: {warning}.")
    vertices = wetted.vertices
    if with_topsides:
        vertices = np.concatenate([vertices, topsides(sector, wetted, stretch)])
    # Only a plane through the origin can be declared.
    mirrors, (x, y, _) = sector.mirrors, sector.centre.tolist()
    declared = Symmetry(mirrors.x and x == 0, mirrors.y and y == 0)
    aside = Symmetry(mirrors.x != declared.x, mirrors.y != declared.y)
    vertices = aside.mirror_vertices(vertices) + sector.centre
    return Mesh(mesh.title, mesh.scales, declared, vertices)


def repanelled_with_doubts(mesh: Mesh, panels: int, path: Source) -> Mesh:
    """For a surface that no intake will see first, whose size or posture may be wrong."""
    for warning in posture_warnings(mesh):
        log.warning(f"{path}: {warning}.")
    return repanelled(mesh, panels, path)
