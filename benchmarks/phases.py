"""Where the time goes."""

import time
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.jobs import HEMISPHERE
from benchmarks.page import seconds
from benchmarks.timing import median, program
from impulsea.meshing.shapes import hemisphere
from potent.core.schedule import Piece
from potent.green import function
from potent.transient import formulations
from potent.transient.solving import PlannedMarch
from verify.decks import Deck
from verify.report import Section, percent


def _quickest(work):
    laps = []
    for _ in range(4):
        began = time.perf_counter()
        work()
        laps.append(time.perf_counter() - began)
    return min(laps)


def _machine_limits():
    """Of one thread: single-precision operations, and bytes read, each second."""
    square, long = np.ones((2000, 2000), np.float32), np.ones((50_000, 2000), np.float32)
    with threadpool_limits(1):
        products = 2 * 2000**3 / _quickest(lambda: square @ square)
        return products, long.nbytes / _quickest(lambda: long @ square[0])


def _profile(deck):
    """Seconds in each phase on one thread, and the counts of what was done in them."""
    spent, done = Counter(), Counter()

    def watched(owner, name, phase, count=lambda *_: {}):
        original = getattr(owner, name)

        def wrapper(*arguments):
            began = time.perf_counter()
            result = original(*arguments)
            spent[phase] += time.perf_counter() - began
            done.update(count(*arguments))
            return result

        return patch.object(owner, name, wrapper)

    def values(_, piece, stacks):
        return {"values": stacks[0].size}

    def products(_, stack, known, *__):
        return {"operations": 2 * stack.size * len(known) * known.shape[1], "bytes": stack.nbytes}

    solver = deck.solver()
    with (
        patch.dict("os.environ", NUMBA_NUM_THREADS="1"),
        watched(formulations, "_fill_stacks", "Green function", values),
        watched(Piece, "add_effect", "Convolution", products),
        watched(formulations.PotentialEquation, "instantaneous", "Rankine integrals"),
        watched(PlannedMarch, "__init__", "Posing, compression and planning"),
    ):
        began = time.perf_counter()
        solver.solve()
    spent["Factoring and the rest"] = time.perf_counter() - began - spent.total()
    return spent, done


def phases(folder):
    section, (peak, bandwidth) = Section("Where the time goes"), _machine_limits()
    Deck(hemisphere(1, 2, 2)).solve()
    spent, done = _profile(replace(HEMISPHERE, times="0.2 80 -20 20"))
    start_up = median(program("potent"), Deck(hemisphere(1, 2, 2)).write(folder)).seconds
    section.say(
        f"The hemisphere above, for 500 steps on one thread. Here one thread multiplies matrices "
        f"at {peak / 1e9:.0f} GFLOP/s in single precision and reads memory at "
        f"{bandwidth / 1e9:.0f} GB/s. Starting `potent` adds {seconds(start_up)}."
    )
    bound = done["operations"] / peak + done["bytes"] / bandwidth
    rates = {
        "Green function": f"{1e9 * spent['Green function'] / done['values']:.2g} ns for each value "
        "with its derivatives",
        "Convolution": f"{done['operations'] / spent['Convolution'] / 1e9:.0f} GFLOP/s; the two "
        f"limits account for {percent(bound / spent['Convolution'])} of its time",
    }
    rows = [[name, seconds(value), rates.get(name, "")] for name, value in spent.most_common()]
    section.table(["Phase", "Time", "Rate"], rows)
    setting = replace(HEMISPHERE, depth=2).prepare().setting
    began, tables = time.perf_counter(), function.bed_tables(setting, 100.0)
    for step in range(500):
        tables.memory(0.2 * step)
    section.check("The finite-depth tables for 500 steps", time.perf_counter() - began, 5, seconds)
    return section
