"""LU factors, stored so that solving with them is nothing but matrix products."""

import numpy as np
from scipy.linalg.lapack import sgetrf, strtri

from impulsea_common.units import Array

# Fewer rows would slow the products, and more would waste work on the zeros of the triangles.
_BAND = 128


class BandedFactors:
    """Of a square matrix, in single precision. The matrix may be overwritten.

    Each band of rows of L and of U is divided by its own triangle on the diagonal. Forward
    substitution, x_i = L_ii^-1 (b_i - sum of L_ij x_j), is then one product for each band, and
    back substitution another. That takes a third of the work of an inverse to prepare, and is as
    quick to use. LAPACK's own substitution is up to four times slower on a few columns.
    """

    def __init__(self, matrix: Array) -> None:
        both, swaps, _ = sgetrf(matrix, overwrite_a=True)
        order = list(range(len(both)))
        for row, other in enumerate(swaps.tolist()):
            order[row], order[other] = order[other], order[row]
        self._moved = np.flatnonzero(np.arange(len(both)) != order)
        self._moved_from = np.array(order)[self._moved]
        forward, back = [], []
        for start in range(0, len(both), _BAND):
            rows = slice(start, start + _BAND)
            lower = np.tril(strtri(both[rows, rows], lower=True, unitdiag=True)[0])
            np.fill_diagonal(lower, 1.0)
            upper = np.triu(strtri(both[rows, rows])[0])
            before, after = -lower @ both[rows, :start], -upper @ both[rows, rows.stop :]
            forward.append((rows, slice(rows.stop), np.hstack([before, lower])))
            back.append((rows, slice(start, None), np.hstack([upper, after])))
        self._sweeps = forward + back[::-1]

    def solve(self, known: Array) -> Array:
        """(rows, problems). If `known` is in single precision, the solution takes its place."""
        values = np.ascontiguousarray(known, np.float32)
        values[self._moved] = values[self._moved_from]
        for rows, used, band in self._sweeps:
            values[rows] = band @ values[used]
        return values
