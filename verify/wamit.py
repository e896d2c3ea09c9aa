"""Our results against WAMIT's files for the same mesh."""

import numpy as np

from verify.decks import analyse, coefficients, error
from verify.reference import wamit_coefficients, wamit_forces

# The phase of a force under this share of its peak means little.
_SMALL_FORCE = 0.05


def wamit_errors(solution, stem, pairs, band, headings=(0.0,)):
    """The worst errors in A and B, in force amplitude, in phase (degrees), and of Haskind."""
    seconds = solution.setting.scales.time
    radiation, amplitude, phase, haskind = [], [], [], []
    for force, motion in pairs:
        frequencies, added_mass, damping = wamit_coefficients(f"{stem}.1", force, motion, band)
        ours = coefficients(analyse(solution, frequencies * seconds), force, motion)
        radiation += [error(ours[0], added_mass), error(ours[1] / frequencies / seconds, damping)]
        if force != motion:
            continue
        curves = [wamit_forces(f"{stem}.3", force, heading, band) for heading in headings]
        theirs, analysis = (
            np.array([curve for _, curve in curves]),
            analyse(solution, curves[0][0] * seconds),
        )
        forces = analysis.diffraction_forces[:, :, force - 1]
        amplitude.append(error(np.abs(forces), np.abs(theirs)))
        large = np.abs(theirs) > _SMALL_FORCE * np.abs(theirs).max()
        phase.append(np.abs(np.angle(forces[large] / theirs[large], deg=True)).max())
        haskind.append(error(analysis.haskind_forces[:, :, force - 1], forces))
    return max(radiation), max(amplitude), max(phase), max(haskind)


def degrees(value):
    return f"{value:.2g}°"
