"""The lines that panel edges follow: the waterline, the profile, creases and open rims."""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling.triangles import Triangles, unit
from impulsea_common.units import Array

# A line has a corner where it turns by this much within this share of a panel to each side.
_CORNER, _REACH = np.radians(38), 0.15
# Over the panels' size: the least distance between such corners, and the spacing of samples.
_APART, _STEP = 0.4, 0.1


def girths(points: Array) -> Array:
    return np.append(0, np.cumsum(norm(np.diff(points, axis=0))))


def interpolated(wanted: Array, known: Array, points: Array) -> Array:
    return np.column_stack([np.interp(wanted, known, column) for column in points.T])


def _chains(surface: Triangles) -> list[tuple[int, list[int]]]:
    """The mark and the vertices of each line between junctions. A loop ends where it starts."""
    edges = surface.edges[surface.marks.ravel()[surface.edges] > 0]
    links: dict[int, dict[int, int]] = defaultdict(dict)
    for start, end, mark in np.column_stack(
        [surface.starts[edges], surface.ends[edges], surface.marks.ravel()[edges]]
    ).tolist():
        links[start][end] = links[end][start] = mark
    junctions = {v for v, own in links.items() if len(own) != 2 or len(set(own.values())) > 1}
    chains = []
    for first in [*sorted(junctions), *sorted(links)]:
        while links[first]:
            chain = [first]
            while len(chain) == 1 or (chain[-1] != first and chain[-1] not in junctions):
                after, mark = links[chain[-1]].popitem()
                del links[after][chain[-1]]
                chain.append(after)
            chains.append((mark, chain))
    return chains


def _corners(points: Array, size: float) -> list[int]:
    """The ends, and the places between them where the line turns sharply."""
    along = girths(points)
    behind, ahead = (interpolated(along + sign * _REACH * size, along, points) for sign in (-1, 1))
    straightness = dot(unit(points - behind), unit(ahead - points))
    found = [0, len(points) - 1]
    for index in np.argsort(straightness)[: (straightness < np.cos(_CORNER)).sum()]:
        if np.abs(along[found] - along[index]).min() > _APART * size:
            found.append(int(index))
    return sorted(found)


@frozen
class Lines:
    """Each of `paths` is closely sampled from one corner to the next, and has one of `marks`.

    `corners` are the numbers of their ends on the surface that they were traced on.
    """

    paths: list[Array]
    marks: list[int]
    corners: Array

    @classmethod
    def on(cls, surface: Triangles, size: float) -> "Lines":
        paths, marks, corners = [], [], []
        for mark, chain in _chains(surface):
            points = surface.points[chain]
            for first, last in pairwise(_corners(points, size)):
                along = girths(points[first : last + 1])
                wanted = np.linspace(0, along[-1], 3 + int(along[-1] / (_STEP * size)))
                paths.append(interpolated(wanted, along, points[first : last + 1]))
                marks.append(mark)
                corners += [chain[first], chain[last]]
        return cls(paths, marks, np.unique(np.array(corners, int)))

    def _joined(self, parts: list[Array]) -> Array:
        return np.concatenate([np.empty((0, 3)), *parts])

    @cached_property
    def middles(self) -> Array:
        """Of all the short segments."""
        return self._joined([(path[1:] + path[:-1]) / 2 for path in self.paths])

    @cached_property
    def steps(self) -> Array:
        return self._joined([np.diff(path, axis=0) for path in self.paths])

    @cached_property
    def bends(self) -> Array:
        """The curvature of each segment's line, as a vector."""
        turns = [np.gradient(unit(np.diff(path, axis=0)), axis=0) for path in self.paths]
        return self._joined(turns) / (norm(self.steps)[:, None] + 1e-300)

    @cached_property
    def segment_marks(self) -> Array:
        return np.repeat(np.array(self.marks, int), [len(path) - 1 for path in self.paths])

    @cached_property
    def _trees(self) -> dict[int, tuple[Array, Any]]:
        from scipy.spatial import cKDTree

        own = {mark: np.nonzero(self.segment_marks == mark)[0] for mark in set(self.marks)}
        return {mark: (index, cKDTree(self.middles[index])) for mark, index in own.items()}

    def project(self, points: Array, marks: Array) -> tuple[Array, Array]:
        """The feet of `points` on the lines of their `marks`, and the tangents there."""
        feet, tangents = points.copy(), np.zeros_like(points)
        for mark, (index, tree) in self._trees.items():
            own = marks == mark
            near = index[tree.query(points[own])[1]]
            middles, steps = self.middles[near], self.steps[near]
            shares = dot(points[own] - middles, steps) / (dot(steps, steps) + 1e-300)
            feet[own] = middles + shares.clip(-0.5, 0.5)[:, None] * steps
            tangents[own] = unit(steps)
        return feet, tangents
