"""The benchmark's bookkeeping, and that the peers are given the problem that is meant."""

import os
import subprocess
import sys
import time
from dataclasses import replace
from importlib.util import find_spec
from pkgutil import resolve_name
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks import jobs, page, phases, profiling, race, timing
from benchmarks.answers import Answer, of_hulme, of_solution
from benchmarks.run import CASES
from potent.running.budget import estimate_line

COARSE = replace(jobs.HEMISPHERE, mesh=jobs.half_hemisphere(5))
SHALLOW = replace(COARSE, depth=1.3)


def test_a_sample_is_the_middles_of_equal_parts_of_the_job():
    assert race.spread_over(np.arange(1, 101)).tolist() == list(range(5, 100, 10))
    assert race.spread_over(np.arange(1, 11)).tolist() == list(range(1, 11))


def test_a_peers_set_up_is_counted_once():
    run = race.PeerRun(process=7.0, solving=5.0, sampled=10, count=100, answer=None)
    assert run.seconds == 2 + 50


def test_all_warm_up_and_then_take_turns():
    calls = []
    race.race(
        *(
            SimpleNamespace(
                warm_up=lambda name=name: calls.append(name.upper()),
                run=lambda name=name: calls.append(name),
            )
            for name in "ab"
        )
    )
    assert "".join(calls) == "ABababab"


def test_the_median_leaves_out_the_first_run(monkeypatch):
    laps = iter([1, 9, 4, 5])
    monkeypatch.setattr(timing, "timed", lambda *_: SimpleNamespace(seconds=next(laps)))
    assert timing.median("program").seconds == 5


@pytest.mark.parametrize("seconds", [0.56, 1.49, 5.49, 149, 329, 9000])
def test_the_printed_estimate_is_read_back(seconds):
    printed = timing.Timing(0, 0, 0, estimate_line(seconds, 3 * 2**30, 0))
    assert printed.estimate == pytest.approx((seconds, 3 * 2**30), rel=0.1)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_an_unnamed_scratch_file_is_seen():
    script = (
        "import tempfile, time; f = tempfile.TemporaryFile(); f.truncate(5000); time.sleep(1.5)"
    )
    assert timing.timed(sys.executable, "-c", script).scratch == 5000


def test_an_error_is_over_the_peak_and_never_of_nothing():
    reference = Answer({("X", 3): {0.5: 1.0, 1.0: -4.0, 2.0: 2.0}})
    assert Answer({("X", 3): {0.5: 1.2, 2.0: 3.0}}).error(reference) == pytest.approx(0.25)
    assert Answer({("X", 3): {0.5: 1.2, 2.0: 3.0}}).error(reference, 1) == pytest.approx(0.05)
    assert np.isnan(Answer({("X", 3): {0.5: 1.0, 1.0: np.nan}}).error(reference))
    with pytest.raises(ValueError, match="no frequency"):
        Answer({("X", 3): {0.7: 1.0}}).error(reference)


def test_the_summary_gathers_cases_that_were_run_apart():
    first = page.Case("One", speed_ups={"buoy": 21.0}, estimates={"buoy": [2.0, 100, 1.0, 110]})
    second = page.Case("Two", speed_ups={"ship": 55.0, "barge": 9.0})
    summary = page.summary_of(first.text() + second.text())
    assert "from 9 (barge) to 55 times (ship)" in summary.text()
    assert summary.failures == ["The worst estimate of time is out by"]
    assert list(CASES)[-1] == "summary"


@pytest.fixture(scope="module")
def in_shallow_water():
    solution = jobs.by_frequency(SHALLOW, 0.2, 5).solve()
    return of_solution(solution, np.array([0.4, 0.6, 1.0]), 180).only([(1, 1), (3, 3)], [1, 3])


def found_by(peer, deck, frequencies, processes=1):
    task, unit = race.task_of(peer, deck, frequencies, 180)
    return race.Peer(task, unit, 100).solve(replace(task, processes=processes)).answer


def test_hams_solves_at_the_depth_that_is_meant(in_shallow_water):
    """The tolerance is the error of 100 panels."""
    pytest.importorskip("pyhams")
    hulme, frequencies = of_hulme(), in_shallow_water.frequencies
    assert found_by("HAMS", COARSE, hulme.frequencies).error(hulme) < 0.05
    assert found_by("HAMS", SHALLOW, frequencies, processes=2).error(in_shallow_water) < 0.05
    assert found_by("HAMS", COARSE, frequencies).error(in_shallow_water) > 0.2


def test_capytaine_at_its_fastest_agrees_with_us(in_shallow_water):
    if not find_spec("capytaine"):
        pytest.skip("Capytaine is not installed")
    found = found_by("Capytaine", SHALLOW, in_shallow_water.frequencies)
    assert found.error(in_shallow_water) < 0.05


def test_every_phase_is_a_function_that_exists():
    listed = *phases.BY_GREEN_FUNCTION, *phases.ON_PANELLED_SURFACE
    assert all(callable(resolve_name(phase.target)) for phase in listed)


def test_a_run_is_shared_out_among_its_phases(tmp_path):
    began, limits = time.process_time(), profiling.Limits(1e9, 1e9)
    tallies = phases.profile_of(COARSE, phases.BY_GREEN_FUNCTION, limits, tmp_path)
    assert sum(tally["seconds"] for tally in tallies.values()) <= time.process_time() - began
    assert tallies["Writing the P2R file"]["bytes"] == (tmp_path / "TIMIT.P2R").stat().st_size
    assert tallies["Convolution"]["least"] >= tallies["Convolution"]["operations"] / 1e9 > 0
    assert tallies["Transient Green function"]["values"] > 100 * 50


def test_a_shrunken_case_runs(tmp_path):
    script = (
        "import sys, pathlib, benchmarks.run as r; r.CASES['checking'](pathlib.Path(sys.argv[1]))"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script, tmp_path],
        cwd=timing.ROOT,
        env=os.environ | {"BENCHMARK_SHRINK": "1"},
        text=True,
    )
    assert "The mesh: " in printed and "Its deck: " in printed
