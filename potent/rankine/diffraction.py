"""The scattered fields of regular waves at every heading, from one march.

All the waves' forcings lie in the span of a few shapes. A step of each shape is marched, and its
record is transformed at each wave's frequency of encounter. So a following sea, which never
leaves the hull, is no harder than a head sea. As the short waves die the marched states become
alike, and ever fewer combinations of them need be carried on.

The trapezoidal rule turns exp(i w t) into z^n, with z = (2 + i w dt) / (2 - i w dt). Transforming
with that z undoes the rule's error exactly, so the step may be long.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import Diffraction, ImpulsiveFields, Quantity
from impulsea_common.units import Array
from impulsea_common.waves.impulsive import end_fade, smooth_step
from potent.core.workers import workers
from potent.rankine import forcing
from potent.rankine.dynamics import Forcing
from potent.rankine.fields import readings, seen_rows, whole_fields
from potent.rankine.grid import Grid
from potent.rankine.growth import mean_square, require_decay
from potent.rankine.riding import Riding
from potent.rankine.sea import Sea
from potent.rankine.shapes import principal_axes, shapes_of
from potent.running.checkpoints import Checkpoints

# A combination of states is dropped when it falls below this share of what all change by in their
# first step. That alters the fields by a fifth of what the choice of shapes does, or less.
_SPENT = 5e-5
# So many are always kept, so that a mode that grows is still seen.
_FEWEST_STATES = 4
# Between two chances to drop some. Fewer steps would make the transform's products slow.
_STEPS_AT_ONCE = 8
_TAIL_RECORDS = 8


class _Progress(NamedTuple):
    """Of one class. A part is the real or the imaginary part of a wave at one heading.

    `seen` (parts, seen rows) is the transform so far. `sums` (state, combinations) is the sum of
    the last free states and the next, and `shares` (parts, combinations) gives each part's own.
    `sizes` are their mean squares at each step, and `floor` is the least size that is kept.
    """

    seen: Array
    sums: Array
    shares: Array
    sizes: Array
    floor: Array


def _weighted_shares(transform: Array, shares: Array) -> Array:
    """(parts, steps x combinations): the complex product of the two, in real arithmetic."""
    real, imaginary = transform.real, transform.imag
    turning = np.stack([np.dstack([real, -imaginary]), np.dstack([imaginary, real])], axis=1)
    pairs = shares.reshape(len(transform), 2, -1)
    return (turning.reshape(len(transform), -1, 2) @ pairs).reshape(len(shares), -1)


@frozen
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
        on_hull = np.sqrt(self.sea.setting.hull.sector.areas)
        return np.append(on_hull, self.sea.energy_weights).astype(np.float32)[:, None]

    @cached_property
    def _nearness(self) -> Array:
        """For a state. It counts each cell alike, since little of a far one's energy comes back."""
        cells = self.sea.cells
        weights = self.sea.energy_weights / np.tile(cells.spacings[: len(cells)], 2)
        return weights.astype(np.float32)[:, None]

    def forcing(self, index: int) -> Forcing:
        """Of the waves at one heading."""
        sea, wavenumbers = self.sea, self.grid.wavenumbers[index]
        train = sea.setting.wave_train(self.headings[index])
        elevation = forcing.on_cells(sea, train, wavenumbers)
        own = forcing.waves(sea, train, wavenumbers, elevation)
        return own + self.riding.carried(train, wavenumbers, elevation) if self.riding else own

    def _forcings(self) -> tuple[dict[int, Array], Array]:
        """For each class (stacked, headings, nodes), weighted and of unit size; and those sizes."""
        symmetry, shape = self.sea.setting.hull.symmetry, self.grid.wavenumbers.shape
        kinds, sizes = self.sea.classes.tolist(), np.empty(shape, np.float32)
        by_class = {kind: np.empty((len(self._weights), *shape), np.complex64) for kind in kinds}

        def fill(index: int) -> None:
            whole = self.forcing(index)
            parts = [whole.in_class(symmetry, kind).stacked() * self._weights for kind in kinds]
            squares = sum(np.einsum("sn,sn->n", *[part.view(np.float32)] * 2) for part in parts)
            sizes[index] = np.sqrt(np.reshape(squares, (-1, 2)).sum(axis=1)) + 1e-30
            for kind, part in zip(kinds, parts, strict=True):
                np.multiply(part, 1 / sizes[index], out=by_class[kind][:, index])

        # The first makes what they all share.
        fill(0)
        with workers() as pool:
            pool.each(fill, range(1, len(self.headings)))
        return by_class, sizes

    def _begun(self, kind: int, forcings: Array) -> _Progress:
        """Each shape settles to a state, from which the free state that it starts is taken off."""
        sea, dynamics, step = self.sea, self.sea.dynamics(kind), self.grid.wave_step
        shapes, shares = shapes_of(forcings[..., None].view(np.float32))
        ends = np.cumsum([dynamics.panels, len(sea.cells)])
        settled = dynamics.settled(Forcing(*np.split(shapes / self._weights, ends)))
        following = next(dynamics.marched(settled, step))
        return _Progress(
            shares @ settled[seen_rows(sea)].T,
            settled + following,
            shares,
            np.zeros(self.grid.wave_steps),
            np.array(_SPENT * np.linalg.norm((following - settled) * self._nearness)),
        )

    def _continued(
        self, states: dict[int, _Progress], first: int, transform: Array, kind: int
    ) -> _Progress:
        """By the steps from the `first`, whose weights are `transform` (waves, steps)."""
        sea, rows, count = self.sea, seen_rows(self.sea), transform.shape[1]
        if not (state := states[kind]).sums.size:
            return state
        values, axes = principal_axes(state.sums * self._nearness)
        kept = axes[:, : max((values > state.floor).sum(), _FEWEST_STATES)].astype(np.float32)
        sums, shares = state.sums @ kept, state.shares @ kept
        record = np.empty((len(rows), count, sums.shape[1]), np.float32)
        marched = sea.dynamics(kind).marched(sums, self.grid.wave_step)
        for step, following in enumerate(islice(marched, count)):
            record[:, step] = sums[rows]
            state.sizes[first + step] = mean_square(sums, sea.cells.areas[: len(sea.cells)])
            require_decay(state.sizes[: first + step + 1], first + step + 1 == len(state.sizes))
            sums = following
        seen = state.seen
        seen -= _weighted_shares(transform, shares) @ record.reshape(len(rows), -1).T
        return state._replace(sums=sums, shares=shares)

    def _transform(self, index: int) -> Array:
        """(nodes, steps)."""
        encounter = self.sea.setting.wave_train(self.headings[index]).encounter
        half = self.grid.wave_step * encounter.frequency(self.grid.wavenumbers[index])[:, None] / 2
        count, over_bed = self.grid.wave_steps, math.isfinite(self.sea.setting.depth)
        steps = np.arange(count * (_TAIL_RECORDS if over_bed else 1))
        powers, kept = np.exp(-2j * np.arctan(half) * steps), end_fade(steps / count)
        weights = (powers * kept)[:, :count]
        if over_bed:
            # Over a sea bed a net flux drains away slowly, so the record's end goes on as 1 / t.
            tail = (1 - kept) * count / (steps + 1) * smooth_step(1.25 - 1.25 * steps / len(steps))
            weights += np.outer(powers @ tail, -np.diff(kept)[:count] * (steps[:count] + 1) / count)
        return (half / (half - 1j) * weights).astype(np.complex64)

    def _marched(self, forcings: dict[int, Array]) -> dict[int, _Progress]:
        """The classes keep step with each other, so that one checkpoint holds them all."""
        sea, steps, fields = self.sea, self.grid.wave_steps, len(_Progress._fields)
        done, saved = self.checkpoints.resumed(stage := f"Waves, damping {sea.damping:g}", list)
        if done:
            states = {
                kind: _Progress(*saved[fields * index : fields * (index + 1)])
                for index, kind in enumerate(forcings)
            }
        else:
            states = sea.in_each_class(lambda kind: self._begun(kind, forcings[kind]))
        # They are large, and their shapes now stand for them.
        forcings.clear()
        self.advance(done)
        transform = np.vstack([self._transform(index) for index in range(len(self.headings))])
        for first in range(done, steps, _STEPS_AT_ONCE):
            last = min(first + _STEPS_AT_ONCE, steps)
            states = sea.in_each_class(
                partial(self._continued, states, first, transform[:, first:last])
            )
            records = [record for state in states.values() for record in state]
            self.checkpoints.reached(stage, last, records, lambda: None)
            self.advance(last - first)
        return states

    def _amplitudes(self) -> dict[int, Array]:
        """(headings, nodes, readings) in each class."""
        sea, (forcings, sizes) = self.sea, self._forcings()
        panels = len(sea.setting.hull.sector)
        through = {
            kind: (own[:panels].reshape(panels, -1) / self._weights[:panels]).view(np.float32).T
            for kind, own in forcings.items()
        }
        states = self._marched(forcings)

        def amplitudes(kind: int) -> Array:
            parts = readings(sea, kind, through[kind], states[kind].seen)
            parts *= sizes.repeat(2)[:, None]
            whole = np.empty((sizes.size, parts.shape[1]), np.complex64)
            whole.real, whole.imag = parts[::2], parts[1::2]
            return whole.reshape(*sizes.shape, -1)

        return sea.in_each_class(amplitudes)

    def diffraction(self, modes: tuple[int, ...], velocities: bool) -> Diffraction:
        sea, panels = self.sea, self.sea.setting.hull.panels
        by_class, through = self._amplitudes(), None
        if velocities:
            through = np.array(
                [self.forcing(i).normal_velocity.T for i in range(len(self.headings))]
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
