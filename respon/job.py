"""One run of `respon` in a folder."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from impulsea_common.console import collected_warnings, listening, log
from impulsea_common.deck_inputs import warn_of_changed_inputs
from impulsea_common.decks.body_properties import read_body_properties
from impulsea_common.decks.file_names import find_response_control
from impulsea_common.decks.response_control import Output, ResponseControl, read_response_control
from impulsea_common.errors import Place
from impulsea_common.files import replacing, write_texts
from impulsea_common.netcdf import write_netcdf
from impulsea_common.p2r import P2R_NAME, UNFINISHED_NAME, read_p2r
from impulsea_common.solution import Solution
from impulsea_common.version import __version__
from respon.analysis import Analysis
from respon.body import Structure, structure_of, without_loading
from respon.outcome import Outcome
from respon.output import local_tables, tables
from respon.output.diagnostics import Diagnostics
from respon.output.requests import check_requests
from respon.output.results import RESULTS_NAME, labelled
from respon.transforms.asymptotics import Asymptotics

LOG_NAME = "respon.log"


def read_structure(control: ResponseControl, solution: Solution) -> Structure:
    named, properties = control.body_file, without_loading(solution)
    if named and (control.moves or named.search()):
        properties = read_body_properties(
            named.find("BPF"), len(solution.setting.bodies), len(solution.modes)
        )
    elif named:
        log.warning(f"{named.place}: the BPF does not exist, so static.dat takes CG(3) as 0.")
    structure = structure_of(solution, properties, control.density)
    for mode in solution.radiation.modes if solution.radiation and control.moves else ():
        if structure.mass[mode - 1, mode - 1] <= 0:
            rigid = mode - 1 in solution.setting.rigid_rows
            raise Place(properties.path).error(
                f"this BPF gives mode {mode} no inertia; "
                + (
                    "give its radius of gyration, or hold it with IRAD = 0 and MODE"
                    if rigid
                    else "generalized modes need IMASS = 1"
                )
            )
    return structure


def _repeat_warnings_of_potent(folder: Path, solution: Solution) -> None:
    provenance = solution.provenance
    for warning in provenance.warnings:
        log.warning(f"from potent: {warning}")
    if not provenance.finished:
        log.warning(
            f"the run is unfinished, at {provenance.steps_solved} steps; do not design with it."
        )
    warn_of_changed_inputs(folder, provenance.control_text, provenance.inputs)


def analysis_of(control: ResponseControl, solution: Solution, structure: Structure) -> Analysis:
    return Analysis(
        solution,
        structure,
        control.frequencies * solution.setting.scales.time,
        control.radiation_integration,
        control.diffraction_integration,
        control.haskind_headings,
        control.motions_by_haskind,
    )


def read_run(folder: Path, partial: bool = False) -> tuple[ResponseControl, Solution]:
    control = read_response_control(find_response_control(folder))
    solution = read_p2r(folder / (UNFINISHED_NAME if partial else P2R_NAME))
    _repeat_warnings_of_potent(folder, solution)
    return control, solution


def outcome_of(control: ResponseControl, solution: Solution) -> Outcome:
    """Refuses what the solution cannot give, and warns of what cannot be trusted."""
    check_requests(control, solution)
    analysis = analysis_of(control, solution, read_structure(control, solution))
    diagnose(control, analysis)
    return Outcome(control, analysis)


def diagnose(control: ResponseControl, analysis: Analysis) -> None:
    def asks(*outputs: Output) -> bool:
        return any(output in control.outputs for output in outputs)

    diagnostics, solution, moves = Diagnostics(analysis), analysis.solution, asks(Output.MOTIONS)
    by_haskind = moves and control.motions_by_haskind
    local = asks(Output.LOCAL_QUANTITIES, Output.MOMENTUM_DRIFT, Output.PRESSURE_DRIFT)
    if asks(Output.STEADY_FORCES) and solution.steady:
        diagnostics.continuation(Asymptotics(solution.setting, analysis.steady.times), "MAXTR")
    transformed = asks(Output.RADIATION_COEFFICIENTS) or (local and not solution.diffraction)
    if transformed or control.moves or asks(Output.RADIATION_RESPONSES, Output.HASKIND_RESPONSES):
        diagnostics.radiation(transformed)
    if asks(Output.HASKIND_RESPONSES):
        diagnostics.waves(analysis.haskind, False, asks(Output.HASKIND_FORCES) or by_haskind)
    transformed = asks(Output.DIFFRACTION_FORCES) or (moves and not by_haskind) or local
    if solution.diffraction and (
        transformed or asks(Output.DIFFRACTION_RESPONSES, Output.SIMULATION)
    ):
        diagnostics.waves(analysis.diffraction, True, transformed)
    if moves:
        diagnostics.motions()


def _log_steady_limits(analysis: Analysis) -> None:
    steady, bodies = analysis.steady, analysis.solution.setting.bodies
    limits = {
        "linear pressure, as in itoptn.1": steady.linear_limit,
        "full Bernoulli pressure": steady.full_limit,
    }
    for (index, frame), (name, limit) in product(enumerate(bodies, 1), limits.items()):
        along, upward, trim = limit[frame.rigid][::2]
        log.info(
            f"Steady limits{f' of body {index}' * (len(bodies) > 1)} by {name}: Fx = {along:.5E} "
            f"(resistance {-along:.5E}), Fz = {upward:.5E} (sinkage force), My = {trim:.5E} (trim "
            "moment)"
        )


def _tables(outcome: Outcome) -> Iterator[tables.Table]:
    analysis, outputs = outcome.analysis, outcome.control.outputs
    yield tables.static_table(analysis)
    if Output.STEADY_FORCES in outputs:
        _log_steady_limits(analysis)
        yield tables.steady_table(analysis)
    if Output.RADIATION_RESPONSES in outputs:
        yield from tables.radiation_tables(analysis)
    if Output.HASKIND_RESPONSES in outputs:
        yield from tables.excitation_tables(analysis.haskind, outcome.haskind_kernels, "Haskind")
    if Output.DIFFRACTION_RESPONSES in outputs:
        yield from tables.excitation_tables(
            analysis.diffraction, outcome.diffraction_kernels, "Diffraction"
        )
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
    if Output.LOCAL_QUANTITIES in outputs:
        yield from local_tables.local_tables(outcome)
    yield from local_tables.drift_tables(outcome)
    if Output.SIMULATION in outputs:
        yield from local_tables.simulation_tables(outcome)


def run_respon(folder: Path, partial: bool = False) -> None:
    messages: list[str] = []
    with listening(messages.append), collected_warnings() as warnings:
        log.info(f"respon, impulsea {__version__}")
        outcome = outcome_of(*read_run(folder, partial))
        header = tables.header(outcome.analysis, outcome.control.title)
        texts = {name: "\n".join([*header, *lines, ""]) for name, lines in _tables(outcome)}
        results = labelled(outcome).finished(warnings)
    texts[LOG_NAME] = "\n".join([*header, *messages, ""])
    with replacing(folder / RESULTS_NAME) as scratch:
        write_netcdf(scratch, results)
        write_texts(folder, texts)
    others = [name for name in texts if not name.startswith("irf.")]
    count = len(texts) - len(others)
    log.info(
        f"Wrote {', '.join(others)}, {RESULTS_NAME} and {count} irf files in {folder.resolve()}"
    )
