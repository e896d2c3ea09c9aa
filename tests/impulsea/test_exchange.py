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
from impulsea.exchange.headings import for_interpolation
from impulsea.meshing.shapes import box, hemisphere
from impulsea_common.units import Scales
from verify.decks import QUADRANT, Deck, error
from verify.state_space import transfer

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
def moved(tmp_path_factory):
    """The same barge, meshed in the earth's axes with its origin at its centre of gravity."""
    turned = HULL @ [[0, 1, 0], [-1, 0, 0], [0, 0, 1]] + [0, 0, 1]
    deck = replace(BARGE, mesh=turned, placement="4.5 -0.5 -1 0", bpf="1 0 0 0\n4 0 0 0 3 0 0 0 4")
    return solved(deck, tmp_path_factory.mktemp("moved"))


@pytest.fixture(scope="module")
def about_gravity(moved):
    return impulsea.load_results(moved)


def test_bemios_state_space_fits_give_its_own_coefficients(barge, tmp_path, command):
    """Each pair is cut to its order and scaled by the density, as WEC-Sim does, with no D."""
    said = command("impulsea", "export", barge, "--format", "bemio", "-o", tmp_path / "barge.h5")
    assert "The fits are passive" in said
    with h5py.File(tmp_path / "barge.h5") as file:
        omega, own = file["simulation_parameters/w"][:, 0], file["body1/hydro_coeffs"]
        fits = own["radiation_damping/state_space"]
        a, b, c, orders = (fits[name][()] for name in ("A/all", "B/all", "C/all", "it"))
        mass = own["added_mass/all"][()] - own["added_mass/inf_freq"][()][..., None]
        expected = omega * (own["radiation_damping/all"][()] + 1j * mass)
        assert np.diag(fits["r2t"]).min() > 0.9 and not fits["D/all"][()].any()
    most = int(orders.max())
    assert [x.shape[2:] for x in (a, b, c)] == [(most, most), (most, 1), (1, most)]
    assert np.diag(orders).all() and orders[0, 2] == 0
    peaks, mean = (
        np.abs(np.einsum("iiw->iw", expected)).max(axis=1),
        expected + expected.swapaxes(0, 1),
    )
    for (i, j), order in np.ndenumerate(orders.astype(int)):
        found = transfer(a[i, j, :order, :order], b[i, j, :order], c[i, j, :, :order], omega)
        assert np.abs(found.ravel() - mean[i, j] / 2).max() < 0.03 * np.sqrt(peaks[i] * peaks[j])


def test_the_state_space_command_gives_the_apis_fits(barge, tmp_path, command):
    said = command("impulsea", "state-space", barge, "-o", tmp_path / "fit.nc", "--tolerance", 0.03)
    assert "all stable" in said
    expected = impulsea.load_model(barge).state_space(tolerance=0.03)["output_matrix"].values
    assert np.allclose(impulsea.load_results(tmp_path / "fit.nc")["output_matrix"].values, expected)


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
    drift = own["mean_drift/pressure_integration/val"] * RHO * G
    expected = about_gravity["pressure_drift"].values[:, :, 0, :6].transpose(2, 0, 1)
    assert max(map(error, drift, expected)) < 0.02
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
    # The heading of 200 degrees comes first, as -160.
    expected = about_gravity["rao"].values[::-1].conj()
    assert error(motions.transpose(2, 0, 1), expected) < 0.01


def test_capytaine_itself_finds_our_raos(barge, about_gravity, tmp_path, command):
    capytaine = pytest.importorskip("capytaine")
    command("impulsea", "export", barge, "--format", "capytaine", "-o", tmp_path / "barge.nc")
    data = capytaine.io.xarray.merge_complex_values(xarray.load_dataset(tmp_path / "barge.nc"))
    motions = capytaine.post_pro.rao(data).transpose("wave_direction", "omega", "radiating_dof")
    assert error(motions.values, about_gravity["rao"].values[::-1].conj()) < 0.01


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


def test_the_notes_measure_from_the_earths_origin(barge, tmp_path, command):
    command("impulsea", "export", barge, "--format", "wamit", "-o", tmp_path / "x")
    notes = (tmp_path / "x.notes").read_text().splitlines()
    assert {"PtfmCOBxt = 4.5", "PtfmCOByt = -0.5", "NAddDOF = 0", "NBody = 1"} <= set(notes)
    assert "PtfmRefxt, yt, zt, ztRot = 4, -2, 0, 90" in notes


def test_headings_lie_where_each_reader_looks(barge, tmp_path, command):
    export = ("impulsea", "export", barge, "--headings", 270, 200, -160, -180, 10, "--format")
    command(*export, "capytaine", "-o", tmp_path / "x.nc")
    data = xarray.load_dataset(tmp_path / "x.nc")
    assert np.allclose(np.degrees(data["wave_direction"]), [-160, -90, 10, 180])
    force = data["excitation_force"].values[:, :, 0, 2]
    assert (
        error(
            force[0] - 1j * force[1], impulsea.load_results(barge)["exciting_force"].values[1, :, 2]
        )
        < 1e-9
    )
    command(*export, "wamit", "-o", tmp_path / "x")
    assert {key[0] for key in read_curves(tmp_path / "x.3").curves} == {-180, -160, -90, 10, 180}


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ([0, 90, 180], [0, 90, 180]),
        ([180, 270, 360], [-180, -90, 0]),
        ([-180], [180]),
        ([200.1], [-159.9]),
    ],
)
def test_head_seas_stand_only_beside_their_neighbours(given, written):
    assert for_interpolation(given) == written


def complex_drift(path):
    """(frequencies, headings, headings, modes). The file must hold every combination."""
    table = np.loadtxt(path)
    sizes = [len(np.unique(column)) for column in table.T[:4]]
    return (table[:, 6] + 1j * table[:, 7]).reshape(sizes)


def test_drift_between_headings_is_the_same_by_momentum_and_by_pressure(tmp_path, command):
    """The two share no formula: one is from the far waves, and one from two superposed flows."""
    hull = QUADRANT.mirror_vertices(hemisphere(4, 10, 10)) * [1.5, 1, 1]
    damping = " ".join(map(str, np.diag([5e4, 0, 1e5, 1e5, 2e5, 0]).ravel()))
    deck = replace(
        BARGE,
        mesh=hull + np.array([1.5, -0.5, 0]),
        headings=(0, 50, 200),
        keys="DOMAIN = frequency\nFREQUENCIES = 0.5 2",
        rcf=BARGE.rcf.replace("0.2 1.6", "0.5 2"),
        bpf=f"{BARGE.bpf}\n0\n1\n{damping}\n0",
    )
    command("impulsea", "export", solved(deck, tmp_path), "--format", "wamit", "-o", tmp_path / "x")
    momentum, pressure = (complex_drift(tmp_path / name) for name in ("x.8", "x.9"))
    apart = ~np.eye(3, dtype=bool)
    for own, other in zip(momentum.T, pressure.T[[0, 1, 5]], strict=True):
        assert error(own[apart], other[apart]) < 0.06
    for pairs in (momentum, pressure):
        assert np.array_equal(pairs, pairs.swapaxes(1, 2).conj())


def test_drift_between_headings_has_its_phase_from_the_earths_origin(
    barge, moved, tmp_path, command
):
    for name, folder in (("turned", barge), ("moved", moved)):
        command("impulsea", "export", folder, "--format", "wamit", "-o", tmp_path / name)
    turned, expected = (complex_drift(tmp_path / f"{n}.8")[:, 0, 1] for n in ("turned", "moved"))
    assert error(turned[:, [1, 0]] * [-1, 1], expected[:, :2]) < 0.02


def test_each_of_two_bodies_gets_its_own_drift(tmp_path, command):
    loading = "0 0 0 -1\n3 0 0\n0 4 0\n0 0 4\n"
    deck = replace(
        BARGE,
        mesh=box(12, 8, 3, 2, 2, 1),
        symmetry=QUADRANT,
        bodies=2,
        placement="0 0 0 0\nbody.gdf\n25 5 0 90",
        keys="DOMAIN = frequency\nFREQUENCIES = 0.2 1.6",
        bpf=2 * loading,
    )
    ours = impulsea.load_results(solved(deck, tmp_path))["pressure_drift"].values[..., :6] / RHO / G
    # Only the drift by momentum is now asked for, and that is of both bodies together.
    replace(deck, rcf=deck.rcf.replace("1 1\n0.2", "1 0\n0.2")).write(tmp_path)
    export = ("impulsea", "export", tmp_path, "--format")
    assert "MnDrift = 9" in command(*export, "wamit", "-o", tmp_path / "x")
    assert not (tmp_path / "x.8").exists() and "MnDrift = 9" in (tmp_path / "x.notes").read_text()
    assert error(complex_drift(tmp_path / "x.9")[:, 1, 1], ours[0].reshape(8, 12)) < 1e-5
    command(*export, "bemio", "-o", tmp_path / "x.h5")
    with h5py.File(tmp_path / "x.h5") as file:
        (found,) = file["body2/hydro_coeffs/mean_drift"].values()
        assert error(found["val"][1], ours[:, :, 1, 0]) < 1e-6
    assert "drift is left out" in command(
        *export, "bemio", "-o", tmp_path / "y.h5", "--headings", 7
    )


def test_a_flexible_body_far_from_the_origin_runs_from_its_bemio_file(tmp_path, command):
    mass = RHO * 288 * np.diag([1, 1, 1, 9, 16, 16, 0.25])
    matrices = (mass, np.diag([0] * 6 + [2e4]), np.diag([0] * 6 + [5e5]))
    deck = replace(
        BARGE,
        mesh=box(12, 8, 3, 4, 2, 1),
        symmetry=QUADRANT,
        placement="300 -40 0 0",
        generalized=1,
        rcf=BARGE.rcf.replace("1 1\n0.2", "0 0\n0.2"),
        bpf="1 0 0 0\n3 0 0 0 4 0 0 0 4\n"
        + "".join(f"1\n{' '.join(map(str, m.ravel()))}\n" for m in matrices),
    )
    export = ("impulsea", "export", solved(deck, tmp_path), "--format")
    command(*export, "wamit", "-o", tmp_path / "x")
    assert "NAddDOF = 1" in (tmp_path / "x.notes").read_text()
    printed = command(*export, "bemio", "-o", tmp_path / "x.h5")
    assert "couples" not in printed and "wave kernels" not in printed
    with h5py.File(tmp_path / "x.h5") as file:
        omega, own = file["simulation_parameters/w"][()][..., None], file["body1/hydro_coeffs"]
        mass, damping, stiffness = (
            file[f"body1/properties/{n}"][()] for n in ("mass", "damping", "stiffness")
        )
        water = np.moveaxis(own["added_mass/all"][()] - 1j * own["radiation_damping/all"][()], 2, 0)
        system = RHO * G * own["linear_restoring_stiffness"][()] + stiffness
        system = system + 1j * omega * damping - omega**2 * (mass + RHO * water)
        kernel, times = (own[f"excitation/impulse_response_fun/{name}"][()] for name in "ft")
    forces = RHO * G * kernel @ np.exp(-1j * times * omega.ravel()) * np.diff(times[:, 0])[0]
    motions = np.linalg.solve(system, forces.transpose(2, 0, 1)).transpose(1, 2, 0)
    expected = impulsea.load_results(tmp_path)["rao"].values.transpose(2, 0, 1)
    assert max(map(error, motions, expected)) < 0.01 and np.array_equal(times, -times[::-1])
    replace(deck, rcf=Deck.rcf, bpf=Deck.bpf).write(tmp_path)
    assert "set IMASS = 1" in command(*export, "bemio", "-o", tmp_path / "y.h5")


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
