"""`impulsea csv` and `impulsea filon`, which rework files of numbers."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from impulsea.commands.arguments import Commands, add_force, positive, write_new
from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.files import csv_text

# Frequencies times samples that are worked on at once.
_BATCH = 4_000_000


def _write(
    options: argparse.Namespace, suffix: str, header: Sequence[str], rows: Iterable[Iterable[float]]
) -> None:
    path = options.output or Path(options.file.name + suffix)
    text = csv_text(header, rows)
    write_new(path.parent, {path.name: text}, options.force)
    log.info(f"Wrote {path}: {len(text.splitlines()) - 1} rows.")


def _csv(options: argparse.Namespace) -> None:
    from math import tau

    from impulsea.exchange.frequency_files import read_curves

    table = read_curves(options.file)
    rows = (
        [*labels, tau / row[0], *row]
        for labels, curve in sorted(table.curves.items())
        for row in curve
    )
    _write(options, ".csv", [*table.labels, "frequency", "period", *table.values], rows)


def _filon(options: argparse.Namespace) -> None:
    import numpy as np

    from impulsea_common.decks.columns import read_time_series
    from impulsea_common.frequency_grid import GRID_RULE, frequency_grid
    from respon.transforms.filon import filon_weights

    table = read_time_series(options.file, "value")
    times, values = table.values.T
    if unit := table.headings[1].unit:
        log.info(f"The values stay in {unit.symbol}, so the transform is in {unit.symbol} s.")
    highest = options.max or np.pi / (times[1] - times[0]) / 2
    if (grid := frequency_grid(options.step or highest / 200, highest)) is None:
        raise InputError(f"--step and --max {GRID_RULE}")
    if np.abs(values[-max(2, len(values) // 20) :]).max() > 0.02 * np.abs(values).max():
        log.warning("the record has not decayed at its end, and is taken as zero beyond it.")
    frequencies, count = np.append(0, grid), len(grid)
    batches = np.array_split(frequencies, min(count, 1 + count * len(times) // _BATCH))
    result = np.concatenate([filon_weights(times, batch) @ values for batch in batches])
    columns = (
        frequencies,
        result.real,
        0.0 - result.imag,
        np.abs(result),
        np.angle(result, deg=True),
    )
    header = ["frequency", "cosine", "sine", "modulus", "phase"]
    _write(options, ".filon.csv", header, zip(*columns, strict=True))


def _parser(commands: Commands, name: str, summary: str, file: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    parser.add_argument("file", type=Path, help=file)
    parser.add_argument("-o", "--output", type=Path, help="default: after the file, in this folder")
    add_force(parser)
    return parser


def add_parser(commands: Commands) -> None:
    summary = "reorder a frequency-domain file as CSV, one curve after another"
    _parser(commands, "csv", summary, "an ifoptn file, or WAMIT's").set_defaults(run=_csv)
    summary = "the Fourier transform of a record: its integral times exp(-i omega t)"
    parser = _parser(commands, "filon", summary, "two columns: evenly spaced times, and values")
    parser.add_argument("--step", type=positive, help="in rad/s; default: 200 steps")
    parser.add_argument("--max", type=positive, help="default: half the Nyquist frequency")
    parser.set_defaults(run=_filon)
