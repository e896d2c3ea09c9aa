"""Refusing an RCF that asks for what the solution does not hold."""

from impulsea_common.decks.response_control import Output, ResponseControl
from impulsea_common.errors import Place
from impulsea_common.solution import Quantity, Solution
from respon.forces.domains import diffraction_domain, radiation_domain

_FEWEST_STEPS = 8
_OF_HASKIND = (Output.HASKIND_RESPONSES, Output.HASKIND_FORCES)
_OF_RADIATION = (
    Output.RADIATION_RESPONSES,
    Output.RADIATION_COEFFICIENTS,
    Output.MOTIONS,
    Output.SIMULATION,
    *_OF_HASKIND,
)
_LOCAL = (
    Output.SIMULATED_PRESSURES,
    Output.SIMULATED_VELOCITIES,
    Output.LOCAL_QUANTITIES,
    Output.MOMENTUM_DRIFT,
    Output.PRESSURE_DRIFT,
)
_OF_DIFFRACTION = (Output.DIFFRACTION_RESPONSES, Output.DIFFRACTION_FORCES)


def _lack(output: Output, control: ResponseControl, solution: Solution) -> str | None:
    radiation, diffraction = solution.radiation, solution.diffraction
    moves_by_diffraction = output is Output.MOTIONS and not control.motions_by_haskind
    if output is Output.STEADY_FORCES:
        if not solution.setting.speed:
            return "the steady forces, but the run was at zero speed; set it to 0"
        if solution.steady and len(solution.steady[Quantity.POTENTIAL]) < _FEWEST_STEPS:
            return "the steady forces, but the run stopped too early to give them"
    if output in _OF_HASKIND and solution.setting.speed > 0:
        return "the Haskind relations, which hold only at zero speed; use the diffraction forces"
    if output in _OF_RADIATION:
        if radiation is None:
            return "the radiation problem, which the P2R file lacks; run potent with IRAD = 0 or 1"
        if radiation_domain(solution).stopped_early:
            return "the radiation problem, but the run stopped too early to give it"
    if output in _OF_DIFFRACTION or moves_by_diffraction:
        if diffraction is None:
            return (
                "the diffraction problem, which the P2R file lacks; run potent with IDIF = 0 or 1"
            )
        if diffraction_domain(solution).stopped_early:
            return "the diffraction problem, but the run has not got past t = 0; set it to 0"
    return None


def _lack_for_local(output: Output, control: ResponseControl, solution: Solution) -> str | None:
    radiation, diffraction, setting = solution.radiation, solution.diffraction, solution.setting
    if output is Output.SIMULATION and control.extended_file and len(solution.modes) > 6:
        return "nonlinear hydrostatics, which are for one rigid body; set it to 1"
    if output not in _LOCAL:
        return None
    fields = diffraction.scattered if diffraction else radiation.fields.impulse if radiation else {}
    if not fields or not solution.provenance.finished:
        return "the flow on the panels, but the P2R file has no finished problem to give it"
    if diffraction and not diffraction.whole:
        return "the flow on the panels, which IDIF = 0 leaves incomplete; run potent with IDIF = 1"
    if not diffraction and (control.haskind_headings and control.moves):
        return (
            "the flow in waves, which the Haskind relations cannot give; run potent with IDIF = 1"
        )
    velocities = output is Output.SIMULATED_VELOCITIES or (
        output is Output.LOCAL_QUANTITIES and control.velocity_raos
    )
    if (velocities or output is Output.PRESSURE_DRIFT) and setting.hull.on_plates.any():
        subject = "velocities, which are" if velocities else "drift by pressure, whose velocity is"
        remedy = "ask for pressures only" if velocities else "use IFOPTN(8)"
        return f"{subject} unbounded at the edge of a dipole plate; {remedy}"
    if velocities and Quantity.VELOCITY_X not in fields:
        return "velocities, which the P2R file lacks; run potent with IVEL = 1"
    flexes = radiation and (Output.MOTIONS in control.outputs or not diffraction)
    if (
        output is Output.PRESSURE_DRIFT
        and flexes
        and any(body.generalized for body in setting.bodies)
    ):
        return "drift by pressure, which is for rigid bodies; use IFOPTN(8)"
    return None


def lack(output: Output, control: ResponseControl, solution: Solution) -> str | None:
    """What an output asks for that cannot be given, and the remedy; None if it can be."""
    return _lack(output, control, solution) or _lack_for_local(output, control, solution)


def check_requests(control: ResponseControl, solution: Solution) -> None:
    domains = radiation_domain(solution), diffraction_domain(solution)
    highest = min(domain.highest_frequency for domain in domains) / solution.setting.scales.time
    if control.frequencies.max(initial=0) > highest * (1 + 1e-6):
        line = max((place.line or 0 for place in control.outputs.values()), default=0)
        raise Place(control.path, line or None).error(
            f"these results reach {control.frequencies.max():.6g} rad/s, but the run stopped "
            f"at {highest:.6g}; lower MAXFRQ, or raise FREQUENCIES in the PCF and run potent again"
        )
    for output, place in control.outputs.items():
        if missing := lack(output, control, solution):
            raise place.error(f"{output.value} asks for {missing}")
