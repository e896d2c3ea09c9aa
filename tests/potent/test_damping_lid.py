"""The damping lid, against identities and against the other domain."""

from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea_common.errors import InputError
from impulsea_common.p2r import read_p2r, write_p2r
from impulsea_common.units import Scales
from potent.frequency.checking import PlannedCheck
from respon.drift.lid_losses import LidLosses
from respon.drift.momentum import MomentumDrift
from respon.field.at_rest import Disturbance
from respon.forces.lid import LidInflow
from respon.local import LocalResponse, wave_cases
from verify.decks import SOURCES, analyse, coefficients, drift_forces, error, late_share
from verify.trapped_water import (
    at_frequencies,
    barges,
    damping_by_energy,
    moonpool,
    resonance,
    torus,
)

DAMPED = "GAP_DAMPING = 0.08"
NEAR = 0.88 * np.linspace(0.85, 1.15, 7)
POOL = moonpool(4, 4, keys=DAMPED, modes=(1, 3), headings=(150,))


@pytest.fixture(scope="module")
def ring():
    deck = torus(keys="GAP_DAMPING = 0.2", headings=(150, 60), depth=2)
    return at_frequencies(deck, [0.6, 0.9, 1.2, 1.5])


@pytest.fixture(scope="module")
def in_time():
    return analyse(POOL.solve(), NEAR)


def curves(analysis):
    return *coefficients(analysis, 3, 3), analysis.diffraction_forces[0, :, 2]


def test_the_lid_adds_the_damping_ratio_that_is_asked_for():
    decks = (moonpool(4, 4, modes=(3,), keys=f"GAP_DAMPING = {own}") for own in (0.02, 0.08))
    (first, weak), (second, strong) = (resonance(at_frequencies(deck, NEAR), 3) for deck in decks)
    assert strong - weak == pytest.approx(0.06, rel=0.05)
    assert second == pytest.approx(first, rel=0.005)


def test_no_damping_is_no_lid_and_far_from_the_resonance_little_changes():
    off, weak = (
        at_frequencies(replace(POOL, keys=f"GAP_DAMPING = {own}"), [0.2, 0.4, 1.5])
        for own in (0, 0.03)
    )
    assert off.solution.damping_lid is None
    assert error(curves(weak)[0], curves(off)[0]) < 0.005
    assert error(curves(weak)[2], curves(off)[2]) < 0.01


def test_the_power_lost_on_the_lid_closes_the_energy_balance(ring):
    radiated, lost = (part[:, [0, 2]] for part in damping_by_energy(ring))
    damping = np.column_stack([coefficients(ring, mode, mode)[1] for mode in (1, 3)])
    assert (lost.max(axis=0) > 0.05 * damping.max(axis=0)).all()
    assert (np.abs(radiated + lost - damping) < 0.01 * damping.max(axis=0)).all()


def test_the_haskind_relations_hold_with_the_lids_term(ring, in_time):
    assert error(ring.haskind_forces, ring.diffraction_forces) < 0.005
    assert error(in_time.haskind_forces[..., 2], in_time.diffraction_forces[..., 2]) < 0.02


@pytest.mark.parametrize("moving", [False, True])
def test_the_drift_by_momentum_is_that_by_pressure(ring, moving):
    assert error(*drift_forces(ring, moving)) < 0.02
    drift, cases = MomentumDrift(ring), list(wave_cases(ring, moving))
    assert drift.pair_forces(cases)[:, 0, 0] == pytest.approx(drift.forces(cases[0]), abs=1e-6)


def test_a_heading_that_was_not_solved_turns_the_lids_flow_too(ring):
    solved = next(wave_cases(ring, False))
    drift = MomentumDrift(ring)
    mirrored = drift.forces(replace(solved, heading=210.0))
    assert error(mirrored[:, :2] * [1, -1], drift.forces(solved)[:, :2]) < 0.005


def test_the_elevation_in_the_pool_is_what_drives_the_lid(ring):
    """Green's identity, off the hull, gives back the potential in the lid's own equation."""
    lid, case, chosen = ring.solution.damping_lid, next(wave_cases(ring, True)), np.arange(4)
    points, train = lid.panels.centroids, ring.solution.setting.wave_train(case.heading)
    found = Disturbance(ring, points).of([case], chosen)[0, ..., 0]
    found += 1j * train.pressure(ring.wavenumbers, points) / ring.frequencies[:, None]
    inflows = LocalResponse(ring, LidInflow(ring.solution)).disturbance(case, chosen)
    expected = inflows * [lid.potential_per_inflow(own) for own in ring.frequencies]
    assert error(found, expected) < 0.01


def test_the_surface_of_the_pool_loses_what_its_damping_ratio_says(in_time):
    """An oscillator of energy g A |elevation|^2 / 2 loses 2 ratio omega of that in unit time."""
    lid, case = in_time.solution.damping_lid, next(wave_cases(in_time, False))
    potential = Disturbance(in_time, np.zeros((1, 3))).of([case], np.array([3]))[0, 0, 0, 0]
    squared = abs(1 - 1j * NEAR[3] * potential) ** 2
    inflow = LocalResponse(in_time, LidInflow(in_time.solution)).disturbance(case, np.array([3]))
    lost = LidLosses(lid).power(inflow).real.item()
    assert 0.08 * lid.frequencies[0] * lid.areas.sum() * squared == pytest.approx(lost, rel=0.05)


def test_the_two_domains_agree_and_the_kernels_decay(in_time):
    assert max(map(error, curves(in_time), curves(at_frequencies(POOL, NEAR)))) < 0.05
    assert late_share(in_time).max() < 0.005
    check = PlannedCheck(POOL.prepare(), 0.0).solve()
    (at,) = np.nonzero(np.isclose(check.frequencies, in_time.solution.damping_lid.frequencies[0]))
    reaction = in_time.radiation.reaction_to_velocity(check.frequencies[at])[:, 2, 1]
    assert error(1j * check.frequencies[at] * check.radiated[at, 2, 1], reaction) < 0.02


def test_sources_give_the_same_in_both_domains_over_a_sea_bed():
    deck = replace(POOL, flags=SOURCES, depth=2.5, modes=(3,), keys="GAP_DAMPING = 0.15")
    found, expected = analyse(deck.solve(), NEAR), at_frequencies(deck, NEAR)
    assert max(map(error, curves(found), curves(expected))) < 0.06
    by_potentials = at_frequencies(replace(deck, flags=POOL.flags), NEAR)
    assert error(curves(expected)[2], curves(by_potentials)[2]) < 0.15


def test_the_lid_comes_back_from_its_file(in_time, tmp_path):
    write_p2r(tmp_path / "p2r", in_time.solution)
    stored = analyse(read_p2r(tmp_path / "p2r"), NEAR)
    assert np.array_equal(stored.haskind_forces, in_time.haskind_forces)


def lid_of(deck, keys):
    return replace(deck, keys=keys).prepare().damping_lid


def test_a_moonpool_and_a_gap_are_found():
    assert lid_of(moonpool(12, 4), DAMPED).areas.sum() == pytest.approx(np.pi * 0.16, rel=0.01)
    assert lid_of(barges(), DAMPED).areas.sum() == pytest.approx(4 * 0.15, rel=0.01)


def test_outlines_choose_the_water_and_break_the_symmetry():
    keys = "GAP_DAMPING = 0.02 0.05\nGAP_OUTLINE = -9 -1 -1 1; 0 -1 2 -1 2 1 0 1\nGAP_PERIOD = 4"
    run = barges(keys=keys).prepare()
    lid, symmetry = run.damping_lid, run.setting.hull.symmetry
    assert (symmetry.x, symmetry.y) == (False, True)
    assert np.bincount(lid.pools, lid.areas) == pytest.approx([0.15, 0.3], rel=0.01)
    assert np.array_equal(lid.ratios, np.where(lid.panels.centroids[:, 0] < 0, 0.02, 0.05))
    assert lid.frequencies == pytest.approx(np.pi / 2)


def test_the_api_gives_a_decks_lid_at_any_scale_and_place():
    """Two barges as bodies of their own, turned and far from the origin, against one mesh."""
    mesh = impulsea.generate_mesh("box", length=80, beam=20, draft=8, panels=(8, 2, 2))
    places = [(900 + 11.5 * side * 0.6, 400 - 11.5 * side * 0.8, 0) for side in (-1, 1)]
    turn = np.degrees(np.arctan2(0.6, 0.8))
    pair = [impulsea.Body(mesh, position=at, turn=turn, modes=["heave"]) for at in places]
    model = impulsea.solve(pair, headings=[], frequencies=(0.95, 0.95), gap_damping=0.08)
    found = model.responses([0.95], density=1)["damping"].values[0, [2, 8]].sum()
    deck = barges(4, 1, 2, keys=DAMPED, modes=(3,))
    scales = Scales(20, 9.80665)
    expected = coefficients(at_frequencies(deck, np.array([0.9, 0.95]) * scales.time), 3, 3)[1][1]
    assert found == pytest.approx(expected * 20**3 / scales.time, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"keys": "GAP_DAMPING = 3"}, "line 11: GAP_DAMPING = 3 is above 0.3"),
        ({"keys": "GAP_DAMPING = 0,03"}, "decimal comma"),
        ({"keys": "GAP_DAMPING = -0.1"}, "must not be negative"),
        ({"keys": "GAP_DAMPING = 0.1 0.2"}, "has 2 numbers; give one"),
        ({"keys": "GAP_PERIOD = 5"}, "GAP_PERIOD needs GAP_DAMPING"),
        ({"keys": DAMPED + "\nGAP_OUTLINE = 0 0 1"}, "line 12: .* has 3 numbers"),
        ({"keys": DAMPED + "\nGAP_OUTLINE = 0 0 1 1 0 1 1 0"}, "crosses itself"),
        ({"keys": DAMPED + "\nGAP_OUTLINE = 5 5 6 6"}, "outline 1 .* holds no water"),
        ({"speed": 0.1}, "GAP_DAMPING is for zero speed"),
        ({"keys": DAMPED + "\nFREE_SURFACE = panels"}, "not for FREE_SURFACE = panels"),
        ({"mesh": barges(gap=6).mesh}, "finds no moonpool"),
    ],
)
def test_what_cannot_be_damped_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(POOL, **changes).prepare()


def test_the_api_names_its_own_arguments():
    mesh = impulsea.generate_mesh("box", panels=(4, 2, 2))
    with pytest.raises(InputError, match=r"gap_damping finds no moonpool.* with gap_outlines"):
        impulsea.solve(mesh, gap_damping=0.05)
    with pytest.raises(InputError, match=r"gap_outlines\[0\] has the shape"):
        impulsea.solve(mesh, gap_damping=0.05, gap_outlines=[(0, 0), (1, 1)])
