"""The numerics of the panelled free surface: convergence, identities and stability."""

from dataclasses import replace
from functools import partial

import numpy as np

import impulsea
from verify.decks import error
from verify.free_modes import late_growth, sea_of
from verify.report import Section, percent
from verify.ships import GRAVITY, SHIPS
from verify.towing import DELFT, KCS, KVLCC2, S175, WIGLEY

FIVE = KCS, KVLCC2, S175, DELFT[0], WIGLEY[1]
LENGTHS = np.geomspace(0.5, 3, 40)


def _convergence(section):
    section.say(
        "The change in head seas from 0.5 to 3 L when the hull's 1,200 panels are doubled, and "
        "when the cells at the waterline have half their area: heave / pitch / added resistance. "
        "The shortest far waves that are counted are set by the hull, so they stay the same. "
        "The last columns are heave and pitch in waves of 20 L, with the surge free."
    )
    rows, changes, long = [], [], []
    for ship in FIVE:
        model = ship.solve()
        size = model._solution.surface.cell_size * model._solution.setting.scales.length
        finer = ship.solve(2400), ship.solve(cell_size=size / np.sqrt(2))
        first, *others = (ship.responses(m, LENGTHS, drift=True) for m in (model, *finer))
        changes.append([list(map(error, first, other)) for other in others])
        long.append(ship.responses(ship.solve(modes=("surge", "heave", "pitch")), [20.0])[:, 0])
        listed = (" / ".join(map(percent, each)) for each in changes[-1])
        rows.append([ship, *listed, *(f"{value:.3f}" for value in long[-1])])
        print(" ", *rows[-1], sep=" | ", flush=True)
    section.table(["Hull", "Panels doubled", "Cells doubled", "Heave / a", "Pitch / (k a)"], rows)
    section.check("The largest change in a motion", np.max(np.array(changes)[..., :2]), 0.03)
    section.check("In an added resistance", np.max(np.array(changes)[..., 2]), 0.1)
    section.check(
        "Long waves: the largest departure from 1", np.abs(np.array(long) - 1).max(), 0.03
    )


def _stability(section):
    section.say(
        "Stability: a random state is marched to t sqrt(g/L) = 300 in each class of symmetry, at "
        "Fn 0.02, 0.1, 0.2, 0.35 and 0.5. The figure is the largest growth over the second half."
    )
    others = (replace(KCS, name=n, length=SHIPS[n].length) for n in ("DTC", "DTMB 5512"))
    for ship in (*FIVE, *others):
        growths = []
        for froude in (0.02, 0.1, 0.2, 0.35, 0.5):
            sea = sea_of(ship.mesh(), speed=froude * np.sqrt(GRAVITY * ship.length))
            growths += [late_growth(sea, kind) for kind in sea.classes]
        section.check(ship.name, max(growths), 1, "{:.2f}".format)


def _diagonal(results, name):
    return np.einsum("fii->if", results[name].values)


def curves_at_rest(mesh, frequencies, loading, /, **options):
    """(A, B or force; modes; frequencies)."""
    results = impulsea.solve(mesh, headings=135, **options).responses(frequencies, loading)
    forces = results["exciting_force"].values[0].T
    return np.array([_diagonal(results, "added_mass"), _diagonal(results, "damping"), forces])


def gaps_between(ours, reference):
    return np.abs(ours - reference).max(axis=-1) / np.abs(reference).max(axis=-1)


def _at_rest(section):
    section.say(
        "At rest, against the Green function on the same 1,200 panels, in waves of 0.5 to 5 L at a "
        "heading of 135 degrees: added mass / damping / exciting force, in per cent. The Green "
        "function is solved both in time and by frequency."
    )
    rows, worst = [], []
    for ship, depth in ((WIGLEY[0], np.inf), (KCS, np.inf), (KCS, 32.4)):
        frequencies = ship.frequencies(np.geomspace(5, 0.5, 30))
        solved = partial(curves_at_rest, ship.mesh(), frequencies, ship.loading(), depth=depth)
        ours, in_time = solved(free_surface="panels"), solved(free_surface="green")
        by_frequency = solved(frequencies=frequencies[-1] * np.array([0.02, 1.06]))
        gaps = [gaps_between(ours, each) for each in (in_time, by_frequency)]
        hull = f"{ship.name}, {'deep' if np.isinf(depth) else 'three drafts deep'}"
        for method, own in zip(("in time", "by frequency"), gaps, strict=True):
            listed = (" / ".join(f"{100 * gap:.1f}" for gap in mode) for mode in own.T)
            rows.append([f"{hull}, {method}", *listed])
            print(" ", *rows[-1], sep=" | ", flush=True)
        worst.append(np.max([*gaps, gaps_between(in_time, by_frequency)], axis=(1, 2)))
    section.table(["Hull", "Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw"], rows)
    in_time, by_frequency, between = np.max(worst, axis=0)
    section.check("Against the Green function in time", in_time, 0.015, known_miss=True)
    section.check("Against it by frequency", by_frequency, 0.015)
    section.check("The Green function in time, against itself by frequency", between)
    section.say(
        "In time the Green function needs its short-wave filter on the flared KCS, and most of the "
        "difference there is its own."
    )


def timman_newman(model, frequencies):
    """What is left of X35 + X53 on a hull that is alike fore and aft, for A and for B."""
    results = model.responses(frequencies)
    return [
        error(
            results[name].sel(mode="heave", radiating_mode="pitch").values,
            -results[name].sel(mode="pitch", radiating_mode="heave").values,
        )
        for name in ("added_mass", "damping")
    ]


def _reciprocity(section):
    section.say(
        "Timman and Newman's relation on Wigley III, static, for omega sqrt(L/g) of 2 to 5."
    )
    for ship in WIGLEY:
        frequencies = np.linspace(2, 5, 13) * np.sqrt(GRAVITY / ship.length)
        model = ship.solve(attitude="static", headings=[])
        section.check(f"Fn {ship.froude:g}", max(timman_newman(model, frequencies)), 0.05)


def study():
    section = Section("The panelled free surface")
    _at_rest(section)
    _reciprocity(section)
    _convergence(section)
    _stability(section)
    return section
