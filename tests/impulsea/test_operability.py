"""Operability, against closed forms and against the statistics of each sea by itself."""

import csv
from dataclasses import replace
from functools import cache
from html import unescape

import numpy as np
import pytest

import impulsea
from impulsea import Criterion
from impulsea.meshing.shapes import box
from impulsea.operating.limits import Ceiling, MomentsByHeight, limiting_heights
from impulsea.operating.long_term import heading_weights, return_values
from impulsea_common.units import Scales
from verify.decks import Deck
from verify.operability import GRAVITY, YEAR, one_of_each_kind, return_value, value_in

LOADING = impulsea.Loading(
    centre_of_gravity=-1.5, radii_of_gyration=(4.5, 10, 10), damping=[0, 0, 0, 1e6, 0, 0]
)
POINTS = {"bow": (19, 0, 2), "keel": (16, 0, -4), "propeller": (-19, 0, -2), "bridge": (-9, 0, 9)}
SEAS = [(1, 8, 30), (2, 8, 10), (1, 11, 20), (2, 11, 25), (4, 11, 15)]
QUADRATIC = {"none": 6 * [0], "roll": [0, 0, 0, 4e7, 0, 0], "two modes": [0, 0, 2e5, 4e7, 0, 0]}


@cache
def barge():
    mesh = impulsea.generate_mesh("box", length=40, beam=12, draft=5, panels=(8, 4, 2))
    return impulsea.solve(mesh, headings=[0, 45, 90, 135, 180], frequencies=(0.1, 1.2))


@pytest.fixture(autouse=True)
def coarse_grids(monkeypatch):
    monkeypatch.setattr("respon.seas.transfer._FREQUENCIES", 600)
    monkeypatch.setattr("respon.seas.resistance._DRIFT_FREQUENCIES", 16)


@pytest.mark.parametrize(
    ("damped", "spreading"), [("none", None), ("roll", None), ("roll", 4), ("two modes", None)]
)
def test_each_criterion_is_just_met_in_the_sea_of_its_limiting_height(damped, spreading):
    loading, criteria = replace(LOADING, quadratic_damping=QUADRATIC[damped]), one_of_each_kind()
    shared = {"points": POINTS, "headings": [135]}
    study = impulsea.operability(barge(), loading, criteria, SEAS, spreading=spreading, **shared)
    limits = study["limiting_height_by_criterion"].values[0, 0, 0]
    assert (
        study["governing_criterion"].values[0, 0, 0] == study["criterion"].values[limits.argmin()]
    )
    chosen = range(len(criteria)) if damped == "none" else [0, 2]
    for index in chosen:
        sea = impulsea.SeaState(limits[index], 8, spreading=spreading)
        value = value_in(barge().statistics(sea, loading, **shared), criteria[index], 135)
        # To 0.2 % of the height. The chance of an event changes up to ten times as fast as that.
        steepness = 10 if criteria[index].statistic in ("probability", "per hour") else 1
        assert value == pytest.approx(criteria[index].limit, rel=2e-3 * steepness)


def test_a_bending_moment_is_limited_at_its_own_cut():
    loading = replace(
        LOADING, mass_distribution=[(-20, 20, 1025 * 40 * 12 * 5)], radii_of_gyration=(4.5, 0, 0)
    )
    *_, bending = one_of_each_kind(bending=2)
    shear = Criterion("vertical shear force", "rms", 50, "kN", x=10)
    study = impulsea.operability(barge(), loading, [shear, bending], SEAS, headings=180)
    heights = study["limiting_height_by_criterion"].values[0, 0, 0]
    found = [
        barge().statistics(impulsea.SeaState(h, 8), loading, cuts=[0, 10], headings=180)
        for h in heights
    ]
    assert value_in(found[1], bending, 180) == pytest.approx(2, rel=2e-3)
    significant = found[0]["significant_sectional_load"].sel(cut=10, mode="heave")
    assert float(significant) == pytest.approx(2 * 50e3, rel=2e-3)


def test_shares_and_extremes_are_those_of_the_seas_one_by_one():
    loading, roll = replace(LOADING, quadratic_damping=QUADRATIC["roll"]), one_of_each_kind()[0]
    study = impulsea.operability(barge(), loading, roll, SEAS, years=20)
    each = [barge().statistics(impulsea.SeaState(*sea[:2]), loading) for sea in SEAS]
    shares, weights = np.array(SEAS)[:, 2] / 100, np.array([1, 2, 2, 2, 1]) / 8
    amplitudes, periods = (
        np.array([found[name].sel(mode="roll").values for found in each])
        for name in ("significant_motion", "period_of_motion")
    )
    operable = shares @ (np.degrees(amplitudes) / 2 <= roll.limit)
    assert 0 < operable[1] < 1
    assert study["operable_share"].values[0] == pytest.approx(operable)
    assert float(study["mean_operable_share"]) == pytest.approx(operable @ weights)
    abeam = return_value(shares, np.degrees(amplitudes[:, 2]), periods[:, 2], 20)
    assert float(study["long_term_extreme"].sel(heading=90)) == pytest.approx(abeam, rel=3e-3)
    # Head and following seas give no roll.
    rolling = np.outer(shares, weights), np.degrees(amplitudes), periods
    overall = return_value(*(own[:, 1:4].ravel() for own in rolling), 20)
    assert float(study["overall_extreme"]) == pytest.approx(overall, rel=3e-3)


def test_a_body_that_rides_long_waves_has_the_limit_and_the_extreme_of_the_sea_itself():
    """Its heave is the elevation, whose rms is Hs / 4 and whose period is Tz."""
    heave = Criterion("heave", "rms", 50, "cm")
    study = impulsea.operability(barge(), LOADING, heave, [(3, 60, 1)], period="tz", years=1)
    assert study["limiting_height"].values == pytest.approx(2.0, rel=0.01)
    expected = 75 * np.sqrt(2 * np.log(YEAR / 60))
    assert float(study["overall_extreme"]) == pytest.approx(expected, rel=0.01)
    assert not study["operable_share"].values.any()


def test_the_search_follows_a_response_that_grows_as_the_root_of_the_height():
    """As it does at a resonance that only quadratic damping holds: m0 = Hs."""
    rungs = ((h, np.full((1, 2, 1), 1 / h)) for h in 20 / 2.0 ** np.arange(40))
    ceilings = [Ceiling(0, lambda m0, _: np.sqrt(m0), limit) for limit in (0.1, 3, 5)]
    (found,) = limiting_heights(MomentsByHeight(rungs, 20), ceilings, 1.0)
    assert found == pytest.approx([0.01, 9, np.inf], rel=1e-4)


def test_the_extreme_of_one_sea_is_rayleighs_and_a_still_response_has_none():
    m0, m2, cycles = np.array([[4.0, 0]]), np.array([[1.0, 0]]), np.array([1e3, 1e8])
    found = return_values(np.ones(1), m0, m2, 4 * np.pi * cycles)
    assert found == pytest.approx(np.outer(np.sqrt(8 * np.log(cycles)), [1, 0]))


@pytest.mark.parametrize(
    ("headings", "arcs"),
    [([0, 90, 180], [1, 2, 1]), ([180, 0, 270, 90], [1, 1, 1, 1]), ([90, 150, 180], [2, 3, 1])],
)
def test_each_heading_stands_for_the_arc_that_is_nearest_to_it(headings, arcs):
    assert heading_weights(np.array(headings, float)) == pytest.approx(np.divide(arcs, sum(arcs)))


def test_seas_above_the_trusted_band_are_said_and_are_not_operable():
    easy = Criterion("heave", "rms", 5)
    study = impulsea.operability(barge(), LOADING, easy, [(0.5, 4, 30), (0.5, 11, 70)])
    assert study["operable_share"].values == pytest.approx(0.7)
    assert study["unjudged_share"].values == pytest.approx(0.3)
    assert (study["governing_criterion"].sel(wave_period=4).values == "not judged").all()
    assert any("not counted as operable" in text and "30 %" in text for text in study.warnings)


def test_a_sea_that_short_waves_could_tip_over_the_limit_is_not_judged():
    def study(height):
        bow = Criterion("vertical acceleration", "rms", 0.05, "g", x=19, z=2)
        return impulsea.operability(barge(), LOADING, bow, [(height, 7, 1)], headings=90)

    assured, limit = (float(study(1)[name]) for name in ("assured_height", "limiting_height"))
    assert assured < 0.95 * limit
    between = study((assured + limit) / 2)
    assert (float(between["operable_share"]), float(between["unjudged_share"])) == (0, 1)


def test_a_response_that_never_moves_is_told():
    study = impulsea.operability(barge(), LOADING, one_of_each_kind()[0], SEAS, headings=180)
    assert any("the roll is zero in every sea" in text for text in study.warnings)


def test_a_point_off_the_centreline_is_judged_from_both_sides():
    def limits(y):
        side = Criterion("vertical motion", "rms", 0.5, x=0, y=y, z=2)
        return impulsea.operability(barge(), LOADING, side, SEAS)["limiting_height"]

    port, starboard = limits(6), limits(-6)
    assert port.axes["heading"].tolist() == list(range(0, 360, 45))
    assert port.sel(heading=90).values == pytest.approx(starboard.sel(heading=270).values, 1e-3)
    assert port.sel(heading=90).values != pytest.approx(port.sel(heading=270).values, 0.05)


@pytest.mark.parametrize(
    ("criterion", "cause"),
    [
        (Criterion("rol", "rms", 3), "the nearest is 'roll'"),
        (Criterion("roll", "rms", 3, "m"), "'m' is not a unit of roll"),
        (Criterion("roll", "probability", 0.1), "must be rms or significant or maximum"),
        (Criterion("roll", "rms", 3, x=1), "takes no place"),
        (Criterion("vertical acceleration", "rms", 0.2, x=0, z=0), "give the unit"),
        (Criterion("vertical acceleration", "rms", 0.2, "g", point="mast"), "needs a place"),
        (Criterion("deck wetness", "probability", 5, x=19, z=2), "a share under 1, or in %"),
        (Criterion("deck wetness", "probability", 0.05, x=19, z=-2), "under the still water"),
        (Criterion("slamming", "per hour", 5, x=19, z=2), "above the still water"),
    ],
)
def test_a_criterion_that_cannot_be_meant_is_refused(criterion, cause):
    with pytest.raises(impulsea.InputError, match=rf"criteria\[0\]: .*{cause}"):
        impulsea.operability(barge(), LOADING, [criterion], SEAS)


NAME = "=1+1 <b>$x{$</b>"
FOOT = 0.3048


def test_the_command_sweeps_the_speeds_and_gives_what_the_api_does(tmp_path, command):
    """The deck is in feet, and its tables in metres."""
    folder = Deck(
        box(40, 8, 3, 6, 2, 2) / FOOT,
        scales=Scales(10, GRAVITY / FOOT),
        modes=(3, 5),
        headings=(120, 180),
        times="0.3 12 -8 12",
        bpf="0 0 0 -3\n10 0 0\n0 33 0\n0 0 33",
    ).write(tmp_path)
    (criteria := tmp_path / "criteria.csv").write_text(
        f"name,response,statistic,limit,unit,x (m),z (m)\n{NAME},pitch,rms,1,deg\n"
        "Bow,vertical motion,significant,1.2,m,18,2"
    )
    (scatter := tmp_path / "scatter.csv").write_text("Hs (m)\\Tp,10,14\n0-2,5,2\n2-4,2,1")
    run = "impulsea", "operability", folder, "--criteria", criteria, "--scatter", scatter
    command("potent", folder)
    printed = command(*run, "--knots", 0, 4, "--workers", 1)
    assert "speed-0: already solved" in printed and "4 kn" in printed
    study = impulsea.load_results(folder / "operability.nc")
    assert study["speed"].values == pytest.approx([0, 4 * 1852 / 3600 / FOOT], rel=1e-5)
    model = impulsea.load_model(next(folder.glob("sweep/speed-6*")) / "TIMIT.P2R")
    loading = impulsea.Loading(centre_of_gravity=-3, radii_of_gyration=(9, (33**2 - 9) ** 0.5, 33))
    by_api = impulsea.operability(model, loading, criteria, scatter)
    for name in ("limiting_height_by_criterion", "operable_share", "long_term_extreme"):
        assert by_api[name].values[0] == pytest.approx(study[name].values[1], rel=1e-3)
    sea = impulsea.SeaState(by_api["limiting_height_by_criterion"].values[0, 1, 0, 1], 10)
    bow = model.statistics(sea, loading, points=[[18 / FOOT, 0, 2 / FOOT]], headings=180)
    assert bow["significant_point_motion"].values[0, 0, 2] == pytest.approx(1.2 / FOOT, rel=3e-3)
    with (folder / "operability-limits.csv").open(encoding="utf-8") as file:
        assert f"'{NAME}" in [row[3] for row in csv.reader(file)]
    page = (folder / "operability.html").read_text("utf-8")
    assert NAME in unescape(page) and "<b>" not in page and "Long-term extremes" in page
    (folder / "run.bpf").write_text((folder / "run.bpf").read_text().replace("-3", "-2"))
    assert "not made from this deck" in command(
        "impulsea", "report", folder, "--operability", folder / "operability.nc", status=2
    )
    criteria.write_text("response,statistic,limit\nroll,rms,4")
    assert "criteria.csv, line 2: roll is held" in command(*run, status=2)
