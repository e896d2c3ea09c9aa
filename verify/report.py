"""A section of the validation page: its words, its measured figures and its plots."""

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
        missed = bar is not None and not value <= bar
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


def panels(rows, columns):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.6 * columns, 2.9 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)
