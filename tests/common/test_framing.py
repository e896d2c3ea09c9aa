import math
import re
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea.meshing.shapes import box, spheroid
from impulsea_common.console import collected_warnings
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.errors import InputError
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.formats import read_mesh
from impulsea_common.meshes.framing import Framing, framed
from impulsea_common.meshes.framing_words import AXES
from impulsea_common.meshes.mesh import METRES, Mesh
from impulsea_common.meshes.posture import posture_warnings
from impulsea_common.units import Scales
from potent.setup.method import take_in_meshes
from tests.common.mesh_files import FACES, POINTS, enclosed
from verify.decks import QUADRANT, Deck
from verify.hull_forms import HullForm

TURNS = [(up, bow) for up, bow in permutations(AXES, 2) if up[-1] != bow[-1]]
BOX = POINTS[[[*face, face[-1]][:4] for face in FACES]]
BARGE = box(4, 2, 1, 4, 2, 2)


def mesh_of(vertices, symmetry=None, scales=METRES):
    return Mesh("test", scales, symmetry or Symmetry(), vertices[:, [0, 1, 2, -1]])


def whole(mesh):
    return mesh.symmetry.mirror_vertices(mesh.vertices)


def test_the_steps_come_in_their_order():
    stem = np.array([[[1000.0, 3000, -12000]] * 4])
    framing = Framing(scale=1e-3, up="y", bow="-z", origin=(2, 0.5), draft=3, trim=30)
    expected = [10 * math.cos(math.pi / 6), -1.5, -5]
    assert np.allclose(framed(mesh_of(stem), framing).vertices, expected)


@given(
    st.sampled_from(TURNS),
    st.sampled_from([(0, 0), (1, 0), (0, 1), (1, 2), "midship"]),
    st.sampled_from([0, 7]),
)
def test_a_quarter_is_framed_as_its_whole_body_would_be(turn, origin, trim):
    quarter = mesh_of(np.concatenate([BARGE, BARGE[:, ::-1] * [1, 1, -1]]), QUADRANT)
    framing = Framing(2, *turn, origin, -0.3, trim)
    found, expected = (whole(framed(each, framing)) for each in (quarter, mesh_of(whole(quarter))))

    def panels(at):
        areas = np.cross(at[:, 2] - at[:, 0], at[:, 3] - at[:, 1])
        return sorted(np.hstack([at.mean(axis=1), areas]).round(7).tolist())

    assert np.allclose(panels(found), panels(expected))


@pytest.mark.parametrize(("up", "bow"), TURNS)
def test_no_turn_makes_a_mirror_image(up, bow):
    assert enclosed(framed(mesh_of(BOX), Framing(up=up, bow=bow)).vertices) == pytest.approx(16)


def test_a_plane_that_survives_is_kept_and_one_with_a_panel_in_it_is_not_doubled():
    half = mesh_of(BARGE, Symmetry(y=True))
    assert framed(half, Framing(origin=(3, 0), trim=2)).symmetry == Symmetry(y=True)
    assert framed(half, Framing(bow="y")).symmetry == Symmetry(x=True)
    with pytest.raises(InputError, match="panel 3 lies in a plane of symmetry"):
        framed(mesh_of(BOX + np.array([0, 1, 0]), Symmetry(y=True)), Framing(origin=(0, 1)))


@pytest.mark.parametrize(("side", "mirror"), [(0, ""), (1, "y"), (-1, "y"), (1, "")])
def test_midship_is_the_middle_of_the_waterline_and_a_halfs_centreplane(side, mirror):
    hull = HullForm(rake=0.1).facets(30, 10)
    hull = hull[side * hull[..., 1].mean(axis=1) >= 0]
    framing = Framing(origin="midship", draft=6, mirror=mirror)
    found = framed(mesh_of(hull + np.array([70, 13, 6])), framing).vertices
    assert np.allclose(found[:, :3, 1:], hull[..., 1:])
    ends = found[(found[..., 2].min(axis=1) < 0) & (found[..., 2].max(axis=1) > 0)][..., 0]
    assert abs(ends.min() + ends.max()) < 1.5 < abs(found[..., 0].min() + found[..., 0].max())


@pytest.mark.parametrize(
    ("own", "scale", "expected"),
    [
        ((3, 9.81), 50, (150, 9.81)),
        ((1, 9.81), 1e-3, (1, 9.81)),
        ((100, 32.17), 0.3048, (30.48, 32.17 * 0.3048)),
        ((100, 32.17), 2, (200, 32.17)),
        ((2, 1), 10, (20, 1)),
    ],
)
def test_what_a_scale_does_to_ulen_and_grav(own, scale, expected):
    scales = framed(mesh_of(BOX, scales=Scales(*own)), Framing(scale)).scales
    assert (scales.length, scales.gravity) == pytest.approx(expected)


@pytest.mark.parametrize("keys", ["", "KSPLIN = 1"])
@pytest.mark.parametrize("spl", [False, True])
def test_patches_are_framed_too(tmp_path, keys, spl):
    keys += "\nMESH_SCALE = 2\nMESH_ORIGIN = 3 1\nMESH_DRAFT = -0.5"
    Deck("column\n1 9.81\n1 1\n2 -1\n2\n1 1\n0\n", keys=keys).write(tmp_path)
    if spl:
        (tmp_path / "body.spl").write_text("cuts\n8 2\n8 3\n")
    (intake,) = take_in_meshes(read_potential_control(tmp_path / "run.pcf"))
    statics = hydrostatics(intake.accepted())
    assert statics.volume == pytest.approx(6 * math.pi, rel=3e-3)
    assert statics.centre_of_buoyancy == pytest.approx([-3, -1, -0.75], abs=1e-3)


def test_the_images_of_a_plate_are_plates():
    skirt = np.array([[[2, 0, -1], [2, 1, -1], [3, 1, -1], [3, 0, -1.0]]])
    plain = Deck(np.concatenate([BARGE, skirt]), keys=f"NPDIPOLE = {len(BARGE) + 1}")
    runs = [
        each.prepare() for each in (plain, replace(plain, keys=f"{plain.keys}\nMESH_ORIGIN = 1 1"))
    ]
    plates = [run.setting.hull.panels.areas.sum() for run in runs]
    assert plates == pytest.approx([20 + 8, 20 + 8])


def two_bodies(folder, keys):
    text = "pair\n1 0 0 0 0 -1\n2\na.gdf\n0 0 0 0\nb.gdf\n9 0 0 0\n1 -1\n1 1 1 1 1 1\n0 0 0 0\n"
    (folder / "run.pcf").write_text(text + keys)
    return read_potential_control(folder / "run.pcf").bodies


def test_a_key_is_for_all_the_bodies_or_for_one(tmp_path):
    keys = (
        "MESH_SCALE(2) = 1D-3\nmesh_scale = 2\nMESH_BOW = -X ! as drawn\nMESH_ORIGIN(1) = Midship"
    )
    found = [body.framing for body in two_bodies(tmp_path, keys)]
    assert found == [Framing(2, bow="-x", origin="midship"), Framing(1e-3, bow="-x")]


def test_words_after_a_key_are_a_comment_unless_they_would_change_it(tmp_path):
    keys = "MESH_DRAFT = 6 in metres\nMESH_TRIM = 1 deg\nMESH_SCALE = 2 / as drawn\nPANEL_SIZE = 3 "
    with collected_warnings() as warnings:
        assert two_bodies(tmp_path, keys + "m")[0].framing == Framing(2, draft=6, trim=1)
        assert not warnings
        two_bodies(tmp_path, keys + "cm")
    assert "line 14: PANEL_SIZE is taken in the mesh's own unit" in warnings[0]


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("MESH_SCALE(3) = 2", "there is no body 3"),
        ("MESH_SCALE = -1", "MESH_SCALE = -1.0 is not allowed"),
        ("MESH_SCALE = 1/50", "give one number"),
        ("MESH_DRAFT = 10,8", "decimal comma"),
        ("MESH_DRAFT = 6000 mm", "takes no unit"),
        ("MESH_DRAFT = 425 in", "takes no unit"),
        ("MESH_DRAFT = 35 (ft)", "takes no unit"),
        ("MESH_TRIM = 0.5 m", "angles are degrees"),
        ("MESH_SCALE = 1 / 1000", "give the number itself"),
        ("MESH_SCALE = 1 : 50", "give the number itself"),
        ("MESH_SCALE = 2 %", "give the number itself"),
        ("FREQUENCIES = 0.01 0.3 Hz\nDOMAIN = frequency", "in rad/s, not in Hz"),
        ("MESH_ORIGIN = 115", "give x and y, or midship"),
        ("MESH_UP = x", "MESH_UP = x and MESH_BOW = x lie along one axis"),
        ("MESH_MIRROR = z", "give one of x, y, xy"),
        ("MESH_MIRROR = x y", "write two planes as xy"),
        ("MESH_TRIM =", "has no value"),
        ("LID(1) = on", "is for all the bodies"),
    ],
)
def test_a_bad_key_names_its_line(tmp_path, key, cause):
    with pytest.raises(InputError, match=f"line 11: .*{cause}"):
        two_bodies(tmp_path, key)


def assert_each_wrong_turn_gets_its_cure(mesh, turns):
    assert posture_warnings(mesh) == []
    for up, bow in turns:
        wrong = Framing(up=up, bow=bow)
        (warning,) = posture_warnings(replace(framed(mesh, wrong), framing=None))
        cure = Framing(**dict(re.findall(r"--(up|bow) (\S+)", warning)))
        assert (cure.turn @ wrong.turn == np.eye(3)).all(), warning


@pytest.mark.parametrize("deck", [False, True])
def test_a_ship_that_lies_any_wrong_way_gets_the_options_that_right_it(deck):
    ship = mesh_of(HullForm().facets(24, 8, deck))
    assert_each_wrong_turn_gets_its_cure(ship, set(TURNS) - {("z", "x")})


@pytest.mark.parametrize("name", ["kcs", "kvlcc2", "dtc", "dtmb5512", "delft372"])
def test_real_ships_are_doubted_only_when_they_are_turned(reference, name):
    ship = read_mesh(next((reference / "ships" / name).glob("*.stl")))
    assert_each_wrong_turn_gets_its_cure(ship, [("y", "x"), ("z", "-x"), ("-z", "x"), ("z", "y")])
    heights = ship.vertices[..., 2]
    for level in np.linspace(heights.min(), heights.max(), 7)[1:]:
        assert posture_warnings(mesh_of(ship.vertices[heights.mean(axis=1) < level])) == []


def test_no_sound_reference_body_is_doubted(reference):
    paths = [*reference.glob("wamit/*/*.[gG][dD][fF]"), *reference.glob("meshes/*_*")]
    doubted = [p for p in paths if "wrong" not in p.name and posture_warnings(read_mesh(p))]
    assert len(paths) > 25 and doubted == []


def test_no_example_or_plain_shape_is_doubted():
    meshes = [read_mesh(path) for path in Path(__file__).parents[2].glob("inputs/*/*.gdf")]
    raked = whole(mesh_of(box(60, 10, 3, 12, 2, 2), QUADRANT))
    raked[..., 2] *= np.clip((33 - raked[..., 0]) / 13, 0, 1)
    meshes += [mesh_of(raked), mesh_of(box(2, 20, 8, 2, 8, 4), QUADRANT)]
    meshes += [mesh_of(spheroid(10, 1, 2, 12, 12), QUADRANT)]
    assert len(meshes) > 8 and not any(map(posture_warnings, meshes))


def test_the_cure_is_in_the_files_axes_and_xbody_may_be_the_cure():
    ship = mesh_of(HullForm().facets(24, 8))
    astern = framed(ship, Framing(bow="-x"))
    assert "--bow x " in posture_warnings(astern)[0]
    assert posture_warnings(astern, 180) == posture_warnings(ship, 180) == []
    across = framed(ship, Framing(bow="-y"))
    assert posture_warnings(across, -90) == [] and "along y" in posture_warnings(across, 90)[0]


@pytest.mark.parametrize(
    ("length", "gravity", "cure"),
    [
        (3000, 9.81, "--scale 0.001"),
        (0.004, 9.81, "--scale 1000"),
        (1300, 32.17, None),
        (230_000, 9810, None),
        (5000, 1, None),
        (0.3, 9.81, None),
    ],
)
def test_a_size_is_judged_in_the_unit_that_gravity_shows(length, gravity, cure):
    found = posture_warnings(mesh_of(BOX * length / 4, scales=Scales(1, gravity)))
    assert cure in found[0] if cure else found == []
