"""The options that describe a random sea, which several commands share."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from impulsea.commands.arguments import finite, positive
from impulsea_common.errors import InputError

if TYPE_CHECKING:
    from impulsea_common.solution import Solution
    from impulsea_common.waves.random_sea import RandomSea
    from respon.request import Request

_SWELL = ("HS", "TP", "OFFSET", "N", "GAMMA")


def add_directions(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--spreading",
        type=positive,
        metavar="N",
        help="spread the sea as cos^N over 90 degrees on each side; default: long-crested",
    )
    parser.add_argument(
        "--swell",
        type=finite,
        nargs="+",
        action="append",
        default=[],
        metavar="VALUE",
        help="HS TP OFFSET [N [GAMMA]]: add a JONSWAP system that travels OFFSET degrees "
        "anticlockwise from the heading, with its own spreading N (0: none); may be repeated",
    )


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--units",
        help="of a spectrum's file that does not state them: Hz, rad/s, or such as Hz,deg",
    )
    parser.add_argument(
        "--clockwise",
        action=argparse.BooleanOptionalAction,
        help="whether its directions run as a compass's do",
    )


def sea_of(options: argparse.Namespace, spectrum: Path | None, gravity: float) -> "RandomSea":
    """From a `spectrum`'s file, or else from --hs, --tp and --gamma."""
    from impulsea.api.random_seas import MeasuredSpectrum, SeaState, random_sea_of
    from impulsea.spectrum_file import read_spectrum
    from impulsea.spectrum_units import Given

    systems: list[SeaState | MeasuredSpectrum] = []
    if spectrum:
        table = read_spectrum(
            spectrum, Given.of(options.units, "--units"), options.clockwise, gravity
        )
        systems.append(MeasuredSpectrum(*table, spreading=options.spreading))
    else:
        systems.append(SeaState(options.hs, options.tp, options.gamma, spreading=options.spreading))
    for values in options.swell:
        if not 3 <= len(values) <= len(_SWELL):
            raise InputError(
                f"--swell has {len(values)} values; give HS TP OFFSET, and perhaps N and GAMMA"
            )
        height, period, offset, spreading = (*values, 0.0)[:4]
        try:
            systems.append(
                SeaState(height, period, *values[4:], spreading=spreading or None, offset=offset)
            )
        except InputError as error:
            raise InputError(f"--swell: {error}") from None
    return random_sea_of(systems)


def add_sea(parser: argparse.ArgumentParser) -> None:
    """All that statistics need."""
    parser.add_argument("--hs", type=positive, help="the significant height")
    parser.add_argument("--tp", type=positive, help="the peak period, in seconds")
    parser.add_argument("--gamma", type=positive, default=3.3, help="default: 3.3")
    parser.add_argument(
        "--spectrum", type=Path, metavar="FILE", help="a measured one, in place of --hs and --tp"
    )
    add_table_options(parser)
    add_directions(parser)
    parser.add_argument(
        "--headings", type=finite, nargs="+", default=[], help="default: those that were solved"
    )
    parser.add_argument(
        "--duration", type=positive, help="of the sea, for the largest values; default: 10800 s"
    )
    points = parser.add_mutually_exclusive_group()
    points.add_argument(
        "--point",
        type=finite,
        nargs=3,
        action="append",
        default=[],
        metavar=("X", "Y", "Z"),
        help="a place on the body whose motions are wanted; may be repeated",
    )
    points.add_argument(
        "--points",
        type=Path,
        metavar="FILE",
        help="a table of name, x, y and z; default: the RCF's POINTS",
    )


def has_sea(options: argparse.Namespace) -> bool:
    return any((options.hs, options.tp, options.spectrum, options.spreading, options.swell))


def sea_request(options: argparse.Namespace, request: "Request", solution: "Solution") -> "Request":
    """The request, with the statistics that the options of `add_sea` ask for."""
    import numpy as np

    from impulsea_common.decks.named_points import read_named_points

    if (options.hs, options.tp).count(None) != (2 if options.spectrum else 0):
        raise InputError("give either --hs and --tp, or --spectrum")
    gravity, named = solution.setting.scales.gravity, () if options.point else request.named_points
    if options.points:
        named = read_named_points(options.points, gravity, len(solution.setting.bodies))
    return replace(
        request,
        results={**request.results, "significant_motion": "statistics"},
        spectrum=sea_of(options, options.spectrum, gravity),
        sea_headings=tuple(dict.fromkeys(options.headings)),
        duration=options.duration or request.duration,
        points=np.reshape(options.point, (-1, 3)),
        named_points=named,
    )
