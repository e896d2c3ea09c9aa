"""The ship in calm water: her steady waves, the loads on her, and how she sinks and trims."""

from functools import cached_property
from itertools import islice

import numpy as np

from impulsea_common.free_surface import Attitude, SteadyLoads, SteadyWave
from impulsea_common.frozen import frozen
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.panels import Panels, dot
from impulsea_common.modes import Modes
from impulsea_common.units import Array
from potent.rankine import forcing
from potent.rankine.grid import Grid
from potent.rankine.riding import Riding
from potent.rankine.sea import Sea

# The suction behind a transom is about 0.3 of the stream's dynamic pressure, as on any bluff base.
# So the water there falls by this share of U^2 / g, until the transom is dry.
_HOLLOW = 0.16
# A dry panel within 45 degrees of facing down is the underside of a counter.
_UNDERSIDE = 0.7
_HEAVE_AND_PITCH = [2, 4]
# Over the hull's extent: how far the cells make steady waves that count, and how far they are kept.
_SOURCES_TO, _KEPT_TO = 0.5, 3.0


@frozen
class SteadyFlow:
    """`topsides` are the whole hull's panels above the water; there may be none."""

    sea: Sea
    modes: Modes
    topsides: Panels

    @property
    def _hollow(self) -> float:
        return _HOLLOW * self.sea.setting.speed**2

    def _end_of_counter(self) -> Array:
        """Behind each point of the outflow, the height at which the hull's underside ends."""
        dry, course = self.topsides, self.sea.setting.course
        corners = dry.vertices[dry.normals[:, 2] > _UNDERSIDE].reshape(-1, 3)
        heights = np.zeros(len(self.sea.outflow.points))
        for index, point in enumerate(self.sea.outflow.points):
            aft, abeam = (point - corners) @ course, np.cross(corners - point, course)[:, 2]
            if (behind := (np.abs(abeam) < self.sea.cells.size / 2) & (aft > 0)).any():
                last = behind & (aft > aft[behind].max() - self.sea.cells.size / 10)
                heights[index] = corners[last, 2].mean()
        return heights

    @cached_property
    def _at_stern(self) -> Array:
        """Water leaves a transom at its foot. Under a counter it may rise as far as its end."""
        sea, symmetry = self.sea, self.sea.setting.hull.symmetry
        depths = sea.outflow.points[:, 2]
        heights, ends = np.maximum(depths, -self._hollow), self._end_of_counter()
        if ends.any():
            unheld = forcing.steady_wave(sea, 0 * depths).in_class(symmetry, 0)
            free = np.split(sea.made_dynamics(0, False).settled(unheld)[:, 0], 2)[1]
            risen = np.minimum(sea.behind_stern @ np.tile(free, symmetry.order), ends)
            heights = np.where(depths < 0, heights, risen)
        return heights

    @cached_property
    def state(self) -> Array:
        whole = forcing.steady_wave(self.sea, self._at_stern)
        return self.sea.dynamics(0).settled(whole.in_class(self.sea.setting.hull.symmetry, 0))

    @property
    def elevation(self) -> Array:
        """On all the cells."""
        return np.tile(np.split(self.state[:, 0], 2)[1], self.sea.setting.hull.symmetry.order)

    def potentials(self, states: Array) -> Array:
        """(panels, states): of the waves, on the whole hull."""
        dynamics = self.sea.dynamics(0)
        own = dynamics.on_hull(np.zeros((dynamics.panels, states.shape[1])), states)
        return np.tile(own, (self.sea.setting.hull.symmetry.order, 1))

    def wave(self) -> SteadyWave:
        """The singularities are those of the far waves, forced by the double-body flow's head."""
        sea, cells, outflow = self.sea, self.sea.cells, self.sea.outflow
        panels, order = sea.setting.hull.panels, sea.setting.hull.symmetry.order
        on_hull = self.potentials(self.state)[:, 0]
        potential, elevation = np.tile(self.state.reshape(2, -1), order)
        head = forcing.steady_wave(sea, self._at_stern).pressure[:, 0]
        hull, edges, surface = (
            np.zeros((len(each), 2, 4)) for each in (panels, outflow.points, cells.areas)
        )
        hull[:, 0, 1:] = -on_hull[:, None] * panels.vector_areas
        edges[:, :, 0] = (outflow.fluxes * [-self._at_stern, on_hull[outflow.panels]]).T
        surface[:, 1, 0] = potential * sea.spreading + head
        surface[:, :, 1:] = (
            np.stack([-elevation, potential], 1)[..., None] * sea.disturbance[:, None]
        )
        reach = cells.distances / panels.extent
        surface *= (cells.areas * (2 - 2 * reach / _SOURCES_TO).clip(0, 1))[:, None, None]
        kept, making = reach < _KEPT_TO, reach < _SOURCES_TO
        return SteadyWave(
            cells.centroids[kept],
            elevation[kept],
            head[kept],
            np.vstack([panels.centroids, outflow.points, cells.centroids[making]]),
            np.concatenate([hull, edges, surface[making]]),
        )

    def _pressures(self, states: Array, quadratic: bool) -> Array:
        """(states, panels), over the speed squared. A transom has the pressure of its hollow."""
        setting, stream = self.sea.setting, self.sea.stream
        panels, waves = setting.hull.panels, self.potentials(states) / setting.speed
        velocities = np.stack([(slope @ waves).T for slope in stream.slopes], axis=-1)
        velocities += stream.flow.velocity + setting.course
        pressures = velocities @ setting.course - quadratic * dot(velocities, velocities) / 2
        base = np.maximum(panels.centroids[:, 2], -self._hollow) / setting.speed**2
        return np.where(stream.transom, base, pressures)

    def _loads(self, states: Array, quadratic: bool) -> Array:
        """(states, modes), over the speed squared."""
        hull = self.sea.setting.hull
        weights = self.modes.normals * hull.panels.areas
        return hull.integrate(self._pressures(states, quadratic), weights)

    def loads(self, grid: Grid) -> SteadyLoads:
        """At a sudden start the surface is still level, and the whole potential on it is zero."""
        from scipy.interpolate import CubicSpline

        sea, step = self.sea, grid.wave_step / 2
        count = int(grid.duration / step) + 3
        start = -self.state - np.pad(
            sea.steady_potential[: len(sea.cells), None], [(0, len(sea.cells)), (0, 0)]
        )
        states = np.hstack([start, *islice(sea.dynamics(0).marched(start, step), count)])
        # The mean of two steps is free of the stiff modes that a long step leaves ringing.
        states = np.hstack([start, (states[:, 1:] + states[:, :-1]) / 2]) + self.state
        known, times = (
            step * np.append(0, np.arange(count) + 0.5),
            grid.step * np.arange(grid.steps),
        )
        history = CubicSpline(known, self._loads(states, False))(times)
        linear, full = (self._loads(self.state, quadratic)[0] for quadratic in (False, True))
        return SteadyLoads(times, history, linear, full, self._pressures(self.state, True)[0])

    def displacement(self) -> Array | None:
        """The heave and pitch of one free body, towed at the waterline; None if it is unstable."""
        sea, modes, speed = self.sea, self.modes, self.sea.setting.speed
        hull, rows = sea.setting.hull, _HEAVE_AND_PITCH
        displaced, areas = Riding(sea).displaced(modes), hull.panels.areas
        moved = sea.settled(forcing.displacements(sea, modes.normals[rows], modes.m_terms[rows]))
        stiffness = modes.normals[rows] * areas @ displaced.direct[rows].T
        stiffness -= speed * modes.m_terms[rows] * areas @ (moved[0] + displaced.potential[rows]).T
        # The height of the weight matters little in pitch, so it is taken at the waterline.
        statics = hydrostatics(hull)
        weight = statics.centre_of_buoyancy * [1, 1, 0] - hull.origin
        stiffness += statics.restoring(statics.volume, weight)[np.ix_(rows, rows)]
        loads = speed**2 * self._loads(self.state, True)[0]
        loads[4] += hull.origin_height * loads[0]
        if np.linalg.eigvalsh(stiffness + stiffness.T).min() <= 0:
            return None
        return np.linalg.solve(stiffness, loads[rows])

    def attitude(self, displacement: Array) -> Attitude:
        (heave, pitch), x = displacement, self.sea.setting.hull.waterline.starts[:, 0]
        # The bow is the end that leads, which is at -x in a mesh that XBODY turns about.
        trim = pitch * self.sea.setting.course[0]
        return Attitude(float(pitch * (x.min() + x.max()) / 2 - heave), float(trim))
