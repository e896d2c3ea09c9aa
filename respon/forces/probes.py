"""What is read off a flow: the forces, or the pressure or the flow itself on some panels.

Every reading is -(dP/dt + Q), where P and Q are linear in the flow's fields. So one machinery of
impulse responses, transforms and convolutions serves them all.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import ClassVar
from weakref import WeakKeyDictionary

import numpy as np

from impulsea_common.decks.response_control import Integration
from impulsea_common.free_surface import riding_share
from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot
from impulsea_common.solution import VELOCITIES, Fields, Quantity, Solution
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency
from impulsea_common.waves.regular import WaveTrain
from respon.forces.middle import slides_of_middle
from respon.forces.wave_sums import PressureSums, VelocitySums

# It gives (wavenumbers, readings).
InWaves = Callable[[WaveTrain, Array], Array]
# Every probe of a solution's forces shares them.
_FROUDE_KRYLOV: WeakKeyDictionary[Solution, PressureSums] = WeakKeyDictionary()


def without_slides(solution: Solution, rows: Array) -> Array:
    """A slide meets no restoring, whether it is a mode or comes of turning about a far origin."""
    shares = np.zeros((len(solution.modes), len(solution.modes)))
    shares[:2, :6] = slides_of_middle(solution.setting).T
    return np.eye(len(rows)) - (solution.modes.slides[:, None] * shares)[np.ix_(rows, rows)]


@frozen
class Probe(ABC):
    solution: Solution
    # Whether it reads the water at fixed places, rather than on the hull as that moves.
    is_off_hull: ClassVar[bool] = False
    # That in which its records are transformed.
    precision: ClassVar[type] = float

    @abstractmethod
    def read(self, fields: Fields) -> Array:
        """P and Q, as (2, ..., readings)."""

    @property
    def in_radiation(self) -> "Probe":
        """Itself, unless it reads the radiation problem in another way than the waves."""
        return self

    def read_pointwise(self, fields: Fields) -> Array:
        """As `read`, with no integral theorem."""
        return self.read(fields)

    @abstractmethod
    def incident(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """(wavenumbers, readings), in the incident wave alone."""

    @abstractmethod
    def displaced(self, rows: Array) -> tuple[Array, Array]:
        """Minus the reading (readings, rows) for moving through the steady flow in each mode.

        Also the matrix (rows, rows) that takes out of the whole restoring what must vanish.
        """


@frozen
class _OfPressure(Probe):
    @abstractmethod
    def _gather(self, pressures: Array) -> Array:
        """(..., panels) to (..., readings)."""

    @abstractmethod
    def _undisturbed(self, train: WaveTrain, wavenumbers: Array) -> Array: ...

    @abstractmethod
    def _velocity_along(self, vectors: Array) -> InWaves:
        """The readings of the wave's velocity dotted with `vectors` (panels, 3), as a pressure."""

    def read(self, fields: Fields) -> Array:
        return self.read_pointwise(fields)

    def read_pointwise(self, fields: Fields) -> Array:
        momentum, speed = self._gather(fields[Quantity.POTENTIAL]), self.solution.setting.speed
        convection = speed * self._gather(fields[Quantity.CONVECTION]) if speed else 0 * momentum
        return np.array([momentum, convection])

    @cached_property
    def _through_disturbance(self) -> InWaves | None:
        setting = self.solution.setting
        disturbance = setting.speed * (self.solution.basis_flow.velocity + setting.course)
        return self._velocity_along(disturbance) if disturbance.any() else None

    @cached_property
    def _riding(self) -> InWaves | None:
        displaced = self.solution.surface and self.solution.surface.displaced
        return self._velocity_along(displaced.wave_velocity) if displaced else None

    def incident(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """Always by direct pressure: Tuck's theorem would make it unbounded in long waves."""
        reading = self._undisturbed(train, wavenumbers)
        if self._through_disturbance:
            reading -= self._through_disturbance(train, wavenumbers)
        if self._riding:
            share = riding_share(wavenumbers, self.solution.setting.hull.panels.extent)
            reading -= share[:, None] * self._riding(train, wavenumbers)
        return reading

    def displaced(self, rows: Array) -> tuple[Array, Array]:
        flow, modes, surface = self.solution.basis_flow, self.solution.modes, self.solution.surface
        if surface and (own := surface.displaced):
            fields = {
                Quantity.POTENTIAL: own.potential[rows],
                Quantity.CONVECTION: own.convection[rows],
            }
            return (self.read(fields)[1] + self._gather(own.direct[rows])).T, without_slides(
                self.solution, rows
            )
        acceleration = dot(flow.velocity_gradient, flow.velocity[:, None])
        suction = self.solution.setting.speed**2 * dot(modes.displacements[rows], acceleration)
        return self._gather(suction).T, without_slides(self.solution, rows)


@frozen
class Forces(_OfPressure):
    """One reading for each mode."""

    method: Integration = Integration.DIRECT

    @cached_property
    def _uniform_weights(self) -> Array:
        """(readings, panels), for a pressure that is uniform over each panel."""
        return self.solution.modes.normals * self.solution.setting.hull.panels.areas

    @cached_property
    def _froude_krylov(self) -> PressureSums:
        if (solution := self.solution) not in _FROUDE_KRYLOV:
            hull, depth = solution.setting.hull, solution.setting.depth
            _FROUDE_KRYLOV[solution] = PressureSums(hull, depth, solution.modes.gauss_weights)
        return _FROUDE_KRYLOV[solution]

    def _gather(self, pressures: Array) -> Array:
        return self.solution.setting.hull.integrate(pressures, self._uniform_weights)

    def _undisturbed(self, train: WaveTrain, wavenumbers: Array) -> Array:
        return self._froude_krylov(train, wavenumbers)

    def _velocity_along(self, vectors: Array) -> InWaves:
        setting = self.solution.setting
        return VelocitySums(setting.hull, setting.depth, self._uniform_weights, vectors)

    def read(self, fields: Fields) -> Array:
        setting, potential = self.solution.setting, fields[Quantity.POTENTIAL]
        if self.method is Integration.DIRECT or setting.speed == 0:
            return self.read_pointwise(fields)
        weights = -setting.speed * self.solution.modes.m_terms * setting.hull.panels.areas
        return np.array([self._gather(potential), setting.hull.integrate(potential, weights)])


@frozen
class Pressures(_OfPressure):
    """The dynamic pressure on `panels`, without the hydrostatic change that motion brings."""

    panels: Array

    def _combined(self, pressures: Array) -> Array:
        """From (..., `panels`) to (..., readings)."""
        return pressures

    def _gather(self, pressures: Array) -> Array:
        return self._combined(pressures[..., self.panels].astype(np.result_type(pressures, float)))

    def _undisturbed(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """The mean over each panel, so that the pressures add up to the forces."""
        panels = self.solution.setting.hull.panels
        weights = dot(panels.gauss_vector_areas[self.panels], panels.normals[self.panels, None])
        values = train.pressure(wavenumbers, panels.gauss_points[self.panels].reshape(-1, 3))
        return dot(values.reshape(len(values), -1, 4), weights / panels.areas[self.panels, None])

    def _velocity_along(self, vectors: Array) -> InWaves:
        points, own = self.solution.setting.hull.panels.centroids[self.panels], vectors[self.panels]
        return lambda train, k: self._combined(train.velocity_along(k, points, own))


@frozen
class Flow(Probe):
    """The potential, or one component of the velocity, on `panels`."""

    quantity: Quantity
    panels: Array
    # It is the fields' own, and they are read on many panels with no sum to gain digits by.
    precision: ClassVar[type] = np.float32

    def read(self, fields: Fields) -> Array:
        values = fields[self.quantity].take(self.panels, axis=-1)
        both = np.zeros((2, *values.shape))
        np.negative(values, out=both[1])
        return both

    def incident(self, train: WaveTrain, wavenumbers: Array) -> Array:
        points = self.solution.setting.hull.panels.centroids[self.panels]
        if self.quantity is Quantity.POTENTIAL:
            frequencies = wave_frequency(wavenumbers, train.encounter.depth)
            return 1j * train.pressure(wavenumbers, points) / frequencies[:, None]
        axis = np.eye(3)[VELOCITIES.index(self.quantity)]
        return train.velocity_along(wavenumbers, points, np.tile(axis, (len(points), 1)))

    def displaced(self, rows: Array) -> tuple[Array, Array]:
        return np.zeros((len(self.panels), len(rows))), np.eye(len(rows))
