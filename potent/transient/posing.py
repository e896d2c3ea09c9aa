"""All the problems of a run, as normal velocities on the panels."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.modes import BasisFlow, Modes
from impulsea_common.units import Array
from potent.integrals.unknowns import PanelValues
from potent.setup.incident import IncidentWaves, incident_waves, potentials_on_lid
from potent.setup.mode_data import modes_on_panels
from potent.setup.run import Run
from potent.setup.time_grid import TimeGrid
from potent.transient.problems import Problems


@frozen
class Posed:
    """`places` says where each group of problems stands among them all."""

    flow: BasisFlow
    modes: Modes
    incident: IncidentWaves
    problems: Problems
    places: dict[str, slice]


def _scattering_classes(run: Run, modes: Modes) -> Array:
    """The symmetry classes that the wanted exciting forces depend on."""
    symmetry = run.setting.hull.symmetry
    if run.control.whole_diffraction or not run.control.excited_modes:
        return np.ones(symmetry.order, bool)
    normals = modes.normals[np.array(run.control.excited_modes) - 1]
    shares = np.abs(symmetry.split(normals)).max(axis=2)
    return (shares > 1e-6 * shares.max(axis=0)).any(axis=1)


def pose(run: Run, unknowns: PanelValues, times: TimeGrid) -> Posed:
    setting, flow = run.setting, run.basis_flow()
    modes = modes_on_panels(setting, flow, run.mode_shapes)
    incident = incident_waves(setting, run.control.headings, times)
    radiating = np.array(run.control.radiating_modes, int) - 1
    steady = (setting.speed * setting.hull.panels.normals @ setting.course)[None]
    steady = steady[: int(setting.speed > 0)]
    carried = setting.speed * (modes.m_terms - modes.stream_m_terms)[setting.rigid_rows]
    if not (incident.waves and len(setting.hull.waterline) and np.abs(carried).max() > 1e-5):
        carried = carried[:0]
    groups = {
        "radiation": (modes.normals[radiating], setting.speed * modes.m_terms[radiating]),
        "steady": (0 * steady, steady),
        "shapes": (incident.shapes, 0 * incident.shapes),
        "carried": (0 * carried, carried),
    }
    places, count = {}, 0
    for name, (group, _) in groups.items():
        places[name] = slice(count, count + len(group))
        count += len(group)
    places["waves"] = slice(count, None)
    pulses, jumps = map(np.concatenate, zip(*groups.values(), strict=True))
    classes = _scattering_classes(run, modes)
    brief = places["steady"].stop, times.radiation_end + 1
    problems = Problems(
        setting.hull.symmetry,
        unknowns,
        pulses,
        jumps,
        incident.velocities,
        classes,
        *brief,
        potentials_on_lid(setting, run.damping_lid, run.control.headings, times),
    )
    return Posed(flow, modes, incident, problems, places)
