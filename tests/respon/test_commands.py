"""`potent` and `respon` as a user runs them."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import potent.cli
from impulsea.meshing.shapes import cylinder, hemisphere
from impulsea_common.loading.inertia import rigid_mass
from impulsea_common.units import Scales
from verify.bodies import cone, wigley_hull
from verify.decks import PLAIN, Deck, error, read_numbers

EVERYTHING = "0 1 1 1 0 0 0 0 0\n1 22.5\n1 1 1 2 0 0 0 0 0\n0.25 2.5"
SCALES = Scales(2.0, 9.81)
BUOY = Deck(
    hemisphere(2, 6, 6),
    scales=SCALES,
    headings=(22.5,),
    rcf=EVERYTHING,
    bpf="0 0 0 -0.4\n1 0 0\n0 1 0\n0 0 1",
)
SHIP = Deck(
    wigley_hull(12, 2),
    speed=0.3,
    modes=(3, 5),
    headings=(180, 0),
    rcf="1 1 0 1 0 0 0 0 0\n1 0 1 2 0 0 0 0 0\n0.8333333333 3.3334",
    bpf="0 0 0 -0.02\n0.04 0 0\n0 0.25 0\n0 0 0.25",
)


@pytest.fixture(scope="module")
def solved_buoy(tmp_path_factory):
    folder = BUOY.write(tmp_path_factory.mktemp("buoy"))
    assert potent.cli.main([str(folder)]) == 0
    return folder


@pytest.fixture
def buoy(solved_buoy, tmp_path, command):
    shutil.copytree(solved_buoy, tmp_path, dirs_exist_ok=True)
    assert "Warning" not in command("respon", tmp_path)
    return tmp_path


def table(path, **columns):
    rows = np.array(read_numbers(path))
    for name, value in columns.items():
        rows = rows[rows[:, int(name[1])] == value]
    return rows


def amplitudes(path, mode):
    return table(path, c2=mode)[:, 5:] @ [1, 1j]


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_the_impulse_response_files_transform_into_the_frequency_files(buoy):
    rows = table(buoy / "ifoptn.1", c1=1, c2=1)
    assert rows[:, 0] == pytest.approx(2 * np.pi / (0.25 * np.arange(1, 11)))
    omega = 2 * np.pi / rows[:, 0] * SCALES.time

    def transform(times, values):
        weights = np.gradient(times) * np.where(times == 0, 0.5 if times[0] == 0 else 1, 1)
        return np.exp(-1j * np.outer(omega, times)) @ (weights * values)

    (a, b, _), *kernel = read_numbers(buoy / "irf.11")
    memory = transform(*np.array(kernel).T)
    assert (
        error((a + memory.imag / omega)[3:], rows[3:, 3]) < 0.02
        and error(b + memory.real, rows[:, 4] * omega) < 0.01
    )
    for name, forces in (("irf.3D.22p5", "ifoptn.3"), ("irf.3H.22p5", "ifoptn.2")):
        assert error(transform(*table(buoy / name)[:, :2].T), amplitudes(buoy / forces, 3)) < 0.02


def test_phases_are_wamits(buoy):
    longest = {mode: table(buoy / "ifoptn.4", c2=mode)[0] for mode in (1, 3, 5)}
    slope = (0.25 * SCALES.time) ** 2 * np.cos(np.radians(22.5))
    assert longest[3][3:5] == pytest.approx([1, 0], abs=0.01)
    assert longest[1][4] == pytest.approx(-90, abs=0.1) and longest[5][4] == pytest.approx(
        90, abs=0.1
    )
    assert longest[5][3] == pytest.approx(slope, rel=0.05)


def test_static_dat_is_non_dimensional(buoy):
    rows = read_numbers(buoy / "static.dat")
    assert rows[2][2] == pytest.approx(np.pi, rel=0.02)
    assert rows[6] == pytest.approx([2 * np.pi / 3, 2 * np.pi], rel=0.03)
    assert rows[7:10] == [[0, 0, pytest.approx(-3 / 8, rel=0.01)], [0, 0, -0.2], [0.5, 0, 0]]


def test_external_matrices_are_in_the_decks_units(buoy, command):
    free, forces = amplitudes(buoy / "ifoptn.4", 3), amplitudes(buoy / "ifoptn.3", 3)
    pitch = amplitudes(buoy / "ifoptn.4", 5)
    mass = rigid_mass(
        1025 * 8 * read_numbers(buoy / "static.dat")[6][0], np.array([0, 0, -0.4]), np.eye(3)
    )
    matrices = (mass, np.diag([0, 0, 9e3, 0, 0, 0]), np.diag([0, 0, 5e4, 0, 0, 0]))
    with (buoy / "run.bpf").open("a") as file:
        for matrix in matrices:
            np.savetxt(file, matrix, header="1", comments="")
    command("respon", buoy)
    added = (5e4 + 9e3j * 0.25 * np.arange(1, 11)) / (1025 * 9.81 * 4)
    assert error(amplitudes(buoy / "ifoptn.4", 3), forces / (forces / free + added)) < 1e-5
    assert error(amplitudes(buoy / "ifoptn.4", 5), pitch) < 1e-4


@pytest.mark.parametrize(
    ("program", "name", "old", "new", "message"),
    [
        (
            "potent",
            "run.pcf",
            "body.gdf",
            "lost.gdf",
            "run.pcf, line 4: the GDF 'lost.gdf' does not exist",
        ),
        ("potent", "run.pcf", "0.0 -1.0", "-1.0 -1.0", "line 2: U = -1.0 is negative"),
        ("potent", "run.pcf", "0.0 -1.0", "9.0 5.0", "line 2: U = 9 is at or above sqrt(g HBOT)"),
        (
            "potent",
            "run.pcf",
            "1 1 1 1 1 1\n0 0 0 0",
            "6*1\n0.1 0.3 0 0",
            "line 8: MAXTR = 0.3 s is 3 steps",
        ),
        (
            "potent",
            "run.pcf",
            "1 1 1 1 1 1\n0 0 0 0",
            "6*1\n1e-9 9 0 0",
            "must be from 8 to 50000 steps",
        ),
        ("potent", "FNAMES.TD", "run.pcf", "other.pcf", "FNAMES.TD, line 1: the PCF 'other.pcf'"),
        (
            "respon",
            "run.rcf",
            "0 1 1 1 0",
            "1 1 1 1 0",
            "line 2: ITOPTN(1) asks for the steady forces",
        ),
        ("respon", "run.rcf", "run.bpf", "lost.bpf", "the BPF 'lost.bpf' does not exist"),
        ("respon", "run.bpf", "\n0 0 1", "\n0 0", "ends where R(3,3) should be"),
        ("respon", "run.bpf", "\n0 0 1", "\n0 0 0", "gives mode 6 no inertia"),
    ],
)
def test_bad_input_gets_one_error_and_harms_nothing(
    buoy, command, program, name, old, new, message
):
    edit(buoy / name, old, new)
    before = {path: path.read_bytes() for path in buoy.iterdir()}
    assert message in command(program, buoy, status=2)
    assert {path: path.read_bytes() for path in buoy.iterdir()} == before


def test_an_rcf_that_asks_for_what_was_not_solved(tmp_path, command):
    assert "FNAMES.TD: this file does not exist" in command("potent", tmp_path, status=2)
    replace(BUOY, headings=()).write(tmp_path)
    assert "run potent first" in command("respon", tmp_path, status=2)
    command("potent", tmp_path)
    assert "ITOPTN(4) asks for the diffraction problem" in command("respon", tmp_path, status=2)


def test_idif_0_solves_only_what_its_modes_need(buoy, command):
    heave = amplitudes(buoy / "ifoptn.3", 3)
    edit(buoy / "run.pcf", "0 1\n1 1 1 1 1 1", "1 0\n0 0 1 0 0 0")
    assert "is not the PCF that made this solution" in command("respon", buoy)
    command("potent", buoy)
    assert "held still" in command("respon", buoy)
    assert (
        set(table(buoy / "ifoptn.3")[:, 2]) == {3}
        and error(amplitudes(buoy / "ifoptn.3", 3), heave) < 1e-5
    )


def test_forward_speed_through_the_critical_and_zero_encounter_frequencies(tmp_path, command):
    assert "is mirrored" in command("potent", SHIP.write(tmp_path))
    assert "Steady limits" in command("respon", tmp_path)
    names = {path.name for path in tmp_path.glob("irf.3D.*")}
    assert names == {"irf.3D.180", "irf.3D.0.1", "irf.3D.0.2", "irf.3D.0.3"}
    for name in ("ifoptn.1", "ifoptn.4", "itoptn.1"):
        assert np.isfinite(table(tmp_path / name)).all()
    assert table(tmp_path / "itoptn.1")[-20:, 1:3].mean(axis=0).max() < 0
    edit(tmp_path / "run.rcf", "1 1 0 1 0 0 0 0 0", "0 0 1 0 0 0 0 0 0\n1 180")
    assert "only at zero speed" in command("respon", tmp_path, status=2)


@pytest.mark.parametrize(
    ("deck", "warnings"),
    [
        (replace(SHIP, times="0.1 4 -3 3"), ["too short to fit its tail"]),
        (replace(SHIP, speed=0.005), ["at this low speed"]),
        (replace(BUOY, times="0 2 -0.7 1"), ["has not decayed", "the diffraction record"]),
        (
            replace(
                BUOY, mesh=cylinder(2, 1, 8, 3, 4), flags="0 1 0 0", keys=PLAIN, times="0 30 -3 4"
            ),
            ["damping is negative", "Haskind and diffraction forces disagree"],
        ),
    ],
)
def test_what_cannot_be_trusted_is_said_and_kept(tmp_path, command, deck, warnings):
    command("potent", deck.write(tmp_path))
    printed = command("respon", tmp_path)
    assert "Trusted band" in printed
    assert all(
        text in printed and text in (tmp_path / "respon.log").read_text() for text in warnings
    )


def test_a_diverging_run_stops_keeps_its_steps_and_says_what_to_change(buoy, command):
    finished = (buoy / "TIMIT.P2R").read_bytes()
    Deck(cone(68, 6, 6), modes=(3,), times="0.15 200 0 0", keys=PLAIN).write(buoy)
    assert "set FILTER = on" in command("potent", buoy, status=1)
    assert (buoy / "TIMIT.P2R").read_bytes() == finished
    assert "unfinished" in command("respon", buoy, "--partial")
    assert 8 < len(read_numbers(buoy / "irf.33")) < 400
