"""The motions with dampers in them, by iterating on the dampers' linear equivalents.

The equations are inverted once without the dampers. Each pass then solves only for the few modes
that the dampers touch, which for roll damping is one division.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from impulsea_common.errors import RunError
from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.dampers import Damper, Level

# On the logarithm of each element's variance.
_TOLERANCE, _MOST_PASSES = 1e-5, 200
# An element is taken as still below this share of the variance of its damper's liveliest.
_STILL = 1e-12
# For each damper, its `Damper.equivalent`.
Equivalents = tuple[Array, ...]


def touched_modes(dampers: Sequence[Damper], free: Array) -> Array:
    """Those of the `free` rows that a damper feels or pushes."""
    touched = np.zeros(len(free), bool)
    for damper in dampers:
        elements, components, _ = damper.levers.shape
        unit = Level(np.tile(np.eye(components), (1, elements, 1, 1)), False)
        touched |= damper.levers[..., free].any(axis=(0, 1))
        touched |= damper.equivalent(unit)[:, free].any(axis=(0, 2, 3))
    return free[touched]


@frozen
class DampedWaves:
    """Unit waves from one heading, with a row for each frequency.

    `undamped` holds the motions without the dampers, and `receptance` (frequencies, modes, touched)
    the motions under a unit force in each of the `touched` modes. `waters` is each damper's.
    """

    dampers: Sequence[Damper]
    touched: Array
    encounter_frequencies: Array
    undamped: Array
    receptance: Array
    waters: Sequence[Array | None]

    @cached_property
    def _levers(self) -> list[Array]:
        return [damper.levers for damper in self.dampers]

    @cached_property
    def _mobility(self) -> tuple[Array, Array]:
        """The touched modes' velocities: without the dampers, and under a unit force."""
        rates = 1j * self.encounter_frequencies[:, None]
        return (
            rates * self.undamped[:, self.touched],
            rates[..., None] * self.receptance[:, self.touched],
        )

    def damping(self, equivalents: Equivalents) -> Array:
        """(states, modes, modes)."""
        pairs = zip(equivalents, self._levers, strict=True)
        return np.sum([np.tensordot(own, levers, 2) for own, levers in pairs], axis=0)

    def _excitation(self, equivalents: Equivalents) -> Array | None:
        """(frequencies, modes): the drag of the waves on the body held still, if they have any."""
        parts = []
        for own, water in zip(equivalents, self.waters, strict=True):
            if water is not None:
                own, water = own.reshape(*own.shape[:2], -1), water.reshape(len(water), -1)
                parts.append(
                    water @ own[0].T if len(own) == 1 else (own @ water[..., None])[..., 0]
                )
        return np.sum(parts, axis=0) if parts else None

    def _velocities(self, damping: Array, excitation: Array | None) -> Array:
        """(frequencies, touched)."""
        rows, (velocities, mobility) = self.touched, self._mobility
        if excitation is not None:
            velocities = velocities + (mobility @ excitation[:, rows, None])[..., 0]
        among = damping[:, rows[:, None], rows]
        if len(rows) == 1:
            return velocities / (1 + mobility[:, 0] * among[:, 0])
        return np.linalg.solve(np.eye(len(rows)) + mobility @ among, velocities[..., None])[..., 0]

    def forces(self, equivalents: Equivalents) -> Array:
        """(frequencies, modes): of the dampers on the body."""
        damping, excitation = self.damping(equivalents), self._excitation(equivalents)
        velocities = self._velocities(damping, excitation)
        resisted = np.einsum("...jk,...k->...j", damping[:, :, self.touched], velocities)
        return -resisted if excitation is None else excitation - resisted

    def motions(self, equivalents: Equivalents) -> Array:
        forces = self.forces(equivalents)[:, self.touched]
        return self.undamped + np.einsum("wjk,wk->wj", self.receptance, forces)

    def through_water(self, equivalents: Equivalents | None) -> list[Array]:
        """Each damper's velocities (frequencies, elements, components), if they act or not."""
        velocities = self._mobility[0]
        if equivalents is not None:
            velocities = self._velocities(self.damping(equivalents), self._excitation(equivalents))
        own = (np.tensordot(velocities, each[..., self.touched], (1, 2)) for each in self._levers)
        return [u if w is None else u - w for u, w in zip(own, self.waters, strict=True)]


def _sizes(covariances: Sequence[Array]) -> Array:
    """(states, elements of all the dampers): the logarithm of each one's variance."""
    traces = [np.trace(each, axis1=-2, axis2=-1) for each in covariances]
    floors = (_STILL * own.max(axis=1, keepdims=True) + 1e-200 for own in traces)
    return np.log(np.hstack([own + floor for own, floor in zip(traces, floors, strict=True)]))


def _settled(
    dampers: Sequence[Damper],
    covariances_with: Callable[[Equivalents | None], list[Array]],
    gaussian: bool,
) -> Equivalents:
    """The equivalents that give the very motion that they were worked out for.

    More damping lessens the motion: in logarithms the slope is 0 far from resonance, and at it -1
    for quadratic damping and -2 for cubic. Each pass goes the share 1 / (1 - slope) of the way,
    with the slope taken from the last two (Wegstein's method).
    """
    covariances = covariances_with(None)
    assumed, share = _sizes(covariances), np.full((len(covariances[0]), 1), 0.5)
    ends = np.cumsum([own.shape[1] for own in covariances])[:-1]
    before: tuple[Array, Array] | None = None
    for _ in range(_MOST_PASSES):
        scales = np.hsplit(np.exp(assumed - _sizes(covariances)), ends)
        levels = [own * by[..., None, None] for own, by in zip(covariances, scales, strict=True)]
        equivalents = tuple(
            damper.equivalent(Level(level, gaussian))
            for damper, level in zip(dampers, levels, strict=True)
        )
        found = _sizes(covariances := covariances_with(equivalents))
        if np.abs(found - assumed).max() < _TOLERANCE:
            return equivalents
        if before is not None:
            step, change = assumed - before[0], found - before[1]
            slope = (step * change).sum(axis=1) / ((step**2).sum(axis=1) + 1e-200)
            share = 1 / (1 - slope.clip(-2, 0))[:, None]
        before, assumed = (assumed, found), assumed + share * (found - assumed)
    raise RunError(
        "the quadratic and cubic damping have no linear equivalent in these waves; check that "
        "they are not negative, or simulate the motion"
    )


def in_regular_waves(waves: DampedWaves, amplitude: float) -> Equivalents:
    """With a state for each frequency."""

    def covariances(equivalents: Equivalents | None) -> list[Array]:
        return [
            amplitude**2 / 2 * (u[..., None] * u[..., None, :].conj()).real
            for u in waves.through_water(equivalents)
        ]

    return _settled(waves.dampers, covariances, gaussian=False)


def in_random_sea(parts: Sequence[tuple[DampedWaves, Array]]) -> Equivalents:
    """With one state for the whole sea. Each part has the variance of each of its waves."""

    def of_part(waves: DampedWaves, variances: Array, given: Equivalents | None) -> list[Array]:
        return [
            np.einsum("wei,wej->eij", u * variances[:, None, None], u.conj()).real
            for u in waves.through_water(given)
        ]

    def covariances(equivalents: Equivalents | None) -> list[Array]:
        each = zip(*(of_part(*part, equivalents) for part in parts), strict=True)
        return [np.sum(own, axis=0)[None] for own in each]

    return _settled(parts[0][0].dampers, covariances, gaussian=True)
