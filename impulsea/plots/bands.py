"""Axes of frequency: which frequency they show, and where a curve along them is not trusted."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.labelled import Results
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import critical_frequency, wavenumber

UNTRUSTED, CRITICAL = "not trusted", "near \N{GREEK SMALL LETTER TAU} = 1/4"
GREY, AMBER = "0.88", "#f9dfae"
# Older files do not give the band's half-width, which is then this share of its middle.
_USUAL_WIDTH = 0.25
_SAMPLES = 2000
# Waves that are met at under this share of their own frequency keep pace with the body.
_IN_STEP = 0.1


@dataclass(frozen=True, eq=False)
class Bands:
    """A heading of None stands for a forced motion, whose frequency is that of encounter.

    Unless the body is `held`, nothing is trusted in waves that keep pace with it.
    """

    results: Results
    held: bool = False

    @property
    def highest(self) -> float:
        return float(self.results["frequency"].values.max())

    @property
    def speed(self) -> float:
        return float(self.results.attributes["speed"])

    def label(self, in_waves: bool) -> str:
        of_motion = "encounter frequency" if self.speed else "frequency of the motion"
        return f"{'wave frequency' if in_waves else of_motion} (rad/s)"

    @cached_property
    def critical(self) -> tuple[float, float] | None:
        """The encounter frequencies that the record cannot tell from that of tau = 1/4."""
        if not self.speed:
            return None
        given = self.results.attributes
        # With a unit of time in which gravity is 1.
        root = math.sqrt(given["gravity"])
        middle = root * critical_frequency(self.speed / root, given["depth"])
        width = given.get("frequency_resolution") or _USUAL_WIDTH * middle
        return max(middle - width, 0.0), middle + width

    def met(self, frequencies: Array, heading: float | None) -> Array:
        """The size of the encounter frequency."""
        if heading is None:
            return frequencies
        given = self.results.attributes
        wavenumbers = wavenumber(frequencies / math.sqrt(given["gravity"]), given["depth"])
        return np.abs(frequencies - wavenumbers * self.speed * math.cos(math.radians(heading)))

    def near_critical(self, frequencies: Array, heading: float | None) -> Array:
        low, high = self.critical or (math.inf, math.inf)
        met = self.met(frequencies, heading)
        return (met >= low) & (met <= high)

    def critical_spans(self, heading: float | None) -> Array:
        """(spans, 2). In following seas, up to three waves are met at one frequency."""
        grid = np.linspace(0, self.highest, _SAMPLES + 1)[1:]
        edges = np.diff(self.near_critical(grid, heading).astype(int), prepend=0, append=0)
        return np.column_stack([grid[edges[:-1] > 0], grid[edges[1:] < 0]])

    def top(self, heading: float | None) -> float:
        given = self.results.attributes
        if heading is None:
            return float(given.get("highest_trusted_encounter", given["highest_trusted_frequency"]))
        own = self.results.get("trusted_frequency_by_heading")
        if own and heading in own.axes["heading"]:
            return float(own.sel(heading=heading))
        return float(given["highest_trusted_frequency"])

    @property
    def bottom(self) -> float:
        return float(self.results.attributes.get("lowest_trusted_frequency", 0.0))

    def trusted(self, frequencies: Array, heading: float | None) -> Array:
        slowest = np.maximum(self.bottom, _IN_STEP * frequencies * (not self.held))
        return (frequencies <= 1.001 * self.top(heading)) & (
            self.met(frequencies, heading) >= slowest
        )

    def draw(self, plot: Any, headings: list[float] | None) -> None:
        """Grey where no curve is trusted. With one heading, the band round tau = 1/4 is amber."""
        each: list[float | None] = [None] if headings is None else [*headings]
        plot.set(xlim=(0, self.highest), xlabel=self.label(headings is not None))
        top = max(map(self.top, each), default=self.highest)
        for start, end in ((0, min(self.bottom, top)), (top, self.highest)):
            if start < end:
                plot.axvspan(start, end, color=GREY, zorder=0, linewidth=0, label=UNTRUSTED)
        for start, end in self.critical_spans(each[0]) if len(each) == 1 else ():
            plot.axvspan(start, end, color=AMBER, zorder=0.5, linewidth=0, label=CRITICAL)

    def curve(
        self,
        plot: Any,
        frequencies: Array,
        values: Array,
        heading: float,
        alone: bool,
        **style: Any,
    ) -> None:
        """An amplitude in waves. Among other headings, each of which has its own bands, it is faint
        where it is not trusted, and is shaded beneath where it is near tau = 1/4.
        """
        if alone or style.get("linestyle") == "none":
            plot.plot(frequencies, values, **style)
            return
        trusted = self.trusted(frequencies, heading)
        plot.plot(frequencies, np.where(trusted, values, np.nan), **style)
        if not trusted.all():
            faint = style | {"label": None, "alpha": 0.6, "linestyle": ":", "linewidth": 1}
            plot.plot(frequencies, values, **faint)
            plot.plot([], [], ":", color="0.5", linewidth=1, label="not trusted at its heading")
        for start, end in self.critical_spans(heading):
            inside = frequencies[(frequencies > start) & (frequencies < end)]
            span = np.concatenate([[start], inside, [end]])
            heights = np.interp(span, frequencies, values)
            plot.fill_between(span, heights, color=AMBER, alpha=0.6, linewidth=0, label=CRITICAL)
