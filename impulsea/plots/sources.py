"""Results to plot, from a deck's folder, a NetCDF file or WAMIT's files."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from impulsea.exchange.frequency_files import is_frequency_file, read_curves
from impulsea.runs import asking_for, linear_outputs, read_finished_run
from impulsea_common.console import collected_warnings
from impulsea_common.decks.response_control import Output
from impulsea_common.errors import Place
from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.modes import names_a_rotation
from impulsea_common.netcdf import read_netcdf
from respon.dimensions import Dimensions
from respon.job import outcome_of
from respon.outcome import Outcome
from respon.output.results import labelled


@dataclass(frozen=True, eq=False)
class Source:
    """Results that are another program's are drawn as `points`."""

    label: str
    results: Results
    points: bool = False


def run_results(folder: Path, also: Sequence[Output] = ()) -> tuple[Outcome, Results]:
    """All the linear results that a solved deck can give, and those of `also` that it asks for."""
    with collected_warnings() as warnings:
        own, solution = read_finished_run(folder)
        control = linear_outputs(own, solution)
        extra = [
            each for each in also if each in own.outputs or each is Output.DIFFRACTION_RESPONSES
        ]
        outcome = outcome_of(asking_for(control, solution, [*control.outputs, *extra]), solution)
        labeller = labelled(outcome)
    if solution.radiation and (fit := outcome.analysis.radiation.fitted_kernel()):
        size = Dimensions(solution.setting, control.density)
        scale = size.reaction(0)[:, np.array(solution.radiation.modes) - 1]
        labeller.axis("tail_time", fit[0] * size.time, "s", "time")
        axes = "tail_time mode radiating_mode"
        labeller.add("fitted_tail", axes, fit[1] * scale, size.units("N m-1"), "fitted tail")
    return outcome, labeller.finished(warnings)


def _from_text(path: Path, like: Results, length: float | None) -> Results:
    """Made dimensional with the density and gravity of `like`. Pairs left out are zero."""
    table, built, suffix = read_curves(path), ResultsBuilder(), path.suffix.lower()
    length, modes = length or like.attributes["length_scale"], like["mode"].values
    density, gravity = like.attributes["density"], like.attributes["gravity"]
    arms = np.array([length if names_a_rotation(label) else 1 for label in modes])
    periods = np.unique(np.concatenate([curve[:, 0] for curve in table.curves.values()]))[::-1]
    frequencies, count = 2 * np.pi / periods, len(modes)
    built.axis("frequency", frequencies, "rad s-1", "frequency")
    for name in ("mode", "radiating_mode"):
        built.axis(name, modes, "1", "mode")
    firsts = list(range(1, count + 1)) if suffix == ".1" else sorted({k[0] for k in table.curves})
    values = np.zeros((len(firsts), len(periods), count, len(table.values)))
    for (row, first), mode in product(enumerate(firsts), range(count)):
        if (curve := table.curves.get((first, mode + 1))) is not None:
            values[row, np.searchsorted(-periods, -curve[:, 0]), mode] = curve[:, 1:]
    if suffix == ".1":
        both = values.transpose(3, 1, 0, 2) * density * length**3 * np.outer(arms, arms)
        axes = "frequency mode radiating_mode"
        built.add("added_mass", axes, both[0], "kg", "")
        built.add("damping", axes, both[1] * frequencies[:, None, None], "N s m-1", "")
    elif suffix in (".2", ".3", ".4"):
        built.axis("heading", firsts, "degree", "")
        scale = 1 / arms if suffix == ".4" else density * gravity * length**2 * arms
        name = "rao" if suffix == ".4" else "exciting_force"
        built.add(name, "heading frequency mode", values[..., 2:] @ [1, 1j] * scale, "", "")
    else:
        raise Place(path).error("only .1, .2, .3 and .4 files can be laid over a plot")
    return Results(built.variables, {})


def load_sources(
    paths: Sequence[Path], also: Sequence[Output], length: float | None
) -> list[Source]:
    """`length` is the ULEN of the text files; by default it is the first run's."""
    sources = []
    for path in (path for path in paths if not is_frequency_file(path)):
        results = read_netcdf(path) if path.suffix == ".nc" else run_results(path, also)[1]
        if "highest_trusted_frequency" in results:
            raise Place(path).error("this is a sweep; name the respon.nc files of its cases")
        named = path.resolve().parent if path.name == "respon.nc" else path.resolve()
        sources.append(Source(named.name, results))
    for path in filter(is_frequency_file, paths):
        if not sources:
            raise Place(path).error("name a solved deck too, whose units this file is to share")
        sources.append(Source(path.name, _from_text(path, sources[0].results, length), True))
    return sources
