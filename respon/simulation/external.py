"""Forces in a simulation beyond those of the waves and the body's own matrices.

Each is in the internal units, and over all the modes, whether they are free or held.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from impulsea_common.errors import InputError, RunError
from impulsea_common.frozen import frozen, frozen_value
from impulsea_common.units import Array

# Radians of the fastest natural motion, or of the waves, that one step may take.
RADIANS_PER_STEP = 0.35


@frozen_value
class Clock:
    """The stepping's own `step`, of which `substeps` make one of the wave record's."""

    step: float
    substeps: int
    steps: int


@frozen
class PrescribedForce:
    """One that is known beforehand, and so leaves the stepping compiled.

    `history(refinement)` is (times, modes), at so many times in each step of the wave record.
    """

    name: str
    history: Callable[[int], Array]


class StateForce(ABC):
    """One that depends on the motion. It is tried at states that may then be rejected, so only
    `begin_step` may change what it remembers.
    """

    name: str
    # Its share of the structure's stiffness, which it takes the place of in a simulation.
    stiffness: Array | float = 0.0

    @abstractmethod
    def __call__(self, time: float, displacement: Array, velocity: Array) -> Array: ...

    def fastest(self, mobility: Array) -> float:
        """A rate that the step must follow. `mobility` is the inverse of the mass matrix."""
        return 0.0

    def running(self, clock: Clock, displacement: Array) -> AbstractContextManager[object]:
        """The block within which it is stepped, from this start."""
        return nullcontext()

    def begin_step(self, index: int, motion: Array) -> None:
        """Called once for each step, in order. `motion` is (displacement, velocity or
        acceleration, modes); the acceleration is that with which the last step ended.
        """
        return None

    def readings(self) -> Array:
        """Anything else to be kept of the last call, which was at the start of a step."""
        return np.empty(0)

    def too_stiff(self, time: str, step: str) -> InputError | RunError:
        """What to tell the user, if from this `time` it needs such a `step` or a shorter one."""
        return RunError(
            f"from t = {time} the {self.name} force needs a step of {step} or less, which is too "
            "short; soften it, or give the wave record a shorter step, DLTSIM"
        )


ExternalForce = PrescribedForce | StateForce


@frozen
class ForceRecord:
    """`history` is (steps, modes), at the stepping's own step.

    A force that depends on the motion also has its `work` on the body so far and its `readings`
    at each step, and its greatest size in each mode, `peak`, which may fall between steps.
    """

    history: Array
    work: Array
    readings: Array
    peak: Array

    @classmethod
    def of(cls, history: Array) -> "ForceRecord":
        nothing = np.empty((len(history), 0))
        return cls(history, nothing, nothing, np.abs(history).max(axis=0))
