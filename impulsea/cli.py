"""The `impulsea` command, which holds the utilities."""

import argparse
from collections.abc import Sequence

from impulsea.commands import (
    basis_flow,
    check,
    compare,
    converge,
    decay,
    example,
    exchange,
    floating,
    mesh,
    operability,
    pictures,
    pressures,
    records,
    section,
    state_space,
    statistics,
    sweep,
    wave_field,
    waves,
)
from impulsea_common.console import run_command
from impulsea_common.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="impulsea", description="Utilities for the time-domain panel codes potent and respon."
    )
    parser.add_argument("--version", action="version", version=f"impulsea {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    before = (example, mesh, floating, check, basis_flow, waves, sweep, converge, section)
    results = (pictures, wave_field, compare, statistics, operability, decay)
    for module in (*before, *results, exchange, state_space, pressures, records):
        module.add_parser(commands)
    options = parser.parse_args(arguments)
    return run_command("impulsea", lambda: options.run(options))
