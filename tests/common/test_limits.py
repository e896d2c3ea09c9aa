"""Input that would fill the memory or never finish is refused, with its real cause."""

from dataclasses import replace

import numpy as np
import pytest

import impulsea.cli
from impulsea.meshing.shapes import box
from impulsea_common.decks import incident_wave_file
from impulsea_common.decks.incident_wave_file import read_wave_record
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.errors import InputError, Place
from impulsea_common.meshes.formats import read_mesh
from verify.decks import Deck

BOX = Deck(box(2, 1, 0.5, 2, 1, 1), modes=(3,), headings=(180,), times="0.2 4 -3 3")


def test_the_whole_diffraction_record_counts_against_the_limit_of_steps():
    with pytest.raises(InputError, match=r"line 8: MAXTD - MINTD = 50.02 s is 50020 steps"):
        replace(BOX, times="0.001 5 -25.01 25.01").solver()
    assert replace(BOX, times="0.001 5 -25 25").solver().times.steps == 50_001


@pytest.mark.parametrize(("between", "line"), [(" ", 5), ("\n", 205)])
def test_repeat_counts_cannot_fill_the_memory(tmp_path, between, line):
    path = tmp_path / "hull.gdf"
    path.write_text("hull\n1 9.8\n0 0\n100\n" + f"10000*1{between}" * 300)
    with pytest.raises(InputError, match=f"line {line}: .*repeat counts"):
        read_mesh(path)


def test_repeat_counts_are_limited_on_a_lone_line_but_not_in_a_comment(tmp_path):
    many, place = "10000*1 " * 300, Place(tmp_path)
    with pytest.raises(InputError, match="repeat counts"):
        leading_numbers(many, place)
    assert len(leading_numbers(f"3*1 ! {many}", place)[0]) == 3


@pytest.mark.parametrize(
    ("step", "stiffness", "status", "cause"),
    [
        (1e-9, 1, 2, "w.iwf, line 2: the wave record's step, DLTSIM = 1e-09 s, is too short"),
        (1e9, 1, 1, "DLTSIM = 1e+09 s"),
        (0.1, 1e16, 1, "soften the stiffest"),
    ],
)
def test_a_simulation_of_too_many_steps_names_the_cause(
    tmp_path, command, step, stiffness, status, cause
):
    bpf = f"0 0 0 -0.2\n.5 0 0\n0 .5 0\n0 0 .5\n0\n0\n1\n14*0 {stiffness} 21*0"
    replace(BOX, rcf="4*0 1 4*0\n9*0", bpf=bpf).write(tmp_path)
    with (tmp_path / "run.rcf").open("a") as rcf:
        rcf.write("w.iwf\n")
    (tmp_path / "w.iwf").write_text(f"waves\n0 180 {step}\n0.1\n0.1\n")
    command("potent", tmp_path)
    assert cause in command("respon", tmp_path, status=status)


def test_a_long_wave_record_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr(incident_wave_file, "MAX_WAVE_SAMPLES", 3)
    path = tmp_path / "w.iwf"
    path.write_text("waves\n0 180 0.1\n1x\n2\n3\n4\n")
    with pytest.raises(InputError, match="holds 4 samples"):
        read_wave_record(path)
    for body in ("1\n\n-2\n.3\n", "1 ! first\n# note\n-2D0\n.3\n"):
        path.write_text(f"waves\n0 180 0.1\n{body}")
        assert np.array_equal(read_wave_record(path)[0].elevations, [[1], [-2], [0.3]])
    path.write_text("waves\n0 180 0.1\n1\nnan\n3\n")
    with pytest.raises(InputError, match="line 4"):
        read_wave_record(path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("waves calm --duration 1000000000000.0", "too large"),
        ("waves calm --duration inf", "too large"),
        ("waves calm --duration 1e11 --step 1e-300", "too small"),
        ("waves calm --duration 1,5", "not a number"),
        ("sweep --speeds 1 --workers 1000000000", "too large"),
    ],
)
def test_an_option_out_of_range_is_called_so(capsys, options, cause):
    with pytest.raises(SystemExit):
        impulsea.cli.main(options.split())
    assert cause in capsys.readouterr().err
