"""A body's free roll, with its other modes following as they will."""

import math

import numpy as np

from impulsea_common.frozen import frozen_value
from impulsea_common.units import Array
from respon.body import Structure
from respon.forces.loads import Response
from respon.motions import dynamic_stiffness

# The resonance is looked for from a third of its first estimate to three times that.
_SEARCH = np.geomspace(1 / 3, 3, 221)
_SLOPE_STEP = 1e-3


@frozen_value
class NaturalRoll:
    """Near its resonance the roll acts as one mode, with this inertia and linear damping."""

    frequency: float
    inertia: float
    damping: float

    @property
    def critical(self) -> float:
        return 2 * self.frequency * self.inertia


def natural_roll(
    structure: Structure, radiation: Response, solved: tuple[int, ...], rows: Array, roll: int
) -> NaturalRoll | None:
    """`rows` are the indices of the modes that are free, and `roll` is among them.

    D(w) is the couple that a unit roll needs, and so is the same about any origin. Its real part
    falls through zero at the resonance, with the slope -2 w I, and its imaginary part is w B. There
    is no resonance if the body is unstable.
    """
    free, own = tuple((rows + 1).tolist()), rows.tolist().index(roll)

    def couple(frequencies: Array) -> Array:
        whole = dynamic_stiffness(structure, radiation, solved, free, frequencies)
        return 1 / np.linalg.inv(whole)[:, own, own]

    stiffness = (structure.restoring + structure.stiffness)[roll, roll]
    if not stiffness > 0:
        return None
    inertia = structure.mass[np.ix_(rows, rows)]
    estimate = math.sqrt(stiffness * np.linalg.pinv(inertia)[own, own])
    grid = estimate * _SEARCH
    values = couple(grid).real
    if not len(falls := np.nonzero((values[:-1] > 0) & (values[1:] <= 0))[0]):
        return None
    # Any other resonance that the roll takes part in is one with far more inertia.
    slopes = (values[falls] - values[falls + 1]) / (grid[falls + 1] ** 2 - grid[falls] ** 2)
    first = falls[slopes.argmin()]
    frequency = float(np.interp(0, -values[first : first + 2], grid[first : first + 2]))
    below, at, above = couple(frequency * (1 + _SLOPE_STEP * np.array([-1, 0, 1])))
    effective = (below - above).real / (4 * _SLOPE_STEP * frequency**2)
    return NaturalRoll(frequency, effective, at.imag / frequency) if effective > 0 else None
