"""Inside the programs density, gravity and ULEN are all 1. This converts to and from a deck."""

import math

import numpy as np
from numpy.typing import NDArray

from impulsea_common.frozen import frozen_value

# Real or complex, single or double: the docstrings give the shapes.
Array = NDArray


@frozen_value
class Scales:
    """The deck's value of each internal unit."""

    length: float
    gravity: float

    @property
    def time(self) -> float:
        return math.sqrt(self.length / self.gravity)

    @property
    def speed(self) -> float:
        return math.sqrt(self.length * self.gravity)


def direction(degrees: float) -> Array:
    """The horizontal unit vector at an angle from +x, exact on the axes to keep symmetry exact."""
    angle = math.radians(degrees % 360)
    vector = np.array([math.cos(angle), math.sin(angle), 0.0])
    return np.where(np.abs(vector) < 1e-12, 0.0, vector)
