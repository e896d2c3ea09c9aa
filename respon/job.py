"""One run of `respon` in a folder."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from common.console import listening, log
from common.decks.body_properties import read_body_properties
from common.decks.file_names import find_potential_control, find_response_control
from common.decks.response_control import Output, ResponseControl, read_response_control
from common.decks.text import read_lines
from common.errors import InputError
from common.files import write_texts
from common.geometry.hydrostatics import hydrostatics
from common.p2r import P2R_NAME, UNFINISHED_NAME, read_p2r
from common.solution import Solution
from common.version import __version__
from respon import tables
from respon.analysis import Analysis
from respon.body import Body, body_from, floating_freely
from respon.diagnostics import Diagnostics
from respon.requests import check_requests

LOG_NAME = "respon.log"


def _read_body(control: ResponseControl, solution: Solution) -> Body:
    statics, named = hydrostatics(solution.setting.hull), control.body_file
    if named is None:
        return floating_freely(statics)
    if Output.MOTIONS not in control.outputs and named.search() is None:
        log.warning(f"{named.place}: the BPF does not exist, so static.dat takes CG(3) as 0.")
        return floating_freely(statics)
    properties = read_body_properties(named.find("BPF"), len(solution.modes))
    return body_from(properties, statics, solution.setting.scales, control.density)


def _repeat_warnings_of_potent(folder: Path, solution: Solution) -> None:
    provenance = solution.provenance
    for warning in provenance.warnings:
        log.warning(f"from potent: {warning}")
    if not provenance.finished:
        log.warning(
            f"the run is unfinished, at {provenance.steps_solved} steps; do not design with it."
        )
    try:
        path = find_potential_control(folder)
        if "\n".join(read_lines(path)).split() != provenance.control_text.split():
            log.warning(
                f"{path} is not the PCF that made this solution; run potent again to use it."
            )
    except InputError:
        return


def analyse(folder: Path, partial: bool = False) -> tuple[ResponseControl, Analysis]:
    control = read_response_control(find_response_control(folder))
    solution = read_p2r(folder / (UNFINISHED_NAME if partial else P2R_NAME))
    check_requests(control, solution)
    analysis = Analysis(
        solution,
        _read_body(control, solution),
        control.frequencies * solution.setting.scales.time,
        control.radiation_integration,
        control.diffraction_integration,
        control.haskind_headings,
        control.motions_by_haskind,
    )
    if Output.MOTIONS in control.outputs:
        inertia = np.diag(analysis.body.mass)[np.array(analysis.free_modes) - 1]
        if control.body_file and (inertia <= 0).any():
            mode = analysis.free_modes[int(inertia.argmin())]
            raise control.body_file.place.error(
                f"this BPF gives mode {mode} no inertia; give its radius of gyration, or hold the "
                "mode with IRAD = 0 and MODE"
            )
    _repeat_warnings_of_potent(folder, solution)
    return control, analysis


def diagnose(control: ResponseControl, analysis: Analysis) -> None:
    def asks(*outputs: Output) -> bool:
        return any(output in control.outputs for output in outputs)

    diagnostics, moves = Diagnostics(analysis), asks(Output.MOTIONS)
    by_haskind = moves and control.motions_by_haskind
    if asks(Output.STEADY_FORCES):
        diagnostics.continuation(analysis.steady.asymptotics, "MAXTR")
    if (
        asks(Output.RADIATION_RESPONSES, Output.RADIATION_COEFFICIENTS, Output.HASKIND_RESPONSES)
        or moves
    ):
        diagnostics.radiation(asks(Output.RADIATION_COEFFICIENTS))
    if asks(Output.HASKIND_RESPONSES):
        diagnostics.waves(analysis.haskind, False, asks(Output.HASKIND_FORCES) or by_haskind)
    transformed = asks(Output.DIFFRACTION_FORCES) or (moves and not by_haskind)
    if transformed or asks(Output.DIFFRACTION_RESPONSES):
        diagnostics.waves(analysis.diffraction, True, transformed)
    if moves:
        diagnostics.motions()


def _log_steady_limits(analysis: Analysis) -> None:
    steady = analysis.steady
    for name, limit in (
        ("linear pressure, as in itoptn.1", steady.linear_limit),
        ("full Bernoulli pressure", steady.full_limit),
    ):
        log.info(
            f"Steady limits by {name}: Fx = {limit[0]:.5E} (resistance {-limit[0]:.5E}), "
            f"Fz = {limit[2]:.5E} (sinkage force), My = {limit[4]:.5E} (trim moment)"
        )


def _tables(control: ResponseControl, analysis: Analysis) -> Iterator[tables.Table]:
    outputs = control.outputs
    yield tables.static_table(analysis)
    if Output.STEADY_FORCES in outputs:
        _log_steady_limits(analysis)
        yield tables.steady_table(analysis)
    if Output.RADIATION_RESPONSES in outputs:
        yield from tables.radiation_tables(analysis)
    if Output.HASKIND_RESPONSES in outputs:
        yield from tables.excitation_tables(analysis.haskind, "H")
    if Output.DIFFRACTION_RESPONSES in outputs:
        yield from tables.excitation_tables(analysis.diffraction, "D")
    if Output.RADIATION_COEFFICIENTS in outputs:
        yield tables.coefficient_table(analysis)
    if Output.HASKIND_FORCES in outputs:
        source = analysis.haskind
        yield tables.wave_table(
            analysis, "ifoptn.2", source.headings, source.modes, analysis.haskind_forces
        )
    if Output.DIFFRACTION_FORCES in outputs:
        headings, modes = analysis.diffraction.headings, analysis.diffraction.modes
        yield tables.wave_table(analysis, "ifoptn.3", headings, modes, analysis.diffraction_forces)
    if Output.MOTIONS in outputs:
        headings, modes = analysis.driving.headings, analysis.free_modes
        yield tables.wave_table(analysis, "ifoptn.4", headings, modes, analysis.motions)


def run_respon(folder: Path, partial: bool = False) -> None:
    messages: list[str] = []
    with listening(messages.append):
        log.info(f"respon, impulsea {__version__}")
        control, analysis = analyse(folder, partial)
        diagnose(control, analysis)
        header = tables.header(analysis, control.title)
        texts = {
            name: "\n".join([*header, *lines, ""]) for name, lines in _tables(control, analysis)
        }
    texts[LOG_NAME] = "\n".join([*header, *messages, ""])
    write_texts(folder, texts)
    others = [name for name in texts if not name.startswith("irf.")]
    log.info(
        f"Wrote {', '.join(others)} and {len(texts) - len(others)} irf files in {folder.resolve()}"
    )
