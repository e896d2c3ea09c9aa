"""Wave records, sections and mode shapes keep the units that their tables state."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from impulsea.measured import read_elevations
from impulsea.seas import random_sea, record_at_body
from impulsea.sections.shapes import read_cross_section, read_sea_bed
from impulsea_common.console import collected_warnings
from impulsea_common.decks.body_entries import BodyEntry
from impulsea_common.decks.columns import read_columns
from impulsea_common.decks.incident_wave_file import Passage, read_wave_record
from impulsea_common.decks.records import FileName
from impulsea_common.errors import InputError, Place
from potent.setup.mode_shapes import mode_shapes

TIMES = 0.6 * np.arange(400)
WAVE = 0.5 * np.sin(2 * np.pi * TIMES / 8)


def saved(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.9g", ",", header=header, comments="")
    return path


@pytest.mark.parametrize(
    ("header", "second", "metre", "gravity", "factor"),
    [
        ("time (s),elevation (cm)", 1, 100, 9.81, 1),
        ("t [ms],eta [mm]", 1000, 1000, 10, 1),
        ("t,h\nmin,ft", 1 / 60, 1 / 0.3048, 9.81, 1),
        ("# Buoy 4: time in hours and elevation in cm", 1 / 3600, 100, 9.81, 1),
        ("t,eta (m)", 1, 1, 32.174, 1 / 0.3048),
        ("t,eta (ft)", 1, 1, 32.2, 1),
        ("t,eta", 1, 1, 32.2, 1),
    ],
)
def test_a_record_comes_in_the_decks_units(
    tmp_path, command, header, second, metre, gravity, factor
):
    path, out = saved(tmp_path / "r.csv", header, second * TIMES, metre * WAVE), tmp_path / "w"
    options = "--step", 0.6, "--gravity", gravity, "-o", out
    printed = command("impulsea", "waves", "record", path, *options)
    assert np.allclose(read_wave_record(out)[0].elevations[:, 0], factor * WAVE, atol=1e-5)
    assert "Warning" not in printed and ("converted" in printed) == (metre * factor != 1)


@pytest.mark.parametrize("marker", [-999, 9999, 99.99, -32768, 1e20])
@pytest.mark.parametrize("length", [1, 150])
def test_a_gap_marker_is_refused(tmp_path, marker, length):
    values = WAVE.copy()
    values[100 : 100 + length] = marker
    with pytest.raises(InputError, match=f"line 102: .* missing sample, .* has {length} such"):
        read_elevations(saved(tmp_path / "r.csv", "t,eta", TIMES, values), 9.81)


@pytest.mark.parametrize(
    ("header", "values", "gravity", "message"),
    [
        ("t,eta", np.where(np.arange(400) == 50, 3, WAVE), 9.81, "line 52: the elevation 3 is a"),
        ("t,eta", 100 * WAVE, 9.81, "no real sea has a significant height of 141.4"),
        ("t,eta (V)", WAVE, 9.81, "'v', by 'eta', is not a unit"),
        ("t,eta (m)", WAVE, 1.0, "the gravity fits no unit"),
    ],
)
def test_doubtful_records_get_a_warning(tmp_path, header, values, gravity, message):
    with collected_warnings() as warnings:
        read_elevations(saved(tmp_path / "r.csv", header, TIMES, values), gravity)
    assert len(warnings) == 1 and message in warnings[0]


@given(st.integers(0, 10**6), st.floats(0.1, 1.5), st.booleans())
@example(seed=374, step=1.3125, one_group=True)
def test_a_real_sea_in_whole_centimetres_passes(tmp_path_factory, seed, step, one_group):
    times = step * np.arange(1500)
    sea = random_sea(4, 10, 3.3, times[-1], seed)
    values = record_at_body(Passage(0, 180, np.inf, 9.81), sea, step, len(times)).elevations[:, 0]
    if one_group:
        values *= np.exp(-(((times - times[700]) / 15) ** 2))
    path = tmp_path_factory.mktemp("sea") / "r.csv"
    with collected_warnings() as warnings:
        read = read_elevations(saved(path, "t,eta (cm)", times, np.round(100 * values)), 9.81)[1]
    assert np.allclose(read, values, atol=0.0051) and not warnings


@given(
    st.lists(st.tuples(*3 * [st.floats(-1e6, 1e6)]), min_size=1, max_size=6),
    st.sampled_from([(",", "."), (" ", "."), ("\t\t", "."), (";", ","), ("\t", ","), (" ", ",")]),
)
def test_columns_are_read_back_whatever_parts_them(tmp_path_factory, rows, marks):
    rows, (separator, mark) = [*rows, (0.5, 1.5, 2.5)], marks
    lines = [separator.join(f"{value:.17e}".replace(".", mark) for value in row) for row in rows]
    path = tmp_path_factory.mktemp("columns") / "t.txt"
    path.write_text("\n".join([separator.join("abc"), *lines]))
    table = read_columns(path)
    assert (table.values == rows).all() and [c.name for c in table.headings] == list("abc")


def test_filon_takes_its_times_in_seconds(tmp_path, command):
    times = np.linspace(0, 12, 241)
    path = saved(tmp_path / "r.csv", "t (ms),k (cm)", 1000 * times, np.exp(-times))
    printed = command("impulsea", "filon", path, "--step", 1, "--max", 2, "-o", tmp_path / "f")
    cosine = np.genfromtxt(tmp_path / "f", delimiter=",", names=True)["cosine"]
    assert cosine == pytest.approx([1, 0.5, 0.2], rel=1e-3) and "in cm s" in printed


def test_sections_and_beds_are_converted(tmp_path):
    (tmp_path / "s.csv").write_text("y;z\nmm;mm\n-1524,0;0\n0;-304,8\n1524;0")
    assert read_cross_section(tmp_path / "s.csv").breadth == pytest.approx(3.048)
    assert read_cross_section(tmp_path / "s.csv", 32.174).draft == pytest.approx(1)
    (tmp_path / "b.csv").write_text("y (km),z (m)\n0,-5\n0.1,-9")
    assert read_sea_bed(tmp_path / "b.csv").profile.tolist() == [[0, -5], [100, -9]]


def test_a_mode_table_keeps_its_directions_over_a_row_of_units(tmp_path):
    x, ends = np.linspace(-1, 1, 5), np.array([[-1.0, 0, 0], [1, 0, 0]])
    saved(tmp_path / "m.csv", "x,vertical 1,lateral 1\nmm,mm,-", 1000 * x, x, x**2)
    entry = BodyEntry(None, generalized=2, shapes_file=FileName("m.csv", Place(tmp_path / "a")))
    with collected_warnings() as warnings:
        shapes = mode_shapes(entry, ends, 1.0)
    assert np.allclose(shapes(ends / 2)[:, 1], [[0, 0, 0.5], [0, 0.25, 0]])
    assert len(warnings) == 1 and "'vertical 1' is in mm, but is not converted" in warnings[0]
