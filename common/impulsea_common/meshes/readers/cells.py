"""From nodes and cells of any shape to facets of three or four corners."""

from collections.abc import Callable, Iterable
from enum import IntEnum
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.limits import MAX_FACETS, MAX_MAGNITUDE
from impulsea_common.meshes.readers.polygons import split_polygons
from impulsea_common.units import Array


class Shape(IntEnum):
    """A solid's value is its count of corners."""

    OTHER = 0
    POLYGON = 1
    TETRAHEDRON = 4
    PYRAMID = 5
    WEDGE = 6
    HEXAHEDRON = 8


_FACES = {
    Shape.TETRAHEDRON: ("0122", "0133", "0233", "1233"),
    Shape.PYRAMID: ("0123", "0144", "1244", "2344", "3044"),
    Shape.WEDGE: ("0122", "3455", "0143", "1254", "2035"),
    Shape.HEXAHEDRON: ("0123", "4567", "0154", "1265", "2376", "3047"),
}


@frozen
class Cells:
    """Each cell has `sizes` corners, which are in `nodes` from its `starts` on."""

    nodes: Array
    starts: Array
    sizes: Array
    shapes: Array


def polygons(nodes: Array, sizes: Array, starts: Array | None = None) -> Cells:
    """By default each follows the last in `nodes`."""
    starts = np.cumsum(sizes) - sizes if starts is None else starts
    return Cells(nodes, starts, sizes, np.full(len(sizes), Shape.POLYGON))


def in_blocks(blocks: Iterable[tuple[Shape, Array]]) -> Cells:
    """Each block is (cells, corners)."""
    shapes, parts = zip((Shape.OTHER, np.empty((0, 0), int)), *blocks, strict=True)
    counts = [len(part) for part in parts]
    sizes = np.repeat([part.shape[1] for part in parts], counts)
    nodes = np.concatenate([part.ravel() for part in parts])
    return Cells(nodes, np.cumsum(sizes) - sizes, sizes, np.repeat(shapes, counts))


def indices_of(tags: Array, used: Array, place_of: Callable[[int], Place]) -> Array:
    """Where each used tag is among the nodes', or -1. `place_of` finds a node in the file."""
    order = np.argsort(tags, kind="stable")
    ranked = tags[order]
    if (twice := ranked[1:] == ranked[:-1]).any():
        node = int(order[twice.argmax() + 1])
        raise place_of(node).error(f"node {tags[node]:.0f} is listed twice")
    found = np.searchsorted(ranked, used)
    return np.where(np.append(ranked, np.nan)[found] == used, np.append(order, -1)[found], -1)


def _outer_faces(points: Array, cells: Cells, nodes: Array) -> Array:
    """Those that only one solid has, turned to face away from it."""
    faces, inside = [], []
    for shape, layout in _FACES.items():
        corners = nodes[cells.starts[cells.shapes == shape, None] + np.arange(shape)]
        faces.append(corners[:, [list(map(int, face)) for face in layout]].reshape(-1, 4))
        inside.append(np.repeat(points[corners].mean(axis=1), len(layout), axis=0))
    listed = np.concatenate(faces)
    keys = np.sort(listed, axis=1)
    keys[:, 1:][keys[:, 1:] == keys[:, :-1]] = -1
    _, first, uses = np.unique(np.sort(keys, axis=1), axis=0, return_index=True, return_counts=True)
    outer = np.sort(first[uses == 1])
    listed, at = listed[outer], points[listed[outer]]
    normals = np.cross(at[:, 2] - at[:, 0], at[:, 3] - at[:, 1])
    inward = (normals * (at.mean(axis=1) - np.concatenate(inside)[outer])).sum(axis=1) < 0
    listed[inward] = listed[inward][:, [1, 0, 3, 2]]
    return listed


def _checked_nodes(cells: Cells, count: int, path: Path, lines: Array | None) -> Array:
    def require(sound: Array, cause: str) -> None:
        if not (sound := sound | (cells.shapes == Shape.OTHER)).all():
            cell = int(sound.argmin())
            place = Place(path, None if lines is None else int(lines[cell]))
            raise place.error(f"{'this face' if place.line else f'cell {cell + 1}'} {cause}")

    ends, nodes = cells.starts + cells.sizes, cells.nodes
    require(cells.sizes >= np.maximum(cells.shapes, 3), "has too few corners")
    require((cells.starts >= 0) & (ends <= len(nodes)), "runs past the end of the list of corners")
    if (unknown := ~((nodes >= 0) & (nodes < count) & (nodes == np.round(nodes)))).any():
        before = np.append(0, np.cumsum(unknown))
        spans = before.take(cells.starts, mode="clip"), before.take(ends, mode="clip")
        require(spans[0] == spans[1], "uses a node that the file does not list")
        nodes = np.where(unknown, 0, nodes)
    return nodes.astype(np.int64, copy=False)


def check_count(count: int, path: Path) -> None:
    if not count:
        raise Place(path).error("the file holds no faces; export the hull's surface as a mesh")
    if count > MAX_FACETS:
        raise Place(path).error(
            f"the file holds {count} facets, and the limit is {MAX_FACETS}; export it more coarsely"
        )


def check_coordinates(points: Array, path: Path) -> None:
    if points.size and not -MAX_MAGNITUDE <= points.min() <= points.max() <= MAX_MAGNITUDE:
        raise Place(path).error("a coordinate is not a finite number; export the mesh again")


def facets(points: Array, cells: Cells, path: Path, lines: Array | None = None) -> Array:
    """(facets, 4, 3): the polygons in their order or, if there are none, the solids' outer faces.

    `lines` holds each cell's line in the file.
    """
    check_coordinates(points, path)
    nodes, flat = _checked_nodes(cells, len(points), path, lines), cells.shapes == Shape.POLYGON
    if flat.any():
        corners = split_polygons(points, nodes, cells.starts[flat], cells.sizes[flat])
    elif len(corners := _outer_faces(points, cells, nodes)):
        log.info(f"{path}: it holds only solid cells, so their outer faces are taken.")
    check_count(len(corners), path)
    return points[corners]
