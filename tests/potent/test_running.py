"""The machine's rates, and what checkpoints and progress cost, by a clock that the tests turn."""

import logging
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from impulsea_common.console import log
from potent.running import checkpoints, progress, rates


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0)
    clock.monotonic = clock.perf_counter = lambda: clock.now
    for module in (checkpoints, progress, rates):
        monkeypatch.setattr(module, "time", clock)
    return clock


def test_the_rates_are_measured_once_and_are_those_of_a_computer():
    found = rates.machine_rates()
    assert rates.machine_rates() is found
    assert 1e8 < found.flops < 1e13
    assert 1e-3 < found.compiled < 100 and 1e-3 < found.interpreted < 100


def test_an_interrupted_trial_does_not_count(clock):
    laps = iter([9.0, 2.0, 2.5, 40.0, 3.0])

    def trial():
        clock.now += next(laps)

    assert rates._quickest(trial) == 2.0


def saves_in_a_run(clock, path, seconds, saving, size):
    """The times of the saves, each of which takes `saving`, in a run of 1,000 steps."""
    points, began, saves = checkpoints.Checkpoints(path), clock.now, []
    points._save = lambda _: saves.append(clock.now - began)

    def also():
        clock.now += saving

    for step in range(1000):
        clock.now += seconds / 1000
        points.reached("stage", step, [np.broadcast_to(np.uint8(0), size)], also)
    return saves


def test_a_short_run_saves_nothing(clock, tmp_path):
    assert not saves_in_a_run(clock, tmp_path, 3, 0.01, 10**5)


@pytest.mark.parametrize(("seconds", "saving"), [(30, 0.01), (30, 0.5), (60, 2), (3600, 10)])
def test_a_long_run_saves_for_a_small_share_of_its_time(clock, tmp_path, seconds, saving):
    saves = saves_in_a_run(clock, tmp_path, seconds, saving, int(saving * 100e6))
    assert saves and len(saves) * saving < 0.045 * seconds
    assert np.diff([0, *saves, seconds]).max() < max(6, 27 * saving)


@pytest.mark.parametrize(("seconds", "has_bar"), [(1, False), (10, True)])
def test_only_a_long_stage_has_a_bar(clock, monkeypatch, capsys, seconds, has_bar):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr(log, "handlers", [logging.NullHandler()])
    with progress.progress("Marching", 10) as advance:
        for _ in range(10):
            clock.now += seconds / 10
            advance(1)
    assert ("Marching: 100%|" in capsys.readouterr().out) == has_bar
