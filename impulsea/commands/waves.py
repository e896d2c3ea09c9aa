"""`impulsea waves`: write an Incident Wave File."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from impulsea.commands.arguments import (
    Commands,
    add_output,
    finite,
    not_negative,
    positive,
    write_new,
)
from impulsea.commands.random_seas import add_directions, add_table_options, sea_of
from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.limits import MAX_FILE_BYTES, MAX_WAVE_SAMPLES

if TYPE_CHECKING:
    from impulsea.seas import Sea
    from impulsea_common.decks.incident_wave_file import Passage, WaveRecord


def _measured(options: argparse.Namespace) -> tuple["Sea", float, str]:
    """The sea, the duration wanted, and the unit of the elevations if the table shows it."""
    from impulsea.measured import read_elevations
    from impulsea.seas import measured_sea

    times, elevations, unit = read_elevations(options.file, options.gravity)
    length = float(times[-1] - times[0])
    if (options.duration or 0) > length * (1 + 1e-6):
        raise InputError(f"--duration is longer than the record, which lasts {length:g} s")
    return measured_sea(float(times[1] - times[0]), elevations), options.duration or length, unit


def _described(options: argparse.Namespace) -> tuple["Sea", str]:
    """The sea, and its title."""
    import numpy as np

    from impulsea.seas import Sea

    if options.kind == "regular":
        sea = Sea(np.array([2 * np.pi / options.period]), np.array([options.amplitude + 0j]))
        return sea, f"Regular wave: amplitude {options.amplitude:g}, period {options.period:g} s"
    return Sea(np.empty(0), np.empty(0, complex)), "Calm water"


def _random(options: argparse.Namespace, passage: "Passage") -> tuple["WaveRecord", str]:
    """The record, and its title."""
    from impulsea.synthesis import record_of_sea

    if options.seed < 0:
        raise InputError("--seed must not be negative")
    if file := getattr(options, "file", None):
        title = f"Random sea: the spectrum in {file.name}"
    else:
        title = f"Random sea: Hs {options.hs:g}, Tp {options.tp:g} s, gamma {options.gamma:g}"
    title += f", spreading {options.spreading or 0:g}" * bool(options.spreading)
    title += "".join(f", swell {' '.join(f'{v:g}' for v in each)}" for each in options.swell)
    sea, count = (
        sea_of(options, file, options.gravity),
        _sample_count(options.duration, options.step),
    )
    record = record_of_sea(
        passage, sea, options.duration, options.step, count, options.seed, options.ramp
    )
    return record, f"{title}, seed {options.seed}"


def _sample_count(duration: float, step: float) -> int:
    count = int(duration / step + 1e-6) + 1
    if not 2 <= count <= MAX_WAVE_SAMPLES:
        raise InputError(
            f"--duration and --step give {count} samples; give from 2 to {MAX_WAVE_SAMPLES}"
        )
    return count


def _run(options: argparse.Namespace) -> None:
    from impulsea.seas import record_at_body
    from impulsea_common.decks.incident_wave_file import Passage, wave_record_text

    depth = options.depth if options.depth > 0 else math.inf
    if options.speed**2 >= options.gravity * depth:
        raise InputError("--speed must be below sqrt(g h)")
    passage, unit = Passage(options.speed, options.heading, depth, options.gravity), ""
    if "seed" in options:
        record, title = _random(options, passage)
    else:
        if options.kind == "record":
            sea, duration, unit = _measured(options)
            title = f"The sea measured in {options.file.name}"
        else:
            (sea, title), duration = _described(options), options.duration
        count = _sample_count(duration, options.step)
        record = record_at_body(passage, sea, options.step, count, options.ramp)
    text, count = (
        wave_record_text(title, replace(record, made_for=passage, unit=unit)),
        len(record.elevations),
    )
    if len(text) > MAX_FILE_BYTES:
        raise InputError(
            "this record is too large for respon to read; lengthen --step, or shorten --duration"
        )
    write_new(options.output.parent, {options.output.name: text}, options.force)
    height = 4 * record.elevations.sum(axis=1).std()
    log.info(f"Wrote {options.output}: {count} samples; four standard deviations are {height:.4g}.")


def _kind(kinds: Commands, name: str, summary: str, *aliases: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = kinds.add_parser(
        name, aliases=aliases, help=summary, description=summary
    )
    parser.add_argument("--duration", type=positive, required=name != "record", help="in seconds")
    parser.add_argument("--step", type=positive, default=0.1, help="DLTSIM; default: 0.1 s")
    parser.add_argument("--speed", type=not_negative, default=0.0, help="the PCF's U; default: 0")
    parser.add_argument(
        "--heading", type=finite, default=180.0, help="BETA; default: 180, head seas"
    )
    parser.add_argument("--depth", type=finite, default=-1.0, help="the PCF's HBOT; default: deep")
    parser.add_argument(
        "--gravity",
        type=positive,
        default=9.80665,
        help="the GDF's GRAV; default: 9.80665, for metres",
    )
    parser.add_argument(
        "--ramp", type=not_negative, default=0.0, help="seconds for the waves to grow"
    )
    add_output(parser, "waves.iwf")
    parser.set_defaults(run=_run, kind=name)
    return parser


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser("waves", help="write an IWF, in the frame of the moving body")
    kinds = parser.add_subparsers(required=True, metavar="KIND")
    regular = _kind(kinds, "regular", "one regular wave, with a crest at the origin at t = 0")
    regular.add_argument("--amplitude", type=positive, required=True)
    regular.add_argument("--period", type=positive, required=True, help="its own, in seconds")
    peaked = _kind(kinds, "jonswap", "a random sea with the JONSWAP spectrum")
    peaked.add_argument("--gamma", type=positive, default=3.3, help="default: 3.3")
    developed = _kind(kinds, "pierson-moskowitz", "a fully developed random sea", "pm")
    developed.set_defaults(gamma=1.0)
    for random in (peaked, developed):
        random.add_argument("--hs", type=positive, required=True, help="the significant height")
        random.add_argument(
            "--tp", type=positive, required=True, help="the peak period, in seconds"
        )
    measured = _kind(kinds, "spectrum", "a random sea with a measured spectrum")
    measured.add_argument(
        "file", type=Path, help="text, CSV or xlsx, by frequency and perhaps direction"
    )
    add_table_options(measured)
    for random in (peaked, developed, measured):
        add_directions(random)
        random.add_argument("--seed", type=int, default=1, help="default: 1")
    record = _kind(kinds, "record", "a sea measured at a fixed point")
    record.add_argument(
        "file", type=Path, help="text, CSV or xlsx, with two columns: time and elevation"
    )
    _kind(kinds, "calm", "no waves, for a free decay")
