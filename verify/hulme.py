"""The floating hemisphere of A. Hulme (1982), J. Fluid Mech. 121, 443-463: a few of its figures."""

import numpy as np

from verify.decks import analyse, coefficients, error

VOLUME = 2 * np.pi / 3
# For surge and heave, rows of Ka, A / (rho V), B / (rho V omega).
FIGURES = {
    1: [
        (0.2, 0.5515, 0.0082),
        (0.6, 0.6586, 0.1516),
        (1.0, 0.5740, 0.3535),
        (1.4, 0.4038, 0.4060),
        (2.0, 0.2493, 0.3424),
    ],
    3: [
        (0.1, 0.8627, 0.1816),
        (0.4, 0.6452, 0.3410),
        (1.0, 0.4284, 0.2484),
        (1.4, 0.3924, 0.1756),
        (2.0, 0.3884, 0.1031),
    ],
}


def errors(solution, figures=FIGURES):
    """Of A and B in surge and in heave, each over its curve's peak."""
    found = []
    for mode, rows in figures.items():
        ka, added_mass, damping = np.array(rows).T
        ours = coefficients(analyse(solution, np.sqrt(ka)), mode, mode)
        found += [
            error(ours[0] / VOLUME, added_mass),
            error(ours[1] / VOLUME / np.sqrt(ka), damping),
        ]
    return np.array(found)
