"""`impulsea report`: the report on a solved deck."""

from argparse import Namespace
from pathlib import Path

from impulsea.commands.arguments import check_new
from impulsea.commands.random_seas import has_sea, sea_request
from impulsea.operating.stored import stored_study
from impulsea.reporting.page import MARK
from impulsea.reporting.report import Contents, report_text
from impulsea.runs import LINEAR, asking_for, read_finished_run, solved_folder
from impulsea_common.console import collected_warnings, held_back, listening, log
from impulsea_common.decks.file_names import find_response_control
from impulsea_common.decks.response_control import read_response_control
from impulsea_common.decks.text import read_lines
from impulsea_common.files import write_texts
from impulsea_common.solution import Solution
from respon.answering import outcome_of
from respon.labelling import labelled
from respon.outcome import Outcome
from respon.results.catalogue import GROUPS

_OF_THE_BAND = "Trusted band for", "Linear theory is singular"


def check_new_report(path: Path, force: bool) -> None:
    """An earlier report may be replaced."""
    check_new(path, force or (path.is_file() and MARK.encode() in path.read_bytes()[:400]))


def inputs_of(folder: Path, solution: Solution) -> dict[str, str]:
    with held_back():
        control = read_response_control(find_response_control(folder))
    named = filter(None, (control.body_file, control.site.mooring_file, control.force_file))
    paths = filter(None, (control.path, *(name.search() for name in named)))
    texts = {path.name: "\n".join(read_lines(path)) for path in paths}
    return {"PCF, as it was solved": solution.provenance.control_text} | texts


def _outcome(options: Namespace) -> Outcome:
    """The linear results, any sea, and all that the RCF asks for but the flow on the panels."""
    request, solution = read_finished_run(options.folder, simulating=True)
    kept = [
        group.name
        for group in GROUPS
        if not any(axis.name.endswith("panel") for axis in group.results[0].axes)
    ]
    request = asking_for(request, solution, (*LINEAR, "excitation_kernel"), kept)
    if has_sea(options):
        request = sea_request(options, request, solution)
    return outcome_of(request, solution)


def write_report(options: Namespace) -> None:
    folder, messages = solved_folder(options.folder), list[str]()
    check_new_report(output := options.output or folder / "report.html", options.force)
    studies = stored_study(folder, options.operability)
    with listening(messages.append), collected_warnings() as warnings:
        results = labelled(outcome := _outcome(options), warnings)
    notes = [line for line in messages if line.startswith(_OF_THE_BAND)]
    inputs = inputs_of(folder, outcome.solution)
    contents = Contents(results.attributes["title"], outcome, results, studies, notes, inputs)
    write_texts(output.parent, {output.name: report_text(contents)})
    log.info(f"Wrote {output}")
