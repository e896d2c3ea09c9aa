"""Roll damping against cylinders and a tanker's decays, and a ship on her course in a storm."""

from dataclasses import replace
from itertools import product
from unittest.mock import patch

import numpy as np

import impulsea
from impulsea_common.modes import RIGID_MODE_NAMES
from respon.handling import ikeda
from respon.handling.sections import Lines, Sections
from verify.reference import REFERENCE, table
from verify.report import Section, panels, percent
from verify.ships import SHIPS, under_water
from verify.towing import KCS

SCALE, KNOT = 68, 1852 / 3600
# SSPA's model, in fresh water.
TANKER = impulsea.Loading(
    centre_of_gravity=(18.6 - 20.8) / SCALE,
    radii_of_gyration=np.array([23.2, 80, 80]) / SCALE,
    roll_damping="ikeda",
    viscosity=1.14e-6,
)
RUNS = {0.0: (21337, 21338), 15.5: (21340,)}
CONTAINER_SHIP = KCS.loading(roll_damping="ikeda", bilge_keels=(-35, 35, 0.4))
HEADINGS, STORM = range(0, 181, 30), impulsea.SeaState(5, 12, spreading=2)


def cylinders():
    """Ikeda's measured C_R, and ours. Where he gives a bilge's radius, the area follows from it."""
    data = table("../design/roll_damping/ikeda1978_sections.csv")
    boxes = data["beam"] * data["T"]
    rounded = boxes - (2 - np.pi / 2) * data["R"] ** 2
    areas = np.where(np.isnan(rounded), data["sigma"] * boxes, rounded)
    sections = Sections(data["L_pp"], data["beam"], data["T"], areas, areas > 0)
    return data["model"], data["C_r"], ikeda.eddy_coefficients(sections, 0.0, data["phi_a"])


def keels_of_example(depth, frequency):
    """Kawahara's ship, of unit beam: her keels' damping at 10 degrees, over rho V B^2 sqrt(2g / B).

    `depth` is OG / d, and `frequency` is over sqrt(2g / B).
    """
    amplitude, one = np.radians(10), np.ones(1)
    amidships = Sections(0.2 * 6 * one, one, one / 4, 0.98 / 4 * one, one > 0)
    factor = ikeda.bilge_keels(amidships, depth / 4, 0.025, amplitude)
    return 8 / (3 * np.pi) * frequency * amplitude * factor / (0.65 * 6 / 4)


def _components(section):
    section.say(
        "The eddies' coefficient C_R on Ikeda's own cylinders (1978), and the bilge keels of the "
        "worked example of Kawahara, Maekawa and Ikeda (2009), for which we take every section "
        "along the keels as the midship one. Our [factor for a sharp bilge](roll.md#ikedas-method) "
        "has one constant, which was chosen on cylinders B and C, so those two are no test of it."
    )
    names, measured, ours = cylinders()
    means = {name: [each[names == name].mean() for each in (measured, ours)] for name in names}
    rows = zip(("Measured", "impulsea"), np.transpose(list(means.values())), strict=True)
    section.table(["Cylinder", *means], [[row, *(f"{c:.2g}" for c in own)] for row, own in rows])
    data = table("../design/roll_damping/kawahara2009_ikeda_example.csv")
    ours = np.array(list(map(keels_of_example, data["OG_d"], data["w_hat"])))
    section.check(
        "Bilge keels, at the worst point", np.abs(ours / data["bilge_keel"] - 1).max(), 0.15
    )


def decay_of(model, loading, duration, **options):
    run = model.simulate(
        None,
        loading,
        duration=duration,
        step=duration / 2000,
        **options,
        initial_displacement={"roll": np.radians(10)},
    )
    return run["simulation_time"].values, run["displacement"].sel(mode="roll").values


def _published_sharpness(sections, *_):
    return 1 + 4 * np.exp(-1.65e5 * (1 - sections.fullness) ** 2)


def _both_factors(model, surface, tanks):
    """The worst gap from any run: with each factor, on the panels' sections and the surface's."""
    gaps, exact = [], Lines(under_water(surface))
    for factor, lines in product((ikeda.sharpness, _published_sharpness), (Lines, lambda _: exact)):
        with (
            patch.object(ikeda, "sharpness", factor),
            patch("respon.handling.roll_damping.Lines", lines),
        ):
            ratio = model.simulate(None, TANKER, duration=1, density=1000)["roll_damping_ratio"]
        shares = np.radians(ratio.axes["roll_amplitude"]), ratio.values[0].sum(axis=1)
        spans = [(tank, np.linspace(*tank.amplitudes)) for tank in tanks]
        errors = np.hstack([np.interp(a, *shares) / t.share_of_critical(a) - 1 for t, a in spans])
        gaps.append(f"{100 * errors.min():+.0f} to {100 * errors.max():+.0f} %")
    return gaps


def _tanker(section):
    section.say(
        "SSPA's model of the KVLCC2 (Alexandersson and Kjellberg, 2021), let go from 10 degrees. "
        "Ours is simulated at the same scale on 1,200 panels, free in six modes, with Ikeda's "
        "damping. Both records are fitted alike, and the damping is compared at every amplitude "
        "that the measured one covers. The error is that at the worst of them."
    )
    surface = impulsea.load_mesh(SHIPS["KVLCC2"].path, scale=1 / SCALE)
    mesh, by_factor = surface.repanel(panels=1200), []
    figure, axes = panels(1, 2)
    for plot, (knots, runs) in zip(axes[0], RUNS.items(), strict=True):
        model = impulsea.solve(mesh, speed=knots * KNOT / SCALE**0.5, headings=[])
        ours = impulsea.fit_roll_decay(*decay_of(model, TANKER, 200, density=1000), cubic=True)
        tanks = []
        for run in runs:
            path = REFERENCE / "design" / "roll_damping" / f"kvlcc2_roll_decay_{run}.csv"
            tanks.append(tank := impulsea.fit_roll_decay(path, cubic=True))
            amplitudes = np.linspace(*tank.amplitudes)
            found, wanted = (fit.share_of_critical(amplitudes) for fit in (ours, tank))
            name = f"{knots:g} knots, run {run}: the period, {ours.period:.3f} s"
            section.check(
                f"{name} against {tank.period:.3f}", abs(ours.period / tank.period - 1), 0.03
            )
            section.check("The damping", np.abs(found / wanted - 1).max(), 0.35)
            plot.plot(np.degrees(amplitudes), 100 * wanted, "--", label=f"SSPA, run {run}")
        plot.plot(np.degrees(amplitudes), 100 * found, "k", label="impulsea")
        plot.set(title=f"{knots:g} knots", xlabel="roll (degrees)", ylabel="% of critical", ylim=0)
        plot.legend()
        by_factor.append([f"{knots:g} knots", *_both_factors(model, surface, tanks)])
        known = impulsea.RollDecay(linear=0.012, quadratic=0.15)
        given = replace(TANKER, roll_damping=known, viscosity=None)
        times, roll = decay_of(model, given, 60, density=1000)
        noise = np.random.default_rng(1).normal(0.01, 2e-4, len(roll))
        fit = impulsea.fit_roll_decay(times, roll + noise)
        gap = max(abs(fit.linear / known.linear - 1), abs(fit.quadratic / known.quadratic - 1))
        section.check("Known terms, simulated and fitted with noise and an offset", gap, 0.02)
    section.plot(figure, "roll-decay", "The KVLCC2's roll damping")
    section.say(
        "Here is the range of the damping's error over those amplitudes, with our factor for a "
        "sharp bilge and with Ikeda's published one. The panels round her bilge off a little, so "
        "the sections are also cut from the exact surface, which a finer mesh tends to. It was the "
        "published factor's miss on this ship that led us to change its form, though no figure of "
        "hers went into the constant."
    )
    ways = product(("Ours", "Published"), ("panels", "exact surface"))
    section.table(["", *map(", ".join, ways)], by_factor)


def storm(section, model):
    section.say(
        "The KCS at Fn 0.26, free in six modes, with the default course keeping, Ikeda's damping "
        "and bilge keels of 70 m by 0.4 m. She runs three hours at each heading in a JONSWAP sea "
        "of 5 m and 12 s, spread as cos^2."
    )
    statistics, rows, gaps = model.statistics(STORM, CONTAINER_SHIP, headings=HEADINGS), [], []
    for heading in HEADINGS:
        run = model.simulate(STORM, CONTAINER_SHIP, duration=10_800, heading=heading, step=0.5)
        motions = run["displacement"].values * [1, 1, 1, *[180 / np.pi] * 3]
        expected = np.degrees(
            float(statistics["significant_motion"].sel(heading=heading, mode="roll"))
        )
        found, furthest = 2 * motions[:, 3].std(), np.abs(motions).max(axis=0)
        gaps.append(abs(found / expected - 1) if len(motions) > 21_600 else np.inf)
        sizes = *furthest[[0, 1, 5]], found, expected
        rows.append([heading, *(f"{size:.3g}" for size in sizes), percent(gaps[-1])])
    furthest = [f"Greatest {name}" for name in ("surge (m)", "sway (m)", "yaw (deg)")]
    section.table(["Heading", *furthest, "Significant roll (deg)", "By statistics", "Gap"], rows)
    section.check("The roll, at the worst heading", max(gaps), 0.07)


def study():
    section = Section("Roll damping and course keeping")
    _components(section)
    _tanker(section)
    storm(section, KCS.solve(modes=RIGID_MODE_NAMES, headings=range(0, 181, 15)))
    return section
