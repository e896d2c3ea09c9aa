"""`impulsea export` and `impulsea import`."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, add_deck, add_force, finite
from impulsea.commands.state_space import add_fit_options, goal_of


def _export(options: argparse.Namespace) -> None:
    from impulsea.exchange.exporting import export

    goal = None if options.no_state_space else goal_of(options)
    export(options.folder, options.format, options.output, options.headings, options.force, goal)


def _import(options: argparse.Namespace) -> None:
    from impulsea.exchange.importing import import_wamit

    import_wamit(options.files, options.output, options.force)


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write a zero-speed run for another program")
    add_deck(parser)
    parser.add_argument("--format", choices=["wamit", "capytaine", "bemio"], required=True)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, help="a file; for wamit, the root of the names"
    )
    parser.add_argument(
        "--headings",
        type=finite,
        nargs="+",
        help="default: the deck's; for wamit, also -180 to 180 by 10",
    )
    add_fit_options(parser)
    parser.add_argument(
        "--no-state-space", action="store_true", help="for bemio, leave the fits out"
    )
    add_force(parser)
    parser.set_defaults(run=_export)

    parser = commands.add_parser("import", help="turn WAMIT's input files into a deck")
    parser.add_argument(
        "files", type=Path, nargs="+", help="the .pot or fnames.wam; the others are found beside it"
    )
    parser.add_argument("-o", "--output", type=Path, default=Path(), help="a folder; default: here")
    add_force(parser)
    parser.set_defaults(run=_import)
