"""Solving with one matrix for many right-hand sides."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

import numpy as np

from impulsea_common.units import Array

# Only scipy can keep LU factors, and for a smaller matrix it takes longer to import than it saves.
# Complex ones are smaller because there is one at each frequency.
FEWEST_REAL, FEWEST_COMPLEX = 900, 250
# From right-hand sides as columns, to the answers as columns.
Solve = Callable[[Array], Array]


def prepare_for_complex(size: int) -> None:
    """Before threads factor matrices of this size, so that `workers` can hold scipy's BLAS."""
    if size >= FEWEST_COMPLEX:
        import_module("scipy.linalg")


def by_parts(linear: Callable[[Array], Array], values: Array) -> Array:
    """A real linear map of complex values, without making its matrix complex."""
    real, imaginary = linear(np.array([values.real, values.imag], np.float32))
    return real + np.complex64(1j) * imaginary


def _by_lapack(matrix: Array) -> Solve:
    from scipy.linalg import lu_factor, lu_solve

    # LAPACK takes the transpose without a copy.
    factors, swaps = lu_factor(matrix.T, overwrite_a=True, check_finite=False)

    def solve(columns: Array) -> Array:
        # scipy shifts the swaps' numbers in place while it works, so threads need their own.
        own = factors, swaps.copy()
        return lu_solve(own, columns.astype(factors.dtype, copy=False), trans=1, check_finite=False)

    return solve


def _by_bands(matrix: Array) -> Solve:
    from potent.core.banded_factors import BandedFactors

    factors = BandedFactors(matrix)
    return lambda columns: factors.solve(np.array(columns, np.float32, order="C"))


class Factored:
    """A single-precision `matrix`, which may be spoilt.

    A large one is factored in single precision too, unless it `is_delicate`: nearly singular. A
    small one is factored at each solve. If it `is_reused`, many times for a few right-hand sides,
    its factors are prepared for that, or a small one is inverted.
    """

    def __init__(self, matrix: Array, is_delicate: bool = False, is_reused: bool = False) -> None:
        self._type, double = matrix.dtype, np.result_type(matrix, float)
        is_small = len(matrix) < (FEWEST_COMPLEX if np.iscomplexobj(matrix) else FEWEST_REAL)
        self._factors_each_time = is_small and not is_reused
        self._solve: Solve
        if self._factors_each_time:
            self._solve = partial(np.linalg.solve, matrix.astype(double))
        elif is_small:
            self._solve = partial(
                np.matmul, np.linalg.inv(matrix.astype(double)).astype(self._type)
            )
        elif is_reused and not is_delicate and self._type.kind != "c":
            self._solve = _by_bands(matrix)
        else:
            self._solve = _by_lapack(matrix.astype(double) if is_delicate else matrix)

    def solve(self, forcing: Array) -> Array:
        """Each right-hand side is along the last axis. The answer is in single precision."""
        if np.iscomplexobj(forcing) and self._type.kind != "c":
            return by_parts(self.solve, forcing)
        answer = self._solve(forcing.reshape(-1, forcing.shape[-1]).T)
        return answer.T.astype(self._type, order="C", copy=False).reshape(forcing.shape)

    def solve_each(self, *forcings: Array) -> list[Array]:
        """Several stacks of right-hand sides. A small matrix is factored only once for them."""
        if not self._factors_each_time:
            return [self.solve(each) if each.size else each.astype(self._type) for each in forcings]
        flat = [each.reshape(-1, each.shape[-1]) for each in forcings]
        parts = np.split(self.solve(np.concatenate(flat)), np.cumsum([*map(len, flat[:-1])]))
        return [part.reshape(each.shape) for part, each in zip(parts, forcings, strict=True)]
