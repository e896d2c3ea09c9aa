import numpy as np
import pytest

from impulsea.seas import jonswap
from impulsea_common.decks.incident_wave_file import read_wave_record


@pytest.fixture
def waves(tmp_path, command):
    def make(arguments):
        command(
            "impulsea",
            "waves",
            *arguments.split(),
            "--gravity",
            10,
            "--force",
            "-o",
            tmp_path / "w",
        )
        return read_wave_record(tmp_path / "w")[0].elevations

    return make


@pytest.mark.parametrize(("frequency", "part"), [(0.5, 0), (1.5, 1), (2.5, 2)])
def test_a_regular_wave_is_met_at_its_encounter_frequency_in_its_own_part(waves, frequency, part):
    found = waves(
        f"regular --amplitude 2 --period {2 * np.pi / frequency} --speed 5 --heading 0 --duration "
        "100"
    )
    expected = np.zeros((1001, 3))
    expected[:, part] = 2 * np.cos((frequency - frequency**2 / 2) * 0.1 * np.arange(1001))
    assert np.allclose(found, expected, atol=1e-6)


def test_a_random_sea_has_its_height_and_follows_its_seed(waves):
    first, again, other = (
        waves(f"jonswap --hs 4 --tp 9 --duration 3000 --step 0.5 --seed {seed}")
        for seed in (7, 7, 8)
    )
    assert 4 * first.std() == pytest.approx(4, rel=0.005)
    assert (first == again).all() and abs(np.corrcoef(first.T, other.T)[0, 1]) < 0.3


def test_gamma_1_is_pierson_and_moskowitz():
    frequencies, peak = np.linspace(0.3, 2, 9), 2 * np.pi / 9
    expected = 5 / 16 * 4**2 * peak**4 / frequencies**5 * np.exp(-1.25 * (peak / frequencies) ** 4)
    assert np.allclose(jonswap(frequencies, 4, 9, 1), expected, rtol=1e-4)


def test_a_measured_record_is_moved_to_the_ship(waves, tmp_path, command):
    times, frequency = 0.25 * np.arange(400), 2 * np.pi / 10
    np.savetxt(
        tmp_path / "buoy.csv",
        np.column_stack([times, 3 + np.sin(frequency * times)]),
        delimiter=",",
        header="t,z",
        comments="",
    )
    found = waves(f"record {tmp_path / 'buoy.csv'} --speed 4 --duration 50")
    assert np.allclose(
        found[:, 0], np.sin((frequency + 0.4 * frequency**2) * 0.1 * np.arange(501)), atol=1e-6
    )
    (tmp_path / "buoy.csv").write_text("0 1\n1 1\n2 1\n4 1\n5 1")
    assert "line 4: the times are not evenly" in command(
        "impulsea", "waves", "record", tmp_path / "buoy.csv", status=2
    )
