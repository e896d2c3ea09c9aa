"""A solution that is older than its deck's files is said to be so."""

from dataclasses import replace

import h5py
import pytest

import impulsea
from impulsea.meshing.shapes import box
from verify.decks import Deck

BOX = Deck(box(2, 1, 0.5, 2, 1, 1), modes=(3,), headings=(180,))
HEMISPHERE = "hemisphere\n1 1\n1 1\n1 -3\n1\n1.0\n"
AGAIN = "run potent again"


def test_every_reader_of_a_run_warns_of_a_changed_mesh(tmp_path, command):
    command("potent", BOX.write(tmp_path))
    mesh = tmp_path / "body.gdf"
    mesh.write_bytes(mesh.read_bytes().replace(b"\n", b"\r\n"))
    (tmp_path / "body.spl").write_text("flat panels have no use for this\n")
    assert AGAIN not in command("respon", tmp_path)
    replace(BOX, mesh=2 * BOX.mesh).write(tmp_path)
    assert any("is not the mesh" in each for each in impulsea.load_results(tmp_path).warnings)
    for arguments in (
        ("respon", tmp_path),
        ("impulsea", "compare", tmp_path, tmp_path),
        ("impulsea", "export", tmp_path, "--format", "wamit", "-o", tmp_path / "out"),
    ):
        assert "body.gdf is not the mesh that made this solution" in command(*arguments)
    model = impulsea.load_model(tmp_path).with_forces(integration="direct")
    assert any("is not the mesh" in each for each in model.impulse_responses(density=1).warnings)
    mesh.unlink()
    assert AGAIN not in command("respon", tmp_path)


def test_a_solution_from_before_the_digests_were_kept_still_serves(tmp_path, command):
    command("potent", BOX.write(tmp_path))
    with h5py.File(tmp_path / "TIMIT.P2R", "r+") as file:
        del file["provenance/inputs"]
    assert AGAIN not in command("respon", tmp_path)
    replace(BOX, depth=9).write(tmp_path)
    assert "is not the PCF" in command("respon", tmp_path)


@pytest.mark.parametrize(("before", "after"), [(None, "3 2"), ("2 2", "3 2"), ("2 2", None)])
def test_an_spl_file_that_comes_changes_or_goes(tmp_path, command, before, after):
    def put(counts):
        path = tmp_path / "body.spl"
        path.write_text(f"splines\n{counts}\n") if counts else path.unlink(missing_ok=True)

    replace(BOX, mesh=HEMISPHERE, headings=(), keys="KSPLIN = 1").write(tmp_path)
    put(before)
    command("potent", tmp_path)
    assert AGAIN not in command("respon", tmp_path)
    put(after)
    assert "SPL file that made this solution" in command("respon", tmp_path)


def test_a_changed_table_of_modes_or_basis_flow(tmp_path, command):
    replace(BOX, speed=0.2, generalized=1, keys="1\nflow.bff\nMODE_SHAPES = m.csv").write(tmp_path)
    count = len(BOX.mesh)
    (tmp_path / "m.csv").write_text("x,vertical\n-1,1\n0,0\n1,1\n")
    (tmp_path / "flow.bff").write_text(f"flow\n{count}\n" + "-1 14*0\n" * count)
    command("potent", tmp_path)
    assert AGAIN not in command("respon", tmp_path)
    (tmp_path / "m.csv").write_text("x,vertical\n-1,2\n0,0\n1,1\n")
    (tmp_path / "flow.bff").write_text(f"flow\n{count}\n" + "-1.1 14*0\n" * count)
    said = command("respon", tmp_path)
    assert "m.csv is not the file of mode shapes" in said and "flow.bff is not the BFF" in said
