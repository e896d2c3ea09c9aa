"""The external forces that a request puts on a simulation, and what to tell of them afterwards."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.response_control import SlowDrift
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.dimensions import Dimensions
from respon.request import Request
from respon.simulation.drag import Drag
from respon.simulation.dynamic_lines import DynamicLines
from respon.simulation.external import ExternalForce, ForceRecord, PrescribedForce
from respon.simulation.quasi_static_lines import QuasiStaticLines
from respon.simulation.seaway import Seaway
from respon.simulation.slow_drift import SlowDriftHistory
from respon.simulation.user_force import UserForce
from respon.station.station import Station

# A peak that is higher than any sample by more than this share is remarked on.
_MISSED_PEAK = 0.1
# Degrees: so is a yaw past this.
_NOTICED_YAW = 15.0


def _on_station(station: Station, request: Request, seaway: Seaway) -> Iterator[ExternalForce]:
    if (steady := station.steady + station.imbalance).any():
        intervals = seaway.samples - 1
        yield PrescribedForce(
            "steady", lambda parts: np.broadcast_to(steady, (parts * intervals + 1, len(steady)))
        )
    if station.strips:
        yield Drag(station.strips, seaway)
    if station.moorings and station.pull:
        mooring = station.moorings, station.pull, request.whole_hull is not None
        size = seaway.solution.setting.hull.panels.extent
        yield (
            DynamicLines(*mooring, size)
            if request.site.line_dynamics
            else QuasiStaticLines(*mooring)
        )


def external_forces(analysis: Analysis, request: Request, seaway: Seaway) -> list[ExternalForce]:
    station = analysis.structure.station
    forces = list(_on_station(station, request, seaway)) if station else []
    if request.force:
        forces.append(
            UserForce(request.force, Dimensions(seaway.solution.setting, request.density))
        )
    if any(rudder.speed for rudder in analysis.structure.rudders) and not seaway.is_calm:
        forces.append(PrescribedForce("rudder", partial(seaway.history, analysis.rudder_forces)))
    if request.slow_drift is not SlowDrift.OFF:
        forces.append(PrescribedForce("drift", SlowDriftHistory(analysis, request, seaway)))
    return forces


def report_yaw(displacements: Array, setting: Setting) -> None:
    """A mooring's geometry is exact, so it can let a body swing further than linear theory goes."""
    for row in (frame.first_mode + 5 for frame in setting.bodies):
        if (yaw := np.degrees(np.abs(displacements[:, row]).max())) > _NOTICED_YAW:
            log.warning(
                f"the {setting.mode_name(row + 1)} reaches {yaw:.3g} degrees, but the waves, the "
                "wind and the current load the hull at the heading that it was solved at."
            )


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
