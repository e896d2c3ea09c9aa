"""`impulsea state-space`: fits of a solved deck's radiation kernels."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from impulsea.commands.arguments import Commands, add_deck, add_output, check_new, count, positive
from impulsea.state_space.goal import Goal
from impulsea_common.console import collected_warnings, log

if TYPE_CHECKING:
    from impulsea_common.labelled import Results


def _show(results: "Results") -> None:
    labels, orders, errors = (results[name].values for name in ("mode", "order", "fit_error"))
    log.info(f"{'Force':16}{'Motion':16}{'Order':>6}{'Error':>8}")
    for i, j in zip(*orders.nonzero(), strict=True):
        log.info(f"{labels[i]:16}{labels[j]:16}{orders[i, j]:6}{errors[i, j]:8.1%}")


def goal_of(options: argparse.Namespace) -> Goal:
    return Goal(options.tolerance, options.highest_order)


def _run(options: argparse.Namespace) -> None:
    from impulsea.runs import read_finished_run
    from impulsea.state_space.results import state_space
    from impulsea_common.netcdf import write_netcdf
    from respon.answering import outcome_of

    goal = goal_of(options)
    check_new(options.output, options.force)
    with collected_warnings() as warnings:
        request, solution = read_finished_run(options.folder)
        warnings += solution.provenance.warnings
        outcome = outcome_of(replace(request, results={"radiation_kernel": "a fit"}), solution)
        results = state_space(outcome, goal, warnings)
    _show(results)
    write_netcdf(options.output, results)
    log.info(f"Wrote {options.output}")


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        type=positive,
        default=Goal.tolerance,
        help="of the state-space fits, as a share of each curve's peak; default: %(default)s",
    )
    parser.add_argument(
        "--highest-order",
        type=count,
        default=Goal.highest_order,
        help="of each kernel's fit; default: %(default)s",
    )


def add_parser(commands: Commands) -> None:
    summary = "fit a stable state-space system to the radiation kernels"
    parser = commands.add_parser("state-space", help=summary, description=summary)
    add_deck(parser)
    add_fit_options(parser)
    add_output(parser, "state-space.nc")
    parser.set_defaults(run=_run)
