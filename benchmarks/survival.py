"""Killing a run at random moments."""

import subprocess
import time
from dataclasses import replace

import numpy as np

from benchmarks.timing import program, start, timed
from benchmarks.versus import HEMISPHERE
from impulsea_common.p2r import read_p2r
from verify.decks import error
from verify.report import Section

_KILLS = 20


def kills(folder):
    section, path = Section("Interrupted runs"), folder / "TIMIT.P2R"
    deck = replace(HEMISPHERE, flags="1 1 1 0", times="0.2 160 -20 20")
    whole = timed(program("potent"), deck.write(folder)).seconds
    expected = read_p2r(path).radiation.fields.history
    timed(program("potent"), HEMISPHERE.write(folder))
    earlier, harmed, killed, random = path.read_bytes(), 0, 0, np.random.default_rng(0)
    deck.write(folder)
    while killed < _KILLS:
        process = start(program("potent"), "--resume", folder, stdout=subprocess.DEVNULL)
        time.sleep(random.uniform(0, whole / 5.5))
        if process.poll() is not None:
            break
        process.kill()
        process.wait()
        killed, harmed = killed + 1, harmed + (path.read_bytes() != earlier)
    timed(program("potent"), "--resume", folder)
    found = read_p2r(path).radiation.fields.history
    section.say(f"A run of {whole:.0f} s, sent SIGKILL at random moments and resumed each time.")
    section.at_least("Kills", killed, _KILLS, str)
    gap = max(error(found[name], expected[name]) for name in expected)
    section.check("Its difference from the uninterrupted run", gap, 1e-6, "{:.1g}".format)
    section.check("Times that the earlier P2R file was harmed", harmed, 0, str)
    section.check("Files left over", len(list(folder.glob("TIMIT*"))) - 1, 0, str)
    return section
