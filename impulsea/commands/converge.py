"""`impulsea converge`: the command line."""

import argparse

from impulsea.commands.arguments import Commands, add_deck, positive


def _run(options: argparse.Namespace) -> None:
    from impulsea.convergence.study import converge

    converge(options.folder, options.sizes, options.max)


def add_parser(commands: Commands) -> None:
    summary = "run a deck at several panel sizes, and estimate each curve's order and error"
    parser = commands.add_parser("converge", help=summary, description=summary)
    add_deck(parser)
    parser.add_argument(
        "--sizes",
        type=positive,
        nargs="+",
        help="three or more values of PANEL_SIZE; default: three about the deck's own",
    )
    parser.add_argument(
        "--max", type=positive, help="rad/s; default: the top of the band that the runs all trust"
    )
    parser.set_defaults(run=_run)
