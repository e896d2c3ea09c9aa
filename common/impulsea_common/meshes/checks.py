"""The faults of a wetted hull that would spoil its solution (manual 6.4 and 6.11)."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE, Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.nearest import nearest, nearest_few
from impulsea_common.geometry.neighbours import Edges, connected_groups, find_edges
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.shallow_tops import TOP_CURE, shallow_top
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.meshes.winding import water_side_windings
from impulsea_common.units import Array

# A hole of this share of the wetted area, or volumes this far apart, cannot be solved.
_LARGEST_HOLE, _LARGEST_VOLUME_SPREAD = 0.005, 0.03
# Patches meshed apart cut through each other along their seams, up to this share of a piece.
_LARGEST_BURIED = 0.005
_THIN, _WARPED, _NARROW_GAP = 25.0, 0.15, 0.1
_OR_A_PLATE = "or list a plate of no thickness in NPDIPOLE"


def crossed_panels(vertices: Array) -> Array:
    """Quadrilaterals whose sides cross, because two vertices are swapped."""
    sides = np.roll(vertices, -1, axis=1) - vertices
    turns = np.cross(np.roll(sides, 1, axis=1), sides)
    largest = turns[np.arange(len(turns)), norm(turns).argmax(axis=1)]
    against = dot(turns, largest[:, None]) < -0.05 * dot(largest, largest)[:, None]
    return against.sum(axis=1) >= 2


@frozen
class HullChecks:
    """`numbers` gives the number in the file of each of the whole hull's panels.

    With `only_outline`, they stand in for curved panels, so their own shapes do not matter.
    """

    hull: Hull
    numbers: Array
    depth: float
    findings: Findings
    only_outline: bool = False
    has_symmetry_flags: bool = True

    @cached_property
    def _edges(self) -> Edges:
        return find_edges(self.hull.panels)

    @cached_property
    def _pieces(self) -> Array:
        """A label for each panel, shared by those that edges join."""
        joined = self._edges.where(self._edges.across >= 0)
        return connected_groups(len(self.hull.panels), joined.panel, joined.across)

    @cached_property
    def _windings(self) -> Array:
        return water_side_windings(self.hull.panels, self.hull.symmetry.order)

    def _named(self, panels: Array) -> str:
        return self.findings.flag(self.numbers[panels])

    def run(self) -> None:
        if not self.only_outline:
            self._check_shapes()
        for check in (
            self._check_overlaps,
            self._check_holes,
            self._check_facing,
            self._check_burial,
            self._check_volumes,
            self._check_top,
        ):
            # One fault makes the later checks see others that are not there.
            if not self.findings.errors:
                check()

    def _check_shapes(self) -> None:
        panels = self.hull.panels
        thin = norm(panels.sides).max(axis=1) ** 2 > _THIN * panels.areas
        warped = norm(panels.vertices - panels.flat_vertices).max(axis=1) > _WARPED * np.sqrt(
            panels.areas
        )
        turns = dot(
            np.cross(np.roll(panels.sides, 1, axis=1), panels.sides), panels.normals[:, None]
        )
        concave = (turns > 0.02 * panels.areas[:, None]).any(axis=1)
        for chosen, fault in (
            (thin, f"thin, over {_THIN:g} times as long as wide"),
            (warped, "badly shaped, being far from flat"),
            (concave, "badly shaped, with a corner that points inwards"),
        ):
            if chosen.any():
                self.findings.warnings.append(f"{fault}: {self._named(chosen)}")

    def _check_overlaps(self) -> None:
        panels = self.hull.panels
        if len(panels) < 2:
            return
        distances, pair = nearest_few(panels.centroids, panels.centroids, 2)
        own = np.arange(len(panels))
        other = np.where(pair[:, 0] == own, pair[:, 1], pair[:, 0])
        gaps = distances[:, 1] / np.minimum(panels.widths, panels.widths[other])
        facing = dot(panels.normals, panels.normals[other])
        if (twins := (gaps < 0.02) & (facing > 0.9)).any():
            self.findings.errors.append(f"duplicate panels; keep one of each: {self._named(twins)}")
        elif (plates := (gaps < 1e-4) & (facing < -0.9)).any():
            self.findings.errors.append(
                "duplicate panels lie back to back. Where two pieces touch, remove both faces; for "
                f"a plate of no thickness, keep one and list it in NPDIPOLE: {self._named(plates)}"
            )
        else:
            joined = np.zeros(len(panels), bool)
            joined[self._edges.panel[other[self._edges.panel] == self._edges.across]] = True
            if (narrow := (gaps < _NARROW_GAP) & (facing < 0) & ~joined).any():
                self.findings.warnings.append(
                    "a thin part or gap is much narrower than its panels, so results may be poor; "
                    f"refine or remove {self._named(narrow)}. A thin plate is better meshed on one "
                    "face, and listed in NPDIPOLE"
                )

    def _open_edges(self) -> Edges:
        edges = self._edges
        heights = np.array([edges.starts[:, 2], edges.ends[:, 2]])
        on_surface = (heights > -WATERLINE_TOLERANCE * self.hull.draft).all(axis=0)
        on_bed = (heights <= -self.depth * (1 - 1e-9)).all(axis=0)
        return edges.where((edges.across < 0) & ~on_surface & ~on_bed)

    def _hole_area(self, edges: Edges) -> float:
        following = nearest(edges.starts, edges.ends)[1]
        touching = norm(edges.starts[following] - edges.ends) < 2 * norm(edges.vectors)
        holes = connected_groups(len(following), np.nonzero(touching)[0], following[touching])
        area = 0.0
        for hole in np.unique(holes):
            rim = edges.where(holes == hole)
            middle = rim.midpoints.mean(axis=0)
            area += float(norm(np.cross(rim.starts - middle, rim.ends - middle)).sum() / 2)
        return area

    def _cause_of_hole(self, edges: Edges) -> str:
        tolerance, lengths = 50 * ROUNDING * self.hull.panels.extent, norm(edges.vectors)
        corners, middles = self.hull.panels.vertices, edges.midpoints

        def mostly(chosen: Array) -> bool:
            return bool(lengths[chosen].sum() > 0.8 * lengths.sum())

        one_sided = [min(corners[..., k].max(), -corners[..., k].min()) < tolerance for k in (0, 1)]
        on_plane = (np.abs(middles[:, :2]) < tolerance) & one_sided
        if mostly(on_plane.any(axis=1)):
            names = [name for name, on in zip("xy", on_plane.T, strict=True) if on.mean() > 0.1]
            planes = " and ".join(f"{name} = 0" for name in names)
            flags = " and ".join(f"IS{name.upper()} = 1" for name in names)
            mirror = "".join(names)
            option = f"Give --mirror {mirror} (in a PCF, MESH_MIRROR = {mirror})"
            cure = f"Set {flags}" if self.has_symmetry_flags else option
            return (
                f"only one side is meshed: the hull is open along {planes}, which the file does "
                f"not declare as symmetry. {cure}, or export the whole body"
            )
        top, bottom = corners[..., 2].max(), corners[..., 2].min()
        if top < 0 and mostly(middles[:, 2] > top - tolerance):
            return (
                f"the hull is open at its top, {-top:.6g} below the free surface. Check XBODY(3), "
                "or mesh the hull up to z = 0"
            )
        if mostly(middles[:, 2] < bottom + tolerance):
            return (
                f"the hull is open at its bottom, {-bottom:.6g} below the free surface. If it "
                "stands on the sea bed, make that HBOT; otherwise close the open edges on "
                f"{self._named(edges.panel)}, {_OR_A_PLATE}"
            )
        return (
            f"the hull is an open surface, with open edges on {self._named(edges.panel)}; close "
            f"it, {_OR_A_PLATE}"
        )

    def _check_holes(self) -> None:
        edges = self._open_edges()
        if not len(edges.panel):
            return
        if self._hole_area(edges) > _LARGEST_HOLE * self.hull.panels.areas.sum():
            self.findings.errors.append(self._cause_of_hole(edges))
        else:
            self.findings.warnings.append(f"small gaps: open edges on {self._named(edges.panel)}")

    def _check_facing(self) -> None:
        """Panels that agree in their sense form patches; each piece must enclose volume."""
        panels, edges = self.hull.panels, self._edges.where(self._edges.across >= 0)
        count = len(panels)
        # Node p is panel p as it is, and node p + count is the same panel turned over.
        flip = count * ~edges.opposed
        first = np.concatenate([edges.panel, edges.panel + count])
        second = np.concatenate([edges.across + flip, edges.across + count - flip])
        sides = connected_groups(2 * count, first, second)
        volumes = -dot(panels.vector_areas[:, :2], panels.centroids[:, :2])
        enclosed = np.bincount(sides, np.concatenate([volumes, -volumes]))
        reversed_panels = enclosed[sides[:count]] < 0
        cure = "list the vertices anticlockwise as seen from the water"
        if self.findings.noun == "patch":
            cure = "exchange u and v, or reverse the vertices, so that u x v points into the body"
        if reversed_panels.all():
            self.findings.errors.append(f"the mesh is inside out: its volume is negative; {cure}")
        elif reversed_panels.any() and not edges.opposed.all():
            self.findings.errors.append(f"reversed panels; {cure}: {self._named(reversed_panels)}")
        elif (outside := reversed_panels & (self._windings < 0)).any():
            piece = np.isin(self._pieces, self._pieces[outside])
            self.findings.errors.append(f"one piece is inside out: {self._named(piece)}")
        elif reversed_panels.any():
            self.findings.errors.append(
                "one piece faces into water that is cut off from the sea, as an inner skin or a "
                "tank does, and tanks are not solved. Keep only the outer skin; remove "
                + self._named(reversed_panels)
            )

    def _check_burial(self) -> None:
        buried, areas = self._windings != 0, self.hull.panels.areas
        shares = np.bincount(self._pieces, areas * buried) / np.bincount(self._pieces, areas)
        if shares.max() > _LARGEST_BURIED:
            self.findings.errors.append(
                "parts of the mesh run into each other or lie face to face, so no water reaches "
                f"{self._named(buried)}. Join the parts, and mesh only the outside of their union"
            )

    def _check_top(self) -> None:
        if (top := shallow_top(self.hull.panels)).any():
            self.findings.warnings.append(
                f"the water over {self._named(top)} is shallower than the panels are wide. The "
                "waves there are too short for them, so the run may be far out, or diverge; "
                f"{TOP_CURE}"
            )

    def _check_volumes(self) -> None:
        volumes = hydrostatics(self.hull).volumes
        # A body that stands on the bed has no bottom for the third estimate to count.
        compared = volumes[:2] if self.hull.draft >= self.depth * (1 - 1e-9) else volumes
        spread = np.ptp(compared) / max(np.abs(compared).max(), 1e-300)
        listed = "the three volumes, " + ", ".join(f"{volume:.6g}" for volume in volumes)
        if spread > _LARGEST_VOLUME_SPREAD or not np.sort(volumes)[1] > 0:
            self.findings.errors.append(f"{listed}, disagree: the hull is not a closed surface")
        elif spread > 1e-3:
            self.findings.warnings.append(f"{listed}, differ by {spread:.1%}: the hull has gaps")
