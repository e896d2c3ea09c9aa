"""The incident pressure of waves from several directions, tabulated round the whole hull."""

import math

import numpy as np

from impulsea_common.errors import InputError
from impulsea_common.units import Array
from respon.simulation.kernels import RigidHull
from respon.simulation.seaway import Seaway

# Of the plan's points: about as many in all, and no more along the hull than in one direction.
_PLAN_POINTS, _MOST_ALONG, _FEWEST_ACROSS = 240, 48, 5
# The table has the frequencies that hold this share of the energy. It is interpolated in time by
# a cubic, which is right to 0.5 % at this many radians a step for the waves below the second share.
_HELD, _RADIANS, _FOLLOWED = 0.999, 0.7, 0.95
# In single precision: one gigabyte.
_MOST_VALUES = 250_000_000
_FREQUENCIES_AT_ONCE = 256


def _plan(points: Array) -> tuple[Array, Array, Array]:
    """The direction of the hull's length, and the table's positions along it and across it."""
    direction = np.eye(3)[int(np.ptp(points[:, 1]) > np.ptp(points[:, 0]))]
    margin = 0.5 * np.abs(points[:, 2]).max()
    along, across = points @ direction, points @ np.cross([0, 0, 1], direction)
    slenderness = (np.ptp(along) + 2 * margin) / (np.ptp(across) + 2 * margin)
    count = min(round(math.sqrt(_PLAN_POINTS * slenderness)), _MOST_ALONG)
    return (
        direction,
        np.linspace(along.min() - margin, along.max() + margin, count),
        np.linspace(
            across.min() - margin, across.max() + margin, max(_PLAN_POINTS // count, _FEWEST_ACROSS)
        ),
    )


def _spectra(
    seaway: Seaway, count: int, direction: Array, along: Array, across: Array, depths: Array
) -> Array:
    """(the first `count` frequencies, along, across x down).

    Each wave's pressure is a product of three factors, so their sum is a product of matrices.
    """
    parts = [part for each in seaway.directions for part in each.regular_waves(count)]
    vectors, amplitudes = (np.stack(each, axis=1) for each in zip(*parts, strict=True))
    train, below = seaway.directions[0].train, np.outer(depths, [0, 0, -1])
    spectra = np.empty((count, len(along), len(across) * len(depths)), np.complex64)
    for first in range(0, count, _FREQUENCIES_AT_ONCE):
        own = vectors[batch := slice(first, first + _FREQUENCIES_AT_ONCE)]
        decay = train.pressure(np.linalg.norm(own, axis=2).ravel(), below).reshape(
            *own.shape[:2], 1, -1
        )
        sideways = np.exp(-1j * (own @ np.cross([0, 0, 1], direction))[..., None] * across)
        rest = (amplitudes[batch, :, None] * sideways)[..., None] * decay
        ahead = np.exp(-1j * along[:, None] * (own @ direction)[:, None])
        spectra[batch] = ahead @ rest.reshape(*own.shape[:2], -1)
    return spectra


def in_crossing_waves(hull: RigidHull, seaway: Seaway, depths: Array, refinement: int) -> RigidHull:
    energy = np.cumsum(seaway.energies)
    followed, held = np.searchsorted(energy, np.array([_FOLLOWED, _HELD]) * energy[-1])
    steps = seaway.step * seaway.frequencies[max(followed, 1)] / _RADIANS
    refinement, stride = min(refinement, math.ceil(steps)), max(1, int(1 / steps))
    direction, along, across = _plan(hull.points)
    times = refinement * (seaway.samples - 1) // stride + 1
    if times * len(along) * len(across) * len(depths) > _MOST_VALUES:
        raise InputError(
            "the incident wave's pressure on the moving hull would take over a gigabyte in this "
            "sea; simulate it in several shorter runs, with different seeds"
        )
    spectra = _spectra(seaway, int(held) + 1, direction, along, across, depths)
    table = np.empty((times, len(across), len(along), len(depths)), np.float32)
    for row in range(len(along)):
        whole = np.pad(spectra[:, row], [(0, len(energy) - len(spectra)), (0, 0)])
        history = seaway.directions[0].in_time(whole, refinement)[::stride]
        table[:, :, row] = history.reshape(times, len(across), -1)
    table = table.reshape(times, -1, len(depths))
    return hull._replace(
        waves=table if times >= 4 else np.pad(table, [(0, 4 - times), (0, 0), (0, 0)], "edge"),
        wave_step=seaway.step * stride / refinement,
        wave_direction=direction,
        wave_start=float(along[0]),
        wave_spacing=float(along[1] - along[0]),
        wave_depth=float(depths[-1]),
        wave_lines=len(across),
        line_start=float(across[0]),
        line_spacing=float(across[1] - across[0]),
    )
