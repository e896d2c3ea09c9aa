"""The external forces that a request puts on a simulation, and what to tell of them afterwards."""

from collections.abc import Mapping

import numpy as np

from impulsea_common.console import log
from respon.analysis import Analysis
from respon.dimensions import Dimensions
from respon.request import Request
from respon.simulation.external import ExternalForce, ForceRecord
from respon.simulation.seaway import Seaway
from respon.simulation.user_force import UserForce

# A peak that is higher than any sample by more than this share is remarked on.
_MISSED_PEAK = 0.1


def external_forces(analysis: Analysis, request: Request, seaway: Seaway) -> list[ExternalForce]:
    forces: list[ExternalForce] = []
    if request.force:
        forces.append(
            UserForce(request.force, Dimensions(seaway.solution.setting, request.density))
        )
    return forces


def report_peaks(records: Mapping[str, ForceRecord], substeps: int, size: Dimensions) -> None:
    """An impact is followed however short it is, but may fall between the results' samples."""
    setting = size.setting
    arms = np.where(setting.is_rotation, setting.hull.panels.extent, 1.0)
    for name, record in records.items():
        sampled = np.abs(record.history[::substeps]).max(axis=0)
        missed = (record.peak - (1 + _MISSED_PEAK) * sampled) / arms
        if missed[mode := int(missed.argmax())] > 1e-3 * (record.peak / arms).max():
            peak, seen = (each[mode] * size.force[mode] for each in (record.peak, sampled))
            log.warning(
                f"the {name} force in {setting.mode_name(mode + 1)} reaches {peak:.4g} between the "
                f"samples, of which the greatest is {seen:.4g}. The motion allows for it; to see "
                "it in the results, shorten DLTSIM."
            )
