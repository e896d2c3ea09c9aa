"""What a control surface adds to the quadratic forces on a hull with sharp edges, at zero speed.

At such an edge the square of the velocity v converges only as the cube root of the panels' size.
By Lagally's theorem, the momentum that crosses any surface round the body is the force on its sheet
of sources and vortices, (n . v) u + (n x v) x u, where u is the velocity that Green's identity
gives on the sheet. In that sum the sheet's pull on itself cancels, and with it the singularity. As
u is v / 2 plus the inner flow, only the latter adds anything to the pressure's own force.
"""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot
from impulsea_common.solution import Setting, Solution
from impulsea_common.units import Array
from respon.drift.inner_flow import Disturbances, InnerFlow
from respon.drift.products import EachPair, Products

# A flow is made up of those at other frequencies if they leave out less than this share of it.
_MISFIT = 0.01
_FEW_FREQUENCIES = 6


def _spanning(frequencies: Array, products: Array) -> Array:
    """Which flows to take, a frequency at a time, for all the others to lie in their span.

    This is Gram and Schmidt's process with pivots, on the flows' inner `products`.
    """
    sizes = products.diagonal().real
    # The faintest flows are let go.
    allowed = _MISFIT**2 * (sizes + 1e-3 * sizes.max()) + 1e-300
    chosen, left, worst = np.zeros(len(sizes), bool), products, sizes.argmax()
    while True:
        group = frequencies == frequencies[worst]
        own = left[np.ix_(group, group)] + np.diag(1e-2 * allowed[group])
        left = left - left[:, group] @ np.linalg.solve(own, left[group])
        chosen |= group
        misfits = left.diagonal().real / allowed
        if not misfits[worst := misfits.argmax()] > 1:
            return chosen


def _shares(flows: Disturbances, areas: Array) -> tuple[Array, Array]:
    """Which flows to work out, and the share (flows, those) that each has in every flow.

    The panels' error follows from the flow on them, whatever its frequency.
    """
    count = len(flows.frequencies)
    if len(np.unique(flows.frequencies)) <= _FEW_FREQUENCIES:
        return np.ones(count, bool), np.eye(count)
    shapes = (flows.velocities * np.sqrt(areas[:, None])).reshape(count, -1)
    products = shapes @ shapes.conj().T
    own = products[np.ix_(chosen := _spanning(flows.frequencies, products), chosen)]
    ridge = np.diag((_MISFIT / 10) ** 2 * own.diagonal().real + 1e-14 * own.real.max() + 1e-300)
    return chosen, np.linalg.solve(own + ridge, products[chosen]).conj().T


def _on_sheet(
    setting: Setting, index: int, flows: tuple[Array, Array], products: Products
) -> Array:
    """(..., 6): the force on one body's sheet of the first flow, in the velocity of the second."""
    own, panels = setting.on_body(index), setting.hull.panels
    areas, velocity, ambient = panels.vector_areas[own], flows[0][:, own], flows[1][:, own]
    lever, unit, loads = np.empty(velocity.shape, complex), np.ones((1, len(areas))), []
    for motion in setting.bodies[index].rigid_displacements(panels.centroids[own]):
        # (A . v) m + m x (A x v) is v times this matrix, for the area A and the motion m.
        matrix = areas[:, :, None] * motion[:, None] + motion[:, :, None] * areas[:, None]
        matrix -= dot(motion, areas)[:, None, None] * np.eye(3)
        np.matmul(velocity.swapaxes(0, 1), matrix + 0j, out=lever.swapaxes(0, 1))
        loads.append(products.integral(lever, ambient, unit))
    return np.concatenate(loads, axis=-1)


def _false_pull(setting: Setting, index: int, flows: tuple[Array, Array]) -> Array:
    """(flows, flows, 6): the horizontal force and the yaw moment of a sheet and its images on that
    sheet. They should be none, but the panels' vortices do not quite join up.
    """
    pull, panels, own = (
        _on_sheet(setting, index, flows, EachPair()),
        setting.hull.panels,
        setting.on_body(index),
    )
    height = np.average(panels.centroids[own, 2], weights=panels.areas[own])
    pull[..., 2] = 0
    arm = height - setting.bodies[index].origin[2]
    pull[..., 3], pull[..., 4] = -arm * pull[..., 1], arm * pull[..., 0]
    return pull


@frozen
class Mending:
    """A row for each wave: the velocity of the `sheet` and the `inner` flow, each (panels, 3); its
    `shares` of the flows that were worked out; and its false `pulls` with each of those, as
    (bodies, 6, those).
    """

    sheet: Array
    inner: Array
    shares: Array
    pulls: Array

    @classmethod
    def of(cls, solution: Solution, flows: Disturbances, incident: Array) -> "Mending":
        """The `incident` velocity is smooth inside the body, so its share of the sheet feels no net
        force. In short waves the panels err one way with that share and the other way without it,
        so half of it is taken.
        """
        setting = solution.setting
        chosen, shares = _shares(flows, setting.hull.panels.areas)
        inner, own = InnerFlow(solution).velocities(worked := flows.where(chosen))
        bodies = range(len(setting.bodies))
        pulls = np.array([_false_pull(setting, i, (worked.velocities, own)) for i in bodies])
        return cls(
            flows.velocities + incident / 2,
            np.tensordot(shares, inner, axes=1),
            shares,
            np.tensordot(shares, pulls.transpose(1, 0, 3, 2), axes=1),
        )

    def where(self, keep: slice) -> "Mending":
        return Mending(*(part[keep] for part in vars(self).values()))

    def load(self, setting: Setting, index: int, products: Products) -> Array:
        """(..., 6) on one body."""
        twice, shares = np.full((1, self.shares.shape[1]), 2.0), self.shares[..., None]
        pulls = self.pulls[:, index, ..., None].swapaxes(0, 1)
        false = np.concatenate([products.integral(pull, shares, twice) for pull in pulls], axis=-1)
        return _on_sheet(setting, index, (self.sheet, self.inner), products) - false
