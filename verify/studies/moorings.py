"""The moored VolturnUS, the short cuts of both mooring models, and a buoy's absorbed power."""

from unittest.mock import patch

import numpy as np

import impulsea
from verify import volturnus
from verify.buoys import absorbed_and_predicted
from verify.decks import error
from verify.report import Section

# In metres and radians.
_RELEASES = {"surge": 2, "sway": 2, "heave": 1, "roll": 0.03, "pitch": 0.03, "yaw": 0.03}


def decay_frequency(model, mode, line_dynamics=False):
    """In Hz, from the times at which three cycles of a free decay cross its mean position."""
    decay = model.simulate(
        None,
        volturnus.loading(),
        duration=3.6 / volturnus.FREQUENCIES[mode],
        step=0.5,
        initial_displacement={mode: _RELEASES[mode]},
        mooring=volturnus.MOORING,
        line_dynamics=line_dynamics,
    )
    times = decay["simulation_time"].values
    motion = (decay["displacement"] - decay["mean_displacement"]).sel(mode=mode).values
    (before,) = np.nonzero(motion[:-1] * motion[1:] < 0)
    crossings = times[before] + 0.5 * motion[before] / (motion[before] - motion[before + 1])
    return 3 / (crossings[6] - crossings[0])


def _published(section, model):
    section.say(
        "The VolturnUS-S is repanelled to 1,200 panels, and moored by OpenFAST's own MoorDyn file. "
        "The published figures are those of Allen and others (2020), whose frequencies have only "
        "three decimals: that is 7 % in surge. Its mass is left to the program."
    )
    at_rest = model.simulate(
        None, volturnus.loading(), duration=1, mooring=volturnus.MOORING, line_dynamics=True
    )
    for name, result in (("MoorPy", "mean_tension"), ("MoorDyn", "tension")):
        tensions = at_rest[result].sel(line_end="B").values
        section.check(
            f"Pretension by {name}", np.abs(tensions / volturnus.PRETENSION - 1).max(), 0.01
        )
    section.check("Mass", abs(at_rest["mass"].values[2, 2] / volturnus.MASS - 1))
    found = {
        mode: [decay_frequency(model, mode, each) for each in (False, True)] for mode in _RELEASES
    }
    for mode, published in volturnus.FREQUENCIES.items():
        gap = np.abs(np.array(found[mode]) / published - 1).max()
        bar = 0.1 if mode in ("surge", "sway", "yaw") else 0.05
        section.check(f"Decay frequency in {mode}, by the worse model", gap, bar)
    rows = [
        [mode, volturnus.FREQUENCIES[mode], *(f"{f:.5f}" for f in own)]
        for mode, own in found.items()
    ]
    section.table(["Hz", "Published", "Quasi-static", "With line dynamics"], rows)


def _short_cuts(section, model):
    section.say(
        "In a minute of waves up to 10 m high, after a release from 15 m of surge. An error in "
        "tension is over its greatest departure from the mean."
    )
    times = 0.1 * np.arange(601)
    heights = (3 * np.sin(0.55 * times) + 2 * np.sin(0.9 * times)) * np.sin(np.pi * times / 60) ** 2

    def run(line_dynamics, refinement=1):
        found = model.simulate(
            impulsea.RecordedWaves(heights, 0.1),
            volturnus.loading(),
            step=0.1 / refinement,
            initial_displacement={"surge": 15},
            mooring=volturnus.MOORING,
            line_dynamics=line_dynamics,
        )
        return (found[name].values[::refinement] for name in ("tension", "displacement"))

    with patch("respon.simulation.quasi_static_lines._TOLERANCE", 1e-7):
        every_step = run(False)
    with patch("respon.simulation.dynamic_lines._MOST_OF_DTM", 1):
        finer = run(True, 4)
    for name, (tension, motion), (exact, exact_motion) in (
        ("Quasi-static, against MoorPy at every step", run(False), every_step),
        ("Line dynamics, against the file's dtM and a quarter of the step", run(True), finer),
    ):
        mean = exact.mean(axis=0)
        section.check(f"{name}: tension", error(tension - mean, exact - mean), 0.02)
        section.check(
            "The same: surge, heave and pitch",
            max(error(motion[:, j], exact_motion[:, j]) for j in (0, 2, 4)),
            0.005,
        )


def _buoy(section):
    section.say(
        "A heaving cylinder of radius 5 m and draft 4 m has the best passive damper for each "
        "period as a user's force. Its mean power is compared with linear theory's."
    )
    mesh = impulsea.generate_mesh("cylinder", radius=5, draft=4, panels=(24, 5, 4))
    buoy = impulsea.solve(mesh, headings=[0], modes=["heave"])
    for period in (4.5, 5.2, 7.0, 10.0):
        absorbed, predicted = absorbed_and_predicted(buoy, period)
        name = f"Absorbed power at {period:g} s, which is {predicted / 1e3:.3g} kW"
        section.check(name, abs(absorbed / predicted - 1), 0.01)


def study():
    section, model = Section("Moorings and drag"), volturnus.solve()
    _published(section, model)
    _short_cuts(section, model)
    _buoy(section)
    return section
