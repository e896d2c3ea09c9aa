"""A solved body, and what can be asked of it, by the same path as `respon`."""

from collections.abc import Collection
from dataclasses import astuple, replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import listed, numbers, of_type, positive
from impulsea.api.conditions import Loading, SeaState, body_properties_of
from impulsea.runs import trusted_frequencies
from impulsea.seas import Passage, random_sea
from impulsea_common.console import collected_warnings, held_back, log
from impulsea_common.decks.file_names import FILE_NAMES, find_response_control
from impulsea_common.decks.response_control import Integration, read_response_control
from impulsea_common.decks.text import search_file
from impulsea_common.errors import InputError, Place
from impulsea_common.labelled import Results
from impulsea_common.limits import MAX_FREQUENCIES, MAX_WAVE_SAMPLES
from impulsea_common.netcdf import read_netcdf
from impulsea_common.p2r import P2R_NAME, read_p2r, write_p2r
from impulsea_common.solution import Solution
from impulsea_common.waves.spectrum import Spectrum
from respon.answering import outcome_of, structure_for, where_possible
from respon.labelling import RESULTS_NAME, labelled
from respon.request import Request


def _usual_choices(solution: Solution) -> Request:
    """Tuck's theorem goes with any basis flow but the uniform one."""
    uniform = solution.provenance.basis_flow == "uniform"
    method = Integration.DIRECT if uniform else Integration.TUCK
    return Request(radiation_integration=method, diffraction_integration=method)


class Model:
    """What `solve` and `load_model` return.

    Every `density` is the water's: by default 1025, or the DENSITY of the deck that was loaded.
    """

    def __init__(self, solution: Solution, choices: Request | None = None) -> None:
        self._solution, self._choices = solution, choices or _usual_choices(solution)

    def __repr__(self) -> str:
        hull, title = self._solution.setting.hull, self._solution.provenance.mesh_title
        return f"Model({title!r}, {hull.description})"

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as a P2R file, which `load_model` and `respon` read."""
        write_p2r(Path(path), self._solution)

    def _request(self, density: float | None, loading: Loading | None, **fields: Any) -> Request:
        solution, request = self._solution, replace(self._choices, **fields)
        if density is not None:
            request = replace(request, density=positive("density", density))
        if loading is None:
            return request
        of_type("loading", loading, Loading)
        statics, length = (
            structure_for(request, solution).statics[0],
            solution.setting.scales.length,
        )
        buoyancy = statics.centre_of_buoyancy * length, request.density * statics.volume * length**3
        return replace(request, properties=body_properties_of(loading, solution, *buoyancy))

    def _answer(
        self,
        request: Request,
        if_solved: Collection[str] = (),
        extras: Collection[str] = (),
        earlier: Collection[str] = (),
    ) -> Results:
        """The request's own results are refused if they cannot be given. Those `if_solved` come
        where their problems were, and `extras` where they can, with a warning where they cannot.
        `earlier` are the warnings that making the request gave.
        """
        solution = self._solution
        with collected_warnings() as warnings:
            warnings += [*solution.provenance.warnings, *earlier]
            warnings += ["the run is unfinished."] * (not solution.provenance.finished)
            request = where_possible(request, solution, if_solved)
            request = where_possible(request, solution, extras, warn=True)
            # At speed no mesh would mend an extra's doubt, so only its reader is told of it.
            request = replace(request, unasked=extras if solution.setting.speed else ())
            return labelled(outcome_of(request, solution), warnings)

    def impulse_responses(self, *, density: float | None = None) -> Results:
        """The radiation and excitation kernels and, at speed, the steady forces."""
        kernels = "steady_force", "radiation_kernel", "excitation_kernel"
        return self._answer(self._request(density, None), kernels)

    def responses(
        self,
        frequencies: ArrayLike | None = None,
        loading: Loading | None = None,
        *,
        drift: bool | Literal["momentum", "pressure"] = False,
        density: float | None = None,
    ) -> Results:
        """Added mass, damping and exciting forces; with a `loading`, the RAOs too.

        `frequencies` are in rad/s, and by default span the trusted band. `drift` adds the mean
        drift forces, on a body that is held if it has no loading: by "momentum", by "pressure",
        or by both if it is True.
        """
        if frequencies is None:
            chosen = trusted_frequencies(self._solution)
        else:
            chosen = listed("frequencies", frequencies, MAX_FREQUENCIES)
            positive("the lowest of the frequencies", min(chosen, default=0))
        asked, extras = {} if loading is None else {"rao": "a loading"}, []
        if drift and not self._solution.diffraction:
            raise InputError("drift forces need a model that was solved with headings")
        if isinstance(drift, str):
            if drift not in ("momentum", "pressure"):
                raise InputError(f"drift = {drift!r:.40}; give True, 'momentum' or 'pressure'")
            asked[f"{drift}_drift"] = f"drift={drift!r}"
        elif drift:
            asked["momentum_drift"], extras = "drift=True", ["pressure_drift"]
        request = self._request(density, loading, results=asked, frequencies=chosen)
        return self._answer(request, ["added_mass", "exciting_force"], extras)

    def statistics(
        self,
        sea: SeaState,
        loading: Loading,
        *,
        points: ArrayLike | None = None,
        density: float | None = None,
    ) -> Results:
        """Significant motions, velocities and accelerations, and the mean added resistance.

        `points` (n, 3) are places on the body, in its own axes, whose motions are also wanted.
        """
        of_type("sea", sea, SeaState)
        of_type("loading", loading, Loading)
        request = self._request(
            density,
            loading,
            results={"significant_motion": "statistics"},
            spectrum=Spectrum(*astuple(sea)),
            points=np.empty((0, 3)) if points is None else numbers("points", points, (-1, 3)),
        )
        return self._answer(request)

    def simulate(
        self,
        sea: SeaState,
        loading: Loading,
        *,
        duration: float,
        heading: float | None = None,
        step: float = 0.1,
        seed: int = 1,
        density: float | None = None,
    ) -> Results:
        """The motions in one random sea, every `step` seconds, starting from rest.

        The waves grow over three peak periods. `heading` is one that was solved: by default the
        first.
        """
        of_type("sea", sea, SeaState)
        of_type("loading", loading, Loading)
        duration, step = positive("duration", duration), positive("step", step)
        count = int(duration / step + 1e-6) + 1
        if not 2 <= count <= MAX_WAVE_SAMPLES or duration / sea.peak_period > MAX_WAVE_SAMPLES / 20:
            raise InputError(f"duration / step gives {count} samples; give 2 to {MAX_WAVE_SAMPLES}")
        setting, diffraction = self._solution.setting, self._solution.diffraction
        if diffraction is None:
            raise InputError("a simulation needs a model that was solved with headings")
        passage = Passage(
            setting.speed * setting.scales.speed,
            diffraction.headings[0] if heading is None else float(numbers("heading", heading, ())),
            setting.depth * setting.scales.length,
            setting.scales.gravity,
        )
        height, period, gamma = astuple(sea)
        waves = random_sea(height, period, gamma, duration, int(positive("seed", seed, True)))
        with collected_warnings() as warnings:
            record = passage.record(waves, step, count, 3 * period)
        asked = {"displacement": "simulate"}
        return self._answer(
            self._request(density, loading, results=asked, waves=record), earlier=warnings
        )


def _in_folder(path: str | PathLike[str], name: str) -> Path:
    return Path(path) / name if Path(path).is_dir() else Path(path)


def _choices_of_deck(folder: Path) -> Request | None:
    """How its RCF has the forces integrated, and its density."""
    if search_file(folder, FILE_NAMES, Place(folder)) is None:
        return None
    try:
        with held_back():
            control = read_response_control(find_response_control(folder))
    except InputError as error:
        log.warning(f"{error}. So the model has the usual force integration and density.")
        return None
    return Request(
        density=control.density,
        radiation_integration=control.radiation_integration,
        diffraction_integration=control.diffraction_integration,
    )


def load_model(path: str | PathLike[str]) -> Model:
    """Read a P2R file, or the one in a deck's folder.

    A deck's model takes the force integration and the density from its RCF, as `respon` does.
    """
    file = _in_folder(path, P2R_NAME)
    solution = read_p2r(file)
    return Model(solution, _choices_of_deck(file.parent) if file.name == P2R_NAME else None)


def load_results(path: str | PathLike[str]) -> Results:
    """Read a NetCDF file of results, or the one that `respon` wrote in a deck's folder."""
    return read_netcdf(_in_folder(path, RESULTS_NAME))
