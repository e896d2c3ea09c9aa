"""Motion sickness from vertical acceleration, by ISO 2631-1:1997, in metres and seconds."""

import math

import numpy as np

from impulsea_common.units import Array

# Annex A's filters for W_f, each a frequency in Hz and a quality factor: the band's two limits,
# the change from acceleration to velocity, and the two ends of the upward step.
_HIGH_PASS, _LOW_PASS = (0.08, math.sqrt(0.5)), (0.63, math.sqrt(0.5))
_TRANSITION, _STEP_START, _STEP_END = (0.25, 0.86), (0.0625, 0.8), (0.1, 0.8)
# Annex D: of unadapted adults, a third of the dose value is the percentage who may vomit.
_SHARE_PER_DOSE = 1 / 300


def sickness_weighting(frequencies: Array) -> Array:
    """The size of W_f at frequencies in rad/s. It is near 1 at periods of 5 to 7 s."""
    rate = 1j * frequencies / (2 * np.pi)

    def resonance(corner: float, quality: float) -> Array:
        return rate**2 + rate * corner / quality + corner**2

    band = rate**2 / resonance(*_HIGH_PASS) * _LOW_PASS[0] ** 2 / resonance(*_LOW_PASS)
    step = resonance(*_STEP_START) / resonance(*_STEP_END)
    return np.abs(band * _TRANSITION[0] ** 2 / resonance(*_TRANSITION) * step)


def sickness_incidence(dose: Array) -> Array:
    """The share who may vomit. The dose value is the weighted rms times the duration's root."""
    return np.minimum(_SHARE_PER_DOSE * dose, 1.0)
