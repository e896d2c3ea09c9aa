"""From the internal units to the deck's own."""

import re
from collections.abc import Sequence
from functools import reduce

import numpy as np

from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.modes import RIGID_MODE_NAMES, names_a_rotation
from impulsea_common.solution import Setting
from impulsea_common.units import Array

# The powers of mass, length and time in each unit.
_POWERS = {
    "1": (0, 0, 0),
    "rad": (0, 0, 0),
    "degree": (0, 0, 0),
    "kg": (1, 0, 0),
    "m": (0, 1, 0),
    "s": (0, 0, 1),
    "N": (1, 1, -2),
    "Pa": (1, -1, -2),
}


@frozen_value
class Dimension:
    """The SI `units` of a quantity in modes of translation, such as "N s m-1".

    `arms` has an item for each of its axes of modes: the powers of length that a rotation adds
    there. A moment has one more than a force, and an angle one fewer than a displacement.
    """

    units: str
    arms: tuple[int, ...] = ()

    @property
    def powers(self) -> Array:
        """Of mass, length and time."""
        terms = re.findall(r"([A-Za-z]+|^1$)(-?[\d.]*)", self.units)
        return np.sum([np.multiply(_POWERS[unit], float(power or 1)) for unit, power in terms], 0)

    def scale(self, density: float, length: float, time: float, labels: Sequence[Array]) -> Array:
        """Its unit, from those three. It broadcasts over axes that have these `labels`."""
        masses, lengths, times = self.powers.tolist()
        of_modes = [axis for axis, own in enumerate(labels) if _are_modes(own)]
        arms = dict(zip(of_modes, self.arms, strict=True))
        factors = (
            length ** (arms[axis] * np.array([names_a_rotation(label) for label in own]))
            if axis in arms
            else np.ones(1)
            for axis, own in enumerate(labels)
        )
        unit = density**masses * length ** (3 * masses + lengths) * time**times
        return reduce(np.multiply.outer, factors, np.array(unit))


def _are_modes(labels: Array) -> bool:
    return labels.dtype.kind == "U" and bool(
        re.fullmatch(rf"(body\d+_)?({'|'.join(RIGID_MODE_NAMES)}|mode\d+)", labels[0])
    )


@frozen
class Dimensions:
    """Each array gives, mode by mode, the deck's value of one internal unit."""

    setting: Setting
    density: float

    @property
    def length(self) -> float:
        return self.setting.scales.length

    @property
    def time(self) -> float:
        return self.setting.scales.time

    @property
    def specific_weight(self) -> float:
        return self.density * self.setting.scales.gravity

    @property
    def motion(self) -> Array:
        return np.where(self.setting.is_rotation, 1.0, self.length)

    @property
    def force(self) -> Array:
        return self.specific_weight * self.length**4 / self.motion

    def reaction(self, derivative: int) -> Array:
        """(force, motion): of a stiffness (0), a damping (1) or a mass (2)."""
        return np.outer(self.force, self.time**derivative / self.motion)

    def unit_of(self, dimension: Dimension, labels: Sequence[Array] = ()) -> Array:
        return dimension.scale(self.density, self.length, self.time, labels)

    @property
    def is_metric(self) -> bool:
        return 9.7 < self.setting.scales.gravity < 9.9

    def units(self, metric: str) -> str:
        """In a deck that is not in metres, L is its unit of length and M that of DENSITY's mass."""
        swaps = {"m": "L", "m2": "L2", "m3": "L3", "m-1": "L-1", "m-2": "L-2", "kg": "M"}
        swaps |= {"N": "M L s-2", "Pa": "M L-1 s-2"}
        return metric if self.is_metric else " ".join(swaps.get(w, w) for w in metric.split())

    @property
    def mode_labels(self) -> Array:
        """Such as heave, body2_pitch and mode7."""
        several, labels = len(self.setting.bodies) > 1, []
        for number, frame in enumerate(self.setting.bodies, start=1):
            own = [*RIGID_MODE_NAMES, *(f"mode{7 + i}" for i in range(frame.generalized))]
            labels += [f"body{number}_" * several + name for name in own]
        return np.array(labels)
