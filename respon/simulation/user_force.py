"""The user's own force, which is a Python function in the deck's units."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from impulsea_common.errors import InputError, RunError
from impulsea_common.units import Array
from impulsea_common.user_code import UserFunction, blaming
from respon.dimensions import Dimensions
from respon.simulation.external import Clock, StateForce


class UserForce(StateForce):
    name = "user"

    def __init__(self, given: UserFunction, size: Dimensions) -> None:
        self._given, self._seconds = given, size.time
        self._labels = size.mode_labels.tolist()
        self._length, self._speed, self._force = size.motion, size.motion / size.time, size.force

    def running(self, clock: Clock, displacement: Array) -> AbstractContextManager[object]:
        self._clock = clock
        return nullcontext()

    def _refusal(self, time: float, cause: str) -> InputError:
        return InputError(f"{self._given.source}: at t = {time * self._seconds:.5g} s {cause}")

    def _called(self, function: Callable[..., Any], time: float, *state: Array) -> Any:
        try:
            return function(time * self._seconds, state[0] * self._length, state[1] * self._speed)
        except (Exception, SystemExit) as error:
            source = self._given.source
            try:
                with blaming(source if isinstance(source, Path) else _file_of(function) or source):
                    raise
            except InputError as blamed:
                when = f"{self._given.source} failed" if not isinstance(source, Path) else "failed"
                raise InputError(
                    f"{blamed} ({when} at t = {time * self._seconds:.5g} s)"
                ) from error

    def _by_mode(self, time: float, forces: Mapping[Any, Any]) -> list[Any]:
        for label in forces:
            if label not in self._labels:
                cause = f"it gave a force in {label!r:.40}, but the modes are {self._labels}"
                raise self._refusal(time, cause)
        return [forces.get(label, 0.0) for label in self._labels]

    def __call__(self, time: float, displacement: Array, velocity: Array) -> Array:
        self._last = time, displacement, velocity
        given = self._called(self._given.function, time, displacement, velocity)
        listed = self._by_mode(time, given) if isinstance(given, Mapping) else given
        try:
            forces = np.asarray(listed)
        except (TypeError, ValueError):
            forces = np.empty(0)
        if forces.shape != self._force.shape or forces.dtype.kind not in "fiu":
            wanted = (
                f"a real number for each of the {len(self._labels)} modes, held or free, or such "
                f"as {{{self._labels[2]!r}: force}}"
            )
        elif not np.isfinite(forces).all():
            wanted = "finite numbers"
        else:
            return forces / self._force
        found = " ".join(repr(given).split())
        raise self._refusal(time, f"it returned {found:.70}; it must return {wanted}")

    def begin_step(self, index: int, motion: Array) -> None:
        if self._given.update and not index % self._clock.substeps:
            self._called(self._given.update, index * self._clock.step, motion[0], motion[1])

    def too_stiff(self, time: str, step: str) -> InputError | RunError:
        if not np.array_equal(self(*self._last), self(*self._last)):
            return self._refusal(
                self._last[0],
                "it gave two forces for one time and state. Change what it remembers, and draw "
                "any noise, only in its update",
            )
        return RunError(
            f"{self._given.source}: from t = {time} this force needs a step of {step} or less, "
            "which is too short; soften it, or give the wave record a shorter step, DLTSIM"
        )


def _file_of(function: Callable[..., Any]) -> Path | None:
    """Where a function, or an object that is called, was written."""
    code = getattr(function if inspect.isroutine(function) else function.__call__, "__code__", None)  # type: ignore[operator]
    return Path(code.co_filename) if code else None
