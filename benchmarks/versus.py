"""Against the frequency-domain codes."""

import timeit
from dataclasses import replace

import numpy as np

from benchmarks.timing import best, peer, program, timed
from impulsea.meshing.shapes import hemisphere
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.green.pulsating import evaluate, waves_at
from impulsea_common.p2r import read_p2r
from verify import hulme
from verify.bodies import HALF, wigley_hull
from verify.decks import Deck
from verify.reference import REFERENCE
from verify.report import Section, percent
from verify.ships import GRAVITY, under_water
from verify.towing import KCS
from verify.wamit import wamit_errors

# Off centre, so that the second plane of symmetry is not found.
HALF_HEMISPHERE = Symmetry(x=True).mirror_vertices(hemisphere(1, 16, 16)) + np.array([0.05, 0, 0])
HEMISPHERE = Deck(
    HALF_HEMISPHERE, HALF, headings=(180,), rcf="0 1 0 1 0 0 0 0 0\n1 0 1 2 0 0 0 0 0\n0.02 2"
)


def both_programs(folder, repeats=3):
    return [best(program(name), folder, repeats=repeats) for name in ("potent", "respon")]


def seconds(value):
    return f"{value:.3g} s" if value < 1000 else f"{value:.0f} s"


def times(value):
    return f"{value:.3g} times"


def capytaine(vertices, frequencies, count, symmetry=HALF, **options):
    """In single precision, by threads or by processes, whichever is faster."""
    return min(
        peer("Capytaine", vertices, frequencies, count, symmetry=symmetry, jobs=jobs, **options)
        for jobs in (1, 2)
    )


def hemispheres(folder):
    section = Section("A hemisphere")
    section.say(
        "1,024 panels, one plane of symmetry, six modes, one heading and 100 frequencies up to "
        "Ka = 4. Our time is that of `potent` and `respon` together."
    )
    sample, ours = np.linspace(0.5, 2, 10), []
    for name, depth in (("Deep water", np.inf), ("Two radii deep", 2.0)):
        replace(HEMISPHERE, depth=depth if depth < np.inf else -1).write(folder)
        ours.append(sum(timing.seconds for timing in both_programs(folder)))
        peers = [
            capytaine(HALF_HEMISPHERE, sample, 100, depth=depth),
            peer("HAMS", HALF_HEMISPHERE, sample[::3], 100, depth=depth),
        ]
        listed = "ours {}, Capytaine {}, HAMS {}".format(*map(seconds, (ours[-1], *peers)))
        section.at_least(f"{name}: {listed}", min(peers) / ours[-1], 10, times)
        if depth == np.inf:
            errors = hulme.errors(read_p2r(folder / "TIMIT.P2R"))
            section.check("Its A and B against Hulme's", errors.max(), 0.01)
    section.check("Finite depth, over deep water", ours[1] / ours[0], 2, times)
    return section


def wigley(folder):
    section, mesh = Section("A Wigley hull at speed"), wigley_hull(64, 8)
    section.say(
        "1,024 panels, Fn 0.3, 300 steps, six modes, head seas and both formulations, against "
        "Capytaine's 100 frequencies at zero speed with the same one plane of symmetry."
    )
    deck = Deck(mesh, flags="1 1 0 0", speed=0.3, headings=(180,), times="0.06 18 -9 9")
    ours = sum(timing.seconds for timing in both_programs(deck.write(folder)))
    theirs = capytaine(Symmetry(x=True).mirror_vertices(mesh), np.linspace(1, 6, 10), 100)
    section.check(f"Ours {seconds(ours)}, Capytaine {seconds(theirs)}", ours / theirs, 0.5, times)
    return section


def ship_at_speed(folder):
    section, headings = Section("A ship at speed"), tuple(range(0, 181, 15))
    section.say(
        "The KCS at Fn 0.261 with `FREE_SURFACE = panels` and `ATTITUDE = running`: 1,200 panels, "
        "six modes, 13 headings, and motions and added resistance at 40 frequencies. Capytaine has "
        "the same hull, speed, headings and frequencies. At speed it needs its indirect method, "
        "and each heading has its own frequencies of encounter; its sample is in bow seas."
    )
    mesh, path = KCS.mesh(), folder / "kcs.gdf"
    mesh.save(path)
    radius = KCS.radius * KCS.length
    Deck(
        path,
        speed=KCS.speed,
        headings=headings,
        keys="FREE_SURFACE = panels\nATTITUDE = running",
        rcf="0 0 0 0 0 0 0 0 0\n1 0 1 2 0 0 0 1 0\n0.02 0.8",
        bpf=f"0 0 0 {KCS.height}\n{0.39 * KCS.beam} 0 0\n0 {radius} 0\n0 0 {radius}",
    ).write(folder)
    solving, reading = both_programs(folder, repeats=2)
    ours, root = solving.seconds + reading.seconds, np.sqrt(GRAVITY)
    theirs = capytaine(
        under_water(mesh).sector.vertices,
        np.linspace(0.2, 0.8, 8) / root,
        40 * len(headings),
        speed=KCS.speed / root,
        heading=135,
        method="indirect",
    )
    listed = f"`potent` {seconds(solving.seconds)}, `respon` {seconds(reading.seconds)}"
    section.at_least(f"{listed}, Capytaine {seconds(theirs)}", theirs / ours, 15, times)
    memory = max(solving.memory, reading.memory)
    section.check("Peak memory", memory / 2**30, 3, "{:.2g} GB".format)
    section.check("Error of its estimate", abs(solving.estimated_memory / solving.memory - 1), 0.25)
    return section


def _real_hull(section, folder, name, stem, mesh, depth, periods):
    deck = Deck(
        mesh,
        depth=depth,
        headings=(50,),
        keys="MEMORY = 8GB",
        rcf="0 1 0 1 0 0 0 0 0\n1 0 1 0 0 0 0 0 0\n0.02 2",
    )
    solving, reading = (timed(program(each), deck.write(folder)) for each in ("potent", "respon"))
    solution, ours = read_p2r(folder / "TIMIT.P2R"), solving.seconds + reading.seconds
    setting, band = solution.setting, 2 * np.pi / np.array([30, 5])
    sample = np.array([0.5, 1.0]) * setting.scales.time
    theirs = capytaine(setting.hull.sector.vertices, sample, periods, depth=setting.depth)
    listed = f"`{name}`: ours {seconds(ours)}, Capytaine {seconds(theirs)} for {periods} periods"
    section.at_least(listed, theirs / ours, 3, times)
    section.check("Peak memory", solving.memory / 2**30, 8, "{:.2g} GB".format)
    section.check("Error of its estimate", abs(solving.estimated_memory / solving.memory - 1), 0.25)
    pairs = [(mode, mode) for mode in range(1, 7)] + [(1, 5), (2, 4)]
    radiation, force, *_ = wamit_errors(solution, stem, pairs, band, deck.headings)
    section.check("A and B against WAMIT, 5 to 30 s", radiation, 0.03, percent)
    section.check("Exciting forces", force, 0.03)


def real_hulls(folder):
    section = Section("Real meshes")
    section.say(
        "WAMIT's own GDFs, with automatic steps, six modes, one heading and `MEMORY = 8GB`. "
        "Capytaine has no lid, which favours it."
    )
    tanker, semi = (REFERENCE / "wamit" / name for name in ("tanker", "semi_volturnus_depth200"))
    _real_hull(section, folder, tanker.name, tanker / "tanker", tanker / "tanker.gdf", -1, 58)
    stem, mesh = semi / "IEA-15-240-RWT-UMaineSemi", semi / "IEA-15-240-RWT.gdf"
    _real_hull(section, folder, semi.name, stem, mesh, 200, 100)
    return section


def frequency_domain(folder):
    section = Section("The frequency domain")
    section.say(
        "The hemisphere above, with `DOMAIN = frequency`, for 100 frequencies. Yang and others "
        "(2014) give 63 microseconds for one value of the finite-depth Green function."
    )
    deck, sample = (
        replace(HEMISPHERE, keys="DOMAIN = frequency\nFREQUENCIES = 0.02 2"),
        np.linspace(0.5, 2, 10),
    )
    for name, depth in (("Deep water", np.inf), ("Two radii deep", 2.0)):
        replace(deck, depth=depth if depth < np.inf else -1).write(folder)
        ours = sum(timing.seconds for timing in both_programs(folder, repeats=2))
        theirs = capytaine(HALF_HEMISPHERE, sample, 100, depth=depth)
        section.at_least(
            f"{name}: ours {seconds(ours)}, Capytaine {seconds(theirs)}", theirs / ours, 1, times
        )
    waves = waves_at(1.0, 1.0, 20.0, 1.0)
    pairs = np.random.default_rng(0).random((1_000_000, 3)) * [20, -1, -1]
    each = min(timeit.repeat(lambda: evaluate(waves, pairs), number=1, repeat=3))
    section.check(
        "One value and its gradient at random points, in microseconds", each, 0.63, "{:.2f}".format
    )
    return section
