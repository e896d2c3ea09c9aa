"""A regular wave of unit amplitude, with a crest at the body's origin at t = 0.

Every quantity is the complex amplitude of exp(+i omega t), as in WAMIT.
"""

import math

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import Encounter, wave_frequency


@frozen
class WaveTrain:
    """Waves that travel along the unit vector `direction`, in the body's axes."""

    direction: Array
    encounter: Encounter

    def profiles(self, wavenumbers: Array, points: Array) -> tuple[Array, Array]:
        """cosh k(z + h) and sinh k(z + h), over cosh kh and with the wave's phase."""
        depth, column = self.encounter.depth, wavenumbers[:, None]
        # Mirror images, and rows of panels, share their heights and their distances.
        heights, row = np.unique(points[:, 2], return_inverse=True)
        distances, line = np.unique(points @ self.direction, return_inverse=True)
        phases = np.exp(-1j * (column * distances)).take(line, axis=1)
        decaying = np.exp(column * heights)
        if math.isinf(depth):
            phases *= decaying.take(row, axis=1)
            return phases, phases
        reflected = np.exp(-2 * column * (heights + depth))
        decaying /= 1 + np.exp(-2 * column * depth)
        level, vertical = (decaying * (1 + sign * reflected) for sign in (1, -1))
        return phases * level.take(row, axis=1), phases * vertical.take(row, axis=1)

    def pressure(self, wavenumbers: Array, points: Array) -> Array:
        """(wavenumbers, points), in the undisturbed wave."""
        return self.profiles(wavenumbers, points)[0]

    def velocity_along(self, wavenumbers: Array, points: Array, vectors: Array) -> Array:
        """(wavenumbers, points): the orbital velocity dotted with one vector for each point."""
        level, vertical = self.profiles(wavenumbers, points)
        speed = wavenumbers / wave_frequency(wavenumbers, self.encounter.depth)
        return speed[:, None] * (level * (vectors @ self.direction) + 1j * vertical * vectors[:, 2])
