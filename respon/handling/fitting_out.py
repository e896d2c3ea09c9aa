"""Giving the bodies their roll damping, their rudders and their course keeping.

All of it goes into the structure's own matrices, so every result feels the same.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from impulsea_common.decks.handling import Extinction, Handling, Steering
from impulsea_common.decks.potential_control import Switch
from impulsea_common.errors import InputError
from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.body import Structure
from respon.handling.course_keeping import (
    GAIN_MARGIN,
    SLOW,
    Course,
    Restraint,
    gentlest,
    holds,
    no_restraint,
    restrained,
    rudder_of,
    trial_gains,
)
from respon.handling.natural_roll import natural_roll
from respon.handling.roll_damping import RollDamping, by_ikeda, from_decay
from respon.handling.sections import long_axis
from respon.handling.stability import Stability
from respon.request import Request
from respon.rudder import Rudder

# Over sqrt(g / L): where the added mass of a slow motion is taken.
_SLOW_MOTION = 0.3


@frozen
class FittedOut:
    """`analysis` has it all in its structure, and `bare` has none of it. The `courses` are those
    that are kept, and the `loose` ones those of a ship at speed that are not.
    """

    analysis: Analysis
    bare: Analysis | None = None
    rolls: Sequence[RollDamping] = ()
    restraint: Restraint | None = None
    courses: Sequence[Course] = ()
    loose: Sequence[Course] = ()
    stability: Stability | None = None


def _with_rolls(structure: Structure, rolls: Sequence[RollDamping]) -> Structure:
    terms = np.zeros((3, *structure.mass.shape))
    for roll in rolls:
        terms[:, roll.row, roll.row] = roll.terms
    return replace(
        structure,
        damping=structure.damping + terms[0],
        quadratic_damping=structure.quadratic_damping + terms[1],
        cubic_damping=structure.cubic_damping + terms[2],
    )


class _Fitter:
    def __init__(self, analysis: Analysis, request: Request, wishes: Sequence[Handling]) -> None:
        self._analysis, self._request, self._wishes = analysis, request, wishes
        self._setting, self._bare = analysis.solution.setting, analysis.structure
        self._stability = Stability(analysis.solution, analysis.radiation, self._bare.held_modes)

    @contextmanager
    def _about(self, body: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            whose = f"body {body + 1}: " * (len(self._wishes) > 1)
            raise self._request.error("properties", f"{whose}{error}") from None

    def _rows(self, body: int) -> Array:
        own = self._stability.rows - self._setting.bodies[body].first_mode
        return self._stability.rows[(own >= 0) & (own < 6)]

    def _roll(self, body: int, structure: Structure, steady: bool) -> RollDamping | None:
        """Unless the `structure` is `steady` on its course, the yaw is held."""
        analysis, frame, given = self._analysis, self._setting.bodies[body], self._wishes[body]
        at_rest, rows = analysis.solution.setting_at_rest, self._rows(body)
        axis = long_axis(at_rest.body_hull(body))
        if given.roll_damping is None or (row := frame.first_mode + 3 + axis) not in rows:
            return None
        rows = rows if steady else rows[rows != frame.first_mode + 5]
        natural = natural_roll(structure, analysis.radiation, analysis.radiating_modes, rows, row)
        if natural is None:
            raise InputError(
                "the roll damping is worked out at the natural period of roll, but this loading "
                "has none; check that GM is above zero"
            )
        if isinstance(given.roll_damping, Extinction):
            own = replace(natural, damping=natural.damping - self._bare.damping[row, row])
            return RollDamping(body, row, natural, from_decay(given.roll_damping, own))
        speed = self._setting.speed * abs(frame.axes[axis] @ self._setting.course)
        centre = structure.centres_of_gravity[body]
        parts = by_ikeda(given.roll_damping, at_rest, body, centre, natural, speed)
        return RollDamping(body, row, natural, parts)

    def _rolls(self) -> list[RollDamping]:
        rolls = []
        for body in range(len(self._wishes)):
            with self._about(body):
                rolls.append(self._roll(body, self._bare, steady=not self._setting.speed))
        return [roll for roll in rolls if roll]

    @cached_property
    def _inertia(self) -> Array:
        slow = _SLOW_MOTION / math.sqrt(self._setting.hull.panels.extent)
        added = self._analysis.radiation.reaction_to_velocity(np.array([slow]))[0].imag / slow
        added = self._stability.spread(added)
        return self._bare.mass + (added + added.T) / 2

    def _course(self, body: int, steering: Steering | None) -> Course:
        bare, setting = self._bare, self._setting
        with self._about(body):
            centre = bare.centres_of_gravity[body]
            rudder = rudder_of(steering, setting, body, centre) if steering else None
        water = self._stability.spread(self._analysis.radiation.restoring)
        return Course(
            setting.bodies[body].first_mode,
            self._rows(body),
            SLOW / math.sqrt(setting.closed_body(body).extent),
            long_axis(setting.body_hull(body)),
            centre,
            self._inertia,
            bare.restoring + bare.stiffness + water,
            bare.stiffness,
            rudder,
        )

    def _with_gains(self, structure: Structure, body: int, given: Steering) -> Course:
        """The gentlest gains that hold her course alone. Other bodies are held still meanwhile."""
        tried, growing = [], partial(self._stability.growing, rows=self._rows(body))
        for steering in trial_gains(given, self._setting, body):
            course = self._course(body, steering)
            assert course.rudder
            matrices = course.rudder.matrices + course.ladder(0)[0].matrices
            count = holds(structure, matrices, growing, GAIN_MARGIN)
            if not count:
                return course
            tried.append((count, course))
        return min(tried, key=lambda pair: pair[0])[1]

    def _courses(self, structure: Structure) -> list[Course]:
        courses = []
        for body, wish in enumerate(self._wishes):
            course = self._course(body, wish.steering)
            if wish.steering and course.steers and not wish.steering.gains:
                course = self._with_gains(structure, body, wish.steering)
            courses.append(course)
        return courses

    def _matched(self, roll: RollDamping, structure: Structure) -> RollDamping:
        """A measured decay also holds what the rudder and the restraint add to the damping."""
        if isinstance(self._wishes[roll.body].roll_damping, Extinction):
            with self._about(roll.body):
                return self._roll(roll.body, structure, steady=True) or roll
        return roll

    def fitted(self) -> FittedOut:
        rolls, moves = self._rolls(), bool(self._setting.speed)
        courses = self._courses(_with_rolls(self._bare, rolls))
        rudders: tuple[Rudder, ...] = tuple(course.rudder for course in courses if course.rudder)
        restraint = no_restraint(len(self._bare.mass))
        added = sum((rudder.matrices for rudder in rudders), restraint.matrices)
        kept, loose = [], []
        for course, wish in zip(courses, self._wishes, strict=True):
            if not (len(course.slides) or course.turns):
                continue
            if wish.course_keeping is Switch.ON or (wish.course_keeping is Switch.AUTO and moves):
                kept.append(course)
            elif moves:
                loose.append(course)
        if kept:
            steered = _with_rolls(restrained(self._bare, added), rolls)
            rows = np.concatenate([course.rows for course in kept])
            restraint = gentlest(kept, steered, partial(self._stability.growing, rows=rows))
        held = restrained(self._bare, added + restraint.matrices)
        if kept:
            rolls = [self._matched(roll, held) for roll in rolls]
        whole = _with_rolls(held, rolls)
        more = whole.stiffness - self._bare.stiffness, whole.damping - self._bare.damping
        analysis = replace(self._analysis, structure=replace(whole, rudders=rudders, fitted=more))
        used = restraint if kept else None
        return FittedOut(analysis, self._analysis, rolls, used, kept, loose, self._stability)

    def against_drift(self, slow: float) -> FittedOut:
        courses = [
            replace(course, slow=min(course.slow, slow))
            for body, wish in enumerate(self._wishes)
            if wish.course_keeping is Switch.AUTO
            for course in [self._course(body, None)]
        ]
        rows = np.array([spring.row for each in courses for spring in each.ladder(0)[0].springs])
        if not len(rows):
            return FittedOut(self._analysis)
        restraint = gentlest(courses, self._bare, partial(self._stability.growing, rows=rows), 1)
        held = replace(self._analysis, structure=restrained(self._bare, restraint.matrices))
        return FittedOut(held, self._analysis, restraint=restraint, courses=courses)


def _wishes(analysis: Analysis, request: Request) -> Sequence[Handling]:
    given = request.properties.handling if request.properties else ()
    return given or (Handling(),) * len(analysis.solution.setting.bodies)


def held_against_drift(analysis: Analysis, request: Request, slow: float) -> FittedOut:
    """A body at rest, with the modes that nothing holds on springs of at most this frequency."""
    return _Fitter(analysis, request, _wishes(analysis, request)).against_drift(slow)


def fitted_out(analysis: Analysis, request: Request) -> FittedOut:
    wishes = _wishes(analysis, request)
    if not analysis.solution.setting.speed and all(wish == Handling() for wish in wishes):
        return FittedOut(analysis)
    return _Fitter(analysis, request, wishes).fitted()
