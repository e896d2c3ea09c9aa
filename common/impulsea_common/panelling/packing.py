"""Placing the panels' vertices: along the lines, and then row by row away from them.

This is the frontal packing of Baudouin, Remacle and others (2014), on the surface itself.
"""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.lines import Lines, interpolated
from impulsea_common.panelling.sizing import Sizing, applied
from impulsea_common.panelling.triangles import CREASE, WATERLINE, unit
from impulsea_common.units import Array

# In panels' sides: the least room between two vertices, and between a vertex and a line.
_ROOM, _ROOM_BY_LINE = 0.72, 0.52
# A place this far from every vertex is a hole in the packing.
_HOLE = 0.85
# Enough neighbours to reach the ends of the longest cell.
_NEIGHBOURS = 20
_MOST_FILLINGS = 20


@frozen
class Nodes:
    """Vertices to be. Those on a line have its mark, and no normal."""

    points: Array
    normals: Array
    marks: Array

    def __len__(self) -> int:
        return len(self.points)

    @classmethod
    def on_line(cls, points: Array, mark: int) -> "Nodes":
        return cls(points, np.zeros_like(points), np.full(len(points), mark))

    def where(self, keep: Array) -> "Nodes":
        return Nodes(self.points[keep], self.normals[keep], self.marks[keep])

    def joined(self, *others: "Nodes") -> "Nodes":
        parts = [vars(each).values() for each in (self, *others)]
        return Nodes(*map(np.concatenate, zip(*parts, strict=True)))


def _inner(points: Array, normals: Array) -> Nodes:
    return Nodes(points, normals, np.zeros(len(points), int))


def nodes_on_lines(lines: Lines, sizing: Sizing, waterline: Array | None) -> Nodes:
    """Evenly spaced in panels' sides, unless the `waterline`'s are given."""
    steps = norm(applied(sizing.density(lines.middles, 0 * lines.middles), lines.steps))
    parts, first = [Nodes.on_line(np.empty((0, 3)), 0)], 0
    for path, mark in zip(lines.paths, lines.marks, strict=True):
        along = np.append(0, np.cumsum(steps[first : first + len(path) - 1]))
        first += len(path) - 1
        # Whatever its length, a line needs a side for each quarter turn.
        headings = unit(np.diff(path[np.linspace(0, len(path) - 1, 9).astype(int)], axis=0))
        turn = norm(np.diff(headings[norm(headings) > 0], axis=0)).sum()
        count = max(round(along[-1]), 1 + int(turn / 1.5))
        wanted = np.linspace(0, along[-1], count + 1)
        if mark == WATERLINE and waterline is not None:
            wanted = wanted[[0, -1]]
        parts.append(Nodes.on_line(interpolated(wanted, along, path), mark))
    if waterline is not None:
        parts.append(Nodes.on_line(waterline, WATERLINE))
    return parts[0].joined(*parts[1:])


class _Packer:
    def __init__(self, cloud: Cloud, lines: Lines, sizing: Sizing, nodes: Nodes) -> None:
        self._cloud, self._sizing, self.nodes = cloud, sizing, nodes
        self._lines = Nodes.on_line(lines.middles, 0)

    def _gaps(self, own: Nodes, scales: Array, others: Nodes) -> tuple[Array, Array]:
        """Neighbours among `others`, and how far off they are in the norm whose ball is a cell."""
        from scipy.spatial import cKDTree

        if not len(others):
            return np.zeros((len(own), 1), int), np.full((len(own), 1), np.inf)
        ranks = list(range(1, min(_NEIGHBOURS, len(others)) + 1))
        near = cKDTree(others.points, balanced_tree=False).query(own.points, k=ranks)[1]
        offsets = (others.points[near] - own.points[:, None]) @ scales.swapaxes(1, 2)
        behind = dot(others.normals[near], own.normals[:, None]) < -0.3
        return near, np.where(behind, np.inf, np.abs(offsets).max(axis=2))

    def admit(self, offered: Nodes, room: float = _ROOM, most: int | None = None) -> Nodes:
        """Take in, in their order, those that have room."""
        frames, densities = self._sizing.frames(offered.points, offered.normals)
        scales = frames * norm(frames @ densities)[..., None]
        for others, least in ((self.nodes, room), (self._lines, _ROOM_BY_LINE)):
            free = self._gaps(offered, scales, others)[1].min(axis=1) > least
            offered, scales = offered.where(free), scales[free]
        near, gaps = self._gaps(offered, scales, offered)
        taken = np.zeros(len(offered), bool)
        for index, (others, close) in enumerate(zip(near[:most], gaps < _ROOM, strict=False)):
            taken[index] = not taken[others[close]].any()
        self.nodes = self.nodes.joined(offered.where(taken))
        return offered.where(taken)

    def _steps_from(self, front: Nodes) -> Nodes:
        """One side on from each, in the four directions of the rows."""
        frames, densities = self._sizing.frames(front.points, front.normals)
        headings = np.concatenate([frames[:, :2], -frames[:, :2]], axis=1).reshape(-1, 3)
        points, normals = front.points.repeat(4, axis=0), front.normals.repeat(4, axis=0)
        densities = densities.repeat(4, axis=0)
        # Two half steps follow a bend, and a change of size.
        for _ in range(2):
            step = 0.5 * headings / (norm(applied(densities, headings))[:, None] + 1e-300)
            points, normals = self._cloud.project(points + step, normals)
            headings = unit(headings - dot(headings, normals)[:, None] * normals)
            densities = self._sizing.density(points, normals)
        # Beyond a border, a foot lies on the surface's tangent plane and not on the surface.
        astray = norm(self._cloud.points[self._cloud.nearest(points, normals)] - points)
        return _inner(points, normals).where(astray < 2 * self._cloud.spacing)

    def spread(self, front: Nodes) -> None:
        while len(front):
            front = self.admit(self._steps_from(front))

    def spread_from_line(self, points: Array) -> None:
        """On both sides of it, if it is a crease."""
        near = self._cloud.normals[self._cloud.neighbours(points, 8)]
        other = near[np.arange(len(near)), dot(near, near[:, :1]).argmin(axis=1)]
        differs = dot(other, near[:, 0]) < 0.9
        self.spread(_inner(points, near[:, 0]).joined(_inner(points, other).where(differs)))


def packed(cloud: Cloud, lines: Lines, sizing: Sizing, on_lines: Nodes) -> Nodes:
    packer, marks = _Packer(cloud, lines, sizing, on_lines), on_lines.marks
    # Rows start from the waterline, where they matter most, and fall out of step at the keel.
    for chosen in (marks == WATERLINE, marks == CREASE, (marks != WATERLINE) & (marks != CREASE)):
        packer.spread_from_line(on_lines.points[chosen])
    sites = _inner(sizing.sites.points, sizing.sites.normals)
    for filling in range(_MOST_FILLINGS):
        # A piece with no lines is packed from a single node, to keep its rows in step.
        front = packer.admit(sites, _HOLE, 1 if filling < 2 else None)
        if not len(front):
            break
        packer.spread(front)
    return packer.nodes
