"""Where the flow through a flat dipole panel is made to vanish."""

import numpy as np

from impulsea_common.geometry.neighbours import find_edges
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.units import Array


def plate_points(panels: Panels) -> Array:
    """The centroids, moved to where a smooth grading of the panels has its midpoints.

    A constant dipole is a ring of vortices, whose error at the centroids is of first order. These
    points make it second. Beyond a free edge the grading folds back, as a panel of negative width.
    """
    edges = find_edges(panels)
    edges = edges.where((edges.across >= 0) & (panels.backs[edges.panel] >= 0))
    edges = edges.where(panels.backs[edges.across] >= 0)
    lengths = norm(edges.vectors)

    def towards_edge(panel: Array) -> Array:
        offsets, along = edges.midpoints - panels.centroids[panel], edges.vectors / lengths[:, None]
        return offsets - dot(offsets, along)[:, None] * along

    outward = towards_edge(edges.panel)
    ratios = np.minimum(norm(towards_edge(edges.across)) / norm(outward), 3.0)
    ratios[edges.across == panels.backs[edges.panel]] = -1.0
    # An edge may come in pieces, each of which counts for its share of the side.
    shares = np.minimum(2 * lengths * norm(outward) / panels.areas[edges.panel], 1.0)
    moves = np.zeros_like(panels.centroids)
    np.add.at(moves, edges.panel, outward * (shares * (1 - ratios) / 8)[:, None])
    return panels.centroids + (moves + moves[panels.backs]) / 2 * (panels.backs >= 0)[:, None]
