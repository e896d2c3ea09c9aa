"""The compressed Green function against the exact sum, on the bodies that try it hardest."""

from dataclasses import replace

import numpy as np

from impulsea.meshing.shapes import box, hemisphere
from impulsea_common.decks.potential_control import Switch
from impulsea_common.solution import Quantity
from impulsea_common.units import Scales
from potent.solver import solver_of
from respon.band import highest_trusted
from verify.bodies import wigley_hull
from verify.decks import DOUBLE_BODY, Deck, analyse, error
from verify.random_bodies import KINDS, RandomBody
from verify.report import Section, percent
from verify.studies.random_bodies import force_gap
from verify.towing import KCS
from verify.trapped_water import barges, moonpool

_FREQUENCIES, _BY_SOURCES = 40, "1 1 1 0"
_FORCE_BAR, _POTENTIAL_BAR, _VELOCITY_BAR = 0.003, 0.005, 0.01


def _runs():
    kcs = KCS.mesh()._listed
    barge = Deck(box(100, 30, 10, 20, 6, 6), scales=Scales(100, 9.81), placement="300 -40 0 20")
    decks = {
        "Hemisphere": Deck(hemisphere(1, 20, 20)),
        "KCS at rest": Deck(kcs.vertices, kcs.symmetry, kcs.scales, flags=_BY_SOURCES),
        "Barge, 2 m over the bed": replace(barge, depth=12, flags=_BY_SOURCES),
        "Moonpool": moonpool(10, 8),
        "Two barges with a gap": barges(16, 4, 6),
        "The same, with a damping lid": barges(16, 4, 6, keys="GAP_DAMPING = 0.03"),
        "Wigley at Fn 0.3": Deck(
            wigley_hull(32, 6), flags=_BY_SOURCES, speed=0.3, keys=DOUBLE_BODY
        ),
    }
    yield from ((name, replace(deck, headings=(150,)).prepare()) for name, deck in decks.items())
    for seed in range(len(KINDS)):
        yield f"Random: {KINDS[seed].__name__.replace('_', ' ')}", RandomBody(seed).prepare()


def _gaps(run, frequencies=None):
    """Of the forces, the potential and the vertical velocity; and the trusted frequencies."""
    found, exact = (
        solver_of(replace(run, control=replace(run.control, compression=switch))).solve()
        for switch in (Switch.ON, Switch.OFF)
    )
    if frequencies is None:
        frequencies = highest_trusted(exact) * np.arange(1, _FREQUENCIES + 1) / _FREQUENCIES
    gaps = [force_gap(analyse(found, frequencies), analyse(exact, frequencies))]
    for name in (Quantity.POTENTIAL, Quantity.VELOCITY_Z):
        if name in exact.diffraction.scattered:
            radiated = error(*(each.radiation.fields.history[name] for each in (found, exact)))
            scattered = error(*(each.diffraction.scattered[name] for each in (found, exact)))
            gaps.append(max(radiated, scattered))
    return gaps + [np.nan] * (3 - len(gaps)), frequencies


def study():
    section, rows, every = Section("Compression"), [], []
    section.say(
        "Each body is solved with `COMPRESSION = on` and `off`, in six modes and a bow sea. The "
        "forces are the added mass, the damping and the exciting force of each mode, over the "
        "trusted band. The potential and the vertical velocity are the worst on any panel at any "
        "time or frequency. The tolerances were chosen on a hemisphere, a barge, a cone, the KCS, "
        "a tanker, a Wigley hull and a moonpool."
    )
    for name, run in _runs():
        gaps, frequencies = _gaps(run)
        by_frequency = [np.nan] * 3
        if not run.setting.speed:
            listed = tuple(frequencies[1::2] / run.setting.scales.time)
            run = replace(run, control=replace(run.control, frequencies=listed))
            by_frequency, _ = _gaps(run, frequencies[1::2])
        every += [gaps, by_frequency]
        rows.append([name, *("" if np.isnan(gap) else percent(gap) for gap in gaps + by_frequency)])
        print(rows[-1], flush=True)
    kinds = ["forces", "potential", "velocity"]
    header = [f"In {domain}: {kind}" for domain in ("time", "frequency") for kind in kinds]
    section.table(["Body", *header], rows)
    bars = _FORCE_BAR, _POTENTIAL_BAR, _VELOCITY_BAR
    for kind, worst, bar in zip(kinds, np.nanmax(every, axis=0), bars, strict=True):
        section.check(f"The worst: {kind}", worst, bar)
    return section
