import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from impulsea.meshing.offsets import read_offsets
from impulsea_common.console import collected_warnings
from impulsea_common.errors import InputError

X = [-50, -35, -15, 15, 35, 50]
Z = [0, 1.5, 3, 6, 10]
Y = [
    [0, 0, 0, 0, 0],
    [0, 2.5, 3.5, 4.6, 5.5],
    [5, 7, 7.6, 7.7, 7.8],
    [5, 7, 7.6, 7.7, 7.8],
    [0, 2.5, 3.3, 4.2, 5.5],
    [0, 0, 0, 0, 0],
]
POINTS = [[x, y, z] for x, row in zip(X, Y, strict=True) for y, z in zip(row, Z, strict=True)]
NAMES = [f"WL{z}" for z in Z]
BODY = [[x, *row] for x, row in zip(X, Y, strict=True)]
NUMBERED = [[number, *row] for number, row in enumerate(BODY)]


def text_of(rows, separator=",", mark="."):
    return "\n".join(separator.join(str(cell).replace(".", mark) for cell in row) for row in rows)


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def scaled(rows, factors):
    return np.round(np.array(rows) * factors, 7).tolist()


@pytest.fixture
def read(tmp_path):
    def read_table(table):
        (tmp_path / "t.csv").write_text(table if isinstance(table, str) else text_of(table))
        return read_offsets(tmp_path / "t.csv")

    return read_table


def points_of(offsets):
    return np.array([[part.x, *point] for part in offsets.sections for point in part.points[1:]])


LAYOUTS = {
    "bare list": POINTS,
    "bare list under a title": [["My hull"], *POINTS],
    "other names": [["Station", "Half-breadth", "Height"], *POINTS],
    "names out of order": [["Height above BL", "Dist. from midship", "Half beam"]]
    + [[z, x, y] for x, y, z in POINTS],
    "numbers and x": [["Station #", "x", "y", "z"], *([X.index(p[0]), *p] for p in POINTS)],
    "x given once": [["St", "x", "y", "z"]]
    + [[X.index(x), x, y, z] if z == 0 else ["", "", y, z] for x, y, z in POINTS],
    "by waterlines": [["x", "y", "z"], *sorted(POINTS, key=lambda point: point[2])],
    "a note below": [["x", "y", "z"], *POINTS, ["Faired"]],
    "matrix": [["x", *NAMES], *BODY],
    "matrix with numbers": [["Station", "x", *NAMES], *NUMBERED],
    "matrix with bare heights": [["Station", "x", *Z], *NUMBERED],
    "matrix with no names": [["", *Z], *BODY],
    "matrix with named ends": [["Station", "x", *NAMES], ["AP", *BODY[0]], *NUMBERED[1:]],
    "matrix with a row of heights": [["x", "WL0", "WL1", "WL2", "WL3", "DWL"], ["z", *Z], *BODY],
}
LAYOUTS |= {f"{name}, turned": turned(LAYOUTS[name]) for name in LAYOUTS if "matrix" in name}
LAYOUTS["remarks"] = [["x", *NAMES, "Remarks"], *([*row, "fair"] for row in BODY)]
LAYOUTS["x on the right"] = [row[::-1] for row in LAYOUTS["matrix with numbers"]]
LAYOUTS["corner"] = [["x\\z", *Z], *BODY]
LAYOUTS["corner, turned"] = turned([["z\\x", *Z], *BODY])
LAYOUTS["matrix under titles"] = [["Lpp", 100], ["", "", "Half-breadths"], ["x", *NAMES], *BODY]


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ","), ("\t", ".")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_hull(read, layout, separator, mark):
    with collected_warnings() as warnings:
        offsets = read(text_of(LAYOUTS[layout], separator, mark))
    assert points_of(offsets).tolist() == POINTS
    assert offsets.unit is None and not len(offsets.profile) and not warnings


@pytest.mark.parametrize("layout", ["bare list", "matrix with numbers", "matrix with no names"])
def test_spaces_may_part_the_cells(read, layout):
    assert points_of(read(text_of(LAYOUTS[layout], "   "))).tolist() == POINTS


@pytest.mark.parametrize("layout", ["x given once", "matrix with no names, turned"])
def test_a_workbook_is_read_from_the_sheet_with_the_numbers(tmp_path, layout):
    book = Workbook()
    book.active.append(["About this hull"])
    sheet = book.create_sheet()
    for row in [[], *LAYOUTS[layout]]:
        sheet.append([None, *row])
    book.save(tmp_path / "t.xlsx")
    assert points_of(read_offsets(tmp_path / "t.xlsx")).tolist() == POINTS
    sheet["D5"] = "=1+1"
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="no stored results"):
        read_offsets(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls workbooks"),
        (b"PK\x03\x04mimetypeapplication/vnd.oasis.opendocument", r"\(\.ods\) are not read"),
        (b"PK\x03\x04", "not a workbook that can be read"),
    ],
)
def test_spreadsheets_that_are_not_read_are_named(tmp_path, start, message):
    (tmp_path / "t").write_bytes(start + bytes(99))
    with pytest.raises(InputError, match=message):
        read_offsets(tmp_path / "t")


MM, FEET = scaled(POINTS, 1000), scaled(POINTS, 1 / 0.3048)
MIXED = scaled(BODY, [1] + 5 * [1000])


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        ([["x (mm)", "y (mm)", "z (mm)"], *MM], 1e-3),
        (text_of([["x (mm)", "y (mm)", "z (mm)"], *MM], " "), 1e-3),
        ([["x_mm", "Half-breadth in mm", "z/mm"], *MM], 1e-3),
        ([["x", "y", "z"], ["mm", "[mm]", "(mm)"], *MM], 1e-3),
        ([["All dimensions in millimetres"], ["x", "y", "z"], *MM], 1e-3),
        ([["# Units: mm"], *MM], 1e-3),
        ([["x [ft]", "y [ft]", "z [ft]"], *FEET], 0.3048),
        ([["x (in)", "y (in)", "z (in)"], *scaled(FEET, 12)], 0.0254),
        ([["x (m from AP)", "y (cm)", "z (mm)"], *scaled(POINTS, [1, 100, 1000])], 1e-3),
        ([["A 40 ft yacht"], ["Lpp (ft) = 36"], ["LOA", 40, "ft"], ["x", "y", "z"], *POINTS], None),
        ([["Offsets (mm)"], ["x", *(f"WL {1000 * z}" for z in Z)], *scaled(BODY, 1000)], 1e-3),
        (
            [["Half-breadths in mm"], ["x (m)", *(f"{z} m WL" for z in Z)], *MIXED],
            1.0,
        ),
        (
            [["x", *(f"WL{100 * z}cm" for z in Z)], ["m"] + 5 * ["mm"], *MIXED],
            0.01,
        ),
    ],
)
def test_stated_units_are_converted(read, table, unit):
    offsets = read(table)
    assert np.allclose(points_of(offsets), POINTS) and offsets.unit == unit


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", "'"])
def test_thousands_may_be_parted_by_a_mark_that_is_no_decimal_one(read, space):
    rows = [[f"{value:,.1f}".replace(",", space) for value in row] for row in MM]
    table = text_of([["x (mm)", "y (mm)", "z (mm)"], *rows], ";", ",")
    assert np.allclose(points_of(read(table)), POINTS)


@pytest.mark.parametrize("remark", ["chine; hard", "a\tb", '"two\nlines"', '6" plate', '"open'])
def test_a_cell_may_hold_line_ends_and_other_separators(read, remark):
    rows = [[*row, remark if index in (3, 9) else "fair"] for index, row in enumerate(MM)]
    offsets = read([['"x\n(mm)"', '"Half-\nbreadth\n(mm)"', '"z\n(mm)"', "Remarks"], *rows])
    assert np.allclose(points_of(offsets), POINTS)


def test_a_waterline_without_half_breadths_is_reported(read):
    with collected_warnings() as warnings:
        read([["x", *NAMES], *(row[:-1] for row in BODY)])
    assert "the waterline at 10 has no half-breadths" in warnings[0]


def changed(rows, row, column, value):
    rows = [list(cells) for cells in rows]
    rows[row][column] = value
    return rows


LIST, MATRIX = [["x", "y", "z"], *POINTS], LAYOUTS["matrix"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([["Station", "y", "z"], *([4 * X.index(x), y, z] for x, y, z in POINTS)], "their numbers"),
        ([["Station", *NAMES], *([i, *row] for i, row in enumerate(Y))], "their numbers"),
        ([["", *Z], *([2 * i, *row] for i, row in enumerate(Y))], "which way .* 'x, WL0"),
        ([["a", "b", "c"], *POINTS], "do not show which are x, y and z.* 'x, WL0"),
        ([row[1:] for row in MATRIX], "no column is headed x"),
        (changed(LAYOUTS["matrix with no names"], 2, 0, "#REF!"), "line 3: .* found '#REF!'"),
        (changed(MATRIX, 1, 0, "n/a"), "line 2: expected a station's x, found 'n/a'"),
        (changed(LIST, 7, 1, "2.5 m"), "line 8: .* state the unit in the heading"),
        ([["", 0, 3, "six"], *(row[:4] for row in BODY)], "not laid out as a table of offsets"),
        (BODY, "not laid out as a table of offsets"),
        (changed(MATRIX, 0, 4, "DWL"), "line 1: 'DWL' does not give the height"),
        (changed(MATRIX, 3, 3, ""), "line 4: there is no half-breadth at x = -15 and height 3"),
        (changed(MATRIX, 1, 0, ""), "line 2: expected a station's x"),
        (changed(MATRIX, 2, 0, -3.5), "line 4: the station at -15 follows that at -3.5"),
        (changed(MATRIX, 3, 3, 76), "line 4: the half-breadth 76"),
        (changed(MATRIX, 3, 3, "7.6?"), "line 4: expected a number for a half-breadth"),
        (changed(LIST, 7, 0, -3.5), "line 8: this is the only point at x = -3.5"),
        (changed(LIST, 6, 0, -53), "line 7: this is the only point at x = -53"),
        (changed(LIST, 8, 0, -350), "line 9: this is the only point at x = -350"),
        (changed(LIST, 1, 0, -500), "line 2: this is the only point at x = -500"),
        (changed(LIST, 7, 1, 25), "line 8: the half-breadth 25"),
        (changed(LIST, 13, 1, 0.76), "line 14: the half-breadth 0.76"),
        (changed(LIST, 15, 1, 78), "line 16: the half-breadth 78"),
        (changed(LIST, 15, 2, 100), "line 16: the height 100"),
        (changed(LIST, 12, 2, 15), "line 13: the points at x = -15 do not follow"),
        (changed(LIST, 6, 0, ""), "line 7: expected a number for x, found an empty cell"),
        ([["x", "y", "z"], *scaled(POINTS, [1, 1000, 1000])], "differ in their units"),
        ([["x (m)", "y (mm)", "z"], *POINTS], "no unit for the heights"),
        ([["x (s)", "y", "z"], *POINTS], "'x' is in s, which is no length"),
        ([["Lengths in feet"], ["Heights in inches"], *LIST], "speak of ft and of in"),
        ("x\ty\tz\n0\t2,500\t0\n9\t2,500\t0", "line 2: the mark in '2,500' could part"),
        ("x;y;z\n0;2.500;600\n900;2.500;600", "line 2: the mark in '2.500' could part"),
    ],
)
def test_doubtful_tables_are_refused(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_numbered_waterlines_and_strange_units_get_a_warning(read):
    with collected_warnings() as warnings:
        read([["x (cubits)", *(f"WL{number}" for number in range(5))], *BODY])
    assert "'cubits'" in warnings[0] and "waterlines 0 to 4 are taken for heights" in warnings[1]


def test_blank_cells_leave_an_overhang_and_a_bulb(read):
    stern, bow = [-50, "", "-", "", 2, 4], [50, 0, 1.2, "-", 0.5, ""]
    sections = read([MATRIX[0], stern, *BODY[1:-1], bow]).sections
    assert sections[0].points.tolist() == [[0, 6], [2, 6], [4, 10]]
    assert sections[-1].points.tolist() == [[0, 0], [0, 0], [1.2, 1.5], [0, 3], [0.5, 6]]


def test_a_stray_x_joins_its_station_but_a_step_stays(read):
    assert points_of(read(changed(LIST, 7, 0, -35.01))).tolist() == POINTS
    step = [[15.01, 0.9 * y, z] for y, z in zip(Y[3], Z, strict=True)]
    assert [section.x for section in read(LIST + step).sections][3:5] == [15, 15.01]


def test_points_of_the_profile_belong_to_no_station(read):
    stem = [["stem", 30, 0, 0], ["stem", 50, 0, 7], ["", 53, 0, 10]]
    offsets = read(LAYOUTS["numbers and x"] + stem)
    assert offsets.profile.tolist() == [[30, 0], [50, 7], [53, 10]]
    assert points_of(offsets).tolist() == POINTS


@given(st.integers(0, 10**6), st.sampled_from([",", ";", "\t"]), st.booleans(), st.booleans())
def test_any_fair_hull_is_read_back(tmp_path_factory, seed, separator, as_matrix, turn):
    random = np.random.default_rng(seed)
    x = np.round(np.cumsum(random.uniform(1, 9, random.integers(5, 22))) - 20, 2)
    z = np.round(np.cumsum(random.uniform(0.1, 2, random.integers(3, 12))), 2)
    along = 1 - np.abs(2 * (x - x[0]) / np.ptp(x) - 1) ** random.uniform(1.5, 6)
    y = np.round(4 * np.outer(along, ((z - z[0]) / np.ptp(z)) ** random.uniform(0.1, 1.5)), 4)
    points = [[x[i], y[i, j], z[j]] for i in range(len(x)) for j in range(len(z))]
    if as_matrix:
        rows = [["x", *(f"WL {level}" for level in z)], *np.column_stack([x, y])]
        rows = turned(rows) if turn else rows
    else:
        jitter = random.uniform(-2e-3, 2e-3, (len(points), 1)) * [1, 0, 0]
        rows = [["x", "y", "z"], *np.round(points + jitter, 4)[:: -1 if turn else 1]]
    path = tmp_path_factory.mktemp("offsets") / "t.csv"
    path.write_text(text_of(rows, separator, "." if separator == "," else ","))
    assert np.allclose(points_of(read_offsets(path)), points, rtol=0, atol=2.1e-3)


@given(
    st.lists(
        st.lists(
            st.sampled_from(
                [
                    "",
                    "-",
                    "x",
                    "y",
                    "z",
                    "WL1",
                    "WL2",
                    "Station",
                    "m",
                    "stem",
                    "0",
                    "1",
                    "2",
                    "50",
                    "-3",
                    "1,5",
                    '"',
                    "1e29",
                ]
            ),
            max_size=5,
        ),
        max_size=6,
    )
)
def test_no_table_ends_in_a_traceback(tmp_path_factory, rows):
    path = tmp_path_factory.mktemp("offsets") / "t.csv"
    path.write_text(text_of(rows, ";"))
    try:
        assert len(read_offsets(path).sections) > 1
    except InputError as error:
        assert str(error).startswith(str(path))


def test_the_delft_catamaran_has_its_stem(reference):
    offsets = read_offsets(reference / "ships" / "delft372" / "offsets.csv")
    assert len(offsets.sections) == 23 and offsets.unit == 1
    assert offsets.profile[:, 0].tolist() == [1.5435, 1.5, 1.45, 1.4]
