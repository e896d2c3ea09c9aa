"""One run of `respon` in a folder."""

from pathlib import Path

import numpy as np

from impulsea_common.console import collected_warnings, listening, log
from impulsea_common.deck_inputs import warn_of_changed_inputs
from impulsea_common.decks.file_names import find_response_control
from impulsea_common.decks.response_control import ResponseControl, read_response_control
from impulsea_common.files import replacing, write_texts
from impulsea_common.netcdf import write_netcdf
from impulsea_common.p2r import P2R_NAME, UNFINISHED_NAME, read_p2r
from impulsea_common.solution import Solution
from impulsea_common.version import __version__
from respon.answering import outcome_of
from respon.deck import request_of
from respon.labelling import RESULTS_NAME, labelled
from respon.outcome import Outcome
from respon.output import tables
from respon.output.leftovers import warn_of_leftovers
from respon.results.catalogue import groups_of
from respon.stored import stamp

LOG_NAME = "respon.log"


def _repeat_warnings_of_potent(folder: Path, solution: Solution) -> None:
    provenance = solution.provenance
    for warning in provenance.warnings:
        log.warning(f"from potent: {warning}")
    if not provenance.finished:
        log.warning(
            f"the run is unfinished, at {provenance.steps_solved} steps; do not design with it."
        )
    warn_of_changed_inputs(folder, provenance.control_text, provenance.inputs)


def _reuse_freed_memory() -> None:
    """glibc gives a freed array's pages back to the system, and faulting them in again can take a
    fifth of a run. Once it has freed one block of up to 32 MiB, it keeps smaller ones.
    """
    np.empty(32_000_000, np.uint8)


def read_run(folder: Path, partial: bool = False) -> tuple[ResponseControl, Solution]:
    _reuse_freed_memory()
    control = read_response_control(find_response_control(folder))
    solution = read_p2r(folder / (UNFINISHED_NAME if partial else P2R_NAME))
    _repeat_warnings_of_potent(folder, solution)
    return control, solution


def _texts(outcome: Outcome, header: list[str]) -> dict[str, str]:
    makers = dict.fromkeys(make for group in groups_of(outcome.request) for make in group.tables)
    made = (table for make in makers for table in make(outcome))
    return {name: "\n".join([*header, *lines, ""]) for name, lines in made}


def run_respon(folder: Path, partial: bool = False) -> None:
    messages: list[str] = []
    with listening(messages.append), collected_warnings() as warnings:
        log.info(f"respon, impulsea {__version__}")
        control, solution = read_run(folder, partial)
        outcome = outcome_of(request_of(control, solution), solution)
        results = labelled(outcome, warnings)
        results.attributes |= stamp(control, outcome.request, solution)
        header = tables.header(outcome.analysis, control.title)
        texts = _texts(outcome, header)
        warn_of_leftovers(folder, texts)
    texts[LOG_NAME] = "\n".join([*header, *messages, ""])
    with replacing(folder / RESULTS_NAME) as scratch:
        write_netcdf(scratch, results)
        write_texts(folder, texts)
    others = [name for name in texts if not name.startswith("irf.")]
    count = len(texts) - len(others)
    kernels = [f"{count} irf file{'s' * (count > 1)}"] if count else []
    names = [*others, RESULTS_NAME, *kernels]
    log.info(f"Wrote {', '.join(names[:-1])} and {names[-1]} in {folder.resolve()}")
