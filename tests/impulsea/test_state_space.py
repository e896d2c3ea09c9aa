"""State-space fits, used through their matrices alone and held against the run's own results."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import impulsea
from impulsea.state_space.passivity import least_damping, made_passive
from impulsea.state_space.rational import Rational, Samples, fitted
from verify.decks import error
from verify.state_space import free_decay, rebuilt, transfer

BUOY = impulsea.generate_mesh("cylinder", radius=5, draft=4, panels=(20, 3, 3))
BUOY_LOADING = impulsea.Loading(centre_of_gravity=-2.0, radii_of_gyration=(3, 3, 4))
FREQUENCIES = np.linspace(0, 4, 200)


@cache
def model(name):
    ship = impulsea.generate_mesh("wigley", length=100, panels=(20, 3))
    barge = impulsea.generate_mesh("box", length=40, beam=10, draft=3, panels=(8, 2, 2))
    pair = [
        impulsea.Body(barge, modes=["heave"], generalized_modes=1),
        impulsea.Body(BUOY, position=(0, 30, 0), modes=["heave"]),
    ]
    bodies, keywords = {
        "shallow": (BUOY, {"depth": 10}),
        "by frequency": (BUOY, {"frequencies": (0.1, 2.5), "modes": ["surge", "heave"]}),
        "at speed": (ship, {"speed": 9, "free_surface": "green", "modes": ["heave", "pitch"]}),
        "bending pair": (pair, {}),
    }[name]
    return impulsea.solve(bodies, headings=[], **keywords)


def samples_of(function):
    return Samples(FREQUENCIES, function, np.ones(len(FREQUENCIES)), 0.01)


@given(st.floats(0.3, 3), st.floats(0.05, 1), st.floats(-1, 1))
def test_an_oscillator_is_recovered_exactly(frequency, decay, phase):
    """exp(-decay t) cos(frequency t + phase), whose transform is known."""
    shifted = 1j * FREQUENCIES + decay
    values = (shifted * np.cos(phase) - frequency * np.sin(phase)) / (shifted**2 + frequency**2)
    fit, times = fitted(samples_of(values), 2), np.linspace(0, 10, 30)
    expected = np.exp(-decay * times) * np.cos(frequency * times + phase)
    assert fit.impulse_response(times) == pytest.approx(expected, abs=1e-6)
    whole = transfer(fit.state_matrix, fit.inputs[:, None], fit.outputs[None], FREQUENCIES)
    assert whole.ravel() == pytest.approx(values, abs=1e-5)


def test_an_unstable_response_gets_a_stable_fit():
    assert (fitted(samples_of(1 / (1j * FREQUENCIES - 0.5)), 4).poles.real < 0).all()


def test_a_coupling_that_gives_out_energy_is_mended():
    own = Rational(np.array([-0.3 + 1j]), np.array([0.3, 0.09]))
    fits = {(0, 0): own, (1, 1): own, (0, 1): Rational(own.poles, 1.1 * own.outputs)}
    samples = {pair: samples_of(fit(FREQUENCIES)) for pair, fit in fits.items()}
    mended = made_passive(fits, samples, 4.0)
    assert least_damping(fits, 4.0) < -0.09 and least_damping(mended, 4.0) > -1e-4
    # The least squares raise the two diagonal terms by a third of the excess.
    assert mended[0, 1].outputs == pytest.approx(own.outputs * (1 + 0.1 / 3), rel=0.01)


@pytest.mark.parametrize("name", ["shallow", "by frequency", "at speed", "bending pair"])
def test_the_fit_is_stable_and_its_stated_error_bounds_the_coefficients(name):
    fit = model(name).state_space()
    assert np.linalg.eigvals(fit["state_matrix"].values).real.max() < 0
    assert fit["order"].values.sum() == len(fit["state"].values)
    frequencies = fit["frequency"].values[3::7]
    # At 9 m/s the theory is singular at 0.27 rad/s.
    frequencies = frequencies[frequencies > 0.4 * (name == "at speed")]
    solved, labels = model(name).responses(frequencies), fit["mode"].values
    rows = np.isin(solved["mode"].values, labels)
    for index, (key, found) in enumerate(
        zip(("added_mass", "damping"), rebuilt(fit, frequencies), strict=True)
    ):
        expected = solved[key].values[:, rows]
        assert np.allclose(fit[key].values[3::7][-len(frequencies) :], found, rtol=1e-6, atol=1e-3)
        peaks = np.sqrt(np.abs(np.einsum("wii->wi", expected)).max(axis=0) + 1)
        misfit = np.abs(found - expected).max(axis=0) / np.outer(peaks, peaks)
        assert misfit.max() < 0.03
        # The added mass is judged by its departure from a, and so more strictly than here.
        assert (misfit <= (1.5 if index else 1) * fit["fit_error"].values + 1e-4).all()


def test_at_rest_the_fit_is_passive_and_leaves_slow_motion_undamped():
    fit = model("shallow").state_space()
    damping = rebuilt(fit, np.geomspace(1e-4, 100, 300))[1][:, :5, :5]
    peaks = np.sqrt(np.einsum("wii->wi", damping).max(axis=0))
    scaled = damping / np.outer(peaks, peaks)
    assert fit.attributes["passive"] and np.linalg.eigvalsh(scaled).min() > -3e-4
    assert np.abs(scaled[0]).max() < 1e-4
    coupled = np.eye(6, dtype=bool) | np.eye(6, dtype=bool)[[4, 3, 2, 1, 0, 5]]
    coupled[5, 5] = False
    assert np.array_equal(fit["order"].values > 0, coupled)


@pytest.mark.parametrize("name", ["shallow", "at speed"])
def test_a_free_decay_is_that_of_the_convolution(name):
    ship = impulsea.Loading(centre_of_gravity=-1.0, radii_of_gyration=(4, 25, 25))
    simulated = model(name).simulate(
        None,
        BUOY_LOADING if name == "shallow" else ship,
        duration=30,
        initial_displacement={"heave": 0.5, "pitch": 0.03},
    )
    fit = model(name).state_space()
    found, expected = free_decay(fit, simulated)
    for column in np.nonzero(np.isin(fit["mode"].values, ["heave", "pitch"]))[0]:
        assert error(found[:, column], expected[:, column]) < 0.02


def test_a_mode_that_makes_no_waves_has_no_states(tmp_path):
    impulsea.solve(BUOY, headings=[], modes=["yaw"]).state_space().to_netcdf(tmp_path / "fit.nc")
    assert impulsea.load_results(tmp_path / "fit.nc")["output_matrix"].values.shape == (1, 0)


def test_a_poor_fit_is_warned_of_and_bad_arguments_are_refused():
    assert "fits are poor" in model("shallow").state_space(highest_order=2).warnings[-1]
    for keywords in ({"tolerance": 2}, {"highest_order": 1}, {"tolerance": "fine"}):
        with pytest.raises(impulsea.InputError, match=r"tolerance|order"):
            model("shallow").state_space(**keywords)
