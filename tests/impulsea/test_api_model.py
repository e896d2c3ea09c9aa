"""A Model gives what `respon` gives for the same deck, and what the physics says."""

import inspect
import re
from dataclasses import fields, replace

import numpy as np
import pytest

import impulsea
from impulsea import Body, Loading, RecordedWaves, RegularWave
from impulsea_common.decks.incident_wave_file import read_wave_record
from verify.decks import Deck, error

BOX = impulsea.generate_mesh("box", length=20, beam=10, draft=4, panels=(6, 4, 2))
TALL = impulsea.generate_mesh("box", length=20, beam=10, draft=9, panels=(6, 4, 3))
WHOLE = impulsea.Mesh(TALL.vertices + np.array([0, 0, 5]), symmetry="xy")
MODES = ["heave", "roll", "pitch"]
LOADING = Loading(centre_of_gravity=-1, radii_of_gyration=(3, 5, 5), damping=[0, 0, 0, 2e6, 0, 0])
RADII = f"0 0 0 -1\n{10**0.5} 0 0\n0 {26**0.5} 0\n0 0 5"
BPF = f"{RADII}\n0\n1\n21*0 2e6 14*0\n0"


@pytest.fixture(scope="module")
def model():
    return impulsea.solve(BOX, headings=[120, 180], modes=MODES, velocities=True)


@pytest.fixture
def respon(tmp_path, command):
    """The results of a deck with this model's solution."""

    def run(model, rcf, bpf=BPF, after=""):
        Deck(np.array(BOX.vertices), rcf=rcf, bpf=bpf).write(tmp_path)
        with (tmp_path / "run.rcf").open("a") as file:
            file.write(after)
        model.save(tmp_path / "TIMIT.P2R")
        command("respon", tmp_path)
        return impulsea.load_results(tmp_path)

    return run


def assert_same(found, expected, *names):
    for name in names:
        assert found[name].shape == expected[name].shape
        assert error(found[name], expected[name].values) < 1e-5, name


def test_haskind_forces_and_the_flow_on_the_panels_are_the_decks(model, respon):
    by_haskind = model.with_forces(haskind_headings=[120, 45])
    deck = respon(model, "0 0 1 0 0 0 0 0 0\n2 120 45\n0 1 0 1 0 0 0 0 0\n0.5 1")
    found = by_haskind.responses([0.5, 1], LOADING)
    assert_same(found, deck, "haskind_exciting_force", "rao")
    assert_same(by_haskind.impulse_responses(), deck, "haskind_excitation_kernel")
    solved = model.responses([0.5, 1], LOADING, pressures=True, velocities=True)
    assert error(found["rao"][0], solved["rao"].values[0]) < 0.1
    deck = respon(model, "9*0\n0 0 0 2 3 0 0 0 0\n0.5 1")
    assert_same(solved, deck, "pressure", "velocity_x", "velocity_z")


def test_each_integration_of_the_forces_is_the_decks(respon):
    hull = impulsea.generate_mesh("wigley", length=20, panels=(8, 2))
    ship = impulsea.solve(hull, speed=3, free_surface="green", modes=["heave", "pitch"])
    found = {}
    for integration, flags in (
        ("direct", "1 0 1"),
        ("tuck", "2 0 2"),
        (("tuck", "direct"), "2 0 1"),
    ):
        deck = respon(ship, f"0 {flags} 5*0\n1 0 1 6*0\n1 2")
        found[flags] = ship.with_forces(integration=integration).responses([1, 2])
        assert_same(found[flags], deck, "damping", "exciting_force")
    assert error(found["1 0 1"]["damping"], found["2 0 2"]["damping"].values) > 0.01


def test_coupled_bodies_are_the_decks(respon):
    pair = impulsea.solve(
        [Body(BOX, position=(0, 12, 0)), Body(BOX, position=(0, -12, 0), turn=90)], modes=MODES
    )
    heaves = np.eye(12)[2] - np.eye(12)[8]
    spring, own = 1e10 * np.outer(heaves, heaves), np.diag(LOADING.damping)
    found = pair.responses([0.7], [replace(LOADING, stiffness=spring), LOADING])
    matrices = (" ".join(map(str, m.ravel())) for m in (np.kron(np.eye(2), own), spring))
    bpf = "{0}\n{0}\n0\n1\n{1}\n1\n{2}".format(RADII, *matrices)
    assert_same(found, respon(pair, "9*0\n0 0 0 2 5*0\n0.7 0.7", bpf), "rao", "mass")
    first, second = found["rao"].sel(mode=["body1_heave", "body2_heave"])[0, 0]
    assert complex(first) == pytest.approx(complex(second), rel=1e-3)
    shared = replace(LOADING, mass=found["mass"].values, stiffness=spring)
    assert_same(pair.responses([0.7], [shared, LOADING]), found, "rao")
    with pytest.raises(impulsea.InputError, match="a Loading for each of 2 bodies"):
        pair.responses([0.7], LOADING)
    with pytest.raises(impulsea.InputError, match=r"loading\[1\].damping has the shape"):
        pair.responses([0.7], [LOADING, replace(LOADING, damping=[1, 2])])


def test_a_bending_body_is_the_decks(model, respon):
    beam = impulsea.solve(Body(BOX, generalized_modes=1), modes=["heave"], headings=[120])
    mass, stiffness = np.diag([8.2e5] * 3 + [1e7] * 3 + [2.05e5]), np.diag([0] * 6 + [1e9])
    found = beam.responses([1.0], Loading(mass=mass, stiffness=stiffness))
    bpf = "{}\n1\n{}\n0\n1\n{}".format(
        RADII, *(" ".join(map(str, m.flat)) for m in (mass, stiffness))
    )
    assert_same(found, respon(beam, "9*0\n0 0 0 2 5*0\n1 1", bpf), "rao")
    rigid = model.responses([1.0], LOADING)["rao"].sel(heading=120, mode="heave")
    assert complex(found["rao"].sel(mode="heave")) == pytest.approx(complex(rigid), rel=0.01)
    with pytest.raises(impulsea.InputError, match="mode 7 no inertia; give the whole matrix"):
        beam.responses([1.0], LOADING)


def test_a_regular_wave_settles_to_the_rao(model):
    run = model.simulate(RegularWave(0.5, 8), LOADING, duration=200, panels=[1, 7])
    linear = model.responses([np.pi / 4], LOADING, pressures=True)
    late = slice(1200, 1600)
    wave = 0.5 * np.exp(1j * np.pi / 4 * run["simulation_time"].values[late, None])
    assert error(run["elevation"][late], wave.real[:, 0]) < 1e-9
    assert error(run["displacement"][late], (wave * linear["rao"].values[0, 0]).real) < 0.02
    pressures = linear["pressure"].sel(heading=120, panel=[1, 7]).values
    assert error(run["simulated_pressure"][late], (wave * pressures).real) < 0.02


def test_recorded_waves_are_the_decks(model, respon, tmp_path, command):
    times = 0.5 * np.arange(160)
    elevations = np.sin(np.pi * times / 80) ** 2 * np.cos(0.9 * times)
    np.savetxt(tmp_path / "buoy.txt", np.column_stack([times, elevations]))
    iwf = tmp_path / "w.iwf"
    command("impulsea", "waves", "record", tmp_path / "buoy.txt", "--heading", 120, "-o", iwf)
    deck = respon(model, "0 0 0 0 1 1 1 0 0\n2 1 7\n9*0", after="w.iwf\n")
    at_body = RecordedWaves(read_wave_record(iwf)[0].elevations, 0.1, at_body=True)
    for sea in (RecordedWaves(elevations, 0.5), at_body):
        found = model.simulate(sea, LOADING, panels=[1, 7], velocities=True)
        assert_same(found, deck, "displacement", "simulated_pressure", "simulated_velocity_y")


def test_a_free_decay_has_the_period_and_damping_of_its_coefficients(model):
    run = model.simulate(None, LOADING, duration=60, step=0.02, initial_displacement={"roll": 0.1})
    roll = run["displacement"].sel(mode="roll").values
    peaks = 1 + np.nonzero((roll[1:-1] > roll[:-2]) & (roll[1:-1] > roll[2:]))[0]
    period = 0.02 * (peaks[4] - peaks[0]) / 4
    linear = model.responses(2 * np.pi / period * np.array([0.99, 1, 1.01]), LOADING)
    own = {"mode": "roll", "radiating_mode": "roll"}
    omega, mass = linear["frequency"], linear["added_mass"].sel(**own) + linear["mass"][3, 3]
    damping = linear["damping"].sel(**own) + linear["external_damping"][3, 3]
    impedance = (linear["restoring"][3, 3] - omega**2 * mass + 1j * omega * damping).values
    # The motion is exp(i omega t) at the complex frequency where the impedance vanishes.
    roots = np.roots(np.polyfit(omega.values, impedance, 2))
    root = roots[np.abs(roots - 2 * np.pi / period).argmin()]
    assert roll[0] == 0.1
    assert 2 * np.pi / period == pytest.approx(root.real, rel=0.01)
    assert np.log(roll[peaks[0]] / roll[peaks[4]]) / 4 / period == pytest.approx(root.imag, 0.03)


def test_nonlinear_buoyancy_is_the_decks_and_the_wall_sided_formulas(
    model, respon, tmp_path, command
):
    WHOLE.save(tmp_path / "whole.gdf")
    wave = "regular --amplitude 1 --period 8 --ramp 24 --duration 30 --heading 120"
    command("impulsea", "waves", *wave.split(), "-o", tmp_path / "w.iwf")
    keys = "CUBIC_DAMPING = 0 0 0 1e7 0 0\nINITIAL_VELOCITY = 0 0 0.3 0 0 0"
    after = "w.iwf\nwhole.gdf\nFROUDE_KRYLOV = nonlinear\n"
    deck = respon(model, "0 0 0 0 2 4*0\n9*0", f"{BPF}\n{keys}", after)
    loading = replace(LOADING, cubic_damping=[0, 0, 0, 1e7, 0, 0])
    options = {
        "whole_hull": WHOLE,
        "froude_krylov": "nonlinear",
        "initial_velocity": {"heave": 0.3},
    }
    assert_same(model.simulate(RegularWave(1, 8), loading, duration=30), deck, "elevation")
    # A file's waves are only predicted past its end, so the same record is given here.
    recorded = RecordedWaves(deck["elevation"].values, 0.1, at_body=True)
    assert_same(model.simulate(recorded, loading, **options), deck, "displacement")

    heel, metacentre = 0.5, 10**2 / 12 / 4
    exact, linear = (
        model.simulate(
            None, LOADING, duration=1, initial_displacement={"roll": heel}, whole_hull=hull
        )
        for hull in (WHOLE, None)
    )
    lever = np.sin(heel) * (metacentre - 1 + metacentre / 2 * np.tan(heel) ** 2)
    ratio = exact["acceleration"][0, 3] / linear["acceleration"][0, 3]
    assert float(ratio) == pytest.approx(lever / (heel * (metacentre - 1)), rel=0.01)


@pytest.mark.parametrize(
    ("sea", "options", "message"),
    [
        (None, {}, "give the duration"),
        (None, {"duration": 9, "initial_velocity": {"yaw": 1}}, "initial_velocity starts yaw"),
        (None, {"duration": 9, "initial_displacement": {"list": 1}}, "no mode 'list'"),
        (None, {"duration": 9, "whole_hull": BOX}, "whole_hull: this hull ends at the waterline"),
        (None, {"duration": 9, "froude_krylov": "nonlinear"}, "needs a whole_hull"),
        (None, {"duration": 9, "panels": [999]}, "panels: 999 is not a wetted panel"),
        (RegularWave(1, 8), {"duration": 9, "heading": 3}, "heading = 3 was not solved"),
        (RecordedWaves([0, 1, 0], 1), {"duration": 9}, "which last 2 s"),
        (RecordedWaves([*np.sin(range(200)), -999], 1), {}, r"elevations\[200\]: -999 looks like"),
        (RecordedWaves(np.ones((9, 3)), 1, at_body=True), {}, "must have one column"),
        (RecordedWaves(np.ones(9), 1, at_body=True), {"step": 0.1}, "leave step out"),
    ],
)
def test_a_simulation_names_its_bad_argument(model, sea, options, message):
    with pytest.raises(impulsea.InputError, match=message) as raised:
        model.simulate(sea, LOADING, **options)
    assert not re.search(r"\b[A-Z]{3,}\b", str(raised.value))


@pytest.mark.parametrize("junk", [object(), {1: 2}, np.ones((2, 5)), [[1], [1, 2]], 1j, "\0"])
def test_no_argument_takes_junk(model, junk):
    sea = impulsea.SeaState(1, 9)
    calls = {
        model.with_forces: {},
        model.impulse_responses: {},
        model.responses: {},
        model.statistics: {"sea": sea, "loading": LOADING},
        model.simulate: {"sea": sea, "loading": LOADING, "duration": 9},
        model.save: {},
        impulsea.load_model: {},
        impulsea.load_results: {},
        RegularWave: {"amplitude": 1, "period": 8},
        RecordedWaves: {"elevations": [0, 1], "step": 1},
    }
    for call, sound in calls.items():
        for name in inspect.signature(call).parameters:
            with pytest.raises(impulsea.InputError, match=name):
                call(**sound | {name: junk})
    for field in fields(Loading):
        with pytest.raises(impulsea.InputError, match=field.name):
            model.responses([1], replace(LOADING, **{field.name: junk}))
