"""A trial that the product does not keep: the steady waves' own velocities in the linearisation."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from impulsea_common.geometry.panels import Panels
from potent.rankine.solver import RankineSolver
from potent.rankine.steady import SteadyFlow


def _with_steady_waves(sea, modes):
    steady, order = (
        SteadyFlow(sea, modes, Panels(np.empty((0, 4, 3)))),
        sea.setting.hull.symmetry.order,
    )
    on_cells = np.split(steady.state[:, 0], 2)[0]
    on_hull = steady.potentials(steady.state)[:, 0] / sea.setting.speed
    richer = replace(sea)
    vars(richer).update(
        transfers=sea.transfers,
        stream=replace(sea.stream, potential=sea.stream.potential + on_hull),
        steady_potential=sea.steady_potential + np.tile(on_cells, order),
    )
    # Now the steady flow crosses z = 0, so minus its derivative in z is not zero there.
    rise = sea.transfers[0][-len(on_cells) :, -len(on_cells) :]
    vars(richer)["spreading"] = richer.spreading - np.tile(rise @ rise @ on_cells, order)
    return richer


@contextmanager
def steady_waves_in_the_flow():
    marched = RankineSolver._marched

    def with_waves(solver, sea, checkpoints):
        return marched(solver, _with_steady_waves(sea, solver._modes(sea)), checkpoints)

    with patch.object(RankineSolver, "_marched", with_waves):
        yield
