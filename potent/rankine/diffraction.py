"""The scattered fields of regular waves at every heading, from one march.

All the waves' forcings lie in the span of a few shapes. A step of each shape is marched, and its
record is transformed at each wave's frequency of encounter. So a following sea, which never
leaves the hull, is no harder than a head sea.

The trapezoidal rule turns exp(i w t) into z^n, with z = (2 + i w dt) / (2 - i w dt). Transforming
with that z undoes the rule's error exactly, so the step may be long.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from impulsea_common.solution import Diffraction, ImpulsiveFields, Quantity
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import end_fade, smooth_step
from potent.rankine import forcing
from potent.rankine.dynamics import Forcing
from potent.rankine.fields import reading_count, readings, whole_fields
from potent.rankine.grid import Grid
from potent.rankine.growth import mean_square, require_decay
from potent.rankine.riding import Riding
from potent.rankine.sea import Sea
from potent.running.checkpoints import Checkpoints

# A shape is left out if its rms share of the waves' forcings is less.
_TOLERANCE = 3e-4
_TAIL_RECORDS = 8
_FIRST_SKETCH, _SPARE_COLUMNS = 240, 20


def _real_product(complex_left: Array, real_right: Array) -> Array:
    parts = np.vstack([complex_left.real, complex_left.imag]).astype(real_right.dtype) @ real_right
    return parts[: len(complex_left)] + 1j * parts[len(complex_left) :]


@dataclass(frozen=True, eq=False)
class WaveMarch:
    sea: Sea
    riding: Riding | None
    headings: tuple[float, ...]
    grid: Grid
    checkpoints: Checkpoints
    advance: Callable[[float], None]

    @cached_property
    def _weights(self) -> Array:
        """For a stacked forcing, so that its square measures the energy that it gives the waves."""
        hull, cells = self.sea.setting.hull, self.sea.cells
        areas = cells.areas[: len(cells)]
        return np.sqrt(
            np.concatenate([hull.sector.areas, areas / cells.spacings[: len(cells)], areas])
        )

    def _forcing(self, index: int) -> Forcing:
        train = self.sea.setting.wave_train(self.headings[index])
        own = forcing.waves(self.sea, train, wavenumbers := self.grid.wavenumbers[index])
        return own + self.riding.carried(train, wavenumbers) if self.riding else own

    @cached_property
    def _forcings(self) -> list[dict[int, Array]]:
        """For each heading and class: (nodes, stacked), weighted."""
        symmetry = self.sea.setting.hull.symmetry
        return [
            {
                kind: (whole.in_class(symmetry, kind).stacked().T * self._weights).astype(
                    np.complex64
                )
                for kind in self.sea.classes.tolist()
            }
            for whole in map(self._forcing, range(len(self.headings)))
        ]

    def _shapes(self, kind: int) -> Array:
        """(stacked, shapes), orthonormal, by a random sketch (Halko and others, 2011)."""
        random, columns = np.random.default_rng(0), _FIRST_SKETCH
        while True:
            sketch = np.zeros((columns, len(self._weights)), np.float32)
            for own in self._forcings:
                sizes = np.sqrt(sum(np.linalg.norm(part, axis=1) ** 2 for part in own.values()))
                scaled = own[kind] / (sizes[:, None] + 1e-30)
                for part in (scaled.real, scaled.imag):
                    sketch += random.standard_normal((columns, len(part)), np.float32) @ part
            shapes, values, _ = np.linalg.svd(sketch.T, full_matrices=False)
            kept = values > _TOLERANCE * np.sqrt(columns * self.grid.wavenumbers.size)
            if kept.sum() < columns - _SPARE_COLUMNS:
                return shapes[:, kept]
            columns *= 2

    def _record(self, kind: int, shapes: Array) -> tuple[Array, Array]:
        """The settled states (shapes, state); and (steps x shapes, state), the sum of each free
        state that starts from them and the next.
        """
        sea, dynamics, steps = self.sea, self.sea.dynamics(kind), self.grid.wave_steps
        ends = np.cumsum([dynamics.panels, len(sea.cells)])
        settled = dynamics.settled(Forcing(*np.split(shapes / self._weights[:, None], ends)))
        record, sizes, last = (
            np.empty((steps, *settled.T.shape), np.float32),
            np.zeros(steps),
            settled,
        )
        for step, state in enumerate(islice(dynamics.marched(settled, self.grid.wave_step), steps)):
            record[step], last = (last + state).T, state
            sizes[step] = mean_square(record[step].T, sea.cells.areas[: len(sea.cells)])
            require_decay(sizes[: step + 1], step + 1 == steps)
            self.advance(0.5 / steps)
        return settled.T.astype(np.float32), record.reshape(-1, len(settled))

    def _transform(self, index: int) -> Array:
        """(nodes, steps)."""
        encounter = self.sea.setting.wave_train(self.headings[index]).encounter
        half = (
            0.5j * self.grid.wave_step * encounter.frequency(self.grid.wavenumbers[index])[:, None]
        )
        count = self.grid.wave_steps
        steps = np.arange(_TAIL_RECORDS * count)
        powers, kept = ((1 - half) / (1 + half)) ** steps, end_fade(steps / count)
        weights = (powers * kept)[:, :count]
        if math.isfinite(self.sea.setting.depth):
            # Over a sea bed a net flux drains away slowly, so the record's end goes on as 1 / t.
            tail = (1 - kept) * count / (steps + 1) * smooth_step(1.25 - 1.25 * steps / len(steps))
            weights += np.outer(powers @ tail, -np.diff(kept)[:count] * (steps[:count] + 1) / count)
        return half / (1 + half) * weights

    def _amplitudes(self, kind: int) -> Array:
        """(headings, nodes, readings)."""
        sea, count = self.sea, len(self.headings)
        stage, shape = (
            f"Waves, class {kind + 1}, damping {sea.damping:g}",
            (*self.grid.wavenumbers.shape, reading_count(sea)),
        )
        done, (amplitudes,) = self.checkpoints.resumed(
            stage, lambda: [np.zeros(shape, np.complex64)]
        )
        if done == count or not (shapes := self._shapes(kind)).size:
            self.advance(1.0)
            return amplitudes
        settled, record = self._record(kind, shapes)
        panels = len(sea.setting.hull.sector)
        for index in range(done, count):
            own = self._forcings[index][kind]
            shares = _real_product(own, shapes)
            weights = (self._transform(index)[:, :, None] * shares[:, None]).reshape(len(own), -1)
            states = _real_product(shares, settled) - _real_product(weights, record)
            through = own[:, :panels] / self._weights[:panels]
            real, imaginary = (
                readings(sea, kind, f(through).T, f(states).T) for f in (np.real, np.imag)
            )
            amplitudes[index] = real + 1j * imaginary
            self.checkpoints.reached(stage, index + 1, [amplitudes], lambda: None)
            self.advance(0.5 / (count - done))
        return amplitudes

    def diffraction(self, modes: tuple[int, ...], velocities: bool) -> Diffraction:
        sea, panels = self.sea, self.sea.setting.hull.panels
        by_class, through = {kind: self._amplitudes(kind) for kind in sea.classes.tolist()}, None
        if velocities:
            through = np.array(
                [self._forcing(i).normal_velocity.T for i in range(len(self.headings))]
            )
        nothing = np.empty((0, len(panels)))
        return Diffraction(
            modes=modes,
            whole=True,
            waves=tuple((heading, 0) for heading in self.headings),
            first_step=0,
            scattered=whole_fields(sea, by_class, through),
            shapes=nothing,
            shape_fields=ImpulsiveFields(
                {Quantity.POTENTIAL: nothing}, {Quantity.POTENTIAL: nothing[:, None]}
            ),
            carried=None,
            wavenumbers=self.grid.wavenumbers,
        )
