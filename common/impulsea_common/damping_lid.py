"""The damping lid: a sheet of sinks just under the surface of a moonpool or a gap."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import Panels
from impulsea_common.units import Array, Scales


@frozen
class DampingLid:
    """Each array is over the whole lid: the panels in the hull's sector, and then their images.

    A panel stands for `areas` of the surface of one of the `pools`, whose water has the damping
    `ratios` at `frequencies`. The inflow w, per unit of the panel's area, follows from the whole
    potential at its centroid. With Z the `impedance` (3, panels), and integrals over time,

        -phi = Z[0] w + Z[1] (integral of w) + Z[2] (double integral of w).
    """

    vertices: Array
    pools: Array
    areas: Array
    ratios: Array
    frequencies: Array
    impedance: Array

    def __len__(self) -> int:
        return len(self.vertices)

    @cached_property
    def panels(self) -> Panels:
        return Panels(self.vertices)

    @property
    def decay_time(self) -> float:
        """In which the lid alone takes the slowest pool's oscillation down by a factor of e."""
        return float(1 / (self.ratios * self.frequencies).min())

    def potential_per_inflow(self, frequency: float) -> Array:
        """(panels,), for complex amplitudes."""
        return -((1j * frequency) ** -np.arange(3.0)) @ self.impedance

    def summary_lines(self, scales: Scales, shift: Array) -> list[str]:
        """One for each pool, in the deck's units. `shift` is that of the `Setting`."""
        lines = []
        for pool in np.unique(self.pools):
            own = np.nonzero(self.pools == pool)[0]
            middle = np.average(self.panels.centroids[own], 0, self.areas[own]) + shift
            x, y, _ = middle.round(6) * scales.length + 0.0
            area = self.areas[own].sum() * scales.length**2
            period = 2 * np.pi / self.frequencies[own[0]] * scales.time
            lines.append(
                f"Damping lid: {len(own)} panels on an area of {area:.4g} about x = {x:.4g}, y = "
                f"{y:.4g}; {self.ratios[own[0]]:g} of critical at a period of {period:.3g} s"
            )
        return lines
