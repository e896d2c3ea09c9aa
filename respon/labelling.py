"""An outcome's results, labelled and in the deck's own units. docs/outputs.md lists them."""

from collections.abc import ItemsView, Iterable, Mapping, Sequence, ValuesView
from typing import Any

import numpy as np

from impulsea_common.console import collected_warnings, log
from impulsea_common.labelled import Results, Variable
from impulsea_common.units import Array
from impulsea_common.version import __version__
from respon.band import encounter_limit, frequency_resolution, highest_trusted
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.results.axes import FREQUENCY
from respon.results.catalogue import groups_of
from respon.results.declaration import Axis, Group, Result
from respon.seas.words import record_words, sea_words

RESULTS_NAME = "respon.nc"
_CONVENTIONS = (
    "A complex amplitude X stands for Re(X exp(i omega_e t)), with a wave crest at the earth's "
    "origin at t = 0. Forces and motions are in each body's own axes, about its origin. Units are "
    "given for translations: for a rotation, read a force as a moment and a length as radians. "
    "Where the deck is not in metres, L is its unit of length and M the unit of mass of DENSITY."
)


class _WithDoubts(Results):
    """Holds back the warning on a result that came unasked, until that is read by its name."""

    def __init__(
        self,
        variables: Mapping[str, Variable],
        attributes: Mapping[str, Any],
        doubts: dict[str, str],
    ) -> None:
        super().__init__(variables, attributes)
        self._doubts = doubts

    def __getitem__(self, name: str) -> Variable:
        if doubt := self._doubts.pop(name, ""):
            log.warning(doubt)
            self.attributes["warnings"] = "\n".join([*self.warnings, doubt])
        return super().__getitem__(name)

    def __contains__(self, name: object) -> bool:
        return name in self._variables

    def items(self) -> ItemsView[str, Variable]:
        return self._variables.items()

    def values(self) -> ValuesView[Variable]:
        return self._variables.values()


class _Labeller:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome, self._size = outcome, outcome.size
        self.variables: dict[str, Variable] = {}

    def _labels(self, axis: Axis) -> Array:
        if axis.name not in self.variables:
            labels = np.asarray(axis.labels(self._outcome))
            if axis is FREQUENCY:
                # Exactly as they were asked for, with no rounding from the change of units.
                labels = self._outcome.request.frequencies
            elif labels.dtype.kind == "f":
                labels = labels * self._size.unit_of(Dimension(axis.units))
            units = self._size.units(axis.units)
            self.variables[axis.name] = Variable(
                labels, {axis.name: labels}, units, axis.description
            )
        return self.variables[axis.name].values

    def add(self, result: Result, values: Any, doubt: str = "") -> None:
        axes = [axis.within(self._outcome) for axis in result.axes]
        labels = {axis.name: self._labels(axis) for axis in axes}
        shape = tuple(map(len, labels.values()))
        values = np.zeros(shape) if values is None else np.asarray(values)
        assert values.shape == shape, result.name
        # A point that its user names "roll" is no mode.
        own = [v if name.endswith("mode") else np.arange(len(v)) for name, v in labels.items()]
        self.variables[result.name] = Variable(
            np.asarray(values * self._size.unit_of(result.dimension, own)),
            labels,
            self._size.units(result.dimension.units),
            result.description + f". Doubtful: {doubt}" * bool(doubt),
        )


def _seas(outcome: Outcome) -> dict[str, str]:
    request, found = outcome.request, {}
    if request.spectrum:
        found["sea"] = sea_words(request.spectrum, outcome.size.units("m"))
    if request.waves is not None and request.asks("displacement"):
        found["simulated_sea"] = record_words(request.waves)
    if request.wave_amplitude:
        found["linearised_for"] = (
            f"waves of amplitude {request.wave_amplitude:g} {outcome.size.units('m')}"
        )
    return found


def _attributes(outcome: Outcome, warnings: Iterable[str]) -> dict[str, Any]:
    solution, setting, size = outcome.solution, outcome.setting, outcome.size
    return {
        "source": f"impulsea {__version__}",
        "title": solution.provenance.control_title,
        "mesh_title": solution.provenance.mesh_title,
        "conventions": _CONVENTIONS,
        "density": size.density,
        "gravity": setting.scales.gravity,
        "length_scale": size.length,
        "speed": setting.speed * setting.scales.speed,
        "depth": setting.depth * size.length,
        "free_surface": "panels" if solution.surface else "green",
        "attitude": "static" if solution.setting_at_rest is setting else "running",
        "radiation_integration": outcome.request.radiation_integration.name.lower(),
        "diffraction_integration": outcome.request.diffraction_integration.name.lower(),
        "lowest_trusted_frequency": outcome.diagnostics.lowest_trusted / size.time,
        "highest_trusted_frequency": highest_trusted(solution, outcome.request.spectrum is None)
        / size.time,
        "highest_trusted_encounter": encounter_limit(solution).frequency / size.time,
        "frequency_resolution": frequency_resolution(solution) / size.time,
        **_seas(outcome),
        "finished": int(solution.provenance.finished),
        "warnings": "\n".join(warnings),
    }


def labelled(outcome: Outcome, warnings: Sequence[str]) -> Results:
    """`warnings` are those so far. Any that the computations give are added to them."""
    labeller, held_back, earlier = _Labeller(outcome), {}, list(warnings)
    with collected_warnings() as later:
        for result in (r for group in groups_of(outcome.request) for r in group.results):
            if result.name in labeller.variables or not result.when(outcome):
                continue
            values, doubt = result.compute(outcome), result.doubt(outcome)
            labeller.add(result, values, doubt)
            if doubt and result.name in outcome.request.unasked:
                held_back[result.name] = doubt
    attributes = _attributes(outcome, earlier + later)
    if held_back:
        return _WithDoubts(labeller.variables, attributes, held_back)
    return Results(labeller.variables, attributes)


def with_zeros_at_rest(results: Results, outcome: Outcome, groups: Iterable[Group]) -> Results:
    """The results of a run at rest, with zeros for what these groups would add at speed."""
    labeller = _Labeller(outcome)
    for result in (result for group in groups for result in group.results):
        if result.zero_at_rest(outcome):
            labeller.add(result, None)
    return Results({**labeller.variables, **results}, results.attributes)
