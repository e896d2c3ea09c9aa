"""The choices of a run in time, in the deck's own units."""

from potent.costs import Need
from potent.green.filters import Filter, LateFade, PatientFilter, ShortWaveFilter
from potent.running.budget import estimate_line, size_text
from potent.running.rates import machine_rates
from potent.setup.run import Run
from potent.setup.time_grid import TimeGrid
from potent.transient.plan import Plan


def filter_text(run: Run, chosen: Filter) -> str:
    if isinstance(chosen, ShortWaveFilter):
        waits = ", and waiting before it sinks" * isinstance(chosen, PatientFilter)
        return f"on, at a depth of {chosen.depth * run.setting.scales.length:.3g}{waits}"
    return (
        "late times only, as the hull has little flare" if isinstance(chosen, LateFade) else "off"
    )


def time_lines(run: Run, grid: TimeGrid) -> list[str]:
    asked = run.control.times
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


def plan_lines(plan: Plan, closing: Need) -> list[str]:
    """The estimate counts the `closing` check in the frequency domain, if there is one."""
    homes = ", ".join(f"{size_text(size)} {home.value}" for home, size in plan.kept.items() if size)
    share = f"{100 * plan.share:.{int(plan.share < 0.1)}f}%"
    compressed = f"compressed to {share}" if plan.share < 1 else "not compressed"
    work, memory = plan.work + closing.work, max(plan.memory, closing.memory)
    return [
        f"Green function: {compressed}; {homes}",
        estimate_line(work.seconds(machine_rates()), memory, plan.disk),
    ]
