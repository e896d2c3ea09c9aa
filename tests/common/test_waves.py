import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea_common.units import direction
from impulsea_common.waves.dispersion import Encounter, critical_frequency, wavenumber
from impulsea_common.waves.impulsive import ImpulsiveWave
from impulsea_common.waves.regular import WaveTrain
from verify.slow_green import gauss_rule

POINTS = np.array([[0.3, 0.1, -0.2], [-0.6, 0.2, -0.35], [0.0, -0.4, -1.0]])
VECTORS = np.array([[1, 0, 0], [0, 0.6, 0.8], [0, 0, 1.0]])


@given(st.floats(1e-4, 1e2), st.floats(1e-2, 1e4))
def test_wavenumbers_obey_the_dispersion_relation(frequency, depth):
    k = wavenumber(frequency, depth)
    assert k * np.tanh(k * depth) == pytest.approx(frequency**2, rel=1e-12)


def test_the_three_ranges_join_where_the_manual_says():
    low, high = Encounter(0.25, math.inf).wavenumber_range(2)
    assert (math.sqrt(low), math.sqrt(high)) == pytest.approx((2, 4))
    assert critical_frequency(0.3, math.inf) * 0.3 == pytest.approx(0.25)


def test_the_critical_frequency_in_finite_depth_is_the_highest_that_runs_ahead():
    k = np.linspace(0, 30, 300_001)
    highest = (np.sqrt(k * np.tanh(0.2 * k)) - 0.3 * k).max()
    assert critical_frequency(0.3, 0.2) == pytest.approx(highest, rel=1e-8)


@pytest.mark.parametrize(
    ("speed", "heading", "part"),
    [(0, 30, 0), (0.3, 150, 0), (0.4, 20, 1), (0.4, 20, 2), (0.4, 20, 3)],
)
def test_closed_form_and_synthesis_match_the_defining_integral(speed, heading, part):
    drift, along = speed * direction(heading)[0], direction(heading)
    times = np.linspace(-9, 9, 37)
    bounds = [
        (0, 14),
        (0, 1 / (2 * drift + 1e-99)),
        (1 / (2 * drift + 1e-99), 1 / (drift + 1e-99)),
        (1 / (drift + 1e-99), 14),
    ][part]
    omega, weights = gauss_rule(bounds[1] - bounds[0], 2000)
    omega = omega[:, None] + bounds[0]
    amplitudes = (
        omega
        * np.exp(omega**2 * (POINTS[:, 2] - 1j * POINTS @ along))
        * (VECTORS @ along + 1j * VECTORS[:, 2])
    )
    phases = (
        np.exp(1j * np.outer(times, omega - drift * omega**2))
        * weights
        * np.abs(1 - 2 * drift * omega.T)
    )
    expected = (phases @ amplitudes).real / np.pi

    train = WaveTrain(along, Encounter(drift, math.inf))
    wave = ImpulsiveWave(train, part, POINTS, 0.01)
    assert np.allclose(wave.closed_form_velocity_along(VECTORS, times), expected, atol=1e-9)
    synthesised = wave.synthesise(lambda k: train.velocity_along(k, POINTS, VECTORS), times)
    assert np.allclose(synthesised, expected, atol=1e-5)


@pytest.mark.parametrize(
    ("drift", "depth", "part"), [(0, math.inf, 0), (-0.3, 1.2, 0), (0.3, 30.0, 2), (0.3, 1.0, 3)]
)
def test_the_quick_synthesis_of_velocities_agrees_with_the_plain_one(drift, depth, part):
    random, times = np.random.default_rng(0), np.linspace(-9, 12, 60)
    points = random.uniform([-3, -1, -1], [3, 1, -0.02], (150, 3))
    vectors = random.normal(size=(150, 3))
    points, vectors = (np.vstack([own, own * [1, -1, 1]]) for own in (points, vectors))
    train = WaveTrain(np.array([-1.0, 0, 0]), Encounter(drift, depth))
    wave = ImpulsiveWave(train, part, points, 0.2)
    plain = wave.synthesise(lambda k: train.velocity_along(k, points, vectors), times)
    quick = wave.synthesised_velocity_along(vectors, times)
    assert np.abs(quick - plain).max() < 1e-6 * np.abs(plain).max()
    assert np.array_equal(quick[:, :150], quick[:, 150:])


def test_no_water_flows_through_the_bed():
    train, bed = WaveTrain(direction(0), Encounter(0.0, 2.0)), np.array([[0.3, 0, -2.0]])
    k = np.array([0.01, 1.0, 500.0])
    assert np.allclose(train.velocity_along(k, bed, VECTORS[2:]), 0)
    assert np.abs(train.pressure(k, bed))[1, 0] == pytest.approx(1 / np.cosh(2))
