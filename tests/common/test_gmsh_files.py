"""Files that Gmsh itself writes: its meshes, IGES and STEP."""

import math
import re

import numpy as np
import pytest

from impulsea_common.errors import InputError
from impulsea_common.meshes.formats import read_mesh
from impulsea_common.meshes.framing import Framing
from tests.common.mesh_files import enclosed


@pytest.fixture
def gmsh():
    try:
        import gmsh
    except (ImportError, OSError) as error:
        pytest.skip(f"needs the cad extra and its system libraries: {error}")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


@pytest.mark.parametrize(
    ("version", "binary"), [(1, 0), (2.2, 0), (2.2, 1), (4, 0), (4.1, 0), (4.1, 1)]
)
@pytest.mark.parametrize("form", ["groups", "SaveAll", "SaveParametric", "volume", "curved quads"])
def test_every_form_of_gmsh_mesh_gives_the_box(gmsh, tmp_path, version, binary, form):
    gmsh.model.occ.addBox(-2, -1, -1, 4, 2, 2)
    gmsh.model.occ.synchronize()
    options = {"MshFileVersion": version, "Binary": binary, "MeshSizeMin": 1, "MeshSizeMax": 1}
    if form in ("groups", "SaveAll"):
        gmsh.model.addPhysicalGroup(2, [1, 2], name="the ends")
    if form == "groups":
        gmsh.model.addPhysicalGroup(2, [1, 2, 3, 4, 5, 6])
    elif form == "volume":
        gmsh.model.addPhysicalGroup(3, [1])
    else:
        options |= {form: 1} if "Save" in form else {"RecombineAll": 1, "ElementOrder": 2}
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(3 if form == "volume" else 2)
    gmsh.write(str(tmp_path / "box.msh"))
    vertices = read_mesh(tmp_path / "box.msh").vertices
    assert len(vertices) == sum(map(len, gmsh.model.mesh.getElements(2)[1]))
    assert enclosed(vertices) == pytest.approx(16)


@pytest.mark.parametrize("name", ["hull.step", "hull.igs"])
def test_cad_surfaces_keep_their_volume_and_come_in_metres(gmsh, tmp_path, capfd, name):
    occ = gmsh.model.occ
    body, bow = occ.addCylinder(0, 0, 0, 0, 0, 9000, 1000), occ.addSphere(0, 0, 0, 1000)
    occ.fuse([(3, body)], [(3, bow)])
    occ.synchronize()
    gmsh.write(str(tmp_path / name))
    capfd.readouterr()
    vertices = read_mesh(tmp_path / name).vertices
    assert enclosed(vertices) == pytest.approx(math.pi * (9 + 2 / 3), rel=5e-4)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "old", "new", "size"),
    [
        ("box.stp", r"\.MILLI\.,", "$,", 1.0),
        ("box.stp", r"\.MILLI\.", ".CENTI.", 0.01),
        ("box.iges", ",2,2HMM,", ",4,2HFT,", 0.3048),
    ],
)
def test_loose_faces_are_sewn_and_the_unit_is_the_files(gmsh, tmp_path, name, old, new, size):
    occ, path = gmsh.model.occ, tmp_path / name
    occ.addBox(-2, -1, -1, 4, 2, 2)
    for face in occ.getEntities(2):
        occ.copy([face])
    occ.remove([(3, 1)], recursive=True)
    occ.synchronize()
    gmsh.write(str(path))
    path.write_text(re.sub(old, new, path.read_text()))
    assert enclosed(read_mesh(path).vertices) == pytest.approx(16 * size**3)
    assert np.ptp(read_mesh(path, Framing(scale=10)).vertices) == pytest.approx(40)


def test_a_face_that_gmsh_cuts_wrongly_never_passes(gmsh, tmp_path):
    occ = gmsh.model.occ
    occ.fuse([(3, occ.addCylinder(0, 0, 0, 9e3, 0, 0, 1e3))], [(3, occ.addSphere(9e3, 0, 0, 1e3))])
    occ.remove(occ.getEntities(3))
    occ.remove(occ.getEntities(2)[1:], recursive=True)
    occ.synchronize()
    gmsh.write(str(tmp_path / "tube.igs"))
    try:
        at = read_mesh(tmp_path / "tube.igs").vertices
    except InputError as error:
        assert "cannot follow the outline of 1 face" in str(error)
    else:
        doubled = np.linalg.norm(np.cross(at[:, 1] - at[:, 0], at[:, 2] - at[:, 0]), axis=1)
        assert doubled.sum() / 2 == pytest.approx(18 * math.pi, rel=1e-3)


def test_a_step_file_without_surfaces_or_an_end_is_refused(gmsh, tmp_path):
    gmsh.model.occ.addCircle(0, 0, 0, 1)
    gmsh.model.occ.synchronize()
    gmsh.write(str(path := tmp_path / "lines.step"))
    with pytest.raises(InputError, match="holds no surfaces"):
        read_mesh(path)
    path.write_text(path.read_text()[:-200])
    with pytest.raises(InputError, match="ends early"):
        read_mesh(path)


@pytest.mark.parametrize(
    ("failure", "cure"),
    [("ImportError", "pip install 'impulsea[cad]'"), ("OSError('libGLU.so.1')", "libglu1-mesa")],
)
def test_without_gmsh_the_error_says_what_to_install(tmp_path, monkeypatch, command, failure, cure):
    (tmp_path / "gmsh.py").write_text(f"raise {failure}")
    (tmp_path / "hull.step").write_text("ISO-10303-21;\nEND-ISO-10303-21;\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert cure in command("impulsea", "check", tmp_path / "hull.step", status=1)
