"""How time and memory grow with the panels, the steps and the length of a simulation."""

import numpy as np

from benchmarks.page import Case, seconds, size, times
from benchmarks.size import sized
from benchmarks.timing import median, program, timed
from impulsea.meshing.shapes import box, hemisphere
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Scales
from verify.decks import QUADRANT, Deck
from verify.report import Section


def growth(folder):
    case, rows, taken = Case("Growth with panels and steps"), [], {}
    case.say("`potent` on a hemisphere with two planes of symmetry, in six modes.")
    usual, few, more = sized((16, 100, 300), (4, 20, 30))
    grids = [(side, few) for side in (usual // 2, usual, 2 * usual)]
    for side, steps in grids + [(usual, steps) for steps in (more, 10 * few, 10 * more)]:
        deck = Deck(hemisphere(1, side, side), times=f"0.2 {0.2 * steps:g} 0 0")
        timing = median(program("potent"), deck.write(folder), warm=bool(taken))
        taken[side, steps] = timing.seconds
        case.estimated(f"hemisphere, {4 * side**2:,} panels, {steps:,} steps", timing)
        rows.append(
            [f"{4 * side**2:,}", f"{steps:,}", seconds(timing.seconds), size(timing.memory)]
        )
    case.table(["Panels", "Steps", "Time", "Peak memory"], rows)
    worst = max(taken[usual, 10 * steps] / taken[usual, steps] for steps in (few, more))
    case.check("Ten times the steps", worst, 20, times)
    return case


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
    deck = Deck(
        box(100, 30, 10, *sized((12, 4, 4), (4, 2, 2))), scales=scales, headings=(150,), bpf=bpf
    )
    timed(program("potent"), deck.write(folder))
    whole = box(100, 30, 25, 20, 8, 12) + np.array([0, 0, 15])
    (folder / "hull.xgf").write_text(gdf_text(Mesh("whole hull", scales, QUADRANT, whole)))
    taken = {}
    for hours, kind in ((3, 1), (3, 2), (30, 1)):
        duration = sized(3600, 60) * hours
        sea = f"waves jonswap --hs 4 --tp 10 --heading 150 --duration {duration} --force -o"
        timed(program("impulsea"), *sea.split(), folder / "sea.iwf")
        _simulation_deck(folder, kind)
        if hours == 3:
            # This warms the caches.
            timed(program("respon"), folder)
        taken[hours, kind] = timed(program("respon"), folder).seconds
    section.check("Three hours, linear", taken[3, 1], 5, seconds)
    section.check(f"Three hours, with an XGF of {4 * len(whole)} panels", taken[3, 2], 60, seconds)
    section.check("Thirty hours, over three", taken[30, 1] / taken[3, 1], 10, times)
    return section
