"""Submerged bodies at forward speed."""

import numpy as np

from impulsea.meshing.shapes import spheroid
from verify.decks import DOUBLE_BODY, POTENTIAL, TUCK, Deck, analyse, error
from verify.reference import table
from verify.report import Section
from verify.studies.wigley_numerics import resistance


def _sphere(section):
    section.say(
        "A sphere at a depth of two radii and Fn 0.4, with 1,152 panels, the potential formulation "
        "and the double-body flow, against Wu and Eatock Taylor (1988). Their added mass holds the "
        "restoring force of the m-terms but not that of the basis flow, which all but cancels it. "
        "`ifoptn.1` holds both, so the second is taken out for this comparison."
    )
    solution = Deck(
        spheroid(2, 1, 2, 12, 12), speed=0.4, modes=(1, 3), headings=(180,), keys=DOUBLE_BODY
    ).solve()
    data = table("wu_eatock_taylor1988_sphere_radiation.csv")
    frequencies, response = np.sqrt(data["ker"]), analyse(solution, method=TUCK).radiation
    column = frequencies[:, None, None]
    reaction = 1j * column * response.reaction_to_velocity(frequencies) + response.settled_restoring
    for letter, values in (("A", -reaction.real), ("B", reaction.imag)):
        ours = values / column**2 / np.pi
        errors = [
            error(ours[:, j - 1, k // 3], data[f"{letter}{j}{k}"]) for j in (1, 3) for k in (1, 3)
        ]
        section.check(f"{letter}11, {letter}13, {letter}31 and {letter}33", max(errors), 0.05)
    data = table("wu_eatock_taylor1988_sphere_excitation.csv")
    analysis = analyse(solution, np.sqrt(data["kr"]), TUCK)
    ours = (
        np.abs(analysis.diffraction_forces[0])
        / np.pi
        / analysis.encounter_frequencies(180)[:, None] ** 2
    )
    errors = [error(ours[:, j - 1], np.hypot(data[f"f{j}_re"], data[f"f{j}_im"])) for j in (1, 3)]
    section.check("Surge and heave exciting forces", max(errors), 0.05)


def _spheroid(section):
    section.say(
        "The wave resistance of a spheroid of radius L/12 at a depth of L/8, by the potential "
        "formulation, against G. Weymouth's NeumannKelvin.jl: 1000 Cw on L^2, by the full pressure "
        "and, in brackets, by the linear pressure of `itoptn.1`, which is not enough for a thick "
        "body."
    )
    speeds, rows = (0.4, 0.5, 0.6), []
    reference = np.array(
        [
            table("spheroid_wave_resistance_neumannkelvin_jl.csv", Fn=speed)["Cw"][0]
            for speed in speeds
        ]
    )
    for along, around in ((8, 3), (16, 6), (28, 10), (40, 14)):
        ours = 2 * np.array(
            [
                resistance(spheroid(1, 1 / 12, 1 / 8, along, around), speed, POTENTIAL)
                for speed in speeds
            ]
        )
        rows.append(
            [
                8 * along * around,
                *(f"{1000 * full:.2f} ({1000 * linear:.2f})" for linear, full in ours),
            ]
        )
    section.table(
        ["Panels", *(f"Fn {s}" for s in speeds)],
        [*rows, ["Reference", *(f"{1000 * c:.2f}" for c in reference)]],
    )
    section.check(
        "The finest mesh, relative at each speed", np.abs(ours[:, 1] / reference - 1).max(), 0.05
    )


def study():
    section = Section("Submerged bodies at speed")
    _sphere(section)
    _spheroid(section)
    return section
