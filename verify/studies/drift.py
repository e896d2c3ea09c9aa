"""Mean drift at sharp edges, difference-frequency forces, and the slow drift in a random sea."""

import tempfile
from dataclasses import replace

import numpy as np

import impulsea
from respon.drift.mean_forces import MeanDrift
from respon.drift.pressure import PressureDrift
from respon.local import wave_cases
from verify import slow_drift, volturnus
from verify.control_surface import on_held_cylinder
from verify.decks import Deck, analyse, error, read_numbers
from verify.even_meshes import even_box, even_cylinder, two_bodies
from verify.reference import REFERENCE
from verify.report import Section, panels, percent

BY_FREQUENCY = "DOMAIN = frequency\nFREQUENCIES = 0.1 2"
CYLINDER = Deck(even_cylinder(1, 1, 17, 11, 11), headings=(0,), keys=BY_FREQUENCY)
SPLINES = "cylinder\n1 1\n1 1\n2 -1\n2\n1 1\n0\n"
BUOY = {"gravity_height": -0.5, "radii": (0.6, 0.6, 0.7)}
BARGE = {"gravity_height": -0.2, "radii": (0.7, 1, 1)}
WAVES = np.linspace(0.25, 2, 141)


def _against_momentum(analysis):
    """The worst of the components that the waves make, each over its own peak."""
    cases = list(wave_cases(analysis, True))
    forces = PressureDrift(analysis).mean_forces(cases)[0]
    origins = np.array([body.origin for body in analysis.solution.setting.bodies])
    shift = analysis.solution.setting.shift
    forces[..., 5] += np.cross(origins + shift, forces[..., :3])[..., 2]
    found, expected = forces.sum(axis=1)[:, [0, 1, 5]], MeanDrift(analysis, cases).total[0]
    made = np.abs(expected).max(axis=0) > 1e-3
    return max(map(error, found.T[made], expected.T[made]))


def _edges(section):
    section.say(
        "The mean force by pressure against that by momentum, on free bodies with no viscous "
        "damping, at 141 frequencies up to 2 sqrt(g / L), which take in every resonance. The "
        "cylinder's radius and draft are L, and the box is 4 by 2 by 0.75 L. The meshes are even. "
        "Each figure is the worst of surge, sway and yaw."
    )
    box = Deck(even_box(4, 2, 0.75, 18, 9, 7), headings=(30,), keys=BY_FREQUENCY)
    curved = replace(CYLINDER, mesh=SPLINES, keys=f"{BY_FREQUENCY}\nPANEL_SIZE = 0.35")
    solved = CYLINDER.solve()
    for name, solution, loading in (
        ("Cylinder, 1,496 panels", solved, BUOY),
        ("The same, solved in time", replace(CYLINDER, keys="").solve(), BUOY),
        ("The same, in a depth of 1.5 L", replace(CYLINDER, depth=1.5).solve(), BUOY),
        ("The same, as B-splines", curved.solve(), BUOY),
        ("Box, 1,404 panels, at 30 degrees", box.solve(), BARGE),
    ):
        section.check(name, _against_momentum(analyse(solution, WAVES, **loading)), 0.03)
    with tempfile.TemporaryDirectory() as folder:
        one = replace(CYLINDER, headings=(50,))
        pair = analyse(two_bodies(one, (2.5, 0), folder).solve(), WAVES, **BUOY)
    name = "The sum for two such cylinders, 0.5 L apart, at 50 degrees"
    section.check(name, _against_momentum(pair), 0.03)
    _vertical(section, analyse(solved, np.linspace(0.3, 1.5, 7)))


def _vertical(section, held):
    section.say(
        "The momentum gives no vertical force. So the cylinder is held, and compared with the "
        "momentum that crosses a real control surface, on which the flow comes from Green's "
        "identity. A floating hemisphere is compared with WAMIT up to 4 rad/s, on WAMIT's mesh."
    )
    (case,) = wave_cases(held, False)
    found = PressureDrift(held).forces(case)[:, 0]
    expected = on_held_cylinder(held, case, held.solution.setting.bodies[0], 1, 68, 1.25, 1.4)
    for name, mode in (("heave", 2), ("pitch", 4)):
        section.check(f"Cylinder, {name}", error(found[:, mode], expected[:, mode]), 0.05)
    folder = REFERENCE / "wamit" / "hemisphere_r1_drift"
    solution = Deck(folder / "sphere.GDF", headings=(0,)).solve()
    theirs = {
        name: np.array(read_numbers(folder / f"sphere.{suffix}"))[2:720:9]
        for name, suffix in (("control surface", 7), ("pressure", 9))
    }
    afloat = analyse(solution, 2 * np.pi / theirs["pressure"][:, 0] * solution.setting.scales.time)
    heave = PressureDrift(afloat).forces(next(wave_cases(afloat, True)))[:, 0, 2]
    by_surface, by_pressure = (rows[:, 6] for rows in theirs.values())
    section.check(
        "Hemisphere, heave, against WAMIT's control surface", error(heave, by_surface), 0.05
    )
    section.check("Against WAMIT's sum of the pressure", error(heave, by_pressure))
    section.check("WAMIT's two against each other", error(by_pressure, by_surface))


def _volturnus(section):
    section.say(
        "The difference-frequency force on the VolturnUS-S, on 2,400 panels, against WAMIT's for "
        "periods of 6 to 25 s. WAMIT's has the integral over the free surface, which ours lacks. "
        "Its quadratic terms are plain sums of the pressure over sharp edges, so its mean surge "
        "force in the longest waves is twice that by momentum. A plain sum on our mesh differs "
        "from our heave and pitch in the same way, and by more. Errors are of the complex values, "
        "over WAMIT's peak for differences up to 0.1 rad/s."
    )
    frequencies = np.linspace(0.25, 1.05, 17)
    model = volturnus.solve(2400, frequencies=(0.05, 1.05))
    results = model.responses(frequencies, slow_drift.as_in_wamit(), drift="difference")
    ours, newman = (
        results[f"{name}_force"].values[0, :, :, 0] / slow_drift.WEIGHT
        for name in ("difference", "newman")
    )
    theirs = slow_drift.read_12d(slow_drift.CASE / "volturnus.12d", frequencies)[:, :, 0, 0]
    figure, axes = panels(1, 3)
    table, worst = [], {}
    for plot, (name, mode) in zip(axes[0], (("surge", 0), ("heave", 2), ("pitch", 4)), strict=True):
        found, rough, expected = (
            [np.diagonal(each[..., mode], -steps) for steps in range(3)]
            for each in (ours, newman, theirs)
        )
        peak = np.abs(np.concatenate(expected)).max()
        gaps = [np.abs(a - b).max() / peak for a, b in zip(found, expected, strict=True)]
        worst[name] = max(gaps)
        table.append([name, *map(percent, [*gaps, np.abs(rough[2] - expected[2]).max() / peak])])
        for steps in range(3):
            colour, label = f"C{steps}", f"{0.05 * steps:g} rad/s apart"
            plot.plot(frequencies[steps:], np.abs(found[steps]), colour, label=label)
            plot.plot(frequencies[steps:], np.abs(expected[steps]), f"{colour}o", markersize=3)
        unit = "m2" if mode > 2 else "m"
        plot.set(title=name, xlabel="higher frequency (rad/s)", ylabel=f"|Q| / (rho g) ({unit})")
    section.check("Surge", worst["surge"], 0.1)
    section.table(["Mode", "Mean drift", "0.05 rad/s apart", "0.1 rad/s", "Newman's, 0.1"], table)
    axes[0, 0].legend()
    section.plot(figure, "difference-forces", "Our forces on the VolturnUS, with WAMIT's as dots")


def _random_sea(section):
    section.say(
        "A moored cylinder of 10 m radius and draft in 40 m of water, for 100 hours in a sea of "
        "2 m and 9 s, against the statistics. Each gap is counted in standard errors, which come "
        "from the scatter between 20 parts of the record."
    )
    mesh = impulsea.Mesh(10 * even_cylinder(1, 1, 6, 4, 4), symmetry="xy")
    model = impulsea.solve(mesh, depth=40, headings=0, frequencies=(0.05, 1.6))
    loading = impulsea.Loading(
        centre_of_gravity=-5,
        radii_of_gyration=(6, 6, 7),
        stiffness=np.diag([2e4, 2e4, 0, 0, 0, 1e6]),
        damping=np.diag([6e4, 6e4, 2e5, 2e7, 2e7, 1e6]),
    )
    sea = impulsea.SeaState(2, 9)
    for seed, method in enumerate(("full", "newman"), start=1):
        expected = model.statistics(sea, loading, slow_drift=method)
        record = model.simulate(sea, loading, duration=3.6e5, step=1, seed=seed, slow_drift=method)
        surge = slow_drift.slow_part(record["displacement"].values[1000:, 0], 1, 0.25)
        values = [
            expected[each].values[0, 0] for each in ("mean_offset", "significant_slow_motion")
        ]
        for name, found, spread, value in zip(
            ("mean offset (m)", "slow surge's variance (m2)"),
            *slow_drift.mean_and_variance(surge),
            (values[0], values[1] ** 2 / 4),
            strict=True,
        ):
            words = f"`{method}`: {name}, {found:.3f} +- {spread:.3f} against {value:.3f}"
            section.check(words, abs(found - value) / spread, 2, "{:.2g}".format)


def study():
    section = Section("Drift at sharp edges, and slow drift")
    for part in (_edges, _volturnus, _random_sea):
        part(section)
    return section
