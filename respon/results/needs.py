"""What results need of a solution and of a request, and what to say where it is lacking."""

from impulsea_common.decks.response_control import SlowDrift
from impulsea_common.solution import Fields, Quantity, Solution
from respon.body import movable_modes
from respon.forces.domains import diffraction_domain, radiation_domain
from respon.request import Request
from respon.results.declaration import Need, Problem

_FEWEST_STEPS = 8


def _leave_out(request: Request) -> str:
    return request.wording("set it to 0", "leave it out")


def _use_momentum(request: Request) -> str:
    return request.wording("use IFOPTN(8)", "use momentum_drift")


def _speed(request: Request, solution: Solution) -> str | None:
    if not solution.setting.speed:
        return f"the steady forces, but the run was at zero speed; {_leave_out(request)}"
    if solution.steady and len(solution.steady[Quantity.POTENTIAL]) < _FEWEST_STEPS:
        return "the steady forces, but the run stopped too early to give them"
    return None


def _radiation(request: Request, solution: Solution) -> str | None:
    if solution.radiation is None:
        return request.wording(
            "the radiation problem, which the P2R file lacks; run potent with IRAD = 0 or 1",
            "the radiation problem, which needs a model that was solved with modes",
        )
    if radiation_domain(solution).stopped_early:
        return "the radiation problem, but the run stopped too early to give it"
    return None


def _haskind(request: Request, solution: Solution) -> str | None:
    if solution.setting.speed:
        return "the Haskind relations, which hold only at zero speed; use the diffraction forces"
    if not request.haskind_headings:
        return "the Haskind relations, but gives no headings for them"
    return _radiation(request, solution)


def _diffraction(request: Request, solution: Solution) -> str | None:
    if solution.diffraction is None:
        return request.wording(
            "the diffraction problem, which the P2R file lacks; run potent with IDIF = 0 or 1",
            "the diffraction problem, which needs a model that was solved with headings",
        )
    if diffraction_domain(solution).stopped_early:
        return f"the diffraction problem, but the run has not got past t = 0; {_leave_out(request)}"
    return None


def _wave_forces(request: Request, solution: Solution) -> str | None:
    return (_haskind if request.motions_by_haskind else _diffraction)(request, solution)


def _inertia(request: Request, solution: Solution) -> str | None:
    if request.properties is None:
        return f"motions, which need an inertia; {request.wording('name a BPF', 'give a Loading')}"
    if solution.radiation and not movable_modes(solution, request.properties.held_modes):
        return f"motions, but {request.wording('HELD_MODES', 'held_modes')} holds every solved mode"
    return _radiation(request, solution)


def _wave_record(request: Request, solution: Solution) -> str | None:
    if request.waves is None:
        return "a simulation, but gives no waves"
    if request.whole_hull is not None and len(solution.modes) > 6:
        remedy = request.wording("set it to 1", "leave the buoyancy linear")
        return f"nonlinear hydrostatics, which are for one rigid body; {remedy}"
    return None


def _fields(solution: Solution) -> Fields:
    radiation, diffraction = solution.radiation, solution.diffraction
    return diffraction.scattered if diffraction else radiation.fields.impulse if radiation else {}


def _flow(request: Request, solution: Solution) -> str | None:
    remedy = request.wording("run potent with IDIF = 1", "solve with headings and every mode")
    if not _fields(solution) or not solution.provenance.finished:
        return "the flow on the panels, but the P2R file has no finished problem to give it"
    if solution.diffraction and not solution.diffraction.whole:
        return f"the flow on the panels, which IDIF = 0 leaves incomplete; {remedy}"
    if (
        not solution.diffraction
        and request.haskind_headings
        and request.asks("rao", "displacement")
    ):
        return f"the flow in waves, which the Haskind relations cannot give; {remedy}"
    return None


def _velocities(request: Request, solution: Solution) -> str | None:
    if solution.setting.hull.on_plates.any():
        return (
            "velocities, which are unbounded at the edge of a dipole plate; ask for pressures only"
        )
    if Quantity.VELOCITY_X not in _fields(solution):
        return "velocities, which the P2R file lacks; run potent with IVEL = 1"
    return None


def _rigid_and_thick(request: Request, solution: Solution) -> str | None:
    if solution.setting.hull.on_plates.any():
        return (
            "drift by pressure, whose velocity is unbounded at the edge of a dipole plate; "
            + _use_momentum(request)
        )
    flexes = solution.radiation and (request.asks("rao") or not solution.diffraction)
    if flexes and any(body.generalized for body in solution.setting.bodies):
        return f"drift by pressure, which is for rigid bodies; {_use_momentum(request)}"
    return None


def _second_order(request: Request, solution: Solution) -> str | None:
    what = "difference-frequency forces"
    if solution.setting.speed:
        return f"{what}, which are for zero speed; {_use_momentum(request)} for the mean force"
    if solution.radiation and any(body.generalized for body in solution.setting.bodies):
        return f"{what}, which are for rigid bodies; {_use_momentum(request)} for the mean force"
    if request.motions_by_haskind:
        return f"{what}, which the Haskind relations cannot give; use IFOPTN(4) = 2"
    lacks = (lack(request, solution) for lack in (_diffraction, _flow, _rigid_and_thick))
    return next(filter(None, lacks), None)


def _slow_drift(request: Request, solution: Solution) -> str | None:
    if request.slow_drift is SlowDrift.OFF or not (lack := _second_order(request, solution)):
        return None
    return f"{request.wording('SLOW_DRIFT', 'slow_drift')}, and so for {lack}"


def _if_solved(_: Request, solution: Solution) -> list[Problem]:
    return [Problem.DIFFRACTION] if solution.diffraction else []


SPEED = Need(_speed, lambda _, solution: [Problem.STEADY] if solution.steady else [])
RADIATION = Need(_radiation, lambda *_: [Problem.RADIATION])
HASKIND = Need(_haskind, lambda *_: [Problem.RADIATION, Problem.HASKIND])
DIFFRACTION = Need(_diffraction, lambda *_: [Problem.DIFFRACTION])
# From whichever of those two drives the motions.
WAVE_FORCES = Need(
    _wave_forces,
    lambda request, _: [Problem.HASKIND if request.motions_by_haskind else Problem.DIFFRACTION],
)
INERTIA = Need(_inertia, RADIATION.rests_on)
WAVE_RECORD = Need(_wave_record, _if_solved)
LISTED_PANELS = Need(lambda r, _: None if r.listed_panels else "the flow, but lists no panels")
SPECTRUM = Need(lambda r, _: None if r.spectrum else "statistics, but gives no sea state")
FLOW = Need(_flow, lambda *both: _if_solved(*both) or [Problem.RADIATION])
VELOCITIES = Need(_velocities)
RIGID_AND_THICK = Need(_rigid_and_thick)
SECOND_ORDER = Need(_second_order, _if_solved)
SLOW_DRIFT = Need(_slow_drift)
