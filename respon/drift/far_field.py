"""Mean forces at speed, from the waves that leave the body (Maruo 1960, Kashiwagi 1992).

Wave action is conserved. So each unit of it that is scattered from the wavenumber k_0 to k leaves
the momentum k_0 - k with the body.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from impulsea_common.free_surface import NearCells, Outflow, riding_share
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from respon.analysis import Analysis
from respon.band import wave_limit
from respon.drift.kochin import Sources, kochin
from respon.drift.short_waves import reflection_forces
from respon.drift.wave_curves import free_waves
from respon.forces.excitation import in_batches
from respon.forces.middle import slides_of_middle, yaw_arms
from respon.forces.probes import Flow
from respon.local import LocalResponse, WaveCase

# Above the trusted band, the asymptote takes over by this many times its top.
_TAKEN_OVER = 1.25
# Over sqrt(g / L).
_SLOW = 1e-3
# In linear theory the waterline's corners make ever shorter diverging waves, whose sum has no limit
# and which would really break. So half of the shortest counted is this share of a body's length at
# least, however fine the mesh. It is the automatic size of a ship's cells.
_FINEST = 1 / 72
_NO_CELLS = NearCells(np.empty((0, 3)), np.empty(0), np.empty(0), np.empty((0, 3)), np.empty(0))


@dataclass(frozen=True, eq=False)
class MeanForces:
    """(frequencies, 3): surge, sway and yaw; the part of them that is the asymptote's; and what
    was taken off for the steady waves.
    """

    total: Array
    from_asymptote: Array
    taken_off: Array


class FarField:
    """The force along x and y and the moment about z on all the bodies, in the hull's axes."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._solution = analysis, analysis.solution
        self._setting, surface = analysis.solution.setting, analysis.solution.surface
        self._panels, self._near = self._setting.hull.panels, surface.near if surface else _NO_CELLS
        course = self._setting.course
        self._axes = np.array([course, np.cross([0, 0, 1], course)])[:, :2]
        self._arms = yaw_arms(self._setting)
        spacing = surface.cell_size if surface else Resolution(self._setting.hull).panel_length
        bodies = map(self._setting.on_body, range(len(self._setting.bodies)))
        length = max(self._panels.where(own).extent for own in bodies)
        self._shortest = math.pi / max(spacing, _FINEST * length * (self._setting.speed > 0))

    @cached_property
    def _outflow(self) -> Outflow:
        """With the Green function the uniform stream crosses the whole waterline, in or out."""
        if self._solution.surface:
            return self._solution.surface.outflow
        waterline = self._setting.hull.waterline
        fluxes = self._setting.speed * waterline.vector_lengths @ self._setting.course
        return Outflow((waterline.starts + waterline.ends) / 2, waterline.panels, fluxes)

    @cached_property
    def _responses(self) -> list[LocalResponse]:
        """The potential on the hull, and then what gives the elevation."""
        wanted = {Quantity.POTENTIAL: np.arange(len(self._panels))}
        if len(cells := np.arange(len(self._near.areas))):
            wanted |= {Quantity.SURFACE_POTENTIAL: cells, Quantity.SURFACE_ELEVATION: cells}
        elif self._setting.speed and not self._solution.surface:
            wanted[Quantity.CONVECTION] = self._outflow.panels
        return [
            LocalResponse(self._analysis, Flow(self._solution, *pair)) for pair in wanted.items()
        ]

    def _sources(self, case: WaveCase, index: int, motions: Array, values: list[Array]) -> Sources:
        """`motions` and each of `values` have a row for each flow."""
        panels, near, outflow, modes = self._panels, self._near, self._outflow, self._solution.modes
        train, k = self._setting.wave_train(case.heading), self._analysis.wavenumbers[[index]]
        rate, speed, in_waves = (
            1j * case.encounter_frequencies[index],
            self._setting.speed,
            case.in_waves,
        )
        potential, moved = values[0], motions @ modes.normals
        through = rate * moved + speed * motions @ modes.m_terms
        through -= in_waves * train.velocity_along(k, panels.centroids, panels.normals)
        hull, cells, edges = (
            np.zeros((len(motions), len(points), 2, 4), complex)
            for points in (panels.centroids, near.centroids, outflow.points)
        )
        if self._solution.surface:
            through += moved * outflow.per_area(panels.areas)
            height = moved[:, outflow.panels] / panels.normals[outflow.panels, 2]
            height -= in_waves * train.pressure(k, outflow.points * [1, 1, 0])
        else:
            height = -rate * potential[:, outflow.panels] - (speed * values[1] if speed else 0)
        hull[:, :, 0, 0], hull[:, :, 0, 1:] = (
            through * panels.areas,
            -potential[..., None] * panels.vector_areas,
        )
        edges[:, :, :, 0] = outflow.fluxes[:, None] * np.stack(
            [-height, potential[:, outflow.panels]], axis=2
        )
        if len(near.areas):
            wave = in_waves * train.pressure(k, near.centroids)[0]
            along = wave * k * (near.disturbance @ train.direction)
            cells[:, :, 0, 0] = wave * near.spreading - 1j * along
            cells[:, :, 1, 0] = (
                values[1] * near.spreading - along / self._analysis.frequencies[index]
            )
            cells[:, :, :, 1:] = (
                np.stack([-values[2], values[1]], axis=2)[..., None] * near.disturbance[:, None]
            )
            cells *= near.areas[:, None, None]
        return Sources(
            self.source_points,
            np.pad(near.spacings, (len(panels) + len(outflow.points), 0)),
            np.concatenate([hull, edges, cells], axis=1),
        )

    @property
    def source_points(self) -> Array:
        return np.vstack([self._panels.centroids, self._outflow.points, self._near.centroids])

    def strengths(self, case: WaveCase, chosen: Array) -> Array:
        """(chosen frequencies, source points, 2, 4), as `Sources` has them."""
        if not (case.in_waves or case.motions.any()):
            return np.zeros((len(chosen), len(self.source_points), 2, 4), complex)
        values = [response.disturbance(case, chosen) for response in self._responses]
        found = (
            self._sources(case, i, case.motions[[i]], [v[[n]] for v in values])
            for n, i in enumerate(chosen)
        )
        return np.concatenate([sources.strengths for sources in found])

    def _at_frequency(self, case: WaveCase, index: int, values: list[Array]) -> Array:
        """(2, 3): on the moving body, and on the same body held."""
        analysis, setting, met = (
            self._analysis,
            self._setting,
            float(case.encounter_frequencies[index]),
        )
        motions, own = case.motions[index] * np.array([[1], [0]]), analysis.frequencies[index]
        size = np.ptp(self._panels.centroids[:, :2] @ self._axes.T, axis=0)
        waves = free_waves(met, setting.speed, setting.depth, self._shortest, size)
        incident = analysis.wavenumbers[index] * setting.wave_train(case.heading).direction[:2]
        vectors = np.column_stack([waves.along, waves.across]) @ self._axes
        sources, frequencies = (
            self._sources(case, index, motions, values),
            np.append(waves.frequencies, own),
        )
        value, turning = kochin(sources, np.vstack([vectors, incident]), frequencies, setting.depth)
        actions = waves.actions[:, None] * np.abs(value[:-1]) ** 2
        absorbed = (
            met
            * np.einsum("fi,ij,fj->f", motions.conj(), analysis.structure.damping, motions).real
            / 2
        )
        absorbed += case.taken_by_dampers(index, motions)
        # A rudder's stiffness is not symmetric, so it too does work.
        for rudder in analysis.structure.rudders:
            absorbed += (
                np.einsum("fi,ij,fj->f", motions.conj(), rudder.matrices[0], motions).imag / 2
            )
        lost = case.in_waves * (actions.sum(axis=0) + absorbed)
        forces = np.outer(lost, incident) - actions.T @ vectors
        moments = waves.actions @ (turning[:-1] * value[:-1].conj()).imag
        # As at rest, what the mesh leaves of the balance of action is put at the hull's middle.
        imbalance = lost - case.in_waves * value[-1].real / (2 * own)
        moments += imbalance * (self._arms @ incident)
        return np.column_stack([forces, moments - case.in_waves * turning[-1].imag / (2 * own)])

    def resolved(self, case: WaveCase, wanted: Array) -> Array:
        """(wanted, 2, 3): as `_at_frequency`, from the waves that the mesh can carry."""
        still = replace(case, motions=0 * case.motions)

        def batch(chosen: Array) -> Array:
            values = []
            for response in self._responses:
                moving = response.disturbance(case, chosen)
                held = np.broadcast_to(response.disturbance(still, chosen), moving.shape)
                values.append(np.stack([moving, held], axis=1))
            return np.array(
                [self._at_frequency(case, i, own) for i, *own in zip(chosen, *values, strict=True)]
            )

        return in_batches(batch, wanted)

    @cached_property
    def _when_slid(self) -> Array:
        """(3, 3): the forces for a very slow unit surge, a sway, and both together."""
        modes, analysis = self._solution.modes, self._analysis
        motions = np.zeros((3, len(modes)), complex)
        motions[:, :2] = np.array([[1, 0], [0, 1], [1, 1]]) * np.isin(
            [1, 2], analysis.radiating_modes
        )
        if not (self._setting.speed and modes.slides.any() and motions.any()):
            return np.zeros((3, 3))
        slow = np.full(3, _SLOW / math.sqrt(self._panels.extent))
        case = WaveCase(0.0, False, slow, motions)
        return FarField(replace(analysis, frequencies=slow)).resolved(case, np.arange(3))[:, 0]

    @cached_property
    def _when_lifted(self) -> Array:
        """(3,): the forces when the bodies and the water rise very slowly together."""
        solution, setting = self._solution, self._setting
        if not (displaced := solution.surface and solution.surface.displaced):
            return np.zeros(3)
        motions = np.zeros((1, len(solution.modes)), complex)
        for frame in setting.bodies:
            motions[0, frame.rigid][2] = 1.0
        slow = np.full(1, _SLOW / math.sqrt(self._panels.extent))
        # Over a sea bed a long wave would also move the water along.
        deep = replace(solution, setting=replace(setting, depth=math.inf))
        values = [-motions @ displaced.potential, *displaced.lifted[:, None]]
        return FarField(replace(self._analysis, solution=deep, frequencies=slow))._at_frequency(
            WaveCase(0.0, True, slow, motions), 0, [np.vstack([v, v]) for v in values]
        )[0]

    def _taken_from_steady_waves(self, case: WaveCase) -> Array:
        """Sliding to and fro, or riding a long wave, only moves some of the steady waves' action
        to other frequencies. It is then counted among the far waves, so it must be taken off.
        """
        slid = case.motions[:, self._setting.bodies[0].rigid] @ slides_of_middle(self._setting)
        (x, y), (surge, sway, both) = slid.T, self._when_slid
        products = np.real([x * x.conj(), y * y.conj(), x * y.conj()])
        taken = products.T @ np.array([surge, sway, both - surge - sway])
        if case.in_waves:
            share = riding_share(self._analysis.wavenumbers, self._panels.extent)
            taken += np.outer(share**2, self._when_lifted)
        return taken

    def forces(self, case: WaveCase) -> MeanForces:
        """Above tau = 1/4 a bow's reflection is swept back and shortened, largely past what a
        mesh can carry. So there the held body's force is made up to the asymptote's.
        """
        taken = self._taken_from_steady_waves(case)
        if not case.in_waves:
            moving = self.resolved(case, np.arange(len(case.motions)))[:, 0]
            return MeanForces(moving - taken, 0 * moving, taken)
        analysis, speed = self._analysis, self._setting.speed
        top = wave_limit(self._solution, case.heading, True).frequency
        beyond = smooth_step((analysis.frequencies / top - 1) / (_TAKEN_OVER - 1))[:, None]
        moving, held = np.zeros((2, len(beyond), 3))
        if len(wanted := np.nonzero(beyond < 1)[0]):
            moving[wanted], held[wanted] = self.resolved(case, wanted).swapaxes(0, 1)
        wall = reflection_forces(self._setting, case.heading, analysis.wavenumbers)
        # Along and across the course, and acting at the middle, whatever the body's axes.
        whole, carried = wall[:, :2] @ self._axes.T, held[:, :2] @ self._axes.T
        short = np.sign(whole) * (np.abs(whole) - (np.sign(whole) * carried).clip(0)).clip(0)
        missing = short @ self._axes @ np.column_stack([np.eye(2), self._arms])
        missing *= smooth_step(4 * speed * case.encounter_frequencies - 1)[:, None]
        asymptote = (1 - beyond) * missing + beyond * wall
        return MeanForces(
            (1 - beyond) * (moving - taken) + asymptote, asymptote, (1 - beyond) * taken
        )
