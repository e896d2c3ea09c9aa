"""A solved body, and what can be asked of it, by the same path as `respon`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from impulsea.api.arguments import listed, numbers, of_type, positive
from impulsea.api.conditions import Loading, SeaState, body_properties_of
from impulsea.runs import asking_for, default_response_control, trusted_frequencies
from impulsea.seas import Passage, random_sea
from impulsea.statistics import SeaStatistics
from impulsea_common.console import collected_warnings
from impulsea_common.decks.response_control import SEA_WATER_DENSITY, Output
from impulsea_common.errors import InputError, Place
from impulsea_common.labelled import Results
from impulsea_common.limits import MAX_FREQUENCIES, MAX_WAVE_SAMPLES
from impulsea_common.netcdf import read_netcdf
from impulsea_common.p2r import P2R_NAME, read_p2r, write_p2r
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.body import structure_of, without_loading
from respon.job import analysis_of, diagnose
from respon.outcome import Outcome
from respon.output.requests import check_requests
from respon.output.results import RESULTS_NAME, Labeller, labelled

_KERNELS = (Output.STEADY_FORCES, Output.RADIATION_RESPONSES, Output.DIFFRACTION_RESPONSES)


class Model:
    """What `solve` and `load_model` return. Every `density` is the water's."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution

    def __repr__(self) -> str:
        hull, title = self._solution.setting.hull, self._solution.provenance.mesh_title
        return f"Model({title!r}, {hull.description})"

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as a P2R file, which `load_model` and `respon` read."""
        write_p2r(Path(path), self._solution)

    @contextmanager
    def _warnings(self) -> Iterator[list[str]]:
        with collected_warnings() as warnings:
            warnings += self._solution.provenance.warnings
            warnings += ["the run is unfinished."] * (not self._solution.provenance.finished)
            yield warnings

    def _outcome(
        self,
        outputs: Sequence[Output],
        density: float,
        loading: Loading | None = None,
        frequencies: Array | None = None,
    ) -> Outcome:
        solution, density = self._solution, positive("density", density)
        control = replace(default_response_control(solution, Path("the model")), density=density)
        if frequencies is not None:
            control = replace(control, frequencies=frequencies)
        structure = structure_of(solution, without_loading(solution), density)
        if loading is not None:
            of_type("loading", loading, Loading)
            statics, length = structure.statics[0], solution.setting.scales.length
            buoyancy = statics.centre_of_buoyancy * length, density * statics.volume * length**3
            properties = body_properties_of(loading, solution, *buoyancy)
            structure = structure_of(solution, properties, density)
        control = asking_for(control, solution, outputs)
        if loading is not None and not control.moves:
            raise InputError("motions need a model that was solved with modes and with headings")
        check_requests(control, solution)
        analysis = analysis_of(control, solution, structure)
        diagnose(control, analysis)
        return Outcome(control, analysis)

    def impulse_responses(self, *, density: float = SEA_WATER_DENSITY) -> Results:
        """The radiation and excitation kernels and, at speed, the steady forces."""
        with self._warnings() as warnings:
            return labelled(self._outcome(_KERNELS, density)).finished(warnings)

    def responses(
        self,
        frequencies: ArrayLike | None = None,
        loading: Loading | None = None,
        *,
        drift: bool = False,
        density: float = SEA_WATER_DENSITY,
    ) -> Results:
        """Added mass, damping and exciting forces; with a `loading`, the RAOs too.

        `frequencies` are in rad/s, and by default span the trusted band. `drift` adds the mean
        drift forces, on a body that is held if it has no loading.
        """
        chosen = trusted_frequencies(self._solution)
        if frequencies is not None:
            chosen = listed("frequencies", frequencies, MAX_FREQUENCIES)
            positive("the lowest of the frequencies", min(chosen, default=0))
        outputs = [Output.RADIATION_COEFFICIENTS, Output.DIFFRACTION_FORCES]
        outputs += [Output.MOTIONS] * (loading is not None)
        if drift and not self._solution.diffraction:
            raise InputError("drift forces need a model that was solved with headings")
        outputs += [Output.MOMENTUM_DRIFT, Output.PRESSURE_DRIFT] * bool(drift)
        with self._warnings() as warnings:
            return labelled(self._outcome(outputs, density, loading, chosen)).finished(warnings)

    def statistics(
        self,
        sea: SeaState,
        loading: Loading,
        *,
        points: ArrayLike | None = None,
        density: float = SEA_WATER_DENSITY,
    ) -> Results:
        """Significant motions, velocities and accelerations, and the mean added resistance.

        `points` (n, 3) are places on the body, in its own axes, whose motions are also wanted.
        """
        of_type("sea", sea, SeaState)
        of_type("loading", loading, Loading)
        places = [] if points is None else numbers("points", points, (-1, 3)).tolist()
        with self._warnings() as warnings:
            few = trusted_frequencies(self._solution)[:1]
            outcome = self._outcome([Output.MOTIONS], density, loading, few)
            labeller = Labeller(outcome)
            labeller.statics()
            SeaStatistics(outcome, *astuple(sea)).add_to(labeller, places)
            return labeller.finished(warnings)

    def simulate(
        self,
        sea: SeaState,
        loading: Loading,
        *,
        duration: float,
        heading: float | None = None,
        step: float = 0.1,
        seed: int = 1,
        density: float = SEA_WATER_DENSITY,
    ) -> Results:
        """The motions in one random sea, every `step` seconds, starting from rest.

        The waves grow over three peak periods. `heading` is one that was solved: by default the
        first.
        """
        from respon.simulation.from_deck import run_simulation, seaway_of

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
        with self._warnings() as warnings:
            outcome = self._outcome([Output.SIMULATION], density, loading)
            height, period, gamma = astuple(sea)
            waves = random_sea(height, period, gamma, duration, int(positive("seed", seed, True)))
            record = passage.record(waves, step, count, 3 * period)
            seaway = seaway_of(outcome.analysis, record, Place(Path("simulate")))
            labeller = Labeller(outcome)
            labeller.statics()
            labeller.simulation(run_simulation(outcome.analysis, outcome.control, seaway))
            return labeller.finished(warnings)


def _in_folder(path: str | PathLike[str], name: str) -> Path:
    return Path(path) / name if Path(path).is_dir() else Path(path)


def load_model(path: str | PathLike[str]) -> Model:
    """Read a P2R file, or the one in a deck's folder."""
    return Model(read_p2r(_in_folder(path, P2R_NAME)))


def load_results(path: str | PathLike[str]) -> Results:
    """Read a NetCDF file of results, or the one that `respon` wrote in a deck's folder."""
    return read_netcdf(_in_folder(path, RESULTS_NAME))
