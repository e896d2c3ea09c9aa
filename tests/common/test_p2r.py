import dataclasses
from pathlib import Path

import h5py
import numpy as np
import pytest

import impulsea
from impulsea_common.errors import InputError
from impulsea_common.p2r import read_p2r, write_p2r
from verify.analytic_bodies import spar_with_plate
from verify.bodies import wigley_hull
from verify.decks import DOUBLE_BODY, Deck, analyse

DECK = Deck(
    wigley_hull(4, 2),
    flags="1 1 1 0",
    speed=0.3,
    modes=(3,),
    headings=(150,),
    times="0.3 2.4 -1.2 2.4",
    keys=DOUBLE_BODY,
)


@pytest.fixture(scope="module")
def solution():
    return DECK.solve()


def assert_same(first, second):
    if dataclasses.is_dataclass(first):
        for field in dataclasses.fields(first):
            assert_same(getattr(first, field.name), getattr(second, field.name))
    elif isinstance(first, dict):
        assert first.keys() == second.keys()
        for key in first:
            assert_same(first[key], second[key])
    elif isinstance(first, tuple):
        for pair in zip(first, second, strict=True):
            assert_same(*pair)
    else:
        assert np.array_equal(first, second)


def test_a_solution_comes_back_whole(solution, tmp_path):
    write_p2r(tmp_path / "p2r", solution)
    assert_same(solution, read_p2r(tmp_path / "p2r"))


def test_a_file_of_format_1_still_opens():
    """The file is our own output for DECK. Never write it again: it stands for users' files."""
    stored = read_p2r(Path(__file__).with_name("format-1.p2r"))
    assert len(stored.radiation.fields.history) == 6 and stored.diffraction.carried
    assert stored.diffraction.waves == ((150.0, 0),) and stored.setting.speed == 0.3
    assert abs(analyse(stored, [0.1], radii=(0.04, 0.25, 0.25)).motions[0, 0, 2]) == pytest.approx(
        1, abs=0.01
    )


def test_a_frequency_domain_file_of_format_1_still_opens():
    stored = read_p2r(Path(__file__).with_name("format-1-frequency.p2r"))
    assert stored.frequencies[-3:] == pytest.approx([0.1, 0.2, 0.3])
    heave = analyse(stored, [0.1], radii=(0.04, 0.25, 0.25)).motions[0, 0, 2]
    assert abs(heave) == pytest.approx(1, abs=0.01)


CURVED = Deck(
    spar_with_plate(0),
    modes=(3,),
    headings=(0,),
    keys="NPDIPOLE = 2\nPANEL_SIZE = 2\nDOMAIN = frequency\nFREQUENCIES = 0.1 0.1",
)


def test_a_curved_solution_comes_back_whole(tmp_path):
    write_p2r(tmp_path / "p2r", solution := CURVED.solve())
    assert_same(solution, read_p2r(tmp_path / "p2r"))


def test_a_file_of_format_2_still_opens():
    """The file is our own output for CURVED. Never write it again."""
    stored = analyse(read_p2r(Path(__file__).with_name("format-2.p2r")), [0.1])
    assert stored.structure.statics[0].volume == pytest.approx(np.pi / 2)
    assert stored.solution.setting.hull.on_plates.any()
    assert abs(stored.motions[0, 0, 2]) == pytest.approx(1, abs=0.01)


def test_files_of_format_4_still_open():
    """They are our own output, on meshes far too coarse to use. Never write them again."""
    lidded = read_p2r(Path(__file__).with_name("format-4-lid.p2r"))
    assert lidded.damping_lid.ratios == pytest.approx(0.2)
    assert abs(analyse(lidded, [0.1]).motions[0, 0, 2]) == pytest.approx(1, abs=0.01)
    at_speed = impulsea.load_model(Path(__file__).with_name("format-4-field.p2r"))
    in_a_long_wave = abs(at_speed.responses([0.3], density=1)["field_pressure"]).values
    assert in_a_long_wave == pytest.approx(9.81, rel=0.03)


def test_damage_is_refused(solution, tmp_path):
    path = tmp_path / "p2r"
    write_p2r(path, solution)
    with h5py.File(path) as file:
        offset = file["radiation/history/potential"].id.get_chunk_info(0).byte_offset
    data = path.read_bytes()
    for damaged in (data[: len(data) // 2], b"", data[:offset] + b"1234" + data[offset + 4 :]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            read_p2r(path)


def test_a_newer_format_is_refused(solution, tmp_path):
    write_p2r(tmp_path / "p2r", solution)
    with h5py.File(tmp_path / "p2r", "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(InputError, match=r"version 99.*upgrade"):
        read_p2r(tmp_path / "p2r")
