"""What is read at named points, in the internal units."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.named_points import NamedPoint
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.points.open_water import OpenWater, elevations
from respon.points.steady_wave import steady_pressures
from respon.points.waterline import Beside, Elevations, Shore
from respon.readings import Reading

# Over the body's length. Farther out, the waves at its waterline do not stand for those at a point.
_FAR_OUT = 0.05
# A generalized mode's shape at a point is fitted over this many panels.
_FITTED_PANELS = 24


def rigid_motion(positions: Array) -> Array:
    """(points, 3, 6): the displacement of each point for a unit of each rigid mode."""
    turns = np.cross(np.eye(3), positions[:, None]).swapaxes(1, 2)
    return np.concatenate([np.broadcast_to(np.eye(3), turns.shape), turns], axis=2)


class PointReadings:
    """Vectors are in each point's own body's axes, and their readings go point by point.

    `open_water` finds which of some places have an elevation of their own.
    """

    def __init__(
        self,
        solution: Solution,
        points: Sequence[NamedPoint],
        open_water: Callable[[Array], list[OpenWater]] = lambda _: [],
    ) -> None:
        self._find_open_water = open_water
        self._solution, self._setting, self.points = solution, solution.setting, points
        self._own = np.array([point.position for point in points]) / solution.setting.scales.length
        self._frames = [solution.setting_at_rest.bodies[point.body] for point in points]
        pairs = zip(self._own, self._frames, strict=True)
        # In the hull's axes, as it floats at rest.
        self.places = np.array([frame.origin + own @ frame.axes for own, frame in pairs])

    def _flexing(self, index: int) -> Array:
        """(3, generalized modes). They are known on the panels, and are linear over the nearest."""
        frame, setting = self._frames[index], self._setting
        (own,) = np.nonzero(setting.on_body(self.points[index].body))
        arms = setting.hull.panels.centroids[own] - self.places[index]
        distances = norm(arms[:, :2])
        near = distances <= np.sort(distances)[:_FITTED_PANELS][-1] * (1 + 1e-6)
        middle = arms[near].mean(axis=0)
        weights = 1 / near.sum() - middle @ np.linalg.pinv(arms[near] - middle, rcond=1e-3)
        shapes = self._solution.modes.displacements[frame.rigid.stop :][: frame.generalized]
        return frame.axes @ np.einsum("p,mpe->em", weights, shapes[:, own[near]])

    @cached_property
    def _displacements(self) -> Array:
        """(points, 3, modes)."""
        matrix = np.zeros((len(self.points), 3, len(self._solution.modes)))
        for index, (frame, rigid) in enumerate(
            zip(self._frames, rigid_motion(self._own), strict=True)
        ):
            matrix[index, :, frame.rigid] = rigid
            if frame.generalized:
                matrix[index, :, frame.rigid.stop :][:, : frame.generalized] = self._flexing(index)
        return matrix

    @cached_property
    def motion(self) -> Reading:
        return Reading.of_displacement(np.concatenate(self._displacements))

    @cached_property
    def vertical_acceleration(self) -> Reading:
        upward = self._displacements[:, 2]
        return Reading(of_motion=np.array([0 * upward, 0 * upward, upward]))

    @cached_property
    def felt_acceleration(self) -> Reading:
        """What an accelerometer on the body reads, less g: a tilt adds -g pitch along x, and
        g roll along y.
        """
        tilts = np.zeros_like(self._displacements)
        for own, frame in zip(tilts, self._frames, strict=True):
            own[0, frame.first_mode + 4], own[1, frame.first_mode + 3] = -1.0, 1.0
        parts = np.array([tilts, 0 * tilts, self._displacements])
        return Reading(of_motion=parts.reshape(3, -1, parts.shape[-1]))

    @cached_property
    def _shore(self) -> Shore:
        return Shore(self._setting)

    @cached_property
    def _beside(self) -> list[Beside]:
        return [
            self._shore.beside(at, p.body) for at, p in zip(self.places, self.points, strict=True)
        ]

    @cached_property
    def _open_water(self) -> list[OpenWater]:
        return self._find_open_water(self.places)

    @cached_property
    def _weights(self) -> Array:
        return np.array([self._shore.weights(each) for each in self._beside])

    @cached_property
    def relative_motion(self) -> Reading:
        """The rise of the water past the point: the whole elevation, less the point's own rise."""
        from scipy.linalg import block_diag

        over = self.places * [1, 1, 0]
        places = [
            b.places if len(b.edges) else at[None] for b, at in zip(self._beside, over, strict=True)
        ]
        shares = block_diag(*(each.shares if len(each.edges) else 1.0 for each in self._beside))
        (panels,) = np.nonzero(self._weights.any(axis=0))
        probe = Elevations(
            self._solution, panels, self._weights[:, panels], np.vstack(places), shares
        )
        flow = partial(elevations, Reading(probe), self._open_water) if self._open_water else probe
        return Reading(flow, Reading.of_displacement(-self._displacements[:, 2]).of_motion, over)

    @cached_property
    def _sinking(self) -> Array | None:
        """Of each point, with the running hull; None if that is not known."""
        surface, rest = self._solution.surface, self._solution.setting_at_rest
        if not (attitude := surface and surface.attitude):
            return None
        along = rest.hull.waterline.starts @ rest.course
        return attitude.sinkage + attitude.trim * (
            dot(self.places, rest.course) - (along.min() + along.max()) / 2
        )

    @cached_property
    def _steady_wave(self) -> Array | None:
        if (pressures := steady_pressures(self._solution)) is None:
            return None
        heights = self._weights @ pressures
        for part in self._open_water:
            heights[part.points] = part.steady
        return heights

    @cached_property
    def clearance(self) -> Array:
        """Each point's height over the calm water: at speed, as the ship runs in her own waves."""
        lost = [each for each in (self._sinking, self._steady_wave) if each is not None]
        return self.places[:, 2] - np.sum(lost, axis=0)

    @property
    def is_dry(self) -> Array:
        """Whether each point is above the water at rest."""
        return self.places[:, 2] > 0

    @cached_property
    def lengths(self) -> Array:
        """Of each point's body."""
        rest = self._solution.setting_at_rest
        return np.array(
            [
                np.ptp(rest.body_hull(p.body).panels.vertices[..., :2], axis=(0, 1)).max()
                for p in self.points
            ]
        )

    def _named(self, chosen: Sequence[object] | Array) -> str:
        return ", ".join(
            f"'{p.name}'" for p, wanted in zip(self.points, chosen, strict=True) if wanted
        )

    def report(self) -> None:
        """On the relative motion and the clearance."""
        guessed = np.ones(len(self.points), bool)
        for part in self._open_water:
            guessed[part.points] = False
        remedy = "Solve with a field point on the surface there."
        if named := self._named(guessed & [not len(each.edges) for each in self._beside]):
            log.warning(
                f"the relative motion at {named} is in the incident wave alone, as the body has no "
                f"waterline to take its own waves from. {remedy}"
            )
        if named := self._named(
            guessed & (np.array([b.distance for b in self._beside]) > _FAR_OUT * self.lengths)
        ):
            log.warning(
                f"the relative motion at {named} is rough: that is well out from the hull, but "
                f"takes the body's own waves as they are at the nearest waterline. {remedy}"
            )
        unknown = {"sinkage and trim": self._sinking, "steady wave": self._steady_wave}
        if self._setting.speed and (
            left := [name for name, known in unknown.items() if known is None]
        ):
            log.warning(
                f"the points' clearances leave out the {' and the '.join(left)}, which this run "
                "does not give; allow for that in the points' heights."
            )
        if named := self._named(self.is_dry != (self.clearance > 0)):
            log.warning(
                f"at this speed the calm water's surface has already passed {named}, so every wave "
                "is counted as reaching it."
            )
