"""Setting up and running one simulation."""

import math
from dataclasses import dataclass

import numpy as np

from impulsea_common.errors import RunError
from impulsea_common.limits import MAX_MEMORY_STEPS, MAX_WAVE_SAMPLES
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.probes import Probe
from respon.local import LocalResponse
from respon.simulation.kernels import (
    CAPSIZED,
    DECK_WET,
    RAN_AWAY,
    SOUND,
    Equations,
    RigidHull,
    advance,
)
from respon.simulation.memory import DiscreteMemory, DistantPast
from respon.simulation.seaway import Seaway

# Radians of the fastest natural motion, or of the waves, that one step may take.
_RADIANS_PER_STEP = 0.35
_LONGEST_DRIFT = 1e3

_ENDINGS = {
    DECK_WET: "the sheer line went under water, and the XGF has no deck to close the hull",
    CAPSIZED: "the body capsized",
    RAN_AWAY: "the motion grew without bound",
}


@dataclass(frozen=True, eq=False)
class Simulation:
    """`motion` is (displacement, velocity or acceleration, steps, modes), at the stepping's own
    step, of which `substeps` make one of the wave record's. It ends early unless `status` is SOUND.
    """

    analysis: Analysis
    seaway: Seaway
    free_modes: tuple[int, ...]
    substeps: int
    motion: Array
    status: int
    deck_wet_from: float | None

    @property
    def sampled(self) -> Array:
        return self.motion[:, :: self.substeps]

    @property
    def times(self) -> Array:
        return self.seaway.step * np.arange(self.sampled.shape[1])

    @property
    def ending(self) -> str:
        """Why it stopped early, or ''."""
        if self.status not in _ENDINGS:
            return ""
        seconds = self.times[-1] * self.analysis.solution.setting.scales.time
        return f"stopped at t = {seconds:.5g} s: {_ENDINGS[self.status]}"

    def readings(self, probe: Probe) -> Array:
        """(times, readings): a pressure or a velocity, from the waves and the motion."""
        local, seaway = LocalResponse(self.analysis, probe), self.seaway
        memory = DiscreteMemory.of(local.radiation, seaway.step / self.substeps, seaway.duration)
        radiating = np.array(self.analysis.radiating_modes) - 1
        values = -memory.reaction(*self.motion[:, :, radiating])[:: self.substeps]
        if seaway.elevations.any():
            values += seaway.history(lambda k: local.diffraction.amplitudes(seaway.heading, k))[
                : len(values)
            ]
        return values


def choose_substeps(analysis: Analysis, seaway: Seaway, free: tuple[int, ...]) -> int:
    """The wave record's step is divided until it follows the kernels, the body and the waves."""
    structure, rows = analysis.structure, np.array(free) - 1
    pairs, columns = np.ix_(rows, rows), [analysis.radiating_modes.index(mode) for mode in free]
    mass = structure.mass[pairs] + analysis.radiation.added_mass[rows][:, columns]
    stiff, damped = (
        np.abs(np.linalg.eigvals(np.linalg.solve(mass, matrix[pairs]))).max()
        for matrix in (structure.restoring + structure.stiffness, structure.damping)
    )
    energy = np.cumsum((np.abs(seaway.spectra) ** 2).sum(axis=1))
    waves = seaway.frequencies[np.searchsorted(energy, 0.95 * energy[-1])]
    fastest = max(
        math.sqrt(stiff), damped / 3, waves / 2, _RADIANS_PER_STEP / analysis.solution.step
    )
    substeps = math.ceil(seaway.step * fastest / _RADIANS_PER_STEP - 1e-9)
    seconds = analysis.solution.setting.scales.time
    if fastest * seaway.kernel_length / _RADIANS_PER_STEP > 2 * MAX_MEMORY_STEPS:
        raise RunError(
            f"the simulation would need a step of {_RADIANS_PER_STEP / fastest * seconds:.2g} s; "
            "soften the stiffest or most damped mode, or hold it with IRAD = 0 and MODE"
        )
    if substeps * len(seaway.elevations) > 4 * MAX_WAVE_SAMPLES:
        raise RunError(
            f"the simulation would take {substeps * len(seaway.elevations):.3g} steps for "
            f"{len(seaway.elevations)} samples with DLTSIM = {seaway.step * seconds:g} s; shorten "
            "the wave record, or soften the stiffest mode"
        )
    return substeps


def _equations(
    analysis: Analysis, hull: RigidHull, rows: Array, water: DiscreteMemory, step: float, block: int
) -> Equations:
    structure, pairs, exact = analysis.structure, np.ix_(rows, rows), bool(len(hull.triangles))
    mass = (structure.mass - hull.inertia if exact else structure.mass)[pairs] + water.mass
    stiffness = (structure.stiffness + (not exact) * structure.restoring)[pairs] + water.restoring
    setting = analysis.solution.setting
    bounds = np.where(
        setting.is_rotation,
        np.inf if exact else 2 * np.pi,
        _LONGEST_DRIFT * setting.hull.panels.extent,
    )
    recent = water.lags[1:block][::-1].transpose(1, 0, 2).reshape(len(rows), -1)
    matrices = (
        mass,
        np.linalg.pinv(mass) if exact else np.linalg.inv(mass),
        structure.damping[pairs] + water.damping,
        stiffness,
        structure.quadratic_damping[pairs],
        structure.cubic_damping[pairs],
        recent,
        bounds[rows],
    )
    return Equations(step, rows, *map(np.ascontiguousarray, matrices))


def simulate(
    analysis: Analysis, seaway: Seaway, free: tuple[int, ...], hull: RigidHull, substeps: int
) -> Simulation:
    rows, columns = np.array(free) - 1, [analysis.radiating_modes.index(mode) for mode in free]
    step, steps = seaway.step / substeps, substeps * (len(seaway.elevations) - 1)
    whole = DiscreteMemory.of(analysis.radiation, step, seaway.duration)
    water = DiscreteMemory(*(part[..., rows, :][..., columns] for part in vars(whole).values()))
    forces = np.zeros((2 * steps + 1, len(rows)))
    if seaway.elevations.any():
        source = analysis.excitation_at(seaway.heading)
        forces[:] = seaway.history(
            lambda k: source.amplitudes(seaway.heading, k)[:, rows], 2 * substeps
        )

    # This length balances the direct sum over recent lags with the FFT over the others.
    block = 2 ** math.ceil(math.log2(max(128, 3 * math.sqrt(len(water.lags)))))
    equations, past = (
        _equations(analysis, hull, rows, water, step, block),
        DistantPast(water.lags, block),
    )
    motion, memory = np.zeros((3, steps + 1, len(rows))), np.zeros((steps + 1 + block, len(rows)))
    motion[:2, 0] = (
        analysis.structure.initial_displacement[rows],
        analysis.structure.initial_velocity[rows],
    )
    # The trapezoidal rule gives the first sample half its weight.
    memory[: len(water.lags)] -= (water.lags @ motion[1, 0] / 2)[: len(memory)]
    reached, status, wet_from = 0, SOUND, None
    while status == SOUND and reached < steps:
        end = min((reached + 1) // block * block + block - 1, steps)
        reached, status, wetted = advance(equations, hull, forces, memory, motion, reached, end)
        wet_from = wetted * step if wet_from is None and wetted >= 0 else wet_from
        if (reached + 1) % block == 0:
            memory[reached + 1 : reached + 1 + block] += past.after(
                motion[1, reached + 1 - block : reached + 1]
            )
    full = np.zeros((3, reached + 1, len(analysis.solution.modes)))
    full[:, :, rows] = motion[:, : reached + 1]
    return Simulation(analysis, seaway, free, substeps, full, status, wet_from)
