"""Compiled Runge-Kutta stepping, and the exact rigid-body terms that it may use."""

import math
from typing import NamedTuple

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.units import Array

SOUND, DECK_WET, CAPSIZED, RAN_AWAY = range(4)
_compiled = cached_njit(error_model="numpy", fastmath={"contract", "reassoc"})


class Equations(NamedTuple):
    """The linear terms, over the free modes, whose indices are `free`."""

    step: float
    free: Array
    mass: Array
    inverse_mass: Array
    damping: Array
    stiffness: Array
    quadratic: Array
    cubic: Array
    # (modes, lags x modes), latest lag last, for the lags that `DistantPast` leaves out.
    recent_lags: Array
    # Displacements past these have run away.
    bounds: Array


class RigidHull(NamedTuple):
    """One body with its whole hull, in its own axes. With no triangles the motion is linear.

    `inertia` is the body's 6 x 6 mass matrix, and `support` the steady load that balances it at
    rest. The waves' pressure is tabulated in `waves` (times, along, down), every `wave_step`, from
    `wave_start` by `wave_spacing` along `wave_direction`, at depths `wave_depth` (i / last)^2.
    In waves from several directions it has `wave_lines` such runs, one after another, which lie
    from `line_start` by `line_spacing` to the left of that direction.
    """

    points: Array
    triangles: Array
    deck: Array
    deck_is_open: bool
    origin_height: float
    inertia: Array
    centre_of_gravity: Array
    support: Array
    waves: Array
    wave_step: float
    wave_direction: Array
    wave_start: float
    wave_spacing: float
    wave_depth: float
    wave_lines: int = 1
    line_start: float = 0.0
    line_spacing: float = 1.0


@_compiled
def attitude(angles: Array) -> Array:
    """From the body's axes to those at rest: roll, then pitch, then yaw (manual (94))."""
    c4, c5, c6 = math.cos(angles[0]), math.cos(angles[1]), math.cos(angles[2])
    s4, s5, s6 = math.sin(angles[0]), math.sin(angles[1]), math.sin(angles[2])
    return np.array(
        (
            (c6 * c5, c6 * s5 * s4 - s6 * c4, c6 * s5 * c4 + s6 * s4),
            (s6 * c5, s6 * s5 * s4 + c6 * c4, s6 * s5 * c4 - c6 * s4),
            (-s5, c5 * s4, c5 * c4),
        )
    )


@_compiled
def wave_slice(hull: RigidHull, time: float) -> Array:
    """The table at one time, by a cubic through its four nearest."""
    position = time / hull.wave_step
    first = min(max(int(position) - 1, 0), len(hull.waves) - 4)
    table: Array = np.zeros((hull.waves.shape[1], hull.waves.shape[2]))
    for i in range(4):
        weight = 1.0
        for j in range(4):
            if j != i:
                weight *= (position - first - j) / (i - j)
        for along in range(table.shape[0]):
            for down in range(table.shape[1]):
                table[along, down] += weight * hull.waves[first + i, along, down]
    return table


@_compiled
def _between(table: Array, row: int, level: int, u: float, onward: int, w: float) -> float:
    """The share `u` of the way to the next row, and `w` of the way to the row `onward` further."""
    near = (1 - u) * table[row, level] + u * table[row + 1, level]
    if onward == 0:
        return near
    far = (1 - u) * table[row + onward, level] + u * table[row + onward + 1, level]
    return (1 - w) * near + w * far


@_compiled
def point_pressures(
    hull: RigidHull, heave: float, rotation: Array, table: Array, scale: float
) -> Array:
    """At each point. The wave's part is stretched, so that the pressure is zero on its surface."""
    pressures = np.empty(len(hull.points))
    ahead = hull.wave_direction @ rotation
    aside = hull.wave_direction[0] * rotation[1] - hull.wave_direction[1] * rotation[0]
    rows = table.shape[0] // hull.wave_lines
    for i in range(len(pressures)):
        x, y, z = hull.points[i, 0], hull.points[i, 1], hull.points[i, 2]
        height = (
            hull.origin_height
            + heave
            + rotation[2, 0] * x
            + rotation[2, 1] * y
            + rotation[2, 2] * z
        )
        pressures[i] = -height
        if table.size == 0:
            continue
        u = (ahead[0] * x + ahead[1] * y + ahead[2] * z - hull.wave_start) / hull.wave_spacing
        row = min(max(int(u), 0), rows - 2)
        u -= row
        onward, w = 0, 0.0
        if hull.wave_lines > 1:
            w = (aside[0] * x + aside[1] * y + aside[2] * z - hull.line_start) / hull.line_spacing
            line = min(max(int(w), 0), hull.wave_lines - 2)
            row, onward, w = row + line * rows, rows, w - line
        surface = scale * _between(table, row, 0, u, onward, w)
        last = table.shape[1] - 1
        v = min(math.sqrt(max(surface - height, 0.0) / hull.wave_depth), 1.0) * last
        level = min(int(v), last - 1)
        v = (v * v - level * level) / (2 * level + 1)
        upper = _between(table, row, level, u, onward, w)
        lower = _between(table, row, level + 1, u, onward, w)
        pressures[i] += scale * ((1 - v) * upper + v * lower)
    return pressures


@_compiled
def pressure_load(hull: RigidHull, pressures: Array) -> Array:
    """Force and moment, in the body's axes, of a pressure that is linear over each triangle.

    Each triangle is cut exactly where its pressure falls to zero, which is the water's surface.
    """
    fx, fy, fz, mx, my, mz = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    points = hull.points
    for index in range(len(hull.triangles)):
        a, b, c = hull.triangles[index, 0], hull.triangles[index, 1], hull.triangles[index, 2]
        wet = int(pressures[a] > 0) + int(pressures[b] > 0) + int(pressures[c] > 0)
        if wet == 0:
            continue
        # Make `a` the corner that is alone on its side of the water.
        while wet < 3 and (pressures[a] > 0) != (wet == 1):
            a, b, c = b, c, a
        pa, pb, pc = pressures[a], pressures[b], pressures[c]
        # The integrals of the pressure times each corner's shape function, over the area.
        wa, wb, wc = 0.0, 0.0, 0.0
        if wet > 1:
            total = pa + pb + pc
            wa, wb, wc = (total + pa) / 12, (total + pb) / 12, (total + pc) / 12
        if wet < 3:
            s, t = pa / (pa - pb), pa / (pa - pc)
            tip = abs(pa) * s * t / 12
            wa, wb, wc = wa + tip * (4 - s - t), wb + tip * s, wc + tip * t
        ux, uy, uz = (
            points[c, 0] - points[a, 0],
            points[c, 1] - points[a, 1],
            points[c, 2] - points[a, 2],
        )
        vx, vy, vz = (
            points[b, 0] - points[a, 0],
            points[b, 1] - points[a, 1],
            points[b, 2] - points[a, 2],
        )
        nx, ny, nz = (uy * vz - uz * vy) / 2, (uz * vx - ux * vz) / 2, (ux * vy - uy * vx) / 2
        x = wa * points[a, 0] + wb * points[b, 0] + wc * points[c, 0]
        y = wa * points[a, 1] + wb * points[b, 1] + wc * points[c, 1]
        z = wa * points[a, 2] + wb * points[b, 2] + wc * points[c, 2]
        fx, fy, fz = fx + (wa + wb + wc) * nx, fy + (wa + wb + wc) * ny, fz + (wa + wb + wc) * nz
        mx, my, mz = mx + y * nz - z * ny, my + z * nx - x * nz, mz + x * ny - y * nx
    return np.array((fx, fy, fz, mx, my, mz))


@_compiled
def static_load(hull: RigidHull, position: Array, table: Array, scale: float) -> tuple[Array, bool]:
    """Pressure and weight about the body's origin, in its own axes; and whether its deck is wet."""
    rotation = attitude(position[3:])
    pressures = point_pressures(hull, position[2], rotation, table, scale)
    load, weight = pressure_load(hull, pressures), -hull.inertia[2, 2] * rotation[2]
    load[:3] += weight
    load[3:] += np.cross(hull.centre_of_gravity, weight)
    deck_is_wet = False
    for point in hull.deck:
        deck_is_wet |= pressures[point] > 0
    return load, deck_is_wet


@_compiled
def rigid_terms(inertia: Array, position: Array, rates: Array) -> tuple[Array, Array]:
    """The map from the modes' rates to the velocities in the body's axes, and the inertial load
    in those axes that the motion needs beyond inertia x map x the modes' accelerations.
    """
    c4, c5, s4, s5 = (
        math.cos(position[3]),
        math.cos(position[4]),
        math.sin(position[3]),
        math.sin(position[4]),
    )
    to_body = np.zeros((6, 6))
    to_body[:3, :3] = attitude(position[3:]).T
    to_body[3:, 3:] = np.array(((1.0, 0.0, -s5), (0.0, c4, s4 * c5), (0.0, -s4, c4 * c5)))
    velocity = to_body @ rates
    spin, roll, pitch, yaw = velocity[3:], rates[3], rates[4], rates[5]
    drift = np.empty(6)
    drift[:3] = -np.cross(spin, velocity[:3])
    drift[3] = -c5 * pitch * yaw
    drift[4], drift[5] = (
        roll * spin[2] - s4 * s5 * pitch * yaw,
        -roll * spin[1] - c4 * s5 * pitch * yaw,
    )
    momentum, load = inertia @ velocity, inertia @ drift
    load[:3] += np.cross(spin, momentum[:3])
    load[3:] += np.cross(spin, momentum[3:]) + np.cross(velocity[:3], momentum[:3])
    return to_body, load


@_compiled
def _exact_acceleration(
    equations: Equations, hull: RigidHull, state: Array, force: Array, table: Array
) -> tuple[Array, int]:
    free = equations.free
    position, rates = np.zeros(6), np.zeros(6)
    position[free], rates[free] = state[0], state[1]
    load, deck_is_wet = static_load(hull, position, table, 1.0)
    to_body, inertial = rigid_terms(hull.inertia, position, rates)
    back = np.ascontiguousarray(to_body[:, free].T)
    mass = equations.mass + back @ hull.inertia @ back.T
    force = force + back @ (load - inertial) + hull.support[free]
    # Past 90 degrees the body's own z axis points down.
    status = CAPSIZED if not to_body[2, 2] > 0.02 else DECK_WET if deck_is_wet else SOUND
    if not np.isfinite(mass.sum() + force.sum()):
        return force, RAN_AWAY
    return np.linalg.solve(mass, force), status


@_compiled
def _rates(
    equations: Equations, hull: RigidHull, state: Array, force: Array, table: Array, out: Array
) -> int:
    """out = the rate of `state`, which holds displacements and velocities. `force` is used up."""
    count = len(force)
    for j in range(count):
        out[0, j] = state[1, j]
        for k in range(count):
            v = state[1, k]
            drag = (
                equations.damping[j, k]
                + equations.quadratic[j, k] * abs(v)
                + equations.cubic[j, k] * v * v
            )
            force[j] -= drag * v + equations.stiffness[j, k] * state[0, k]
    if len(hull.triangles):
        out[1], status = _exact_acceleration(equations, hull, state, force, table)
        return status
    for j in range(count):
        out[1, j] = 0.0
        for k in range(count):
            out[1, j] += equations.inverse_mass[j, k] * force[k]
    return SOUND


@_compiled
def _linear_wave_load(hull: RigidHull, table: Array) -> Array:
    """What the nonlinear pressure gives in small waves, which the exciting force already holds."""
    small, rest = 1e-5, np.zeros(6)
    return (static_load(hull, rest, table, small)[0] + hull.support) / small


@_compiled
def step_loads(
    equations: Equations, forces: Array, memory: Array, motion: Array, n: int, out: Array
) -> None:
    """out = the forces less the memory's, at the start, the middle and the end of step `n`."""
    count = motion.shape[2]
    lags = equations.recent_lags.shape[1] // count
    known = min(lags, n + 1) * count
    recent = motion[1].reshape(-1)[(n + 1) * count - known : (n + 1) * count]
    for j in range(count):
        weights, total = equations.recent_lags[j, lags * count - known :], 0.0
        for i in range(known):
            total += weights[i] * recent[i]
        memory[n + 1, j] += total
        middle = (
            5 * memory[n + 1, j]
            + 15 * memory[n, j]
            - 5 * memory[max(n - 1, 0), j]
            + memory[max(n - 2, 0), j]
        ) / 16
        out[0, j] = forces[2 * n, j] - memory[n, j]
        out[1, j] = forces[2 * n + 1, j] - middle
        out[2, j] = forces[2 * n + 2, j] - memory[n + 1, j]


@_compiled
def rates_within(
    equations: Equations,
    hull: RigidHull,
    loads: Array,
    n: int,
    fraction: float,
    state: Array,
    applied: Array,
    out: Array,
) -> int:
    """out = the rate of `state`, at a `fraction` of step `n`, whose `step_loads` are given.

    `state`, `out` and the rows of the `applied` forces are over all the modes.
    """
    free, s = equations.free, fraction
    own, rates, force = np.empty((2, len(free))), np.empty((2, len(free))), np.empty(len(free))
    for j, mode in enumerate(free):
        own[0, j], own[1, j] = state[0, mode], state[1, mode]
        ends = (2 * s - 1) * (s * loads[2, j] - (1 - s) * loads[0, j])
        force[j] = ends + 4 * s * (1 - s) * loads[1, j]
        for row in range(len(applied)):
            force[j] += applied[row, mode]
    table = np.empty((0, 0))
    if len(hull.waves):
        table = wave_slice(hull, equations.step * (n + s))
        force -= _linear_wave_load(hull, table)[free]
    status = _rates(equations, hull, own, force, table, rates)
    for j, mode in enumerate(free):
        out[0, mode], out[1, mode] = rates[0, j], rates[1, j]
    return status


@_compiled
def advance(
    equations: Equations,
    hull: RigidHull,
    forces: Array,
    memory: Array,
    motion: Array,
    first: int,
    last: int,
) -> tuple[int, int, int]:
    """Step from `first` to `last`. Return the step reached, its status, and when a deck got wet.

    `forces` is at every half step. `motion` is (displacement, velocity or acceleration, steps,
    modes). `memory` (steps, modes) holds the distant past's sum, and gains the recent past's.
    """
    step, count, wetted = equations.step, motion.shape[2], -1
    state, force, slopes = np.empty((2, count)), np.empty(count), np.empty((4, 2, count))
    table, loads, known = np.empty((0, 0)), np.empty(count), np.empty((3, count))
    for n in range(first, last):
        step_loads(equations, forces, memory, motion, n, known)
        for stage in range(4):
            half = (stage + 1) // 2
            if stage != 2:
                for j in range(count):
                    loads[j] = known[half, j]
                if len(hull.waves):
                    table = wave_slice(hull, step * (n + half / 2))
                    loads -= _linear_wave_load(hull, table)[equations.free]
            for j in range(count):
                force[j] = loads[j]
                for part in range(2):
                    state[part, j] = motion[part, n, j]
                    if stage:
                        state[part, j] += step * half / 2 * slopes[stage - 1, part, j]
            status = _rates(equations, hull, state, force, table, slopes[stage])
            if status == DECK_WET and not hull.deck_is_open:
                wetted = n if wetted < 0 else wetted
            elif status != SOUND:
                return n, status, wetted
        for j in range(count):
            motion[2, n, j], motion[2, n + 1, j] = slopes[0, 1, j], slopes[3, 1, j]
            for part in range(2):
                total = (
                    slopes[0, part, j]
                    + 2 * (slopes[1, part, j] + slopes[2, part, j])
                    + slopes[3, part, j]
                )
                motion[part, n + 1, j] = motion[part, n, j] + step / 6 * total
            if not abs(motion[0, n + 1, j]) < equations.bounds[j]:
                return n, RAN_AWAY, wetted
    return last, SOUND, wetted
