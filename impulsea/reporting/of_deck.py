"""`impulsea report`: the report on a solved deck."""

from collections.abc import Iterator
from pathlib import Path

from impulsea.commands.arguments import check_new
from impulsea.decks import deck_folder
from impulsea.plots.sources import run_results
from impulsea.reporting.page import MARK
from impulsea.reporting.report import Contents, report_text
from impulsea.runs import LINEAR
from impulsea_common.console import held_back, listening, log
from impulsea_common.decks.file_names import find_response_control
from impulsea_common.decks.response_control import read_response_control
from impulsea_common.decks.text import read_lines
from impulsea_common.files import write_texts
from respon.results.catalogue import GROUPS

_OF_THE_BAND = "Trusted band for", "Linear theory is singular"


def check_new_report(path: Path, force: bool) -> None:
    """An earlier report may be replaced."""
    check_new(path, force or (path.is_file() and MARK.encode() in path.read_bytes()[:400]))


def _inputs(folder: Path) -> Iterator[tuple[str, str]]:
    with held_back():
        control = read_response_control(find_response_control(folder))
    named = filter(None, (control.body_file, control.site.mooring_file, control.force_file))
    for path in filter(None, (control.path, *(name.search() for name in named))):
        yield path.name, "\n".join(read_lines(path))


def contents_of_deck(path: Path) -> Contents:
    """The linear results, and all else that the RCF asks for but the flow on the panels."""
    kept = [
        group.name
        for group in GROUPS
        if not any(axis.name.endswith("panel") for axis in group.results[0].axes)
    ]
    messages: list[str] = []
    with listening(messages.append):
        outcome, results = run_results(path, (*LINEAR, "excitation_kernel"), kept)
    solved = {"PCF, as it was solved": outcome.solution.provenance.control_text}
    return Contents(
        results.attributes["title"],
        outcome,
        results,
        notes=[line for line in messages if line.startswith(_OF_THE_BAND)],
        inputs=solved | dict(_inputs(deck_folder(path) or path)),
    )


def write_report(path: Path, output: Path | None, force: bool) -> None:
    output = output or (deck_folder(path) or path) / "report.html"
    check_new_report(output, force)
    write_texts(output.parent, {output.name: report_text(contents_of_deck(path))})
    log.info(f"Wrote {output}")
