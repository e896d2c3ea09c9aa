"""Memory plans, checkpoints and interruptions."""

import errno
import os
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from impulsea_common.errors import InputError
from impulsea_common.p2r import read_p2r
from potent.core.kernel_store import Keep
from potent.running import checkpoints
from potent.running.folder import sole_use_of
from potent.transient import plan
from verify.bodies import wigley_hull
from verify.decks import Deck, error

DECK = Deck(
    wigley_hull(8, 2), flags="1 1 1 0", speed=0.3, modes=(3, 4), headings=(150,), times=".2 6 -2 4"
)
# potent, saving at every chance, which sends itself a signal at its nth save.
STOPPED = """
import os, sys, potent.cli
from potent.running import checkpoints
checkpoints._SOONEST, checkpoints._SHARE_OF_TIME = 0, 1e9
save, saves = checkpoints.Checkpoints._save, []
def counted(self, path):
    save(self, path)
    saves.append(path)
    if len(saves) == int(sys.argv[2]):
        os.kill(os.getpid(), int(sys.argv[1]))
checkpoints.Checkpoints._save = counted
sys.exit(potent.cli.main(["--resume"]))
"""


def gap(first, second):
    pairs = (
        (first.radiation.fields.history, second.radiation.fields.history),
        (first.diffraction.scattered, second.diffraction.scattered),
    )
    return max(error(found[name], expected[name]) for found, expected in pairs for name in expected)


@pytest.fixture(scope="module")
def uninterrupted():
    return DECK.solve()


@pytest.fixture
def stop_after(monkeypatch):
    """Save at every chance, and press Ctrl-C after so many saves."""
    monkeypatch.setattr(checkpoints, "_SOONEST", 0)
    monkeypatch.setattr(checkpoints, "_SHARE_OF_TIME", 1e9)
    save = checkpoints.Checkpoints._save

    def arm(count, failure=KeyboardInterrupt):
        left = iter(range(count, -(10**6), -1))

        def counted(self, path):
            if next(left) == 0:
                raise failure
            save(self, path)

        monkeypatch.setattr(checkpoints.Checkpoints, "_save", counted)

    return arm


def test_every_home_of_the_kernel_gives_the_same_solution(monkeypatch, tmp_path, uninterrupted):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    recomputing = replace(DECK, flags="1 1 1 1").solver()
    assert set(recomputing.plan.homes.values()) == {Keep.NOWHERE}
    monkeypatch.setattr(plan, "memory_budget", lambda work: work.marching_memory + 70_000)
    mixed = DECK.solver()
    assert all(mixed.plan.kept.values()) and mixed.plan.kept[Keep.MEMORY] <= 70_000
    assert max(gap(each.solve(), uninterrupted) for each in (recomputing, mixed)) < 1e-6
    assert not list(tmp_path.iterdir())


def test_a_run_that_cannot_fit_is_refused_at_once():
    with pytest.raises(InputError, match=r"line 11.*need at least.*raise MEMORY"):
        replace(DECK, keys="MEMORY = 100MB").solver()


def test_a_run_stopped_again_and_again_gives_the_same_solution(
    tmp_path, command, stop_after, uninterrupted
):
    command("potent", replace(DECK, speed=0.25).write(tmp_path))
    earlier = (tmp_path / "TIMIT.P2R").read_bytes()
    DECK.write(tmp_path)
    for count in np.random.default_rng(3).integers(1, 5, 20):
        stop_after(int(count))
        assert "--resume" in command("potent", "--resume", tmp_path, status=1)
        assert (tmp_path / "TIMIT.P2R").read_bytes() == earlier
    assert "unfinished" in command("respon", "--partial", tmp_path)
    stop_after(-1)
    assert "carrying on" in command("potent", "--resume", tmp_path)
    assert gap(read_p2r(tmp_path / "TIMIT.P2R"), uninterrupted) < 1e-6
    assert [path.name for path in tmp_path.glob("TIMIT*")] == ["TIMIT.P2R"]
    assert "already holds" in command("potent", "--resume", tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_run_carries_on_after_signals(tmp_path, command, uninterrupted):
    DECK.write(tmp_path)
    for number, status in ((signal.SIGKILL, -9), (signal.SIGTERM, 1)):
        arguments = [sys.executable, "-c", STOPPED, str(int(number)), "25"]
        ended = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == status and "Traceback" not in ended.stderr
    assert "carrying on" in command("potent", "--resume", tmp_path)
    assert gap(read_p2r(tmp_path / "TIMIT.P2R"), uninterrupted) < 1e-6


def test_changed_inputs_or_a_damaged_checkpoint_are_refused(tmp_path, command, stop_after):
    stop_after(3)
    command("potent", DECK.write(tmp_path), status=1)
    replace(DECK, mesh=1.001 * DECK.mesh).write(tmp_path)
    assert "have changed" in command("potent", "--resume", tmp_path, status=2)
    checkpoint = DECK.write(tmp_path) / checkpoints.CHECKPOINT_NAME
    checkpoint.write_bytes(checkpoint.read_bytes()[:-200])
    assert "damaged" in command("potent", "--resume", tmp_path, status=2)


def test_a_full_disk_loses_nothing(tmp_path, command, stop_after, monkeypatch, uninterrupted):
    full = OSError(errno.ENOSPC, "No space left on device")

    def refuse(*_):
        raise full

    stop_after(5, full)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", refuse)
        printed = command("potent", DECK.write(tmp_path), status=1)
    assert "No space left" in printed and "--resume" in printed
    assert [path.name for path in tmp_path.glob("TIMIT*")] == [checkpoints.CHECKPOINT_NAME]
    assert "carrying on" in command("potent", "--resume", tmp_path)
    assert gap(read_p2r(tmp_path / "TIMIT.P2R"), uninterrupted) < 1e-6


def test_a_second_run_in_a_folder_is_refused(tmp_path, command):
    with sole_use_of(DECK.write(tmp_path)):
        assert "another potent" in command("potent", tmp_path, status=1)
    command("potent", tmp_path)
