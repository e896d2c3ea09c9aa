"""The fields of an impulsive velocity in each mode, marched in time."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from impulsea_common.modes import Modes
from impulsea_common.solution import ImpulsiveFields
from impulsea_common.units import Array
from potent.rankine import forcing
from potent.rankine.fields import reading_count, readings, whole_fields
from potent.rankine.grid import Grid
from potent.rankine.growth import mean_square, require_decay
from potent.rankine.sea import Sea
from potent.running.checkpoints import Checkpoints

# Steps that are read off together, between checkpoints.
_BLOCK = 40


@dataclass(frozen=True, eq=False)
class RadiationMarch:
    """An impulse of velocity is also a step of displacement. `rows` are the modes that radiate."""

    sea: Sea
    modes: Modes
    rows: Array
    grid: Grid
    checkpoints: Checkpoints
    advance: Callable[[float], None]

    def _departures(self, kind: int, start: Array) -> Array:
        """(problems, steps, readings) of the free state that begins at `start`."""
        sea, steps, substeps = self.sea, self.grid.steps, self.grid.substeps
        stage, count = f"Radiation, class {kind + 1}, damping {sea.damping:g}", start.shape[1]
        done, (record, sizes, state) = self.checkpoints.resumed(
            stage,
            lambda: [
                np.zeros((count, steps, reading_count(sea)), np.float32),
                np.zeros(steps),
                start.astype(np.float32),
            ],
        )
        self.advance(done / steps)
        following = sea.dynamics(kind).marched(state, self.grid.step / substeps)
        following, areas = (
            islice(following, substeps - 1, None, substeps),
            sea.cells.areas[: len(sea.cells)],
        )
        for first in range(done, steps, _BLOCK):
            last = min(first + _BLOCK, steps)
            states = [state, *islice(following, last - first - 1)]
            still = np.zeros((len(sea.setting.hull.sector), count * len(states)))
            read = readings(sea, kind, still, np.stack(states, axis=2).reshape(len(state), -1))
            record[:, first:last] = read.reshape(count, len(states), -1)
            sizes[first:last] = [mean_square(each, areas) for each in states]
            require_decay(sizes[:last], last == steps)
            state = next(following)
            self.checkpoints.reached(stage, last, [record, sizes, state], lambda: None)
            self.advance((last - first) / steps)
        return record

    def fields(self, velocities: bool) -> ImpulsiveFields:
        sea, symmetry = self.sea, self.sea.setting.hull.symmetry
        normals = self.modes.normals[self.rows]
        pulse = forcing.velocities(sea, normals)
        jump = forcing.displacements(sea, normals, self.modes.m_terms[self.rows])
        impulse, history, settled = {}, {}, {}
        for kind in sea.classes.tolist():
            dynamics, own_pulse, own_jump = (
                sea.dynamics(kind),
                *(f.in_class(symmetry, kind) for f in (pulse, jump)),
            )
            limit = dynamics.settled(own_jump)
            impulse[kind] = readings(sea, kind, own_pulse.normal_velocity, 0 * limit)
            settled[kind] = readings(sea, kind, own_jump.normal_velocity, limit)
            history[kind] = (
                settled[kind][:, None].astype(np.float32).repeat(self.grid.steps, axis=1)
            )
            present = present_in_class(normals, symmetry.split(normals)[kind])
            if present.any():
                start = (dynamics.rates(own_pulse) - limit)[:, present]
                history[kind][present] += self._departures(kind, start)
            for part in (impulse, history, settled):
                part[kind][~present] = 0.0
        through = normals, jump.normal_velocity.T[:, None], jump.normal_velocity.T
        pairs = zip((impulse, history, settled), through, strict=True)
        return ImpulsiveFields(
            *(whole_fields(sea, part, v if velocities else None) for part, v in pairs)
        )


def present_in_class(whole: Array, in_class: Array) -> Array:
    """Whether each mode has a share in a class, beyond rounding."""
    return np.abs(in_class).max(axis=-1) > 1e-6 * np.abs(whole).max(axis=-1)
