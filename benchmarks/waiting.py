"""The short waits: starting, the first run's compilation, checking a mesh, and reading results."""

import sys
from dataclasses import replace

import numpy as np

from benchmarks import jobs
from benchmarks.page import Case, seconds
from benchmarks.race import Ours, race
from benchmarks.size import sized
from benchmarks.timing import median, program, timed
from impulsea.meshing.shapes import WIGLEY_FORMS, wigley
from impulsea_common.geometry.symmetry import Symmetry
from verify.analytic_bodies import analytic
from verify.bodies import HALF
from verify.decks import Deck
from verify.report import Section, percent


def start_up(folder):
    section = Section("Starting")
    section.say(
        "The hemisphere's job on 36 panels, where the solving takes almost no time. A first run "
        "has an empty cache of compiled kernels, as after an installation, and is timed once."
    )
    deck = replace(jobs.HEMISPHERE, mesh=jobs.half_hemisphere(3)).write(folder / "deck")
    whole = jobs.HEMISPHERE.write(folder / "whole")
    commands = {
        "`potent`": (program("potent"), deck),
        "`potent` on all 1,024 panels": (program("potent"), whole),
        "`respon`": (program("respon"), deck),
        "`impulsea check`": (program("impulsea"), "check", deck / "body.gdf"),
        "`impulsea --help`": (program("impulsea"), "--help"),
        "Python importing numpy, as a yardstick": (sys.executable, "-c", "import numpy"),
    }
    rows, first = [], {}
    for number, (name, command) in enumerate(commands.items()):
        usual = median(*command)
        first[name] = timed(*command, variables={"NUMBA_CACHE_DIR": str(folder / str(number))})
        rows.append([name, seconds(usual.seconds), seconds(first[name].seconds)])
    section.table(["Command", "Time", "First run"], rows)
    said = "compil" in first["`potent`"].printed.lower()
    section.at_least(
        "`potent` says that it is compiling", said, True, {True: "yes", False: "no"}.get
    )
    return section


def checking(folder):
    section = Section("Checking a mesh")
    section.say(
        "`impulsea check`, with its estimate of a run, on a hull of 100 m that has 5,000 panels on "
        "each side and no symmetry fore and aft."
    )
    quadrant = wigley(WIGLEY_FORMS["III"], 100.0, *sized((125, 20), (10, 4)))
    side = Symmetry(x=True).mirror_vertices(quadrant)
    side[..., 1] *= 1 - side[..., 0] / 200
    Deck(side, HALF, jobs.FULL_SCALE, headings=(150,)).write(folder)
    for name, target in (("The mesh", folder / "body.gdf"), ("Its deck", folder)):
        section.check(name, median(program("impulsea"), "check", target).seconds, 5, seconds)
    return section


def many_headings(folder):
    case, headings = Case("Many headings"), tuple(np.arange(0, 181, sized(10, 90)).tolist())
    case.say(
        "A semisubmersible of four columns on two pontoons, by B-splines, at 19 headings. `respon` "
        "writes the radiation kernels, the diffraction and the Haskind kernels at every heading, "
        "and the coefficients and exciting forces at 14 frequencies."
    )
    mesh = analytic(-10, 6, "100. 20. 35. -20. -12.", "56. 7. 2")
    listed = f"{len(headings)} {' '.join(map(str, headings))}"
    deck = Deck(
        mesh.replace("1. 1.  ULEN", f"1. {jobs.FULL_SCALE.gravity}  ULEN"),
        headings=headings,
        keys=f"MEMORY = 4GB\nPANEL_SIZE = {sized(12, 60)}",
        times=sized("0 0 0 0", "1 30 -20 20"),
        rcf=f"0 1 1 1 0 0 0 0 0\n{listed}\n1 0 1 0 0 0 0 0 0\n0.1 1.4",
    )
    race(ours := Ours("impulsea", deck, folder / "ours"))
    share = np.median([run.respon.seconds / run.potent.seconds for run in ours.runs])
    case.check(f"{ours.how}: the second over the first", share, 0.25, percent)
    case.estimated("semisubmersible at 19 headings", ours.median.potent)
    return case
