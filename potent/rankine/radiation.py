"""The fields of an impulsive velocity in each mode, marched in time."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.modes import Modes
from impulsea_common.solution import ImpulsiveFields
from impulsea_common.units import Array
from potent.rankine import forcing
from potent.rankine.dynamics import Forcing
from potent.rankine.fields import reading_count, readings, seen_rows, whole_fields
from potent.rankine.grid import Grid
from potent.rankine.growth import require_decay
from potent.rankine.reduced import reduced_records
from potent.rankine.sea import Sea
from potent.running.checkpoints import Checkpoints


@frozen
class RadiationMarch:
    """An impulse of velocity is also a step of displacement. `rows` are the modes that radiate."""

    sea: Sea
    modes: Modes
    rows: Array
    grid: Grid
    checkpoints: Checkpoints

    def _departures(self, kind: int, starts: Array) -> Array:
        """(problems, steps, readings) of the free states that begin at `starts`."""
        sea, grid, count = self.sea, self.grid, len(self.sea.cells)
        resolvent = sea.dynamics(kind).resolvent(2 / grid.wave_step)
        records = reduced_records(resolvent, sea.energy_weights, starts, grid)
        sizes, seen = np.zeros(grid.steps), seen_rows(sea)
        for record in records:
            elevations = record.basis[:, count:] * np.sqrt(sea.cells.areas[:count])
            sizes += (record.coordinates @ (elevations @ elevations.T) * record.coordinates).sum(1)
        require_decay(sizes, True)
        departures = np.empty((len(records), grid.steps, reading_count(sea)), np.float32)
        for record, own in zip(records, departures, strict=True):
            read = readings(sea, kind, None, record.basis[:, seen])
            np.matmul(record.coordinates.astype(np.float32), read, out=own)
        return departures

    def _in_class(self, kind: int, pulse: Forcing, jump: Forcing) -> list[Array]:
        """The readings of the impulse, of the history, and of the state that it settles to."""
        sea, symmetry, dynamics = self.sea, self.sea.setting.hull.symmetry, self.sea.dynamics(kind)
        normals = pulse.normal_velocity.T
        pulse, jump = pulse.in_class(symmetry, kind), jump.in_class(symmetry, kind)
        present = present_in_class(normals, pulse.normal_velocity.T)
        limit = dynamics.settled(jump)
        seen = limit[seen_rows(sea)].T
        impulse = readings(sea, kind, pulse.normal_velocity.T, 0 * seen) * present[:, None]
        settled = readings(sea, kind, jump.normal_velocity.T, seen) * present[:, None]
        history = settled[:, None].astype(np.float32).repeat(self.grid.steps, axis=1)
        if present.any():
            history[present] += self._departures(kind, (dynamics.rates(pulse) - limit)[:, present])
        return [impulse, history, settled]

    def fields(self, velocities: bool) -> ImpulsiveFields:
        sea, normals = self.sea, self.modes.normals[self.rows]
        pulse = forcing.velocities(sea, normals)
        jump = forcing.displacements(sea, normals, self.modes.m_terms[self.rows])
        stage = f"Radiation, damping {sea.damping:g}"
        done, parts = self.checkpoints.resumed(stage, list)
        if not done:
            by_class = sea.in_each_class(lambda kind: self._in_class(kind, pulse, jump))
            parts = [part for own in by_class.values() for part in own]
            self.checkpoints.reached(stage, 1, parts, lambda: None)
        through = normals, jump.normal_velocity.T[:, None], jump.normal_velocity.T
        return ImpulsiveFields(
            *(
                whole_fields(
                    sea,
                    dict(zip(sea.classes.tolist(), parts[index :: len(through)], strict=True)),
                    own if velocities else None,
                )
                for index, own in enumerate(through)
            )
        )


def present_in_class(whole: Array, in_class: Array) -> Array:
    """Whether each mode has a share in a class, beyond rounding."""
    return np.abs(in_class).max(axis=-1) > 1e-6 * np.abs(whole).max(axis=-1)
