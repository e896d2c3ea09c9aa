"""How time and memory grow, and where the time goes."""

import time
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import best, program, timed
from benchmarks.versus import HEMISPHERE, seconds, times
from impulsea.meshing.shapes import box, hemisphere
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Scales
from potent.core.schedule import Piece
from potent.green import function
from potent.transient import formulations
from potent.transient.solving import PlannedMarch
from verify.decks import QUADRANT, Deck
from verify.report import Section, percent


def growth(folder):
    section, rows, taken, misses = Section("Growth with panels and steps"), [], {}, []
    section.say("`potent` on a hemisphere with two planes of symmetry, in six modes.")
    for side, steps in ((8, 100), (16, 100), (32, 100), (16, 300), (16, 1000), (16, 3000)):
        deck = Deck(hemisphere(1, side, side), times=f"0.2 {0.2 * steps:g} 0 0")
        timing = best(program("potent"), deck.write(folder), repeats=2 if steps < 300 else 1)
        taken[side, steps] = timing.seconds
        misses.append(abs(timing.estimated_memory / timing.memory - 1))
        sizes = (f"{size / 2**20:.0f} MB" for size in (timing.memory, timing.estimated_memory))
        rows.append([4 * side**2, steps, seconds(timing.seconds), *sizes])
    section.table(["Panels", "Steps", "Time", "Peak memory", "Estimate"], rows)
    worst = max(taken[16, 10 * steps] / taken[16, steps] for steps in (100, 300))
    section.check("Ten times the steps", worst, 20, times)
    section.check("The worst error of the memory estimate", max(misses), 0.25)
    return section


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
    start_up = best(program("potent"), Deck(hemisphere(1, 2, 2)).write(folder)).seconds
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


def _simulation_deck(folder, kind):
    rcf = f"0 0 0 0 {kind} 0 0 0 0\n9*0\nrun.bpf\nsea.iwf\nhull.xgf"
    (folder / "run.rcf").write_text(f"simulation\n{rcf}\n")


def simulations(folder):
    section, scales = Section("Simulations"), Scales(100, 9.80665)
    section.say("`respon` on a moored barge in a JONSWAP sea, in six modes at a step of 0.1 s.")
    springs, dampers = (
        " ".join(map(str, np.diag(diagonal).ravel()))
        for diagonal in ([1e6, 1e6, 0, 0, 0, 1e9], [1e6, 1e6, 0, 5e8, 0, 1e9])
    )
    bpf = f"0 0 0 -2\n10 0 0\n0 25 0\n0 0 25\n0\n1\n{dampers}\n1\n{springs}"
    deck = Deck(box(100, 30, 10, 12, 4, 4), scales=scales, headings=(150,), bpf=bpf)
    timed(program("potent"), deck.write(folder))
    whole = box(100, 30, 25, 20, 8, 12) + np.array([0, 0, 15])
    (folder / "hull.xgf").write_text(gdf_text(Mesh("whole hull", scales, QUADRANT, whole)))
    taken = {}
    for hours, kind in ((3, 1), (3, 2), (30, 1)):
        sea = f"waves jonswap --hs 4 --tp 10 --heading 150 --duration {3600 * hours} --force -o"
        timed(program("impulsea"), *sea.split(), folder / "sea.iwf")
        _simulation_deck(folder, kind)
        taken[hours, kind] = best(program("respon"), folder, repeats=1 + (hours == 3)).seconds
    section.check("Three hours, linear", taken[3, 1], 5, seconds)
    section.check(f"Three hours, with an XGF of {4 * len(whole)} panels", taken[3, 2], 60, seconds)
    section.check("Thirty hours, over three", taken[30, 1] / taken[3, 1], 10, times)
    return section
