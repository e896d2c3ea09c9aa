"""Simulations against the RAOs, and mean drift forces."""

from dataclasses import replace

import numpy as np

from impulsea.meshing.shapes import hemisphere
from respon.drift.momentum import MomentumDrift
from respon.drift.pressure import PressureDrift
from respon.local import wave_cases
from verify import simulations
from verify.bodies import WIGLEY_LOADING
from verify.decks import TUCK, Deck, analyse, error, read_numbers
from verify.reference import REFERENCE, table
from verify.report import Section, panels
from verify.studies.wigley_tank import LENGTHS, SHIPPED, in_waves
from verify.wamit import degrees

PANELS = np.array([3, 20, 135])


def _simulations(section):
    section.say(
        "Simulated motions, and pressures on three panels, against the RAOs of the same run: in "
        "regular waves, and by cross-spectrum in a random sea. Phases count where the response is "
        "over 5 % of its peak."
    )
    afloat = analyse(
        Deck(hemisphere(1, 8, 8), modes=(1, 3, 5), headings=(180,)).solve(),
        [0.7, 1.05, 1.5],
        gravity_height=-0.2,
        damping=np.diag([0, 0, 0, 0, 0.03, 0]),
    )
    ship = replace(SHIPPED, speed=0.3, headings=(180, 0)).solve()
    head, following = (
        analyse(ship, waves, TUCK, **WIGLEY_LOADING) for waves in ([1.7, 2.3, 2.8], [1.1, 2.5, 3.7])
    )
    for name, analysis, heading, step, peak, bar in (
        ("Hemisphere", afloat, 180, 0.4, 0.9, 0.01),
        ("Wigley III at Fn 0.3, head seas", head, 180, 0.1, 2.0, 0.03),
        ("The same, following seas", following, 0, 0.1, 1.3, 0.03),
    ):
        expected, case = simulations.raos(analysis, heading, PANELS), (analysis, heading, PANELS)
        for sea, found in (
            ("regular", simulations.in_regular_waves(*case, step, 5000 * step)),
            ("random", simulations.by_cross_spectrum(*case, step, 120_000 * step, peak)),
        ):
            amplitude, phase = simulations.gaps(found, expected)
            section.check(f"{name}, {sea}: amplitude", amplitude, bar)
            section.check("Phase", phase, 2, degrees)


def _drift(section):
    section.say(
        "The mean surge drift force on a floating hemisphere up to 4 rad/s, on WAMIT's own mesh, "
        "against its momentum result."
    )
    case = REFERENCE / "wamit" / "hemisphere_r1_drift"
    solution = Deck(case / "sphere.GDF", headings=(0,)).solve()
    theirs = np.array(read_numbers(case / "sphere.8"))[:240:3]
    analysis = analyse(solution, 2 * np.pi / theirs[:, 0] * solution.setting.scales.time)
    (waves,) = wave_cases(analysis, True)
    by_momentum = MomentumDrift(analysis).forces(waves)[:, 0]
    section.check("By momentum", error(by_momentum, theirs[:, 6]), 0.03)
    by_pressure = PressureDrift(analysis).forces(waves)[:, 0, 0]
    section.check("By pressure", error(by_pressure, theirs[:, 6]), 0.03)


def _added_resistance(section):
    section.say(
        "The added resistance of Wigley III in head seas, against Journee (1992). The measured "
        "peak is the largest mean over the runs at one wavelength."
    )
    figure, axes = panels(1, 2)
    for plot, speed in zip(axes[0], (0.2, 0.3), strict=True):
        analysis = in_waves(replace(SHIPPED, flags="0 1 1 0", speed=speed).solve(), LENGTHS)
        (waves,) = wave_cases(analysis, True)
        ours = -PressureDrift(analysis).forces(waves)[:, 0, 0] / 0.1**2
        data = table("journee1992_wigley_motions_added_resistance.csv", Fn=speed)
        lengths, measured = data["lambda_L"], data["Raw"]
        peak = max(np.nanmean(measured[lengths == length]) for length in set(lengths))
        name = f"Fn {speed}: the peak, {ours.max():.1f} against {peak:.1f}"
        section.check(name, abs(ours.max() / peak - 1), 0.3)
        plot.plot(LENGTHS, ours, label="impulsea")
        plot.plot(lengths, measured, "ko", markersize=3, label="Journee")
        plot.set(title=f"Fn {speed}", xlabel="wavelength / L", ylabel="R L / (rho g a^2 B^2)")
    axes[0, 0].legend()
    section.plot(figure, "added-resistance", "Added resistance of Wigley III")


def study():
    section = Section("Simulations and drift forces")
    for part in (_simulations, _drift, _added_resistance):
        part(section)
    return section
