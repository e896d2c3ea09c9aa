"""From the facets of a file to one clean sector of the hull, cut at the free surface."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.findings import Findings, counted
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.holes import with_holes_filled, with_slits_closed
from impulsea_common.panelling.moments import moments
from impulsea_common.panelling.skin import manifold, outer_skin
from impulsea_common.panelling.stitching import WIDEST_GAP, stitched, welded
from impulsea_common.panelling.triangles import RIM, Triangles
from impulsea_common.units import Array

_SAMPLES, _MIRRORED_SAMPLES = 60_000, 4_000
# Over the root of the area: how far the two sides may differ, on average and anywhere. Sides that
# were tessellated apart differ by a third of this, and a heel of half a degree by more.
_MEAN_ASYMMETRY, _GREATEST_ASYMMETRY = 4e-4, 8e-3
# Over the extent: a half's open edge is this near its centreplane.
_NEAR_CENTREPLANE = 1e-3
_NEAR_BED = 1e-4
# Over the wetted area: the largest hole that is closed, and the least that is worth a warning.
_LARGEST_HOLE, _NOTABLE = 0.03, 1e-3


@frozen
class Sector:
    """The parts under and over water. The planes of `mirrors` pass through `centre`.

    The parts' coordinates are from `centre`, and on the positive side of each plane.
    """

    wet: Triangles
    dry: Triangles
    mirrors: Symmetry
    centre: Array

    @cached_property
    def moments(self) -> Array:
        return moments(self.wet, self.wet.faces[:, [0, 1, 2, 2]])

    @property
    def draft(self) -> float:
        return float(-self.wet.points[:, 2].min())

    @property
    def stands_on_bed(self) -> bool:
        """Whether it is open at its bottom and nowhere else, as a pile is."""
        rim = self.wet.points[self.wet.vertex_marks & RIM > 0, 2]
        return bool(len(rim) and rim.max() < -(1 - _NEAR_BED) * self.draft)


def _is_half(surface: Triangles) -> bool:
    """Whether it lies on one side of y = 0, and is open along that plane under water."""
    tolerance = _NEAR_CENTREPLANE * np.ptp(surface.points, axis=0).max()
    across = surface.points[:, 1]
    if min(across.max(), -across.min()) > tolerance:
        return False
    rim = np.nonzero(surface.sharers == 1)[0]
    middles = surface.midpoints(rim)
    along = (np.abs(middles[:, 1]) < tolerance) & (middles[:, 2] < 0)
    return bool(norm(surface.vectors(rim[along])).sum() > -surface.points[:, 2].min())


def _whole(vertices: Array, declared: Symmetry, findings: Findings) -> tuple[Triangles, Symmetry]:
    """The facets welded, with their mirror images."""
    is_quadrilateral = (vertices[:, 2] != vertices[:, 3]).any(axis=1)
    facets = vertices[:, :3]
    if is_quadrilateral.any():
        # Four triangles about the middle keep the volume under a warped panel.
        corners = vertices[is_quadrilateral]
        middles = corners.mean(axis=1, keepdims=True).repeat(4, axis=1)
        fans = np.stack([corners, np.roll(corners, -1, axis=1), middles], axis=2)
        facets = np.concatenate([facets[~is_quadrilateral], fans.reshape(-1, 3, 3)])
    surface = welded(facets)
    if not declared.y and len(surface) and _is_half(surface):
        findings.steps.append("it is a half, open along y = 0, so it is mirrored")
        declared = Symmetry(declared.x, True)
    if declared.order > 1:
        surface = welded(declared.mirror_vertices(surface.corners))
    return surface, declared


def _is_mirrored(cloud: Cloud, axis: int, level: float) -> bool:
    some, signs = cloud.first(_MIRRORED_SAMPLES), np.where(np.arange(3) == axis, -1.0, 1.0)
    images = some.points * signs + (1 - signs) * level
    near = cloud.nearest(images, some.normals * signs)
    offsets = images - cloud.points[near]
    # Random points leave gaps of up to twice their spacing.
    gaps = np.maximum(np.abs(dot(offsets, cloud.normals[near])), norm(offsets) - 2 * cloud.spacing)
    gaps /= np.sqrt(cloud.area)
    # A mast or a crane on one side need not cost the hull its symmetry.
    wet = some.points[:, 2] < 0
    return bool(
        gaps[wet].max(initial=0) < _GREATEST_ASYMMETRY
        and gaps[wet].sum() <= _MEAN_ASYMMETRY * wet.sum()
        and np.quantile(gaps, 0.9) < _GREATEST_ASYMMETRY
    )


def _mirrors(surface: Triangles, declared: Symmetry) -> tuple[Symmetry, Array]:
    """The planes of symmetry, and a point on both."""
    cloud, centre, found = Cloud.on(surface, _SAMPLES), np.zeros(3), [declared.x, declared.y]
    under = surface.points[surface.points[:, 2] < 0]
    for axis in np.nonzero(np.logical_not(found))[0].tolist():
        middle = (under[:, axis].min() + under[:, axis].max()) / 2
        level = middle if abs(middle) > _NEAR_CENTREPLANE * np.ptp(under[:, axis]) else 0.0
        found[axis] = _is_mirrored(cloud, axis, level)
        # Off a plane of symmetry, any odd place will do at which no border lies.
        centre[axis] = level if found[axis] else middle + np.ptp(under[:, axis]) / 100 / np.pi
    return Symmetry(*map(bool, found)), centre


def _at_waterline(surface: Triangles, speck: float) -> tuple[Triangles, Triangles]:
    """The wet and dry parts. An island of under the area `speck` is taken as awash."""
    points, rim = surface.points.copy(), surface.starts[surface.twins < 0]
    draft, tolerance = -points[:, 2].min(), ROUNDING * np.ptp(points, axis=0).max()
    if points[:, 2].max() < WATERLINE_TOLERANCE * draft:
        rim = rim[(points[rim, :2] != 0).all(axis=1) | (points[rim, 2] == points[:, 2].max())]
        points[rim[points[rim, 2] > -WATERLINE_TOLERANCE * draft], 2] = 0.0
    surface = surface.moved_to(points).cut(2, tolerance)
    heights = surface.points[surface.faces, 2]
    under, over = heights.min(axis=1) < 0, np.nonzero(heights.min(axis=1) >= 0)[0]
    above = surface.where(over)
    areas, rises = (np.bincount(above.pieces, each) for each in (above.areas, heights[over].sum(1)))
    awash = over[((areas < speck) & (rises > 0))[above.pieces]]
    under[awash], points = True, surface.points.copy()
    points[surface.faces[awash], 2] = -tolerance
    surface = surface.moved_to(points)
    return surface.where(under), surface.where(~under & (heights.max(axis=1) > 0))


def _without_specks(part: Triangles, speck: float) -> Triangles:
    part = manifold(part)
    keep = (np.bincount(part.pieces, part.areas) >= speck)[part.pieces]
    return (part if keep.all() else part.where(keep)).with_borders_marked()


def _facing_the_sea(wet: Triangles, findings: Findings) -> Triangles:
    """An inner skin, joined to the outer one over the gunwale, encloses a negative volume."""
    middles = wet.corners.mean(axis=1)
    volumes = np.bincount(wet.pieces, dot(middles[:, :2], wet.vector_areas[:, :2]))
    if volumes.min() < 0 < volumes.max():
        findings.steps.append("left out an inner skin, which the sea does not touch")
        return wet.where(volumes[wet.pieces] > 0)
    return wet


def _report(area: float, hidden: float, plates: float, holes: Array, findings: Findings) -> None:
    """`area` is the wetted one; the others are what was left out, and what was closed."""
    if hidden > _NOTABLE * area:
        findings.steps.append(f"left out an area of {hidden:.4g} that is hidden inside the hull")
    if plates > _NOTABLE * area:
        findings.warnings.append(
            f"left out an area of {plates:.4g} in plates of no thickness, such as bilge keels; "
            "to keep them, add them to the new mesh and list them in NPDIPOLE"
        )
    if holes.sum() > 0.1 * _NOTABLE * area:
        told = findings.warnings if holes.max() > _NOTABLE * area else findings.steps
        told.append(
            f"closed {counted(len(holes), 'hole')} under water, {holes.sum() / area:.2%} of the "
            "wetted area"
        )


def clean_sector(
    vertices: Array, declared: Symmetry, speck: float, findings: Findings
) -> Sector | None:
    """None if no hull is in the water. Parts under the share `speck` of its area are ignored."""
    surface, declared = _whole(vertices, declared, findings)
    if not surface.areas.sum() > 0:
        return None
    extent = np.ptp(surface.points, axis=0).max()
    surface, hidden, plates = outer_skin(stitched(surface))
    surface = manifold(surface)
    if not surface.points[:, 2].min(initial=0) < -ROUNDING * extent:
        return None
    area = surface.areas[surface.points[surface.faces, 2].min(axis=1) < 0].sum()
    surface, holes = with_slits_closed(surface, _LARGEST_HOLE * area, WIDEST_GAP * extent)
    mirrors, centre = _mirrors(surface, declared)
    surface = surface.moved_to(surface.points - centre)
    for axis in np.nonzero([mirrors.x, mirrors.y])[0].tolist():
        surface = surface.cut(axis, ROUNDING * extent)
        surface = surface.where(surface.points[surface.faces, axis].max(axis=1) > 0)
    wet, dry = (
        _without_specks(part, speck * area) for part in _at_waterline(surface, speck * area)
    )
    if not len(wet):
        return None
    wet, cut_holes = with_holes_filled(wet, _LARGEST_HOLE * area / mirrors.order)
    _report(area, hidden, plates, np.append(holes, mirrors.order * cut_holes), findings)
    return Sector(_facing_the_sea(wet, findings), dry, mirrors, centre)
