"""Reading what flows into a damping lid."""

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.frozen import frozen
from impulsea_common.solution import Fields, Quantity, Solution
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain
from respon.forces.probes import Probe


@frozen
class LidInflow(Probe):
    """On each of the lid's panels, per unit of its area."""

    @property
    def lid(self) -> DampingLid:
        assert self.solution.damping_lid is not None
        return self.solution.damping_lid

    def read(self, fields: Fields) -> Array:
        values = fields[Quantity.LID_INFLOW].astype(float)
        return np.array([0 * values, -values])

    def incident(self, train: WaveTrain, wavenumbers: Array) -> Array:
        """All that the incident wave drives through the lid counts as scattered."""
        return np.zeros((len(wavenumbers), len(self.lid)), complex)

    def displaced(self, rows: Array) -> tuple[Array, Array]:
        return np.zeros((len(self.lid), len(rows))), np.eye(len(rows))


def haskind_share(solution: Solution, train: WaveTrain, wavenumbers: Array, inflow: Array) -> Array:
    """(wavenumbers, modes): the lid's term in the Haskind relations.

    By reciprocity it is the incident wave's pressure, integrated against the `inflow`
    (wavenumbers, modes, the lid's panels) that a unit velocity in each mode makes.
    """
    panels = LidInflow(solution).lid.panels
    loads = train.pressure(wavenumbers, panels.centroids) * panels.areas
    return solution.setting.hull.total(inflow * loads[:, None])
