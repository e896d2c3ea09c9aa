"""`impulsea compare`: the command line."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, not_negative, positive


def _run(options: argparse.Namespace) -> None:
    from impulsea.comparison import compare

    compare([options.run_folder, *options.others], options.ulen, options.min, options.max)


def add_parser(commands: Commands) -> None:
    summary = "the differences between a run and other runs, or WAMIT files, curve by curve"
    parser = commands.add_parser("compare", help=summary, description=summary)
    parser.add_argument(
        "run_folder", metavar="RUN", type=Path, help="a deck's folder, or respon.nc"
    )
    parser.add_argument("others", metavar="OTHER", type=Path, nargs="+", help="or a WAMIT .1 to .4")
    parser.add_argument("--ulen", type=positive, help="of the WAMIT files; default: the run's")
    parser.add_argument(
        "--min", type=not_negative, help="rad/s; default: the bottom of the trusted band"
    )
    parser.add_argument("--max", type=positive, help="rad/s; default: the top of the trusted band")
    parser.set_defaults(run=_run)
