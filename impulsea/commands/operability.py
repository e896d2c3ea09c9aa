"""`impulsea operability`: the command line."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import (
    Commands,
    add_deck,
    add_force,
    finite,
    not_negative,
    positive,
)
from impulsea.commands.sweep import add_workers


def _run(options: argparse.Namespace) -> None:
    from impulsea.operating.of_deck import run_study

    run_study(options)


def add_parser(commands: Commands) -> None:
    summary = "limiting wave heights, the time operable and long-term extremes in a wave climate"
    parser = commands.add_parser("operability", help=summary, description=summary)
    add_deck(parser)
    for name, words in (
        ("--criteria", "a table with the columns response, statistic and limit"),
        ("--scatter", "a table of how often each significant height and period occurs"),
    ):
        parser.add_argument(name, type=Path, required=True, metavar="FILE", help=words)
    speeds = parser.add_mutually_exclusive_group()
    speeds.add_argument("--speeds", type=not_negative, nargs="+", help="default: the PCF's U")
    speeds.add_argument("--knots", type=not_negative, nargs="+", help="the speeds, in knots")
    parser.add_argument(
        "--headings", type=finite, nargs="+", default=[], help="default: those of the PCF"
    )
    parser.add_argument(
        "--period",
        type=str.lower,
        choices=("tp", "tz", "t1", "te"),
        help="which the scatter table gives, if it does not say",
    )
    parser.add_argument("--gamma", type=positive, default=3.3, help="JONSWAP's; default: 3.3")
    parser.add_argument(
        "--spreading", type=positive, metavar="N", help="as cos^N; default: long-crested"
    )
    parser.add_argument(
        "--years", type=positive, nargs="+", default=[1, 25], help="return periods; default: 1 25"
    )
    add_workers(parser)
    parser.add_argument("-o", "--output", type=Path, help="default: operability.nc beside the deck")
    add_force(parser)
    parser.set_defaults(run=_run)
