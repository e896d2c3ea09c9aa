"""`impulsea basis-flow`: write the double-body flow as a BFF."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, add_output
from impulsea.commands.framing import add_framing, framing_of


def _run(options: argparse.Namespace) -> None:
    from impulsea.basis_flow import write_double_body_flow

    write_double_body_flow(options.path, options.output, options.force, framing_of(options))


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser("basis-flow", help="write the double-body flow as a BFF")
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        default=Path(),
        help="a deck's folder or PCF, for its XBODY and HBOT; or a mesh, taken in deep water",
    )
    add_output(parser, "double-body.bff")
    add_framing(parser)
    parser.set_defaults(run=_run)
