"""State-space fits, against the coefficients and the simulations of the runs that they fit."""

import numpy as np

import impulsea
from verify.decks import error
from verify.report import Section, percent
from verify.state_space import free_decay, rebuilt


def _cases():
    buoy = impulsea.generate_mesh("cylinder", radius=5, draft=4, panels=(32, 6, 6))
    ship = impulsea.generate_mesh("wigley", length=100, panels=(30, 4))
    barge = impulsea.generate_mesh("box", length=60, beam=16, draft=6, panels=(16, 6, 4))
    pair = [impulsea.Body(barge, position=(0, y, 0), modes=["heave", "pitch"]) for y in (-12, 12)]
    afloat = impulsea.Loading(centre_of_gravity=-2.0, radii_of_gyration=(3, 3, 4))
    long = impulsea.Loading(centre_of_gravity=-1.0, radii_of_gyration=(5, 20, 20))
    yield "A buoy in 10 m of water", buoy, {"depth": 10}, afloat
    yield "The buoy in deep water, by frequency", buoy, {"frequencies": (0.1, 3)}, afloat
    yield "Two barges with a damping lid", pair, {"gap_damping": 0.05}, [long] * 2
    yield "Wigley III at Fn 0.3", ship, {"speed": 9.4, "modes": ["heave", "pitch"]}, long


def _coefficients_error(model, fit):
    """At frequencies that were not fitted, and clear of tau = 1/4 at the ship's speed."""
    band = fit["frequency"].values
    frequencies = np.linspace(0.4 if fit.attributes["speed"] else band[1], band[-2], 47)
    solved, misfits = model.responses(frequencies), []
    rows = np.isin(solved["mode"].values, fit["mode"].values)
    for name, found in zip(("added_mass", "damping"), rebuilt(fit, frequencies), strict=True):
        expected = solved[name].values[:, rows]
        peaks = np.sqrt(np.abs(np.einsum("wii->wi", expected)).max(axis=0) + 1)
        misfits.append((np.abs(found - expected) / np.outer(peaks, peaks)).max())
    return misfits


def study():
    section = Section("State-space fits")
    section.say(
        "With the default tolerance of 1 %. The added mass and the damping are rebuilt from the "
        "matrices, and held against the run's own. The free decay from a heave and a pitch is "
        "solved exactly with the fit, and held against the simulation by convolution."
    )
    rows, worst = [], 0.0
    for name, bodies, keywords, loading in _cases():
        model = impulsea.solve(bodies, headings=[], **keywords)
        fit, prefix = model.state_space(), "body1_" * isinstance(bodies, list)
        start = {f"{prefix}heave": 0.5, f"{prefix}pitch": 0.02}
        simulated = model.simulate(None, loading, duration=60, initial_displacement=start)
        moving = np.isin(fit["mode"].values, list(start))
        decay = max(map(error, *(each.T[moving] for each in free_decay(fit, simulated))))
        errors = [fit["fit_error"].values.max(), *_coefficients_error(model, fit), decay]
        passive = "yes" if fit.attributes["passive"] else "no"
        rows.append([name, len(fit["state"].values), passive, *map(percent, errors)])
        worst = max(worst, *errors)
    header = ["", "States", "Passive", "Stated error", "Added mass", "Damping", "Free decay"]
    section.table(header, rows)
    section.check("The worst of those", worst, 0.03)
    return section
