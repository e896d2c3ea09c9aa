"""WAMIT's numeric files with ULEN = 1, as OpenFAST's HydroDyn reads them: no headers or gaps."""

import math

import numpy as np

from impulsea.exchange.coefficients import Coefficients
from impulsea.exchange.headings import for_interpolation
from impulsea.exchange.mean_drift import (
    HORIZONTAL,
    difference_pairs,
    momentum_pairs,
    pressure_pairs,
)
from impulsea_common.console import log
from impulsea_common.units import Array
from impulsea_common.version import __version__
from respon.output.tables import complex_columns, label_columns, rows
from respon.results.slow_drift import LEFT_OUT

# Headings times frequencies, whose pairs make two million lines for one body.
_MOST_WAVES = 800


def _radiation(data: Coefficients) -> list[str]:
    modes, frequencies, pairs = data.solved + 1, data.frequencies, np.ix_(data.solved, data.solved)
    # Over a sea bed the added mass in heave has no limit, so the lowest frequency stands for it.
    lowest = frequencies[:1] * math.isfinite(data.setting.depth)
    limits = np.array([data.radiation(lowest)[0][0][pairs], data.infinite_added_mass[pairs]])
    added_mass, damping = (
        each[:, pairs[0], pairs[1]] / data.size.density for each in data.radiation(frequencies)
    )
    return [
        *rows(*label_columns([-1.0, 0.0], modes, modes), limits.ravel() / data.size.density),
        *rows(
            *label_columns(2 * np.pi / frequencies, modes, modes),
            added_mass.ravel(),
            (damping / frequencies[:, None, None]).ravel(),
        ),
    ]


def _in_waves(data: Coefficients, values: Array, *labels: list[float] | Array) -> list[str]:
    """`values` has an axis for the frequency, and one for each of the labels."""
    return rows(*label_columns(2 * np.pi / data.frequencies, *labels), *complex_columns(values))


def _drift(data: Coefficients) -> dict[str, list[str]]:
    """HydroDyn interpolates in both headings, so it needs every pair of them."""
    files = {}
    for suffix, result, pairs, modes in (
        (".8", "momentum_drift", momentum_pairs, HORIZONTAL),
        (".9", "pressure_drift", pressure_pairs, data.setting.rigid_rows),
    ):
        if data.outcome.asks(result):
            headings = for_interpolation(case.heading for case in data.outcome.cases)
            files[suffix] = _in_waves(data, pairs(data, headings), headings, headings, modes + 1)
    return files


def _difference(data: Coefficients) -> dict[str, list[str]]:
    """Each pair of waves stands once, with the shorter first. HydroDyn fills in the rest, and stops
    at a line that disagrees with what it has filled in.
    """
    if not data.outcome.asks("difference_force"):
        return {}
    headings = np.array(for_interpolation(case.heading for case in data.outcome.cases))
    if len(data.outcome.cases) * len(data.frequencies) > _MOST_WAVES:
        log.warning(
            f"the .12d file is left out, as it holds each pair of waves, and can have at most "
            f"{_MOST_WAVES} headings times frequencies; lengthen DLTFRQ, or solve fewer headings."
        )
        return {}
    values, periods = difference_pairs(data, list(headings)), 2 * np.pi / data.frequencies
    i, j, a, b, mode = np.indices(values.shape, np.int16).reshape(5, -1)
    kept = (i > j) | ((i == j) & (a >= b))
    labels = periods[i], periods[j], headings[a], headings[b], data.setting.rigid_rows[mode] + 1
    return {".12d": rows(*(own[kept] for own in labels), *complex_columns(values.ravel()[kept]))}


def _notes(data: Coefficients) -> list[str]:
    provenance, bodies = data.analysis.solution.provenance, data.setting.bodies
    lines = [
        f"Written by impulsea {__version__} for: {provenance.control_title}",
        f"The mesh: {provenance.mesh_title}",
        "The .hst file holds buoyancy alone, with no weight. For HydroDyn:",
        "WAMITULEN = 1",
        f"WtrDens = {data.size.density:g}",
        f"RdtnDT <= {np.pi / data.frequencies[-1]:.4g}",
        f"NBody = {len(bodies)}",
        "NBodyMod = 1",
    ]
    if data.outcome.asks("difference_force"):
        lines.insert(2, f"In the .12d file, which DiffQTF = 12 reads, {LEFT_OUT}.")
    # HydroDyn measures both points from the earth's origin.
    origins = data.centres([np.zeros(3)] * len(bodies)).round(9) + 0.0
    centres = data.centres_of_buoyancy.round(9) + 0.0
    for index, frame in enumerate(bodies):
        position = (*origins[index], frame.turn + data.setting.placement.turn)
        lines += [f"Body {index + 1}:"] * (len(bodies) > 1) + [
            "PtfmRefxt, yt, zt, ztRot = " + ", ".join(f"{value:.7g}" for value in position),
            f"PtfmVol0 = {data.volumes[index]:.7g}",
            f"PtfmCOBxt = {centres[index, 0]:.7g}",
            f"PtfmCOByt = {centres[index, 1]:.7g}",
            f"NAddDOF = {frame.generalized}",
        ]
    if len(bodies) > 1 and any(frame.generalized for frame in bodies):
        log.warning("HydroDyn takes generalized modes only for one body alone (NBody = 1).")
    return lines


def wamit_texts(data: Coefficients) -> dict[str, str]:
    """By their suffixes."""
    analysis, solved, weight = data.analysis, data.solved, data.size.specific_weight
    every, forces = 1 + np.arange(len(data.motions)), data.wave_forces()
    files = {
        ".1": _radiation(data),
        ".3": _in_waves(data, forces[..., solved] / weight, list(data.headings), solved + 1),
        ".hst": rows(*label_columns(every, every), data.stiffness.ravel() / weight),
    }
    if data.outcome.asks("rao"):
        internal = forces * data.size.length / data.size.force
        pairs = zip(data.headings, internal.swapaxes(0, 1), strict=True)
        motions = np.stack([analysis.motions_under(*pair) for pair in pairs], axis=1)
        motions *= data.size.motion / data.size.length
        files[".4"] = _in_waves(data, motions[..., solved], list(data.headings), solved + 1)
    files |= _drift(data) | _difference(data) | {".notes": _notes(data)}
    return {suffix: "\n".join(lines) + "\n" for suffix, lines in files.items()}
