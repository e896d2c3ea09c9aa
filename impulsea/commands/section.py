"""`impulsea section`: the command line."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, add_output, finite, positive


def _run(options: argparse.Namespace) -> None:
    from impulsea.sections.job import run_section

    run_section(options)


def add_parser(commands: Commands) -> None:
    summary = "coefficients, forces, reflection and transmission of a long structure's section"
    parser = commands.add_parser("section", help=summary, description=summary)
    shape, water = (
        parser.add_mutually_exclusive_group(required=True),
        parser.add_mutually_exclusive_group(),
    )
    shape.add_argument("outline", nargs="?", type=Path, help="columns y and z, round the section")
    shape.add_argument("--rectangle", type=positive, nargs=2, metavar=("BREADTH", "DRAFT"))
    water.add_argument("--depth", type=positive, help="default: deep water")
    water.add_argument("--bed", type=Path, help="columns y and z, along the sea bed")
    parser.add_argument("--heading", type=finite, default=90.0, help="default: 90, square to it")
    parser.add_argument("--step", type=positive, help="in rad/s; default: 40 steps")
    parser.add_argument("--max", type=positive, help="default: omega sqrt(B / 2g) = 2")
    parser.add_argument("--fineness", type=positive, default=1.0, help="2 doubles the elements")
    parser.add_argument("--density", type=positive, help="default: sea water's, 1025 in metres")
    parser.add_argument("--gravity", type=positive, default=9.80665, help="default: 9.80665")
    add_output(parser, "section")
    parser.set_defaults(run=_run)
