"""`impulsea plot` and `impulsea report`: the command lines."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, add_deck, add_force, finite, positive
from impulsea.commands.framing import add_framing
from impulsea.commands.random_seas import add_sea

KINDS = (
    "mesh",
    "kernels",
    "excitation",
    "coefficients",
    "forces",
    "raos",
    "polar",
    "simulation",
    "pressure",
)


def _plot(options: argparse.Namespace) -> None:
    from impulsea.plots.drawing import plot

    plot(options)


def _report(options: argparse.Namespace) -> None:
    from impulsea.reporting.of_deck import write_report

    write_report(options)


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser("plot", help="draw a mesh, or the results of one or more runs")
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument(
        "runs",
        type=Path,
        nargs="*",
        help="decks' folders, respon.nc files and WAMIT .1 to .4 files; or a mesh; default: here",
    )
    parser.add_argument("-o", "--output", type=Path, help=".png, .svg or .pdf; default: KIND.png")
    parser.add_argument("--modes", nargs="+", default=[], help="such as heave pitch; default: all")
    parser.add_argument("--headings", type=finite, nargs="+", default=[], help="in degrees")
    parser.add_argument(
        "--frequencies", type=positive, nargs="+", default=[], help="rad/s, for polar and pressure"
    )
    parser.add_argument("--ulen", type=positive, help="of the WAMIT files; default: the run's")
    parser.add_argument("--z", type=finite, default=0.0, help="for a mesh file: XBODY(3)")
    add_framing(parser)
    parser.set_defaults(run=_plot)

    parser = commands.add_parser("report", help="write one HTML page about a solved deck")
    add_deck(parser)
    parser.add_argument("-o", "--output", type=Path, help="default: report.html beside the deck")
    add_force(parser)
    parser.add_argument(
        "--operability",
        type=Path,
        metavar="FILE",
        help="default: any operability.nc beside the deck",
    )
    add_sea(parser)
    parser.set_defaults(run=_report)
