"""Difference-frequency forces at zero speed: the quadratic transfer function, and Newman's form.

In waves of the complex amplitudes A, the force is the sum over all i and j of
A[i] conj(A[j]) Q[i, j] exp(i (omega[i] - omega[j]) t), as in WAMIT. Phases here are from a crest at
the hull's origin. Moments are about each body's origin at rest, in axes that do not move.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.drift.long_wave import LongWave, Waves
from respon.drift.pressure import FirstOrder, PressureDrift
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


@dataclass(frozen=True, eq=False)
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
    def _flow(self) -> FirstOrder:
        return self.drift.first_order(self.cases, np.arange(len(self.drift.analysis.frequencies)))

    @cached_property
    def quadratic(self) -> Array:
        return self.drift.loads(self._flow, EachPair())[..., :6]

    @cached_property
    def _long_wave(self) -> LongWave:
        return LongWave(self.drift, self.waves, self._flow)

    @cached_property
    def of_potential(self) -> Array:
        return self._long_wave.forces().reshape(self.quadratic.shape)

    @property
    def total(self) -> Array:
        return self.quadratic + self.of_potential

    @property
    def set_down(self) -> Array:
        """(waves, bodies, 6): see `LongWave.set_down`."""
        return self._long_wave.set_down().reshape(self.quadratic.shape[1:])

    @property
    def at_middles(self) -> Array:
        """(waves, bodies): each wave at the middle of each body."""
        return np.exp(-1j * self.waves.vectors @ middles(self.drift.analysis.solution.setting).T)

    @property
    def newman(self) -> Array:
        """For one case: the mean of the two waves' mean drift forces (Newman 1974), with the phase
        of their group at each body.
        """
        means = np.einsum("ww...->w...", self.quadratic).real
        return in_pairs((means[:, None] + means) / 2, self.at_middles)
