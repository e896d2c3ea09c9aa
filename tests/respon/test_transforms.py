import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from respon.transforms.filon import derivative, filon_weights, interpolate, running_integral
from respon.transforms.tails import Continuation, Decay
from verify.slow_green import gauss_rule


@given(st.floats(-80, 80), st.integers(6, 30), st.integers(0, 99))
def test_filon_is_exact_for_a_quintic_at_any_frequency(frequency, count, seed):
    curve, times = (
        np.polynomial.Polynomial(np.random.default_rng(seed).normal(size=6)),
        np.linspace(-1, 1, count),
    )
    nodes, weights = gauss_rule(2.0, 200)
    exact = (curve(nodes - 1) * np.exp(-1j * frequency * (nodes - 1))) @ weights
    assert filon_weights(times, np.array([frequency]))[0] @ curve(times) == pytest.approx(
        exact, abs=1e-9
    )
    assert np.allclose(derivative(curve(times), times[1] - times[0]), curve.deriv()(times))


@pytest.mark.parametrize("frequency", [0.2, 0.7, 1.5, -2.5])
def test_a_continued_record_has_the_transform_of_the_endless_one(frequency):
    def tail(t):
        return -np.expm1(-(t**2)) * np.sin(0.9 * t + 0.4) / (t + 1e-99)

    def transform(kind):
        """By products to sums, and QUADPACK's rule for endless Fourier integrals."""
        total = 0
        for sign in (1, -1):
            phase = 0.4 + (np.pi / 2 if kind == "sin" else 0) * -sign
            for weight, factor in (("sin", np.cos(phase)), ("cos", np.sin(phase))):
                total += (
                    factor
                    / 2
                    * quad(
                        lambda t: -np.expm1(-(t**2)) / (t + 1e-99),
                        0,
                        np.inf,
                        weight=weight,
                        wvar=0.9 + sign * frequency,
                    )[0]
                )
        return total

    times = np.linspace(0, 14, 141)
    continuation, record = (
        Continuation(times, 7.0, (Decay(1, 0.9), Decay(2, 0.9), Decay(3)), True),
        3 + tail(times),
    )
    assert continuation.limit(record) == pytest.approx(3)
    ours = continuation.weights(np.array([frequency]))[0] @ record
    assert ours == pytest.approx(transform("cos") - 1j * transform("sin"), abs=1e-5)


def test_interpolation_and_running_integrals_of_a_cosine():
    times, between = 0.2 * np.arange(40), np.linspace(0, 7.8, 101)
    assert np.allclose(interpolate(np.cos(times), 0.2, between), np.cos(between), atol=1e-5)
    assert np.allclose(running_integral(np.cos(times), 0.2), np.sin(times), atol=1e-5)
