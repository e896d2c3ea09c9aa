"""Mean forces at speed, from the waves that leave the body (Maruo 1960, Kashiwagi 1992).

Wave action is conserved. So each unit of it that is scattered from the wavenumber k_0 to k leaves
the momentum k_0 - k with the body.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.free_surface import NearCells, Outflow, riding_share
from impulsea_common.frozen import frozen
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import Quantity
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from respon.analysis import Analysis
from respon.band import wave_limit
from respon.drift.kochin import Sources, Strengths, Term
from respon.drift.short_waves import reflection_forces
from respon.drift.wave_curves import free_waves
from respon.forces.excitation import batches_of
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


@frozen
class MeanForces:
    """(frequencies, 3): surge, sway and yaw; the part of them that is the asymptote's; and what
    was taken off for the steady waves.
    """

    total: Array
    from_asymptote: Array
    taken_off: Array


class FarField:
    """The force along x and y and the moment about z on all the bodies, in the hull's axes.

    The moment is half of the work, and means nothing unless it is asked for `with_moment`.
    """

    def __init__(self, analysis: Analysis, with_moment: bool = True) -> None:
        self._with_moment = with_moment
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
        self._size = np.ptp(self._panels.centroids[:, :2] @ self._axes.T, axis=0)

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

    @cached_property
    def _sources(self) -> tuple[Sources, Sources]:
        """The hull's panels; and at the surface, the edges of outflow and then the cells."""
        hull, surface = np.split(self.source_points, [len(self._panels)])
        widths = np.pad(self._near.spacings, (len(self._outflow.points), 0))
        return Sources(hull, np.zeros(len(hull)), self._axes), Sources(surface, widths, self._axes)

    def _incident(self, case: WaveCase, wavenumbers: Array) -> list[Array]:
        """Each (wavenumbers, points): its velocity through the hull, and its elevation at the edges
        of outflow and on the cells.
        """
        train, panels = self._setting.wave_train(case.heading), self._panels
        through = train.velocity_along(wavenumbers, panels.centroids, panels.normals)
        on_surface = self.source_points[len(panels) :] * [1, 1, 0]
        parts = np.split(train.pressure(wavenumbers, on_surface), [len(self._outflow.points)], 1)
        return [case.in_waves * part for part in (through, *parts)]

    def _strengths(
        self, case: WaveCase, index: int, motions: Array, values: list[Array], incident: list[Array]
    ) -> tuple[Strengths, Strengths]:
        """On each of `_sources`. `motions` and each of `values` have a row for each flow."""
        panels, near, outflow, modes = self._panels, self._near, self._outflow, self._solution.modes
        rate, speed = 1j * case.encounter_frequencies[index], self._setting.speed
        (inward, at_edges, wave), potential, moved = incident, values[0], motions @ modes.normals
        through = rate * moved + speed * motions @ modes.m_terms - inward
        if self._solution.surface:
            through += moved * outflow.per_area(panels.areas)
            height = moved[:, outflow.panels] / panels.normals[outflow.panels, 2] - at_edges
        else:
            height = -rate * potential[:, outflow.panels] - (speed * values[1] if speed else 0)
        hull: dict[Term, Array] = {(0, 0): through * panels.areas}
        hull |= {(0, axis): potential * -a for axis, a in enumerate(panels.vector_areas.T, 1)}
        edges = {
            (0, 0): -height * outflow.fluxes,
            (1, 0): potential[:, outflow.panels] * outflow.fluxes,
        }
        if not len(near.areas):
            return hull, edges
        direction = self._setting.wave_train(case.heading).direction
        along = wave * (self._analysis.wavenumbers[index] * near.disturbance @ direction)
        cells = {
            (0, 0): np.tile(wave * near.spreading - 1j * along, (len(motions), 1)),
            (1, 0): values[1] * near.spreading - along / self._analysis.frequencies[index],
        }
        for axis, steady in enumerate(near.disturbance.T, 1):
            if steady.any():
                cells |= {(0, axis): values[2] * -steady, (1, axis): values[1] * steady}
        return hull, {
            term: np.hstack([edges.get(term, 0 * height), own * near.areas])
            for term, own in cells.items()
        }

    @cached_property
    def source_points(self) -> Array:
        return np.vstack([self._panels.centroids, self._outflow.points, self._near.centroids])

    def strengths(self, case: WaveCase, chosen: Array) -> Array:
        """(chosen frequencies, source points, 2, 4), with the last two axes as in `Term`."""
        found = np.zeros((len(chosen), len(self.source_points), 2, 4), complex)
        if not (case.in_waves or case.motions.any()):
            return found
        values = [response.disturbance(case, chosen) for response in self._responses]
        incident = self._incident(case, self._analysis.wavenumbers[chosen])
        for row, index in enumerate(chosen):
            flow, wave = [v[[row]] for v in values], [part[row] for part in incident]
            both = self._strengths(case, index, case.motions[[index]], flow, wave)
            for part, own in zip(np.split(found[row], [len(self._panels)]), both, strict=True):
                for term, (strength,) in own.items():
                    part[:, *term] = strength
        return found

    def _at_frequency(
        self, case: WaveCase, index: int, values: list[Array], wave: list[Array]
    ) -> tuple[Array, Array]:
        """The forces (3,) on the moving body, and the force (2,) on the same body held."""
        analysis, setting = self._analysis, self._setting
        met, own = float(case.encounter_frequencies[index]), analysis.frequencies[index]
        motions = case.motions[index] * np.array([[1], [0]])
        waves = free_waves(met, setting.speed, setting.depth, self._shortest, self._size)
        incident = analysis.wavenumbers[index] * setting.wave_train(case.heading).direction[:2]
        leaving, side = np.column_stack([waves.along, waves.across]), len(waves.along) // 2
        asked = (
            np.vstack([self._axes @ incident, leaving[:side]]),
            np.append(own, waves.frequencies[:side]),
        )
        strengths = self._strengths(case, index, motions, values, wave)
        parts = [
            sources.kochin(part, *asked, setting.depth, self._with_moment)
            for sources, part in zip(self._sources, strengths, strict=True)
            if len(sources.points)
        ]
        # The incident wave comes first, and its image is not wanted.
        value, turning = (
            np.delete(np.sum(each, axis=0), side + 1, 0) for each in zip(*parts, strict=True)
        )
        actions = waves.actions[:, None] * np.abs(value[1:]) ** 2
        lost = case.in_waves * (actions.sum(axis=0) + self._absorbed(case, index, motions))
        moving, held = np.outer(lost, incident) - actions.T @ leaving @ self._axes
        moment = waves.actions @ (turning[1:] * value[1:, 0].conj()).imag
        # As at rest, what the mesh leaves of the balance of action is put at the hull's middle.
        imbalance = lost[0] - case.in_waves * value[0, 0].real / (2 * own)
        moment += imbalance * (self._arms @ incident) - case.in_waves * turning[0].imag / (2 * own)
        return np.append(moving, moment), held

    def _absorbed(self, case: WaveCase, index: int, motions: Array) -> Array:
        """The wave action that the body's own damping takes from each of the `motions`."""
        structure, met = self._analysis.structure, case.encounter_frequencies[index]
        absorbed = met * np.einsum("fi,ij,fj->f", motions.conj(), structure.damping, motions).real
        # A rudder's stiffness is not symmetric, so it too does work.
        for rudder in structure.rudders:
            absorbed += np.einsum("fi,ij,fj->f", motions.conj(), rudder.matrices[0], motions).imag
        return absorbed / 2 + case.taken_by_dampers(index, motions)

    def _resolved(self, case: WaveCase, wanted: Array) -> tuple[Array, Array]:
        """As `_at_frequency` for each that is `wanted`, from the waves that the mesh can carry."""
        found = []
        for chosen in batches_of(wanted):
            values = []
            for response in self._responses:
                held = response.scattered(case, chosen)
                both = np.broadcast_arrays(held + response.radiated(case, chosen), held)
                values.append(np.stack(both, axis=1))
            incident = self._incident(case, self._analysis.wavenumbers[chosen])
            found += [
                self._at_frequency(
                    case, index, [v[row] for v in values], [w[row] for w in incident]
                )
                for row, index in enumerate(chosen)
            ]
        moving, held = map(np.array, zip(*found, strict=True))
        return moving, held

    def _with(self, analysis: Analysis) -> "FarField":
        """For other frequencies, at which it can have no scattered waves. It shares the records."""
        other = FarField(analysis, self._with_moment)
        other._responses, other._sources = self._responses, self._sources
        return other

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
        return self._with(replace(analysis, frequencies=slow))._resolved(case, np.arange(3))[0]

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
        lifted = self._with(replace(self._analysis, solution=deep, frequencies=slow))
        case = WaveCase(0.0, True, slow, motions)
        wave = [part[0] for part in lifted._incident(case, lifted._analysis.wavenumbers)]
        return lifted._at_frequency(case, 0, [np.vstack([v, v]) for v in values], wave)[0]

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
            moving = self._resolved(case, np.arange(len(case.motions)))[0]
            return MeanForces(moving - taken, 0 * moving, taken)
        analysis, speed = self._analysis, self._setting.speed
        top = wave_limit(self._solution, case.heading, True).frequency
        beyond = smooth_step((analysis.frequencies / top - 1) / (_TAKEN_OVER - 1))[:, None]
        moving, held = np.zeros((len(beyond), 3)), np.zeros((len(beyond), 2))
        if len(wanted := np.nonzero(beyond < 1)[0]):
            moving[wanted], held[wanted] = self._resolved(case, wanted)
        wall = reflection_forces(self._setting, case.heading, analysis.wavenumbers)
        # Along and across the course, and acting at the middle, whatever the body's axes.
        whole, carried = wall[:, :2] @ self._axes.T, held @ self._axes.T
        short = np.sign(whole) * (np.abs(whole) - (np.sign(whole) * carried).clip(0)).clip(0)
        missing = short @ self._axes @ np.column_stack([np.eye(2), self._arms])
        missing *= smooth_step(4 * speed * case.encounter_frequencies - 1)[:, None]
        asymptote = (1 - beyond) * missing + beyond * wall
        return MeanForces(
            (1 - beyond) * (moving - taken) + asymptote, asymptote, (1 - beyond) * taken
        )
