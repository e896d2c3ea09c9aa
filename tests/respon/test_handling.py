"""Roll damping, course keeping and the autopilot, against identities, measurements and runs."""

from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea_common.decks.body_properties import read_body_properties
from impulsea_common.decks.handling import Extinction, Ikeda
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from respon.answering import outcome_of
from respon.handling import ikeda
from respon.handling.course_keeping import restrained
from respon.handling.sections import Lines, Sections
from verify.bodies import catamaran, transom_hull, wigley_hull
from verify.studies import roll as study

LOADING = impulsea.Loading(centre_of_gravity=-1.0, radii_of_gyration=(2.6, 12, 12))
IKEDA = replace(LOADING, bilge_keels=(-8, 6, 0.2))
RUDDER = impulsea.Autopilot(area=2.0, position=(-24, 0, -1.5))
START = {"surge": 0.5, "sway": 0.5, "roll": 0.02, "yaw": 0.01}
MESH = impulsea.Mesh(50 * transom_hull(10, 3), symmetry="y")


@pytest.fixture(scope="module")
def ship():
    return impulsea.solve(MESH, speed=5.0, headings=[150, 30], cell_size=2.75)


@pytest.fixture(scope="module")
def at_rest():
    return impulsea.solve(MESH, headings=[90])


def fitted(model, loading):
    request = model._request(None, loading, results={"rao": "test"}, frequencies=np.ones(1))
    return outcome_of(request, model._solution).fitted


def growth(model, loading, duration=2500):
    """Of the surge, sway, roll and yaw from a push: at the end, over the start."""
    run = model.simulate(None, loading, duration=duration, step=0.5, initial_displacement=START)
    motions = np.abs(run["displacement"].values[:, [0, 1, 3, 5]])
    return motions[-len(motions) // 5 :].max(axis=0) / list(START.values()), run


def test_a_ship_keeps_her_course_unless_that_is_turned_off(ship):
    left, run = growth(ship, LOADING)
    assert left.max() < 0.2
    assert not any("restoring" in each or "grow" in each for each in run.warnings)
    assert not run["external_stiffness"].values.any()
    munk = -ship.impulse_responses()["speed_restoring"].values[5, 5]
    assert munk < run["course_keeping_stiffness"].values[5, 5] < 1.6 * munk
    left, run = growth(ship, replace(LOADING, course_keeping=False))
    assert left[3] > 100 and "course_keeping_stiffness" not in run
    warning = next(each for each in run.warnings if "will run away in yaw" in each)
    assert float(warning.split("over ")[1].split()[0]) == pytest.approx(munk, rel=0.05)


def test_the_count_of_growing_motions_is_what_a_simulation_shows(ship):
    """Springs too weak for the Munk moment diverge, and a roll whose damping is undone grows."""
    off = replace(LOADING, course_keeping="off")
    stiffness, damping = (
        ship.responses([1.0], LOADING)[f"course_keeping_{name}"].values
        for name in ("stiffness", "damping")
    )
    measured = replace(LOADING, roll_damping=impulsea.RollDecay(linear=0.0))
    # This leaves the roll with no damping at all.
    undone = float(ship.responses([1.0], measured)["linear_roll_damping"][0])
    for softer, in_roll, count in ((0.6, 0, 1), (1, 0.85 * undone, 0), (1, 1.15 * undone, 2)):
        given = replace(
            off, stiffness=softer * stiffness, damping=damping + np.diag([0, 0, 0, in_roll, 0, 0])
        )
        own = fitted(ship, given)
        assert own.stability.growing(own.analysis.structure, np.arange(6)) == count
        assert (growth(ship, given)[0].max() > 10) == (count > 0)
    own = fitted(ship, LOADING)
    assert own.stability.growing(
        restrained(own.bare.structure, 0.5 * own.restraint.matrices), np.arange(6)
    )


def test_the_restraint_barely_touches_motions_in_bow_seas(ship):
    frequencies = np.linspace(0.8, 1.3, 11)
    held, free = (
        np.abs(ship.responses(frequencies, each, wave_amplitude=0.5)["rao"].values[0])
        for each in (IKEDA, replace(IKEDA, course_keeping="off"))
    )
    gaps = np.abs(held - free).max(axis=0) / free.max(axis=0)
    assert (gaps < np.tile([0.002, 0.04], 3)).all(), gaps


def test_what_the_user_holds_is_left_alone(ship):
    def added(stiffness, damping=None):
        given = replace(IKEDA, stiffness=stiffness, damping=damping)
        return np.diag(ship.responses([1.0], given)["course_keeping_stiffness"].values)[[0, 1, 5]]

    dampers = [1e4, 5e4, 0, 0, 0, 1e7]
    assert not added([1e3, 5e3, 0, 0, 0, 5e7], dampers).any()
    assert (added([1e3, 0, 0, 0, 0, 0]) > 0).tolist() == [False, True, True]
    assert (added([1e3, 5e3, 0, 0, 0, 1e5], dampers) > 0).tolist() == [False, False, True]


def test_a_body_at_rest_in_calm_water_is_held_only_if_asked(at_rest):
    assert "course_keeping_stiffness" not in at_rest.responses([1.0], LOADING)
    for keeping, drifts in (("auto", True), ("on", False)):
        loading = replace(LOADING, course_keeping=keeping)
        run = at_rest.simulate(
            None, loading, duration=900, step=0.5, initial_velocity={"surge": 0.1}
        )
        assert (abs(run["displacement"].values[-1, 0]) > 1) == drifts


def test_a_long_simulation_at_rest_does_not_drift_off(at_rest):
    wave, loading = impulsea.RegularWave(0.5, 9.0), replace(IKEDA, centre_of_gravity=0.3)
    held, free = (
        at_rest.simulate(wave, each, duration=3600, step=0.25, ramp=5)["displacement"].values[-720:]
        for each in (loading, replace(loading, course_keeping="off"))
    )
    assert abs(held[:, 1].mean()) < 0.01 and abs(free[:, 1].mean()) > 5
    rao = at_rest.responses([2 * np.pi / 9], loading, wave_amplitude=0.5)["rao"].values[0, 0, 1]
    found = np.exp(-2j * np.pi * np.arange(1, 721) / 36) @ held[:, 1] / 360 / 0.5
    assert found == pytest.approx(rao, rel=0.025)


def test_an_unstable_loading_is_named(ship):
    warnings = ship.responses([1.0], replace(LOADING, centre_of_gravity=3)).warnings
    assert any("grows in roll whatever" in each for each in warnings)
    with pytest.raises(impulsea.InputError, match="GM is above zero"):
        ship.responses([1.0], replace(IKEDA, centre_of_gravity=3))


def test_roll_with_the_sway_held_is_warned_of(at_rest):
    hinged = impulsea.solve(MESH, headings=[90], modes=["heave", "roll"], frequencies=(0.5, 2.0))
    for model, warned in ((hinged, True), (at_rest, False)):
        warnings = model.responses([1.0], LOADING).warnings
        assert sum("roll is free but sway is held" in each for each in warnings) == warned


def test_an_autopilot_holds_her_alone_or_says_that_it_cannot(ship):
    for gains, helped in ((None, False), ((0.2, 0), True)):
        left, run = growth(ship, replace(IKEDA, autopilot=replace(RUDDER, gains=gains)), 4000)
        assert left.max() < 0.5
        assert bool(run["course_keeping_stiffness"].values[5, 5]) == helped
        assert any("cannot hold the course alone" in each for each in run.warnings) == helped
        assert not any("restoring" in each for each in run.warnings)


def test_the_rudders_lift_is_the_foils(ship):
    """Yawed to port, she gets starboard rudder: a force to port, which also heels her."""
    loading = replace(LOADING, autopilot=replace(RUDDER, gains=(2, 5, 0)), course_keeping="off")
    outcome = fitted(ship, loading)
    scales = ship._solution.setting.scales
    assert scales.length == 1
    stiffness, damping = 1025 * scales.gravity * outcome.analysis.structure.rudders[0].matrices
    lift = 1025 / 2 * 5.0**2 * 2.0 * 6.13 * 1.8 / (1.8 + 2.25)
    assert -stiffness[1::2, 5] == pytest.approx(3 * lift * np.array([1, 1.5, -24]))
    assert -damping[1, 1::2] * scales.time == pytest.approx(
        lift * (np.array([-1, -1.5, 24]) / 5 + [0, 0, 5])
    )


@pytest.mark.parametrize(("heading", "frequency"), [(150, 0.7), (30, 0.8)])
def test_raos_and_a_simulation_steer_alike(ship, heading, frequency):
    loading, wave = (
        replace(IKEDA, autopilot=RUDDER),
        impulsea.RegularWave(0.3, 2 * np.pi / frequency),
    )
    raos = ship.responses([frequency], loading, wave_amplitude=0.3)
    run = ship.simulate(wave, loading, heading=heading, duration=1500, step=0.25, ramp=200)
    met = float(raos["encounter_frequency"].sel(heading=heading)[0])
    times = run["simulation_time"].values[3000:5000]
    shapes = np.column_stack([np.cos(met * times), -np.sin(met * times), times**0])
    for linear, simulated in (("rao", "displacement"), ("rudder_angle", "simulated_rudder_angle")):
        found = [1, 1j, 0] @ np.linalg.lstsq(shapes, run[simulated].values[3000:5000])[0] / 0.3
        assert found == pytest.approx(raos[linear].sel(heading=heading).values[0], rel=0.04)


def test_statistics_and_a_simulation_roll_alike(at_rest):
    sea = impulsea.SeaState(1.5, 8)
    assert any("statistics leave it out" in w for w in at_rest.statistics(sea, IKEDA).warnings)
    loading = replace(IKEDA, centre_of_gravity=0.3, radii_of_gyration=(4.5, 12, 12))
    expected = at_rest.statistics(sea, loading)["significant_motion"].values[0, 3]
    run = at_rest.simulate(sea, loading, duration=10_000, step=0.25)
    assert len(run["simulation_time"].values) == 40_001
    assert 2 * run["displacement"].values[:, 3].std() == pytest.approx(expected, rel=0.07)
    linear = replace(
        loading, bilge_keels=None, damping=[0, 0, 0, run["linear_roll_damping"].values[0], 0, 0]
    )
    assert at_rest.statistics(sea, linear)["significant_motion"].values[0, 3] > 1.3 * expected


@pytest.mark.parametrize("model", ["at_rest", "ship"])
def test_a_measured_decay_comes_back_without_the_waves_counted_twice(request, model):
    model, known = request.getfixturevalue(model), impulsea.RollDecay(linear=0.03, quadratic=0.3)
    loading = replace(LOADING, centre_of_gravity=0.3, roll_damping=known)
    fit = impulsea.fit_roll_decay(*study.decay_of(model, loading, 80))
    amplitudes = np.linspace(*fit.amplitudes)
    assert fit.share_of_critical(amplitudes) == pytest.approx(
        known.share_of_critical(amplitudes), rel=0.02
    )
    own = fitted(model, loading).rolls[0].natural
    assert 2 * np.pi / own.frequency * model._solution.setting.scales.time == pytest.approx(
        fit.period, rel=0.005
    )
    assert own.damping / own.critical > 0.001


def test_sections_are_cut_from_the_mesh():
    """Wigley's plain parabolic hull has sections of two thirds of their boxes."""
    hull = Hull(Panels(wigley_hull(40, 16)), Symmetry(True, True))
    sections = Lines(hull).between(-0.5, 0.5, 10)
    places = np.linspace(-0.9, 0.9, 10)
    assert sections.beams == pytest.approx(0.1 * (1 - places**2) * (1 + 0.2 * places**2), rel=0.01)
    assert sections.drafts == pytest.approx(np.full(10, 0.0625))
    assert sections.fullness == pytest.approx(np.full(10, 2 / 3), rel=0.005)
    assert (
        not Lines(Hull(Panels(catamaran(10, 3)), Symmetry(True, True)))
        .between(-0.5, 0.5, 5)
        .whole.any()
    )


def test_the_keels_pressure_is_its_integral_round_a_box():
    """The pressure falls evenly from each keel to the surface and to the centreplane."""
    half_beam, depth, one = 1.4, 0.2, np.ones(1)
    box = Sections(one, 2 * half_beam * one, one, 2 * half_beam * one, one > 0)
    behind, before = ikeda._pressure_moments(box, depth, 0.3 * one)
    along = (np.arange(1000) + 0.5) / 1000
    side, bottom = along * (along - depth), along * along * half_beam**2
    assert before == pytest.approx(side.mean() + bottom.mean(), rel=1e-5)
    assert behind == pytest.approx(0.3 * (1 - depth + half_beam - 2 * 0.3 * along).mean())


def test_the_parts_match_ikedas_measurements_and_kawaharas_example(reference):
    _, measured, ours = study.cylinders()
    assert ours[measured > 0.5] == pytest.approx(measured[measured > 0.5], rel=0.2)
    assert ours[measured < 0.5] == pytest.approx(measured[measured < 0.5], abs=0.16)
    # Figure 1 of Kawahara, Maekawa and Ikeda (2009).
    assert study.keels_of_example(-0.2, 0.7063) == pytest.approx(0.006723, rel=0.07)
    assert study.keels_of_example(-1.5, 0.7063) == pytest.approx(0.019713, rel=0.07)


def test_a_hull_outside_ikedas_range_is_named_or_refused(at_rest):
    warnings = at_rest.responses([1.0], replace(IKEDA, bilge_keels=(-20, 20, 0.2))).warnings
    assert any("midship coefficient is" in each and "over 0.4" in each for each in warnings)
    twins = impulsea.Mesh(50 * catamaran(6, 2), symmetry="xy")
    model = impulsea.solve(twins, headings=[90], frequencies=(0.5, 3.0))
    with pytest.raises(impulsea.InputError, match="single hull"):
        model.responses([1.0], replace(IKEDA, radii_of_gyration=(10, 12, 15)))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"roll_damping": 0.05}, "give 'ikeda' or an impulsea.RollDecay"),
        ({"roll_damping": "kato"}, "roll_damping = 'kato'"),
        ({"roll_damping": impulsea.RollDecay(linear=5)}, "share of critical"),
        ({"roll_damping": impulsea.RollDecay(linear=0.01), "bilge_keels": (0, 1, 1)}, "twice"),
        ({"bilge_keels": (6, -8, 0.2)}, "bilge_keels must hold"),
        (
            {"bilge_keels": (10, 40, 0.2)},
            "bilge_keels run from 10 to 40, but the hull only from -25",
        ),
        ({"viscosity": 1e-6}, 'only with roll_damping="ikeda"'),
        ({"roll_damping": "ikeda", "viscosity": 1e-3}, "viscosity = 0.001 is not water's"),
        ({"bilge_keels": (-8, 6, 200)}, "in the mesh's unit"),
        ({"course_keeping": "yes"}, "course_keeping = 'yes'"),
        ({"autopilot": (2, 3)}, "must be an impulsea.Autopilot"),
        ({"autopilot": replace(RUDDER, area=0)}, "above zero"),
        ({"autopilot": replace(RUDDER, gains=(-1, 0))}, "autopilot.gains must not be negative"),
        ({"autopilot": replace(RUDDER, position=(24, 0, -1))}, "abaft"),
        ({"autopilot": replace(RUDDER, position=(-24, 0, 1))}, "in the water"),
    ],
)
def test_bad_arguments_are_refused(at_rest, given, message):
    with pytest.raises(impulsea.InputError, match=message):
        at_rest.responses([1.0], replace(LOADING, **given))


def test_the_keys_are_for_all_the_bodies_or_for_one(tmp_path):
    path, bodies = tmp_path / "pair.bpf", "title\n" + "0 0 0 0\n9*1\n" * 2
    path.write_text(
        f"{bodies}ROLL_DECAY(2) = 0.01 0.2\nroll_damping(1) = Ikeda\nCOURSE_KEEPING = off"
    )
    first, second = read_body_properties(path, 2, 12).handling
    assert (first.roll_damping, second.roll_damping) == (Ikeda(), Extinction(0.01, 0.2))
    assert first.course_keeping.value == second.course_keeping.value == "off"
    for keys, message in (
        ("ROLL_DAMPING = ikeda\nROLL_DECAY = 0.01 0.2", "line 7: ROLL_DECAY holds the whole"),
        ("AUTOPILOT_GAINS = 1 2", "line 6: AUTOPILOT_GAINS needs a RUDDER"),
        ("RUDDER = 1 2 3", "line 6: RUDDER has 3 numbers; give 5"),
        ("VISCOSITY(3) = 1e-6", "there is no body 3"),
    ):
        path.write_text(bodies + keys)
        with pytest.raises(impulsea.InputError, match=message):
            read_body_properties(path, 2, 12)
