"""Wind, current and Morison drag, against closed forms, and simulations against their RAOs."""

from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import hemisphere
from impulsea_common.units import Scales
from verify.decks import Deck, error

GRAVITY, DEPTH = 9.80665, 30.0
MESH = impulsea.generate_mesh("cylinder", radius=4, draft=8, panels=(12, 3, 2))
LOADING = impulsea.Loading(
    centre_of_gravity=-6, radii_of_gyration=(3, 3, 3), stiffness=[2e4, 2e4, 0, 0, 0, 1e6]
)
PLATE = ((0, 0, -8), (0, 0, 1), 80.0, 4.0)
MAST = ((0, 0, -20), (0, 0, 10), 2.0, 1.1)


@pytest.fixture(scope="module")
def spar():
    """Its origin is 2 m under the surface, and its x axis lies along the earth's y."""
    mesh = impulsea.Mesh(MESH.vertices + np.array([0, 0, 2]), symmetry=MESH.symmetry, length=4)
    body = impulsea.Body(mesh, position=(0, 0, -2), turn=90)
    return impulsea.solve(body, depth=DEPTH, headings=[90])


def test_a_mast_takes_the_current_below_and_the_wind_above(spar):
    loading = replace(LOADING, members=[MAST])
    found = spar.responses([0.5], loading, current=(1.5, 90), wind=(20, 180), wave_amplitude=1)
    water, air = 1025 / 2 * 2.2 * 22 * 1.5**2, 1.225 / 2 * 2.2 * 8 * 20**2
    load = found["steady_load"].values
    assert load == pytest.approx([water, air, 0, -6 * air, -9 * water, 0], abs=1e-6)
    springs = (found["restoring"] + found["external_stiffness"]).values
    assert springs @ found["mean_displacement"].values == pytest.approx(load, abs=1.0)


def test_a_slanting_member_feels_only_the_flow_across_it(spar):
    loading = replace(LOADING, members=[((0, 0, -5), (6, 8, -5), 1.0, 1.0)])
    found = spar.responses([0.5], loading, current=(2, 90))["steady_load"].values
    assert found[:3] == pytest.approx(1025 / 2 * 10 * 1.6**2 * np.array([0.8, -0.6, 0]), abs=1e-6)


def test_a_table_is_mirrored_and_interpolated_but_not_stretched(spar):
    table = [(0, 30, 0, 0), (60, 10, 80, 500), (180, -40, 0, 0)]
    loading = replace(LOADING, wind_coefficients=table, steady_force=[0, 0, 7, 0, 0, 0])
    found = spar.responses([0.5], loading, wind=(10, 60))["steady_load"].values
    pressure = 1.225 / 2 * 100
    assert found == pytest.approx([20 * pressure, -40 * pressure, 7, 0, 0, -250 * pressure])
    with pytest.raises(impulsea.InputError, match="meets the wind at a heading of 100 degrees"):
        spar.responses([0.5], loading, wind=(10, 190))
    assert any(
        "no load" in each for each in spar.responses([0.5], loading, current=(1, 0)).warnings
    )


def test_at_speed_only_what_wind_and_current_add_is_a_load():
    mesh = impulsea.generate_mesh("wigley", length=30, beam=3, draft=2, panels=(8, 2))
    options = {"modes": ["heave"], "free_surface": "green", "duration": 6, "headings": []}
    ship = impulsea.solve(mesh, speed=3, **options)
    loading = impulsea.Loading(
        members=[((0, 0, -4), (0, 0, -2), 0.5, 1.0)], wind_coefficients=[(180, -9, 0, 0)]
    )
    found = ship.simulate(None, loading, duration=1, wind=(10, 180), current=(1, 0))
    water = 1025 / 2 * (3**2 - 2**2)
    assert found["drag_force"].values[0, 0] == pytest.approx(water)
    assert found["steady_load"].values[0] == pytest.approx(water - 1.225 / 2 * 9 * (13**2 - 3**2))


def test_a_spread_seas_drag_follows_the_surface():
    """A level plate is held in the surface, where the water rises as the elevation does."""
    held = impulsea.solve(MESH, headings=[0, 45, 90], modes=["yaw"], duration=10)
    loading = replace(LOADING, plates=[((0, 0, 0), (0, 0, 1), 2.0, 1.0)])
    found = held.simulate(impulsea.SeaState(2, 12, spreading=2), loading, duration=300, step=0.25)
    rising = np.gradient(found["elevation"].values, 0.25)
    assert error(found["drag_force"].values[5:-5, 2], 1025 * (rising * np.abs(rising))[5:-5]) < 0.15


def test_a_plate_in_calm_water_is_quadratic_damping(spar):
    options = {"duration": 20, "initial_displacement": {"heave": 1.0}}
    matrix = replace(LOADING, quadratic_damping=[0, 0, 1025 / 2 * 320, 0, 0, 0])
    found, expected = (
        spar.simulate(None, each, **options)["displacement"].values
        for each in (replace(LOADING, plates=[PLATE]), matrix)
    )
    assert error(found, expected) < 1e-4


def test_the_drag_is_in_the_waves_velocity_past_the_member(spar):
    loading, frequency = replace(LOADING, members=[MAST]), 0.8
    sea = impulsea.RegularWave(1.5, 2 * np.pi / frequency)
    found = spar.simulate(sea, loading, duration=70, current=(0.4, 90))
    k = spar.responses([frequency])["wavenumber"].values[0]
    times, velocity = (found[name].values[300:500] for name in ("simulation_time", "velocity"))
    z = np.linspace(-22, 0, 441)
    z = (z[1:] + z[:-1]) / 2
    orbit = 1.5 * frequency * np.cosh(k * (z + DEPTH)) / np.sinh(k * DEPTH)
    past = 0.4 + np.outer(np.cos(frequency * times), orbit)
    past -= velocity[:, :1] + np.outer(velocity[:, 4], z + 2)
    expected = 1025 / 2 * 2.2 * 0.05 * (past * np.abs(past)).sum(axis=1)
    assert error(found["drag_force"].values[300:500, 0], expected) < 0.01


def test_linearised_drag_gives_the_simulated_motion_at_resonance(spar):
    loading, frequency = replace(LOADING, plates=[PLATE], members=[MAST]), 0.97
    site = {"current": (0.3, 60)}
    rao = spar.responses([frequency], loading, wave_amplitude=1.0, **site)["rao"].values[0, 0]
    period = 2 * np.pi / frequency
    sea = impulsea.RegularWave(1.0, period)
    found = spar.simulate(sea, loading, duration=32 * period, step=period / 32, **site)
    motion = found["displacement"].values[20 * 32 : 26 * 32]
    harmonic = 2 * np.exp(-2j * np.pi * np.arange(len(motion)) / 32) @ motion / len(motion)
    assert harmonic[[0, 2, 4]] == pytest.approx(rao[[0, 2, 4]], rel=0.03)
    bare = spar.responses([frequency], loading)
    assert abs(bare["rao"].values[0, 0, 2]) > 3 * abs(rao[2])
    assert any("wave_amplitude" in each for each in bare.warnings)


@pytest.mark.parametrize(
    ("fields", "site", "message"),
    [
        ({"members": MAST}, {}, "members must be a list of rows"),
        ({"members": [MAST[:3]]}, {}, r"members\[0\] has 7 numbers"),
        ({"members": [MAST, (MAST[0], MAST[0], 1, 1)]}, {}, r"members\[1\] has both its ends"),
        ({"plates": [(*PLATE[:2], -1, 1)]}, {}, "needs its area above zero"),
        ({"wind_coefficients": [(0, 1, 1, 1)] * 2}, {}, "repeats a heading"),
        ({}, {"wind": 10}, "wind = 10; give .speed, heading"),
        ({}, {"current": (-1, 0)}, "the speed of the current = -1"),
        ({}, {"line_dynamics": True}, "needs a mooring"),
        ({}, {"mooring": "absent.dat"}, "absent.dat: cannot be read"),
    ],
)
def test_bad_arguments_are_named(spar, fields, site, message):
    with pytest.raises(impulsea.InputError, match=message):
        spar.simulate(None, replace(LOADING, **fields), duration=1, **site)


def test_a_deck_gives_each_body_its_own_tables(tmp_path, command):
    loadings = "0 0 0 -1\n1.5 0 0 0 1.5 0 0 0 1\n" * 2
    deck = Deck(
        hemisphere(2, 3, 3),
        scales=Scales(2, 9.81),
        bodies=2,
        placement="0 0 0 0\nbody.gdf\n9 0 0 180",
        modes=(3,),
        headings=(0,),
        rcf="9*0\n0 0 0 2 0 0 0 0 0\n1 1",
    )
    command("potent", deck.write(tmp_path))
    with (tmp_path / "run.rcf").open("a") as file:
        file.write("CURRENT = 2 0  ! along x\n")
    keys = "CURRENT_COEFFICIENTS =\n 0 3 0 0\n 180 -5 0 0\n"
    keys += "MEMBERS(2) = 0 0 -4 0 0 -2 1 1\n 0 0 -6 0 0 -4 1 "
    (tmp_path / "run.bpf").write_text(f"two\n{loadings}{keys}")
    assert "line 9: row 2 of MEMBERS has 7 numbers" in command("respon", tmp_path, status=2)
    (tmp_path / "run.bpf").write_text(f"two\n{loadings}{keys} 2")
    assert "station.dat" in command("respon", tmp_path)
    found = impulsea.load_results(tmp_path)["steady_load"].values
    assert found[[0, 6]] == pytest.approx(1025 * 2 * np.array([3, -5 - 2 - 4]))
