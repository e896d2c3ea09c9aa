"""B-splines against the flat panels that are needed for the same accuracy."""

from itertools import count

from benchmarks.page import Case, seconds, times
from benchmarks.size import sized
from benchmarks.timing import median, program
from impulsea.meshing.shapes import hemisphere
from verify import hulme
from verify.analytic_bodies import HEMISPHERE
from verify.decks import Deck
from verify.report import percent

_BAR = sized(0.002, 0.05)


def _coarsest(mesh, keys, first):
    """The first deck, as the panels along a side grow, that is within the bar."""
    for side in count(first):
        deck = Deck(mesh(side), headings=(0,), keys=keys(side))
        if (error := hulme.errors((solver := deck.solver()).solve()).max()) < _BAR:
            return deck, solver.unknowns, error
    return None


def splines(folder):
    section = Case("B-splines against flat panels")
    section.say(
        "`potent` on the hemisphere, with six modes and one heading. Each method has the coarsest "
        "square grid that brings A and B within 0.2 % of Hulme's. Unknowns are for a quadrant."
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
            _coarsest(lambda n: hemisphere(1, n, n), lambda _, d=domain: d, sized(14, 4)),
        ]
        timings = [median(program("potent"), deck.write(folder)) for deck, *_ in found]
        for method, (_, unknowns, error), timing in zip(
            ("B-splines", "Flat"), found, timings, strict=True
        ):
            rows.append([name, method, unknowns, percent(error), seconds(timing.seconds)])
            section.estimated(f"hemisphere, {method}, {name.lower()}", timing)
        ratios[name] = timings[1].seconds / timings[0].seconds
    section.table(["Domain", "Method", "Unknowns", "Error", "Time"], rows)
    for name, ratio in ratios.items():
        section.at_least(f"{name}: flat panels' time over B-splines'", ratio, 1, times)
    return section
