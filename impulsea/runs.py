"""Asking a solved deck for more than its RCF does."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea.decks import deck_folder
from impulsea_common.console import held_back
from impulsea_common.decks.response_control import ResponseControl
from impulsea_common.errors import Place
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.answering import modes_without_inertia, structure_for, where_possible
from respon.band import encounter_limit, shared_limit, wave_limit
from respon.deck import asked_in, request_of
from respon.job import read_run
from respon.request import Request

LINEAR = ("radiation_kernel", "added_mass", "exciting_force", "haskind_exciting_force", "rao")
DRIFTS = ("momentum_drift", "pressure_drift")


def trusted_frequencies(solution: Solution, count: int = 100, widest: bool = False) -> Array:
    """In rad/s: multiples of a round step, up to the top of the band that every heading trusts, or
    if `widest`, that any does.

    About `count` of those steps span the band of the added mass, which is the widest. That
    band is taken whole if no wave can be trusted.
    """
    seconds, whole = solution.setting.scales.time, encounter_limit(solution)
    top = shared_limit(solution)
    if widest and solution.diffraction:
        limits = (wave_limit(solution, heading, True) for heading in solution.diffraction.headings)
        top = max(limits, key=lambda limit: limit.frequency)
    highest = min(whole.frequency, math.inf if top.leaves_none else top.frequency) / seconds
    spacing = min(whole.frequency / seconds / count, highest / 10)
    decade = 10.0 ** math.floor(math.log10(spacing))
    step = decade * max(factor for factor in (1, 2, 5) if factor * decade <= spacing)
    return step * np.arange(1, int(highest / step) + 1)


def loose_request(
    control: ResponseControl, solution: Solution, simulating: bool = False
) -> Request:
    """The RCF's request, for a caller that will keep only what is possible.

    Its BPF may be missing. It has frequencies, even if the RCF gives none.
    """
    request = request_of(replace(control, outputs={}), solution, simulating)
    if not len(request.frequencies):
        request = replace(request, frequencies=trusted_frequencies(solution))
    return replace(request, results=asked_in(control, simulating))


def solved_folder(path: Path) -> Path:
    if (folder := deck_folder(path)) is None:
        raise Place(path).error("expected the folder of a deck that potent has solved")
    return folder


def read_finished_run(path: Path, simulating: bool = False) -> tuple[Request, Solution]:
    """The `loose_request` of a deck's folder, and its solution."""
    control, solution = read_run(solved_folder(path))
    return loose_request(control, solution, simulating), solution


def can_move(request: Request, solution: Solution) -> bool:
    """Whether every solved mode is given an inertia."""
    if not (solution.radiation and request.properties):
        return False
    with held_back():
        return not modes_without_inertia(structure_for(request, solution), solution)


def asking_for(
    request: Request, solution: Solution, wanted: Iterable[str], kept: Iterable[str] = ()
) -> Request:
    """In place of the request's own results: those `wanted` that the solution and the BPF allow,
    and those of its own that are `kept`, with a warning for any of these that cannot be given.
    """
    own, moves = [name for name in kept if request.asks(name)], can_move(request, solution)
    by_haskind = bool(request.haskind_headings) and (
        request.motions_by_haskind or not solution.diffraction
    )
    bare = replace(request, results={}, motions_by_haskind=by_haskind)
    possible = where_possible(bare, solution, (name for name in wanted if moves or name != "rao"))
    return where_possible(possible, solution, own, warn=True)
