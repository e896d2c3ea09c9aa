"""A section of the validation page: its words, its measured figures and its plots."""

import re
from dataclasses import dataclass, field

from verify.reference import ROOT

IMAGES = ROOT / "docs" / "images"


def percent(value):
    return f"{100 * value:.2g} %" if value < 0.1 else f"{100 * value:.0f} %"


def markdown_table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


@dataclass
class Section:
    title: str
    parts: list = field(default_factory=list)
    checks: list = field(default_factory=list)
    failures: list = field(default_factory=list)

    def _close_checks(self):
        if self.checks:
            self.parts.append(markdown_table(["Check", "Measured", "Bar"], self.checks))
            self.checks = []

    def say(self, text):
        self._close_checks()
        self.parts.append(text)

    def table(self, header, rows):
        self.say(markdown_table(header, rows))

    def check(self, name, value, bar=None, show=percent, known_miss=False):
        """A `known_miss` is explained on the page, and does not fail the run."""
        self._record(name, value, bar, show, bar is not None and not value <= bar, known_miss)

    def at_least(self, name, value, bar, show):
        self._record(name, value, bar, show, not value >= bar, False)

    def _record(self, name, value, bar, show, missed, known_miss):
        verdict = "" if bar is None else show(bar) + (" (**missed**)" if missed else "")
        self.checks.append([name, show(value), verdict])
        print(f"  {name}: {show(value)} {verdict}", flush=True)
        if missed and not known_miss:
            self.failures.append(name)

    def plot(self, figure, name, caption):
        IMAGES.mkdir(parents=True, exist_ok=True)
        figure.savefig(IMAGES / f"{name}.png", dpi=80, metadata={"Software": None})
        self.say(f"![{caption}](images/{name}.png)")

    def text(self):
        self._close_checks()
        return "\n\n".join([f"## {self.title}", *self.parts]) + "\n"


def write_page(page, preface, names, chosen, make):
    """`make` each chosen section. The page keeps the others as they were. Return an exit status."""
    marked = re.split(r"<!-- (\w+) -->\n", page.read_text("utf-8") if page.exists() else "")
    sections, failures = dict(zip(marked[1::2], marked[2::2], strict=True)), []
    for name in chosen or names:
        print(name, flush=True)
        section = make(name)
        sections[name] = section.text()
        failures += section.failures
        kept = [f"<!-- {key} -->\n{sections[key].rstrip()}\n" for key in names if key in sections]
        page.write_text("\n".join([preface, *kept]), "utf-8")
    print(f"Wrote {page}. Unexplained misses: {', '.join(failures) or 'none'}.")
    return int(bool(failures))


def panels(rows, columns):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.6 * columns, 2.9 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)
