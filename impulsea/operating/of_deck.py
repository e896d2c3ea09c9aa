"""`impulsea operability`: sweep a deck over its speeds, and write the study's files."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from impulsea.commands.arguments import check_new
from impulsea.operating import tables
from impulsea.operating.criteria import criteria_of
from impulsea.operating.gathering import Study
from impulsea.operating.stored import STUDY_NAME, deck_digest, is_a_study
from impulsea.operating.study import AtSpeed, Plan, at_speed
from impulsea.plots.layout import DEGREE
from impulsea.plots.polars import KNOT, speed_labels
from impulsea.reporting.of_deck import check_new_report, inputs_of
from impulsea.reporting.operability import share_rows
from impulsea.reporting.report import Contents, report_text
from impulsea.runs import loose_request, solved_folder
from impulsea.sweeping.cases import Case, make_cases
from impulsea.sweeping.sweep import about, solved_cases
from impulsea_common.console import collected_warnings, held_back, log
from impulsea_common.decks.criteria_table import StatedCriterion, read_criteria
from impulsea_common.decks.file_names import find_potential_control, find_response_control
from impulsea_common.decks.named_points import NamedPoint, read_named_points
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.decks.response_control import (
    SEA_WATER_DENSITY,
    ResponseControl,
    read_response_control,
)
from impulsea_common.decks.scatter_table import read_scatter_table
from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.errors import InputError, Place
from impulsea_common.files import replacing, write_texts
from impulsea_common.labelled import Results
from impulsea_common.netcdf import write_netcdf
from impulsea_common.p2r import P2R_NAME, read_p2r
from impulsea_common.solution import Setting
from impulsea_common.waves.climate import PeriodKind
from potent.setup.run import prepare_run
from respon.dimensions import Dimensions
from respon.labelling import labelled

_FITTINGS = "course_keeping_stiffness", "linear_roll_damping", "mean_displacement"


def _speeds(options: Namespace, own: float, gravity: float) -> list[float]:
    if not options.knots:
        return sorted(set(options.speeds or [own]))
    if (unit := length_unit_for(gravity)) is None:
        raise InputError("the mesh's gravity fits no unit of length, so give --speeds, not --knots")
    # Rounded, as the speed names each case's folder.
    return sorted({float(f"{knots * KNOT / unit.size:.6g}") for knots in options.knots})


def _plan(options: Namespace, gravity: float) -> Plan:
    kind = PeriodKind(options.period) if options.period else None
    return Plan(
        read_scatter_table(options.scatter, gravity, kind),
        options.gamma,
        options.spreading,
        tuple(dict.fromkeys(options.headings)),
        tuple(sorted(set(options.years))),
    )


def _checked_early(
    stated: list[StatedCriterion], control: ResponseControl, setting: Setting
) -> tuple[NamedPoint, ...]:
    """So that a slip in the criteria costs no solving. Returns the RCF's points."""
    if control.body_file is None:
        raise Place(control.path).error("operability needs the motions; name a BPF")
    control.body_file.find("BPF")
    points: tuple[NamedPoint, ...] = ()
    if control.points_file:
        path = control.points_file.find("table of points")
        points = read_named_points(path, setting.scales.gravity, len(setting.bodies))
    criteria_of(stated, Dimensions(setting, control.density or SEA_WATER_DENSITY), points)
    return points


def _beside(output: Path) -> dict[str, Path]:
    names = {name: f"{output.stem}-{name}.csv" for name in tables.NAMES}
    return {
        key: output.with_name(name)
        for key, name in (names | {"page": f"{output.stem}.html"}).items()
    }


def _check_outputs(output: Path, force: bool) -> None:
    """The files of an earlier study are replaced together."""
    if output.suffix.lower() != ".nc":
        raise Place(output).error("the name must end in .nc; the tables and the page go beside it")
    again, paths = force or is_a_study(output), _beside(output)
    check_new_report(paths.pop("page"), force)
    for path in (output, *paths.values()):
        check_new(path, again)


def _show(results: Results) -> None:
    log.info("Per cent of the time operable, and in brackets not judged:")
    for first, *cells in (["Heading", *speed_labels(results)], *share_rows(results)):
        log.info(f"{first.removesuffix(DEGREE):>8}" + "".join(f"{cell:>14}" for cell in cells))


def _write(output: Path, results: Results, fastest: AtSpeed, folder: Path) -> None:
    """The page opens with the body at its highest speed, and with what damps and holds it there."""
    request = fastest.outcome.request
    kept = {name: asker for name, asker in request.results.items() if name in _FITTINGS}
    outcome = replace(fastest.outcome, request=replace(request, results=kept))
    with held_back():
        own = labelled(outcome, ())
    title, inputs = results.attributes["title"], inputs_of(folder, outcome.solution)
    contents = Contents(title, outcome, own, [results], (), inputs)
    texts, paths = tables.csv_texts(results) | {"page": report_text(contents)}, _beside(output)
    with replacing(output) as scratch:
        write_netcdf(scratch, results)
        write_texts(output.parent, {paths[key].name: text for key, text in texts.items()})
    log.info(f"Wrote {output}, and beside it {', '.join(path.name for path in paths.values())}.")


def run_study(options: Namespace) -> None:
    folder = solved_folder(options.folder)
    _check_outputs(output := options.output or folder / STUDY_NAME, options.force)
    with collected_warnings() as warnings:
        deck = read_potential_control(find_potential_control(folder))
        control, digest = read_response_control(find_response_control(folder)), deck_digest(folder)
        with held_back():
            setting = prepare_run(replace(deck, speed=0.0)).setting
        gravity = setting.scales.gravity
        plan, stated = _plan(options, gravity), read_criteria(options.criteria, gravity)
        points = _checked_early(stated, control, setting)
    cases = list(make_cases(deck, {"speed": _speeds(options, deck.speed, gravity)}))

    def studied(case: Case, root: Path) -> AtSpeed:
        solution = read_p2r(root / case.name / P2R_NAME)
        with about(case) as own:
            request = loose_request(control, solution)
            criteria = criteria_of(stated, Dimensions(solution.setting, request.density), points)
            found = at_speed(request, solution, criteria, plan, own)
        log.info(f"{case.name}: judged in {plan.climate.shares.astype(bool).sum()} sea states")
        return found

    with solved_cases(folder, cases, options.scheduler, options.workers) as root:
        speeds = [studied(case, root) for case in cases]
    results = Study(plan, speeds).results(deck.title, warnings)
    results.attributes["made_from_deck"] = digest
    _show(results)
    _write(output, results, speeds[-1], folder)
