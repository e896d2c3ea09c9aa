"""The decks that several cases share."""

from dataclasses import replace

import numpy as np

import impulsea
from benchmarks.size import SHRUNK, sized
from impulsea.meshing.shapes import hemisphere
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Scales
from verify.bodies import HALF
from verify.decks import Deck
from verify.reference import REFERENCE
from verify.ships import GRAVITY

FULL_SCALE = Scales(1.0, GRAVITY)
TANKER = REFERENCE / "wamit" / "tanker" / "tanker.gdf"
# The step and the count of a job's frequencies. The tanker has as many as in WAMIT's run.
HUNDRED, FIFTY_EIGHT = sized((0.02, 100), (0.1, 20)), sized((0.035, 58), (0.1, 20))


def frequencies_of(step, count):
    return step * np.arange(1, count + 1)


def half_hemisphere(side):
    """Off centre, so that the second plane of symmetry is not found."""
    return Symmetry(x=True).mirror_vertices(hemisphere(1, side, side)) + np.array([0.05, 0, 0])


def with_results(deck, step, count, motions=0):
    """Added mass, damping and exciting forces, with the kernels that they come from."""
    flags = f"0 1 0 1 0 0 0 0 0\n1 0 1 {motions} 0 0 0 0 0"
    return replace(deck, rcf=f"{flags}\n{step} {step * count:g}")


def by_frequency(deck, step, count):
    keys = f"{deck.keys}\nDOMAIN = frequency\nFREQUENCIES = {step} {step * count:g}"
    return replace(deck, keys=keys)


HEMISPHERE = with_results(
    Deck(half_hemisphere(sized(16, 4)), HALF, headings=(180,)), *HUNDRED, motions=2
)


def real_hull(path, folder, depth, memory, frequencies):
    if SHRUNK:
        impulsea.load_mesh(path).repanel(panels=300).save(path := folder / "shrunk.gdf")
    deck = Deck(path, depth=depth, headings=(50,), keys=f"MEMORY = {memory}GB")
    return with_results(deck, *frequencies)
