"""The flow at field points, against closed forms and identities. Density and gravity are 1."""

from types import SimpleNamespace

import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import cylinder
from impulsea_common.geometry.panels import Panels
from impulsea_common.waves.dispersion import wave_frequency
from respon.wave_field.fourier import FourierWaves
from respon.wave_field.surface import SurfaceWaves, Waves
from tests.common.test_off_hull import FREQUENCY, SOURCE, source_flow
from verify.bodies import wigley_hull
from verify.decks import Deck, analyse, error, read_numbers
from verify.field_references import column_flow
from verify.studies.field import (
    column_mesh,
    euler_error,
    flow_of,
    kelvin_wavelength,
    rings,
    unit_mesh,
    with_neighbours,
)

BUOY, STEP, SPEED = cylinder(1, 0.8, 4, 3, 3), 0.01, 0.3
LOADING = impulsea.Loading(
    centre_of_gravity=-0.4,
    radii_of_gyration=(0.6, 0.6, 0.7),
    stiffness=[0.5, 0.5, 0, 0, 0, 0.5],
    damping=[1, 1, 0.5, 0.5, 0.5, 0.5],
)
ROUND_BUOY = with_neighbours(np.array([[1.6, 0.5, -0.3], [0.2, 0.1, -1.4]]), STEP)
SHIP = wigley_hull(16, 3)
ON_SHIP = Panels(SHIP).centroids[[1, 4, 8, 11]]
# Near the ship and astern of it, each with its image, and then ahead of it.
OFF_SHIP = np.array(
    [[0, 0.12, -0.07], [0, -0.12, -0.07], [-1, 0.2, -0.05], [-1, -0.2, -0.05], [1.5, 0, 0]]
)


@pytest.fixture(scope="module")
def buoy():
    points = np.vstack([ROUND_BUOY, [[-1, 0, 0], [6, 2, 0]]])
    return impulsea.solve(unit_mesh(BUOY), headings=20, field_points=points)


@pytest.fixture(scope="module")
def ships():
    given = {
        "speed": SPEED,
        "headings": 150,
        "modes": ["heave"],
        "field_points": np.vstack([ON_SHIP, OFF_SHIP]),
    }
    own = {"panels": {"cell_size": 0.025}, "green": {"formulation": "potential"}}
    return {
        name: impulsea.solve(unit_mesh(SHIP), free_surface=name, **given, **own[name])
        for name in own
    }


@pytest.mark.parametrize("options", [{}, {"frequencies": (0.1, 1.0)}], ids=["time", "frequency"])
def test_the_flow_round_a_column_is_that_of_maccamy_and_fuchs(options):
    points, frequencies = rings((1, 1.3, 5), (0, -2), 5), wave_frequency(np.array([0.3, 0.9]), 2.0)
    model = impulsea.solve(
        column_mesh(8, 8), depth=2, modes=(), headings=0, field_points=points, **options
    )
    found, exact = flow_of(model, frequencies), column_flow(frequencies, 1.0, 2.0, points)
    assert error(found[..., 0], exact[..., 0]) < 0.01
    off_wall = np.hypot(*points[:, :2].T) > 1.1
    assert error(found[:, off_wall, 1:], exact[:, off_wall, 1:]) < 0.02
    assert error(found[..., 1:], exact[..., 1:]) < 0.05


def test_the_velocity_round_a_moving_body_follows_from_the_pressure(buoy):
    results = buoy.responses([0.7, 1.2], LOADING, density=1.0)
    own = {
        name: results[name][:, :, : len(ROUND_BUOY)]
        for name in ("field_pressure", "field_velocity")
    }
    assert euler_error({**results, **own}, STEP) < 0.002
    held = buoy.responses([0.7, 1.2], density=1.0)["field_pressure"].values
    assert error(held, results["field_pressure"].values) > 0.1
    on_surface = results["field_pressure"].sel(point=results["surface_point"].values.tolist())
    assert on_surface.values == pytest.approx(results["field_elevation"].values)


def test_points_are_in_the_earths_axes_and_survive_a_file(buoy, tmp_path):
    """The cylinder is the same when it is turned by a right angle."""
    place, frequencies = np.array([7.0, -3.0, 0.0]), np.array([0.9])
    body = impulsea.Body(unit_mesh(BUOY), position=place, turn=90)
    impulsea.solve(body, headings=20, field_points=ROUND_BUOY + place).save(tmp_path / "moved.p2r")
    moved = flow_of(impulsea.load_model(tmp_path / "moved.p2r"), frequencies, LOADING)
    along = place[:2] @ [np.cos(np.radians(20)), np.sin(np.radians(20))]
    expected = flow_of(buoy, frequencies, LOADING)[:, : len(ROUND_BUOY)] * np.exp(-0.81j * along)
    assert error(moved, expected) < 0.002


def test_a_simulation_and_the_statistics_agree_with_the_raos(buoy):
    frequencies = np.linspace(0.3, 1.25, 96)
    raos = buoy.responses(frequencies, LOADING, density=1.0)
    wave = impulsea.RegularWave(0.1, 2 * np.pi / frequencies[60])
    record = buoy.simulate(wave, LOADING, duration=130, step=0.2, density=1.0)
    times = record["simulation_time"].values[400:500]
    for name in ("field_pressure", "field_velocity", "field_elevation"):
        expected = np.multiply.outer(
            0.1 * np.exp(1j * frequencies[60] * times), raos[name].values[0, 60]
        )
        assert error(record[f"simulated_{name}"].values[400:500], expected.real) < 0.01
    found = buoy.statistics(impulsea.SeaState(0.2, 12, 1.0), LOADING, density=1.0)
    peak = 2 * np.pi / 12
    density = 5 / 16 * 0.04 * peak**4 / frequencies**5 * np.exp(-1.25 * (peak / frequencies) ** 4)
    variance = 0.01 * density @ np.abs(raos["field_pressure"].values[0, :, 1]) ** 2
    assert found["significant_field_pressure"].values[0, 1] == pytest.approx(
        2 * variance**0.5, rel=0.01
    )


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        ((0.5, 0, -0.4), "inside a body"),
        ((0, 0, 0), "inside a body"),
        ((3, 0, 0.1), "above the water"),
        ((3, 0, -2.1), "under the sea bed"),
        ((3000, 0, 0), "check its unit"),
    ],
)
def test_a_point_that_is_not_in_the_water_is_refused(point, cause):
    with pytest.raises(impulsea.InputError, match=f"field_points: field point 2, .* {cause}"):
        impulsea.solve(unit_mesh(BUOY), depth=2, field_points=[(2, 0, 0), point])


def test_a_deck_names_its_table_and_writes_the_pressures(buoy, tmp_path, command):
    rcf = "0 0 0 0 0 0 0 0 0\n0 0 0 0 0 1 1 0 0\n0.9 0.9"
    folder = Deck(BUOY, headings=(20,), keys="FIELD_POINTS = probes.csv", rcf=rcf).write(tmp_path)
    (tmp_path / "probes.csv").write_text("name,x,y,z\nbow,-1,0,0\nin,0.2,0,0\n")
    assert "probes.csv, line 3: field point 2" in command("potent", folder, status=2)
    (tmp_path / "probes.csv").write_text("name,x,y,z\nbow,-1,0,0\nfar,6,2,0\n")
    command("potent", folder)
    command("respon", folder)
    written = np.array(read_numbers(tmp_path / "ifoptn.6"))
    assert written[:, -2:] @ [1, 1j] == pytest.approx(flow_of(buoy, [0.9])[0, -2:, 0], abs=1e-4)
    (tmp_path / "probes.csv").write_text("9 0 0\n")
    assert "is not the table of field points" in command("respon", folder)


@pytest.mark.parametrize("name", ["panels", "green"])
def test_at_speed_a_point_on_the_hull_has_the_hulls_pressure(ships, name):
    results = ships[name].responses([1.2, 2.0], density=1.0, pressures=True)
    own = [np.abs(results["panel_centroid"].values - at).sum(axis=1).argmin() for at in ON_SHIP]
    found = results["field_pressure"].values[0]
    assert np.abs(found[:, : len(own)] - results["pressure"].values[0][:, own]).max() < 0.025
    # Above tau = 1/4 no waves go ahead.
    incident = np.exp(-1j * np.array([1.2, 2.0]) ** 2 * 1.5 * np.cos(np.radians(150)))
    assert np.abs(found[:, -1] - incident).max() < 0.01


def test_at_speed_the_two_solvers_give_one_flow(ships):
    """On 96 panels, and about different steady flows, they can agree only roughly."""
    loading, frequencies = (
        impulsea.Loading(radii_of_gyration=(0.04, 0.25, 0.25)),
        np.array([1.2, 1.7]),
    )
    first, second = (
        flow_of(ship, frequencies, loading)[:, len(ON_SHIP) :] for ship in ships.values()
    )
    incident = ships["green"]._solution.setting.wave_train(150).pressure(frequencies**2, OFF_SHIP)
    assert error(first[..., 0] - incident, second[..., 0] - incident) < 0.35
    assert error(first[..., 1:], second[..., 1:]) < 0.1


def test_the_steady_pressure_at_a_point_on_the_hull_is_the_hulls(ships):
    solution = ships["panels"]._solution
    own = [
        np.abs(solution.setting.hull.panels.centroids - at).sum(axis=1).argmin() for at in ON_SHIP
    ]
    found = ships["panels"].responses([1.0], density=1.0)["steady_field_pressure"].values
    assert error(found[: len(own)], SPEED**2 * solution.surface.steady.pressure[own]) < 0.1


@pytest.mark.parametrize("name", ["panels", "green"])
def test_the_steady_waves_have_kelvins_length(ships, name):
    assert kelvin_wavelength(ships[name]._solution) == pytest.approx(2 * np.pi * SPEED**2, rel=0.02)


def test_waves_from_the_mirrored_heading_change_sides(ships):
    loading, sea = (
        impulsea.Loading(radii_of_gyration=(0.04, 0.25, 0.25)),
        impulsea.SeaState(0.01, 4.5),
    )
    found = ships["green"].statistics(sea, loading, headings=[150, 210], density=1.0)
    for name in ("significant_field_pressure", "significant_field_velocity"):
        solved, mirrored = found[name].values[:, len(ON_SHIP) : -1]
        assert error(mirrored, solved[[1, 0, 3, 2]]) < 0.01 < error(mirrored, solved)


def test_a_point_that_the_waves_do_not_reach_within_the_record_is_doubted():
    far = {"free_surface": "green", "modes": (), "field_points": [(-8, 0, 0)], "duration": 15}
    model = impulsea.solve(unit_mesh(wigley_hull(8, 2)), speed=SPEED, **far)
    assert any("records end before the waves arrive" in w for w in model.responses([1.5]).warnings)


@pytest.mark.parametrize("depth", [np.inf, 1.6])
def test_the_fourier_sum_gives_a_pulsating_sources_waves(depth):
    water = SimpleNamespace(depth=depth, speed=0.0, course=np.eye(3)[0])
    points, strengths = rings((2.0, 4.0), count=5), np.zeros((1, 2, 4))
    strengths[0, 0, 0] = 4 * np.pi
    waves, exact = FourierWaves(water, SOURCE[None], 0.1, points), source_flow(points, depth)
    assert error(waves.flow(FREQUENCY, strengths)[:, :3], exact[:, :3]) < 0.01
    assert error(waves.elevation(FREQUENCY, strengths), -1j * FREQUENCY * exact[:, 0]) < 0.01


def test_the_air_gap_is_the_points_height_less_the_elevation_under_it(buoy):
    points = {"boom": (6.0, 2.0, 0.5), "edge": (-1.0, 0.0, 0.5)}
    record = buoy.simulate(
        impulsea.SeaState(0.2, 9), LOADING, duration=100, step=0.25, points=points
    )
    heave, roll, pitch = record["displacement"].values[:, 2:5].T
    under = record["simulated_field_elevation"].values[:, -1]
    expected = heave + 2 * roll - 6 * pitch - under
    assert error(record["simulated_air_gap"].sel(point="boom").values - 0.5, expected) < 0.01
    assert not [warning for warning in record.warnings if "rough" in warning]
    found = buoy.statistics(impulsea.SeaState(0.2, 9), LOADING, points=points, duration=3000)
    cycles = 3000 / found["period_of_relative_motion"].values
    largest = found["significant_relative_motion"].values * np.sqrt(np.log(cycles) / 2)
    assert found["least_air_gap"].values == pytest.approx(0.5 - largest)


@pytest.mark.parametrize(("name", "place"), [("panels", (0.1, 0.13)), ("green", (1.5, 0))])
def test_at_speed_a_point_over_open_water_has_its_own_elevation(ships, name, place):
    """The cells give it where there is no field point, and a field point where there are none."""
    loading, points = impulsea.Loading(radii_of_gyration=(0.04, 0.25, 0.25)), {"out": (*place, 0.1)}
    found = ships[name].responses([1.7], loading, points=points, density=1.0)
    elevation = (found["relative_motion"].values + found["rao"].sel(mode="heave").values).item()
    surface = SurfaceWaves(
        analysis := analyse(ships[name]._solution, [1.7]),
        np.array([[*place, 0.0]]),
        analysis.encounter_frequencies(150),
    )
    sea = [Waves(150, analysis.wavenumbers, np.ones(1), np.zeros(1, int))]
    drawn = surface.incident(sea) + surface.disturbance(sea, found["rao"].values[0])
    assert abs(elevation - drawn.item()) < 0.01
    assert not [warning for warning in found.warnings if "rough" in warning]


def test_the_waves_of_a_free_decay_take_time_to_arrive(buoy):
    start = {"initial_displacement": {"heave": 0.1}, "duration": 40, "density": 1.0}
    far = buoy.simulate(None, LOADING, **start)["simulated_field_elevation"].values[:, -1]
    assert np.abs(far[:5]).max() < 0.03 * np.abs(far).max()
