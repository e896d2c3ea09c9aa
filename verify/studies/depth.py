"""Finite depth."""

from dataclasses import replace

import numpy as np

from impulsea.meshing.shapes import cylinder, grid_panels
from impulsea_common.waves.dispersion import wave_frequency
from verify.bodies import disc
from verify.closed_forms import maccamy_fuchs
from verify.decks import TUCK, Deck, analyse, coefficients, error
from verify.peers import capytaine_results
from verify.reference import REFERENCE, wamit_forces
from verify.report import Section, percent
from verify.studies.real_hulls import solve_example, unfitted_tail
from verify.studies.wigley_numerics import eight, worst
from verify.studies.wigley_tank import SHIPPED
from verify.wamit import degrees, wamit_errors

PAIRS = [(1, 1), (3, 3), (5, 5), (1, 5)]
# The folder and the files' name, the depth, XBODY, and WAMIT's step in frequency.
WAMIT_CASES = (
    ("cylinder_depth3", "cyl", 3, "0 0 0 0", 0.04),
    ("hemisphere_r5_depth50", "sphere", 50, "0 0 -2 0", 0.02),
)
SEN_MISS = (
    "In the shallowest water the largest gaps are in the heave added mass at kh = 0.3, and in the "
    "damping at the top frequencies. Our two domains agree far more closely; see below."
)


def band(solution, panels_per_wave):
    """In rad/s: from kh = 0.3 to waves of so many waterline panels."""
    setting = solution.setting
    shortest = 2 * np.pi / (panels_per_wave * setting.hull.waterline.lengths.mean())
    return (
        wave_frequency(np.array([0.3 / setting.depth, shortest]), setting.depth)
        / setting.scales.time
    )


def _wamit(section):
    section.say(
        "Surge, heave and pitch against WAMIT 7.2 on its own GDFs (from the WEC-Sim examples), for "
        "kh >= 0.3. Phases count where the force is over 5 % of its peak."
    )
    solutions = []
    for case, name, depth, placement, _ in WAMIT_CASES:
        stem = REFERENCE / "wamit" / case / name
        solutions.append(
            Deck(f"{stem}.gdf", depth=depth, placement=placement, headings=(0,)).solve()
        )
        radiation, force, phase, _ = wamit_errors(
            solutions[-1], stem, PAIRS, band(solutions[-1], 8)
        )
        section.check(f"`{case}`: A and B, waves over 8 panels long", radiation, 0.015)
        section.check("Exciting forces", force, 0.015)
        section.check("Their phases", phase, 2, degrees, known_miss=True)
        section.check(
            "Their phases, waves over 13 panels long",
            wamit_errors(solutions[-1], stem, PAIRS, band(solutions[-1], 13))[2],
            2,
            degrees,
        )
    section.say(
        "The phases miss only in the shortest waves, where neither code has converged on these "
        "meshes. Those waves do not reach the cylinder's keel, so MacCamy and Fuchs's solution "
        "holds for its surge force, and shows that WAMIT's own error there is above the bar. So "
        "does the finer hemisphere under the frequency domain, below."
    )
    cylinder_run = solutions[0]
    within = (band(cylinder_run, 13)[1], band(cylinder_run, 8)[1])
    frequencies, theirs = wamit_forces(
        REFERENCE / "wamit" / WAMIT_CASES[0][0] / "cyl.3", 1, 0.0, within
    )
    frequencies = frequencies * cylinder_run.setting.scales.time
    exact = maccamy_fuchs(
        frequencies**2, np.sqrt(cylinder_run.setting.hull.waterline.area / np.pi), 3.0
    )
    ours = analyse(cylinder_run, frequencies).diffraction_forces[0, :, 0]
    for name, forces in (("WAMIT's", theirs), ("Our", ours)):
        section.check(
            f"{name} phase against the exact one, 8 to 13 panels",
            np.abs(np.angle(forces / exact, deg=True)).max(),
            None,
            degrees,
        )


def _closed_form_and_peer(section):
    section.say(
        "Against a closed form, and against Capytaine's direct method, with a lid, on the same "
        "meshes, for kh >= 0.3."
    )
    for depth, down in ((1.0, 10), (3.0, 24)):
        k = np.linspace(0.3 / depth, 3, 40)
        solution = Deck(
            cylinder(1, depth, 16, down, 0), depth=depth, modes=(), headings=(0,)
        ).solve()
        ours = analyse(solution, wave_frequency(k, depth)).diffraction_forces[0, :, 0]
        section.check(
            f"A column on the bed in {depth:g} radii, to ka = 3: MacCamy and Fuchs",
            error(ours, maccamy_fuchs(k, 1, depth)),
            0.01,
        )
    for name, highest in (
        ("sen-box", 0.9),
        ("sen-cylinder-10", 1.5),
        ("sen-cylinder-15", 1.5),
        ("sen-cylinder-50", 1.5),
    ):
        solution = solve_example(name)
        setting, modes = solution.setting, (1, 3, 5)
        frequencies = np.linspace(
            wave_frequency(0.301 / setting.depth, setting.depth), highest * setting.scales.time, 16
        )
        analysis, hull = analyse(solution, frequencies), setting.hull
        half = hull.panels.vertices[..., 0].max()
        cuts = np.linspace(0, 0.95 * half, 9)
        lid = (
            grid_panels(cuts[None, :], cuts[:, None], 0.0)
            if "box" in name
            else disc(0.95 * half, 10, 7)
        )
        peer = capytaine_results(
            hull.sector.vertices, hull.symmetry, frequencies, modes, depth=setting.depth, lid=lid
        )
        errors = []
        for index, mode in enumerate(modes):
            errors += [
                error(ours, peer[row][:, index, index])
                for row, ours in enumerate(coefficients(analysis, mode, mode))
            ]
            errors.append(
                error(
                    np.abs(analysis.diffraction_forces[0, :, mode - 1]), np.abs(peer[2][:, index])
                )
            )
        section.check(
            f"`{name}` to {highest} rad/s: A, B and forces",
            max(errors),
            0.02,
            known_miss=name != "sen-box",
        )
    section.say(SEN_MISS)


def _at_speed(section):
    section.say(
        "Wigley III at Fn 0.2: how far its eight coefficients, and its wave loads, are from those "
        "in deep water."
    )
    met, waves, deck = np.linspace(1.8, 5, 17), np.linspace(1, 3, 17), replace(SHIPPED, speed=0.2)

    def curves(solution):
        return eight(solution, met, TUCK), analyse(solution, waves, TUCK).diffraction_forces[0][
            :, [2, 4]
        ].T

    deep, depths = curves(deck.solve()), (0.125, 0.5, 1, 2, 10)
    runs = [replace(deck, depth=depth).solve() for depth in depths]
    gaps = np.array([list(map(worst, curves(run), deep)) for run in runs]).T
    section.table(
        ["h / L", *depths],
        [[name, *map(percent, row)] for name, row in zip(("A and B", "Loads"), gaps, strict=True)],
    )
    section.check(
        "At twice its draft: the tail that the fit leaves over", unfitted_tail(runs[0]), 0.005
    )


def study():
    section = Section("Finite depth")
    for part in (_wamit, _closed_form_and_peer, _at_speed):
        part(section)
    return section
