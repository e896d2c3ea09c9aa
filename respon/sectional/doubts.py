"""Where sectional loads cannot be trusted, in words."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.request import Request
from respon.sectional.still_water import steady_pressure

if TYPE_CHECKING:
    from respon.seas.transfer import SeaResponse
    from respon.sectional.cut_loads import CutLoads

# Of the displacement, and of the length. A ship's still-water moment is a hundredth or so of their
# product, and these would move it by a tenth of itself if they were put right in one place.
_UNBALANCED_MASS, _UNBALANCED_LEVER = 0.01, 0.0025
# Of a wave's pressure on the wetted area. A ship's shear force is a twentieth or so of that.
_UNEXPLAINED = 5e-4
# The top of a band starts at the first share of its end. A shortfall over the second is told.
_NEAR_TOP, _SHORT = 0.9, 0.1


def in_still_water(loads: CutLoads, request: Request) -> str:
    solution, blocks, found = loads.sections.solution, loads.sections.blocks, []
    hull = solution.setting_at_rest.body_hull(0)
    statics, sizes = hydrostatics(hull), np.ptp(hull.panels.vertices, axis=(0, 1))
    apart = (blocks.centre - statics.centre_of_buoyancy)[:2]
    if abs(blocks.total - statics.volume) > _UNBALANCED_MASS * statics.volume > 0:
        found.append(f"its mass is {blocks.total / statics.volume:.4g} times that displaced")
    found += [
        f"its centre is {gap * solution.setting.scales.length:+.3g} in {name} from that of buoyancy"
        for name, gap, size in zip("xy", apart, sizes, strict=False)
        if abs(gap) > _UNBALANCED_LEVER * size
    ]
    doubts = []
    # A moored body is moved to its balance.
    if found and 0 not in request.site.moored_bodies:
        doubts.append(
            "the mass distribution does not float the hull as it is meshed: "
            f"{', and '.join(found)}. The still-water loads spread the difference like the mass. "
            f"To float the hull to it, use {request.wording('`impulsea float`', 'float_mesh')}."
        )
    if solution.setting.speed and steady_pressure(solution) is None:
        doubts.append(
            "the still-water loads leave out the steady flow, whose pressure this P2R file lacks; "
            "run potent again."
        )
    return " ".join(doubts)


def unexplained(loads: CutLoads) -> Array:
    """(headings, frequencies, 6): what is spread in the free modes, beyond the known forces.

    The loads would fail to close by this much if only those were spread.
    """
    analysis, structure, gaps = loads.analysis, loads.analysis.structure, []
    rigid = analysis.solution.setting.bodies[0].rigid
    for case, spread in zip(loads.cases, loads.spread, strict=True):
        velocities = 1j * case.encounter_frequencies[:, None] * case.motions
        known = -case.motions @ structure.stiffness.T - velocities @ structure.damping.T
        known += analysis.damper_forces(case.heading)
        if loads.rudder:
            # The structure's matrices hold its lift, which is not spread.
            stiffness, damping = loads.rudder.rudder.matrices
            known += case.motions @ stiffness.T + velocities @ damping.T
        known = known[:, rigid] + case.motions[:, rigid] @ loads.sections.tilted_support.T
        known -= case.motions @ loads.lines.slopes[-1].T if loads.lines else 0
        gaps.append(spread - known * analysis.phase_of_origin(case.heading))
    return np.array(gaps) * np.isin(np.r_[rigid] + 1, analysis.free_modes)


def in_waves(loads: CutLoads, request: Request) -> str:
    setting = loads.analysis.solution.setting
    arms = np.repeat([1.0, setting.closed_body(0).extent], 3)
    scale = setting.closed_body(0).areas.sum()
    if (gap := np.abs(unexplained(loads) / arms).max() / scale) < _UNEXPLAINED:
        return ""
    remedy = request.wording("set IFOPTN(4) = 2", "leave out haskind_headings")
    return (
        "the pressures of the sectional loads do not add up to the forces that moved the body. "
        f"They miss by up to {gap:.2%} of the wave's pressure on the wetted area, which is spread "
        f"like the mass{f'; {remedy}' * loads.analysis.motions_by_haskind}."
    )


def of_held_modes(analysis: Analysis, headings: Iterable[float]) -> str:
    """Waves from ahead or astern ask nothing of the lateral modes."""
    setting = analysis.solution.setting
    held = [setting.mode_name(mode) for mode in (2, 4, 6) if mode not in analysis.free_modes]
    if not (held and any(setting.wave_train(heading).direction[1] for heading in headings)):
        return ""
    return (
        f"the hull is held in {', '.join(held)}, so in oblique waves its lateral shear, lateral "
        "bending and torsion are not those of a free hull. Solve all six modes for those."
    )


def _shortfalls(loads: CutLoads, response: SeaResponse) -> Array:
    """(6,): by what share each load's largest deviation would grow, if its RAOs went on above the
    trusted band as they are near its top.
    """
    squares, variances = np.abs(response.raos(loads.reading)) ** 2, response.variances
    bands = np.split(
        response.frequencies, np.cumsum(list(map(len, response.by_direction.values())))
    )
    near_top = variances * np.concatenate([band > _NEAR_TOP * band[-1] for band in bands[:-1]])
    lost = variances.sum() * response.energy_left_out / (1 - response.energy_left_out)
    counted = (variances @ squares).reshape(-1, 6)
    more = (lost * near_top @ squares / max(near_top.sum(), 1e-300)).reshape(-1, 6)
    sizes = counted.max(axis=0) / np.repeat(
        [1.0, loads.sections.solution.setting.hull.panels.extent**2], 3
    )
    # A load that symmetry forbids is only rounding.
    felt = sizes > 1e-8 * sizes.max()
    return felt * (np.sqrt((counted + more).max(axis=0) / counted.max(axis=0).clip(1e-300)) - 1)


def in_a_sea(loads: CutLoads, responses: Iterable[SeaResponse]) -> str:
    """Short waves hardly move a hull, but they still load it."""
    worst = np.max([_shortfalls(loads, response) for response in responses], axis=0)
    if not (
        short := [name for name, own in zip(RIGID_MODE_NAMES, worst, strict=True) if own > _SHORT]
    ):
        return ""
    return (
        f"the statistics of the sectional loads in {', '.join(short)} leave out waves above the "
        f"trusted band, which could add as much as {worst.max():.0%} to them. A finer mesh, or "
        "finer cells at speed, would widen that band."
    )
