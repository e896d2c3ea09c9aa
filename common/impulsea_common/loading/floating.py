"""The draft, trim and heel at which a hull floats with a loading, in the mesh's own units."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen_value
from impulsea_common.geometry.clipping import clipped_triangles
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import Hydrostatics, hydrostatics
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.loading.blocks import MassBlocks
from impulsea_common.loading.distribution import Stated, completed, doubts_of
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.framing import Framing, framed, heeled
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.meshes.subdividing import finely_cut
from impulsea_common.panelling.sector import clean_sector
from impulsea_common.units import Array

# A part under this share of the wetted area is ignored, as the mesher would ignore it.
_SPECK = 5e-5
# Where a rim is under water, the volumes along y and z differ by more than this share.
_FLOODED = 1e-3
# In radians: the longest step of the search, and its last.
_STEP, _SETTLED = 0.05, 1e-8
_MOST_STEPS = 60
# A smaller tilt, in degrees, moves no result, and is not worth the loss of a plane of symmetry.
_LEVEL = 1e-3


@frozen_value
class Flotation:
    """The mesh is lowered by `draft`, and then heeled and trimmed about its new origin.

    The angles are in degrees: `heel` to starboard, and `trim` bow down.
    """

    draft: float
    trim: float = 0.0
    heel: float = 0.0

    def moved(self, points: Array) -> Array:
        from scipy.spatial.transform import Rotation

        turn = Rotation.from_euler("xy", [self.heel, self.trim], degrees=True).as_matrix()
        return (points - [0, 0, self.draft]) @ turn.T

    def moved_mesh(self, mesh: Mesh) -> Mesh:
        lowered = framed(mesh, Framing(draft=self.draft))
        return framed(heeled(lowered, self.heel), Framing(trim=self.trim))

    def moved_blocks(self, blocks: MassBlocks) -> MassBlocks:
        """Each keeps its length and stays level, with its middle where the hull takes it."""
        (x, y, z), half = self.moved(blocks.middles).T, (blocks.fore - blocks.aft) / 2
        return replace(blocks, aft=x - half, fore=x + half, y=y, z=z)


class FloatingHull:
    """A mesh's outer skin, mended as for repanelling. `place` names the mesh in messages."""

    def __init__(self, mesh: Mesh, place: Place) -> None:
        vertices, self._place = finely_cut(mesh) if mesh.patches else mesh.vertices, place
        low, high = vertices[..., 2].min(), vertices[..., 2].max()
        # The mending needs a waterline, and the mesh may have been drawn from its keel.
        level = np.array([0, 0, 0.0 if -low > 0.1 * (high - low) else (low + high) / 2])
        sector = clean_sector(vertices - level, mesh.symmetry, _SPECK, Findings(np.empty(0, int)))
        if sector is None:
            raise place.error("no part of it encloses a volume, so it cannot float")
        corners = np.concatenate([sector.wet.corners, sector.dry.corners])
        self._triangles = sector.mirrors.mirror_vertices(corners) + sector.centre + level
        self._heights = float(low), float(high)

    def wetted(self, flotation: Flotation) -> Panels:
        """In the axes of the floated mesh."""
        triangles = flotation.moved(self._triangles)
        return Panels(clipped_triangles(triangles, -triangles[..., 2])[0])

    def statics(self, flotation: Flotation) -> Hydrostatics:
        """An open top is carried upright to the surface, so that the search may pass it."""
        panels = self.wetted(flotation)
        x, y, z = panels.gauss_points.reshape(-1, 3).T
        lifts = panels.gauss_vector_areas[..., 2].ravel()
        volume, arms = -lifts @ z, np.array([np.ones_like(x), y, -x])
        centre = -np.array([x, y, z / 2]) @ (lifts * z) / (volume or 1.0)
        return Hydrostatics(np.full(3, volume), 0.0, centre, (arms * lifts) @ arms.T)

    @cached_property
    def _greatest_volume(self) -> float:
        return self.statics(Flotation(self._heights[1])).volume

    def upright(self, volume: float) -> Flotation:
        """On an even keel, where it displaces this `volume`."""
        from scipy.optimize import brentq

        low, high = self._heights
        if (ratio := volume / self._greatest_volume) > 1 + _FLOODED:
            raise self._place.error(
                f"the loading is {ratio:.4g} times as heavy as the water that the whole mesh "
                "displaces. Check the units of the mass and the density, and that the mesh has its "
                "topsides"
            )
        if ratio >= 1:
            return Flotation(high)
        draft = brentq(
            lambda at: self.statics(Flotation(at)).volume - volume,
            low,
            high,
            xtol=1e-9 * (high - low),
        )
        return Flotation(float(draft))

    def _correction(self, flotation: Flotation, volume: float, centre: Array) -> Array:
        """The heave, roll and pitch that linear hydrostatics gives for what is out of balance."""
        statics, centre = self.statics(flotation), flotation.moved(centre)
        stiffness = statics.restoring(volume, centre)[2:5, 2:5]
        if np.linalg.eigvalsh(stiffness).min() <= 0:
            raise self._place.error(
                f"with this loading it is unstable, at a heel of {flotation.heel:.3g} and a trim "
                f"of {flotation.trim:.3g} degrees. Check that the centre of gravity is given in "
                "the mesh's own axes"
            )
        lever = statics.volume * statics.centre_of_buoyancy - volume * centre
        return np.linalg.solve(stiffness, [statics.volume - volume, lever[1], -lever[0]])

    def _check_freeboard(self, flotation: Flotation) -> None:
        volumes = hydrostatics(Hull(self.wetted(flotation), Symmetry())).volumes
        if np.ptp(volumes) > _FLOODED * volumes.max():
            raise self._place.error(
                f"it would float at a draft of {flotation.draft:.4g}, a trim of "
                f"{flotation.trim:.3g} degrees and a heel of {flotation.heel:.3g}, with its open "
                "top under water. Check the loading, and that the mesh has its topsides"
            )

    def floated(self, volume: float, centre: Array) -> Flotation:
        """Where it displaces this `volume`, with its buoyancy under the `centre` of gravity."""
        flotation, (low, high) = self.upright(volume), self._heights
        for _ in range(_MOST_STEPS):
            step = self._correction(flotation, volume, centre)
            size = max(abs(step[0]) / (high - low) / 10, *np.abs(step[1:]))
            if size < _SETTLED:
                trim, heel = (a * (abs(a) > _LEVEL) + 0.0 for a in (flotation.trim, flotation.heel))
                self._check_freeboard(flotation)
                return Flotation(flotation.draft, trim, heel)
            heave, roll, pitch = (step * min(1.0, _STEP / size)).tolist()
            flotation = Flotation(
                flotation.draft - heave,
                flotation.trim + math.degrees(pitch),
                flotation.heel + math.degrees(roll),
            )
        raise self._place.error(
            "no position of balance was found. Check that the centre of gravity is given in the "
            "mesh's own axes"
        )


def floated_loading(
    mesh: Mesh, place: Place, blocks: MassBlocks | None, stated: Stated, density: float
) -> tuple[Flotation, Array, MassBlocks | None]:
    """How the mesh floats, and the centre of gravity and the blocks in its new axes.

    Where the centre's x or y is not stated, it is over the centre of buoyancy on an even keel.
    """
    hull, volume = FloatingHull(mesh, place), (blocks.total if blocks else stated.mass) / density
    upright = hull.upright(volume)
    centre = np.where(
        np.isnan(stated.centre), hull.statics(upright).centre_of_buoyancy, stated.centre
    )
    if blocks:
        corners = hull.wetted(upright).vertices.reshape(-1, 3) + np.array([0, 0, upright.draft])
        stated = replace(stated, centre=np.append(stated.centre[0], centre[1:]))
        for doubt in doubts_of(blocks, stated, corners, rolls=True):
            log.warning(f"{doubt}.")
        blocks = completed(blocks, stated, corners)
        centre = blocks.centre
    flotation = hull.floated(volume, centre)
    log.info(
        f"{place}: it floats with its waterline at z = {flotation.draft:.6g} over the origin, "
        f"trimmed {flotation.trim:.4g} degrees bow down and heeled {flotation.heel:.4g} to "
        "starboard."
    )
    return flotation, flotation.moved(centre), blocks and flotation.moved_blocks(blocks)
