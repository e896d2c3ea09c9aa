"""The bodies on station: what their moorings, members and steady loads add to their structure."""

from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import InputError, Place
from impulsea_common.exposure import Exposure, Site
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.body import Structure, movable_modes, structure_of
from respon.dimensions import Dimensions
from respon.request import Request
from respon.station.mean_position import settle
from respon.station.moorings import Moorings
from respon.station.morison import Strips, strips_of
from respon.station.station import Station
from respon.station.streams import Streams, steady_loads

# A mean change of draft past this share of it, or a mean turn past so many degrees, is remarked on.
_NOTICED_SHIFT, _NOTICED_TURN = 0.03, 10.0


def exposures_of(request: Request) -> list[Exposure]:
    return list(request.properties.exposures) if request.properties else []


def keeps_station(request: Request) -> bool:
    site = request.site
    return bool(site.mooring or site.wind.speed or site.current.speed or any(exposures_of(request)))


def _tell_what_lines_lack(site: Site) -> None:
    assert site.mooring is not None
    if site.current.speed:
        log.warning("the current loads the bodies, but its drag on the mooring lines is left out.")
    for kind in dict.fromkeys(line.kind for line in site.mooring.lines):
        if len(kind.stiffness) > 1 and not site.line_dynamics:
            log.warning(
                f"{kind.place}: only the static EA is used, so a stiff rope's tension in waves is "
                "understated. A simulation with line dynamics uses the others."
            )


def _moorings(request: Request, solution: Solution) -> Moorings | None:
    if not request.site.mooring:
        return None
    if solution.setting.speed:
        raise Place(request.site.mooring.path).error(
            "a mooring holds bodies that have no speed, but this run has one; solve at rest, and "
            "give any current with the mooring"
        )
    _tell_what_lines_lack(request.site)
    return Moorings(request, solution)


def _lightened(
    request: Request, solution: Solution, structure: Structure, pull: Array
) -> Structure:
    """A body that was given no mass has that which floats it as meshed, under the lines' `pull`."""
    size, properties, mass = Dimensions(solution.setting, request.density), request.properties, None
    assert properties is not None
    for index, frame in enumerate(solution.setting.bodies):
        heave, whose = frame.first_mode + 2, _whose(solution, index)
        if not (pull[heave] and index in properties.floating):
            continue
        share, unit = 1 + pull[heave] / structure.mass[heave, heave], size.reaction(2)[heave, heave]
        if not share > 0:
            raise request.error(
                "properties",
                f"the lines pull {whose} down with {-pull[heave] * size.force[heave]:.4g}, which "
                "is more than its buoyancy; check their lengths, and where their ends are",
            )
        mass = structure.mass.copy() if mass is None else mass
        mass[frame.rigid, frame.rigid] *= share
        log.info(
            f"The lines pull {whose} down with {-pull[heave] * size.force[heave]:.5g}, so its mass "
            f"is {mass[heave, heave] * unit:.5g}, which is {share:.4f} of that displaced."
        )
    if mass is None:
        return structure
    lighter = structure_of(
        solution, replace(properties, mass=mass * size.reaction(2)), size.density
    )
    return replace(structure, mass=lighter.mass, restoring=lighter.restoring)


def _whose(solution: Solution, index: int) -> str:
    return f"body {index + 1}" if len(solution.setting.bodies) > 1 else "the body"


def _imbalance(solution: Solution, structure: Structure, moored: set[int]) -> Array:
    """Any other body is taken to be held where it is meshed, as it is with no mooring."""
    load = np.zeros(len(structure.mass))
    for index in moored:
        heave, own = solution.setting.bodies[index].first_mode + 2, structure.statics[index]
        mass = structure.mass[heave, heave]
        lever = own.volume * own.centre_of_buoyancy - mass * structure.centres_of_gravity[index]
        load[heave : heave + 3] = own.volume - mass, lever[1], -lever[0]
    return load


def _settled(
    request: Request, solution: Solution, springs: Array, load: Array, moorings: Moorings | None
) -> Array:
    setting = solution.setting
    extent = setting.hull.panels.extent
    arms = np.where(setting.is_rotation, extent, 1.0)
    fixed = request.properties.held_modes if request.properties else ()
    free = np.array(movable_modes(solution, fixed), int) - 1
    held = np.diag(springs) > 1e-9 * np.abs(springs / np.outer(arms, arms)).max() * arms**2
    for index in moorings.mooring.bodies if moorings else ():
        held[setting.bodies[index].rigid] = True
    sizes = np.abs(load) / arms
    if len(loose := [row for row in free if not held[row] and sizes[row] > 1e-6 * sizes.max()]):
        named = ", ".join(setting.mode_name(row + 1) for row in loose)
        log.warning(
            f"nothing holds {named} against the steady load, so there is no mean displacement in "
            "that; it is given as zero."
        )

    def balance(displacement: Array) -> tuple[Array, Array]:
        left = load - springs @ displacement
        if moorings is None:
            return left, springs
        pull = moorings.at(displacement)
        return left + pull.load, springs + pull.stiffness

    if (mean := settle(balance, free[held[free]], arms, extent)) is None:
        raise InputError(
            "the bodies find no position in which their steady loads balance; check that each is "
            "stable, that its mass fits its buoyancy, and that something holds it each way"
        )
    return mean


def _report(request: Request, solution: Solution, station: Station, upright: Array) -> None:
    """`upright` is the load on the bodies as they are meshed, in still air and water."""
    setting, size = solution.setting, Dimensions(solution.setting, request.density)
    for index, frame in enumerate(setting.bodies):
        mean, hull = station.mean[frame.rigid], setting.body_hull(index)
        heave, whose = frame.first_mode + 2, _whose(solution, index)
        rise = mean[2] + np.cross(mean[3:], hydrostatics(hull).centre_of_buoyancy)[2]
        if abs(rise) > _NOTICED_SHIFT * hull.draft:
            spare = upright[heave] * size.reaction(2)[heave, heave]
            cause = (
                f" Its buoyancy and its lines would float it so with a mass that is "
                f"{abs(spare):.4g} {'more' if spare > 0 else 'less'}."
            ) * bool(abs(upright[heave]) > 0.1 * abs(station.steady_load[heave]) + 1e-9)
            log.warning(
                f"on average {whose} {'rises' if rise > 0 else 'sinks'} by "
                f"{abs(rise) * size.length:.3g}, but its hydrodynamics is that of the hull as it "
                f"is meshed.{cause}"
            )
        for row in (row for row in range(3, 6) if abs(np.degrees(mean[row])) > _NOTICED_TURN):
            log.warning(
                f"the mean {setting.mode_name(frame.first_mode + row + 1)} is "
                f"{np.degrees(mean[row]):.3g} degrees, but the loads of the waves, the wind and "
                "the current are those on the hull as it is meshed. Solve it in that attitude."
            )


def _of_flow(analysis: Analysis) -> Array:
    """The restoring that the steady flow adds at speed."""
    restoring = np.zeros_like(analysis.structure.mass)
    if analysis.solution.setting.speed:
        restoring[:, np.array(analysis.radiating_modes) - 1] = analysis.radiation.restoring
    return restoring


def on_station(analysis: Analysis, request: Request) -> Analysis:
    """With the mooring's stiffness and the drag in its structure, and the mean position."""
    if not keeps_station(request):
        return analysis
    solution, structure = analysis.solution, analysis.structure
    exposures = exposures_of(request) or [Exposure()] * len(solution.setting.bodies)
    streams = Streams.of(request, solution.setting)
    strips = strips_of(solution, exposures, streams)
    steady = steady_loads(request, solution.setting, exposures, streams)
    _check_exposed(request, exposures, strips)
    imbalance = upright = np.zeros(len(steady))
    if moorings := _moorings(request, solution):
        as_meshed = moorings.at(np.zeros(len(steady))).load
        structure = _lightened(request, solution, structure, as_meshed)
        imbalance = _imbalance(solution, structure, moorings.mooring.bodies)
        upright = imbalance + as_meshed
    load = steady + imbalance + (strips.steady_load if strips else 0.0)
    springs = structure.restoring + structure.stiffness + _of_flow(analysis)
    mean = _settled(request, solution, springs, load, moorings)
    pull = moorings.at(mean) if moorings else None
    station = Station(strips, moorings, steady, imbalance, mean, pull)
    _report(request, solution, station, upright)
    structure = replace(
        structure,
        stiffness=structure.stiffness + (pull.stiffness if pull else 0.0),
        dampers=(*structure.dampers, *filter(None, [strips])),
        station=station,
    )
    return replace(analysis, structure=structure)


def _check_exposed(request: Request, exposures: list[Exposure], strips: Strips | None) -> None:
    site, wet = request.site, strips.wet if strips else np.empty(0, bool)
    for name, stream, strips_in_it, where in (
        ("wind", site.wind, (~wet).any(), "above"),
        ("current", site.current, wet.any(), "under"),
    ):
        table = f"{name}_coefficients"
        if stream.speed and not (strips_in_it or any(len(getattr(e, table)) for e in exposures)):
            remedy = f"{table}, or members or plates"
            in_deck = f"{table.upper()}, or MEMBERS or PLATES"
            log.warning(
                f"the {name} puts no load on any body; give {request.wording(in_deck, remedy)} "
                f"{where} the water."
            )
