"""Slopes and roughness of values at the cells' centroids, as sparse matrices over all the cells."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from impulsea_common.units import Array
from potent.rankine.cells import Cells

_POWERS = np.array([(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)])
# The terms of a plane, a quadratic and a cubic, beside the constant.
_TERMS = np.array([2, 5, 9])
# Neighbours whose mean lies this far to one side, over their spread, put a cell at an edge.
_LOPSIDED = 0.3


@dataclass(frozen=True, eq=False)
class Stencils:
    """`roughness` is four times a value less the plane through it and its neighbours."""

    by_x: Any
    by_y: Any
    roughness: Any

    def along(self, vectors: Array) -> Any:
        return self.by_x * vectors[:, :1] + self.by_y * vectors[:, 1:2]

    def gradient(self, values: Array) -> Array:
        return np.column_stack([self.by_x @ values, self.by_y @ values, 0 * values])


def _padded(links: Any, centroids: Array) -> tuple[Array, Array, Array]:
    """Each (cells, most neighbours): their numbers, their offsets, and whether they exist."""
    counts = np.diff(links.indptr)
    exists = np.arange(counts.max()) < counts[:, None]
    near = np.repeat(np.arange(len(counts))[:, None], counts.max(), axis=1)
    near[exists] = links.indices
    return near, centroids[near, :2] - centroids[:, None, :2], exists


def _matrix(near: Array, weights: Array) -> Any:
    from scipy.sparse import csr_array

    rows = np.arange(len(near)).repeat(near.shape[1])
    matrix = csr_array((weights.ravel(), (rows, near.ravel())), shape=(len(near), len(near)))
    matrix.eliminate_zeros()
    return matrix


def _slopes(links: Any, cells: Cells) -> list[Any]:
    """Of a cubic fitted over two rings of neighbours, or at an edge of a quadratic."""
    from scipy.sparse import diags_array

    near, offsets, exists = _padded(links @ links, cells.centroids)
    spread = np.sqrt((offsets**2).sum(axis=(1, 2)) / exists.sum(axis=1))[:, None, None]
    offsets = offsets / spread
    squares = (offsets**2).sum(axis=2)
    weights = (squares > 0) / (squares + 0.1)
    lopsided = np.linalg.norm(offsets.sum(axis=1), axis=1) > _LOPSIDED * exists.sum(axis=1)
    terms = np.where(lopsided | (exists.sum(axis=1) < 14), _TERMS[1], _TERMS[2])
    terms[exists.sum(axis=1) < 8] = _TERMS[0]
    design = (offsets[:, :, None] ** _POWERS).prod(axis=3) * weights[..., None]
    design *= np.arange(len(_POWERS)) < terms[:, None, None]
    fit = np.linalg.pinv(design, rcond=1e-3)[:, :2] * weights[:, None] / spread
    return [_matrix(near, fit[:, k]) - diags_array(fit[:, k].sum(axis=1)) for k in (0, 1)]


def stencils_on(cells: Cells) -> Stencils:
    from scipy.sparse import csr_array, eye_array

    (first, second), count = cells.neighbours, len(cells.areas)
    links = csr_array((np.ones(len(first)), (first, second)), shape=(count, count))
    near, offsets, exists = _padded(links, cells.centroids)
    design = np.dstack([exists, offsets / cells.spacings[:, None, None]])
    plane = _matrix(near, np.linalg.pinv(design, rcond=1e-3)[:, 0] * exists)
    by_x, by_y = (csr_array(each) for each in _slopes(links, cells))
    return Stencils(by_x, by_y, csr_array(4 * (eye_array(count) - plane)))


def folded(matrix: Any, characters: Array) -> Any:
    """An operator on the whole, for one class of symmetry on the sector."""
    from scipy.sparse import csr_array, eye_array, kron

    rows, columns = (size // len(characters) for size in matrix.shape)
    return csr_array(csr_array(matrix)[:rows] @ kron(characters[:, None], eye_array(columns)))
