"""Which panels meet along which edges, in meshes whose vertices need not match."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.nearest import coinciding, nearest_few
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.units import Array

# Patches meshed apart leave slivers between their chords: up to this share of an edge is closed.
_SLIVER = 0.12
_PIECES = (4, 100)
_CANDIDATES, _MOST_AT_AN_EDGE = 24, 8


@frozen
class Edges:
    """Directed edges, or pieces of them, each with its own panel and the one across it.

    `across` is -1 at a free edge. `opposed` is true where the neighbour runs the edge the other
    way, as it does when both panels face the same side.
    """

    panel: Array
    starts: Array
    ends: Array
    across: Array
    opposed: Array

    @property
    def midpoints(self) -> Array:
        return (self.starts + self.ends) / 2

    @property
    def vectors(self) -> Array:
        return self.ends - self.starts

    def where(self, keep: Array) -> "Edges":
        return Edges(*(array[keep] for array in vars(self).values()))


def connected_groups(count: int, first: Array, second: Array) -> Array:
    """A label for each of `count` things, shared by those that the pairs connect.

    The labels count up in the order of each group's first member. In each round, a group joins the
    earliest that it touches. This spares every mesh's checks the import of scipy.sparse.
    """
    heads = np.arange(count)
    first, second = np.asarray(first, int), np.asarray(second, int)
    while (apart := first != second).any():
        first, second = first[apart], second[apart]
        np.minimum.at(heads, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(heads, above := heads[heads]):
            heads = above
        first, second = heads[first], heads[second]
    return (np.cumsum(heads == np.arange(count)) - 1)[heads]


def _twins(panel: Array, starts: Array, ends: Array, normals: Array) -> Array:
    """For each edge, another panel's edge between the same two points, or -1.

    Where a plate meets others, it is the first that is met on turning through the water.
    """
    midpoints, vectors = (starts + ends) / 2, ends - starts
    tolerance = 1e-3 * norm(vectors)[:, None]
    distances, nearest = coinciding(midpoints, tolerance[:, 0], _MOST_AT_AN_EDGE)
    opposed = norm(vectors[nearest] + vectors[:, None]) < 2 * tolerance
    aligned = norm(vectors[nearest] - vectors[:, None]) < 2 * tolerance
    close = (distances < tolerance) & (panel[nearest] != panel[:, None])
    own, others = normals[panel], normals[panel[nearest]]
    beyond = np.cross(own, vectors / norm(vectors)[:, None])
    bend = np.arctan2(dot(others, beyond[:, None]), dot(others, own[:, None]))
    bend[bend > np.pi - 1e-6] = -np.pi
    score = close * (2 * opposed + aligned + (opposed | aligned) * bend / 10)
    best = score.argmax(axis=1)
    rows = np.arange(len(panel))
    return np.where(score[rows, best] > 0, nearest[rows, best], -1)


def _overlapping_pieces(panel: Array, starts: Array, ends: Array, widths: Array) -> Edges:
    """Cut edges that have no twin into pieces, and find an edge that runs back along each."""
    vectors, lengths = ends - starts, norm(ends - starts)
    # A long edge is cut finer, so that the short ones along it find it among their nearest.
    short = np.interp(0.3 * (len(lengths) - 1), np.arange(len(lengths)), np.sort(lengths))
    counts = np.clip(np.round(2 * lengths / short), *_PIECES).astype(int)
    owner = np.repeat(np.arange(len(panel)), counts)
    piece = (vectors / counts[:, None])[owner]
    position = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    first = starts[owner] + piece * position[:, None]
    points = first + piece / 2
    other = owner[nearest_few(points, points, _CANDIDATES)[1]]

    offsets = points[:, None] - starts[other]
    along = dot(offsets, vectors[other]) / lengths[other] ** 2
    gaps = norm(offsets - np.clip(along, 0, 1)[..., None] * vectors[other])
    cosines = dot(vectors[other], vectors[owner, None]) / (lengths[other] * lengths[owner, None])
    allowed = np.minimum(
        _SLIVER * np.maximum(lengths[other], lengths[owner, None]),
        0.45 * np.maximum(widths[other], widths[owner, None]),
    )
    fits = (panel[other] != panel[owner, None]) & (cosines < -0.8) & (gaps < allowed)
    fits &= np.abs(along - 0.5) < 0.55
    best = np.where(fits, gaps, np.inf).argmin(axis=1)
    rows = np.arange(len(points))
    across = np.where(fits[rows, best], panel[other[rows, best]], -1)
    return Edges(panel[owner], first, first + piece, across, across >= 0)


def find_edges(panels: Panels) -> Edges:
    lengths = norm(panels.sides)
    real = lengths > 1e-5 * lengths.max(axis=1, keepdims=True)
    panel, starts = np.nonzero(real)[0], panels.vertices[real]
    ends = np.roll(panels.vertices, -1, axis=1)[real]
    twins = _twins(panel, starts, ends, panels.normals)
    opposed = dot(ends - starts, (ends - starts)[twins]) < 0
    matched = Edges(panel, starts, ends, panel[twins], opposed).where(twins >= 0)
    alone = twins < 0
    if not alone.any():
        return matched
    widths = panels.areas[panel] / lengths[real]
    pieces = _overlapping_pieces(panel[alone], starts[alone], ends[alone], widths[alone])
    return Edges(
        *map(np.concatenate, zip(vars(matched).values(), vars(pieces).values(), strict=True))
    )
