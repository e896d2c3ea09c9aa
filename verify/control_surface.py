"""The mean force on a held cylinder, from the momentum that crosses a real surface round it.

The flow is taken off the hull by Green's identity, so no derivative on the panels enters.
"""

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.modes import rigid_components
from respon.field.at_rest import Disturbance


def _gauss(low, high, count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return low + (high - low) * (nodes + 1) / 2, weights * (high - low) / 2


def _rings(radius, outer, deep):
    """Rows of radius, height, and the outward normal's two parts times the width."""
    (down, tall), (under, wide), (on, broad) = (
        _gauss(*limits) for limits in ((-deep, 0, 10), (0, outer, 10), (radius, outer, 3))
    )
    parts = (outer, down, tall, 0), (under, -deep, 0, -wide), (on, 0, 0, broad)
    return np.vstack([np.column_stack(np.broadcast_arrays(*part)) for part in parts])


def _whole_flow(analysis, case, points):
    """(frequencies, points, 4): the potential and the velocity."""
    train, k = analysis.solution.setting.wave_train(case.heading), analysis.wavenumbers
    incident = [1j * train.pressure(k, points) / analysis.frequencies[:, None]]
    incident += [train.velocity_along(k, points, axis + 0 * points) for axis in np.eye(3)]
    return np.dstack(incident) + Disturbance(analysis, points).of([case], np.arange(len(k)))[0]


def on_held_cylinder(analysis, case, body, radius, around, outer, deep):
    """(frequencies, 6). It has `around` panels, and the surface is `outer` wide and `deep`.

    The surface is closed by the ring of still water round the body, and the strip of the hull
    that the waves wet adds half their height squared.
    """
    angles, centre = 2 * np.pi * (np.arange(around) + 0.5) / around, body.origin
    outward, up = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]), np.eye(3)[2]
    r, z, across, upward = _rings(radius, outer, deep).T[..., None, None]
    arms = (r * outward + z * up).reshape(-1, 3)
    areas = (2 * np.pi / around * r * (across * outward + upward * up)).reshape(-1, 3)
    v = _whole_flow(analysis, case, centre + arms)[..., 1:]
    flux = (dot(v, v.conj())[..., None] * areas / 2 - v * dot(v.conj(), areas)[..., None]).real / 2
    through = np.array([rigid_components(arms, each).sum(axis=1) for each in flux])
    potentials = _whole_flow(analysis, case, centre + radius * outward)[..., 0]
    heights = np.abs(potentials) * analysis.frequencies[:, None]
    strips = rigid_components(radius * outward, -2 * np.pi * radius / around * outward)
    return through + heights**2 / 4 @ strips.T
