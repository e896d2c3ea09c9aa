"""From an RCF, and the files that it names, to a plain request."""

from dataclasses import replace

from impulsea_common.console import log
from impulsea_common.decks.body_properties import read_body_properties
from impulsea_common.decks.incident_wave_file import read_wave_record
from impulsea_common.decks.named_points import read_named_points
from impulsea_common.decks.response_control import ResponseControl
from impulsea_common.loading.density import density_in_deck
from impulsea_common.loading.distribution import with_distributions
from impulsea_common.solution import Solution
from impulsea_common.user_code import force_in
from respon.body import movable_modes
from respon.local import panel_numbers
from respon.request import Request
from respon.results import needs
from respon.results.catalogue import GROUPS


def asked_in(control: ResponseControl, simulating: bool = True) -> dict[str, str]:
    """The name of each group that the RCF asks for, and the flag that does so."""
    return {
        group.name: f"{flag.place}: {flag.name}"
        for group in GROUPS
        if group.option and (flag := control.outputs.get(group.option))
        if simulating or needs.WAVE_RECORD not in group.needs
    }


def _with_bodies(request: Request, control: ResponseControl, solution: Solution) -> Request:
    named = control.body_file
    if named is None:
        return request
    if not (control.moves or named.search()):
        log.warning(f"{named.place}: the BPF does not exist, so static.dat takes CG(3) as 0.")
        return request
    path = named.find("BPF")
    properties = read_body_properties(path, len(solution.setting.bodies), len(solution.modes))
    sources = {**request.sources, "properties": str(path)}
    return replace(request, properties=properties, sources=sources)


def _with_simulation(request: Request, control: ResponseControl, solution: Solution) -> Request:
    if control.wave_file is None:
        return request
    waves, place = read_wave_record(control.wave_file.find("IWF"))
    sources, whole_hull = {**request.sources, "waves": str(place)}, None
    if control.extended_file:
        # Imported late, so that only a simulation waits for numba to load.
        from respon.simulation.whole_hull import read_whole_hull

        source, setting = control.extended_file.find("XGF"), solution.setting_at_rest
        whole_hull = read_whole_hull(source, setting) * setting.scales.length
        sources["whole_hull"] = str(source.path)
    numbers = panel_numbers(solution.setting)
    for value in control.listed_panels:
        if value.whole(1, int(numbers.max())) not in numbers:
            raise value.error("is not a wetted panel: it is a lid, or above the water")
    return replace(
        request,
        waves=waves,
        whole_hull=whole_hull,
        froude_krylov=control.froude_krylov,
        force=force_in(control.force_file.find("force's file")) if control.force_file else None,
        listed_panels=tuple(int(value.real) for value in control.listed_panels),
        sources=sources,
    )


def request_of(control: ResponseControl, solution: Solution, simulating: bool = True) -> Request:
    """Unless `simulating`, the RCF's simulation is left out, and its files are not read."""
    request = Request(
        results=asked_in(control, simulating),
        frequencies=control.frequencies,
        site=control.site.read(),
        radiation_integration=control.radiation_integration,
        diffraction_integration=control.diffraction_integration,
        haskind_headings=control.haskind_headings,
        motions_by_haskind=control.motions_by_haskind,
        wave_amplitude=control.wave_amplitude,
        slow_drift=control.slow_drift,
        sources={"results": str(control.path), "frequencies": str(control.frequency_place)},
        cuts=control.cuts,
        from_deck=True,
    )
    if control.points_file:
        path, setting = control.points_file.find("table of points"), solution.setting
        points = read_named_points(path, setting.scales.gravity, len(setting.bodies))
        request = replace(request, named_points=points)
    request = _with_bodies(request, control, solution)
    density = density_in_deck(control, request.properties, solution.setting.scales.gravity)
    held = request.properties.held_modes if request.properties else ()
    modes, rest = movable_modes(solution, held), solution.setting_at_rest
    properties = request.properties and with_distributions(request.properties, rest, density, modes)
    request = replace(request, density=density, properties=properties)
    return _with_simulation(request, control, solution) if simulating else request
