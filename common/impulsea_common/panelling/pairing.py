"""Joining triangles two by two into quadrilaterals."""

import numpy as np

from impulsea_common.geometry.panels import Panels, dot, norm
from impulsea_common.panelling.sizing import Sizing, applied
from impulsea_common.panelling.triangles import Triangles, following, unit
from impulsea_common.units import Array

# The cosine of the worst corner allowed, with the panel's sides scaled to one; and as it is.
_WORST_CORNER, _WORST_TRUE_CORNER = 0.8, 0.94
# Over the root of its area; half of what the checks allow.
_WORST_WARP = 0.075


def quadrilaterals(surface: Triangles, diagonals: Array) -> Array:
    """(diagonals, 4) vertices."""
    backs = surface.twins[diagonals]
    return surface.starts[
        np.column_stack([diagonals, following(backs, 2), backs, following(diagonals, 2)])
    ]


def _worst_corner(sides: Array) -> Array:
    return np.abs(dot(unit(sides), unit(np.roll(sides, 1, axis=1)))).max(axis=1)


def _faults(surface: Triangles, diagonals: Array, sizing: Sizing) -> Array:
    """How far each quadrilateral is from a square along the rows; infinite if it will not do."""
    panels = Panels(surface.points[quadrilaterals(surface, diagonals)])
    normals, sides = -unit(panels.vector_areas), panels.sides
    middles = panels.vertices.mean(axis=1)
    frames, densities = sizing.frames(middles, normals)
    scaled = applied(densities[:, None], sides)
    along = applied(frames[:, None, :2], unit(scaled))
    askew = 2 * np.abs(along[..., 0] * along[..., 1]).mean(axis=1)
    warp = np.abs(dot(panels.vertices[:, 0] - middles, normals)) / np.sqrt(panels.areas + 1e-300)
    convex = dot(np.cross(np.roll(sides, 1, axis=1), sides), normals[:, None]).min(axis=1) > 0
    corner = _worst_corner(scaled)
    fit = convex & (corner < _WORST_CORNER) & (_worst_corner(sides) < _WORST_TRUE_CORNER)
    fit &= (warp < _WORST_WARP) & (norm(sides).max(axis=1) ** 2 < 15 * panels.areas)
    return np.where(fit, corner + 0.5 * askew + 0.3 * warp / _WORST_WARP, np.inf)


def paired(surface: Triangles, sizing: Sizing) -> Array:
    """The edges to leave out. The best go first; then two triangles share a pair between them."""
    edges = surface.edges[surface.marks.ravel()[surface.edges] == 0]
    faults = _faults(surface, edges, sizing)
    edges = edges[np.argsort(faults)[: np.isfinite(faults).sum()]]
    choices: list[dict[int, int]] = [{} for _ in range(len(surface))]
    mates = [-1] * len(surface)
    for edge, one, other in np.column_stack(
        [edges, edges // 3, surface.twins[edges] // 3]
    ).tolist():
        choices[one][other] = choices[other][one] = edge
        if mates[one] < 0 and mates[other] < 0:
            mates[one], mates[other] = other, one
    for one, near in enumerate(choices):
        for second in near:
            third = mates[second]
            free = [last for last in choices[third] if mates[last] < 0 and last != one]
            if mates[one] < 0 <= third and free:
                mates[one], mates[second], mates[third], mates[free[0]] = (
                    second,
                    one,
                    free[0],
                    third,
                )
    return np.array([choices[one][other] for one, other in enumerate(mates) if other > one], int)


def panel_vertices(surface: Triangles, diagonals: Array) -> Array:
    """(panels, 4) vertices. A triangle repeats its last."""
    alone = np.ones(len(surface), bool)
    alone[diagonals // 3] = alone[surface.twins[diagonals] // 3] = False
    return np.vstack([quadrilaterals(surface, diagonals), surface.faces[alone][:, [0, 1, 2, 2]]])
