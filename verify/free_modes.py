"""The equations of a panelled surface, caught as a run builds them, to see whether a mode grows."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice
from unittest.mock import patch

import numpy as np

import impulsea
from potent.rankine.solver import RankineSolver


class _Caught(Exception):
    pass


def sea_of(mesh, **options):
    """With every class of symmetry, and the least damping."""
    seas = []

    def catch(solver, sea, checkpoints):
        seas.append(sea)
        raise _Caught

    with patch.object(RankineSolver, "_marched", catch), suppress(_Caught):
        impulsea.solve(mesh, free_surface="panels", **options)
    return replace(seas[0], classes=np.arange(seas[0].setting.hull.symmetry.order))


def late_growth(sea, kind, steps=1500):
    """A random state's size at t sqrt(g/L) = 300, over its size at half that time.

    The trapezoidal rule keeps the sign of each mode's growth, whatever the step.
    """
    step = 300 * np.sqrt(sea.setting.hull.panels.extent) / steps
    start = np.random.default_rng(0).standard_normal((2 * len(sea.cells), 1))
    states = islice(sea.dynamics(kind).marched(start, step), steps)
    squares = np.array([np.sum(state.astype(float) ** 2) for state in states])
    half, tenth = steps // 2, steps // 10
    return float(np.sqrt(squares[-tenth:].mean() / squares[half - tenth : half].mean()))
