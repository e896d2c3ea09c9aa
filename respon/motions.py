"""Response amplitude operators: the equations of motion in regular waves (manual (82))."""

import numpy as np

from impulsea_common.units import Array
from respon.body import Structure
from respon.forces.loads import Response
from respon.transforms.spectra import away_from_zero


def dynamic_stiffness(
    structure: Structure,
    radiation: Response,
    radiating: tuple[int, ...],
    free: tuple[int, ...],
    encounter_frequencies: Array,
) -> Array:
    """(frequencies, free modes, free modes): the force that a unit motion needs.

    The other modes are held still.
    """
    frequencies = away_from_zero(encounter_frequencies)
    column, rows = frequencies[:, None, None], np.array(free) - 1
    own = (
        -(column**2) * structure.mass
        + 1j * column * structure.damping
        + structure.restoring
        + structure.stiffness
    )
    water = radiation.reaction_to_displacement(frequencies)[
        :, :, [radiating.index(m) for m in free]
    ]
    return (own[:, :, rows] + water)[:, rows]
