"""From the options of `impulsea mesh` to a GDF."""

import math
from argparse import Namespace
from dataclasses import dataclass, replace

import numpy as np

from common.console import log
from common.errors import InputError, Place
from common.geometry.symmetry import Symmetry
from common.limits import MAX_PANELS
from common.meshes.gdf import gdf_text
from common.meshes.mesh import Mesh
from common.units import Array, Scales
from impulsea.commands.arguments import write_new
from impulsea.meshing import shapes
from impulsea.meshing.lofting import loft
from impulsea.meshing.offsets import Section, read_offsets

_QUADRANT = Symmetry(x=True, y=True)


@dataclass(frozen=True, eq=False)
class _Body:
    title: str
    length: float
    vertices: Array
    symmetry: Symmetry = _QUADRANT


def _share(count: int, parts: int, name: str) -> int:
    if count % parts:
        raise InputError(f"--panels: {name} = {count} must be a multiple of {parts}, for symmetry")
    return count // parts


def _wigley(options: Namespace) -> _Body:
    form, length = shapes.WIGLEY_FORMS[options.hull], options.length
    beam, draft = options.beam or form.beam * length, options.draft or form.draft * length
    form = replace(form, beam=beam / length, draft=draft / length)
    along, down = options.panels
    title = f"Wigley hull {options.hull}, length {length:g}, beam {beam:g}, draft {draft:g}"
    return _Body(title, length, shapes.wigley(form, length, _share(along, 2, "ALONG"), down))


def _spheroid(options: Namespace) -> _Body:
    radius, depth = options.radius, options.submergence
    length = options.length or 2 * radius
    along, girth = _share(options.panels[0], 2, "ALONG"), options.panels[1]
    if 0 < depth <= radius:
        raise InputError("--submergence must be 0, or more than the radius")
    if not depth and length == 2 * radius:
        return _Body(
            f"Hemisphere, radius {radius:g}", radius, shapes.hemisphere(radius, along, girth)
        )
    vertices = shapes.spheroid(
        length, radius, depth, along, _share(girth, 2 if depth else 1, "GIRTH")
    )
    title = f"Spheroid, length {length:g}, radius {radius:g}, axis at depth {depth:g}"
    return _Body(title, options.length or radius, vertices)


def _cylinder(options: Namespace) -> _Body:
    around, down, radial = options.panels
    radial = 0 if options.no_bottom else radial
    vertices = shapes.cylinder(
        options.radius, options.draft, _share(around, 4, "AROUND"), down, radial
    )
    return _Body(
        f"Cylinder, radius {options.radius:g}, draft {options.draft:g}", options.radius, vertices
    )


def _box(options: Namespace) -> _Body:
    along, across, down = options.panels
    sizes = options.length, options.beam, options.draft
    vertices = shapes.box(*sizes, _share(along, 2, "ALONG"), _share(across, 2, "ACROSS"), down)
    return _Body("Box, {:g} x {:g} x {:g}".format(*sizes), options.length, vertices)


def _offsets(options: Namespace) -> _Body:
    offsets = read_offsets(options.table)
    ends = [Section(x, np.array([[0.0, z], [0.0, z]])) for x, z in offsets.profile]
    sections = sorted(offsets.sections + ends, key=lambda section: section.x)
    draft = options.draft * (offsets.unit or 1.0)
    if options.x_aft:
        sections = [Section(-section.x, section.points) for section in reversed(sections)]
    top = max(section.points[:, 1].max() for section in sections)
    wetted = [section for section in sections if section.points[0, 1] < draft]
    if len(wetted) < 2 or draft > top or not any(section.points[:, 0].any() for section in wetted):
        keel = min(section.points[0, 1] for section in sections)
        raise Place(options.table).error(
            f"--draft {draft:g} must put two stations or more in the water, and lie within the "
            f"table's heights, which run from {keel:g} to {top:g}"
        )
    if math.isfinite(options.freeboard) and draft + options.freeboard > top * (1 + 1e-9):
        log.warning(f"the table ends at z = {top:g}; above that the sides are taken as vertical.")
    freeboard = top - draft if math.isinf(options.freeboard) else options.freeboard
    vertices = loft(sections, draft, options.panels[0], options.panels[1], freeboard)
    title = f"Hull from {options.table.name}, draft {draft:g}"
    return _Body(title, wetted[-1].x - wetted[0].x, vertices, Symmetry(y=True))


def generated_mesh(options: Namespace) -> Mesh:
    first, *others = options.panels
    if first * sum(others) + math.prod(others) > MAX_PANELS // 2:
        raise InputError(f"--panels asks for more than the limit of {MAX_PANELS} panels")
    builders = {
        "wigley": _wigley,
        "spheroid": _spheroid,
        "cylinder": _cylinder,
        "box": _box,
        "offsets": _offsets,
    }
    body = builders[options.shape](options)
    kept = Symmetry("x" in options.symmetry, "y" in options.symmetry)
    mirrored = Symmetry(body.symmetry.x and not kept.x, not kept.y)
    scales = Scales(options.ulen or body.length, options.gravity)
    return Mesh(body.title, scales, kept, mirrored.mirror_vertices(body.vertices))


def write_mesh(options: Namespace) -> None:
    mesh = generated_mesh(options)
    write_new(options.output.parent, {options.output.name: gdf_text(mesh)}, options.force)
    count = len(mesh.vertices)
    log.info(
        f"Wrote {options.output}: {count} panels, {count * mesh.symmetry.order} on the whole body."
    )
