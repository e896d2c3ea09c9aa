"""The text files of pressures, velocities, drift forces and simulations (manual tables 1, 2)."""

from collections.abc import Iterator

import numpy as np

from impulsea_common.solution import Quantity, Solution
from impulsea_common.units import Array
from respon.local import panel_labels, panel_numbers
from respon.outcome import Outcome
from respon.output.tables import Table, complex_columns, label_columns, periods, rows


def _panel_columns(solution: Solution, panels: Array) -> Array:
    """Centroid, area and the six rigid normals, each in its own body's axes."""
    setting, columns = solution.setting, np.zeros((len(panels), 10))
    for index, frame in enumerate(setting.bodies):
        own = setting.on_body(index)[panels]
        columns[own, :3] = frame.local(setting.hull.panels.centroids[panels[own]])
        columns[own, 4:] = solution.modes.normals[frame.rigid][:, panels[own]].T
    columns[:, 3] = setting.hull.panels.areas[panels]
    return columns


def table_in_time(outcome: Outcome, suffix: str, columns: str, *values: Array) -> Table:
    simulation = outcome.simulation
    conditions = [f"heading={simulation.seaway.heading:g}", f"Fn={outcome.setting.speed:.6g}"]
    opening = ", ".join(filter(None, ["Simulation", *conditions, simulation.ending]))
    return f"itoptn.{suffix}", [f"{opening}: t, then {columns}", *rows(simulation.times, *values)]


def simulation_tables(outcome: Outcome) -> Iterator[Table]:
    yield table_in_time(outcome, "5", "each mode's displacement", outcome.simulation.sampled[0])
    yield table_in_time(outcome, "5v", "each mode's velocity", outcome.simulation.sampled[1])


def listed_panel_table(outcome: Outcome) -> Iterator[Table]:
    panels, title = (
        outcome.listed_panels,
        "The listed panels: number, centroid, area and generalized normal",
    )
    numbers = panel_numbers(outcome.setting)[panels]
    yield "itoptn.pnl", [title, *rows(numbers, _panel_columns(outcome.solution, panels))]


def reading_table(quantity: Quantity | None, outcome: Outcome) -> Iterator[Table]:
    name, suffix = (quantity.value, f"7{quantity.value[-1]}") if quantity else ("pressure", "6")
    values = outcome.simulated_readings(quantity)
    yield table_in_time(outcome, suffix, f"each listed panel's {name}", values)


def _frequency_table(outcome: Outcome) -> Table:
    analysis, cases = outcome.analysis, outcome.cases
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


def panel_and_frequency_tables(outcome: Outcome) -> Iterator[Table]:
    panels = outcome.panels_in_order
    labels = panel_labels(outcome.setting)[panels]
    yield "ifoptn.pnl", rows(labels, _panel_columns(outcome.solution, panels))
    yield _frequency_table(outcome)


def amplitude_table(quantity: Quantity | None, outcome: Outcome) -> Iterator[Table]:
    analysis, labels = outcome.analysis, panel_labels(outcome.setting)
    period, heading, panel = label_columns(
        periods(analysis), outcome.headings, outcome.panels_in_order
    )
    suffix, values = "p", outcome.local_amplitudes(quantity).swapaxes(0, 1)
    if quantity:
        suffix, values = (
            f"v{quantity.value[-1]}",
            -1j * analysis.frequencies[:, None, None] * values,
        )
    yield f"ifoptn.5{suffix}", rows(period, heading, labels[panel], *complex_columns(values))


def _drift_table(outcome: Outcome, name: str, modes: list[int], values: Array) -> Table:
    period, heading, mode = label_columns(
        periods(outcome.analysis), [case.heading for case in outcome.cases], modes
    )
    return name, rows(period, heading, heading, mode, *complex_columns(values.swapaxes(0, 1) + 0j))


def momentum_drift_table(outcome: Outcome) -> Iterator[Table]:
    yield _drift_table(outcome, "ifoptn.8", [1, 2, 6], outcome.momentum_drift)


def pressure_drift_table(outcome: Outcome) -> Iterator[Table]:
    own = [1, 2, 3, 4, 5, 6] + [-4, -5, -6] * bool(outcome.analysis.radiating_modes)
    firsts = [frame.first_mode for frame in outcome.setting.bodies]
    modes = [mode + (first if mode > 0 else -first) for first in firsts for mode in own]
    yield _drift_table(outcome, "ifoptn.9", modes, outcome.pressure_drift[..., : len(own)])
