"""Figures of kernels, coefficients, wave responses and simulations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from impulsea.plots.bands import Bands
from impulsea.plots.layout import DEGREE, grid, plain, span_at_least, span_of, with_legend
from impulsea.plots.quantities import Quantity, Trace, with_units
from impulsea.plots.sources import Source
from impulsea_common.errors import InputError
from impulsea_common.labelled import Variable
from impulsea_common.units import Array

_MOST_MODES, _MOST_HEADINGS = 12, 7
_STYLES = ("-", "--", ":", "-.")
# The results that each figure shows. It takes the first of them that a source has.
DRAWN_FROM = {
    "kernels": ("radiation_kernel",),
    "coefficients": ("added_mass",),
    "excitation": ("excitation_kernel", "haskind_excitation_kernel"),
    "forces": ("exciting_force", "haskind_exciting_force"),
    "raos": ("rao",),
    "polar": ("rao",),
    "simulation": ("displacement",),
}


@dataclass(frozen=True)
class Plotter:
    """`modes` and `headings` choose among those of the first source; empty, they take all."""

    sources: Sequence[Source]
    modes: Sequence[str] = ()
    headings: Sequence[float] = ()

    def _having(self, *names: str) -> Iterator[tuple[int, Source, Variable]]:
        for index, source in enumerate(self.sources):
            if found := [source.results[name] for name in names if name in source.results]:
                yield index, source, found[0]

    def can_draw(self, *names: str) -> bool:
        return any(self._having(*names))

    def _chosen_modes(self, *names: str) -> list[str]:
        if not self.can_draw(*names):
            raise InputError(f"the results hold no {names[0].replace('_', ' ')} to plot")
        variable = next(self._having(*names))[2]
        axis = next(name for name in reversed(list(variable.axes)) if name.endswith("mode"))
        own = [str(label) for label in variable.axes[axis]]
        if unknown := [mode for mode in self.modes if mode not in own]:
            raise InputError(f"there is no mode '{unknown[0]}'; choose from {', '.join(own)}")
        moving = [m for m in own if np.abs(variable.sel(**{axis: m}).values).max() > 0]
        return list(self.modes) or (moving or own)[:_MOST_MODES]

    def _chosen_headings(self, *names: str) -> list[float]:
        first = next(iter(next(self._having(*names))[2].axes.values()))
        if missing := [h for h in self.headings if h % 360 not in first % 360]:
            raise InputError(f"the heading {missing[0]:g} was not solved; choose from {first}")
        return list(self.headings or first[:: math.ceil(len(first) / _MOST_HEADINGS)])

    def _in_waves(self, mode: str, *names: str) -> Iterator[tuple[float, Trace, dict[str, Any]]]:
        """Each source's curve for each chosen heading, with the style to draw it in."""
        chosen = self._chosen_headings(*names)
        for index, source, variable in self._having(*names):
            axes, quantity = list(variable.axes), _quantity(source, *names)
            for colour, heading in enumerate(chosen):
                own = [h for h in variable.axes[axes[0]] if (h - heading) % 360 == 0]
                if own and mode in variable.axes[axes[-1]]:
                    style = self._style(index, colour if len(chosen) > 1 else index)
                    named = f"{style['label']}, " * (len(self.sources) > 1)
                    style["label"] = f"{named}{heading:g}{DEGREE}"
                    yield heading, quantity.trace(**{axes[0]: own[0], axes[-1]: mode}), style

    def _diagonals(self, name: str, mode: str) -> Iterator[tuple[Source, Trace, dict[str, Any]]]:
        for index, source, variable in self._having(name):
            if mode in variable.axes["radiating_mode"]:
                trace = Quantity(source.results, name).trace(mode=mode, radiating_mode=mode)
                yield source, trace, self._style(index, index)

    def _style(self, index: int, colour: int) -> dict[str, Any]:
        source = self.sources[index]
        style = {"color": f"C{colour % 10}", "label": plain(source.label)}
        if source.points:
            return style | {
                "linestyle": "none",
                "marker": "o",
                "markersize": 3,
                "fillstyle": "none",
            }
        return style | {"linestyle": _STYLES[index % len(_STYLES)]}

    @property
    def _bands(self) -> Bands:
        """An axis of frequency spans the first source's, and shows that one's bands."""
        return Bands(self.sources[0].results)

    def _shown(self, variable: Variable) -> tuple[Array, Array]:
        frequencies = variable.axes["frequency"]
        kept = frequencies <= 1.001 * self._bands.highest
        return frequencies[kept], variable.values[kept]

    def kernels(self) -> Figure:
        modes = self._chosen_modes("radiation_kernel")
        figure, (plots,) = grid(len(modes), 1)
        for plot, mode in zip(plots, modes, strict=False):
            traces = []
            for source, trace, style in self._diagonals("radiation_kernel", mode):
                plot.plot(trace.variable.axes["time"], trace.values, **style)
                traces.append(trace)
                if "fitted_tail" in source.results:
                    tail = source.results["fitted_tail"].sel(mode=mode, radiating_mode=mode)
                    plot.plot(tail.axes["tail_time"], tail.values, "k:", label="fitted tail")
            _finish(plot, traces, "K", title=mode, xlabel="time (s)")
        return with_legend(figure)

    def excitation(self) -> Figure:
        names = DRAWN_FROM["excitation"]
        modes = self._chosen_modes(*names)
        figure, (plots,) = grid(len(modes), 1)
        for plot, mode in zip(plots, modes, strict=False):
            curves = list(self._in_waves(mode, *names))
            for _, trace, style in curves:
                times = list(trace.variable.axes.values())[1]
                for part in (part for part in trace.values if part.any()):
                    plot.plot(times[part != 0], part[part != 0], **style)
            _finish(plot, [trace for _, trace, _ in curves], "K", title=mode, xlabel="time (s)")
        return with_legend(figure)

    def coefficients(self) -> Figure:
        modes = self._chosen_modes("added_mass")
        figure, rows = grid(len(modes), 2)
        for name, plots in zip(("added_mass", "damping"), rows, strict=True):
            for plot, mode in zip(plots, modes, strict=False):
                curves = list(self._diagonals(name, mode))
                for _, trace, style in curves:
                    plot.plot(*self._shown(trace.variable), **style)
                if name == "added_mass" and self._bands.speed:
                    _ignore_low_frequencies(plot)
                _finish(plot, [trace for _, trace, _ in curves], name.replace("_", " "), title=mode)
                self._bands.draw(plot, None)
        return with_legend(figure)

    def _amplitudes_and_phases(self, quantity: str, *names: str) -> Figure:
        modes, headings = self._chosen_modes(*names), self._chosen_headings(*names)
        figure, rows = grid(len(modes), 2)
        bands = Bands(self.sources[0].results, held=quantity == "force")
        for mode, amplitude, phase in zip(modes, *rows, strict=False):
            curves = list(self._in_waves(mode, *names))
            for heading, trace, style in curves:
                frequencies, values = self._shown(trace.variable)
                sizes, alone = np.abs(values), len(headings) == 1
                bands.curve(amplitude, frequencies, sizes, heading, alone, **style)
                dots = {"linestyle": "none", "marker": style.get("marker", "."), "markersize": 3}
                known = sizes > max(1e-4 * sizes.max(initial=0), trace.noise)
                phase.plot(frequencies[known], np.angle(values[known], deg=True), **style | dots)
            amplitude.set_ylim(0, None)
            _finish(amplitude, [trace for _, trace, _ in curves], quantity, True, title=mode)
            phase.set(ylabel="phase (deg)", ylim=(-190, 190), yticks=range(-180, 181, 90))
            for plot in (amplitude, phase):
                self._bands.draw(plot, headings)
        return with_legend(figure)

    def forces(self) -> Figure:
        return self._amplitudes_and_phases("force", *DRAWN_FROM["forces"])

    def raos(self) -> Figure:
        return self._amplitudes_and_phases("motion", "rao")

    def polar(self, frequencies: Sequence[float] = ()) -> Figure:
        """Amplitudes against heading, at the listed frequencies nearest to `frequencies`."""
        modes, results = self._chosen_modes("rao"), self.sources[0].results
        top = min(self._bands.highest, results.attributes["highest_trusted_frequency"])
        figure, (plots,) = grid(len(modes), 1, projection="polar")
        for plot, mode in zip(plots, modes, strict=False):
            for index, source, variable in self._having("rao"):
                headings, listed = list(variable.axes.values())[:2]
                trace = Quantity(source.results, "rao").trace(mode=mode)
                amplitudes, order = np.abs(trace.values), np.argsort(headings)
                for colour, wanted in enumerate(frequencies or top * np.array([0.4, 0.6, 0.8])):
                    nearest = np.abs(listed - wanted).argmin()
                    style = {"marker": "."} | self._style(index, colour)
                    named = f"{style['label']}, " * (len(self.sources) > 1)
                    style["label"] = f"{named}waves of {listed[nearest]:.3g} rad/s"
                    plot.plot(np.radians(headings[order]), amplitudes[order, nearest], **style)
            first = Quantity(next(self._having("rao"))[1].results, "rao").trace(mode=mode)
            plot.set(title=with_units(mode, first.units))
            plot.set_ylim(0, max(1.1 * plot.get_ylim()[1], first.least))
            plot.yaxis.set_major_locator(MaxNLocator(4))
        return with_legend(figure)

    def simulation(self) -> Figure:
        modes = self._chosen_modes("displacement")
        figure = Figure(figsize=(10, 1.5 * len(modes) + 2), layout="constrained")
        plots = figure.subplots(len(modes) + 1, sharex=True)
        drawn = [("wave", "elevation", {}), *((m, "displacement", {"mode": m}) for m in modes)]
        for plot, (label, name, labels) in zip(plots, drawn, strict=True):
            traces = []
            for index, source, variable in self._having("displacement"):
                traces.append(trace := Quantity(source.results, name).trace(**labels))
                style = self._style(index, index) | {"lw": 0.7}
                plot.plot(variable.axes["simulation_time"], trace.values, **style)
            _finish(plot, traces, label)
        plots[-1].set(xlabel="time (s)")
        return with_legend(figure)


def _quantity(source: Source, *names: str) -> Quantity:
    return Quantity(source.results, next(name for name in names if name in source.results))


def _finish(
    plot: Any, traces: Sequence[Trace], name: str, from_zero: bool = False, **labels: str
) -> None:
    """The first trace gives the units, and the span below which all would be noise."""
    plot.set(ylabel=with_units(name, traces[0].units if traces else ""), **labels)
    if traces:
        span_at_least(plot, traces[0].least, from_zero)


def _ignore_low_frequencies(plot: Any) -> None:
    """At speed the added mass grows as 1 / omega^2, which would flatten the rest of its curve."""
    frequencies, values = plot.lines[0].get_data()
    span_of(plot, 1.4 * values[frequencies > frequencies.max() / 4], 0.0)
