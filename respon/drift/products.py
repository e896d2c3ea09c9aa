"""The slow part of the product of two first-order quantities.

In waves of the complex amplitudes A and frequencies omega, it is the real part of the sum over all
i and j of A[i] conj(A[j]) P[i, j] exp(i (omega[i] - omega[j]) t). For the factors x and y,
P[i, j] = x[i] conj(y[j]) / 2. Each factor has a row for each wave.
"""

from abc import ABC, abstractmethod

import numpy as np

from impulsea_common.units import Array


class Products(ABC):
    @abstractmethod
    def outer(self, first: Array, second: Array) -> Array:
        """From (waves, a) and (waves, b) to (..., a, b)."""

    @abstractmethod
    def integral(self, first: Array, second: Array, weights: Array) -> Array:
        """(..., count): the dot product of two (waves, points, n), by `weights` (count, points)."""

    @abstractmethod
    def symmetric(self, terms: Array) -> Array:
        """The terms with the same sum, such that [j, i] is the conjugate of [i, j]."""

    def cross(self, first: Array, second: Array) -> Array:
        outer = self.outer(first, second)
        return (outer - outer.swapaxes(-1, -2))[..., [1, 2, 0], [2, 0, 1]]


class EachWave(Products):
    """Only the terms [i, i], which are the means in single waves."""

    def outer(self, first: Array, second: Array) -> Array:
        return (first[:, :, None] * second[:, None].conj()).real / 2

    def integral(self, first: Array, second: Array, weights: Array) -> Array:
        return np.einsum("wpn,wpn->wp", first, second.conj()).real @ weights.T / 2

    def symmetric(self, terms: Array) -> Array:
        return terms


class EachPair(Products):
    def outer(self, first: Array, second: Array) -> Array:
        return first[:, None, :, None] * second[None, :, None].conj() / 2

    def integral(self, first: Array, second: Array, weights: Array) -> Array:
        columns = second.reshape(len(second), -1).conj().T / 2
        rows = ((first * weight[:, None]).reshape(len(first), -1) for weight in weights)
        return np.stack([row @ columns for row in rows], axis=-1)

    def symmetric(self, terms: Array) -> Array:
        return (terms + terms.swapaxes(0, 1).conj()) / 2
