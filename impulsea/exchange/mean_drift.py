"""Mean drift forces as other programs take them, over rho g and the amplitude squared."""

from collections.abc import Sequence

import numpy as np

from impulsea.exchange.coefficients import Coefficients
from impulsea.exchange.headings import index_of
from impulsea_common.console import log
from impulsea_common.units import Array
from respon.drift.difference import DifferenceForces, in_pairs
from respon.drift.momentum import MomentumDrift
from respon.drift.pressure import PressureDrift, second_order_rotation
from respon.local import WaveCase

# The momentum gives surge, sway and yaw.
HORIZONTAL = np.array([0, 1, 5])
# Pairs of headings times frequencies times panels that take about ten seconds.
_SLOW = 3e7


def _scale(data: Coefficients) -> Array:
    return data.size.force / data.size.length**2 / data.size.specific_weight


def solved_cases(data: Coefficients, headings: Sequence[float]) -> list[int]:
    """For those of the headings that were solved."""
    solved = [case.heading for case in data.outcome.cases]
    return [index for h in headings if (index := index_of(h, solved)) is not None]


def _between(
    data: Coefficients, headings: Sequence[float], drift: MomentumDrift | PressureDrift
) -> Array:
    """With each wave's phase from a crest at the earth's origin."""
    distinct, order = np.unique(solved_cases(data, headings), return_inverse=True)
    cases = [data.outcome.cases[index] for index in distinct]
    phases = np.hstack([data.analysis.phase_of_origin(case.heading) for case in cases])
    pairs = np.einsum("wij...,wi,wj->wij...", drift.pair_forces(cases), phases, phases.conj())
    pairs[:, range(len(cases)), range(len(cases))] = np.einsum("wii...->wi...", pairs).real
    return pairs[:, order[:, None], order]


def momentum_pairs(data: Coefficients, headings: Sequence[float]) -> Array:
    """(frequencies, headings, headings, 3), for one body and in its axes."""
    return _between(data, headings, MomentumDrift(data.analysis)) * _scale(data)[HORIZONTAL]


def pressure_pairs(data: Coefficients, headings: Sequence[float]) -> Array:
    """(frequencies, headings, headings, rigid modes), in each body's axes."""
    # The forces in single waves come with the warning if they disagree with the momentum.
    count, frequencies, *_ = data.outcome.pressure_drift.shape
    if count**2 * frequencies * len(data.setting.hull.panels) > _SLOW:
        log.info(f"Working out the drift by pressure between {count} headings; this takes a while.")
    pairs = _between(data, headings, PressureDrift(data.analysis))[..., :6]
    return pairs.reshape(*pairs.shape[:3], -1) * _scale(data)[data.setting.rigid_rows]


def difference_pairs(data: Coefficients, headings: Sequence[float]) -> Array:
    """(frequencies, frequencies, headings, headings, rigid modes), in each body's axes."""
    distinct, order = np.unique(solved_cases(data, headings), return_inverse=True)
    cases, count = [data.outcome.cases[index] for index in distinct], len(data.frequencies)
    if len(cases) > 1:
        log.info(f"Working out the difference-frequency forces between {len(cases)} headings.")
        forces = DifferenceForces(PressureDrift(data.analysis), cases)
    else:
        forces = data.outcome.difference_forces[distinct[0]]
    phases = np.concatenate([data.analysis.phase_of_origin(case.heading)[:, 0] for case in cases])
    pairs = in_pairs(forces.total, phases).reshape(len(cases), count, len(cases), count, -1)
    pairs = pairs.transpose(1, 3, 0, 2, 4)[:, :, order[:, None], order]
    return pairs * _scale(data)[data.setting.rigid_rows]


def momentum_about_gravity(data: Coefficients) -> Array:
    """(headings, frequencies, modes), for one body. Only surge, sway and yaw are known."""
    forces = np.zeros((len(data.headings), len(data.frequencies), len(data.motions)))
    forces[..., HORIZONTAL] = data.outcome.momentum_drift[solved_cases(data, data.headings)]
    return forces @ data.motions * _scale(data) * np.isin(range(len(data.motions)), HORIZONTAL)


def _buoyancy_of_mean_shift(data: Coefficients, case: WaveCase, index: int) -> Array:
    """(frequencies, 6). A body that swings about its own origin carries its centre of gravity off
    by a mean distance, which it does not if it swings about that centre. The order of the three
    turns also depends on the axes. This is the change of buoyancy that those two make.
    """
    axes, statics = data.body_axes(index), data.statics_about_gravity(index)
    angles = case.motions[:, data.setting.bodies[index].rigid][:, 3:]
    rotation = axes.T @ second_order_rotation(angles) @ axes
    shift = rotation @ (data.analysis.structure.centres_of_gravity[index] @ axes)
    turn = (rotation - second_order_rotation(angles @ axes))[:, [2, 0, 1], [1, 2, 0]]
    forces = -np.hstack([shift, turn]) @ statics.restoring(0.0, np.zeros(3)).T
    forces[:, 3:] += np.cross(shift, [0, 0, statics.volume])
    return forces


def pressure_about_gravity(data: Coefficients) -> Array:
    """(headings, frequencies, modes), as if each body's origin were its centre of gravity."""
    chosen, outcome = solved_cases(data, data.headings), data.outcome
    forces = np.zeros((len(chosen), len(data.frequencies), len(data.motions)))
    own = outcome.pressure_drift[chosen, ..., :6]
    forces[..., data.setting.rigid_rows] = own.reshape(*own.shape[:2], -1)
    forces = forces @ data.motions
    for index, frame in enumerate(data.setting.bodies):
        forces[..., frame.rigid] -= [
            _buoyancy_of_mean_shift(data, outcome.cases[case], index) for case in chosen
        ]
    return forces * _scale(data)
