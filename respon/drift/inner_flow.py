"""The velocity just inside the hull that Green's identity makes of a flow on the panels.

A disturbance with the velocity v on the hull is the flow of a sheet of sources n . v and vortices
n x v, and inside that sheet the water would be still. What the panels leave there instead is their
error, which is large only beside a sharp edge.
"""

import math
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Waterline
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.green.off_lid import OffLid
from impulsea_common.green.pulsating import waves_at
from impulsea_common.green.rankine import panel_frames, rigid_images
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.drift.sheet_kernels import COARSE, mean_rules, rankine_means, wave_gradients

# Pairs of panels whose matrices are held at once.
_PAIRS = 400_000
# A piece of the waterline over its panel's height, and the most pieces to one panel.
_LONGEST_PIECE, _MOST_PIECES = 1.57, 8
_MIRRORED_VORTEX = np.array([1, -1, -1, 1], np.float32)


@frozen
class Disturbances:
    """A row for each flow: on the hull's panels, and the `inflows` on those of a damping lid."""

    frequencies: Array
    potentials: Array
    velocities: Array
    inflows: Array

    def where(self, keep: Array) -> "Disturbances":
        return Disturbances(*(part[keep] for part in vars(self).values()))


def _induced(matrices: Array, strengths: Array) -> Array:
    """(flows, rows, 3), from a kernel's matrices and the `strengths` (elements, flows, 4)."""
    count, flows, _ = strengths.shape
    sums = sum(
        (matrix.reshape(-1, count) @ own.reshape(count, -1).view(matrix.dtype)).view(own.dtype)
        for matrix, own in zip(matrices, (strengths, strengths * _MIRRORED_VORTEX), strict=True)
    )
    by_x, by_y, by_z = np.reshape(sums, (-1, 3, flows, 4)).transpose(1, 3, 2, 0)
    # Sources move the water along the gradient, and vortices by Biot and Savart's law.
    return np.stack(
        [
            by_x[0] + by_z[2] - by_y[3],
            by_y[0] + by_x[3] - by_z[1],
            by_z[0] + by_y[1] - by_x[2],
        ],
        axis=-1,
    ) / (4 * np.pi)


class InnerFlow:
    """It is worked out on the meshed sector, for each flow and its mirror images."""

    def __init__(self, solution: Solution) -> None:
        self._setting = setting = solution.setting
        self._hull, lid = setting.hull, solution.damping_lid
        self._lid = OffLid(lid.panels, setting.depth, self._hull.panels.centroids) if lid else None
        self._panels = panels = setting.hull.panels
        flat = Panels(panels.vertices)
        radii = norm(flat.vertices - flat.centroids[:, None]).max(axis=1)
        self._discs = np.column_stack([flat.centroids, radii, flat.areas])
        self._frames, self._rules = panel_frames(flat), mean_rules(flat.flat_vertices)

    def _mirrored(self, flows: Disturbances) -> tuple[Array, Array]:
        """The potentials and velocities, as seen from each image of the sector in turn."""
        mirrors = self._hull.symmetry.mirrors
        blocks = np.arange(len(self._panels)).reshape(len(mirrors), -1)
        orders = [blocks[np.arange(len(mirrors)) ^ image].ravel() for image in range(len(mirrors))]
        return (
            np.concatenate([flows.potentials[:, order] for order in orders]),
            np.concatenate(
                [flows.velocities[:, o] * m for o, m in zip(orders, mirrors, strict=True)]
            ),
        )

    def _unfolded(self, values: Array) -> Array:
        """From (images x flows, rows, 3) to (flows, panels, 3)."""
        mirrors = self._hull.symmetry.mirrors
        return np.hstack(
            list(values.reshape(len(mirrors), -1, *values.shape[1:]) * mirrors[:, None, None])
        )

    def _sheet(self, velocities: Array) -> Array:
        """(flows, panels, 4): each panel's source and vortex."""
        areas = self._panels.vector_areas
        return np.dstack([dot(velocities, areas), np.cross(areas, velocities)])

    def _bands(self) -> list[Array]:
        rows = len(self._hull.sector)
        return np.array_split(
            np.arange(rows), min(rows, math.ceil(rows * len(self._panels) / _PAIRS))
        )

    def _by_rankine(self, flows: Disturbances) -> tuple[Array, Array]:
        """The sheets and their images in the surface and the bed: all of them, and each body's own.

        The rim of a sheet cancels that of its image in the surface.
        """
        images, bodies = rigid_images(self._setting.depth), self._setting.origins[:, 2]
        sheet = self._sheet(self._mirrored(flows)[1]).swapaxes(0, 1)
        strengths, whole, own = np.ascontiguousarray(sheet, np.complex64), [], []
        for rows in self._bands():
            matrices = np.zeros((2, len(rows), 3, len(strengths)), np.float32)
            rankine_means(rows, images, self._discs, self._frames, self._rules, matrices)
            whole.append(_induced(matrices, strengths))
            same = bodies[rows, None, None] == bodies
            own.append(whole[-1] if same.all() else _induced(matrices * same, strengths))
        return self._unfolded(np.hstack(whole)), self._unfolded(np.hstack(own))

    @cached_property
    def _rim(self) -> Waterline:
        """The waterline, where the sheet ends in a vortex, in pieces as short as their panels are
        deep.
        """
        line = self._hull.waterline
        slender = line.lengths**2 / self._panels.areas[line.panels]
        counts = np.ceil(slender / _LONGEST_PIECE).clip(1, _MOST_PIECES).astype(int)
        edges = np.repeat(np.arange(len(line)), counts)
        steps = ((line.ends - line.starts) / counts[:, None])[edges]
        before = np.arange(len(edges)) - (np.cumsum(counts) - counts)[edges]
        starts = line.starts[edges] + before[:, None] * steps
        return Waterline(line.panels[edges], starts, starts + steps)

    @cached_property
    def _with_rim(self) -> tuple[Array, Array]:
        """The discs and the coarse rules of the panels, and then of the rim."""
        rim, (nodes, weights) = self._rim, np.polynomial.legendre.leggauss(COARSE)
        middles, halves = (rim.ends + rim.starts) / 2, (rim.ends - rim.starts) / 2
        points = middles[:, None] + nodes[:, None] * halves[:, None]
        rules = np.dstack([points, np.broadcast_to(weights / 2, points.shape[:2])])
        discs = np.column_stack([middles, norm(halves), rim.lengths])
        return np.vstack([self._discs, discs]), np.vstack([self._rules[:, :COARSE], rules])

    def _on_line(self, line: Waterline, potentials: Array, velocities: Array) -> Array:
        offsets = (line.starts + line.ends) / 2 - self._panels.centroids[line.panels]
        return potentials[:, line.panels] + dot(velocities[:, line.panels], offsets)

    def _rim_under_bed(self, rows: Array) -> Array:
        """(rows, 3, pieces): the gradient of 1 / r from the rim's image in the bed."""
        images = (self._rim.starts + self._rim.ends) / 2 - [0, 0, 2 * self._setting.depth]
        offsets = self._discs[rows, None, :3] - images
        return (-offsets / norm(offsets)[..., None] ** 3).swapaxes(1, 2)

    def _by_waves(self, flows: Disturbances) -> Array:
        """At the centroids, for flows of one frequency."""
        rim, (potentials, velocities), parts = self._rim, self._mirrored(flows), []
        along = np.column_stack([np.zeros(len(rim)), rim.ends - rim.starts])
        vortices = self._on_line(rim, potentials, velocities)[..., None] * along
        sheet = np.hstack([self._sheet(velocities), vortices]).swapaxes(0, 1)
        strengths = np.ascontiguousarray(sheet, np.complex64)
        span = float(norm(np.ptp(self._panels.vertices[..., :2], axis=(0, 1))))
        waves = waves_at(float(flows.frequencies[0]), self._setting.depth, span, self._hull.draft)
        for rows in self._bands():
            matrices = np.zeros((2, len(rows), 3, len(strengths)), np.complex64)
            wave_gradients(waves, self._discs[rows, :3], *self._with_rim, matrices)
            if math.isfinite(self._setting.depth):
                matrices[1, ..., len(self._panels) :] += self._rim_under_bed(rows)
            parts.append(_induced(matrices, strengths))
        return self._unfolded(np.hstack(parts))

    def _off_centroids(self, flows: Disturbances) -> Array:
        """What the mean of the wave part over a panel at the waterline has beyond its centroid's.

        At a distance r from the rim, that part moves the water inwards at omega^2 phi log(r) / pi,
        and the mean of the logarithm is less by 1 - log 2 than it is half way down.
        """
        line, excess = self._hull.waterline, np.zeros_like(flows.velocities)
        potentials = self._on_line(line, flows.potentials, flows.velocities)
        sizes = flows.frequencies[:, None] ** 2 * potentials * (math.log(2) - 1) / math.pi
        excess[:, line.panels] = sizes[..., None] * line.vector_lengths / line.lengths[:, None]
        return excess

    def velocities(self, flows: Disturbances) -> tuple[Array, Array]:
        """Each is (flows, panels, 3), as means over the panels: the inner flow, and the velocity
        that each body's sheet and its images make on that body.
        """
        whole, own = self._by_rankine(flows)
        # On the sheet itself the velocity is the mean of those on its two sides.
        inner = whole - flows.velocities / 2 + self._off_centroids(flows)
        for frequency in np.unique(flows.frequencies):
            group = flows.frequencies == frequency
            inner[group] += self._by_waves(flows.where(group))
            if self._lid:
                inner[group] += self._lid.flow(float(frequency), flows.inflows[group])[..., 1:]
        return inner, own
