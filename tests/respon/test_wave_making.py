"""An IWF that was made for another gravity, depth or speed than its deck's."""

import re

import numpy as np
import pytest

import potent.cli
from impulsea_common.decks.incident_wave_file import read_wave_record
from impulsea_common.units import Scales
from verify.bodies import wigley_hull
from verify.decks import SOURCES, Deck

GRAVITY, SPEED, PERIOD = 32.174, 20.0, 9.0
RIGHT = f"--speed 20 --heading 180 --depth -1 --gravity {GRAVITY}"
REGULAR = f"regular --amplitude 1 --period {PERIOD}"


@pytest.fixture(scope="module")
def in_feet(tmp_path_factory):
    folder = Deck(
        200 * wigley_hull(8, 2),
        scales=Scales(200.0, GRAVITY),
        flags=SOURCES,
        speed=SPEED,
        modes=(3,),
        headings=(180,),
        rcf="0 0 0 0 1 0 0 0 0\n9*0",
    ).write(tmp_path_factory.mktemp("feet"))
    with (folder / "run.rcf").open("a") as file:
        file.write("sea.iwf\nDENSITY = 1.99\n")
    assert potent.cli.main([str(folder)]) == 0
    return folder


@pytest.fixture
def respond(in_feet, command):
    def run(options, edit=("", ""), status=0):
        path = in_feet / "sea.iwf"
        command("impulsea", "waves", *options.split(), "--duration", 200, "--force", "-o", path)
        path.write_text(path.read_text().replace(*edit, 1))
        return command("respon", in_feet, status=status)

    return run


def met(gravity, speed=SPEED):
    frequency = 2 * np.pi / PERIOD
    return frequency + frequency**2 * speed / gravity


@pytest.mark.parametrize(
    ("options", "edit", "given"),
    [
        ("--speed 20", ("", ""), met(9.80665)),
        (f"--gravity {GRAVITY}", ("\n0 180", "\n20 180"), met(GRAVITY, 0)),
    ],
    ids=["metric gravity", "U changed by hand"],
)
def test_the_error_in_the_encounter_frequency_is_told(respond, options, edit, given):
    printed = respond(f"{REGULAR} {options} --ramp 30", edit)
    (share,) = re.findall(rf"line 2: .* out by (\d+)%. Make it again with {RIGHT}\.", printed)
    assert int(share) == pytest.approx(100 * abs(met(GRAVITY) / given - 1), abs=1)


@pytest.mark.parametrize(
    ("options", "warns"),
    [
        (f"{REGULAR} {RIGHT}", False),
        (f"pm --hs 3 --tp 9 {RIGHT} --gravity 32.2 --depth 900", False),
        (f"pm --hs 3 --tp 9 {RIGHT} --depth 30", True),
        ("calm --speed 20", False),
    ],
)
def test_only_a_difference_that_changes_the_waves_is_warned_of(respond, options, warns):
    assert ("Make it again" in respond(options)) == warns


def test_a_record_converted_to_metres_is_warned_of(respond, tmp_path):
    times = np.arange(0, 201, 0.5)
    table = np.column_stack([times, 50 * np.cos(0.7 * times)])
    np.savetxt(path := tmp_path / "r.csv", table, delimiter=",", header="t,eta (cm)", comments="")
    assert "elevations are in m, but are read as ft" in respond(f"record {path} --speed 20")
    assert "Make it again" not in respond(f"record {path} {RIGHT}")


def test_another_speed_is_refused_with_the_options_to_use(respond):
    assert RIGHT in respond(REGULAR, status=2)


@pytest.mark.parametrize("note", ["", "made with --speed 1 --heading 0 --depth 1 --gravity 0"])
def test_a_file_without_a_sound_note_is_read_as_it_stands(tmp_path, note):
    (path := tmp_path / "w").write_text(f"waves\n2 180 0.1 U BETA DLTSIM {note}\n1\n2\n")
    assert read_wave_record(path)[0].made_for is None
