"""The damping whose free decay comes nearest a measured one."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from impulsea.decay.swings import FreeSwings
from impulsea_common.console import log
from impulsea_common.errors import Place
from impulsea_common.units import Array

# The fit starts on so many cycles, and takes in this many times as many at each pass. An error in
# the period would otherwise put the later ones out of step.
_FIRST_CYCLES, _GROWTH = 4, 4
# The misfit, over the record's own root mean square, that is warned of.
_POOR = 0.1
# With the last amplitude over this share of the first, the terms are hard to tell apart.
_LITTLE_DECAY = 0.6


@dataclass(frozen=True, kw_only=True)
class RollDecay:
    """The whole damping of a free roll of frequency w, with angles in radians:

        roll'' + 2 linear w roll' + quadratic roll' |roll'| + cubic roll'^3 / w + w^2 roll = 0

    The three are the same at any scale. Give it to a Loading as its `roll_damping`.

    A fit also holds the `period` of a small roll, the first and the last of the `amplitudes` that
    it covers, the record's `offset`, the root mean square `misfit`, and any `warnings`.
    """

    linear: float
    quadratic: float = 0.0
    cubic: float = 0.0
    period: float | None = None
    amplitudes: tuple[float, float] | None = None
    offset: float = 0.0
    misfit: float = 0.0
    warnings: tuple[str, ...] = ()

    def share_of_critical(self, amplitude: ArrayLike) -> Array:
        """The linear damping that takes as much from a steady roll of this amplitude."""
        size = np.asarray(amplitude, float)
        return (
            self.linear + 4 / (3 * math.pi) * self.quadratic * size + 3 / 8 * self.cubic * size**2
        )


def _swing(unknowns: Array, phases: Array) -> Array:
    """The roll at `phases`, which are times in units of the estimated frequency. Its unit is the
    first amplitude. The stiffness has a cubic term, as the period changes with the amplitude.
    """
    from scipy.integrate import ODEintWarning, odeint

    start, rate, frequency, hardening, linear, quadratic, *rest = unknowns.tolist()
    cubic = rest[0] if rest else 0.0

    def rates(state: Array, _: float) -> tuple[float, float]:
        angle, speed = state.tolist()
        damping = 2 * linear + quadratic * abs(speed) + cubic * speed * speed
        return speed, -damping * speed - angle * (1 + hardening * min(angle * angle, 2.0))

    with warnings.catch_warnings():
        # A trial that is far out may be too stiff to finish. Its misfit then turns the search back.
        warnings.simplefilter("ignore", ODEintWarning)
        return odeint(rates, (start, rate), frequency * phases, rtol=1e-8, atol=1e-9)[:, 0]


def _misfits(unknowns: Array, phases: Array, angles: Array) -> Array:
    """After an offset, which may drift, is taken off."""
    left = angles - _swing(unknowns, phases)
    return left - np.polynomial.Polynomial.fit(phases, left, 1)(phases)


def fitted_decay(swings: FreeSwings, cubic: bool, place: Place) -> RollDecay:
    """By least squares on the roll itself, so that no noisy record need be differentiated."""
    from scipy.optimize import least_squares

    first, last = swings.amplitudes[[0, -1]].tolist()
    phases = swings.frequency * (swings.times - swings.times[0])
    angles = (swings.angles - swings.level) / first
    decrement = max(math.log(first / last) / (2 * math.pi * (len(swings.amplitudes) - 1)), 1e-4)
    early = phases < 2 * math.pi
    start = np.linalg.lstsq(np.transpose([np.cos(phases), np.sin(phases)])[early], angles[early])[0]
    unknowns = np.array([*start, 1.0, 0.0, decrement / 2, decrement, *[decrement / 10] * cubic])
    least = [-np.inf, -np.inf, 0.5, -0.4, 0.0, 0.0, *[0.0] * cubic]
    # Spikes count for little beyond three times the noise.
    robust = {"loss": "soft_l1", "f_scale": max(3 * swings.noise / first, 0.01)}
    reach = 2 * math.pi * _FIRST_CYCLES / _GROWTH
    while reach <= phases[-1]:
        kept = phases <= (reach := reach * _GROWTH)
        record = phases[kept], angles[kept]
        unknowns = (
            least_squares(
                lambda x, *given: _misfits(x - 1, *given),
                unknowns + 1,
                bounds=(np.add(least, 1), np.inf),
                args=record,
                diff_step=1e-5,
                x_scale="jac",
                ftol=1e-4,
                max_nfev=25,
                **robust,
            ).x
            - 1
        )
    misfit = float(np.sqrt(np.mean(_misfits(unknowns, phases, angles) ** 2)))
    frequency, _, linear, quadratic, *rest = unknowns[2:].tolist()
    if misfit > _POOR * angles.std() + 1.5 * swings.noise / first:
        log.warning(
            f"{place}: the fit misses the record by {misfit / angles.std():.0%} of its root mean "
            "square, so it may be no free decay of one mode. Choose its start and end."
        )
    if last > _LITTLE_DECAY * first:
        log.warning(
            f"{place}: the roll falls only to {last / first:.0%} of its first amplitude, so the "
            "linear and the quadratic term are hard to tell apart. Trust them only in that range."
        )
    return RollDecay(
        linear=linear,
        quadratic=quadratic / first,
        cubic=rest[0] / first**2 if rest else 0.0,
        period=2 * math.pi / (frequency * swings.frequency),
        amplitudes=(first, last),
        offset=float(swings.level + first * np.mean(angles - _swing(unknowns, phases))),
        misfit=float(misfit * first),
    )
