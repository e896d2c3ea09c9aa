"""Solved bodies, and what can be asked of them, by the same path as `respon`."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from numpy.typing import ArrayLike

from impulsea.api.arguments import (
    distinct,
    flag,
    listed,
    number,
    one_of,
    positive,
    positive_or_none,
    whole,
)
from impulsea.api.cuts import cuts_of
from impulsea.api.drifting import drift_results, slow_drift_of
from impulsea.api.loading import Loading, body_properties_of
from impulsea.api.meshes import Mesh
from impulsea.api.picturing import animation_drawing, wave_field_drawing
from impulsea.api.points import NamedPoints, named_points_of, point_fields
from impulsea.api.random_seas import Seas, sea_fields
from impulsea.api.reporting import write_report
from impulsea.api.simulating import flow_fields, nonlinear_fields, start_of
from impulsea.api.station import MooringFile, site_of
from impulsea.api.waves import RecordedWaves, RegularWave, record_of
from impulsea.api.wording import in_python_words
from impulsea.exchange.vtk_pressures import save_pressures
from impulsea.runs import trusted_frequencies
from impulsea.state_space.goal import Goal
from impulsea_common.console import collected_warnings, held_back, log
from impulsea_common.deck_inputs import changed_inputs
from impulsea_common.decks.file_names import FILE_NAMES, find_response_control
from impulsea_common.decks.incident_wave_file import Passage
from impulsea_common.decks.response_control import Integration, read_response_control
from impulsea_common.decks.text import search_file
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.labelled import Results
from impulsea_common.limits import MAX_FREQUENCIES, MAX_HEADINGS
from impulsea_common.loading.density import usual_density
from impulsea_common.netcdf import read_netcdf
from impulsea_common.p2r import P2R_NAME, read_p2r, write_p2r
from impulsea_common.paths import file_path, new_file
from impulsea_common.solution import Solution
from impulsea_common.user_code import UserFunction
from respon.answering import lack, outcome_of, where_possible
from respon.dimensions import Dimensions
from respon.labelling import RESULTS_NAME, labelled
from respon.outcome import Outcome
from respon.request import Request
from respon.simulation.making import passage_of
from respon.stored import warn_if_stale

Loadings = Loading | Sequence[Loading]
Start = ArrayLike | Mapping[str, float] | None
_INTEGRATIONS = {"direct": Integration.DIRECT, "tuck": Integration.TUCK}
# The arguments that messages name, by the field of the request that each fills.
_SOURCES = {"properties": "loading", "whole_hull": "whole_hull", "listed_panels": "panels"}


def _usual_choices(solution: Solution) -> Request:
    """Tuck's theorem goes with any basis flow but the uniform one."""
    uniform = solution.provenance.basis_flow == "uniform"
    method = Integration.DIRECT if uniform else Integration.TUCK
    return Request(radiation_integration=method, diffraction_integration=method)


class Model:
    """What `solve` and `load_model` return.

    Every `loading` is a Loading, or a list with one for each body. Every `density` is the water's:
    by default sea water's, or the DENSITY of the deck that was loaded. Every `mooring` is the
    path of a MoorDyn input file, and a `wind` or a `current` is (speed, heading that it goes to).
    """

    def __init__(
        self,
        solution: Solution,
        choices: Request | None = None,
        density: float | None = None,
        changes: Collection[str] = (),
    ) -> None:
        self._solution, self._density, self._changes = solution, density, changes
        self._choices = choices or _usual_choices(solution)

    def __repr__(self) -> str:
        hull, title = self._solution.setting.hull, self._solution.provenance.mesh_title
        return f"Model({title!r}, {hull.description})"

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as a P2R file, which `load_model` and `respon` read."""
        write_p2r(new_file("path", path), self._solution)

    def with_forces(
        self,
        *,
        integration: str | tuple[str, str] | None = None,
        haskind_headings: ArrayLike | None = None,
    ) -> "Model":
        """The same solution, with its forces worked out another way.

        `integration` is "direct", or "tuck" for Tuck's theorem, or a pair of those for the
        radiation and the diffraction forces. They differ only at speed. At zero speed,
        `haskind_headings` adds the wave forces of the Haskind relations, which need no diffraction
        problem, and the motions are then found from those.
        """
        choices = self._choices
        if integration is not None:
            pair = integration if isinstance(integration, tuple | list) else [integration] * 2
            if len(pair) != 2:
                raise InputError(f"integration holds {len(pair)} values; give one, or a pair")
            first, second = (
                _INTEGRATIONS[one_of("integration", each, _INTEGRATIONS)] for each in pair
            )
            choices = replace(choices, radiation_integration=first, diffraction_integration=second)
        if haskind_headings is not None:
            headings = distinct("haskind_headings", haskind_headings, MAX_HEADINGS)
            choices = replace(choices, haskind_headings=headings, motions_by_haskind=bool(headings))
            if headings and (missing := lack("haskind_exciting_force", choices, self._solution)):
                raise InputError(f"haskind_headings asks for {missing}")
        return Model(self._solution, choices, self._density, self._changes)

    @contextmanager
    def _warnings(self) -> Iterator[list[str]]:
        with in_python_words(), collected_warnings() as warnings:
            warnings += [*self._solution.provenance.warnings, *self._changes]
            warnings += ["the run is unfinished."] * (not self._solution.provenance.finished)
            yield warnings

    def _request(self, density: float | None, loading: Loadings | None, **fields: Any) -> Request:
        solution, water = self._solution, self._density
        if density is not None:
            water = positive("density", density)
        elif water is None:
            gravity = solution.setting.scales.gravity
            water = usual_density(gravity, loading is not None, "give the density")
        properties = None if loading is None else body_properties_of(loading, solution, water)
        return replace(
            self._choices, density=water, properties=properties, sources=_SOURCES, **fields
        )

    def _answer(
        self,
        request: Request,
        warnings: list[str],
        if_solved: Collection[str] = (),
        extras: Collection[str] = (),
        draw: Callable[[Outcome], None] = lambda _: None,
    ) -> Results:
        """The request's own results are refused if they cannot be given. Those `if_solved` come
        where their problems were, and `extras` where they can, with a warning where they cannot.
        """
        solution = self._solution
        request = where_possible(request, solution, if_solved)
        request = where_possible(request, solution, extras, warn=True)
        # At speed no mesh would mend an extra's doubt, so only its reader is told of it.
        request = replace(request, unasked=extras if solution.setting.speed else ())
        draw(outcome := outcome_of(request, solution))
        return labelled(outcome, warnings)

    def impulse_responses(self, *, density: float | None = None) -> Results:
        """The radiation and excitation kernels and, at speed, the steady forces."""
        kernels = (
            "steady_force",
            "radiation_kernel",
            "excitation_kernel",
            "haskind_excitation_kernel",
        )
        with self._warnings() as warnings:
            return self._answer(self._request(density, None), warnings, kernels)

    def state_space(
        self,
        *,
        tolerance: float = Goal.tolerance,
        highest_order: int = Goal.highest_order,
        density: float | None = None,
    ) -> Results:
        """Stable state-space fits of the radiation kernels, with their errors.

        Each kernel gets the lowest order, up to `highest_order`, that keeps its added mass and
        damping within `tolerance` of their peaks. At zero speed the fits are made passive.
        """
        from impulsea.state_space.results import state_space

        goal = positive("tolerance", tolerance), whole("highest_order", highest_order, 1)
        with self._warnings() as warnings:
            request = self._request(density, None, results={"radiation_kernel": "state_space"})
            return state_space(outcome_of(request, self._solution), Goal(*goal), warnings)

    def responses(
        self,
        frequencies: ArrayLike | None = None,
        loading: Loadings | None = None,
        *,
        wave_amplitude: float | None = None,
        mooring: MooringFile = None,
        wind: ArrayLike | None = None,
        current: ArrayLike | None = None,
        drift: bool | Literal["momentum", "pressure", "difference"] = False,
        pressures: bool = False,
        velocities: bool = False,
        cuts: ArrayLike | None = None,
        lengthwise_cuts: ArrayLike | None = None,
        cut_height: float = 0.0,
        points: NamedPoints | None = None,
        density: float | None = None,
    ) -> Results:
        """Added mass, damping and exciting forces; with a `loading`, the RAOs too.

        `frequencies` are in rad/s, and by default span the trusted band. `drift` adds the mean
        drift forces: by "momentum", by "pressure", or by both if it is True. "difference" adds the
        forces between each two frequencies. `pressures` and `velocities` add those on every panel.
        With no loading, these are for a body that is held.
        Named `points`, such as {"bow": (x, y, z)}, add their accelerations and relative motions.

        Quadratic and cubic damping are linearised for waves of the `wave_amplitude`. With none
        they are left out, and a warning says so.

        `cuts` are the x, and `lengthwise_cuts` the y, at which sectional loads are wanted. Their
        moments are about z = `cut_height`, and they need a loading with a mass distribution.
        """
        if frequencies is None:
            chosen = trusted_frequencies(self._solution)
        else:
            chosen = listed("frequencies", frequencies, MAX_FREQUENCIES)
            positive("the lowest of the frequencies", min(chosen, default=0))
        asked, extras = drift_results(drift)
        asked = asked if loading is None else {"rao": "a loading", **asked}
        if drift and not self._solution.diffraction:
            raise InputError("drift forces need a model that was solved with headings")
        if flag("pressures", pressures):
            asked["pressure"] = "pressures=True"
        if flag("velocities", velocities):
            asked["velocity_x"] = "velocities=True"
        if self._solution.field_points:
            extras += ["field_pressure", "field_velocity"]
        forces = "added_mass", "exciting_force", "haskind_exciting_force"
        with self._warnings() as warnings:
            request = self._request(density, loading, results=asked, frequencies=chosen)
            amplitude = positive_or_none("wave_amplitude", wave_amplitude)
            places = cuts_of(cuts, lengthwise_cuts, cut_height)
            site = site_of(loading, mooring, wind, current)
            named = named_points_of(points, self._solution)
            if named and loading is None:
                raise InputError("points move with the body, so they need a loading")
            request = replace(
                request, wave_amplitude=amplitude, cuts=places, site=site, named_points=named
            )
            return self._answer(request, warnings, forces, extras)

    def plot_wave_field(
        self,
        path: str | PathLike[str],
        frequency: float | None = None,
        loading: Loadings | None = None,
        *,
        heading: float | None = None,
        reach: float | None = None,
        wave_amplitude: float | None = None,
        density: float | None = None,
    ) -> list[str]:
        """Draw the surface round the bodies in a regular wave, and at speed in calm water too.

        `path` ends in .png, .svg or .pdf. `frequency` is in rad/s, by default that of a wave as
        long as the bodies. With no `loading` they are held. `reach` is how far beyond them to show.
        `wave_amplitude` is as in `responses`. It returns the warnings.
        """
        draw = wave_field_drawing(path, frequency, heading, reach)
        with self._warnings() as warnings:
            asked = {} if loading is None else {"rao": "a loading"}
            amplitude = positive_or_none("wave_amplitude", wave_amplitude)
            request = self._request(density, loading, results=asked, wave_amplitude=amplitude)
            draw(request, self._solution)
        return warnings

    def statistics(
        self,
        sea: Seas,
        loading: Loadings,
        *,
        mooring: MooringFile = None,
        wind: ArrayLike | None = None,
        current: ArrayLike | None = None,
        slow_drift: bool | Literal["full", "newman"] = False,
        cuts: ArrayLike | None = None,
        lengthwise_cuts: ArrayLike | None = None,
        cut_height: float = 0.0,
        headings: ArrayLike | None = None,
        duration: float | None = None,
        points: NamedPoints | ArrayLike | None = None,
        density: float | None = None,
    ) -> Results:
        """Significant motions, velocities and accelerations, and the mean added resistance.

        `sea` is a SeaState, a MeasuredSpectrum or a list of them. It comes from each of `headings`
        in turn, by default those solved, and lasts `duration` seconds, by default three hours.
        Named `points`, such as {"bow": (x, y, z)}, add their motions, wetness, slamming, emergence
        and motion sickness. A bare array (n, 3) of places on the first body adds only motions.
        The cuts are as in `responses`. `slow_drift`, as in `simulate`, adds the mean offset and the
        slow motions.
        """
        with self._warnings() as warnings:
            request = self._request(
                density,
                loading,
                results={"significant_motion": "statistics"},
                slow_drift=slow_drift_of(slow_drift),
                site=site_of(loading, mooring, wind, current),
                cuts=cuts_of(cuts, lengthwise_cuts, cut_height),
                **sea_fields(sea, headings, duration),
                **point_fields(points, self._solution),
            )
            return self._answer(request, warnings)

    def save_pressures(
        self,
        path: str | PathLike[str],
        frequency: float,
        loading: Loadings,
        *,
        heading: float | None = None,
        wave_amplitude: float | None = None,
        density: float | None = None,
    ) -> None:
        """Write the first body's whole pressure in one regular wave as a .vtu or .vtk file.

        It has the accelerations that balance the pressure. `frequency` is the wave's own, in rad/s,
        and `heading` is one that was solved: by default the first. The values are for a wave of
        unit amplitude, and `wave_amplitude` is as in `responses`.
        """
        amplitude = positive_or_none("wave_amplitude", wave_amplitude)
        wave = (
            positive("frequency", frequency),
            None if heading is None else number("heading", heading),
        )
        with self._warnings():
            request = self._request(density, loading, wave_amplitude=amplitude)
            save_pressures(new_file("path", path), request, self._solution, *wave)

    def _passage(self, heading: Any, is_calm: bool) -> Passage:
        setting, diffraction = self._solution.setting, self._solution.diffraction
        solved = *self._choices.haskind_headings, *(diffraction.headings if diffraction else ())
        if not (solved or is_calm):
            raise InputError("a simulation in waves needs a model that was solved with headings")
        chosen = (*solved, 180.0)[0] if heading is None else number("heading", heading)
        return passage_of(setting, chosen)

    def simulate(
        self,
        sea: Seas | RegularWave | RecordedWaves | None,
        loading: Loadings,
        *,
        duration: float | None = None,
        heading: float | None = None,
        step: float | None = None,
        seed: int = 1,
        ramp: float | None = None,
        initial_displacement: Start = None,
        initial_velocity: Start = None,
        whole_hull: Mesh | None = None,
        froude_krylov: str = "linear",
        force: Callable[..., Any] | None = None,
        mooring: MooringFile = None,
        wind: ArrayLike | None = None,
        current: ArrayLike | None = None,
        line_dynamics: bool = False,
        points: NamedPoints | None = None,
        animation: str | PathLike[str] | None = None,
        animation_span: tuple[float, float] | None = None,
        slow_drift: bool | Literal["full", "newman"] = False,
        panels: ArrayLike = (),
        velocities: bool = False,
        cuts: ArrayLike | None = None,
        lengthwise_cuts: ArrayLike | None = None,
        cut_height: float = 0.0,
        density: float | None = None,
    ) -> Results:
        """The motions in a `sea`, or in calm water if it is None, every `step` seconds (0.1).

        `duration` may be left out for recorded waves. `heading` is by default the first that
        was solved. The waves grow over `ramp` seconds: by default three periods, or none if they
        are recorded. The start is from rest, but for an `initial_displacement` or
        `initial_velocity`: a value for each mode, or such as {"roll": 0.1}, with angles in radians.

        `whole_hull` is the mesh up to its sheer line, in the body's axes, and makes the buoyancy
        nonlinear. With it, `froude_krylov="nonlinear"` takes the incident wave's pressure on the
        hull where it is. `panels` lists where pressures, and perhaps `velocities`, are wanted.
        Named `points` add their motions, accelerations and relative motions.

        `force(t, displacement, velocity)` returns a force of your own for each mode. It is tried
        at many states, so keep any memory in its method `update`, which is told of each sample.
        A mooring is quasi-static unless it has `line_dynamics`. The start is then from the mean
        position, as it is in a wind or a current.

        `slow_drift` adds the mean and slowly varying force of the waves: from the "full" quadratic
        transfer function, which True also gives, or by "newman"'s approximation.

        The cuts are as in `responses`.

        `animation` is the path of a GIF of the bodies in their waves. It shows the seconds of
        `animation_span` (start, end), or else five periods round the highest crest.
        """
        solution = self._solution
        labels = Dimensions(solution.setting, 1.0).mode_labels.tolist()
        start = start_of("initial_displacement", initial_displacement, labels)
        rate = start_of("initial_velocity", initial_velocity, labels)
        with self._warnings() as warnings:
            request = self._request(
                density,
                loading,
                waves=record_of(
                    sea, self._passage(heading, sea is None), duration, step, ramp, seed
                ),
                site=site_of(loading, mooring, wind, current, line_dynamics),
                force=None if force is None else UserFunction.of(force, Argument("force")),
                named_points=named_points_of(points, solution),
                slow_drift=slow_drift_of(slow_drift),
                **nonlinear_fields(whole_hull, froude_krylov, solution),
                cuts=cuts_of(cuts, lengthwise_cuts, cut_height),
                **flow_fields(panels, velocities, whole_hull),
            )
            if request.properties:
                moving = replace(
                    request.properties, initial_displacement=start, initial_velocity=rate
                )
                request = replace(request, properties=moving)
            return self._answer(
                request, warnings, draw=animation_drawing(animation, animation_span)
            )

    def report(
        self,
        path: str | PathLike[str],
        loading: Loadings | None = None,
        *,
        results: Results | Sequence[Results] = (),
        title: str | None = None,
        mooring: MooringFile = None,
        wind: ArrayLike | None = None,
        current: ArrayLike | None = None,
        density: float | None = None,
    ) -> None:
        """Write one HTML page for a client: the particulars, the motions, and the forces.

        It also shows any `results` that this model gave, such as loads, statistics or simulations.
        """
        file, frequencies = new_file("path", path), trusted_frequencies(self._solution, widest=True)
        with self._warnings() as warnings:
            site = site_of(loading, mooring, wind, current)
            request = self._request(density, loading, frequencies=frequencies, site=site)
            write_report(file, request, self._solution, warnings, results, title)


def _in_folder(path: str | PathLike[str], name: str) -> Path:
    given = file_path("path", path)
    return given / name if given.is_dir() else given


def _model_of_deck(solution: Solution, folder: Path) -> Model:
    """With its RCF's force integration and density."""
    if search_file(folder, FILE_NAMES, Place(folder)) is None:
        return Model(solution)
    changes = changed_inputs(folder, solution.provenance.control_text, solution.provenance.inputs)
    for change in changes:
        log.warning(change)
    try:
        with held_back():
            control = read_response_control(find_response_control(folder))
    except InputError as error:
        log.warning(f"{error}. So the model has the usual force integration and density.")
        return Model(solution, changes=changes)
    choices = Request(
        radiation_integration=control.radiation_integration,
        diffraction_integration=control.diffraction_integration,
    )
    return Model(solution, choices, control.density, changes)


def load_model(path: str | PathLike[str]) -> Model:
    """Read a P2R file, or the one in a deck's folder.

    A deck's model takes the force integration and the density from its RCF, as `respon` does.
    """
    file = _in_folder(path, P2R_NAME)
    solution = read_p2r(file)
    return _model_of_deck(solution, file.parent) if file.name == P2R_NAME else Model(solution)


def load_results(path: str | PathLike[str]) -> Results:
    """Read a NetCDF file of results, or the one that `respon` wrote in a deck's folder."""
    file = _in_folder(path, RESULTS_NAME)
    results = read_netcdf(file)
    if file.name == RESULTS_NAME:
        warn_if_stale(file.parent, results)
    return results
