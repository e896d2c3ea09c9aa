"""Results to plot, from a deck's folder, a NetCDF file or WAMIT's files."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from impulsea.exchange.frequency_files import is_frequency_file, read_curves
from impulsea.runs import LINEAR, asking_for, read_finished_run
from impulsea_common.console import collected_warnings
from impulsea_common.errors import Place
from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.modes import names_a_rotation
from impulsea_common.netcdf import read_netcdf
from respon.answering import outcome_of
from respon.labelling import labelled
from respon.outcome import Outcome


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
    paths: Sequence[Path],
    wanted: Sequence[str] = LINEAR,
    kept: Sequence[str] = (),
    length: float | None = None,
) -> list[Source]:
    """`length` is the ULEN of the text files; by default it is the first run's."""
    sources = []
    for path in (path for path in paths if not is_frequency_file(path)):
        results = read_netcdf(path) if path.suffix == ".nc" else run_results(path, wanted, kept)[1]
        if "highest_trusted_frequency" in results:
            raise Place(path).error("this is a sweep; name the respon.nc files of its cases")
        named = path.resolve().parent if path.name == "respon.nc" else path.resolve()
        sources.append(Source(named.name, results))
    for path in filter(is_frequency_file, paths):
        if not sources:
            raise Place(path).error("name a solved deck too, whose units this file is to share")
        sources.append(Source(path.name, _from_text(path, sources[0].results, length), True))
    return sources
