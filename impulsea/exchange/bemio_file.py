"""BEMIO's HDF5 layout for WEC-Sim, holding our own impulse responses."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.interpolate import CubicSpline

from impulsea.exchange.bemio_fits import state_space_entries
from impulsea.exchange.capytaine_file import body_names
from impulsea.exchange.coefficients import Coefficients
from impulsea.exchange.mean_drift import (
    momentum_about_gravity,
    pressure_about_gravity,
    solved_cases,
)
from impulsea.exchange.wave_kernels import wave_kernels
from impulsea.state_space.goal import Goal
from impulsea_common.console import log
from impulsea_common.errors import RunError
from impulsea_common.files import replacing
from impulsea_common.units import Array

# WEC-Sim's default cicEndTime, in seconds.
_SHORTEST_KERNEL = 60.0
# WEC-Sim interpolates the wave kernels linearly, so they are sampled finely.
_SAMPLES_PER_STEP = 4
# A term this small, beside the mean of its two diagonal ones, is no coupling.
_COUPLED = 0.01
Entries = Iterator[tuple[str, Any]]


def _kernel_step(data: Coefficients) -> float:
    return data.analysis.solution.step * data.size.time / _SAMPLES_PER_STEP


def _radiation_kernel(data: Coefficients) -> tuple[Array, Array]:
    response, seconds = data.analysis.radiation, data.size.time
    duration = max(_SHORTEST_KERNEL / seconds, 1.5 * response.times[-1])
    known, kernel = response.continued_kernel(duration, duration)
    times = _kernel_step(data) * np.arange(math.ceil(duration * seconds / _kernel_step(data)) + 1)
    curve = CubicSpline(known * seconds, data.matrix(kernel, 0), extrapolate=False)
    # The lid leaves a little instantaneous damping, which this format has no place for.
    width = response.times[1] * seconds / 2
    pulse = np.exp(-((times / width) ** 2) / 2) / (width * math.sqrt(math.pi / 2))
    return times, np.nan_to_num(curve(times)) + np.multiply.outer(
        pulse, data.matrix(response.damping, 1)
    )


def _complex_parts(name: str, values: Array) -> Entries:
    parts = {"re": values.real, "im": values.imag, "mag": np.abs(values), "phase": np.angle(values)}
    return ((f"{name}/{part}", array) for part, array in parts.items())


def _mean_drift(data: Coefficients) -> Entries:
    for method, result, forces in (
        ("momentum_conservation", "momentum_drift", momentum_about_gravity),
        ("pressure_integration", "pressure_drift", pressure_about_gravity),
    ):
        if not data.outcome.asks(result):
            continue
        if len(solved_cases(data, data.headings)) < len(data.headings):
            log.warning(
                "the mean drift is left out, as it needs the diffraction problem at every heading; "
                "give --headings from the PCF's own."
            )
            return
        yield f"mean_drift/{method}/val", forces(data).transpose(2, 0, 1)


def _structural_matrices(data: Coefficients) -> dict[str, Array]:
    """Over every mode, for a run with generalized ones. WEC-Sim takes the block of each body's."""
    structure, flexible = data.analysis.structure, np.ones(len(data.motions), bool)
    flexible[data.setting.rigid_rows] = False
    if not flexible.any():
        return {}
    inertias = np.diag(structure.mass)
    if not (inertias[flexible] > 0).all():
        log.warning(
            "the BPF gives a generalized mode no inertia, so the mass, damping and stiffness that "
            "WEC-Sim needs for those modes are left out; set IMASS = 1."
        )
        return {}
    matrices = {
        "mass": data.matrix(structure.mass, 2),
        "damping": data.matrix(structure.damping, 1),
        "stiffness": data.matrix(structure.stiffness, 0),
    }
    for name, values in matrices.items():
        sizes = np.sqrt(np.abs(np.diag(values)))
        coupled = np.abs(values) > _COUPLED * np.outer(sizes, sizes) + 1e-9 * np.abs(values).max()
        if coupled[flexible != flexible[:, None]].any():
            log.warning(
                f"the BPF's {name} couples rigid and generalized modes, and WEC-Sim leaves that "
                "coupling out. Use the structure's own free modes, which have none."
            )
    return matrices


def _by_force(data: Coefficients) -> Entries:
    """Arrays whose first axis is the mode of the force, which each body takes its rows of."""
    density, weight = data.size.density, data.size.specific_weight
    added_mass, damping = (np.moveaxis(each, 0, -1) for each in data.radiation(data.frequencies))
    yield "added_mass/all", added_mass / density
    yield "added_mass/inf_freq", data.infinite_added_mass / density
    yield "radiation_damping/all", damping / density / data.frequencies
    whole, incident = (data.wave_forces(only).T / weight for only in (False, True))
    yield from _complex_parts("excitation", whole)
    yield from _complex_parts("excitation/froude-krylov", incident)
    yield from _complex_parts("excitation/scattering", whole - incident)
    yield from _mean_drift(data)


def bemio_entries(data: Coefficients, fits: Goal | None = None) -> Entries:
    """By their paths in the file."""
    size, depth = data.size, data.setting.depth * data.size.length
    yield "bem_data/code", "impulsea"
    for name, value in (
        ("scaled", 0),
        ("rho", size.density),
        ("g", data.setting.scales.gravity),
        ("w", data.frequencies),
        ("T", 2 * np.pi / data.frequencies),
        ("wave_dir", data.headings),
        ("water_depth", depth if math.isfinite(depth) else "infinite"),
    ):
        yield f"simulation_parameters/{name}", value
    times, kernel = _radiation_kernel(data)
    around, waves = wave_kernels(data, _kernel_step(data))
    radiation, excitation = (
        f"{n}/impulse_response_fun" for n in ("radiation_damping", "excitation")
    )
    by_force = dict(_by_force(data)) | {
        f"{radiation}/K": np.moveaxis(kernel, 0, -1) / size.density,
        f"{excitation}/f": waves.transpose(2, 0, 1) / size.specific_weight,
    }
    by_force |= state_space_entries(data, fits, times, kernel) if fits else {}
    shared = {f"{radiation}/t": times, f"{excitation}/t": around}
    shared |= {f"{name}/w": data.frequencies for name in (radiation, excitation)}
    structural = _structural_matrices(data)
    for index, (name, frame) in enumerate(zip(body_names(data), data.setting.bodies, strict=True)):
        own = slice(frame.first_mode, frame.first_mode + 6 + frame.generalized)
        properties = {
            "name": name,
            "body_number": index + 1,
            "disp_vol": data.volumes[index],
            "cg": data.centres_of_gravity[index],
            "cb": data.centres_of_buoyancy[index],
            "dof": own.stop - own.start,
            "dof_start": own.start + 1,
            "dof_end": own.stop,
            **structural,
        }
        yield from ((f"{name}/properties/{key}", value) for key, value in properties.items())
        coefficients = {key: values[own] for key, values in by_force.items()} | shared
        coefficients["linear_restoring_stiffness"] = data.stiffness[own, own] / size.specific_weight
        yield from ((f"{name}/hydro_coeffs/{key}", value) for key, value in coefficients.items())


def write_bemio(path: Path, entries: Mapping[str, Any], warnings: list[str]) -> None:
    with replacing(path) as scratch, scratch.open("w+b") as stream, h5py.File(stream, "w") as file:
        file.attrs["warnings"] = "\n".join(warnings)
        for name, value in entries.items():
            if isinstance(value, str):
                file[name] = np.bytes_(value)
                continue
            values = np.asarray(value, float)
            if not np.isfinite(values).all():
                raise RunError(f"a value of {name} is not a number, so nothing was written")
            # MATLAB then sees a row.
            file[name] = values.reshape(-1, 1) if values.ndim < 2 else values
