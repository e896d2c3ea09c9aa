"""Against Capytaine, on ships under way."""

from dataclasses import replace

from benchmarks import jobs
from benchmarks.answers import DIAGONAL, of_solution
from benchmarks.page import Case, size
from benchmarks.race import Ours, Peer, judge, race, show, spread_over, task_of
from benchmarks.size import sized
from impulsea_common.geometry.symmetry import Symmetry
from verify.bodies import wigley_hull
from verify.decks import Deck
from verify.towing import KCS

# The Wigley hull's first irregular frequency is over 6, in its units.
_WIGLEY_FREQUENCIES, _WIGLEY_CHECKED = (0.06, 100), (0.3, 18)


def wigley(folder):
    case, mesh = Case("A Wigley hull at speed"), wigley_hull(*sized((64, 8), (16, 3)))
    case.say(
        "1,024 panels, Fn 0.3, 300 steps, six modes, head seas and both formulations. The jobs "
        "are not alike: Capytaine has only 100 frequencies at zero speed, with the same one plane "
        "of symmetry. Its answer is checked against ours at zero speed."
    )
    times = sized("0.06 18 -9 9", "0.15 6 -3 3")
    deck = Deck(mesh, flags="1 1 0 0", speed=0.3, headings=(180,), times=times)
    ours, still = Ours("impulsea", deck, folder / "ours"), Deck(mesh, headings=(180,))
    sample = spread_over(jobs.frequencies_of(*_WIGLEY_FREQUENCIES))
    task, unit = task_of("Capytaine", still, sample, 180)
    task = replace(task, vertices=Symmetry(x=True).mirror_vertices(task.vertices), x=False)
    race(ours, peer := Peer(task, unit, _WIGLEY_FREQUENCIES[1], tried=4))
    solution = jobs.by_frequency(still, *_WIGLEY_CHECKED).solve()
    reference = of_solution(solution, jobs.frequencies_of(*_WIGLEY_CHECKED), 180)
    error = peer.answer().error(reference.only(DIAGONAL, (1, 3, 5)))
    show(case, {peer.name: error}, "Difference from ours", ours, peer)
    judge(case, "Wigley hull at speed, against Capytaine at rest", ours, [peer], 2)
    case.check("Capytaine's difference from ours", error, 0.03)
    return case


def kcs_at_speed(folder, headings):
    KCS.mesh(sized(1200, 250)).save(folder / "kcs.gdf")
    radius = KCS.radius * KCS.length
    return Deck(
        folder / "kcs.gdf",
        speed=KCS.speed,
        headings=headings,
        keys="FREE_SURFACE = panels\nATTITUDE = running",
        rcf="0 0 0 0 0 0 0 0 0\n1 0 1 2 0 0 0 1 0\n0.02 0.8",
        bpf=f"0 0 0 {KCS.height}\n{0.39 * KCS.beam} 0 0\n0 {radius} 0\n0 0 {radius}",
    )


HEADINGS = sized(tuple(range(0, 181, 15)), (135, 180))


def ship_at_speed(folder):
    case, listed = Case("A ship at speed"), jobs.frequencies_of(0.02, 40)
    case.say(
        "The KCS at Fn 0.261 with `FREE_SURFACE = panels` and `ATTITUDE = running`: 1,200 panels, "
        "six modes, 13 headings, and motions and added resistance at 40 frequencies. Capytaine has "
        "the same hull, speed, headings and frequencies. At speed it needs its indirect method, "
        "and each heading has its own frequencies of encounter, so it has 520 to solve; its sample "
        "is in bow seas. Its theory of forward speed is a simpler one than ours, so the difference "
        "in the exciting forces of heave and pitch has no bar."
    )
    deck = kcs_at_speed(folder, HEADINGS)
    ours = Ours("impulsea", deck, folder / "ours")
    task = task_of("Capytaine", replace(deck, keys=""), spread_over(listed), 135)
    race(ours, peer := Peer(*task, len(listed) * len(HEADINGS)))
    error = peer.answer().error(ours.answer(listed, 135).only((), (3, 5)))
    show(case, {peer.name: error}, "Difference from ours", ours, peer)
    judge(case, "KCS at speed", ours, [peer], 15)
    case.check("Peak memory", ours.memory, 3 * 2**30, size)
    return case
