"""`impulsea float`: the command line of floating a hull to its loading."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, add_output, count, finite, positive
from impulsea.commands.framing import add_framing


def _run(options: argparse.Namespace) -> None:
    from impulsea.meshing.floated import write_floated

    write_floated(options)


def add_parser(commands: Commands) -> None:
    summary = "sink, trim and heel a hull until it floats with a loading, and write it as a GDF"
    parser = commands.add_parser("float", help=summary, description=summary)
    parser.add_argument(
        "file", type=Path, help="a mesh with its topsides, a CAD surface or offsets"
    )
    group = parser.add_argument_group("the loading, in the framed mesh's axes")
    weight = group.add_mutually_exclusive_group(required=True)
    weight.add_argument("--masses", type=Path, metavar="TABLE", help="the mass distribution")
    weight.add_argument("--mass", type=positive, help="the whole mass")
    group.add_argument("--xg", type=finite, help="with --mass; default: that of an even keel")
    group.add_argument("--yg", type=finite, help="default: that which floats it upright")
    group.add_argument("--zg", type=finite, help="needed unless the table has every height")
    group.add_argument("--roll-radius", type=positive, help="about the centre of gravity")
    group.add_argument("--density", type=positive, help="the water's; default: sea water's")
    parser.add_argument("--panels", type=count, metavar="N", help="repanel it to about so many")
    add_output(parser, "floated.gdf")
    add_framing(parser)
    parser.set_defaults(run=_run)
