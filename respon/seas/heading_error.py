"""Whether the solved headings are too few for a sea.

The waves between them are interpolated again, linearly. What that changes in the significant
motions has been within a factor of about two of the true error, and mostly above it.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.band import heading_gap, own_limit, wave_limit

_FREQUENCIES = 100
_NOTED_ERROR = 0.05
# A mode counts if it moves the hull's ends by this share of what the liveliest does.
_MATTERS = 0.01


class HeadingErrors:
    """A sea is given as its variance about each of `frequencies`, for each direction."""

    def __init__(self, analysis: Analysis) -> None:
        self._given, self._solution = analysis, analysis.solution
        top = own_limit(self._solution, checked=False).frequency
        self.edges = np.linspace(0, top, _FREQUENCIES + 1)
        self.frequencies = (self.edges[1:] + self.edges[:-1]) / 2
        self._analysis = replace(analysis, frequencies=self.frequencies, wave_amplitude=None)
        self._squares: dict[float, Array] = {}

    def _of_direction(self, heading: float) -> Array:
        """(2, frequencies, modes): the squared RAOs as they are used, and by the linear rule."""
        if heading not in self._squares:
            analysis, usual = self._analysis, self._given.diffraction
            k, forces = analysis.wavenumbers, usual.forces(heading, self.frequencies)
            change = usual.linearly.scattered(heading, k) - usual.scattered(heading, k)
            both = [analysis.motions_under(heading, each) for each in (forces, forces + change)]
            top = wave_limit(self._solution, heading, True, checked=False).frequency
            self._squares[heading] = np.abs(both) ** 2 * (self.frequencies < top)[:, None]
        return self._squares[heading]

    def _widest_gap(self, variances: Mapping[float, Array]) -> float:
        return max(heading_gap(self._solution, heading) for heading in variances)

    def estimate(self, variances: Mapping[float, Array]) -> float:
        """The largest over the modes, as a share of each one's significant amplitude."""
        if not self._widest_gap(variances):
            return 0.0
        setting = self._solution.setting
        usual, rough = np.sqrt(sum(own @ self._of_direction(h) for h, own in variances.items()))
        sizes = usual * np.where(setting.is_rotation, setting.hull.panels.extent / 2, 1.0)
        matters = sizes > _MATTERS * sizes.max()
        return float(np.abs(rough[matters] / usual[matters] - 1).max(initial=0))

    def warn(self, heading: float, variances: Mapping[float, Array]) -> None:
        if (error := self.estimate(variances)) > _NOTED_ERROR:
            gap = self._widest_gap(variances)
            log.warning(
                f"the solved headings are too few for this sea. They are up to {gap:.0f} degrees "
                "apart, and interpolating between them may put the motions out by about "
                f"{error:.0%} at heading {heading:g}. Solve headings {min(gap / 2, 30):.0f} "
                "degrees apart or closer."
            )
