"""Meshes of several pieces, inner skins, and tops just under the surface."""

import math
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea.meshing.shapes import box, cylinder, revolved, spheroid
from impulsea_common.console import collected_warnings
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.checks import HullChecks
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.winding import water_side_windings
from verify.bodies import catamaran, moonpool_cylinder, wigley_hull
from verify.decks import QUADRANT, Deck, take_in

WHOLE = Symmetry()


def barge(length, beam, draft, count=3):
    return QUADRANT.mirror_vertices(box(length, beam, draft, count, count, count))


def block(length, beam, height, top, count=3):
    """Closed, with its top at z = `top`."""
    hull = barge(length, beam, height, count)
    lid = hull[(hull[..., 2] == -height).all(axis=1), ::-1] * [1, 1, 0]
    return np.concatenate([hull, lid]) + np.array([0, 0, top])


def findings_of(*pieces, symmetry=WHOLE, depth=math.inf):
    vertices = np.concatenate(pieces)
    findings = Findings(np.arange(len(vertices)) + 1)
    numbers = np.tile(findings.labels, symmetry.order)
    HullChecks(Hull(Panels(vertices), symmetry), numbers, depth, findings).run()
    return findings


def flagged(findings, *pieces):
    return np.concatenate(pieces)[np.array(sorted(findings.flagged)) - 1]


def test_a_column_sunk_into_a_pontoon_is_refused_with_its_buried_panels():
    pieces = block(20, 20, 6, -10, 6), barge(8, 8, 15)
    findings = findings_of(*pieces)
    assert "run into each other" in findings.errors[0]
    centres = flagged(findings, *pieces).mean(axis=1)
    assert (flagged(findings, *pieces)[..., 2].min(axis=1) <= -10).all()
    assert (np.abs(centres[:, :2]) < 4.5).all()
    assert (centres[:, 2] == -15).sum() == 36 and (centres[:, 2] == -10).any()


def test_a_piece_wholly_within_another_is_named():
    outer, inner = barge(10, 10, 4), block(2, 2, 1, -2, 1)
    assert findings_of(outer, inner).flagged == set(len(outer) + 1 + np.arange(len(inner)))


@pytest.mark.parametrize(
    ("count", "message"), [(2, "face to face"), (3, "two pieces touch, remove both")]
)
def test_pieces_that_touch_are_refused(count, message):
    beside = barge(4, 4, 2, count) + np.array([4, 0, 0])
    assert message in findings_of(barge(4, 4, 2), beside).errors[0]


def test_one_surface_that_runs_through_itself_is_refused():
    """A pontoon whose deck dips through its own bottom."""
    radii, heights = np.array([0, 1, 2, 2, 1.5, 1, 0.5, 0.5]), [-2, -2, -2, -1, -1, -3, -1, 0]
    findings = findings_of(revolved(radii, np.array(heights), 6), symmetry=QUADRANT)
    assert "run into each other" in findings.errors[0]


def test_overlaps_are_found_in_a_mirrored_mesh():
    pieces = box(10, 2, 2, 3, 3, 3), box(2, 10, 3, 3, 3, 3)
    assert "run into" in findings_of(*pieces, symmetry=QUADRANT).errors[0]


@pytest.mark.parametrize("inner", [barge(9, 9, 3.5), block(2, 2, 1, -2)])
def test_an_inner_skin_is_refused_by_its_panels(inner):
    outer = barge(10, 10, 4)
    findings = findings_of(outer, inner[:, ::-1])
    assert "cut off from the sea" in findings.errors[0]
    assert findings.flagged == set(len(outer) + 1 + np.arange(len(inner)))
    apart = findings_of(outer, inner[:, ::-1] + np.array([12, 0, 0]))
    assert "inside out" in apart.errors[0] and apart.flagged == findings.flagged


def test_sound_meshes_of_several_pieces_pass():
    ring, post = moonpool_cylinder(0.5, 0.5, 8, 4), cylinder(0.4, 1, 8, 4, 3)
    for findings in (
        findings_of(ring, post, symmetry=QUADRANT),
        findings_of(ring, cylinder(0.4, 1, 8, 4, 0), symmetry=QUADRANT, depth=1),
        findings_of(catamaran(20, 4), symmetry=QUADRANT),
        findings_of(barge(4, 4, 2), block(4, 4, 1, -2.2)),
    ):
        assert not findings.errors and not findings.warnings


@given(st.floats(0, 3), st.floats(0, 6.3), st.floats(0.2, 1.5), st.integers(4, 12))
def test_the_buried_panels_of_two_spheres_are_those_within_the_other(gap, bearing, radius, count):
    ball = QUADRANT.mirror_vertices(spheroid(2, 1, 2, 2 * count, count)) + np.array([0, 0, 2])
    centre = gap * np.array([math.cos(bearing), math.sin(bearing), 0.3])
    small = Panels(radius * ball + centre)
    buried = water_side_windings(Panels(np.concatenate([ball, small.vertices])))[len(ball) :]
    reach = np.linalg.norm(small.vertices, axis=2)
    assert (buried[reach.max(axis=1) < 0.9] == 1).all()
    assert not buried[reach.min(axis=1) > 1.1].any()


def test_the_search_for_buried_panels_is_quick():
    panels = Panels(QUADRANT.mirror_vertices(wigley_hull(500, 40)))
    start = time.process_time()
    assert len(panels) == 40_000 and not water_side_windings(panels).any()
    assert time.process_time() - start < 5


@pytest.mark.parametrize(("depth", "warned"), [(0.01, True), (0.04, True), (0.2, False)])
def test_a_top_just_under_the_surface_gets_a_warning(depth, warned):
    flap = block(0.2, 1.2, 0.7, -depth)
    findings = findings_of(flap)
    assert any("shallower than the panels are wide" in w for w in findings.warnings) == warned
    assert not warned or (flagged(findings, flap)[..., 2] == -depth).all()


def test_a_bulb_awash_and_a_flat_overhang_get_none():
    bulb = block(6, 3, 5, -0.05, 1) + np.array([104, 0, 0])
    overhang = barge(30, 30, 0.3) + np.array([-116, 0, 0])
    findings = findings_of(barge(200, 30, 10, 6), bulb, overhang)
    assert not findings.errors and not any("shallower" in w for w in findings.warnings)


def test_a_run_that_diverges_under_a_shallow_top_gives_the_cure(tmp_path, command):
    with collected_warnings() as warnings:
        deck = Deck(block(0.2, 1.2, 0.7, -0.005), WHOLE, modes=(3,))
        printed = command("potent", deck.write(tmp_path), status=1)
    assert "bring it to z = 0" in warnings[0] and "To cure it, refine the top" in printed


@pytest.mark.parametrize(("name", "draft"), [("kcs", 10.8), ("dtmb5512", 0.132)])
@pytest.mark.parametrize("share", [0.12, 0.58])
def test_real_ships_with_a_bulb_or_dome_awash_pass(reference, name, draft, share):
    findings = take_in(reference / "ships" / name / f"{name}.stl", share * draft).findings
    assert not findings.errors and not any("shallower" in w for w in findings.warnings)
