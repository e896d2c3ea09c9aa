"""BEMIO's HDF5 layout for WEC-Sim, holding our own impulse responses."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.interpolate import CubicSpline

from impulsea.exchange.capytaine_file import body_names
from impulsea.exchange.coefficients import Coefficients
from impulsea_common.decks.response_control import Output
from impulsea_common.errors import RunError
from impulsea_common.files import replacing
from impulsea_common.units import Array

# WEC-Sim's default cicEndTime, in seconds.
_SHORTEST_KERNEL = 60.0
# WEC-Sim interpolates the wave kernels linearly, so they are sampled finely.
_SAMPLES_PER_STEP = 4
Entries = Iterator[tuple[str, Any]]


def _kernel_times(data: Coefficients, duration: float) -> Array:
    step = data.analysis.solution.step * data.size.time / _SAMPLES_PER_STEP
    return step * np.arange(math.ceil(duration / step) + 1)


def _radiation_kernel(data: Coefficients) -> tuple[Array, Array]:
    response, seconds = data.analysis.radiation, data.size.time
    duration = max(_SHORTEST_KERNEL / seconds, 1.5 * response.times[-1])
    known, kernel = response.continued_kernel(duration, duration)
    times = _kernel_times(data, duration * seconds)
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
    """Only where it was solved at these very headings, and for one body."""
    outcome, count = data.outcome, len(data.motions)
    if not outcome.asks(Output.MOMENTUM_DRIFT) or len(data.volumes) > 1:
        return
    solved = [case.heading % 360 for case in outcome.cases]
    if all(h % 360 in solved for h in data.headings):
        forces = np.zeros((len(data.headings), len(data.frequencies), count))
        forces[..., [0, 1, 5]] = outcome.momentum_drift[
            [solved.index(h % 360) for h in data.headings]
        ]
        moved = data.force(forces) / data.size.length / data.size.specific_weight
        # The momentum gives no moment about a horizontal axis.
        moved[..., 2:5] = 0.0
        yield "mean_drift/momentum_conservation/val", moved.transpose(2, 0, 1)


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


def _entries(data: Coefficients) -> Entries:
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
    after = _kernel_times(data, data.analysis.radiation.times[-1] * size.time)
    around = np.concatenate([-after[:0:-1], after])
    waves = np.array([data.wave_kernel(heading, around) for heading in data.headings])
    radiation, excitation = (
        f"{n}/impulse_response_fun" for n in ("radiation_damping", "excitation")
    )
    by_force = dict(_by_force(data)) | {
        f"{radiation}/K": np.moveaxis(kernel, 0, -1) / size.density,
        f"{excitation}/f": waves.transpose(2, 0, 1) / size.specific_weight,
    }
    shared = {f"{radiation}/t": times, f"{excitation}/t": around}
    shared |= {f"{name}/w": data.frequencies for name in (radiation, excitation)}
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
        }
        yield from ((f"{name}/properties/{key}", value) for key, value in properties.items())
        coefficients = {key: values[own] for key, values in by_force.items()} | shared
        coefficients["linear_restoring_stiffness"] = data.stiffness[own, own] / size.specific_weight
        yield from ((f"{name}/hydro_coeffs/{key}", value) for key, value in coefficients.items())


def write_bemio(path: Path, data: Coefficients) -> None:
    with replacing(path) as scratch, scratch.open("w+b") as stream, h5py.File(stream, "w") as file:
        for name, value in _entries(data):
            if isinstance(value, str):
                file[name] = np.bytes_(value)
                continue
            values = np.asarray(value, float)
            if not np.isfinite(values).all():
                raise RunError(f"a value of {name} is not a number, so nothing was written")
            # MATLAB then sees a row.
            file[name] = values.reshape(-1, 1) if values.ndim < 2 else values
