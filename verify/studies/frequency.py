"""The frequency-domain solver."""

from dataclasses import replace

import numpy as np

from impulsea.meshing.shapes import hemisphere
from impulsea_common.decks.potential_control import read_potential_control
from potent.setup.run import prepare_run
from potent.solver import solve, solver_of
from verify.bodies import moonpool_cylinder
from verify.decks import QUADRANT, Deck, analyse, coefficients, error
from verify.peers import capytaine_results
from verify.reference import REFERENCE, ROOT, wamit_forces
from verify.report import Section, panels, percent
from verify.slow_pulsating import pulsating_error
from verify.studies.depth import PAIRS, WAMIT_CASES, band
from verify.wamit import degrees, wamit_errors


def _keys(step, highest):
    return f"DOMAIN = frequency\nFREQUENCIES = {step} {highest}"


def _green(section):
    section.say(
        "The pulsating Green function against quadrature, at seeded points from the bed to h / 50 "
        "under the surface. The value's error is over its size, or 1/r' if that is larger. The "
        "gradient's is over that, times the larger of k and 1/r'."
    )
    random = np.random.default_rng(2)
    for name, depth in (("Finite depth", 1.0), ("Deep water", np.inf)):
        errors = []
        for nu in np.geomspace(0.01, 100, 13):
            distances = [0, 0.099, 0.101, 20, *random.uniform(0, 2, 4), *random.uniform(0, 20, 2)]
            heights = -np.append([[0.02, 0.02], [1, 1]], 50 ** -random.random((8, 2)), axis=0)
            pairs = np.column_stack([distances, random.permutation(heights)])
            errors.append(pulsating_error(nu**0.5, depth, pairs))
        name += ": 0.01 <= omega^2 h / g <= 100, R / h <= 20"
        section.check(name, max(errors), 1e-6, "{:.1e}".format)


def _wamit(section):
    section.say("Surge, heave and pitch against WAMIT, over the range of the time-domain check.")
    for case, name, depth, placement, step in WAMIT_CASES:
        stem = REFERENCE / "wamit" / case / name
        deck = Deck(f"{stem}.gdf", depth=depth, placement=placement, headings=(0,))
        within = band(deck.prepare(), 8)
        solution = replace(deck, keys=_keys(4 * step, within[1] + 4 * step)).solve()
        radiation, force, *_ = wamit_errors(solution, stem, PAIRS, within)
        section.check(f"`{case}`: A and B", radiation, 0.01, known_miss=True)
        section.check("Exciting forces", force, 0.01, known_miss=True)
    section.say(
        "The misses are in the shortest waves, where WAMIT is the further from the converged "
        "answer. Here are both on the 2,500-panel hemisphere, in surge, against ours on 6,400 "
        "panels."
    )
    frequencies, theirs = (part[::-10] for part in wamit_forces(f"{stem}.3", 1, 0.0, within))
    run = replace(deck, keys=_keys(1, 1)).prepare()
    fine = replace(
        deck,
        mesh=hemisphere(5, 40, 40),
        scales=run.setting.scales,
        placement="0 0 0 0",
        keys=_keys(1, 1),
    )
    order = np.argsort(frequencies)
    listed, theirs = frequencies[order] * run.setting.scales.time, theirs[order]
    solvers = solver_of(run), fine.solver()
    for solver in solvers:
        solver.frequencies = listed
    ours, converged = (
        analyse(solver.solve(), listed).diffraction_forces[0, :, 0] for solver in solvers
    )
    rows = [
        [
            name,
            percent(error(abs(found), abs(converged))),
            degrees(abs(np.angle(found / converged, deg=True)).max()),
        ]
        for name, found in (("WAMIT", theirs), ("impulsea", ours))
    ]
    section.table(["", "Exciting force", "Its phase"], rows)


def _curves(analysis, modes):
    forces = np.abs(analysis.diffraction_forces[0]).T[np.array(modes) - 1]
    return [*(curve for mode in modes for curve in coefficients(analysis, mode, mode)), *forces]


def _sen(section):
    section.say(
        "Sen's bodies against our own time domain: A, B and forces in surge, heave and pitch."
    )
    for name, highest in (("sen-box", 0.9), ("sen-cylinder-10", 1.5), ("sen-cylinder-50", 1.5)):
        control = read_potential_control(next((ROOT / "inputs" / name).glob("*.pcf")))
        listed = highest * np.arange(1, 16) / 15
        runs = [solve(prepare_run(replace(control, frequencies=f))) for f in (tuple(listed), ())]
        found, expected = (
            _curves(analyse(run, listed * run.setting.scales.time), (1, 3, 5)) for run in runs
        )
        section.check(f"`{name}` to {highest} rad/s", max(map(error, found, expected)), 0.015)


def _moonpool(section):
    section.say(
        "A cylinder with a moonpool of half its radius, and a draft of half its radius, on 1,728 "
        "panels: heave through the resonance, against Capytaine's direct method."
    )
    mesh, listed = moonpool_cylinder(0.5, 0.5, 16, 9), 0.02 * np.arange(40, 70)
    solver = Deck(mesh, modes=(3,), headings=(180,), keys=_keys(1, 1)).solver()
    solver.frequencies = np.union1d(listed.round(6), np.arange(1.05, 1.15, 0.004).round(6))
    analysis = analyse(solver.solve(), listed)
    added_mass, damping, forces = capytaine_results(mesh, QUADRANT, listed, (3,))
    figure, axes = panels(1, 3)
    theirs = added_mass.ravel(), damping.ravel(), np.abs(forces).ravel()
    names = "Added mass", "Damping", "Exciting force"
    for plot, name, ours, peer in zip(axes[0], names, _curves(analysis, (3,)), theirs, strict=True):
        section.check(name, error(ours, peer), 0.03, known_miss=True)
        plot.plot(listed, ours, label="impulsea")
        plot.plot(listed, peer, "ko", markersize=3, label="Capytaine")
        plot.set(title=name, xlabel="omega sqrt(a/g)")
    axes[0, 0].legend()
    gaps = {
        shift: max(
            map(error, _curves(analyse(analysis.solution, listed * (1 + shift)), (3,)), theirs)
        )
        for shift in np.linspace(-0.003, 0.003, 25)
    }
    shift = min(gaps, key=gaps.get)
    section.say(
        "The resonance is sharp, so a small shift of its frequency makes a large gap. With ours "
        f"moved by {percent(abs(shift))}, the worst is {percent(gaps[shift])}. Refining the mesh "
        "moves it much further."
    )
    section.plot(figure, "moonpool", "Heave of a cylinder with a moonpool")


def study():
    section = Section("The frequency domain")
    for part in (_green, _wamit, _sen, _moonpool):
        part(section)
    return section
