"""The quadratic forces, by integrating the second-order pressure over the hull (manual 7.17).

The pressure is -(phi_t + |grad Phi|^2 / 2 + z). It is expanded about each point's mean position,
and the strip between the mean and the real waterline adds half its height squared. As in the
manual, the steady flow in that pressure is the uniform stream, whatever the basis flow, since that
is the flow in which the waves' elevation is defined. The steady second-order potential is left out.
At zero speed, `lagally.py` mends what the sum misses at sharp edges.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.curved_calculus import calculus_on
from impulsea_common.geometry.panels import dot
from impulsea_common.modes import rigid_components
from impulsea_common.solution import VELOCITIES, Quantity, Setting
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.drift.edges import SharpEdges
from respon.drift.products import EachPair, EachWave, Products
from respon.forces.lid import LidInflow
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase

if TYPE_CHECKING:
    from respon.drift.lagally import Mending

# Frequencies times cases times panels, whose flow is held at once; and the most such flows.
_HELD, _MOST_FLOWS = 1_000_000, 600


def second_order_rotation(angles: Array, products: Products | None = None) -> Array:
    """(..., 3, 3): the quadratic part of yaw x pitch x roll; by default its mean in each wave."""
    turns = np.cross(np.eye(3)[None], np.eye(3)[:, None])
    order = np.tril(np.ones((3, 3)), -1) + np.eye(3) / 2
    terms = (products or EachWave()).outer(angles, angles) * order
    return np.tensordot(terms, np.einsum("aij,bjk->abik", turns, turns), axes=2)


def mends_edges(setting: Setting) -> bool:
    """Bodies that touch have no control surface each."""
    return not (setting.speed or any(map(len, setting.dry)))


@frozen
class FirstOrder:
    """A row for each wave. The `gradient` is that of the dynamic `pressure`."""

    motions: Array
    velocity: Array
    pressure: Array
    gradient: Array
    mending: "Mending | None"

    def where(self, keep: slice) -> "FirstOrder":
        *arrays, mending = vars(self).values()
        motions, velocity, pressure, gradient = (part[keep] for part in arrays)
        return FirstOrder(motions, velocity, pressure, gradient, mending and mending.where(keep))


class PressureDrift:
    """Its loads have 9 components: the force, and its moment in fixed and in moving axes."""

    def __init__(self, analysis: Analysis) -> None:
        solution = analysis.solution
        self.analysis, self._setting, self._modes = analysis, solution.setting, solution.modes
        self._panels = panels = self._setting.hull.panels
        self.calculus = calculus_on(panels)
        everywhere = np.arange(len(panels))
        self.potential = LocalResponse(analysis, Flow(solution, Quantity.POTENTIAL, everywhere))
        self._velocities = [
            LocalResponse(analysis, Flow(solution, name, everywhere)) for name in VELOCITIES
        ]
        self._lid = LocalResponse(analysis, LidInflow(solution))
        self._stream = -self._setting.speed * self._setting.course
        mends = mends_edges(self._setting)
        self._edges = SharpEdges(panels, self.calculus) if mends else None

    def along_hull(self, potentials: Array) -> Array:
        """The gradient of `potentials` (flows, panels) along the hull."""
        return (self._edges or self.calculus).gradient(potentials)

    def _inflows(self, cases: Sequence[WaveCase], chosen: Array) -> Array:
        """(waves, panels of the damping lid)."""
        if not self.analysis.solution.damping_lid:
            return np.empty((len(cases) * len(chosen), 0))
        return np.vstack([self._lid.disturbance(case, chosen) for case in cases])

    def _mending(self, incident: Array, *disturbances: Array) -> "Mending":
        # Imported late, so that only a hull with edges waits for numba to load.
        from respon.drift.inner_flow import Disturbances
        from respon.drift.lagally import Mending

        return Mending.of(self.analysis.solution, Disturbances(*disturbances), incident)

    def _convected(self, velocity: Array) -> Array:
        """The stream dotted with the gradient of the velocity."""
        normals = self._panels.normals
        along = self.calculus.gradient(velocity.swapaxes(1, 2)).swapaxes(1, 2)
        # The flow is irrotational and has no divergence, which gives the normal derivative.
        outward = np.einsum("wnij,ni->wnj", along, normals) - np.einsum(
            "wnii,nj->wnj", along, normals
        )
        return (along + outward[..., None] * normals[:, None, :]).swapaxes(2, 3) @ self._stream

    def first_order(self, cases: Sequence[WaveCase], chosen: Array) -> FirstOrder:
        """Case by case, at the `chosen` frequencies, with phases from the hull's origin.

        The disturbance's velocity is differenced along the hull, and known through it.
        """
        normals, speed = self._panels.normals, self._setting.speed
        frequencies = np.concatenate([case.encounter_frequencies[chosen] for case in cases])
        rates, motions = 1j * frequencies[:, None], np.vstack([c.motions[chosen] for c in cases])
        incident, *components = (
            np.vstack([part.incident(case, chosen) for case in cases])
            for part in (self.potential, *self._velocities)
        )
        velocity = np.stack(components, axis=-1)
        disturbance = np.vstack([self.potential.disturbance(case, chosen) for case in cases])
        through = rates * (motions @ self._modes.normals) + speed * motions @ self._modes.m_terms
        added = self.along_hull(disturbance)
        added += (through - dot(velocity, normals))[..., None] * normals
        mending = None
        if self._edges:
            inflows = self._inflows(cases, chosen)
            mending = self._mending(velocity, frequencies, disturbance, added, inflows)
        velocity += added
        gradient = -rates[..., None] * velocity
        if speed > 0:
            gradient -= self._convected(velocity)
        pressure = -rates * (incident + disturbance) - velocity @ self._stream
        return FirstOrder(motions, velocity, pressure, gradient, mending)

    def _waterline_load(self, index: int, flow: FirstOrder, products: Products) -> Array:
        waterline, frame = self._setting.hull.waterline, self._setting.bodies[index]
        own = self._setting.on_body(index)[waterline.panels]
        points, normals, lengths = (part[own] for part in self.calculus.waterline_rule(waterline))
        moved = flow.motions[:, frame.rigid] @ frame.rigid_displacements(points)[..., 2]
        height = self.calculus.on_waterline(waterline, flow.pressure, flow.gradient)[:, own] - moved
        normals = normals @ frame.axes.T
        strips = rigid_components(frame.local(points), normals) * lengths / np.hypot(*normals.T[:2])
        return products.integral(height[..., None], height[..., None], strips) / 2

    def _on_body(self, index: int, flow: FirstOrder, products: Products) -> Array:
        frame, panels = self._setting.bodies[index], self._panels
        weights, gauss_weights = (
            self._modes.normals[frame.rigid] * panels.areas,
            self._modes.gauss_weights[frame.rigid],
        )
        points, motions = panels.gauss_points.reshape(-1, 3), flow.motions[:, frame.rigid]
        shifts, angles = motions[:, :3], motions[:, 3:]
        moved = np.tensordot(motions, self._modes.displacements[frame.rigid], axes=1)
        rotation = second_order_rotation(angles, products)

        # Forces and moments in the moving axes: at rest, at first order, and at second.
        at_rest = -gauss_weights @ points[:, 2]
        first = flow.pressure @ weights.T
        first -= motions @ self._modes.buoyancy[frame.rigid, frame.rigid]
        second = products.integral(moved, flow.gradient, weights)
        second -= products.integral(flow.velocity, flow.velocity, weights) / 2
        second -= rotation[..., 2, :] @ (gauss_weights @ frame.local(points)).T
        second += self._waterline_load(index, flow, products)
        if flow.mending:
            second += flow.mending.load(self._setting, index, products)

        force, moment = (
            second[..., part] + products.cross(angles, first[:, part]) + rotation @ at_rest[part]
            for part in (slice(3), slice(3, 6))
        )
        moment += products.cross(shifts, first[:, :3] + np.cross(angles, at_rest[:3]))
        return np.concatenate([force, moment, second[..., 3:]], axis=-1)

    def loads(self, flow: FirstOrder, products: Products) -> Array:
        """(waves, bodies, 9) or (waves, waves, bodies, 9)."""
        bodies = range(len(self._setting.bodies))
        return products.symmetric(np.stack([self._on_body(i, flow, products) for i in bodies], -2))

    def _batches(self, cases: Sequence[WaveCase]) -> Iterator[FirstOrder]:
        count = len(self.analysis.frequencies)
        flows = min(_MOST_FLOWS, _HELD / len(self._panels))
        for chosen in np.array_split(
            np.arange(count), min(count, math.ceil(count * len(cases) / flows))
        ):
            yield self.first_order(cases, chosen)

    def mean_forces(self, cases: Sequence[WaveCase]) -> Array:
        """(cases, frequencies, bodies, 9)."""
        parts = (self.loads(flow, EachWave()) for flow in self._batches(cases))
        return np.hstack([part.reshape(len(cases), -1, *part.shape[1:]) for part in parts])

    def forces(self, case: WaveCase) -> Array:
        """(frequencies, bodies, 9)."""
        return self.mean_forces([case])[0]

    def pair_forces(self, cases: Sequence[WaveCase]) -> Array:
        """(frequencies, cases, cases, bodies, 9) at zero speed, as `MomentumDrift.pair_forces`."""
        return np.array(
            [
                self.loads(flow.where(slice(frequency, None, count)), EachPair())
                for flow in self._batches(cases)
                for count in [len(flow.motions) // len(cases)]
                for frequency in range(count)
            ]
        )
