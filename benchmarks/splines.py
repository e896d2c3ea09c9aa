"""B-splines against the flat panels that are needed for the same accuracy."""

from itertools import count

from benchmarks.timing import best, program
from benchmarks.versus import seconds, times
from impulsea.meshing.shapes import hemisphere
from verify import hulme
from verify.analytic_bodies import HEMISPHERE
from verify.decks import Deck
from verify.report import Section, percent

_BAR = 0.002


def _coarsest(mesh, keys, first):
    """The first deck, as the panels along a side grow, that is within the bar."""
    for side in count(first):
        deck = Deck(mesh(side), headings=(0,), keys=keys(side))
        if (error := hulme.errors((solver := deck.solver()).solve()).max()) < _BAR:
            return deck, solver.unknowns, error
    return None


def splines(folder):
    section = Section("B-splines against flat panels")
    section.say(
        "`potent` on the hemisphere, with six modes and one heading. Each method has the coarsest "
        "square grid that brings A and B within 0.2 % of Hulme's. Unknowns are for a quadrant. "
        "About a second of each time is the start-up."
    )
    rows, ratios = [], {}
    for name, domain in (
        ("In time", ""),
        ("15 frequencies", "DOMAIN = frequency\nFREQUENCIES = 0.1 1.5"),
    ):
        found = [
            _coarsest(
                lambda _: HEMISPHERE, lambda n, d=domain: f"PANEL_SIZE = {1.571 / n}\n{d}", 2
            ),
            _coarsest(lambda n: hemisphere(1, n, n), lambda _, d=domain: d, 14),
        ]
        timings = [
            best(program("potent"), deck.write(folder), repeats=5).seconds for deck, *_ in found
        ]
        for method, (_, unknowns, error), taken in zip(
            ("B-splines", "Flat"), found, timings, strict=True
        ):
            rows.append([name, method, unknowns, percent(error), seconds(taken)])
        ratios[name] = timings[1] / timings[0]
    section.table(["Domain", "Method", "Unknowns", "Error", "Time"], rows)
    for name, ratio in ratios.items():
        section.at_least(f"{name}: flat panels' time over B-splines'", ratio, 1, times)
    return section
