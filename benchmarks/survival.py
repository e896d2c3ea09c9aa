"""Killing a run at random moments."""

import subprocess
import sys
import time
from collections import Counter
from dataclasses import replace

import numpy as np

from benchmarks.jobs import HEMISPHERE
from benchmarks.size import sized
from benchmarks.timing import program, start, timed
from impulsea_common.errors import InputError
from impulsea_common.p2r import P2R_NAME, read_p2r
from potent.running.checkpoints import CHECKPOINT_NAME
from verify.decks import error
from verify.report import Section

_KILLS, _TOLERANCE = sized(20, 2), 1e-6
# `potent --resume`, with so many seconds between its saves.
_SAVING_OFTEN = """
import sys, potent.cli
from potent.running import checkpoints
checkpoints._interval = lambda _: float(sys.argv[1])
sys.exit(potent.cli.main(["--resume", sys.argv[2]]))
"""


def _stamp(path):
    try:
        return path.stat().st_mtime_ns
    except FileNotFoundError:
        return None


def _gap(path, expected):
    try:
        found = read_p2r(path).radiation.fields.history
    except InputError:
        return np.inf
    if any(name not in found or found[name].shape != expected[name].shape for name in expected):
        return np.inf
    return max(error(found[name], expected[name]) for name in expected)


def _kill_until_done(folder, whole, expected, random, counts):
    """Every other kill waits for a new checkpoint, so that the run moves on between them."""
    path, checkpoint = folder / P2R_NAME, folder / CHECKPOINT_NAME
    earlier = path.read_bytes()
    while counts["kills"] < _KILLS:
        before = _stamp(checkpoint)
        arguments = sys.executable, "-c", _SAVING_OFTEN, whole / 100, folder
        process = start(*arguments, stdout=subprocess.DEVNULL)
        while counts["kills"] % 2 == 0 and _stamp(checkpoint) == before and process.poll() is None:
            time.sleep(0.002)
        time.sleep(random.uniform(0, whole / 15))
        process.kill()
        if process.wait() == 0:
            return
        counts.update(kills=1, saved=int(checkpoint.exists()))
        if path.read_bytes() != earlier:
            # Only the finished run may have replaced it.
            counts.update(harmed=int(_gap(path, expected) > _TOLERANCE))
            return


def kills(folder):
    section, path = Section("Interrupted runs"), folder / P2R_NAME
    deck = replace(HEMISPHERE, flags="1 1 1 0", times="0.2 160 -20 20")
    timed(program("potent"), deck.write(folder))
    whole = timed(program("potent"), folder).seconds
    expected = read_p2r(path).radiation.fields.history
    counts, gaps, random = Counter(), [], np.random.default_rng(0)
    while counts["kills"] < _KILLS and len(gaps) < _KILLS:
        timed(program("potent"), HEMISPHERE.write(folder))
        _kill_until_done(deck.write(folder), whole, expected, random, counts)
        timed(program("potent"), "--resume", folder)
        gaps.append(_gap(path, expected))
    section.say(
        f"A run of {whole:.0f} s, sent SIGKILL at random moments and resumed each time. It is made "
        "to save a hundred times in that span, so that kills fall within saves too."
    )
    section.at_least("Kills", counts["kills"], _KILLS, str)
    section.at_least("Kills that left a checkpoint to resume", counts["saved"], _KILLS // 2, str)
    section.check(
        "Its difference from the uninterrupted run", max(gaps), _TOLERANCE, "{:.1g}".format
    )
    section.check("Times that the earlier P2R file was harmed", counts["harmed"], 0, str)
    section.check("Files left over", len(list(folder.glob("TIMIT*"))) - 1, 0, str)
    return section
