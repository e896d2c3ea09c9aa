"""The mean force of waves so short that the hull reflects them as a wall would.

On each lit piece of the waterline it is Faltinsen and others' (1980), with d the waves' direction,
e the stream's, and n the normal into the hull: (d . n) (d . n + 2 omega U e . n) / 2.
"""

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency


def _in_shadow(starts: Array, ends: Array, direction: Array) -> Array:
    """Whether another piece of the waterline lies up-wave of each one's middle."""
    side = np.cross([0, 0, 1], direction)
    middles, first, last = (starts + ends) / 2, starts @ side, ends @ side
    shares = ((middles @ side)[:, None] - first) / (last - first + 1e-300)
    met = starts @ direction + shares.clip(0, 1) * ((ends - starts) @ direction)
    ahead = (middles @ direction)[:, None] - met > 1e-6 * np.ptp(starts)
    return ((shares >= 0) & (shares < 1) & ahead).any(axis=1)


def reflection_forces(setting: Setting, heading: float, wavenumbers: Array) -> Array:
    """(wavenumbers, 3): along x and y, and the moment about z, in the hull's axes."""
    from scipy.special import i1e, k1e

    hull, direction = setting.hull, setting.wave_train(heading).direction
    if not len(waterline := hull.waterline):
        return np.zeros((len(wavenumbers), 3))
    elements = waterline.vector_lengths
    normals = elements / waterline.lengths[:, None]
    facing = (normals @ direction).clip(0) * ~_in_shadow(
        waterline.starts, waterline.ends, direction
    )
    # A flat stern is no wall: the waves pass under it.
    upright = dot(hull.panels.normals[waterline.panels], normals).clip(0) ** 2
    strouhal = setting.speed * wave_frequency(wavenumbers, setting.depth)[:, None]
    pressures = upright * facing * (facing - 2 * strouhal * (normals @ setting.course)).clip(0) / 2
    moments = np.cross((waterline.starts + waterline.ends) / 2, elements)[:, 2]
    # The share of the energy that a thin wall of the hull's draft reflects (Ursell 1947).
    depths = (wavenumbers * hull.draft).clip(1e-6, 50)
    reflected = 1 / (1 + (k1e(depths) * np.exp(-2 * depths) / (np.pi * i1e(depths))) ** 2)
    return reflected[:, None] * (pressures @ np.column_stack([elements[:, :2], moments]))
