"""Plates of no thickness. Each panel of one becomes two faces, back to back."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.decks.body_entries import PlateRange
from impulsea_common.geometry.nearest import nearest_few
from impulsea_common.geometry.neighbours import connected_groups, find_edges
from impulsea_common.geometry.panels import Panels, distances_to_segments
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.contact import contact_between, nearby_panels
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.wetted import Numbered
from impulsea_common.units import Array

# An edge this near the hull, or near an edge of it, over a panel's width, is meant to lie there.
_ON_HULL, _ON_EDGE = 0.1, 0.2


def marked_as_plates(ranges: Sequence[PlateRange], count: int, nouns: str) -> Array:
    marked = np.zeros(count, bool)
    for each in ranges:
        if not 1 <= each.first <= each.last <= count:
            raise each.place.error(
                f"NPDIPOLE names {each.last if each.first else 0}, but the mesh's {nouns} are "
                f"numbered from 1 to {count}"
            )
        marked[each.first - 1 : each.last] = True
    return marked


def needs_back(plates: Numbered, symmetry: Symmetry) -> Array:
    """In a plane of symmetry, a panel's image is its back."""
    return ~((symmetry.x & plates.lying_in(0, 0.0)) | (symmetry.y & plates.lying_in(1, 0.0)))


def _whole(part: Numbered, symmetry: Symmetry) -> Numbered:
    return Numbered(symmetry.mirror_vertices(part.vertices), np.tile(part.numbers, symmetry.order))


def _without_rim(plates: Panels) -> Array:
    """Plates that close on themselves, and so leave the pressure within them undecided."""
    edges = find_edges(plates)
    joined = edges.across >= 0
    pieces = connected_groups(len(plates), edges.panel[joined], edges.across[joined])
    return ~np.isin(pieces, pieces[edges.panel[~joined]])


def _astray_roots(plates: Panels, hull: Panels, pieces: Array) -> Array:
    """Plates that end on the hull where its potential cannot jump, which is within a piece."""
    rim, seams = find_edges(plates), find_edges(hull)
    rim = rim.where(rim.across < 0)
    seams = seams.where((seams.across < 0) | (pieces[seams.panel] != pieces[seams.across]))
    if not len(rim.panel):
        return rim.panel
    nearest, behind, over = nearby_panels(rim.midpoints, hull)
    widths = np.maximum(hull.widths[nearest], plates.widths[rim.panel, None])
    on_hull = (over & (np.abs(behind) < _ON_HULL * widths)).any(axis=1)
    rim, reach = rim.where(on_hull), _ON_EDGE * hull.widths[nearest[on_hull, 0]]
    gaps = [distances_to_segments(at[None], seams.starts, seams.ends)[0] for at in rim.midpoints]
    return rim.panel[gaps > reach]


def check_plates(
    plates: Numbered, solid: Numbered, symmetry: Symmetry, curved: bool, findings: Findings
) -> None:
    panels = Panels(plates.vertices)
    gaps = nearest_few(panels.centroids, panels.centroids, 2)[0][:, 1:].min(axis=1, initial=np.inf)
    if (twice := gaps < 0.02 * panels.widths).any():
        findings.errors.append(
            "dipole panels coincide; mesh only one face of a plate: "
            + findings.flag(plates.numbers[twice])
        )
    mirrored = _whole(plates.where(needs_back(plates, symmetry)), symmetry)
    if len(mirrored) and (closed := _without_rim(Panels(mirrored.vertices))).any():
        findings.errors.append(
            "dipole panels close round some water; take them out of NPDIPOLE, to make a solid "
            f"body: {findings.flag(mirrored.numbers[closed])}"
        )
    if findings.errors or not len(solid):
        return
    whole = _whole(solid, symmetry)
    hull = Panels(whole.vertices)
    if (buried := np.logical_or(*contact_between(panels, hull))).any():
        findings.errors.append(
            "a dipole panel needs water on both sides, but the hull covers "
            + findings.flag(plates.numbers[buried])
        )
        return
    pieces = np.arange(len(whole))
    if curved:
        pieces = findings.labels[whole.numbers - 1] * symmetry.order + pieces // len(solid)
    if len(astray := _astray_roots(panels, hull, pieces)):
        kind = "patch" if curved else "panel"
        findings.warnings.append(
            f"a plate meets the hull in the middle of a {kind}, where the potential cannot jump, "
            f"so water leaks past its root and its forces come out low. Put a {kind}'s edge along "
            f"the root of {findings.flag(plates.numbers[astray])}"
        )
