"""Flared hulls, a transom and a catamaran by the Green function, with default settings."""

from dataclasses import replace

import numpy as np

from impulsea_common.decks.potential_control import read_potential_control
from potent.setup.run import prepare_run
from potent.solver import solve
from verify.bodies import HALF, catamaran, cone, disc, transom_hull
from verify.decks import (
    POTENTIAL,
    QUADRANT,
    SOURCES,
    TUCK,
    Deck,
    analyse,
    coefficients,
    error,
    late_share,
)
from verify.peers import capytaine_results
from verify.reference import ROOT
from verify.report import Section


def solve_example(name):
    return solve(prepare_run(read_potential_control(next((ROOT / "inputs" / name).glob("*.pcf")))))


def unfitted_tail(solution):
    """At speed: the largest share of a kernel's peak that its fitted tail leaves over."""
    response, modes = analyse(solution, method=TUCK).radiation, np.array(solution.radiation.modes)
    shares = response.problems.misfit(response.kernel) / (
        np.abs(response.kernel).max(axis=0) + 1e-300
    )
    return (
        float(shares[modes - 1, np.arange(len(modes))].max())
        if solution.provenance.finished
        else np.inf
    )


def _cones(section):
    section.say(
        "Cones of unit radius with 1,024 panels, run to t sqrt(g/a) = 60. A and B in surge, heave "
        "and pitch for Ka <= 2, against Capytaine's direct method on 4,096 panels with a lid."
    )
    frequencies, modes = np.sqrt(np.linspace(0.1, 2, 12)), (1, 3, 5)
    for flare in (30, 45, 60, 75):
        analysis = analyse(
            Deck(cone(flare, 16, 16), modes=modes, times="0 60 0 0").solve(), frequencies
        )
        peer = capytaine_results(
            cone(flare, 32, 32), QUADRANT, frequencies, modes, lid=disc(0.95, 12, 8)
        )
        errors = [
            error(ours / frequencies**row, peer[row][:, index, index] / frequencies**row)
            for index, mode in enumerate(modes)
            for row, ours in enumerate(coefficients(analysis, mode, mode))
        ]
        section.check(f"Flare of {flare} degrees: A and B", max(errors), 0.03)
        section.check(
            f"Flare of {flare} degrees: last quarter of the kernels",
            late_share(analysis).max(),
            0.005,
        )


def _ships(section):
    section.say(
        "Stability of the Green function at speed: what is left of each kernel's tail once its "
        "asymptotic form is taken out."
    )
    decks = {
        "Immersed transom, Fn 0.35": Deck(transom_hull(40, 7), HALF, speed=0.35),
        "Catamaran, Fn 0.4": Deck(catamaran(32, 4), speed=0.4),
    }
    for name, deck in decks.items():
        for method, flags in (("potential", POTENTIAL), ("source", SOURCES)):
            left = unfitted_tail(replace(deck, flags=flags).solve())
            rings = "transom" in name and flags == POTENTIAL
            section.check(f"{name}, {method} formulation", left, 0.005, known_miss=rings)
    section.say(
        "With the potential formulation a wet transom can ring on, depending on how it is "
        "panelled. `potent` warns against the Green function on any such hull."
    )


def study():
    section = Section("Flared hulls")
    _cones(section)
    _ships(section)
    return section
