"""Panels on the wetted hull, made again until their count is right and they pass the checks."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.meshes.checks import HullChecks, crossed_panels
from impulsea_common.meshes.findings import Findings
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.fitting import Fit
from impulsea_common.panelling.parts import Part
from impulsea_common.panelling.sector import Sector
from impulsea_common.panelling.sizing import Sizing
from impulsea_common.panelling.triangles import Triangles
from impulsea_common.units import Array

# Over the root of the wetted area: a bend of this radius shortens a side by the root of two. A
# ship's bilge then gets twice the panels of her flat side, and her bulb three times.
_TIGHT_RADIUS = 0.2
# Waves die away with depth, so a panel at the keel may be this much longer than one at the top.
_GROWTH_WITH_DEPTH = 0.4
# About a tenth of the cells come out as two triangles.
_CELLS_PER_PANEL = 0.9
_COUNT_TOLERANCE, _ATTEMPTS = 0.025, 10


@frozen
class Wetted:
    """`corners` (panels, 4) are vertices of `surface`. `findings` are those of the checks."""

    surface: Triangles
    corners: Array
    sizing: Sizing
    findings: Findings

    @property
    def vertices(self) -> Array:
        return self.surface.points[self.corners]


def tight_radius(sector: Sector) -> float:
    return float(_TIGHT_RADIUS * np.sqrt(sector.wet.areas.sum() * sector.mirrors.order))


def _checked(vertices: Array, sector: Sector) -> Findings:
    findings = Findings(np.arange(len(vertices)) + 1)
    if (crossed := crossed_panels(vertices)).any():
        findings.errors.append(f"sides cross on {findings.flag(findings.labels[crossed])}")
    hull, numbers = Hull(Panels(vertices), sector.mirrors), findings.labels
    depth = hull.draft if sector.stands_on_bed else np.inf
    HullChecks(hull, np.tile(numbers, sector.mirrors.order), depth, findings).run()
    return findings


def _attempt(part: Part, sizing: Sizing, sector: Sector) -> Wetted:
    fit = Fit(part.triangulated(sizing), sizing, sector.mirrors, sector.draft, under_water=True)
    fit.straddle(part.shape)
    fit.match(sector.moments)
    return Wetted(fit.surface, fit.corners, sizing, _checked(fit.vertices, sector))


def wetted_hull(sector: Sector, panels: int, stretch: float) -> Wetted:
    """About `panels` on the whole hull, `stretch` times as long in x as wide where it is flat."""
    count = panels / sector.mirrors.order

    def on_flat(sites: Cloud) -> Array:
        depths = -sites.points[:, 2:] / sector.draft
        return np.array([1 / stretch, 1, 1]) / (1 + _GROWTH_WITH_DEPTH * depths)

    def miscount(wetted: Wetted) -> float:
        return max(abs(len(wetted.corners) - count) - 1, 0) / count

    def prepared(coarser: float) -> Part:
        part = Part.of(sector.wet, count / coarser, tight_radius(sector), on_flat)
        return part.for_count(_CELLS_PER_PANEL * count)

    part = prepared(1.0)
    sizing = part.sizing
    made: list[Wetted] = []
    for attempt in range(_ATTEMPTS):
        if attempt % 3 == 0 and made and all(each.findings.flagged for each in made):
            # A fault that lasts comes of some detail that is better not followed.
            sizing = (part := prepared(1 + attempt / 4)).sizing
        made.append(last := _attempt(part, sizing, sector))
        faults = last.findings.errors + last.findings.warnings
        if not faults and miscount(last) < _COUNT_TOLERANCE * (1 + attempt // 3):
            break
        # After a fault a slightly other size is tried, which puts every vertex elsewhere.
        nudge = 1 + bool(faults) * _COUNT_TOLERANCE * np.cos(2.4 * attempt)
        sizing = sizing.scaled(nudge * np.clip(count / len(last.corners), 0.6, 1.6))
    return min(made, key=lambda w: (len(w.findings.errors), len(w.findings.flagged), miscount(w)))
