"""The user's own force, against closed forms, an ODE solver and the same force as a matrix."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import impulsea
from impulsea.meshing.shapes import hemisphere
from impulsea_common.units import Scales
from respon.simulation.cummins import simulate
from respon.simulation.external import PrescribedForce
from respon.simulation.whole_hull import linear_hull
from verify import simulations
from verify.buoys import absorbed_and_predicted
from verify.decks import Deck, analyse, error, read_numbers

HEAVE = np.eye(6)[2]
SPRING = 4e5
SPRUNG = impulsea.Loading(stiffness=SPRING * HEAVE)


@pytest.fixture(scope="module")
def buoy():
    mesh = impulsea.generate_mesh("cylinder", radius=5, draft=4, panels=(16, 3, 3))
    return impulsea.solve(mesh, headings=[0], modes=["heave", "pitch"], position=(30, -7, 0))


@pytest.fixture(scope="module")
def sunk():
    """A sphere that is too deep to make waves, and its mass with the water's."""
    half = impulsea.Mesh(hemisphere(3, 3, 3), symmetry="xy").vertices
    mesh = impulsea.Mesh(
        np.concatenate([half, half[:, ::-1] * [1, 1, -1]]), symmetry="xy", length=3
    )
    options = {"modes": ["heave"], "headings": [], "time_step": 0.3, "duration": 4}
    model = impulsea.solve(mesh, position=(0, 0, -300), **options)
    found = model.responses([1.0])
    return model, 1025 * found["volume"].values[0] + found["added_mass"].values[0, 2, 0]


def decay(sunk, force, duration=20, **options):
    return sunk[0].simulate(
        None, SPRUNG, duration=duration, force=force, initial_displacement=HEAVE, **options
    )


def by_ode(sunk, force, times):
    def rates(t, y):
        return [y[1], (force(t, y[0] * HEAVE, y[1] * HEAVE)[2] - SPRING * y[0]) / sunk[1]]

    options = {"t_eval": times, "rtol": 1e-10, "atol": 1e-13, "method": "LSODA", "max_step": 0.01}
    return solve_ivp(rates, (0, times[-1]), [1, 0], **options).y


def test_the_best_damper_absorbs_the_power_of_theory(buoy):
    absorbed, predicted = absorbed_and_predicted(buoy, period=6.0, periods=24)
    assert absorbed == pytest.approx(predicted, rel=0.01)


@pytest.mark.parametrize("whole", [False, True])
def test_a_linear_force_is_the_same_as_its_matrices(buoy, whole):
    damping, stiffness = np.zeros((2, 6, 6))
    damping[2, 2], damping[4, 4], stiffness[2, 4], stiffness[4, 4] = 5e4, 4e5, 2e5, 3e6
    plain = impulsea.Loading(centre_of_gravity=-2, radii_of_gyration=(3, 3, 4))
    options = {"duration": 30, "initial_velocity": {"pitch": 0.05}}
    if whole:
        tall = impulsea.generate_mesh("cylinder", radius=5, draft=9, panels=(16, 2, 1))
        lifted = tall.vertices + np.array([0, 0, 5])
        options |= {"whole_hull": impulsea.Mesh(lifted, symmetry=tall.symmetry)}
        options |= {"froude_krylov": "nonlinear"}
    sea = impulsea.SeaState(1, 7)
    expected = buoy.simulate(sea, replace(plain, damping=damping, stiffness=stiffness), **options)
    found = buoy.simulate(sea, plain, force=lambda t, x, v: -damping @ v - stiffness @ x, **options)
    for name in ("displacement", "velocity", "acceleration"):
        assert error(found[name].values[:-1], expected[name].values[:-1]) < 1e-3
    x, v = found["displacement"].values, found["velocity"].values
    assert error(found["user_force"].values, -v @ damping.T - x @ stiffness.T) < 1e-12
    energy = np.cumsum(found["absorbed_power"].values) * 0.1
    assert error(found["absorbed_energy"].values, energy) < 0.05


def test_the_stepping_is_of_fourth_order(sunk, monkeypatch):
    monkeypatch.setattr("respon.simulation.adaptive._TOLERANCE", 1.0)

    def force(t, x, v):
        return 1e5 * (np.sin(1.3 * t) * HEAVE - x**3 - v)

    runs = (
        decay(sunk, force, 12, step=step)["displacement"].values[-1, 2]
        for step in (0.1, 0.05, 0.025)
    )
    coarse, fine = np.diff(list(runs))
    assert 12 < coarse / fine < 20


@pytest.mark.parametrize(
    "force",
    [
        lambda t, x, v: 1e11 * np.maximum(-0.3 - x, 0) * HEAVE,
        lambda t, x, v: -1e8 * v,
        lambda t, x, v: 3e5 * (t > 3.14) * HEAVE,
        lambda t, x, v: 1e5 * np.exp(-200 * (0.3 + x)) * HEAVE,
    ],
    ids=["fender", "strong damper", "switched on", "exponential"],
)
def test_a_stiff_force_is_followed(sunk, force):
    found = decay(sunk, force, 8)
    x, v = by_ode(sunk, force, found["simulation_time"].values)
    assert error(found["displacement"].values[:, 2], x) < 2e-3
    assert error(found["velocity"].values[:, 2], v) < 5e-3


def test_an_impact_between_samples_is_told_of(sunk):
    found = decay(sunk, lambda t, x, v: 1e11 * np.maximum(-0.3 - x, 0) * HEAVE, 2)
    (told,) = (each for each in found.warnings if "between the samples" in each)
    peak = np.sqrt(SPRING * (1 - 0.3**2) * 1e11)
    assert float(told.split("reaches ")[1].split()[0]) == pytest.approx(peak, rel=0.02)


def test_dry_friction_stops_the_motion_where_theory_says(sunk):
    """Each half swing loses twice the friction over the stiffness: 1, -0.7, 0.4, -0.1."""
    found = decay(sunk, lambda t, x, v: -0.15 * SPRING * np.sign(v), 10)
    assert found["displacement"].values[-1, 2] == pytest.approx(-0.1, abs=0.005)
    assert found["absorbed_energy"].values[-1] == pytest.approx(SPRING * 0.99 / 2, rel=0.01)
    assert any("dry friction" in each for each in found.warnings)


def test_a_controller_is_told_of_each_sample_once_and_in_order(sunk):
    class Holder:
        def __init__(self):
            self.times, self.integral = [], 0.0

        def update(self, t, x, v):
            self.times.append(t)
            self.integral += 0.5 * (0.4 - x[2])

        def __call__(self, t, x, v):
            assert self.times[-1] - 1e-9 <= t <= self.times[-1] + 0.5 + 1e-9
            return {"heave": 2e5 * self.integral - 4e5 * v[2]}

    found = decay(sunk, holder := Holder(), 40, step=0.5)
    assert holder.times == pytest.approx(found["simulation_time"].values)
    assert found["displacement"].values[-1, 2] == pytest.approx(0.4, abs=1e-3)


NOISE = np.random.default_rng(1)


@pytest.mark.parametrize(
    ("force", "message"),
    [
        (3, "force: expected a function force"),
        (lambda t, x, v: None, "at t = 0 s it returned None; it must return a real number for"),
        (lambda t, x, v: -v[2], "each of the 6 modes"),
        (lambda t, x, v: 1j * x, "a real number"),
        (lambda t, x, v: [0, 0, v, 0, 0, 0], "a real number"),
        (lambda t, x, v: {"heaves": 1}, "a force in 'heaves'"),
        (lambda t, x, v: x * (np.nan if t > 1.234 else 0), r"at t = 1\.234 s .* finite numbers"),
        (lambda t, x, v: x * (1 // int(t < 2)), r"test_user_force.py, line \d+: ZeroDivisionError"),
        (lambda x: x, "TypeError"),
        (lambda t, x, v: -1e13 * v, "needs a step of .* s or less, .* shorter step"),
        (lambda t, x, v: 1e9 * NOISE.normal(size=6), "two forces for one time and state"),
    ],
)
def test_a_bad_force_is_one_clear_error(sunk, force, message):
    with pytest.raises((impulsea.InputError, impulsea.RunError), match=message) as caught:
        decay(sunk, force, 3)
    assert "\n" not in str(caught.value)


def test_a_prescribed_force_gives_the_static_deflection():
    solution = Deck(hemisphere(1, 3, 3), modes=(3,)).solve()
    analysis = analyse(solution, damping=np.diag(HEAVE))
    seaway = simulations.seaway_of(solution, simulations.regular(1, 0), 0, 0.2, 80)
    steady = PrescribedForce("steady", lambda parts: np.tile(0.1 * HEAVE, (400 * parts + 1, 1)))
    found = simulate(analysis, seaway, (3,), linear_hull(), 2, [steady])
    expected = 0.1 / analysis.structure.restoring[2, 2]
    assert found.sampled[0, -1, 2] == pytest.approx(expected, rel=1e-3)
    assert found.external["steady"].shape == found.motion.shape[1:]


def test_a_deck_names_a_file_of_the_force(tmp_path, command):
    rcf = "0 0 0 0 1 0 0 0 0\n9*0"
    Deck(hemisphere(2, 3, 3), scales=Scales(2, 9.81), modes=(3,), rcf=rcf).write(tmp_path)
    with (tmp_path / "run.rcf").open("a") as file:
        file.write("sea.iwf\nFORCE = my pto.py  ! a steady lift\n")
    (tmp_path / "sea.iwf").write_text("calm\n0 0 0.1\n" + "0\n" * 300)
    command("potent", tmp_path)
    for text, status, message in (
        ("power = 1", 2, "my pto.py: this file must define force("),
        ("def force(t, x, v):\n    return lift", 2, "my pto.py, line 2: NameError"),
        ("def force(t, x, v):\n    return {'heave': 1e4 - 3e4 * v[2]}", 0, "itoptn.5f"),
    ):
        (tmp_path / "my pto.py").write_text(text)
        assert message in command("respon", tmp_path, status=status)
    found = impulsea.load_results(tmp_path)
    lifted = 1e4 / found["restoring"].values[2, 2]
    assert found["displacement"].values[-1, 2] == pytest.approx(lifted, rel=1e-3)
    assert read_numbers(tmp_path / "itoptn.5f")[-1][3] == pytest.approx(1e4 / 1025 / 9.81 / 8, 1e-3)
    (tmp_path / "my pto.py").write_text(text + " # changed")
    assert any("run respon again" in each for each in impulsea.load_results(tmp_path).warnings)
