"""Timing our programs and the peers on one job, in turns, and checking what each found."""

import pickle
import re
import shutil
import sys
import tempfile
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path

import numpy as np

from benchmarks.answers import Answer, of_solution
from benchmarks.page import seconds, times
from benchmarks.peer import GMRES, LU, Task
from benchmarks.size import SHRUNK
from benchmarks.timing import CORES, RUNS, Timing, middle, program, timed
from impulsea_common.p2r import P2R_NAME, read_p2r
from verify.decks import Deck
from verify.report import percent


def spread_over(frequencies, count=10):
    """The middle one of each of `count` equal parts of a job's frequencies."""
    return frequencies[np.ceil((np.arange(count) + 0.5) * len(frequencies) / count).astype(int) - 1]


@dataclass(frozen=True)
class OurRun:
    potent: Timing
    respon: Timing

    @property
    def seconds(self):
        return self.potent.seconds + self.respon.seconds


@dataclass
class Ours:
    """`potent` and then `respon`. A long job has a smaller `rehearsal` to warm the caches."""

    name: str
    deck: Deck
    folder: Path
    rehearsal: Deck | None = None
    runs: list = field(default_factory=list)

    def _run(self, deck):
        shutil.rmtree(self.folder, ignore_errors=True)
        deck.write(self.folder)
        return OurRun(*(timed(program(name), self.folder) for name in ("potent", "respon")))

    def warm_up(self):
        self._run(self.rehearsal or self.deck)

    def run(self):
        self.runs.append(self._run(self.deck))

    @property
    def median(self):
        return middle(self.runs)

    @property
    def memory(self):
        return max(max(run.potent.memory, run.respon.memory) for run in self.runs)

    @property
    def scratch(self):
        return max(run.potent.scratch for run in self.runs)

    @property
    def how(self):
        solving, reading = self.median.potent.seconds, self.median.respon.seconds
        return f"`potent` {seconds(solving)}, `respon` {seconds(reading)}"

    @property
    def trusted_top(self):
        """In rad/s: the lowest top of the bands that `respon` says can be trusted."""
        tops = re.findall(r"Trusted band.*? to ([\d.]+) rad/s", self.median.respon.printed)
        return min(map(float, tops), default=None)

    def answer(self, frequencies, heading):
        return of_solution(read_p2r(self.folder / P2R_NAME), frequencies, heading)


@dataclass(frozen=True)
class PeerRun:
    """`solving` is the part of the process's time that was spent on its `sampled` frequencies."""

    process: float
    solving: float
    sampled: int
    count: int
    answer: Answer

    @property
    def set_up(self):
        return self.process - self.solving

    @property
    def each(self):
        return self.solving / self.sampled

    @property
    def seconds(self):
        return self.set_up + self.count * self.each


def task_of(peer, deck, sample, heading):
    """The hull as we solve it, without our lid, and the unit of time. `sample` is in rad/s."""
    setting = deck.prepare().setting
    hull, unit = setting.hull, setting.scales.time
    mesh = hull.sector.vertices, hull.symmetry.x, hull.symmetry.y
    return Task(peer, *mesh, sample * unit, setting.depth, setting.speed, heading), unit


@dataclass
class Peer:
    """Its time for `count` frequencies, from the sample of them in its `task`.

    Its warming up is a trial of threads, processes and `linear_solvers` on `tried` frequencies,
    and on the `trial_vertices` if there are any. If the sample is `shared`, each run takes its own
    part of it.
    """

    task: Task
    unit_of_time: float
    count: int
    linear_solvers: tuple = (LU,)
    tried: int = CORES
    trial_vertices: np.ndarray | None = None
    shared: bool = False
    runs: list = field(default_factory=list)

    @property
    def name(self):
        return self.task.program

    def solve(self, task):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "task"
            path.write_bytes(pickle.dumps(vars(task)))
            timing = timed(sys.executable, "-m", "benchmarks.peer", path)
            solving, found = pickle.loads(path.read_bytes())
        if not all(np.isfinite(part).all() for part in found):
            # Capytaine goes on after a failure, and its time is then not that of the job.
            raise ArithmeticError(f"{self.name} failed at some frequency:\n{timing.printed}")
        answer = Answer.of_arrays(task.frequencies / self.unit_of_time, self.unit_of_time, *found)
        return PeerRun(timing.seconds, solving, len(task.frequencies), self.count, answer)

    def warm_up(self):
        trial = {"frequencies": spread_over(self.task.frequencies, self.tried)}
        if self.trial_vertices is not None:
            trial["vertices"] = self.trial_vertices
        choices = [
            replace(self.task, processes=count, threads=CORES // count, linear_solver=solver)
            for solver in self.linear_solvers
            for count in (1, CORES)
        ]
        if SHRUNK:
            self.task = choices[0]
            return
        # Otherwise the first choice would be charged with filling the caches.
        self.solve(choices[0].trifle())
        self.task = min(choices, key=lambda task: self.solve(replace(task, **trial)).seconds)

    def run(self):
        own = slice(len(self.runs), None, RUNS) if self.shared else slice(None)
        self.runs.append(self.solve(replace(self.task, frequencies=self.task.frequencies[own])))

    @property
    def median(self):
        return middle(self.runs)

    @property
    def how(self):
        task, run = self.task, self.median
        cores = "Processes" if task.processes > 1 else "Threads"
        solver = ", GMRES" * (task.linear_solver == GMRES)
        return f"{cores}{solver}: {seconds(run.set_up)}, and {seconds(run.each)} a frequency"

    def answer(self):
        return reduce(Answer.joined, (run.answer for run in self.runs))


def race(*entrants):
    """They take turns, so that any drift in the machine's speed falls on all alike."""
    for entrant in entrants:
        entrant.warm_up()
    for _ in range(RUNS):
        for entrant in entrants:
            entrant.run()


def show(case, errors, heading_of_errors, *entrants):
    """A table of their times, and of the `errors` of those that are named there."""
    rows = []
    for entrant in entrants:
        laps = sorted(run.seconds for run in entrant.runs)
        rows.append(
            [
                entrant.name,
                seconds(entrant.median.seconds),
                f"{seconds(laps[0])[:-2]} to {seconds(laps[-1])}",
                entrant.how,
                percent(errors[entrant.name]) if entrant.name in errors else "",
            ]
        )
        print("  " + "; ".join(rows[-1]), flush=True)
    case.table(["Program", "Median", "Range", "Made up of", heading_of_errors], rows)


def judge(case, job, ours, peers, bar, against=None):
    """The summary has the speed-up over the faster peer, under the name `job`.

    So has the `bar`, unless it is `against` another.
    """
    faster = min(peers, key=lambda peer: peer.median.seconds)
    against, taken = against or faster, ours.median.seconds
    case.at_least(
        f"{ours.name}, against {against.name}", against.median.seconds / taken, bar, times
    )
    if ours.trusted_top is not None:
        case.check("The top of its trusted band", ours.trusted_top, show="{:g} rad/s".format)
    case.speed_ups[job] = faster.median.seconds / taken
    case.estimated(job, ours.median.potent)
