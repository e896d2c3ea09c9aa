"""The `potent` command."""

from collections.abc import Sequence

from impulsea_common.console import deck_parser, run_command


def main(arguments: Sequence[str] | None = None) -> int:
    parser = deck_parser("potent", "Solve the radiation and diffraction problems into TIMIT.P2R.")
    parser.add_argument("--resume", action="store_true", help="carry on from the last checkpoint")
    options = parser.parse_args(arguments)

    def work() -> None:
        # Imported late, so that --help answers at once.
        from potent.job import run_potent

        run_potent(options.folder, options.resume)

    return run_command("potent", work)
