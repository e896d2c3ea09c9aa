"""The mean forces from the far waves, by the method that suits the speed."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.drift.far_field import FarField, MeanForces
from respon.drift.momentum import MomentumDrift
from respon.local import WaveCase


@frozen
class MeanDrift:
    """At speed the yaw moment is costly, so it is left out unless it is wanted `with_moment`."""

    analysis: Analysis
    cases: Sequence[WaveCase]
    with_moment: bool = True

    @cached_property
    def at_speed(self) -> list[MeanForces]:
        return list(map(FarField(self.analysis, self.with_moment).forces, self.cases))

    @cached_property
    def total(self) -> Array:
        """(cases, frequencies, 3): surge, sway and yaw; or the first two alone."""
        setting = self.analysis.solution.setting
        if setting.speed:
            total = np.array([forces.total for forces in self.at_speed])
        else:
            total = MomentumDrift(self.analysis).mean_forces(self.cases)
        total[..., 2] += total[..., :2] @ [-setting.shift[1], setting.shift[0]]
        return total if self.with_moment else total[..., :2]

    def _against_course(self, forces: Array) -> Array:
        return -forces[..., :2] @ self.analysis.solution.setting.course[:2]

    @property
    def added_resistance(self) -> Array:
        """(cases, frequencies)."""
        return self._against_course(self.total)

    @property
    def short_wave_resistance(self) -> Array:
        """The part of that which comes from the short-wave asymptote, at speed."""
        return self._against_course(np.array([forces.from_asymptote for forces in self.at_speed]))
