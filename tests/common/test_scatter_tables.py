"""Scatter tables and tables of criteria, as people save them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from impulsea_common.decks.criteria_table import Statistic, read_criteria
from impulsea_common.decks.scatter_table import read_scatter_table
from impulsea_common.errors import InputError
from impulsea_common.waves.climate import PeriodKind

GRAVITY = 9.81
HEIGHTS, PERIODS = [0.5, 1.5, 2.5], [5, 7, 9, 11]
COUNTS = np.array([[20, 15, 5, 0], [5, 25, 10, 2], [0, 6, 8, 4]])
SAME = {
    "plain": "Hs\\Tz,5,7,9,11\n0.5,20,15,5,0\n1.5,5,25,10,2\n2.5,0,6,8,4",
    "ranges, blanks and totals": "Hs / Tz,4-6,6-8,8-10,10-12,Razem\n0-1,20,15,5,,40\n"
    "1-2,5,25,10,2,42\n2-3,,6,8,4,18\nRazem,25,46,23,6,100",
    "open ends": "Hs\\Tz,<6,6 - 8,8 to 10,>10\n<1,20,15,5,-\n1\u20132,5,25,10,2\n2+,-,6,8,4",
    "upper ends alone": "Hs\\T02,<6,<8,<10,<12\n<1,20,15,5,0\n<2,5,25,10,2\n<3,0,6,8,4",
    "intervals": 'Hs\\Tz,"[4,6)","[6, 8)","[8,10)","[10,12)"\n0<=Hs<1,20,15,5\n1<=Hs<2,5,25,10,2\n'
    "2<=Hs<3,0,6,8,4",
    "shares with decimal commas": "Hs\\Tz;5;7;9;11\n0,0-1,0;0,2;0,15;0,05;0\n"
    "1,0-2,0;0,05;0,25;0,1;0,02\n2,0-3,0;0;0,06;0,08;0,04",
    "per cent signs": "Hs\\Tz\t5\t7\t9\t11\n0.5\t20%\t15%\t5%\t<0.01%\n1.5\t5%\t25%\t10%\t2%\n"
    "2.5\t\t6%\t8%\t4%",
    "titles, and a name over the periods": "Area 9, 1990, 2020\n,Zero-crossing period (s)\n"
    "Hs (m),5,7,9,11\n0.5,20,15,5,0\n1.5,5,25,10,2\n2.5,0,6,8,4\n\nSource: our own",
    "highest first, with totals unlabelled": "Hs\\Tz,5,7,9,11\n2.5,0,6,8,4,18\n1.5,5,25,10,2,42\n"
    "0.5,20,15,5,0,40\n,25,46,23,6,100",
    "periods down": "Tz\\Hs,0.5,1.5,2.5\n5,20,5,0\n7,15,25,6\n9,5,10,8\n11,0,2,4",
    "a corner the other way round": "Tz/Hs,5,7,9,11\n0.5,20,15,5,0\n1.5,5,25,10,2\n2.5,0,6,8,4",
    "from and to": ",Tz from,4,6,8,10,Total,Cum\nHs from,to,6,8,10,12\n0,1,20,15,5,0,40,40\n"
    "1,2,5,25,10,2,42,82\n2,3,0,6,8,4,18,100\nTotal,,25,46,23,6,100\nCum,,25,71,94,100",
    "a name beside the heights": ",,Tz [s]\n,,5,7,9,11\nHs [m],0.5,20,15,5,0\n,1.5,5,25,10,2\n"
    ",2.5,0,6,8,4",
    "spaces": "Hs \\ Tz   5  7  9  11\n0.5  20 15  5  0\n1.5   5 25 10  2\n2.5   0  6  8  4",
    "spaces with no corner": "# Tz across\n  5 7 9 11\n0.5 20 15 5 0\n1.5 5 25 10 2\n2.5 0 6 8 4",
    "centimetres": "Hs (cm) \\ Tz (s),5,7,9,11\n50,20,15,5,0\n150,5,25,10,2\n250,0,6,8,4",
    "a list": "No. of records,Tz (s),Hs (m)\n"
    + "\n".join(f"{COUNTS[i, j]},{PERIODS[j]},{HEIGHTS[i]}" for i, j in np.ndindex(3, 4))
    + "\n100,Total,",
}


@pytest.fixture
def read(tmp_path):
    def run(text, reader=read_scatter_table, *more):
        (path := tmp_path / "table.csv").write_text(text, "utf-8")
        return reader(path, GRAVITY, *more)

    return run


def assert_is_the_table(climate):
    assert climate.kind is PeriodKind.ZERO_CROSSING
    assert climate.heights == pytest.approx(HEIGHTS) and climate.periods == pytest.approx(PERIODS)
    assert climate.shares == pytest.approx(COUNTS / 100)


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_same_climate(read, form, caplog):
    assert_is_the_table(read(SAME[form]))
    assert "WARNING" not in caplog.text


def test_a_workbook_with_its_table_off_the_corner(tmp_path):
    sheet = (book := Workbook()).active
    sheet["B2"], sheet["C3"], sheet["B4"] = "Our site, all year", "Tz (s)", "Hs (m)"
    for (i, j), count in np.ndenumerate(COUNTS):
        sheet.cell(4, 3 + j, PERIODS[j]), sheet.cell(5 + i, 2, f"{i} - {i + 1}")
        sheet.cell(5 + i, 3 + j, count / 100 or None)
    book.save(tmp_path / "site.xlsx")
    assert_is_the_table(read_scatter_table(tmp_path / "site.xlsx", GRAVITY))


@given(
    st.lists(st.lists(st.integers(0, 999), min_size=4, max_size=4), min_size=3, max_size=3),
    st.sampled_from([",", ";", "\t"]),
    st.booleans(),
)
def test_any_counts_are_read_back_with_zeros_left_blank(tmp_path_factory, counts, mark, totals):
    counts = np.array(counts) + np.eye(3, 4, dtype=int) + np.eye(3, 4, 1, dtype=int)
    rows = [["Hs\\Tp", *PERIODS, *["Total"] * totals]]
    rows += [[h, *row, *[sum(row)] * totals] for h, row in zip(HEIGHTS, counts, strict=True)]
    path = tmp_path_factory.mktemp("counts") / "table.txt"
    path.write_text("\n".join(mark.join(str(cell or "") for cell in row) for row in rows))
    assert read_scatter_table(path, GRAVITY).shares == pytest.approx(counts / counts.sum())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hs\\T,5,7\n0.5,1,2\n1.5,3,4", "does not say which period"),
        ("Hs\\Tp,5,7\n0.5,1,-2\n1.5,3,4", "line 2: a count or a share cannot be negative"),
        ("Hs\\Tp,5,7\n0.5,1,x\n1.5,3,4", "line 2: expected a number"),
        ("Hs\\Tp,5,7\n0-1,1,2\n02-Jan,3,4", "line 3: '02-Jan' is a date"),
        ("Hs\\Tp,5,7\n0.5,1,2\n1.5,3,4\n0.5,1,1", "line 4: the classes are out of order"),
        ("Hs\\Tp,5,7\n0.5,1,2\n1.5,3,4\n,9,1", "line 4: a number here has no height or no period"),
        ("Hs\\Tp,5,7\n0.5,1,2,9\n1.5,3,4", "line 2: a number here has no height or no period"),
        ("Hs\\Tp 5 7 9\n0.5 1 2 3\n1.5 3 4", "line 3: expected 3 counts, found 2"),
        ("Hs\\Tp,5,7\n>0,60,40\n>1,30,30\n>2,1,5", "cumulative"),
        ("Hs\\Tp,#REF!,7,9\n0.5,4,2,1\n1.5,3,4,1", "line 1: expected a period over column 2"),
        ("Hs\\Tp,5,7,9x\n0.5,4,2,1\n1.5,3,4,1", "line 2: a number here has no height or no period"),
        ("Hs\\Tp,5,7\n0.5,0,0\n1.5,0,0", "every count is zero"),
        ("Hs\\Tp,0,7\n0.5,1,1\n1.5,0,1", "periods here|period of 0"),
        ("Hs\\Tp,5,7\n50,1,2\n150,3,4", "too steep"),
        ("Time,Hs,Tp\n1,0.5,7\n2,0.6,7.2", "no column is headed count"),
        ("0.5,1,2\n1.5,3,4", "expected the periods here"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_period_may_be_named_but_not_contradicted(read):
    unnamed = SAME["plain"].replace("Tz", "T")
    assert_is_the_table(read(unnamed, read_scatter_table, PeriodKind.ZERO_CROSSING))
    with pytest.raises(InputError, match="gives the zero-crossing period"):
        read(SAME["plain"], read_scatter_table, PeriodKind.PEAK)


def test_sums_that_do_not_agree_are_told(read, caplog):
    read("Hs\\Tp,5,7\n0.5,40.5,20\n1.5,10,10\nTotal,20,60")
    assert "totals do not match" in caplog.text and "sum to 80.5" in caplog.text


def test_the_periods_of_a_pierson_moskowitz_sea_are_its_closed_forms():
    """The moments of omega^-5 exp(-5 / 4 omega^4) are gamma functions."""
    from math import gamma

    for kind, order in zip(list(PeriodKind)[1:], (2, 1, -1), strict=True):
        expected = (1.25 ** (order / 4) * gamma(1 - order / 4)) ** (-1 / order)
        assert kind.over_peak_period(1.0) == pytest.approx(expected, rel=1e-6)


def test_criteria_with_units_in_their_cells_and_headings(read):
    roll, bow = read(
        "Our limits\nCriterion;Quantity;Statistic;Limit;X (ft);Z (ft);Duration (min);Source\n"
        '"Roll; all hands";Roll;RMS;4,5\u00b0;-;-;;a guess\nBow;Vertical_Acceleration;MPM;'
        "0,4 g;100;10;30;\nThese are not rules.",
        read_criteria,
    )
    assert (roll.name, roll.limit, roll.unit) == ("Roll; all hands", 4.5, "\u00b0")
    assert (bow.response, bow.statistic) == ("vertical acceleration", Statistic.MAXIMUM)
    assert (bow.limit, bow.unit, bow.hours, bow.position[1]) == (0.4, "g", 0.5, None)
    assert bow.position[::2] == pytest.approx((30.48, 3.048))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("response,limit\nroll,4", "expected a header"),
        ("response,statistic,limit\nroll,mean,4", "line 2: 'mean' is not a statistic"),
        ("response,statistic,limit\nroll,rms,", "line 2: expected a number for the limit"),
        ("response,statistic,limit\nroll,rms,4,5", "line 2: expected 3 columns"),
        ("response,statistic,limit,unit\nroll,rms,4 deg,rad", "in 'deg', but its unit is 'rad'"),
        ("response,statistic,limit,uniit\nroll,rms,4,rad", "the nearest is 'unit'"),
    ],
)
def test_a_bad_criterion_is_refused_with_its_line(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, read_criteria)
