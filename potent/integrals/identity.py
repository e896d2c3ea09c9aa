"""Green's identity without waves: dipoles of the potential = sources of the normal velocity."""

import numpy as np

from common.geometry.curved import CurvedPanels
from common.geometry.panels import Panels, norm
from common.units import Array
from potent.core.workers import bands, workers
from potent.green.curved_rankine import DIPOLES, SOURCES, assemble_curved, curved_sources
from potent.green.memory_kernel import BY_X, BY_Y, BY_Z, COMPONENTS, VALUE
from potent.green.rankine import assemble_rankine, assemble_rings, panel_frames
from potent.integrals.galerkin import SplineValues
from potent.integrals.influence import InfluenceMatrices
from potent.integrals.plate_points import plate_points
from potent.integrals.unknowns import Rows, as_index


def _source_integrals(
    matrices: InfluenceMatrices, frames: Array, rows: Array, value: float
) -> Array:
    """(classes, rows, flat panels): `value` times the potential, plus its change along the lift."""
    surface, characters = matrices.surface, matrices.characters
    weights = np.zeros((len(rows), 1, COMPONENTS))
    weights[:, 0, VALUE], weights[:, 0, [BY_X, BY_Y, BY_Z]] = value, surface.lifts[rows]
    out = np.zeros((1, len(characters), len(rows), len(frames) // characters.shape[1]))
    points, columns = surface.centroids[rows], np.ones((1, COMPONENTS, len(frames)))
    assemble_rankine(matrices.green.reflections, points, frames, weights, columns, characters, out)
    return out[0]


def _backs(matrices: InfluenceMatrices, rows: Array) -> tuple[Array, Array]:
    """For faces of plates: the column of each one's back, and its sign (classes, rows)."""
    hull = matrices.surface.hull
    images, columns = np.divmod(hull.panels.backs[rows], len(hull.sector))
    return columns, matrices.characters[:, images]


def _add_flat_plates(matrices: InfluenceMatrices, out: Array) -> None:
    surface, hull = matrices.surface, matrices.surface.hull
    faces, size = np.nonzero(hull.on_plates)[0], len(hull.sector)
    frames, points = panel_frames(surface.panels), plate_points(hull.panels)

    def add(band: range) -> None:
        rows, own = faces[as_index(band)], np.arange(len(band))
        sources = _source_integrals(matrices, frames, rows, 0.0)
        dipoles = np.zeros_like(sources)
        dipoles[..., size:], lifts = sources[..., size:], surface.lifts[rows]
        rings = hull.panels.vertices
        assemble_rings(
            matrices.green.reflections, points[rows], lifts, rings, matrices.characters, dipoles
        )
        # The Rankine integrals take a panel's limit from its own water, even for a back.
        backs, signs = _backs(matrices, rows)
        dipoles[:, own, backs] += 4 * np.pi * signs
        sources[:, own, backs] += 4 * np.pi * signs * norm(lifts)
        sources[:, own, rows] -= 4 * np.pi * norm(lifts)
        out[DIPOLES][:, rows] += dipoles
        out[SOURCES][:, rows] += sources

    with workers() as team:
        team.each(add, bands(len(faces)))


def _curved(matrices: InfluenceMatrices, panels: CurvedPanels) -> Array:
    surface, hull, characters = matrices.surface, matrices.surface.hull, matrices.characters
    size, unknowns, places = len(hull.sector), surface.unknowns, panels.elements.rule[0]
    assert isinstance(unknowns, SplineValues)
    curved, lid = curved_sources(panels), panel_frames(Panels(surface.lid).mirrored(hull.symmetry))
    cells = np.column_stack([np.arange(size), panels.backs[:size]])
    homes = np.pad(
        cells // panels.cells_per_element, [(0, len(surface.lid)), (0, 0)], constant_values=-1
    )
    within = places[
        np.column_stack(np.divmod(np.arange(len(homes)) % len(places) ** 2, len(places)))
    ]

    def at_points(chosen: Rows) -> Array:
        rows = np.asarray(chosen)
        out = np.zeros((2, len(characters), len(rows), len(surface.sector)))
        where = surface.centroids[rows], surface.lifts[rows], homes[rows], within[rows]
        assemble_curved(curved, matrices.green.reflections, *where, characters, out)
        if len(lid):
            out[..., size:] = _source_integrals(matrices, lid, rows, 1.0)
        on_hull = np.nonzero(rows < size)[0]
        out[DIPOLES][:, on_hull, rows[on_hull]] += 2 * np.pi
        own = on_hull[hull.on_plates[rows[on_hull]]]
        (backs, signs), jumps = _backs(matrices, rows[own]), 2 * np.pi * norm(where[1][own])
        out[DIPOLES][:, own, backs] += 2 * np.pi * signs
        out[SOURCES][:, own, backs] += jumps * signs
        out[SOURCES][:, own, rows[own]] -= jumps
        return out

    result = np.empty((2, len(characters), unknowns.size, unknowns.size), np.float32)

    def fill(rows: range) -> None:
        result[:, :, as_index(rows)] = unknowns.matrix(rows, at_points)
        result[:, :, as_index(rows)] += matrices.smooth_instantaneous(rows)

    with workers() as team:
        team.each(fill, bands(unknowns.size))
    return result


def identity_matrices(matrices: InfluenceMatrices) -> Array:
    """The instantaneous part of `matrices`, whose first influences are the dipoles and sources."""
    hull = matrices.surface.hull
    if isinstance(hull.panels, CurvedPanels):
        return _curved(matrices, hull.panels)
    out, own = matrices.instantaneous(), np.arange(len(hull.sector))
    out[DIPOLES][:, own, own] += 4 * np.pi
    if hull.on_plates.any():
        _add_flat_plates(matrices, out)
    return out
