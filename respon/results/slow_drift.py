"""The difference-frequency forces: between regular waves, in a simulation and in a random sea."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.response_control import Output, SlowDrift
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output.local_tables import table_in_time
from respon.output.tables import Table, complex_columns, periods, rows
from respon.request import Request
from respon.results import needs
from respon.results.axes import BODY, FREQUENCY, HEADING, MODE, RIGID_MODE
from respon.results.declaration import Axis, Group, Need, Result
from respon.results.external import applied_force, sampled_force
from respon.results.in_a_sea import IN_A_SEA, SEA_HEADING

if TYPE_CHECKING:
    from respon.drift.difference import DifferenceForces

LEFT_OUT = "the second-order forcing of the free surface by the scattered waves is left out"
_MOST_FREQUENCIES = 400
_SECOND_FREQUENCY = Axis("second_frequency", "of the other wave", FREQUENCY.labels, FREQUENCY.units)


def _few_frequencies(request: Request, _: Solution) -> str | None:
    if (count := len(request.frequencies)) <= _MOST_FREQUENCIES:
        return None
    return (
        f"difference-frequency forces between {count} frequencies, and the most is "
        f"{_MOST_FREQUENCIES}; {request.wording('lengthen DLTFRQ', 'list fewer')}"
    )


def _report_unsolved(outcome: Outcome) -> None:
    unsolved = set(outcome.setting.rigid_rows + 1) - set(outcome.analysis.radiating_modes)
    if unsolved and outcome.asks("difference_force"):
        named = ", ".join(outcome.setting.mode_name(int(mode)) for mode in sorted(unsolved))
        log.warning(
            f"in {named}, the difference-frequency force lacks the diffraction of the long wave, "
            "which needs the radiation problem in that mode."
        )


def _between_waves(name: str, words: str, part: Callable[[DifferenceForces], Array]) -> Result:
    def compute(outcome: Outcome) -> Array:
        from respon.drift.difference import in_pairs

        phases = (outcome.analysis.phase_of_origin(heading)[:, 0] for heading in outcome.headings)
        return np.array(list(map(in_pairs, map(part, outcome.difference_forces), phases)))

    axes = HEADING, FREQUENCY, _SECOND_FREQUENCY, BODY, RIGID_MODE
    return Result(name, axes, Dimension("N m-2", (1,)), words, compute)


_WHOLE = _between_waves(
    "difference_force",
    f"difference-frequency force over the two amplitudes, in which {LEFT_OUT}",
    lambda forces: forces.total,
)


def _difference_table(outcome: Outcome) -> Iterator[Table]:
    values, modes = np.asarray(_WHOLE.compute(outcome)), outcome.setting.rigid_rows + 1
    first, second = np.tril_indices(values.shape[1])
    values = values[:, first, second].swapaxes(0, 1).reshape(len(first), -1, len(modes))
    pair, case, mode = np.indices(values.shape).reshape(3, -1)
    period, heading = np.asarray(periods(outcome.analysis)), np.array(outcome.headings)[case]
    labels = period[first[pair]], period[second[pair]], heading, heading, modes[mode]
    yield "ifoptn.12d", rows(*labels, *complex_columns(values))


BETWEEN_WAVES = Group(
    (
        _WHOLE,
        _between_waves(
            "long_wave_force",
            "the part of the difference-frequency force that the second-order potential makes",
            lambda forces: forces.of_potential,
        ),
        _between_waves(
            "newman_force",
            "Newman's approximation to the difference-frequency force",
            lambda forces: forces.newman,
        ),
    ),
    option=Output.DIFFERENCE_FORCES,
    needs=(needs.SECOND_ORDER, Need(_few_frequencies)),
    tables=(_difference_table,),
    report=_report_unsolved,
)

_ASKED = Need(
    lambda r, _: "slow drift, but names no method" if r.slow_drift is SlowDrift.OFF else None
)


def _history_table(outcome: Outcome) -> Iterator[Table]:
    columns = "the difference-frequency force in each mode"
    yield table_in_time(outcome, "5s", columns, sampled_force(outcome, "drift"))


IN_TIME = Group(
    (applied_force("drift", "mean and slowly varying force of the waves, at second order"),),
    comes_with=("displacement",),
    needs=(_ASKED, needs.SLOW_DRIFT, needs.INERTIA, needs.WAVE_RECORD),
    tables=(_history_table,),
)


def _is_held(outcome: Outcome) -> bool:
    """Whether every free motion meets a stiffness."""
    structure, free = outcome.analysis.structure, np.array(outcome.analysis.free_modes) - 1
    pairs = np.ix_(free, free)
    stiffness = (structure.restoring + structure.stiffness)[pairs]
    rates = np.abs(np.linalg.eigvals(np.linalg.solve(structure.mass[pairs], stiffness)))
    return bool(rates.min() > 1e-10 * rates.max())


def _report_in_a_sea(outcome: Outcome) -> None:
    worst = max(outcome.slow_motions, key=lambda each: np.abs(each.mean_force).max())
    worst.report(_is_held(outcome))
    if not _is_held(outcome):
        log.warning(
            "the mean offset and the slow motions are left out, as a free mode has no stiffness. "
            "Moor the body, or give it a stiffness in surge, sway and yaw."
        )


IN_A_RANDOM_SEA = Group(
    (
        Result(
            "mean_drift_force",
            (SEA_HEADING, MODE),
            Dimension("N", (1,)),
            "mean force of the sea, at second order",
            lambda o: [each.mean_force for each in o.slow_motions],
        ),
        Result(
            "mean_offset",
            (SEA_HEADING, MODE),
            Dimension("m", (-1,)),
            "mean displacement that the sea's mean force adds to that in calm water",
            lambda o: [each.mean_offset for each in o.slow_motions],
            when=_is_held,
        ),
        Result(
            "significant_slow_motion",
            (SEA_HEADING, MODE),
            Dimension("m", (-1,)),
            "significant amplitude of the slow drift motion: twice its standard deviation",
            lambda o: [2 * each.deviation for each in o.slow_motions],
            when=_is_held,
        ),
    ),
    comes_with=("significant_motion",),
    needs=(_ASKED, needs.SLOW_DRIFT, *IN_A_SEA),
    report=_report_in_a_sea,
)

GROUPS = (BETWEEN_WAVES, IN_TIME, IN_A_RANDOM_SEA)
