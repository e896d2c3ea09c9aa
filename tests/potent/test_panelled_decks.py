"""Decks with FREE_SURFACE = panels: several bodies, other modes, files, and what is refused."""

from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import hemisphere, spheroid
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.p2r import read_p2r, write_p2r
from impulsea_common.solution import VELOCITIES
from potent.running import checkpoints
from respon.drift.far_field import FarField
from respon.forces.probes import Flow, Pressures
from respon.local import LocalResponse, wave_cases
from verify.bodies import HALF, WIGLEY_LOADING, transom_hull, wigley_hull
from verify.decks import DIRECT, DOUBLE_BODY, SOURCES, TUCK, Deck, analyse, coefficients, error

PANELS = "FREE_SURFACE = panels\n"
COARSE = f"{PANELS}CELL_SIZE = 0.04\n"
FREQUENCIES = np.array([1.2, 2.0, 2.4, 2.8])
SHIP = Deck(transom_hull(14, 4), HALF, flags=SOURCES, speed=0.3, headings=(150,), keys=COARSE)
SMALL = replace(SHIP, flags="0 1 1 0", modes=(3, 4), times="0 10 0 0")
FLARED = wigley_hull(20, 4)
FLARED[..., 1] *= 1 + 16 * FLARED[..., 2]


def test_two_hulls_that_move_together_are_one_body():
    whole, places = HALF.mirror_vertices(SHIP.mesh), np.array([[0.1, 0.2, 0], [0, -0.2, 0]])
    two, one = (
        analyse(replace(SHIP, **changes).solve(), FREQUENCIES, TUCK, radii=(0.2, 0.25, 0.25))
        for changes in (
            {"bodies": 2, "placement": "0.1 0.2 0 0\nbody.gdf\n0 -0.2 0 0"},
            {"mesh": np.concatenate([whole + place for place in places]), "symmetry": Symmetry()},
        )
    )
    unit = np.eye(3)
    together = np.vstack(
        [np.block([[unit, np.cross(unit, p).T], [0 * unit, unit]]) for p in places]
    )
    found, expected = (each.radiation.reaction_to_displacement(FREQUENCIES) for each in (two, one))
    found, forces = together.T @ found @ together, two.diffraction_forces @ together
    for mode in range(6):
        assert error(found[:, mode, mode], expected[:, mode, mode]) < 0.002
    assert error(forces, one.diffraction_forces) < 0.002
    case = next(wave_cases(one, True))
    in_step = replace(case, motions=case.motions @ together.T)
    assert error(FarField(two).forces(in_step).total, FarField(one).forces(case).total) < 0.03


def test_generalized_modes_that_are_rigid_give_the_rigid_coefficients(tmp_path):
    shapes = "def modes(x, y, z):\n    return [(0, 1, 0), (0, 0, 1), (z, 0, -x)]"
    (tmp_path / "m.py").write_text(shapes)
    keys = f"{COARSE}MODE_SHAPES = {tmp_path}/m.py"
    solution = replace(SHIP, modes=(2, 3, 5), generalized=3, keys=keys).solve()
    # A rigid pitch has m-terms from edge fluxes, and its own identity, so it differs a little.
    for method, own, rigid, tolerance in (
        (TUCK, 7, 2, 1e-3),
        (TUCK, 8, 3, 1e-4),
        (DIRECT, 8, 3, 1e-4),
        (TUCK, 9, 5, 0.03),
    ):
        analysis = analyse(solution, FREQUENCIES, method)
        pairs = (coefficients(analysis, mode, mode) for mode in (own, rigid))
        assert max(map(error, *pairs)) < tolerance
        assert error(*(analysis.diffraction_forces[..., m - 1] for m in (own, rigid))) < tolerance


def by_both_solvers(deck, cells=""):
    solutions = (replace(deck, keys=keys).solve() for keys in (PANELS + cells, DOUBLE_BODY))
    return [analyse(each, FREQUENCIES[:2], TUCK, **WIGLEY_LOADING) for each in solutions]


def test_a_slender_submerged_body_agrees_with_the_green_function():
    """It disturbs the surface so little that the two linearisations are alike.

    The steady lift converges slowly with the cells: the automatic ones leave a gap of 2.4 %.
    """
    lower = hemisphere(1, 8, 8) * [0.5, 0.04, 0.04]
    mesh = np.concatenate([lower, lower[:, ::-1] * [1, 1, -1]])
    ours, green = by_both_solvers(
        Deck(mesh, placement="0 0 -0.15 0", speed=0.5, modes=(3,), headings=(150,)),
        "CELL_SIZE = 0.02",
    )
    assert error(ours.steady.full_limit, green.steady.full_limit) < 0.02
    assert error(ours.diffraction_forces, green.diffraction_forces) < 0.03
    assert error(*(coefficients(each, 3, 3)[1] for each in (ours, green))) < 0.06


def test_a_submerged_bodys_mean_forces_are_warned_of():
    ball = impulsea.Mesh(spheroid(2, 1, 3, 4, 4), symmetry="xy")
    model = impulsea.solve(ball, speed=5.0, modes=["heave"])
    assert any("submerged body" in text for text in model.responses([2], drift=True).warnings)


def test_a_record_too_long_to_march_is_refused():
    ball = impulsea.Mesh(hemisphere(1, 4, 4), symmetry="xy")
    with pytest.raises(impulsea.InputError, match="too long to march"):
        impulsea.solve(ball, speed=1.0, time_step=1e3, duration=1e6)


def test_the_flow_on_the_hull_agrees_with_the_green_function_at_a_low_speed():
    mesh, panels = hemisphere(1, 10, 8) * [0.5, 0.12, 0.12], np.arange(320)
    readings = []
    for each in by_both_solvers(
        Deck(mesh, flags="0 1 1 0", speed=0.03, modes=(3, 5), headings=(150,))
    ):
        probes = [Flow(each.solution, name, panels) for name in VELOCITIES]
        probes.append(Pressures(each.solution, panels))
        case = next(wave_cases(each, True))
        readings.append([LocalResponse(each, probe).readings(case) for probe in probes])
    gaps = [np.linalg.norm(a - b) / np.linalg.norm(b) for a, b in zip(*readings, strict=True)]
    assert (np.array(gaps) < [0.06, 0.06, 0.1, 0.03]).all()


def arrays_in(thing, name=""):
    if is_dataclass(thing):
        thing = {field.name: getattr(thing, field.name) for field in fields(thing)}
    elif isinstance(thing, tuple):
        thing = dict(enumerate(thing))
    if not isinstance(thing, dict):
        return {name: thing}
    return {k: v for key in thing for k, v in arrays_in(thing[key], f"{name}/{key}").items()}


@pytest.fixture(scope="module")
def solution():
    return SMALL.solve()


def test_a_solution_comes_back_whole(solution, tmp_path):
    write_p2r(tmp_path / "p2r", solution)
    expected, found = arrays_in(solution), arrays_in(read_p2r(tmp_path / "p2r"))
    assert found.keys() == expected.keys() >= {"/surface/attitude/trim", "/surface/outflow/fluxes"}
    assert [name for name in found if not np.array_equal(found[name], expected[name])] == []


def test_a_file_of_format_3_still_opens():
    """The file is our own output, on a mesh far too coarse to use: it guards only the format.

    Never write it again: it stands for users' files.
    """
    stored = read_p2r(Path(__file__).parents[1] / "common" / "format-3.p2r")
    assert stored.surface.cell_size == 0.05 and stored.surface.attitude.sinkage > 0
    analysis = analyse(stored, [0.1], radii=(0.04, 0.25, 0.25))
    assert abs(analysis.motions[0, 0, 2]) == pytest.approx(1, abs=0.01)
    assert np.isfinite(FarField(analysis).forces(next(wave_cases(analysis, True))).total).all()


def test_a_run_stopped_again_and_again_gives_the_same_solution(
    solution, tmp_path, command, monkeypatch
):
    monkeypatch.setattr(checkpoints, "_SOONEST", 0)
    monkeypatch.setattr(checkpoints, "_SHARE_OF_TIME", 1e9)
    save = checkpoints.Checkpoints._save

    def interrupting(self, path):
        save(self, path)
        raise KeyboardInterrupt

    monkeypatch.setattr(checkpoints.Checkpoints, "_save", interrupting)
    printed = "".join(command("potent", "--resume", SMALL.write(tmp_path), status=1) for _ in "12")
    monkeypatch.undo()
    printed += command("potent", "--resume", tmp_path)
    for stage in ("Radiation", "Waves"):
        assert any(line.startswith(stage) and "carrying on" in line for line in printed.split("\n"))
    resumed = read_p2r(tmp_path / "TIMIT.P2R")
    for part in (lambda s: s.radiation.fields.history, lambda s: s.diffraction.scattered):
        assert max(error(part(resumed)[name], v) for name, v in part(solution).items()) < 1e-5


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("FREE_SURFACE = rankine", "line 11: FREE_SURFACE = rankine is not allowed; give green or"),
        ("ATTITUDE = running", "line 11: ATTITUDE = running needs FREE_SURFACE = panels"),
        ("CELL_SIZE = 0.03", "line 11: CELL_SIZE = 0.03 needs FREE_SURFACE = panels"),
        (f"{PANELS}ATTITUDE = fast", "line 12: ATTITUDE = fast is not allowed; give static or"),
        (f"{PANELS}CELL_SIZE = 0", "line 12: CELL_SIZE = 0 is not allowed; give one number above"),
        (f"{PANELS}CELL_SIZE = 9", "line 12: CELL_SIZE = 9 is not allowed for this hull; give"),
        (f"{PANELS}BASIS_FLOW = uniform", "line 12: FREE_SURFACE = panels makes its own double"),
        (f"{PANELS}LID = on", "line 12: FREE_SURFACE = panels has no lid"),
        (f"{PANELS}FILTER = on", "line 12: FREE_SURFACE = panels has no filter"),
    ],
)
def test_bad_keys_name_the_file_the_line_and_the_cause(tmp_path, command, keys, message):
    assert f"run.pcf, {message}" in command(
        "potent", replace(SHIP, keys=keys).write(tmp_path), status=2
    )


def test_a_coarse_step_is_warned_of():
    assert not replace(SHIP, times="0.15 0 0 0").solver().warnings()
    (warning,) = replace(SHIP, times="0.5 0 0 0").solver().warnings()
    assert "line 8: DELT is coarse" in warning and "DELT = 0 gives 0.0831 s" in warning


@pytest.mark.parametrize(
    ("deck", "faults"),
    [
        (replace(SHIP, keys=""), "an immersed transom, flare (or a flat stern) and a wide beam"),
        (Deck(FLARED, speed=0.3), "flare (or a flat stern)"),
        (Deck(wigley_hull(20, 4), speed=0.3), None),
        (replace(SHIP, keys="", speed=0), None),
        (SHIP, None),
    ],
)
def test_the_green_function_names_the_key_on_hulls_beyond_it(caplog, deck, faults):
    deck.prepare()
    assert ("Set FREE_SURFACE = panels" in caplog.text) == bool(faults)
    assert not faults or f"the hull has {faults}. " in caplog.text
