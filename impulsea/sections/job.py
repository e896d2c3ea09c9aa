"""`impulsea section`: from the command's options to its tables and plots."""

import math
from argparse import Namespace
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from matplotlib.figure import Figure

from impulsea.commands.arguments import write_new
from impulsea.sections.boundary import Boundary, Part
from impulsea.sections.elements import SectionResult, solve_section
from impulsea.sections.shapes import (
    CrossSection,
    SeaBed,
    read_cross_section,
    read_sea_bed,
    rectangle,
)
from impulsea_common.console import log
from impulsea_common.errors import InputError, RunError
from impulsea_common.files import csv_text, replacing
from impulsea_common.frequency_grid import GRID_RULE, frequency_grid
from impulsea_common.loading.density import usual_density
from impulsea_common.units import Array
from potent.running.progress import progress

_MODES = ("sway", "heave", "roll")
_ENERGY_GAP = 0.005
Table = dict[str, Array]


def _by_mode(name: str, values: Array) -> Table:
    return {f"{name}_{mode}": column for mode, column in zip(_MODES, values.T, strict=True)}


def _stacked(results: Sequence[SectionResult], name: str) -> Array:
    return np.array([getattr(result, name) for result in results])


def raw_table(
    results: Sequence[SectionResult], frequencies: Array, density: float, gravity: float
) -> Table:
    table = {"frequency": frequencies, "period": 2 * np.pi / frequencies}
    for name, unit in (("added_mass", density), ("damping", density * math.sqrt(gravity))):
        values = unit * _stacked(results, name)
        for (j, force), (k, motion) in product(enumerate(_MODES), repeat=2):
            table[f"{name}_{force}_{motion}"] = values[:, j, k]
    forces = density * gravity * _stacked(results, "force")
    table |= _by_mode("force", np.abs(forces)) | _by_mode("phase", np.angle(forces, deg=True))
    for name in ("reflection", "transmission"):
        values = _stacked(results, name)
        table |= {name: np.abs(values), f"{name}_phase": np.angle(values, deg=True)}
    return table | {"energy": _stacked(results, "energy")}


def normalised_table(
    results: Sequence[SectionResult], frequencies: Array, section: CrossSection
) -> Table:
    """Georgiadis's figure 4, with roll about the centroid. `frequencies` are for gravity 1."""
    (area, (y, z), polar), half = section.moments, section.breadth / 2
    motions, own = np.array([[1, 0, z], [0, 1, -y], [0, 0, 1]]), np.array([area, area, polar])
    added_mass, damping = (
        np.einsum("ji,wjk,ki->wi", motions, _stacked(results, name), motions)
        for name in ("added_mass", "damping")
    )
    forces = _stacked(results, "force") @ motions / [half, half, half**2]
    return {
        "sigma": frequencies * math.sqrt(half),
        **_by_mode("added_mass", added_mass / own),
        **_by_mode("damping", damping / (2 * frequencies[:, None] * (own + added_mass))),
        **_by_mode("force", np.abs(forces)),
        **_by_mode("phase", np.angle(forces, deg=True)),
    }


def _csv(table: Mapping[str, Array]) -> str:
    values = np.column_stack(list(table.values()))
    if not np.isfinite(values).all():
        raise RunError("a result is not a finite number, so nothing was written")
    return csv_text(table, values)


def _curves(normalised: Table, raw: Table) -> Figure:
    figure = Figure(figsize=(11.5, 6.2), layout="constrained")
    plots, sigma = figure.subplots(2, 3).ravel(), normalised["sigma"]
    titles = {
        "added_mass": "added mass, over the section's",
        "damping": "damping, over the critical",
        "force": "exciting force",
        "phase": "its phase (deg)",
    }
    for plot, (name, title) in zip(plots, titles.items(), strict=False):
        for mode in _MODES:
            plot.plot(
                sigma, normalised[f"{name}_{mode}"], "." if name == "phase" else "-", label=mode
            )
        plot.set(title=title)
    for name in ("reflection", "transmission"):
        plots[4].plot(sigma, raw[name], label=name)
    plots[4].set(title="waves past the held section")
    plots[5].plot(sigma, 100 * (raw["energy"] - 1))
    plots[5].set(title="error in the energy (%)")
    for plot in plots:
        plot.set(xlabel="omega sqrt(B / 2g)")
    for plot in plots[[0, 4]]:
        plot.legend()
    return figure


def _mesh(boundary: Boundary, frequency: float) -> Figure:
    figure = Figure(figsize=(11, 5), layout="constrained")
    whole, close = figure.subplots(1, 2)
    for plot, part in product((whole, close), Part):
        plot.plot(*boundary.ends[boundary.parts == part].T, ".-", color=f"C{part}", markersize=3)
    body = boundary.ends[boundary.parts == Part.BODY].reshape(-1, 2)
    margin = np.ptp(body, axis=0).max() / 2
    across, down = np.array([body.min(axis=0) - margin, body.max(axis=0) + margin]).T
    close.set(xlim=across, ylim=down, aspect="equal", xlabel="y", title="near the section")
    title = f"{len(boundary.parts)} elements at {frequency:.3g} rad/s"
    whole.set(aspect="equal", xlabel="y", ylabel="z", title=title)
    return figure


def _frequencies(options: Namespace, section: CrossSection) -> Array:
    highest = options.max or 2 * math.sqrt(2 * options.gravity / section.breadth)
    if (grid := frequency_grid(options.step or highest / 40, highest)) is None:
        raise InputError(f"--step and --max {GRID_RULE}")
    return grid


def run_section(options: Namespace) -> None:
    section = (
        rectangle(*options.rectangle)
        if options.rectangle
        else read_cross_section(options.outline, options.gravity)
    )
    bed = (
        read_sea_bed(options.bed, options.gravity)
        if options.bed
        else SeaBed.level(options.depth or math.inf)
    )
    bed.check_clear_of(section)
    if not 1 <= options.heading <= 179:
        raise InputError("--heading must be from 1 to 179 degrees; 90 is square to the structure")
    frequencies = _frequencies(options, section)
    scaled = frequencies / math.sqrt(options.gravity)
    results: list[SectionResult] = []
    with progress("Frequencies", len(scaled)) as advance:
        # The highest first, as it is the one that may be refused.
        for frequency in scaled[::-1].tolist():
            results.insert(
                0, solve_section(section, bed, frequency, options.heading, options.fineness)
            )
            advance(1)
    density = options.density or usual_density(options.gravity, False, "give --density")
    raw = raw_table(results, frequencies, density, options.gravity)
    normalised, gap = normalised_table(results, scaled, section), np.abs(raw["energy"] - 1).max()
    if gap > _ENERGY_GAP:
        log.warning(f"energy is conserved only to {gap:.1%}; raise --fineness.")
    folder, name, middle = options.output.parent, options.output.name, len(results) // 2
    texts = {f"{name}.csv": _csv(raw), f"{name}-normalised.csv": _csv(normalised)}
    write_new(folder, texts, options.force)
    figures = {
        f"{name}-curves.png": _curves(normalised, raw),
        f"{name}-mesh.png": _mesh(results[middle].boundary, frequencies[middle]),
    }
    for file, figure in figures.items():
        with replacing(folder / file) as scratch:
            figure.savefig(scratch, format="png", dpi=110)
    log.info(f"Wrote {', '.join([*texts, *figures])} in {folder.resolve()}")
