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
from respon.forces.any_heading import scattered_fields
from respon.local import WaveCase, moving_in
from respon.request import Request
from respon.seas.transfer import SeaResponse, SeaTransfer, geometric_grid, widths_below

# Over the range of a JONSWAP sea. At speed, heave and pitch are well damped. In a spread sea half
# of them will do.
_DRIFT_FREQUENCIES, _FAR_FIELD_FREQUENCIES = 600, 160
_NOTED_SHARE = 0.02
# Motions are mirror images if their sizes agree within this share of their peaks.
_ALIKE = 1e-3


def _bridged(analysis: Analysis, heading: float, force: Array) -> tuple[Array, Array]:
    """Where waves keep pace with the body, its unbounded motions would swamp the mean.

    Also which frequencies those are.
    """
    pacing, frequencies = analysis.keeps_pace(heading), analysis.frequencies
    if pacing.all() or not (pacing.any() and len(analysis.unrestored_modes)):
        return force, np.zeros_like(pacing)
    return np.interp(frequencies, frequencies[~pacing], force[~pacing]), pacing


def _is_mirrored(analysis: Analysis, case: WaveCase) -> bool:
    """Whether the waves from the other side of the course give the same resistance.

    That is asked only at speed, where the far waves are costly.
    """
    if not (
        analysis.solution.setting.speed and scattered_fields(analysis.solution).known.has_images
    ):
        return False
    own, other = np.abs(case.motions), np.abs(analysis.motions_at(-case.heading))
    return bool((np.abs(own - other) <= _ALIKE * own.max(axis=0)).all())


def _forces(
    analyses: dict[float, Analysis], plain: Analysis, request: Request
) -> dict[float, tuple[Array, Array]]:
    """For each direction, in the motion that its analysis gives: as `_bridged`."""
    spread = request.spectrum is not None and request.spectrum.is_spread
    cases, sources = dict[float, WaveCase](), dict[float, float]()
    for direction in sorted(analyses):
        # A long-crested sea's own heading keeps its own damping.
        image = 360 - direction
        if spread and image in cases and _is_mirrored(analyses[image], cases[image]):
            sources[direction] = image
        else:
            cases[direction], sources[direction] = (
                moving_in(analyses[direction], direction),
                direction,
            )
    drift = MeanDrift(plain, list(cases.values()), with_moment=False)
    Diagnostics(plain, request).far_field(drift)
    forces = dict(zip(cases, drift.added_resistance, strict=True))
    return {each: _bridged(plain, each, forces[source]) for each, source in sources.items()}


def _mean(
    heading: float, variances: dict[float, Array], forces: dict[float, tuple[Array, Array]]
) -> float:
    pacing = sum(own @ forces[each][1] for each, own in variances.items())
    if (share := pacing / sum(own.sum() for own in variances.values())) > _NOTED_SHARE:
        log.warning(
            f"at heading {heading:g}, {share:.0%} of the sea's energy keeps pace with the "
            "body, where linear theory fails. The added resistance there is interpolated."
        )
    return 2 * sum(float(own @ forces[each][0]) for each, own in variances.items())


def mean_added_resistance(
    transfer: SeaTransfer, responses: Sequence[SeaResponse], analysis: Analysis, request: Request
) -> Array:
    """For each of the `responses`, which are in one sea. At speed the asymptote carries the force
    on above the band.

    The force in each direction is worked out once, with the damping of the heading that has most
    energy there.
    """
    setting, sea = analysis.solution.setting, responses[0].sea
    count = _FAR_FIELD_FREQUENCIES if setting.speed else _DRIFT_FREQUENCIES
    grid = setting.scales.time * geometric_grid(*sea.span, max(count // (1 + sea.is_spread), 16))
    if not setting.speed:
        grid = grid[: np.searchsorted(grid, transfer.analysis.frequencies[-1]) + 2]

    def variances_in(heading: float) -> dict[float, Array]:
        return {
            each: density * widths_below(grid, np.inf if setting.speed else transfer.top(each))
            for each, density in transfer.densities(sea, heading, grid, step=COARSE_STEP).items()
        }

    seas = [variances_in(each.heading) for each in responses]
    plain = replace(analysis, frequencies=grid, wave_amplitude=None)
    damped = [
        plain if plain.is_linear else replace(plain, sea_equivalents=each.analysis.sea_equivalents)
        for each in responses
    ]
    analyses = {
        direction: damped[int(np.argmax([np.sum(own.get(direction, -1.0)) for own in seas]))]
        for direction in {direction for own in seas for direction in own}
    }
    forces = _forces(analyses, plain, request)
    return np.array([_mean(r.heading, own, forces) for r, own in zip(responses, seas, strict=True)])
