"""Tables of spectra and of points as users save them, and the commands that take them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import impulsea
from impulsea.api.random_seas import random_sea_of
from impulsea_common.console import collected_warnings
from impulsea_common.decks.incident_wave_file import read_wave_record
from impulsea_common.decks.named_points import read_named_points
from tests.respon.test_requests import LOADING, SHIP
from verify.decks import read_numbers
from verify.spread_seas import pierson_moskowitz

HERTZ, DIRECTIONS = np.linspace(0.04, 0.4, 37), np.arange(0, 360, 30)
OMEGA = 2 * np.pi * HERTZ
DENSITY = pierson_moskowitz(OMEGA, 3, 10)
# Per radian, and lopsided.
SHARES = np.array([3, 4, 2, 1, 1, 0, 0, 0, 0, 0, 0, 1]) / 12 / np.radians(30)
BY_DIRECTION = np.outer(DENSITY, SHARES)
PER_HZ_DEG = 2 * np.pi * np.radians(BY_DIRECTION)


def lines(*columns, separator=","):
    return "".join(
        separator.join(f"{v:.8g}" for v in row) + "\n" for row in np.column_stack(columns)
    )


def read(folder, text, **options):
    (path := folder / "spectrum.txt").write_text(text, "utf-8")
    return impulsea.MeasuredSpectrum.from_file(path, **options)


TAU = 2 * np.pi
BY_FREQUENCY = {
    "hertz": "Frequency (Hz),S (m^2/Hz)\n" + lines(HERTZ, TAU * DENSITY),
    "radians": "omega [rad/s]\tS [m² s/rad]\n" + lines(OMEGA, DENSITY, separator="\t"),
    "mixed": "f (Hz),S (m2/(rad/s))\n" + lines(HERTZ, DENSITY),
    "a row of units": "freq density\nHz m2s\n" + lines(HERTZ, TAU * DENSITY, separator=" "),
    "in a comment": "# S(m2/Hz) f(Hz)\n" + lines(TAU * DENSITY, HERTZ, separator=" "),
    "in a title": "Buoy 7, frequencies in Hz\n" + lines(HERTZ, TAU * DENSITY),
    "periods": "Period (s),Energy density (cm2/Hz)\n" + lines(1 / HERTZ, 1e4 * TAU * DENSITY),
    "decimal commas": "f_Hz;S_m2/Hz\n"
    + lines(HERTZ, TAU * DENSITY, separator=";").replace(".", ","),
    "more columns": "bin,Period (s),Freq (Hz),Bandwidth (Hz),Energy (m*m/Hz)\n"
    + lines(np.arange(37), 1 / HERTZ, HERTZ, 0 * HERTZ + 0.01, TAU * DENSITY),
    "a buoy's hour": "#YY  MM DD hh mm "
    + " ".join(f"{f:.4f}"[1:] for f in HERTZ)
    + "\n2020 01 02 03 40 "
    + lines([TAU * DENSITY], separator=" "),
}


@pytest.mark.parametrize("form", BY_FREQUENCY)
def test_each_form_of_a_spectrum_reads_the_same(tmp_path, form):
    found = read(tmp_path, BY_FREQUENCY[form])
    assert found.frequencies == pytest.approx(OMEGA) and found.densities == pytest.approx(DENSITY)


PAIRS = np.repeat(HERTZ, 12), np.tile(DIRECTIONS, 37)
DIRECTIONAL = {
    "matrix": "m2/Hz/deg, anticlockwise\nf (Hz)," + lines([DIRECTIONS]) + lines(HERTZ, PER_HZ_DEG),
    "no corner": "m2 s/rad2 over omega, ccw\n"
    + lines([DIRECTIONS], separator=" ")
    + lines(OMEGA, BY_DIRECTION, separator=" "),
    "transposed": "m2 s rad-1 by Hz, cartesian\n,"
    + lines([HERTZ])
    + lines(DIRECTIONS, TAU * BY_DIRECTION.T),
    "compass": "Directions from north, m2/Hz/deg\n0,"
    + lines([(90 - DIRECTIONS) % 360])
    + lines(HERTZ, PER_HZ_DEG),
    "long": "# anticlockwise\nf (Hz),dir (deg),S (m2/Hz/deg)\n" + lines(*PAIRS, PER_HZ_DEG.ravel()),
}


def by_direction(spectrum):
    found = random_sea_of(spectrum).by_direction(180, OMEGA.clip(0.2514, 2.513))
    return np.array([found.get(each, 0 * OMEGA) for each in range(0, 360, 5)])


@pytest.mark.parametrize("form", DIRECTIONAL)
def test_each_form_of_a_directional_spectrum_reads_the_same(tmp_path, form):
    with collected_warnings() as warnings:
        found = by_direction(read(tmp_path, DIRECTIONAL[form]))
    expected = by_direction(impulsea.MeasuredSpectrum(OMEGA, BY_DIRECTION, DIRECTIONS))
    assert np.abs(found - expected).max() < 1e-5 * expected.max() and not warnings
    assert found.sum(axis=0) == pytest.approx(DENSITY, rel=1e-3, abs=1e-9)
    mean = found.sum(axis=1) @ np.exp(1j * np.radians(np.arange(0, 360, 5)))
    assert abs(np.angle(-mean, deg=True)) < 0.05


def test_a_buoys_mean_directions_and_spreads_are_kept(tmp_path):
    header = "f (Hz),S (m2/Hz),Mean direction (degT),Spread (deg)\n"
    means = np.where(HERTZ < 0.12, 300.0, 250.0)
    found = by_direction(
        read(tmp_path, header + lines(HERTZ, TAU * DENSITY, means, 0 * HERTZ + 25))
    )
    first = np.exp(1j * np.radians(np.arange(0, 360, 5))) @ found[:, [5, 20]] / DENSITY[[5, 20]]
    assert np.degrees(np.sqrt(2 * (1 - abs(first)))) == pytest.approx(25, rel=0.01)
    assert np.angle(first[1] / first[0], deg=True) == pytest.approx(50, abs=0.1)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("f,S\n" + lines(HERTZ, DENSITY), {}, "whether its frequencies are in Hz or in rad/s"),
        (BY_FREQUENCY["hertz"], {"units": "rad/s"}, "frequencies in Hz, but units says rad/s"),
        (
            "f (Hz)," + lines([DIRECTIONS]) + lines(HERTZ, PER_HZ_DEG),
            {},
            "per degree or per radian",
        ),
        (BY_FREQUENCY["hertz"] + "0.5,-9\n", {}, "line 39: a spectral density is negative"),
        (BY_FREQUENCY["hertz"] + "0.5,999\n", {}, "line 39: 999 looks like the mark"),
        (BY_FREQUENCY["hertz"] + "0.4,1\n", {}, "line 39: this frequency is listed twice"),
        (BY_FREQUENCY["hertz"] + "0.5,x\n", {}, "line 39: expected a number"),
        (BY_FREQUENCY["hertz"].replace("0.04,", ",", 1), {}, "line 2: expected a number"),
        (DIRECTIONAL["matrix"].replace("330", "330,345", 1), {}, "line 3: expected 14 columns"),
        (DIRECTIONAL["long"] + "0.5,0,0\n", {}, "no row for the direction 30"),
        (DIRECTIONAL["matrix"], {"spreading": 2}, "directions of its own"),
    ],
    ids=range(11),
)
def test_a_doubtful_spectrum_is_refused(tmp_path, text, options, message):
    with pytest.raises(impulsea.InputError, match=message):
        read(tmp_path, text, **options)


@given(st.floats(0.2, 500), st.floats(-720, 720))
def test_a_spreading_keeps_the_energy_and_the_mean_direction(spreading, heading):
    sea = random_sea_of(impulsea.SeaState(3, 10, 1, spreading=spreading))
    found = sea.by_direction(heading, OMEGA[[6]])
    shares = np.ravel(list(found.values())) / DENSITY[6]
    angles = np.radians(np.array(list(found)) - heading)
    assert shares.sum() == pytest.approx(1, rel=1e-4)
    assert shares @ np.cos(angles) ** 2 == pytest.approx(
        (spreading + 1) / (spreading + 2), rel=0.02
    )
    assert abs(shares @ np.sin(angles)) < 0.02


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,z\nbow deck,20,0,2.5\n=1+1,-3,1,-2\n",
        "bow deck 20 0 2.5\n=1+1 -3 1 -2\n",
        'Z (mm);X (mm);Y (mm);Remark;Name\n2500;20000;0;"a; b";bow deck\n-2000;-3000;1000;;=1+1\n',
    ],
)
def test_each_form_of_the_points_reads_the_same(tmp_path, text):
    (path := tmp_path / "points.csv").write_text(text)
    found = {each.name: each.position.tolist() for each in read_named_points(path, 9.81)}
    assert found == {"bow deck": [20, 0, 2.5], "=1+1": [-3, 1, -2]}


def test_a_deck_gives_what_the_api_does(tmp_path, command, monkeypatch):
    monkeypatch.setattr("respon.seas.transfer._FREQUENCIES", 100)
    monkeypatch.setattr("respon.seas.resistance._FAR_FIELD_FREQUENCIES", 16)
    deck = replace(SHIP, headings=(0, 60, 120, 180), times="0.4 20 -20 20")
    folder = deck.write(tmp_path / "ship")
    command("potent", folder)
    model, spectrum = (
        impulsea.load_model(folder),
        read(tmp_path, BY_FREQUENCY["hertz"], spreading=300),
    )
    sea, points = [spectrum, impulsea.SeaState(1, 14, offset=70)], {"Brücke 1": (15, 1, 1.5)}
    (folder / "points.csv").write_text("name,x,y,z\nBrücke 1,15,1,1.5\n", "utf-8")
    flags = "--spreading", 300, "--swell", 1, 14, 70

    iwf, table = folder / "sea.iwf", tmp_path / "spectrum.txt"
    passage = (
        "--speed",
        deck.speed,
        "--heading",
        100,
        "--duration",
        100,
        "--step",
        0.25,
        "--ramp",
        20,
    )
    command("impulsea", "waves", "spectrum", table, *flags, *passage, "-o", iwf)
    assert 170 in read_wave_record(iwf)[0].directions
    (folder / "run.rcf").write_text(
        "title\n0 0 0 0 1 0 0 0 0\n0 0 0 2 0 0 0 0 0\n0.5 1\n"
        "run.bpf\nsea.iwf\nPOINTS = points.csv\n"
    )
    command("respon", folder)
    model = impulsea.load_model(folder)
    run = model.simulate(sea, LOADING, heading=100, duration=100, step=0.25, ramp=20, points=points)
    expected = run["simulated_relative_motion"].values
    found = (
        impulsea.load_results(folder)["simulated_relative_motion"].sel(point=list(points)).values
    )
    assert np.abs(found - expected)[:-120].max() < 2e-3 * np.abs(expected).max()
    assert (
        len(read_numbers(folder / "ifoptn.4a")) == 3 * len(read_numbers(folder / "ifoptn.4w")) == 24
    )

    output = tmp_path / "sea.nc"
    printed = command(
        "impulsea",
        "statistics",
        folder,
        "--spectrum",
        table,
        *flags,
        "--headings",
        100,
        "-o",
        output,
    )
    rate = model.statistics(sea, LOADING, headings=100, points=points)["wetness_rate"].values
    assert impulsea.load_results(output)["wetness_rate"].values == pytest.approx(rate, rel=1e-3)
    assert f"Wetness: {3600 * rate.item():.3g} an hour" in printed
