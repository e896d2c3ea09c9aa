import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea_common.decks.body_entries import Placement
from impulsea_common.decks.body_properties import read_body_properties
from impulsea_common.decks.file_names import find_potential_control, find_response_control
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.decks.potential_control import BasisFlowKind, Switch, read_potential_control
from impulsea_common.decks.response_control import Integration, Output, read_response_control
from impulsea_common.errors import InputError, Place

PCF = """Coque d'été
1 0 0 0 1.5 -1   IPOT ISOR IVEL IGREEN U HBOT
1
hull.gdf
1.0 2.0 -0.5 30.0
0 1
1 1 1 1 1 1 0
0.05 10.0 -4.0 6.0
2
180.0 22.5
0
"""
RCF = "title\n1 2 1 0 0 0 0 0 0\n2 0 90\n1 1 0 1 0 0 0 0 0\n0.1 0.3\nbody.bpf\nDENSITY = 1000\n"


@pytest.fixture
def write(tmp_path):
    (tmp_path / "hull.gdf").write_text("mesh")

    def save(text, name="deck.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def settings_of(control):
    found = {
        **vars(control),
        "bodies": replace(control.bodies[0], mesh_file=control.bodies[0].mesh_file.find("GDF")),
    }
    found["times"] = replace(control.times, place=None)
    return {k: v for k, v in found.items() if k not in ("text", "speed_and_depth_place")}


def test_pcf_gives_named_settings(write):
    control = read_potential_control(write(PCF + "basis_flow = Double-Body ! why\nLID=off"))
    assert (control.speed, control.depth, control.headings) == (1.5, math.inf, (180, 22.5))
    assert control.bodies[0].placement == Placement(1, 2, -0.5, 30)
    assert control.potential_formulation and not control.source_formulation
    assert (control.times.step, control.times.diffraction_span) == (0.05, (-4, 6))
    assert (control.basis_flow, control.lid) == (BasisFlowKind.DOUBLE_BODY, Switch.OFF)
    assert control.filter is Switch.AUTO


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", " \t\n\n"])
def test_encodings_and_line_ends_change_nothing(write, encoding, ending):
    clean = settings_of(read_potential_control(write(PCF)))
    saved = write(PCF.replace("\n", ending), encoding=encoding)
    assert settings_of(read_potential_control(saved)) == clean


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1 1 1 1 1 1 0", "6*1"),
        ("1 1 1 1 1 1 0", "1,1,1,1,1,1,0"),
        ("1 1 1 1 1 1 0", "1 1 1\n1 1 1\n0"),
        ("0.05 10.0 -4.0 6.0", "5.D-2,\t1d1, \u22124.0 +.6E+01 / times"),
        ("hull.gdf", "HULL.GDF   the mesh"),
        ("hull.gdf", "'hull.gdf'"),
        ("22.5\n0\n", "22.5"),
        ("22.5\n0\n", "22.5\n0\nunused.bff\n\x1a"),
        ("2\n180.0", "2 180.0"),
        ("0 1\n", "! which problems\n0 1\n"),
        ("Coque", "\nCoque"),
    ],
)
def test_other_ways_of_typing_change_nothing(write, old, new):
    clean = settings_of(read_potential_control(write(PCF)))
    assert settings_of(read_potential_control(write(PCF.replace(old, new)))) == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 0 0 0 1.5", "2 0 0 0 1.5", "line 2: IPOT = 2 is not allowed"),
        ("1 0 0 0 1.5", "0 0 0 0 1.5", "line 2: .*nothing is solved"),
        ("1.5", "-1.5", "line 2: U = -1.5 is negative"),
        ("1.5", "NaN", "line 2: expected a number for U"),
        ("1.5", "1e999", "line 2: .*too large"),
        ("1.5", "1,5", "line 2: '1,5' looks like a number with a decimal comma"),
        ("22.5", "22,5", "line 10: '22,5' looks like"),
        ("1.5 -1 ", "1.5 ", "line 2: expected a number for HBOT"),
        ("1.5 -1   IPOT ISOR IVEL IGREEN U HBOT", "1.5", "Line 2 may be short.*HBOT"),
        ("1 0 0 0 1.5", "1,,0,0,0,1.5", "line 2: a value is missing"),
        ("-4.0 6.0", "4.0 6.0", "line 8: MINTD = 4.0 cuts off"),
        ("180.0 22.5\n0\n", "180.0", "ends where BETA.2. should be"),
        ("22.5\n0\n", "22.5\nFILTRE = on", "line 11: unknown key FILTRE.*FILTER"),
        ("22.5\n0\n", "22.5\nDENSITY = 1", "belongs in the RCF"),
        ("22.5\n0\n", "22.5\nLID = yes", "give auto or on or off"),
        ("22.5\n0\n", "22.5\nLID = on\nLID = off", "already set on line 11"),
        ("22.5\n0\n", "22.5\nKSPLIN = 0", "KSPLIN = 0 is not allowed"),
        ("22.5\n0\n", "22.5\nDOMAIN = frequency", "DOMAIN = frequency lacks|add `FREQUENCIES"),
    ],
)
def test_bad_pcf_names_line_and_cause(write, old, new, message):
    with pytest.raises(InputError, match=f"deck.txt.*{message}"):
        read_potential_control(write(PCF.replace(old, new)))


def test_dropped_values_are_reported(write, caplog):
    control = read_potential_control(write(PCF.replace("22.5", "22.5 45.0")))
    assert control.headings == (180, 22.5)
    assert "line 10: 1 more value(s) after BETA(2)" in caplog.text


def test_rcf_gives_named_settings(write):
    control = read_response_control(write(RCF))
    assert (
        Output.STEADY_FORCES in control.outputs and Output.DIFFRACTION_FORCES not in control.outputs
    )
    assert control.radiation_integration is Integration.TUCK
    assert control.diffraction_integration is Integration.DIRECT
    assert (control.haskind_headings, control.density) == ((0, 90), 1000)
    assert control.motions_by_haskind
    assert control.frequencies == pytest.approx([0.1, 0.2, 0.3])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 2 1 0 0 0 0 0 0", "1 2 1 0 0 0 0 1 0", r"ITOPTN\(8\) = 1 .*not available"),
        ("1 2 1 0 0 0 0 0 0\n2 0 90", "9*0", r"IFOPTN\(2\) = 1 uses the Haskind"),
        ("0.1 0.3", "1e-9 3", "the limit is"),
        ("body.bpf\n", "", "name a BPF"),
        ("1000", "1000,5", "decimal comma"),
    ],
)
def test_bad_rcf_names_the_cause(write, old, new, message):
    with pytest.raises(InputError, match=message):
        read_response_control(write(RCF.replace(old, new)))


def test_bpf_reads_its_matrices_by_rows(write):
    matrix = np.arange(36).reshape(6, 6)
    rows = "\n".join(" ".join(map(str, row)) for row in matrix)
    body = read_body_properties(write(f"t\n1 1 2 3\n1 0 0\n0 2 0\n0 0 3\n0\n0\n1\n{rows}"), 1, 6)
    assert body.mass is None and body.damping is None
    assert (body.stiffness == matrix).all() and (
        body.loadings[0].radii_of_gyration == np.diag([1, 2, 3])
    ).all()


def test_file_names_may_hold_spaces_and_the_wrong_case(write, tmp_path):
    pcf, rcf = write("x", "my run.pcf"), write("x", "Run.rcf")
    write("my run.pcf  ! first\r\n\r\nRUN.RCF\r\n", "fnames.td")
    assert (find_potential_control(tmp_path), find_response_control(tmp_path)) == (pcf, rcf)


@given(
    st.lists(st.floats(-1e20, 1e20), min_size=1, max_size=9),
    st.sampled_from([" ", ",", ", ", "\t"]),
    st.sampled_from("EeDd"),
)
def test_any_numbers_read_back(values, separator, exponent):
    line = separator.join(f"{value:.17e}".replace("e", exponent) for value in values)
    assert [number.value for number in leading_numbers(line + " words", Place("f"))[0]] == values


@given(st.integers(0, len(PCF)), st.integers(0, 12), st.binary(max_size=6))
def test_a_damaged_pcf_is_read_or_refused_but_never_crashes(tmp_path_factory, start, length, junk):
    path, data = tmp_path_factory.getbasetemp() / "damaged.pcf", PCF.encode()
    path.write_bytes(data[:start] + junk + data[start + length :])
    try:
        assert read_potential_control(path).speed >= 0
    except InputError as error:
        assert str(error).startswith(str(path))
