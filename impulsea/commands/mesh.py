"""`impulsea mesh`: the command line of the mesh generators."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, add_output, count, not_negative, positive
from impulsea.commands.framing import add_framing
from impulsea.meshing.recipes import SHAPES, WIGLEY_HULLS, Recipe, wigley_hull
from impulsea_common.limits import SUGGESTED_PANELS


def _run(options: argparse.Namespace) -> None:
    from impulsea.meshing.writing import write_mesh

    write_mesh(options)


def _shape(shapes: Commands, name: str, summary: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = shapes.add_parser(name, help=summary, description=summary)
    panels, sizes, choices = SHAPES[name]
    for size, default in sizes.items():
        parser.add_argument(
            f"--{size}",
            type=positive,
            default=default,
            help=f"default: {default}" if default else None,
        )
    parser.add_argument(
        "--panels",
        type=count,
        nargs=len(panels),
        default=list(panels.values()),
        metavar=tuple(panels),
        help=f"default: {' '.join(map(str, panels.values()))}",
    )
    parser.add_argument(
        "--symmetry", choices=choices, default=choices[0], help="the planes to declare"
    )
    parser.add_argument("--ulen", type=positive, help="default: the length, or the radius")
    parser.add_argument("--gravity", type=positive, help=f"default: {Recipe.gravity}")
    add_output(parser, f"{name}.gdf")
    parser.set_defaults(run=_run, shape=name)
    return parser


def _repanel(shapes: Commands) -> None:
    summary = "well-shaped panels on any surface or table of offsets, with its topsides"
    parser = shapes.add_parser("repanel", help=summary, description=summary)
    parser.add_argument("file", type=Path, help="a CAD surface, a mesh, or offsets as CSV or xlsx")
    parser.add_argument(
        "--panels",
        type=count,
        default=SUGGESTED_PANELS,
        metavar="N",
        help=f"under water, on the whole hull; default: {SUGGESTED_PANELS}",
    )
    parser.add_argument("--ulen", type=positive, help="default: the file's own, or 1")
    add_output(parser, "hull.gdf")
    add_framing(parser)
    parser.set_defaults(run=_run, shape="repanel")


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser(
        "mesh", help="write a GDF: from CAD or offsets, or a standard body"
    )
    shapes = parser.add_subparsers(required=True, metavar="SHAPE")
    _repanel(shapes)

    summary = "a Wigley hull, with ALONG x DOWN panels on each side"
    wigley = _shape(shapes, "wigley", summary)
    wigley.add_argument(
        "--hull",
        type=wigley_hull,
        choices=WIGLEY_HULLS,
        help=f"one of Journee's four, or the parabolic hull; default: {Recipe.hull}",
    )

    summary = "a spheroid along x, with ALONG x GIRTH panels on each side; by default a hemisphere"
    spheroid = _shape(shapes, "spheroid", summary)
    spheroid.add_argument(
        "--submergence", type=not_negative, default=0.0, help="the depth of its axis"
    )

    summary = "an upright cylinder, with AROUND x DOWN panels on its side and RADIAL rings below"
    cylinder = _shape(shapes, "cylinder", summary)
    cylinder.add_argument(
        "--no-bottom", action="store_true", help="a column that stands on the bed"
    )

    _shape(shapes, "box", "a rectangular barge")

    summary = "a hull from a table of offsets at --draft, with about ALONG x GIRTH panels a side"
    offsets = _shape(shapes, "offsets", summary)
    offsets.add_argument("table", type=Path, help="text, CSV or xlsx: points, or a matrix")
    add_framing(offsets)
    offsets.add_argument(
        "--x-aft", action="store_true", help="the table's x grows towards the stern"
    )
    offsets.add_argument(
        "--freeboard",
        type=positive,
        nargs="?",
        const=float("inf"),
        default=0.0,
        metavar="HEIGHT",
        help="also mesh this far above the water; with no height, to the top of the table",
    )
