"""The two discretisations: one value on each flat panel, or B-splines on curved ones."""

from dataclasses import replace

from impulsea_common.console import log
from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.frozen import frozen
from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.units import Array
from potent.green.filters import LateFade, SteepLateFade
from potent.integrals.galerkin import SplineValues
from potent.integrals.unknowns import PanelValues

_LEAST_SAMPLE_DEPTH = 0.55


@frozen
class Scheme:
    """Collocation on the flat panels of a hull's sector."""

    sector: Panels
    # A factor on the length of the automatic records.
    record_factor = 1.0
    # Whether short waves ring on for long under flare, until a filter sinks.
    rings_under_flare = True

    def unknowns(self, lid_panels: int, least_depth: float) -> PanelValues:
        return PanelValues(self.sector.areas, lid_panels)

    def with_formulations(self, control: PotentialControl) -> PotentialControl:
        """Without those that this scheme has no use for."""
        return control

    def late_fade(self, panel_length: float, crossing: float, passing: float) -> LateFade:
        return LateFade(0.1 * panel_length, crossing, passing)

    def least_sample_depth(self, hull: Hull) -> float:
        """How near to the surface the waves may be sampled."""
        return 0.0

    def adapt_source_rules(self, rules: Array, sizes: Array, own: Array, on_hull: Array) -> None:
        """Change, in place, flat panels' Gauss `rules` and the `sizes` that choose among them.

        `own` holds each panel's centroid and area.
        """


@frozen
class SplineScheme(Scheme):
    """Galerkin's method on curved panels."""

    sector: CurvedPanels
    # B-splines are accurate enough for the end of the record to be their largest error.
    record_factor = 1.6
    rings_under_flare = False

    def unknowns(self, lid_panels: int, least_depth: float) -> SplineValues:
        return SplineValues(self.sector, lid_panels, least_depth)

    def with_formulations(self, control: PotentialControl) -> PotentialControl:
        if control.source_formulation:
            log.info("B-splines need no sources: they give velocities by differentiation.")
        return replace(control, source_formulation=False)

    def late_fade(self, panel_length: float, crossing: float, passing: float) -> LateFade:
        return SteepLateFade(0.02 * panel_length, crossing, passing)

    def least_sample_depth(self, hull: Hull) -> float:
        """Any nearer, a Gauss point would feel waves too short for the step to follow."""
        if not len(hull.waterline):
            return 0.0
        side = self.sector.elements.points_per_side
        return _LEAST_SAMPLE_DEPTH * Resolution(hull).panel_length / side

    def adapt_source_rules(self, rules: Array, sizes: Array, own: Array, on_hull: Array) -> None:
        """Each point is already one of a Gauss rule."""
        rules[:, 0], sizes[on_hull] = own, 0.0


def scheme_of(hull: Hull) -> Scheme:
    sector = hull.sector
    return SplineScheme(sector) if isinstance(sector, CurvedPanels) else Scheme(sector)
