"""What the user is told of the roll damping and the course keeping."""

import math

import numpy as np

from impulsea_common.console import log
from impulsea_common.units import Array
from respon.dimensions import Dimensions
from respon.handling.course_keeping import Course, Spring
from respon.handling.fitting_out import FittedOut
from respon.handling.roll_damping import RollDamping
from respon.handling.sections import long_axis
from respon.request import Request
from respon.rudder import Rudder

_AMPLITUDE_SHOWN = 10.0
# A restraint of more than this strength shifts the phase of the sway by over 5 degrees in a wave
# as long as the ship.
_GENTLE = 3


class _Teller:
    def __init__(self, fitted: FittedOut, request: Request) -> None:
        self._fitted, self._request = fitted, request
        self._setting = fitted.analysis.solution.setting
        self._size = Dimensions(self._setting, request.density)

    def _of_body(self, body: int) -> str:
        return f" of body {body + 1}" * (len(self._setting.bodies) > 1)

    def _amount(self, value: float, row: int, derivative: int) -> str:
        turning = "N m rad-1", "N m s rad-1"
        units = (turning if self._setting.is_rotation[row] else ("N m-1", "N s m-1"))[derivative]
        return f"{value * self._size.reaction(derivative)[row, row]:.3g} {self._size.units(units)}"

    def _spring(self, spring: Spring) -> str:
        stiffness = self._amount(spring.stiffness, spring.row, 0)
        damping = self._amount(spring.damping, spring.row, 1)
        return f"{self._setting.mode_name(spring.row + 1)} by {stiffness} and {damping}"

    def roll(self, roll: RollDamping) -> None:
        natural, shown = roll.natural, np.radians(_AMPLITUDE_SHOWN)
        own = np.array([natural.damping, 0, 0])
        shares = {
            name: roll.share_of_critical(terms, shown)
            for name, terms in (("waves and the rest", own), *roll.parts.items())
        }
        log.info(
            f"The natural period of roll{self._of_body(roll.body)} is "
            f"{2 * math.pi / natural.frequency * self._size.time:.4g} s. At {_AMPLITUDE_SHOWN:g} "
            f"degrees its damping is {sum(shares.values()):.2%} of critical: "
            + ", ".join(f"{name} {share:.2%}" for name, share in shares.items() if share)
            + "."
        )
        if roll.terms[0] < -0.5 * abs(natural.damping):
            log.warning(
                f"the measured linear damping of roll{self._of_body(roll.body)} is under half of "
                "what the waves alone give, so the excess is taken off. Check that the decay is "
                "of this hull, loading and speed."
            )

    def rudder(self, rudder: Rudder) -> None:
        if not rudder.speed:
            log.info(f"The rudder{self._of_body(rudder.body)} has no lift at zero speed.")
            return
        heading, rate, track = rudder.gains
        log.info(
            f"The autopilot{self._of_body(rudder.body)} has the gains {heading:.3g} on the yaw, "
            f"{rate * self._size.time:.3g} s on its rate, and {track / self._size.length:.3g} "
            f"{self._size.units('rad m-1')} on the distance off track."
        )

    def restraint(self) -> None:
        restraint = self._fitted.restraint
        if not (restraint and restraint.springs):
            return
        held = {spring.row for spring in restraint.springs}
        points = (
            "({:.4g}, {:.4g}, {:.4g})".format(*(course.point * self._size.length).round(9) + 0.0)
            for course in self._fitted.courses
            if held & {*course.slides, course.yaw}
        )
        log.info(
            f"Course keeping holds {'; '.join(map(self._spring, restraint.springs))}. It acts at "
            f"{' and '.join(points)}. To do without it, set COURSE_KEEPING = off."
        )
        if restraint.strength > _GENTLE and self._setting.speed:
            log.warning(
                f"only a restraint {restraint.strength:g} times as quick as the usual one keeps "
                "the course, so it alters the surge, sway, roll and yaw in waves. Give the roll a "
                "viscous damping if it has none, and set FREE_SURFACE = panels."
            )
        if any(course.steers and course.yaw in held for course in self._fitted.courses):
            log.warning(
                "the autopilot cannot hold the course alone, so a spring in yaw helps it, and the "
                "rudder's angle is too small. The hull has no lift here, and needs higher gains "
                "than the real ship; leave them out to have them chosen, or enlarge the rudder."
            )

    def _grows(self, rows: Array) -> bool:
        stability, structure = self._fitted.stability, self._fitted.analysis.structure
        return bool(stability and stability.growing(structure, rows))

    def stability(self) -> None:
        courses = self._fitted.courses
        if not (courses and self._grows(np.concatenate([course.rows for course in courses]))):
            return
        rows = np.concatenate([course.rows for course in courses])
        alone = [row for row in rows if self._grows(np.array([row]))]
        upright = [row for row in alone if not any(row in (*c.slides, c.yaw) for c in courses)]
        named = ", ".join(self._setting.mode_name(row + 1) for row in upright)
        log.warning(
            f"a free motion grows{f' in {named}' * bool(named)} whatever keeps the course, so the "
            "RAOs and statistics are of a state that the body cannot stay in. Check the centre of "
            "gravity, and give roll a viscous damping, as with ROLL_DAMPING = ikeda."
        )

    def held_sway(self) -> None:
        """A ship rolls about an axis that the water sets, unless a held sway pins her origin."""
        analysis = self._fitted.analysis
        waves = not analysis.motions_by_haskind and analysis.solution.diffraction
        free = [mode for mode in analysis.movable_modes if not waves or mode in waves.modes]
        for index, frame in enumerate(self._setting.bodies):
            turned = long_axis(self._setting.body_hull(index))
            roll, sway = frame.first_mode + 4 + turned, frame.first_mode + 2 - turned
            if roll in free and sway not in free:
                rolling, swaying = map(self._setting.mode_name, (roll, sway))
                remedy = self._request.wording("in MODE", "among the modes of solve")
                log.warning(
                    f"{rolling} is free but {swaying} is held, so the body turns about its origin "
                    f"as if on a hinge, and its {rolling} can be out by several times. Unless it "
                    f"is really held so, free {swaying} and the yaw {remedy}."
                )

    def runaway(self, course: Course) -> None:
        if not (course.turns and self._grows(course.rows)):
            return
        least = self._amount(course.munk_moment(), course.yaw, 0)
        remedy = f"give it a stiffness of over {least} and some damping"
        log.warning(
            f"with COURSE_KEEPING = off the ship will run away in "
            f"{self._setting.mode_name(course.yaw + 1)}. Leave that out, or "
            f"{'raise the gains of the autopilot' if course.steers else remedy}."
        )


def tell_of_restraint(fitted: FittedOut, request: Request) -> None:
    _Teller(fitted, request).restraint()


def tell_of(fitted: FittedOut, request: Request) -> None:
    teller = _Teller(fitted, request)
    teller.held_sway()
    for roll in fitted.rolls:
        teller.roll(roll)
    for rudder in fitted.analysis.structure.rudders:
        teller.rudder(rudder)
    teller.restraint()
    teller.stability()
    for course in fitted.loose if request.asks("displacement") else ():
        teller.runaway(course)
