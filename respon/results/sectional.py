"""Sectional loads, at transverse and at lengthwise cuts."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from impulsea_common.console import log
from impulsea_common.frozen import frozen_value
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output import load_tables
from respon.request import Request
from respon.results import needs
from respon.results.axes import FREQUENCY, HEADING, MODE, RIGID_MODE
from respon.results.declaration import Axis, Group, Need, Result
from respon.results.in_a_sea import IN_A_SEA, statistics_of
from respon.results.seaway import SIMULATION_TIME
from respon.sectional import doubts
from respon.sectional.still_water import steady_pressure

if TYPE_CHECKING:
    from respon.sectional.cut_loads import CutLoads

_LOAD = Dimension("N", (1,))
_MODE = replace(RIGID_MODE, merged=lambda o: MODE if len(o.solution.modes) == 6 else None)


def _mass(request: Request, solution: Solution) -> str | None:
    if request.mass_blocks is None:
        remedy = request.wording(
            "name its table with MASS_DISTRIBUTION in the BPF",
            "give a Loading with mass_distribution",
        )
        return f"sectional loads, which need to know where the first body's mass lies; {remedy}"
    return None


def _rigid(request: Request, solution: Solution) -> str | None:
    if solution.setting.bodies[0].generalized:
        return (
            "sectional loads, but the first body has generalized modes, whose shapes are not known "
            "where its mass lies; solve it without them"
        )
    return None


def _sides(request: Request, solution: Solution) -> str | None:
    blocks = request.mass_blocks
    if blocks and not np.ptp(blocks.y[blocks.masses > 0]):
        return (
            "loads on a lengthwise cut, but all the mass is on one line; give each block its own "
            "y, so that each side has its mass"
        )
    return None


def _in_waves(request: Request, solution: Solution) -> str | None:
    lack = needs.FLOW.lack(request, solution)
    return lack and f"sectional loads, and so for {lack}"


_FLOW = replace(needs.FLOW, lack=_in_waves)


def _report(axis: int, outcome: Outcome) -> None:
    is_first = not (axis and outcome.request.cuts.transverse)
    moves = outcome.asks("rao", "significant_motion", "displacement")
    if is_first and moves and (doubt := doubts.of_held_modes(outcome.analysis, outcome.headings)):
        log.warning(doubt)


@frozen_value
class _Kind:
    """The cuts that are square to one `axis`, with their key in an RCF and their words."""

    axis: int
    key: str
    load: str
    prefix: str
    description: str
    more_needs: tuple[Need, ...] = ()

    def places(self, request: Request) -> tuple[float, ...]:
        return (request.cuts.transverse, request.cuts.lengthwise)[self.axis]

    def loads(self, outcome: Outcome) -> CutLoads:
        return outcome.loads(self.axis)

    @property
    def axes(self) -> tuple[Axis, Axis]:
        def labels(outcome: Outcome) -> Array:
            return np.array(self.places(outcome.request)) / outcome.size.length

        description = f"{'xy'[self.axis]} of the cut"
        return Axis(f"{self.prefix}cut", description, labels, "m"), _MODE

    def group(self, beside: str, *results: Result, needs: tuple[Need, ...], **more: Any) -> Group:
        """It comes with the cuts, wherever the result that it stands `beside` is asked for."""

        def asker(request: Request) -> str:
            if not self.places(request) or (beside and not request.asks(beside)):
                return ""
            return request.wording(request.about("results", self.key), self.key.lower())

        cuts = Need(lambda r, _: None if self.places(r) else "sectional loads, but gives no cuts")
        own = cuts, Need(_mass), *self.more_needs, *needs
        return Group(results, needs=own, asked_by=asker, **more)


def _groups(kind: _Kind) -> tuple[Group, ...]:
    axes, loads, words = kind.axes, kind.loads, kind.description
    significant, *in_a_sea = statistics_of(
        kind.load, axes, _LOAD, words, lambda o: loads(o).reading
    )
    moving = Need(_rigid), needs.INERTIA, _FLOW
    return (
        kind.group(
            "",
            Result(
                f"{kind.prefix}still_water_load",
                axes,
                _LOAD,
                f"{words} in calm water",
                lambda o: loads(o).in_still_water,
                doubt=lambda o: doubts.in_still_water(loads(o), o.request),
            ),
            Result(
                f"{kind.prefix}steady_flow_load",
                axes,
                _LOAD,
                f"what the speed adds to the {words} in calm water",
                lambda o: loads(o).of_steady_flow,
                when=lambda o: steady_pressure(o.solution) is not None,
                zero_at_rest=lambda _: True,
            ),
            needs=(),
            report=partial(_report, kind.axis),
            tables=(partial(load_tables.still_water_table, kind.axis),),
        ),
        kind.group(
            "rao",
            Result(
                kind.load,
                (HEADING, FREQUENCY, *axes),
                Dimension("N m-1", (1,)),
                f"{words} over wave amplitude",
                lambda o: loads(o).in_waves,
                doubt=lambda o: doubts.in_waves(loads(o), o.request),
            ),
            Result(
                "spread_load",
                (HEADING, FREQUENCY, _MODE),
                Dimension("N m-1", (1,)),
                "force of restraints, springs and viscous damping over wave amplitude, which the "
                "sectional loads spread like the mass",
                lambda o: loads(o).spread,
            ),
            needs=(*moving, needs.DIFFRACTION),
            tables=(partial(load_tables.wave_table, kind.axis),),
        ),
        kind.group(
            "significant_motion",
            replace(significant, doubt=lambda o: doubts.in_a_sea(loads(o), o.statistics.responses)),
            *in_a_sea,
            needs=(*IN_A_SEA, *moving, needs.DIFFRACTION),
        ),
        kind.group(
            "displacement",
            Result(
                f"simulated_{kind.load}",
                (SIMULATION_TIME, *axes),
                _LOAD,
                f"simulated {words}, without that in calm water",
                lambda o: loads(o).simulated,
            ),
            needs=(needs.WAVE_RECORD, *moving),
            tables=(partial(load_tables.simulation_table, kind.axis),),
        ),
    )


_KINDS = (
    _Kind(0, "CUTS", "sectional_load", "", "sectional load"),
    _Kind(
        1,
        "LENGTHWISE_CUTS",
        "lengthwise_load",
        "lengthwise_",
        "load on a lengthwise cut",
        (Need(_sides),),
    ),
)
GROUPS = tuple(group for kind in _KINDS for group in _groups(kind))
