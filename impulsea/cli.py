"""The `impulsea` command, which holds the utilities."""

import argparse
from collections.abc import Sequence

from common.console import run_command
from common.version import __version__
from impulsea.commands import basis_flow, check, example, mesh, waves


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="impulsea", description="Utilities for the time-domain panel codes potent and respon."
    )
    parser.add_argument("--version", action="version", version=f"impulsea {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (example, mesh, check, basis_flow, waves):
        module.add_parser(commands)
    options = parser.parse_args(arguments)
    return run_command("impulsea", lambda: options.run(options))
