"""The linear forces and motions: kernels in time, and their transforms."""

from collections.abc import Callable
from functools import partial

import numpy as np

from impulsea_common.decks.response_control import Output
from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from respon.band import wave_limit
from respon.dimensions import Dimension
from respon.forces.excitation import Excitation
from respon.outcome import Outcome, WaveKernels
from respon.output import tables
from respon.results import axes, needs
from respon.results.axes import FREQUENCY, MODE, RADIATING_MODE, time_axis
from respon.results.calm_water import DAMPING, MASS, STIFFNESS
from respon.results.declaration import Axis, Group, Need, Result

_PAIRS = MODE, RADIATING_MODE

RADIATION_KERNELS = Group(
    (
        Result(
            "radiation_kernel",
            (time_axis("time", lambda o: o.analysis.radiation.times), *_PAIRS),
            STIFFNESS,
            "K, for the velocity",
            lambda o: o.analysis.radiation.kernel,
        ),
        Result(
            "infinite_added_mass",
            _PAIRS,
            MASS,
            "a, at infinite frequency",
            lambda o: o.analysis.radiation.added_mass,
        ),
        Result(
            "speed_damping",
            _PAIRS,
            DAMPING,
            "b, from forward speed",
            lambda o: o.analysis.radiation.damping,
        ),
        Result(
            "speed_restoring",
            _PAIRS,
            STIFFNESS,
            "c, from forward speed",
            lambda o: o.analysis.radiation.restoring,
        ),
        Result(
            "fitted_tail",
            (time_axis("tail_time", lambda o: o.fitted_kernel[0]), *_PAIRS),
            STIFFNESS,
            "the curve that carries K on past the end of its record",
            lambda o: o.fitted_kernel[1],
            when=lambda o: o.fitted_kernel,
        ),
    ),
    option=Output.RADIATION_RESPONSES,
    needs=(needs.RADIATION,),
    tables=(tables.radiation_tables,),
)

COEFFICIENTS = Group(
    (
        Result(
            "added_mass",
            (FREQUENCY, *_PAIRS),
            MASS,
            "added mass",
            lambda o: o.coefficients[0],
            compared=True,
        ),
        Result(
            "damping",
            (FREQUENCY, *_PAIRS),
            DAMPING,
            "radiation damping",
            lambda o: o.coefficients[1],
            compared=True,
        ),
    ),
    option=Output.RADIATION_COEFFICIENTS,
    needs=(needs.RADIATION,),
    tables=(tables.coefficient_table,),
)


@frozen
class _WaveSource:
    """The diffraction problem or the Haskind relations. Their results differ only in `prefix`."""

    prefix: str
    title: str
    need: Need
    heading: Axis
    mode: Axis
    excitation: Callable[[Outcome], Excitation]
    kernels: Callable[[Outcome], WaveKernels]
    forces: Callable[[Outcome], Array]

    def _rows(self, outcome: Outcome) -> Array:
        return np.array(self.excitation(outcome).modes) - 1

    def _steps(self, outcome: Outcome) -> Array:
        """From the first of any kernel to the last of any."""
        ends = np.array([kernel.times[[0, -1]] for kernel in self.kernels(outcome).values()])
        step = outcome.solution.step
        return np.arange(round(ends.min() / step), round(ends.max() / step) + 1)

    def _parts(self, outcome: Outcome) -> Array:
        return axes.counted(max(1, *(part for _, part in self.kernels(outcome))))

    def _padded(self, name: str, outcome: Outcome) -> Array:
        headings, steps = self.excitation(outcome).headings, self._steps(outcome)
        rows = self._rows(outcome)
        values = np.zeros((len(headings), len(self._parts(outcome)), len(steps), len(rows)))
        for (heading, part), kernel in self.kernels(outcome).items():
            start = round(kernel.times[0] / outcome.solution.step) - steps[0]
            own = values[headings.index(heading), max(part - 1, 0), start:]
            own[: len(kernel.times)] = getattr(kernel, name)[:, rows]
        return values

    def kernel_group(self, option: Output) -> Group:
        own = (
            self.heading,
            Axis(f"{self.prefix}part", "part of a following sea", self._parts),
            time_axis(f"{self.prefix}wave_time", lambda o: o.solution.step * self._steps(o)),
            self.mode,
        )
        return Group(
            tuple(
                Result(
                    f"{self.prefix}{name}_kernel",
                    own,
                    Dimension("N m-1 s-1", (1,)),
                    f"{name} kernel, for the elevation at the body's origin",
                    partial(self._padded, share),
                )
                for name, share in (("excitation", "total"), ("scattering", "scattered"))
            ),
            option=option,
            needs=(self.need,),
            tables=(
                lambda o: tables.excitation_tables(self.excitation(o), self.kernels(o), self.title),
            ),
        )

    def encounter(self, when: Callable[[Outcome], bool] = lambda _: True) -> Result:
        return Result(
            f"{self.prefix}encounter_frequency",
            (self.heading, FREQUENCY),
            Dimension("rad s-1"),
            "negative where the body overtakes",
            lambda o: list(map(o.analysis.encounter_frequencies, self.excitation(o).headings)),
            when=when,
        )

    def band(self, when: Callable[[Outcome], bool]) -> Result:
        return Result(
            "trusted_frequency_by_heading",
            (self.heading,),
            Dimension("rad s-1"),
            "the top of each heading's own trusted band",
            lambda o: [wave_limit(o.solution, h, True).frequency for h in o.headings],
            when=when,
        )

    def force_group(self, option: Output, file: str) -> Group:
        def table(outcome: Outcome) -> list[tables.Table]:
            source, forces = self.excitation(outcome), self.forces(outcome)
            return [
                tables.wave_table(outcome.analysis, file, source.headings, source.modes, forces)
            ]

        force = Result(
            f"{self.prefix}exciting_force",
            (self.heading, FREQUENCY, self.mode),
            Dimension("N m-1", (1,)),
            "force over wave amplitude",
            lambda o: self.forces(o)[..., self._rows(o)],
            compared=True,
        )
        results = force, self.encounter(), *[self.band(lambda _: True)] * (not self.prefix)
        return Group(results, option=option, needs=(self.need,), tables=(table,))


_DIFFRACTION = _WaveSource(
    "",
    "Diffraction",
    needs.DIFFRACTION,
    axes.HEADING,
    axes.EXCITED_MODE,
    lambda o: o.analysis.diffraction,
    lambda o: o.diffraction_kernels,
    lambda o: o.analysis.diffraction_forces,
)
_HASKIND = _WaveSource(
    "haskind_",
    "Haskind",
    needs.HASKIND,
    axes.HASKIND_HEADING,
    axes.HASKIND_MODE,
    lambda o: o.analysis.haskind,
    lambda o: o.haskind_kernels,
    lambda o: o.analysis.haskind_forces,
)


def _motion_table(outcome: Outcome) -> list[tables.Table]:
    analysis = outcome.analysis
    headings, modes = analysis.driving.headings, analysis.free_modes
    return [tables.wave_table(analysis, "ifoptn.4", headings, modes, analysis.motions)]


def _report_motions(outcome: Outcome) -> None:
    outcome.diagnostics.motions()
    outcome.diagnostics.wave_amplitude()


MOTIONS = Group(
    (
        Result(
            "rao",
            (axes.DRIVING_HEADING, FREQUENCY, MODE),
            Dimension("m m-1", (-1,)),
            "motion over wave amplitude; zero in a held mode",
            lambda o: o.analysis.motions,
            compared=True,
        ),
        Result(
            "equivalent_damping",
            (axes.DRIVING_HEADING, FREQUENCY, MODE, axes.MOVING_MODE),
            DAMPING,
            "linear damping that stands for the quadratic and cubic, at the stated wave amplitude",
            lambda o: list(map(o.analysis.equivalent_damping, o.analysis.driving.headings)),
            when=lambda o: o.analysis.feels_dampers,
        ),
        _DIFFRACTION.encounter(lambda o: not o.request.motions_by_haskind),
        _HASKIND.encounter(lambda o: o.request.motions_by_haskind),
        _DIFFRACTION.band(lambda o: not o.request.motions_by_haskind),
    ),
    option=Output.MOTIONS,
    needs=(needs.INERTIA, needs.WAVE_FORCES),
    tables=(_motion_table,),
    report=_report_motions,
)

GROUPS = (
    RADIATION_KERNELS,
    _HASKIND.kernel_group(Output.HASKIND_RESPONSES),
    _DIFFRACTION.kernel_group(Output.DIFFRACTION_RESPONSES),
    COEFFICIENTS,
    _HASKIND.force_group(Output.HASKIND_FORCES, "ifoptn.2"),
    _DIFFRACTION.force_group(Output.DIFFRACTION_FORCES, "ifoptn.3"),
    MOTIONS,
)
