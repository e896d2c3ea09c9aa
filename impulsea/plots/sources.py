"""Results to plot, from a deck's folder, a NetCDF file or WAMIT's files."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from impulsea.exchange.frequency_files import is_frequency_file, read_curves
from impulsea.runs import LINEAR, asking_for, read_finished_run, solved_folder
from impulsea_common.console import collected_warnings
from impulsea_common.errors import Place
from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.netcdf import read_netcdf
from impulsea_common.units import Array, Scales
from respon.answering import outcome_of
from respon.labelling import RESULTS_NAME, labelled
from respon.outcome import Outcome
from respon.results.catalogue import result_named
from respon.stored import stored_results, warn_if_stale


@dataclass(frozen=True, eq=False)
class Source:
    """Results that are another program's are drawn as `points`."""

    label: str
    results: Results
    points: bool = False


def run_results(
    folder: Path, wanted: Sequence[str] = LINEAR, kept: Sequence[str] = ()
) -> tuple[Outcome, Results]:
    """Those `wanted` that a solved deck can give, and those `kept` that its RCF asks for."""
    with collected_warnings() as warnings:
        request, solution = read_finished_run(folder, simulating="displacement" in kept)
        outcome = outcome_of(asking_for(request, solution, wanted, kept), solution)
        return outcome, labelled(outcome, warnings)


def _results_in(path: Path, wanted: Sequence[str], kept: Sequence[str]) -> Results:
    if path.suffix == ".nc":
        results = read_netcdf(path)
        if path.name == RESULTS_NAME:
            warn_if_stale(path.parent, results)
        return results
    return stored_results(solved_folder(path), wanted) or run_results(path, wanted, kept)[1]


def _from_text(path: Path, like: Results, length: float | None) -> Results:
    """Made dimensional with the density and gravity of `like`. Pairs left out are zero."""
    table, built, suffix = read_curves(path), ResultsBuilder(), path.suffix.lower()
    scales = Scales(length or like.attributes["length_scale"], like.attributes["gravity"])
    modes = like["mode"].values

    def add(name: str, axes: str, values: Array) -> None:
        dimension = result_named(name).dimension
        labels = [built.variables[axis].values for axis in axes.split()]
        unit = dimension.scale(like.attributes["density"], scales.length, scales.time, labels)
        built.add(name, axes, values * unit, dimension.units, "")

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
        added_mass, damping = values.transpose(3, 1, 0, 2)
        axes = "frequency mode radiating_mode"
        add("added_mass", axes, added_mass)
        add("damping", axes, damping * frequencies[:, None, None] * scales.time)
    elif suffix in (".2", ".3", ".4"):
        built.axis("heading", firsts, "degree", "")
        name = "rao" if suffix == ".4" else "exciting_force"
        add(name, "heading frequency mode", values[..., 2:] @ [1, 1j])
    else:
        raise Place(path).error("only .1, .2, .3 and .4 files can be laid over a plot")
    return Results(built.variables, {})


def load_sources(
    paths: Sequence[Path],
    wanted: Sequence[str] = LINEAR,
    kept: Sequence[str] = (),
    length: float | None = None,
) -> list[Source]:
    """`length` is the ULEN of the text files; by default it is the first run's."""
    sources = []
    for path in (path for path in paths if not is_frequency_file(path)):
        results = _results_in(path, wanted, kept)
        if "highest_trusted_frequency" in results:
            raise Place(path).error("this is a sweep; name the respon.nc files of its cases")
        named = path.resolve().parent if path.name == RESULTS_NAME else path.resolve()
        sources.append(Source(named.name, results))
    for path in filter(is_frequency_file, paths):
        if not sources:
            raise Place(path).error("name a solved deck too, whose units this file is to share")
        sources.append(Source(path.name, _from_text(path, sources[0].results, length), True))
    return sources
