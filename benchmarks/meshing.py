"""The time and memory of repanelling, as the surface grows."""

import numpy as np

from benchmarks.size import sized
from benchmarks.timing import median, program
from verify.hull_forms import quartered, write_stl
from verify.report import Section
from verify.ships import SHIPS


def repanelling(folder):
    import impulsea

    section = Section("Repanelling")
    section.say(
        "`impulsea mesh repanel` on the DTC's STL, and on the same surface with its facets split."
    )
    facets = impulsea.load_mesh(SHIPS[sized("DTC", "DTMB 5512")].path).vertices[:, :3]
    finer = quartered(facets)
    half = len(finer) // 2
    finest = np.concatenate([quartered(finer[:half]), finer[half:]])
    rows, timings = [], []
    few, many = sized((1200, 4000), (200, 300))
    for surface, panels in ((facets, few), (facets, many), (finer, many), (finest, many)):
        write_stl(folder / "hull.stl", surface)
        arguments = folder / "hull.stl", "--panels", panels, "-o", folder / "hull.gdf", "--force"
        timing = median(program("impulsea"), "mesh", "repanel", *arguments, warm=bool(timings))
        timings.append(timing)
        rows.append(
            [f"{len(surface):,}", f"{panels:,}", f"{timing.seconds:.1f}", timing.memory // 2**20]
        )
    section.table(["Facets", "Panels", "Seconds", "MB"], rows)
    section.check("Seconds for the DTC", timings[1].seconds, 15, "{:.1f}".format)
    section.check("MB for the DTC", timings[1].memory // 2**20, 1024, str)
    growth = timings[3].seconds / timings[1].seconds
    section.check("Time for ten times the facets, over that", growth, 10, "{:.1f}".format)
    return section
