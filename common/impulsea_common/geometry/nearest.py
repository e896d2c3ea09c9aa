"""The nearest of some points. A small mesh is searched in less time than scipy takes to import."""

import numpy as np

from impulsea_common.units import Array

# Passes over a pair of points that take about a fifth of the time of importing scipy.spatial.
_MOST_PASSES = 1e8
# What it costs to find a pair's distance, in passes: for all pairs at once, and for chosen ones.
_PASSES_FOR_PRODUCT, _PASSES_FOR_CHOSEN = 4, 200
# This many squared distances stay in the cache.
_PAIRS_AT_ONCE = 2**15
# Rows of panels seldom lie square to this direction, so that their points spread out along it.
_OBLIQUE = np.sqrt([2, 3, 5]) / np.sqrt(10)


def _by_all_pairs(points: Array, targets: Array, count: int) -> Array:
    middle = points.mean(axis=0)
    points, targets = points - middle, targets - middle
    # |p - t|^2 is least where |p|^2 / 2 - p . t is.
    columns = np.vstack([-points.T, (points**2).sum(axis=1) / 2])
    rows = np.column_stack([targets, np.ones(len(targets))])
    found, step = np.empty((len(targets), count), int), 1 + _PAIRS_AT_ONCE // len(points)
    for first in range(0, len(targets), step):
        scores = rows[first : first + step] @ columns
        own = np.arange(len(scores))
        for rank in range(count):
            found[first : first + step, rank] = best = scores.argmin(axis=1)
            scores[own, best] = np.inf
    return found


def nearest_few(points: Array, targets: Array, count: int) -> tuple[Array, Array]:
    """(targets, count): the distances and the indices of the nearest points, nearest first.

    There are fewer columns if there are fewer points.
    """
    if not (count := min(count, len(points))):
        return np.empty((len(targets), 0)), np.empty((len(targets), 0), int)
    if len(points) * len(targets) * (count + _PASSES_FOR_PRODUCT) > _MOST_PASSES:
        from scipy.spatial import cKDTree

        return cKDTree(points).query(targets, k=list(range(1, count + 1)))
    found = _by_all_pairs(points, targets, count)
    return np.linalg.norm(points[found] - targets[:, None], axis=2), found


def nearest(points: Array, targets: Array) -> tuple[Array, Array]:
    """For each target, the distance and the index of the nearest point."""
    distances, found = nearest_few(points, targets, 1)
    return distances.reshape(len(targets)), found.reshape(len(targets))


def coinciding(points: Array, tolerances: Array, count: int) -> tuple[Array, Array]:
    """As `nearest_few(points, points, count)`, but sure only of those within each one's tolerance.

    They are as close along any line, so only a point's neighbours in that order need be tried.
    """
    along = points @ _OBLIQUE
    order = np.argsort(along)
    first = np.searchsorted(along[order], along - tolerances)
    width = int((np.searchsorted(along[order], along + tolerances, "right") - first).max(initial=1))
    if len(points) * width * _PASSES_FOR_CHOSEN > _MOST_PASSES:
        return nearest_few(points, points, count)
    tried = order[np.minimum(first, len(points) - width)[:, None] + np.arange(width)]
    distances = np.linalg.norm(points[tried] - points[:, None], axis=2)
    needed = (distances <= tolerances[:, None]).sum(axis=1).max(initial=1)
    best = np.argsort(distances, axis=1, kind="stable")[:, : min(count, needed)]
    return np.take_along_axis(distances, best, 1), np.take_along_axis(tried, best, 1)
