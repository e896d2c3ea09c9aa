"""Short-crested and combined seas, and named points, on one small ship at speed."""

from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea.api.random_seas import sea_fields
from impulsea.api.waves import record_of
from respon.answering import outcome_of
from respon.forces.probes import Pressures
from respon.local import LocalResponse
from respon.points.sickness import sickness_weighting
from respon.readings import Reading
from respon.sea_statistics import SeaStatistics
from respon.seas.moments import Moments
from tests.respon.views import CELL_SIZE, GRAVITY, HULL, LENGTH
from verify.spread_seas import (
    counted_events,
    direct_mean,
    direct_significant,
    pierson_moskowitz,
    sampling_error,
    with_headings,
)

# A spring joins heave to roll, so that her motions are not mirror images, though her hull is.
STIFFNESS = np.diag([3e4, 5e4, 0, 4e6, 0, 4e7])
STIFFNESS[2, 3] = STIFFNESS[3, 2] = 6e5
LOADING = impulsea.Loading(
    centre_of_gravity=-1.4,
    radii_of_gyration=(3, 12, 13),
    damping=[2e5, 4e5, 1e4, 2e6, 3e6, 8e7],
    stiffness=STIFFNESS,
)
WIND = impulsea.SeaState(1.5, 16, 1, spreading=2)
SWELL = impulsea.SeaState(1, 20, 1, spreading=6, offset=-110)
POINTS = {"bow": (22.0, 0.0, 0.8), "side": (0.0, 3.0, 0.5), "forefoot": (20.0, 0.0, -0.7)}
# In rad/s. They are within every heading's trusted band, which on so coarse a hull is narrow.
TRUSTED = np.linspace(0.15, 0.65, 100)
MEAN_RESISTANCE = SeaStatistics.added_resistance


def cut_off(sea):
    density = pierson_moskowitz(TRUSTED, sea.significant_height, sea.peak_period)
    return impulsea.MeasuredSpectrum(TRUSTED, density, spreading=sea.spreading, offset=sea.offset)


@pytest.fixture(scope="module", autouse=True)
def coarse_grids():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("respon.seas.transfer._FREQUENCIES", 600)
        # The mean resistance would take most of the time, and has a test of its own.
        patch.setattr(
            SeaStatistics, "added_resistance", property(lambda s: np.zeros(len(s.headings)))
        )
        yield


@pytest.fixture(scope="module")
def all_round():
    options = {"speed": 4, "cell_size": CELL_SIZE, "duration": 20}
    return impulsea.solve(impulsea.Mesh(HULL), headings=np.arange(0, 360, 10), **options)


@pytest.fixture(scope="module")
def ship(all_round):
    return with_headings(all_round, range(0, 181, 30))


def test_mirrored_and_interpolated_headings_give_the_direct_sum(all_round, ship):
    found = ship.statistics(
        [cut_off(WIND), cut_off(SWELL)], LOADING, headings=[40, 200], points=POINTS
    )
    raos = all_round.responses(TRUSTED, LOADING, points=POINTS)
    for heading in (40, 200):
        for name, rao in (("motion", "rao"), ("point_motion", "point_motion")):
            expected = direct_significant(raos[rao], [WIND, SWELL], heading)
            ratios = found[f"significant_{name}"].sel(heading=heading).values / expected
            assert np.abs(ratios - 1).max() < 0.02
    assert not any("too few" in warning for warning in found.warnings)


def test_too_few_headings_are_told_with_their_error(all_round, ship):
    sea, few = replace(WIND, peak_period=9), with_headings(all_round, (0, 90, 180))
    found, expected = (each.statistics(sea, LOADING, headings=45) for each in (few, ship))
    error = np.abs((found["significant_motion"] / expected["significant_motion"]).values - 1).max()
    assert error / 3 < float(found["heading_error"].values[0]) < 3 * error
    run = few.simulate(sea, LOADING, heading=45, duration=100, step=0.5)
    for results in (found, run):
        assert any("too few" in each and "90 degrees apart" in each for each in results.warnings)


def test_headings_whose_sector_is_missing_are_left_out(all_round):
    found = with_headings(all_round, (90, 120, 150, 180)).statistics(WIND, LOADING)
    assert found["heading"].values.tolist() == [180]
    assert any("leave out heading 90, 120, 150" in each for each in found.warnings)


def test_a_simulated_spread_sea_agrees_with_the_statistics(ship):
    sea, duration = [cut_off(WIND), cut_off(SWELL)], 7200
    found = ship.statistics(sea, LOADING, headings=60, points=POINTS)
    run = ship.simulate(sea, LOADING, heading=60, duration=duration, step=0.5, points=POINTS)
    assert 4 * run["elevation"].values.std() == pytest.approx(
        np.hypot(*(each.significant_height for each in sea)), rel=0.01
    )
    for simulated, name in (
        ("displacement", "motion"),
        ("simulated_relative_motion", "relative_motion"),
        ("simulated_felt_acceleration", "felt_acceleration"),
    ):
        expected = found[f"significant_{name}"].values[0]
        assert 2 * run[simulated].values.std(axis=0) == pytest.approx(expected, rel=0.05)


def test_counted_events_match_their_rates(ship):
    sea, duration = impulsea.SeaState(5, 10), 7200
    found = ship.statistics(sea, LOADING, headings=150, points=POINTS, duration=120)
    run = ship.simulate(sea, LOADING, heading=150, duration=duration, points=POINTS)
    for point, name, velocity in (
        ("bow", "wetness", 0),
        ("forefoot", "emergence", 0),
        ("forefoot", "slamming", 0.093 * np.sqrt(GRAVITY * LENGTH)),
    ):
        times, rate = counted_events(run, point, velocity), found[f"{name}_rate"].sel(point=point)
        assert len(times) > 50
        assert abs(len(times) - duration * rate.values[0]) < 3 * sampling_error(times, duration)
    assert not found["wetness_rate"].sel(point="forefoot").values.any()
    # The median of the largest values is 0.37 / (2 ln N), or 5 %, above their mode.
    largest = (
        run["simulated_relative_motion"].sel(point="bow").values[1:].reshape(60, -1).max(axis=1)
    )
    mode = float(found["maximum_relative_motion"].sel(heading=150, point="bow"))
    assert np.median(largest) == pytest.approx(mode, rel=0.1)


@pytest.mark.parametrize(
    ("sea", "predicted"), [(impulsea.RegularWave(1, 9), 0.01), (impulsea.SeaState(2, 12), 0.2)]
)
def test_a_simulation_is_right_to_its_last_sample(ship, sea, predicted):
    """The reference is the start of a longer run. A random sea lasts 20 periods at least."""
    heave = {"mode": "heave"}
    longer = ship.simulate(sea, LOADING, heading=180, duration=240)
    expected = longer["acceleration"].sel(**heave).values[:1501]
    recorded = impulsea.RecordedWaves(longer["elevation"].values[:1501], 0.1, at_body=True)
    for waves, tolerance in ((sea, 0.002), (recorded, predicted)):
        run = ship.simulate(waves, LOADING, heading=180, duration=150)
        errors = run["acceleration"].sel(**heave).values - expected
        assert np.abs(errors).max() < tolerance * np.abs(expected).max()


def test_a_ship_rides_long_waves_and_her_crew_feel_no_tilt(ship):
    free = replace(LOADING, stiffness=None, damping=None, course_keeping="off")
    found = ship.responses([0.1], free, points=POINTS)
    assert abs(found["relative_motion"]).values.max() < 0.02
    # On a long wave, gravity's share cancels the orbital acceleration along the slope.
    felt = abs(found["felt_acceleration"].sel(heading=90, point="side")).values[0]
    assert felt[2] == pytest.approx(0.1**2, rel=0.03) and felt[1] < 0.05 * felt[2]


def test_a_wall_doubles_short_waves_and_shelters_its_lee():
    barge = impulsea.generate_mesh("box", length=40, beam=10, draft=6, panels=(20, 4, 6))
    model = impulsea.solve(barge, headings=90, modes=["heave"], frequencies=(0.5, 2.0))
    points = {"weather": (0, -5, 2), "lee": (0, 5, 2), "within": (0, -2.5, 2)}
    found = model.responses([2.0], impulsea.Loading(), points=points)
    weather, lee, within = found["relative_motion"].values.ravel()
    assert within == pytest.approx(0.75 * weather + 0.25 * lee, rel=0.01)
    weather, lee = abs(weather), abs(lee)
    assert weather == pytest.approx(2, rel=0.12) and lee < 0.3
    assert found["clearance"].values == pytest.approx([2, 2, 2])


def test_a_function_of_the_wave_is_read_as_its_probe_is(ship):
    sea = cut_off(replace(WIND, spreading=None))
    waves = record_of(sea, ship._passage(140, False), 600, 0.5, None, 1)
    request = ship._request(None, LOADING, waves=waves, **sea_fields(sea, 140, None))
    outcome, probe = (
        outcome_of(request, ship._solution),
        Pressures(ship._solution, np.array([3, 9])),
    )
    readings = Reading(probe), Reading(lambda each, case: LocalResponse(each, probe).readings(case))
    first, second = (outcome.statistics.moments(each).m0 for each in readings)
    assert second == pytest.approx(first, rel=1e-3)
    first, second = (outcome.simulation.history(each)[:-100] for each in readings)
    assert np.abs(first - second).max() < 0.02 * np.abs(first).max()


def test_the_mean_resistance_in_a_spread_sea_is_the_direct_sum(monkeypatch):
    monkeypatch.setattr(SeaStatistics, "added_resistance", MEAN_RESISTANCE)
    monkeypatch.setattr("respon.seas.resistance._DRIFT_FREQUENCIES", 100)
    barge = impulsea.generate_mesh("box", length=20, beam=8, draft=2, panels=(8, 4, 2))
    whole = impulsea.solve(
        barge, headings=np.arange(0, 360, 20), modes=["heave"], frequencies=(0.1, 1.5)
    )
    sea, loading = impulsea.SeaState(2, 8, 1, spreading=2), impulsea.Loading()
    found = with_headings(whole, (0, 40, 80)).statistics(sea, loading, headings=200)
    frequencies = np.linspace(0.3, found.attributes["highest_trusted_frequency"], 60)
    drift = whole.responses(frequencies, loading, drift="momentum")["added_resistance"]
    assert found["added_resistance"].values[0] == pytest.approx(
        2 * direct_mean(drift, sea, 200), rel=0.02
    )


def test_a_tabulated_spectrum_gives_what_its_formula_does(ship):
    frequencies, directions = np.linspace(0.1, 3, 300), np.arange(0, 360, 10)
    density = pierson_moskowitz(frequencies, 1.5, 16)
    shares = 2 / np.pi * np.cos(np.radians(directions - 70)).clip(0) ** 2
    seas = (
        WIND,
        impulsea.MeasuredSpectrum(frequencies, density, spreading=2),
        impulsea.MeasuredSpectrum(frequencies, np.outer(density, shares), directions),
    )
    expected, *others = (
        ship.statistics(s, LOADING, headings=150)["significant_motion"] for s in seas
    )
    for found in others:
        assert found.values == pytest.approx(expected.values, rel=0.01)


def test_the_sickness_weighting_is_the_standards():
    """ISO 2631-1:1997 tabulates it, times 1000, in third-octave bands."""
    table = [
        24.2,
        37.7,
        59.7,
        97.1,
        157,
        267,
        461,
        695,
        895,
        1006,
        992,
        854,
        619,
        384,
        224,
        116,
        53,
    ]
    nominal = [0.02, 0.025, 0.0315, 0.04, 0.05, 0.063, 0.08, 0.1, 0.125, 0.16, 0.2, 0.25, 0.315]
    found = 1000 * sickness_weighting(2 * np.pi * np.array([*nominal, 0.4, 0.5, 0.63, 0.8]))
    assert found == pytest.approx(table, rel=0.005)


def test_the_dose_is_that_of_the_weighted_record(ship):
    sea, duration = cut_off(impulsea.SeaState(3, 10)), 1800
    found = ship.statistics(sea, LOADING, headings=180, points=POINTS, duration=duration)
    run = ship.simulate(sea, LOADING, heading=180, duration=duration, points=POINTS)
    upward = run["simulated_felt_acceleration"].sel(point="bow", axis="z").values
    weights = sickness_weighting(2 * np.pi * np.fft.rfftfreq(len(upward), 0.1))
    dose = np.sqrt(0.1 * (np.fft.irfft(weights * np.fft.rfft(upward)) ** 2).sum())
    assert found["sickness_dose"].values[0, 0] == pytest.approx(dose, rel=0.05)
    assert found["sickness_incidence"].values[0, 0] == pytest.approx(dose / 300, rel=0.05)


def test_a_response_that_is_still_has_no_period_and_no_maximum():
    still = Moments(*np.zeros((3, 1)))
    assert [still.period, still.maximum(100.0), still.rate_above(0.0)] == [0, 0, 0]
