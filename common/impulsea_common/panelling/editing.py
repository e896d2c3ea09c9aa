"""Changing a triangulation until its vertices are the wanted ones."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling import kernels
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.lines import Lines
from impulsea_common.panelling.packing import Nodes
from impulsea_common.panelling.sizing import Sizing, applied
from impulsea_common.panelling.triangles import CREASE, PLANES, TOO_THIN, Triangles
from impulsea_common.units import Array

# In panels' sides: the edges of the scaffold, which has a vertex of its own near every node.
_SHORTEST, _LONGEST = 0.17, 0.5
# The cosine by which a new face may lean from its neighbours: by choice, and when all else fails.
_UPRIGHT, _LEANING = 0.7, 0.1
_MOST_SWEEPS = 30


@frozen
class Shape:
    """The surface that the panels should lie on."""

    cloud: Cloud
    lines: Lines

    def project(self, points: Array, normals: Array, marks: Array) -> Array:
        """Onto the line that each point's mark names, or with none onto the surface."""
        feet = self.lines.project(points, marks)[0]
        inner = marks == 0
        feet[inner] = self.cloud.project(points[inner], normals[inner])[0]
        return feet


class Editor:
    """A surface laid out for the kernels, which change it in place."""

    def __init__(self, surface: Triangles, densities: Array) -> None:
        ghost, border = len(surface.points), np.nonzero(surface.twins < 0)[0]
        starts, ends = surface.starts[border], surface.ends[border]
        # Each border side gets a face (end, start, ghost) behind it.
        behind = len(surface.starts) + 3 * np.arange(len(border))
        arriving = np.zeros(ghost, int)
        arriving[ends] = behind
        origin = np.append(surface.starts, np.column_stack([ends, starts, 0 * ends + ghost]))
        twin = np.append(surface.twins, np.zeros(3 * len(border), int))
        twin[border], twin[behind] = behind, border
        twin[behind + 1], twin[arriving[starts] + 2] = arriving[starts] + 2, behind + 1
        marks = np.append(surface.marks, np.zeros(3 * len(border), np.uint8))
        marks[behind] = marks[border]
        leaving = np.full(ghost + 1, -1)
        leaving[origin] = np.arange(len(origin))
        self.pinned = surface.pinned
        self._mesh = kernels.HalfEdges(
            np.vstack([surface.points, np.zeros(3)]),
            np.concatenate([densities, np.zeros((1, 3, 3))]),
            np.append(surface.vertex_marks & (CREASE - 1), 0).astype(np.int64),
            origin,
            twin,
            marks.astype(np.int64),
            leaving,
        )

    def collapse(
        self, reach: Array, longest: float = np.inf, facing: float = _UPRIGHT, forced: bool = False
    ) -> int:
        return kernels.collapse_edges(self._mesh, reach.astype(float), longest, facing, forced)

    def flip(self, sweeps: int = 4) -> None:
        for _ in range(sweeps):
            if not kernels.flip_edges(self._mesh):
                break

    @property
    def survivors(self) -> Array:
        return self._mesh.leaving[:-1] >= 0

    def surface(self) -> Triangles:
        mesh = self._mesh
        faces, marks = mesh.origin.reshape(-1, 3), mesh.marks.reshape(-1, 3).astype(np.uint8)
        real = (faces[:, 0] >= 0) & (faces.max(axis=1) < len(self.pinned))
        return Triangles(mesh.points[:-1], faces, marks, self.pinned).where(real)


def densities_on(surface: Triangles, sizing: Sizing) -> Array:
    return sizing.density(surface.points, surface.vertex_normals)


def split_on(surface: Triangles, edges: Array, shape: Shape) -> Triangles:
    """With the middle of each of `edges` put on the shape."""
    twins = surface.twins[edges]
    normals = surface.vector_areas[edges // 3]
    normals = normals + (twins >= 0)[:, None] * surface.vector_areas[twins // 3]
    middles, marks = surface.midpoints(edges), surface.marks.ravel()[edges]
    feet = shape.project(middles, normals / (norm(normals)[:, None] + 1e-300), marks)
    # A sliver's middle is on the surface already, and the least shift would fold it.
    room = np.minimum(
        surface.areas[edges // 3], surface.areas[np.where(twins < 0, edges, twins) // 3]
    )
    safe = norm(feet - middles) * norm(surface.vectors(edges)) < room
    return surface.split(edges, np.where(safe[:, None], feet, middles))


def scaffold(surface: Triangles, shape: Shape, sizing: Sizing) -> Triangles:
    """The same surface in even triangles, about a third of a panel long."""
    for sweep in range(_MOST_SWEEPS):
        editor = Editor(surface, densities_on(surface, sizing))
        # The shortest go first, or one vertex would swallow a whole neighbourhood.
        for share in (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0) if sweep == 0 else (1.0,):
            editor.collapse(share * _SHORTEST * ~surface.pinned, _LONGEST)
            editor.flip(2)
        surface = editor.surface()
        densities, edges = densities_on(surface, sizing), surface.edges
        mean = (densities[surface.starts[edges]] + densities[surface.ends[edges]]) / 2
        long = edges[norm(applied(mean, surface.vectors(edges))) > _LONGEST]
        if len(long) <= 0.003 * len(edges) and (sweep > 8 or not len(long)):
            break
        surface = split_on(surface, long, shape)
    return surface


def _stand_ins(surface: Triangles, nodes: Nodes) -> Array:
    """For each node, the scaffold's nearest vertex on the same line or the same face; or -1."""
    from scipy.spatial import cKDTree

    found = np.full(len(nodes), -1)
    for mark in np.unique(nodes.marks):
        own = np.nonzero(nodes.marks == mark)[0]
        among = np.nonzero(surface.vertex_marks & mark if mark else surface.vertex_marks == 0)[0]
        if len(among):
            ranks = list(range(1, min(6, len(among)) + 1))
            near = among[cKDTree(surface.points[among]).query(nodes.points[own], k=ranks)[1]]
            agree = dot(surface.vertex_normals[near], nodes.normals[own, None]) >= 0
            found[own] = near[np.arange(len(own)), agree.argmax(axis=1)]
    return found


def on_planes(points: Array, marks: Array) -> Array:
    return np.where(marks[:, None] & PLANES > 0, 0.0, points)


def unfolded(surface: Triangles, points: Array) -> Triangles:
    """Moved to `points`, but only so far that no face tips over or grows too thin."""
    shares = np.ones(len(points))
    for share in (0.5, 0.25, 0.0, 0.0, 0.0, 0.0):
        moved = surface.moved_to(surface.points + shares[:, None] * (points - surface.points))
        kept = dot(moved.vector_areas, surface.vector_areas)
        tipped = kept < surface.areas * np.maximum(0.7 * moved.areas, 0.2 * surface.areas)
        tipped |= moved.slenderness > np.maximum(1.001 * surface.slenderness, TOO_THIN)
        if not tipped.any():
            break
        shares[surface.faces[tipped]] = share
    return moved


def through_nodes(surface: Triangles, nodes: Nodes, sizing: Sizing) -> Triangles:
    """The scaffold, with all removed that can be but one vertex for each node."""
    stand_ins = _stand_ins(surface, nodes)
    nodes, stand_ins = nodes.where(stand_ins >= 0), stand_ins[stand_ins >= 0]
    targets, spare = surface.points.copy(), ~surface.pinned
    targets[stand_ins[spare[stand_ins]]] = nodes.points[spare[stand_ins]]
    spare[stand_ins] = False
    editor = Editor(surface, densities_on(surface, sizing))
    for reach in (0.25, 0.35, 0.45, 0.6, 0.8, 1.2, 2.0):
        editor.collapse(reach * spare)
        editor.flip()
    for facing in (_UPRIGHT, 0.5, 0.3, _LEANING):
        editor.collapse(2.0 * spare, facing=facing)
        editor.flip()
    coarse = editor.surface()
    return unfolded(coarse, on_planes(targets[editor.survivors], coarse.vertex_marks))
