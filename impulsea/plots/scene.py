"""The bodies and the water at each instant of a simulation, as pictures."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.cm import ScalarMappable

from impulsea.plots.raster import Camera
from impulsea.plots.water import Patch
from impulsea_common.geometry.hull import Waterline
from impulsea_common.geometry.panels import Panels, grid_quadrilaterals, norm
from impulsea_common.geometry.waterplane import clearance
from impulsea_common.solution import Setting, Solution
from impulsea_common.units import Array

_HALVES = [[0, 1, 2], [0, 2, 3]]
_BOTTOM, _TOPSIDES = np.array([0.72, 0.2, 0.15]), np.array([0.93, 0.9, 0.8])
_SUN = np.array([0.3, -0.5, 0.81])
# In degrees: the view is from the starboard bow.
_BEARING, _HEIGHT = -62.0, 27.0
# The share of the light from under the water that it lets through.
_CLEAR = 0.2
# The least that is drawn, over the hull's extent.
_FREEBOARD = 0.04


def _triangles(quadrilaterals: Array) -> Array:
    return quadrilaterals[:, _HALVES].reshape(-1, 3, quadrilaterals.shape[-1])


def _upright_sides(waterline: Waterline, height: float) -> Array:
    """Triangles that carry a waterline straight up, and close it with a deck."""
    from scipy.spatial import Delaunay

    starts, ends, up = waterline.starts, waterline.ends, np.array([0, 0, height])
    sides = _triangles(np.stack([ends, starts, starts + up, ends + up], axis=1))
    deck = starts[Delaunay(starts[:, :2], qhull_options="QJ").simplices]
    return np.concatenate([sides, deck[clearance(waterline, deck.mean(axis=1)[:, :2]) > 0] + up])


def _freeboard(setting: Setting, patch: Patch, displacements: Array, elevations: Array) -> float:
    """More than the water rises up any side, so that no deck seems to be awash."""
    from scipy.spatial import cKDTree

    waterline, lifts = setting.hull.waterline, 0.0
    for index, frame in enumerate(setting.bodies):
        own = frame.rigid_displacements(waterline.starts)[..., 2]
        lifts += displacements[:, frame.rigid] @ own * setting.on_body(index)[waterline.panels]
    rises = elevations[:, cKDTree(patch.points).query(waterline.starts)[1]] - lifts
    return max(_FREEBOARD * setting.hull.panels.extent, 1.2 * float(rises.max()))


class Scene:
    """`displacements` (frames, modes) and `elevations` (frames, the patch's points) are its frames.

    A solution holds only the wetted hull. So without a `whole_hull` (panels, 4, 3), in the first
    body's axes, the sides are drawn upright.
    """

    def __init__(
        self,
        solution: Solution,
        patch: Patch,
        whole_hull: Array | None,
        displacements: Array,
        elevations: Array,
    ) -> None:
        from scipy.spatial import cKDTree

        self._solution, self._patch = solution, patch
        self._frames = displacements, elevations
        self._setting = setting = solution.setting_at_rest
        self._hull, waterline = _triangles(setting.hull.panels.vertices), setting.hull.waterline
        if whole_hull is not None:
            self._hull = _triangles(whole_hull) + setting.hull.origin
        elif waterline.area > 1e-6 * setting.hull.panels.extent**2:
            sides = _upright_sides(waterline, _freeboard(setting, patch, *self._frames))
            self._hull = np.concatenate([self._hull, sides])
        centres, tree = self._hull.mean(axis=1), cKDTree(solution.setting.hull.panels.centroids)
        self._paint = np.where(centres[:, 2:] > 0, _TOPSIDES, _BOTTOM)
        self._bodies = solution.setting.origins[tree.query(centres)[1], 2]
        self._nearest = tree.query(self._hull)[1]
        numbers = np.arange(patch.is_wet.size).reshape(*patch.is_wet.shape, 1).repeat(3, axis=2)
        self._water = _triangles(grid_quadrilaterals(numbers))[..., 0]

    def _camera(self, shape: tuple[int, int]) -> Camera:
        """It keeps the water, and the hull at the ends of each mode's range, within the picture."""
        displacements, elevations = self._frames
        corners = self._patch.grid[[0, 0, -1, -1], [0, -1, 0, -1]]
        ends = np.union1d(displacements.argmin(axis=0), displacements.argmax(axis=0))
        seen = [self._displaced(displacements[frame]).reshape(-1, 3) for frame in ends]
        seen += [corners + np.array([0, 0, z]) for z in (elevations.min(), elevations.max())]
        return Camera.framing(np.vstack(seen), _BEARING, _HEIGHT, shape)

    def _displaced(self, displacement: Array) -> Array:
        """The hull's triangles in the earth's axes. At speed it is sunk and trimmed as it runs."""
        from scipy.spatial.transform import Rotation

        setting, surface, points = self._setting, self._solution.surface, self._hull.copy()
        bending = np.where(
            np.isin(np.arange(len(displacement)), setting.rigid_rows), 0, displacement
        )
        points += np.tensordot(bending, self._solution.modes.displacements, axes=1)[self._nearest]
        if surface and (attitude := surface.attitude):
            ahead = (points - setting.hull.panels.middle) @ setting.course
            points[..., 2] -= attitude.sinkage + attitude.trim * ahead
        for index, frame in enumerate(setting.bodies):
            shift, angles = np.split(displacement[frame.rigid], 2)
            own, turn = self._bodies == index, Rotation.from_euler("xyz", angles).as_matrix()
            points[own] = (frame.local(points[own]) @ turn.T + shift) @ frame.axes + frame.origin
        return setting.to_earth(points)

    def pictures(self, shape: tuple[int, int], colours: ScalarMappable) -> Iterator[Array]:
        """Each is (rows, columns, 3)."""
        return map(partial(self._picture, self._camera(shape), colours), *self._frames)

    def _picture(
        self, camera: Camera, colours: ScalarMappable, displacement: Array, elevation: Array
    ) -> Array:
        hull, heights = self._displaced(displacement), self._patch.filled(elevation)
        normals = Panels(hull[:, [0, 1, 2, 2]]).vector_areas
        lit = 0.5 + 0.5 * np.abs(normals @ _SUN) / (norm(normals) + 1e-300)
        solid, solid_depths = camera.view(hull, (lit[:, None] * self._paint)[:, None])
        slopes = np.stack(np.gradient(heights, self._patch.step), axis=-1)
        lit = (0.92 - 0.8 * slopes @ _SUN[:2]).clip(0.5, 1.1)
        tints = colours.to_rgba(self._setting.scales.length * heights)[..., :3] * lit[..., None]
        surface = (self._patch.grid + heights[..., None] * [0, 0, 1]).reshape(-1, 3)
        water, depths = camera.view(surface[self._water], tints.reshape(-1, 3)[self._water])
        clear = np.where(solid_depths < depths, 1.0, _CLEAR * np.isfinite(solid_depths))
        return (water + clear[..., None].astype(np.float32) * (solid - water)).clip(0, 1)
