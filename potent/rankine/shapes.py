"""A few shapes whose sums give the forcings of regular waves, of every length and heading."""

import numpy as np

from impulsea_common.units import Array

# A shape is left out if its rms share of the waves' forcings is less.
_TOLERANCE = 3e-4
_FIRST_SKETCH, _SPARE_COLUMNS = 240, 20


def principal_axes(columns: Array) -> tuple[Array, Array]:
    """The singular values, largest first, and the right singular vectors as columns.

    They come from the Gram matrix. In double precision it holds all that single precision has.
    """
    wide = columns.astype(float)
    squares, axes = np.linalg.eigh(wide.T @ wide)
    return np.sqrt(squares[::-1].clip(0)), axes[:, ::-1]


def _span(forcings: Array) -> Array:
    """(stacked, shapes), orthonormal, by a random sketch (Halko and others, 2011)."""
    random, columns = np.random.default_rng(0), _FIRST_SKETCH
    size, headings, nodes, _ = forcings.shape
    while True:
        mixing = random.standard_normal((headings, 2, columns, nodes), np.float32)
        sketch = forcings.reshape(size, -1) @ mixing.transpose(0, 3, 1, 2).reshape(-1, columns)
        values, axes = principal_axes(sketch)
        kept = values > _TOLERANCE * np.sqrt(columns * headings * nodes)
        if kept.sum() < columns - _SPARE_COLUMNS:
            return (sketch @ (axes[:, kept] / values[kept])).astype(np.float32)
        columns *= 2


def shapes_of(forcings: Array) -> tuple[Array, Array]:
    """Shapes (stacked, shapes) and shares (parts, shapes) whose product gives `forcings`.

    Those are (stacked, headings, nodes, 2): the real and imaginary parts of waves of unit size. The
    shares are orthonormal, so a shape's own size says how much it matters to the waves as a whole.
    """
    span = _span(forcings)
    shares = forcings.reshape(len(forcings), -1).T @ span
    values, axes = principal_axes(shares)
    return span @ (axes * values).astype(np.float32), (shares @ (axes / values)).astype(np.float32)
