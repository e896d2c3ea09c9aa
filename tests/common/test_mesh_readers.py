import contextlib
import re

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impulsea_common.errors import InputError
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.formats import read_mesh
from impulsea_common.meshes.framing import Framing
from impulsea_common.meshes.gdf import gdf_text
from tests.common import mesh_files as files
from tests.common.mesh_files import FACES, POINTS, WRITERS, enclosed

BOX = POINTS[[[*face, face[-1]][:4] for face in FACES]]
BY_MESHIO = "vtk vtu ply inp avs mdpa med mesh meshb bdf vol post xdmf tec lb8.ugrid"
TEXTS = [name for name in WRITERS if not name.startswith(("binary", "raw"))]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("meshes")

    def saved_and_read(name, data, **framing):
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_mesh(folder / name, Framing(**framing))

    return saved_and_read


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=8)
@given(seed=st.integers(0, 2**32 - 1))
def test_any_mesh_comes_back_in_its_order(read, name, seed):
    random = np.random.default_rng(seed)
    points = random.integers(-8000, 8000, (12, 3)) / 8
    sizes = random.choice([3] if "stl" in name else [3, 4], random.integers(1, 20))
    faces = [random.permutation(12)[:size].tolist() for size in sizes]
    expected = points[[[*face, face[-1]][:4] for face in faces]]
    assert (read(name, WRITERS[name](points, faces)).vertices == expected).all()


@pytest.mark.parametrize("name", WRITERS)
@given(
    place=st.floats(0, 1), junk=st.sampled_from([b"", b"-", b"9" * 9, b" ", b"\n", b"\xff", None])
)
def test_damage_gives_a_message_or_a_mesh_and_never_a_traceback(read, name, place, junk):
    data = WRITERS[name](POINTS, FACES)
    at = int(place * len(data))
    with contextlib.suppress(InputError):
        mesh = read(name, data[:at] if junk is None else data[:at] + junk + data[at + 1 :])
        assert np.isfinite(mesh.vertices).all()


@pytest.mark.parametrize("name", [name for name in WRITERS if name != "hull.obj"])
def test_a_file_cut_short_is_refused(read, name):
    data = WRITERS[name](POINTS, FACES)
    with pytest.raises(InputError, match=name):
        read(name, data[: len(data) * 17 // 20])


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize(("encoding", "end"), [("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_text_is_known_by_its_content_however_it_was_saved(read, name, encoding, end):
    text = WRITERS[name](POINTS, FACES).decode().replace("\n", end)
    if name != "base64.vtp":
        assert enclosed(read("hull.txt", text.encode(encoding)).vertices) == pytest.approx(16)


@pytest.mark.parametrize("name", ["text.stl", "hull.obj", "hull.off", "text.ply", "text.vtk"])
@pytest.mark.parametrize("word", ["-2,5", "nan", "-2.0.1"])
def test_a_bad_number_is_named_with_its_line(read, name, word):
    text = WRITERS[name](POINTS, FACES).decode()
    line = text[: text.index("-2.0 1.0 1.0")].count("\n") + 1
    with pytest.raises(InputError, match=f"line {line}: expected a number, found '{word}'"):
        read(name, text.replace("-2.0 1.0 1.0", f"{word} 1.0 1.0", 1))


def test_stl_in_capitals_with_several_solids(read):
    first, second = (files.text_stl(POINTS, part).decode() for part in (FACES[:3], FACES[3:]))
    assert enclosed(read("m.stl", (first + second).upper()).vertices) == pytest.approx(16)
    with pytest.raises(InputError, match="line 6: the facet that ends here"):
        read("m.stl", re.sub(r"  vertex.*\n", "", first, count=1))


def test_obj_with_textures_normals_negative_indices_and_wrapped_lines(read):
    text = (
        "mtllib a.mtl\nv 0 0 0 1 0.5 0\nv 1 0 0\nvt 0 0\nvn 0 0 1\nv 1 1 0\ng side\n"
        "f -3/1/1 -2/1/1 -1/1/1 # first\nv 0 1 \\\n 0\nl 1 2\nf 1//1 3//1 \\\n -1//1\n"
    )
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    assert (read("m.obj", text).vertices == corners[[[0, 1, 2, 2], [0, 2, 3, 3]]]).all()
    with pytest.raises(InputError, match="line 14: this face uses a node"):
        read("m.obj", text + "f 1 2 5\n")


@given(st.lists(st.floats(0.1, 1), min_size=5, max_size=14), st.booleans(), st.integers(0, 2))
def test_a_polygon_of_any_shape_is_filled_without_overlap(read, radii, backwards, axis):
    outline = radii * np.exp(2j * np.pi * np.arange(len(radii)) / len(radii))
    outline = outline.conj() if backwards else outline
    points = np.roll(np.column_stack([0 * outline.real, outline.real, outline.imag]), axis, axis=1)
    found = read("m.obj", files.obj(points, [list(range(len(points)))])).vertices
    areas = np.cross(found[:, 1] - found[:, 0], found[:, 2] - found[:, 0])[:, axis]
    whole = (outline.conj() * np.roll(outline, -1)).imag.sum()
    assert areas.sum() == pytest.approx(whole) and (areas / whole > 0).all()


def test_triangle_strips_keep_one_sense(read):
    text = files.polydata(POINTS, [FACES[0], FACES[1]]).decode()
    strip = "TRIANGLE_STRIPS 1 11\n10 0 4 1 5 3 7 2 6 0 4\n"
    assert enclosed(read("m.vtk", text + strip).vertices) == pytest.approx(16)


@pytest.mark.parametrize(
    ("comment", "factor"),
    [
        ("UNITS=MM", 1e-3),
        ("File units = inches", 0.0254),
        ("This file uses centimeters as units", 0.01),
        ("hull [ft]", 0.3048),
        ("Units are in millimetres", 1e-3),
        ("made in Rhino, draft (mm) = 300, 20 mm plate", 1),
        ("drawn in mm, scaled to metres", 1),
    ],
)
@pytest.mark.parametrize("name", list(WRITERS)[:8])
def test_a_stated_unit_is_converted(read, caplog, name, comment, factor):
    assert read(name, WRITERS[name](POINTS, FACES, comment)).vertices.max() == 2 * factor
    assert ("converted from" in caplog.text) == (factor != 1)


def test_a_scale_takes_the_place_of_a_stated_unit(read, caplog):
    assert read("m.obj", files.obj(POINTS, FACES, "units: mm"), scale=0.01).vertices.max() == 0.02
    assert "multiplied by 0.01, in place of the conversion from mm" in caplog.text


@pytest.mark.parametrize("name", [f"m.{suffix}" for suffix in BY_MESHIO.split()])
def test_what_meshio_writes_is_read_and_a_cut_file_does_not_hang(tmp_path, name):
    triangles = np.array([[f[0], *f[k : k + 2]] for f in FACES for k in range(1, len(f) - 1)])
    meshio.write(tmp_path / name, meshio.Mesh(POINTS, [("triangle", triangles.astype("i4"))]))
    assert enclosed(read_mesh(tmp_path / name).vertices) == pytest.approx(16)
    data = (tmp_path / name).read_bytes()
    for share in (0.05, 0.3, 0.6):
        (tmp_path / name).write_bytes(data[: int(share * len(data))])
        with contextlib.suppress(InputError):
            assert len(read_mesh(tmp_path / name).vertices) < len(triangles)


@pytest.mark.parametrize("name", ["m.vtu", "m.vtk", "m.inp"])
def test_solid_cells_give_their_outer_faces(tmp_path, name):
    points = np.concatenate([POINTS, [[2, 0, 0], [5, 0, 0]]])
    cells = [("hexahedron", [[0, 1, 3, 2, 4, 5, 7, 6]]), ("pyramid", [[4, 5, 7, 6, 9]])]
    meshio.write(tmp_path / name, meshio.Mesh(points, cells[: 1 if name == "m.inp" else 2]))
    vertices = read_mesh(tmp_path / name).vertices
    assert (len(vertices), round(enclosed(vertices), 9)) == (
        (6, 16) if name == "m.inp" else (9, 20)
    )


def test_gmsh_4_0_in_binary(tmp_path):
    mesh = meshio.Mesh(POINTS, [("quad", np.array([FACES[0], FACES[1]]))])
    meshio.gmsh.write(tmp_path / "m.msh", mesh, "4.0", binary=True)
    assert (read_mesh(tmp_path / "m.msh").vertices == BOX[:2]).all()


def test_aqwa_symmetry_waterline_and_feet(read, caplog):
    cards = ["     1SYMX", f"      ZLWL{'':10}(       0.5)", "     1TUBE          (1)(1)(2)(1)(1)"]
    data = files.aqwa(POINTS, FACES, cards, ["      ACCG     32.17"], unit="")
    mesh = read("m.dat", data.replace(b"TPPL DIFF", b"TPPL     "))
    assert mesh.symmetry == Symmetry(y=True) and mesh.scales.gravity == pytest.approx(9.805416)
    assert np.allclose(mesh.vertices, (BOX - [0, 0, 0.5]) * 0.3048)
    assert "2 wet panels without DIFF" in caplog.text and "(TUBE) are left out" in caplog.text
    assert np.allclose(read("m.dat", data, draft=0).vertices, BOX * 0.3048)


def test_aqwa_by_hand_generates_nodes_and_elements_and_floats_by_zcge(read):
    def record(first, y):
        return f"    01{first:4}{3:5}{1:5}" + "".join(f"{v:10.1f}" for v in (0, y, 4, 2, 0, 0))

    lines = ["    01    COOR", record(1, 0), record(11, 1), f" END01 999{'':30}{6.0:10}"]
    lines += ["    02    ELM1", "    02QPPL DIFF     (2)(1,1)(11,1)(12,1)(2,1)"]
    lines += [" END02PMAS          (1)(999)(1)(1)", f"    07ZCGE{'':10}{1.0:10}"]
    panel = np.array([[0, 0, -1], [0, 1, -1], [2, 1, -1], [2, 0, -1]])
    assert (read("m.dat", "\n".join(lines)).vertices == [panel, panel + np.array([2, 0, 0])]).all()


def test_hydrostar_symmetry_free_surface_and_other_panels(read):
    keywords = ["SYMMETRY_BODY 1 2", "ZFSURFACE 0.25", "NUMPANEL 1 1 4", "NUMFPONT 1 7 7"]
    mesh = read("m.hst", files.hydrostar(POINTS, FACES, [*keywords, "NUMTANK 1 5 6"]))
    assert mesh.symmetry == Symmetry(True, True)
    assert (mesh.vertices == BOX[[0, 1, 2, 3, 6]] - [0, 0, 0.25]).all()


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("m.dat", files.aqwa(POINTS, FACES, later=[f"{'':10}ELM2"]), "line 26: a second structure"),
        ("m.dat", files.aqwa(POINTS[:7], FACES), "line 17: this element uses node 8"),
        ("m.hst", files.hydrostar(POINTS, FACES, ["NUMPANEL 2 1 7"]), "line 3: .* one body"),
        ("m.hst", files.hydrostar(POINTS, FACES, ["NUMPANEL 1 1 9"]), "line 3: .* 1 to 9"),
        ("m.hst", files.hydrostar(POINTS, FACES, ["TRANS 0 0 2"]), "line 3: TRANS cannot"),
        ("m.obj", "v 0 0 0\ncstype bspline\nsurf 0 1 0 1 1\n", "line 3: this is a NURBS"),
        ("m.obj", "v 0 0 0\nv 1 0 0\n", "holds no faces"),
        ("m.3dm", b"3D Geometry File Format 70\x1a\x00\x00", "Rhino 3dm files .* GDF, STL, OBJ"),
        ("m.x_t", "**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "Parasolid files are not read"),
        ("m.txt", "  0\nSECTION\n  2\nHEADER\n", "DXF files are not read"),
        ("m.3mf", b"PK\x03\x04\x00\x00", "3MF files are not read"),
        ("m.dat", "$ hull\n1 0. 0. 0.\n*RETURN\n", "Diodore files are not read"),
        ("m.dat", "3 1\n1 0 0 0\n2 1 0 0\n3 0 1 0\n1 203 1 2 3\n", "Salome DAT files"),
        ("m.hst", "1 1 0.0\n1 2 0.0\n1 3 0.0\n", "WAMIT hydrostatics files"),
        ("m.csv", "x,y,z\n0,1,2\n1,1,2\n", "mesh offsets"),
        ("m.xyz", "some words\nand more\n", "format is not known.*AQWA"),
        ("m.dat", "title\n1 9.81\n0 7\n1\n", "line 3: ISY = 7"),
    ],
)
def test_refusals_name_the_format_or_the_cause(read, name, data, cause):
    with pytest.raises(InputError, match=cause):
        read(name, data)


@pytest.mark.parametrize("name", ["m", "m.dat", "m.obj", "m.off", "m.mesh", "m.hst", "m.3dm"])
@pytest.mark.parametrize("title", ["solid box", "OFF", "", "1 2 3"])
def test_a_gdf_is_read_under_any_name(read, name, title):
    text = gdf_text(read("m.obj", files.obj(POINTS, FACES))).partition("\n")[2]
    assert (read(name, f"{title}\n{text}").vertices == BOX).all()


def test_a_dense_surface_loads_but_is_not_solved(tmp_path, command):
    triangles = np.random.default_rng(1).random((120_000, 3, 3)).astype("f4")
    (tmp_path / "m.stl").write_bytes(files.stl_of(triangles))
    assert (read_mesh(tmp_path / "m.stl").vertices[:, :3] == triangles).all()
    assert "120000" in command("impulsea", "check", tmp_path / "m.stl", status=2).replace(",", "")


def test_line_numbers_hold_far_into_a_long_file(read):
    text = "v 0.123456789 0.123456789 0.123456789\n" * 150_000 + "v 1 2\nf 1 2 3\n"
    with pytest.raises(InputError, match="line 150001: expected `v`"):
        read("m.obj", text)


def test_a_dense_gdf_is_read_and_a_bad_line_in_it_is_still_named(read):
    text = "dense\n1 9.81\n0 0\n6000\n" + "0 0 0\n1 0 0\n1 1 0\n0 1 -2D0\n" * 6000
    assert (read("m.gdf", text).vertices[:, 3] == [0, 1, -2]).all()
    with pytest.raises(InputError, match="line 6: this line does not hold whole vertices"):
        read("m.gdf", text.replace("1 0 0\n", "1 0\n", 1) + "0\n")
