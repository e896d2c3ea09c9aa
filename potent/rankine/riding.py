"""The hull displaced together with the water round it, which changes nothing that it feels.

That identity gives the restoring force at speed with no second derivative: the change in pressure
that comes of moving through the steady flow cancels the pressure of this steady problem. It also
gives what a long wave must add to its forcing, for the ship to ride it with her own waves.
"""

from functools import cached_property

import numpy as np

from impulsea_common.free_surface import Displaced, riding_share
from impulsea_common.frozen import frozen
from impulsea_common.modes import Modes
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain
from potent.rankine import forcing
from potent.rankine.dynamics import Forcing
from potent.rankine.sea import Sea


@frozen
class Riding:
    sea: Sea

    @cached_property
    def _settled(self) -> list[Array]:
        return self.sea.settled(forcing.riding(self.sea))

    @cached_property
    def _solved(self) -> Array:
        """Whether each of the three translations is in a class of symmetry that is solved."""
        mirrors = self.sea.setting.hull.symmetry.mirrors
        return np.array(
            [
                (self.sea.setting.hull.symmetry.characters[self.sea.classes] == own)
                .all(axis=1)
                .any()
                for own in mirrors.T
            ]
        )

    def displaced(self, modes: Modes) -> Displaced:
        setting, stream, potential = self.sea.setting, self.sea.stream, -self._settled[0]
        convection = (stream.convection @ potential.T).T
        disturbance = setting.speed * (stream.flow.velocity + setting.course)
        direct = -forcing.turned_stream(setting.speed, setting.course) @ disturbance.T
        own = np.zeros((3, *modes.normals.shape))
        # Any other mode moves each point by some translation.
        # It is given as a potential, so that Tuck's theorem treats it as it does the mode's own.
        own[0], local = (
            np.einsum("mpe,ep->mp", modes.displacements, field[:3])
            for field in (potential, convection)
        )
        own[1] = (stream.convection @ own[0].T).T
        own[2] = setting.speed * (local - own[1])
        for index, frame in enumerate(setting.bodies):
            shifts = frame.rigid_displacements(setting.hull.origin[None])[:, 0]
            as_one = np.hstack([shifts, np.vstack([np.zeros((3, 3)), frame.axes])])
            fields = as_one @ np.array([potential, convection, direct])
            own[:, frame.rigid] = fields * setting.on_body(index)
        wave_velocity = (potential[:3].T - disturbance) * self._solved
        lifted = np.array([field[2, self.sea.is_near] for field in self._settled[1:]])
        return Displaced(own[0], own[1], own[2], wave_velocity, lifted)

    def wave_velocity_at_points(self) -> Array:
        """(field points, 3), as `Displaced` has it on the hull."""
        sea, whole = self.sea, forcing.riding(self.sea)
        potential = np.zeros((len(sea.field_points), 6))
        for kind in sea.classes.tolist():
            own = whole.in_class(sea.setting.hull.symmetry, kind)
            state = sea.dynamics(kind).settled(own)
            potential -= sea.field_reader.read(kind, own.normal_velocity, state)[0]
        return (potential[:, :3] - sea.field_reader.disturbance) * self._solved

    def carried(self, train: WaveTrain, wavenumbers: Array, on_cells: Array) -> Forcing:
        """The orbital velocity of long waves, acting on the slopes of the steady ones."""
        sea, (_, potential, elevation) = self.sea, self._settled
        share = riding_share(wavenumbers, sea.setting.hull.panels.extent).astype(np.float32)
        ridden = share * on_cells
        pressure, flux = (
            ridden * forcing.orbital(sea, train, wavenumbers, slopes * self._solved)
            for slopes in (potential[:3].T + sea.disturbance, elevation[:3].T)
        )
        still = np.zeros((len(sea.setting.hull.panels), len(wavenumbers)), np.float32)
        return Forcing(still, pressure, flux)
