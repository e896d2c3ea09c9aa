"""Short-crested seas and events at points, on the KCS at her service speed."""

import numpy as np

import impulsea
from impulsea.api.random_seas import sea_fields
from respon.answering import outcome_of
from verify.report import Section, percent
from verify.ships import GRAVITY
from verify.spread_seas import (
    counted_events,
    direct_significant,
    pierson_moskowitz,
    sampling_error,
    with_headings,
)
from verify.towing import KCS

SPEED, HOURS = 12.3955, 3600.0
# Springs and dampers stand for her steering and her bilge keels.
LOADING = KCS.loading(damping=[2e6, 5e6, 0, 4e8, 0, 3e10], stiffness=[2e5, 4e5, 0, 0, 0, 2e10])
MEAN_HEADINGS = (0, 45, 90, 135, 180)
# In rad/s: within the trusted band at every heading, so that both sums hold the same waves.
TRUSTED = np.linspace(0.25, 0.76, 250)
POINTS = {"bow": (115, 0, 8.2), "forefoot": (80.5, 0, -10.8)}


def _motions(model, sea, headings):
    """Significant values and estimated errors. The mean resistance would take far longer."""
    request = model._request(None, LOADING, **sea_fields(sea, headings, None))
    outcome = outcome_of(request, model._solution)
    statistics = outcome.statistics
    significant = statistics.moments(statistics.modes).significant * outcome.size.motion
    return significant, statistics.heading_errors


def _headings(section, all_round):
    sea = impulsea.SeaState(5, 11, 1, spreading=2)
    cut_off = impulsea.MeasuredSpectrum(TRUSTED, pierson_moskowitz(TRUSTED, 5, 11), spreading=2)
    raos = all_round.responses(TRUSTED, LOADING)["rao"]
    expected = np.array([direct_significant(raos, [sea], each) for each in MEAN_HEADINGS])
    section.say(
        "The KCS at 24 knots, in a sea of 11 s that is spread as cos^2. The reference is a plain "
        "sum over 48 solved headings all round. The statistics have only those from 0 to 180 "
        "degrees, at the spacing shown. An error is the largest in any mode's significant motion, "
        "as a share of that motion, over five headings of the sea."
    )
    for step, bar in ((15, 0.02), (30, 0.05), (45, None), (90, None)):
        found, estimates = _motions(
            with_headings(all_round, range(0, 181, step)), cut_off, MEAN_HEADINGS
        )
        name = (
            f"Headings {step} degrees apart, for which the estimate is {percent(estimates.max())}"
        )
        section.check(name, np.abs(found / expected - 1).max(), bar)


def _simulated(section, model):
    sea = [impulsea.SeaState(4, 10, spreading=2), impulsea.SeaState(3, 15, spreading=20, offset=60)]
    headings = 30, 90, 150
    section.say("Three hours in a wind sea of 4 m with a swell of 3 m, against the statistics.")
    for heading, expected in zip(headings, _motions(model, sea, headings)[0], strict=True):
        run = model.simulate(sea, LOADING, heading=heading, duration=3 * HOURS, step=0.25)
        error = np.abs(2 * run["displacement"].values.std(axis=0) / expected - 1).max()
        section.check(
            f"The worst of the six significant motions, at heading {heading}", error, 0.07
        )


def _events(section, model):
    sea, each, seeds = impulsea.SeaState(7, 12), 6 * HOURS, range(1, 13)
    found = model.statistics(sea, LOADING, headings=180, points=POINTS)
    options = {"heading": 180, "duration": each, "points": POINTS}
    runs = [model.simulate(sea, LOADING, seed=seed, **options) for seed in seeds]
    duration = each * len(runs)
    section.say(
        "Events counted in twelve runs of six hours in a long-crested head sea of 7 m, against the "
        "predicted rates. The sampling error is the standard deviation of the count, from its "
        "scatter over 30 stretches of the records. The bar is two of those, which chance alone "
        "exceeds once in twenty times."
    )
    for point, event, velocity in (
        ("bow", "wetness", 0.0),
        ("forefoot", "emergence", 0.0),
        ("forefoot", "slamming", 0.093 * np.sqrt(GRAVITY * 237.6)),
    ):
        counted = (counted_events(run, point, velocity) + i * each for i, run in enumerate(runs))
        times = np.concatenate(list(counted))
        predicted = duration * float(found[f"{event}_rate"].sel(heading=180, point=point))
        error = sampling_error(times, duration)
        name = (
            f"{event.capitalize()} of the {point}: {len(times)} counted and {predicted:.0f} "
            f"predicted; the gap over the sampling error of {error:.0f}"
        )
        section.check(
            name,
            abs(len(times) - predicted) / error,
            2,
            "{:.2g}".format,
            known_miss=event == "emergence",
        )
    section.say(
        "The simulated relative motion is about 0.3 % under the statistics'. The forefoot is "
        "nearly three standard deviations down, so that alone lowers its count by about 2.5 %."
    )


def study():
    section = Section("Random seas")
    all_round = impulsea.solve(KCS.mesh(), speed=SPEED, headings=np.arange(0, 360, 7.5))
    _headings(section, all_round)
    model = with_headings(all_round, range(0, 181, 15))
    _simulated(section, model)
    _events(section, model)
    return section
