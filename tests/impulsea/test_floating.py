"""Floating a barge to its loading, against the closed forms of a wall-sided hull."""

import numpy as np
import pytest

import impulsea
from verify.hull_loads import DENSITY, box

LENGTH, BEAM, DRAFT = 60.0, 12.0, 3.0
BARGE = box(LENGTH, BEAM, DRAFT, 6, 2, 1, freeboard=4.0)
MASS = DENSITY * LENGTH * BEAM * 4.0


def lever_for(angle, breadth, height):
    """The shift of G that tilts it by `angle` at a draft of 4: tan (GM + BM tan^2 / 2)."""
    slope, radius = np.tan(np.radians(angle)), breadth**2 / 48
    return slope * (2 + radius - (height + DRAFT) + radius * slope**2 / 2)


@pytest.mark.parametrize(("trim", "heel"), [(0, 0), (2, 0), (0, -12)])
def test_a_barge_sinks_trims_and_heels_as_the_wall_sided_formula_has_it(trim, heel):
    centre = lever_for(trim, LENGTH, 0.5), -lever_for(heel, BEAM, 0.5), 0.5
    floated = impulsea.float_mesh(BARGE, impulsea.Loading(mass=MASS, centre_of_gravity=centre))
    assert (floated.draft, floated.trim, floated.heel) == pytest.approx((1, trim, heel), abs=1e-5)
    assert floated.mesh.symmetry == "x" * (not trim) + "y" * (not heel)


def test_the_floated_hull_and_its_blocks_are_in_balance():
    blocks = [(-30, 30, 0.7 * MASS), (0, 20, 0.3 * MASS, 0.5, 2.0)]
    loading = impulsea.Loading(radii_of_gyration=(4, 0, 0), mass_distribution=blocks)
    floated = impulsea.float_mesh(BARGE, loading)
    model = impulsea.solve(floated.mesh, modes=["heave"], frequencies=(0.3, 0.6))
    results = model.responses([0.3], floated.loading, cuts=[0])
    assert floated.trim > 1 and floated.heel < -1
    assert results["volume"].values[0] == pytest.approx(MASS / DENSITY, rel=1e-4)
    apart = results["centre_of_gravity"] - results["centre_of_buoyancy"]
    assert apart.values[0, :2] == pytest.approx([0, 0], abs=1e-3)
    assert not [warning for warning in results.warnings if "mass" in warning]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mass": 2 * MASS}, "1.143 times as heavy as the water that the whole mesh displaces"),
        ({"mass": MASS, "centre_of_gravity": 3.0}, "unstable"),
        ({"mass": 1.6 * MASS, "centre_of_gravity": (4, 0, -1)}, "open top under water"),
        ({}, "has a mass or a mass_distribution"),
    ],
)
def test_a_loading_that_cannot_float_is_refused(options, cause):
    with pytest.raises(impulsea.InputError, match=cause):
        impulsea.float_mesh(BARGE, impulsea.Loading(**options))


def test_the_command_floats_a_hull_drawn_from_its_keel(command, tmp_path):
    drawn = impulsea.Mesh(BARGE.vertices + np.array([0, 0, DRAFT]), symmetry="xy")
    drawn.save(tmp_path / "barge.gdf")
    table, x = tmp_path / "weights.csv", lever_for(1, LENGTH, 0.5)
    table.write_text(f"Item,Weight (t),Aft,Fwd,LCG,VCG\nAll,{MASS / 1000},-30,30,{x},3.5\n")
    arguments = "float", tmp_path / "barge.gdf", "--masses", table, "-o", tmp_path / "afloat.gdf"
    assert "z = 4 over the origin, trimmed 1 degrees" in command("impulsea", *arguments)
    again = impulsea.float_mesh(
        impulsea.load_mesh(tmp_path / "afloat.gdf"),
        impulsea.Loading(mass_distribution=tmp_path / "afloat_masses.csv"),
    )
    assert (again.draft, again.trim, again.heel) == pytest.approx((0, 0, 0), abs=1e-4)
