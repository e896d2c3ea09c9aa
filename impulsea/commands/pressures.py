"""`impulsea pressures`: a solved deck's hull pressures as VTK."""

import argparse
import math

from impulsea.commands.arguments import Commands, add_deck, add_output, check_new, finite, positive


def _run(options: argparse.Namespace) -> None:
    from impulsea.exchange.vtk_pressures import save_pressures
    from impulsea.runs import asking_for, read_finished_run

    check_new(options.output, options.force)
    request, solution = read_finished_run(options.folder)
    frequency = options.frequency or 2 * math.pi / options.period
    request = asking_for(request, solution, [])
    save_pressures(options.output, request, solution, frequency, options.heading)


def add_parser(commands: Commands) -> None:
    summary = "write the hull's pressures in one regular wave as VTK, for a structural model"
    parser = commands.add_parser("pressures", help=summary, description=summary)
    add_deck(parser)
    wave = parser.add_mutually_exclusive_group(required=True)
    wave.add_argument("--frequency", type=positive, help="the wave's own, in rad/s")
    wave.add_argument("--period", type=positive, help="the wave's own, in seconds")
    parser.add_argument("--heading", type=finite, help="one that was solved; default: the first")
    add_output(parser, "pressures.vtu")
    parser.set_defaults(run=_run)
