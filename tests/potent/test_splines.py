from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea_common.console import collected_warnings
from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.panels import Panels
from impulsea_common.green.curved_rankine import assemble_curved, curved_sources
from impulsea_common.green.rankine import assemble_rankine, assemble_rings, panel_frames
from impulsea_common.patches.cutting import curved_panels
from impulsea_common.patches.surfaces import quadrilateral
from impulsea_common.solution import VELOCITIES, Quantity
from potent.integrals import wave_samples
from verify import hulme
from verify.analytic_bodies import HEMISPHERE, analytic, surface_of_revolution
from verify.closed_forms import maccamy_fuchs
from verify.decks import Deck, analyse, coefficients, drift_forces, error, late_share

FREQUENCY = "\nDOMAIN = frequency\nFREQUENCIES = 0.1 1.5"
DOMAINS = pytest.mark.parametrize("domain", ["", FREQUENCY], ids=["time", "frequency"])
DIRECT, ONE = np.array([[1.0, 0.0, 1.0]]), np.ones((1, 1))


def integrals(panels, point, lift, home=-1, place=(0.0, 0.0)):
    """The weights of the dipoles and of the sources, each (cells,)."""
    out = np.zeros((2, 1, 1, len(panels)))
    where = np.array([point]), np.array([lift]), np.array([[home, -1]]), np.array([place])
    assemble_curved(curved_sources(panels), DIRECT, *where, ONE, out)
    return out[:, 0, 0]


@given(st.integers(0, 9999), st.sampled_from([0.0, 1e-3, 0.1, 3.0, 30.0]))
def test_on_a_flat_element_the_quadrature_matches_the_closed_forms(seed, height):
    rng = np.random.default_rng(seed)
    corners = np.array([[0.0, 0, 0], [0, 1, 0], [1, 1, 0], [1, 0, 0]])
    corners[:, :2] = (corners[:, :2] + rng.uniform(-0.2, 0.2, (4, 2))) * [rng.uniform(0.2, 5), 1]
    patch, place = quadrilateral(corners), rng.uniform(-0.9, 0.9, 2)
    panels = CurvedPanels.of(curved_panels(patch, (1, 1), (3, 3), 3, 0.0))
    point, lift, home = patch(*place) - [0, 0, height], np.array([0, 0, 1.0]), -int(height > 0)
    exact, frames = np.zeros((2, 1, 1, 1)), panel_frames(Panels(corners[None]))
    weights = np.eye(6)[[3, 0]]
    assemble_rankine(DIRECT, point[None], frames, weights[None], np.ones((2, 6, 1)), ONE, exact)
    ring = np.zeros((1, 1, 1))
    assemble_rings(DIRECT, point[None], lift[None], corners[None], ONE, ring)
    dipole, source = integrals(panels, point, 0 * lift, home, place).sum(axis=1)
    assert source == pytest.approx(exact[1].item(), rel=2e-4)
    assert dipole == pytest.approx(-exact[0].item() * (height > 0), rel=1e-3, abs=1e-9)
    slope = integrals(panels, point, lift, home, place)[0].sum() - dipole
    assert slope == pytest.approx(ring.item(), rel=2e-3, abs=1e-2 * (height == 1e-3))


def test_on_a_sphere_a_harmonic_has_its_exact_integrals():
    """For Y of degree 1: its sources give 4 pi Y / 3, and its dipoles 2 pi Y / 3."""
    deck = Deck(analytic(-15, 1, "1. 0. 0. -5."), keys="PANEL_SIZE = 0.8\nKSPLIN = 4")
    panels = deck.prepare().setting.hull.panels
    harmonic, places = -panels.normals @ [0.3, 0.5, 0.8], panels.elements.rule[0]
    for cell in (0, 5, 37, 70):
        home, place = cell // 16, places[list(divmod(cell % 16, 4))]
        where = panels.centroids[cell], np.zeros(3), home, place
        plain = integrals(panels, *where) @ harmonic
        assert plain == pytest.approx(np.pi * harmonic[cell] * np.array([2, 4]) / 3, abs=1e-3)
        lifted = integrals(panels, where[0], panels.normals[cell], home, place) @ harmonic
        assert lifted[0] - plain[0] == pytest.approx(-8 * np.pi / 3 * harmonic[cell], abs=0.03)


@DOMAINS
def test_the_hemisphere_matches_hulme_and_its_drift_methods_agree(domain):
    keys = "PANEL_SIZE = 0.32" + domain
    solver = Deck(HEMISPHERE, modes=(1, 3), headings=(0,), keys=keys).solver()
    solution = solver.solve()
    assert solver.unknowns <= 100 and hulme.errors(solution).max() < 0.002
    analysis = analyse(solution, np.arange(3, 15) / 10)
    for moving in (False, True):
        assert error(*drift_forces(analysis, moving)) < 0.01


def test_a_mapping_crowded_at_the_waterline_keeps_its_drift_in_time():
    deck = Deck(analytic(-3, 1, "1.", "1"), modes=(), headings=(0,), keys="PANEL_SIZE = 0.4")
    assert error(*drift_forces(analyse(deck.solve(), np.arange(3, 15) / 10), False)) < 0.01


@DOMAINS
def test_a_column_on_the_bed_matches_maccamy_and_fuchs(domain):
    deck = Deck(analytic(-1, 1, "1. 2."), depth=2, modes=(), headings=(0,), keys="PANEL_SIZE = 0.5")
    analysis = analyse(replace(deck, keys=deck.keys + domain).solve(), np.arange(2, 15) / 10)
    exact = maccamy_fuchs(analysis.wavenumbers, 1, 2)
    assert error(analysis.diffraction_forces[0, :, 0], exact) < 0.002


@DOMAINS
def test_velocities_on_a_deep_sphere_are_those_of_a_dipole(domain):
    mesh, keys = analytic(-15, 1, "1. 0. 0. -30."), "PANEL_SIZE = 0.4\nKSPLIN = 4" + domain
    solution = Deck(mesh, flags="1 0 1 0", modes=(1,), keys=keys).solve()
    impulse, normals = solution.radiation.fields.impulse, solution.setting.hull.panels.normals
    found = np.column_stack([impulse[name][0] for name in VELOCITIES])
    assert error(found, 1.5 * normals[:, :1] * normals - [0.5, 0, 0]) < 0.005
    assert Quantity.SOURCE_STRENGTH not in impulse


def heave(deck, frequencies=(0.5, 1.0, 1.5), mode=3):
    return np.array(coefficients(analyse(deck.solve(), frequencies), mode, mode))


def test_the_lid_removes_an_irregular_frequency():
    """For this cylinder it is at omega = 1.70, where Haskind's relation must still give B."""
    deck = Deck(analytic(-1, 2, "1. 0.5"), modes=(3,), headings=(0,), keys="PANEL_SIZE = 0.3")
    analysis = analyse(deck.solve(), [1.6, 1.7, 1.8])
    by_energy = analysis.frequencies**3 / 2 * np.abs(analysis.diffraction_forces[0, :, 2]) ** 2
    assert coefficients(analysis, 3, 3)[1] == pytest.approx(by_energy, rel=0.02)


def test_a_flared_hull_is_stable_and_agrees_with_the_frequency_domain():
    deck = Deck(surface_of_revolution("1 - s, -0.3 * s"), modes=(3,), keys="PANEL_SIZE = 0.25")
    analysis = analyse(deck.solve(), [0.5, 1.0])
    assert late_share(analysis).max() < 0.01
    other = heave(replace(deck, keys=deck.keys + FREQUENCY), [0.5, 1.0])
    assert error(coefficients(analysis, 3, 3), other) < 0.01


def test_the_shortcuts_match_every_gauss_point_at_every_lag(monkeypatch):
    mesh = analytic(-14, 4, "0.5 1.", "3. 0.5")
    deck = Deck(mesh, modes=(1, 3), times="0.3 12 0 0", keys="PANEL_SIZE = 0.3", depth=5)
    quick = deck.solver()
    assert len(quick.surface.unknowns.samples) < 0.7 * len(quick.surface.sector)
    monkeypatch.setattr(wave_samples, "SPACING", 1e-6)
    plain = replace(deck, keys=deck.keys + "\nCOMPRESSION = off").solver()
    assert len(plain.surface.unknowns.samples) == len(plain.surface.sector)
    histories = [
        each.solve().radiation.fields.history[Quantity.POTENTIAL] for each in (quick, plain)
    ]
    assert error(*histories) < 1e-3


def test_two_turned_bodies_match_fine_flat_panels(tmp_path):
    (tmp_path / "a.gdf").write_text(analytic(-4, 1, "1. 0.6 0.6"))
    both = f"{tmp_path / 'a.gdf'}\n0 0 0 30\n{tmp_path / 'a.gdf'}"
    keys = "DOMAIN = frequency\nFREQUENCIES = 1 1\nLID = off\n"
    deck = Deck(tmp_path / both, bodies=2, placement="2 1.5 0.1 0", modes=(2, 3), headings=(40,))
    smooth, flat = (
        analyse(replace(deck, keys=keys + more).solve(), [1.0])
        for more in ("PANEL_SIZE = 0.8", "KSPLIN = 1\nPANEL_SIZE = 0.16")
    )
    assert error(smooth.diffraction_forces, flat.diffraction_forces) < 0.01
    assert error(*(each.radiation.coefficients(np.ones(1))[0] for each in (smooth, flat))) < 0.015
    assert smooth.structure.statics[0].volume == pytest.approx(0.24 * np.pi, rel=1e-4)


def test_a_bending_mode_matches_fine_flat_panels():
    keys = "DOMAIN = frequency\nFREQUENCIES = 1 1\n"
    deck = Deck(analytic(-4, 1, "1.2 0.6 0.5"), modes=(3,), generalized=1)
    smooth, flat = (
        heave(replace(deck, keys=keys + more), [1.0], 7)
        for more in ("PANEL_SIZE = 0.4", "KSPLIN = 1\nPANEL_SIZE = 0.1")
    )
    assert smooth == pytest.approx(flat, rel=0.03)


def test_at_speed_patches_become_flat_panels():
    """A deep sphere keeps its added mass of half its volume."""
    mesh = analytic(-15, 1, "1. 0. 0. -20.")
    solution = Deck(mesh, speed=0.3, modes=(3,), times="1 8 0 0", keys="PANEL_SIZE = 0.25").solve()
    assert not isinstance(solution.setting.hull.sector, CurvedPanels)
    assert analyse(solution).radiation.added_mass[2, 0] == pytest.approx(2 * np.pi / 3, rel=0.02)


def test_the_automatic_records_outlast_the_echoes_between_columns():
    columns = analytic(-15, 1, "1. 2.5 0. 0.", symmetry="1 1")
    deck = Deck(columns, modes=(1,), headings=(0,), keys="PANEL_SIZE = 0.8")
    in_time, by_frequency = (
        analyse(replace(deck, keys=deck.keys + more).solve(), np.arange(3, 12) / 10)
        for more in ("", FREQUENCY)
    )
    assert error(in_time.diffraction_forces, by_frequency.diffraction_forces) < 0.005


@pytest.mark.parametrize(("length", "warned"), [(3, True), (0.7, False)])
def test_at_speed_a_fan_of_skewed_panels_gets_a_warning(length, warned):
    with collected_warnings() as warnings:
        Deck(analytic(-4, 1, f"{length} 0.5 0.5"), speed=0.3).prepare()
    assert any("skewed" in warning for warning in warnings) is warned
