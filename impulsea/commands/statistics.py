"""`impulsea statistics`: a solved deck in a sea state."""

import argparse
from dataclasses import replace
from pathlib import Path

from impulsea.commands.arguments import Commands, add_deck, add_force, check_new
from impulsea.commands.random_seas import add_sea, sea_request
from impulsea_common.console import collected_warnings, log


def _run(options: argparse.Namespace) -> None:
    import numpy as np

    from impulsea.runs import asking_for, read_finished_run
    from impulsea.sea_tables import statistics_lines
    from respon.answering import outcome_of
    from respon.labelling import labelled

    if options.output:
        check_new(options.output, options.force)
    with collected_warnings() as warnings:
        request, solution = read_finished_run(options.folder)
        request = asking_for(request, solution, ["rao"])
        if not request.asks("rao"):
            raise request.error(
                "results",
                "statistics need the RAOs: solve the radiation problem and some headings, and name "
                "a BPF that gives each mode an inertia",
            )
        bare = replace(request, results={}, frequencies=np.empty(0))
        outcome = outcome_of(sea_request(options, bare, solution), solution)
    results = labelled(outcome, warnings)
    labels, turns = results["mode"].values, solution.setting.is_rotation
    free = [(str(labels[mode - 1]), turns[mode - 1]) for mode in outcome.analysis.free_modes]
    for line in statistics_lines(results, free):
        log.info(line)
    if options.output:
        results.to_netcdf(options.output)
        log.info(f"Wrote {options.output}.")


def add_parser(commands: Commands) -> None:
    summary = "motions, events at points and mean added resistance in a random sea"
    parser = commands.add_parser("statistics", aliases=["stats"], help=summary, description=summary)
    add_deck(parser)
    add_sea(parser)
    parser.add_argument("-o", "--output", type=Path, help="a NetCDF file for all the results")
    add_force(parser)
    parser.set_defaults(run=_run)
