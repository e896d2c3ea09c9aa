"""`impulsea import`, from WAMIT's input files."""

import numpy as np
import pytest

import impulsea
from impulsea.exchange.frequency_files import read_curves
from impulsea.meshing.shapes import box
from impulsea_common.decks.body_properties import read_body_properties
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Scales
from verify.analytic_bodies import spar_with_plate
from verify.decks import QUADRANT, error, read_numbers

G, ULEN = 9.81, 10
GDF = gdf_text(Mesh("box", Scales(ULEN, G), QUADRANT, box(12, 8, 3, 3, 2, 1)))
FORM_1 = "-1\n3 0 0\n0 4 0\n0 0 4\n"


def pot(periods="2\n0.5 1", scopes="1 1", modes="6*1", depth=-1, places=("0 0 0 0",)):
    bodies = "".join(f"box.gdf\n{place}\n{modes}\n" for place in places)
    return f"title\n{depth}\n{scopes}\n{periods}\n1\n30\n{len(places)}\n{bodies}"


def frc(options="1 0 1 0 0 0 0 0 0", inertia=FORM_1):
    return f"title\n{options}\n{inertia}0\n0\n"


def matrix(values):
    return "1\n" + "".join(" ".join(map(str, row)) + "\n" for row in np.diag(values))


@pytest.fixture
def imported(tmp_path, command):
    """Import a set into `deck`, and return what was printed. Files are named as in `a_pot`."""

    def run(first="a.pot", status=0, deck="deck", **files):
        files = {"a_pot": pot(), "a_frc": frc(), "a_cfg": "IPERIN=2", "box_gdf": GDF} | files
        for name, text in files.items():
            if text is not None:
                (tmp_path / name.replace("_", ".")).write_text(text)
        return command("impulsea", "import", tmp_path / first, "-o", tmp_path / deck, status=status)

    return run


def grid(folder):
    (line,) = (line for line in (folder / "a.rcf").read_text().splitlines() if "DLTFRQ" in line)
    return [float(word) for word in line.split()[:2]]


def results(folder, command):
    command("potent", folder)
    command("respon", folder)
    return impulsea.load_results(folder)


def test_only_the_results_that_were_asked_for_are_written(imported, tmp_path, command):
    imported(a_frc=frc("0 1 0 1 0 0 0 0 0"))
    found = results(folder := tmp_path / "deck", command)
    assert sorted(path.name for path in folder.glob("i*")) == ["ifoptn.2", "ifoptn.4"]
    assert not [name for name in found if name.endswith("kernel")]
    assert found["haskind_heading"].values.tolist() == [30]


def test_a_period_of_zero_keeps_the_radiation_kernels(imported, tmp_path):
    imported(a_pot=pot("3\n0 0.5 1"))
    assert (tmp_path / "deck/a.rcf").read_text().splitlines()[1].startswith("0 1 0 0 0 ")


def test_an_imported_case_exports_wamits_own_rows(reference, tmp_path, command):
    case = reference / "wamit" / "hemisphere_r1_drift"
    command("impulsea", "import", case / "sphere.pot", "-o", tmp_path)
    command("potent", tmp_path)
    command("impulsea", "export", tmp_path, "--format", "wamit", "-o", tmp_path / "ours")
    for suffix, key, columns in (
        (".1", (3, 3), [0, 1, 1j]),
        (".3", (0, 1), [0, 0, 0, 1, 1j]),
        (".8", (0, 0, 1), [0, 0, 0, 1, 0]),
    ):
        ours, theirs = (
            read_curves(stem.with_suffix(suffix)).curves[key][:80]
            for stem in (tmp_path / "ours", case / "sphere")
        )
        assert np.allclose(ours[:, 0], theirs[:, 0], rtol=1e-5)
        assert error(ours @ columns, theirs @ columns) < 0.03
    pyhams = pytest.importorskip("pyhams.pyhams")
    added_mass, _, periods = pyhams.read_wamit1(tmp_path / "ours.1", TFlag=1)
    assert len(periods) == 202
    assert added_mass[2, 2, 0] == pytest.approx(0.8310 * 2 * np.pi / 3, rel=0.02)
    assert pyhams.read_wamit3(tmp_path / "ours.3", TFlag=1)[0].shape == (37, 6, 200)


@pytest.mark.parametrize(
    ("case", "headings", "depth", "heights"),
    [
        ("tanker", 19, np.inf, [0]),
        ("semi_volturnus_depth200", 37, 200, [0]),
        ("rm3_two_body", 1, np.inf, [-0.72, -21.29]),
    ],
)
def test_each_layout_is_imported(reference, tmp_path, command, case, headings, depth, heights):
    (file,) = (reference / "wamit" / case).glob("*.pot")
    command("impulsea", "import", file, "-o", tmp_path)
    control = read_potential_control(tmp_path / f"{file.stem}.pcf")
    assert (len(control.headings), control.depth) == (headings, depth)
    assert [body.placement.z for body in control.bodies] == heights
    if case == "tanker":
        assert [0, 0, 0, 1.56e9, 0, 0] in read_numbers(tmp_path / "tanker.bpf")


def test_what_cannot_be_imported_is_named(reference, tmp_path, command):
    (file,) = (reference / "wamit" / "barge_flexible").glob("*.pot")
    assert "NEWMDS" in command("impulsea", "import", file, "-o", tmp_path, status=2)


def test_a_higher_order_set_keeps_its_patches_spl_and_dipoles(tmp_path, command):
    files = {
        "spar.gdf": spar_with_plate(0),
        "spar.spl": "title\n" + "3 2\n" * 4,
        "spar.pot": "title\n-1\n1 1\n2\n6.28319 3.14159\n1\n0\n1\nspar.gdf\n0 0 0 0\n6*1\n",
        "spar.frc": "title\n1 0 1 0 3 0 0 1 1\n-1\n1 0 0\n0 1 0\n0 0 1\n0\n",
        "spar.cfg": "ILOWHI=1\nKSPLIN=4 (cubic)\nPANEL_SIZE=-1\nIQUADO=4\nNPDIPOLE= 2 (plate)\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    deck = tmp_path / "deck"
    assert "left out" in command("impulsea", "import", tmp_path / "spar.pot", "-o", deck)
    printed = command("potent", deck)
    assert "by spar.spl" in printed and "order 4: 120 unknowns" in printed
    assert "ifoptn.8" in command("respon", deck)


def test_a_wamit_set_in_the_first_form_runs(tmp_path, command):
    (tmp_path / "my hull.GDF").write_text(GDF)
    text = "title\n20. HBOT\n1 1\n-4\n0 .5\n-2\n0 45\n1\nmy hull.gdf\n0 0 0 0\n1 1 1 1 1 1\n"
    (tmp_path / "a.pot").write_text(text)
    (tmp_path / "a.cfg").write_text(" iperin = 2 (rad/s)\n")
    (tmp_path / "a.frc").write_text("title\n1 1 0 1 0 0 0 0 0\n-1\n3 0 0\n0 4 0\n0 0 4\n1\n90\n0\n")
    command("impulsea", "import", tmp_path / "a.pot", "-o", tmp_path)
    command("potent", tmp_path)
    command("respon", tmp_path)
    rao = impulsea.load_results(tmp_path)
    assert rao["rao"].axes["haskind_heading"].tolist() == [0, 45, 90]
    assert np.allclose(rao["frequency"], [0.5, 1, 1.5]) and rao.attributes["depth"] == 20


@pytest.mark.parametrize("first", ["a.pot", "fnames.wam"])
def test_the_files_that_fnames_wam_names_are_read(imported, tmp_path, first):
    printed = imported(
        first,
        fnames_wam=" Settings.CFG  (ours)\r\na.pot\r\nloaded.frc\r\n",
        config_wam="NCPU=1",
        settings_cfg="IPERIN=2",
        a_cfg="IPERIN=1",
        loaded_frc=frc(inertia=FORM_1.replace("-1", "-2")),
    )
    assert "Warning" not in printed and grid(tmp_path / "deck") == [0.5, 1]
    assert "0 0 0 -2 " in (tmp_path / "deck" / "a.bpf").read_text()


def test_a_cfg_that_is_not_read_is_named(imported):
    others = {"a_cfg": None, "config_wam": "NCPU=1", "b_cfg": "IPERIN=2", "b_pot": pot()}
    assert "b.cfg beside it is not read" in imported(fnames_wam="b.pot\nb.cfg", **others)
    assert "line 2: the .cfg file 'c.cfg'" in imported(status=2, fnames_wam="a.pot\nc.cfg")


@pytest.mark.parametrize("meaning", [3, 4])
def test_wavenumbers_are_multiplied_by_ulen(imported, tmp_path, meaning):
    imported(a_pot=pot("1\n0.5", depth=20), a_cfg=f"IPERIN={meaning}")
    k = 0.5 / ULEN
    expected = np.sqrt(G * k * (np.tanh(k * 20) if meaning == 4 else 1))
    assert grid(tmp_path / "deck") == pytest.approx([expected, expected])


@pytest.mark.parametrize(
    "line",
    [
        *("IMODESFSP=1", "NMODESFSP = 1", "NPFSP=(49 80)", "npnoforce(1)= 3", "IREADRAO=1"),
        *("NEWMDS=0 2", "CHANNEL_WIDTH=.5", "XBODY=0 0 -2 0", "IPERIN=5", "IPERIN=x", "IPERIN 2"),
    ],
)
def test_a_key_that_changes_the_problem_is_refused_by_name(imported, tmp_path, line):
    printed = imported(status=2, a_cfg=f"! title\n{line}")
    assert "a.cfg, line 2" in printed and line.upper()[:5] in printed
    assert not (tmp_path / "deck").exists()


def test_only_keys_that_could_change_a_result_are_reported(imported):
    quiet = "A title, with ILOWHI=0\nIPERIO=2\nNCPU=8\nNPTANK=0\nI2ND=0\nUSERID_PATH=c:\\wamit\n"
    assert "Warning" not in imported(a_cfg=quiet)
    printed = imported(a_cfg=f"{quiet}IPERN=3\nI2ND=1\nIPEROUT=2")
    assert "line 7: the key IPERN" in printed and "I2ND is" in printed and "IPEROUT is" in printed


def test_groups_of_periods_are_joined(imported, tmp_path):
    groups = "NPERGROUP=3\n2  NPER\n-1 0\n-3\n0.1 0.1\n-4\n0.3 0.4"
    assert "Warning" not in imported(a_pot=pot(groups))
    assert grid(tmp_path / "deck") == pytest.approx([0.1, 1.5])
    assert "line 4: NPERGROUP = 0" in imported(status=2, a_pot=pot("NPERGROUP = 0"))


@pytest.mark.parametrize("keys", ["IALTFRC=3\nIALTFRCN=1 2", "IALTFRCN(2)=2", ""])
def test_each_body_may_have_its_own_frc(imported, tmp_path, keys):
    masses, damping = [300, 300, 300, 1, 2, 3], [0, 0, 7, 0, 0, 0]
    imported(
        a_pot=pot(places=("0 0 0 0", "30 0 0 0")),
        a_cfg=f"IPERIN=2\n{keys}",
        a_frc=frc(inertia="1.025\none.frc\ntwo.frc\n"),
        one_frc=frc(),
        two_frc=frc(inertia=f"1.025\n1 0 -2\n{matrix(masses)}{matrix(damping)}0\n"),
    )
    found = read_body_properties(tmp_path / "deck" / "a.bpf", 2, 12)
    # The first body floats freely, with its centre of gravity 1 m below its origin.
    floating = 1.025 * 12 * 8 * 3 * np.array([1, 1, 1, 9, 16, 16])
    assert np.allclose(np.diag(found.mass), [*floating, *masses])
    assert found.mass[0, 4] == found.mass[4, 0] == pytest.approx(-floating[0])
    assert np.allclose(found.damping, np.diag([0] * 6 + damping)) and found.stiffness is None
    assert [list(own.centre_of_gravity) for own in found.loadings] == [[0, 0, -1], [1, 0, -2]]
    assert "DENSITY = 1.025" in (tmp_path / "deck" / "a.rcf").read_text()


@pytest.mark.parametrize("drift", [0, 1])
def test_fixed_modes_stay_still(imported, tmp_path, command, drift):
    """Pitch is coupled to surge, so with surge fixed it follows from its own equation alone."""
    options = f"1 0 1 -2 0 0 0 {drift} 0\n6\n0 0 1 0 1 0"
    assert "surge, sway, roll, yaw will be held" in imported(a_frc=frc(options))
    found = results(tmp_path / "deck", command)
    omega, mass = np.array([0.5, 1]), 1025 * 12 * 8 * 3

    def pitch(name):
        variable = found[name]
        labels = [axis.tolist() for axis in variable.axes.values() if axis.dtype.kind == "U"]
        return variable.values[..., *(each.index("pitch") for each in labels)]

    system = pitch("restoring") - omega**2 * (16 * mass + pitch("added_mass"))
    expected = pitch("exciting_force") / (system + 1j * omega * pitch("damping"))
    assert error(pitch("rao"), expected) < 1e-6
    assert {mode for _, mode in read_curves(tmp_path / "deck" / "ifoptn.4").curves} == {3, 5}
    assert len(read_curves(tmp_path / "deck" / "ifoptn.1").curves) == 36


@pytest.mark.parametrize(
    ("scopes", "options", "inertia", "said", "written"),
    [
        ("0 0", "1 0 1 0 1 0 0 0 0", FORM_1, "body that is held", "ifoptn.5p"),
        ("1 0", "1 0 1 2 0 0 0 1 1", FORM_1, "sway, roll, yaw will be held", "ifoptn.9"),
        ("1 -1", "1 1 1 1 1 0 0 1 0", FORM_1, "IOPTN(5), IOPTN(8) are left out", "ifoptn.4"),
        ("-1 1", "1 1 1 2 0 0 0 1 0", FORM_1, "IOPTN(2), IOPTN(4) are left out", "ifoptn.8"),
        ("0 1", "1 0 1 2 0 0 0 0 0", "1025\n0 0 0\n0\n0\n0\n", "no inertia in pitch", "ifoptn.3"),
    ],
)
def test_an_imported_deck_runs_and_names_what_it_lacks(
    imported, tmp_path, command, scopes, options, inertia, said, written
):
    control = pot(scopes=scopes, modes="1 0 1 0 1 0")
    assert said in imported(a_pot=control, a_frc=frc(options, inertia))
    command("potent", tmp_path / "deck")
    assert written in command("respon", tmp_path / "deck")
