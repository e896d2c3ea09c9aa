"""MoorDyn input files, in each of the layouts that its manual gives, and with faults."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea_common.decks.mooring_file import read_mooring
from impulsea_common.errors import InputError
from impulsea_common.mooring import Hold

NEW = """--------------------- MoorDyn Input File ------------------------------------
One leg with a clump
FALSE    Echo      - echo the input file data (flag)
----------------------- LINE TYPES ------------------------------------------
Name  Diam  MassDen  EA       BA/-zeta  EI    Cd    Ca    CdAx   CaAx
(-)   (m)   (kg/m)   (N)      (N-s/-)   (-)   (-)   (-)   (-)    (-)
main  0.14  120.0    6.0E+08  -1.0      0     2.0   0.8   0.4    0.25
---------------------- POINTS --------------------------------
ID   Type      X         Y       Z       M    V    CdA   CA
(#)  (-)      (m)       (m)     (m)    (kg) (m^3) (m^2) (-)
1   Fixed  -400.0    0.0 -100.0    0    0    0    0
2   Free   -150.0    0.0  -90.0  800  0.5  1.5  0.7
3   Vessel   -5.0    1.0   -4.0    0    0    0    0
---------------------- LINES --------------------------------------
ID  LineType  AttachA   AttachB  UnstrLen  NumSegs  Outputs
(#)   (-)       (-)       (-)      (m)       (-)      (-)
1     main       1         2     250.0      20        -
2     main       2         3     175.0      10        p
---------------------- SOLVER OPTIONS ---------------------------------------
0.001    dtM       - time step to use in mooring integration (s)
2.0e6    kbot      - bottom stiffness (Pa/m)
------------------------ OUTPUTS --------------------------------------------
FairTen1
END
------------------------- need this line --------------------------------------
"""
OLD = """MoorDyn input file of the first version
---------------------- LINE DICTIONARY -----------------------------------
1        NTypes    - number of LineTypes
LineType  Diam    MassDenInAir    EA        BA/-zeta     Can     Cat    Cdn     Cdt
(-)       (m)       (kg/m)        (N)       (Pa-s/-)     (-)     (-)    (-)     (-)
main      0.14      120.0         6.0D8       -1.0       0.8     0.25   2.0     0.4
---------------------- CONNECTION PROPERTIES -----------------------------
3        NConnects - number of connections including anchors and fairleads
Node      Type      X        Y         Z        M        V        FX       FY      FZ     CdA  CA
(-)       (-)      (m)      (m)       (m)      (kg)     (m^3)    (kN)     (kN)    (kN)   (m^2) (-)
1         fix     -400       0       -100       0        0        0        0       0       0    0
2         connect -150       0       -90       800      0.5       0        0       0      1.5  0.7
3         vessel    -5       1        -4        0        0        0        0       0       0    0
---------------------- LINE PROPERTIES -----------------------------------
2        NLines    - number of line objects
Line     LineType  UnstrLen  NumSegs   NodeAnch  NodeFair  Flags/Outputs
(-)      (-)       (m)         (-)       (-)       (-)       (-)
1         main     250          20        1         2         p
2         main     175          10        2         3         -
---------------------- SOLVER OPTIONS-------------------------------------
0.001    DT       - time step
2.0e6    kb       - bottom stiffness
--------------------------------------------------------------------------
"""
BODY = "--- BODIES ---\nID Attachment\n(#) (-)\n1 {} 10 20 -1 0 0 90 0 0 0 0 0 0\n--- POINTS"


def read(folder, text, encoding="utf-8"):
    (folder / "lines.dat").write_bytes(text.encode(encoding))
    return read_mooring(folder / "lines.dat")


def contents(mooring):
    points = [
        (p.hold, *p.position, p.mass, p.volume, p.drag_area, p.added_mass) for p in mooring.points
    ]
    lines = [
        (*list(vars(n.kind).values())[1:], n.ends, n.length, n.segments) for n in mooring.lines
    ]
    return points, lines, mooring.options


def test_each_column_is_read_as_the_manual_says(tmp_path):
    points, lines, options = contents(read(tmp_path, NEW))
    assert points[1:] == [
        (Hold.FREE, -150, 0, -90, 800, 0.5, 1.5, 0.7),
        (Hold.FAIRLEAD, -5, 1, -4, 0, 0, 0, 0),
    ]
    assert lines[1] == (0.14, 120, (6e8,), (-1,), 0, (2, 0.8, 0.4, 0.25), (1, 2), 175, 10)
    assert options == {"dtM": 0.001, "kBot": 2e6}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (OLD, "utf-8"),
        (NEW.replace("\n", "\r\n"), "utf-16"),
        (NEW.replace("   ", "\t").lower(), "utf-8-sig"),
        (NEW.replace("0.25\n", "0.25  # studless, 76 mm\n\n! spare\n# -------\n"), "cp1252"),
        (NEW.replace("main       1         2 ", "MAIN, P1, P2, "), "utf-8"),
        (NEW[: NEW.index("\n------------------------ OUT")], "utf-8"),
    ],
)
def test_other_layouts_give_the_same_mooring(tmp_path, text, encoding):
    assert contents(read(tmp_path, text, encoding)) == contents(read(tmp_path, NEW))


def test_a_point_on_a_body_is_placed_by_that_body(tmp_path):
    text = NEW.replace("--- POINTS", BODY.format("Coupled")).replace("Vessel", "Body1")
    fairlead = read(tmp_path, text.replace("-" * 19 + "--- BODIES", "--- BODIES")).points[2]
    assert np.allclose(fairlead.position, [9, 15, -5]) and not fairlead.in_body_axes


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("120.0", "120,5", "line 7: '120,5' looks like a number with a decimal comma"),
        ("6.0E+08", "rope.txt", "line 7: EA = 'rope.txt' is not a number"),
        ("6.0E+08", "0", "line 7: EA = 0 must be above zero"),
        ("0.4    0.25", "", "line 7: this row ends where its CdAx should be"),
        ("Vessel", "Ship", "line 13: a point cannot be 'Ship'"),
        ("Vessel", "Body2", "line 13: there is no body 2"),
        ("Vessel", "Fixed", "no line ends at a body"),
        ("3   Vessel", "2   Vessel", "line 13: ID 2 is already used on line 12"),
        ("2         3 ", "2         7 ", "line 18: there is no point 7"),
        ("2         3 ", "2         2 ", "line 18: both ends"),
        ("2     main", "2     wire", "line 18: there is no line type 'wire'"),
        ("175.0", "-175", "line 18: UnstrLen = -175 must be above zero"),
        ("  10   ", "  2.5  ", "line 18: NumSegs = 2.5 must be a whole number"),
        ("- LINES -", "- CABLES -", "no rows under a line such as '--- LINES ---'"),
        ("--- POINTS", BODY.format("Free"), "line 11: a body must be Coupled or Fixed"),
        ("--- POINTS", "--- RODS ---\n1 can Fixed\n--- POINTS", "line 9: rods cannot be used"),
        ("0.001    dtM", "bed.txt  WtrDpth", "line 20: a sea bed from a file"),
    ],
)
def test_a_fault_names_its_line(tmp_path, old, new, message):
    assert old in NEW
    with pytest.raises(InputError) as caught:
        read(tmp_path, NEW.replace(old, new))
    assert "lines.dat" in str(caught.value) and message in str(caught.value)


@given(
    st.sampled_from([NEW, OLD]),
    st.integers(0, 1400),
    st.integers(0, 60),
    st.text("0-|,e# \n", max_size=4),
)
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, text, start, count, insert):
    try:
        mooring = read(
            tmp_path_factory.getbasetemp(), text[:start] + insert + text[start + count :]
        )
    except InputError as error:
        assert "lines.dat" in str(error)
    else:
        assert mooring.bodies and all(line.length > 0 for line in mooring.lines)
