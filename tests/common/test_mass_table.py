"""Mass distributions: their tables as users save them, and the blocks' own mechanics."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea_common.decks.mass_table import read_mass_table
from impulsea_common.errors import InputError
from impulsea_common.geometry.clipping import clipped_panels
from impulsea_common.geometry.panels import Panels
from impulsea_common.loading.blocks import blocks_of

NAN = np.nan
CLEAN = [[-50, 50, 7e6, NAN, NAN, NAN], [-25, 25.5, 3.25e6, NAN, NAN, NAN]]


@pytest.fixture
def read(tmp_path):
    def blocks(text, gravity=9.81, density=1025.0, encoding="utf-8"):
        (path := tmp_path / "masses.csv").write_text(text, encoding)
        return read_mass_table(path, gravity, density)

    return blocks


@pytest.mark.parametrize(
    "text",
    [
        "x_aft,x_fore,mass\n-50,50,7e6\n-25,25.5,3.25e6",
        "-50 50 7e6\n-25 25.5 3.25e6",
        "hull -50 50 7e6\ncargo -25 25.5 3.25e6",
        "# mass[t] x_aft[m] x_fore[m]\n7000 -50 50\n3250 -25 25.5",
        "Item;Weight (t);From (m);To (m)\nHull;7000;-50;50\nCargo;3250;-25;25,5\nTotal;10250;;",
        "Ballast arrival\nMasses in tonnes\n\nName,Aft,Fwd,Mass\nLightship\nHull,-50,50,7000\n"
        "Subtotal,,,7000\nCargo,-25,25.5,3250",
        "x1\tx2\tmass\nmm\tmm\tkg\n-50000\t50000\t7000000\n-25000\t25500\t3250000",
        "Name,Quantity,Unit Mass tonne,Total Mass tonne,Aft. Limit m,Fwd. Limit m\n"
        "Hull,1,7000,7000,-50,50\nTank,50%,6500,3250,-25,25.5",
        "start_m,end_m,mass_t\n-50,50,7000\n-25,25.5,3250",
        f"xmin,xmax,weight (t/m)\n-50,50,70\n-25,25.5,{3250 / 50.5!r}",
        f"aft,fore,weight [kN]\n-50,50,{7e3 * 9.80665}\n-25,25.5,{3250 * 9.80665}",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_tables_as_they_are_saved_give_the_same_blocks(read, text, encoding):
    assert read(text, encoding=encoding).rows == pytest.approx(np.array(CLEAN), nan_ok=True)


def test_stated_units_become_those_of_the_deck(read):
    table = "x_aft (m),x_fore (m),mass (t)\n0,3.048,14.5939"
    assert read(table, density=1.025).rows[0, :3] == pytest.approx([0, 3.048, 14.5939])
    assert read(table, 32.17, 1.99).rows[0, :3] == pytest.approx([0, 10, 1000], rel=1e-5)


def test_a_weight_list_keeps_each_items_centre(read):
    blocks = read("Item,Mass,Aft,Fwd,LCG,TCG,VCG\nHull,6,0,10,4,,3\nAnchor,2,,,9,1.5,7")
    assert blocks.masses @ blocks.middles[:, 0] == pytest.approx(6 * 4 + 2 * 9)
    assert (blocks.aft.min(), blocks.fore.max(), blocks.over_keel) == (0, 10, True)
    assert blocks.rows[-1, :5] == pytest.approx([9, 9, 2, 1.5, 7])


@pytest.mark.parametrize("order", [1, -1])
def test_a_curve_has_the_area_and_centre_of_its_trapezoids(read, order):
    blocks = read("\n".join(["x,mass (kg/m)", *["0,0", "6,2", "6,5", "8,5"][::order]]))
    assert (blocks.total, blocks.centre[0]) == pytest.approx((16, (6 * 4 + 10 * 7) / 16))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x_aft,x_fore,mass\n0,5,1\n9,5,1", "line 3: its fore end, 5, is aft of"),
        ("x_aft,x_fore,mass\n0,5,-1", "line 2: its mass, -1, is negative"),
        ("x_aft,x_fore,mass\n0,5,heavy", "line 2: expected a number for mass"),
        ("x_aft,x_fore,mass\n0,,3", "line 2: this mass has no place"),
        ("aft,fore,mass,lcg\n0,5,1,7", "line 2: its centre, 7, is not between"),
        ("aft,fore,mass,weight\n0,5,1,7", "could each be the mass"),
        ("aft,fore,mass,vcg\n0,5,1,-2", "a VCG is a height over the keel"),
        ("x,mass per length\n0,1\n5,1\n3,1\n9,1", "line 4: the stations of a curve"),
        ("item,lcg,mass\nHull,0,9\nTotal cargo,2,5", "line 3: 'Total cargo' is not the sum"),
        ("0 1\n5 1", "expected columns x_aft, x_fore and mass"),
        ("x_aft,x_fore,mass\n0,5,0", "add up to nothing"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


_PLACE, _SIZE = st.floats(-9, 9), st.floats(0.1, 9)


@given(st.lists(st.tuples(_PLACE, _SIZE, _SIZE, _PLACE, _PLACE, _SIZE), min_size=1), _PLACE)
def test_the_blocks_forward_of_a_cut_have_the_inertia_of_their_points(rows, x):
    """Two Gauss points along each block, and two at its roll radius, have its second moments."""
    rows, expected = np.array(rows), np.zeros((6, 6))
    rows[:, 1] += rows[:, 0]
    for aft, fore, mass, y, z, radius in rows[rows[:, 1] > x]:
        start = max(aft, x)
        for along in (start + fore) / 2 + (fore - start) * np.array([-1, 1]) / np.sqrt(12):
            for across in (y - radius, y + radius):
                moves = np.hstack([np.eye(3), np.cross(np.eye(3), [along, across, z]).T])
                expected += mass * (fore - start) / (fore - aft) / 4 * moves.T @ moves
    assert blocks_of(rows).forward_of(x, 1e-9).matrix() == pytest.approx(expected, abs=1e-8)


@given(st.lists(_PLACE, min_size=12, max_size=12), _PLACE)
def test_the_two_sides_of_a_plane_make_up_any_panel(numbers, x):
    vertices = np.reshape(numbers, (1, 4, 3))
    heights = vertices[..., 0] - x - 1e-7
    sides = [clipped_panels(vertices, sign * heights)[0] for sign in (1, -1)]
    assert (sides[0][..., 0] > x - 1e-6).all()
    whole = Panels(np.concatenate(sides)).vector_areas.sum(axis=0)
    assert whole == pytest.approx(Panels(vertices).vector_areas[0], abs=1e-9)
