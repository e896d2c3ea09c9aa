"""Capytaine's NetCDF layout, which WEC-Sim, WecOptTool and BEMRosetta also read."""

import numpy as np

from impulsea.exchange.coefficients import Coefficients
from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.version import __version__

_PAIR = "influenced_dof radiating_dof"


def body_names(data: Coefficients) -> list[str]:
    return [f"body{number}" for number in range(1, len(data.volumes) + 1)]


def _axes(file: ResultsBuilder, data: Coefficients) -> None:
    parts = (label.rpartition("_") for label in data.size.mode_labels[data.solved])
    labels = [f"{body}__" * bool(body) + mode.capitalize() for body, _, mode in parts]
    file.axis("omega", data.frequencies, "rad/s", "Angular frequency")
    file.axis("wave_direction", np.radians(data.headings), "rad", "Wave direction")
    file.axis("influenced_dof", labels, "1", "Mode of the force")
    file.axis("radiating_dof", labels, "1", "Mode of the motion")
    file.axis("body", body_names(data), "1", "Body")
    file.axis("space_coordinate", list("xyz"), "1", "Axis")
    k = data.analysis.wavenumbers / data.size.length
    for name, values, units in (
        ("period", 2 * np.pi / data.frequencies, "s"),
        ("freq", data.frequencies / 2 / np.pi, "Hz"),
        ("wavenumber", k, "rad/m"),
        ("wavelength", 2 * np.pi / k, "m"),
    ):
        file.add(name, "omega", values, units, name.capitalize())


def _constants(file: ResultsBuilder, data: Coefficients) -> None:
    setting, size = data.setting, data.size
    for name, axes, values, units in (
        ("g", "", float(setting.scales.gravity), "m/s2"),
        ("rho", "", float(size.density), "kg/m3"),
        ("water_depth", "", setting.depth * size.length, "m"),
        ("forward_speed", "", 0.0, "m/s"),
        ("body_name", "", "+".join(body_names(data)), "1"),
        ("center_of_mass", "body space_coordinate", data.centres_of_gravity, "m"),
        ("rotation_center", "body space_coordinate", data.centres_of_gravity, "m"),
        ("center_of_buoyancy", "body space_coordinate", data.centres_of_buoyancy, "m"),
        ("volume", "body", data.volumes, "m3"),
        ("disp_mass", "body", data.volumes * size.density, "kg"),
    ):
        file.add(name, axes, values, units, name.replace("_", " ").capitalize())


def capytaine_results(data: Coefficients, has_inertia: bool, warnings: list[str]) -> Results:
    file, pairs, structure = (
        ResultsBuilder(),
        np.ix_(data.solved, data.solved),
        data.analysis.structure,
    )
    _axes(file, data)
    _constants(file, data)
    added_mass, damping = data.radiation(data.frequencies)
    matrices = {
        "added_mass": (added_mass, "kg"),
        "radiation_damping": (damping, "kg/s"),
        "hydrostatic_stiffness": (data.stiffness, "N/m"),
        "external_damping": (data.matrix(structure.damping, 1), "kg/s"),
        "external_stiffness": (data.matrix(structure.stiffness, 0), "N/m"),
    }
    if has_inertia:
        matrices["inertia_matrix"] = data.matrix(structure.mass, 2), "kg"
    for name, (values, units) in matrices.items():
        axes = "omega " * (values.ndim == 3) + _PAIR
        file.add(
            name, axes, values[..., pairs[0], pairs[1]], units, name.replace("_", " ").capitalize()
        )
    # Capytaine's time factor is exp(-i omega t).
    whole, incident = (data.wave_forces(only)[..., data.solved].conj() for only in (False, True))
    forces = {"Froude_Krylov": incident, "diffraction": whole - incident, "excitation": whole}
    for name, values in forces.items():
        axes = "omega wave_direction influenced_dof"
        file.add(f"{name}_force", axes, values, "N/m", f"{name.replace('_', '-')} force")
    attributes = {
        "source": f"impulsea {__version__}",
        "title": data.analysis.solution.provenance.control_title,
        "warnings": "\n".join(warnings),
        # Makes xarray take these as coordinates.
        "coordinates": "g rho water_depth forward_speed body_name period freq wavenumber "
        "wavelength",
    }
    return Results(file.variables, attributes)
