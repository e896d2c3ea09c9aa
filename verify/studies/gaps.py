"""The damping lid: its damping ratio, the identities that it must keep, and the two domains."""

from dataclasses import replace

import numpy as np

from verify.decks import analyse, coefficients, drift_forces, error, late_share
from verify.report import Section, panels, percent
from verify.trapped_water import (
    at_frequencies,
    barges,
    damping_by_energy,
    moonpool,
    resonance,
    torus,
)

RATIO = 0.05
BODIES = {"Moonpool": (moonpool(8, 8), 0.883), "Two barges": (barges(20, 6, 4, gap=0.2), 1.32)}


def _heave(analysis):
    return *coefficients(analysis, 3, 3), np.abs(analysis.diffraction_forces[0, :, 2])


def _identities(section):
    section.say(
        "A floating torus by B-splines, in water twice as deep as its ring's radius, with a "
        "damping ratio of 0.2 in its moonpool. It has no edges, so every method converges on it."
    )
    deck = torus(0.5, "GAP_DAMPING = 0.2", headings=(150,), depth=2)
    ring = at_frequencies(deck, np.linspace(0.3, 1.5, 7))
    radiated, lost = (part[:, 2] for part in damping_by_energy(ring))
    damping = coefficients(ring, 3, 3)[1]
    section.check("The heave damping that the far waves alone leave out", error(radiated, damping))
    section.check("The same, with the power lost in the lid", error(radiated + lost, damping), 0.01)
    section.check(
        "Haskind against diffraction", error(ring.haskind_forces, ring.diffraction_forces), 0.01
    )
    gap = max(error(*drift_forces(ring, moving)) for moving in (False, True))
    section.check("Drift by pressure against momentum, held and free", gap, 0.02)


def _resonant(name, plots):
    deck, middle = BODIES[name]
    near, far = middle * np.linspace(0.88, 1.12, 13), middle * np.array([0.25, 0.5, 1.5])
    listed = np.union1d(near, far)
    bare = replace(deck, modes=(3,), headings=(130,))
    damped = replace(bare, keys=f"GAP_DAMPING = {RATIO}")
    without, by_frequency = (at_frequencies(each, listed) for each in (bare, damped))
    in_time = analyse(damped.solve(), listed)
    (own, open_ratio), (_, ratio), (_, marched) = (
        resonance(analyse(each.solution, near), 3) for each in (without, by_frequency, in_time)
    )
    away = np.isin(listed, far)
    changes = [error(_heave(by_frequency)[i][away], _heave(without)[i][away]) for i in (0, 2)]
    fine = np.linspace(far[0], far[-1], 300)
    plots[0].plot(fine, coefficients(analyse(in_time.solution, fine), 3, 3)[1], label="In time")
    plots[0].plot(listed, _heave(by_frequency)[1], "ko", markersize=3, label="By frequency")
    plots[0].set(title=f"{name}: heave damping", xlabel="omega sqrt(L/g)")
    for label, each in (("No lid", analyse(bare.solve())), ("With the lid", in_time)):
        plots[1].plot(each.radiation.times, each.radiation.kernel[:, 2, 0], label=label)
    plots[1].set(title=f"{name}: heave kernel", xlabel="t sqrt(g/L)")
    return [
        percent(abs(in_time.solution.damping_lid.frequencies[0] / own - 1)),
        f"{ratio - open_ratio:.4f}",
        f"{marched - open_ratio:.4f}",
        percent(max(changes)),
        percent(max(map(error, _heave(in_time), _heave(by_frequency)))),
    ], late_share(in_time)[0]


def study():
    section = Section("Moonpools and gaps")
    _identities(section)
    section.say(
        f"Heave with `GAP_DAMPING = {RATIO}`, on flat panels. The cylinder has a radius and a "
        "draft of L, a moonpool of 0.4 L, and 768 panels. The barges are 4 L by L by 0.4 L, are "
        "0.2 L apart, and have 1,792. The added ratio is that of a pole fitted to the resonance, "
        "less that of the run by frequency with no lid. Far from it means at 0.25, 0.5 and 1.5 "
        "times its frequency."
    )
    figure, axes = panels(2, 2)
    found = {name: _resonant(name, plots) for name, plots in zip(BODIES, axes, strict=True)}
    header = ["", "Error of the estimated period", "Added ratio, by frequency", "In time"]
    header += ["Change of A and the force, far from it", "Between the domains"]
    section.table(header, [[name, *row] for name, (row, _) in found.items()])
    for name, (_, late) in found.items():
        section.check(f"{name}: the kernel's last quarter, over its peak", late, 0.01)
    for plot in axes[0]:
        plot.legend()
    section.plot(figure, "damping-lid", "Heave of a moonpool and of two barges, with a damping lid")
    return section
