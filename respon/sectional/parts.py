"""Cuts, and the weights that integrate a pressure over the part of a hull beyond each."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.clipping import clipped_panels
from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.elements import interpolation
from impulsea_common.geometry.panels import Panels, dot, grid_quadrilaterals, norm
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.modes import BodyFrame, rigid_components
from impulsea_common.units import Array

# A curved panel that is cut is taken as this many flat ones a side.
_FACETS = 24


@frozen
class Cut:
    """The plane through `point` that is square to the body's x or y `axis`.

    The part beyond it lies forward or to port, and its moments are about the point.
    """

    axis: int
    point: Array

    def heights(self, points: Array) -> Array:
        return points[..., self.axis] - self.point[self.axis]

    @property
    def transfer(self) -> Array:
        """(6, 6): from a force and its moment about the origin, to that about the point."""
        matrix = np.eye(6)
        matrix[3:, :3] = -np.cross(np.eye(3), self.point)
        return matrix

    def sides(self, corners: Array, inward: Array, tolerance: float) -> tuple[Array, Array]:
        """Which faces (faces, corners, 3) lie wholly beyond it, and which it crosses.

        A face in its plane goes with the hull behind it, so that a cut at a flat end is free of
        load. `inward` are the faces' normals.
        """
        heights = self.heights(corners)
        beyond, short = heights.max(axis=1) > tolerance, heights.min(axis=1) < -tolerance
        return ~short & (beyond | (inward[:, self.axis] > 0)), beyond & short


def _gauss_weights(panels: Panels) -> Array:
    """(6, panels, 4): the rigid normals times dS."""
    return np.moveaxis(rigid_components(panels.gauss_points, panels.gauss_vector_areas), 1, 2)


def _of_flat(panels: Panels, cut: Cut) -> Array:
    """(6, panels, 4), for a pressure that is the plane fitted to its values at the Gauss points."""
    corners, owners = clipped_panels(panels.vertices, cut.heights(panels.vertices))
    diagonals = panels.vertices[:, 2] - panels.vertices[:, 0]
    diagonals += (panels.vertices[:, 3] - panels.vertices[:, 1]) / np.pi
    tangents = np.stack([diagonals, np.cross(panels.normals, diagonals)], axis=-1)
    tangents /= dot(diagonals, diagonals)[:, None, None]

    def basis(points: Array, own: Array | slice) -> Array:
        places = (points - panels.centroids[own, None]) @ tangents[own]
        return np.concatenate([np.ones((*places.shape[:2], 1)), places], axis=-1)

    roots = np.sqrt(norm(panels.gauss_vector_areas))
    fit = (
        np.linalg.pinv(roots[..., None] * basis(panels.gauss_points, slice(None))) * roots[:, None]
    )
    pieces, weights = Panels(corners), np.zeros((len(panels), 6, 4))
    moments = np.einsum("jpg,pgb->pjb", _gauss_weights(pieces), basis(pieces.gauss_points, owners))
    np.add.at(weights, owners, moments @ fit[owners])
    return weights.swapaxes(0, 1)


def _of_curved(panels: CurvedPanels, crossed: Array, cut: Cut) -> Array:
    """(6, cells, 4), for a pressure that is a polynomial over each of the `crossed` elements."""
    elements, places = panels.elements.take(crossed), np.linspace(-1, 1, _FACETS + 1)
    u, v = np.meshgrid(places, places, indexing="ij")
    facets = grid_quadrilaterals(elements.at(places, places)[0])
    parameters = np.tile(grid_quadrilaterals(np.stack([u, v, 0 * u], -1)), (len(elements), 1, 1))
    corners, owners = clipped_panels(np.concatenate([facets, parameters], -1), cut.heights(facets))
    owners, at = owners // _FACETS**2, Panels(corners[..., 3:]).gauss_points
    along, across = (
        interpolation(elements.rule[0], at[..., axis].ravel())[0].reshape(len(at), 4, -1)
        for axis in (0, 1)
    )
    own = _gauss_weights(Panels(corners[..., :3])) * elements.senses[owners, None]
    weights = np.zeros((len(elements), 6, *[elements.points_per_side] * 2))
    np.add.at(weights, owners, np.einsum("jpg,pgu,pgv->pjuv", own, along, across))
    return np.repeat(weights.swapaxes(0, 1).reshape(6, -1, 1) / 4, 4, axis=2)


@frozen
class PartWeights:
    """For the forces on each part, and their moments about the body's origin, in its own axes.

    The last part is the whole body. `at_gauss` (parts, 6, panels, 4) takes a pressure at the Gauss
    points, and `uniform` (parts, 6, panels) one that is constant on each panel. `shares` (parts,
    panels) is how much of each panel is in the part.
    """

    at_gauss: Array
    uniform: Array
    shares: Array


def part_weights(
    panels: Panels, frame: BodyFrame, cuts: list[Cut], own: Array | None = None
) -> PartWeights:
    """`panels` are in the hull's axes. `own` marks the body's, if they are not all."""
    local, own = panels.moved(frame.local), np.ones(len(panels), bool) if own is None else own
    at_gauss = np.tile(_gauss_weights(local) * own[:, None], (len(cuts) + 1, 1, 1, 1))
    rigid = rigid_components(local.centroids, local.vector_areas) * own
    uniform = np.tile(rigid, (len(cuts) + 1, 1, 1))
    group = len(local) // local.element_count
    outlines, inward = local.vertices.reshape(-1, 4 * group, 3), local.normals[::group]
    for index, cut in enumerate(cuts):
        whole, crossed = cut.sides(outlines, inward, ROUNDING * local.extent)
        at_gauss[index] *= whole.repeat(group)[:, None]
        uniform[index] *= whole.repeat(group)
        if (crossed := crossed & own[::group]).any():
            if isinstance(local, CurvedPanels):
                weights = _of_curved(local, crossed, cut)
            else:
                weights = _of_flat(local.where(crossed), cut)
            at_gauss[index][:, crossed.repeat(group)] = weights
            uniform[index][:, crossed.repeat(group)] = weights.sum(axis=2)
    shares = np.einsum("cjp,pj->cp", uniform[:, :3], local.normals) / local.areas
    return PartWeights(at_gauss, uniform, shares)
