import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea.meshing.shapes import box, grid_panels, spheroid
from impulsea_common.errors import InputError
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.formats import read_mesh
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.intake import with_usable_symmetry
from impulsea_common.meshes.mesh import METRES, Mesh
from verify.decks import QUADRANT, take_in

QUARTER = box(4, 2, 1, 3, 2, 2)
WHOLE = QUADRANT.mirror_vertices(QUARTER)
NONE = Symmetry()


def save(folder, vertices, symmetry=NONE):
    (folder / "mesh.gdf").write_text(gdf_text(Mesh("test", METRES, symmetry, vertices)))
    return folder / "mesh.gdf"


def volume(path, height=0.0, depth=math.inf):
    return hydrostatics(take_in(path, height, depth).accepted()).volume


@given(st.integers(1, 14), st.sampled_from([" ", ", ", "\t"]))
def test_line_breaks_among_the_vertices_are_arbitrary(tmp_path_factory, per_line, separator):
    words = [repr(value) for value in QUARTER.ravel().tolist()]
    lines = [separator.join(words[i : i + per_line]) for i in range(0, len(words), per_line)]
    path = tmp_path_factory.getbasetemp() / "broken.gdf"
    path.write_text("\n".join(["t", "1 9.81", "1 1", str(len(QUARTER)), *lines]))
    assert (read_mesh(path).vertices == QUARTER).all()


def test_panel_numbers_and_trailing_lines_are_passed_over(tmp_path):
    lines = [f"{' '.join(map(str, panel.ravel()))} {n}" for n, panel in enumerate(QUARTER, 1)]
    (tmp_path / "m.gdf").write_text(
        "\n".join(["t", "1 9.81", "1 1", str(len(lines)), *lines, "0 NPAND"])
    )
    assert (read_mesh(tmp_path / "m.gdf").vertices == QUARTER).all()


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (3, "99", "ends early: NP is 99, but it holds 16"),
        (3, "999999999", "line 4: NP = 999999999 is not allowed"),
        (3, "4 2", "line 4: IGDEF = 2 is a MultiSurf"),
        (1, "1 9,81", "line 2: '9,81' looks like"),
        (8, "1,5 0,5 -1", "line 9: '1,5' looks like"),
        (8, "1.5 nan 0", "line 9: expected a vertex coordinate"),
        (8, "1.5 0", "line 9: this line does not hold whole vertices"),
    ],
)
def test_bad_gdf_names_line_and_cause(tmp_path, line, text, message):
    path = save(tmp_path, QUARTER, QUADRANT)
    lines = path.read_text().splitlines()
    path.write_text("\n".join([*lines[:line], text, *lines[line + 1 :]]))
    with pytest.raises(InputError, match=message):
        read_mesh(path)


def foreign_files():
    nodes = [f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(WHOLE.reshape(-1, 3), 1)]
    faces = [" ".join(map(str, row)) for row in np.arange(1, len(nodes) + 1).reshape(-1, 4)]
    triangles = np.concatenate([WHOLE[:, :3], WHOLE[:, [0, 2, 3]]])
    facets = [
        "facet normal 0 0 0\nouter loop\n"
        + "".join(f"vertex {x} {y} {z}\n" for x, y, z in t)
        + "endloop\nendfacet"
        for t in triangles
    ]
    texts = {
        "m.dat": ["2 0", *nodes, "0 0. 0. 0.", *faces, "0 0 0 0"],
        "m.pnl": [
            "---Hull---",
            "# counts",
            f"{len(faces)} {len(nodes)} 0 0",
            *nodes,
            *(f"{n} 4 {f}" for n, f in enumerate(faces, 1)),
        ],
        "m.STL": ["solid box", *facets, "endsolid box"],
        "m.msh": [
            "$MeshFormat",
            "2.2 0 8",
            "$EndMeshFormat",
            "$Nodes",
            str(len(nodes)),
            *nodes,
            "$EndNodes",
            "$Elements",
            str(len(faces)),
            *(f"{n} 3 2 0 1 {f}" for n, f in enumerate(faces, 1)),
            "$EndElements",
        ],
    }
    for name, lines in texts.items():
        for encoding in ("utf-8", "utf-16"):
            yield pytest.param(
                name, "\r\n\r\n".join(lines).encode(encoding), id=f"{name}-{encoding}"
            )
    packed = b"".join(struct.pack("<12fH", 0, 0, 0, *t.ravel(), 0) for t in triangles)
    yield pytest.param(
        "b.stl", b"solid".ljust(80) + struct.pack("<I", len(triangles)) + packed, id="binary"
    )


@pytest.mark.parametrize(("name", "data"), list(foreign_files()))
def test_foreign_formats_give_the_same_body_and_a_cut_file_is_refused(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    assert volume(tmp_path / name) == pytest.approx(8)
    (tmp_path / name).write_bytes(data[: len(data) * 9 // 20 * 2])
    with pytest.raises(InputError, match=name):
        volume(tmp_path / name)


@pytest.mark.parametrize("height", [0.37, 0.0, -0.5])
def test_panels_are_cut_at_the_water(tmp_path, height):
    path = save(tmp_path, spheroid(2, 1, 2, 24, 24) + np.array([0, 0, 2]), QUADRANT)
    cap = 1 - height
    assert volume(path, height) == pytest.approx(np.pi * cap**2 * (3 - cap) / 3, rel=5e-3)


def test_a_lid_is_left_out_and_either_side_may_be_meshed(tmp_path, caplog):
    lid = grid_panels(np.array([[0], [2.0]]), np.array([0, 1.0]), 0.0)
    other_side = (np.concatenate([QUARTER, lid]) * [1, -1, 1])[:, ::-1]
    assert volume(save(tmp_path, other_side, QUADRANT)) == pytest.approx(8)
    assert "panel 17: a lid" in caplog.text and "y <= 0 is the one meshed" in caplog.text


def test_undeclared_symmetry_is_found_only_where_it_is(tmp_path):
    for shift, expected in ((0, QUADRANT), (0.01, Symmetry(y=True))):
        path = save(tmp_path, WHOLE + np.array([shift, 0, 0]))
        hull = with_usable_symmetry(take_in(path, 0, math.inf).accepted(), QUADRANT, True, path)
        assert hull.symmetry == expected and len(hull.panels) == len(WHOLE)


def test_patches_whose_vertices_do_not_match_are_closed(tmp_path):
    mixed = np.concatenate([QUARTER[:10], box(4, 2, 1, 5, 3, 2)[16:]])
    findings = take_in(save(tmp_path, mixed, QUADRANT), 0, math.inf).findings
    assert not findings.errors and not findings.warnings


def changed(index, order):
    vertices = WHOLE.copy()
    vertices[index] = vertices[index, order]
    return vertices


@pytest.mark.parametrize(
    ("vertices", "symmetry", "message"),
    [
        (QUARTER, Symmetry(x=True), "only one side.*ISY = 1"),
        (QUARTER, NONE, "ISX = 1 and ISY = 1"),
        (WHOLE, Symmetry(y=True), "panels on both sides"),
        (WHOLE[:, ::-1], NONE, "inside out"),
        (changed(4, [3, 2, 1, 0]), NONE, "reversed.*panel 5$"),
        (changed(4, [0, 2, 1, 3]), NONE, "sides that cross.*panel 5$"),
        (np.concatenate([WHOLE, WHOLE[2:3]]), NONE, r"duplicate.*\(3, 65\)"),
        (np.delete(WHOLE, 10, axis=0), NONE, "open edges"),
        (WHOLE - [0, 0, 0.3], NONE, "open at its top"),
        (WHOLE + np.array([0, 0, 2]), NONE, "no panel lies under water"),
        (np.concatenate([WHOLE, WHOLE[:, ::-1] / 2 + [9, 0, 0]]), NONE, "one piece is inside out"),
    ],
)
def test_a_faulty_hull_is_refused_with_its_fault(tmp_path, vertices, symmetry, message):
    with pytest.raises(InputError, match=message):
        volume(save(tmp_path, vertices, symmetry))


def test_a_body_may_stand_on_the_bed_but_not_go_through_it(tmp_path):
    path = save(tmp_path, WHOLE)
    assert volume(path, depth=1) == pytest.approx(8)
    with pytest.raises(InputError, match="through the sea bed"):
        volume(path, depth=0.9)


@pytest.mark.parametrize(
    ("name", "height", "depth", "expected"),
    [
        ("rhino_half_without_flag.GDF", 0, math.inf, "ISY = 1"),
        ("rhino_half_above_water.GDF", 0, math.inf, "ISY = 1"),
        ("rhino_flap_body_coordinates.GDF", -5.5, math.inf, 368.87),
        ("rhino_base_all_above_z0.gdf", 0, math.inf, "XBODY"),
        ("rhino_base_all_above_z0.gdf", -10.9, 10.9, 48.708),
        ("rhino_monopile_open_bottom.gdf", -15, 30, 2344.25),
        ("rhino_monopile_open_bottom.gdf", -15, math.inf, "open at its bottom"),
        ("bemio_box_closed.gdf", 0, math.inf, 1),
        ("bemio_wrong_panel_count.gdf", 0, math.inf, "ends early"),
        ("bemio_non_symmetrical.gdf", 0, math.inf, 500),
        ("wamit_written_semi_trailing_zero.gdf", 0, math.inf, 13672.6),
        ("panel_numbers_and_npand.gdf", 0, math.inf, 20148.4),
        ("twelve_per_line_crlf.gdf", 0, math.inf, 3.13545),
        ("nemoh_cylinder_half.dat", 0, math.inf, 776.457),
        # Not published: this only guards the volume of the cut hull against regression.
        ("nemoh_boat_200.mar", 0, math.inf, 933.76),
        ("hams_cylinder_hull.pnl", 0, math.inf, 1.56491),
        ("hams_cylinder_waterplane.pnl", 0, math.inf, "lid or a waterplane"),
        ("hams_semi_half.pnl", 0, math.inf, 13672.6),
        ("ascii_box.stl", -5, math.inf, 48.708),
        ("rhino_binary_hemisphere.stl", 0, math.inf, 2.07293),
        ("gmsh22_cylinder.msh", 0, math.inf, 3.06147 / 2),
        ("gmsh41_cylinder.msh", 0, math.inf, 3.06147 / 2),
    ],
)
def test_meshes_as_their_owners_saved_them(reference, name, height, depth, expected):
    path = reference / "meshes" / name
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            volume(path, height, depth)
    else:
        assert volume(path, height, depth) == pytest.approx(expected, rel=1e-5)
