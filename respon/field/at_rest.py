"""The flow round bodies at rest, from the potential on their hulls, whichever solver found it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.lid import LidInflow
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase

if TYPE_CHECKING:
    from impulsea_common.green.off_hull import OffHull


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
    def _off_hull(self) -> "OffHull":
        # Imported late, so that only those who ask for this wait for numba to load.
        from impulsea_common.green.off_hull import OffHull

        return OffHull(self._setting, self._points, self._reused)

    @cached_property
    def _potential(self) -> LocalResponse:
        panels = np.arange(len(self._setting.hull.panels))
        return LocalResponse(
            self._analysis, Flow(self._analysis.solution, Quantity.POTENTIAL, panels)
        )

    @cached_property
    def _inflow(self) -> LocalResponse:
        return LocalResponse(self._analysis, LidInflow(self._analysis.solution))

    @cached_property
    def _from_lid(self) -> Callable[[float, Array], Array]:
        from impulsea_common.green.off_lid import OffLid

        lid = LidInflow(self._analysis.solution).lid
        return OffLid(lid.panels, self._setting.depth, self._points).flow

    def on_hull(self, case: WaveCase, chosen: Array) -> Array:
        """(chosen frequencies, 2, panels): the potential and the normal velocity.

        The panels of a damping lid follow the hull's, each with its inflow as a normal velocity.
        """
        analysis, panels = self._analysis, self._setting.hull.panels
        velocities = 1j * analysis.frequencies[chosen, None] * case.motions[chosen]
        normal = velocities @ analysis.solution.modes.normals
        if case.in_waves:
            train, k = self._setting.wave_train(case.heading), analysis.wavenumbers[chosen]
            normal -= train.velocity_along(k, panels.centroids, panels.normals)
        potential = np.broadcast_to(self._potential.disturbance(case, chosen), normal.shape)
        if lid := analysis.solution.damping_lid:
            inflow = self._inflow.disturbance(case, chosen) + np.zeros((len(normal), len(lid)))
            potential, normal = np.hstack([potential, 0 * inflow]), np.hstack([normal, inflow])
        return np.stack([potential, normal], axis=1)

    def flow(self, frequency: float, on_hull: Array) -> Array:
        """(flows, points, 4): the potential and the velocity, from a row of `on_hull` for each."""
        on_hull, on_lid = np.split(on_hull, [len(self._setting.hull.panels)], axis=2)
        flow = self._off_hull.flow(frequency, on_hull[:, 0], on_hull[:, 1])
        return flow + self._from_lid(frequency, on_lid[:, 1]) if on_lid.size else flow

    def of(self, cases: Sequence[WaveCase], chosen: Array) -> Array:
        """(cases, chosen frequencies, points, 4): the potential and the velocity, with their phase
        from a crest at the hull's origin.
        """
        on_hull = np.stack([self.on_hull(case, chosen) for case in cases], axis=1)
        frequencies = self._analysis.frequencies[chosen].tolist()
        return np.stack(list(map(self.flow, frequencies, on_hull)), axis=1)
