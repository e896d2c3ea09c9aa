"""The cubic spline of scipy's `CubicSpline`, whose import takes longer than a run of respon."""

import numpy as np

from impulsea_common.units import Array

# With this many columns to a node, it is quicker to find each node's weight and take a product.
_WIDE = 4


def _slopes(widths: Array, chords: Array) -> Array:
    """At the nodes, from each interval's width and mean slope (intervals, columns).

    The curvature is continuous, and at the second node from each end so is its rate: de Boor's
    "not-a-knot" condition. Two nodes give a line, and three a parabola.
    """
    if len(widths) == 1:
        return np.vstack([chords, chords])
    before, after = widths[:-1, None], widths[1:, None]
    blended = after * chords[:-1] + before * chords[1:]
    if len(widths) == 2:
        middle = blended / widths.sum()
        return np.vstack([2 * chords[0] - middle, middle, 2 * chords[1] - middle])
    first, last = (
        ((3 * w[0] + 2 * w[1]) * w[1] * c[0] + w[0] ** 2 * c[1]) / (w[0] + w[1])
        for w, c in ((widths, chords), (widths[::-1], chords[::-1]))
    )
    slopes, spans = np.vstack([first, 3 * blended, last]), widths[:-1] + widths[1:]
    below, above = [0.0, *widths[1:], spans[-1]], [spans[0], *widths[:-1]]
    diagonal = [widths[1], *(2 * spans), widths[-2]]
    # Elimination down the three diagonals, and substitution back up.
    for row in range(1, len(slopes)):
        factor = below[row] / diagonal[row - 1]
        diagonal[row] -= factor * above[row - 1]
        slopes[row] -= factor * slopes[row - 1]
    slopes /= np.array(diagonal)[:, None]
    for row in reversed(range(len(widths))):
        slopes[row] -= above[row] / diagonal[row] * slopes[row + 1]
    return slopes


class Spline:
    """Through `values` (nodes, ...) at two or more rising `nodes`. Its end pieces run on."""

    def __init__(self, nodes: Array, values: Array) -> None:
        self._nodes, self._widths, self._shape = nodes, np.diff(nodes), values.shape[1:]
        self._values = np.ascontiguousarray(values, np.result_type(values, float))
        # Real and imaginary parts are columns like any other, and are quicker so.
        self._columns = self._values.reshape(len(nodes), -1).view(float)
        self._is_wide = self._columns.shape[1] > _WIDE * len(nodes)
        self._fitted = np.eye(len(nodes)) if self._is_wide else self._columns
        self._slopes = _slopes(self._widths, np.diff(self._fitted, axis=0) / self._widths[:, None])

    def __call__(self, points: Array) -> Array:
        """(points, ...), by Hermite's form of each piece."""
        piece = np.searchsorted(self._nodes[1:-1], points, side="right")
        width = self._widths[piece, None]
        along = (points - self._nodes[piece])[:, None] / width
        rest = 1 - along
        total = rest**2 * (1 + 2 * along) * self._fitted[piece]
        total += along**2 * (1 + 2 * rest) * self._fitted[piece + 1]
        total += width * along * rest**2 * self._slopes[piece]
        total -= width * rest * along**2 * self._slopes[piece + 1]
        if self._is_wide:
            total = total @ self._columns
        return total.view(self._values.dtype).reshape(len(points), *self._shape)
