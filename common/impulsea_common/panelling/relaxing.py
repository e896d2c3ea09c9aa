"""Evening out the panels, and removing the thin ones that narrow features leave."""

from dataclasses import replace

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.panelling.editing import (
    Editor,
    Shape,
    densities_on,
    on_planes,
    split_on,
    unfolded,
)
from impulsea_common.panelling.pairing import paired
from impulsea_common.panelling.sizing import Sizing, applied
from impulsea_common.panelling.triangles import CREASE, TOO_THIN, WATERLINE, Triangles, summed
from impulsea_common.units import Array

_ROUNDS, _REPAIRS, _STEPS, _RELAXATION = 4, 3, 3, 0.6
# In panels' sides. A shorter edge is removed: always, or if it makes a thin triangle.
_SHORT, _SHORT_IF_THIN = 0.35, 0.6
_THIN = 0.6 * TOO_THIN


def _released(surface: Triangles, thin: Array) -> Triangles:
    """A crease that holds a face thin is given up there."""
    loose = np.zeros(len(surface.points), bool)
    loose[surface.faces[thin]] = True
    given_up = (surface.marks.ravel() == CREASE) & loose[surface.starts] & loose[surface.ends]
    marks = surface.marks * ~given_up.reshape(-1, 3)
    return replace(surface, marks=marks, pinned=surface.pinned & ~loose)


def _chords(surface: Triangles) -> Array:
    """Inner edges that lie in the free surface or in a plane of symmetry."""
    edges, marks = surface.edges[surface.twins[surface.edges] >= 0], surface.vertex_marks
    return edges[
        marks[surface.starts[edges]] & marks[surface.ends[edges]] & (2 * WATERLINE - 1) > 0
    ]


def _tidied(surface: Triangles, shape: Shape, sizing: Sizing, held: int) -> Triangles:
    reach = np.full(len(surface.points), _SHORT)
    reach[surface.faces[surface.slenderness > _THIN]] = _SHORT_IF_THIN
    reach[surface.vertex_marks & held > 0] = 0
    editor = Editor(surface, densities_on(surface, sizing))
    # Free vertices give way first, and only then those that hold a corner.
    editor.collapse(reach * ~surface.pinned, facing=0.3)
    editor.collapse(reach, facing=0.3, forced=True)
    editor.flip()
    surface = editor.surface().with_borders_marked()
    return split_on(surface, chords, shape) if len(chords := _chords(surface)) else surface


def _smoothed(
    surface: Triangles, edges: Array, shape: Shape, sizing: Sizing, held: int
) -> Triangles:
    """Each vertex moves to where its edges, measured in panels' sides, add up to nothing."""
    count, marks = len(surface.points), surface.vertex_marks
    starts, ends = surface.starts[edges], surface.ends[edges]
    both, on_line = np.append(starts, ends), np.tile(surface.marks.ravel()[edges] > 0, 2)
    within_line = (np.bincount(both, on_line, count) == 2) & (marks & (marks - 1) == 0)
    free = ~surface.pinned & ((marks == 0) | within_line) & (marks & held == 0)
    for _ in range(_STEPS):
        densities, normals = densities_on(surface, sizing), surface.vertex_normals
        springs = np.tile(densities[starts] + densities[ends], (2, 1, 1))
        pulls = applied(springs, np.vstack([surface.vectors(edges), -surface.vectors(edges)]))
        force, stiffness = summed(both, pulls, count), summed(both, springs, count)
        shifts = np.linalg.solve(stiffness, force[..., None])[..., 0]
        shifts -= dot(shifts, normals)[:, None] * normals
        along = shape.lines.project(surface.points, marks)[1]
        slides = dot(force, along) / (dot(along, applied(stiffness, along)) + 1e-300)
        shifts[marks > 0] = (slides[:, None] * along)[marks > 0]
        points = surface.points.copy()
        moved = (points + _RELAXATION * shifts)[free]
        points[free] = shape.project(moved, normals[free], marks[free])
        surface = unfolded(surface, on_planes(points, marks & (CREASE - 1)))
    return surface


def relaxed(surface: Triangles, shape: Shape, sizing: Sizing, held: int = 0) -> Triangles:
    """The vertices on lines with the mark `held` stay as they are."""
    surface = _tidied(surface, shape, sizing, held)
    for round_ in range(_ROUNDS + _REPAIRS):
        if round_ >= _ROUNDS:
            if not (thin := surface.slenderness > TOO_THIN).any():
                break
            surface = _released(surface, thin)
        sides = np.setdiff1d(surface.edges, paired(surface, sizing))
        surface = _tidied(_smoothed(surface, sides, shape, sizing, held), shape, sizing, held)
    return surface
