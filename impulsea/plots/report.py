"""`impulsea report`: one HTML page that needs no other file."""

import base64
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from impulsea.commands.arguments import check_new
from impulsea.decks import deck_folder
from impulsea.plots.curves import DRAWN_FROM, Plotter
from impulsea.plots.hulls import mesh_figure
from impulsea.plots.sources import Source, run_results
from impulsea.runs import LINEAR
from impulsea_common.console import collected_warnings, held_back, listening, log
from impulsea_common.deck_inputs import changed_inputs
from impulsea_common.decks.file_names import find_potential_control, find_response_control
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.decks.response_control import ResponseControl, read_response_control
from impulsea_common.decks.text import read_lines
from impulsea_common.errors import InputError
from impulsea_common.files import write_texts
from impulsea_common.labelled import Results
from impulsea_common.solution import Provenance, Solution
from impulsea_common.version import __version__
from respon.forces.domains import radiation_domain
from respon.outcome import Outcome

_MARK = '<meta name="generator" content="impulsea'
_OF_THE_BAND = "Trusted band for", "no frequency can be trusted", "Linear theory is singular"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64em; margin: 2em auto; padding: 0 1em; }
h1, li, td { overflow-wrap: anywhere; }
img { max-width: 100%; }
table { border-collapse: collapse; margin: 1em 0; }
th, td { border-bottom: 1px solid #ddd; padding: .2em 1.2em .2em 0; text-align: left; }
pre { background: #f4f4f4; padding: .8em; overflow-x: auto; }
.warnings { background: #fff4dc; border-left: 4px solid #d90; padding: .6em 2em; }
"""
_FIGURES = {
    "kernels": "Radiation impulse responses",
    "coefficients": "Added mass and damping",
    "excitation": "Wave impulse responses",
    "forces": "Exciting forces",
    "raos": "Motions in regular waves",
    "simulation": "Simulation",
}


def _tag(name: str, text: str) -> str:
    """Every piece of text enters the page through here."""
    return f"<{name}>{escape(text)}</{name}>"


def _table(rows: Iterable[Sequence[str]]) -> str:
    lines = (_tag("th", row[0]) + "".join(_tag("td", cell) for cell in row[1:]) for row in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _list(items: Iterable[str], kind: str = "") -> str:
    return f'<ul class="{kind}">' + "".join(_tag("li", item) for item in items) + "</ul>"


def _picture(title: str, figure: Figure) -> str:
    figure.savefig(buffer := io.BytesIO(), format="png", dpi=90, metadata={"Software": None})
    data = base64.b64encode(buffer.getvalue()).decode()
    return f'{_tag("h2", title)}<img alt="{escape(title)}" src="data:image/png;base64,{data}">'


def _numbers(values: Iterable[float]) -> list[str]:
    return [f"{value + 0.0:.5g}" for value in values]


def _method(solution: Solution, unit: str) -> Iterator[tuple[str, str]]:
    provenance, surface, hull = solution.provenance, solution.surface, solution.setting.hull
    if not surface:
        yield "Panels", f"{hull.description}, and {provenance.lid_panels} on the lid"
        yield "Method", f"{provenance.formulation} formulation, {provenance.basis_flow} basis flow"
        return
    length, attitude = solution.setting.scales.length, surface.attitude
    cells = f"{surface.cell_count} cells on the free surface"
    width = f"{surface.cell_size * length:.3g} {unit} wide at the waterline"
    yield "Panels", f"{hull.description}, and {cells}, {width}"
    about = ", linearised about the double-body flow" * bool(solution.setting.speed)
    yield "Method", f"panelled free surface{about}"
    if attitude:
        sinkage = f"sinkage {attitude.sinkage * length:.3g} {unit} amidships"
        yield "In calm water", f"{sinkage}, trim {math.degrees(attitude.trim):.3g} degrees bow down"
    yield "Attitude", "as it runs" if attitude and attitude.at_rest else "as it floats at rest"


def _conditions(control: ResponseControl, outcome: Outcome, results: Results) -> str:
    solution, given = outcome.analysis.solution, results.attributes
    provenance, length = solution.provenance, results["centre_of_gravity"].units
    depth = given["depth"]
    return _table(
        [
            ("Mesh", provenance.mesh_title),
            ("Response control", control.title),
            ("Solved", f"{provenance.created}, by impulsea {provenance.version}"),
            ("Speed", f"{given['speed']:g} {length}/s"),
            ("Depth", f"{depth:g} {length}" if math.isfinite(depth) else "deep water"),
            ("Density and gravity", f"{given['density']:g}, {given['gravity']:g}"),
            *_method(solution, length),
            ("Domain", radiation_domain(solution).description),
        ]
    )


def _hydrostatics(results: Results) -> Iterator[str]:
    for body in results["body"].values:
        names = ("volume", "centre_of_buoyancy", "centre_of_gravity")
        own = (results[name].sel(body=body) for name in names)
        yield _table((f"{v.description} ({v.units})", *_numbers(np.ravel(v.values))) for v in own)
    restoring, modes = results["restoring"].values, results["mode"].values.tolist()
    restoring = np.where(np.abs(restoring) < 1e-10 * np.abs(restoring).max(), 0.0, restoring)
    yield _tag("p", "Restoring coefficients from buoyancy and weight, per radian for rotations:")
    yield _table(
        [("", *modes), *((m, *_numbers(row)) for m, row in zip(modes, restoring, strict=True))]
    )


def _inputs(control: ResponseControl, outcome: Outcome) -> Iterator[str]:
    texts = {"PCF, as it was solved": outcome.analysis.solution.provenance.control_text}
    for path in filter(
        None, (control.path, control.body_file.search() if control.body_file else None)
    ):
        texts[path.name] = "\n".join(read_lines(path))
    return (_tag("h3", name) + _tag("pre", text) for name, text in texts.items())


def _figures(folder: Path, results: Results, solved: Provenance) -> Iterator[str]:
    try:
        if changed_inputs(folder, solved.control_text, solved.inputs):
            raise InputError("the deck has changed since it was solved")
        yield _picture("Mesh", mesh_figure(read_potential_control(find_potential_control(folder))))
    except InputError as error:
        log.warning(f"the mesh is not drawn: {error}.")
    plotter = Plotter([Source("impulsea", results)])
    for kind, title in _FIGURES.items():
        if plotter.can_draw(*DRAWN_FROM[kind]):
            yield _picture(title, getattr(plotter, kind)())
    if "rao" in results and len(results["rao"].values) > 3:
        yield _picture("Motions against heading", plotter.polar())


def write_report(path: Path, output: Path | None, force: bool) -> None:
    folder = deck_folder(path) or path
    messages: list[str] = []
    output = output or folder / "report.html"
    check_new(output, force or (output.is_file() and _MARK.encode() in output.read_bytes()[:400]))
    with listening(messages.append), collected_warnings() as warnings:
        outcome, results = run_results(path, (*LINEAR, "excitation_kernel"), ["displacement"])
        figures = list(_figures(folder, results, outcome.analysis.solution.provenance))
    with held_back():
        control = read_response_control(find_response_control(folder))
    title = results.attributes["title"] or "impulsea report"
    parts = [
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">{_MARK} {__version__}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{_tag('title', title)}<style>{_STYLE}</style></head><body>{_tag('h1', title)}",
        _conditions(control, outcome, results),
        _tag("h2", "Warnings"),
        _list(dict.fromkeys(warnings), "warnings") if warnings else _tag("p", "None."),
        _tag("h2", "Trusted band"),
        _list(line for line in messages if any(words in line for words in _OF_THE_BAND)),
        _tag("h2", "Hydrostatics"),
        *_hydrostatics(results),
        *figures,
        _tag("h2", "Inputs"),
        *_inputs(control, outcome),
        "</body></html>\n",
    ]
    write_texts(output.parent, {output.name: "\n".join(parts)})
    log.info(f"Wrote {output}")
