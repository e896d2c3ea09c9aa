"""The particulars, how results are shown, and the report from the API."""

import re
from dataclasses import replace
from functools import cache
from html import unescape

import numpy as np
import pytest

import impulsea
from impulsea.plots.bands import CRITICAL, Bands
from impulsea.plots.curves import Plotter
from impulsea.plots.quantities import Quantity
from impulsea.plots.sheets import heading_groups, in_waves
from impulsea.plots.sources import Source
from impulsea.reporting.plain_words import plain_warning
from impulsea_common.labelled import Results, Variable

LENGTH, BEAM, DRAFT, HEIGHT, GRAVITY = 40.0, 12.0, 5.0, -1.5, 9.80665
BARGE = impulsea.generate_mesh("box", length=LENGTH, beam=BEAM, draft=DRAFT, panels=(8, 4, 2))
LOADING = impulsea.Loading(centre_of_gravity=HEIGHT, radii_of_gyration=(4, 10, 10))
FREQUENCIES = np.linspace(0.2, 1.4, 25)


@cache
def barge():
    return impulsea.solve(BARGE, headings=[180, 135, 90], frequencies=(0.1, 1.6))


@cache
def responses():
    return barge().responses(FREQUENCIES, LOADING)


def test_a_boxs_particulars_are_its_closed_forms():
    found = responses()
    names = "waterline_length", "wetted_beam", "greatest_draft", "waterplane_area", "displaced_mass"
    expected = LENGTH, BEAM, DRAFT, LENGTH * BEAM, 1025 * LENGTH * BEAM * DRAFT
    assert [float(found[name]) for name in names] == pytest.approx(expected)
    radii = np.array([BEAM, LENGTH]) ** 2 / (12 * DRAFT)
    assert found["metacentric_height"].values[0] == pytest.approx(radii - DRAFT / 2 - HEIGHT)


def test_the_equations_of_motion_are_singular_at_each_natural_period():
    """Without damping. Roll is coupled to sway, and pitch to surge."""
    periods = responses()["natural_period"].values
    assert (periods > 0).tolist() == [False, False, True, True, True, False]
    for period in periods[periods > 0]:
        frequencies = 2 * np.pi / period * np.array([0.999, 1.001])
        near = barge().responses(frequencies, LOADING)
        inertia = near["mass"].values + near["added_mass"].values
        below, above = np.linalg.det(
            near["restoring"].values - frequencies[:, None, None] ** 2 * inertia
        )
        assert below * above < 0


def test_a_spring_gives_surge_the_period_of_its_mass_and_added_mass():
    model = impulsea.solve(BARGE, modes=["surge"], headings=[], frequencies=(0.1, 1.0))
    moored = impulsea.Loading(stiffness=[1e5, 0, 0, 0, 0, 0])
    assert "natural_period" not in model.impulse_responses()
    model = model.with_forces(haskind_headings=0)
    period, *others = model.responses([0.5], moored)["natural_period"].values
    there = model.responses([2 * np.pi / period], moored)
    mass = there["mass"].values[0, 0] + there["added_mass"].values[0, 0, 0]
    assert period == pytest.approx(2 * np.pi * np.sqrt(mass / 1e5), rel=1e-4) and not any(others)


@pytest.mark.parametrize(
    ("name", "labels", "units", "factor"),
    [
        ("rao", {"mode": "roll"}, "deg/m", 180 / np.pi),
        ("rao", {"mode": "heave"}, "m/m", 1),
        ("exciting_force", {"mode": "pitch"}, "N m/m", 1),
        ("added_mass", {"mode": "roll", "radiating_mode": "roll"}, "kg m\u00b2", 1),
        ("damping", {"mode": "roll", "radiating_mode": "roll"}, "N m s/rad", 1),
        ("restoring", {"mode": "heave", "moving_mode": "pitch"}, "N/rad", 1),
    ],
)
def test_a_rotation_has_its_own_units(name, labels, units, factor):
    trace = Quantity(responses(), name).trace(**labels)
    assert trace.units == units
    assert trace.values == pytest.approx(factor * responses()[name].sel(**labels).values)


def test_rounding_is_drawn_flat_and_has_no_phase():
    rao = responses()["rao"]
    noisy = rao.values + 1e-9 * np.random.default_rng(1).normal(size=rao.shape)
    results = Results(
        {**responses(), "rao": Variable(noisy, rao.axes, rao.units)}, responses().attributes
    )
    sway, phase = Plotter([Source("barge", results)], ["sway"], [180]).raos().axes
    assert sway.get_ylim()[1] > 1e4 * sway.lines[0].get_ydata().max()
    assert not len(phase.lines[0].get_xdata())
    assert sway.get_xlabel() == "wave frequency (rad/s)"


def at_speed(speed):
    given = responses().attributes | {"speed": speed, "frequency_resolution": 0.02}
    return Results(responses(), given)


@pytest.mark.parametrize("heading", [180, 90, 30])
def test_the_shaded_bands_hold_every_wave_that_is_met_at_a_tau_of_a_quarter(heading):
    """The roots of |omega - omega^2 U cos(heading) / g| = g / 4 U."""
    speed = 12.0
    drift, critical = speed * np.cos(np.radians(heading)) / GRAVITY, GRAVITY / (4 * speed)
    roots = np.concatenate([np.roots([-drift, 1, sign * critical]) for sign in (1, -1)])
    roots = np.sort(roots[(roots.real > 0) & (roots.real < 1.4) & (roots.imag == 0)].real)
    spans = Bands(at_speed(speed)).critical_spans(heading)
    assert len(spans) == len(roots) == (3 if heading == 30 else 1)
    assert ((spans[:, 0] < roots) & (roots < spans[:, 1])).all()


def test_coefficients_at_speed_are_against_the_encounter_frequency():
    plot = Plotter([Source("barge", at_speed(5.0))], ["heave"]).coefficients().axes[0]
    (band,) = (patch for patch in plot.patches if patch.get_label() == CRITICAL)
    ends = band.get_extents().transformed(plot.transData.inverted()).intervalx
    assert ends == pytest.approx(GRAVITY / 20 + np.array([-0.02, 0.02]), abs=1e-3)
    assert plot.get_xlabel() == "encounter frequency (rad/s)"


def test_thirteen_headings_are_all_drawn_with_at_most_five_to_a_plot():
    headings, trace = np.arange(0.0, 181, 15), Quantity(responses(), "rao").trace(mode="heave")
    many = Variable(
        np.resize(trace.values, (13, 25)), {"heading": headings, "frequency": FREQUENCIES}
    )
    named = [("heave", type(trace)(many, trace.units, trace.least, {}))]
    figure = in_waves(named, Bands(responses()), heading_groups(headings))
    drawn = [
        [line.get_label() for line in plot.lines if line.get_label()[0].isdigit()]
        for plot in figure.axes
    ]
    assert max(map(len, drawn)) == 5
    assert [float(label[:-1]) for own in drawn for label in own] == headings[::-1].tolist()


@pytest.mark.parametrize(
    ("message", "plain"),
    [
        (
            "from potent: the panels are wider than the water is deep, so results may be poor; "
            "refine them.",
            "The panels are wider than the water is deep, so results may be poor.",
        ),
        (
            "the body is statically unstable in roll; check CG(3).",
            "With this loading the body is unstable in roll, so its motions mean nothing.",
        ),
        (
            "distrust the statistics: up to 12% of the sea's energy is met below 0.63 rad/s, which "
            "is too slow for the kernel's record. Lengthen MAXTR.",
            "Do not rely on the statistics: up to 12 % of the sea's energy is met below 0.63 "
            "rad/s, which is too slow for the length of the calculation.",
        ),
    ],
)
def test_a_warning_is_told_without_flags_or_remedies(message, plain):
    assert plain_warning(message) == plain


def test_the_api_shows_the_results_that_it_is_given(tmp_path):
    statistics = barge().statistics(impulsea.SeaState(2, 9), LOADING)
    barge().report(tmp_path / "a.html", LOADING, results=statistics, title="<b>A & B</b>")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "<b>" not in page and "<h1><b>A & B</b></h1>" in unescape(page)
    table = page.split("Statistics in irregular seas</h2>")[1].split("amplitude of the motion")[1]
    head, row = (re.findall(r"<t[hd]>(.*?)</t[hd]>", line) for line in table.split("<tr>")[1:5:3])
    roll = np.degrees(float(statistics["significant_motion"].sel(heading=90, mode="roll")))
    assert row[0] == "90\u00b0" and float(row[head.index("roll (deg)")]) == pytest.approx(
        roll, 5e-3
    )


def test_raos_in_waves_of_a_stated_height_are_not_called_those_of_small_waves(tmp_path):
    damped = replace(LOADING, quadratic_damping=[0, 0, 0, 4e7, 0, 0])
    given = barge().responses(FREQUENCIES, damped, wave_amplitude=1)
    for results, doubted in (([], True), ([given], False)):
        barge().report(tmp_path / "a.html", damped, results=results)
        assert ("very small waves" in (tmp_path / "a.html").read_text("utf-8")) == doubted


def test_results_of_another_body_are_refused(tmp_path):
    other = Results({**responses(), "volume": responses()["volume"] * 2}, responses().attributes)
    with pytest.raises(impulsea.InputError, match=r"results\[1\] is of another body"):
        barge().report(tmp_path / "a.html", LOADING, results=[responses(), other])
    with pytest.raises(impulsea.InputError, match="another speed"):
        barge().report(tmp_path / "a.html", LOADING, results=at_speed(3.0))
    assert not list(tmp_path.iterdir())
