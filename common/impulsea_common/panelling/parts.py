"""Panels on one part of a sector: the wetted hull, or its topsides."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.panelling.cloud import Cloud
from impulsea_common.panelling.creases import with_creases
from impulsea_common.panelling.editing import Shape, scaffold, through_nodes
from impulsea_common.panelling.lines import Lines
from impulsea_common.panelling.packing import nodes_on_lines, packed
from impulsea_common.panelling.relaxing import relaxed
from impulsea_common.panelling.sizing import SAMPLES_PER_PANEL, Sizing, sizing_of
from impulsea_common.panelling.triangles import WATERLINE, Triangles
from impulsea_common.units import Array

# However few the panels, the surface is sampled closely enough to find its small parts.
_FEWEST_SAMPLES = 20_000


@frozen
class Part:
    """`source` has its lines marked and their corners pinned."""

    source: Triangles
    shape: Shape
    sizing: Sizing

    @classmethod
    def of(
        cls, source: Triangles, count: float, radius: float, on_flat: Callable[[Cloud], Array]
    ) -> "Part":
        """Made ready for roughly `count` panels. The last two are as for `sizing_of`."""
        samples = int(SAMPLES_PER_PANEL * max(count, 10))
        cloud = Cloud.on(source, max(samples, _FEWEST_SAMPLES))
        size = np.sqrt(cloud.area / count)
        source = with_creases(source, cloud, size)
        lines = Lines.on(source, size)
        source = replace(source, pinned=np.isin(np.arange(len(source.points)), lines.corners))
        sizing = sizing_of(cloud.first(samples), lines, radius, on_flat)
        return cls(source, Shape(cloud, lines), sizing)

    def for_count(self, count: float) -> "Part":
        return replace(self, sizing=self.sizing.scaled(count / self.sizing.panels))

    @cached_property
    def _scaffold(self) -> Triangles:
        return scaffold(self.source, self.shape, self.sizing)

    def triangulated(self, sizing: Sizing, waterline: Array | None = None) -> Triangles:
        """With its vertices in rows. Those on the `waterline` may be given."""
        cloud, lines = self.shape.cloud, self.shape.lines
        nodes = packed(cloud, lines, sizing, nodes_on_lines(lines, sizing, waterline))
        coarse = through_nodes(self._scaffold, nodes, sizing)
        return relaxed(coarse, self.shape, sizing, 0 if waterline is None else WATERLINE)
