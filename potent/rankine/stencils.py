"""Slopes and roughness of values at the cells' centroids, as sparse matrices over all the cells."""

from typing import Any

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from potent.rankine.cells import Cells

_POWERS = np.array([(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)])
# The terms of a plane, a quadratic and a cubic, beside the constant.
_TERMS = np.array([2, 5, 9])
# Neighbours whose mean lies this far to one side, over their spread, put a cell at an edge.
_LOPSIDED = 0.3
# A fit leaves out what its neighbours show less clearly than this, over its largest singular value.
_CUT_OFF = 1e-3


@frozen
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
    """Each (sector, most neighbours): their numbers, their offsets, and whether they exist."""
    counts = np.diff(links.indptr)
    exists = np.arange(counts.max()) < counts[:, None]
    near = np.repeat(np.arange(len(counts))[:, None], counts.max(), axis=1)
    near[exists] = links.indices
    return near, centroids[near, :2] - centroids[: len(near), None, :2], exists


def _whole(rows: Array, columns: Array, values: Array, cells: Cells, axis: int = 2) -> Any:
    """The matrix over all the cells that has these entries in the sector's rows.

    A mirror turns round the slope along its own `axis`.
    """
    from scipy.sparse import csr_array

    mirrors, count = cells.symmetry.mirrors, len(cells)
    # The image of each image.
    twice = (mirrors[:, None, None] * mirrors[:, None] == mirrors).all(axis=3).argmax(axis=2)
    rows = rows + count * np.arange(len(mirrors))[:, None]
    columns = columns % count + count * twice[:, columns // count]
    entries = np.outer(mirrors[:, axis], values).ravel(), (rows.ravel(), columns.ravel())
    return csr_array(entries, shape=(len(cells.areas),) * 2)


def _matrix(near: Array, weights: Array, cells: Cells, axis: int = 2) -> Any:
    rows, places = np.nonzero(weights)
    return _whole(rows, near[rows, places], weights[rows, places], cells, axis)


def _fit(design: Array, wanted: int) -> Array:
    """The first rows of each pseudo-inverse. The normal equations are sound at this cut-off."""
    transposed = design.swapaxes(1, 2)
    return np.linalg.pinv(transposed @ design, _CUT_OFF**2, hermitian=True)[:, :wanted] @ transposed


def _slopes(links: Any, cells: Cells) -> list[Any]:
    """Of a cubic fitted over two rings of neighbours, or at an edge of a quadratic."""
    near, offsets, exists = _padded(links[: len(cells)] @ links, cells.centroids)
    spread = np.sqrt((offsets**2).sum(axis=(1, 2)) / exists.sum(axis=1))[:, None, None]
    offsets = offsets / spread
    squares = (offsets**2).sum(axis=2)
    weights = (squares > 0) / (squares + 0.1)
    lopsided = np.linalg.norm(offsets.sum(axis=1), axis=1) > _LOPSIDED * exists.sum(axis=1)
    terms = np.where(lopsided | (exists.sum(axis=1) < 14), _TERMS[1], _TERMS[2])
    terms[exists.sum(axis=1) < 8] = _TERMS[0]
    powers = np.stack([np.ones_like(offsets), offsets, offsets**2, offsets**2 * offsets], axis=3)
    design = powers[:, :, 0, _POWERS[:, 0]] * powers[:, :, 1, _POWERS[:, 1]] * weights[..., None]
    design *= np.arange(len(_POWERS)) < terms[:, None, None]
    fit = _fit(design, 2) * weights[:, None] / spread
    is_own = exists & (near == np.arange(len(near))[:, None])
    fit -= is_own[:, None] * fit.sum(axis=2, keepdims=True)
    return [_matrix(near, fit[:, axis], cells, axis) for axis in (0, 1)]


def stencils_on(cells: Cells) -> Stencils:
    from scipy.sparse import csr_array, eye_array

    first, second = cells.neighbours
    links = _whole(first, second, np.ones(len(first)), cells)
    near, offsets, exists = _padded(links[: len(cells)], cells.centroids)
    design = np.dstack([exists, offsets / cells.spacings[: len(cells), None, None]])
    plane = _matrix(near, _fit(design, 1)[:, 0], cells)
    by_x, by_y = _slopes(links, cells)
    return Stencils(by_x, by_y, csr_array(4 * (eye_array(len(cells.areas)) - plane)))


def folded(matrix: Any, characters: Array) -> Any:
    """An operator on the whole, for one class of symmetry on the sector."""
    from scipy.sparse import csr_array, eye_array, kron

    rows, columns = (size // len(characters) for size in matrix.shape)
    return csr_array(csr_array(matrix)[:rows] @ kron(characters[:, None], eye_array(columns)))
