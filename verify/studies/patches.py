"""Curved patches, B-splines and dipole plates."""

import tempfile
from pathlib import Path

import numpy as np

from impulsea.meshing.shapes import revolved
from impulsea_common.geometry.hydrostatics import hydrostatics
from verify import hulme
from verify.analytic_bodies import (
    BODIES,
    DISC,
    HEMISPHERE,
    spar_with_plate,
    spar_with_rounded_plate,
)
from verify.decks import Deck, analyse, coefficients, drift_forces, error, take_in
from verify.reference import REFERENCE, wamit_coefficients, wamit_forces
from verify.report import Section, panels, percent
from verify.studies.hemisphere import hulme_figures
from verify.wamit import degrees, wamit_errors

SEMI = REFERENCE / "wamit" / "semi_iea22_bspline"
PAIRS = [(mode, mode) for mode in range(1, 7)] + [(1, 5), (2, 4)]
BAND = 2 * np.pi / 30, 2 * np.pi / 5


def by_frequency(step, highest):
    return f"\nDOMAIN = frequency\nFREQUENCIES = {step} {highest}"


def volume_error(path, volume, curved, height=0.0):
    intake = take_in(path, height, curved=curved)
    return abs(hydrostatics(intake.accepted()).volume / volume - 1)


def volumes(section):
    section.say("Volumes, with the panel size left automatic.")
    for curved, kind in ((True, "curved"), (False, "cut flat")):
        for path, volume, bar in (
            (SEMI / "Semi.gdf", 24727.4, 0.001),
            (REFERENCE / "meshes" / "rhino_bspline_igdef1.gdf", 20206.3, 0.002),
            (REFERENCE / "meshes" / "analytic_semisub_igdef-10.gdf", 50708.6, 0.002),
        ):
            name = f"`{path.name}`, {kind}, against WAMIT's"
            section.check(name, volume_error(path, volume, curved), bar)
        with tempfile.TemporaryDirectory() as folder:
            path, errors = Path(folder) / "body.gdf", []
            for text, volume, height in BODIES.values():
                path.write_text(text)
                errors.append(volume_error(path, volume, curved, height))
        name = f"The worst of {len(BODIES)} analytic bodies, {kind}, against its closed form"
        section.check(name, max(errors))


def hemisphere(section):
    section.say(
        "The hemisphere (IGDEF = -3): A and B against Hulme for 0.1 <= Ka <= 2, and the drift by "
        "pressure against that by momentum, held and free. Unknowns are for a quadrant, with the "
        "lid's. Hulme's four digits are themselves good to about 0.02 %."
    )
    rows, frequencies = [], np.sqrt(np.linspace(0.1, 2, 20))
    for order, count in ((2, 6), (3, 3), (3, 4), (3, 6), (4, 4)):
        row = []
        for domain in ("", by_frequency(0.05, 1.5)):
            keys = f"KSPLIN = {order}\nPANEL_SIZE = {1.571 / count}{domain}"
            solver = Deck(HEMISPHERE, modes=(1, 3), headings=(0,), keys=keys).solver()
            analysis = analyse(solution := solver.solve(), frequencies)
            drift = max(error(*drift_forces(analysis, moving)) for moving in (False, True))
            row += [hulme.errors(solution, hulme_figures(2)).max(), drift]
        rows.append([order, f"{count} x {count}", solver.unknowns, *row])
    header = ["KSPLIN", "Panels", "Unknowns", "A, B in time", "Drift", "A, B by frequency", "Drift"]
    section.table(header, [[*row[:3], *map(percent, row[3:])] for row in rows])
    section.check("4 x 4 panels of order 3, in either domain: A and B", max(rows[2][3::2]), 0.002)
    section.check("Their two drift methods", max(rows[2][4::2]), 0.01)


def semi(section):
    section.say(
        "The IEA 22 MW semisubmersible (`semi_iea22_bspline`, from IEA Wind Task 37), in 350 m, "
        "against WAMIT 7.41's higher-order method for periods of 5 to 30 s. The worst of six "
        "modes and two couplings, in waves from 0 and 30 degrees."
    )
    for name, keys, bar in (
        ("B-splines, all automatic", "", 0.03),
        ("B-splines by frequency", by_frequency(0.05, 1.3), 0.03),
        (
            "Flat panels of 1.5 m",
            "KSPLIN = 1\nPANEL_SIZE = 1.5",
            None,
        ),
    ):
        solver = Deck(SEMI / "Semi.gdf", depth=350, headings=(0, 30), keys=keys).solver()
        solution = solver.solve()
        found = wamit_errors(solution, SEMI / "semi", PAIRS, BAND, (0.0, 30.0))
        section.check(f"{name}, {solver.unknowns} unknowns: A and B", found[0], bar)
        section.check("Its forces", found[1], bar)
        section.check("Their phases", found[2], show=degrees)
        if not keys:
            figure = semi_figure(solution)
    section.plot(figure, "semi-splines", "The semisubmersible by B-splines in time, and WAMIT")


def semi_figure(solution):
    figure, plots = panels(2, 3)
    ours = analyse(solution, (dense := np.linspace(*BAND, 200)) * solution.setting.scales.time)
    for row, (mode, name) in zip(plots, ((1, "surge"), (3, "heave")), strict=True):
        frequencies, *theirs = wamit_coefficients(SEMI / "semi.1", mode, mode, BAND)
        theirs.append(np.abs(wamit_forces(SEMI / "semi.3", mode, 0.0, BAND)[1]))
        added_mass, damping = coefficients(ours, mode, mode)
        own = (
            added_mass,
            damping / ours.frequencies,
            np.abs(ours.diffraction_forces[0, :, mode - 1]),
        )
        for plot, curve, points, label in zip(
            row, own, theirs, ("A", "B / omega", "force"), strict=True
        ):
            plot.plot(dense, curve, label="impulsea")
            plot.plot(frequencies, points, "k.", label="WAMIT")
            plot.set(xlabel="rad/s", ylabel=f"{name} {label}")
    plots[0, 0].legend()
    return figure


def heave_mass(mesh, keys, placement="0 0 0 0"):
    deck = Deck(mesh, modes=(3,), placement=placement, keys=keys + by_frequency(1, 1))
    return float(coefficients(analyse(deck.solve(), [1.0]), 3, 3)[0][0])


def plates(section):
    section.say("A deep disc's added mass, against 8/3 rho a^3.")
    radii = np.linspace(0, 1, 9)
    for name, mesh, keys in (
        ("256 even flat panels", revolved(radii, 0 * radii, 8), "NPDIPOLE = (1 64)"),
        ("B-splines, PANEL_SIZE = a", DISC, "NPDIPOLE = 1\nPANEL_SIZE = 1"),
    ):
        section.check(name, abs(heave_mass(mesh, keys, "0 0 -40 0") * 3 / 8 - 1), 0.02)
    section.say(
        "A spar of radius a/2 and draft 2a, with a heave plate of radius a and a round rim. Its "
        "heave added mass at Ka = 1, over that with a dipole plate, by B-splines of size a/6."
    )
    keys, thicknesses = "PANEL_SIZE = 0.167", (0.2, 0.1, 0.05, 0.02, 0.01, 0.005)
    dipole = heave_mass(spar_with_plate(0), keys + "\nNPDIPOLE = 2")
    ratios = [heave_mass(spar_with_rounded_plate(each), keys) / dipole for each in thicknesses]
    section.table(["Thickness / a", *thicknesses], [["Ratio", *(f"{r:.4f}" for r in ratios)]])
    flat = heave_mass(spar_with_plate(0), "KSPLIN = 1\nPANEL_SIZE = 0.08\nNPDIPOLE = 2")
    section.check("Flat dipole panels of size 0.08 a, against B-splines", abs(flat / dipole - 1))


def study():
    section = Section("Patches, B-splines and plates")
    for part in (volumes, hemisphere, semi, plates):
        part(section)
    return section
