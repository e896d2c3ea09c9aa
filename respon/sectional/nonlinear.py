"""The parts of a hull in a simulation with nonlinear buoyancy, by the stepping's own pressures."""

from typing import NamedTuple

import numpy as np

from impulsea_common.compiling import cached_njit
from impulsea_common.geometry.clipping import clipped_triangles
from impulsea_common.units import Array
from respon.sectional.sections import Sections
from respon.simulation.cummins import Simulation
from respon.simulation.kernels import (
    RigidHull,
    point_pressures,
    pressure_load,
    rigid_terms,
    wave_slice,
)

# The share of the waves that gives their linear pressure, as in the stepping.
_SMALL = 1e-5
_TIMES_AT_ONCE = 4000
_compiled = cached_njit(error_model="numpy")


class _Facets(NamedTuple):
    points: Array
    triangles: Array


class _Groups(NamedTuple):
    """Triangles in groups, which start at `starts`. Each part is a sum of some groups.

    The hull's own points come first. Each of the others is a `blend` of the three `sources`.
    """

    points: Array
    triangles: Array
    starts: Array
    sources: Array
    blend: Array


def _grouped(hull: RigidHull, sections: Sections) -> tuple[_Groups, Array]:
    """And (parts, groups): which groups make up each part."""
    corners = hull.points[hull.triangles]
    inward = np.cross(corners[:, 2] - corners[:, 0], corners[:, 1] - corners[:, 0])
    sides = [cut.sides(corners, inward, sections.tolerance) for cut in sections.cuts]
    wholes = np.array([*(whole for whole, _ in sides), np.ones(len(corners), bool)])
    patterns, bands = np.unique(wholes, axis=1, return_inverse=True)
    groups = [hull.triangles[bands.ravel() == band] for band in range(patterns.shape[1])]
    sources, blends, count = [], [], len(hull.points)
    for cut, (_, crossed) in zip(sections.cuts, sides, strict=True):
        own = hull.triangles[crossed]
        shares = np.tile(np.eye(3), (len(own), 1, 1))
        pieces, owners = clipped_triangles(shares, cut.heights(corners[crossed]))
        numbers = count + np.arange(4 * len(pieces)).reshape(-1, 4)
        groups.append(numbers[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3))
        sources.append(own[owners].repeat(4, axis=0))
        blends.append(pieces.reshape(-1, 3))
        count += numbers.size
    source, blend = np.concatenate(sources), np.concatenate(blends)
    points = np.concatenate([hull.points, np.einsum("pc,pcx->px", blend, hull.points[source])])
    starts = np.cumsum([0, *map(len, groups)])
    members = np.hstack([patterns, np.eye(len(wholes), len(sections.cuts))])
    return _Groups(points, np.concatenate(groups).astype(np.int32), starts, source, blend), members


@_compiled
def _group_loads(groups: _Groups, on_hull: Array) -> Array:
    """(groups, 6), of a pressure at the hull's own points."""
    pressures, loads = np.zeros(len(groups.points)), np.empty((len(groups.starts) - 1, 6))
    pressures[: len(on_hull)] = on_hull
    for point in range(len(groups.blend)):
        for corner in range(3):
            pressures[len(on_hull) + point] += (
                groups.blend[point, corner] * on_hull[groups.sources[point, corner]]
            )
    for group in range(len(loads)):
        own = groups.triangles[groups.starts[group] : groups.starts[group + 1]]
        loads[group] = pressure_load(_Facets(groups.points, own), pressures)
    return loads


@_compiled
def _histories(
    hull: RigidHull, groups: _Groups, members: Array, times: Array, motion: Array
) -> tuple[Array, Array, Array, Array, Array]:
    """The parts' pressure loads at rest and at each time, and the linear wave's share of those;
    the map from the modes' rates to the velocities in the body's axes; and the accelerations.
    """
    table, level, unit = np.empty((0, 0)), np.eye(3), np.eye(6)
    at_rest = members @ _group_loads(groups, point_pressures(hull, 0.0, level, table, 0.0))
    exact, linear = np.zeros((2, len(times), len(members), 6))
    to_body, accelerations = np.empty((len(times), 6, 6)), np.empty((len(times), 6))
    for n, time in enumerate(times):
        to_body[n], turning = rigid_terms(unit, motion[0, n], motion[1, n])
        accelerations[n] = to_body[n] @ motion[2, n] + turning
        if len(hull.waves):
            table = wave_slice(hull, time)
            small = members @ _group_loads(groups, point_pressures(hull, 0.0, level, table, _SMALL))
            linear[n] = (small - at_rest) / _SMALL
        rotation = np.ascontiguousarray(to_body[n, :3, :3].T)
        pressures = point_pressures(hull, motion[0, n, 2], rotation, table, 1.0)
        exact[n] = members @ _group_loads(groups, pressures)
    return at_rest, exact, linear, to_body, accelerations


def _balances(
    histories: tuple[Array, ...], masses: Array, rates: Array, linear_forces: Array
) -> Array:
    at_rest, exact, linear, to_body, accelerations = histories
    balances = exact - at_rest + (linear_forces - linear) @ np.linalg.inv(to_body)
    # To the mass, a tilt of gravity is one more acceleration.
    accelerations[:, :3] += to_body[:, :3, 2] - [0, 0, 1]
    spin = np.einsum("tjk,tk->tj", to_body[:, 3:], rates)
    balances -= np.einsum("pjk,tk->tpj", masses, accelerations)
    momenta = np.einsum("pjk,tk->tpj", masses[:, :, 3:], spin)
    turning = np.cross(spin[:, None, None], momenta.reshape(len(rates), -1, 2, 3))
    return balances - turning.reshape(balances.shape)


def exact_balances(simulation: Simulation, sections: Sections, linear_forces: Array) -> Array:
    """(times, parts, 6): the forces on each part less its inertia, beyond those in still water.

    The stepping takes the water's `linear_forces` (times, parts, 6) as generalized forces of the
    six modes, so they are turned into the body's axes.
    """
    hull, times, balances = simulation.hull, simulation.times, np.empty_like(linear_forces)
    groups, members = _grouped(hull, sections)
    for first in range(0, len(times), _TIMES_AT_ONCE):
        chosen = slice(first, first + _TIMES_AT_ONCE)
        motion = np.ascontiguousarray(simulation.sampled[:, chosen])
        histories = _histories(hull, groups, members, times[chosen], motion)
        balances[chosen] = _balances(histories, sections.masses, motion[1], linear_forces[chosen])
    return balances
