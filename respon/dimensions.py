"""From the internal units to the deck's own."""

from dataclasses import dataclass

import numpy as np

from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.solution import Setting
from impulsea_common.units import Array


@dataclass(frozen=True, eq=False)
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
