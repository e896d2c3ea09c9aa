"""The curved panels of a body whose outline has passed the intake."""

from dataclasses import replace

import numpy as np

from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.elements import all_elements
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE, Hull
from impulsea_common.geometry.panels import dot
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.subdividing import Division
from impulsea_common.patches.cutting import curved_panels, misfit
from impulsea_common.units import Array

_CREASED = 0.005


def _is_folded(panels: CurvedPanels) -> bool:
    """Whether a Gauss point has no area, or faces away from the next along u or v."""
    side = panels.elements.points_per_side
    areas = panels.vector_areas.reshape(-1, side, side, 3)
    turned = [dot(grid[:, 1:], grid[:, :-1]).min() <= 0 for grid in (areas, areas.swapaxes(1, 2))]
    return any(turned) or panels.areas.min() < 1e-12 * panels.areas.max()


def curved_hull(
    division: Division, outline: Hull, numbers: Array, backs: Array, findings: Findings
) -> tuple[Hull, Array]:
    """The hull, and each cell's patch. `numbers` are the outline's, and `backs` marks its backs."""
    assert division.orders is not None
    parts, patches, labels = [], [], findings.labels[numbers - 1]
    mirrored = np.array([outline.symmetry.x, outline.symmetry.y, False])
    for label in np.unique(labels):
        own, index = labels == label, label - 1
        patch, counts = division.patches[index], division.counts[index]
        front = curved_panels(
            patch, counts, division.orders[index], division.cells_per_side, outline.draft
        )
        front.nodes[..., mirrored & (outline.sector.vertices[own] == 0).all(axis=(0, 1))] = 0.0
        if front.nodes[..., 2].max() > WATERLINE_TOLERANCE * outline.draft:
            findings.errors.append(
                f"the free surface cuts {findings.flag(numbers[own])} on a slant, so B-splines "
                "cannot follow its wet part. End the patch at the waterline, or set KSPLIN = 1"
            )
        if _is_folded(CurvedPanels.of(front)):
            findings.errors.append(
                f"{findings.flag(numbers[own])} folds over itself, or shrinks to a line inside its "
                "edges; mend its mapping, or set KSPLIN = 1"
            )
        if misfit(patch, counts) > _CREASED:
            findings.warnings.append(
                f"{findings.flag(numbers[own])} has a crease or a tight bend, which its panels "
                "round off; split it there, or make the panels smaller"
            )
        faces = [front, replace(front, senses=-front.senses)][: 1 + backs[own].any()]
        parts += faces
        patches += [label] * (len(faces) * len(front) * division.cells_per_side**2)
    return replace(outline, sector=CurvedPanels.of(all_elements(parts))), np.array(patches)
