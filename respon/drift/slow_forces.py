"""The difference-frequency forces over the waves of one sea, at any pair of its frequencies."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.response_control import SlowDrift
from impulsea_common.errors import InputError
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from respon.analysis import Analysis
from respon.band import wave_limit
from respon.drift.difference import DifferenceForces, in_pairs, middles
from respon.drift.mean_forces import MeanDrift
from respon.drift.pressure import PressureDrift
from respon.local import moving_in
from respon.request import Request

# The forces are worked out at so many frequencies, and with several directions at fewer.
_NODES, _FEWEST_NODES = 96, 40
# At a resonance they may lie this many times closer than elsewhere.
_CROWDING = 6.0
# The share of the sea's energy that is let go at either end.
_ENDS = 1e-4
_MOST_DIRECTIONS = 3
_NOTED_SHARE, _DOUBTED_SHARE = 0.05, 0.1
# A mean force, over that of waves which a wall as long as the hull reflects.
_NEGLIGIBLE = 2e-3
# An eigenvalue below this share of the largest is dropped; and so many are taken at once.
_FAINT, _VECTORS_AT_ONCE = 1e-5, 16


def _spline(nodes: Array, values: Array) -> Callable[[Array], Array]:
    from scipy.interpolate import CubicSpline

    curve: Callable[[Array], Array] = CubicSpline(nodes, values)
    return curve


def _nodes(analysis: Analysis, variances: Mapping[float, Array], top: float) -> Array:
    """Evenly spaced in their logarithm, but closer where the motions change quickly."""
    setting, grid = analysis.solution.setting, analysis.frequencies
    energy = np.sum(list(variances.values()), axis=0)
    lowest, highest = np.interp([_ENDS, 1 - _ENDS], np.cumsum(energy) / energy.sum(), grid)
    highest = min(highest, top)
    lowest = min(lowest, 0.9 * highest)
    arms = np.where(setting.is_rotation, setting.hull.panels.extent / 4, 1.0)
    changes = np.zeros(len(grid))
    for heading, own in variances.items():
        slopes = np.gradient(np.abs(analysis.motions_at(heading)), np.log(grid), axis=0)
        changes += own * ((slopes * arms) ** 2).sum(axis=1)
    # A motion of the wave's own height that comes and goes within 10 % of frequency doubles it.
    closeness = np.minimum(1 + 0.1 * np.sqrt(changes / energy.max()), _CROWDING)
    places = np.cumsum(closeness * np.gradient(np.log(grid)))
    count = max(_NODES // len(variances), min(_FEWEST_NODES, _NODES))
    first, last = np.interp([lowest, highest], grid, places)
    return np.interp(np.linspace(first, last, count), places, grid)


class SlowForces(ABC):
    """`analysis` has the sea's own damping, on a fine grid of frequencies. For each direction,
    `variances` holds the sea's variance about the first of those.

    Forces are over the rigid modes of all the bodies. Each body's are tabulated with the phases of
    the waves at its own middle, where they change least with the frequency.
    """

    def __init__(self, analysis: Analysis, variances: Mapping[float, Array]) -> None:
        solution, self.grid = analysis.solution, analysis.frequencies
        self._setting, self.headings = solution.setting, tuple(variances)
        whole = {h: np.pad(own, (0, len(self.grid) - len(own))) for h, own in variances.items()}
        self.variances = np.column_stack(list(whole.values()))
        self.top = min(wave_limit(solution, h, True, checked=False).frequency for h in variances)
        self.nodes = _nodes(analysis, whole, self.top)
        at_nodes = Analysis(
            solution,
            analysis.structure,
            self.nodes,
            analysis.radiation_integration,
            analysis.diffraction_integration,
            sea_equivalents=analysis.sea_equivalents,
        )
        self._drift = PressureDrift(at_nodes)
        self._cases = [moving_in(at_nodes, heading) for heading in self.headings]

    def holds(self, frequencies: Array) -> Array:
        return (frequencies >= self.nodes[0]) & (frequencies <= self.nodes[-1])

    def phases(self, frequencies: Array, shift: Array | float = 0.0) -> Array:
        """(frequencies, directions, bodies): the waves at each body's middle, for a crest at the
        hull's origin less `shift`.
        """
        directions = np.array([self._setting.wave_train(h).direction for h in self.headings])
        distances = directions @ (middles(self._setting) + shift).T
        return np.exp(-1j * wavenumber(frequencies, self._setting.depth)[:, None, None] * distances)

    @property
    @abstractmethod
    def _means(self) -> Array:
        """(nodes, directions, bodies, 6): the mean drift."""

    @abstractmethod
    def terms(self, first: Array, second: Array) -> Array:
        """(pairs, directions, directions, bodies, 6) between the waves of these frequencies."""

    @abstractmethod
    def factors(self, frequencies: Array, waves: Array, body: int, mode: int) -> Iterator[Array]:
        """Pairs (2, frequencies, some) of the transforms of two signals y and z, such that the
        force is the real part of the sum of y conj(z). `waves` (frequencies, directions) are the
        complex amplitudes at the body's middle.
        """

    def _in_whole_sea(self, forces: Array) -> Array:
        """The mean of `forces` (nodes, directions, ...), which are for waves of unit amplitude."""
        held = self.holds(self.grid)
        return 2 * np.tensordot(
            self.variances[held], _spline(self.nodes, forces)(self.grid[held]), 2
        )

    @cached_property
    def mean(self) -> Array:
        return self._in_whole_sea(self._means)

    @property
    def set_down(self) -> Array:
        """(bodies, 6): the mean that `factors` have beyond `mean`. The water's level sinks under
        the groups and rises between them, so this is to be taken off again.
        """
        return np.zeros_like(self.mean)

    def _check_against_momentum(self) -> None:
        by_momentum = MeanDrift(self._drift.analysis, self._cases).total.swapaxes(0, 1)
        expected = self._in_whole_sea(by_momentum[..., :2])
        axes = np.array([frame.axes[:2, :2] for frame in self._setting.bodies])
        gap = np.linalg.norm(np.tensordot(self.mean[:, :2], axes, 2) - expected)
        least = _NEGLIGIBLE * self._setting.hull.panels.extent * self.variances.sum()
        if (share := gap / max(np.linalg.norm(expected), least)) > _DOUBTED_SHARE:
            log.warning(
                f"the mean of the slow drift force differs from that by momentum by {share:.0%}. "
                "Refine the mesh, or give any sharp resonance its viscous damping."
            )

    def report(self, variance_above: float) -> None:
        """Warns of what cannot be trusted. The sea has `variance_above` the trusted band."""
        self._check_against_momentum()
        self._report_short_waves(variance_above)

    def _report_short_waves(self, variance: float) -> None:
        """The waves above the band, of this `variance`, push about as hard as the last within."""
        pushes = np.linalg.norm(self._means[-1, ..., :2], axis=-1)
        missed = 2 * variance * np.average(pushes, 0, self.variances.sum(axis=0)).sum()
        share = missed / (missed + np.linalg.norm(self.mean[:, :2], axis=1).sum() + 1e-300)
        if share > _NOTED_SHARE and self.nodes[-1] > 0.99 * self.top:
            log.warning(
                f"the slow drift leaves out the waves above the trusted band, whose top is "
                f"{self.top / self._setting.scales.time:.3g} rad/s. They may bring {share:.0%} of "
                "the mean force; use a finer mesh, or solve for higher frequencies."
            )


class FullForces(SlowForces):
    """The whole quadratic transfer function."""

    @cached_property
    def _forces(self) -> DifferenceForces:
        return DifferenceForces(self._drift, self._cases)

    def _by_node(self, forces: Array) -> Array:
        return forces.reshape(len(self.headings), -1, *forces.shape[1:]).swapaxes(0, 1)

    @property
    def _means(self) -> Array:
        return self._by_node(self._forces.means[..., :6])

    @property
    def set_down(self) -> Array:
        return self._in_whole_sea(self._by_node(self._forces.set_down))

    @cached_property
    def _table(self) -> Array:
        """(directions, nodes, directions, nodes, bodies, 6). The set-down keeps it continuous."""
        table = in_pairs(self._forces.total, self._forces.at_middles.conj())
        table[np.diag_indices(len(table))] += self._forces.set_down
        return table.reshape(2 * (len(self.headings), len(self.nodes)) + table.shape[2:])

    @cached_property
    def _weights(self) -> Callable[[Array], Array]:
        return _spline(self.nodes, np.eye(len(self.nodes)))

    def terms(self, first: Array, second: Array) -> Array:
        rows = np.tensordot(self._weights(first), self._table, (1, 1))
        return np.einsum("pabn...,pn->pab...", rows, self._weights(second))

    def factors(self, frequencies: Array, waves: Array, body: int, mode: int) -> Iterator[Array]:
        """The table is Hermitian, so it is a sum over its eigenvectors of squares."""
        count = len(self.headings) * len(self.nodes)
        sizes, vectors = np.linalg.eigh(self._table[..., body, mode].reshape(count, count))
        kept = np.nonzero(np.abs(sizes) > _FAINT * np.abs(sizes).max())[0]
        vectors = vectors.reshape(len(self.headings), -1, count).swapaxes(0, 1)
        for start in range(0, len(kept), _VECTORS_AT_ONCE):
            own = kept[start : start + _VECTORS_AT_ONCE]
            shapes = _spline(self.nodes, vectors[..., own])(frequencies)
            signals = np.einsum("wd,wdm->wm", waves, shapes)
            yield np.array([signals * sizes[own], signals])


class NewmanForces(SlowForces):
    """Two waves have the mean of the terms that waves from their two directions have at each of
    their two frequencies (Newman 1974).
    """

    @cached_property
    def _table(self) -> Array:
        """(nodes, directions, directions, bodies, 6)."""
        phases = self.phases(self.nodes)
        pairs = phases[:, :, None].conj() * phases[:, None]
        return self._drift.pair_forces(self._cases)[..., :6] * pairs[..., None]

    @property
    def _means(self) -> Array:
        return np.einsum("wdd...->wd...", self._table).real

    @cached_property
    def _curve(self) -> Callable[[Array], Array]:
        return _spline(self.nodes, self._table)

    def terms(self, first: Array, second: Array) -> Array:
        return (self._curve(first) + self._curve(second)) / 2

    def factors(self, frequencies: Array, waves: Array, body: int, mode: int) -> Iterator[Array]:
        for other, wave in enumerate(waves.T):
            terms = _spline(self.nodes, self._table[:, :, other, body, mode])(frequencies)
            yield np.array([(waves * terms).sum(axis=1), wave])[..., None]


def slow_forces(
    analysis: Analysis, variances: Mapping[float, Array], request: Request
) -> SlowForces:
    variances = {heading: own for heading, own in variances.items() if own.any()}
    if request.slow_drift is SlowDrift.NEWMAN:
        return NewmanForces(analysis, variances)
    if len(variances) > _MOST_DIRECTIONS:
        newman = request.wording("SLOW_DRIFT = newman", 'slow_drift="newman"')
        raise InputError(
            f"the full slow drift is for waves from at most {_MOST_DIRECTIONS} directions, and "
            f"this sea has {len(variances)}; use {newman}, which takes a spread sea"
        )
    return FullForces(analysis, variances)
