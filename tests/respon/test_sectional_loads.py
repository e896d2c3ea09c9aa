"""Sectional loads against closed forms, identities, and the same loads found in another way."""

from dataclasses import replace
from functools import cache

import meshio
import numpy as np
import pytest

import impulsea
from impulsea.api.cuts import cuts_of
from impulsea.api.simulating import nonlinear_fields
from impulsea.api.waves import record_of
from respon.answering import outcome_of
from verify.bodies import transom_hull
from verify.hull_loads import DENSITY, GRAVITY, barge_in_still_water, box, closure, ship_loading

LENGTH, BEAM, DRAFT, SHARE = 60.0, 12.0, 3.0, 0.3
MASS = DENSITY * LENGTH * BEAM * DRAFT
BLOCKS = [(-30, 30, (1 - SHARE) * MASS), (-15, 15, SHARE * MASS)]
LOADING = impulsea.Loading(
    centre_of_gravity=0.5, radii_of_gyration=(4, 0, 0), mass_distribution=BLOCKS
)
MOORED = replace(LOADING, stiffness=[1e5, 1e5, 0, 0, 0, 1e8], damping=[5e5, 5e5, 0, 1e7, 0, 3e8])
BARGE = box(LENGTH, BEAM, DRAFT, 12, 4, 2)
RAKED = box(LENGTH, BEAM, DRAFT, 12, 4, 2, freeboard=6.0, flare=4.0)
CUTS, WAVES = np.array([-30, -22.2, -10, 3.3, 29.9, 30, 41]), np.array([0.5, 0.8, 1.1])


@cache
def barge():
    return impulsea.solve(BARGE, headings=[180, 130, 90])


@cache
def ship(kind):
    """At speed. Its origin is far from its middle and from the waterline."""
    mesh = impulsea.generate_mesh("wigley", length=50, panels=(20, 4), symmetry="y").vertices
    mesh, options = 50 * transom_hull(14, 4) if kind == "transom" else mesh, {"cell_size": 2.0}
    if kind in ("uniform", "double-body"):
        options = {"free_surface": "green", "basis_flow": kind, "duration": 15}
    moved = impulsea.Mesh(mesh + np.array([20, 0, 3]), symmetry="y", length=7.0)
    return impulsea.solve(moved, position=(0, 0, -3), speed=5, headings=[140, 40], **options)


def smooth_barge():
    def patch(corner, first, second):
        return lambda u, v: [
            c + a * (u + 1) / 2 + b * (v + 1) / 2
            for c, a, b in zip(corner, first, second, strict=True)
        ]

    along, across, down = np.diag([30.0, 6.0, -3.0])
    faces = (across, down, along), (along, across, down), (down, along, across)
    return impulsea.Mesh.from_patches([patch(*face) for face in faces], symmetry="xy")


@pytest.mark.parametrize("splines", [False, True])
def test_a_barge_in_still_water_has_the_loads_of_the_closed_form(splines):
    options = {"spline_order": 3, "panel_size": 16, "frequencies": (0.3, 0.6)}
    model = impulsea.solve(smooth_barge(), **options) if splines else barge()
    results = model.responses([0.5], LOADING, cuts=CUTS, cut_height=-1.0)
    loads, inside = results["still_water_load"].values, np.abs(CUTS) < 30
    exact = np.array(barge_in_still_water(CUTS, LENGTH, BEAM, DRAFT, SHARE, -1.0)) * inside
    assert pytest.approx(exact, abs=1e-7 * MASS * GRAVITY) == loads[:, ::2].T
    assert np.abs(loads[:, 1::2]).max() < 1e-7 * MASS * GRAVITY
    # The heavy middle makes it sag, which is negative.
    assert loads[3, 4] < 0
    if splines:
        flat = barge().responses([0.5], LOADING, cuts=CUTS, cut_height=-1.0)["sectional_load"]
        curve = flat.values[0, 0, :, 4]
        assert results["sectional_load"].values[0, 0, :, 4] == pytest.approx(
            curve, abs=0.03 * abs(curve).max()
        )


def test_a_lengthwise_cut_has_the_prying_moment_of_the_closed_form():
    """Each half's weight is a metre outboard of its buoyancy, and the side is pressed inwards."""
    loading = replace(LOADING, mass_distribution=[(-30, 30, MASS / 2, y, 0.5) for y in (-4, 4)])
    results = barge().responses([0.5], loading, lengthwise_cuts=[0, -6])
    side = DENSITY * GRAVITY * LENGTH * DRAFT**2 / 2
    exact = [0, -side, 0, -MASS * GRAVITY / 2 - side * 2 * DRAFT / 3, 0, 0]
    found = results["lengthwise_still_water_load"].values
    assert found == pytest.approx(np.array([exact, [0] * 6]), abs=1e-6 * side)
    in_waves = np.abs(results["lengthwise_load"].values)
    assert in_waves[:, :, 1].max() < 1e-6 * in_waves.max()


def test_the_blocks_set_the_inertia_and_say_what_they_overrule():
    given = replace(LOADING, mass=2e6, centre_of_gravity=(3, 0, 0.5), radii_of_gyration=(4, 20, 0))
    results, square = barge().responses([0.5], given), 300 * (1 - SHARE) + 75 * SHARE
    inertia = np.diag(results["mass"].values) / MASS
    assert inertia == pytest.approx([1, 1, 1, 16.25, square + 0.25, square + 16])
    words = "mass of 2.214e+06, not 2e+06", "x = 0, not 3", "pitch radius of 15.25"
    assert all(each in " ".join(results.warnings) for each in words)


def test_a_loading_that_does_not_float_the_hull_still_closes_and_is_warned_of():
    heavy = replace(LOADING, mass_distribution=[(-30, 30, MASS), (5, 25, 0.05 * MASS, 1, 2)])
    results = barge().responses(WAVES, heavy, cuts=[-30, 0])
    assert "1.05 times that displaced" in " ".join(results.warnings)
    end, middle = np.abs(results["still_water_load"].values).max(axis=1)
    assert end < 1e-9 * middle
    assert closure(barge(), heavy, WAVES).max() < 1e-4


@pytest.mark.parametrize("integration", ["direct", "tuck", ("tuck", "direct")])
@pytest.mark.parametrize("kind", ["transom", "uniform", "double-body"])
def test_the_loads_close_at_speed_in_oblique_waves(kind, integration):
    model = ship(kind).with_forces(integration=integration)
    loading = ship_loading(model, 1.5, 2.0, damping=[0, 1e3, 0, 1e5, 0, 0])
    assert closure(model, loading, WAVES).max() < 1e-3


def test_tucks_theorem_with_its_line_term_gives_the_loads_of_direct_pressure():
    """Without that term the shear force would be out by 70 %."""
    loading, cuts = ship_loading(ship("panels"), 1.5, 2.0), np.linspace(0, 40, 9)
    tuck, direct = (
        ship("panels").with_forces(integration=how).responses(WAVES, loading, cuts=cuts)
        for how in ("tuck", "direct")
    )
    first, second = (each["sectional_load"].values[0][..., [2, 4]] for each in (tuck, direct))
    assert (abs(first - second).max(axis=(0, 1)) < 0.05 * abs(second).max(axis=(0, 1))).all()


def test_a_rudders_lift_acts_at_the_rudder():
    """Across it the lateral shear jumps by its lift, which is what moved the ship."""
    model = ship("panels")
    steered = ship_loading(
        model, 1.5, 2.0, autopilot=impulsea.Autopilot(area=3, position=(0, 0, 1))
    )
    assert closure(model, steered, WAVES).max() < 1e-3
    request = model._request(None, steered, results={"rao": "test"}, frequencies=WAVES)
    outcome = outcome_of(replace(request, cuts=cuts_of([-0.01, 0.01], None, 0)), model._solution)
    (rudder,), (case, _) = outcome.analysis.structure.rudders, outcome.cases
    lift = rudder.lift_in_waves(outcome.setting.wave_train(140), outcome.analysis.wavenumbers)
    lift += case.motions @ rudder.lift[0]
    lift += 1j * case.encounter_frequencies * (case.motions @ rudder.lift[1])
    aft, fore = outcome.loads().in_waves[0, :, :, 1].T
    assert aft - fore == pytest.approx(lift, rel=0.02)


def test_both_solvers_give_the_steady_flow_the_same_sagging_moment_which_closes(tmp_path):
    peaks = []
    for kind in ("panels", "double-body"):
        ship(kind).save(tmp_path / "ship.p2r")
        model, cuts = impulsea.load_model(tmp_path / "ship.p2r"), np.linspace(-5, 45, 11)
        results = model.responses([0.5], ship_loading(model, 1.5, 2.0), cuts=cuts, cut_height=3)
        loads = results["steady_flow_load"].values
        peaks.append(loads[:, 4].min())
        assert np.abs(loads[[0, -1]]).max() < 1e-6 * -peaks[-1]
    assert peaks[0] == pytest.approx(peaks[1], rel=0.15)


def test_a_body_that_rides_a_long_wave_feels_no_sideways_load():
    """Gravity's share under roll cancels the sway's acceleration; alone, either gives m g k."""
    rolls = replace(LOADING, centre_of_gravity=-1.0)
    loads = barge().responses([0.15], rolls, cuts=[15])["sectional_load"].sel(heading=90)
    either = (1 - SHARE) * MASS / 4 * 0.15**2
    assert abs(loads.values[0, 0, 1]) < 0.01 * either


def test_the_reactions_of_held_modes_are_spread_like_the_mass():
    """A beam sea pushes evenly on a long barge, and only its heavier middle resists unevenly."""
    model = impulsea.solve(BARGE, modes=["heave", "pitch"], headings=[90], frequencies=(0.25, 0.5))
    results = model.responses([0.5], LOADING, cuts=[-30, 0, 15])
    force = results["exciting_force"].sel(heading=90, frequency=0.5, mode="sway").values
    assert "held in sway, roll, yaw" in " ".join(results.warnings)
    assert results["spread_load"].values[0, 0, 1] == pytest.approx(-force)
    even = model.responses([0.5], replace(LOADING, mass_distribution=[(-30, 30, MASS)]), cuts=[15])
    change = (
        results["sectional_load"].values[0, 0, 2, 1] - even["sectional_load"].values[0, 0, 0, 1]
    )
    assert change == pytest.approx(force * SHARE / 4, rel=1e-6)
    assert abs(results["sectional_load"].values[0, 0, 0]).max() < 1e-6 * abs(force)


def test_the_loads_are_the_same_about_another_origin_and_from_the_other_end():
    """The body is turned about, so the other part is forward, and it pulls the opposite way."""
    whole = np.concatenate([BARGE.vertices, BARGE.vertices[:, ::-1] * [-1, 1, 1]]) + np.array(
        [25, 0, 2]
    )
    body = impulsea.Body(impulsea.Mesh(whole, symmetry="y"), position=(25, 0, -2), turn=180)
    options = {"headings": [130], "frequencies": (0.4, 0.8)}
    blocks = [(25 + aft, 25 + fore, mass) for aft, fore, mass in BLOCKS]
    there = replace(LOADING, centre_of_gravity=2.5, mass_distribution=blocks)
    found = impulsea.solve(body, **options).responses([0.8], there, cuts=25 - CUTS, cut_height=2)
    plain = impulsea.solve(BARGE, **options).responses([0.8], LOADING, cuts=CUTS)
    expected = plain["sectional_load"].values * [1, 1, -1, 1, 1, -1]
    assert found["sectional_load"].values == pytest.approx(expected, abs=1e-3 * abs(expected).max())


def simulated(amplitude, heading=130, period=6.5, **options):
    wave = impulsea.RegularWave(amplitude, period)
    results = barge().simulate(
        wave, MOORED, duration=20 * period, step=period / 40, heading=heading, cuts=CUTS, **options
    )
    return results["simulation_time"].values[-201:-41], results["simulated_sectional_load"].values[
        -201:-41
    ]


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_simulation_in_a_small_wave_has_the_loads_of_the_raos(nonlinear):
    """On so coarse a mesh the simulated roll is itself 1.7 % from its RAO."""
    whole = {"whole_hull": RAKED, "froude_krylov": "nonlinear"} if nonlinear else {}
    times, loads = simulated(1e-3, **whole)
    omega = 2 * np.pi / 6.5
    rao = barge().responses([omega], MOORED, cuts=CUTS)["sectional_load"].values[1, 0]
    found = 2e3 * np.tensordot(np.exp(-1j * omega * times), loads, 1) / len(times)
    assert (np.abs(found - rao).max(axis=0) < 0.03 * np.abs(rao).max(axis=0)).all()


def test_a_simulation_in_a_sea_has_the_significant_loads_of_the_statistics():
    """This swell has no waves above the trusted band."""
    waves = np.linspace(0.4, 1.1, 15)
    sea = impulsea.MeasuredSpectrum(waves, np.sin(np.pi * (waves - 0.4) / 0.7) ** 2)
    expected = barge().statistics(sea, MOORED, headings=130, cuts=[-10])
    run = barge().simulate(sea, MOORED, heading=130, duration=3600, step=0.5, cuts=[-10])
    found = 2 * run["simulated_sectional_load"].values.std(axis=0)
    assert found == pytest.approx(expected["significant_sectional_load"].values[0], rel=0.03)
    assert "sectional" not in " ".join(expected.warnings)


def test_statistics_say_which_loads_the_short_waves_would_add_to():
    found = barge().statistics(impulsea.SeaState(2, 10), MOORED, headings=130, cuts=[-10])
    (warning,) = (each for each in found.warnings if "sectional" in each)
    assert "sway" in warning and "pitch" not in warning


def test_raked_ends_make_sagging_larger_than_hogging():
    linear = simulated(1.5, 180)[1][:, 3, 4]
    exact = simulated(1.5, 180, whole_hull=RAKED, froude_krylov="nonlinear")[1][:, 3, 4]
    assert -linear.min() == pytest.approx(linear.max(), rel=0.02)
    assert -exact.min() > 1.1 * exact.max()


def test_in_large_motions_the_parts_add_up_to_what_moved_the_body():
    """So nothing is left to spread in a free decay, in which it rolls by 20 degrees."""
    model, start = barge(), np.array([0, 0, 0.5, 0.35, 0.04, 0.3])
    request = model._request(
        None,
        LOADING,
        results={"displacement": "test"},
        waves=record_of(impulsea.RegularWave(0.8, 7), model._passage(130, False), 12, 0.05, 4, 1),
        cuts=cuts_of([-99, 0], None, 0),
        **nonlinear_fields(RAKED, "nonlinear", model._solution),
    )
    moving = replace(request.properties, initial_displacement=start)
    outcome = outcome_of(replace(request, properties=moving), model._solution)
    past_the_end, half, whole = outcome.loads().simulated_balances()[:-1].swapaxes(0, 1)
    assert len(whole) == 240
    assert past_the_end == pytest.approx(whole, abs=1e-9)
    assert (np.abs(whole).max(axis=0) < 0.01 * np.abs(half).max(axis=0)).all()


@pytest.mark.parametrize(
    ("loading", "options", "cause"),
    [
        (None, {"cuts": [0]}, "cuts asks for sectional loads, .* give a Loading with mass_distr"),
        (LOADING, {"lengthwise_cuts": [0]}, "give each block its own y"),
        (LOADING, {"cuts": [np.nan]}, "cuts must hold finite"),
        (LOADING, {"cut_height": 2}, "cut_height needs cuts"),
        (replace(LOADING, mass_distribution=[(0, 1)]), {}, r"mass_distribution\[0\] = \(0, 1\)"),
        (replace(LOADING, mass_distribution=[(2, 1, 5)]), {}, "is aft of its aft end"),
        (replace(LOADING, mass_distribution=[(1, 1, 5)]), {}, "all its mass at one point"),
        (replace(LOADING, mass_distribution="absent.csv"), {}, "'absent.csv' does not exist"),
    ],
)
def test_what_cannot_be_given_is_refused(loading, options, cause):
    with pytest.raises(impulsea.InputError, match=cause):
        barge().responses([0.5], loading, **options)


def integrals(path, part):
    """The force and moment of a VTK file's pressure, and its acceleration at the origin."""
    mesh, load = meshio.read(path), np.zeros(6)
    for cells, pressures in zip(mesh.cells, mesh.cell_data[f"pressure_{part}"], strict=True):
        corners = mesh.points[cells.data]
        for first in range(1, corners.shape[1] - 1):
            a, b, c = corners[:, 0], corners[:, first], corners[:, first + 1]
            forces = -pressures[:, None] * np.cross(b - a, c - a) / 2
            load += np.append(forces.sum(axis=0), np.cross((a + b + c) / 3, forces).sum(axis=0))
    linear, angular = (
        mesh.point_data[f"{kind}acceleration_{part}"][0] for kind in ("", "angular_")
    )
    return load, np.append(linear - np.cross(angular, mesh.points[0]), angular)


@pytest.mark.parametrize("name", ["hull.vtu", "hull.vtk"])
def test_the_pressures_in_a_vtk_file_integrate_to_the_inertia(tmp_path, name):
    barge().save_pressures(tmp_path / name, 0.6, LOADING, heading=130)
    results, arms = barge().responses([0.6], LOADING), np.array([1, 1, 1, 6, 30, 30])
    found = {part: integrals(tmp_path / name, part) for part in ("still", "real", "imag")}
    for load, acceleration in found.values():
        assert results["mass"].values @ acceleration == pytest.approx(load, abs=1e-6 * MASS)
    assert found["still"][1] == pytest.approx([0, 0, GRAVITY, 0, 0, 0], abs=1e-9)
    motion = results["rao"].values[1, 0]
    felt = arms * (-0.36 * motion + GRAVITY * np.array([-motion[4], motion[3], 0, 0, 0, 0]))
    written = arms * (found["real"][1] + 1j * found["imag"][1])
    assert written == pytest.approx(felt, abs=0.03 * np.abs(felt).max())


def test_a_deck_writes_the_same_loads(command, tmp_path):
    barge().save(tmp_path / "TIMIT.P2R")
    texts = {
        "FNAMES.TD": "run.pcf\nrun.rcf\n",
        "run.rcf": "t\n9*0\n0 0 0 2 5*0\n0.4 0.8\nrun.bpf\nCUTS = -10, 3.3\nCUT_HEIGHT = -1\n",
        "run.bpf": f"t\n0 0 0 0.5\n{16.25**0.5} 8*0\nMASS_DISTRIBUTION = my masses.csv\n",
        "my masses.csv": "from,to,mass (t)\n-30,30,1549.8\n-15,15,664.2\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    assert "radius" not in command("respon", tmp_path)
    expected = barge().responses([0.4, 0.8], LOADING, cuts=[-10, 3.3], cut_height=-1)
    units = DENSITY * GRAVITY * LENGTH ** np.repeat([3, 4], 3)
    still = np.loadtxt(tmp_path / "static.x", skiprows=5)
    assert still[:, 1:] * units == pytest.approx(expected["still_water_load"].values, 1e-5, 1e-3)
    table = np.loadtxt(tmp_path / "ifoptn.4x", skiprows=4).reshape(2, 3, 2, 6, -1)
    found = (table[..., -2] + 1j * table[..., -1]).swapaxes(0, 1) * units / LENGTH
    assert found == pytest.approx(expected["sectional_load"].values, rel=1e-4, abs=1.0)
    command("impulsea", "pressures", tmp_path, "--period", 8, "-o", tmp_path / "hull.vtu")
    assert len(meshio.read(tmp_path / "hull.vtu").cells[0]) == 4 * len(BARGE.vertices)
    (tmp_path / "my masses.csv").write_text("from,to,mass (t)\n-30,30,2214\n")
    assert "run respon again" in " ".join(impulsea.load_results(tmp_path).warnings)
