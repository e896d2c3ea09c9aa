import re
from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import box
from impulsea.sweeping.cases import make_cases
from impulsea_common.console import collected_warnings
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.decks.response_control import read_response_control
from impulsea_common.errors import InputError
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import METRES, Mesh
from potent.setup.run import prepare_run
from respon.simulation.whole_hull import read_whole_hull
from tests.common.mesh_files import stl_of
from verify.decks import Deck

# Half of a barge 20 by 8 by 5, with its keel on z = 0 and its stern on x = 0.
HALF = Symmetry(x=True).mirror_vertices(box(20, 8, 5, 8, 4, 5)) + np.array([10, 0, 5])
FLAGS = "--scale 0.001 --up y --bow -z --origin midship --draft 3 --mirror y"
KEYS = "\n".join(f"MESH_{k.upper()} = {v}" for k, v in re.findall(r"--(\w+) (\S+)", FLAGS))


def saved(path, panels):
    path.write_bytes(stl_of(np.concatenate([panels[:, :3], panels[:, [0, 2, 3]]])))
    return path


@pytest.fixture
def drawn(tmp_path):
    """In millimetres, with y up and the bow towards -z."""
    return saved(tmp_path / "cad.stl", HALF[..., [1, 2, 0]] * [-1000, 1000, -1000])


def test_flags_keys_and_arguments_give_one_hull(drawn, command):
    Deck(drawn.name, keys=KEYS).write(drawn.parent)
    for arguments in ([drawn, *FLAGS.split()], [drawn.parent]):
        printed = command("impulsea", "check", *arguments)
        centre = re.search("buoyancy: (.*)", printed)[1].split(",")
        assert list(map(float, centre)) == pytest.approx([0, 0, -1.5], abs=1e-9)
        assert "Volume: 480." in printed and "Warning" not in printed
    mesh = impulsea.load_mesh(
        drawn, scale=0.001, up="y", bow="-z", origin="midship", draft=3, mirror="y"
    )
    assert mesh.symmetry == "y" and np.allclose(mesh.vertices.min(axis=(0, 1)), [-10, 0, -3])


def test_plot_and_basis_flow_take_the_flags_and_the_bff_fits_the_deck(drawn, command):
    folder = drawn.parent
    command("impulsea", "plot", "mesh", drawn, *FLAGS.split(), "-o", folder / "m.png")
    command("impulsea", "basis-flow", drawn, *FLAGS.split(), "-o", folder / "m.bff")
    given = Deck(drawn, speed=2.0, headings=(180,), keys=f"1\n{folder / 'm.bff'}\n{KEYS}")
    computed = replace(given, keys=f"BASIS_FLOW = double-body\n{KEYS}")
    flows = [deck.prepare().basis_flow().velocity for deck in (given, computed)]
    assert np.allclose(*flows, atol=1e-4) and np.ptp(flows[0][:, 0]) > 0.5


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--origin 3", "give x and y, or midship"),
        ("--up x", "lie along one axis"),
        ("--trim 100", "from -90 to 90"),
        ("--origin -1e3 -2 --mirror x --draft 1e3", "runs from x = -3000 to 1000"),
    ],
)
def test_bad_flags_get_one_message(drawn, command, words, cause):
    assert cause in command("impulsea", "check", drawn, *words.split(), status=2)


def test_flags_are_refused_for_a_deck_and_bad_arguments_by_name(drawn, command):
    Deck(drawn.name).write(drawn.parent)
    assert "MESH_DRAFT" in command("impulsea", "check", drawn.parent, "--draft", 3, status=2)
    for name, value in [("scale", "mm"), ("draft", np.nan), ("origin", 3), ("mirror", True)]:
        with pytest.raises(InputError, match=f"{name} = "):
            impulsea.load_mesh(drawn, **{name: value})


def test_a_half_is_told_the_cure_that_fits_its_file(tmp_path, command):
    wet = HALF - np.array([10, 0, 5])
    (tmp_path / "half.gdf").write_text(gdf_text(Mesh("half", METRES, Symmetry(), wet)))
    assert "Set ISY = 1" in command("impulsea", "check", tmp_path / "half.gdf", status=2)
    printed = command("impulsea", "check", saved(tmp_path / "half.stl", wet), status=2)
    assert "--mirror y" in printed and "MESH_MIRROR = y" in printed and "ISY" not in printed


def test_millimetres_taken_for_metres_get_a_warning(tmp_path, command):
    path = saved(tmp_path / "mm.stl", 1000 * HALF)
    printed = command("impulsea", "check", path, "--mirror", "y", "--draft", 3000)
    assert re.search("Warning: .*20000 by 8000 by 5000 m.*--scale 0.001", printed)


def test_a_sweep_and_a_fingerprint_see_the_framed_hull(drawn):
    control = read_potential_control(Deck(drawn, keys=KEYS).write(drawn.parent) / "run.pcf")
    (case,) = make_cases(control, {"draft": [2.0]})
    assert prepare_run(case.control).setting.hull.draft == pytest.approx(2)
    trimmed = Deck(drawn, keys=f"{KEYS}\nMESH_TRIM = 0.1").prepare()
    assert trimmed.fingerprint != prepare_run(control).fingerprint


@pytest.mark.parametrize(("origin", "middle"), [("midship", 0), ("8 0", 2)])
def test_the_rcf_frames_the_xgf_and_one_out_of_place_is_doubted(drawn, origin, middle):
    setting, rcf = Deck(drawn, keys=KEYS).prepare().setting, drawn.parent / "run.rcf"
    options = "t\n0 1 0 1 2 0 0 0 0\n9*0\na.bpf\na.iwf\ncad.stl\n"
    rcf.write_text(options + KEYS.replace("midship", origin))
    with collected_warnings() as warnings:
        hull = read_whole_hull(read_response_control(rcf).extended_file.find("XGF"), setting)
    assert np.allclose(hull.max(axis=(0, 1)), [10 + middle, 4, 2])
    assert ["centre of buoyancy is 2 from" in each for each in warnings] == [True] * bool(middle)
