"""The flow at field points at speed, by Green's identity with the transient Green function.

It takes the potential and the normal velocity that were marched on the hull, so it is the same for
either formulation, and needs nothing of the lid. The terms are those of `PotentialEquation`.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.field_points import FieldPoints
from impulsea_common.geometry.elements import interpolation
from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.geometry.stand_off import stand_off
from impulsea_common.green.off_hull import rankine_weights
from impulsea_common.solution import FIELD_QUANTITIES, Quantity, Setting
from impulsea_common.units import Array
from potent.green.bed_tables import BedTables
from potent.green.memory_kernel import (
    BY_SOURCE_Z,
    BY_X,
    BY_Y,
    COMPONENTS,
    VALUE,
    Instant,
    assemble_memory,
)
from potent.integrals.equations import Discretisation
from potent.integrals.sampling import CHORD
from potent.running.progress import progress
from potent.transient.problems import Answers, Problems

# Over a panel's length: the depths from which the waves' part of the function is carried up.
_DEPTHS = np.array([1.2, 1.6, 2.0, 2.4])
# Its gradient is taken from the corners of a small octahedron.
_CORNERS = 0.05 * np.vstack([np.eye(3), -np.eye(3)])
# A kernel's values that are held at once.
_VALUES_AT_ONCE, _MOST_SAMPLES_AT_ONCE = 20_000_000, 12


def _from_below(samples: Array, depths: Array) -> tuple[Array, Array]:
    """Where to take the waves' part of the function, and the weights (samples, those places).

    In linear theory a waterline makes ever shorter diverging waves, which would really break, and
    which grow without bound along its track. So near the surface that part is extrapolated by a
    cubic. On the surface, this keeps 95 % of a wave eight panels long, and 1 % of one panel's.
    """
    shallow = -samples[:, 2] < depths[0]
    columns = samples[shallow, None] * [1, 1, 0] - np.outer(depths, [0, 0, 1])
    weights = np.zeros((len(samples), len(samples), len(depths)))
    weights[shallow, shallow] = interpolation(depths, -samples[shallow, 2])[0]
    parts = np.eye(len(samples))[:, ~shallow], weights[:, shallow].reshape(len(samples), -1)
    return np.vstack([samples[~shallow], columns.reshape(-1, 3)]), np.hstack(parts)


class _Kernels:
    """For some samples. Each is (samples, 4, 2, panels), as `rankine_weights` gives it."""

    def __init__(self, grid: Discretisation, samples: Array) -> None:
        self._grid, self._samples, self._hull = grid, samples, grid.surface.hull
        length = Resolution(self._hull).panel_length
        bed = grid.green.bed.depth if grid.green.bed else math.inf
        self._places, self._weights = _from_below(samples, _DEPTHS * min(length, bed / 3))
        self._nodes = (self._places[:, None] + length * _CORNERS).reshape(-1, 3)
        differences = np.linalg.pinv(np.insert(length * _CORNERS, 0, 1.0, axis=1))
        self._from_nodes = np.kron(self._weights, differences).astype(np.float32)
        self._swept, panels = grid.swept, self._hull.panels
        self._edge = np.nonzero(self._swept)[0]
        self._slopes = grid.calculus.derivative(grid.green.velocity)[self._edge]
        self._columns = np.zeros((2, COMPONENTS, len(panels)), np.float32)
        self._columns[0, VALUE] = 1.0
        self._columns[1, [BY_X, BY_Y, BY_SOURCE_Z]] = (panels.vector_areas * [1, 1, -1]).T

    def _summed(self, instant: Instant, columns: Array, chosen: Array | slice) -> Array:
        """(columns, 4 x samples, chosen panels), by the centroid rule."""
        sources = np.ascontiguousarray(self._hull.panels.centroids[chosen].T)
        out = np.empty((len(columns), 1, len(self._nodes), sources.shape[1]), np.float32)
        rows = np.ones((len(self._nodes), len(columns), COMPONENTS), np.float32)
        columns, plain = np.ascontiguousarray(columns[..., chosen]), np.ones((1, 1), np.float32)
        assemble_memory(instant, self._nodes, sources, rows, columns, plain, out)
        return self._from_nodes @ out[:, 0]

    def _shaped(self, of_velocity: Array, of_potential: Array) -> Array:
        return np.stack([of_velocity, of_potential], axis=1).reshape(len(self._samples), 4, 2, -1)

    def instantaneous(self) -> Array:
        green, panels = self._grid.green, self._hull.panels
        fading = rankine_weights(panels, self._places, green.fading_reflections)
        total = rankine_weights(panels, self._samples, green.rigid_reflections)
        total += np.tensordot(self._weights, fading, axes=1)
        if smooth := green.smooth_instantaneous():
            value, dipoles = self._summed(smooth, self._columns, slice(None))
            total += self._shaped(value * panels.areas, dipoles)
        return total

    def _on_waterline(self, lag: float) -> Array:
        instant = self._grid.green.at(lag * self._grid.step)
        return self._summed(instant, self._columns[:1], self._edge)[0] * self._swept[self._edge]

    def memory(self, lag: float) -> Array:
        """Times the step."""
        grid, panels, columns = self._grid, self._hull.panels, self._columns.copy()
        columns[1, [BY_X, BY_Y]] -= np.outer(grid.green.velocity[:2], self._swept)
        value, dipoles = grid.step * self._summed(
            grid.green.at(lag * grid.step), columns, slice(None)
        )
        if len(edge := self._edge):
            dipoles -= (value[:, edge] * self._swept[edge]) @ self._slopes
            earlier = self._on_waterline(lag - 0.5) if lag >= 1 else -self._on_waterline(0.5)
            dipoles[:, edge] += 2 * (self._on_waterline(math.floor(lag) + 0.5) - earlier)
        sources = panels.areas - self._swept * (panels.normals @ grid.green.velocity)
        return self._shaped(value * sources, dipoles)


class _FieldFlow:
    """`potential` and `normal_velocity` answer all of a run's problems, on the whole hull."""

    def __init__(
        self, setting: Setting, grid: Discretisation, potential: Answers, normal_velocity: Answers
    ) -> None:
        from scipy.fft import next_fast_len

        self._setting, self._grid, self._both = setting, grid, (normal_velocity, potential)
        self._symmetry, self._steps = setting.hull.symmetry, potential.histories.shape[1]
        self._size = next_fast_len(2 * self._steps, real=True)

    def _by_class(self, velocity: Array, potential: Array) -> Array:
        """From two (..., panels) to (classes, ..., 2 x the sector's panels)."""
        parts = (self._symmetry.split(each)[self._grid.classes] for each in (velocity, potential))
        return np.concatenate(list(parts), axis=-1, dtype=np.float32)

    @cached_property
    def _sudden(self) -> tuple[Array, Array]:
        """(classes, problems, terms): the impulses, with zeros for the waves, and the onsets."""
        onsets = self._by_class(*(each.histories[:, 0] for each in self._both))
        impulses = self._by_class(*(each.impulses for each in self._both))
        return np.pad(impulses, [(0, 0), (0, onsets.shape[1] - impulses.shape[1]), (0, 0)]), onsets

    @cached_property
    def _spectra(self) -> Array:
        """(classes, frequencies, terms, problems), of the records as a convolution takes them."""
        from scipy.fft import rfft

        impulses, onsets = self._sudden
        shape = len(onsets), self._size // 2 + 1, onsets.shape[2], onsets.shape[1]
        spectra = np.empty(shape, np.complex64)
        for index in range(shape[-1]):
            record = self._by_class(*(each.histories[index] for each in self._both))
            record[:, 0] = impulses[:, index] / self._grid.step + onsets[:, index] / 2
            spectra[..., index] = rfft(record, self._size, axis=1)
        return spectra

    def _folded(self, kernel: Array) -> Array:
        """(classes, 4 x samples, terms)."""
        rows = kernel.reshape(-1, 2, kernel.shape[-1]) * (self._symmetry.order / (4 * np.pi))
        return self._by_class(rows[:, 0], rows[:, 1])

    def _at_samples(self, kernels: _Kernels) -> Array:
        """(classes, the impulse and then the steps, 4 x samples, problems)."""
        from scipy.fft import irfft, rfft

        at_once = self._folded(kernels.instantaneous())
        lags = np.stack([self._folded(kernels.memory(lag)) for lag in range(self._steps)], axis=1)
        impulses, onsets = (part.swapaxes(1, 2) for part in self._sudden)
        first = lags[:, 0].copy()
        lags[:, 0] = (
            at_once + first / 2 + (self._folded(kernels.memory(CHORD)) - first) / (12 * CHORD)
        )
        record = irfft(rfft(lags, self._size, axis=1) @ self._spectra, self._size, axis=1)
        record[:, 0] = at_once @ onsets + first @ impulses / self._grid.step
        return np.concatenate([(at_once @ impulses)[:, None], record[:, : self._steps]], axis=1)

    def _reaching(self, points: Array) -> Discretisation:
        """With tables of the sea bed that span the points too."""
        setting, green = self._setting, self._grid.green
        if green.bed is None:
            return self._grid
        both = np.vstack([setting.hull.panels.vertices.reshape(-1, 3), points])
        margin = 3 * Resolution(setting.hull).panel_length
        span = float(np.hypot(*np.ptp(both, axis=0)[:2])) + margin
        draft = min(margin - float(both[:, 2].min()), setting.depth)
        bed = BedTables(setting.depth, draft, span, setting.speed, self._grid.step * self._steps)
        return replace(self._grid, green=replace(green, bed=bed))

    def at(self, points: Array) -> Array:
        """(problems, the impulse and then the steps, images, points, 4)."""
        hull, symmetry = self._setting.hull, self._symmetry
        standing = stand_off(hull, points, self._setting.depth)
        samples, found = standing.samples, []
        grid = self._reaching(np.concatenate([samples * signs for signs in symmetry.mirrors]))
        size = np.clip(
            _VALUES_AT_ONCE // (8 * len(hull.panels) * self._steps), 1, _MOST_SAMPLES_AT_ONCE
        )
        with progress("Field points", len(samples)) as advance:
            for batch in np.array_split(samples, math.ceil(len(samples) / size)):
                found.append(self._at_samples(_Kernels(grid, batch)))
                advance(len(batch))
        by_class = np.moveaxis(np.concatenate(found, axis=2), 3, 1)
        by_class = standing.gather(by_class.reshape(*by_class.shape[:3], -1, 4))
        images = np.einsum("ci,cptnq->ptinq", symmetry.characters[grid.classes], by_class)
        return (images * np.insert(symmetry.mirrors, 0, 1.0, axis=1)[:, None]).astype(np.float32)


def field_answers(
    setting: Setting, grid: Discretisation, problems: Problems, potential: Answers, at: FieldPoints
) -> dict[Quantity, Answers]:
    assert at.disturbance is not None
    through = problems.normal_velocity(potential.histories.shape[1])
    flow = _FieldFlow(setting, grid, potential, through).at(at.positions)
    steady = (at.disturbance / setting.speed - setting.course) * setting.hull.symmetry.mirrors[
        :, None
    ]
    parts = *np.moveaxis(flow, -1, 0), dot(flow[..., 1:], steady.astype(np.float32))
    records = (part.reshape(*part.shape[:2], -1) for part in parts)
    return {
        name: Answers(record[: len(potential.impulses), 0], record[:, 1:])
        for name, record in zip(FIELD_QUANTITIES, records, strict=True)
    }
