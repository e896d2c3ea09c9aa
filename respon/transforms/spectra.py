"""From the record of an impulsive problem to its response at any frequency."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import smooth_step
from respon.transforms.asymptotics import Asymptotics, Forcing
from respon.transforms.bed_echo import BedEcho
from respon.transforms.tails import SINGULAR_SHIFT, Continuation


def transform(weights: Array, record: Array) -> Array:
    """Complex `weights` (frequencies, times) on a real record, in that record's own precision."""
    flat = record.reshape(len(record), -1)
    both = np.concatenate([weights.real, weights.imag], dtype=flat.dtype) @ flat
    result = np.empty((len(weights), flat.shape[1]), np.result_type(flat, np.complex64))
    result.real, result.imag = both[: len(weights)], both[len(weights) :]
    return result.reshape(len(weights), *record.shape[1:])


def away_from_zero(frequencies: Array) -> Array:
    """Nothing bounds an unrestored mode's answer to a wave that keeps pace with it."""
    return np.copysign(np.maximum(np.abs(frequencies), SINGULAR_SHIFT), frequencies)


@frozen
class SuddenProblems:
    """Problems forced by an impulse and a step. `fluxes` (problems, 2) is the net flux of each.

    Records are (times, ..., problems).
    """

    asymptotics: Asymptotics
    forcings: list[Forcing]
    fluxes: Array

    @classmethod
    def forced_by(
        cls, solution: Solution, steps: int, pulses: Array, jumps: Array | float = 0.0
    ) -> "SuddenProblems":
        areas, jumps = solution.setting.hull.panels.areas, np.broadcast_to(jumps, pulses.shape)
        fluxes = np.column_stack(
            [solution.setting.hull.total(part * areas) for part in (pulses, jumps)]
        )
        moves_water = np.abs(fluxes[:, 0]) > 1e-3 * (np.abs(pulses) @ areas)
        forcings = [
            Forcing.LASTING if lasting else Forcing.SOURCE if source else Forcing.DIPOLE
            for lasting, source in zip(np.abs(jumps).max(axis=1) > 0, moves_water, strict=True)
        ]
        # At rest, a panelled surface is wide enough to hold the tails of the open sea.
        absorbed = bool(solution.surface and solution.setting.speed)
        times = solution.step * np.arange(steps)
        return cls(Asymptotics(solution.setting, times, absorbed), forcings, fluxes)

    @cached_property
    def _continuations(self) -> list[tuple[Array, Continuation]]:
        if self.asymptotics.absorbed:
            return [
                (np.ones(len(self.forcings), bool), self.asymptotics.continuation(Forcing.WAVE))
            ]
        return [
            (np.array([own is kind for own in self.forcings]), self.asymptotics.continuation(kind))
            for kind in dict.fromkeys(self.forcings)
        ]

    def limit(self, record: Array) -> Array:
        limit = np.zeros(record.shape[1:])
        for chosen, continuation in self._continuations:
            if continuation.settles:
                limit[..., chosen] = continuation.limit(record[..., chosen])
        return limit

    def misfit(self, record: Array) -> Array:
        misfit = np.zeros(record.shape[1:])
        for chosen, continuation in self._continuations:
            misfit[..., chosen] = continuation.misfit(record[..., chosen])
        return misfit

    def fitted_tail(self, record: Array, times: Array) -> Array:
        tail = np.zeros((len(times), *record.shape[1:]))
        for chosen, continuation in self._continuations:
            tail[..., chosen] = continuation.fitted_tail(record[..., chosen], times)
        return tail

    def rules(self, frequencies: Array) -> Iterator[tuple[Array, Array, Array | None]]:
        """For each kind of tail: which problems have it; the weights of their transforms; and what
        those miss of the bed's echo, as a potential (frequencies, those problems), or None.
        """
        bed = BedEcho(self.asymptotics.setting)
        echoing = self.asymptotics.has_bed_echo and self.fluxes.any()
        echo = bed.transform(frequencies) if echoing else None
        for chosen, continuation in self._continuations:
            weights, echoes = continuation.weights(frequencies), None
            if echo is not None and self.fluxes[chosen].any():
                missed = bed.missed(continuation, weights, frequencies, echo)
                echoes = missed @ self.fluxes[chosen].T
            yield chosen, weights, echoes

    def transforms(self, frequencies: Array, record: Array, of_unit_potential: Array) -> Array:
        """(frequencies, ..., problems): the transform of the continued record, less its limit.

        `of_unit_potential` is the record's quantity in a potential of 1 all over the hull.
        """
        result = np.zeros((len(frequencies), *record.shape[1:]), complex)
        for chosen, weights, echoes in self.rules(frequencies):
            if chosen.all():
                # Copying a record of every panel would take longer than its transform.
                result = transform(weights, record)
            else:
                result[..., chosen] = transform(weights, record.compress(chosen, axis=-1))
            if echoes is not None:
                result[..., chosen] += np.einsum("wp,...->w...p", echoes, of_unit_potential)
        return result

    def continued(
        self, record: Array, of_unit_potential: Array, duration: float, longest: float
    ) -> tuple[Array, Array]:
        """Times, and the record less its limit, with a tail that fades out once it is negligible.

        Nothing past `duration` is wanted, and the tail must be gone by `longest`.
        """
        setting, known = self.asymptotics.setting, self.asymptotics.times
        reach = max(min(self.asymptotics.tail_length, longest), 1.5 * known[-1])
        times = known[1] * np.arange(max(len(known), int(min(reach, duration) / known[1]) + 8))
        result = np.zeros((len(times), *record.shape[1:]))
        for chosen, continuation in self._continuations:
            result[..., chosen] = continuation.extended(record[..., chosen], times)
            if self.asymptotics.has_bed_echo and self.fluxes[chosen].any():
                echoes = (
                    BedEcho(setting).missed_in_time(continuation, times) @ self.fluxes[chosen].T
                )
                result[..., chosen] += np.einsum("tp,...->t...p", echoes, of_unit_potential)
        fade = smooth_step((reach - times) / min(reach / 2, reach - known[-1]))
        return times, np.einsum("t,t...->t...", fade, result)
