"""The flow off the hull at speed, read from what the solver kept."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np

from impulsea_common.field_points import FieldPoints
from impulsea_common.free_surface import riding_share
from impulsea_common.frozen import frozen
from impulsea_common.solution import FIELD_VELOCITIES, Fields, Quantity, Solution
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain
from respon.forces.probes import Probe
from respon.transforms.asymptotics import Asymptotics, Forcing


def solved_points(solution: Solution) -> FieldPoints:
    assert solution.field_points is not None
    return solution.field_points


@frozen
class _InWater(Probe):
    is_off_hull: ClassVar[bool] = True

    @property
    @abstractmethod
    def count(self) -> int: ...

    def displaced(self, rows: Array) -> tuple[Array, Array]:
        return np.zeros((self.count, len(rows))), np.eye(len(rows))


@frozen
class FieldPressures(_InWater):
    """At the `chosen` field points. The terms are those of the pressure on the hull."""

    chosen: Array

    @property
    def count(self) -> int:
        return len(self.chosen)

    def read(self, fields: Fields) -> Array:
        potential, convection = (
            fields[name][..., self.chosen].astype(float)
            for name in (Quantity.FIELD_POTENTIAL, Quantity.FIELD_CONVECTION)
        )
        return np.array([potential, self.solution.setting.speed * convection])

    def incident(self, train: WaveTrain, wavenumbers: Array) -> Array:
        points = solved_points(self.solution)
        assert points.disturbance is not None
        at, steady = points.positions[self.chosen], points.disturbance[self.chosen]
        reading = train.pressure(wavenumbers, at) - train.velocity_along(wavenumbers, at, steady)
        if points.wave_velocity is not None:
            share = riding_share(wavenumbers, self.solution.setting.hull.panels.extent)[:, None]
            reading -= share * train.velocity_along(
                wavenumbers, at, points.wave_velocity[self.chosen]
            )
        return reading


@frozen
class FieldVelocities(_InWater):
    """Point by point, the three components in the earth's axes."""

    chosen: Array

    @property
    def count(self) -> int:
        return 3 * len(self.chosen)

    def read(self, fields: Fields) -> Array:
        parts = np.stack([fields[name][..., self.chosen] for name in FIELD_VELOCITIES], axis=-1)
        values = (parts @ self.solution.setting.axes).reshape(*parts.shape[:-2], self.count)
        return np.array([0 * values, -values])

    def incident(self, train: WaveTrain, wavenumbers: Array) -> Array:
        at = solved_points(self.solution).positions[self.chosen]
        directions = np.tile(self.solution.setting.axes.T, (len(at), 1))
        return train.velocity_along(wavenumbers, at.repeat(3, axis=0), directions)


@frozen
class CellElevations(_InWater):
    """At `points` on a panelled surface, by the sparse matrix `fit` from its near cells."""

    points: Array
    fit: Any

    @property
    def count(self) -> int:
        return len(self.points)

    def read(self, fields: Fields) -> Array:
        cells = fields[Quantity.SURFACE_ELEVATION]
        values = (cells.reshape(-1, cells.shape[-1]) @ self.fit.T).reshape(*cells.shape[:-1], -1)
        return np.array([0 * values, -values])

    def incident(self, train: WaveTrain, wavenumbers: Array) -> Array:
        return train.pressure(wavenumbers, self.points)


def settled(solution: Solution, quantity: Quantity) -> Array:
    """What the transient Green function's steady problem tends to."""
    assert solution.steady is not None
    record = solution.steady[quantity].astype(float)
    asymptotics = Asymptotics(solution.setting, solution.step * np.arange(len(record)))
    return asymptotics.continuation(Forcing.LASTING).limit(record)


def steady_pressures(solution: Solution) -> Array:
    """At the field points in calm water. The Green function's is U dphi/dx, as on its surface."""
    points, setting = solved_points(solution), solution.setting
    if points.steady_pressure is not None:
        return points.steady_pressure
    velocities = np.array([settled(solution, name)[: len(points)] for name in FIELD_VELOCITIES])
    return setting.speed * setting.course @ velocities
