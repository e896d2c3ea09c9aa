"""Classical solutions, with density and gravity 1."""

import numpy as np
from scipy.special import h2vp

from verify.slow_green import gauss_rule


def maccamy_fuchs(wavenumber, radius, depth):
    """The surge force on a column that stands on the bed (MacCamy and Fuchs 1954)."""
    return 4 * np.tanh(wavenumber * depth) / wavenumber**2 / h2vp(1, wavenumber * radius)


def michell_resistance(froude, beam, draft):
    """Michell's integral for the parabolic Wigley hull of unit length, over the speed squared."""
    angle, weight = gauss_rule(4.0, 4000)
    secant, base = np.cosh(angle), 1 / froude**2
    along, down = base * secant / 2, base * secant**2 * draft
    lengthwise = 2 * beam * (np.sin(along) - along * np.cos(along)) / along**2
    depthwise = draft * (1 - 2 / down**2 + 2 * np.exp(-down) * (1 + down) / down**2) / down
    return 4 * base**2 / np.pi * ((lengthwise * depthwise * secant) ** 2 @ weight)
