"""The text files of pressures, velocities, drift forces and simulations (manual tables 1 and 2)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from common.decks.response_control import Output, ResponseControl
from common.solution import VELOCITIES, Setting, Solution
from common.units import Array
from respon.analysis import Analysis
from respon.drift.momentum import MomentumDrift
from respon.drift.pressure import PressureDrift
from respon.forces.local import LocalResponse, WaveCase, panel_labels, wave_cases
from respon.forces.probes import Flow, Pressures, Probe
from respon.output.tables import Table, complex_columns, label_columns, periods, rows

if TYPE_CHECKING:
    from respon.simulation.cummins import Simulation

# Readings times samples that are worked on at once.
_BATCH = 4_000_000


def listed_panels(control: ResponseControl, setting: Setting) -> Array:
    """PNLLST counts through the file's panels, and then through each reflection of them."""
    reflection, number = panel_labels(setting).T
    index = number + (reflection - 1) * sum(frame.listed_panels for frame in setting.bodies)
    chosen = []
    for value in control.listed_panels:
        found = np.nonzero(index == value.whole(1, int(index.max())))[0]
        if not len(found):
            raise value.error("is not a wetted panel: it is a lid, or above the water")
        chosen.append(found[0])
    return np.array(chosen, int)


def _panel_columns(solution: Solution, panels: Array) -> Array:
    """Centroid, area and the six rigid normals, each in its own body's axes."""
    setting, columns = solution.setting, np.zeros((len(panels), 10))
    for index, frame in enumerate(setting.bodies):
        own = setting.on_body(index)[panels]
        columns[own, :3] = frame.local(setting.hull.panels.centroids[panels[own]])
        columns[own, 4:] = solution.modes.normals[frame.rigid][:, panels[own]].T
    columns[:, 3] = setting.hull.panels.areas[panels]
    return columns


def _probes(
    solution: Solution, pressure: bool, velocity: bool
) -> dict[str, Callable[[Array], Probe]]:
    probes: dict[str, Callable[[Array], Probe]] = (
        {"p": partial(Pressures, solution)} if pressure else {}
    )
    if velocity:
        probes |= {
            axis: partial(Flow, solution, name)
            for axis, name in zip("xyz", VELOCITIES, strict=True)
        }
    return probes


def simulation_tables(
    control: ResponseControl, simulation: "Simulation", ending: str
) -> Iterator[Table]:
    solution, times = simulation.analysis.solution, simulation.times
    conditions = f"heading={simulation.seaway.heading:g}, Fn={solution.setting.speed:.6g}{ending and ', '}{ending}"
    for name, quantity, values in zip(
        ("5", "5v"), ("displacement", "velocity"), simulation.sampled, strict=False
    ):
        yield (
            f"itoptn.{name}",
            [f"Simulation, {conditions}: t, then each mode's {quantity}", *rows(times, values)],
        )
    wanted = (
        output in control.outputs
        for output in (Output.SIMULATED_PRESSURES, Output.SIMULATED_VELOCITIES)
    )
    panels = listed_panels(control, solution.setting)
    if len(panels):
        numbers = np.array([int(value.real) for value in control.listed_panels])
        title = "The listed panels: number, centroid, area and generalized normal"
        yield "itoptn.pnl", [title, *rows(numbers, _panel_columns(solution, panels))]
    for key, probe in _probes(solution, *wanted).items():
        batches = np.array_split(
            panels,
            min(len(panels), 1 + len(panels) * 6 * (simulation.motion.shape[1] + 20_000) // _BATCH),
        )
        values = np.hstack([simulation.readings(probe(batch)) for batch in batches])
        name, quantity = ("6", "pressure") if key == "p" else (f"7{key}", f"{key} velocity")
        yield (
            f"itoptn.{name}",
            [
                f"Simulation, {conditions}: t, then each listed panel's {quantity}",
                *rows(times, values),
            ],
        )


def _frequency_table(analysis: Analysis, cases: list[WaveCase]) -> Table:
    scales = analysis.solution.setting.scales
    frequency, heading = label_columns(
        analysis.frequencies / scales.time, [case.heading for case in cases]
    )
    k = np.repeat(analysis.wavenumbers / scales.length, len(cases))
    met = np.array([case.encounter_frequencies for case in cases]).T.ravel() / scales.time
    period = 2 * np.pi / np.maximum(np.abs(met), 1e-9)
    return "ifoptn.frq", rows(
        frequency, 2 * np.pi / frequency, k, 2 * np.pi / k, heading, met, period
    )


def local_tables(control: ResponseControl, analysis: Analysis) -> Iterator[Table]:
    solution, cases = (
        analysis.solution,
        list(wave_cases(analysis, Output.MOTIONS in control.outputs)),
    )
    labels = panel_labels(solution.setting)
    panels = np.lexsort(labels.T[::-1])
    yield "ifoptn.pnl", rows(labels[panels], _panel_columns(solution, panels))
    yield _frequency_table(analysis, cases)
    period, heading, panel = label_columns(
        periods(analysis), [case.heading for case in cases], panels
    )
    for key, probe in _probes(solution, control.pressure_raos, control.velocity_raos).items():
        response = LocalResponse(analysis, probe(panels))
        values = np.stack([response.readings(case) for case in cases], axis=1)
        if key != "p":
            values *= -1j * analysis.frequencies[:, None, None]
        yield (
            f"ifoptn.5{'' if key == 'p' else 'v'}{key}",
            rows(period, heading, labels[panel], *complex_columns(values)),
        )


def _drift_table(
    analysis: Analysis, name: str, cases: list[WaveCase], modes: list[int], values: Array
) -> Table:
    period, heading, mode = label_columns(
        periods(analysis), [case.heading for case in cases], modes
    )
    return name, rows(period, heading, heading, mode, *complex_columns(values.swapaxes(0, 1) + 0j))


def drift_tables(control: ResponseControl, analysis: Analysis) -> Iterator[Table]:
    cases = list(wave_cases(analysis, Output.MOTIONS in control.outputs))
    if Output.MOMENTUM_DRIFT in control.outputs:
        values = np.array(list(map(MomentumDrift(analysis).forces, cases)))
        yield _drift_table(analysis, "ifoptn.8", cases, [1, 2, 6], values)
    if Output.PRESSURE_DRIFT in control.outputs:
        values = np.array(list(map(PressureDrift(analysis).forces, cases)))
        own = [1, 2, 3, 4, 5, 6] + [-4, -5, -6] * bool(analysis.radiating_modes)
        firsts = [frame.first_mode for frame in analysis.solution.setting.bodies]
        modes = [mode + (first if mode > 0 else -first) for first in firsts for mode in own]
        yield _drift_table(analysis, "ifoptn.9", cases, modes, values[..., : len(own)])
