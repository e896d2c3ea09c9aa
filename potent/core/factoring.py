"""Solving with one matrix for many right-hand sides."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from impulsea_common.units import Array

# Only scipy can keep LU factors, and for a smaller matrix it takes longer to import than it saves.
# Complex ones are smaller because there is one at each frequency.
FEWEST_REAL, FEWEST_COMPLEX = 900, 250


def prepare_for_complex(size: int) -> None:
    """Before threads factor matrices of this size, so that `workers` can hold scipy's BLAS."""
    if size >= FEWEST_COMPLEX:
        import_module("scipy.linalg")


def by_parts(linear: Callable[[Array], Array], values: Array) -> Array:
    """A real linear map of complex values, without making its matrix complex."""
    real, imaginary = linear(np.array([values.real, values.imag], np.float32))
    return real + np.complex64(1j) * imaginary


class Factored:
    """A single-precision `matrix`, which may be spoilt.

    A large one is factored in single precision too, unless it `is_delicate`: nearly singular. A
    small one is factored at each solve, or inverted if it `is_reused` very often.
    """

    def __init__(self, matrix: Array, is_delicate: bool = False, is_reused: bool = False) -> None:
        self._type, double = matrix.dtype, np.result_type(matrix, float)
        self._factors: Any = None
        self._matrix = self._inverse = None
        if len(matrix) >= (FEWEST_COMPLEX if np.iscomplexobj(matrix) else FEWEST_REAL):
            from scipy.linalg import lu_factor

            # LAPACK takes the transpose without a copy.
            own = matrix.T.astype(double) if is_delicate else matrix.T
            self._factors = lu_factor(own, overwrite_a=True, check_finite=False)
        elif is_reused:
            self._inverse = np.linalg.inv(matrix.astype(double)).astype(self._type)
        else:
            self._matrix = matrix.astype(double)

    def solve(self, forcing: Array) -> Array:
        """Each right-hand side is along the last axis. The answer is in single precision."""
        if np.iscomplexobj(forcing) and self._type.kind != "c":
            return by_parts(self.solve, forcing)
        columns = forcing.reshape(-1, forcing.shape[-1]).T
        if self._inverse is not None:
            answer = self._inverse @ columns
        elif self._matrix is not None:
            answer = np.linalg.solve(self._matrix, columns)
        else:
            from scipy.linalg import lu_solve

            # scipy shifts the pivots' numbers in place while it works, so threads need their own.
            factors = self._factors[0], self._factors[1].copy()
            columns = columns.astype(factors[0].dtype, copy=False)
            answer = lu_solve(factors, columns, trans=1, check_finite=False)
        return answer.T.astype(self._type, order="C", copy=False).reshape(forcing.shape)

    def solve_each(self, *forcings: Array) -> list[Array]:
        """Several stacks of right-hand sides. A small matrix is factored only once for them."""
        if self._matrix is None:
            return [self.solve(each) if each.size else each.astype(self._type) for each in forcings]
        flat = [each.reshape(-1, each.shape[-1]) for each in forcings]
        parts = np.split(self.solve(np.concatenate(flat)), np.cumsum([*map(len, flat[:-1])]))
        return [part.reshape(each.shape) for part, each in zip(parts, forcings, strict=True)]
