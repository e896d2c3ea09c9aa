"""A zero-speed run's coefficients, dimensional and about a chosen point, for the exporters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from impulsea.exchange.headings import index_of
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import Hydrostatics, hydrostatics
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.solution import Setting
from impulsea_common.units import Array, direction
from respon.analysis import Analysis
from respon.dimensions import Dimensions
from respon.forces.excitation import Excitation
from respon.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Coefficients:
    """In each body's axes about its origin or, if `about_gravity`, in the earth's axes about its
    centre of gravity. Matrices are (force, motion), over every mode; `solved` marks the real ones.
    """

    outcome: Outcome
    headings: Sequence[float]
    about_gravity: bool

    @property
    def analysis(self) -> Analysis:
        return self.outcome.analysis

    @property
    def setting(self) -> Setting:
        return self.analysis.solution.setting

    @cached_property
    def size(self) -> Dimensions:
        return self.outcome.size

    @property
    def frequencies(self) -> Array:
        return self.analysis.frequencies / self.size.time

    @property
    def solved(self) -> Array:
        return np.array(self.analysis.radiating_modes) - 1

    @cached_property
    def _turn(self) -> Array:
        """(3, 3): the hull's axes in the earth's, as rows."""
        angle = self.setting.placement.turn
        return np.array([direction(angle), direction(angle + 90), [0, 0, 1]])

    def body_axes(self, index: int) -> Array:
        """(3, 3): a body's axes in the earth's, as rows."""
        return self.setting.bodies[index].axes @ self._turn

    def on_earth(self, points: Array) -> Array:
        """From the hull's axes, in the internal units."""
        placement = self.setting.placement
        return points @ self._turn + np.array([placement.x, placement.y, 0]) / self.size.length

    def centres(self, local: Sequence[Array]) -> Array:
        """(bodies, 3): a point of each body, from its own axes to the earth's."""
        pairs = zip(local, self.setting.bodies, strict=True)
        return self.on_earth(np.array([p @ f.axes + f.origin for p, f in pairs])) * self.size.length

    @property
    def centres_of_gravity(self) -> Array:
        return self.centres(self.analysis.structure.centres_of_gravity)

    @property
    def centres_of_buoyancy(self) -> Array:
        return self.centres([own.centre_of_buoyancy for own in self.analysis.structure.statics])

    @property
    def volumes(self) -> Array:
        return (
            np.array([own.volume for own in self.analysis.structure.statics]) * self.size.length**3
        )

    @cached_property
    def motions(self) -> Array:
        """(our modes, exported modes): our motion for a unit of each exported one."""
        motions = np.eye(len(self.size.motion))
        pairs = zip(self.setting.bodies, self.analysis.structure.centres_of_gravity, strict=True)
        for frame, centre in pairs if self.about_gravity else ():
            axes = frame.axes @ self._turn
            lever = np.cross(np.eye(3), centre) @ axes
            motions[frame.rigid, frame.rigid] = np.block([[axes, lever], [0 * axes, axes]])
        return motions

    def matrix(self, values: Array, derivative: int) -> Array:
        """Of (..., force, all motions or the solved ones), as in `Dimensions.reaction`."""
        rows = self.solved if values.shape[-1] < len(self.motions) else slice(None)
        return self.motions.T @ values @ self.motions[rows] * self.size.reaction(derivative)

    def force(self, values: Array) -> Array:
        """Of (..., modes), for waves of unit amplitude."""
        return values @ self.motions * self.size.force / self.size.length

    def radiation(self, frequencies: Array) -> tuple[Array, Array]:
        """Added mass and damping, at frequencies in rad/s."""
        added_mass, damping = self.analysis.radiation.coefficients(frequencies * self.size.time)
        return self.matrix(added_mass, 2), self.matrix(damping, 1)

    @property
    def infinite_added_mass(self) -> Array:
        return self.matrix(self.analysis.radiation.added_mass, 2)

    def statics_about_gravity(self, index: int) -> Hydrostatics:
        x, y, z = self.centres_of_gravity[index] / self.size.length
        own = self.setting.closed_body(index)
        centred = own.moved(lambda points: self.on_earth(points) - np.array([x, y, 0]))
        return hydrostatics(Hull(centred, Symmetry(), z))

    @property
    def stiffness(self) -> Array:
        """From buoyancy alone. About the centre of gravity, the weight adds nothing to it."""
        structure = self.analysis.structure
        stiffness = self.motions.T @ structure.restoring @ self.motions
        for index, frame in enumerate(self.setting.bodies):
            own = (
                self.statics_about_gravity(index)
                if self.about_gravity
                else structure.statics[index]
            )
            stiffness[frame.rigid, frame.rigid] = own.restoring(0.0, np.zeros(3))
        return stiffness * self.size.reaction(0)

    def _source(self, heading: float) -> tuple[Excitation, float]:
        """The diffraction problem where it was solved for these modes; else Haskind's relations."""
        diffraction = self.analysis.solution.diffraction
        if (
            diffraction
            and set(self.analysis.radiating_modes) <= set(diffraction.modes)
            and (index := index_of(heading, diffraction.headings)) is not None
        ):
            return self.analysis.diffraction, diffraction.headings[index]
        return self.analysis.haskind, heading

    def wave_force(self, heading: float, k: Array, incident_only: bool = False) -> Array:
        """(wavenumbers, modes), with a crest at the earth's origin."""
        source, heading = self._source(heading)
        train, offset = self.setting.wave_train(heading), self.on_earth(np.zeros(3))
        values = source.probe.incident(train, k) if incident_only else source.amplitudes(heading, k)
        kept = np.isin(np.arange(len(self.motions)), self.solved)
        return self.force(kept * values * np.exp(-1j * k * (offset @ direction(heading)))[:, None])

    def wave_forces(self, incident_only: bool = False) -> Array:
        """(frequencies, headings, modes), for the time factor exp(+i omega t)."""
        k = self.analysis.wavenumbers
        return np.stack([self.wave_force(h, k, incident_only) for h in self.headings], axis=1)
