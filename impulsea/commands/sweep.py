"""`impulsea sweep`: the command line."""

import argparse
import math
from pathlib import Path

from impulsea.commands.arguments import (
    Commands,
    add_deck,
    add_force,
    count,
    finite,
    not_negative,
    positive,
)
from impulsea_common.errors import InputError

_MOST_CASES = 10_000


def _depth(text: str) -> float:
    return math.inf if text.lower() in ("inf", "deep") or finite(text) <= 0 else float(text)


def _run(options: argparse.Namespace) -> None:
    from impulsea.sweeping.sweep import sweep

    given = {"speed": options.speeds, "draft": options.drafts, "depth": options.depths}
    lists = {key: sorted(set(values)) for key, values in given.items() if values}
    if not lists or math.prod(map(len, lists.values())) > _MOST_CASES:
        raise InputError(f"give --speeds, --drafts or --depths, for up to {_MOST_CASES} cases")
    output = options.output or options.folder / "sweep.nc"
    sweep(options.folder, lists, output, options.scheduler, options.workers, options.force)


def add_workers(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=count, help="on this machine; default: one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster")


def add_parser(commands: Commands) -> None:
    summary = "run a deck at every combination of some speeds, drafts and depths"
    parser = commands.add_parser("sweep", help=summary, description=summary)
    add_deck(parser)
    parser.add_argument("--speeds", type=not_negative, nargs="+", help="values of U")
    parser.add_argument("--drafts", type=positive, nargs="+", help="depths of the lowest point")
    parser.add_argument("--depths", type=_depth, nargs="+", help="values of HBOT, or deep")
    add_workers(parser)
    parser.add_argument("-o", "--output", type=Path, help="default: sweep.nc beside the deck")
    add_force(parser)
    parser.set_defaults(run=_run)
