"""Galerkin's method: B-splines on each patch, and an equation that is each one's weighted mean."""

from typing import Any

import numpy as np

from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.units import Array
from potent.integrals.unknowns import AtPoints, IdentityRules, PanelValues, as_index
from potent.integrals.wave_samples import from_samples

_POINTS_AT_ONCE = 64


def _splines_at(parameters: Array, count: int, order: int) -> Any:
    """(parameters, splines), with a knot at each whole number from 0 to `count`."""
    from scipy.interpolate import BSpline

    knots = np.clip(np.arange(1 - order, count + order), 0, count).astype(float)
    return BSpline.design_matrix(parameters, knots, order - 1)


def _on_patch(panels: CurvedPanels, patch: range, least_depth: float) -> tuple[Any, Any]:
    """The patch's (cells, splines), and its (cells, cells) from the waves' samples."""
    from scipy.sparse import kron

    side, places = panels.elements.points_per_side, panels.elements.rule[0]
    last, orders = np.split(panels.elements.places[patch[-1]], 2)
    counts, own = last + 1, panels.cells_of(patch)
    parameters = [(np.arange(count)[:, None] + (1 + places) / 2).ravel() for count in counts]
    # The number of the cell at each place in the patch's grid, and the other way round.
    grid = np.arange(len(patch) * side**2).reshape(*counts, side, side).swapaxes(1, 2)
    grid = grid.reshape(counts * side)
    cells, points = np.argsort(grid.ravel()), panels.centroids[own][grid]

    along, across = map(_splines_at, parameters, counts, orders)
    splines = np.arange(along.shape[1] * across.shape[1]).reshape(along.shape[1], -1)
    # Neighbouring equations should lie at one depth, for the compression.
    if np.ptp(points[..., 2], axis=1).mean() > np.ptp(points[..., 2], axis=0).mean():
        splines = splines.T
    spread = from_samples(points, panels.normals[own][grid], parameters, least_depth)
    return kron(along, across, format="csr")[cells][:, splines.ravel()], spread[cells][:, cells]


class _Projection:
    """`tests` is (unknowns, field points), and `trials` (unknowns, source points)."""

    def __init__(self, tests: Any, trials: Any) -> None:
        self._tests, self._trials = (part.tocsr().astype(np.float32) for part in (tests, trials))
        self._batches: dict[range, list[tuple[Array, slice, Array]]] = {}

    def points_of(self, rows: range) -> Array:
        return np.unique(self._tests[as_index(rows)].indices)

    def _batches_of(self, rows: range) -> list[tuple[Array, slice, Array]]:
        """A few points at a time, with the rows that they feed and their weights there."""
        if rows not in self._batches:
            tests, points, batches = self._tests[as_index(rows)], self.points_of(rows), []
            for batch in np.array_split(points, -(-len(points) // _POINTS_AT_ONCE)):
                weights = tests[:, batch].toarray()
                fed = np.nonzero(weights.any(axis=1))[0]
                batches.append((batch, slice(fed[0], fed[-1] + 1), weights[fed[0] : fed[-1] + 1]))
            self._batches[rows] = batches
        return self._batches[rows]

    def __call__(self, rows: range, at_points: AtPoints) -> Array:
        total: Array = np.empty(0)
        for points, fed, weights in self._batches_of(rows):
            values = at_points(points)
            if not total.size:
                total = np.zeros((*values.shape[:-2], len(rows), values.shape[-1]), values.dtype)
            total.view(values.real.dtype)[..., fed, :] += weights @ values.view(values.real.dtype)
        columns = self._trials @ total.reshape(-1, total.shape[-1]).T
        return np.ascontiguousarray(columns.T).reshape(*total.shape[:-1], -1)


class SplineValues(PanelValues):
    """The waves are taken at samples, and the rest of the identity at every Gauss point."""

    is_by_panel = False

    def __init__(self, panels: CurvedPanels, lid_panels: int, least_depth: float) -> None:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        def with_lid(part: Any) -> Any:
            return sparse.block_diag(
                [part, *[sparse.identity(lid_panels)] * bool(lid_panels)], "csr"
            )

        parts = [_on_patch(panels, patch, least_depth) for patch in panels.elements.patches]
        splines, spread = (sparse.block_diag(each, "csr") for each in zip(*parts, strict=True))
        super().__init__(splines.T @ panels.areas, lid_panels)
        self._panels = panels
        weighted = splines.T @ sparse.diags(panels.areas)
        self._splines, self._means = splines, sparse.diags(1 / self.areas) @ weighted
        self._overlaps = splu((self._means @ splines).tocsc())
        self._of_points = _Projection(with_lid(self._means), with_lid(splines.T))
        self.samples = np.unique(with_lid(spread).nonzero()[1])
        trials = with_lid(weighted @ spread @ sparse.diags(1 / panels.areas))[:, self.samples]
        self._of_waves = _Projection(with_lid(self._means @ spread), trials)

    def fit(self, values: Array) -> Array:
        if np.iscomplexobj(values):
            return self.fit(values.real) + 1j * self.fit(values.imag)
        means = self._means @ values.reshape(-1, values.shape[-1]).T
        return self._overlaps.solve(means).T.reshape(*values.shape[:-1], self.hull_size)

    def on_panels(self, unknowns: Array) -> Array:
        flat = super().on_panels(unknowns).reshape(-1, self.hull_size)
        values = (self._splines @ flat.T).T.astype(unknowns.dtype)
        return values.reshape(*unknowns.shape[:-1], self._splines.shape[0])

    def samples_of(self, rows: range) -> Array:
        return self._of_waves.points_of(rows)

    def wave_matrix(self, rows: range, at_samples: AtPoints) -> Array:
        return self._of_waves(rows, at_samples)

    def identity(self, rules: IdentityRules) -> Array:
        return rules.curved(self._panels, self._of_points)

    def summary_lines(self) -> list[str]:
        orders = sorted(set(self._panels.elements.places[:, 2:].ravel().tolist()))
        return [
            f"B-splines of order {' and '.join(map(str, orders))}: {self.hull_size} unknowns in "
            f"each symmetry class, and {self.size - self.hull_size} on the lid"
        ]
