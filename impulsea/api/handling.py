"""A Loading's roll damping, course keeping and autopilot."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import choice, number, numbers, of_type, positive_or_none
from impulsea.decay.fitting import RollDecay
from impulsea_common.decks.handling import (
    Handling,
    RollMethod,
    checked_roll_damping,
    checked_steering,
)
from impulsea_common.decks.potential_control import Switch
from impulsea_common.errors import InputError

if TYPE_CHECKING:
    from impulsea.api.loading import Loading

_ARGUMENTS = {
    "ROLL_DECAY": "roll_damping",
    "BILGE_KEELS": "bilge_keels",
    "VISCOSITY": "viscosity",
    "RUDDER": "autopilot",
    "AUTOPILOT_GAINS": "autopilot.gains",
}


@dataclass(frozen=True, kw_only=True)
class Autopilot:
    """A rudder of this `area`, whose centre is at `position` (x, y, z) in the body's axes.

    `aspect_ratio` is its span squared over its area. Its angle is the sum of the `gains` times the
    yaw, the rate of yaw and the distance off track; so the second is in seconds, and the third in
    radians for each unit of length. The third may be left out. With none, the gentlest that hold
    the course are chosen.
    """

    area: float
    position: ArrayLike
    aspect_ratio: float = 1.8
    gains: ArrayLike | None = None


def _listed(name: str, given: Any, *counts: int) -> list[float] | None:
    return None if given is None else numbers(name, given, *((n,) for n in counts)).tolist()


def handling_of(loading: "Loading", prefix: str) -> Handling:
    """`prefix` goes before a field's name in a message."""

    def refuse(key: str, cause: str) -> InputError:
        return InputError(f"{prefix}{_ARGUMENTS[key]} {cause}")

    roll, pilot, course = loading.roll_damping, loading.autopilot, loading.course_keeping
    method = decay = rudder = gains = None
    if isinstance(roll, RollDecay):
        decay = _listed(f"{prefix}roll_damping", (roll.linear, roll.quadratic, roll.cubic), 3)
    elif isinstance(roll, str):
        method = choice(f"{prefix}roll_damping", roll, RollMethod)
    elif roll is not None:
        raise InputError(
            f"{prefix}roll_damping = {roll!r:.40}; give 'ikeda' or an impulsea.RollDecay. A "
            "coefficient of your own belongs in damping or quadratic_damping"
        )
    if pilot is not None:
        of_type(name := f"{prefix}autopilot", pilot, Autopilot)
        rudder = [
            number(f"{name}.area", pilot.area),
            *numbers(f"{name}.position", pilot.position, (3,)).tolist(),
            number(f"{name}.aspect_ratio", pilot.aspect_ratio),
        ]
        gains = _listed(f"{name}.gains", pilot.gains, 2, 3)
    if isinstance(course, bool | np.bool_):
        course = "on" if course else "off"
    keels = _listed(f"{prefix}bilge_keels", loading.bilge_keels, 3)
    viscosity = positive_or_none(f"{prefix}viscosity", loading.viscosity)
    return Handling(
        checked_roll_damping(method, decay, keels, viscosity, refuse),
        choice(f"{prefix}course_keeping", course, Switch),
        checked_steering(rudder, gains, refuse),
    )
