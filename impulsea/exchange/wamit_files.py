"""WAMIT's numeric files with ULEN = 1, as OpenFAST's HydroDyn reads them: no headers or gaps."""

import math
from collections.abc import Iterable

import numpy as np

from impulsea.exchange.coefficients import Coefficients, wrapped
from impulsea_common.decks.response_control import Output
from impulsea_common.units import Array
from impulsea_common.version import __version__
from respon.output.tables import complex_columns, label_columns, rows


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


def _in_waves(
    data: Coefficients, headings: Iterable[float], modes: Array, values: Array, twice: bool = False
) -> list[str]:
    """`values` is (frequencies, headings, modes). Drift files give the heading `twice`."""
    period, heading, mode = label_columns(2 * np.pi / data.frequencies, headings, modes)
    return rows(period, *[heading] * (1 + twice), mode, *complex_columns(values + 0j))


def _drift(data: Coefficients) -> dict[str, list[str]]:
    outcome, length, files = data.outcome, data.size.length, {}
    if not outcome.asks(Output.MOMENTUM_DRIFT, Output.PRESSURE_DRIFT):
        return {}
    headings, order = np.unique(
        [wrapped(case.heading) for case in outcome.cases], return_index=True
    )
    if outcome.asks(Output.MOMENTUM_DRIFT):
        values = outcome.momentum_drift[order].swapaxes(0, 1) * length ** np.array([1, 1, 2])
        files[".8"] = _in_waves(data, headings, np.array([1, 2, 6]), values, True)
    if outcome.asks(Output.PRESSURE_DRIFT):
        values = outcome.pressure_drift[order, ..., :6].swapaxes(0, 1) * length ** np.repeat(
            [1, 2], 3
        )
        files[".9"] = _in_waves(data, headings, data.setting.rigid_rows + 1, values, True)
    return files


def _notes(data: Coefficients) -> list[str]:
    provenance = data.analysis.solution.provenance
    lines = [
        f"Written by impulsea {__version__} for: {provenance.control_title}",
        f"The mesh: {provenance.mesh_title}",
        "The .hst file holds buoyancy alone, with no weight. For HydroDyn:",
        "WAMITULEN = 1",
        f"WtrDens = {data.size.density:g}",
        f"RdtnDT <= {np.pi / data.frequencies[-1]:.4g}",
    ]
    for statics, volume in zip(data.analysis.structure.statics, data.volumes, strict=True):
        x, y, _ = statics.centre_of_buoyancy * data.size.length + 0.0
        lines += [f"PtfmVol0 = {volume:.7g}", f"PtfmCOBxt = {x:.7g}", f"PtfmCOByt = {y:.7g}"]
    for frame, origin in zip(
        data.setting.bodies, data.centres([np.zeros(3)] * len(data.volumes)), strict=True
    ):
        turn = frame.turn + data.setting.placement.turn
        lines.append("PtfmRefxt, yt, zt, ztRot = {:g}, {:g}, {:g}, {:g}".format(*origin, turn))
    return lines


def wamit_texts(data: Coefficients) -> dict[str, str]:
    """By their suffixes."""
    analysis, solved, weight = data.analysis, data.solved, data.size.specific_weight
    every, forces = 1 + np.arange(len(data.motions)), data.wave_forces()
    files = {
        ".1": _radiation(data),
        ".3": _in_waves(data, data.headings, solved + 1, forces[..., solved] / weight),
        ".hst": rows(*label_columns(every, every), data.stiffness.ravel() / weight),
    }
    if data.outcome.asks(Output.MOTIONS):
        internal = forces * data.size.length / data.size.force
        pairs = zip(data.headings, internal.swapaxes(0, 1), strict=True)
        motions = np.stack([analysis.motions_under(*pair) for pair in pairs], axis=1)
        motions *= data.size.motion / data.size.length
        files[".4"] = _in_waves(data, data.headings, solved + 1, motions[..., solved])
    files |= _drift(data) | {".notes": _notes(data)}
    return {suffix: "\n".join(lines) + "\n" for suffix, lines in files.items()}
