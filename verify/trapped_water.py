"""Bodies that trap water, and what a damping lid must do to them."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from impulsea.meshing.shapes import box
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.waves.dispersion import group_velocity
from respon.drift.lid_losses import LidLosses
from respon.forces.domains import haskind_of, radiation_of
from respon.forces.lid import LidInflow
from verify.bodies import moonpool_cylinder
from verify.decks import Deck, analyse


def moonpool(around=6, down=6, **deck):
    """Of unit radius and draft, with a moonpool of 0.4 of that radius."""
    return Deck(moonpool_cylinder(0.4, 1.0, around, down), **deck)


def torus(size=1.0, keys="", **deck):
    """By B-splines. It has no edge, so that the drift by pressure converges too."""
    return Deck("torus\n1 1\n1 1\n1 -8\n1\n0.5 1 0\n", keys=f"PANEL_SIZE = {size}\n{keys}", **deck)


def at_frequencies(deck, frequencies):
    """The analysis of a deck that is solved at just these."""
    solver = replace(deck, keys=f"{deck.keys}\nDOMAIN = frequency\nFREQUENCIES = 1 1").solver()
    solver.frequencies = np.asarray(frequencies)
    return analyse(solver.solve(), frequencies)


def barges(along=8, across=3, down=4, gap=0.15, **deck):
    """Two, held together, each 4 long, 1 wide and 0.4 deep."""
    half = Symmetry(y=True).mirror_vertices(box(4.0, 1.0, 0.4, along, across, down))
    return Deck(half + np.array([0, 0.5 + gap / 2, 0]), **deck)


def damping_by_energy(analysis):
    """(frequencies, radiating modes): what the far waves carry off, and what the lid takes.

    By reciprocity the first follows from the wave forces at every heading (Newman 1962).
    """
    solution, frequencies, k = analysis.solution, analysis.frequencies, analysis.wavenumbers
    headings, rows = tuple(np.arange(5.0, 360, 10)), np.array(analysis.radiating_modes) - 1
    haskind = haskind_of(solution, headings)
    squares = np.mean([np.abs(haskind.forces(h, frequencies)[:, rows]) ** 2 for h in headings], 0)
    radiated = (k / (4 * group_velocity(k, solution.setting.depth)))[:, None] * squares
    inflows = radiation_of(LidInflow(solution)).reaction_to_velocity(frequencies)
    losses = LidLosses(solution.damping_lid)
    return radiated, np.array([2 * np.diag(losses.power(own.T)).real for own in inflows])


def resonance(analysis, mode):
    """The frequency and the damping ratio of the one pole that best fits a mode's reaction."""
    frequencies, column = analysis.frequencies, analysis.radiating_modes.index(mode)
    reaction = analysis.radiation.reaction_to_velocity(frequencies)[:, mode - 1, column]

    def misfit(pole):
        shapes = np.column_stack([1 / (frequencies - complex(*pole)), np.vander(frequencies, 3)])
        left = reaction - shapes @ np.linalg.lstsq(shapes, reaction, rcond=None)[0]
        return np.append(left.real, left.imag)

    start = frequencies[reaction.real.argmax()] * np.array([1, 0.02])
    frequency, decay = least_squares(misfit, start).x
    return np.hypot(frequency, decay), decay / np.hypot(frequency, decay)
