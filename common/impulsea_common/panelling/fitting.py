"""Moving the vertices just off the surface, so that the flat panels straddle it.

With its vertices on a convex surface a mesh lies wholly inside it, and 600 panels on a ship lose
about a hundredth of her volume.
"""

from typing import Any

import numpy as np

from impulsea_common.geometry.hull import WATERLINE_TOLERANCE
from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.panelling.editing import Shape, unfolded
from impulsea_common.panelling.moments import ODD_IN_X, ODD_IN_Y, ON_EDGE, moments, powers
from impulsea_common.panelling.pairing import paired, panel_vertices
from impulsea_common.panelling.sizing import Sizing
from impulsea_common.panelling.triangles import PLANES, RIM, WATERLINE, Triangles, summed, unit
from impulsea_common.units import Array

# The bilinear weights of a panel's four vertices at its 2 x 2 Gauss points.
_SIGNS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
_AT_GAUSS = (1 + _SIGNS[:, None] * _SIGNS / np.sqrt(3)).prod(axis=2) / 4
# Beside 1 for a miss along the normal: the cost of any shift, and of a miss of the waterline.
_INERTIA, _WATERLINE_WEIGHT = 0.04, 3.0
# An inner vertex keeps this share of its shortest edge from a plane, or the panels round it would
# lie awash or back to back with their images.
_CLEARANCE = 0.06
# The most that matching the hydrostatics may move a vertex, over its shortest edge.
_LARGEST_CORRECTION = 0.15


def _shortest_edges(surface: Triangles) -> Array:
    shortest, lengths = np.full(len(surface.points), np.inf), norm(surface.vectors())
    for ends in (surface.starts, surface.ends):
        np.minimum.at(shortest, ends, lengths)
    return shortest


def _misses(
    corners: Array, weights: Array, directions: Array, gaps: Array, count: int
) -> tuple[Any, Array]:
    """Rows that give the shift along `directions` of points weighted between `corners`."""
    from scipy.sparse import csr_array

    values = weights[None, :, :, None] * directions[:, :, None, :]
    columns = np.broadcast_to(3 * corners[:, None, :, None] + np.arange(3), values.shape)
    rows = np.arange(gaps.size).repeat(3 * corners.shape[1])
    return csr_array(
        (values.ravel(), (rows, columns.ravel())), (gaps.size, 3 * count)
    ), gaps.ravel()


class Fit:
    """No vertex goes further than `reach` from the free surface, so the draft is kept.

    `corners` (panels, 4) are the panels' vertices in `surface`.
    """

    def __init__(
        self, surface: Triangles, sizing: Sizing, mirrors: Symmetry, reach: float, under_water: bool
    ) -> None:
        self.surface, self._sizing, self._reach = surface, sizing, reach
        self.corners = panel_vertices(surface, paired(surface, sizing))
        self._side = -1 if under_water else 1
        marks = surface.vertex_marks
        self._fixed = marks[:, None] & PLANES > 0
        self._fixed[marks & (RIM if under_water else RIM | WATERLINE) > 0] = True
        self._waterline = np.nonzero(surface.marks.ravel() == WATERLINE)[0]
        self._shortest = _shortest_edges(surface)
        self._mirrors, self._misfit = mirrors, np.zeros(len(marks))

    @property
    def vertices(self) -> Array:
        return self.surface.points[self.corners]

    def _move(self, shifts: Array) -> None:
        points, reach = self.surface.points + np.where(self._fixed, 0.0, shifts), self._reach
        least = np.outer(_CLEARANCE * self._shortest, [1, 1, 0.5])
        least[:, 2] = least[:, 2].clip(1.2 * WATERLINE_TOLERANCE * reach, 0.5 * reach)
        signs = np.array([1, 1, self._side])
        bounded = ~self._fixed & [self._mirrors.x, self._mirrors.y, True]
        points = np.where(bounded, np.maximum(points * signs, least) * signs, points)
        points[:, 2] = points[:, 2].clip(-reach, reach)
        self.surface = unfolded(self.surface, points)

    def _to_surface(self, shape: Shape) -> tuple[Any, Array]:
        panels, count = Panels(self.vertices), len(self.surface.points)
        points, elements = panels.gauss_points, -panels.gauss_vector_areas
        feet, normals = shape.cloud.project(points.reshape(-1, 3), unit(elements).reshape(-1, 3))
        normals = normals.reshape(points.shape)
        gaps = dot(feet.reshape(points.shape) - points, normals)
        # Across a feature too small to have been followed, the nearest point is no guide.
        weights = np.sqrt(norm(elements)) * (dot(normals, unit(elements)) > 0.3)
        self._misfit = np.sqrt(
            np.bincount(self.corners.ravel(), (gaps**2).mean(axis=1).repeat(4), count)
        )
        return _misses(self.corners, _AT_GAUSS, normals * weights[..., None], gaps * weights, count)

    def _to_waterline(self, shape: Shape) -> tuple[Any, Array]:
        surface, sides = self.surface, self._waterline
        ends = np.column_stack([surface.starts[sides], surface.ends[sides]])
        points = ON_EDGE @ surface.points[ends]
        feet, along = shape.lines.project(points.reshape(-1, 3), np.full(ends.size, WATERLINE))
        across = np.cross(along, [0, 0, 1.0]).reshape(points.shape)
        across *= np.sqrt(_WATERLINE_WEIGHT * surface.areas[sides // 3])[:, None, None]
        gaps = dot(feet.reshape(points.shape) - points, across)
        return _misses(ends, ON_EDGE, across, gaps, len(surface.points))

    def straddle(self, shape: Shape) -> None:
        """By least squares of the panels' distances from the shape."""
        from scipy.sparse import diags_array, vstack
        from scipy.sparse.linalg import cg

        for _ in range(2):
            surface = self.surface
            rows, gaps = zip(self._to_surface(shape), self._to_waterline(shape), strict=True)
            matrix = vstack(rows) @ diags_array((~self._fixed).ravel().astype(float))
            areas = np.bincount(surface.starts, surface.areas.repeat(3) / 3).repeat(3) + 1e-300
            normal = matrix.T @ matrix + diags_array(_INERTIA * areas)
            shifts = cg(normal, matrix.T @ np.concatenate(gaps), M=diags_array(1 / areas))[0]
            self._move(shifts.reshape(-1, 3))
        self.corners = panel_vertices(self.surface, paired(self.surface, self._sizing))

    def _slopes(self) -> Array:
        """(moments, points, 3): how each moment changes as each vertex moves."""
        surface, sides, count = self.surface, self._waterline, len(self.surface.points)
        swept = summed(surface.starts, surface.vector_areas.repeat(3, axis=0) / 3, count)
        ends = np.append(surface.starts[sides], surface.ends[sides])
        widened = summed(
            ends, np.tile(np.cross([0, 0, 0.5], surface.vectors(sides)), (2, 1)), count
        )
        in_volume, in_plane = powers(surface.points)
        slopes = np.concatenate([in_volume[..., None] * swept, in_plane[..., None] * widened])
        return np.where(self._fixed, 0.0, slopes)

    def match(self, wanted: Array) -> None:
        """Take out what is left of the error in the `wanted` moments of volume and waterplane.

        Each vertex moves in proportion to its panels' misfit, so a flat face stays flat.
        """
        # The first moments about a plane of symmetry vanish of themselves.
        used = np.ones(len(wanted), bool)
        used[ODD_IN_X], used[ODD_IN_Y] = not self._mirrors.x, not self._mirrors.y
        freedom = self._misfit + 1e-3 * self._misfit.mean() + 1e-9 * self._shortest
        freedom /= np.bincount(self.surface.starts, self.surface.areas.repeat(3)) + 1e-300
        for _ in range(3):
            errors = (wanted - moments(self.surface, self.corners))[used]
            slopes = self._slopes()[used]
            gram = np.einsum("ipx,p,jpx->ij", slopes, freedom, slopes)
            scales = 1 / np.sqrt(np.diag(gram) + 1e-300)
            gram = gram * scales * scales[:, None] + 1e-3 * np.eye(len(gram))
            factors = np.linalg.solve(gram, errors * scales) * scales
            shifts = freedom[:, None] * np.tensordot(factors, slopes, 1)
            limits = _LARGEST_CORRECTION / 3 * self._shortest / (norm(shifts) + 1e-300)
            self._move(shifts * limits.clip(max=1)[:, None])
