"""Against the frequency-domain codes, on bodies at rest."""

from dataclasses import replace

import numpy as np

from benchmarks import jobs
from benchmarks.answers import DIAGONAL, of_hulme, of_solution, of_wamit
from benchmarks.page import Case, seconds, size, times
from benchmarks.peer import GMRES, LU
from benchmarks.race import Ours, Peer, judge, race, show, spread_over, task_of
from benchmarks.size import sized
from verify import analytic_bodies, volturnus
from verify.decks import Deck
from verify.reference import wamit_coefficients

IN_TIME, BY_FREQUENCY = "impulsea in time", "impulsea by frequency"
_FREQUENCY_DOMAIN_BAR = 8
_SURGE_AND_HEAVE = (((1, 1), (3, 3)), (1, 3))
_UP_TO_KA_2 = 0.1, 14
_WAMIT_BAND = 2 * np.pi / np.array([30, 5])


def errors_of(reference, heading, ours, peers, highest=np.inf):
    """The peers have no lid, and are judged only up to the `highest` frequency."""
    found = {
        each.name: each.answer(reference.frequencies, heading).error(reference) for each in ours
    }
    return found | {peer.name: peer.answer().error(reference, highest) for peer in peers}


def _hemisphere(case, folder, job, depth, sample, reference, source):
    deck = replace(jobs.HEMISPHERE, depth=depth)
    ours = [
        Ours(IN_TIME, deck, folder / "time"),
        Ours(BY_FREQUENCY, jobs.by_frequency(deck, *jobs.HUNDRED), folder / "frequency"),
    ]
    peers = [
        Peer(*task_of(name, deck, sample, 180), jobs.HUNDRED[1], solvers, tried=4)
        for name, solvers in (("Capytaine", (LU, GMRES)), ("HAMS", (LU,)))
    ]
    race(*ours, *peers)
    errors = errors_of(reference, 180, ours, peers)
    show(case, errors, f"Error against {source}", *ours, *peers)
    judge(case, job, ours[0], peers, 20)
    judge(case, f"{job}, by frequency", ours[1], peers, _FREQUENCY_DOMAIN_BAR, against=peers[0])
    case.check("Our largest error", max(errors[each.name] for each in ours), 0.01)
    case.check("The peers' largest error", max(errors[peer.name] for peer in peers), 0.02)
    return ours[0].median.seconds, peers[0]


def _exact_hemisphere(depth):
    """By B-splines on the true sphere, which shares no panel with the runs that it judges."""
    keys = f"PANEL_SIZE = {sized(0.25, 0.8)}"
    deck = Deck(analytic_bodies.HEMISPHERE, depth=depth, headings=(180,), keys=keys)
    solution = jobs.by_frequency(deck, *_UP_TO_KA_2).solve()
    return of_solution(solution, jobs.frequencies_of(*_UP_TO_KA_2), 180).only(*_SURGE_AND_HEAVE)


def hemispheres(folder):
    case, listed = Case("A hemisphere"), jobs.frequencies_of(*jobs.HUNDRED)
    case.say(
        "1,024 panels, one plane of symmetry, six modes, one heading and 100 frequencies up to "
        "Ka = 4. Errors are in surge and heave, up to Ka = 2. In deep water the peers' sample is "
        "the seven frequencies of Hulme's table, one below them and two above."
    )
    hulme, sample = of_hulme(), spread_over(listed)
    with_hulme = np.array([sample[0], *hulme.frequencies, *sample[-2:]])
    deep, capytaine = _hemisphere(case, folder, "hemisphere", -1, with_hulme, hulme, "Hulme")
    whole = capytaine.solve(replace(capytaine.task, frequencies=listed))
    case.check(
        "Capytaine run once on all its frequencies, to test the sampling",
        whole.process,
        show=seconds,
    )
    case.say(
        "In a depth of two radii, the reference is our own B-spline solution on the true sphere. "
        "Capytaine's Green function refuses the three lowest frequencies, which are not sampled. "
        "Here it comes within 1 % only with FinGreen3D, but it is allowed its fastest setting."
    )
    exact = _exact_hemisphere(2)
    shallow, _ = _hemisphere(case, folder, "hemisphere at two radii", 2, sample, exact, "B-splines")
    case.check("Finite depth, over deep water", shallow / deep, 2, times)
    return case


def _wamit_sample(stem, frequencies):
    """WAMIT's nearest to each of a spread, so that the peer's answers can be checked."""
    theirs = wamit_coefficients(f"{stem}.1", 3, 3, (0, np.inf))[0]
    return np.unique([theirs[np.abs(theirs - each).argmin()] for each in spread_over(frequencies)])


def _against_wamit(case, job, ours, stem, frequencies, regular_below, bars):
    deck = ours[0].deck
    sample = _wamit_sample(stem, jobs.frequencies_of(*frequencies))
    assert len(sample) >= 10
    peer = Peer(*task_of("Capytaine", deck, sample, deck.headings[0]), frequencies[1])
    race(*ours, peer)
    reference = of_wamit(stem, [*DIAGONAL, (1, 5), (2, 4)], deck.headings[0], _WAMIT_BAND)
    errors = errors_of(reference, deck.headings[0], ours, [peer], regular_below)
    show(case, errors, "Error against WAMIT", *ours, peer)
    for each, suffix, bar in zip(ours, ("", ", by frequency"), bars, strict=False):
        judge(case, job + suffix, each, [peer], bar)
    case.check("The largest error", max(errors.values()), 0.03)
    case.check("Scratch file", ours[0].scratch, show=size)


def tanker(folder):
    case = Case("A tanker")
    case.say(
        "WAMIT's own GDF of 4,750 panels, with one plane of symmetry, automatic steps, six modes, "
        "one heading, 58 frequencies up to 2 rad/s and `MEMORY = 2GB`. Errors are in all six "
        "modes, from 5 to 30 s; Capytaine's stop at 7 s, short of the first irregular frequency."
    )
    deck = jobs.real_hull(jobs.TANKER, folder, -1, 2, jobs.FIFTY_EIGHT)
    ours = [
        Ours(IN_TIME, deck, folder / "time"),
        Ours(BY_FREQUENCY, jobs.by_frequency(deck, *jobs.FIFTY_EIGHT), folder / "frequency"),
    ]
    stem, bars = jobs.TANKER.with_suffix(""), (15, _FREQUENCY_DOMAIN_BAR)
    _against_wamit(case, "tanker", ours, stem, jobs.FIFTY_EIGHT, 2 * np.pi / 7, bars)
    case.check("Peak memory in time", ours[0].memory, 2 * 2**30, size)
    return case


def semisubmersible(folder):
    case = Case("The VolturnUS")
    case.say(
        "WAMIT's own GDF of 5,076 panels in 200 m of water, with one plane of symmetry, automatic "
        "steps, six modes, one heading, 100 frequencies up to 2 rad/s and `MEMORY = 8GB`. Errors "
        "are in all six modes, from 5 to 30 s."
    )
    ours = Ours(
        IN_TIME, jobs.real_hull(volturnus.MESH, folder, 200, 8, jobs.HUNDRED), folder / "time"
    )
    stem = volturnus.MESH.with_name("IEA-15-240-RWT-UMaineSemi")
    _against_wamit(case, "VolturnUS", [ours], stem, jobs.HUNDRED, np.inf, [40])
    case.check("Peak memory", ours.memory, 8 * 2**30, size)
    return case
