"""Mean drift on hulls with sharp edges, against the far waves and a real control surface."""

from dataclasses import replace

import numpy as np
import pytest

from impulsea.meshing.shapes import hemisphere
from impulsea_common.geometry.curved_calculus import calculus_on
from impulsea_common.geometry.panels import Panels
from respon.drift.edges import SharpEdges
from respon.drift.mean_forces import MeanDrift
from respon.drift.momentum import MomentumDrift
from respon.drift.pressure import PressureDrift
from respon.local import wave_cases
from verify.control_surface import on_held_cylinder
from verify.decks import QUADRANT, Deck, analyse, error
from verify.even_meshes import even_box, even_cylinder, two_bodies
from verify.trapped_water import at_frequencies, barges

BY_FREQUENCY = "DOMAIN = frequency\nFREQUENCIES = 0.1 1.4"
CYLINDER = Deck(even_cylinder(1, 1, 6, 4, 4), headings=(0,), keys=BY_FREQUENCY)
SPLINES = "cylinder\n1 1\n1 1\n2 -1\n2\n1 1\n0\n"
THROUGH_RESONANCE = np.linspace(0.5, 1.4, 46)
FLOATING = {"gravity_height": -0.5, "radii": (0.6, 0.6, 0.7)}


def against_momentum(analysis):
    (case,) = wave_cases(analysis, True)
    found = PressureDrift(analysis).forces(case)[:, 0, [0, 1, 5]]
    return error(found, MomentumDrift(analysis).forces(case))


@pytest.mark.parametrize(
    "deck",
    [
        CYLINDER,
        replace(CYLINDER, depth=1.3),
        replace(CYLINDER, keys=""),
        replace(CYLINDER, mesh=SPLINES, keys=f"{BY_FREQUENCY}\nPANEL_SIZE = 0.5"),
    ],
    ids=["by frequency", "shallow", "in time", "B-splines"],
)
def test_a_free_cylinder_agrees_with_the_momentum_through_its_resonances(deck):
    """The plain sum of the pressure is out by the whole peak on these 192 panels."""
    assert against_momentum(analyse(deck.solve(), THROUGH_RESONANCE, **FLOATING)) < 0.04


def test_so_does_a_free_box_in_oblique_waves():
    solution = Deck(even_box(4, 2, 0.75, 8, 4, 3), headings=(30,), keys=BY_FREQUENCY).solve()
    analysis = analyse(solution, THROUGH_RESONANCE, gravity_height=-0.2, radii=(0.7, 1, 1))
    assert against_momentum(analysis) < 0.05


def test_flows_made_up_of_other_frequencies_give_the_same_force():
    solution = CYLINDER.solve()
    many, few = (
        PressureDrift(analysis).forces(next(wave_cases(analysis, True)))
        for step in (1, 9)
        for analysis in [analyse(solution, THROUGH_RESONANCE[::step], **FLOATING)]
    )
    assert error(many[::9], few) < 2e-3


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Two cylinders, with half a radius of water between them."""
    deck = replace(CYLINDER, headings=(20, 100), keys="DOMAIN = frequency\nFREQUENCIES = 0.3 1.2")
    solution = two_bodies(deck, (2.4, 0.7), tmp_path_factory.mktemp("pair")).solve()
    return analyse(solution, [0.6, 0.9, 1.2], **FLOATING)


def test_each_of_two_bodies_has_the_six_components_of_a_control_surface(pair):
    """In shorter waves these panels make the flow on the ring of water too rough to judge by."""
    pair = replace(pair, frequencies=pair.frequencies[:2])
    case = next(wave_cases(pair, False))
    found = PressureDrift(pair).forces(case)
    for index, body in enumerate(pair.solution.setting.bodies):
        expected = on_held_cylinder(pair, case, body, 1, 24, outer=1.25, deep=1.4)
        assert error(found[:, index, :6], expected) < 0.05


def test_two_free_bodies_add_up_to_the_momentum_between_headings_too(pair):
    cases = list(wave_cases(pair, True))
    pairs = PressureDrift(pair).pair_forces(cases)
    assert error(pairs[..., :2].sum(3), MomentumDrift(pair).pair_forces(cases)[..., :2]) < 0.05
    alone = PressureDrift(pair).mean_forces(cases)
    assert error(np.einsum("wcc...->cw...", pairs), alone) < 1e-5
    assert error(alone[..., :2].sum(2), MeanDrift(pair, cases).total[..., :2]) < 0.05


def test_the_flow_into_a_damping_lid_is_counted():
    analysis = at_frequencies(barges(keys="GAP_DAMPING = 0.1", headings=(130,)), [1.2, 1.35])
    (case,) = wave_cases(analysis, False)
    found = PressureDrift(analysis).forces(case)[:, 0, [0, 1, 5]]
    assert error(found, MomentumDrift(analysis).forces(case)) < 0.03


def test_a_smooth_hull_has_no_edges_and_a_hollow_corner_is_none():
    def has_edges(vertices):
        panels = Panels(QUADRANT.mirror_vertices(vertices))
        return bool(SharpEdges(panels, calculus_on(panels)))

    box = even_box(4, 2, 0.75, 4, 2, 2)
    assert has_edges(box) and not has_edges(box[:, ::-1]) and not has_edges(hemisphere(1, 6, 6))
