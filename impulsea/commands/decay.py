"""`impulsea decay`: roll damping from a record of a free decay."""

import argparse
import math
from pathlib import Path

from impulsea.commands.arguments import Commands, finite
from impulsea_common.console import log


def _run(options: argparse.Namespace) -> None:
    from impulsea.api.decay import fit_roll_decay

    fit = fit_roll_decay(
        options.record,
        column=options.column,
        start=options.start,
        end=options.end,
        cubic=options.cubic,
    )
    assert fit.amplitudes
    first, last = fit.amplitudes
    log.info(
        f"The period is {fit.period:.5g} s. The fit follows the roll from "
        f"{math.degrees(first):.3g} to {math.degrees(last):.3g} degrees, about an offset of "
        f"{math.degrees(fit.offset):.2g}, and misses it by {math.degrees(fit.misfit):.2g} (rms)."
    )
    log.info("Amplitude (deg)   Share of critical damping")
    for amplitude in (last, (first + last) / 2, first):
        log.info(f"{math.degrees(amplitude):15.2f}   {fit.share_of_critical(amplitude):.3%}")
    terms = fit.linear, fit.quadratic, *[fit.cubic] * options.cubic
    log.info("This line of a BPF gives the ship that damping, at any scale:")
    log.info("ROLL_DECAY = " + " ".join(f"{term:.5g}" for term in terms))


def add_parser(commands: Commands) -> None:
    summary = "fit roll damping to a record of a free decay"
    parser = commands.add_parser("decay", help=summary, description=summary)
    parser.add_argument("record", type=Path, help="a table with columns of time and roll")
    parser.add_argument("--column", help="the roll's, by name or by number from 1; default: found")
    parser.add_argument("--start", type=finite, help="in seconds; default: at the release")
    parser.add_argument("--end", type=finite, help="default: where the free roll ends")
    parser.add_argument("--cubic", action="store_true", help="fit a cubic term too")
    parser.set_defaults(run=_run)
