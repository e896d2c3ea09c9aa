"""Difference-frequency forces, against closed forms, WAMIT, and their own double sum."""

from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import cylinder
from impulsea_common.units import direction
from impulsea_common.waves.dispersion import group_velocity, wavenumber
from respon.drift.difference import DifferenceForces
from respon.drift.long_wave import Waves, bound_wave
from respon.drift.pressure import PressureDrift
from respon.local import wave_cases
from verify import slow_drift, volturnus
from verify.decks import QUADRANT, Deck, analyse, error, read_numbers
from verify.even_meshes import even_cylinder, two_bodies

GRAVITY, DEPTH = 9.80665, 40.0
LOADING = impulsea.Loading(
    centre_of_gravity=-5,
    radii_of_gyration=(6, 6, 7),
    stiffness=np.diag([2e4, 2e4, 0, 0, 0, 1e6]),
    damping=np.diag([6e4, 6e4, 1e6, 5e7, 5e7, 1e6]),
)
SEA = impulsea.SeaState(2, 11)


def wave(frequency, heading, depth):
    return Waves(np.array([frequency]), direction(heading)[None], depth)


@pytest.mark.parametrize("depth", [0.7, np.inf])
def test_the_bound_wave_meets_the_free_surface_condition(depth):
    """The forcing is differenced from the two waves' own potential, and then averaged."""
    waves = wave(1.2, 0, depth), wave(0.9, 35, depth)
    times, small = np.arange(400) / 400 * 2 * np.pi / 0.3, 1e-3

    def potential(t, x, y, z):
        total = 0
        for each in waves:
            (omega,), ((kx, ky, _),) = each.frequencies, each.vectors
            k, h = np.hypot(kx, ky), min(depth, 40)
            total -= (
                np.cosh(k * (z + h)) / np.cosh(k * h) * np.sin(omega * t - kx * x - ky * y) / omega
            )
        return total

    def by(axis, function):
        step = small * np.eye(4)[axis]
        return lambda *at: (
            (function(*map(np.add, at, step)) - function(*map(np.subtract, at, step))) / (2 * small)
        )

    def squared(*at):
        return sum(by(axis, potential)(*at) ** 2 for axis in (1, 2, 3))

    def linear(*at):
        return by(0, by(0, potential))(*at) + by(3, potential)(*at)

    at = times, 0, 0, 0
    forcing = -by(0, squared)(*at) + by(0, potential)(*at) * by(3, linear)(*at)
    (size,), (vector,) = bound_wave(*waves)
    k = np.linalg.norm(vector)
    expected = np.mean(forcing * np.exp(-0.3j * times))
    assert size * (k * np.tanh(k * depth) - 0.3**2) == pytest.approx(expected, rel=1e-3)


def test_a_column_feels_the_long_wave_by_its_volume_and_its_added_mass():
    """In a wave so long it is Morison's inertia term, with a coefficient of 2."""
    keys = "DOMAIN = frequency\nFREQUENCIES = 0.05 0.4"
    solution = Deck(cylinder(1, 6, 8, 6, 0), depth=6, headings=(0,), keys=keys).solve()
    analysis = analyse(solution, [0.35, 0.4])
    forces = DifferenceForces(PressureDrift(analysis), list(wave_cases(analysis, False)))
    (size,), ((k, _, _),) = bound_wave(wave(0.4, 0, 6), wave(0.35, 0, 6))
    acceleration = 0.05 * size * np.tanh(6 * k)
    assert forces.of_potential[1, 0, 0, 0] == pytest.approx(2 * np.pi * acceleration, rel=0.03)


def test_the_set_down_is_longuet_higgins_and_stewarts():
    keys = "DOMAIN = frequency\nFREQUENCIES = 0.4 0.8"
    solution = Deck(even_cylinder(1, 0.5, 4, 2, 2), depth=2, headings=(0,), keys=keys).solve()
    analysis = analyse(solution, [0.4, 0.8])
    forces = DifferenceForces(PressureDrift(analysis), list(wave_cases(analysis, False)))
    k = wavenumber(analysis.frequencies, 2)
    group = group_velocity(k, 2)
    level = -(2 * group * k / analysis.frequencies - 0.5) / (2 * (2 - group**2))
    # The pressure below also lacks what the waves' own orbits take, by Bernoulli's equation.
    head = level + k / (2 * np.sinh(4 * k))
    area = solution.setting.hull.waterline.area
    assert forces.set_down[:, 0, 2] == pytest.approx(area * head, rel=1e-3)


def test_the_volturnus_has_wamits_surge_force_and_its_sign_of_phase(reference):
    frequencies = np.array([0.5, 0.55, 0.6, 0.65])
    model = volturnus.solve(500, frequencies=(0.1, 0.7))
    results = model.responses(frequencies, slow_drift.as_in_wamit(), drift="difference")
    ours = results["difference_force"].values[0, :, :, 0, 0] / slow_drift.WEIGHT
    theirs = slow_drift.read_12d(slow_drift.CASE / "volturnus.12d", frequencies)[:, :, 0, 0, 0]
    pairs = [1, 2, 3, 2, 3], [0, 1, 2, 0, 1]
    assert error(ours[pairs], theirs[pairs]) < 0.2 < 1 < error(ours[pairs].conj(), theirs[pairs])


@pytest.fixture(scope="module")
def buoy():
    mesh = impulsea.Mesh(10 * even_cylinder(1, 1, 3, 2, 2), symmetry="xy")
    options = {"depth": DEPTH, "frequencies": (0.1, 1.2), "position": (30, 10, 0)}
    return impulsea.solve(mesh, headings=[0, 30, 60, 90], **options)


@pytest.fixture(autouse=True)
def fewer_frequencies(monkeypatch):
    monkeypatch.setattr("respon.drift.slow_forces._NODES", 24)
    monkeypatch.setattr("respon.seas.resistance._DRIFT_FREQUENCIES", 60)


@pytest.mark.parametrize(("method", "name"), [("full", "difference"), ("newman", "newman")])
def test_two_waves_give_the_double_sum_on_each_of_two_bodies(method, name):
    mesh = impulsea.Mesh(10 * QUADRANT.mirror_vertices(even_cylinder(1, 1, 2, 2, 1)))
    bodies = [impulsea.Body(mesh, position=at) for at in ((60, 0, 0), (100, 15, 0))]
    model = impulsea.solve(bodies, headings=20, frequencies=(0.1, 0.8))
    frequencies, amplitudes = np.array([0.5, 0.58]), np.array([1.0, 0.7j])
    times = np.arange(0, 1500, 0.5)
    waves = amplitudes * np.exp(1j * np.outer(times, frequencies))
    fade = np.sin(np.pi / 2 * np.minimum(np.minimum(times, 1500 - times) / 400, 1)) ** 2
    record = impulsea.RecordedWaves(fade * waves.real.sum(axis=1), 0.5)
    found = model.simulate(record, [LOADING] * 2, step=0.5, slow_drift=method)["drift_force"].values
    table = model.responses(frequencies, [LOADING] * 2, drift="difference")[f"{name}_force"]
    expected = np.einsum("ti,tj,ijbm->tbm", waves, waves.conj(), table.values[0]).real
    for mode in (0, 2, 4, 6, 7, 10):
        own = expected.reshape(len(times), -1)[1000:2000, mode]
        assert error(found[1000:2000, mode], own) < 0.02


def test_a_regular_wave_in_shallow_water_gives_the_mean_drift(buoy):
    found = buoy.simulate(impulsea.RegularWave(2, 9), LOADING, duration=2000, slow_drift=True)
    mean = buoy.responses(2 * np.pi / 9, LOADING, drift="pressure")["pressure_drift"].values[
        0, 0, 0
    ]
    middle = found["drift_force"].values[5000:15000].mean(axis=0)
    assert middle[[0, 2, 4]] == pytest.approx(4 * mean[[0, 2, 4]], rel=0.03)


@pytest.mark.parametrize(("method", "sea"), [("full", SEA), ("newman", replace(SEA, spreading=4))])
def test_a_long_random_sea_has_the_statistics_offset_and_variance(buoy, method, sea):
    expected = buoy.statistics(sea, LOADING, headings=0, slow_drift=method)
    surge = buoy.simulate(sea, LOADING, duration=5e4, step=1, slow_drift=method)["displacement"]
    found, errors = slow_drift.mean_and_variance(
        slow_drift.slow_part(surge.values[1000:, 0], 1, 0.2)
    )
    offset, slow = (
        expected[each].values[0, 0] for each in ("mean_offset", "significant_slow_motion")
    )
    assert (np.abs(found - [offset, (slow / 2) ** 2]) < 3 * errors).all()
    assert (errors < 0.1 * found).all()


def test_with_no_stiffness_there_is_a_mean_force_but_no_offset(buoy):
    results = buoy.statistics(SEA, replace(LOADING, stiffness=None), slow_drift="newman")
    assert "mean_offset" not in results and any("no stiffness" in w for w in results.warnings)
    by_momentum = -results["added_resistance"].values
    assert error(results["mean_drift_force"].values[:, 0], by_momentum) < 0.1
    assert not any("by momentum" in w for w in results.warnings)


def test_a_mesh_too_coarse_for_an_undamped_resonance_is_doubted(buoy):
    results = buoy.statistics(SEA, replace(LOADING, damping=None), slow_drift="newman")
    assert any("by momentum" in w for w in results.warnings)
    assert any("almost no damping" in w for w in results.warnings)


def test_what_has_no_slow_drift_is_refused(buoy):
    with pytest.raises(impulsea.InputError, match=r"slow_drift = 'pinkster'.*newman"):
        buoy.statistics(SEA, LOADING, slow_drift="pinkster")
    with pytest.raises(impulsea.InputError, match="leave out haskind_headings"):
        buoy.with_forces(haskind_headings=0).statistics(SEA, LOADING, slow_drift=True)
    with pytest.raises(impulsea.InputError, match=r"at most 3 directions.*newman"):
        buoy.statistics(replace(SEA, spreading=2), LOADING, headings=0, slow_drift=True)
    with pytest.raises(impulsea.InputError, match="between 401 frequencies"):
        buoy.responses(np.linspace(0.2, 1, 401), drift="difference")
    mesh = impulsea.Mesh(even_cylinder(1, 1, 2, 1, 1), symmetry="xy")
    moving = impulsea.solve(mesh, speed=0.5, free_surface="green", modes="heave", duration=2)
    with pytest.raises(impulsea.InputError, match=r"slow_drift.*zero speed"):
        moving.simulate(SEA, LOADING, duration=10, slow_drift=True)


def test_a_deck_writes_each_pair_of_waves_once(tmp_path, command):
    frequencies, headings = 0.3 * np.arange(1, 4), (0, 50)
    deck = Deck(
        even_cylinder(1, 1, 2, 2, 1),
        headings=headings,
        keys="DOMAIN = frequency\nFREQUENCIES = 0.3 0.9",
        rcf="9*0\n0 0 0 2 0 0 0 0 2\n0.3 0.9",
        bpf="0 0 0 -0.5\n0.6 0 0\n0 0.6 0\n0 0 0.7",
    )
    folder = two_bodies(deck, (3, 1), tmp_path / "mesh").write(tmp_path)
    (folder / "run.bpf").write_text(f"two\n{deck.bpf}\n{deck.bpf}\n")
    command("potent", folder)
    command("respon", folder)
    command("impulsea", "export", folder, "--format", "wamit", "-o", tmp_path / "out")
    whole = impulsea.load_results(folder)["difference_force"].values.reshape(2, 3, 3, 12) / 1025
    lower, same = np.tril_indices(3), (np.arange(2), np.arange(2))
    for name, lines in (("ifoptn.12d", 2 * 6 * 12), ("out.12d", 21 * 12)):
        values = slow_drift.read_12d(tmp_path / name, frequencies, headings, 12)
        assert len(read_numbers(tmp_path / name)) == lines == np.isfinite(values).sum()
        assert error(values[lower][:, *same].swapaxes(0, 1), whole[:, *lower]) < 1e-4
    between = [row[6:] for row in read_numbers(tmp_path / "out.9") if row[1:4] == [50, 0, 1]]
    assert error(values[range(3), range(3), 1, 0, 0], np.array(between) @ [1, 1j]) < 1e-4
    assert "free surface" in (tmp_path / "out.notes").read_text()


def test_a_deck_asks_for_the_slow_drift_by_its_key(tmp_path, command):
    deck = Deck(
        even_cylinder(1, 1, 2, 2, 1),
        headings=(0,),
        modes=(3,),
        keys="DOMAIN = frequency\nFREQUENCIES = 0.2 1",
        rcf="0 0 0 0 1 0 0 0 0\n9*0",
    )
    command("potent", deck.write(tmp_path))
    fade = np.sin(np.pi / 2 * np.minimum(np.r_[0:200, 200:0:-1] / 100, 1)) ** 2
    waves = "\n".join(map(str, 0.1 * fade * np.sin(0.25 * np.arange(400))))
    (tmp_path / "run.iwf").write_text(f"waves\n0 0 0.5\n{waves}\n")
    with (tmp_path / "run.rcf").open("a") as file:
        file.write("run.iwf\nSLOW_DRIFT = newman\n")
    command("respon", tmp_path)
    loading = impulsea.Loading(centre_of_gravity=-0.2, radii_of_gyration=(0.5, 0.5, 0.5))
    mean = impulsea.load_model(tmp_path).responses(0.5, loading, drift="pressure")
    found = np.array(read_numbers(tmp_path / "itoptn.5s"))[120:280, 3].mean()
    assert found == pytest.approx(0.01 * mean["pressure_drift"].values[0, 0, 0, 2] / 1025, rel=0.05)
    assert "mean offset" in command("impulsea", "statistics", tmp_path, "--hs", 0.1, "--tp", 14)
