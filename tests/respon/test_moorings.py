"""Moorings, against closed forms, MoorPy's own system, and each model against the other."""

import sys
from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea.sea_tables import statistics_lines
from impulsea_common.decks.mooring_file import read_mooring
from impulsea_common.mooring import Hold
from respon.station.si import SIUnits
from respon.station.static_lines import StaticLines
from tests.respon.mooring_files import LEGS, TYPES, mooring_text
from verify import volturnus
from verify.decks import error

moorpy = pytest.importorskip("moorpy")
pytest.importorskip("moordyn")

SI = SIUnits(1.0, 9.80665, 1025.0)
CHAIN = (120 - 1025 * np.pi * 0.07**2) * SI.gravity
PLACE = np.array([300.0, -70.0, 0.0])
AROUND = [np.array([np.cos(a), np.sin(a), 0]) for a in np.radians([60, 180, 300])]
MESH = impulsea.generate_mesh("cylinder", radius=8, draft=6, panels=(12, 2, 2))
LOADING = impulsea.Loading(
    centre_of_gravity=-4, radii_of_gyration=(5, 5, 6), damping=[5e4, 5e4, 1e5, 3e6, 3e6, 2e6]
)


def spread(length=425, kind="chain", radius=405):
    points = [("Fixed", PLACE + radius * at - [0, 0, 100]) for at in AROUND]
    points += [("Vessel", 8 * at - [0, 0, 5]) for at in AROUND]
    return mooring_text(points, [(kind, n, n + 3, length) for n in (1, 2, 3)])


@pytest.fixture(scope="module")
def buoy():
    mesh = impulsea.Mesh(MESH.vertices, symmetry=MESH.symmetry, length=8)
    return impulsea.solve(mesh, headings=[0], position=PLACE)


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "lines.dat").write_text(text)
        return tmp_path / "lines.dat"

    return write


def leg(written, name):
    mooring = read_mooring(written(mooring_text(*LEGS[name])))
    places = np.array([mooring.points[i].position for i in mooring.held_by(Hold.FAIRLEAD)])
    return StaticLines(mooring, SI), places


@pytest.mark.parametrize("name", LEGS)
def test_a_legs_slopes_are_those_of_its_forces(written, name):
    lines, places = leg(written, name)
    scale = 0.1 if name in ("tendon", "hawser") else 1.0
    for move in scale * np.array([[-9, 2, 1], [0, 0, 0], [7, -3, -0.5]]):
        here, nudge = places.copy(), np.zeros_like(places)
        here[-1 - (name == "bridle") :] += move
        nudge[-1] = 0.002 * scale * np.array([0.6, 0.3, 0.5])
        state, ahead, behind = (lines.at(here + sign * nudge) for sign in (0, 1, -1))
        assert error(2 * state.force_slopes @ nudge.ravel(), ahead.forces - behind.forces) < 0.01
        change = ahead.tensions - behind.tensions
        assert error(2 * state.tension_slopes @ nudge.ravel(), change) < 0.01


def test_a_chain_is_the_textbooks_catenary(written):
    """With no stretch, T = H + w h, and the span is L - s + (H / w) asinh(w s / H)."""
    text = mooring_text(*LEGS["catenary"], types={"chain": TYPES["chain"].replace("6e8", "1e13")})
    state = StaticLines(read_mooring(written(text)), SI).at(np.array([[0, 0, -5.0]]))
    (along, _, down), (anchor, top) = -state.forces[0], state.tensions[0]
    assert (anchor, top) == pytest.approx((along, along + 95 * CHAIN), rel=1e-6)
    assert 425 - down / CHAIN + along / CHAIN * np.arcsinh(down / along) == pytest.approx(400, 1e-6)


@pytest.mark.parametrize("name", ["clump and float", "bridle"])
def test_free_points_lie_where_moorpys_own_system_has_them(written, name):
    lines, places = leg(written, name)
    system = moorpy.System(depth=100, g=SI.gravity)
    for point in LEGS[name][0]:
        mass, volume = (*point[2:], 0, 0)[:2]
        system.addPoint(int(point[0] != "Free"), np.array(point[1], float), m=mass, v=volume)
    for kind, first, second, length in LEGS[name][1]:
        diameter, mass, stiffness = map(float, TYPES[kind].split()[:3])
        weight = (mass - 1025 * np.pi / 4 * diameter**2) * SI.gravity
        own = {"name": kind, "d_vol": diameter, "m": mass, "EA": stiffness, "w": weight}
        system.addLine(length, own, pointA=first, pointB=second)
    system.initialize()
    system.solveEquilibrium(tol=1e-5)
    expected = np.array([(line.TA, line.TB) for line in system.lineList])
    assert error(lines.at(places).tensions, expected) < 1e-3


def test_the_volturnus_lines_have_the_published_pretension(reference):
    mooring = read_mooring(volturnus.MOORING)
    places = np.array([mooring.points[i].position for i in mooring.held_by(Hold.FAIRLEAD)])
    state = StaticLines(replace(mooring, options={"WtrDpth": 200}), SI).at(places)
    assert state.tensions[:, 1] == pytest.approx(volturnus.PRETENSION, rel=0.01)


def test_the_lines_pull_is_squared_with_the_mass(buoy, written):
    path = written(spread())
    free = buoy.responses([0.5], LOADING, mooring=path)
    (anchor, top), displaced = free["mean_tension"].values[0], 1025 * free["volume"].values[0]
    pull = 3 * np.sqrt(top**2 - anchor**2)
    assert free["mass"].values[2, 2] == pytest.approx(displaced - pull / SI.gravity)
    assert np.abs(free["mean_displacement"].values).max() < 1e-4
    heavy = buoy.responses([0.5], replace(LOADING, mass=displaced), mooring=path)
    stiffness = (free["restoring"] + free["mooring_stiffness"]).values[2, 2]
    assert heavy["mean_displacement"].values[2] == pytest.approx(-pull / stiffness, rel=1e-3)
    (told,) = (each for each in heavy.warnings if "sinks" in each)
    assert f"{pull / SI.gravity:.4g} less" in told


@pytest.mark.parametrize("line_dynamics", [False, True])
def test_tendons_carry_the_spare_buoyancy_as_a_pendulum(buoy, written, line_dynamics):
    path, mass = written(spread(94.9, "tendon", radius=8)), 8e5
    loading = replace(LOADING, mass=mass, damping=None)
    options = {"mooring": path, "line_dynamics": line_dynamics, "step": 0.05}
    found = buoy.simulate(None, loading, duration=5, **options)
    rise, tensions = found["mean_displacement"].values[2], found["mean_tension"].values
    spare = (1025 * found["volume"].values[0] - mass) * SI.gravity
    assert tensions[:, 1].sum() == pytest.approx(spare - found["restoring"].values[2, 2] * rise)
    assert found["mooring_stiffness"].values[0, 0] == pytest.approx(tensions.sum() / 2 / 95, 2e-3)
    assert error(found["tension"].values[-1], tensions) < 0.01


@pytest.mark.parametrize("whole", [False, True])
def test_small_waves_give_the_raos_about_the_mean_position(buoy, written, whole):
    loading = replace(LOADING, steady_force=[3e5, 1e5, 0, 0, 0, 0])
    options, path = {"duration": 260, "step": 0.25, "ramp": 80}, written(spread())
    if whole:
        tall = impulsea.generate_mesh("cylinder", radius=8, draft=12, panels=(12, 1, 1))
        lifted = tall.vertices + np.array([0, 0, 6])
        options["whole_hull"] = impulsea.Mesh(lifted, symmetry=tall.symmetry)
    linear = buoy.responses([0.6], loading, mooring=path)
    found = buoy.simulate(
        impulsea.RegularWave(0.2, 2 * np.pi / 0.6), loading, mooring=path, **options
    )
    times, late = found["simulation_time"].values[700:900], slice(700, 900)
    # The RAO's phase is from a crest at the earth's origin.
    wave = 0.2 * np.exp(0.6j * times + 1j * 0.36 / SI.gravity * PLACE[0])
    expected = np.multiply.outer(wave, linear["tension_rao"].values[0, 0]).real
    assert error(found["tension"].values[late] - linear["mean_tension"].values, expected) < 0.03
    assert found["mooring_force"].values[0, :2] == pytest.approx([-3e5, -1e5])
    assert linear["mean_displacement"].values[0] > 3


def test_a_line_loads_the_hull_at_its_fairlead(written):
    """A barge with a line at each end. The pulls hog it by V (L / 2 - L / 4), and stretch it."""
    mesh = impulsea.generate_mesh("box", length=60, beam=10, draft=4, panels=(8, 2, 1))
    barge = impulsea.solve(mesh, headings=[0], modes=["surge", "heave", "pitch"])
    points = [("Fixed", (x, 0, -100)) for x in (-425, 425)] + [
        ("Vessel", (x, 0, 0)) for x in (-30, 30)
    ]
    path = written(mooring_text(points, [("chain", 1, 3, 420), ("chain", 2, 4, 420)]))
    blocks = {"mass_distribution": [(-30, 30, 2.3e6)], "damping": [2e5, 0, 0, 0, 0, 0]}
    loading = impulsea.Loading(centre_of_gravity=-1, radii_of_gyration=(3, 0, 0), **blocks)
    options = {"mooring": path, "cuts": [-30, 0, 29]}
    linear = barge.responses([0.5], loading, **options)
    (along, top), still = linear["mean_tension"].values[0], linear["still_water_load"].values
    down, draft = np.sqrt(top**2 - along**2), 4 - linear["mean_displacement"].values[2]
    assert np.abs(still[0]).max() < 1 and still[2, 2] == pytest.approx(-down * 29 / 30, 1e-3)
    # The water on the ends sags it, with its moment about z = 0 of the body.
    ends = 1025 * SI.gravity * 10 * (4**3 / 3 + 8 * (draft - 4))
    assert still[1, 4] == pytest.approx(15 * down + ends, rel=1e-3)
    assert not [each for each in linear.warnings if "spread" in each]
    found = barge.simulate(
        impulsea.RegularWave(0.1, 4 * np.pi), loading, duration=260, step=0.25, ramp=90, **options
    )
    wave = 0.1 * np.exp(0.5j * found["simulation_time"].values[700:900])
    expected = np.multiply.outer(wave, linear["sectional_load"].values[0, 0, 2]).real
    for mode in (0, 2):
        assert (
            error(found["simulated_sectional_load"].values[700:900, 2, mode], expected[:, mode])
            < 0.03
        )


def test_a_seas_tensions_are_the_integral_of_their_raos(buoy, written):
    path, frequencies = written(spread()), np.linspace(0.25, 1.1, 300)
    found = buoy.statistics(impulsea.SeaState(2, 14, 1.0), LOADING, mooring=path)
    raos = buoy.responses(frequencies, LOADING, mooring=path)["tension_rao"].values[0]
    ratios = (2 * np.pi / 14 / frequencies) ** 4
    spectrum = 5 / 16 * 2**2 * ratios / frequencies * np.exp(-1.25 * ratios)
    variances = np.tensordot(spectrum * np.diff(frequencies)[0], np.abs(raos) ** 2, 1)
    assert error(found["significant_tension"].values[0], 2 * np.sqrt(variances)) < 0.03
    (printed,) = (line for line in statistics_lines(found, []) if "line 2, end B" in line)
    assert float(printed.split()[-2]) == pytest.approx(2 * np.sqrt(variances[1, 1]), rel=0.03)


def test_blended_pulls_are_those_of_moorpy_at_every_stage(buoy, written, monkeypatch):
    """The ropes go slack and snap taut."""
    path = written(spread(407.5, "rope"))
    options = {"duration": 14, "step": 0.2, "initial_displacement": {"surge": 9}, "mooring": path}
    blended = buoy.simulate(None, LOADING, **options)
    monkeypatch.setattr("respon.simulation.quasi_static_lines._TOLERANCE", 1e-12)
    exact = buoy.simulate(None, LOADING, **options)
    assert exact["tension"].values[:, 1].min() < 0.1 * exact["tension"].values.max()
    for name in ("tension", "displacement"):
        assert error(blended[name].values, exact[name].values) < 2e-3


def test_slow_motion_is_the_same_with_line_dynamics_and_leaves_nothing(
    buoy, written, capfd, monkeypatch
):
    """Without their drag, the lines only follow. The file is of their own outputs too."""
    points = [("Fixed", PLACE + 400 * at - [0, 0, 100]) for at in AROUND]
    points += [("Free", PLACE + 100 * at - [0, 0, 60], 2000, 0.5) for at in AROUND]
    points += [("Body1", 8 * at - [0, 0, 5]) for at in AROUND]
    lines = [("chain", n, n + 3, 300 if n < 4 else 120) for n in range(1, 7)]
    types = {"chain": "0.14 120 1e7 -1 0 0.1 0 0 0"}
    path = written(mooring_text(points, lines, bodies=["Coupled 300 -70 0 0 0 0"], types=types))
    monkeypatch.chdir(path.parent)

    def push(t, x, v):
        return {"surge": 4e4 * np.sin(np.pi * t / 120) ** 2}

    slow, dynamic = (
        buoy.simulate(
            None, LOADING, duration=60, step=0.2, mooring=path, force=push, line_dynamics=each
        )
        for each in (False, True)
    )
    assert slow["displacement"].values[-1, 0] > 3
    for name in ("tension", "displacement"):
        assert error(dynamic[name].values, slow[name].values) < 0.02
    assert list(path.parent.iterdir()) == [path] and capfd.readouterr() == ("", "")


def test_lines_that_go_slack_and_snap_need_no_shorter_steps(buoy, written, monkeypatch):
    """A light buoy on stiff chains, released far out. Both steps are then made much shorter."""
    options = {
        "duration": 5,
        "initial_displacement": {"surge": 9, "heave": 4},
        "line_dynamics": True,
    }
    options |= {"mooring": written(spread())}
    found = buoy.simulate(None, LOADING, step=0.5, **options)
    monkeypatch.setattr("respon.simulation.moordyn_input._MARGIN", 0.3)
    finer = buoy.simulate(None, LOADING, step=0.02, **options)
    assert finer["tension"].values.min() < 0.01 * finer["tension"].values.max()
    assert error(found["tension"].values, finer["tension"].values[::25]) < 0.05
    assert error(found["displacement"].values, finer["displacement"].values[::25]) < 0.005


def test_a_shared_line_pulls_two_bodies_equally_and_oppositely(written):
    bodies = [
        impulsea.Body(MESH, position=(500, 40, 0)),
        impulsea.Body(MESH, position=(560, 40, 0), turn=90),
    ]
    pair = impulsea.solve(bodies, headings=[0], modes=["surge", "sway"], frequencies=(0.3, 0.9))
    points = [("Turbine1", (8, 0, 2)), ("Turbine2", (0, 8, 2))]
    path = written(mooring_text(points, [("rope", 1, 2, 43)], depth=0))
    springs = replace(LOADING, stiffness=[1e6, 1e6, 0, 0, 0, 0])
    found = pair.responses([0.6], [springs] * 2, mooring=path)
    # The rope is in series with the two springs. The second body's sway is towards the first.
    rope = 3e7 / 43
    tension, mean = 1 / (1 / rope + 2e-6), found["mean_displacement"].values
    assert found["mean_tension"].values == pytest.approx(tension, rel=3e-3)
    assert mean[[0, 7]] == pytest.approx(tension / 1e6, rel=3e-3)
    sag = (24 * SI.gravity) ** 2 * 43**3 / (12 * tension**3)
    stiffness = found["mooring_stiffness"].values[0, [0, 7]]
    assert stiffness == pytest.approx(1 / (1 / rope + sag), rel=2e-3)
    options = {"duration": 3, "mooring": path, "initial_displacement": {"body2_sway": -0.1}}
    slow, dynamic = (
        pair.simulate(None, [springs] * 2, line_dynamics=each, **options) for each in (False, True)
    )
    pulls = slow["mooring_force"].values
    assert pulls[0, 0] == pytest.approx(tension + 0.1 * rope, rel=0.01)
    assert pulls[:, 7] == pytest.approx(pulls[:, 0])
    assert error(dynamic["mooring_force"].values[:, [0, 7]], pulls[:, [0, 7]]) < 0.01


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (spread(300), "more than its buoyancy"),
        (spread().replace("100.0 WtrDpth", "80 WtrDpth"), "line 12: this anchor is at z = -100 m"),
        (spread().replace("4 Vessel", "4 Turbine2"), "on body 2, but the run has 1"),
    ],
)
def test_a_mooring_that_does_not_fit_the_body_is_refused(buoy, written, text, message):
    with pytest.raises(impulsea.InputError, match=message):
        buoy.responses([0.5], LOADING, mooring=written(text))


def test_moordyn_failing_is_one_message(buoy, written, monkeypatch, capfd):
    monkeypatch.setattr("respon.simulation.dynamic_lines.stable_steps", lambda _: np.ones((3, 2)))
    with pytest.raises(impulsea.RunError, match=r"lines\.dat: MoorDyn stopped at t = .* dtM under"):
        buoy.simulate(None, LOADING, duration=30, mooring=written(spread()), line_dynamics=True)
    assert capfd.readouterr() == ("", "")


def test_a_line_that_would_never_finish_is_refused(buoy, written):
    path = written(spread().replace("6e8 -1", "6e8 1e11"))
    with pytest.raises(impulsea.InputError, match="line 21: MoorDyn would need a step of"):
        buoy.simulate(None, LOADING, duration=1, mooring=path, line_dynamics=True)


def test_without_the_extra_the_message_says_how_to_get_it(buoy, written, monkeypatch):
    monkeypatch.setitem(sys.modules, "moorpy.Catenary", None)
    with pytest.raises(impulsea.RunError, match=r"pip install 'impulsea\[mooring\]'"):
        buoy.responses([0.5], LOADING, mooring=written(spread()))
