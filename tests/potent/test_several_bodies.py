"""Bodies that touch, and bodies far from the earth's origin."""

from dataclasses import replace

import h5py
import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import box, hemisphere, revolved
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.p2r import read_p2r
from impulsea_common.units import Scales
from potent.setup import setting as placing
from potent.setup.mode_data import modes_on_panels
from respon.drift.mean_forces import MeanDrift
from respon.local import wave_cases
from respon.simulation.seaway import LongCrested
from verify.decks import QUADRANT, Deck, analyse, error

AROUND = 4
# Of a polygon of unit radius.
AREA = 2 * AROUND * np.sin(np.pi / 2 / AROUND)


def ring_on_post(folder):
    """A ring of radii 1 and 2 and a draft of 1, on a post with a draft of 3."""
    scales = Scales(2.5, 9.81)
    ring = revolved(np.array([1, 1, 2, 2.0]), np.array([0, -1, -1, 0.0]), AROUND)
    post = revolved(np.array([0, 1, 1, 1, 1.0]), np.array([-3, -3, -2, -1, 0.0]), AROUND)
    (folder / "post.gdf").write_text(gdf_text(Mesh("post", scales, QUADRANT, post)))
    bpf = "\n".join([Deck.bpf] * 2)
    placement = "7 3 0 0\npost.gdf\n7 3 0 90"
    return Deck(ring, scales=scales, bodies=2, placement=placement, modes=(3,), bpf=bpf).write(
        folder
    )


def test_touching_bodies_displace_their_whole_volumes(tmp_path, command):
    command("potent", ring_on_post(tmp_path))
    assert "lacks the faces" not in command("respon", tmp_path)
    results = impulsea.load_results(tmp_path)
    assert results["volume"].values == pytest.approx([3 * AREA, 3 * AREA])
    assert results["centre_of_buoyancy"].values[:, 2] == pytest.approx([-0.5, -1.5])

    with h5py.File(tmp_path / "TIMIT.P2R", "r+") as file:
        del file["setting/dry"]
    assert "lacks the faces by which its bodies touch" in command("respon", tmp_path)
    impulsea.load_model(tmp_path).save(tmp_path / "again")
    assert len(read_p2r(tmp_path / "again").provenance.warnings) == 3


def test_a_body_against_another_has_the_buoyancy_that_it_has_alone():
    alone = Deck(box(2, 1, 0.5, 2, 2, 2), generalized=2)
    pair = replace(alone, bodies=2, placement="0 0 0 0\nbody.gdf\n2 0 0 0")
    one, two = (
        modes_on_panels(run.setting, run.basis_flow(), run.mode_shapes).buoyancy
        for run in (alone.prepare(), pair.prepare())
    )
    assert error(two[:8, :8], one) < 1e-6 and error(two[8:, 8:], one) < 1e-6


def test_rm3_has_wamits_volumes_and_waterplanes(reference):
    folder = reference / "wamit" / "rm3_two_body"
    placement = f"0 0 -0.72 0\n{folder / 'spar.gdf'}\n0 0 -21.29 0"
    setting = Deck(folder / "float.gdf", bodies=2, placement=placement).prepare().setting
    statics = [hydrostatics(setting.body_hull(index)) for index in (0, 1)]
    assert [each.volume for each in statics] == pytest.approx([725.833, 886.687], rel=1e-5)
    assert [each.waterplane[0, 0] for each in statics] == pytest.approx([285.52, 28.238], rel=1e-4)


def two_buoys(x, y):
    placement = f"{x - 2} {y} 0 0\nbody.gdf\n{x + 2} {y + 1} 0 0"
    mesh, scales = hemisphere(1, 2, 3), Scales(2, 1)
    return Deck(mesh, scales=scales, bodies=2, placement=placement, modes=(1, 3), headings=(30,))


def test_bodies_far_from_the_origin_take_no_more_steps():
    near, far = (two_buoys(*at).solver().times.steps for at in ((0, 0), (400, -300)))
    assert far <= near


def test_waves_and_moments_still_refer_to_the_earths_origin(monkeypatch):
    def forces(analysis):
        times = 0.3 * np.arange(500)
        group = np.exp(-(((times - 60) / 12) ** 2)) * np.cos(1.1 * times)
        seaway = LongCrested(analysis.solution, 30, 0.3, group[:, None])
        in_time = seaway.history(lambda k: analysis.diffraction.amplitudes(30, k))
        return analysis.diffraction_forces, in_time

    near, far = (analyse(two_buoys(*at).solve(), [0.9, 1.3]) for at in ((0, -0.5), (14, -9.5)))
    here, there = (MeanDrift(each, list(wave_cases(each, False))).total for each in (near, far))
    assert error(there[..., 2], here[..., 2] + here[..., :2] @ [9 / 2, 14 / 2]) < 1e-4
    monkeypatch.setattr(placing, "FAR_FROM_ORIGIN", np.inf)
    unshifted = analyse(two_buoys(14, -9.5).solve(), far.frequencies)
    assert far.solution.setting.shift.any() and not unshifted.solution.setting.shift.any()
    assert max(map(error, forces(far), forces(unshifted))) < 0.005


def test_one_body_far_from_its_own_origin_is_told_the_cure():
    whole = QUADRANT.mirror_vertices(hemisphere(1, 2, 2))
    for x, told in ((1, False), (30, True)):
        solver = Deck(whole + np.array([x, 0, 0]), Symmetry(), headings=(0,)).solver()
        assert any("MESH_ORIGIN" in warning for warning in solver.warnings()) == told
