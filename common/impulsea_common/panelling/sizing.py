"""How large the panels should be at each place, and which way their rows should run."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.lines import Lines
from impulsea_common.panelling.triangles import WATERLINE, summed, unit
from impulsea_common.units import Array

SAMPLES_PER_PANEL, _SAMPLES_PER_SITE = 60, 12
# The samples that give a curvature reach over a third of a panel; smaller bends count as edges.
_CURVATURE_SAMPLES, _NEIGHBOURS, _SMOOTHINGS = 24, 8, 3
# The most that bending may shorten a panel's side.
_FINEST = 4.5
# The pull on the rows, beside 1 for that of each neighbour.
_ALONG_WATERLINE, _ALONG_LINE, _ALONG_BEND, _ALONG_SHIP = 20.0, 3.0, 0.5, 0.05


def applied(tensors: Array, vectors: Array) -> Array:
    return np.einsum("...ij,...j->...i", tensors, vectors)


def _outer(vectors: Array) -> Array:
    return vectors[..., :, None] * vectors[..., None, :]


@frozen
class Sizing:
    """At each of `sites`: a tensor that turns a step into panels' sides, and a row's direction."""

    sites: Cloud
    densities: Array
    rows: Array

    def scaled(self, factor: float) -> "Sizing":
        """For `factor` times as many panels."""
        return replace(self, densities=self.densities * np.sqrt(factor))

    def density(self, points: Array, normals: Array) -> Array:
        return self.densities[self.sites.nearest(points, normals)]

    def frames(self, points: Array, normals: Array) -> tuple[Array, Array]:
        """(points, 3, 3): along the rows, across them and the normal; and the density."""
        near = self.sites.nearest(points, normals)
        across = unit(np.cross(normals, self.rows[near]))
        return np.stack([np.cross(across, normals), across, normals], axis=1), self.densities[near]

    @property
    def panels(self) -> float:
        """How many cells of this size cover the surface."""
        along, across = self.rows, np.cross(self.sites.normals, self.rows)
        cells = norm(applied(self.densities, along)) * norm(applied(self.densities, across))
        return float(cells.mean() * self.sites.area)


def _tangents(normals: Array) -> Array:
    """(points, 2, 3), the first as near to the x axis as may be."""
    lead = np.where(np.abs(normals[:, :1]) < 0.99, [1.0, 0, 0], [0, 1.0, 0])
    second = unit(np.cross(normals, lead))
    return np.stack([np.cross(second, normals), second], axis=1)


def _bending(sites: Cloud, tangents: Array, cloud: Cloud) -> Array:
    """(sites, 2, 2): the square of the normal's gradient, by least squares."""
    near = cloud.neighbours(sites.points, _CURVATURE_SAMPLES)
    # The far face of a thin part says nothing of this one's bend.
    weights = (dot(cloud.normals[near], sites.normals[:, None]) > -0.2)[..., None]
    places = (cloud.points[near] - sites.points[:, None]) @ tangents.swapaxes(1, 2)
    places = weights * (places - (weights * places).sum(1)[:, None] / weights.sum(1)[:, None])
    moments = places.swapaxes(1, 2) @ places + 0.5 * cloud.spacing**2 * np.eye(2)
    gradient = np.linalg.solve(moments, places.swapaxes(1, 2) @ cloud.normals[near])
    return gradient @ gradient.swapaxes(1, 2)


def _links(sites: Cloud) -> tuple[Array, Array]:
    """Pairs of neighbouring sites, listed both ways, with no sharp edge between them."""
    near = sites.neighbours(sites.points, _NEIGHBOURS + 1)[:, 1:]
    first, rank = np.nonzero(dot(sites.normals[near], sites.normals[:, None]) > 0.5)
    return np.append(first, near[first, rank]), np.append(near[first, rank], first)


def _fourfold(directions: Array, tangents: Array) -> Array:
    """A direction as a complex number that a quarter turn leaves as it is."""
    return (applied(tangents, directions) @ [1, 1j]) ** 4


def _rows(tangents: Array, pulls: Array, links: tuple[Array, Array]) -> Array:
    """The smoothest cross field that gives way to `pulls` (Knoeppel and others, 2013)."""
    from scipy.sparse import csc_array, diags_array
    from scipy.sparse.linalg import splu

    first, second = links
    overlap = tangents[first] @ tangents[second].swapaxes(1, 2)
    turns = np.arctan2(overlap[:, 1, 0] - overlap[:, 0, 1], overlap[:, 0, 0] + overlap[:, 1, 1])
    count = len(tangents)
    matrix = diags_array(np.bincount(first, minlength=count) + np.abs(pulls) + 1e-6) - csc_array(
        (np.exp(4j * turns), (first, second)), (count, count)
    )
    options = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}
    angles = np.angle(splu(csc_array(matrix), **options).solve(pulls)) / 4
    return np.cos(angles)[:, None] * tangents[:, 0] + np.sin(angles)[:, None] * tangents[:, 1]


def _along_lines(sites: Cloud, tangents: Array, lines: Lines) -> tuple[Array, Array]:
    """At each site: the lines' pull on the rows, and the square of their bend in the surface."""
    count = len(sites)
    near = sites.neighbours(lines.middles, 3)
    own, along = near.ravel(), unit(lines.steps).repeat(near.shape[1], axis=0)
    hits = np.bincount(own, minlength=count).clip(1)
    strengths = np.where(lines.segment_marks == WATERLINE, _ALONG_WATERLINE, _ALONG_LINE)
    pulls = np.zeros(count, complex)
    np.add.at(pulls, own, strengths.repeat(near.shape[1]) * _fourfold(along, tangents[own]))
    bends = norm(applied(tangents[own], lines.bends.repeat(near.shape[1], axis=0)))
    squares = summed(own, _outer(bends[:, None] * applied(tangents[own], along)), count)
    return pulls / hits, squares / hits[:, None, None]


def sizing_of(
    cloud: Cloud, lines: Lines, radius: float, on_flat: Callable[[Cloud], Array]
) -> Sizing:
    """A side shortens as sqrt(1 + `radius` x curvature), which evens out the chords' error.

    `on_flat` gives (sites, 3): the panels to a unit of length along each axis, where nothing bends.
    """
    sites = cloud.first(len(cloud) // _SAMPLES_PER_SITE)
    tangents, links = _tangents(sites.normals), _links(sites)
    pulls, line_bends = _along_lines(sites, tangents, lines)
    squares, axes = np.linalg.eigh(_bending(sites, tangents, cloud) + line_bends)
    axes = axes.swapaxes(1, 2) @ tangents
    factors = np.sqrt(1 + radius * np.sqrt(squares.clip(0))).clip(max=_FINEST)
    flat = on_flat(sites)[:, None]
    along_axes = np.maximum(factors * flat.min(axis=2), norm(flat * axes) * np.sqrt(factors))
    # The normal takes the finer density, so that a tensor holds all the way round a bilge.
    densities = (along_axes[..., None, None] * _outer(axes)).sum(axis=1)
    densities += along_axes.max(axis=1)[:, None, None] * _outer(sites.normals)
    shares = 1 + np.bincount(links[0], minlength=len(sites))[:, None, None]
    for _ in range(_SMOOTHINGS):
        densities = (densities + summed(links[0], densities[links[1]], len(sites))) / shares
    pulls += (
        _ALONG_BEND * (1 - factors[:, 0] / factors[:, 1]) ** 2 * _fourfold(axes[:, 0], tangents)
    )
    pulls += _ALONG_SHIP * _fourfold(np.array([1.0, 0, 0]), tangents)
    return Sizing(sites, densities, _rows(tangents, pulls, links))
