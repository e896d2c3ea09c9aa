"""Triangles that share their vertices, with marks on the edges that panels must follow."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.neighbours import connected_groups
from impulsea_common.geometry.panels import norm
from impulsea_common.units import Array

# An edge's mark. The first three are borders in the planes x = 0, y = 0 and z = 0.
ON_X, ON_Y, WATERLINE, RIM, CREASE = 1, 2, 4, 8, 16
PLANES = np.array([ON_X, ON_Y, WATERLINE])
# The slenderness of a face that is too thin to keep. The checks warn at 25.
TOO_THIN = 19.0


def unit(vectors: Array) -> Array:
    return vectors / (norm(vectors)[..., None] + 1e-300)


def following(sides: Array, steps: int = 1) -> Array:
    """The next side round the same face."""
    return sides - sides % 3 + (sides + steps) % 3


def summed(index: Array, values: Array, count: int) -> Array:
    """Rows of `values` added up by `index`."""
    flat = values.reshape(len(values), int(np.prod(values.shape[1:])))
    sums = np.column_stack([np.bincount(index, column, count) for column in flat.T])
    return sums.reshape(count, *values.shape[1:])


@frozen
class Triangles:
    """Side 3 f + k runs from vertex k of face f to the next; `marks` is (faces, 3), one for each.

    `pinned` marks the points that may be neither moved nor removed.
    """

    points: Array
    faces: Array
    marks: Array
    pinned: Array

    @classmethod
    def plain(cls, points: Array, faces: Array) -> "Triangles":
        return cls(points, faces, np.zeros(faces.shape, np.uint8), np.zeros(len(points), bool))

    def __len__(self) -> int:
        return len(self.faces)

    @cached_property
    def starts(self) -> Array:
        return self.faces.ravel()

    @cached_property
    def ends(self) -> Array:
        return self.faces[:, [1, 2, 0]].ravel()

    @property
    def corners(self) -> Array:
        return self.points[self.faces]

    def vectors(self, sides: Array | slice = slice(None)) -> Array:
        return self.points[self.ends[sides]] - self.points[self.starts[sides]]

    def midpoints(self, sides: Array) -> Array:
        return (self.points[self.ends[sides]] + self.points[self.starts[sides]]) / 2

    @cached_property
    def vector_areas(self) -> Array:
        first, second, third = (self.points[column] for column in self.faces.T)
        return np.cross(second - first, third - first) / 2

    @cached_property
    def areas(self) -> Array:
        return norm(self.vector_areas)

    @cached_property
    def slenderness(self) -> Array:
        """The square of each face's longest side, over its area."""
        return norm(self.vectors()).reshape(-1, 3).max(axis=1) ** 2 / (self.areas + 1e-300)

    @cached_property
    def vertex_normals(self) -> Array:
        return unit(summed(self.starts, self.vector_areas.repeat(3, axis=0), len(self.points)))

    @cached_property
    def _sharing(self) -> tuple[Array, Array]:
        keys = np.minimum(self.starts, self.ends) * len(self.points)
        keys += np.maximum(self.starts, self.ends)
        order = np.argsort(keys)
        firsts = np.nonzero(np.diff(keys[order], prepend=-1))[0]
        counts = np.diff(firsts, append=len(keys))
        sharers, twins = np.empty(len(keys), int), np.full(len(keys), -1)
        sharers[order] = counts.repeat(counts)
        one, other = order[firsts[counts == 2]], order[firsts[counts == 2] + 1]
        twins[one], twins[other] = other, one
        return sharers, twins

    @property
    def sharers(self) -> Array:
        """How many faces share each side's edge."""
        return self._sharing[0]

    @property
    def twins(self) -> Array:
        """The other side on each side's edge; -1 unless exactly two faces share it."""
        return self._sharing[1]

    @cached_property
    def edges(self) -> Array:
        """One side for each edge."""
        return np.nonzero(self.twins < np.arange(len(self.twins)))[0]

    @cached_property
    def pieces(self) -> Array:
        """A label for each face, shared by those that edges join."""
        joined = self.edges[self.twins[self.edges] >= 0]
        return connected_groups(len(self), joined // 3, self.twins[joined] // 3)

    @cached_property
    def vertex_marks(self) -> Array:
        """The marks of all the edges at each point."""
        marks, sides = np.zeros(len(self.points), np.uint8), np.nonzero(self.marks.ravel())[0]
        for vertices in (self.starts, self.ends):
            np.bitwise_or.at(marks, vertices[sides], self.marks.ravel()[sides])
        return marks

    def moved_to(self, points: Array) -> "Triangles":
        moved = replace(self, points=points)
        if "_sharing" in vars(self):
            vars(moved)["_sharing"] = self._sharing
        return moved

    def where(self, keep: Array) -> "Triangles":
        """These faces, with only the points that they use."""
        faces, used = self.faces[keep], np.zeros(len(self.points), bool)
        used[faces] = True
        numbers = np.cumsum(used) - 1
        return Triangles(self.points[used], numbers[faces], self.marks[keep], self.pinned[used])

    def with_borders_marked(self) -> "Triangles":
        """A border in two planes is taken as in the plane of symmetry, which closes the hull."""
        border, marks = np.nonzero(self.twins < 0)[0], self.marks.ravel() & CREASE
        flat = (self.points[self.starts[border]] == 0) & (self.points[self.ends[border]] == 0)
        marks[border] = np.where(flat.any(axis=1), PLANES[flat.argmax(axis=1)], RIM)
        return replace(self, marks=marks.reshape(-1, 3))

    def bisected(self, middles: Array, points: Array) -> "Triangles":
        """Split each side at the vertex in `middles`, or not at -1; `points` are the new ones."""
        points = np.concatenate([self.points, points])
        faces, marks, middles = self.faces, self.marks, middles.reshape(-1, 3)
        done_faces, done_marks = [], []
        while len(faces):
            whole = (middles < 0).all(axis=1)
            done_faces.append(faces[whole])
            done_marks.append(marks[whole])
            faces, marks, middles = faces[~whole], marks[~whole], middles[~whole]
            # The longest first, which keeps the parts from growing thin.
            lengths = norm(points[faces[:, [1, 2, 0]]] - points[faces])
            turn = (np.where(middles < 0, -1, lengths).argmax(axis=1)[:, None] + [0, 1, 2]) % 3
            (a, b, c), (ab, bc, ca), (middle, on_bc, on_ca) = (
                np.take_along_axis(each, turn, axis=1).T for each in (faces, marks, middles)
            )
            faces = np.block([[a, middle], [middle, b], [c, c]]).T
            marks = np.block([[ab, ab], [0 * ab, bc], [ca, 0 * ab]]).T
            none = np.full_like(middle, -1)
            middles = np.block([[none, none], [none, on_bc], [on_ca, none]]).T
        pinned = np.append(self.pinned, np.zeros(len(points) - len(self.points), bool))
        return Triangles(points, np.concatenate(done_faces), np.concatenate(done_marks), pinned)

    def split(self, edges: Array, points: Array) -> "Triangles":
        """With a new point on each of `edges`."""
        middles, twins = np.full(len(self.starts), -1), self.twins[edges]
        middles[edges] = len(self.points) + np.arange(len(edges))
        middles[twins[twins >= 0]] = middles[edges[twins >= 0]]
        return self.bisected(middles, points)

    def cut(self, axis: int, tolerance: float) -> "Triangles":
        """With no face across the plane where this coordinate is zero."""
        points = self.points.copy()
        points[np.abs(points[:, axis]) <= tolerance, axis] = 0.0
        levels, edges = points[:, axis], self.edges
        edges = edges[levels[self.starts[edges]] * levels[self.ends[edges]] < 0]
        start, end = points[self.starts[edges]], points[self.ends[edges]]
        crossings = start + (end - start) * (start[:, [axis]] / (start - end)[:, [axis]])
        crossings[:, axis] = 0.0
        return self.moved_to(points).split(edges, crossings)
