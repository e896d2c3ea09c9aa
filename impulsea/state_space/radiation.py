"""Fitting every radiation kernel of a run, and saying how well. It is all in the internal units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np

from impulsea.state_space.goal import Goal
from impulsea.state_space.passivity import SLACK, Fits, Pair, least_damping, made_passive
from impulsea.state_space.rational import Rational, Samples, fitted
from impulsea_common.console import log
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import critical_frequency
from respon.analysis import Analysis
from respon.band import encounter_limit
from respon.transforms.filon import filon_weights
from respon.transforms.spectra import transform

# The work and the memory grow as the square of the count of modes.
MOST_MODES = 60
# A fit is poor if its error is above this many tolerances.
_POOR = 3.0
_RAISINGS = 6
# The fit also follows the kernel out to this multiple of the band's top, with this weight.
_BEYOND, _WEIGHT_BEYOND = 3.0, 0.05
# The band starts at this share of its top. Over a sea bed, the added mass has no limit at zero.
_LOWEST = 0.02
_FEWEST_SAMPLES, _MOST_SAMPLES = 150, 1000
# A mode's peak counts as at least this share of the largest, for motions of the same size.
_FAINT = 1e-4
# A peak is at least this share of what a wall of the hull's area would make of the shortest waves.
_ROUNDING = 1e-6
# The weight that holds the damping at zero frequency to nothing, as slow drift needs.
_HELD = 1e3


@dataclass(frozen=True, eq=False)
class Target:
    """What is to be fitted. `motions` (modes, fitted modes) is a unit of each fitted mode."""

    analysis: Analysis
    motions: Array

    def matrix(self, values: Array) -> Array:
        """From (..., force, radiating mode) to the fitted modes."""
        return self.motions.T @ values @ self.motions[np.array(self.analysis.radiating_modes) - 1]

    @property
    def at_rest(self) -> bool:
        return not self.analysis.solution.setting.speed

    @property
    def damping(self) -> Array:
        """At rest b is only the lids' error, which is fitted with the kernel."""
        return self.matrix(self.analysis.radiation.damping) * (not self.at_rest)

    @cached_property
    def top(self) -> float:
        return encounter_limit(self.analysis.solution, checked=False).frequency

    @cached_property
    def band(self) -> Array:
        """Twice as close as the record's length can tell apart."""
        count = 2 * self.top * self.analysis.radiation.times[-1] / math.pi
        count = int(np.clip(count, _FEWEST_SAMPLES, _MOST_SAMPLES))
        return self.top * np.linspace(_LOWEST, 1, count)

    @cached_property
    def trusted(self) -> Array:
        """Which of `band` are clear of the singularity that linear theory has at speed."""
        setting = self.analysis.solution.setting
        if self.at_rest:
            return np.ones(len(self.band), bool)
        width = math.pi / self.analysis.radiation.times[-1]
        return np.abs(self.band - critical_frequency(setting.speed, setting.depth)) > width

    @cached_property
    def response(self) -> Array:
        """(band, force, motion): B - b + i omega (A - a), which is the kernel's transform."""
        own = self.analysis.radiation
        memory = own.reaction_to_velocity(self.band)
        return self.matrix(memory - 1j * self.band[:, None, None] * own.added_mass) - self.damping

    @cached_property
    def _beyond(self) -> tuple[Array, Array]:
        own = self.analysis.radiation
        highest = max(min(_BEYOND * self.top, 2 / own.times[1]), 1.2 * self.top)
        frequencies = np.linspace(self.top, highest, len(self.band) // 2)[1:]
        times, kernel = own.continued_kernel(own.times[-1], own.times[-1])
        values = transform(filon_weights(times, frequencies), kernel) + own.damping
        return frequencies, self.matrix(values) - self.damping

    @cached_property
    def _sizes(self) -> Array:
        """Of each mode: its squared displacement, integrated over the hull."""
        solution = self.analysis.solution
        squares = np.tensordot(self.motions.T, solution.modes.displacements, 1) ** 2
        return squares.sum(axis=2) @ solution.setting.hull.panels.areas

    def _peaks(self, curves: Array) -> Array:
        """(force, motion): the geometric mean of the two modes' own peaks."""
        peaks = np.abs(np.einsum("wii->wi", curves[self.trusted])).max(axis=0)
        peaks = np.sqrt(np.maximum(peaks, _FAINT * self._sizes * (peaks / self._sizes).max()))
        return np.outer(peaks, peaks)

    @cached_property
    def damping_peaks(self) -> Array:
        """A mode whose damping lies mostly above the band is judged by its inertia."""
        peaks = np.maximum(self._peaks(self.response.real), 0.2 * self._peaks(self.response))
        return np.maximum(peaks, _ROUNDING * np.sqrt(np.outer(self._sizes, self._sizes)) / self.top)

    @cached_property
    def weights(self) -> Array:
        """(band, force, motion): they make a misfit the larger of its shares of the peak damping,
        and of the peak of A - a.
        """
        column = self.band[:, None, None]
        masses = np.maximum(self._peaks(self.response.imag / column), self.damping_peaks / self.top)
        return 1 / np.minimum(self.damping_peaks, column * masses)

    def samples(self, force: int, motion: int) -> Samples:
        """Over the peak damping. At rest the two couplings of a pair of modes are one."""
        beyond, far = self._beyond
        both = [
            np.concatenate([[0], self.response[:, i, j], far[:, i, j]])
            for i, j in ((force, motion), (motion, force))
        ]
        peak = self.damping_peaks[force, motion]
        inside = peak * self.weights[:, force, motion] * np.where(self.trusted, 1, _WEIGHT_BEYOND)
        return Samples(
            np.concatenate([[0], self.band, beyond]),
            (np.mean(both, axis=0) if self.at_rest else both[0]) / peak,
            np.concatenate([[_HELD * self.at_rest], inside, np.full(len(beyond), _WEIGHT_BEYOND)]),
            (self.band[1] - self.band[0]) / 2,
        )


@dataclass(frozen=True, eq=False)
class RadiationFit:
    """`fits` holds one for each force and motion. `least_damping` is a share of the peaks."""

    target: Target
    fits: Fits
    least_damping: float

    def by_pair(self, values: list[Any]) -> Array:
        """(force, motion, ...), from a value for each of `fits`."""
        count = self.target.motions.shape[1]
        return np.reshape(np.array(values), (count, count, *np.shape(values[0])))

    @cached_property
    def response(self) -> Array:
        """As the target's."""
        values = self.by_pair([fit(self.target.band) for fit in self.fits.values()])
        return np.moveaxis(values, -1, 0)

    @property
    def orders(self) -> Array:
        return self.by_pair([fit.order for fit in self.fits.values()])

    @cached_property
    def errors(self) -> Array:
        """(force, motion): the largest weighted misfit in the trusted band."""
        target = self.target
        return (target.weights * np.abs(self.response - target.response))[target.trusted].max(0)

    @property
    def is_passive(self) -> bool:
        return self.least_damping > -2 * SLACK


def _lowest_order(samples: Samples, judged: Array, goal: Goal) -> Rational:
    """Or else the best. A kernel that is within the tolerance of nothing gets no states."""
    best, least = Rational(), math.inf
    for order in range(0, goal.highest_order + 1, 2):
        fit = fitted(samples, order) if order else Rational()
        if (error := samples.misfits(fit)[judged].max()) < least:
            best, least = fit, error
        if least <= goal.tolerance:
            break
    return best


def _least_damping_at_speed(target: Target, fits: Fits) -> float:
    """In the band, with b. The response is not symmetric, so its Hermitian part does the work."""
    whole = (RadiationFit(target, fits, 0.0).response + target.damping) / target.damping_peaks
    return float(np.linalg.eigvalsh(whole + whole.conj().swapaxes(1, 2)).min() / 2)


def _passive(fits: Fits, samples: Mapping[Pair, Samples], judged: Array, goal: Goal) -> Fits:
    """A fit that passivity puts out of the tolerance is given more states, and so more freedom."""
    reach, best, least = samples[0, 0].frequencies[-1], fits, math.inf
    for _ in range(_RAISINGS):
        mended = made_passive(fits, samples, reach)
        errors = {pair: samples[pair].misfits(fit)[judged].max() for pair, fit in mended.items()}
        # Where the kernel itself is not passive, more states gain nothing.
        if (excess := sum(max(e - goal.tolerance, 0) for e in errors.values())) < 0.8 * least:
            best, least = mended, excess
        raised = {
            pair: fitted(samples[pair], fit.order + 2)
            for pair, fit in fits.items()
            if errors[pair] > goal.tolerance and fit.order + 2 <= goal.highest_order
        }
        if not raised:
            break
        fits = fits | raised
    return best


def fit_radiation(target: Target, goal: Goal) -> RadiationFit:
    modes = range(target.motions.shape[1])
    every = list(product(modes, modes))
    pairs = list(combinations_with_replacement(modes, 2)) if target.at_rest else every
    samples = {(i, j): target.samples(i, j) for i, j in pairs}
    judged = 1 + np.nonzero(target.trusted)[0]
    fits = {pair: _lowest_order(own, judged, goal) for pair, own in samples.items()}
    fits = _passive(fits, samples, judged, goal) if target.at_rest else fits
    scaled = {}
    for i, j in every:
        fit = fits[(i, j) if (i, j) in fits else (j, i)]
        scaled[i, j] = replace(fit, outputs=fit.outputs * target.damping_peaks[i, j])
    if target.at_rest:
        return RadiationFit(target, scaled, least_damping(fits, samples[0, 0].frequencies[-1]))
    return RadiationFit(target, scaled, _least_damping_at_speed(target, scaled))


def _cause_of_error(target: Target, worst: Pair, error: float) -> str:
    apart = target.weights * np.abs(target.response - target.response.swapaxes(1, 2))
    if target.at_rest and (own := apart[:, worst[0], worst[1]].max()) > error:
        return (
            f"The run's own two couplings of those modes differ by {own:.1%}, and the fit takes "
            "their mean; refine the mesh."
        )
    return (
        "Allow a higher order. If that does not help, the kernels themselves are in error, so "
        "refine the mesh or lengthen MAXTR."
    )


def report(fit: RadiationFit, labels: Array, tolerance: float) -> None:
    """`labels` name the fitted modes."""
    target, errors = fit.target, fit.errors
    pair = divmod(int(errors.argmax()), len(errors))
    force, motion = labels[list(pair)]
    top = target.top / target.analysis.solution.setting.scales.time
    worst = f"{errors.max():.1%} of the peak, for the force in {force} from {motion}"
    log.info(
        f"State-space fits: {fit.orders.sum()} states, all stable. Up to {top:.3g} rad/s the "
        f"largest error is {worst}."
    )
    if (poor := errors > _POOR * tolerance).any():
        log.warning(
            f"{poor.sum()} of the state-space fits are poor: the worst is out by {worst}. "
            + _cause_of_error(target, pair, errors.max())
        )
    if fit.is_passive:
        within = " in that band" * (not target.at_rest)
        log.info(f"The fits are passive: no motion{within} draws energy from them.")
    elif target.at_rest:
        log.warning(
            f"the state-space fits are not passive: their damping falls to {fit.least_damping:.2%} "
            "of its peak, so a motion with no other damping could grow."
        )
    else:
        log.info(
            f"The fits are not passive: their damping falls to {fit.least_damping:.1%} of its "
            "peak. Under way the stream can feed a motion, so they are not made to be."
        )
