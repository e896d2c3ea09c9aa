"""Telling a hull's chines, knuckles and transom edges from the noise of its tessellation."""

from dataclasses import replace

import numpy as np

from impulsea_common.geometry.neighbours import connected_groups
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.triangles import CREASE, Triangles, unit
from impulsea_common.units import Array

# A gentler turn is followed well enough as a bend; a sharper one is a crease however short.
_GENTLEST, _SHARP = np.radians(17), np.radians(45)
# Over the panels' size: how far to each side the turn must still show, and a line's least length.
_PROBE, _SHORTEST_SHARP, _SHORTEST_GENTLE = 0.12, 0.5, 2.0
# Over the root of the area. A gentle line any shorter is the edge of a coarse facet.
_LONGEST_FACET = 0.2
# Over the panels' size: a strip between two lines any narrower would make thin panels.
_NARROWEST_SHARP, _NARROWEST_GENTLE = 0.15, 0.35
# Lines within about 30 degrees of each other run together.
_PARALLEL = 0.85
_STEP = 0.2


def _face_normals(surface: Triangles, size: float) -> Array:
    """A sliver's own normal is rounding, so it takes that of the face along its longest side."""
    normals, lengths = unit(surface.vector_areas), norm(surface.vectors()).reshape(-1, 3)
    slivers = np.nonzero(surface.areas < 1e-3 * np.minimum(lengths.max(1), size) * lengths.max(1))[
        0
    ]
    beside = surface.twins[3 * slivers + lengths[slivers].argmax(axis=1)] // 3
    for _ in range(3):
        normals[slivers[beside >= 0]] = normals[beside[beside >= 0]]
    return normals


def _angles(first: Array, second: Array) -> Array:
    return np.arccos(dot(first, second).clip(-1, 1))


def _turning_edges(surface: Triangles, cloud: Cloud, size: float) -> tuple[Array, Array]:
    """The edges at which the surface turns and stays turned, and by what angles."""
    normals, edges = _face_normals(surface, size), surface.edges
    edges = edges[surface.twins[edges] >= 0]
    turns = _angles(normals[edges // 3], normals[surface.twins[edges] // 3])
    edges, turns = edges[turns > _GENTLEST], turns[turns > _GENTLEST]
    beyond = []
    for sides in (edges, surface.twins[edges]):
        own = normals[sides // 3]
        inwards = np.cross(own, unit(surface.vectors(sides)))
        beyond.append(cloud.project(surface.midpoints(sides) + _PROBE * size * inwards, own)[1])
    wide = _angles(*beyond)
    kept = (wide > 0.6 * _GENTLEST) & (wide > 0.4 * turns) & (turns > 0.3 * wide)
    return edges[kept], turns[kept]


def _runs(surface: Triangles, edges: Array) -> Array:
    """A label for each edge, shared by those that carry on from each other."""
    from scipy.sparse import csr_array

    rows = np.tile(np.arange(len(edges)), 2)
    columns = np.append(surface.starts[edges], surface.ends[edges])
    meets = csr_array((np.ones(len(rows)), (rows, columns)), (len(edges), len(surface.points)))
    first, second = (meets @ meets.T).nonzero()
    along = unit(surface.vectors(edges))
    straight = np.abs(dot(along[first], along[second])) > 0.8
    return connected_groups(len(edges), first[straight], second[straight])


def _marked(surface: Triangles, edges: Array, values: Array | int) -> Triangles:
    marks = surface.marks.ravel().copy()
    marks[edges] = marks[surface.twins[edges]] = values
    return replace(surface, marks=marks.reshape(-1, 3))


def _with_short_lines(surface: Triangles, step: float) -> Triangles:
    while True:
        edges = surface.edges[surface.marks.ravel()[surface.edges] > 0]
        if not len(long := edges[norm(surface.vectors(edges)) > step]):
            return surface
        surface = surface.split(long, surface.midpoints(long))


def _crowded(surface: Triangles, edges: Array, others: Array, gap: float) -> Array:
    """Which of `edges` run along one of `others`, within `gap`."""
    from scipy.spatial import cKDTree

    if not len(others):
        return np.zeros(len(edges), bool)
    ranks = list(range(1, min(6, len(others)) + 1))
    near = others[cKDTree(surface.midpoints(others)).query(surface.midpoints(edges), k=ranks)[1]]
    offsets = surface.midpoints(edges)[:, None] - surface.midpoints(near)
    along, lengths = unit(surface.vectors(near)), norm(surface.vectors(near))
    beside = np.abs(dot(offsets, along)) <= 0.51 * lengths
    parallel = np.abs(dot(along, unit(surface.vectors(edges))[:, None])) > _PARALLEL
    return (beside & parallel & (norm(np.cross(offsets, along)) < gap)).any(axis=1)


def with_creases(surface: Triangles, cloud: Cloud, size: float) -> Triangles:
    """`size` is a typical panel's side. No marked edge is left longer than a fifth of it."""
    edges, turns = _turning_edges(surface, cloud, size)
    runs, lengths = _runs(surface, edges), norm(surface.vectors(edges))
    totals = np.bincount(runs, lengths)
    sharp = np.bincount(runs, lengths * turns) > _SHARP * totals
    gentle = max(_SHORTEST_GENTLE * size, _LONGEST_FACET * np.sqrt(cloud.area))
    kept = (totals > np.where(sharp, _SHORTEST_SHARP * size, gentle))[runs]
    # For now a spare bit of the mark tells the sharp lines.
    marks = np.where(sharp[runs[kept]], 3 * CREASE, CREASE)
    surface = _with_short_lines(_marked(surface, edges[kept], marks), _STEP * size)
    marks = surface.marks.ravel()[surface.edges]
    edges, accepted = surface.edges[marks >= CREASE], surface.edges[(marks > 0) & (marks < CREASE)]
    runs, lengths = _runs(surface, edges), norm(surface.vectors(edges))
    sharp, kept = marks[marks >= CREASE] > CREASE, np.zeros(len(edges), bool)
    for run in np.argsort(-np.bincount(runs, lengths * (1 + 9 * sharp))):
        own = np.nonzero(runs == run)[0]
        gap = size * (_NARROWEST_SHARP if sharp[own].any() else _NARROWEST_GENTLE)
        own = own[~_crowded(surface, edges[own], accepted, gap)]
        parts = _runs(surface, edges[own])
        own = own[(np.bincount(parts, lengths[own]) > _SHORTEST_SHARP * size / 2)[parts]]
        kept[own], accepted = True, np.append(accepted, edges[own])
    return _marked(surface, edges, CREASE * kept)
