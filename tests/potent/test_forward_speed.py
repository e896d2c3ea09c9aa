from dataclasses import replace

import numpy as np
import pytest

import potent.transient.posing
from impulsea.meshing.shapes import spheroid
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.modes import Modes
from potent.setup.double_body import double_body_flow
from verify.bodies import wigley_hull
from verify.closed_forms import michell_resistance
from verify.decks import DIRECT, DOUBLE_BODY, PLAIN, POTENTIAL, SOURCES, TUCK, Deck, analyse, error
from verify.studies import wigley_numerics as numerics
from verify.studies import wigley_tank as tank

WIGLEY = Deck(wigley_hull(20, 3), flags=SOURCES, speed=0.3, modes=(1, 3, 5), keys=DOUBLE_BODY)
LOADING = {"gravity_height": -0.017, "radii": (0.04, 0.25, 0.25)}
MET = np.linspace(2, 4, 5)


@pytest.fixture(scope="module")
def all_round():
    return replace(WIGLEY, headings=(180, 90.2, 90, 89.8, 40, 0)).solve()


def test_plain_sources_match_an_independent_prototype():
    deck = Deck(
        wigley_hull(64, 8), flags=SOURCES, speed=0.3, modes=(3, 5), times="0.05 11 0 0", keys=PLAIN
    )
    ours = numerics.eight(deck.solve(), numerics.PROTOTYPE_FREQUENCIES, DIRECT)
    assert numerics.worst(ours, numerics.PROTOTYPE.T) < 0.03


def test_the_formulations_converge_towards_each_other():
    def gap(along, down):
        deck = Deck(wigley_hull(along, down), speed=0.3, modes=(3, 5), times="0 10 0 0")
        pair = [
            numerics.eight(replace(deck, flags=f).solve(), MET, TUCK) for f in (POTENTIAL, SOURCES)
        ]
        return np.mean(list(map(error, *pair)))

    assert gap(40, 6) < 0.65 * gap(14, 2)


def test_motions_match_the_towing_tank(reference):
    run = replace(tank.SHIPPED, speed=0.3).solve()
    assert (tank.rms_errors(tank.our_motions(run, TUCK), 0.3) < tank.BARS[1]).all()


def test_timman_newman_holds_for_a_submerged_body():
    run = Deck(spheroid(1, 1 / 12, 1 / 8, 10, 4), speed=0.3, modes=(3, 5)).solve()
    assert max(numerics.timman_newman_residual(run, MET, 3, 5)) < 0.02


def test_a_thin_hull_has_michells_resistance():
    ours = numerics.resistance(wigley_hull(24, 4, "parabolic", beam=0.004), 0.5)[0]
    assert ours == pytest.approx(michell_resistance(0.5, 0.004, 0.0625), rel=0.05)


def test_doubling_the_record_changes_little():
    runs = [replace(WIGLEY, times=f"0.1 {end} 0 0").solve() for end in (18, 36)]
    away = np.append(np.linspace(1.1, 4, 30), [0.3, 0.5])
    assert numerics.worst(*(numerics.eight(run, away, TUCK) for run in runs)) < 0.01


def test_double_body_flow_past_a_deep_sphere():
    setting = Deck(spheroid(2, 1, 30, 14, 14), placement="0 0 0 0", speed=1.0).prepare().setting
    flow, panels = double_body_flow(setting), setting.hull.panels
    tangential = panels.normals[:, :1] * panels.normals - [1, 0, 0]
    # m = -dW/dn, from the potential -x (1 + 1 / 2 r^3).
    m_terms = 1.5 * (np.array([1, 0, 0]) - 3 * panels.normals[:, :1] * panels.normals)
    for ours, exact in ((flow.velocity, 1.5 * tangential), (flow.m_terms[:3].T, m_terms)):
        assert np.abs(ours - exact).max(axis=1) @ panels.areas / panels.areas.sum() < 0.02


def test_restoring_terms_give_the_munk_moment_and_nothing_in_roll():
    run = replace(WIGLEY, mesh=wigley_hull(32, 5), modes=(2, 4, 6)).solve()
    uniform = replace(WIGLEY, mesh=wigley_hull(32, 5), modes=(2, 4, 6), keys="").solve()
    ours, munk = (analyse(each, method=TUCK).radiation.restoring for each in (run, uniform))
    assert ours[5, 2] == pytest.approx(munk[5, 2], rel=0.1)
    assert abs(ours[3, 1]) < 1e-3 * abs(ours[5, 2]) and not ours[:, 0].any()


def test_a_body_meshed_across_its_course_gives_the_same_forces():
    straight = replace(WIGLEY, headings=(150,), modes=(3, 5))
    turned = replace(
        straight, mesh=straight.mesh[:, :, [1, 0, 2]][:, ::-1], placement="0 0 0 -90", modes=(3, 4)
    )
    first, second = (analyse(deck.solve(), MET, TUCK) for deck in (straight, turned))
    assert second.solution.setting.hull.symmetry == Symmetry(x=True)
    assert error(second.diffraction_forces[0, :, 2], first.diffraction_forces[0, :, 2]) < 1e-5
    assert error(second.radiation.kernel[:, 3, 1], first.radiation.kernel[:, 4, 1]) < 1e-5


def test_velocities_give_the_same_pressure_as_the_convection_alone():
    kernels = [
        analyse(replace(WIGLEY, flags=flags).solve()).radiation.kernel
        for flags in (SOURCES, "0 1 1 0")
    ]
    assert error(*kernels) < 1e-5


def test_long_waves_are_ridden_at_every_heading(all_round):
    motions = np.abs(analyse(all_round, [0.2], TUCK, **LOADING).motions[:, 0])
    slopes = 0.04 * np.abs(np.cos(np.radians(all_round.diffraction.headings)))
    assert np.allclose(motions[:, 2], 1, atol=0.005) and np.allclose(
        motions[:, 4], slopes, rtol=0.05, atol=1e-3
    )


def test_results_are_continuous_across_the_beam(all_round):
    forces = analyse(all_round, np.linspace(0.2, 3, 15), TUCK).diffraction_forces
    assert error(forces[1], forces[2]) < 0.01 and error(forces[3], forces[2]) < 0.01


@pytest.mark.parametrize("join", [0.5, 1.0])
def test_results_are_continuous_and_finite_at_the_joins(all_round, join):
    frequencies = join / (0.3 * np.cos(np.radians([[40], [0]]))) * [0.9999, 1, 1.0001]
    for index, row in zip((4, 5), frequencies, strict=True):
        analysis = analyse(all_round, row, TUCK, **LOADING)
        assert np.isfinite(analysis.motions).all()
        assert (
            np.abs(np.diff(analysis.diffraction_forces[index], axis=0)).max()
            < 0.005 * analysis.structure.statics[0].waterplane[0, 0]
        )


@pytest.mark.parametrize("wavenumber", [1.0, 5.0, 14.0])
def test_the_three_kernels_give_the_froude_krylov_force(all_round, wavenumber):
    assert (
        numerics.convolved_froude_krylov_error(analyse(all_round).diffraction, 0, wavenumber) < 0.02
    )


@pytest.mark.parametrize("wavenumber", [2.0, 4.6, 9.0, 20.0])
def test_following_seas_match_the_same_wave_solved_as_a_mode(monkeypatch, wavenumber):
    """The wave's normal velocity, solved as an impulsive problem, needs no three ranges."""
    deck = replace(WIGLEY, mesh=wigley_hull(28, 3), modes=(1, 2), headings=(40,), keys="")
    run, k = deck.solve(), np.array([wavenumber])
    train, panels = run.setting.wave_train(40), run.setting.hull.panels
    velocity = train.velocity_along(k, panels.centroids, panels.normals)[0]
    normals = np.vstack([velocity.real, velocity.imag, run.modes.normals[2:]])
    changed = Modes(**{**vars(run.modes), "normals": normals})
    monkeypatch.setattr(potent.transient.posing, "modes_on_panels", lambda *_: changed)
    radiation = analyse(replace(deck, headings=()).solve()).radiation
    expected = (radiation.reaction_to_velocity(train.encounter.frequency(k))[0] @ [1, 1j])[2:]
    assert error(analyse(run).diffraction.scattered(40, k)[0, 2:], expected) < 0.02


def test_results_are_continuous_as_the_speed_vanishes():
    deck, frequencies = replace(WIGLEY, headings=(180, 20)), np.linspace(0.2, 3, 15)
    still, slow = (
        analyse(replace(deck, speed=speed).solve(), frequencies, TUCK, **LOADING)
        for speed in (0, 1e-4)
    )
    assert error(slow.motions, still.motions) < 0.005


def test_finite_depth_tends_to_deep_water():
    deep, far = (
        numerics.eight(replace(WIGLEY, depth=depth).solve(), MET, TUCK) for depth in (-1, 8)
    )
    assert numerics.worst(far, deep) < 0.002
