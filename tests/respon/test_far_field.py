"""Mean forces from the far waves, against momentum, closed forms and plain sums."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import impulsea
from impulsea.meshing.shapes import hemisphere, revolved
from impulsea_common.waves.dispersion import wave_frequency
from respon.drift.far_field import FarField
from respon.drift.kochin import Sources
from respon.drift.momentum import MomentumDrift
from respon.drift.short_waves import reflection_forces
from respon.drift.wave_curves import free_waves
from respon.local import wave_cases
from verify.bodies import HALF, transom_hull
from verify.decks import Deck, analyse, error


def plain_kochin(points, strengths, vectors, frequencies, depth):
    values = []
    for (kx, ky), frequency in zip(vectors, frequencies, strict=True):
        k, (x, y, z) = np.hypot(kx, ky), points.T
        level, rise = np.array([np.cosh(k * (z + depth)), np.sinh(k * (z + depth))])
        wave = np.exp(1j * (kx * x + ky * y)) / np.cosh(k * depth)
        parts = wave * np.array([level, 1j * kx * level, 1j * ky * level, k * rise])
        values.append(np.einsum("sdfp,s,dp->f", strengths, [1, 1j * frequency], parts))
    return np.array(values)


@given(st.integers(0, 10**6), st.sampled_from([1.5, np.inf]), st.booleans())
def test_the_kochin_function_and_its_turning_match_plain_sums(seed, depth, mirrored):
    random, axes = np.random.default_rng(seed), np.array([[0.8, 0.6], [-0.6, 0.8]])
    points = random.uniform([-1, -0.5, -1], [1, 0.5, 0], (9, 3))
    if mirrored:
        points[4:8], points[8, 1] = points[:4] * [1, -1, 1], 0
    points[:, :2] = points[:, :2] @ axes + [21, -2.5]
    strengths = random.normal(size=(2, 4, 2, 9, 2)) @ [1, 1j]
    waves, frequencies = random.uniform(0.5, 4, (5, 2)), random.normal(size=5)
    sources, terms = Sources(points, np.zeros(9), axes), {t: strengths[t] for t in np.ndindex(2, 4)}
    value, turning = sources.kochin(terms, waves, frequencies, depth, True)
    vectors, both = np.vstack([waves, waves * [1, -1]]) @ axes, np.tile(frequencies, 2)
    turn = 1e-6 * vectors[:, ::-1] * [-1, 1]
    before, after = (
        plain_kochin(points, strengths, vectors + sign * turn, both, min(depth, 40))
        for sign in (-1, 1)
    )
    assert error(value, (before + after) / 2) < 1e-4
    assert error(turning, (after - before)[:, 0] / 2e-6) < 1e-4
    assert error(sources.kochin(terms, waves, frequencies, depth, False)[0], value) < 1e-5


@given(st.floats(0.3, 5), st.floats(0.05, 0.5), st.sampled_from([0.4, np.inf]))
def test_free_waves_meet_the_dispersion_relation_at_the_frequency_of_encounter(met, speed, depth):
    waves = free_waves(met, speed, depth, 200.0, np.array([1, 0.1]))
    assert len(waves.along)
    assert np.abs(met + speed * waves.along) == pytest.approx(
        wave_frequency(waves.wavenumbers, depth), rel=1e-5
    )


def test_a_circular_wall_reflects_two_thirds_of_its_radius():
    wall = revolved(np.array([0, 1.0, 1.0]), np.array([-1.0, -1.0, 0.0]), 40)
    forces = reflection_forces(Deck(wall).prepare().setting, 180.0, np.array([50.0]))
    assert forces[0] == pytest.approx([-2 / 3, 0, 0], abs=2e-3)


@pytest.mark.parametrize("depth", [-1.0, 0.2])
def test_at_rest_the_far_field_is_the_momentum_result(depth):
    options = {"headings": (140,), "keys": "FREE_SURFACE = panels"}
    solution = Deck(transom_hull(24, 5), HALF, depth=depth, **options).solve()
    analysis = analyse(solution, np.linspace(1.5, 3, 6), radii=(0.05, 0.25, 0.25))
    case = next(wave_cases(analysis, True))
    ours, momentum = FarField(analysis).forces(case).total, MomentumDrift(analysis).forces(case)
    assert max(map(error, ours.T, momentum.T)) < 0.02


def test_the_force_tends_to_that_at_rest_as_the_speed_falls():
    frequencies, forces = np.linspace(0.7, 1.3, 5), []
    for speed in (0.0, 0.002):
        deck = Deck(hemisphere(1, 8, 8), speed=speed, headings=(150,), keys="FREE_SURFACE = panels")
        analysis = analyse(deck.solve(), frequencies, gravity_height=-0.3)
        case = next(wave_cases(analysis, True))
        by = (
            FarField(analysis).forces(case).total if speed else MomentumDrift(analysis).forces(case)
        )
        forces.append(by[:, :2])
    assert error(*forces) < 0.03


@pytest.mark.parametrize("depth", [np.inf, 15.0])
def test_in_long_waves_the_force_vanishes_or_is_warned_of(depth):
    mesh = impulsea.Mesh(100 * transom_hull(24, 5), symmetry="y")
    options = {"modes": ["surge", "heave", "pitch"], "headings": [20, 180], "cell_size": 3.0}
    model = impulsea.solve(mesh, speed=6.0, depth=depth, **options)
    loading = impulsea.Loading(centre_of_gravity=-1.0, radii_of_gyration=(4, 25, 25))
    results = model.responses([0.1], loading, drift=True)
    small = np.abs(results["added_resistance"].values).max() < 0.2 * 1025 * 9.81 * 15**2 / 100
    warned = any("distrust the mean forces" in warning for warning in results.warnings)
    assert (small, warned) == (np.isinf(depth), np.isfinite(depth))
