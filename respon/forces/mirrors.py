"""The reflections and turns about the vertical that leave the panels as they were.

They are found from the panels themselves, so the mesh need not declare them, the origin may be
anywhere, and one of several bodies may be the image of another.
"""

import math

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.frozen import frozen
from impulsea_common.geometry.nearest import nearest
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.solution import Setting
from impulsea_common.units import Array, direction

# An image lies within this share of a panel's width from the panel that it stands for.
_MATCH = 0.02
# In degrees. It allows for vertices that were written with few digits.
SAME_HEADING = 0.05


@frozen
class Isometry:
    """x goes to `middle` + `matrix` (x - `middle`), in the hull's axes."""

    matrix: Array
    middle: Array

    def origins_of(self, points: Array) -> tuple[Array, Array]:
        """For each point: how near the nearest image of a point comes, and which point that is."""
        return nearest(self.middle + (points - self.middle) @ self.matrix.T, points)

    def heading(self, heading: float, turn: float) -> float:
        """The image of a heading. `turn` is that of the hull's axes in the earth's."""
        x, y, _ = self.matrix @ direction(heading - turn)
        return (math.degrees(math.atan2(y, x)) + turn) % 360


def marks_of(panels: Panels) -> Array:
    """A point for each panel, set off it so that the two faces of a plate differ."""
    return panels.centroids - 0.25 * np.sqrt(panels.areas)[:, None] * panels.normals


def _candidates(arms: Array, allowed: Array) -> list[Array]:
    """Every symmetry takes the farthest mark to one that is as far out and as deep."""
    radii, angles = norm(arms[:, :2]), np.arctan2(arms[:, 1], arms[:, 0])
    far, matrices = radii.argmax(), []
    alike = np.hypot(radii - radii[far], arms[:, 2] - arms[far, 2]) < allowed[far]
    for hand in (-1, 1):
        for angle in angles[alike] - hand * angles[far]:
            cosine, sine = math.cos(angle), math.sin(angle)
            matrices.append(
                np.array([[cosine, -hand * sine, 0], [sine, hand * cosine, 0], [0, 0, 1]])
            )
    return matrices


def _keeps(isometry: Isometry, lid: DampingLid) -> bool:
    """Whether the same water is damped alike. The lid's own lattice may turn."""
    misses, origins = isometry.origins_of(lid.panels.centroids)
    alike = (np.allclose(own[origins], own, rtol=0.01) for own in (lid.ratios, lid.frequencies))
    return bool((misses < np.sqrt(lid.areas.max())).all()) and all(alike)


def symmetries_of(setting: Setting, lid: DampingLid | None = None) -> list[Isometry]:
    """Reflections come first. At speed the course must be kept too, and so must a `lid`."""
    panels = setting.hull.panels
    marks, allowed = marks_of(panels), _MATCH * np.sqrt(panels.areas)
    middle = np.average(marks, axis=0, weights=panels.areas)
    found = []
    for matrix in _candidates(marks - middle, allowed):
        if setting.speed and norm(matrix @ setting.course - setting.course) > math.radians(
            SAME_HEADING
        ):
            continue
        if ((isometry := Isometry(matrix, middle)).origins_of(marks)[0] < allowed).all():
            found.append(isometry)
    return [isometry for isometry in found if lid is None or _keeps(isometry, lid)]
