"""Figures of kernels, coefficients, wave responses and simulations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from impulsea.plots.sources import Source
from impulsea_common.errors import InputError
from impulsea_common.labelled import Results, Variable
from impulsea_common.modes import names_a_rotation
from impulsea_common.unit_symbols import product_of
from impulsea_common.units import Array
from respon.results.catalogue import result_named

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


def plain(text: str) -> str:
    """Matplotlib reads mathematics between dollar signs, and hides a label that starts with _."""
    return text.replace("$", r"\$").lstrip("_")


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

    def _in_waves(
        self, mode: str, *names: str
    ) -> Iterator[tuple[Source, Variable, dict[str, Any]]]:
        """Each source's curve for each chosen heading, with the style to draw it in."""
        first = next(iter(next(self._having(*names))[2].axes.values()))
        if missing := [h for h in self.headings if h % 360 not in first % 360]:
            raise InputError(f"the heading {missing[0]:g} was not solved; choose from {first}")
        chosen = self.headings or first[:: math.ceil(len(first) / _MOST_HEADINGS)]
        for index, source, variable in self._having(*names):
            axes = list(variable.axes)
            for colour, heading in enumerate(chosen):
                own = [h for h in variable.axes[axes[0]] if (h - heading) % 360 == 0]
                if own and mode in variable.axes[axes[-1]]:
                    style = self._style(index, colour if len(chosen) > 1 else index)
                    named = f"{style['label']}, " * (len(self.sources) > 1)
                    style["label"] = f"{named}{heading:g}\N{DEGREE SIGN}"
                    yield source, variable.sel(**{axes[0]: own[0], axes[-1]: mode}), style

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

    def _frequency_axis(self, plot: Any) -> None:
        """It spans the first source's frequencies, and is grey outside its trusted band."""
        results = self.sources[0].results
        highest, trusted = (
            results["frequency"].values.max(),
            results.attributes["highest_trusted_frequency"],
        )
        plot.set(xlim=(0, highest), xlabel="frequency (rad/s)")
        lowest = min(results.attributes.get("lowest_trusted_frequency", 0.0), trusted)
        spans = [(start, end) for start, end in ((0, lowest), (trusted, highest)) if start < end]
        for (start, end), label in zip(spans, ("not trusted", None), strict=False):
            plot.axvspan(start, end, color="0.88", zorder=0, label=label)

    def _shown(self, variable: Variable) -> tuple[Array, Array]:
        frequencies = variable.axes["frequency"]
        kept = frequencies <= 1.001 * self.sources[0].results["frequency"].values.max()
        return frequencies[kept], variable.values[kept]

    def kernels(self) -> Figure:
        modes = self._chosen_modes("radiation_kernel")
        figure, (plots,) = _grid(len(modes), 1)
        for plot, mode in zip(plots, modes, strict=False):
            for index, source, variable in self._having("radiation_kernel"):
                if mode in variable.axes["radiating_mode"]:
                    curve = variable.sel(mode=mode, radiating_mode=mode)
                    plot.plot(curve.axes["time"], curve.values, **self._style(index, index))
                    plot.set(
                        title=mode,
                        xlabel="time (s)",
                        ylabel=_label("K", "radiation_kernel", source.results, mode),
                    )
                    if "fitted_tail" in source.results:
                        tail = source.results["fitted_tail"].sel(mode=mode, radiating_mode=mode)
                        plot.plot(tail.axes["tail_time"], tail.values, "k:", label="fitted tail")
        return _with_legend(figure)

    def excitation(self) -> Figure:
        names = DRAWN_FROM["excitation"]
        modes = self._chosen_modes(*names)
        figure, (plots,) = _grid(len(modes), 1)
        for plot, mode in zip(plots, modes, strict=False):
            for source, curve, style in self._in_waves(mode, *names):
                name = next(name for name in names if name in source.results)
                for part in (part for part in curve.values if part.any()):
                    kept = part != 0
                    plot.plot(list(curve.axes.values())[1][kept], part[kept], **style)
                plot.set(
                    title=mode, xlabel="time (s)", ylabel=_label("K", name, source.results, mode)
                )
        return _with_legend(figure)

    def coefficients(self) -> Figure:
        modes = self._chosen_modes("added_mass")
        figure, rows = _grid(len(modes), 2)
        for name, plots in zip(("added_mass", "damping"), rows, strict=True):
            for plot, mode in zip(plots, modes, strict=False):
                for index, _, variable in self._having(name):
                    if mode in variable.axes["radiating_mode"]:
                        curve = variable.sel(mode=mode, radiating_mode=mode)
                        plot.plot(*self._shown(curve), **self._style(index, index))
                plot.set(title=mode, ylabel=_label(name, name, self.sources[0].results, mode))
                if name == "added_mass" and self.sources[0].results.attributes["speed"] > 0:
                    _ignore_low_frequencies(plot)
                self._frequency_axis(plot)
        return _with_legend(figure)

    def _amplitudes_and_phases(self, quantity: str, *names: str) -> Figure:
        modes = self._chosen_modes(*names)
        figure, rows = _grid(len(modes), 2)
        length = self.sources[0].results["centre_of_gravity"].units
        for mode, amplitude, phase in zip(modes, *rows, strict=False):
            in_degrees = quantity == "motion" and names_a_rotation(mode)
            for _, curve, style in self._in_waves(mode, *names):
                frequencies, values = self._shown(curve)
                amplitude.plot(frequencies, np.abs(values) * (180 / np.pi) ** in_degrees, **style)
                dots = {"linestyle": "none", "marker": style.get("marker", "."), "markersize": 3}
                known = np.abs(values) > 1e-4 * np.abs(values).max(initial=0)
                phase.plot(frequencies[known], np.angle(values[known], deg=True), **style | dots)
            motion = "deg" if in_degrees else length
            force = ("N m" if names_a_rotation(mode) else "N") if length == "m" else "force"
            units = f"{motion if quantity == 'motion' else force} / {length}"
            amplitude.set(title=mode, ylabel=f"{quantity} ({units})", ylim=(0, None))
            phase.set(ylabel="phase (deg)", ylim=(-190, 190), yticks=range(-180, 181, 90))
            for plot in (amplitude, phase):
                self._frequency_axis(plot)
        return _with_legend(figure)

    def forces(self) -> Figure:
        return self._amplitudes_and_phases("force", *DRAWN_FROM["forces"])

    def raos(self) -> Figure:
        return self._amplitudes_and_phases("motion", "rao")

    def polar(self, frequencies: Sequence[float] = ()) -> Figure:
        """Amplitudes against heading, at the listed frequencies nearest to `frequencies`."""
        modes, results = self._chosen_modes("rao"), self.sources[0].results
        top = min(
            results["frequency"].values.max(), results.attributes["highest_trusted_frequency"]
        )
        figure, (plots,) = _grid(len(modes), 1, projection="polar")
        for plot, mode in zip(plots, modes, strict=False):
            for index, _, variable in self._having("rao"):
                headings, listed = list(variable.axes.values())[:2]
                amplitudes = np.abs(variable.sel(mode=mode).values) * (
                    180 / np.pi
                ) ** names_a_rotation(mode)
                order = np.argsort(headings)
                for colour, wanted in enumerate(frequencies or top * np.array([0.4, 0.6, 0.8])):
                    nearest = np.abs(listed - wanted).argmin()
                    style = {"marker": "."} | self._style(index, colour)
                    named = f"{style['label']}, " * (len(self.sources) > 1)
                    style["label"] = f"{named}{listed[nearest]:.3g} rad/s"
                    plot.plot(np.radians(headings[order]), amplitudes[order, nearest], **style)
            plot.set(title=f"{mode}{' (deg)' * names_a_rotation(mode)} over wave amplitude")
            plot.set_ylim(0, 1.1 * plot.get_ylim()[1])
            plot.yaxis.set_major_locator(MaxNLocator(4))
        return _with_legend(figure)

    def simulation(self) -> Figure:
        modes = self._chosen_modes("displacement")
        figure = Figure(figsize=(10, 1.5 * len(modes) + 2), layout="constrained")
        plots = figure.subplots(len(modes) + 1, sharex=True)
        for index, source, variable in self._having("displacement"):
            times, style = variable.axes["simulation_time"], self._style(index, index) | {"lw": 0.7}
            plots[0].plot(times, source.results["elevation"].values, **style)
            plots[0].set(ylabel=f"wave ({variable.units})")
            for plot, mode in zip(plots[1:], modes, strict=True):
                plot.plot(
                    times,
                    variable.sel(mode=mode).values * (180 / np.pi) ** names_a_rotation(mode),
                    **style,
                )
                plot.set(ylabel=f"{mode} ({'deg' if names_a_rotation(mode) else variable.units})")
        plots[-1].set(xlabel="time (s)")
        return _with_legend(figure)


def _ignore_low_frequencies(plot: Any) -> None:
    """At speed the added mass grows as 1 / omega^2, which would flatten the rest of its curve."""
    frequencies, values = plot.lines[0].get_data()
    rest = np.append(values[frequencies > frequencies.max() / 4], 0)
    plot.set_ylim(1.5 * rest.min(), 1.5 * rest.max())


def _label(text: str, name: str, results: Results, mode: str) -> str:
    """With the units of the result `name`, all of whose axes of modes are at `mode`."""
    arms = sum(result_named(name).dimension.arms) * names_a_rotation(mode)
    units = product_of((results[name].units, 1), (results["centre_of_gravity"].units, arms))
    return f"{text.replace('_', ' ')} ({units})"


def _grid(count: int, kinds: int, **options: str) -> tuple[Figure, list[list[Any]]]:
    """`count` plots of each kind, three across, with each one's kinds under one another."""
    across = min(count, 3)
    down = math.ceil(count / across)
    figure = Figure(figsize=(max(3.9 * across, 5), 2.8 * down * kinds + 0.6), layout="constrained")
    grid = figure.add_gridspec(down * kinds, across)
    return figure, [
        [
            figure.add_subplot(grid[i // across * kinds + kind, i % across], **options)
            for i in range(count)
        ]
        for kind in range(kinds)
    ]


def _with_legend(figure: Figure) -> Figure:
    handles: dict[str, Any] = {}
    for plot in figure.axes:
        for handle, label in zip(*plot.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=4, frameon=False)
    return figure
