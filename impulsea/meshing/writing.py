"""From the options of `impulsea mesh` to a GDF."""

import math
from argparse import Namespace
from dataclasses import dataclass, fields, replace

import numpy as np

from impulsea.commands.arguments import write_new
from impulsea.commands.framing import framing_of
from impulsea.meshing import shapes
from impulsea.meshing.recipes import Recipe
from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_PANELS
from impulsea_common.meshes.formats import read_mesh
from impulsea_common.meshes.framing import AS_SAVED
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Array, Scales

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


def _wigley(options: Recipe) -> _Body:
    form, length = shapes.WIGLEY_FORMS[options.hull], options.length
    beam, draft = options.beam or form.beam * length, options.draft or form.draft * length
    form = replace(form, beam=beam / length, draft=draft / length)
    along, down = options.panels
    title = f"Wigley hull {options.hull}, length {length:g}, beam {beam:g}, draft {draft:g}"
    return _Body(title, length, shapes.wigley(form, length, _share(along, 2, "ALONG"), down))


def _spheroid(options: Recipe) -> _Body:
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


def _cylinder(options: Recipe) -> _Body:
    around, down, radial = options.panels
    radial = 0 if options.no_bottom else radial
    vertices = shapes.cylinder(
        options.radius, options.draft, _share(around, 4, "AROUND"), down, radial
    )
    return _Body(
        f"Cylinder, radius {options.radius:g}, draft {options.draft:g}", options.radius, vertices
    )


def _box(options: Recipe) -> _Body:
    along, across, down = options.panels
    sizes = options.length, options.beam, options.draft
    vertices = shapes.box(*sizes, _share(along, 2, "ALONG"), _share(across, 2, "ACROSS"), down)
    return _Body("Box, {:g} x {:g} x {:g}".format(*sizes), options.length, vertices)


def _offsets(options: Recipe) -> _Body:
    from impulsea.meshing.from_offsets import hull_surface, panelled

    assert options.table is not None
    framing = options.framing or AS_SAVED
    if options.x_aft:
        framing = replace(framing, bow="-x")
    surface = hull_surface(options.table, framing, options.freeboard, framing.scale is None)
    mesh = panelled(surface, options.panels[0], options.panels[1], options.table)
    length = np.ptp(surface.vertices[surface.vertices[..., 2] <= 0, 0])
    return _Body(mesh.title, float(length), mesh.vertices, mesh.symmetry)


def surface_in(options: Namespace) -> Mesh:
    """That of a mesh file or a table of offsets, framed."""
    from impulsea.meshing.from_offsets import TABLE_SUFFIXES, hull_surface

    path, framing = options.file, framing_of(options)
    if path.suffix.lower() in TABLE_SUFFIXES:
        return hull_surface(path, framing, math.inf, False)
    return read_mesh(path, framing)


def repanelled_mesh(options: Namespace) -> Mesh:
    from impulsea_common.panelling.repanel import repanelled_with_doubts

    mesh = repanelled_with_doubts(surface_in(options), options.panels, options.file)
    return replace(mesh, scales=replace(mesh.scales, length=options.ulen or mesh.scales.length))


def generated_mesh(options: Recipe) -> Mesh:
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
    own = body.symmetry
    kept = Symmetry(own.x and "x" in options.symmetry, own.y and "y" in options.symmetry)
    mirrored = Symmetry(own.x != kept.x, own.y != kept.y)
    scales = Scales(options.ulen or body.length, options.gravity)
    return Mesh(body.title, scales, kept, mirrored.mirror_vertices(body.vertices))


def _recipe(options: Namespace) -> Recipe:
    given = {field.name: getattr(options, field.name, None) for field in fields(Recipe)}
    given["framing"] = framing_of(options) if options.shape == "offsets" else None
    return Recipe(**{name: value for name, value in given.items() if value is not None})


def write_mesh(options: Namespace) -> None:
    repanels = options.shape == "repanel"
    mesh = repanelled_mesh(options) if repanels else generated_mesh(_recipe(options))
    write_new(options.output.parent, {options.output.name: gdf_text(mesh)}, options.force)
    count = len(mesh.vertices)
    dry = int((mesh.vertices[..., 2].min(axis=1) >= 0).sum()) * mesh.symmetry.order
    log.info(
        f"Wrote {options.output}: {count} panels, {count * mesh.symmetry.order} on the whole body"
        + (f", of which {dry} are above the water." if dry else ".")
    )
