"""From a table of offsets to a surface at its draft, and to panels."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea.meshing.lofting import lofted
from impulsea.meshing.offsets import Offsets, read_offsets
from impulsea_common.console import log
from impulsea_common.errors import Place
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import FEWEST_PANELS, MAX_PANELS
from impulsea_common.meshes.formats import framed_file
from impulsea_common.meshes.framing import Framing
from impulsea_common.meshes.mesh import METRES, Mesh
from impulsea_common.panelling.repanel import repanelled

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
# Over the table's depth: a draft under this was given in the other unit.
_LIGHTEST = 0.02
# The least and the most that a flat panel's length may be over its width.
_STRETCHES = (0.5, 3.0)


def _heights(offsets: Offsets) -> tuple[float, float]:
    heights = np.concatenate([section.points[:, 1] for section in offsets.sections])
    return float(heights.min()), float(heights.max())


def _draft(offsets: Offsets, framing: Framing, factor: float, in_table: bool, path: Path) -> float:
    """The waterline's height among `offsets`, which `factor` then scales."""
    (keel, top), unit = _heights(offsets), offsets.unit or 1.0
    if framing.draft is None:
        raise Place(path).error("give --draft, the height of the waterline in the table")
    # A table in millimetres leaves no doubt which was meant.
    draft, other = (framing.draft * each for each in (unit, 1 / factor)[:: 1 if in_table else -1])
    lightest = keel + _LIGHTEST * (top - keel)
    draft = other if lightest < other <= top and not lightest < draft <= top else draft
    wetted = [section for section in offsets.sections if section.points[0, 1] < draft]
    wide = any(section.points[:, 0].any() for section in wetted)
    if len(wetted) < 2 or draft > top * (1 + 1e-9) or not wide:
        raise Place(path).error(
            f"--draft {framing.draft:g} must put two stations or more in the water, and lie within "
            f"the table's heights, which run from {keel / unit:g} to {top / unit:g}"
        )
    if unit * factor != 1:
        log.info(f"{path}: the waterline is at z = {draft * factor:g} m.")
    return draft


def hull_surface(path: Path, framing: Framing, freeboard: float, in_table: bool) -> Mesh:
    """Up to `freeboard` above the water, or if that is infinite to the top of the table.

    With `in_table` the draft and the freeboard are in the table's own unit.
    """
    offsets = read_offsets(path)
    if framing.up != "z" or framing.bow[-1] != "x":
        raise Place(path).error("in a table of offsets z is up, and the bow is at x or -x")
    unit = offsets.unit or 1.0
    factor = framing.scale / unit if framing.scale else 1.0
    draft, top = _draft(offsets, framing, factor, in_table, path), _heights(offsets)[1]
    if math.isfinite(freeboard):
        freeboard *= unit if in_table else 1 / factor
        if draft + freeboard > top * (1 + 1e-9):
            log.warning(
                f"the table ends at z = {top:g}; above that the sides are taken as vertical."
            )
    stations = [section.x for section in offsets.sections]
    if inner := int((np.searchsorted(stations, offsets.profile[:, 0]) % len(stations) > 0).sum()):
        log.info(f"{path}: {inner} point(s) of the profile lie between stations, and are not used.")
    # A trimmed hull needs its topsides, as one end goes deeper.
    height = top if math.isinf(freeboard) or framing.trim else draft + freeboard
    title = f"Hull from {path.name}, draft {draft * factor:g}"
    surface = Mesh(title, METRES, Symmetry(y=True), lofted(offsets, height), file_format="offsets")
    return framed_file(surface, replace(framing, scale=factor, draft=draft * factor), path)


def panelled(surface: Mesh, along: int, girth: int, path: Path) -> Mesh:
    """With about `along` times `girth` wetted panels on each side, in about that proportion."""
    wet = Panels(surface.vertices[surface.vertices[..., 2].max(axis=1) <= 0])
    length, area = np.ptp(wet.vertices[..., 0]), wet.areas.sum() * surface.symmetry.order / 2
    stretch = float(np.clip(length / along / (area / length / girth), *_STRETCHES))
    panels = min(max(2 * along * girth, FEWEST_PANELS), MAX_PANELS)
    return repanelled(surface, panels, path, stretch)
