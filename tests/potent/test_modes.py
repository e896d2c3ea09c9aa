"""Generalized modes and several bodies."""

from dataclasses import replace

import numpy as np
import pytest

from impulsea.meshing.shapes import box, hemisphere
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.errors import InputError
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Scales
from potent.setup.mode_shapes import beam_roots, beam_shapes
from verify.bodies import wigley_hull
from verify.decks import DOUBLE_BODY, QUADRANT, SOURCES, TUCK, Deck, analyse, error, read_numbers
from verify.slow_green import gauss_rule

FREQUENCIES = np.array([0.8, 1.4, 2.5])
SHIP = Deck(
    2 * wigley_hull(16, 3),
    scales=Scales(2, 1),
    flags=SOURCES,
    speed=0.4,
    modes=(3, 5),
    headings=(150,),
    generalized=2,
)


def test_beam_modes_are_orthogonal_with_free_ends():
    assert 2 * beam_roots(3) == pytest.approx([4.730041, 7.853205, 10.995608], abs=1e-6)
    nodes, weights = gauss_rule(2.0, 0)
    shapes = np.vstack([nodes**0 / 2, (nodes - 1) * 0.75**0.5, beam_shapes(nodes - 1, 12)])
    assert np.allclose((shapes * weights) @ shapes.T, np.eye(14) / 2)
    assert np.allclose(np.diff(beam_shapes(1 + 1e-3 * np.arange(-1, 2), 4), 2), 0, atol=1e-8)


@pytest.mark.parametrize("basis", ["", DOUBLE_BODY])
def test_heave_and_pitch_as_generalized_modes_are_heave_and_pitch(tmp_path, basis):
    (tmp_path / "m.py").write_text(
        "def modes(x, y, z):\n    return [(0, 0, 1), (z / 2, 0, -x / 2)]"
    )
    analysis = analyse(
        replace(SHIP, keys=f"{basis}\nMODE_SHAPES = {tmp_path}/m.py").solve(), FREQUENCIES, TUCK
    )
    reaction, buoyancy = (
        analysis.radiation.reaction_to_displacement(FREQUENCIES),
        analysis.structure.restoring,
    )
    # The double-body m-terms of a rigid mode are summed from edge fluxes, so they differ a little.
    assert error(reaction[:, 6:, 2:], reaction[:, [2, 4], :2]) < (0.02 if basis else 1e-5)
    assert error(analysis.diffraction_forces[..., 6:], analysis.diffraction_forces[..., [2, 4]]) < (
        0.01 if basis else 1e-5
    )
    assert np.allclose(buoyancy[6:, 6:], buoyancy[np.ix_([2, 4], [2, 4])])


def test_a_table_of_the_beam_modes_gives_the_built_in_ones(tmp_path):
    x = np.linspace(-1, 1, 41)
    np.savetxt(
        tmp_path / "m.csv",
        np.column_stack([x, beam_shapes(x, 2).T]),
        delimiter=",",
        header="x,first,second",
        comments="",
    )
    built, read = (
        analyse(replace(SHIP, keys=keys).solve(), FREQUENCIES)
        for keys in ("", f"MODE_SHAPES = {tmp_path}/m.csv")
    )
    assert error(read.radiation.kernel, built.radiation.kernel) < 1e-4


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.py", "def modes(x, y, z):\n    return 1 / 0", "m.py, line 2: ZeroDivisionError"),
        ("m.py", "def modes(x, y, z):\n    return [(0, 0, x)]", "must return GENMOD = 2 modes"),
        ("m.py", "def (", "m.py, line 1: SyntaxError"),
        ("m.txt", "0 1 1\n1 1 1", "x runs from 0 to 1, but the hull from -1 to 1"),
        ("m.txt", "-1 1\n1 1", "needs x and then 2 columns"),
    ],
)
def test_bad_mode_shapes_name_the_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        replace(SHIP, keys=f"MODE_SHAPES = {tmp_path / name}").solve()


def pair(second, lines=""):
    """Two of the same mesh; `Deck` writes its placement where the second body's lines belong."""
    return {"bodies": 2, "placement": f"-2 0.5 0 0\n{lines}body.gdf\n{second}"}


def test_two_bodies_that_move_together_are_one_body():
    mesh = box(2, 1, 0.5, 3, 2, 2)
    whole, turn = QUADRANT.mirror_vertices(mesh), np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    joined = np.concatenate([whole + np.array([-2, 0.5, 0]), whole @ turn + [1, 0, 0]])
    common = {"headings": (30,), "times": "0.25 30 -12 18"}
    two = analyse(Deck(mesh, **common, **pair("1 0 0 90")).solve(), FREQUENCIES[:2])
    one = analyse(Deck(joined, Symmetry(), **common).solve(), FREQUENCIES[:2])
    together = np.zeros((12, 6))
    for frame in two.solution.setting.bodies:
        together[frame.rigid] = np.block(
            [[frame.axes, frame.axes @ np.cross(np.eye(3), frame.origin).T], [0 * turn, frame.axes]]
        )
    reactions = [each.radiation.reaction_to_velocity(FREQUENCIES[:2]) for each in (one, two)]
    assert error(together.T @ reactions[1] @ together, reactions[0]) < 2e-3
    assert error(two.diffraction_forces @ together, one.diffraction_forces) < 1e-4
    assert error(reactions[1], reactions[1].swapaxes(1, 2)) < 0.02


def test_two_bodies_through_the_commands(tmp_path, command):
    deck = Deck(
        hemisphere(1, 6, 6),
        headings=(0,),
        rcf="0 1 0 0 0 0 0 0 0\n1 0 0 2 0 0 0 1 1\n1.1 1.1",
        **pair("2 0 0 45"),
    )
    command("potent", replace(deck, bpf=f"{deck.bpf}\n{deck.bpf}").write(tmp_path))
    command("respon", tmp_path)
    assert (tmp_path / "irf.3_10").exists() and len(read_numbers(tmp_path / "ifoptn.4")) == 12
    each = {row[3]: row[6] for row in read_numbers(tmp_path / "ifoptn.9")}
    total = each[1] + (each[7] - each[8]) / np.sqrt(2)
    assert total == pytest.approx(read_numbers(tmp_path / "ifoptn.8")[0][6], rel=0.06)


@pytest.mark.parametrize("lines", ["1 0 0 0 0 0\n", "0 -1\n1 0 0 0 0 0\n"])
def test_each_body_may_choose_its_own_modes(tmp_path, lines):
    folder = Deck(hemisphere(1, 2, 2), modes=(3,), generalized=1, **pair("2 0 0 0", lines)).write(
        tmp_path
    )
    assert read_potential_control(folder / "run.pcf").radiating_modes == (1, 9, 13)


def test_bodies_may_touch_but_not_overlap(caplog):
    deck = Deck(box(2, 1, 0.5, 2, 2, 2))
    assert len(replace(deck, **pair("0 0.5 0 0")).prepare().setting.hull.panels) == 80
    assert "touches" in caplog.text
    for placement in ("-0.7 0.6 0 0", "-2 0.5 0 0"):
        with pytest.raises(InputError, match="overlap"):
            replace(deck, **pair(placement)).prepare()
