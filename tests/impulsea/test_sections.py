import numpy as np
import pytest

from impulsea.sections.elements import solve_section
from impulsea.sections.shapes import CrossSection, SeaBed, rectangle
from impulsea_common.waves.dispersion import group_velocity, wavenumber
from verify.ursell import half_circle

ANGLES = np.linspace(0, 2 * np.pi, 160, endpoint=False)
CIRCLE = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
DEEP, SLOPE = SeaBed.level(np.inf), SeaBed(np.array([[-3, -4], [3, -1.5]]))
WEDGE = CrossSection(np.array([[-1, 0.5], [-1, -0.3], [0.4, -1], [1.5, 0.5]]))


@pytest.mark.parametrize("k", [0.1, 0.5, 1.2, 2.5])
def test_a_half_immersed_circle_matches_ursell(k):
    result = solve_section(CrossSection(CIRCLE), DEEP, k**0.5, 90)
    for mode in (0, 1):
        found = result.added_mass[mode, mode], result.damping[mode, mode]
        assert found == pytest.approx(half_circle(k, mode == 1), rel=0.01)


def test_a_submerged_circle_reflects_nothing():
    """W. R. Dean (1948)."""
    result = solve_section(CrossSection(CIRCLE - [0, 1.6]), DEEP, 0.7, 90)
    assert abs(result.reflection) < 0.005 and abs(np.angle(result.transmission)) > 0.1


@pytest.mark.parametrize("bed", [DEEP, SeaBed.level(2), SLOPE])
@pytest.mark.parametrize(("frequency", "heading"), [(0.3, 90), (0.8, 50), (1.5, 160)])
def test_energy_is_conserved_and_the_matrices_are_symmetric(bed, frequency, heading):
    result = solve_section(WEDGE, bed, frequency, heading)
    assert result.energy == pytest.approx(1, abs=0.005)
    reaction = result.added_mass + 1j * result.damping / frequency
    assert np.abs(reaction - reaction.T).max() < 0.01 * np.abs(reaction).max()


def test_waves_turned_back_by_deeper_water_are_wholly_reflected():
    result = solve_section(rectangle(1, 0.3), SeaBed(np.array([[-2, -0.6], [2, -5]])), 0.6, 20)
    assert result.transmission == 0 and abs(result.reflection) == pytest.approx(1, abs=0.005)


def test_oblique_damping_and_force_obey_haskind():
    result, k = solve_section(rectangle(2, 1), SeaBed.level(3), 0.9, 60), wavenumber(0.9, 3)
    expected = np.abs(result.force) ** 2 / (2 * group_velocity(k, 3) * np.sin(np.radians(60)))
    assert np.diag(result.damping) == pytest.approx(expected, rel=0.02)


def test_the_command_writes_dimensional_and_normalised_tables(tmp_path, command):
    np.savetxt(
        tmp_path / "pipe.csv", 5 * CIRCLE[::-1, ::-1], delimiter=",", header="z,y", comments=""
    )
    omega = (9.80665 / 5) ** 0.5
    options = ("--step", omega / 2, "--max", omega, "-o", tmp_path / "out")
    command("impulsea", "section", tmp_path / "pipe.csv", *options)
    raw, normal = (
        np.genfromtxt(tmp_path / name, delimiter=",", names=True)[1]
        for name in ("out.csv", "out-normalised.csv")
    )
    added_mass, damping = half_circle(1.0, True)
    assert raw["damping_heave_heave"] == pytest.approx(1025 * 25 * omega * damping, rel=0.01)
    assert raw["force_heave"] == pytest.approx(1025 * 9.80665 * 5 * damping**0.5, rel=0.01)
    assert normal["sigma"] == pytest.approx(1)
    assert normal["damping_heave"] == pytest.approx(damping / (np.pi + 2 * added_mass), rel=0.01)
    # Rolling about the centroid, a circle only sways.
    arm, polar = 4 / (3 * np.pi), np.pi / 4 - 8 / (9 * np.pi)
    assert normal["added_mass_roll"] == pytest.approx(
        half_circle(1.0, False)[0] * arm**2 / polar, rel=0.015
    )
    assert (tmp_path / "out-mesh.png").exists() and (tmp_path / "out-curves.png").exists()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("-1 0\n1 -1\n-1 -1\n1 0", (), "line 1: the outline crosses itself"),
        ("0 1\n1 1\n1 2", (), "no area under water"),
        ("-1 0\n0 -1\n1 0", ("--depth", 0.9), "sea bed"),
        ("-1 0\n0 -1\n1 0", ("--heading", 0), "--heading"),
        ("-1\n0\n1", (), "columns y and z"),
        ("y,z\n#N/A,0\n0,-1\n1,0\n2,0", (), "line 2: expected a number for y"),
    ],
)
def test_bad_sections_are_refused(tmp_path, command, text, options, message):
    (tmp_path / "s.txt").write_text(text)
    assert message in command("impulsea", "section", tmp_path / "s.txt", *options, status=2)
