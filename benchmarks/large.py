"""A ship with no symmetry, from a thousand panels to ten thousand."""

from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

import impulsea
from benchmarks import jobs
from benchmarks.answers import DIAGONAL
from benchmarks.page import Case, seconds, size
from benchmarks.race import Ours, Peer, judge, race, show, spread_over, task_of
from benchmarks.size import sized
from impulsea_common.geometry.symmetry import Symmetry
from verify.decks import Deck
from verify.ships import SHIPS

_PANELS = sized((1000, 2000, 5000, 10_000), (200, 300))
_HEEL, _HEADING = 3.0, 150
# The mesher may give a few panels less than it is asked for.
_SHORTFALL = 0.01
# In rad/s. The first irregular frequency of a box of the KCS's beam and draft is 1.1.
_REGULAR_BELOW = 0.95
# Each of the three runs has four, which two processes share evenly.
_SAMPLED = 12


def heeled_deck(folder, panels):
    surface = impulsea.load_mesh(SHIPS["KCS"].path)
    whole = Symmetry("x" in surface.symmetry, "y" in surface.symmetry).mirror_vertices(
        surface.vertices
    )
    heeled = whole @ Rotation.from_euler("x", _HEEL, degrees=True).as_matrix().T
    path = folder / f"heeled_{panels}.gdf"
    impulsea.Mesh(heeled).repanel(round(panels * (1 + _SHORTFALL))).save(path)
    return jobs.with_results(Deck(path, headings=(_HEADING,), keys="MEMORY = 8GB"), *jobs.HUNDRED)


def _growth(case, counts, entrants):
    figures = np.array([(each.median.seconds, each.memory) for each in entrants])
    powers = [("", "")] + [
        [f"{power:.2f}" for power in np.log(after / before) / np.log(more / fewer)]
        for (before, after), (fewer, more) in zip(pairwise(figures), pairwise(counts), strict=True)
    ]
    rows = [
        [f"{count:,}", seconds(taken), of_time, size(memory), of_memory]
        for count, (taken, memory), (of_time, of_memory) in zip(
            counts, figures, powers, strict=True
        )
    ]
    case.say("The same job on fewer panels. Each power is that of the panels, from the row above.")
    case.table(["Panels", "Time", "Power", "Peak memory", "Power"], rows)


def large_mesh(folder):
    case, listed = Case("Ten thousand panels"), jobs.frequencies_of(*jobs.HUNDRED)
    case.say(
        f"The KCS at full scale, heeled by {_HEEL:g} degrees and then panelled, so that it has no "
        "symmetry: six modes, one heading, 100 frequencies up to 2 rad/s and `MEMORY = 8GB`. "
        f"Capytaine takes so long that its three runs share a sample of {_SAMPLED} frequencies, "
        "and the warming up is on 2,000 panels, as is its trial. Its difference from us is in "
        f"all six modes, up to {_REGULAR_BELOW} rad/s, short of the first irregular frequency."
    )
    decks = [heeled_deck(folder, panels) for panels in _PANELS]
    sample = spread_over(listed, _SAMPLED)
    tasks = [task_of("Capytaine", deck, sample, _HEADING) for deck in decks]
    meshes = [task.vertices for task, _ in tasks]
    *smaller, ours = (
        Ours("impulsea", deck, folder / "ours", decks[min(number, 1)])
        for number, deck in enumerate(decks)
    )
    race(*smaller)
    race(ours, peer := Peer(*tasks[-1], len(listed), trial_vertices=meshes[1], shared=True))
    reference = ours.answer(listed[listed <= _REGULAR_BELOW], _HEADING).only(DIAGONAL, range(1, 7))
    error = peer.answer().error(reference)
    show(case, {peer.name: error}, "Difference from ours", ours, peer)
    for mesh, each in zip(meshes, smaller, strict=False):
        case.estimated(f"heeled KCS, {len(mesh):,} panels", each.median.potent)
    judge(case, f"heeled KCS, {len(meshes[-1]):,} panels", ours, [peer], 20)
    case.check("Capytaine's difference from ours", error, 0.03)
    case.at_least("Wetted panels", len(meshes[-1]), _PANELS[-1], "{:,}".format)
    case.check("Planes of symmetry used", sum(task.x + task.y for task, _ in tasks), 0, str)
    case.check("Peak memory", ours.memory, 8 * 2**30, size)
    case.check("Scratch file", ours.scratch, 0, size)
    _growth(case, list(map(len, meshes)), [*smaller, ours])
    return case
