"""The mesher, against closed forms and the facets that it was given."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import impulsea
from impulsea.meshing.shapes import box, cylinder, grid_panels, hemisphere
from impulsea_common.console import collected_warnings
from impulsea_common.geometry.neighbours import find_edges
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.meshes.intake import Panelling, take_in_mesh
from verify.decks import QUADRANT
from verify.hull_forms import HullForm, spoilt
from verify.ships import SHIPS, hydrostatic_errors, particulars, under_water
from verify.studies.repanelling import fastest_panel

BARGE = QUADRANT.mirror_vertices(box(20, 8, 5, 1, 1, 1)) + np.array([0, 0, 2])


def sound(surface, panels, depth=math.inf):
    """Repanelled with no word of warning, and taken in with none."""
    with collected_warnings() as warnings:
        mesh = surface.repanel(panels)
    intake = take_in_mesh(mesh._listed, Path("mesh"), 0.0, depth, Panelling())
    assert warnings + intake.findings.warnings + intake.findings.errors == []
    assert len(intake.hull.panels) == pytest.approx(panels, rel=0.1)
    return mesh, intake.hull


@settings(max_examples=10, phases=[Phase.generate])
@given(st.integers(0, 10**6), st.integers(250, 1500), st.floats(-0.6, 0.4), st.booleans())
def test_any_fair_hull_at_any_count_and_draft_passes_the_checks(seed, panels, sinkage, deck):
    form = HullForm.random(seed)
    surface = impulsea.Mesh(form.facets(deck=deck) - np.array([0, 0, sinkage * form.draft]))
    mesh, hull = sound(surface, panels)
    assert mesh.symmetry == "y"
    assert hydrostatic_errors(hull, particulars(under_water(surface))).max() < 0.003


@pytest.mark.parametrize("seed", [0, 6, 9])
def test_an_untidy_surface_gives_the_hull_of_the_tidy_one(seed):
    facets = HullForm.random(seed).facets()
    mesh, hull = sound(impulsea.Mesh(spoilt(facets, seed)), 600)
    assert mesh.symmetry == "y"
    assert hydrostatic_errors(hull, particulars(under_water(impulsea.Mesh(facets)))).max() < 0.003


def test_panels_straddle_a_sphere_and_carry_its_flow():
    _, hull = sound(impulsea.Mesh(hemisphere(1, 60, 60), symmetry="xy"), 600)
    radii = norm(hull.panels.gauss_points)
    assert np.abs(radii - 1).max() < 0.004 and abs(radii.mean() - 1) < 4e-4
    assert fastest_panel(hull) == pytest.approx(1.5, rel=0.02)


def test_a_barge_keeps_its_edges_and_its_flat_faces():
    mesh, hull = sound(impulsea.Mesh(BARGE), 400)
    assert mesh.symmetry == "xy"
    assert np.abs(hull.panels.normals).max(axis=1).min() > 1 - 1e-6
    assert particulars(hull) == pytest.approx([480, 160, 0, 1.5 + 64 / 36], abs=1e-3)
    assert mesh.vertices[..., 2].max() == pytest.approx(2)


def test_a_hard_chine_is_an_edge_of_the_panels():
    x = np.linspace(0, 10, 30)[:, None]
    breadth = 1 - (x / 10) ** 3
    side = grid_panels(x, breadth * [2.2, 2, 0], np.array([1, -0.6, -1.3]) + 0 * x)
    _, hull = sound(impulsea.Mesh(side, symmetry="xy"), 600)
    heights = hull.panels.vertices[np.abs(hull.panels.centroids[:, 0]) < 8, :, 2]
    assert not ((heights.min(axis=1) < -0.62) & (heights.max(axis=1) > -0.58)).any()


def test_panels_are_finer_where_the_hull_bends():
    _, hull = sound(impulsea.Mesh(HullForm(squareness=7).facets()), 1200)
    panels = hull.panels.where(np.abs(hull.panels.centroids[:, 0]) < 10)
    slopes = np.abs(panels.normals[:, 2])
    bilge, bottom = (slopes > 0.3) & (slopes < 0.9), slopes > 0.999
    assert np.median(panels.widths[bilge]) < 0.7 * np.median(panels.widths[bottom])


def test_the_topsides_close_the_hull_and_serve_at_another_draft(tmp_path):
    facets = HullForm(bulb=0.2).facets(deck=True)
    mesh, _ = sound(impulsea.Mesh(facets), 800)
    whole = Panels(mesh._listed.symmetry.mirror_vertices(mesh.vertices))
    assert (find_edges(whole).across >= 0).all()
    mesh.save(tmp_path / "hull.gdf")
    wanted = particulars(under_water(impulsea.Mesh(facets - np.array([0, 0, 2]))))
    for source, tolerance in (
        (impulsea.load_mesh(tmp_path / "hull.gdf", draft=2).repanel(700), 0.003),
        (mesh.repanel(700, draft=2), 2e-4),
    ):
        assert hydrostatic_errors(under_water(source), wanted).max() < tolerance


def test_a_trimmed_barge_has_the_buoyancy_of_its_wedge():
    mesh, slope = impulsea.Mesh(BARGE).repanel(400, trim=3), math.tan(math.radians(3))
    volume, waterplane, x, _ = particulars(under_water(mesh))
    # In the barge's own axes the centre is at (L^2 t / 12 T, -T / 2 + L^2 t^2 / 24 T).
    along, up = 400 * slope / 36, -1.5 + 400 * slope**2 / 72
    assert mesh.symmetry == "y"
    assert (volume, waterplane) == pytest.approx((480, 160 * math.hypot(1, slope)), rel=1e-4)
    assert x == pytest.approx((along + slope * up) / math.hypot(1, slope), abs=2e-3)


def test_a_half_is_mirrored_and_a_hull_off_the_origin_keeps_its_own_symmetry():
    facets = HullForm().facets()
    wanted = particulars(under_water(impulsea.Mesh(facets)))
    mesh, hull = sound(impulsea.Mesh(facets[facets[..., 1].sum(axis=1) < 0]), 400)
    assert mesh.symmetry == "y" and hydrostatic_errors(hull, wanted).max() < 1e-3
    mesh, hull = sound(impulsea.Mesh(facets + np.array([5000, 300, 0])), 400)
    across = np.sort(hull.panels.centroids[:, 1] - 300)
    assert mesh.symmetry == "" and across == pytest.approx(-across[::-1], abs=1e-6)


def test_a_heeled_hull_is_not_taken_for_symmetric():
    cos, sin = math.cos(0.01), math.sin(0.01)
    surface = impulsea.Mesh(
        HullForm().facets() @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    )
    assert sound(surface, 400)[0].symmetry == ""


def test_bulkheads_and_an_inner_skin_are_left_out():
    bulkhead = grid_panels(0.0, np.array([[-4.0], [0], [4]]), np.array([-3.0, 2]))
    inner = (BARGE * [0.9, 0.8, 0.8])[:, ::-1]
    _, hull = sound(impulsea.Mesh(np.concatenate([BARGE, bulkhead, inner])), 300)
    assert particulars(hull)[:2] == pytest.approx([480, 160], rel=1e-4)


def test_a_bilge_keel_and_a_missing_transom_are_reported():
    keel = grid_panels(np.array([[0.0], [10]]), np.array([4.0, 5]), np.array([-3.0, -2.5]))
    with collected_warnings() as warnings:
        impulsea.Mesh(np.concatenate([BARGE, keel])).repanel(300)
    assert "plates of no thickness" in warnings[0]
    facets = HullForm(rise=0.7).facets()
    open_aft = facets[facets[..., 0].max(axis=1) > facets[..., 0].min()]
    with collected_warnings() as warnings:
        hull = under_water(impulsea.Mesh(open_aft).repanel(500))
    assert "closed 1 hole" in warnings[0]
    assert hydrostatic_errors(hull, particulars(under_water(impulsea.Mesh(facets)))).max() < 1e-3


def test_a_pile_stays_open_on_the_bed():
    _, hull = sound(impulsea.Mesh(cylinder(2, 6, 40, 3, 0), symmetry="xy"), 300, depth=6)
    assert particulars(hull)[0] == pytest.approx(24 * math.pi, rel=0.002)


@pytest.mark.parametrize(
    ("vertices", "panels", "message"),
    [
        (BARGE + np.array([0, 0, 3]), 300, "give the draft"),
        (BARGE - np.array([0, 0, 4]), 300, "large opening"),
        (BARGE[:1], 300, "no hull to panel"),
        (BARGE, 5, "give from 24"),
        (BARGE, 300.5, "whole number"),
    ],
)
def test_what_cannot_be_panelled_is_refused(vertices, panels, message):
    with pytest.raises(impulsea.InputError, match=message):
        impulsea.Mesh(vertices).repanel(panels)


def test_a_slope_is_found_across_neighbours_that_lie_along_a_line():
    """On a strip one panel deep, only the panels beyond its crease can give the slope down it."""
    y, profile = np.linspace(0, 5, 6)[:, None], np.array([[0, 0], [0, -0.5], [1, -0.5], [2, -0.5]])
    panels = Panels(grid_panels(profile[:, 0], y, profile[:, 1]))
    girth = panels.centroids[:, 0] - panels.centroids[:, 2]
    slopes = SurfaceCalculus(panels).gradient(girth)[panels.centroids[:, 0] == 0]
    assert slopes == pytest.approx(np.tile([0, 0, -1], (5, 1)), abs=1e-6)


@pytest.mark.parametrize("name", SHIPS)
def test_the_standard_ships_with_their_bulbs_through_the_surface(reference, name):
    surface = impulsea.load_mesh(SHIPS[name].path, draft=SHIPS[name].other_drafts[0])
    _, hull = sound(surface, 600)
    assert hydrostatic_errors(hull, particulars(under_water(surface))).max() < 0.003
    assert fastest_panel(hull) < 2
