"""Each quick method of the panelled surface, against the plain one that it stands for."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import eye_array, random_array

import impulsea
from impulsea_common.solution import Quantity
from potent.core import banded_factors
from potent.core.banded_factors import BandedFactors
from potent.rankine import diffraction, forcing
from potent.rankine import sea as sea_module
from potent.rankine.diffraction import WaveMarch
from potent.rankine.grid import Grid
from potent.rankine.growth import GrowthError
from potent.rankine.reduced import reduced_records
from potent.rankine.riding import Riding
from potent.rankine.shapes import shapes_of
from potent.rankine.solver import RankineSolver
from potent.rankine.sparse_products import add_product, sparse_rows
from potent.running.checkpoints import Checkpoints
from verify.bodies import HALF, transom_hull
from verify.decks import Deck, error
from verify.free_modes import sea_of

MESH = impulsea.Mesh(100 * transom_hull(20, 4) + [17.0, 0, 0], symmetry="y")
COARSE = {"speed": 9.0, "cell_size": 5.5}


@pytest.fixture(scope="module", params=[np.inf, 30.0], ids=["deep", "shallow"])
def sea(request):
    return sea_of(MESH, depth=request.param, modes=["heave"], headings=[], **COARSE)


def grid_for(sea, steps=300):
    root = np.sqrt(sea.cells.size)
    wavenumbers = np.tile(np.geomspace(1e-3, 0.8, 40) / sea.cells.size, (3, 1))
    return Grid(0.4 * root, steps, 2, 2.1 * root, wavenumbers)


def counted(monkeypatch, owner, name):
    calls, own = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a) or own(*a, **k))
    return calls


@pytest.mark.parametrize("size", [1, 128, 300])
def test_factors_solve_a_system_that_needs_pivots(size):
    random = np.random.default_rng(size)
    rotation = np.linalg.qr(random.standard_normal((size, size)))[0]
    matrix, expected = rotation * np.geomspace(1, 1e6, size), random.standard_normal((size, 5))
    found = BandedFactors(matrix.astype(np.float32)).solve(rotation @ expected)
    assert error(found * np.geomspace(1, 1e6, size)[:, None], expected) < 1e-4


@pytest.mark.parametrize("columns", [1, 37])
def test_the_sparse_product_is_scipys(columns):
    random = np.random.default_rng(0)
    matrix = random_array((60, 50), density=0.1, rng=random)
    right, out = (random.random((rows, columns), np.float32) for rows in (50, 60))
    expected = out + matrix @ right
    add_product(sparse_rows(matrix), right, out)
    assert error(out, expected) < 1e-6


def test_the_shapes_and_their_shares_give_back_the_forcings():
    """There are more of them than the first sketch can hold."""
    random = np.random.default_rng(0)
    forcings = random.standard_normal((500, 260)) @ random.standard_normal((260, 600)) / 500
    shapes, shares = shapes_of(forcings.astype(np.float32).reshape(500, 3, 100, 2))
    assert error(shapes @ shares.T, forcings) < 1e-4
    assert shares.T @ shares == pytest.approx(np.eye(260), abs=1e-5)


def test_waves_on_the_cells_are_the_regular_ones(sea):
    train, k = sea.setting.wave_train(130.0), grid_for(sea).wavenumbers[0]
    points = sea.cells.centroids
    vectors = np.random.default_rng(0).standard_normal(points.shape)
    held = np.exp(-((k[:, None] * sea.cells.spacings / 2) ** 4))
    elevation = forcing.on_cells(sea, train, k)
    assert error(elevation.T, held * train.pressure(k, points)) < 1e-5
    along = elevation * forcing.orbital(sea, train, k, vectors)
    assert error(along.T, held * train.velocity_along(k, points, vectors)) < 1e-5


def test_a_reduced_record_is_the_whole_march_in_double_precision(sea):
    dynamics, grid, weights = sea.dynamics(0), grid_for(sea), sea.energy_weights
    pulse = forcing.velocities(sea, sea.setting.hull.panels.normals.T[::2])
    states = [dynamics.rates(pulse.in_class(sea.setting.hull.symmetry, 0))]
    half, unit = dynamics.matrix() * grid.step / 4, np.eye(len(weights))
    substep = np.linalg.solve(unit - half, unit + half)
    for _ in range(grid.steps - 1):
        states.append(substep @ (substep @ states[-1]))
    records = reduced_records(dynamics.resolvent(2 / grid.wave_step), weights, states[0], grid)
    for record, exact in zip(records, np.transpose(states, (2, 0, 1)), strict=True):
        assert error(record.coordinates @ record.basis * weights, exact * weights) < 1e-4
        assert len(record.basis) < grid.steps


@pytest.mark.parametrize("rate", [0.1, 3.0], ids=["slow", "overflowing"])
def test_a_reduced_record_does_not_hide_growth(sea, rate):
    sound, grid = sea.dynamics(0), grid_for(sea, 1000)
    feeding = rate * eye_array(len(sea.cells)) / np.sqrt(sea.cells.size)
    dynamics = replace(sound, on_elevation=sound.on_elevation - feeding)
    start = np.random.default_rng(0).standard_normal((2 * len(sea.cells), 1))
    with pytest.raises(GrowthError):
        reduced_records(dynamics.resolvent(2 / grid.wave_step), sea.energy_weights, start, grid)


def test_dropping_spent_states_saves_work_and_keeps_the_waves(sea, monkeypatch):
    march = WaveMarch(sea, Riding(sea), (180, 100, 20), grid_for(sea), Checkpoints(), float)
    blocks = counted(monkeypatch, diffraction, "_weighted_shares")
    quick = march.diffraction((3,), False).scattered
    carried = [shares.shape[1] for _, shares in blocks]
    assert carried[-1] < 0.6 * carried[0]
    monkeypatch.setattr(diffraction, "_SPENT", 0.0)
    for name, whole in march.diffraction((3,), False).scattered.items():
        assert error(quick[name], whole) < 1e-3


def test_more_damping_does_not_solve_the_identity_again(sea, monkeypatch):
    before, calls = sea.dynamics(0), counted(monkeypatch, sea_module, "identities")
    after = sea.damped(3.0).dynamics(0)
    assert not calls
    assert (after.on_potential - before.on_potential).diagonal().min() > 0


def test_two_threads_give_what_one_does_and_factor_each_matrix_once(monkeypatch):
    calls, solutions = counted(monkeypatch, banded_factors, "sgetrf"), []
    for threads in "12":
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        model = impulsea.solve(MESH, modes=["heave", "yaw"], headings=[150, 60], **COARSE)
        solutions.append(model._solution)
    # In each class the identity, the settled state and the marches; and one for a sudden start.
    assert len(calls) == 2 * (2 * 3 + 1)
    for part in (lambda s: s.radiation.fields.history, lambda s: s.diffraction.scattered):
        one, two = (part(solution)[Quantity.POTENTIAL] for solution in solutions)
        assert error(two, one) < 1e-4


def test_a_check_needs_only_the_cells(tmp_path, command, monkeypatch):
    calls = [
        counted(monkeypatch, owner, name)
        for owner, name in [
            (RankineSolver, "solve"),
            *((sea_module, name) for name in ("stream_past", "stencils_on", "identities")),
        ]
    ]
    deck = Deck(transom_hull(20, 4), HALF, speed=0.3, keys="FREE_SURFACE = panels")
    assert "Estimated need" in command("impulsea", "check", deck.write(tmp_path))
    assert not any(calls)
