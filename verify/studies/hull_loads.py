"""Sectional loads: closure, a closed form, Capytaine, PDSTRIP and a catamaran's cross deck."""

import logging
import re

import numpy as np

import impulsea
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.modes import RIGID_MODE_NAMES
from verify.hull_loads import DENSITY, GRAVITY, barge_in_still_water, box, closure, ship_loading
from verify.reference import REFERENCE
from verify.report import Section, panels, percent
from verify.ships import under_water
from verify.towing import DELFT, KCS, ship_table

_LOADS = (
    "Axial",
    "Lateral shear",
    "Vertical shear",
    "Torsion",
    "Vertical bending",
    "Lateral bending",
)
_LENGTH, _BEAM, _DRAFT, _SHARE, _HEIGHT = 100.0, 20.0, 5.0, 0.3, 1.0
_MASS = DENSITY * _LENGTH * _BEAM * _DRAFT
_BLOCKS = [(-50, 50, (1 - _SHARE) * _MASS), (-25, 25, _SHARE * _MASS)]
_BARGE = impulsea.Loading(
    centre_of_gravity=_HEIGHT, radii_of_gyration=(7, 0, 0), mass_distribution=_BLOCKS
)
_FREQUENCIES = np.linspace(0.3, 1.1, 9)


def _by_capytaine(mesh, heading):
    """The barge's midship bending moment from Capytaine's pressures, with nothing of our own.

    Surge, heave and pitch are free. The other modes add nothing to it.
    """
    import capytaine
    from capytaine.bem.airy_waves import airy_waves_pressure

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    corners = Symmetry(True, True).mirror_vertices(mesh.vertices).reshape(-1, 3)
    hull = capytaine.Mesh(corners, np.arange(len(corners)).reshape(-1, 4))
    modes = ["Surge", "Heave", "Pitch"]
    body = capytaine.FloatingBody(hull, capytaine.rigid_body_dofs(modes, (0, 0, 0)))
    (x, _, z), (ahead, _, up) = hull.faces_centers.T, -hull.faces_normals.T * hull.faces_areas
    whole = np.array([ahead, up, z * ahead - x * up])
    squares = sum(mass * (fore - aft) ** 2 / 12 for aft, fore, mass in _BLOCKS)
    lever = sum(mass * fore / 4 for _, fore, mass in _BLOCKS)
    inertia, moment = squares + _MASS * _HEIGHT**2, _MASS * _HEIGHT
    mass = np.array([[_MASS, 0, moment], [0, _MASS, 0], [moment, 0, inertia]])
    weight, solver, found = DENSITY * GRAVITY, capytaine.BEMSolver(method="direct"), []
    righting = weight * _BEAM * _LENGTH**3 / 12 - _MASS * GRAVITY * (_DRAFT / 2 + _HEIGHT)
    restoring = np.diag([0, weight * _LENGTH * _BEAM, righting])
    for omega in _FREQUENCIES:
        water = {"body": body, "omega": omega, "rho": DENSITY, "g": GRAVITY}
        wave = capytaine.DiffractionProblem(wave_direction=np.radians(heading), **water)
        held = solver.solve(wave).pressure + airy_waves_pressure(hull.faces_centers, wave)
        problems = (capytaine.RadiationProblem(radiating_dof=mode, **water) for mode in modes)
        moved = np.array([solver.solve(problem).pressure for problem in problems])
        motion = np.linalg.solve(restoring - omega**2 * mass - whole @ moved.T, whole @ held)
        pressure = held + motion @ moved - weight * (motion[1] - x * motion[2])
        tilted = moment / 2 * GRAVITY * motion[2]
        fore = omega**2 * np.array([moment / 2, -lever, inertia / 2]) @ motion
        found.append((whole[2] * (x > 0)) @ pressure + fore + tilted)
    # Capytaine's time factor is the conjugate of ours.
    return np.conj(found)


def _barge(section):
    mesh = box(_LENGTH, _BEAM, _DRAFT, 40, 8, 4)
    section.say(
        "A barge of 100 x 20 x 5 m has 30 % of its mass over the middle half of its length, and "
        "the rest over all of it. Capytaine's moment is summed from its own pressures and motions, "
        "on the same 704 panels. The error is of the complex amplitude, from 0.3 to 1.1 rad/s."
    )
    theirs = np.array([_by_capytaine(mesh, heading) for heading in (180, 135)])
    models = {}
    for name, options in (("in time", {}), ("by frequency", {"frequencies": (0.1, 1.2)})):
        models[f"The barge, {name}"] = model = impulsea.solve(mesh, headings=[180, 135], **options)
        ours = model.responses(_FREQUENCIES, _BARGE, cuts=[0])["sectional_load"].values[..., 0, 4]
        errors = np.abs(ours - theirs).max(axis=1) / np.abs(theirs).max(axis=1)
        for heading, error in zip((180, 135), errors, strict=True):
            section.check(f"Midship bending moment at heading {heading}, {name}", error, 0.03)
    cuts = np.linspace(-49, 49, 30)
    still = model.responses([0.5], _BARGE, cuts=cuts)["still_water_load"].values[:, ::2].T
    exact = np.array(barge_in_still_water(cuts, _LENGTH, _BEAM, _DRAFT, _SHARE))
    error = (np.abs(still - exact).max(axis=1) / np.abs(exact).max(axis=1)).max()
    section.check(
        "Still-water loads at 30 cuts, against the closed form", error, 1e-9, "{:.0e}".format
    )
    return models


def _closure(section, barges):
    section.say(
        "The next table has what is left of each load at either end of the hull, over its largest "
        "value, at the worst heading and frequency. In a free mode only the known springs and "
        "dampers are taken off, so this shows that the parts' forces add up to those that moved "
        "the hull. The ships meet waves at 180, 135, 90 and 30 degrees."
    )
    rows = {name: closure(model, _BARGE, _FREQUENCIES) for name, model in barges.items()}
    headings, waves = [180, 135, 90, 30], np.linspace(0.25, 0.75, 11)
    wigley = impulsea.generate_mesh("wigley", length=230, panels=(30, 5))
    ships = {
        "KCS at rest": impulsea.solve(KCS.mesh(600), headings=headings),
        "KCS at Fn 0.26, six modes": KCS.solve(600, modes=RIGID_MODE_NAMES, headings=headings),
        "KCS at Fn 0.26, heave and pitch": KCS.solve(600, headings=headings),
        "Wigley at Fn 0.25, Green function": impulsea.solve(
            wigley, speed=12, free_surface="green", headings=headings
        ),
    }
    for name, model in ships.items():
        loading = ship_loading(model, *((KCS.height, 12.6) if "KCS" in name else (-6.0, 8.0)))
        rows[name] = closure(model, loading, waves)
    section.table(
        ["Hull", *_LOADS], [[name, *(f"{v:.0e}" for v in row)] for name, row in rows.items()]
    )
    section.check("The worst of them", np.max(list(rows.values())), 0.01, "{:.0e}".format)
    model, cuts = ships["KCS at Fn 0.26, six modes"], np.linspace(-115, 115, 24)
    loading = ship_loading(model, KCS.height, 12.6)
    tuck, direct = (
        model.with_forces(integration=how).responses(waves, loading, cuts=cuts)["sectional_load"]
        for how in ("tuck", "direct")
    )
    gaps = abs(tuck - direct).values[:2, ..., 4].max() / abs(tuck).values[:2, ..., 4].max()
    section.check(
        "KCS's bending in head and bow seas: Tuck's theorem against direct pressure", gaps
    )


def _pdstrip_runs():
    """In head seas: speed, frequency, and the amplitudes (cuts, 2) of shear and bending, in N."""
    text = (REFERENCE / "design" / "pdstrip_barge_loads" / "pdstrip.out").read_text()
    for run in text.split(" wave circ. frequency")[1:]:
        angle, speed = (float(re.search(rf"{name}\s+(\S+)", run)[1]) for name in ("angle", "speed"))
        forces, moments = (
            np.array([line.split() for line in re.findall(rf"^ {name}(.*)", run, re.M)], float)
            for name in ("Force", "Moment")
        )
        if angle == 180:
            yield speed, float(run.split()[0]), 1e3 * np.column_stack([forces[:, 9], moments[:, 5]])


def _pdstrip(section):
    section.say(
        "PDSTRIP's barge is 100 x 10 x 2.25 m, with its mass over the middle half of its length, "
        "in head seas. The figures are from a user's run of that strip method, which is "
        "no tight reference on so blunt a hull. The differences are of the amplitudes at "
        "20 cuts, from 0.3 to 1.3 rad/s, over the largest."
    )
    runs, cuts = list(_pdstrip_runs()), np.linspace(-47.5, 47.5, 20)
    # Two layers give the blocks the depth that its pitch inertia has.
    blocks = [(-25, 25, 1125e3, 0, z) for z in (-3.04, 3.04)]
    loading = impulsea.Loading(radii_of_gyration=(4.66, 0, 0), mass_distribution=blocks)
    figure, axes = panels(1, 2)
    rows = []
    for speed, plot in zip(sorted({run[0] for run in runs}), axes[0], strict=True):
        own = [run for run in runs if run[0] == speed and 0.3 <= run[1] <= 1.31]
        waves, theirs = np.array([run[1] for run in own]), np.array([run[2] for run in own])
        model = impulsea.solve(
            box(100, 10, 2.25, 50, 6, 2), speed=speed, modes=["surge", "heave", "pitch"]
        )
        results = model.responses(waves, loading, cuts=cuts, cut_height=-2.25, density=1000)
        ours = abs(results["sectional_load"]).values[0][..., [2, 4]]
        peaks = theirs.max(axis=(0, 1))
        spread = np.sqrt(((ours - theirs) ** 2).mean(axis=(0, 1))) / peaks
        ratios = ours.max(axis=(0, 1)) / peaks
        rows.append([f"{speed:g}", *(f"{each:.2f}" for each in ratios), *map(percent, spread)])
        plot.plot(waves, ours[:, 10, 1] / 1e6, label="impulsea")
        plot.plot(waves, theirs[:, 10, 1] / 1e6, "o", label="PDSTRIP")
        plot.set(title=f"{speed:g} m/s", xlabel="wave frequency, rad/s", ylabel="bending, MN m / m")
    axes[0, 0].legend()
    columns = (
        "Largest shear, ours over theirs",
        "Largest bending",
        "Rms difference: shear",
        "Bending",
    )
    section.table(["Speed in m/s", *columns], rows)
    section.say(
        "The two agree in long waves, and the strip method is higher where the wave is as long as "
        "the barge."
    )
    section.plot(figure, "pdstrip_loads", "The barge's bending moment at x = 2.5 m")


def _catamaran(ship, heading, model):
    """Frequencies, and the measured and computed amplitudes (tests, 6) in a wave of 1 cm."""
    wanted = {"heading_deg": heading, "Fn": ship.froude}
    loads, runs = (
        ship_table(f"delft372/marin_{n}", **wanted) for n in ("cross_deck_loads", "6dof_motions")
    )
    waves = np.array([runs["omega"][runs["test"] == test][0] for test in loads["test"]])
    measured = np.column_stack([loads[name] for name in ("FX", "FY", "FZ", "MX", "MY", "MZ")])
    statics, reach = hydrostatics(under_water(ship.mesh())), np.sqrt(3) * 0.81
    x, half = statics.centre_of_buoyancy[0], 500 * statics.volume
    loading = impulsea.Loading(
        radii_of_gyration=(0.389, 0, 0),
        mass_distribution=[(x - reach, x + reach, half, y, 0.128) for y in (-0.35, 0.35)],
    )
    results = model.responses(waves, loading, lengthwise_cuts=[0], cut_height=0.128, density=1000)
    return waves, measured, abs(results["lengthwise_load"].sel(heading=heading)).values[:, 0] / 100


def _cross_deck(section):
    section.say(
        "The loads between the hulls of Delft 372 were measured on a free-running model (van 't "
        "Veer, 1998), about its centre of gravity. How each hull's mass lay is not known, so it is "
        "taken as one even block on the hull's own centreline. Each entry is our largest amplitude "
        "over the tank's, and then the rms difference over the tank's largest."
    )
    figure, axes = panels(2, 3)
    rows = []
    for ship in (DELFT[0], *DELFT[2:]):
        model = ship.solve(modes=RIGID_MODE_NAMES, headings=[180, 225], depth=2.5)
        for heading in (180, 225):
            waves, measured, ours = _catamaran(ship, heading, model)
            ratios = ours.max(axis=0) / measured.max(axis=0)
            errors = np.sqrt(((ours - measured) ** 2).mean(axis=0)) / measured.max(axis=0)
            cells = [f"{r:.2f}; {percent(e)}" for r, e in zip(ratios, errors, strict=True)]
            # In head seas a symmetric model has no loads in these three.
            cells = ["none" if heading == 180 and j % 2 == 0 else c for j, c in enumerate(cells)]
            rows.append([f"Fn {ship.froude:g}, {heading}", *cells])
            for j, plot in enumerate(axes.flat if heading == 225 else ()):
                order = np.argsort(waves)
                (line,) = plot.plot(waves[order], ours[order, j], label=f"Fn {ship.froude:g}")
                plot.plot(waves, measured[:, j], "o", color=line.get_color())
    names = (
        "Fx",
        "Fy, splitting",
        "Fz, shear",
        "Mx, prying",
        "My, pitch torsion",
        "Mz, yaw splitting",
    )
    for j, plot in enumerate(axes.flat):
        unit = "N / cm" if j < 3 else "N m / cm"
        plot.set(title=names[j], xlabel="wave frequency, rad/s", ylabel=unit, ylim=(0, None))
    axes[0, 0].legend()
    section.table(["Speed and heading", *names], rows)
    section.say(
        "The prying moment in head seas is far under the tank's at the higher speeds. It turns on "
        "that unknown: at Fn 0.6 a hull's inertia in heave reaches 77 N for each cm of wave, so "
        "moving its mass 2 cm sideways would change the moment by as much as is missing. The tank "
        "also measured some Fx, Fz and My in head seas, which symmetry forbids."
    )
    section.plot(figure, "cross_deck_loads", "Cross-deck loads in bow seas; the dots are measured")


def study():
    section = Section("Sectional loads")
    _closure(section, _barge(section))
    _pdstrip(section)
    _cross_deck(section)
    return section
