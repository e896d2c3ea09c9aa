"""The `respon` command."""

from collections.abc import Sequence

from impulsea_common.console import deck_parser, run_command


def main(arguments: Sequence[str] | None = None) -> int:
    parser = deck_parser(
        "respon", "Turn TIMIT.P2R into impulse responses, coefficients and motions."
    )
    parser.add_argument(
        "--partial", action="store_true", help="read the unfinished run in TIMIT.P2R.partial"
    )
    options = parser.parse_args(arguments)

    def work() -> None:
        # Imported late, so that --help answers at once.
        from respon.job import run_respon

        run_respon(options.folder, options.partial)

    return run_command("respon", work)
