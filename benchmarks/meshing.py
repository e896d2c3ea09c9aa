"""The time and memory of repanelling, as the surface grows."""

import numpy as np

from benchmarks.timing import best, program
from verify.hull_forms import quartered, write_stl
from verify.report import Section
from verify.ships import SHIPS


def repanelling(folder):
    import impulsea

    section = Section("Repanelling")
    section.say(
        "`impulsea mesh repanel` on the DTC's STL, and on the same surface with its facets split. "
        "The first run after an installation also compiles for about five seconds."
    )
    facets = impulsea.load_mesh(SHIPS["DTC"].path).vertices[:, :3]
    finer = quartered(facets)
    half = len(finer) // 2
    finest = np.concatenate([quartered(finer[:half]), finer[half:]])
    rows, timings = [], []
    for surface, panels in ((facets, 1200), (facets, 4000), (finer, 4000), (finest, 4000)):
        write_stl(folder / "hull.stl", surface)
        arguments = folder / "hull.stl", "--panels", panels, "-o", folder / "hull.gdf", "--force"
        timings.append(timing := best(program("impulsea"), "mesh", "repanel", *arguments))
        rows.append(
            [f"{len(surface):,}", f"{panels:,}", f"{timing.seconds:.1f}", timing.memory // 2**20]
        )
    section.table(["Facets", "Panels", "Seconds", "MB"], rows)
    section.check("Seconds for the DTC", timings[1].seconds, 15, "{:.1f}".format)
    section.check("MB for the DTC", timings[1].memory // 2**20, 1024, str)
    growth = timings[3].seconds / timings[1].seconds
    section.check("Time for ten times the facets, over that", growth, 10, "{:.1f}".format)
    return section
