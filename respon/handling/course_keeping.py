"""The gentlest springs and dampers that keep a ship on her course, alone or beside a rudder.

In potential flow nothing restores surge or sway, and the Munk moment turns a ship across her
course. Restraints are tried from the gentlest up, until no free motion grows.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from impulsea_common.decks.handling import Steering
from impulsea_common.errors import InputError
from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.body import Structure
from respon.rudder import Rudder, lift_slope

# The springs alone give this natural frequency, over sqrt(g / L). That of a wave as long as the
# ship is 2.5. With this share of critical damping a restraint changes the amplitude of a faster
# motion only by the fourth power of the ratio of their frequencies.
SLOW, _FLAT = 0.05, math.sqrt(0.5)
# The yaw's share of critical damping, on the stiffness that meets the Munk moment.
_YAW_DAMPED = 0.15
# Each step of the ladder, from the gentlest: the strength of it all, and the yaw's stiffness over
# the least that stands up to the Munk moment.
_ALONE = (
    *((1, 1.25), (1.4, 1.25), (1.4, 1.5), (2, 1.25), (2, 1.5)),
    *((3, 1.5), (3, 2), (5, 2), (8, 3), (12, 5)),
)
# A rudder steers by the drift that its own force makes. It would steer the wrong way against a
# spring that is stiffer than the Munk moment.
_WITH_RUDDER = ((1, 0.2), (1, 0.4), (1, 0.6), (1.5, 0.8), (3, 0.8), (6, 0.8))
# A restraint must still be stable when it is cut to the first share. So must a rudder whose gains
# are chosen, at the second, which is an autopilot's usual margin of 6 dB.
_MARGIN, GAIN_MARGIN = 0.9, 0.5
# The gains on the yaw that are tried. That on its rate is greater by the time to run one length,
# and the autopilot aims at the track so many lengths ahead.
_GAINS, _LENGTHS_AHEAD = (1, 1.5, 2, 3, 4, 6, 8, 12, 16), 10
Growing = Callable[[Structure], int]


@frozen
class Spring:
    """It resists the mode whose index is `row`: a couple for yaw, and otherwise a force."""

    row: int
    stiffness: float
    damping: float


@frozen
class Restraint:
    """`matrices` (2, modes, modes) are the stiffness and the damping of all the `springs`.

    `strength` is their natural frequency over the least that is ever tried.
    """

    springs: tuple[Spring, ...]
    matrices: Array
    strength: float = 0.0

    def __add__(self, other: "Restraint") -> "Restraint":
        strength = max(self.strength, other.strength)
        return Restraint(self.springs + other.springs, self.matrices + other.matrices, strength)


def no_restraint(modes: int) -> Restraint:
    return Restraint((), np.zeros((2, modes, modes)))


def rudder_of(given: Steering, setting: Setting, body: int, centre: Array) -> Rudder:
    """With its gains in the internal units, and nothing commanded if it is given none."""
    frame, length = setting.bodies[body], setting.scales.length
    across = np.cross([0.0, 0.0, 1.0], setting.course)
    points = np.array([np.divide(given.position, length), centre]) @ frame.axes + frame.origin
    if (points[0] - points[1]) @ setting.course >= 0:
        raise InputError("the RUDDER must lie abaft the centre of gravity; x is forward")
    if not -setting.depth < points[0, 2] < 0:
        raise InputError("the RUDDER must lie in the water; z is upwards, from the body's origin")
    lever, off_track, yaw = np.zeros((3, len(setting.is_rotation)))
    lever[frame.rigid], off_track[frame.rigid] = (frame.rigid_displacements(points) @ across).T
    yaw[frame.first_mode + 5] = 1.0
    heading, rate, *track = given.gains or (0.0, 0.0)
    ahead = _LENGTHS_AHEAD * setting.closed_body(body).extent
    gains = heading, rate / setting.scales.time, track[0] * length if track else heading / ahead
    command = np.array([gains[0] * yaw + gains[2] * off_track, gains[1] * yaw])
    lifting = given.area / length**2 * lift_slope(given.aspect_ratio) / 2
    return Rudder(body, points[0], across, lever, yaw, lifting, setting.speed, gains, command)


def trial_gains(given: Steering, setting: Setting, body: int) -> Iterator[Steering]:
    """From the gentlest up, in the deck's units."""
    seconds = setting.closed_body(body).extent / setting.speed * setting.scales.time
    return (replace(given, gains=(gain, gain * seconds)) for gain in _GAINS)


def _condensed(matrix: Array, row: int, others: Array) -> float:
    """The diagonal term of `row`, where the `others` are free to follow."""
    following = np.linalg.pinv(matrix[np.ix_(others, others)], 1e-12) @ matrix[others, row]
    return float(matrix[row, row] - matrix[row, others] @ following)


@frozen
class Course:
    """One body's horizontal modes. `rows` are the indices of its rigid modes that are free.

    It lies along its `axis`, x or y, and `centre` is of gravity. `slow` is the natural frequency of
    its gentlest springs.
    `inertia` has the added mass of a slow motion, `static` is the whole stiffness without any
    rudder, and `given` is the user's part of it. All are over all the modes.
    """

    first_mode: int
    rows: Array
    slow: float
    axis: int
    centre: Array
    inertia: Array
    static: Array
    given: Array
    rudder: Rudder | None = None

    def _among(self, *modes: int) -> Array:
        return self.rows[np.isin(self.rows - self.first_mode, modes)]

    @property
    def slides(self) -> Array:
        return self._among(0, 1)

    @property
    def turns(self) -> bool:
        return bool(len(self._among(5)))

    @property
    def yaw(self) -> int:
        return self.first_mode + 5

    @property
    def steers(self) -> bool:
        return bool(self.rudder and self.rudder.speed and self.turns)

    @property
    def loose_slides(self) -> Array:
        """Those that neither the user nor an autopilot holds."""
        loose = self.slides[np.diag(self.given)[self.slides] <= 0]
        if self.rudder and self.steers and self.rudder.gains[2] and len(loose):
            across = np.abs(self.rudder.lever[loose])
            return loose[across < math.sqrt(0.5)]
        return loose

    @property
    def yaw_is_loose(self) -> bool:
        if self.steers or not self.turns:
            return False
        return (
            _condensed(self.given, self.yaw, self.slides) <= 1e-9 * self.given[self.yaw, self.yaw]
        )

    @property
    def point(self) -> Array:
        """Where the springs act, in the body's axes: over or under the centre of gravity, at the
        height where a force from the side rolls her least. There the water's inertia counts too.
        """
        sway, roll = self.first_mode + 1 - self.axis, self.first_mode + 3 + self.axis
        if sway not in self.rows or roll not in self.rows:
            return self.centre
        height = self.inertia[sway, roll] / self.inertia[sway, sway] * (1 if self.axis else -1)
        return np.append(self.centre[:2], height)

    def _held(self, slides: Array) -> tuple[Array, Array]:
        """How far each mode moves that point along each of the slides, and their inertia."""
        moved = np.zeros((len(slides), len(self.inertia)))
        rigid = np.hstack([np.eye(3), np.cross(np.eye(3), self.point).T])
        moved[:, self.first_mode : self.first_mode + 6] = rigid[slides - self.first_mode]
        return moved, self.inertia[np.ix_(slides, slides)]

    def munk_moment(self) -> float:
        """The least stiffness that must be added in yaw, with her slides held by soft springs."""
        centre, own = self._held(self.loose_slides if not self.steers else self.slides)
        static = self.static + self.slow**2 * centre.T @ own @ centre
        return max(-_condensed(static, self.yaw, self.rows[self.rows != self.yaw]), 0.0)

    def restraint(self, slides: Array, in_yaw: bool, strength: float, share: float) -> Restraint:
        slow = strength * self.slow
        factors, (centre, own) = np.array([slow**2, 2 * _FLAT * slow]), self._held(slides)
        matrices = factors[:, None, None] * (centre.T @ own @ centre)
        springs = [Spring(int(row), *factors * own[i, i]) for i, row in enumerate(slides)]
        if in_yaw and self.turns:
            inertia = _condensed(self.inertia, self.yaw, self.slides)
            against = share * self.munk_moment()
            terms = factors * inertia * (not self.steers)
            terms += against, 2 * strength * _YAW_DAMPED * math.sqrt(against * inertia)
            matrices[:, self.yaw, self.yaw] += terms
            springs.append(Spring(self.yaw, *terms))
        return Restraint(tuple(springs), matrices, strength * bool(springs))

    def ladder(self, scope: int) -> list[Restraint]:
        """For the modes that nothing holds; then for the yaw too; and then for them all."""
        slides = self.slides if scope > 1 and not self.steers else self.loose_slides
        steps = _WITH_RUDDER if self.steers else _ALONE
        return [self.restraint(slides, scope > 0 or self.yaw_is_loose, *step) for step in steps]


def restrained(structure: Structure, matrices: Array) -> Structure:
    stiffness, damping = matrices
    return replace(
        structure, stiffness=structure.stiffness + stiffness, damping=structure.damping + damping
    )


def holds(structure: Structure, matrices: Array, growing: Growing, margin: float = _MARGIN) -> int:
    """How many motions grow, with this restraint or with it weakened."""
    return growing(restrained(structure, matrices)) or growing(
        restrained(structure, margin * matrices)
    )


def gentlest(
    courses: Sequence[Course], structure: Structure, growing: Growing, scopes: int = 3
) -> Restraint:
    """The first that is stable. If none is, the first of those that leave least unstable."""
    tried: list[tuple[int, Restraint]] = []
    for scope in range(scopes):
        ladders = [course.ladder(scope) for course in courses]
        for step in range(max(map(len, ladders))):
            parts = (ladder[min(step, len(ladder) - 1)] for ladder in ladders)
            restraint = sum(parts, no_restraint(len(structure.mass)))
            if any(np.array_equal(restraint.matrices, each.matrices) for _, each in tried):
                continue
            if not (count := holds(structure, restraint.matrices, growing)):
                return restraint
            tried.append((count, restraint))
    return min(tried, key=lambda pair: pair[0])[1]
