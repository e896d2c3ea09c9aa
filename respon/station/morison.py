"""The drag term of Morison's equation on slender members and on plates, in the internal units.

On each strip the force is rho Cd A |u| u / 2, where u is the part of the water's velocity past the
strip that is normal to it, by the cross-flow principle.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from impulsea_common.exposure import Exposure
from impulsea_common.frozen import frozen
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain
from respon.dampers import Damper, Level
from respon.station.attachments import Attachments
from respon.station.streams import Streams

# A member is cut into pieces no longer than this share of its body, or of its own length if that
# is more. Three Gauss points on each follow a wave that is five pieces long within 0.1 %.
_PIECE = 0.1
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# A point in its body's axes, two normals, and Cd A / 2.
_Strip = tuple[Array, Array, float]


@frozen
class Strips(Damper):
    """`normals` (strips, 2, 3) are in the hull's axes; a plate's second is zero. Along them are
    `stream` and `calm` (strips, 2), as in `Streams`, and `levers` (strips, 2, modes), each strip's
    velocity for a unit rate of each mode. `factors` are rho Cd A / 2, in air where it is not `wet`.
    """

    carried: Attachments
    normals: Array
    factors: Array
    wet: Array
    stream: Array
    calm: Array

    @cached_property
    def levers(self) -> Array:
        return self.normals @ self.carried.levers

    def equivalent(self, level: Level) -> Array:
        return np.einsum("e,eim,seij->smej", self.factors, self.levers, level.drag(self.stream))

    def water(self, train: WaveTrain, wavenumbers: Array, chosen: Array | None = None) -> Array:
        """(wavenumbers, chosen strips, 2): the orbital velocity in a wave of unit amplitude."""
        own = np.arange(len(self.wet)) if chosen is None else chosen
        points = np.repeat(self.carried.at_rest[own], 2, axis=0)
        points[:, 2] = np.minimum(points[:, 2], 0.0)
        normals = (self.normals[own] * self.wet[own, None, None]).reshape(-1, 3)
        return train.velocity_along(wavenumbers, points, normals).reshape(len(wavenumbers), -1, 2)

    def forces(self, velocities: Array) -> Array:
        """(..., strips, 2), in these velocities past them."""
        speeds = np.linalg.norm(velocities, axis=-1, keepdims=True)
        return self.factors[:, None] * speeds * velocities

    def load(self, velocities: Array) -> Array:
        """(modes,)."""
        return np.tensordot(self.forces(velocities), self.levers, 2)

    @property
    def steady_load(self) -> Array:
        return self.load(self.stream) - self.load(self.calm)


def _of_member(row: Array, surface: float, size: float) -> Iterator[_Strip]:
    """It is cut at the still water's `surface`, so that no piece is in both air and water."""
    start, span = row[:3], row[3:6] - row[:3]
    length, normals = float(np.linalg.norm(span)), np.linalg.svd(span[None])[2][1:]
    crossing = (surface - start[2]) / span[2] if span[2] else 0.0
    bounds = [0.0, crossing, 1.0] if 1e-9 < crossing < 1 - 1e-9 else [0.0, 1.0]
    for low, high in pairwise(bounds):
        count = math.ceil((high - low) * length / (_PIECE * max(size, length)) - 1e-6) or 1
        share = (high - low) / count
        for piece in range(count):
            for node, weight in zip(_NODES, _WEIGHTS, strict=True):
                area = row[6] * length * share * weight / 2
                point = start + (low + share * (piece + (1 + node) / 2)) * span
                yield point, normals, row[7] * area / 2


def _of_body(own: Exposure, length: float, surface: float, size: float) -> Iterator[_Strip]:
    for row in own.members / np.append(np.full(7, length), 1):
        yield from _of_member(row, surface, size)
    for row in own.plates:
        normals = np.array([row[3:6] / np.linalg.norm(row[3:6]), np.zeros(3)])
        yield row[:3] / length, normals, row[7] * row[6] / length**2 / 2


def strips_of(solution: Solution, exposures: list[Exposure], streams: Streams) -> Strips | None:
    setting, found = solution.setting, []
    for index, (frame, own) in enumerate(zip(setting.bodies, exposures, strict=True)):
        size = setting.body_hull(index).panels.extent
        for point, normals, factor in _of_body(own, setting.scales.length, -frame.origin[2], size):
            found += [(index, point, normals @ frame.axes, factor)] * bool(factor)
    if not found:
        return None
    bodies, points, normals, factors = map(np.array, zip(*found, strict=True))
    carried = Attachments(solution, bodies, points)
    wet = carried.at_rest[:, 2] <= 1e-9 * setting.hull.panels.extent
    return Strips(
        carried,
        normals,
        factors * np.where(wet, 1.0, streams.air_density),
        wet,
        np.where(wet[:, None], normals @ streams.current, normals @ streams.wind),
        normals @ streams.calm,
    )
