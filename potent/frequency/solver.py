"""The integral equations of `potent.integrals`, transformed, and solved one frequency at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from common.solution import (
    VELOCITIES,
    Diffraction,
    Fields,
    ImpulsiveFields,
    Quantity,
    Radiation,
    Solution,
)
from common.units import Array
from common.waves.dispersion import wavenumber
from common.waves.impulsive import smooth_step
from potent.frequency.pulsating import WaveMatrices, Waves, waves_at
from potent.green.function import GreenFunction, bed_tables
from potent.green.memory_kernel import COMPONENTS
from potent.integrals.influence import (
    Influence,
    InfluenceMatrices,
    Surface,
    derivative_rows,
    dipole_columns,
    source_columns,
    value_rows,
)
from potent.running.checkpoints import Checkpoints
from potent.running.progress import progress
from potent.setup.mode_data import modes_on_panels
from potent.setup.run import Run

_STAGE = "Frequencies"


@dataclass(frozen=True, eq=False)
class _RankinePart(GreenFunction):
    depth: float = math.inf

    @property
    def reflections(self) -> Array:
        images = [(1.0, 0.0, 1.0), (-1.0, 0.0, 1.0), (-1.0, -2 * self.depth, 1.0)]
        return np.array(images[: 2 + math.isfinite(self.depth)])


def _influences(run: Run, surface: Surface) -> dict[str | Quantity, Influence]:
    """Under a quantity's name, the influence of the sources on it."""
    control, sources = run.control, source_columns(surface)
    influences: dict[str | Quantity, Influence] = {
        Quantity.POTENTIAL: Influence(value_rows(surface), sources)
    }
    if control.potential_formulation:
        ones = np.ones((len(surface.sector), COMPONENTS))
        influences["dipoles"] = Influence(ones, dipole_columns(surface))
    directions: dict[str | Quantity, Array] = {}
    if control.source_formulation:
        directions["normal"] = surface.hull.sector.normals
    if control.velocities:
        directions.update(zip(VELOCITIES, np.eye(3), strict=True))
    for name, direction in directions.items():
        influences[name] = Influence(derivative_rows(surface, direction), sources)
    return influences


class FrequencySolver:
    def __init__(self, run: Run) -> None:
        assert run.frequencies is not None
        self.run, self._frequencies, setting = run, run.frequencies, run.setting
        self._surface = Surface(setting.hull, run.lid.vertices)
        self._flow, self._influences = run.basis_flow(), _influences(run, self._surface)
        self._modes = modes_on_panels(setting, self._flow, run.mode_shapes)
        self._radiating = self._modes.normals[np.array(run.control.radiating_modes, int) - 1]
        self._quantities = [name for name in self._influences if isinstance(name, Quantity)]
        self._quantities += [Quantity.SOURCE_STRENGTH] * run.control.source_formulation

    def _without_waves(self, green: GreenFunction) -> Array:
        classes, influences = (
            np.arange(self._surface.hull.symmetry.order),
            self._influences.values(),
        )
        return InfluenceMatrices(green, self._surface, classes, list(influences)).instantaneous()

    def _solve_class(self, matrices: Array, velocities: Array, drain: Array) -> Array:
        """(quantities, problems, the hull's sector), from normal velocities (problems, sector)."""
        named, size = dict(zip(self._influences, matrices, strict=True)), velocities.shape[1]
        known = np.pad(velocities, [(0, 0), (0, len(drain))]).T.astype(matrices.dtype)

        def solve(name: str, own: float, forcing: Array) -> Array:
            system = named[name].astype(np.result_type(matrices, float))
            system[np.diag_indices(len(known))] += np.append(np.full(size, own), drain)
            return np.linalg.solve(system, forcing).astype(matrices.dtype)

        found = {}
        if "normal" in named:
            found[Quantity.SOURCE_STRENGTH] = strengths = solve("normal", 0.0, known)
            found |= {q: named[q] @ strengths for q in self._quantities if q in named}
        if "dipoles" in named:
            found[Quantity.POTENTIAL] = solve(
                "dipoles", 4 * np.pi, named[Quantity.POTENTIAL] @ known
            )
        return np.array([found[name][:size].T for name in self._quantities])

    def _solve(self, matrices: Array, velocities: Array, drain: Array) -> Array:
        """(quantities, problems, panels)."""
        symmetry = self._surface.hull.symmetry
        classes = zip(matrices.swapaxes(0, 1), symmetry.split(velocities), strict=True)
        whole = symmetry.join(np.array([self._solve_class(*pair, drain) for pair in classes]))
        for axis, name in enumerate(VELOCITIES if self.run.control.velocities else ()):
            # A mirror turns round the component across it.
            signs = np.repeat(symmetry.mirrors[:, axis], len(self._surface.hull.sector))
            whole[self._quantities.index(name)] *= signs
        return whole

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
        return self.run.lid.drain / (1j * frequency * max(float(share), 1e-6))

    def _normal_velocities(self, frequency: float) -> Array:
        setting, panels = self.run.setting, self._surface.hull.panels
        k = np.atleast_1d(wavenumber(frequency, setting.depth))
        trains = map(setting.wave_train, self.run.control.headings)
        incident = [-train.velocity_along(k, panels.centroids, panels.normals) for train in trains]
        return np.concatenate([self._radiating, *incident])

    def solve(
        self,
        checkpoints: Checkpoints | None = None,
        report: Callable[[Solution], None] | None = None,
    ) -> Solution:
        """There is no unfinished solution to `report`."""
        run, checkpoints, count = self.run, checkpoints or Checkpoints(), len(self._frequencies)
        problems = len(self._radiating) + len(run.control.headings)
        shape = len(self._quantities), problems, count, len(run.setting.hull.panels)
        done, (fields,) = checkpoints.resumed(_STAGE, lambda: [np.zeros(shape, np.complex64)])
        unbounded = self._without_waves(GreenFunction(bed=bed_tables(run.setting, 1.0)))
        limits = self._solve(unbounded, self._radiating, 0 * run.lid.drain)
        del unbounded
        rankine = self._without_waves(_RankinePart(depth=run.setting.depth))
        wave_matrices = WaveMatrices(self._surface, list(self._influences.values()))
        matrices = np.empty(rankine.shape, np.complex64)
        with progress(_STAGE, count - done) as advance:
            for index, frequency in list(enumerate(self._frequencies.tolist()))[done:]:
                matrices[...] = rankine
                wave_matrices.add_to(matrices, self._waves(frequency))
                velocities, drain = (
                    self._normal_velocities(frequency),
                    self._drain(frequency),
                )
                fields[:, :, index] = self._solve(matrices, velocities, drain)
                checkpoints.reached(_STAGE, index + 1, [fields], lambda: None)
                advance(1)
        return self._solution(limits, fields)

    def _solution(self, limits: Array, fields: Array) -> Solution:
        run, control, count = self.run, self.run.control, len(self._radiating)

        def named(values: Array) -> Fields:
            return dict(zip(self._quantities, values, strict=True))

        radiation = diffraction = None
        if count:
            radiated = ImpulsiveFields(named(limits), named(fields[:, :count]))
            radiation = Radiation(control.radiating_modes, radiated)
        if control.headings:
            waves, nothing = tuple((h, 0) for h in control.headings), ImpulsiveFields({}, {})
            scattered, shapes = named(fields[:, count:]), self._radiating[:0]
            diffraction = Diffraction(
                control.excited_modes, True, waves, 0, scattered, shapes, nothing, None
            )
        provenance = run.provenance(run.times.steps, True)
        return Solution(
            provenance,
            run.setting,
            run.times.step,
            self._modes,
            self._flow,
            radiation,
            diffraction,
            None,
            self._frequencies,
        )
