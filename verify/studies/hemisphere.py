"""The floating hemisphere against Hulme and WAMIT."""

import re

import numpy as np

from impulsea.meshing.shapes import cylinder, hemisphere
from verify import hulme
from verify.decks import POTENTIAL, SOURCES, Deck, analyse, error, late_share
from verify.reference import REFERENCE, table
from verify.report import Section, percent
from verify.wamit import degrees, wamit_errors

CASE = REFERENCE / "wamit" / "hemisphere_r1_drift"


def hulme_figures(highest):
    figures = {}
    for mode, name in ((1, "surge"), (3, "heave")):
        rows = table("hulme1982_hemisphere.csv", mode=name, ok=1.0)
        rows = np.column_stack([rows["Ka"], rows["A"], rows["B"]])
        figures[mode] = rows[(rows[:, 0] >= 0.1) & (rows[:, 0] <= highest)]
    return figures


def wamit_motions():
    """Frequencies, and the moduli in surge and heave, which only WAMIT's listing holds."""
    rows = []
    for block in (CASE / "sphere.out").read_text().split("Wave period (sec) =")[1:]:
        if "RESPONSE AMPLITUDE" in block:
            listed = dict(
                re.findall(r"\n\s+(\d)\s+(\S+E\S+)\s", block.split("RESPONSE AMPLITUDE")[1])[:6]
            )
            rows.append(
                [2 * np.pi / float(block.split()[0]), float(listed["1"]), float(listed["3"])]
            )
    return np.array([row for row in rows if row[0] < 4.001])


def study():
    section = Section("The hemisphere at zero speed")
    section.say(
        "Surge and heave A and B against Hulme (1982), for 0.1 <= Ka <= 2; the worst of the four "
        "curves."
    )
    runs = {
        (flags, count): Deck(hemisphere(1, count, count), flags=flags, modes=(1, 3)).solve()
        for flags in (POTENTIAL, SOURCES)
        for count in (8, 16, 24)
    }
    errors = {key: hulme.errors(run, hulme_figures(2)).max() for key, run in runs.items()}
    rows = [
        [4 * n * n, percent(errors[POTENTIAL, n]), percent(errors[SOURCES, n])] for n in (8, 16, 24)
    ]
    section.table(["Panels", "Potential formulation", "Source formulation"], rows)
    section.check("1,024 panels, potential formulation", errors[POTENTIAL, 16], 0.01)
    section.check("1,024 panels, source formulation", errors[SOURCES, 16], 0.04)
    through = hulme.errors(runs[POTENTIAL, 16], hulme_figures(5)).max()
    section.check("1,024 panels, up to Ka = 5, through the irregular frequencies", through, 0.01)
    for name, mesh, modes in (
        ("Hemisphere", hemisphere(1, 16, 16), (1, 3)),
        ("Cylinder of draft a/2", cylinder(1, 0.5, 12, 8, 8), (1, 3, 5)),
    ):
        late = late_share(analyse(Deck(mesh, modes=modes, times="0 30 0 0").solve())).max()
        section.check(f"{name}: last quarter of each kernel to t sqrt(g/a) = 30", late, 0.005)

    section.say(
        "Surge and heave against WAMIT 7.3 on its own 400-panel GDF (`hemisphere_r1_drift`, from "
        "the WEC-Sim applications), up to 4 rad/s. A hemisphere's other modes make almost no force."
    )
    solution = Deck(CASE / "sphere.GDF", headings=(0,)).solve()
    radiation, force, phase, haskind = wamit_errors(
        solution, CASE / "sphere", [(1, 1), (3, 3)], (0, 4)
    )
    section.check("A and B", radiation, 0.015)
    section.check("Exciting force", force, 0.015)
    section.check("Its phase", phase, 2, degrees)
    frequencies, *moduli = wamit_motions().T
    motions = np.abs(analyse(solution, frequencies * solution.setting.scales.time).motions[0])
    section.check(
        "RAOs", max(error(motions[:, 0], moduli[0]), error(motions[:, 2], moduli[1])), 0.03
    )
    section.check("Haskind against diffraction forces", haskind, 0.01)
    return section
