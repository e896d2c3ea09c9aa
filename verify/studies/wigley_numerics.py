"""Checks at forward speed that need no measurement: convergence, identities and limits."""

from dataclasses import replace

import numpy as np

from impulsea.meshing.shapes import spheroid
from impulsea_common.waves.dispersion import wave_frequency
from verify.bodies import WIGLEY_VOLUME, WIGLEY_WATERPLANE, wigley_hull
from verify.closed_forms import michell_resistance
from verify.decks import (
    DIRECT,
    DOUBLE_BODY,
    PLAIN,
    POTENTIAL,
    SOURCES,
    TUCK,
    Deck,
    analyse,
    coefficients,
    error,
)
from verify.reference import table
from verify.report import Section, panels, percent
from verify.studies.wigley_tank import PAIRS, SHIPPED

# From an independent prototype of the plain source formulation, on 64 x 8 panels a side at Fn 0.3.
PROTOTYPE_FREQUENCIES, PROTOTYPE_LENGTHS = (2.5, 3.0, 4.0), np.array([1, 1.25, 1.5, 2])
PROTOTYPE = np.array(
    [
        [0.648, 1.919, -0.118, 0.173, 0.024, 0.022, 0.0199, 0.049],
        [0.544, 1.935, -0.069, 0.134, 0.001, 0.027, 0.0211, 0.042],
        [0.454, 1.612, -0.017, 0.174, -0.015, -0.036, 0.0227, 0.051],
    ]
)
PROTOTYPE_FORCES = np.array([0.172, 0.319, 0.434, 0.587])


def eight(solution, frequencies, method):
    analysis = analyse(solution, frequencies, method)
    return (
        np.array([curve for pair in PAIRS for curve in coefficients(analysis, *pair)])
        / WIGLEY_VOLUME
    )


def worst(ours, reference):
    return max(map(error, ours, reference))


def convolved_froude_krylov_error(excitation, heading, wavenumber):
    """The three kernels acting on a regular wave, which is in just one of their three records."""
    train = excitation.solution.setting.wave_train(heading)
    k = np.array([wavenumber])
    kernel = excitation.kernel(heading, int(train.encounter.part_of(k)[0]))
    wave = np.exp(-1j * train.encounter.frequency(k) * kernel.times) * excitation.solution.step
    exact = excitation.probe.incident(train, k)[0, [2, 4]]
    return float(np.abs((wave @ (kernel.total - kernel.scattered))[[2, 4]] / exact - 1).max())


def _formulations(section):
    section.say(
        "Wigley III at Fn 0.3 in the uniform stream. The gap between the two formulations, by "
        "Tuck's theorem, for 2 <= omega_e sqrt(L/g) <= 5. Without the lid, waves inside the hull "
        "leak out at the stern, and the gap does not close."
    )
    rows, frequencies = [], np.linspace(2, 5, 13)
    for along, down in ((16, 2), (32, 4), (64, 8)):
        deck, row = Deck(wigley_hull(along, down), speed=0.3, modes=(3, 5)), [f"{along} x {down}"]
        for keys in ("", PLAIN):
            pair = [
                eight(replace(deck, flags=f, keys=keys).solve(), frequencies, TUCK)
                for f in (POTENTIAL, SOURCES)
            ]
            gaps = list(map(error, *pair))
            row += [percent(np.mean(gaps)), percent(max(gaps))]
        rows.append(row)
    section.table(
        ["Panels a side", "Mean of eight curves", "Worst", "Plain method: mean", "Worst"], rows
    )
    for keys, name, bar in ((PLAIN, "plain method", 0.03), ("", "with the lid", None)):
        run = replace(deck, flags=SOURCES, headings=(180,), keys=keys, times="0.05 0 0 0").solve()
        section.check(
            f"Eight coefficients against an independent prototype, {name}",
            worst(eight(run, PROTOTYPE_FREQUENCIES, DIRECT), PROTOTYPE.T),
            bar,
        )
        forces = analyse(run, np.sqrt(2 * np.pi / PROTOTYPE_LENGTHS)).diffraction_forces[0, :, 2]
        section.check(
            f"Heave force against it, {name}",
            error(np.abs(forces) / WIGLEY_WATERPLANE, PROTOTYPE_FORCES),
            bar,
        )


def timman_newman_residual(solution, frequencies, first, second):
    analysis = analyse(solution, frequencies, TUCK)
    forward, back = coefficients(analysis, first, second), coefficients(analysis, second, first)
    return [error(one, -other) for one, other in zip(forward, back, strict=True)]


def _identities(section):
    section.say(
        "The Timman-Newman relations, A35 = -A53 and B35 = -B53 by Tuck's theorem. They are exact "
        "for a submerged body. A hull that pierces the surface leaves a waterline integral over, "
        "which shrinks with its beam."
    )
    frequencies, rows = np.linspace(2, 5, 13), []
    bodies = {
        "Submerged spheroid": spheroid(1, 1 / 12, 1 / 8, 16, 6),
        "Wigley III": wigley_hull(40, 6),
        "Wigley III of a quarter the beam": wigley_hull(40, 6, beam=0.025),
    }
    for name, mesh in bodies.items():
        runs = [
            Deck(mesh, speed=0.3, modes=(3, 5), keys=keys).solve() for keys in ("", DOUBLE_BODY)
        ]
        rows.append(
            [
                name,
                *(
                    percent(r)
                    for run in runs
                    for r in timman_newman_residual(run, frequencies, 3, 5)
                ),
            ]
        )
    section.table(["Body, Fn 0.3", "Uniform: A", "B", "Double-body: A", "B"], rows)
    for speed in (0.2, 0.3, 0.4):
        away = np.array([w for w in np.linspace(0.3, 5.5, 105) if abs(w * speed - 0.25) > 0.08])
        deck = replace(SHIPPED, speed=speed, headings=())
        short = deck.solve()
        long = replace(deck, times=f"0 {2 * short.step * short.radiation.fields.steps} 0 0").solve()
        section.check(
            f"Doubling the record at Fn {speed}, for tau outside 0.17 to 0.33",
            worst(eight(short, away, TUCK), eight(long, away, TUCK)),
            0.01,
        )


def _limits(section):
    frequencies, loading = (
        np.linspace(0.1, 3.5, 341),
        {"gravity_height": -0.017, "radii": (0.04, 0.25, 0.25)},
    )
    headings = (180, 135, 90.5, 89.5, 45, 0)
    deck = replace(SHIPPED, speed=0.3, modes=(1, 2, 3, 4, 5, 6), headings=headings)
    run = deck.solve()
    analysis = analyse(run, frequencies, TUCK, **loading)
    motions = np.abs(analysis.motions)
    section.say(
        "Continuity and limits, with the `wigley` example's settings and all six modes free."
    )
    section.check(
        "Heave from heading 89.5 to 90.5 at Fn 0.3", error(motions[3, :, 2], motions[2, :, 2])
    )
    for heading in (45, 0):
        encounter = run.setting.wave_train(heading).encounter
        for part in (1, 2):
            join = wave_frequency(encounter.wavenumber_range(part)[1], np.inf) * np.array(
                [0.9999, 1.0001]
            )
            sides = analysis.diffraction.forces(heading, join)[:, [2, 4]]
            peaks = np.abs(analysis.diffraction_forces[headings.index(heading)][:, [2, 4]]).max(
                axis=0
            )
            section.check(
                f"Jump in force between ranges {part} and {part + 1}, heading {heading}",
                (np.abs(sides[0] - sides[1]) / peaks).max(),
                0.01,
            )
    errors = [
        convolved_froude_krylov_error(analysis.diffraction, 0, k)
        for k in (0.7, 1.5, 4.5, 7.0, 14.0)
    ]
    section.check("Froude-Krylov force by the three convolutions, heading 0", max(errors), 0.02)
    long, slanted = 10, [0, 1, 4, 5]
    slopes = frequencies[long] ** 2 * np.abs(np.cos(np.radians(headings)))
    section.check(
        "Heave from 1 in waves 157 L long, six headings",
        np.abs(motions[:, long, 2] - 1).max(),
        0.01,
    )
    section.check(
        "Pitch from the wave slope in those waves",
        np.abs(motions[slanted, long, 4] / slopes[slanted] - 1).max(),
        0.05,
    )
    still, slow = (
        np.abs(
            analyse(
                replace(deck, speed=speed, headings=(180, 30)).solve(), frequencies, TUCK, **loading
            ).motions
        )
        for speed in (0.0, 0.001)
    )
    section.check(
        "Heave and pitch from Fn 0 to Fn 0.001",
        max(error(slow[..., m], still[..., m]) for m in (2, 4)),
        0.01,
    )
    figure, axes = panels(1, 2)
    for index in (0, 1, 3, 4, 5):
        axes[0, 0].plot(frequencies, motions[index, :, 2], label=f"{headings[index]}")
        axes[0, 1].plot(frequencies, motions[index, :, 4] / frequencies**2)
    for plot, name in zip(axes[0], ("heave / a", "pitch / (k a)"), strict=True):
        plot.set(xlabel="wave frequency, omega sqrt(L/g)", ylabel=name, ylim=(0, 2.5))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), title="heading", loc="outside right")
    section.plot(figure, "wigley-headings", "Wigley III at Fn 0.3, from head to following seas")


def resistance(mesh, speed, flags=SOURCES):
    """Over the speed squared: by the linear pressure, and by the full one."""
    steady = analyse(Deck(mesh, flags=flags, speed=speed, modes=()).solve()).steady
    return -np.array([steady.linear_limit[0], steady.full_limit[0]])


def _resistance(section):
    section.say(
        "The parabolic Wigley hull's wave resistance, on 64 x 8 panels a side, over Michell's "
        "integral."
    )
    rows = []
    for beam in (0.1, 0.02, 0.004):
        mesh = wigley_hull(64, 8, "parabolic", beam=beam)
        ratios = [
            resistance(mesh, speed)[0] / michell_resistance(speed, beam, 0.0625)
            for speed in (0.3, 0.4, 0.5)
        ]
        rows.append([beam, *(f"{ratio:.3f}" for ratio in ratios)])
    section.table(["B / L", "Fn 0.3", "Fn 0.4", "Fn 0.5"], rows)
    section.check(
        "The thinnest hull against Michell", max(abs(ratio - 1) for ratio in ratios), 0.05
    )
    section.say(
        "The same hull at its real beam, held fixed, against the University of Tokyo's "
        "measurements (Kajitani and others 1983, read third-hand from a figure): 1000 Cw, on a "
        "wetted area of 0.1488 L^2. Neumann-Kelvin theory deepens the humps and hollows."
    )
    measured, speeds = (
        table("wigley_steady_tokyo_resistance_sinkage_trim.csv"),
        (0.25, 0.267, 0.289, 0.316, 0.354, 0.408),
    )
    ours = (
        np.array([resistance(wigley_hull(64, 8, "parabolic"), speed) for speed in speeds]).T
        / 0.0744
    )
    curves = {
        "Measured": np.interp(speeds, measured["Fn"], measured["Cw_fixed"]),
        "Linear pressure": ours[0],
        "Full pressure": ours[1],
    }
    section.table(
        ["Fn", *speeds],
        [[name, *(f"{1000 * c:.2f}" for c in curve)] for name, curve in curves.items()],
    )


def study():
    section = Section("Forward speed: convergence, identities and limits")
    for part in (_formulations, _identities, _limits, _resistance):
        part(section)
    return section
