"""Difference-frequency forces at zero speed: the quadratic transfer function, and Newman's form.

In waves of the complex amplitudes A, the force is the sum over all i and j of
A[i] conj(A[j]) Q[i, j] exp(i (omega[i] - omega[j]) t), as in WAMIT. Phases here are from a crest at
the hull's origin. Moments are about each body's origin at rest, in axes that do not move.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.drift.long_wave import LongWave, Waves
from respon.drift.pressure import PressureDrift
from respon.drift.products import EachPair
from respon.local import WaveCase


def middles(setting: Setting) -> Array:
    """(bodies, 3): the centroid of each one's wetted surface."""
    panels, bodies = setting.hull.panels, map(setting.on_body, range(len(setting.bodies)))
    return np.array([np.average(panels.centroids[own], 0, panels.areas[own]) for own in bodies])


def in_pairs(terms: Array, phases: Array) -> Array:
    """`terms` (waves, waves, ...), with each wave multiplied by its item of `phases`."""
    pairs = phases[:, None] * phases.conj()
    return terms * pairs.reshape(pairs.shape + (1,) * (terms.ndim - pairs.ndim))


@frozen
class DifferenceForces:
    """Between all the frequencies of all the `cases`, case by case: (waves, waves, bodies, 6)."""

    drift: PressureDrift
    cases: Sequence[WaveCase]

    @cached_property
    def waves(self) -> Waves:
        setting, frequencies = self.drift.analysis.solution.setting, self.drift.analysis.frequencies
        directions = [setting.wave_train(case.heading).direction for case in self.cases]
        return Waves(
            np.tile(frequencies, len(self.cases)),
            np.repeat(directions, len(frequencies), axis=0),
            setting.depth,
        )

    @cached_property
    def _parts(self) -> tuple[Array, Array, Array]:
        """They are worked out together, as the flow on the panels is too large to keep."""
        flow = self.drift.first_order(self.cases, np.arange(len(self.drift.analysis.frequencies)))
        loads, long_wave = (
            self.drift.loads(flow, EachPair()),
            LongWave(self.drift, self.waves, flow),
        )
        shape = *loads.shape[:3], 6
        return loads, long_wave.forces().reshape(shape), long_wave.set_down().reshape(shape[1:])

    @property
    def means(self) -> Array:
        """(waves, bodies, 9): the mean drift, as `PressureDrift` gives it."""
        return np.einsum("ww...->w...", self._parts[0]).real

    @property
    def of_potential(self) -> Array:
        return self._parts[1]

    @property
    def total(self) -> Array:
        return self._parts[0][..., :6] + self.of_potential

    @property
    def set_down(self) -> Array:
        """(waves, bodies, 6): see `LongWave.set_down`."""
        return self._parts[2]

    @property
    def at_middles(self) -> Array:
        """(waves, bodies): each wave at the middle of each body."""
        return np.exp(-1j * self.waves.vectors @ middles(self.drift.analysis.solution.setting).T)

    @property
    def newman(self) -> Array:
        """For one case: the mean of the two waves' mean drift forces (Newman 1974), with the phase
        of their group at each body.
        """
        means = self.means[..., :6]
        return in_pairs((means[:, None] + means) / 2, self.at_middles)
