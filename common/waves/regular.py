"""A regular wave of unit amplitude, with a crest at the body's origin at t = 0.

Every quantity is the complex amplitude of exp(+i omega t), as in WAMIT.
"""

import math
from dataclasses import dataclass

import numpy as np

from common.units import Array
from common.waves.dispersion import Encounter, wave_frequency


@dataclass(frozen=True, eq=False)
class WaveTrain:
    """Waves that travel along the unit vector `direction`, in the body's axes."""

    direction: Array
    encounter: Encounter

    def profiles(self, wavenumbers: Array, points: Array) -> tuple[Array, Array]:
        """cosh k(z + h) and sinh k(z + h), over cosh kh and with the wave's phase."""
        depth, column = self.encounter.depth, wavenumbers[:, None]
        decaying = np.exp(column * (points[:, 2] - 1j * (points @ self.direction)))
        if math.isinf(depth):
            return decaying, decaying
        reflected = np.exp(-2 * column * (points[:, 2] + depth))
        decaying /= 1 + np.exp(-2 * column * depth)
        return decaying * (1 + reflected), decaying * (1 - reflected)

    def pressure(self, wavenumbers: Array, points: Array) -> Array:
        """(wavenumbers, points), in the undisturbed wave."""
        return self.profiles(wavenumbers, points)[0]

    def velocity_along(self, wavenumbers: Array, points: Array, vectors: Array) -> Array:
        """(wavenumbers, points): the orbital velocity dotted with one vector for each point."""
        level, vertical = self.profiles(wavenumbers, points)
        speed = wavenumbers / wave_frequency(wavenumbers, self.encounter.depth)
        return speed[:, None] * (level * (vectors @ self.direction) + 1j * vertical * vectors[:, 2])
