"""The frequencies of a frequency-domain run, and what it will cost."""

import math
from dataclasses import replace

import numpy as np

from impulsea_common.decks.potential_control import PotentialControl, Switch
from impulsea_common.frozen import frozen_value
from impulsea_common.units import Array
from potent.core.factoring import FEWEST_COMPLEX, FEWEST_REAL
from potent.core.workers import thread_count
from potent.costs import Shape, Sizes, Work, formulation_shapes
from potent.integrals.skeletons import SkeletonFinder
from potent.integrals.surface import Surface
from potent.running.rates import Rates
from potent.setup.time_grid import TimeGrid

# Shares of the step. They carry the solution down to the limit of zero frequency.
_BELOW_THE_STEP = (1 / 512, 1 / 64, 1 / 8, 0.4)
# The step of the kernels that respon makes by transform, in radians of the highest frequency.
_RADIANS_PER_STEP, _FEWEST_STEPS = 0.4, 64
# On one core of the reference machine. The sea bed makes a value this many times dearer.
_SECONDS_PER_PAIR, _BED_COST = 25e-9, 2.0
# For each frequency: the interpreter's share, and the tables of the sea bed.
_SECONDS_PER_CLASS, _SECONDS_PER_BED = 1.5e-3, 5e-3
_SECONDS_PER_RESULT_BYTE, _ITERATIONS = 3e-9, 2.5
# What a thread holds of its band of rows, for each panel.
_BAND_BYTES = 6000
# The choice of method must be the same on every machine, so it is made for these rates.
_NOMINAL = Rates(flops=90e9, bandwidth=14e9, compiled=1.0, interpreted=1.0)
# A run with fewer values of the Green function than this is too quick to gain.
_FEWEST_VALUES = 5e6


def solved_frequencies(listed: Array) -> Array:
    return np.append(listed[0] * np.array(_BELOW_THE_STEP), listed)


def kernel_times(listed: Array) -> TimeGrid:
    """Frequencies a step apart tell of a kernel for a time of pi over that step."""
    step = _RADIANS_PER_STEP / listed[-1]
    return TimeGrid(float(step), max(int(np.pi / listed[0] / step), _FEWEST_STEPS), 0, 0)


@frozen_value
class FrequencyWorkload:
    """`rank` is the one expected of the skeleton, or None if the matrices are to be whole.

    The skeleton is to be found to `looseness` times the usual tolerance.
    """

    control: PotentialControl
    sizes: Sizes
    frequencies: int
    has_bed: bool
    rank: int | None = None
    looseness: float = 1.0

    @property
    def unknowns(self) -> int:
        return self.sizes.unknowns

    @property
    def _shapes(self) -> list[Shape]:
        return formulation_shapes(self.control, self.unknowns, self.rank)

    @property
    def _problems(self) -> int:
        return len(self.control.radiating_modes) + len(self.control.headings)

    @property
    def results_bytes(self) -> int:
        quantities = 1 + self.control.source_formulation + 3 * self.control.velocities
        panels = self.sizes.images * self.sizes.points
        return 8 * quantities * self._problems * self.frequencies * panels

    @property
    def _matrix_bytes(self) -> int:
        """Of all the real matrices."""
        velocities = 3 * (self.control.velocities and self.control.source_formulation)
        return 4 * (1 + len(self._shapes) + velocities) * self.sizes.images * self.unknowns**2

    @property
    def _skeleton_bytes(self) -> int:
        size, classes, held, passing = self.unknowns, self.sizes.images, 0, 0
        for shape in self._shapes:
            rows, columns = shape.kept
            held += shape.skeleton_bytes + 4 * classes * (size**2 + rows * (size + columns))
            threads = thread_count() * 8 * rows * columns * (classes + 3)
            passing = max(
                passing, threads, 8 * size**2, shape.choosing_bytes - 4 * classes * size**2
            )
        return held + passing

    @property
    def least_memory(self) -> int:
        sizes = self.sizes
        held = sizes.start(self.control).memory + 2 * self.results_bytes
        if self.rank:
            return held + self._matrix_bytes + self._skeleton_bytes
        bands = thread_count() * _BAND_BYTES * sizes.images * sizes.points
        return held + bands + 3 * self._matrix_bytes

    def _complex_factoring(self, size: int) -> Work:
        if size < FEWEST_COMPLEX:
            return Work(2 * 8 / 3 * size**3 * (_ITERATIONS if self.rank else 1))
        return Work(8 / 3 * size**3)

    @property
    def _work_of_one(self) -> Work:
        """Of one frequency."""
        size, classes = self.unknowns, self.sizes.images
        pair = _SECONDS_PER_PAIR * (_BED_COST if self.has_bed else 1.0)
        total = Work(interpreted=_SECONDS_PER_BED * self.has_bed)
        if not self.rank:
            total += Work(0, 5 * self._matrix_bytes, classes * self.sizes.samples**2 * pair)
        for shape in self._shapes:
            own = Work(interpreted=_SECONDS_PER_CLASS)
            if self.rank:
                entries, least = math.prod(shape.kept), min(shape.kept)
                passes = _ITERATIONS * (size**2 + (size + shape.whole[1]) * least + 3 * entries)
                own += Work(
                    4 * entries * least + 4 * passes * self._problems, 8 * passes, entries * pair
                )
            total += (own + self._complex_factoring(least if self.rank else size)) * classes
        return total

    @property
    def solving_work(self) -> Work:
        """Of the frequencies, with the one assembly of the Rankine part."""
        total = self.sizes.rankine_work(2 + self.has_bed) + self._work_of_one * self.frequencies
        for shape in self._shapes if self.rank else ():
            rows = shape.kept[0]
            solves = rows + self.unknowns * (self.unknowns < FEWEST_REAL)
            each_class = self.sizes.factoring_work(solves) + shape.condensing_work(rows)
            total += shape.choosing_work + each_class * self.sizes.images
        return total

    @property
    def work(self) -> Work:
        """Of a whole run, which also solves for the limit of infinite frequency."""
        limit = self.sizes.factoring_work(0) * (self.sizes.images * len(self._shapes))
        limit += self.sizes.rankine_work(2 + 3 * self.has_bed)
        writing = Work(interpreted=_SECONDS_PER_RESULT_BYTE * self.results_bytes)
        return self.sizes.start(self.control).work + self.solving_work + limit + writing


def frequency_workload(
    control: PotentialControl,
    surface: Surface,
    depth: float,
    frequencies: int,
    looseness: float = 1.0,
) -> FrequencyWorkload:
    """With a skeleton if that is asked for, or would be the quicker."""
    whole = FrequencyWorkload(control, Sizes.of(surface), frequencies, math.isfinite(depth))
    if control.compression is Switch.OFF or not surface.unknowns.is_by_panel:
        return whole
    rank = SkeletonFinder(surface, depth, looseness=looseness).expected_rank()
    reduced = replace(whole, rank=rank, looseness=looseness)
    if control.compression is Switch.ON:
        return reduced
    if frequencies * whole.sizes.images * whole.unknowns**2 < _FEWEST_VALUES:
        return whole
    return min(whole, reduced, key=lambda each: each.solving_work.seconds(_NOMINAL, threads=1))
