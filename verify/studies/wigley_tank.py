"""Wigley III against Journee's towing-tank measurements."""

from dataclasses import replace

import numpy as np

from impulsea_common.geometry.symmetry import Symmetry
from verify.bodies import (
    HALF,
    WIGLEY_INERTIA,
    WIGLEY_LOADING,
    WIGLEY_VOLUME,
    WIGLEY_WATERPLANE,
    wigley_hull,
)
from verify.decks import DIRECT, DOUBLE_BODY, POTENTIAL, SOURCES, TUCK, Deck, analyse, coefficients
from verify.peers import capytaine_results
from verify.reference import table
from verify.report import Section, panels

SPEEDS = (0.2, 0.3, 0.4)
BARS, AIMS = ((0.06, 0.10), (0.13, 0.18), (0.22, 0.32)), (0.05, 0.10, 0.15)
MESH = wigley_hull(40, 6)
SHIPPED = Deck(MESH, flags=SOURCES, modes=(3, 5), headings=(180,), keys=DOUBLE_BODY)
LENGTHS = np.linspace(0.6, 2.4, 73)
PAIRS = ((3, 3), (3, 5), (5, 3), (5, 5))


def in_waves(solution, lengths, method=TUCK):
    return analyse(solution, np.sqrt(2 * np.pi / lengths), method, **WIGLEY_LOADING)


def amplitudes(motions):
    """Heave and pitch, in Journee's scaling."""
    return np.abs(motions) / [1, 2 * np.pi]


def our_motions(solution, method):
    return lambda lengths: amplitudes(in_waves(solution, lengths, method).motions[0][:, [2, 4]])


def peer_results(solution, lengths):
    analysis, half = in_waves(solution, lengths), Symmetry(x=True).mirror_vertices(MESH)
    added_mass, damping, forces = capytaine_results(
        half, HALF, analysis.frequencies, (3, 5), speed=solution.setting.speed, method="indirect"
    )
    met, free = analysis.encounter_frequencies(180)[:, None, None], np.ix_([2, 4], [2, 4])
    system = (
        analysis.structure.restoring[free]
        + 1j * met * damping
        - met**2 * (analysis.structure.mass[free] + added_mass)
    )
    motions = amplitudes(np.linalg.solve(system, forces[..., None])[..., 0])
    return met.ravel(), added_mass, damping, forces, motions


def measured_motions(speed):
    rows = table("journee1992_wigley_motions_added_resistance.csv", Fn=speed)
    keep = rows["lambda_L"] >= 0.75
    return rows["lambda_L"][keep], np.column_stack([rows["heave"], rows["pitch"]])[keep]


def rms_errors(predict, speed):
    lengths, measured = measured_motions(speed)
    return np.sqrt(np.mean((predict(lengths) - measured) ** 2, axis=0))


def _cells(errors):
    return [f"{heave:.3f} / {pitch:.3f}" for heave, pitch in errors]


def _compare_settings(section, peers):
    rows = []
    for flags, keys in (
        (SOURCES, DOUBLE_BODY),
        (POTENTIAL, DOUBLE_BODY),
        (SOURCES, ""),
        (POTENTIAL, ""),
    ):
        runs = [replace(SHIPPED, flags=flags, keys=keys, speed=speed).solve() for speed in SPEEDS]
        for method in (TUCK, DIRECT):
            errors = [rms_errors(our_motions(run, method), run.setting.speed) for run in runs]
            names = [
                "sources" if flags == SOURCES else "potential",
                "double-body" if keys else "uniform",
                method.name.title(),
            ]
            rows.append([", ".join(names), *_cells(errors)])
    for along, down in ((32, 4), (64, 8)):
        runs = [
            replace(SHIPPED, mesh=wigley_hull(along, down), speed=speed).solve() for speed in SPEEDS
        ]
        errors = [rms_errors(our_motions(run, TUCK), run.setting.speed) for run in runs]
        rows.append([f"as the first, on {along} x {down} panels", *_cells(errors)])

    def peer(speed):
        return lambda lengths: np.column_stack(
            [np.interp(lengths, LENGTHS, c) for c in peers[speed][4].T]
        )

    rows.append(["Capytaine 3.0", *_cells(rms_errors(peer(speed), speed) for speed in SPEEDS)])
    section.table(
        ["Formulation, basis flow, force integration", *(f"Fn {speed}" for speed in SPEEDS)], rows
    )


def _plot_motions(section, runs, peers):
    figure, axes = panels(2, 3)
    for column, speed in enumerate(SPEEDS):
        lengths, measured = measured_motions(speed)
        for row, name in enumerate(("heave / a", "pitch L / (2 pi a)")):
            plot = axes[row, column]
            plot.plot(LENGTHS, our_motions(runs[speed], TUCK)(LENGTHS)[:, row], label="impulsea")
            plot.plot(LENGTHS, peers[speed][4][:, row], "--", label="Capytaine")
            plot.plot(lengths, measured[:, row], "ko", markersize=4, label="Journee (1992)")
            plot.set(
                xlabel="wavelength / L",
                ylabel=name,
                title=f"Wigley III, Fn {speed}" if row == 0 else "",
            )
    axes[0, 0].legend()
    section.plot(figure, "wigley-motions", "Heave and pitch of Wigley III in head seas")


def _report_coefficients(section, runs, peers):
    figure, axes = panels(2, 4)
    rows, frequencies = [], np.linspace(1.7, 5.6, 60)
    for colour, speed in enumerate(SPEEDS):
        cells = []
        for column, (force, motion) in enumerate(PAIRS):
            data = table("journee1992_wigley_radiation.csv", Fn=speed, driven=float(motion))
            keep = (data["w_nd"] > 1.7) & (data["w_nd"] < 5.6)
            curves = coefficients(analyse(runs[speed], frequencies, TUCK), force, motion)
            for row, letter in enumerate("AB"):
                plot, ours = axes[row, column], curves[row] / WIGLEY_VOLUME
                measured = data[f"{letter}_{'self' if force == motion else 'cross'}"][keep]
                plot.plot(frequencies, ours, f"C{colour}", label=f"Fn {speed}")
                plot.plot(data["w_nd"][keep], measured, f"C{colour}o", markersize=3)
                peer = peers[speed][1 + row][:, force // 5, motion // 5] / WIGLEY_VOLUME
                plot.plot(peers[speed][0], peer, f"C{colour}:")
                plot.set(
                    xlabel="encounter frequency", title=f"{letter}{force}{motion}", xlim=(1.7, 5.6)
                )
                gaps = np.interp(data["w_nd"][keep], frequencies, ours) - measured
                cells.append(f"{np.sqrt(np.mean(gaps**2)):.2g}")
        rows.append([speed, *cells])
    axes[0, 0].legend()
    section.say(
        "The eight radiation coefficients in Journee's scaling, and the rms difference from his "
        "measurements for 1.7 < omega_e sqrt(L/g) < 5.6. Lines are ours, dotted lines Capytaine's."
    )
    section.table(["Fn", *(f"{letter}{j}{k}" for j, k in PAIRS for letter in "AB")], rows)
    section.plot(figure, "wigley-coefficients", "Added mass and damping of Wigley III")


def _report_loads(section, runs, peers):
    figure, axes = panels(1, 4)
    scales = np.column_stack(
        [np.full_like(LENGTHS, WIGLEY_WATERPLANE), WIGLEY_INERTIA * 2 * np.pi / LENGTHS]
    )
    rows = []
    for colour, speed in enumerate(SPEEDS):
        data, cells = table("journee1992_wigley_wave_loads.csv", Fn=speed), []
        keep = data["lambda_L"] >= 0.75
        ours, peer = (
            in_waves(runs[speed], LENGTHS).diffraction_forces[0][:, [2, 4]] / scales,
            peers[speed][3] / scales,
        )
        for mode, name in enumerate(("force3", "moment5")):
            parts = (
                (name, np.abs),
                (f"{name}_deg", lambda x: (np.angle(x, deg=True) + 20) % 360 - 20),
            )
            for plot, (column, part) in zip(axes[0, 2 * mode :], parts, strict=False):
                plot.plot(LENGTHS, part(ours[:, mode]), f"C{colour}", label=f"Fn {speed}")
                plot.plot(LENGTHS, part(peer[:, mode]), f"C{colour}:")
                plot.plot(data["lambda_L"][keep], data[column][keep], f"C{colour}o", markersize=3)
                plot.set(
                    xlabel="wavelength / L",
                    title=column.replace("_deg", ", degrees"),
                    xlim=(0.7, 2.1),
                )
                gaps = (
                    np.interp(data["lambda_L"][keep], LENGTHS, part(ours[:, mode]))
                    - data[column][keep]
                )
                cells.append(f"{np.sqrt(np.mean(gaps**2)):.2g}")
        rows.append([speed, *cells])
    axes[0, 0].legend()
    section.say(
        "The wave loads on the restrained model, and the rms difference from the measurements."
    )
    section.table(
        ["Fn", "Heave force", "Its phase, degrees", "Pitch moment", "Its phase, degrees"], rows
    )
    section.plot(figure, "wigley-loads", "Wave loads on Wigley III")


def study():
    section = Section("Wigley III against the towing tank")
    section.say(
        "Head seas, free in heave and pitch, against Journee (1992), TU Delft report 0909. The "
        "settings are those of the `wigley` example at every speed: 40 x 6 panels a side, sources, "
        "the double-body flow and Tuck's theorem. Errors are the rms of the amplitudes, in his "
        "scaling, for wavelengths of 0.75 L and more."
    )
    runs = {speed: replace(SHIPPED, speed=speed).solve() for speed in SPEEDS}
    peers = {speed: peer_results(run, LENGTHS) for speed, run in runs.items()}
    for speed, bars, aim in zip(SPEEDS, BARS, AIMS, strict=True):
        errors = rms_errors(our_motions(runs[speed], TUCK), speed)
        for name, value, bar in zip(("Heave", "Pitch"), errors, bars, strict=True):
            section.check(f"{name} at Fn {speed} (the aim is {aim})", value, bar, "{:.3f}".format)
    _plot_motions(section, runs, peers)
    section.say("The same errors, heave / pitch, for every other setting.")
    _compare_settings(section, peers)
    _report_coefficients(section, runs, peers)
    _report_loads(section, runs, peers)
    return section
