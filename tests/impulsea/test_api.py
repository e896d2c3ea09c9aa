import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray

import impulsea
from impulsea.meshing.shapes import box
from impulsea_common.units import Scales
from verify.decks import Deck, error, read_numbers

RHO, G = 1025, 9.80665
LOADING = impulsea.Loading(
    centre_of_gravity=(0, 0, -1), radii_of_gyration=(3, 5, 5), damping=[0, 0, 0, 2e6, 0, 0]
)


@pytest.fixture(scope="module")
def mesh():
    return impulsea.generate_mesh("box", length=20, beam=10, draft=4, panels=(12, 6, 3))


@pytest.fixture(scope="module")
def model(mesh):
    return impulsea.solve(mesh, headings=[180, 120])


def test_the_public_names_are_these():
    assert all(hasattr(impulsea, name) for name in impulsea.__all__) and len(impulsea.__all__) == 24


def test_help_imports_no_heavy_library():
    code = "import sys, impulsea.cli, potent.cli, respon.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_results_are_dimensional(model):
    results = model.responses([0.05, 1.0], LOADING, drift=True)
    long = {"heading": 180, "frequency": 0.05}
    assert float(results["volume"]) == pytest.approx(800) and results["volume"].units == "m3"
    assert results["mass"].values[3, 3] == pytest.approx(RHO * 800 * (3**2 + 1))
    assert results["restoring"].values[2, 2] == pytest.approx(RHO * G * 200)
    force, motion = (abs(results[name].sel(**long)) for name in ("exciting_force", "rao"))
    assert float(force.sel(mode="heave")) == pytest.approx(RHO * G * 200, rel=0.01)
    assert float(motion.sel(mode="pitch")) == pytest.approx(0.05**2 / G, rel=0.02)
    assert results["pressure_drift"].values.shape == (2, 2, 1, 6)


def test_drift_by_pressure_is_that_by_momentum_or_is_doubted(model, monkeypatch):
    found = model.responses(1.2, LOADING, drift=True)
    by_pressure = found["pressure_drift"].sel(body=1).values[..., :2]
    assert error(by_pressure, found["momentum_drift"].values[..., :2]) < 0.1
    assert not any("by momentum" in each for each in found.warnings)
    monkeypatch.setattr("respon.diagnostics._DRIFT_GAP", 1e-4)
    assert any("by momentum" in w for w in model.responses(1.2, LOADING, drift=True).warnings)


def test_the_kernels_transform_to_the_coefficients(model):
    kernels, results = model.impulse_responses(), model.responses(1.2)
    times, waves = kernels["time"].values, kernels["wave_time"].values
    damping = np.trapezoid(kernels["radiation_kernel"].values.T * np.cos(1.2 * times), times).T
    damping += kernels["speed_damping"].values
    assert error(damping[4], results["damping"].values[0, 4]) < 0.03
    forces = np.exp(-1.2j * waves) @ kernels["excitation_kernel"].values[0, 0] * np.diff(waves)[0]
    assert error(forces, results["exciting_force"].values[0, 0]) < 0.02


def test_nothing_dimensional_depends_on_ulen(mesh, model):
    other = impulsea.solve(impulsea.Mesh(mesh.vertices, symmetry="xy"), headings=[180, 120])
    sea = impulsea.SeaState(1, 9)
    for ask in (
        lambda each: each.responses([0.7, 1.3], LOADING, drift=True),
        lambda each: each.impulse_responses(),
        lambda each: each.statistics(sea, LOADING, points=[(5, 2, 1)]),
        lambda each: each.simulate(sea, LOADING, duration=60, heading=120),
    ):
        found, expected = ask(other), ask(model)
        for name, variable in expected.items():
            if variable.values.dtype.kind in "fc" and variable.values.any():
                assert error(found[name].values, variable.values) < 2e-3, name


def test_the_api_gives_what_the_commands_give(model, tmp_path, command):
    radii = f"{10**0.5} 0 0\n0 {26**0.5} 0\n0 0 5"
    deck = Deck(
        box(20, 10, 4, 6, 3, 3),
        scales=Scales(20, G),
        headings=(180, 120),
        rcf="0 1 0 1 0 0 0 0 0\n1 0 1 2 1 0 0 1 1\n0.5 1.5",
        bpf=f"1 0 0 -1\n{radii}\n0\n1\n21*0 2e6 14*0\n0",
    )
    command("potent", deck.write(tmp_path))
    command("respon", tmp_path)
    written, direct = impulsea.load_results(tmp_path), model.responses([0.5, 1, 1.5], LOADING)
    for name in ("added_mass", "damping", "exciting_force", "rao"):
        assert error(written[name].values, direct[name].values) < 1e-4
    in_text = np.array(read_numbers(tmp_path / "ifoptn.4"))[:, 5:] @ [1, 1j]
    scaled = written["rao"].values.swapaxes(0, 1) * np.repeat([1, 20], 3)
    assert error(scaled.ravel(), in_text) < 1e-6
    with xarray.open_dataset(tmp_path / "respon.nc") as data:
        heave = data["rao"].sel(heading=120, frequency=1, mode="heave", complex="im")
        assert float(heave) == written["rao"].values[1, 1, 2].imag
        assert all("units" in data[name].attrs for name in data.data_vars)
    assert written.to_xarray()["pressure"].dims == ("heading", "frequency", "panel")
    assert repr(impulsea.load_model(tmp_path)) == "Model('body', 180 panels)"


def test_statistics_match_a_long_simulation(model):
    sea, springs = impulsea.SeaState(2, 10), [2e4, 2e4, 0, 0, 0, 1e6]
    loading = replace(LOADING, stiffness=springs, damping=[1e5, 1e5, 0, 2e6, 0, 2e6])
    expected = model.statistics(sea, loading, points=[(8, 3, 0)])
    run = model.simulate(sea, loading, duration=8000, heading=120, step=0.2)
    assert 4 * run["elevation"].values.std() == pytest.approx(2, rel=0.02)
    found = 2 * run["displacement"].values.std(axis=0)
    assert found == pytest.approx(expected["significant_motion"].values[1], rel=0.03)
    # Heave is the one acceleration that waves above the trusted band do not drive.
    found = 2 * run["acceleration"].values[:, 2].std()
    assert found == pytest.approx(expected["significant_acceleration"].values[1, 2], rel=0.02)
    upward = run["displacement"].values @ [0, 0, 1, 3, -8, 0]
    point = expected["significant_point_motion"].sel(heading=120, point=1, axis="z")
    assert 2 * upward.std() == pytest.approx(float(point), rel=0.02)


def test_mean_added_resistance_is_the_spectral_sum_of_the_momentum_drift(model):
    found = model.statistics(impulsea.SeaState(2, 2 * np.pi / 0.7, 1), LOADING)
    frequencies = np.linspace(0.3, found.attributes["highest_trusted_frequency"], 500)
    drift = model.responses(frequencies, LOADING, drift=True)["momentum_drift"].values[0, :, 0]
    spectrum = 5 / 16 * 4 * 0.7**4 * frequencies**-5 * np.exp(-1.25 * (0.7 / frequencies) ** 4)
    expected = -2 * np.trapezoid(drift * spectrum, frequencies)
    assert float(found["added_resistance"].sel(heading=180)) == pytest.approx(expected, rel=0.03)
    assert any("energy lies above" in warning for warning in found.warnings)


def test_a_model_and_its_results_come_back_from_files(model, mesh, tmp_path):
    model.save(tmp_path / "barge.p2r")
    results = impulsea.load_model(tmp_path / "barge.p2r").responses([1.0], LOADING)
    results.to_netcdf(tmp_path / "barge.nc")
    again = impulsea.load_results(tmp_path / "barge.nc")
    assert all(np.array_equal(again[name], results[name]) for name in results)
    mesh.save(tmp_path / "barge.gdf")
    assert np.allclose(impulsea.load_mesh(tmp_path / "barge.gdf").vertices, mesh.vertices)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda mesh, _: impulsea.solve(mesh, speed=-1), "speed = -1"),
        (lambda mesh, _: impulsea.solve(mesh, depth=2), "sea bed"),
        (lambda mesh, _: impulsea.solve(mesh, headings=[np.nan]), "finite"),
        (lambda mesh, _: impulsea.solve(mesh, modes=["bounce"]), "no mode 'bounce'"),
        (lambda mesh, _: impulsea.solve(mesh, memory="1MB"), "need at least"),
        (lambda *_: impulsea.solve("hull.gdf"), "impulsea.Mesh"),
        (lambda *_: impulsea.Mesh(np.zeros((4, 3))), "shape"),
        (lambda *_: impulsea.generate_mesh("box", lenght=3), "lenght"),
        (lambda *_: impulsea.SeaState(2, 0), "peak_period"),
        (lambda _, model: model.responses([0, 1]), "above zero"),
        (lambda _, model: model.responses(1, impulsea.Loading()), "roll no inertia"),
        (lambda _, model: model.statistics(impulsea.SeaState(1, 1), LOADING), "trusted band"),
        (
            lambda _, m: m.simulate(impulsea.SeaState(1, 8), LOADING, duration=9, heading=3),
            "solved",
        ),
    ],
)
def test_bad_arguments_are_named(mesh, model, call, message):
    with pytest.raises(impulsea.InputError, match=message):
        call(mesh, model)


def test_a_surface_of_python_functions_may_have_plates(tmp_path):
    def disc(u, v):
        return (1 + v) * np.cos(np.pi * (1 + u) / 4), (1 + v) * np.sin(np.pi * (1 + u) / 4), 0

    mesh = impulsea.Mesh.from_patches([disc], symmetry="xy")
    options = {"modes": "heave", "headings": [], "position": (0, 0, -60)}
    for order, size, tolerance in ((4, 1, 1e-3), (1, 0.25, 0.02)):
        impulsea.solve(mesh, spline_order=order, panel_size=size, dipoles=[1], **options).save(
            tmp_path / "p2r"
        )
        mass = impulsea.load_model(tmp_path / "p2r").responses([1.0], density=1)["added_mass"]
        found = float(mass.sel(frequency=1, mode="heave", radiating_mode="heave"))
        assert found == pytest.approx(8 / 3 * 2**3, rel=tolerance)
    with pytest.raises(impulsea.InputError, match="zero speed"):
        impulsea.solve(mesh, speed=1, spline_order=3, dipoles=[1], **options)


def test_a_users_own_common_module_hides_nothing(tmp_path):
    (tmp_path / "common.py").write_text("raise SystemExit(3)\n")
    (tmp_path / "script.py").write_text("import impulsea, potent.job, respon.job\nimpulsea.solve\n")
    assert subprocess.run([sys.executable, tmp_path / "script.py"]).returncode == 0
