"""Thin walls, narrow gaps and tumblehome: they run, and say where they can be trusted."""

from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import box, cylinder, revolved
from impulsea_common.console import collected_warnings
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.p2r import read_p2r
from potent.green.filters import PatientFilter, ShortWaveFilter
from potent.job import solve_in_memory
from potent.running import checkpoints
from potent.setup import incident
from potent.setup.lid import absorbing_lid
from respon.band import encounter_limit
from verify.bodies import cone, moonpool_cylinder, wigley_hull
from verify.decks import QUADRANT, Deck, analyse, coefficients, error
from verify.studies.random_bodies import BAR, trial

# Waves shorter than a panel stand in the gap between these two boxes, and grow.
TWIN = Deck(
    """two boxes
1 1
1 1
4 0
1 0.1 -0.4 1 0.6 -0.4 1 0.6 0 1 0.1 0
1 0.6 -0.4 0 0.6 -0.4 0 0.6 0 1 0.6 0
1 0.1 -0.4 0 0.1 -0.4 0 0.6 -0.4 1 0.6 -0.4
1 0.1 0 0 0.1 0 0 0.1 -0.4 1 0.1 -0.4
""",
    modes=(2, 3),
    keys="PANEL_SIZE = 1",
)


def lid_of(vertices):
    hull = Hull(Panels(vertices), QUADRANT)
    return absorbing_lid(hull), hull


def in_frequency(deck, frequencies):
    run = deck.prepare()
    run = replace(run, control=replace(run.control, frequencies=tuple(frequencies)))
    return analyse(solve_in_memory(run, []), frequencies)


@pytest.mark.parametrize("around", [6, 24])
@pytest.mark.parametrize("wall", [0.3, 0.1, 0.06, 0.04, 0.01, 0.001])
def test_the_lid_of_a_tube_keeps_to_its_budget_and_to_the_wall(wall, around):
    lid, hull = lid_of(moonpool_cylinder(1 - wall, 0.8, around, 2))
    assert lid.panel_count(hull) <= 1.5 * max(52, 0.12 * len(hull.panels))
    assert len(lid.drain) or wall < np.pi / 2 / around
    radii = np.hypot(lid.vertices[..., 0], lid.vertices[..., 1])
    assert ((radii > 0.99 - wall) & (radii < 1)).all()


def test_a_column_inside_a_ring_has_only_its_own_lid():
    ring, column = moonpool_cylinder(0.6, 0.5, 8, 3), cylinder(0.4, 1, 6, 3, 2)
    counts = [len(lid_of(mesh)[0].drain) for mesh in (ring, column, np.concatenate([ring, column]))]
    assert min(counts) > 0 and counts[2] == counts[0] + counts[1]


def test_a_thin_tube_runs():
    assert Deck(moonpool_cylinder(0.96, 0.8, 6, 3), modes=(1, 3)).solve().provenance.finished


def test_no_water_leaks_through_a_thin_wall_in_long_waves():
    deck, frequencies = Deck(box(2, 0.03, 0.6, 6, 1, 4), modes=(2,)), [0.2, 0.4]
    both = analyse(deck.solve(), frequencies), in_frequency(deck, frequencies)
    assert error(*(coefficients(each, 2, 2)[0] for each in both)) < 0.01


def test_a_run_that_diverges_turns_the_filter_on(tmp_path, command):
    replace(TWIN, keys=f"{TWIN.keys}\nFILTER = off").write(tmp_path)
    assert "set FILTER = on" in command("potent", tmp_path, status=1)
    assert "the filter is turned on" in command("potent", TWIN.write(tmp_path))
    assert "the filter is turned on" in command("respon", tmp_path)
    assert "already holds" in command("potent", "--resume", tmp_path)
    asked = replace(TWIN, keys=f"{TWIN.keys}\nFILTER = on").solve()
    for name, found in read_p2r(tmp_path / "TIMIT.P2R").radiation.fields.history.items():
        assert error(found, asked.radiation.fields.history[name]) < 1e-6


def test_the_second_attempt_carries_on_from_its_checkpoint(tmp_path, command, monkeypatch):
    monkeypatch.setattr(checkpoints, "_SOONEST", 0)
    monkeypatch.setattr(checkpoints, "_SHARE_OF_TIME", 1e9)
    reached = checkpoints.Checkpoints.reached

    def interrupted(self, stage, done, *others):
        # The first attempt diverges before this step.
        if done == 70:
            raise KeyboardInterrupt
        if done % 30 == 0:
            reached(self, stage, done, *others)

    mesh = impulsea.load_mesh(TWIN.write(tmp_path) / "body.gdf")
    options = {"modes": ["sway", "heave"], "headings": [], "panel_size": 1}
    with monkeypatch.context() as patch:
        patch.setattr(checkpoints.Checkpoints, "reached", interrupted)
        command("potent", tmp_path, status=1)
        with pytest.raises(KeyboardInterrupt):
            impulsea.solve(mesh, checkpoint=tmp_path / "saved", **options)
    monkeypatch.undo()
    printed = command("potent", "--resume", tmp_path)
    assert "carrying on" in printed and "starts again" not in printed
    expected = impulsea.solve(mesh, **options).responses([1.0])
    resumed = impulsea.solve(mesh, checkpoint=tmp_path / "saved", **options)
    for found in (each.responses([1.0]) for each in (resumed, impulsea.load_model(tmp_path))):
        assert error(found["damping"].values, expected["damping"].values) < 1e-5
        assert any("the filter is turned on" in warning for warning in found.warnings)


def test_a_filter_that_waits_is_followed_by_one_that_does_not():
    solver = Deck(cone(60, 4, 4)).solver()
    assert type(solver.filter) is PatientFilter
    assert type(solver.steadier().filter) is ShortWaveFilter
    assert solver.steadier().steadier() is None
    depths = [solver.filter.sinks(time)[:, 0] for time in (7.999, 8.001)]
    assert np.diff(depths, axis=0)[0] / 0.002 == pytest.approx(solver.filter.sinks(8)[:, 1])


def test_the_band_of_a_hull_with_tumblehome_ends_where_its_damping_goes_wrong(tmp_path, command):
    angles = np.linspace(-np.pi / 2, np.arcsin(0.6), 11)
    deck = Deck(revolved(np.cos(angles), np.sin(angles) - 0.6, 6), modes=(1, 3))
    command("potent", deck.write(tmp_path))
    solution = read_p2r(tmp_path / "TIMIT.P2R")
    assert "through a check in the frequency domain" in command("respon", tmp_path)
    gaps = []
    for each in (solution, replace(solution, cross_check=None)):
        frequencies = np.linspace(0, encounter_limit(each).frequency, 8)[1:]
        both = analyse(solution, frequencies), in_frequency(deck, frequencies)
        gaps.append(max(error(*(coefficients(a, j, j)[1] for a in both)) for j in (1, 3)))
    assert gaps[0] < 0.03 < 0.1 < gaps[1]


def test_a_check_that_cannot_fit_is_left_out_with_a_warning(monkeypatch):
    run = Deck(cone(60, 4, 4), modes=(3,)).prepare()
    monkeypatch.setattr("potent.frequency.plan.FrequencyWorkload.least_memory", 2**60)
    with collected_warnings() as warnings:
        solution = solve_in_memory(run, [])
    assert solution.provenance.finished and solution.cross_check is None
    assert "too little memory to check" in warnings[0]


@pytest.mark.parametrize(("seed", "sound"), [(0, True), (25, True), (2, False), (22, False)])
def test_random_bodies_agree_with_the_frequency_domain_or_warn(seed, sound):
    found = trial(seed)
    assert not found.diverged and (found.gap <= BAR or found.warnings)
    assert not (sound and found.warnings)


def test_the_shapes_span_all_that_lingers_however_many_that_takes():
    setting = Deck(wigley_hull(40, 4)).prepare().setting
    samples = np.random.default_rng(1).normal(size=(60, len(setting.hull.panels)))
    shapes = incident._lingering_shapes(setting, samples, 10.0)
    assert error((samples * setting.hull.panels.areas) @ shapes.T @ shapes, samples) < 1e-9
