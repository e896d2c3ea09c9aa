"""What `potent` is about to do, in the deck's own units."""

import math

from common.geometry.hydrostatics import hydrostatics
from potent.frequency.plan import FrequencyWorkload
from potent.frequency.solver import FrequencySolver
from potent.green.filters import LateFade, ShortWaveFilter
from potent.running.plan import Plan, size_text
from potent.running.progress import duration_text
from potent.setup.run import Run
from potent.solver import Solver


def _filter_text(run: Run) -> str:
    if isinstance(run.filter, ShortWaveFilter):
        return f"on, at a depth of {run.filter.depth * run.setting.scales.length:.3g}"
    return (
        "late times only, as the hull has little flare"
        if isinstance(run.filter, LateFade)
        else "off"
    )


def _time_lines(run: Run) -> list[str]:
    asked, grid = run.control.times, run.times
    step = grid.step * run.setting.scales.time

    def source(given: object) -> str:
        return "" if given else " (chosen)"

    lines = [f"Time step: DELT = {step:.4g} s{source(asked.step)}; {grid.steps} steps"]
    if grid.radiation_end:
        lines.append(
            f"Radiation record: MAXTR = {step * grid.radiation_end:.4g} "
            f"s{source(asked.radiation_end)}"
        )
    if grid.diffraction_end:
        lines.append(
            f"Diffraction record: MINTD = {step * grid.diffraction_start:.4g} s, "
            f"MAXTD = {step * grid.diffraction_end:.4g} s{source(asked.diffraction_span)}"
        )
    return lines


def _plan_lines(run: Run, plan: Plan) -> list[str]:
    rows = sum(level.matrix_rows for level in plan.schedule)
    share = rows / ((run.times.steps - 1) * run.workload.unknowns)
    homes = ", ".join(f"{size_text(size)} {home.value}" for home, size in plan.kept.items() if size)
    compressed = f"compressed to {share:.0%}" if share < 1 else "not compressed"
    return [
        f"Green function: {compressed}; {homes}",
        _estimate(plan.seconds, plan.memory, plan.disk),
    ]


def _estimate(seconds: float, memory: int, disk: int) -> str:
    sizes = f"{size_text(memory)} of memory and {size_text(disk)} of disk"
    return f"Estimated need: {duration_text(seconds)}, {sizes}"


def _method_lines(solver: Solver | FrequencySolver) -> list[str]:
    run = solver.run
    if isinstance(solver, Solver):
        return [*_time_lines(run), *_plan_lines(run, solver.plan)]
    listed, work = run.control.frequencies, run.workload
    assert isinstance(work, FrequencyWorkload)
    return [
        f"Frequency domain: {len(listed)} frequencies up to {listed[-1]:.4g} rad/s, and the limits",
        _estimate(work.seconds, work.least_memory, 2 * work.results_bytes),
    ]


def run_summary(solver: Solver | FrequencySolver) -> list[str]:
    run = solver.run
    setting, hull = run.setting, run.setting.hull
    planes = [f"{name} = 0" for name in "xy" if getattr(hull.symmetry, name)]
    volumes = hydrostatics(hull).volumes * setting.scales.length**3
    depth = "deep water" if math.isinf(setting.depth) else f"depth {run.control.depth:g}"
    speed = "zero speed"
    if setting.speed > 0:
        speed = (
            f"U = {run.control.speed:g} (Fn = {setting.speed:.4g} on ULEN), {run.basis_flow_name} "
            "basis flow"
        )
    lid = len(run.lid.drain) * hull.symmetry.order
    return [
        f"Hull: {hull.description}; planes of symmetry in use: {', '.join(planes) or 'none'}",
        *run.surface.unknowns.summary_lines(),
        f"Volumes along x, y and z: {', '.join(f'{volume:.6g}' for volume in volumes)}",
        f"Conditions: {speed}; {depth}",
        f"Lid: {f'{lid} panels' if lid else 'off'}. Short-wave filter: {_filter_text(run)}",
        *_method_lines(solver),
    ]
