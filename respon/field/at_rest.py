"""The flow round bodies at rest, from the potential on their hulls, whichever solver found it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from impulsea_common.green.off_hull import OffHull
from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase


def with_pressure(flows: Array, frequencies: Array) -> Array:
    """(..., frequencies, points, 4), with -i omega phi in place of the potential."""
    return flows * np.where(np.arange(4) == 0, -1j * frequencies[:, None, None], 1)


class Disturbance:
    """What the bodies add to the incident wave at `points`, which are in the hull's axes.

    If it is to be `reused` at the same frequencies, it keeps the tables of the sea bed.
    """

    def __init__(self, analysis: Analysis, points: Array, reused: bool = False) -> None:
        self._analysis, self._setting = analysis, analysis.solution.setting
        self._points, self._reused = points, reused

    @cached_property
    def _off_hull(self) -> OffHull:
        return OffHull(self._setting, self._points, self._reused)

    @cached_property
    def _potential(self) -> LocalResponse:
        panels = np.arange(len(self._setting.hull.panels))
        return LocalResponse(
            self._analysis, Flow(self._analysis.solution, Quantity.POTENTIAL, panels)
        )

    def on_hull(self, case: WaveCase, chosen: Array) -> Array:
        """(chosen frequencies, 2, panels): the potential and the normal velocity."""
        analysis, panels = self._analysis, self._setting.hull.panels
        velocities = 1j * analysis.frequencies[chosen, None] * case.motions[chosen]
        normal = velocities @ analysis.solution.modes.normals
        if case.in_waves:
            train, k = self._setting.wave_train(case.heading), analysis.wavenumbers[chosen]
            normal -= train.velocity_along(k, panels.centroids, panels.normals)
        potential = np.broadcast_to(self._potential.disturbance(case, chosen), normal.shape)
        return np.stack([potential, normal], axis=1)

    def flow(self, frequency: float, on_hull: Array) -> Array:
        """(flows, points, 4): the potential and the velocity, from a row of `on_hull` for each."""
        return self._off_hull.flow(frequency, on_hull[:, 0], on_hull[:, 1])

    def of(self, cases: Sequence[WaveCase], chosen: Array) -> Array:
        """(cases, chosen frequencies, points, 4): the potential and the velocity, with their phase
        from a crest at the hull's origin.
        """
        on_hull = np.stack([self.on_hull(case, chosen) for case in cases], axis=1)
        frequencies = self._analysis.frequencies[chosen].tolist()
        return np.stack(list(map(self.flow, frequencies, on_hull)), axis=1)
