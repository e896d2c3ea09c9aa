import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import BSpline

from impulsea_common.decks.patch_keys import Subdivision, plate_ranges
from impulsea_common.errors import InputError, Place
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.meshes.formats import read_mesh
from verify.analytic_bodies import BODIES, HEMISPHERE, analytic, quadrilaterals
from verify.decks import Deck, take_in

CYLINDER = analytic(-1, 2, "1. 0.5", "0")
BOX = [
    [(2, 0, 0), (2, 0, -1), (2, 1, -1), (2, 1, 0)],
    [(2, 1, 0), (2, 1, -1), (0, 1, -1), (0, 1, 0)],
    [(2, 0, -1), (0, 0, -1), (0, 1, -1), (2, 1, -1)],
]


def saved(folder, text, name="body.gdf"):
    (folder / name).write_text(text)
    return folder / name


def intake(path, curved=True, height=0.0, size=None):
    return take_in(path, height, subdivision=Subdivision(size), curved=curved)


def volumes(*arguments, **options):
    return hydrostatics(intake(*arguments, **options).accepted()).volumes


@pytest.mark.parametrize("name", BODIES)
def test_each_analytic_body_has_the_volume_of_its_closed_form(tmp_path, name):
    text, volume, height = BODIES[name]
    path = saved(tmp_path, text)
    assert volumes(path, True, height) == pytest.approx([volume] * 3, rel=1e-4)
    assert volumes(path, False, height) == pytest.approx([volume] * 3, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "volume", "tolerance"),
    [
        ("wamit/semi_iea22_bspline/Semi.gdf", 24727.4, 1e-3),
        ("meshes/rhino_bspline_igdef1.gdf", 20206.3, 2e-3),
        ("meshes/analytic_semisub_igdef-10.gdf", 50708.6, 2e-3),
    ],
)
@pytest.mark.parametrize("curved", [True, False])
def test_published_files_have_wamits_volume(reference, name, volume, tolerance, curved):
    assert np.median(volumes(reference / name, curved)) == pytest.approx(volume, rel=tolerance)


def spline_text(knots, orders, net, per_line):
    def wrapped(values):
        words = [f"{value:.17g}" for value in values]
        return [" ".join(words[i : i + per_line]) for i in range(0, len(words), per_line)]

    spans = [len(t) - 2 * k + 1 for t, k in zip(knots, orders, strict=True)]
    lines = ["spline", "1 1", "0 0", "1 1", "", "{} {}".format(*spans), "{} {}".format(*orders)]
    points = [" ".join(f"{x:.17g}" for x in point) for point in net.reshape(-1, 3)]
    return "\n".join([*lines, *wrapped(knots[0]), *wrapped(knots[1]), *points, ""])


@given(
    st.tuples(st.integers(1, 4), st.integers(1, 4)),
    st.tuples(st.integers(2, 5), st.integers(2, 5)),
    st.integers(1, 9),
    st.integers(0, 999),
)
def test_a_spline_patch_is_the_sum_of_its_basis_functions(
    tmp_path_factory, spans, orders, per_line, seed
):
    rng = np.random.default_rng(seed)
    sizes = np.add(spans, orders) - 1
    knots = [np.cumsum(rng.uniform(0.2, 2, size)) - 3 for size in sizes + orders]
    net, where = rng.normal(size=(*sizes[::-1], 3)), rng.uniform(-1, 1, (2, 5))
    path = saved(tmp_path_factory.mktemp("spline"), spline_text(knots, orders, net, per_line))
    along, across = (
        BSpline.design_matrix(np.interp(at, [-1, 1], t[[k - 1, -k]]), t, k - 1).toarray()
        for at, t, k in zip(where, knots, orders, strict=True)
    )
    (patch,) = read_mesh(path).patches.patches
    assert patch(*where) == pytest.approx(np.einsum("pi,pj,jix->px", along, across, net))


SQUARE = spline_text([[0, 0, 1, 1]] * 2, (2, 2), np.arange(12.0).reshape(2, 2, 3), 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (analytic(2, 0, "hull.ms2"), "line 4: IGDEF = 2 is a MultiSurf model"),
        (analytic(-12, 7, "1 1"), "line 4: IGDEF = -12 is WAMIT's body SPAR,"),
        (analytic(-33, 7, "1 1"), "CIRCCYL_MULTI"),
        (analytic(5, 1, "1 1"), "GEOMXACT.*Python function"),
        (analytic(-1, 4, "1 1"), "line 4: NPATCH = 4 is not allowed; give 1 or 2 or 3"),
        (analytic(-1, 2, "1. -1."), "line 6: DRAFT = -1"),
        (analytic(-1, 2, "1. 1.", "2"), "line 7: INONUMAP = 2"),
        (analytic(-7, 3, "1. 1. 1.5"), "line 6: RADMP = 1.5.*between 0 and RADIUS"),
        (analytic(-9, 12, "8 35 43", "12 10"), "line 7: WIDTH"),
        (analytic(-10, 6, "115 22 40 -21 -11", "120 8.8 2"), "line 7: DCOL"),
        (analytic(-14, 4, "1. 2."), "ends where DRAFT should be"),
        (analytic(-3, 1, "1.", symmetry="0 1"), "ISX = 1"),
        (analytic(-1, 1, "1. 1."), "open at its bottom.*patch 1"),
        (quadrilaterals(np.array(BOX)[:, ::-1]), "inside out.*u x v"),
        (quadrilaterals(BOX).replace("3 0", "4 0"), "NPATCH is 4, but it holds 3"),
        (SQUARE.replace("0 0 1 1", "0 1 0 1", 1), "line 8: VKNTUG of patch 1 = 0 is below"),
        (SQUARE.replace("3 4 5", "3 4 5 6"), "line 11: this line does not hold whole control"),
        (SQUARE.replace("9 10 11\n", ""), "ends where XCOEF of patch 1"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        volumes(saved(tmp_path, text))


def test_nlines_and_inonumap_may_be_left_out(tmp_path):
    bare = "old layout\n1 1\n1 1\n2 -1\n1. 0.5\n"
    assert volumes(saved(tmp_path, bare)) == pytest.approx(math.pi / 2)


@pytest.mark.parametrize("height", [0.1, 0.4, 0.8])
def test_a_raised_patch_is_trimmed_at_the_surface(tmp_path, height):
    draft, path = 1 - height, saved(tmp_path, HEMISPHERE)
    hull = intake(path, height=height).accepted()
    assert hydrostatics(hull).volumes == pytest.approx(math.pi * draft**2 * (1 - draft / 3), 1e-5)
    assert np.hypot(*hull.waterline.starts[:, :2].T) == pytest.approx(math.sqrt(1 - height**2))


def test_a_patch_that_is_cut_on_a_slant_needs_flat_panels(tmp_path):
    # A square on its corner, one corner of which is dry.
    wedge = [(1, 0, 0.5), (1, 1, -0.5), (1, 0, -1.5), (1, -1, -0.5)]
    sides = [
        [a, (0, *a[1:]), (0, *b[1:]), b] for a, b in zip(wedge, np.roll(wedge, -1, 0), strict=True)
    ]
    path = saved(tmp_path, quadrilaterals([wedge[::-1], *np.array(sides)[:, ::-1]], "1 0"))
    assert volumes(path, curved=False) == pytest.approx(2 * (2 - 0.25))
    with pytest.raises(InputError, match=r"patch 1 on a slant.*KSPLIN = 1"):
        volumes(path)


def test_the_nonuniform_mapping_is_the_manuals(tmp_path):
    side, bottom, _ = read_mesh(saved(tmp_path, analytic(-1, 3, "2. 3.", "1"))).patches.patches
    v = np.linspace(-1, 1, 9)
    share = (1 + v) / 2
    assert side(0 * v, v)[:, 2] == pytest.approx(-3 * (3 * share**2 - 2 * share**3))
    assert np.hypot(*bottom(0 * v, v)[:, :2].T) == pytest.approx(2 * (1 - share**2))


@pytest.mark.parametrize("size", [0.4, 0.21, 0.1])
def test_no_panel_is_longer_than_panel_size(tmp_path, size):
    path = saved(tmp_path, analytic(-1, 2, "1. 0.7", "1"))
    longest = np.linalg.norm(intake(path, False, size=size).hull.sector.sides, axis=2).max()
    assert 0.7 * size < longest < 1.02 * size


def unknowns(folder, spl, keys="", mesh=CYLINDER):
    deck = Deck(saved(folder, mesh), keys=keys + "\nLID = off", modes=(3,))
    saved(folder, spl, "body.SPL")
    return deck.solver().unknowns


@pytest.mark.parametrize(
    ("spl", "keys", "expected"),
    [
        ("title\n4 2\n4 4\n4 4\n5 5\n3 2\n3 2\n3 3\n4 4\n", "", 7 * 5 + 5 * 3),
        ("4 2\n3 2\nThe orders are left to the configuration.\n", "", 6 * 4 + 5 * 4),
        ("title\n4 2\n3 2\n", "KSPLIN = 2", 5 * 3 + 4 * 3),
        ("title\n4 2\n6 3\n", "KSPLIN = 1", 8 + 18),
        ("title\n4 4\n4 4\n5 5\n2 2\n3 3\n4 4\n", "PANEL_SIZE = 0.8", 5 * 4 + 3 * 3),
        ("title\n9 9 NU NV\n9 9 NU NV\n", "PANEL_SIZE = 0.8", 4 * 3 + 4 * 4),
        ("title\n4 2 NU NV (side)\n3 2 NU NV (bottom)\n9 9 NU NV (lid)\n", "", 6 * 4 + 5 * 4),
    ],
)
def test_an_spl_file_gives_what_the_keys_leave_open(tmp_path, spl, keys, expected):
    assert unknowns(tmp_path, spl, keys) == expected


def test_an_spl_file_sets_only_the_total_where_the_patches_are_not_wamits(tmp_path):
    count = unknowns(tmp_path, "title\n" + "8 5\n" * 10, "KSPLIN = 1", BODIES["SEMISUB"][0])
    assert count == pytest.approx(400, rel=0.1)


@pytest.mark.parametrize(
    ("spl", "message"),
    [
        ("title\n4 2\n4 4\n3 2\n", "3 lines of numbers for NPATCH = 2"),
        ("title\n4 2\nx 2\n3 2\n", "line 3: expected two numbers"),
        ("title\n4 2\n0 2\n", "line 3: NU = 0"),
        ("title\n4 2\n4\n", "line 3: this line needs two numbers"),
        ("title\n4 2\n3 1\n4 2\n3 3\n", "line 3: KV = 1"),
        ("title\n4 2 NU NV\n", "given for 1 patches"),
    ],
)
def test_a_bad_spl_file_is_refused(tmp_path, spl, message):
    with pytest.raises(InputError, match=f"body.SPL.*{message}"):
        unknowns(tmp_path, spl)


BOWL = """
from math import cos, pi, sin
ULEN, ISX, ISY = 2, 1, 1
def surface(u, v):
    around, down = pi * (1 + u) / 4, pi * (1 + v) / 4
    return 3 * cos(down) * cos(around), 2 * cos(down) * sin(around), -sin(down)
"""


def test_a_python_surface_may_be_written_for_single_numbers(tmp_path):
    path = saved(tmp_path, BOWL, "bowl.py")
    assert volumes(path) == pytest.approx(4 * math.pi) and read_mesh(path).scales.length == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-sin(down)", "-sine(down)", "bowl.py, line 6: NameError"),
        ("def surface(u, v):", "def surface(u, v)", "line 4: SyntaxError"),
        ("def surface", "def other", "give a function surface"),
        (", -sin(down)", "", "patch 1 must return three finite values"),
        ("-sin(down)", "float('nan')", "patch 1 must return three finite values"),
        ("2, 1, 1", "2, 1, 'yes'", "ISY must be 0 or 1"),
        ("(1 + u)", "(1 - u)", "inside out"),
    ],
)
def test_a_bad_python_surface_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        volumes(saved(tmp_path, BOWL.replace(old, new), "bowl.py"))


def test_a_crease_within_a_patch_is_reported(tmp_path):
    kinked = BOWL.replace("3 * cos(down)", "3 * min(1, 2.7 * (1 - v) / 2)")
    found = intake(saved(tmp_path, kinked, "bowl.py"), size=2.0).findings
    assert any("patch 1 has a crease" in warning for warning in found.warnings)


@given(
    st.lists(st.tuples(st.integers(1, 9999), st.integers(0, 50)), min_size=1, max_size=6),
    st.sampled_from(["({} {})", "({},{})", "( {} - {} )", "{}-{}"]),
    st.sampled_from([" ", ", ", "\t"]),
    st.sampled_from(["", "  strakes", " (the heave plates)"]),
)
def test_npdipole_takes_numbers_and_ranges(pairs, form, gap, comment):
    words = [form.format(first, first + more) if more else str(first) for first, more in pairs]
    ranges = plate_ranges(gap.join(words) + comment, Place("run.pcf"))
    assert [(each.first, each.last - each.first) for each in ranges] == pairs


@pytest.mark.parametrize(
    ("mesh", "changes", "message"),
    [
        (CYLINDER, {"keys": "KSPLIN = 7"}, "line 11: KSPLIN = 7"),
        (CYLINDER, {"keys": "KSPLIN = 2.5"}, "line 11: KSPLIN = 2.5"),
        (CYLINDER, {"keys": "PANEL_SIZE = 0"}, "line 11: PANEL_SIZE = 0"),
        (CYLINDER, {"keys": "PANEL_SIZE = 1e-9"}, "line 11: .*make the panels larger"),
        (CYLINDER, {"keys": "KSPLIN(1) = 3"}, "for all the bodies"),
        (CYLINDER, {"keys": "KSPLIN = 3", "speed": 0.2}, "line 11: B-splines are for zero speed"),
        (CYLINDER, {"keys": "KSPLIN = 3", "flags": "0 1 0 0"}, "potential formulation"),
        (np.array(BOX, float), {"keys": "KSPLIN = 3"}, "body.gdf lists flat panels"),
        (CYLINDER, {"keys": "NPDIPOLE = 3"}, "line 11: NPDIPOLE names 3.*from 1 to 2"),
        (CYLINDER, {"keys": "NPDIPOLE = (2 1)"}, "rising ranges"),
        (CYLINDER, {"keys": "NPDIPOLE = 1.5"}, "is not allowed"),
        (CYLINDER, {"keys": "NPDIPOLE = 1 to 2"}, "is not allowed"),
        (CYLINDER, {"keys": "NPDIPOLE(2) = 1"}, "there is no body 2"),
    ],
)
def test_bad_keys_name_their_line(mesh, changes, message):
    with pytest.raises(InputError, match=message):
        Deck(mesh, **changes).prepare()


@settings(max_examples=15)
@given(st.integers(1, 6), st.sampled_from([0.3, 0.8, 1.0]), st.sampled_from([0.2, 0.7, 0.95, 1.0]))
def test_a_semisubmersible_closes_wherever_its_columns_stand(tmp_path_factory, count, size, spread):
    radius = 10 * size
    tightest, widest = 2.1 * radius, (200 - 2 * radius) / max(count - 1, 1)
    columns = f"{tightest + spread * (widest - tightest)} {radius} {count}"
    text = analytic(-10, 9, "200. 20. 40. -30. -20.", columns)
    volume = 2 * ((180 * 20 + 100 * math.pi) * 10 + count * math.pi * radius**2 * 20)
    found = volumes(saved(tmp_path_factory.mktemp("semi"), text))
    assert found == pytest.approx([volume] * 3, rel=3e-4)


@pytest.mark.parametrize("height", [-0.002, 0.002])
def test_a_side_that_is_nearly_on_the_surface_becomes_the_waterline(tmp_path, height):
    hull = intake(saved(tmp_path, analytic(-1, 2, "1. 0.5", "1")), height=height).accepted()
    assert hull.waterline.lengths.sum() == pytest.approx(2 * math.pi, rel=1e-3)
    assert hydrostatics(hull).volumes == pytest.approx([math.pi * (0.5 - height)] * 3)
