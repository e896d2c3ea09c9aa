"""Argument types and output handling that the subcommands share."""

import argparse
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from impulsea_common.errors import Place
from impulsea_common.files import write_texts

# argparse does not export the type of `add_subparsers`.
Commands = Any
_LARGEST, _MOST = 1e12, 1e9


def finite(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise argparse.ArgumentTypeError(f"'{text}' is not a number; write decimals with a point")
    if abs(value) >= _LARGEST:
        raise argparse.ArgumentTypeError(f"{text} is too large; keep it under {_LARGEST:g}")
    return value


def positive(text: str) -> float:
    if not finite(text) > 0:
        raise argparse.ArgumentTypeError(f"{text} must be above zero")
    if float(text) < 1 / _LARGEST:
        raise argparse.ArgumentTypeError(f"{text} is too small; give {1 / _LARGEST:g} or more")
    return float(text)


def not_negative(text: str) -> float:
    if finite(text) < 0:
        raise argparse.ArgumentTypeError(f"{text} must not be negative")
    return float(text)


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and float(text) > 0):
        raise argparse.ArgumentTypeError(f"'{text}' must be a whole number above zero")
    if float(text) >= _MOST:
        raise argparse.ArgumentTypeError(f"{text} is too large; keep it under {_MOST:g}")
    return int(text)


def add_output(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, default=Path(default), help=f"default: {default}"
    )
    add_force(parser)


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace files that already exist")


def check_new(path: Path, force: bool) -> None:
    """Make ready to write a file, unless that would lose one of the same name."""
    if path.is_dir():
        raise Place(path).error("this is a folder; give the name of a file")
    if path.exists() and not force:
        raise Place(path).error("this file already exists; choose another place, or add --force")
    path.parent.mkdir(parents=True, exist_ok=True)


def add_deck(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(), help="the deck's folder; default: here"
    )


def write_new(folder: Path, texts: Mapping[str, str], force: bool) -> None:
    """Write files, unless that would lose what a file of the same name holds."""
    for name, text in texts.items():
        path = folder / name
        check_new(path, force or (path.is_file() and path.read_text("utf-8", "replace") == text))
    write_texts(folder, texts)
