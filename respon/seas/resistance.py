"""The mean added resistance in a random sea: twice the integral of its spectrum times the drift."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.units import Array
from impulsea_common.waves.random_sea import COARSE_STEP
from respon.analysis import Analysis
from respon.diagnostics import Diagnostics
from respon.drift.mean_forces import MeanDrift
from respon.local import moving_in
from respon.request import Request
from respon.seas.transfer import SeaResponse, SeaTransfer, geometric_grid, widths_below

# Over the range of a JONSWAP sea. At speed, heave and pitch are well damped. In a spread sea half
# of them will do.
_DRIFT_FREQUENCIES, _FAR_FIELD_FREQUENCIES = 600, 160
_NOTED_SHARE = 0.02


def _bridged(analysis: Analysis, heading: float, force: Array) -> tuple[Array, Array]:
    """Where waves keep pace with the body, its unbounded motions would swamp the mean.

    Also which frequencies those are.
    """
    pacing, frequencies = analysis.keeps_pace(heading), analysis.frequencies
    if pacing.all() or not (pacing.any() and len(analysis.unrestored_modes)):
        return force, np.zeros_like(pacing)
    return np.interp(frequencies, frequencies[~pacing], force[~pacing]), pacing


def mean_added_resistance(
    transfer: SeaTransfer, responses: Sequence[SeaResponse], analysis: Analysis, request: Request
) -> Array:
    """For each of the `responses`, which are in one sea. At speed the asymptote carries the force
    on above the band.

    The force in each direction is worked out once, with the damping of the nearest heading.
    """
    setting, sea = analysis.solution.setting, responses[0].sea
    count = _FAR_FIELD_FREQUENCIES if setting.speed else _DRIFT_FREQUENCIES
    grid = setting.scales.time * geometric_grid(*sea.span, max(count // (1 + sea.is_spread), 16))
    if not setting.speed:
        grid = grid[: np.searchsorted(grid, transfer.analysis.frequencies[-1]) + 2]
    densities = [
        transfer.densities(sea, each.heading, grid, step=COARSE_STEP) for each in responses
    ]
    own, cases = replace(analysis, frequencies=grid, wave_amplitude=None), []
    damped = [
        own if own.is_linear else replace(own, sea_equivalents=each.analysis.sea_equivalents)
        for each in responses
    ]
    for direction in sorted({direction for each in densities for direction in each}):
        shares = [each[direction].sum() if direction in each else -1.0 for each in densities]
        cases.append(moving_in(damped[int(np.argmax(shares))], direction))
    drift = MeanDrift(own, cases)
    Diagnostics(own, request).far_field(drift)
    forces = {
        case.heading: _bridged(own, case.heading, force)
        for case, force in zip(cases, drift.added_resistance, strict=True)
    }
    means = []
    for response, by_direction in zip(responses, densities, strict=True):
        total, pacing, whole = 0.0, 0.0, 0.0
        for direction, density in by_direction.items():
            variances = density * widths_below(
                grid, np.inf if setting.speed else transfer.top(direction)
            )
            force, bridged = forces[direction]
            total, pacing, whole = (
                total + 2 * variances @ force,
                pacing + variances @ bridged,
                whole + variances.sum(),
            )
        if pacing > _NOTED_SHARE * whole:
            log.warning(
                f"at heading {response.heading:g}, {pacing / whole:.0%} of the sea's energy keeps "
                "pace with the body, where linear theory fails. The added resistance there is "
                "interpolated."
            )
        means.append(total)
    return np.array(means)
