"""The text files of the manual's section 5."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import product

import numpy as np

from impulsea_common.errors import RunError
from impulsea_common.units import Array
from impulsea_common.version import __version__
from respon.analysis import Analysis
from respon.forces.excitation import Excitation
from respon.forces.steady import along_course
from respon.outcome import Outcome, WaveKernels
from respon.output.numbers import lines_of

Table = tuple[str, list[str]]
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def header(analysis: Analysis, control_title: str) -> list[str]:
    provenance, now = analysis.solution.provenance, datetime.now()
    state = "" if provenance.finished else " from an UNFINISHED run"
    return [
        f"impulsea {__version__} job on: "
        f"{now:%d}-{_MONTHS[now.month - 1]}-{now:%y at: %H:%M:%S}{state}",
        f"GDF header: {provenance.mesh_title}",
        f"PCF header: {provenance.control_title}",
        f"RCF header: {control_title}",
    ]


def rows(*columns: Array | Sequence[float]) -> list[str]:
    """Whole-number columns stay whole. Each argument is one column, or several side by side."""
    blocks = [np.asarray(block).reshape(len(block), -1) for block in columns]
    if not all(np.isfinite(block).all() for block in blocks):
        raise RunError("a result is not a finite number, so nothing was written")
    return lines_of(blocks)


def heading_label(heading: float) -> str:
    return np.format_float_positional(heading, trim="-").replace(".", "p")


def _pair_label(force: int, motion: int) -> str:
    return f"{force}{'_' if max(force, motion) > 9 else ''}{motion}"


def static_table(outcome: Outcome) -> Iterator[Table]:
    structure = outcome.analysis.structure
    lines = ["Hydrostatic and gravitational restoring coefficients:", *rows(structure.restoring)]
    for statics, centre, radii in zip(
        structure.statics, structure.centres_of_gravity, structure.radii_of_gyration, strict=True
    ):
        lines += ["Volume and wetted surface area:", *rows([statics.volume], [statics.wetted_area])]
        lines += ["Centre of buoyancy:", *rows(statics.centre_of_buoyancy[None])]
        lines += ["Centre of gravity:", *rows(centre[None]), "Radii of gyration:", *rows(radii)]
    yield "static.dat", lines


def steady_table(outcome: Outcome) -> Iterator[Table]:
    steady, setting = outcome.analysis.steady, outcome.setting
    title = f"Calm-water forces after a sudden start, Fn={setting.speed:.6g}: t, Fx, Fz, My"
    yield "itoptn.1", [title, *rows(steady.times, along_course(steady.history, setting))]


def radiation_tables(outcome: Outcome) -> Iterator[Table]:
    analysis = outcome.analysis
    response, modes = analysis.radiation, analysis.radiating_modes
    constants = np.array([response.added_mass, response.damping, response.restoring])
    for force in modes:
        for column, motion in enumerate(modes):
            title = (
                f"Radiation impulse response, force j={force}, motion k={motion}, "
                f"Fn={analysis.solution.setting.speed:.6g}, by "
                f"{analysis.radiation_integration.value}: a, b, c; then t, K"
            )
            kernel = rows(response.times, response.kernel[:, force - 1, column])
            first = rows(constants[None, :, force - 1, column])
            yield f"irf.{_pair_label(force, motion)}", [title, *first, *kernel]


def excitation_tables(excitation: Excitation, kernels: WaveKernels, name: str) -> Iterator[Table]:
    speed = excitation.solution.setting.speed
    for ((heading, part), kernel), mode in product(kernels.items(), excitation.modes):
        label, subject = f"irf.{mode}{name[0]}.{heading_label(heading)}", f"heading={heading:g}"
        if part:
            label, subject = f"{label}.{part}", f"{subject}, part={part}"
        title = f"{name} impulse response, force j={mode}, {subject}, Fn={speed:.6g}: t, K_D, K_S"
        lines = rows(kernel.times, kernel.total[:, mode - 1], kernel.scattered[:, mode - 1])
        yield label, [title, *lines]


def periods(analysis: Analysis) -> Array:
    return 2 * np.pi / analysis.frequencies * analysis.solution.setting.scales.time


def label_columns(*axes: Iterable[float]) -> list[Array]:
    """One column for each axis, running through every combination with the last axis fastest."""
    return [grid.ravel() for grid in np.meshgrid(*map(np.array, axes), indexing="ij")]


def coefficient_table(outcome: Outcome) -> Iterator[Table]:
    analysis, modes = outcome.analysis, outcome.analysis.radiating_modes
    added_mass, damping = (values[:, np.array(modes) - 1] for values in outcome.coefficients)
    damping = damping / analysis.frequencies[:, None, None]
    labels = label_columns(periods(analysis), modes, modes)
    yield "ifoptn.1", rows(*labels, added_mass.ravel(), damping.ravel())


def complex_columns(values: Array) -> list[Array]:
    values = values.ravel() + 0.0
    return [np.abs(values), np.angle(values, deg=True), values.real, values.imag]


def wave_table(
    analysis: Analysis, name: str, headings: Sequence[float], modes: Sequence[int], values: Array
) -> Table:
    """`values` is (headings, frequencies, all modes)."""
    chosen = values[:, :, np.array(modes) - 1].swapaxes(0, 1)
    return name, rows(*label_columns(periods(analysis), headings, modes), *complex_columns(chosen))
