"""Exports, imports and the utilities for files of numbers."""

from dataclasses import replace

import h5py
import numpy as np
import pytest
import xarray

import impulsea
import potent.cli
import respon.cli
from impulsea.exchange.frequency_files import read_curves
from impulsea.meshing.shapes import box
from impulsea_common.units import Scales
from verify.decks import QUADRANT, Deck, error

RHO, G = 1025, 9.81
CENTRE, HULL = np.array([1.5, -0.5, -1.0]), QUADRANT.mirror_vertices(box(12, 8, 3, 4, 3, 2))
SQUARES = np.diag([9.0, 16, 16]) + CENTRE @ CENTRE * np.eye(3) - np.outer(CENTRE, CENTRE)
RADII = " ".join(map(str, (np.sign(SQUARES) * np.abs(SQUARES) ** 0.5).ravel()))
# The origin is off the middle of the hull, and the hull is turned and off the earth's origin.
BARGE = Deck(
    HULL + CENTRE * [1, 1, 0],
    replace(QUADRANT, x=False, y=False),
    Scales(6, G),
    placement="4 -2 0 90",
    headings=(30, 200),
    rcf="0 1 0 1 0 0 0 0 0\n1 0 1 2 0 0 0 1 1\n0.2 1.6",
    bpf=f"1 1.5 -0.5 -1\n{RADII}",
)


def solved(deck, folder):
    assert potent.cli.main([str(deck.write(folder))]) == respon.cli.main([str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    return solved(BARGE, tmp_path_factory.mktemp("barge"))


@pytest.fixture(scope="module")
def about_gravity(tmp_path_factory):
    """The same barge, meshed in the earth's axes with its origin at its centre of gravity."""
    turned = HULL @ [[0, 1, 0], [-1, 0, 0], [0, 0, 1]] + [0, 0, 1]
    deck = replace(BARGE, mesh=turned, placement="4.5 -0.5 -1 0", bpf="1 0 0 0\n4 0 0 0 3 0 0 0 4")
    return impulsea.load_results(solved(deck, tmp_path_factory.mktemp("moved")))


def test_bemio_is_about_the_centre_of_gravity(barge, about_gravity, tmp_path, command):
    command("impulsea", "export", barge, "--format", "bemio", "-o", tmp_path / "barge.h5")
    with h5py.File(tmp_path / "barge.h5") as file:
        assert file["simulation_parameters/water_depth"][()] == b"infinite"
        assert np.allclose(file["body1/properties/cg"], [[4.5], [-0.5], [-1]])
        own, omega = {}, file["simulation_parameters/w"][:, 0]
        file["body1/hydro_coeffs"].visititems(
            lambda name, item: own.update({name: item[()]} if hasattr(item, "shape") else {})
        )
    forces = own["excitation/re"] + 1j * own["excitation/im"]
    for found, name, axes in (
        (own["added_mass/all"] * RHO, "added_mass", (1, 2, 0)),
        (own["radiation_damping/all"] * RHO * omega, "damping", (1, 2, 0)),
        (own["added_mass/inf_freq"] * RHO, "infinite_added_mass", (0, 1)),
        (own["linear_restoring_stiffness"] * RHO * G, "restoring", (0, 1)),
        (forces * RHO * G, "exciting_force", (2, 0, 1)),
    ):
        # The two runs' impulsive waves are centred on different origins.
        bound = 0.01 if name == "exciting_force" else 1e-3
        assert error(found, about_gravity[name].values.transpose(axes)) < bound, name
    drift = own["mean_drift/momentum_conservation/val"][[0, 1, 5]] * RHO * G
    assert error(drift, about_gravity["momentum_drift"].values.transpose(2, 0, 1)) < 0.02
    kernel, times = (own[f"radiation_damping/impulse_response_fun/{name}"] for name in "Kt")
    damping = np.trapezoid(kernel[..., None] * np.cos(times * omega), times[:, 0], axis=2)
    assert times[-1] >= 60 and error(damping, own["radiation_damping/all"] * omega) < 0.02
    kernel, times = (own[f"excitation/impulse_response_fun/{name}"] for name in "ft")
    assert error(kernel @ np.exp(-1j * times * omega) * np.diff(times[:, 0])[0], forces) < 0.02


def test_the_capytaine_file_solves_to_our_raos(barge, about_gravity, tmp_path, command):
    command("impulsea", "export", barge, "--format", "capytaine", "-o", tmp_path / "barge.nc")
    data = xarray.load_dataset(tmp_path / "barge.nc")
    assert data["excitation_force"].dims == ("complex", "omega", "wave_direction", "influenced_dof")
    assert data["radiating_dof"].values.tolist()[2] == "Heave" and data["water_depth"] == np.inf
    omega, force = data["omega"].values[:, None, None], data["excitation_force"].values
    system = (
        -(omega**2) * (data["inertia_matrix"].values + data["added_mass"].values)
        - 1j * omega * data["radiation_damping"].values
        + data["hydrostatic_stiffness"].values
    )
    motions = np.linalg.solve(system, (force[0] + 1j * force[1]).swapaxes(1, 2))
    expected = about_gravity["rao"].values.conj()
    assert error(motions.transpose(2, 0, 1), expected) < 0.01


def test_capytaine_itself_finds_our_raos(barge, about_gravity, tmp_path, command):
    capytaine = pytest.importorskip("capytaine")
    command("impulsea", "export", barge, "--format", "capytaine", "-o", tmp_path / "barge.nc")
    data = capytaine.io.xarray.merge_complex_values(xarray.load_dataset(tmp_path / "barge.nc"))
    motions = capytaine.post_pro.rao(data).transpose("wave_direction", "omega", "radiating_dof")
    assert error(motions.values, about_gravity["rao"].values.conj()) < 0.01


def test_wamit_files_suit_hydrodyn(barge, tmp_path, command):
    command("impulsea", "export", barge, "--format", "wamit", "-o", tmp_path / "v1.2")
    rows = {
        name: [line.split() for line in (tmp_path / f"v1.2.{name}").read_text().splitlines()]
        for name in ("1", "3", "4", "8", "9", "hst")
    }
    limits = [row for row in rows["1"] if float(row[0]) <= 0]
    assert {(float(row[0]), len(row)) for row in limits} == {(-1, 4), (0, 4)} and len(limits) == 72
    assert [row[0] for row in rows["1"][72::36]] == [row[0] for row in rows["3"][:: 6 * 37]]
    assert (float(rows["3"][0][1]), float(rows["3"][-1][1])) == (-180, 180)
    stiffness = np.array(rows["hst"], float)[:, 2].reshape(6, 6)
    assert stiffness[3, 3] == pytest.approx(12 * 8**3 / 12 + 96 * 0.25 - 288 * 1.5)
    ours = impulsea.load_results(barge)
    for suffix, key, columns, expected in (
        (".1", (5, 3), [0, 1, 0], ours["added_mass"].values[:, 4, 2] / RHO),
        (".3", (-160, 4), [0, 0, 0, 1, 1j], ours["exciting_force"].values[1, :, 3] / RHO / G),
        (".4", (30, 5), [0, 0, 0, 1, 1j], ours["rao"].values[0, :, 4]),
        (".8", (30, 30, 6), [0, 0, 0, 1, 0], ours["momentum_drift"].values[0, :, 2] / RHO / G),
        (".9", (30, 30, 1), [0, 0, 0, 1, 0], ours["pressure_drift"].values[0, :, 0, 0] / RHO / G),
    ):
        assert error(read_curves(tmp_path / f"v1.2{suffix}").curves[key] @ columns, expected) < 1e-5


def test_exports_are_refused_at_speed_and_never_overwrite(barge, tmp_path, command):
    command("potent", Deck(HULL / 20, BARGE.symmetry, speed=0.2, times=".2 2 0 0").write(tmp_path))
    for kind in ("wamit", "capytaine", "bemio"):
        export = ("impulsea", "export", "--format", kind, "-o", tmp_path / "kept")
        assert "forward speed" in command(*export, tmp_path, status=2)
        (tmp_path / ("kept.3" if kind == "wamit" else "kept")).write_text("precious")
        assert "already exists" in command(*export, barge, status=2)


def test_csv_puts_each_curve_together(barge, tmp_path, command):
    command("impulsea", "csv", barge / "ifoptn.1", "-o", tmp_path / "a.csv")
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    heave = table[(table["j"] == 3) & (table["k"] == 3)]
    assert np.allclose(heave["frequency"], 0.2 * np.arange(1, 9)) and (table["k"][:8] == 1).all()
    expected = impulsea.load_results(barge)["added_mass"].values[:, 2, 2] / RHO / 6**3
    assert np.allclose(heave["added_mass"], expected)
    (tmp_path / "cut.1").write_text((barge / "ifoptn.1").read_text()[:-20])
    assert "line 292" in command("impulsea", "csv", tmp_path / "cut.1", status=2)


def test_filon_transforms_a_decay(tmp_path, command):
    times = np.arange(0, 20, 0.1)
    np.savetxt(tmp_path / "r.txt", np.column_stack([times, np.exp(-times)]), header="t K")
    command("impulsea", "filon", tmp_path / "r.txt", "--max", 30, "-o", tmp_path / "r.csv")
    omega, cosine, sine, *_ = np.loadtxt(tmp_path / "r.csv", delimiter=",", skiprows=1).T
    assert np.allclose(cosine - 1j * sine, 1 / (1 + 1j * omega), atol=1e-6)


@pytest.mark.parametrize("cell", ["NaN", "#DIV/0!", "about 0", "(1)", ""])
def test_a_bad_first_row_is_not_taken_for_a_header(tmp_path, command, cell):
    (tmp_path / "r.csv").write_text(f"t,K\n{cell},1\n1,2\n2,1\n3,0\n")
    assert "line 2: expected a number" in command("impulsea", "filon", tmp_path / "r.csv", status=2)
