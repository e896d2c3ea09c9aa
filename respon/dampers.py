"""Damping that is not linear in the velocity, and the linear damping that stands for it.

The equivalent is the one that leaves the least mean square of force unexplained, so it takes the
same energy from the motion (ITTC 7.5-02-07-04.5, section 3.2).
"""

import math
from abc import ABC, abstractmethod
from functools import cache
from itertools import product

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain

# Nodes along each axis of a normal distribution, by their number, and round a wave's cycle. The
# kink of |u| u leaves an error of under 0.5 %.
_NORMAL_NODES, _PHASES = {1: 64, 2: 24, 3: 12}, 32
# The least spread of a velocity across its main direction, over the spread along it.
_FLATTEST = 1e-5


@cache
def _nodes(components: int, gaussian: bool) -> tuple[Array, Array]:
    """Points (nodes, components) of unit covariance, and their weights."""
    if gaussian:
        line, weights = np.polynomial.hermite_e.hermegauss(_NORMAL_NODES[components])
        shares = np.prod(list(product(weights / weights.sum(), repeat=components)), axis=1)
        return np.array(list(product(line, repeat=components))), shares
    phases = 2 * np.pi * (np.arange(_PHASES) + 0.5) / _PHASES
    ellipse = math.sqrt(2) * np.column_stack([np.cos(phases), np.sin(phases)])
    sides = (1.0, -1.0) if components == 3 else (1.0,)
    points = np.array([(*point, side) for side in sides for point in ellipse])[:, :components]
    return points, np.full(len(points), 1 / len(points))


@frozen
class Level:
    """How fast each element moves through the water: in a `gaussian` sea, or in a regular wave.

    `covariance` is (states, elements, components, components). A state is one regular wave, or
    one whole sea.
    """

    covariance: Array
    gaussian: bool

    @property
    def variances(self) -> Array:
        """(states, elements, components)."""
        return np.diagonal(self.covariance, axis1=-2, axis2=-1)

    def quadratic(self) -> Array:
        """The equivalent of u |u|, for each component alone.

        It is sqrt(8 / pi) sigma in a sea, and 8 / (3 pi) of the amplitude in a regular wave.
        """
        factor = math.sqrt(8 / math.pi) if self.gaussian else 8 * math.sqrt(2) / (3 * math.pi)
        return factor * np.sqrt(self.variances)

    def cubic(self) -> Array:
        """That of u^3: 3 sigma^2, or 3/4 of the amplitude squared."""
        return (3.0 if self.gaussian else 1.5) * self.variances

    def drag(self, mean: Array | None = None) -> Array:
        """The matrix L, shaped as the covariance, that stands for f = |u| u of the whole vector.

        With u = mean + A x, where x has unit covariance, L A is the mean of f x^T. `mean`
        (elements, components) is a steady velocity through the water.
        """
        points, weights = _nodes(self.covariance.shape[-1], self.gaussian)
        squares, axes = (part[..., ::-1] for part in np.linalg.eigh(self.covariance))
        steady = np.zeros(self.covariance.shape[1:3]) if mean is None else np.asarray(mean, float)
        size = np.sqrt(np.abs(squares[..., :1]) + (steady**2).sum(axis=-1, keepdims=True))
        spreads = np.maximum(np.sqrt(np.abs(squares)), np.maximum(_FLATTEST * size, 1e-100))
        velocities = steady[..., None] + (axes * spreads[..., None, :]) @ points.T
        forces = velocities * np.sqrt((velocities**2).sum(axis=-2, keepdims=True))
        along_axes = forces @ (weights[:, None] * points) / spreads[..., None, :]
        return along_axes @ axes.swapaxes(-1, -2)


class Damper(ABC):
    """Elements, each of which feels a force that depends on its velocity through the water."""

    @property
    @abstractmethod
    def levers(self) -> Array:
        """(elements, components, modes): the velocities, for a unit velocity of each mode."""

    def water(self, train: WaveTrain, wavenumbers: Array) -> Array | None:
        """(wavenumbers, elements, components): the water's velocity in a unit wave whose crest is
        at the hull's origin; or None, if the force depends on the body's velocity alone.
        """
        return None

    @abstractmethod
    def equivalent(self, level: Level) -> Array:
        """(states, modes, elements, components). The force on the modes is minus this times the
        elements' velocities through the water.
        """


@frozen
class PowerDamping(Damper):
    """The matrices (force, motion) of v |v| and v^3, where v is the velocity of each mode."""

    quadratic: Array
    cubic: Array

    @property
    def _columns(self) -> Array:
        return np.abs([self.quadratic, self.cubic]).sum(axis=(0, 1)) > 0

    @property
    def levers(self) -> Array:
        return np.eye(len(self.cubic))[self._columns, None]

    def equivalent(self, level: Level) -> Array:
        quadratic, cubic = (own[:, self._columns, None] for own in (self.quadratic, self.cubic))
        return quadratic * level.quadratic()[:, None] + cubic * level.cubic()[:, None]
