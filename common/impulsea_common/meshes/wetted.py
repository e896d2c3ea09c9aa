"""Cutting a mesh down to the panels that the water touches."""

import math

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.findings import Findings
from impulsea_common.units import Array

# Files are written with five or six digits, so points this close, over the mesh's size, coincide.
ROUNDING = 2e-5


@frozen
class Numbered:
    """Vertices (panels, 4, 3), and the number in the file of the panel that each comes from."""

    vertices: Array
    numbers: Array

    def __len__(self) -> int:
        return len(self.numbers)

    def where(self, keep: Array) -> "Numbered":
        return Numbered(self.vertices[keep], self.numbers[keep])

    def without(self, drop: Array, reason: str, findings: Findings) -> "Numbered":
        if drop.any():
            findings.steps.append(f"left out {findings.named(self.numbers[drop])}: {reason}")
        return self.where(~drop)

    def snapped(self, axis: int, level: float, tolerance: float) -> "Numbered":
        vertices = self.vertices.copy()
        vertices[np.abs(vertices[..., axis] - level) <= tolerance, axis] = level
        return Numbered(vertices, self.numbers)

    def lying_in(self, axis: int, level: float) -> Array:
        return (self.vertices[..., axis] == level).all(axis=1)

    @property
    def have_no_area(self) -> Array:
        panels = Panels(self.vertices)
        hull_of_corners = norm(np.cross(panels.sides, np.roll(panels.sides, 1, axis=1))).max(axis=1)
        return hull_of_corners <= 1e-9 * norm(panels.sides).max(axis=1) ** 2


def _under_water(corners: Array) -> list[Array]:
    """The part of one panel below z = 0, as one panel or two."""
    outline = []
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if start[2] <= 0 and (start != end).any():
            outline.append(start)
        if start[2] * end[2] < 0:
            crossing = (start * end[2] - end * start[2]) / (end[2] - start[2])
            outline.append(crossing * [1, 1, 0])
    count = len(outline)
    if count < 3:
        return []
    if count <= 4:
        return [np.array([*outline, outline[-1]][:4])]
    # Split from the deepest corner, so that no sliver is left lying along the surface.
    fan = np.roll(outline, -np.argmin([point[2] for point in outline]), axis=0)
    return [fan[[0, 1, 2, 3]], fan[[0, 3, 4, count - 1]]]


def _clipped(panels: Numbered, findings: Findings) -> Numbered:
    heights = panels.vertices[..., 2]
    panels = panels.without(heights.min(axis=1) >= 0, "above the water", findings)
    crossing = panels.vertices[..., 2].max(axis=1) > 0
    if not crossing.any():
        return panels
    findings.steps.append(f"cut {findings.named(panels.numbers[crossing])} at the free surface")
    pieces = [
        _under_water(corners) if cut else [corners]
        for corners, cut in zip(panels.vertices, crossing, strict=True)
    ]
    vertices = np.array([piece for parts in pieces for piece in parts]).reshape(-1, 4, 3)
    cut = Numbered(vertices, np.repeat(panels.numbers, [len(parts) for parts in pieces]))
    return cut.where(~cut.have_no_area)


def _in_declared_sector(
    panels: Numbered, symmetry: Symmetry, plates: Array, tolerance: float, findings: Findings
) -> Numbered:
    for axis, (name, declared) in enumerate([("x", symmetry.x), ("y", symmetry.y)]):
        if not declared or not len(panels):
            continue
        panels = panels.snapped(axis, 0.0, tolerance)
        reason = f"in the plane of symmetry {name} = 0, so inside the body"
        inside = panels.lying_in(axis, 0.0) & ~plates[panels.numbers - 1]
        panels = panels.without(inside, reason, findings)
        low, high = (f(panels.vertices[..., axis], initial=0.0) for f in (np.min, np.max))
        if min(-low, high) > 50 * tolerance:
            findings.errors.append(
                f"the file declares {name} = 0 a plane of symmetry (IS{name.upper()} = 1), but has "
                f"panels on both sides of it. Set IS{name.upper()} = 0, or keep one half"
            )
        elif -low > high:
            findings.steps.append(f"the side {name} <= 0 is the one meshed; it is mirrored")
    return panels


def wetted_part(
    vertices: Array, symmetry: Symmetry, plates: Array, depth: float, findings: Findings
) -> Numbered:
    """`vertices` has z = 0 on the free surface. `plates` marks those with water on both sides."""
    panels = Numbered(vertices, np.arange(1, len(vertices) + 1))
    tolerance = ROUNDING * Panels(vertices).extent
    panels = panels.without(panels.have_no_area, "no area", findings)
    heights = panels.vertices[..., 2]
    draft = -heights.min(initial=0.0)
    # Cutting just beside a vertex would leave a sliver, so such vertices move to the surface.
    near = 0.4 * WATERLINE_TOLERANCE * draft
    panels = panels.snapped(
        2, 0.0, max(near, tolerance) if (heights > tolerance).any() else tolerance
    )
    flat = (np.abs(heights) <= near).all(axis=1) & (np.ptp(heights, axis=1) <= tolerance)
    lid = panels.lying_in(2, 0.0) | flat
    panels = _clipped(panels.without(lid, "a lid on the free surface", findings), findings)
    if math.isfinite(depth):
        panels = panels.snapped(2, -depth, max(tolerance, 1e-4 * depth))
        panels = panels.without(panels.lying_in(2, -depth), "on the sea bed", findings)
        through = panels.vertices[..., 2].min(axis=1) < -depth
        if through.any():
            findings.errors.append(
                f"the body goes through the sea bed: it reaches {draft:.6g} below the surface, and "
                f"HBOT is {depth:.6g}. See {findings.named(panels.numbers[through])}"
            )
    panels = _in_declared_sector(panels, symmetry, plates, tolerance, findings)
    if not len(panels):
        findings.errors.append(
            "no panel lies under water, where z < 0. If the mesh is in body coordinates, lower it "
            "with XBODY(3); if it is a lid or a waterplane, name the hull's mesh instead"
        )
    return panels.where(~panels.have_no_area)
