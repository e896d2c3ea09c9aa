"""The report's chapters, and which of them each result in the list belongs to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from impulsea.plots.quantities import Quantity
from impulsea.reporting import appendices, opening, operability
from impulsea.reporting.by_period import motions_by_period
from impulsea.reporting.page import Page, listed
from impulsea.reporting.showing import is_narrow, is_small, show, side_by_side, single_values
from impulsea_common.labelled import Results, Variable
from impulsea_common.version import __version__
from respon.diagnostics import SMALL_WAVES
from respon.outcome import Outcome
from respon.results import needs
from respon.results.catalogue import GROUPS

# These only restate an axis.
_RESTATED = ("period", "wavenumber", "encounter_frequency", "haskind_encounter_frequency")
# A table is enough for these, as they follow from a result that is drawn.
_NOT_DRAWN = re.compile(
    r"^(?:maximum|period_of)_(?!sectional)|velocity|^acceleration$|(?<!felt)_acceleration|point_motion"
)
# Few clients would read these.
_LEFT_TO_THE_FILE = re.compile(
    r"^period_of_(?!motion)|^spread_load$|^equivalent_damping|^(?:difference|long_wave|newman)_force"
)
# The attribute that says which waves a chapter's results are in.
_OPENINGS = {
    "Sea": ("sea", "The sea has {}."),
    "Simulation": ("simulated_sea", "The body is in {}."),
    "": ("", ""),
}


class Chapter(Enum):
    BODY = "Summary"
    MOTIONS = "Motions in regular waves"
    LOADS = "Loads in calm water and in regular waves"
    STATISTICS = "Statistics in irregular seas"
    SIMULATIONS = "Simulations"
    MATRICES = "Coefficients of the equations of motion"
    KERNELS = "Impulse responses"


@dataclass(frozen=True, eq=False)
class Contents:
    """`own` are the `outcome`'s results, and `added` any more that are to be shown with them.

    `messages` are the warnings and notes of the run, and `inputs` its files, by their names.
    """

    title: str
    outcome: Outcome
    own: Results
    added: Sequence[Results] = ()
    notes: Sequence[str] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)

    @property
    def every(self) -> list[Results]:
        """But for operability studies."""
        return [each for each in (*self.added, self.own) if not operability.is_operability(each)]

    @property
    def loaded(self) -> Results:
        """The first that know the body's loading."""
        return next((r for r in (self.own, *self.added) if "metacentric_height" in r), self.own)

    @property
    def with_raos(self) -> Results:
        """Those whose motions in regular waves are shown."""
        return next((each for each in self.every if "rao" in each), self.own)

    @property
    def warnings(self) -> list[str]:
        """But for a doubt of the report's own RAOs, where others take their place."""
        own = [w for w in self.own.warnings if self.with_raos is self.own or SMALL_WAVES not in w]
        return list(dict.fromkeys([*own, *(w for each in self.added for w in each.warnings)]))


def _is_of_a_sea(name: str, variable: Variable) -> bool:
    same = (
        group
        for group in GROUPS
        for result in group.results
        if result.name == name and len(result.axes) == len(variable.axes)
    )
    return any(needs.SPECTRUM in group.needs for group in same)


def chapter_of(name: str, variable: Variable) -> Chapter:
    axes = list(variable.axes)
    if "simulation_time" in axes or name.startswith("simulated"):
        return Chapter.SIMULATIONS
    if _is_of_a_sea(name, variable):
        return Chapter.STATISTICS
    if any(axis.endswith("time") for axis in axes):
        return Chapter.KERNELS
    if sum(axis.endswith("mode") for axis in axes) > 1:
        return Chapter.MATRICES
    if re.match(r"N\b(?!(?: m)? s)|Pa|M L\S* s-2", variable.units):
        return Chapter.LOADS
    return Chapter.MOTIONS if "frequency" in axes else Chapter.BODY


def _quantities(contents: Contents) -> Iterator[Quantity]:
    """Each once. An added result stands in for the report's own of that name."""
    seen: dict[str, list[Variable]] = {}
    for results in contents.every:
        for name, variable in results.items():
            if name in (*variable.axes, *_RESTATED, *opening.SHOWN, *appendices.SHOWN):
                continue
            earlier = [own for own in seen.get(name, ()) if own.axes.keys() == variable.axes.keys()]
            in_a_sea = chapter_of(name, variable) in (Chapter.STATISTICS, Chapter.SIMULATIONS)
            repeats = any(np.array_equal(own.values, variable.values) for own in earlier)
            if in_a_sea or not (repeats or (earlier and results is contents.own)):
                seen.setdefault(name, []).append(variable)
                yield Quantity(results, name)


def _other_loading(results: Results, first: Results) -> bool:
    names = ("mass", "restoring", "external_stiffness")
    has_one = "metacentric_height" in results
    return has_one and not all(np.allclose(results[n].values, first[n].values) for n in names)


def _fill(page: Page, contents: Contents, quantities: Sequence[Quantity], title: str) -> None:
    sets = list({id(each.results): each.results for each in quantities}.values())
    for count, results in enumerate(sets, start=1):
        own = [each for each in quantities if each.results is results]
        if title:
            page.section(f"{title} {count}" if len(sets) > 1 else f"The {title.lower()}")
        if words := results.attributes.get(_OPENINGS[title][0]):
            page.say(_OPENINGS[title][1].format(words))
        if _other_loading(results, contents.loaded):
            page.say("What follows is for another loading than the summary's.")
        _show_all(page, own, f"{title or 'Further'} data")


def _show_all(page: Page, quantities: Sequence[Quantity], of_single_values: str) -> None:
    left, narrow, single = [], [], list[tuple[str, str]]()
    for each in quantities:
        if _LEFT_TO_THE_FILE.search(each.name):
            left.append(each.name)
        elif is_small(each):
            single += single_values(each)
        elif is_narrow(each) and not each.name.endswith("significant_motion"):
            narrow.append(each)
        elif not show(page, each, not _NOT_DRAWN.search(each.name)):
            left.append(each.name)
    side_by_side(page, narrow)
    page.table(of_single_values, (), single)
    if left:
        names = [name.replace("_", " ") for name in left]
        page.say(f"The results also hold these, which are not shown: {listed(names)}.")


def report_text(contents: Contents) -> str:
    outcome, loaded = contents.outcome, contents.loaded
    page = Page(
        contents.title or "Seakeeping report", f"A seakeeping analysis by impulsea {__version__}"
    )
    sorted_out: dict[Chapter, list[Quantity]] = {chapter: [] for chapter in Chapter}
    for quantity in _quantities(contents):
        sorted_out[chapter_of(quantity.name, quantity.variable)].append(quantity)

    def fill(chapter: Chapter, each: str = "", appendix: bool = False) -> None:
        page.chapter(chapter.value, appendix)
        _fill(page, contents, sorted_out[chapter], each)

    page.chapter(Chapter.BODY.value)
    opening.summary(page, loaded, outcome, [name for each in contents.every for name in each])
    page.section("Further particulars")
    _fill(page, contents, sorted_out[Chapter.BODY], "")
    page.chapter("How far the results can be trusted")
    opening.doubts(page, contents.own, contents.warnings)
    page.chapter(Chapter.MOTIONS.value)
    if waves := contents.with_raos.attributes.get("linearised_for"):
        page.say(f"The nonlinear damping is linearised for {waves}.")
    _fill(page, contents, sorted_out[Chapter.MOTIONS], "")
    fill(Chapter.LOADS)
    fill(Chapter.STATISTICS, "Sea")
    motions_by_period(page, outcome, contents.own)
    for study in filter(operability.is_operability, contents.added):
        page.chapter("Operability")
        operability.chapter(page, study)
    fill(Chapter.SIMULATIONS, "Simulation")
    page.chapter("Method and inputs", appendix=True)
    messages = [*contents.notes, *(f"Warning: {warning}" for warning in contents.warnings)]
    appendices.method(page, outcome.solution, contents.own, messages, contents.inputs)
    fill(Chapter.MATRICES, appendix=True)
    appendices.coefficients(page, contents.every)
    fill(Chapter.KERNELS, appendix=True)
    appendices.kernels(page, contents.every)
    return page.html()
