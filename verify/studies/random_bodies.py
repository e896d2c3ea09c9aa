"""Seeded awkward bodies with the defaults, in time against the frequency domain."""

from dataclasses import dataclass, replace

import numpy as np

from impulsea_common.console import collected_warnings, held_back, log
from impulsea_common.errors import RunError
from potent.job import solve_in_memory
from potent.solver import solve
from respon.band import highest_trusted
from respon.diagnostics import Diagnostics
from respon.forces.agreement import FAINT, agreement, modes_that_matter
from respon.request import Request
from verify.decks import analyse
from verify.random_bodies import KINDS, RandomBody
from verify.report import Section, percent

SEEDS = range(1000, 1054)
BAR = 0.03
# A prime, so that only the highest can be one of the frequencies of the run's own check.
_FREQUENCIES = 17
# These say nothing of the results, so they excuse no gap.
_OF_SHAPE_ONLY = ("thin, over", "the three volumes")


@dataclass(frozen=True)
class Trial:
    """`kept` is the share of the band that the run's check left it."""

    body: RandomBody
    diverged: bool
    gap: float = 0.0
    kept: float = 1.0
    warnings: tuple = ()

    @property
    def silently_wrong(self):
        return self.gap > BAR and not self.warnings


def force_gap(ours, reference):
    """The worst of A, B and the complex exciting force, in the modes that move any water."""
    modes, curves = np.nonzero(modes_that_matter(ours.solution))[0], []
    for analysis in (ours, reference):
        both = analysis.radiation.coefficients(analysis.frequencies)
        forces = analysis.diffraction_forces[0][:, modes]
        curves.append(np.array([*(each[:, modes, modes] for each in both), forces]))
    peaks = np.abs(curves[1]).max(axis=1)
    inertia = np.abs(curves[1][0] * reference.frequencies[:, None]).max(axis=0)
    peaks[1] = np.maximum(peaks[1], FAINT * inertia)
    return float((np.abs(curves[0] - curves[1]).max(axis=1) / peaks).max())


def trial(seed):
    body = RandomBody(seed)
    with held_back(), collected_warnings() as warnings:
        run = body.prepare()
        try:
            solution = solve_in_memory(run, [])
        except RunError:
            return Trial(body, diverged=True)
        frequencies = highest_trusted(solution) * np.arange(1, _FREQUENCIES + 1) / _FREQUENCIES
        ours = analyse(solution, frequencies)
        diagnostics = Diagnostics(ours, Request())
        diagnostics.radiation(False)
        diagnostics.waves(ours.diffraction, True, False)
    control = replace(run.control, frequencies=tuple(frequencies / run.setting.scales.time))
    gap = force_gap(ours, analyse(solve(replace(run, control=control)), frequencies))
    agreed = agreement(solution)
    kept = agreed.frequency / agreed.checked if agreed and agreed.narrows_band else 1.0
    told = tuple(text for text in warnings if not any(word in text for word in _OF_SHAPE_ONLY))
    return Trial(body, False, gap, kept, told)


def _row(name, trials):
    quiet = [each for each in trials if not each.warnings]
    return [
        name,
        len(trials),
        len(trials) - len(quiet),
        sum(bool(each.warnings) and each.gap <= BAR and each.kept >= 0.5 for each in trials),
        percent(max(each.gap for each in quiet)) if quiet else "",
        percent(min(each.kept for each in quiet)) if quiet else "",
    ]


def study():
    section = Section("Random bodies")
    section.say(
        f"{len(SEEDS)} seeded bodies from 2 to 200 m long, in six modes and an oblique sea, at "
        "zero speed and with every setting left automatic. Two thirds have about 200 to 550 flat "
        "panels, and "
        "the rest 35 to 75 curved ones; a quarter are over a sea bed. Such coarse meshes are a "
        "hard test, and most of the tubes and twin hulls resonate. The gap is the worst of the "
        "added mass, damping and complex exciting force in each mode, against the frequency "
        f"domain on the same mesh, at {_FREQUENCIES} frequencies across the trusted band. A peak "
        f"of damping counts as at least {percent(FAINT)} of that of omega A. A warning is needless "
        f"if the gap is within {percent(BAR)} and at least half of the band was "
        "[kept](theory.md#the-check-in-the-frequency-domain)."
    )
    silenced, log.disabled = log.disabled, False
    try:
        trials = list(map(trial, SEEDS))
    finally:
        log.disabled = silenced
    rows = [
        _row(kind.__name__.replace("_", " "), [each for each in trials if each.body.kind is kind])
        for kind in KINDS
    ]
    header = ["Kind", "Bodies", "Warned", "Needlessly"]
    header += ["Worst gap with no warning", "Least band kept with no warning"]
    section.table(header, [*rows, _row("all", trials)])
    section.check("Runs that diverged", sum(each.diverged for each in trials), 0, str)
    worst = max(each.gap for each in trials if not each.warnings)
    section.check("Worst gap with no warning", worst, BAR)
    return section
