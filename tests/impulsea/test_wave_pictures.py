"""Pictures and animations of the waves."""

import numpy as np
import pytest
from PIL import Image

import impulsea
from impulsea.meshing.shapes import cylinder
from impulsea.plots.raster import Camera
from impulsea.plots.wave_field import wave_field_figure
from respon.request import Request
from respon.wave_field.record import margin_for, surface_record
from verify.bodies import wigley_hull
from verify.decks import Deck, error
from verify.studies.field import flow_of, unit_mesh

LOADING = impulsea.Loading(
    centre_of_gravity=-0.4, radii_of_gyration=(0.6, 0.6, 0.7), damping=[0, 0, 0.3, 0, 0, 0]
)
POINTS = np.array([[-2.0, 0.5, 0.0], [3.0, 4.0, 0.0]])


@pytest.fixture(autouse=True)
def small_pictures(monkeypatch):
    for module in ("wave_field", "animation"):
        for name in ("_POINTS_AT_REST", "_POINTS_AT_SPEED"):
            monkeypatch.setattr(f"impulsea.plots.{module}.{name}", 900)


@pytest.fixture(scope="module")
def pair():
    bodies = [
        impulsea.Body(unit_mesh(cylinder(1, 0.8, 3, 2, 2)), position=(x, 0, 0)) for x in (0, 4)
    ]
    return impulsea.solve(bodies, modes=["heave"], headings=30, field_points=POINTS)


def test_the_picture_holds_the_field_points_amplitudes(pair):
    from scipy.interpolate import RegularGridInterpolator

    (image,) = wave_field_figure(Request(), pair._solution, 1.0, None, 4.0).axes[0].images
    values, (left, right, low, high) = image.get_array().T, image.get_extent()
    ends = zip((left, low), (right, high), values.shape, strict=True)
    axes = [a + (b - a) * (np.arange(count) + 0.5) / count for a, b, count in ends]
    drawn = RegularGridInterpolator(axes, np.asarray(values))(POINTS[:, :2])
    assert drawn == pytest.approx(np.abs(flow_of(pair, [1.0])[0, :, 0]), rel=0.01)


def simulated(model, sea, loading, monkeypatch, **options):
    """The results, and the simulation that an animation would be given."""
    outcomes = []
    monkeypatch.setattr("impulsea.api.model.animation_drawing", lambda *_: outcomes.append)
    return model.simulate(sea, loading, density=1.0, **options), outcomes[0].simulation


def test_the_animated_surface_is_the_simulations_own(pair, monkeypatch):
    phases = np.outer(0.25 * np.arange(801), [0.52, 0.77, 0.95])
    sea = impulsea.RecordedWaves(0.05 * np.sin(phases).sum(axis=1), 0.25)
    results, simulation = simulated(pair, sea, [LOADING] * 2, monkeypatch, step=0.25)
    record = surface_record(simulation, POINTS, 0.1, (90.0, 110.0), margin_for(simulation, 6.0))
    shown = [record.at(time) for time in results["simulation_time"].values[360:440]]
    assert error(shown, results["simulated_field_elevation"].values[360:440]) < 0.05


def test_waves_that_a_ship_overtakes_are_animated_the_right_way(monkeypatch):
    point = np.array([[0.8, 0.0, 0.0]])
    given = {
        "speed": 0.4,
        "headings": 0,
        "modes": ["heave"],
        "free_surface": "green",
        "duration": 12,
    }
    ship, wave = (
        impulsea.solve(unit_mesh(wigley_hull(8, 2)), **given),
        impulsea.RegularWave(0.01, 2.0),
    )
    _, simulation = simulated(ship, wave, impulsea.Loading(), monkeypatch, duration=150)
    record, times = (
        surface_record(simulation, point, 0.05, (70.0, 80.0), 40.0),
        np.linspace(70, 80, 9),
    )
    exact = 0.01 * np.cos((np.pi - 0.4 * np.pi**2) * times - 0.8 * np.pi**2)
    assert error([record.at(time)[0] for time in times], exact) < 0.15


def test_the_nearer_triangle_hides_the_further():
    level = np.array([[[-2.0, -2, 0], [2, -2, 0], [0, 2, 0]]])
    both, camera = (
        np.concatenate([level, level / 4 + [0, 0, 0.1]]),
        Camera.framing(level[0], -90, 90, (40, 40)),
    )
    for order in ([0, 1], [1, 0]):
        image, _ = camera.view(both[order], np.eye(3)[order][:, None])
        assert image[[20, 35, 2], [20, 20, 2]] == pytest.approx(
            np.array([[0, 1, 0], [1, 0, 0], [1, 1, 1]])
        )


def test_the_commands_draw_a_deck(tmp_path, command):
    rcf = "0 0 0 0 1 0 0 0 0\n0 0 0 0 0 0 0 0 0"
    Deck(cylinder(1, 0.8, 3, 2, 2), modes=(3,), headings=(180,), rcf=rcf).write(tmp_path)
    rows = "\n".join(f"{0.1 * np.sin(0.25 * step):.5f}" for step in range(200))
    (tmp_path / "run.iwf").write_text(f"waves\n0 180 0.25\n{rows}\n")
    with (tmp_path / "run.rcf").open("a") as file:
        file.write("run.iwf\n")
    command("potent", tmp_path)
    command("impulsea", "wave-field", tmp_path, "-o", tmp_path / "field.png")
    assert "choose from 180" in command(
        "impulsea", "wave-field", tmp_path, "--heading", 5, status=2
    )
    assert "must rise and lie within" in command(
        "impulsea", "animate", tmp_path, "--span", 40, 90, status=2
    )
    command("impulsea", "animate", tmp_path, "--span", 20, 22, "-o", tmp_path / "run.gif")
    with Image.open(tmp_path / "run.gif") as animation:
        assert animation.n_frames == 5


def test_a_bad_name_is_refused_before_any_work(pair, tmp_path):
    with pytest.raises(impulsea.InputError, match=r"must end in \.gif"):
        pair.simulate(None, [LOADING] * 2, duration=10, animation=tmp_path / "run.mp4")
    with pytest.raises(impulsea.InputError, match=r"must end in one of \.png"):
        pair.plot_wave_field(tmp_path / "field.gif")
