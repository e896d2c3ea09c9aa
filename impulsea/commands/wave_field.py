"""`impulsea wave-field` and `impulsea animate`: the command lines."""

import argparse
from dataclasses import replace
from pathlib import Path

from impulsea.commands.arguments import Commands, add_deck, check_new, finite, positive
from impulsea_common.console import log
from impulsea_common.errors import Place

_REACH = "how far beyond the bodies to show, in the mesh's unit"


def _wave_field(options: argparse.Namespace) -> None:
    from impulsea.plots.wave_field import plot_wave_field
    from impulsea.runs import asking_for, read_finished_run

    check_new(options.output, force=True)
    request, solution = read_finished_run(options.folder)
    request = asking_for(request, solution, [] if options.held else ["rao"])
    chosen = options.frequency, options.heading, options.reach
    plot_wave_field(request, solution, options.output, *chosen)
    log.info(f"Wrote {options.output}")


def _animate(options: argparse.Namespace) -> None:
    from impulsea.plots.animation import animate, check_name
    from impulsea.runs import read_finished_run
    from respon.answering import outcome_of

    check_name(options.output)
    check_new(options.output, force=True)
    request, solution = read_finished_run(options.folder, simulating=True)
    if not request.asks("displacement"):
        raise Place(options.folder).error("its RCF asks for no simulation; set ITOPTN(5) = 1")
    request = replace(request, results={"displacement": request.results["displacement"]})
    animate(outcome_of(request, solution), options.output, options.span, options.reach)
    log.info(f"Wrote {options.output}")


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser("wave-field", help="draw the waves round the bodies of a run")
    add_deck(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("wave-field.png"),
        help=".png, .svg or .pdf; default: wave-field.png",
    )
    parser.add_argument(
        "--frequency", type=positive, help="rad/s; default: a wave of the body's length"
    )
    parser.add_argument("--heading", type=finite, help="in degrees; default: the first")
    parser.add_argument("--reach", type=positive, help=_REACH)
    parser.add_argument("--held", action="store_true", help="hold bodies that the BPF lets move")
    parser.set_defaults(run=_wave_field)

    parser = commands.add_parser("animate", help="make a GIF of a deck's simulation")
    add_deck(parser)
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("animation.gif"), help="default: animation.gif"
    )
    parser.add_argument(
        "--span",
        type=finite,
        nargs=2,
        metavar=("START", "END"),
        help="in seconds; default: five periods round the highest crest",
    )
    parser.add_argument("--reach", type=positive, help=_REACH)
    parser.set_defaults(run=_animate)
