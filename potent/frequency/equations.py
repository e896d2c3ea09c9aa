"""The integral equations of `potent.integrals`, transformed, and solved one frequency at a time."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np

from impulsea_common.cross_check import CrossCheck
from impulsea_common.frozen import frozen
from impulsea_common.green.pulsating import Waves, waves_at
from impulsea_common.green.rankine import rigid_images
from impulsea_common.solution import (
    VELOCITIES,
    Diffraction,
    Fields,
    ImpulsiveFields,
    Provenance,
    Quantity,
    Radiation,
    Solution,
)
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from impulsea_common.waves.impulsive import smooth_step
from potent.core.workers import thread_count, workers
from potent.frequency.plan import FrequencyWorkload
from potent.frequency.pulsating import WaveMatrices
from potent.frequency.reduced import ReducedFormulation
from potent.frequency.systems import DIPOLES, NORMAL, Forcing, Named, solve_whole
from potent.green.function import GreenFunction, bed_tables
from potent.integrals.differentiation import velocity_along
from potent.integrals.identity import identity_matrices
from potent.integrals.influence import (
    Influence,
    InfluenceMatrices,
    derivative_rows,
    identity_influences,
    source_columns,
)
from potent.integrals.skeletons import SkeletonFinder
from potent.integrals.surface import Surface
from potent.integrals.wave_terms import WaveTerms
from potent.running.checkpoints import Checkpoints
from potent.running.progress import progress
from potent.setup.lid import Lid
from potent.setup.mode_data import modes_on_panels
from potent.setup.run import Run

_STAGE = "Frequencies"
# Each thread takes whole frequencies: this many between checkpoints, so that none waits long.
_FREQUENCIES_PER_THREAD = 6


@frozen
class _RankinePart(GreenFunction):
    depth: float = math.inf

    @property
    def reflections(self) -> Array:
        return rigid_images(self.depth)


def _influences(run: Run, surface: Surface) -> dict[str | Quantity, Influence]:
    """Under a quantity's name, the influence of the sources on it."""
    control, sources = run.control, source_columns(surface)
    influences: dict[str | Quantity, Influence] = dict(
        zip((DIPOLES, Quantity.POTENTIAL), identity_influences(surface), strict=True)
    )
    if not control.potential_formulation:
        del influences[DIPOLES]
    directions: dict[str | Quantity, Array] = {}
    if control.source_formulation:
        directions[NORMAL] = surface.hull.sector.normals
    if control.velocities and control.source_formulation:
        directions.update(zip(VELOCITIES, np.eye(3), strict=True))
    for name, direction in directions.items():
        influences[name] = Influence(derivative_rows(surface, direction), sources)
    return influences


class FrequencyEquations:
    """The frequencies are solved whole, or as the `work` plans, on a skeleton."""

    def __init__(
        self, run: Run, surface: Surface, lid: Lid, frequencies: Array, work: FrequencyWorkload
    ) -> None:
        self.run, self._frequencies, setting = run, frequencies, run.setting
        self._work = work
        self._surface, self._lid, self._damping_lid = surface, lid, surface.damping_lid
        self._flow, self._influences = run.basis_flow(), _influences(run, self._surface)
        self._modes = modes_on_panels(setting, self._flow, run.mode_shapes)
        self._radiating = self._modes.normals[np.array(run.control.radiating_modes, int) - 1]
        self._quantities = [name for name in self._influences if isinstance(name, Quantity)]
        self._quantities += [Quantity.SOURCE_STRENGTH] * run.control.source_formulation
        self._differentiated = {
            name: velocity_along(surface, axis)
            for name, axis in zip(VELOCITIES, np.eye(3), strict=True)
            if run.control.velocities and name not in self._quantities
        }
        self._stored = [*self._quantities, *self._differentiated]

    def _without_waves(self, green: GreenFunction) -> Array:
        classes = np.arange(self._surface.hull.symmetry.order)
        matrices = InfluenceMatrices(green, self._surface, classes, list(self._influences.values()))
        if self.run.control.potential_formulation:
            return identity_matrices(matrices)
        return matrices.instantaneous()

    def _by_class(self, matrices: Array) -> list[Named]:
        return [dict(zip(self._influences, own, strict=True)) for own in matrices.swapaxes(0, 1)]

    def _forcings(self, velocities: Array, on_lid: Array, diagonal: Array) -> list[Forcing]:
        """For each class, from the normal velocities and the damping lid's incident potential."""
        symmetry, unknowns = self._surface.hull.symmetry, self._surface.unknowns
        known = np.pad(
            unknowns.fit(symmetry.split(velocities)), [(0, 0), (0, 0), (0, len(diagonal))]
        )
        return [Forcing(*own, diagonal) for own in zip(known, symmetry.split(on_lid), strict=True)]

    def _solve_whole(self, matrices: Array, forcings: list[Forcing]) -> list[Fields]:
        pairs = zip(self._by_class(matrices), forcings, strict=True)
        return [solve_whole(*pair, self._surface.is_delicate) for pair in pairs]

    def _joined(self, classes: list[Fields], velocities: Array) -> tuple[Array, Array]:
        """(stored quantities, problems, panels), and (problems, the damping lid's panels)."""
        symmetry, on_panels = self._surface.hull.symmetry, self._surface.unknowns.on_panels
        found = {
            name: symmetry.join(np.array([on_panels(own[name]) for own in classes]))
            for name in self._quantities
        }
        for axis, name in enumerate(VELOCITIES):
            if name in found:
                # A mirror turns round the component across it.
                found[name] *= np.repeat(symmetry.mirrors[:, axis], len(self._surface.hull.sector))
            elif name in self._differentiated:
                found[name] = self._differentiated[name](found[Quantity.POTENTIAL], velocities)
        inflow = symmetry.join(np.array([own[Quantity.LID_INFLOW] for own in classes]))
        return np.array([found[name] for name in self._stored]), inflow

    def _reduced(self, rankine: Array) -> list[ReducedFormulation]:
        """The potential formulation comes last, so that its potential is the one kept."""
        surface, control, chosen = self._surface, self.run.control, []
        if control.source_formulation:
            derived = [name for name in self._influences if isinstance(name, Quantity)]
            derived = derived[control.potential_formulation :]
            rows = [self._influences[NORMAL].rows]
            rows += [self._influences[name].rows for name in derived]
            chosen.append((WaveTerms.of_sources(surface, rows), derived))
        if control.potential_formulation:
            chosen.append((WaveTerms.of_identity(surface), []))
        finder = SkeletonFinder(surface, self.run.setting.depth, looseness=self._work.looseness)
        classes = self._by_class(rankine)
        return [
            ReducedFormulation(terms, finder.find(terms), classes, derived)
            for terms, derived in chosen
        ]

    def _waves(self, frequency: float) -> Waves:
        hull, depth = self._surface.hull, self.run.setting.depth
        span = float(np.hypot(*np.ptp(hull.panels.vertices.reshape(-1, 3), axis=0)[:2]))
        return waves_at(frequency, depth, span, min(hull.draft, depth))

    def _drain(self, frequency: float) -> Array:
        """No irregular frequency lies below omega^2 draft = 1. There the lid is shut off, since it
        absorbs a little of the panels' error, and so damps a moonpool's resonance. Sources keep it
        on: their larger error would leave a kink that spoils the kernels.
        """
        share = smooth_step(np.array((frequency**2 * self._surface.hull.draft - 0.75) / 0.2))
        share = np.maximum(share, self.run.control.source_formulation)
        return self._lid.drain / (1j * frequency * max(float(share), 1e-6))

    def _diagonal(self, frequency: float) -> Array:
        """Both lids' own terms, at a frequency that may be infinite."""
        finite, lid, size = math.isfinite(frequency), self._damping_lid, self._surface.damping_size
        drain = self._drain(frequency) if finite else 0 * self._lid.drain
        if lid is None:
            return drain
        own = -lid.potential_per_inflow(frequency) if finite else lid.impedance[0]
        return np.append(drain, 4 * np.pi * own[:size])

    def _on_lid(self, frequency: float) -> Array:
        """(problems, the damping lid's panels): the incident potential."""
        setting, headings = self.run.setting, self.run.control.headings
        points = self._damping_lid.panels.centroids if self._damping_lid else np.empty((0, 3))
        k = np.atleast_1d(wavenumber(frequency, setting.depth))
        waves = [1j * setting.wave_train(h).pressure(k, points) / frequency for h in headings]
        return np.concatenate([np.zeros((len(self._radiating), len(points))), *waves])

    def _normal_velocities(self, frequency: float) -> Array:
        setting, panels = self.run.setting, self._surface.hull.panels
        k = np.atleast_1d(wavenumber(frequency, setting.depth))
        trains = map(setting.wave_train, self.run.control.headings)
        incident = [-train.velocity_along(k, panels.centroids, panels.normals) for train in trains]
        return np.concatenate([self._radiating, *incident])

    def _posed(self, frequency: float) -> tuple[Array, list[Forcing]]:
        velocities = self._normal_velocities(frequency)
        lids = self._on_lid(frequency), self._diagonal(frequency)
        return velocities, self._forcings(velocities, *lids)

    @cached_property
    def _wave_matrices(self) -> WaveMatrices:
        return WaveMatrices(self._surface, list(self._influences.values()))

    def _whole_fields(self, rankine: Array, frequency: float) -> tuple[Array, Array]:
        matrices, (velocities, forcings) = rankine.astype(np.complex64), self._posed(frequency)
        self._wave_matrices.add_to(matrices, self._waves(frequency))
        return self._joined(self._solve_whole(matrices, forcings), velocities)

    def _reduced_fields(
        self, formulations: list[ReducedFormulation], frequency: float
    ) -> tuple[Array, Array] | None:
        waves, (velocities, forcings) = self._waves(frequency), self._posed(frequency)
        classes: list[Fields] = [{} for _ in forcings]
        for formulation in formulations:
            if (found := formulation.solve(waves, forcings)) is None:
                return None
            classes = [own | more for own, more in zip(classes, found, strict=True)]
        return self._joined(classes, velocities)

    def _fields(self, first: int) -> Iterator[tuple[Array, Array]]:
        """What `_joined` gives at each frequency, from the index `first` on."""
        rankine = self._without_waves(_RankinePart(depth=self.run.setting.depth))
        frequencies = self._frequencies[first:].tolist()
        if not self._work.rank:
            yield from map(partial(self._whole_fields, rankine), frequencies)
            return
        solve = partial(self._reduced_fields, self._reduced(rankine))
        count = _FREQUENCIES_PER_THREAD * thread_count()
        for start in range(0, len(frequencies), count):
            with workers() as team:
                solved = team.each(solve, frequencies[start : start + count])
            for frequency, fields in zip(frequencies[start:], solved, strict=False):
                yield fields or self._whole_fields(rankine, frequency)

    def cross_check(self, advance: Callable[[float], None]) -> CrossCheck:
        hull, potential = self._surface.hull, self._stored.index(Quantity.POTENTIAL)
        weights = self._modes.normals * hull.panels.areas
        sums = []
        for fields, _ in self._fields(0):
            sums.append(hull.integrate(fields[potential], weights).T)
            advance(1)
        radiated, scattered = np.split(np.array(sums), [len(self._radiating)], axis=2)
        headings = np.array(self.run.control.headings, float)
        return CrossCheck(self._frequencies, radiated, headings, scattered)

    def solve(
        self, checkpoints: Checkpoints, provenance: Callable[[], Provenance], step: float
    ) -> Solution:
        """`step` is that of the kernels that respon will make."""
        run, count = self.run, len(self._frequencies)
        problems = len(self._radiating) + len(run.control.headings)
        shape = len(self._stored), problems, count, len(run.setting.hull.panels)
        on_lid = len(self._damping_lid or ())
        shapes = [shape, *[(problems, count, on_lid)] * bool(on_lid)]
        done, records = checkpoints.resumed(
            _STAGE, lambda: [np.zeros(own, np.complex64) for own in shapes]
        )
        unbounded = self._without_waves(GreenFunction(bed=bed_tables(run.setting, 1.0)))
        calm = np.zeros((len(self._radiating), on_lid))
        forcings = self._forcings(self._radiating, calm, self._diagonal(math.inf))
        limits = self._joined(self._solve_whole(unbounded, forcings), self._radiating)
        del unbounded
        with progress(_STAGE, count - done) as advance:
            for index, solved in enumerate(self._fields(done), start=done):
                for record, values in zip(records, solved, strict=False):
                    record[..., index, :] = values
                checkpoints.reached(_STAGE, index + 1, records, lambda: None)
                advance(1)
        return self._solution(self._named(*limits), self._named(*records), provenance(), step)

    def _named(self, on_hull: Array, inflow: Array | None = None) -> Fields:
        fields = dict(zip(self._stored, on_hull, strict=True))
        if inflow is not None and self._damping_lid:
            fields[Quantity.LID_INFLOW] = inflow
        return fields

    def _solution(
        self, limits: Fields, fields: Fields, provenance: Provenance, step: float
    ) -> Solution:
        run, control, count = self.run, self.run.control, len(self._radiating)

        def of(problems: slice) -> Fields:
            return {name: values[problems] for name, values in fields.items()}

        radiation = diffraction = None
        if count:
            radiated = ImpulsiveFields(limits, of(slice(count)))
            radiation = Radiation(control.radiating_modes, radiated)
        if control.headings:
            waves, nothing = tuple((h, 0) for h in control.headings), ImpulsiveFields({}, {})
            scattered, shapes = of(slice(count, None)), self._radiating[:0]
            diffraction = Diffraction(
                control.excited_modes, True, waves, 0, scattered, shapes, nothing, None
            )
        return Solution(
            provenance,
            run.setting,
            step,
            self._modes,
            self._flow,
            radiation,
            diffraction,
            None,
            self._frequencies,
            damping_lid=self._damping_lid,
        )
