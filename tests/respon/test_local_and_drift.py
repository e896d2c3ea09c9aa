from dataclasses import replace

import numpy as np
import pytest

from impulsea.meshing.shapes import hemisphere, spheroid
from impulsea_common.geometry.panels import dot
from impulsea_common.solution import VELOCITIES
from respon.drift.momentum import MomentumDrift
from respon.drift.pressure import PressureDrift
from respon.forces.probes import Flow, Pressures
from respon.local import LocalResponse, wave_cases
from verify.bodies import WIGLEY_LOADING, wigley_hull
from verify.decks import DOUBLE_BODY, Deck, analyse, error, read_numbers


@pytest.mark.parametrize(
    ("deck", "frequencies"),
    [
        (Deck(spheroid(3, 1, 0, 12, 10), depth=2, headings=(30,)), [0.5, 1.2]),
        (
            Deck(
                wigley_hull(24, 4), flags="0 1 1 0", speed=0.3, headings=(150, 20), keys=DOUBLE_BODY
            ),
            [1.4, 2.3],
        ),
    ],
)
def test_pressures_integrate_back_to_the_forces(deck, frequencies):
    analysis = analyse(deck.solve(), frequencies, **WIGLEY_LOADING)
    solution, panels = analysis.solution, analysis.solution.setting.hull.panels
    response = LocalResponse(analysis, Pressures(solution, np.arange(len(panels))))
    for case, forces in zip(wave_cases(analysis, True), analysis.diffraction_forces, strict=True):
        reaction = analysis.radiation.reaction_to_displacement(case.encounter_frequencies)
        expected = forces - np.einsum("wjk,wk->wj", reaction, case.motions)
        found = response.readings(case) @ (solution.modes.normals * panels.areas).T
        assert (
            error(found[:, :3], expected[:, :3]) < 2e-3
            and error(found[:, 3:], expected[:, 3:]) < 0.02
        )


def test_velocities_meet_the_hulls_own():
    deck = Deck(wigley_hull(16, 3), flags="0 1 1 0", speed=0.3, headings=(150,), keys=DOUBLE_BODY)
    analysis = analyse(deck.solve(), [1.5, 2.2], **WIGLEY_LOADING)
    solution, (case,) = analysis.solution, wave_cases(analysis, True)
    panels, modes = solution.setting.hull.panels, solution.modes
    parts = [
        LocalResponse(analysis, Flow(solution, name, np.arange(len(panels)))).readings(case)
        for name in VELOCITIES
    ]
    expected = (
        1j * case.encounter_frequencies[:, None] * (case.motions @ modes.normals)
        + 0.3 * case.motions @ modes.m_terms
    )
    assert error(dot(np.stack(parts, axis=-1), panels.normals), expected) < 0.01


@pytest.mark.parametrize("moving", [True, False])
def test_drift_by_pressure_and_by_momentum_agree(moving):
    solution = Deck(
        spheroid(4, 1, 0, 18, 12), headings=(40,), depth=2.5, placement="0 0 0 10"
    ).solve()
    analysis = analyse(solution, [0.6, 1, 1.3], damping=np.diag([0, 0, 0.5, 0.2, 0, 0]))
    (case,) = wave_cases(analysis, moving)
    assert (
        error(
            PressureDrift(analysis).forces(case)[:, 0, [0, 1, 5]],
            MomentumDrift(analysis).forces(case),
        )
        < 0.035
    )


def test_the_drift_moment_moves_with_its_origin():
    deck, frequencies = Deck(hemisphere(1, 8, 8), headings=(0,)), [1.0, 1.2]
    lower = replace(deck, mesh=deck.mesh + np.array([0, 0, 0.5]), placement="0 0 -0.5 0")
    inertia = 0.4**2 - 0.2**2 + 0.3**2
    analyses = (
        analyse(deck.solve(), frequencies, gravity_height=-0.2),
        analyse(lower.solve(), frequencies, gravity_height=0.3, radii=[inertia**0.5] * 3),
    )
    first, second = (
        PressureDrift(each).forces(next(wave_cases(each, True)))[:, 0] for each in analyses
    )
    assert error(second[:, 0], first[:, 0]) < 0.005
    assert error(second[:, 4], first[:, 4] + 0.5 * first[:, 0]) < 0.01


def test_drift_files_match_wamits_momentum(reference, tmp_path, command):
    case = reference / "wamit" / "hemisphere_r1_drift"
    deck = Deck(
        case / "sphere.GDF",
        headings=(0,),
        rcf="9*0\n0 0 0 2 0 0 0 1 1\n0.05 4",
        bpf="0 0 0 0\n.4 0 0\n0 .4 0\n0 0 .4",
    )
    command("potent", deck.write(tmp_path))
    command("respon", tmp_path)
    theirs = np.array(read_numbers(case / "sphere.8"))[:240:3]
    for name, modes in (("ifoptn.8", [1, 2, 6]), ("ifoptn.9", [1, 2, 3, 4, 5, 6, -4, -5, -6])):
        rows = np.array(read_numbers(tmp_path / name))
        assert (
            rows[: len(modes), 3].tolist() == modes
            and error(rows[:: len(modes), 6], theirs[:, 6]) < 0.03
        )


def test_with_no_waves_the_pressure_is_that_of_unit_motion(tmp_path, command):
    deck = Deck(hemisphere(1, 4, 4), modes=(3,), rcf="9*0\n1 0 0 0 1 0 0 0 0\n1.2 1.2")
    command("potent", deck.write(tmp_path))
    command("respon", tmp_path)
    panels, pressures = (
        np.array(read_numbers(tmp_path / f"ifoptn.{name}")) for name in ("pnl", "5p")
    )
    ((*_, added_mass, damping),) = read_numbers(tmp_path / "ifoptn.1")
    assert (pressures[:, 6:] @ [1, 1j]) @ (panels[:, 5] * panels[:, 8]) == pytest.approx(
        1.44 * (added_mass - 1j * damping), rel=1e-5
    )
    (tmp_path / "run.rcf").write_text("t\n9*0\n0 0 0 0 2 0 0 0 0\n1 1")
    assert "IVEL = 1" in command("respon", tmp_path, status=2)
