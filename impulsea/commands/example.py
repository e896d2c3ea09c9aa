"""`impulsea example`: copy a ready-to-run deck."""

import argparse
from pathlib import Path

from impulsea.commands.arguments import Commands, add_force, write_new
from impulsea_common.console import log
from impulsea_common.errors import InputError


def example_decks() -> dict[str, Path]:
    """A wheel holds inputs/ inside the package; a checkout holds it beside the package."""
    package = Path(__file__).resolve().parents[1]
    inputs = package / "inputs" if (package / "inputs").is_dir() else package.parent / "inputs"
    return {path.parent.name: path.parent for path in sorted(inputs.glob("*/FNAMES.TD"))}


def _run(options: argparse.Namespace) -> None:
    decks = example_decks()
    if options.name is None:
        for name, folder in decks.items():
            log.info(f"{name:18}{next(folder.glob('*.pcf')).read_text('utf-8').splitlines()[0]}")
        return
    if options.name not in decks:
        raise InputError(f"there is no example '{options.name}'; choose from {', '.join(decks)}")
    inputs = (".td", ".pcf", ".rcf", ".bpf", ".gdf", ".spl", ".py", ".csv")
    files = [
        path for path in sorted(decks[options.name].iterdir()) if path.suffix.lower() in inputs
    ]
    write_new(options.folder, {path.name: path.read_text("utf-8") for path in files}, options.force)
    names = ", ".join(path.name for path in files)
    log.info(f"Wrote {names} in {options.folder.resolve()}. There, run `potent` and then `respon`.")


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser("example", help="copy a ready-to-run deck, or list them")
    parser.add_argument("name", nargs="?", help="leave out to list the examples")
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: here")
    add_force(parser)
    parser.set_defaults(run=_run)
