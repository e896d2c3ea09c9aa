"""What a solution on a panelled free surface holds beyond the fields on its hull."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.units import Array


@frozen
class NearCells:
    """The cells over which the hull's steady disturbance scatters waves; there are none at rest.

    `areas` fade to nothing at the edge of the set, and `spacings` are the cells' widths.
    `disturbance` is the steady velocity less the uniform stream's, and `spreading` its divergence.
    """

    centroids: Array
    areas: Array
    spacings: Array
    disturbance: Array
    spreading: Array


@frozen
class Outflow:
    """Points on the hull's edges, each with its panel and the steady flow that leaves it there."""

    points: Array
    panels: Array
    fluxes: Array

    def per_area(self, areas: Array) -> Array:
        """For each panel of the hull."""
        return np.bincount(self.panels, self.fluxes, len(areas)) / areas


@frozen
class Displaced:
    """(modes, panels): minus the change in steady pressure as each mode moves through the flow.

    It is the speed times `convection`, which is that of `potential`, and `direct` besides.

    `wave_velocity` (panels, 3) is what the steady waves add to the double-body velocity, as the
    identity for a translation finds it. A hull that rides a long wave carries those waves along.
    `lifted` (2, near cells) is the potential and the elevation when hull and water rise together.
    """

    potential: Array
    convection: Array
    direct: Array
    wave_velocity: Array
    lifted: Array


def riding_share(wavenumbers: Array, extent: float) -> Array:
    """How far the water round a hull moves as one: not at all in waves of its own length."""
    return np.exp(-((wavenumbers * extent / 2) ** 2))


@frozen
class SteadyLoads:
    """Forces over the speed squared, on the hull held as it floats at rest; a column for each mode.

    `history` and `linear_limit` come from the pressure U dphi/dx, as in the manual. `full_limit`
    adds the quadratic term of Bernoulli's equation, which a thick or submerged body needs.
    `pressure` (panels,) is the one that gives `full_limit`. Older P2R files lack it.
    """

    times: Array
    history: Array
    linear_limit: Array
    full_limit: Array
    pressure: Array | None = None


@frozen
class SteadyWave:
    """Of the hull as it floats at rest.

    On the cells round it, at `centroids`: the `elevation`, and the `head` of the double-body flow,
    which is a part of that. Further off the waves are those of singularities at `points`, whose
    `strengths` (points, 2, 4) are as the Kochin function takes them.
    """

    centroids: Array
    elevation: Array
    head: Array
    points: Array
    strengths: Array


@frozen
class Attitude:
    """In calm water. `sinkage` is amidships and downwards, and `trim` in radians, bow down.

    If the problems were solved on the hull as it runs, `at_rest` is the hull as it floats.
    """

    sinkage: float
    trim: float
    at_rest: Hull | None = None


@frozen
class PanelledSurface:
    """`cell_size` is that of the cells at the waterline. The last four are absent at rest."""

    cell_size: float
    cell_count: int
    near: NearCells
    outflow: Outflow
    displaced: Displaced | None = None
    steady: SteadyLoads | None = None
    attitude: Attitude | None = None
    steady_wave: SteadyWave | None = None
