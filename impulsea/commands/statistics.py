"""`impulsea statistics`: a solved deck in a sea state."""

import argparse
import math
from dataclasses import replace
from typing import TYPE_CHECKING

from impulsea.commands.arguments import Commands, add_deck, finite, positive
from impulsea_common.console import log

if TYPE_CHECKING:
    from impulsea_common.labelled import Results

_QUANTITIES = ("motion", "velocity", "acceleration")


def _row(results: "Results", name: str, prefix: str, factor: float, **labels: float | str) -> str:
    values = (float(results[f"significant_{prefix}{each}"].sel(**labels)) for each in _QUANTITIES)
    return f"  {name:22}" + "".join(f"{factor * value:14.4g}" for value in values)


def _show(results: "Results", free: list[tuple[str, bool]], points: int) -> None:
    log.info("Significant amplitudes, which are twice the standard deviations:")
    length = results["significant_motion"].units
    for heading in results["heading"].values:
        log.info(f"{f'Heading {heading:g}':24}" + "".join(f"{each:>14}" for each in _QUANTITIES))
        for mode, turns in free:
            name, factor = (f"{mode} (deg)", 180 / math.pi) if turns else (f"{mode} ({length})", 1)
            log.info(_row(results, name, "", factor, heading=heading, mode=mode))
        for point, axis in ((point, axis) for point in range(1, points + 1) for axis in "xyz"):
            name = f"point {point}, {axis} ({length})"
            log.info(_row(results, name, "point_", 1, heading=heading, point=point, axis=axis))
        if "added_resistance" in results:
            force = results["added_resistance"].sel(heading=heading)
            log.info(f"  Mean added resistance: {float(force):.4g} {force.units}")


def _run(options: argparse.Namespace) -> None:
    import numpy as np

    from impulsea.runs import asking_for, read_finished_run
    from impulsea_common.waves.random_sea import RandomSea
    from impulsea_common.waves.spectrum import Spectrum
    from respon.answering import outcome_of
    from respon.labelling import labelled

    request, solution = read_finished_run(options.folder)
    request = asking_for(request, solution, ["rao"])
    if not request.asks("rao"):
        raise request.error(
            "results",
            "statistics need the RAOs: solve the radiation problem and some headings, and name a "
            "BPF that gives each mode an inertia",
        )
    in_sea = replace(
        request,
        results={"significant_motion": "statistics"},
        frequencies=np.empty(0),
        spectrum=RandomSea.of(Spectrum(options.hs, options.tp, options.gamma)),
        points=np.reshape(options.point, (-1, 3)),
    )
    results = labelled(outcome := outcome_of(in_sea, solution), ())
    labels, turns = results["mode"].values, solution.setting.is_rotation
    free = [(str(labels[mode - 1]), turns[mode - 1]) for mode in outcome.analysis.free_modes]
    _show(results, free, len(options.point))


def add_parser(commands: Commands) -> None:
    summary = "significant motions and mean added resistance in a JONSWAP sea"
    parser = commands.add_parser("statistics", aliases=["stats"], help=summary, description=summary)
    add_deck(parser)
    parser.add_argument("--hs", type=positive, required=True, help="the significant height")
    parser.add_argument("--tp", type=positive, required=True, help="the peak period, in seconds")
    parser.add_argument("--gamma", type=positive, default=3.3, help="default: 3.3")
    parser.add_argument(
        "--point",
        type=finite,
        nargs=3,
        action="append",
        default=[],
        metavar=("X", "Y", "Z"),
        help="a place on the body whose motions are wanted; may be repeated",
    )
    parser.set_defaults(run=_run)
