"""`impulsea check`: the command line of the mesh and deck check."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, finite, positive
from impulsea.commands.framing import add_framing, framing_of


def _run(options: argparse.Namespace) -> None:
    from impulsea.inspection import check

    check(options.path, options.z, options.depth, options.zg, framing_of(options))


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser("check", help="check a mesh or a deck, and estimate its run")
    parser.add_argument(
        "path", nargs="?", type=Path, default=Path(), help="a mesh, a PCF or a deck's folder"
    )
    parser.add_argument("--z", type=finite, help="for a mesh: the height of its origin, XBODY(3)")
    parser.add_argument("--depth", type=positive, help="for a mesh: the water's depth, HBOT")
    parser.add_argument("--zg", type=finite, help="the height of the centre of gravity, for GM")
    add_framing(parser)
    parser.set_defaults(run=_run)
