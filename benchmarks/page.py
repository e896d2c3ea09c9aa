"""The sections of the performance page, and the summary that is made from them all."""

import json
import re
from dataclasses import dataclass, field

from benchmarks.size import sized
from benchmarks.timing import ROOT
from verify.report import Section

PAGE = ROOT / sized("docs", "build") / "performance.md"
_FIGURES = re.compile(r"<!-- figures: (.*) -->")


def seconds(value):
    return f"{value:.3g} s" if value < 100 else f"{value:,.0f} s"


def times(value):
    return f"{value:.3g} times"


def size(value):
    return f"{value / 2**30:.3g} GB" if value >= 2**30 else f"{value / 2**20:.0f} MB"


@dataclass
class Case(Section):
    """Its figures for the summary stay in the page as a comment, as it may be run alone."""

    speed_ups: dict = field(default_factory=dict)
    estimates: dict = field(default_factory=dict)

    def estimated(self, name, timing):
        found = timing.seconds, timing.memory, *timing.estimate
        self.estimates[name] = [round(value, 3) for value in found]

    def text(self):
        speed_ups = {name: round(value, 3) for name, value in self.speed_ups.items()}
        figures = json.dumps({"speed_ups": speed_ups, "estimates": self.estimates})
        return f"{super().text()}\n<!-- figures: {figures} -->\n"


def summary_of(page):
    section, speed_ups, estimates = Section("All the cases"), {}, {}
    for figures in map(json.loads, _FIGURES.findall(page)):
        speed_ups |= figures["speed_ups"]
        estimates |= figures["estimates"]
    if estimates:
        section.say("What `potent` said that it would need, beside what it took.")
        rows = [
            [name, seconds(taken), seconds(said), size(peak), size(room)]
            for name, (taken, peak, said, room) in estimates.items()
        ]
        section.table(["Case", "Time", "Estimate", "Peak memory", "Estimate"], rows)
        factor = max(max(taken / said, said / taken) for taken, _, said, _ in estimates.values())
        section.check("The worst estimate of time is out by", factor, 1.5, times)
        miss = max(abs(room / peak - 1) for _, peak, _, room in estimates.values())
        section.check("The worst estimate of memory is out by", miss, 0.25)
    if speed_ups:
        least, most = min(speed_ups, key=speed_ups.get), max(speed_ups, key=speed_ups.get)
        section.say(
            f"Over all {len(speed_ups)} comparisons, impulsea is from {speed_ups[least]:.3g} "
            f"({least}) to {times(speed_ups[most])} ({most}) as fast as the faster peer."
        )
    return section


def summary(_):
    return summary_of(PAGE.read_text("utf-8") if PAGE.exists() else "")
