"""How a ship's roll is damped and her course is kept, from a BPF's keys or from a Loading.

All is in the mesh's own units and the body's axes.
"""

import math
from collections.abc import Callable, Sequence
from enum import Enum

from impulsea_common.decks.keys import Keys
from impulsea_common.decks.potential_control import Switch
from impulsea_common.errors import InputError
from impulsea_common.frozen import frozen_value

# From the key that is at fault, and the cause.
Refusal = Callable[[str, str], InputError]
Numbers = Sequence[float] | None
# Of critical. A roll that is damped more than this leaves no decay to be measured.
_MOST_DAMPED = 0.5


class RollMethod(Enum):
    NONE = "none"
    IKEDA = "ikeda"


@frozen_value
class BilgeKeels:
    """One on each side, between two places along the ship."""

    aft: float
    fore: float
    breadth: float


@frozen_value
class Ikeda:
    """With no kinematic `viscosity`, it is sea water's."""

    bilge_keels: BilgeKeels | None = None
    viscosity: float | None = None


@frozen_value
class Extinction:
    """The whole damping of a free roll of frequency w, which is the same at any scale:

    roll'' + 2 linear w roll' + quadratic roll' |roll'| + cubic roll'^3 / w + w^2 roll = 0.
    """

    linear: float
    quadratic: float
    cubic: float = 0.0


@frozen_value
class Steering:
    """A rudder and its autopilot. The `gains` are on the yaw, its rate and the distance off track.

    Those that are left out are chosen.
    """

    area: float
    position: tuple[float, ...]
    aspect_ratio: float
    gains: tuple[float, ...] = ()


@frozen_value
class Handling:
    """One body's."""

    roll_damping: Ikeda | Extinction | None = None
    course_keeping: Switch = Switch.AUTO
    steering: Steering | None = None


def _extinction(values: Sequence[float], refuse: Refusal) -> Extinction:
    if min(values) < 0:
        raise refuse("ROLL_DECAY", "has a negative coefficient; a decay's are zero or above")
    if values[0] >= _MOST_DAMPED:
        raise refuse(
            "ROLL_DECAY",
            f"has a linear coefficient of {values[0]:g}; give it as a share of critical, such as "
            "0.02 for 2 %",
        )
    return Extinction(*values)


def checked_roll_damping(
    method: RollMethod | None,
    decay: Numbers,
    keels: Numbers,
    viscosity: float | None,
    refuse: Refusal,
) -> Ikeda | Extinction | None:
    """Bilge keels call for Ikeda's method, unless another is named."""
    by_ikeda = method is RollMethod.IKEDA or bool(method is None and keels and not decay)
    if decay and method is not None:
        raise refuse("ROLL_DECAY", "holds the whole damping; remove ROLL_DAMPING")
    if keels and decay:
        raise refuse("BILGE_KEELS", "would be counted twice, as a decay holds the whole damping")
    for key, given in (("BILGE_KEELS", keels), ("VISCOSITY", viscosity)):
        if given and not by_ikeda:
            raise refuse(key, "is used only with ROLL_DAMPING = ikeda")
    if keels and not (keels[0] < keels[1] and keels[2] > 0):
        raise refuse(
            "BILGE_KEELS",
            "must hold the x of their aft end, the greater x of their fore end, and a breadth "
            "above zero",
        )
    if by_ikeda:
        return Ikeda(BilgeKeels(*keels) if keels else None, viscosity)
    return _extinction(decay, refuse) if decay else None


def checked_steering(rudder: Numbers, gains: Numbers, refuse: Refusal) -> Steering | None:
    """`rudder` holds the area, x, y, z and the aspect ratio."""
    if not rudder:
        if gains:
            raise refuse("AUTOPILOT_GAINS", "needs a RUDDER")
        return None
    area, *position, aspect_ratio = rudder
    if not (area > 0 and aspect_ratio > 0):
        raise refuse("RUDDER", "needs an area and an aspect ratio above zero")
    if gains and not (gains[0] > 0 and min(gains) >= 0 and math.isfinite(sum(gains))):
        raise refuse("AUTOPILOT_GAINS", "must not be negative, and the first must be above zero")
    return Steering(area, tuple(position), aspect_ratio, tuple(gains or ()))


def handling_from(keys: Keys) -> Handling:
    def refuse(key: str, cause: str) -> InputError:
        return keys.place(key).error(f"{key} {cause}")

    roll = checked_roll_damping(
        keys.choice("ROLL_DAMPING", RollMethod.NONE) if "ROLL_DAMPING" in keys.entries else None,
        keys.numbers("ROLL_DECAY", (2, 3)),
        keys.numbers("BILGE_KEELS", (3,)),
        keys.positive("VISCOSITY", 0.0) or None,
        refuse,
    )
    rudder, gains = keys.numbers("RUDDER", (5,)), keys.numbers("AUTOPILOT_GAINS", (2, 3))
    course = keys.choice("COURSE_KEEPING", Switch.AUTO)
    return Handling(roll, course, checked_steering(rudder, gains, refuse))
