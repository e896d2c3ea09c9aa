"""The mean power and momentum that a damping lid takes from the water."""

from functools import cached_property

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import norm
from impulsea_common.units import Array


@frozen
class LidLosses:
    """Each takes the `inflows` (flows, the lid's panels) of some flows of one frequency.

    In those flows with the complex amplitudes A, a mean is the sum of A[i] conj(A[j]) times the
    term [i, j] of what is returned.
    """

    lid: DampingLid

    @cached_property
    def _slopes(self) -> Array:
        """(panels, 2, panels): the gradient of a plane fitted to the neighbours in each pool."""
        centres, pools = self.lid.panels.centroids[:, :2], self.lid.pools
        offsets = centres - centres[:, None]
        reach = np.maximum(norm(self.lid.panels.sides).max(axis=1), np.sqrt(self.lid.areas))
        weights = np.exp(-((norm(offsets) / reach[:, None]) ** 2)) * (pools == pools[:, None])
        planes = weights[..., None] * np.insert(offsets / reach[:, None, None], 2, 1.0, axis=2)
        return np.linalg.pinv(planes, 1e-3)[:, :2] * (weights / reach[:, None])[:, None]

    def power(self, inflows: Array) -> Array:
        """(flows, flows): the pressure times the inflow, of which only the resistance does work."""
        return inflows * (self.lid.impedance[1] * self.lid.panels.areas) @ inflows.conj().T / 2

    def momentum(self, frequency: float, inflows: Array) -> Array:
        """(flows, flows, panels, 2): the inflow times the water's velocity along the surface."""
        potentials = inflows * self.lid.potential_per_inflow(frequency)
        velocities = np.tensordot(potentials, self._slopes, (1, 2))
        products = (inflows * self.lid.panels.areas)[:, None, :, None] * velocities.conj()
        return (products + products.conj().swapaxes(0, 1)) / 4

    def forces(self, frequency: float, inflows: Array) -> Array:
        """(flows, flows, 3): the whole momentum along x and y, and its moment about z."""
        momentum, (x, y, _) = self.momentum(frequency, inflows), self.lid.panels.centroids.T
        return np.dstack([momentum.sum(axis=2), momentum[..., 1] @ x - momentum[..., 0] @ y])
