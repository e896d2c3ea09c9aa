"""The nearest of some points. A small mesh is searched in less time than scipy takes to import."""

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array

# Passes over a pair of points that take about as long as loading the compiled search.
_MOST_PASSES = 2e7
# With more pairs than this, scipy's tree makes up for the time of importing it.
_MOST_SWEPT = 2e9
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


@cached_njit(nogil=True)
def _sweep(points: Array, targets: Array, starts: Array, squares: Array, found: Array) -> None:
    """Lower the rising `squares` of each target, going each way from its place among `points`.

    Both end in their distance along a line. Nothing further off along that can be nearer.
    """
    last = squares.shape[1] - 1
    for i in range(len(targets)):
        x, y, z, along = targets[i, 0], targets[i, 1], targets[i, 2], targets[i, 3]
        offset, is_open, worst = 0, True, squares[i, last]
        while is_open:
            is_open = False
            for j in (starts[i] + offset, starts[i] - offset - 1):
                if 0 <= j < len(points) and (points[j, 3] - along) ** 2 < worst:
                    is_open = True
                    square = (points[j, 0] - x) ** 2 + (points[j, 1] - y) ** 2
                    square += (points[j, 2] - z) ** 2
                    if square < worst:
                        rank = last
                        while rank and squares[i, rank - 1] > square:
                            squares[i, rank] = squares[i, rank - 1]
                            found[i, rank] = found[i, rank - 1]
                            rank -= 1
                        squares[i, rank], found[i, rank] = square, j
                        worst = squares[i, last]
            offset += 1


def _by_sweeping(points: Array, targets: Array, count: int, reach: float) -> tuple[Array, Array]:
    """Where there is no point within `reach`, the distance is `reach`."""

    def with_line(places: Array) -> Array:
        table = np.zeros((len(places), 4))
        table[:, : places.shape[1]] = places
        table[:, 3] = table[:, :3] @ _OBLIQUE
        return table

    points, targets = with_line(points), with_line(targets)
    order = np.argsort(points[:, 3])
    squares, found = np.full((len(targets), count), reach**2), np.zeros((len(targets), count), int)
    _sweep(points[order], targets, np.searchsorted(points[order, 3], targets[:, 3]), squares, found)
    return np.sqrt(squares), order[found]


def has_neighbour(points: Array, targets: Array, reach: float) -> Array:
    """Whether each target has a point within `reach`."""
    return _by_sweeping(points, targets, 1, 1.01 * reach)[0][:, 0] < reach


def nearest_few(points: Array, targets: Array, count: int) -> tuple[Array, Array]:
    """(targets, count): the distances and the indices of the nearest points, nearest first.

    There are fewer columns if there are fewer points.
    """
    if not (count := min(count, len(points))):
        return np.empty((len(targets), 0)), np.empty((len(targets), 0), int)
    if (pairs := len(points) * len(targets)) > _MOST_SWEPT:
        from scipy.spatial import cKDTree

        return cKDTree(points).query(targets, k=list(range(1, count + 1)))
    if pairs * (count + _PASSES_FOR_PRODUCT) > _MOST_PASSES:
        return _by_sweeping(points, targets, count, np.inf)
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
