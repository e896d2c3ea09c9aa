import math
from dataclasses import replace

import numpy as np
import pytest

from impulsea.commands.example import example_decks
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.p2r import read_p2r
from impulsea_common.units import Scales
from verify.bodies import wigley_hull
from verify.decks import DOUBLE_BODY, TUCK, Deck, analyse, error, take_in
from verify.verification import STORED, differences


def statics_of(path, depth=math.inf):
    intake = take_in(path, 0.0, depth)
    assert not intake.findings.warnings
    return hydrostatics(intake.accepted())


@pytest.mark.parametrize(
    ("arguments", "volume"),
    [
        ("wigley --hull I --panels 80 20", 0.0946),
        ("wigley --hull ii --panels 80 20", 0.1892),
        ("wigley --symmetry none", 0.0780),
        ("wigley --hull IV --symmetry y", 0.1560),
        ("wigley --hull parabolic --length 10", 4 / 9 * 6.25),
        ("spheroid --radius 2", 16 * math.pi / 3),
        ("spheroid --length 4 --submergence 2 --panels 32 24", 8 * math.pi / 3),
        ("cylinder --radius 2 --draft 1", 4 * math.pi),
        ("box --length 9 --beam 4 --draft 2", 72),
    ],
)
def test_generated_meshes_have_their_volumes(tmp_path, command, arguments, volume):
    command("impulsea", "mesh", *arguments.split(), "-o", tmp_path / "m.gdf")
    assert statics_of(tmp_path / "m.gdf").volume == pytest.approx(volume, rel=0.01)


def test_nothing_is_overwritten_unasked(tmp_path, command):
    (tmp_path / "wigley.pcf").write_text("mine")
    assert "already exists" in command("impulsea", "example", "wigley", tmp_path, status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["wigley.pcf"]
    assert "--force" in command("impulsea", "mesh", "box", "-o", tmp_path / "wigley.pcf", status=2)
    assert "hemisphere" in command("impulsea", "example", "nothing", status=2)


@pytest.mark.parametrize("name", example_decks())
def test_every_example_passes_its_check(tmp_path, command, name):
    command("impulsea", "example", name, tmp_path)
    printed = command("impulsea", "check", tmp_path)
    assert "Estimated need" in printed and "unstable" not in printed


def test_check_reports_a_boxs_hydrostatics_and_its_faults(tmp_path, command):
    path = tmp_path / "box.gdf"
    command("impulsea", "mesh", "box", "--length", 12, "--beam", 6, "--draft", 2, "-o", path)
    printed = command("impulsea", "check", path, "--zg", -0.25)
    assert "144, 144, 144" in printed and "Waterplane area: 72" in printed
    assert "GM: 0.75 in roll, 5.25 in pitch" in printed
    path.write_text(path.read_text().replace("1 1   ISX", "1 0   ISX"))
    assert "Set ISY = 1" in command("impulsea", "check", path, status=2)


def offsets_rows():
    for x in np.linspace(-5, 5, 21):
        for depth in np.linspace(1.5, 0, 16):
            yield x, (1 - x**2 / 25) * (1 - max(1 - depth, 0) ** 2), depth


@pytest.mark.parametrize(
    ("header", "layout", "encoding"),
    [
        ("x,y,z", "{0},{1},{2}", "utf-8"),
        ("", "{0} {1} {2}", "utf-8"),
        ('My hull\n"Z (m)";"X (m)";"Y (m)"', "{2};{0};{1}\r", "utf-16"),
    ],
)
def test_offsets_are_lofted_with_their_freeboard(tmp_path, command, header, layout, encoding):
    rows = [layout.format(*row) for row in offsets_rows()]
    (tmp_path / "t.csv").write_text("\n".join([header, *rows]), encoding)
    arguments = (
        "mesh",
        "offsets",
        tmp_path / "t.csv",
        "--draft",
        1,
        "--freeboard",
        "--panels",
        30,
        6,
    )
    command("impulsea", *arguments, "-o", tmp_path / "m.gdf")
    assert statics_of(tmp_path / "m.gdf").volume == pytest.approx(80 / 9, rel=0.005)
    assert hydrostatics(
        take_in(tmp_path / "m.gdf", -0.5, math.inf).accepted()
    ).volume == pytest.approx(80 / 9 + 20 / 3, rel=0.005)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x;y;z\n0;1.5;0\n0;2.5;1\n1;1,5;0", "line 4: '1,5' has another decimal mark"),
        ("x,y,z\n0,1,5,0", "line 2: expected 3 columns"),
        ("x,y,z\n0,-1,0", "negative"),
        ("x,y,z\n0,1,0", "two stations"),
    ],
)
def test_bad_offsets_name_the_cause(tmp_path, command, text, message):
    (tmp_path / "t.csv").write_text(text)
    assert message in command(
        "impulsea", "mesh", "offsets", tmp_path / "t.csv", "--draft", 1, status=2
    )


def test_the_s175_has_its_published_displacement(reference, tmp_path, command):
    table = reference / "tables" / "s175_offsets.csv"
    command(
        "impulsea", "mesh", "offsets", table, "--draft", 9.5, "--x-aft", "-o", tmp_path / "m.gdf"
    )
    statics = hydrostatics(take_in(tmp_path / "m.gdf", 0, math.inf).accepted())
    assert statics.volume == pytest.approx(24009, rel=0.003)
    assert statics.centre_of_buoyancy[0] == pytest.approx(-2.547, abs=0.05)


def test_a_written_basis_flow_gives_what_the_built_in_one_does(tmp_path, command):
    deck = Deck(
        3 * wigley_hull(12, 3), scales=Scales(3, 9.81), speed=1.6, headings=(150,), keys=DOUBLE_BODY
    )
    command("impulsea", "basis-flow", deck.write(tmp_path), "-o", tmp_path / "flow.bff")
    command("potent", replace(deck, keys="1\nflow.bff").write(tmp_path))
    read, built = (
        analyse(run, [2.0, 3.0], TUCK) for run in (read_p2r(tmp_path / "TIMIT.P2R"), deck.solve())
    )
    assert error(read.motions, built.motions) < 1e-4
    assert error(read.radiation.restoring, built.radiation.restoring) < 1e-4
    replace(deck, mesh=3 * wigley_hull(12, 2), keys="1\nflow.bff").write(tmp_path)
    assert "does not match the GDF" in command("potent", tmp_path, status=2)


def test_verification_lists_a_value_that_has_moved(tmp_path):
    lines = (STORED / "irf.33").read_text().splitlines()
    time, value = map(float, lines[9].split())
    (tmp_path / "irf.33").write_text("\n".join([*lines[:9], f"{time} {value + 6e-6}", *lines[10:]]))
    (difference,) = differences(STORED / "irf.33", tmp_path / "irf.33")
    assert "row 5, column 2" in difference
