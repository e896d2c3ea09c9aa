from dataclasses import replace

import numpy as np
import pytest

import potent.setup.setting
from impulsea.meshing.shapes import cylinder, hemisphere, spheroid
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.solution import VELOCITIES, Quantity
from impulsea_common.units import Scales
from impulsea_common.waves.dispersion import wave_frequency
from verify import hulme
from verify.closed_forms import maccamy_fuchs
from verify.decks import POTENTIAL, QUADRANT, SOURCES, Deck, analyse, coefficients, error
from verify.wamit import wamit_errors

FREQUENCIES = np.linspace(0.1, 1.5, 15)
SPHEROID = Deck(spheroid(3, 1, 0, 5, 4), headings=(30,), times="0.3 15 -7.5 9")


def results(solution):
    analysis = analyse(solution, FREQUENCIES)
    return analysis.radiation.reaction_to_velocity(FREQUENCIES), analysis.diffraction_forces[0]


@pytest.mark.parametrize(("flags", "bar"), [(POTENTIAL, 0.01), (SOURCES, 0.04)])
def test_hemisphere_converges_to_hulme(flags, bar):
    coarse, fine = (
        hulme.errors(Deck(hemisphere(1, n, n), flags=flags, modes=(1, 3)).solve()).max()
        for n in (8, 16)
    )
    assert fine < bar and fine < 0.75 * coarse


def test_hemisphere_matches_wamit(reference):
    stem = reference / "wamit" / "hemisphere_r1_drift" / "sphere"
    errors = wamit_errors(
        Deck(f"{stem}.GDF", headings=(0,)).solve(), stem, [(1, 1), (3, 3)], (0, 4)
    )
    assert (np.array(errors) < [0.015, 0.015, 2, 0.01]).all()


@pytest.mark.parametrize("depth", [-1, 1.6, 8])
def test_damping_carries_the_energy_that_haskind_says(depth):
    solution = Deck(hemisphere(1, 16, 16), depth=depth, modes=(1, 3), headings=(0,)).solve()
    analysis = analyse(solution, FREQUENCIES)
    k = analysis.wavenumbers
    flux = k / solution.setting.wave_train(0).encounter.relative_group_velocity(k)
    for mode, share in ((1, 1 / 8), (3, 1 / 4)):
        forces = analysis.diffraction_forces[0, :, mode - 1]
        assert (
            error(coefficients(analysis, mode, mode)[1], share * flux * np.abs(forces) ** 2) < 0.012
        )
        assert error(analysis.haskind_forces[0, :, mode - 1], forces) < 0.01


def test_a_column_on_the_bed_matches_maccamy_and_fuchs():
    k = np.linspace(0.3, 2.5, 23)
    solution = Deck(cylinder(1, 1, 12, 8, 0), depth=1, modes=(), headings=(0,)).solve()
    forces = analyse(solution, wave_frequency(k, 1.0)).diffraction_forces[0, :, 0]
    assert error(forces, maccamy_fuchs(k, 1, 1)) < 0.01


def test_low_frequencies_in_finite_depth_need_no_long_record():
    deck, low = Deck(hemisphere(1, 5, 5), depth=6, modes=(3,)), np.linspace(0.02, 0.5, 25)
    short, long = (
        coefficients(analyse(replace(deck, times=f"0.3 {end} 0 0").solve(), low), 3, 3)
        for end in (24, 150)
    )
    assert error(short[0], long[0]) < 0.005 and error(short[1] / low, long[1] / low) < 0.01


@pytest.mark.parametrize("flags", [POTENTIAL, "0 1 1 0"])
@pytest.mark.parametrize("symmetry", [Symmetry(), Symmetry(y=True), Symmetry(x=True)])
def test_full_half_and_quarter_meshes_agree(monkeypatch, flags, symmetry):
    quarter = replace(SPHEROID, flags=flags).solve()
    monkeypatch.setattr(
        potent.setup.setting, "with_usable_symmetry", lambda hull, *_: hull.keeping(symmetry)
    )
    other = replace(SPHEROID, flags=flags).solve()
    assert other.setting.hull.symmetry == symmetry
    assert max(map(error, results(other), results(quarter))) < 5e-6
    orders = [np.lexsort(run.setting.origins.T) for run in (quarter, other)]
    for name, values in quarter.diffraction.scattered.items():
        assert (
            error(other.diffraction.scattered[name][..., orders[1]], values[..., orders[0]]) < 2e-5
        )


def test_moving_and_turning_the_body_only_shifts_phase_and_heading():
    reaction, forces = results(SPHEROID.solve())
    moved = results(replace(SPHEROID, placement="2 -1 0 40", headings=(70,)).solve())
    shift = np.exp(-1j * FREQUENCIES**2 * (2 * np.cos(np.radians(70)) - np.sin(np.radians(70))))
    assert error(moved[0], reaction) < 2e-6 and error(moved[1], forces * shift[:, None]) < 2e-6


def test_moving_the_origin_transfers_the_moments():
    reaction, forces = results(SPHEROID.solve())
    origin = np.array([0.4, -0.3, -0.5])
    mesh = QUADRANT.mirror_vertices(SPHEROID.mesh) - origin
    moved = results(
        replace(SPHEROID, mesh=mesh, symmetry=Symmetry(), placement="0.4 -0.3 -0.5 0").solve()
    )
    transfer = np.eye(6)
    transfer[3:, :3] = -np.cross(np.eye(3), origin)
    assert error(moved[0], transfer @ reaction @ transfer.T) < 2e-3
    assert error(moved[1], forces @ transfer.T) < 5e-3


def test_model_and_ship_give_the_same_numbers():
    model = replace(SPHEROID, times="0 0 0 0")
    ship = replace(model, mesh=80 * model.mesh, scales=Scales(80, 32.174))
    assert max(map(error, results(ship.solve()), results(model.solve()))) < 2e-6


def test_recomputing_the_green_function_changes_nothing():
    assert (
        max(
            map(
                error,
                results(replace(SPHEROID, flags="1 0 0 1").solve()),
                results(SPHEROID.solve()),
            )
        )
        < 1e-7
    )


def test_velocities_round_a_deep_sphere_are_the_classical_ones():
    solution = Deck(
        spheroid(2, 1, 30, 12, 12), flags="0 0 1 0", modes=(2,), times="1 8 0 0"
    ).solve()
    panels, impulse = solution.setting.hull.panels, solution.radiation.fields.impulse
    velocity = np.array([impulse[name][0] for name in VELOCITIES]).T
    exact = 1.5 * panels.normals[:, 1:2] * panels.normals - [0, 0.5, 0]
    assert np.abs(velocity - exact).max(axis=1) @ panels.areas / panels.areas.sum() < 0.01
    assert error(impulse[Quantity.POTENTIAL][0], panels.normals[:, 1] / 2) < 0.06
