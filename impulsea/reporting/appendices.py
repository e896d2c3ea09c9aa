"""What another engineer needs to check the work: the method, the inputs and the kernels."""

from collections.abc import Iterable, Iterator, Mapping

from impulsea.plots.curves import DRAWN_FROM, Plotter
from impulsea.plots.quantities import written_units
from impulsea.plots.sources import Source
from impulsea.reporting.page import Page
from impulsea_common.labelled import Results
from impulsea_common.solution import Solution
from respon.forces.domains import radiation_domain

# The results that these figures show.
SHOWN = (
    *("added_mass", "damping", "radiation_kernel", "fitted_tail"),
    *(f"{by}{of}_kernel" for by in ("", "haskind_") for of in ("excitation", "scattering")),
)


def _method(solution: Solution, unit: str) -> Iterator[tuple[str, str]]:
    provenance, surface, hull = solution.provenance, solution.surface, solution.setting.hull
    yield "Mesh", provenance.mesh_title
    yield "Solved", f"{provenance.created}, by impulsea {provenance.version}"
    yield "Domain", radiation_domain(solution).description
    if not surface:
        yield "Panels", f"{hull.description}, and {provenance.lid_panels} on the lid"
        yield "Method", f"{provenance.formulation} formulation, {provenance.basis_flow} basis flow"
        return
    cells = f"{surface.cell_count} cells on the free surface"
    width = f"{surface.cell_size * solution.setting.scales.length:.3g} {unit} wide at the waterline"
    yield "Panels", f"{hull.description}, and {cells}, {width}"
    about = ", linearised about the double-body flow" * bool(solution.setting.speed)
    yield "Method", f"panelled free surface{about}"
    running = solution.setting_at_rest is not solution.setting
    yield "Attitude", "as it runs" if running else "as it floats at rest"


def method(
    page: Page,
    solution: Solution,
    results: Results,
    messages: Iterable[str],
    inputs: Mapping[str, str],
) -> None:
    unit = written_units(results["centre_of_gravity"].units)
    page.table("The solution", (), _method(solution, unit), words=True)
    page.section("The program's own messages")
    page.items(messages, "small")
    for name, text in inputs.items():
        if text:
            page.section(name)
            page.verbatim(text)


def _figure(page: Page, every: Iterable[Results], kind: str, caption: str) -> None:
    for results in every:
        if (plotter := Plotter([Source("", results)])).can_draw(*DRAWN_FROM[kind]):
            page.figure(caption, getattr(plotter, kind)())
            return


def coefficients(page: Page, every: Iterable[Results]) -> None:
    _figure(page, every, "coefficients", "Added mass and wave damping of each mode's own motion")


def kernels(page: Page, every: Iterable[Results]) -> None:
    caption = "The force that follows an impulsive {}"
    _figure(page, every, "excitation", caption.format("wave, which passes the origin at t = 0"))
    _figure(page, every, "kernels", caption.format("motion in the same mode"))
