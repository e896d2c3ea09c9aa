"""The flow at points in the water, from the potential and the normal velocity on the hull."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.geometry.stand_off import stand_off
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.green.curved_rankine import assemble_curved, curved_sources
from impulsea_common.green.field_kernels import POTENTIAL, SLOPES, add_rankine, add_waves
from impulsea_common.green.pulsating import Waves, source_rules, waves_at
from impulsea_common.green.rankine import panel_frames, rigid_images
from impulsea_common.solution import Setting
from impulsea_common.units import Array

_PAIRS_AT_ONCE = 100_000
# The Rankine weights take 32 bytes a pair, so those that are kept take up to 500 MB.
_PAIRS_IN_A_BLOCK, _MOST_BLOCKS = 2_000_000, 8
# The vertical part of a steep panel's normal is less.
_STEEP = 0.7
# Of the sea bed's tables.
_MOST_KEPT_BYTES = 256 * 2**20


def _bands(points: int, panels: int, pairs: int = _PAIRS_AT_ONCE) -> list[slice]:
    size = 1 + pairs // panels
    return [slice(first, first + size) for first in range(0, points, size)]


def _on_curved(panels: CurvedPanels, points: Array, reflections: Array, out: Array) -> None:
    """That kernel adds the change along a lift to the value, so a long lift gives the slope."""
    sources, long = curved_sources(panels), 1e3 * panels.extent
    for band in _bands(len(points), len(panels)):
        count = len(points[band])
        sums = np.zeros((4, 2, 1, count, len(panels)))
        nowhere = np.full((count, 2), -1), np.zeros((count, 2))
        for lift, own in zip(long * np.eye(4, 3, -1), sums, strict=True):
            lifts = np.tile(lift, (count, 1))
            assemble_curved(
                sources, reflections, points[band], lifts, *nowhere, np.ones((1, 1)), own
            )
        sums[1:] = (sums[1:] - sums[0]) / long
        dipoles, monopoles = sums[:, :, 0].transpose(1, 2, 0, 3)
        out[band] = np.stack([monopoles, -dipoles], axis=2)


def _on_flat(panels: Panels, points: Array, reflections: Array, out: Array) -> None:
    """The potential slopes across each panel. With steps, the flow near them would be rough."""
    frames, calculus = panel_frames(panels), SurfaceCalculus(panels)
    slopes = [calculus.derivative(axis) for axis in np.eye(3)]
    for band in _bands(len(points), len(panels)):
        terms = np.zeros((len(points[band]), 4, 5, len(panels)))
        add_rankine(reflections, points[band], frames, panels.areas, terms)
        for axis, slope in enumerate(slopes):
            moments = terms[:, :, SLOPES + axis].reshape(-1, len(panels))
            terms[:, :, POTENTIAL] += (moments @ slope).reshape(-1, 4, len(panels))
        out[band] = terms[:, :, :SLOPES]


def rankine_weights(panels: Panels, points: Array, reflections: Array) -> Array:
    """(points, 4, 2, panels): 4 pi times the potential and the velocity at each point, for a unit
    normal velocity and a unit potential on each panel. `reflections` are `assemble_rankine`'s.
    """
    out, points = np.empty((len(points), 4, 2, len(panels)), np.float32), np.array(points, float)
    if isinstance(panels, CurvedPanels):
        _on_curved(panels, points, reflections, out)
    else:
        _on_flat(panels, points, reflections, out)
    return out


class _TopRow:
    """Steep flat panels at the waterline, up which the potential's slope is known better.

    Their neighbours give it at their lower edge, and the free surface makes it nu phi at their top.
    The mean over their upper half then gives the run-up to the third order.
    """

    def __init__(self, hull: Hull) -> None:
        panels, rows = hull.panels, np.unique(hull.waterline.panels)
        steep = (np.abs(panels.normals[rows, 2]) < _STEEP) & (panels.backs[rows] < 0)
        self.rows = rows = rows[steep & (not isinstance(panels, CurvedPanels))]
        self._panels, self._facing = Panels(panels.vertices[rows]), panels.normals[rows, 2]
        self._upward = np.array([0, 0, 1]) - self._facing[:, None] * panels.normals[rows]
        self._rise = np.empty((0, len(panels)))
        if len(rows):
            self._rise = SurfaceCalculus(panels).derivative(np.array([0.0, 0.0, 1.0]))[rows]

    def weights(self, points: Array, reflections: Array) -> Array:
        """(points, 4, rows), for a unit of `excess` on each."""
        out, frames = (
            np.empty((len(points), 4, len(self.rows)), np.float32),
            panel_frames(self._panels),
        )
        for band in _bands(len(points), len(self.rows)) if len(self.rows) else ():
            terms = np.zeros((len(out[band]), 4, 5, len(self.rows)))
            add_rankine(reflections, points[band], frames, self._panels.areas, terms)
            out[band] = np.einsum("pqar,ra->pqr", terms[:, :, SLOPES:], self._upward)
        return out

    def excess(self, nu: float, potentials: Array, normal_velocities: Array) -> Array:
        """(flows, rows): what the slope lacks. It fades out where a panel is deep for the wave."""
        radians = -nu * self._panels.centroids[:, 2]
        at_top = nu * (1 + radians) * potentials[:, self.rows]
        at_top -= self._facing * normal_velocities[:, self.rows]
        return 0.75 * (at_top - potentials @ self._rise.T) / (1 + radians**4)


class OffHull:
    """Green's identity with the pulsating source, for bodies at rest.

    Points that mirror one another in the hull's planes of symmetry share their integrals. If it is
    to be `reused` at the same frequencies, the tables of the sea bed are kept.
    """

    def __init__(self, setting: Setting, points: Array, reused: bool = False) -> None:
        self._kept: dict[float, Waves] = {}
        self._blocks: list[Array] = []
        self._room = _MOST_KEPT_BYTES * reused
        self._hull, self._depth = setting.hull, setting.depth
        symmetry, scale = self._hull.symmetry, 1e-12 * self._hull.panels.extent
        signs = np.where((points < 0) & [symmetry.x, symmetry.y, False], -1.0, 1.0)
        self._images = (signs @ symmetry.mirrors.T).argmax(axis=1)
        keys = np.round(points * signs / scale) + 0.0
        _, first, rows = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self._rows = rows.ravel()
        self._stand_off = stand_off(self._hull, (points * signs)[first], self._depth)
        self._top_row = _TopRow(self._hull)
        self._top_weights = self._top_row.weights(
            self._stand_off.samples, rigid_images(self._depth)
        )

    def _rankine(self) -> Iterator[tuple[Array, Array]]:
        """Some samples at a time, with their weights, which are kept while there is room."""
        panels, samples = self._hull.panels, self._stand_off.samples
        for index, band in enumerate(_bands(len(samples), len(panels), _PAIRS_IN_A_BLOCK)):
            if index < len(self._blocks):
                weights = self._blocks[index]
            else:
                weights = rankine_weights(panels, samples[band], rigid_images(self._depth))
                self._blocks += [weights] * (index < _MOST_BLOCKS)
            for part in _bands(len(weights), len(panels)):
                yield samples[band][part], weights[part]

    @cached_property
    def _rules(self) -> tuple[Array, Array, Array]:
        panels = self._hull.panels
        return source_rules(panels), norm(panels.sides).max(axis=1), panels.normals

    @cached_property
    def _reach(self) -> tuple[float, float]:
        """The greatest distance and depth at which the Green function is wanted."""
        corners = self._hull.panels.vertices.reshape(-1, 3)
        both = np.vstack([corners, self._stand_off.samples])
        span = np.maximum(both.max(axis=0) - corners.min(axis=0), corners.max(axis=0) - both.min(0))
        return float(np.hypot(*span[:2])), min(float(-both[:, 2].min()), self._depth)

    def _waves(self, frequency: float) -> Waves:
        if frequency in self._kept:
            return self._kept[frequency]
        waves = waves_at(frequency, self._depth, *self._reach)
        if waves.depth and self._room > 0:
            self._kept[frequency] = waves
            self._room -= waves.sum_cells.nbytes + waves.gap_cells.nbytes
        return waves

    def _mirrored(self, values: Array) -> Array:
        """(images x flows, panels): each flow, as it looks in each image."""
        order = self._hull.symmetry.order
        by_image = values.reshape(len(values), order, -1)
        seen = [by_image[:, np.arange(order) ^ image] for image in range(order)]
        return np.reshape(seen, (order * len(values), -1)).astype(np.complex64)

    def _at_points(self, sums: Array) -> Array:
        """From (samples, 4, images x flows) to (flows, points, 4)."""
        mirrors = np.insert(self._hull.symmetry.mirrors, 0, 1.0, axis=1)
        flows = self._stand_off.gather(np.moveaxis(sums, 2, 0) / (4 * np.pi))
        by_image = flows.reshape(len(mirrors), -1, *flows.shape[1:]).swapaxes(0, 1)
        return by_image[:, self._images, self._rows] * mirrors[self._images]

    def flow(self, frequency: float, potentials: Array, normal_velocities: Array) -> Array:
        """(flows, points, 4): the potential and the velocity, from (flows, panels) on the hull."""
        through, on_hull = self._mirrored(normal_velocities), self._mirrored(potentials)
        known, waves = np.hstack([through, on_hull]).T, self._waves(frequency)
        sums = []
        for samples, rankine in self._rankine():
            add_waves(waves, samples, *self._rules, weights := rankine.astype(np.complex64))
            sums.append(weights.reshape(len(samples), 4, -1) @ known)
        excess = self._top_row.excess(frequency**2, on_hull, through).T.astype(np.complex64)
        return self._at_points(np.concatenate(sums, dtype=complex) + self._top_weights @ excess)
