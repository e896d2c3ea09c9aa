"""The flow at field points, as a linear reading of the hull's normal velocity and the cells' state.

Under the surface it is Green's identity over the hull and the cells. On the surface it is the
cells' own values, interpolated, and just under it a blend of the two.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.cell_values import cell_interpolation
from impulsea_common.geometry.clearance import inside
from impulsea_common.geometry.panels import dot
from impulsea_common.geometry.stand_off import stand_off
from impulsea_common.green.elementary import BATCH
from impulsea_common.green.off_hull import rankine_weights
from impulsea_common.units import Array
from potent.rankine.polygons import cell_influences, outlines_of, spread_of

if TYPE_CHECKING:
    from potent.rankine.sea import Sea

# Over the width of the cells: the depth from which their edges are not felt, and the step of the
# differences that give the velocity.
_SMOOTH_DEPTH, _STEP = 0.4, 0.04
_POINTS_AT_ONCE = 32


@frozen
class _Batch:
    """`rows` are (points, 5, the sector's panels and cells) for each class. The `velocity` is the
    steady flow's, and `head` is its pressure.
    """

    rows: dict[int, Array]
    velocity: Array
    head: Array


class FieldReader:
    """The five readings at a point are those of `FIELD_QUANTITIES`.

    Weights act on the normal velocity and the potential on the whole hull, and then on phi_z and
    the potential on all the cells.
    """

    def __init__(self, sea: "Sea") -> None:
        from scipy.spatial import cKDTree

        self._sea, self._setting, cells = sea, sea.setting, sea.cells
        hull, depth = sea.setting.hull, sea.setting.depth
        self._points = stand_off(hull, sea.field_points, depth).places
        self._spacings = cells.spacings[cKDTree(cells.centroids).query(self._points * [1, 1, 0])[1]]
        self._reflections = np.array(
            [(1, 0, 1), (-1, -2 * depth, 1)][: 1 + math.isfinite(depth)], float
        )
        self._ends = np.cumsum([len(hull.panels), len(hull.panels), len(cells.areas)])
        self._outlines = outlines_of(cells)
        self._spread = spread_of(sea.stencils)

    def _of_cells(self, points: Array) -> Array:
        """(points, 2 x cells): 4 pi times the potential, as `identities` has it."""
        batches = np.split(points, range(BATCH, len(points), BATCH))
        parts = [
            cell_influences(self._reflections, batch, self._outlines, self._spread, float).T
            for batch in batches
        ]
        return np.concatenate(parts).reshape(len(points), -1)

    def _under_surface(self, points: Array, spacings: Array) -> Array:
        """(points, 4, weights)."""
        hull = self._setting.hull
        standing = stand_off(hull, points, self._setting.depth)
        samples = standing.samples
        steps = _STEP * np.append(spacings, np.tile(spacings[standing.close], 2))[:, None]
        of_cells = [self._of_cells(samples)] + [
            (self._of_cells(samples + steps * axis) - self._of_cells(samples - steps * axis))
            / (2 * steps)
            for axis in np.eye(3)
        ]
        of_hull = rankine_weights(hull.panels, samples, self._reflections)
        weights = np.dstack([of_hull.reshape(len(samples), 4, -1), np.stack(of_cells, axis=1)])
        return np.moveaxis(standing.gather(np.moveaxis(weights, 2, 0)), 0, 2) / (4 * np.pi)

    def _on_surface(self, fit: Any) -> Array:
        """(points, 5, weights). The convection takes in the damping and the flow off a stern, so
        that the pressure is the solver's own elevation.
        """
        sea, weights = self._sea, np.zeros((fit.shape[0], 5, self._ends[-1] + fit.shape[1]))
        _, on_hull, rising, on_cells = np.split(weights, self._ends, axis=2)
        on_potential, _, from_hull = sea.terms(True)
        on_cells[:, 0] = rising[:, 3] = fit.toarray()
        for row, operator in ((1, sea.stencils.by_x), (2, sea.stencils.by_y), (4, on_potential)):
            on_cells[:, row] = (fit @ operator).toarray()
        on_hull[:, 4] = -(fit @ from_hull).toarray()
        return weights

    def _in_class(self, weights: Array, kind: int) -> Array:
        signs = self._setting.hull.symmetry.characters[kind]
        through, on_hull, rising, on_cells = (
            signs @ part.reshape(*part.shape[:2], len(signs), -1)
            for part in np.split(weights, self._ends, axis=2)
        )
        found = np.dstack([on_hull, rising]).reshape(5 * len(weights), -1)
        found = found.astype(np.float32) @ self._sea.transfers[kind]
        found = found.reshape(len(weights), 5, -1)
        return (np.dstack([through, on_cells]) + found).astype(np.float32)

    def _batch(self, chosen: Array) -> _Batch:
        sea, setting, points = self._sea, self._setting, self._points[chosen]
        hull, speed = setting.hull, setting.speed
        smooth = np.minimum(_SMOOTH_DEPTH * self._spacings[chosen], setting.depth / 2)
        share = (1 + points[:, 2] / smooth).clip(0) * ~inside(hull, points * [1, 1, 0])
        lowered = np.column_stack([points[:, :2], np.where(share > 0, -smooth, points[:, 2])])
        under = self._under_surface(lowered, self._spacings[chosen])
        stream = speed * sea.stream.normal_velocity, speed * sea.stream.potential
        steady = np.concatenate([*stream, 0 * sea.steady_potential, sea.steady_potential])
        velocity = under[:, 1:] @ steady - speed * setting.course
        under = np.concatenate([under, velocity[:, None] @ under[:, 1:]], axis=1)
        fit = cell_interpolation(sea.cells.centroids, hull.waterline, points)

        def blend(on_surface: Array, below: Array) -> Array:
            return (share * on_surface.T + (1 - share) * below.T).T

        weights = blend(self._on_surface(fit), under)
        weights[:, 4] /= speed
        squares = blend(fit @ dot(sea.velocity, sea.velocity), dot(velocity, velocity))
        return _Batch(
            {kind: self._in_class(weights, kind) for kind in sea.classes.tolist()},
            blend(fit @ sea.velocity, velocity),
            (speed**2 - squares) / 2,
        )

    @cached_property
    def _whole(self) -> _Batch:
        count = len(self._points)
        chosen = np.array_split(np.arange(count), math.ceil(count / _POINTS_AT_ONCE))
        parts = list(map(self._batch, chosen))
        return _Batch(
            {kind: np.concatenate([part.rows[kind] for part in parts]) for kind in parts[0].rows},
            np.concatenate([part.velocity for part in parts]),
            np.concatenate([part.head for part in parts]),
        )

    def prepare(self) -> None:
        """Work out the weights now, rather than at the first reading."""
        _ = self._whole

    @property
    def disturbance(self) -> Array:
        return self._whole.velocity + self._setting.speed * self._setting.course

    def read(self, kind: int, normal_velocity: Array, state: Array) -> Array:
        """(5, points, problems), in one class of symmetry. The elevations may be left off."""
        rows = self._whole.rows[kind]
        known = np.vstack([normal_velocity, state[: len(self._sea.cells)]])
        found = rows.reshape(-1, len(known)) @ known.astype(np.float32)
        return found.reshape(len(rows), 5, -1).swapaxes(0, 1)

    def steady_pressure(self, state: Array) -> Array:
        """With the steady waves in this `state`."""
        still = np.zeros((len(self._setting.hull.sector), 1))
        return self._whole.head - self._setting.speed * self.read(0, still, state)[4, :, 0]
