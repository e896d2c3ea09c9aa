"""A large matrix times a few vectors, in the arrangement that BLAS does quickest."""

import numpy as np

from impulsea_common.units import Array

# BLAS first copies a matrix into blocks, which takes longer than multiplying it by under this many
# vectors. OpenBLAS does not do so for a product of under so many multiplications.
_FEW_VECTORS, _SMALL_PRODUCT = 16, 1_000_000


def applied(matrix: Array, vectors: Array) -> Array:
    """(rows, columns) times each of (vectors, columns), as (rows, vectors)."""
    rows = _SMALL_PRODUCT // max(vectors.size, 1)
    if len(vectors) >= _FEW_VECTORS or not 0 < rows < len(matrix):
        return matrix @ vectors.T
    out = np.empty((len(matrix), len(vectors)), np.result_type(matrix, vectors))
    for start in range(0, len(matrix), rows):
        np.matmul(matrix[start : start + rows], vectors.T, out=out[start : start + rows])
    return out
