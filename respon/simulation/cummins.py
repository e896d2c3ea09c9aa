"""Setting up and running one simulation."""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import field

import numpy as np

from impulsea_common.errors import RunError
from impulsea_common.frozen import frozen
from impulsea_common.limits import MAX_MEMORY_STEPS, MAX_WAVE_SAMPLES
from impulsea_common.units import Array
from respon.analysis import Analysis
from respon.forces.probes import Probe
from respon.readings import Reading
from respon.simulation.adaptive import AdaptiveStepper
from respon.simulation.external import (
    RADIANS_PER_STEP,
    Clock,
    ExternalForce,
    ForceRecord,
    PrescribedForce,
    StateForce,
)
from respon.simulation.histories import history_of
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

_LONGEST_DRIFT = 1e3

_ENDINGS = {
    DECK_WET: "the sheer line went under water, and the XGF has no deck to close the hull",
    CAPSIZED: "the body capsized",
    RAN_AWAY: "the motion grew without bound",
}


@frozen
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
    hull: RigidHull
    records: dict[str, ForceRecord] = field(default_factory=dict)

    @property
    def external(self) -> dict[str, Array]:
        """Each external force by its name: (steps, modes), at the stepping's own step."""
        return {name: record.history for name, record in self.records.items()}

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

    def history(self, reading: Reading) -> Array:
        """(times, readings), from the waves and the motion."""
        return history_of(reading, self.analysis, self.seaway, self.motion, self.substeps)

    def readings(self, probe: Probe) -> Array:
        return self.history(Reading(probe))


def _of_state(external: Sequence[ExternalForce]) -> list[StateForce]:
    return [force for force in external if isinstance(force, StateForce)]


def choose_substeps(
    analysis: Analysis,
    seaway: Seaway,
    free: tuple[int, ...],
    external: Sequence[ExternalForce] = (),
) -> int:
    """The wave record's step is divided until it follows the kernels, the body and the waves."""
    structure, rows = analysis.structure, np.array(free) - 1
    pairs, columns = np.ix_(rows, rows), [analysis.radiating_modes.index(mode) for mode in free]
    mass = structure.mass[pairs] + analysis.radiation.added_mass[rows][:, columns]
    stiff, damped = (
        np.abs(np.linalg.eigvals(np.linalg.solve(mass, matrix[pairs]))).max()
        for matrix in (structure.restoring + structure.stiffness, structure.damping)
    )
    energy = np.cumsum(seaway.energies)
    waves = seaway.frequencies[np.searchsorted(energy, 0.95 * energy[-1])]
    fastest = max(
        math.sqrt(stiff), damped / 3, waves / 2, RADIANS_PER_STEP / analysis.solution.step
    )
    mobility = np.zeros_like(structure.mass)
    mobility[pairs] = np.linalg.inv(mass)
    fastest = max([fastest, *(force.fastest(mobility) for force in _of_state(external))])
    substeps = math.ceil(seaway.step * fastest / RADIANS_PER_STEP - 1e-9)
    seconds = analysis.solution.setting.scales.time
    if fastest * seaway.kernel_length / RADIANS_PER_STEP > 2 * MAX_MEMORY_STEPS:
        raise RunError(
            f"the simulation would need a step of {RADIANS_PER_STEP / fastest * seconds:.2g} s; "
            "soften the stiffest or most damped mode, or hold it with IRAD = 0 and MODE"
        )
    if substeps * seaway.samples > 4 * MAX_WAVE_SAMPLES:
        raise RunError(
            f"the simulation would take {substeps * seaway.samples:.3g} steps for "
            f"{seaway.samples} samples with DLTSIM = {seaway.step * seconds:g} s; shorten "
            "the wave record, or soften the stiffest mode"
        )
    return substeps


def _block(lags: Array) -> int:
    """This length balances the direct sum over recent lags with the FFT over the others."""
    return 2 ** math.ceil(math.log2(max(128, 3 * math.sqrt(len(lags)))))


def _equations(
    analysis: Analysis,
    hull: RigidHull,
    rows: Array,
    water: DiscreteMemory,
    step: float,
    replaced: Array | float,
) -> Equations:
    """`replaced` is the share of the structure's stiffness that external forces stand for."""
    structure, pairs, exact = analysis.structure, np.ix_(rows, rows), bool(len(hull.triangles))
    mass = (structure.mass - hull.inertia if exact else structure.mass)[pairs] + water.mass
    own = structure.stiffness - replaced + (not exact) * structure.restoring
    stiffness = own[pairs] + water.restoring
    setting = analysis.solution.setting
    bounds = np.where(
        setting.is_rotation,
        np.inf if exact else 2 * np.pi,
        _LONGEST_DRIFT * setting.hull.panels.extent,
    )
    recent = water.lags[1 : _block(water.lags)][::-1].transpose(1, 0, 2).reshape(len(rows), -1)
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


def _march(
    advancing: Callable[..., tuple[int, int, int]],
    equations: Equations,
    hull: RigidHull,
    lags: Array,
    forces: Array,
    motion: Array,
) -> tuple[int, int, float | None]:
    """Fill `motion` from its start. Return the step reached, its status and when a deck got wet."""
    steps, block = motion.shape[1] - 1, _block(lags)
    past, memory = DistantPast(lags, block), np.zeros((steps + 1 + block, motion.shape[2]))
    # The trapezoidal rule gives the first sample half its weight.
    memory[: len(lags)] -= (lags @ motion[1, 0] / 2)[: len(memory)]
    reached, status, wet_from = 0, SOUND, None
    while status == SOUND and reached < steps:
        end = min((reached + 1) // block * block + block - 1, steps)
        reached, status, wetted = advancing(equations, hull, forces, memory, motion, reached, end)
        wet_from = wetted * equations.step if wet_from is None and wetted >= 0 else wet_from
        if (reached + 1) % block == 0:
            memory[reached + 1 : reached + 1 + block] += past.after(
                motion[1, reached + 1 - block : reached + 1]
            )
    return reached, status, wet_from


def simulate(
    analysis: Analysis,
    seaway: Seaway,
    free: tuple[int, ...],
    hull: RigidHull,
    substeps: int,
    external: Sequence[ExternalForce] = (),
) -> Simulation:
    rows, columns = np.array(free) - 1, [analysis.radiating_modes.index(mode) for mode in free]
    step, steps = seaway.step / substeps, substeps * (seaway.samples - 1)
    whole = DiscreteMemory.of(analysis.radiation, step, seaway.duration)
    water = DiscreteMemory(*(part[..., rows, :][..., columns] for part in vars(whole).values()))
    forces = np.zeros((2 * steps + 1, len(rows)))
    if not seaway.is_calm:
        source = analysis.excitation_at(seaway.heading)
        forces[:] = seaway.history(
            lambda heading, k: source.amplitudes(heading, k)[:, rows], 2 * substeps
        )
    prescribed = {
        force.name: force.history(2 * substeps)
        for force in external
        if isinstance(force, PrescribedForce)
    }
    for history in prescribed.values():
        forces += history[:, rows]

    structure, of_state = analysis.structure, _of_state(external)
    replaced = sum(force.stiffness for force in of_state)
    equations = _equations(analysis, hull, rows, water, step, replaced)
    motion, start = np.zeros((3, steps + 1, len(rows))), np.zeros(len(structure.mass))
    mean = structure.station.mean if structure.station else 0.0
    start[rows] = (structure.initial_displacement + mean)[rows]
    motion[:2, 0] = start[rows], structure.initial_velocity[rows]
    clock = Clock(step, substeps, steps)
    stepper = (
        AdaptiveStepper(of_state, analysis.solution.setting, clock, rows) if of_state else None
    )
    with ExitStack() as stack:
        for force in of_state:
            stack.enter_context(force.running(clock, start))
        reached, status, wet_from = _march(
            stepper.advance if stepper else advance, equations, hull, water.lags, forces, motion
        )
    full = np.zeros((3, reached + 1, len(analysis.solution.modes)))
    full[:, :, rows] = motion[:, : reached + 1]
    records = {
        name: ForceRecord.of(history[: 2 * reached + 1 : 2]) for name, history in prescribed.items()
    }
    records |= stepper.records(reached) if stepper else {}
    return Simulation(analysis, seaway, free, substeps, full, status, wet_from, hull, records)
