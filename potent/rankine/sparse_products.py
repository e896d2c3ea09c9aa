"""A sparse matrix times many columns. scipy's own product uses only the shortest vectors."""

from typing import Any, NamedTuple

import numpy as np

from impulsea_common.green.elementary import vectorised
from impulsea_common.units import Array


class SparseRows(NamedTuple):
    """By compressed rows, in single precision."""

    starts: Array
    columns: Array
    values: Array


def sparse_rows(matrix: Any) -> SparseRows:
    rows = matrix.tocsr()
    return SparseRows(
        rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data.astype(np.float32)
    )


@vectorised
def add_product(matrix: SparseRows, right: Array, out: Array) -> None:
    """out += matrix @ right. Four entries go at once, which saves most of the stores."""
    columns, values = matrix.columns, matrix.values
    for row in range(len(out)):
        own, first, last = out[row], matrix.starts[row], matrix.starts[row + 1]
        for k in range(first, last - 3, 4):
            a, b = right[columns[k]], right[columns[k + 1]]
            c, d = right[columns[k + 2]], right[columns[k + 3]]
            of_a, of_b, of_c, of_d = values[k], values[k + 1], values[k + 2], values[k + 3]
            for j in range(len(own)):
                own[j] += of_a * a[j] + of_b * b[j] + of_c * c[j] + of_d * d[j]
        for k in range(last - (last - first) % 4, last):
            a, of_a = right[columns[k]], values[k]
            for j in range(len(own)):
                own[j] += of_a * a[j]
