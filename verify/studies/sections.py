"""The two-dimensional solver."""

from itertools import product

import numpy as np

from impulsea.meshing.shapes import box
from impulsea.sections.elements import solve_section
from impulsea.sections.shapes import CrossSection, SeaBed, rectangle
from verify.decks import Deck, analyse, error
from verify.report import Section, percent
from verify.ursell import half_circle

DEEP = SeaBed.level(np.inf)


def _barge_error(length, frequencies, expected):
    """Per unit length, of a barge of breadth 2 and draft 1 in beam seas."""
    keys = f"DOMAIN = frequency\nFREQUENCIES = 0.3 {frequencies[-1]}"
    deck = Deck(box(length, 2, 1, 2 * length, 6, 6), modes=(2, 3), headings=(90,), keys=keys)
    analysis = analyse(deck.solve(), frequencies)
    pairs = (
        np.einsum("wii->wi", each[:, 1:3]) for each in analysis.radiation.coefficients(frequencies)
    )
    found = np.array([*pairs, np.abs(analysis.diffraction_forces[0, :, 1:3])]) / length
    return max(map(error, np.vstack(found.swapaxes(1, 2)), np.vstack(expected.swapaxes(1, 2))))


def study():
    section, angles = Section("Sections"), np.linspace(0, 2 * np.pi, 200, endpoint=False)
    circle, wavenumbers = (
        CrossSection(np.column_stack([np.cos(angles), np.sin(angles)])),
        np.geomspace(0.05, 3, 10),
    )
    gaps = []
    for k in wavenumbers:
        result = solve_section(circle, DEEP, k**0.5, 90)
        found = np.array([np.diag(result.added_mass)[:2], np.diag(result.damping)[:2]]).T
        gaps.append(np.abs(found / [half_circle(k, heave) for heave in (False, True)] - 1).max())
    name = "A half-immersed circle, 0.05 <= Ka <= 3, against Ursell's multipoles; relative"
    section.check(name, max(gaps), 0.01)
    beds = DEEP, SeaBed.level(2), SeaBed(np.array([[-6, -5], [6, -1.3]]))
    cases = product(beds, (0.3, 0.7, 1.1, 1.6), (90, 50, 20))
    worst = max(abs(solve_section(rectangle(2, 1), *case).energy - 1) for case in cases)
    section.check("Energy, in oblique waves and over a sloping bed", worst, 0.005)
    section.say(
        "A long barge in three dimensions, per unit length, against its section: A, B and forces "
        "in sway and heave."
    )
    frequencies, lengths = np.array([0.6, 0.9, 1.2]), (5, 10, 20, 40)
    results = [solve_section(rectangle(2, 1), DEEP, each, 90) for each in frequencies]
    curves = [(np.diag(r.added_mass), np.diag(r.damping), np.abs(r.force)) for r in results]
    expected = np.array(curves).swapaxes(0, 1)[..., :2]
    errors = [percent(_barge_error(length, frequencies, expected)) for length in lengths]
    section.table(["Length over draft", *lengths], [["Difference", *errors]])
    return section
