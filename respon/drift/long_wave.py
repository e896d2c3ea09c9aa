"""The force of the second-order potential at a difference frequency.

That potential is the long wave bound to a pair of incident waves, and what the bodies scatter. By
Haskind's relation, with psi the potential of a unit velocity in each mode, the force is

    -i (omega_1 - omega_2) x the integral over the hulls of (phi n + psi (q - dphi/dn)),

where phi is the bound wave and q is what the first-order flow and motions add to the condition on
the hull. The like integral over the free surface, of the scattered waves' products, is left out.
"""

import math
from collections.abc import Iterator

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wavenumber
from respon.drift.pressure import FirstOrder, PressureDrift, second_order_rotation
from respon.drift.products import EachPair

# The radiated flows are found at no fewer difference frequencies than this, and interpolated.
_FEWEST_STEPS = 24
# Two frequencies this close, over either, stand for the limit as they meet.
_CLOSE = 1e-5
_PAIRS_AT_ONCE = 100


@frozen
class Waves:
    """`frequencies` (waves), and the unit vectors `directions` (waves, 3) in the hull's axes."""

    frequencies: Array
    directions: Array
    depth: float

    def where(self, keep: Array, faster: float = 0.0) -> "Waves":
        return Waves(self.frequencies[keep] * (1 + faster), self.directions[keep], self.depth)

    @property
    def vectors(self) -> Array:
        return wavenumber(self.frequencies, self.depth)[:, None] * self.directions


def bound_wave(first: Waves, second: Waves) -> tuple[Array, Array]:
    """For each pair: the term [first, second] of the potential at the origin, and its wave vector.

    It solves phi_tt + phi_z = -d|grad phi|^2/dt + phi_t d(phi_tt + phi_z)/dz on z = 0, with the
    incident waves on the right (Longuet-Higgins and Stewart 1962).
    """
    high, low, depth = first.frequencies, second.frequencies, first.depth
    vectors, beat = (first.vectors, second.vectors), high - low
    by_bed = (
        dot(vectors[0], vectors[0]) / high - high**3 - dot(vectors[1], vectors[1]) / low + low**3
    )
    forcing = -0.5j * (beat * (dot(*vectors) / (high * low) + high * low) + by_bed / 2)
    k = norm(vectors[0] - vectors[1])
    free = k if math.isinf(depth) else k * np.tanh(k * depth)
    return forcing / (free - beat**2), vectors[0] - vectors[1]


def _hats(beats: Array, count: int) -> Iterator[tuple[float, Array, Array]]:
    """Evenly spaced nodes, with the `beats` that lean on each and their weights.

    If `count` frequencies are evenly spaced, every difference between them is a node.
    """
    steps = (count - 1) * math.ceil(_FEWEST_STEPS / (count - 1))
    places = beats / beats.max() * steps
    for node in range(steps + 1):
        weights = 1 - np.abs(places - node)
        if len(chosen := np.nonzero(weights > 1e-6)[0]):
            yield max(node, 0.1) * beats.max() / steps, chosen, weights[chosen]


class LongWave:
    """Forces are over the rigid modes of all the bodies."""

    def __init__(self, drift: PressureDrift, waves: Waves, flow: FirstOrder) -> None:
        solution = drift.analysis.solution
        self._drift, self._waves, self._flow = drift, waves, flow
        self._setting, self._panels = solution.setting, solution.setting.hull.panels
        self._rows = rows = solution.setting.rigid_rows
        self._weights = solution.modes.normals[rows] * self._panels.areas
        self._heights, self._level = np.unique(self._panels.centroids[:, 2], return_inverse=True)
        self._phases = np.exp(-1j * waves.vectors @ self._panels.centroids.T).astype(np.complex64)

    def _radiated(self, beats: Array) -> Iterator[Array]:
        """For each, (rigid modes, panels): psi, or zeros for a mode that was not solved."""
        analysis = self._drift.analysis
        shape = len(analysis.solution.modes), len(self._panels)
        for some in np.array_split(beats, math.ceil(len(beats) / _FEWEST_STEPS)):
            potentials = np.zeros((len(some), *shape), complex)
            if analysis.radiating_modes:
                reactions = self._drift.potential.radiation.reaction_to_velocity(some)
                potentials[:, np.array(analysis.radiating_modes) - 1] = -reactions.swapaxes(1, 2)
            yield from potentials[:, self._rows]

    def _of_bound_wave(self, first: Array, second: Array, psi: Array, faster: float = 0) -> Array:
        """(pairs, modes): the integral of phi n - psi dphi/dn."""
        waves, areas = self._waves, self._panels.vector_areas
        sizes, vectors = bound_wave(waves.where(first, faster), waves.where(second))
        k = norm(vectors)[:, None]
        reflected = np.exp(-2 * k * (self._heights + waves.depth))
        decaying = np.exp(k * self._heights) / (1 + np.exp(-2 * k * waves.depth))
        phases = self._phases[first] * self._phases[second].conj()
        level, rising = (
            phases * part.astype(np.float32)[:, self._level]
            for part in (decaying * (1 + reflected), k * decaying * (1 - reflected))
        )
        along_x, along_y, along_z = (psi * areas.T[:, None]).astype(np.complex64)
        sums = level @ np.vstack([self._weights.astype(np.complex64), along_x, along_y]).T
        pressure, by_x, by_y = np.hsplit(sums, 3)
        flux = rising @ along_z.T - 1j * (vectors[:, :1] * by_x + vectors[:, 1:2] * by_y)
        return sizes[:, None] * (pressure - flux)

    def _sheet(self, psi: Array) -> tuple[Array, Array, Array]:
        """The vortices n x grad psi (modes, elements, 3), with their rim on the waterline; and
        each one's panel and place.
        """
        line, calculus, panels = self._setting.hull.waterline, self._drift.calculus, self._panels
        gradient = self._drift.along_hull(psi)
        points, _, lengths = calculus.waterline_rule(line)
        steps = (line.ends - line.starts) * (lengths / line.lengths)[:, None]
        rim = calculus.on_waterline(line, psi, gradient)[..., None] * steps
        return (
            np.hstack([np.cross(panels.vector_areas, gradient), rim]),
            np.append(np.arange(len(panels)), line.panels),
            np.vstack([panels.centroids, points]),
        )

    def _of_motions(self, first: Array, second: Array, psi: Array) -> Array:
        """(pairs, modes): the integral of psi q.

        For a displacement X, with the turn a and its second-order part H,
        q = n . dH/dt x + (a x n) . dX/dt - n . curl(grad phi x X). Stokes's theorem moves that curl
        on to psi, so that no second derivative is needed.
        """
        flow, frequencies = self._flow, self._waves.frequencies
        total = np.zeros((len(first), len(psi)), complex)
        vortices, owners, places = self._sheet(psi)
        for index, frame in enumerate(self._setting.bodies):
            if not (motions := flow.motions[:, frame.rigid]).any():
                continue
            own = self._setting.on_body(index)
            kept, arms = own[owners], frame.local(self._panels.centroids[own])
            levers = np.cross(frame.rigid_displacements(places[kept])[:, None], vortices[:, kept])
            levers = levers.reshape(6 * len(psi), -1).astype(np.complex64)
            velocity = flow.velocity[:, owners[kept]].reshape(len(motions), -1).astype(np.complex64)
            # The moments of psi n, by (1, x, y, z) in the body's axes.
            areas = self._panels.vector_areas[own] @ frame.axes.T
            moments = (psi[:, None, own] * areas.T) @ np.column_stack([np.ones(len(arms)), arms])
            for one, other, taken in ((first, second, np.asarray), (second, first, np.conj)):
                distinct, order = np.unique(one, return_inverse=True)
                terms = (taken(velocity[distinct]) @ levers.T).reshape(-1, 6, len(psi))
                rates = taken(1j * frequencies[distinct, None] * motions[distinct])
                speeds = np.dstack(
                    [rates[:, :3], np.cross(rates[:, None, 3:], np.eye(3)).swapaxes(-1, -2)]
                )
                # (a x n) . V = a . (n x V), and V is linear in the place.
                turning = np.einsum("kim,wjm->wkij", moments, speeds)
                terms[:, 3:] += (turning - turning.swapaxes(-1, -2))[
                    ..., [1, 2, 0], [2, 0, 1]
                ].swapaxes(-1, -2)
                total += np.einsum("phk,ph->pk", terms[order], taken(motions[other]).conj()) / 4
            pairs = EachPair()
            rotation = pairs.symmetric(second_order_rotation(motions[:, 3:], pairs))[first, second]
            beats = 1j * (frequencies[first] - frequencies[second])[:, None]
            total += beats * np.einsum("pij,kij->pk", rotation, moments[..., 1:])
        return total

    def forces(self) -> Array:
        """(waves, waves, modes). Between waves of one frequency there is none."""
        frequencies = self._waves.frequencies
        forces = np.zeros((len(frequencies), len(frequencies), len(self._rows)), complex)
        first, second = np.nonzero(frequencies[:, None] > frequencies * (1 + _CLOSE))
        if not len(beats := frequencies[first] - frequencies[second]):
            return forces
        hats = list(_hats(beats, len(np.unique(frequencies))))
        radiated = self._radiated(np.array([node for node, _, _ in hats]))
        for (_, chosen, weights), psi in zip(hats, radiated, strict=True):
            high, low = first[chosen], second[chosen]
            batches = np.array_split(np.arange(len(high)), math.ceil(len(high) / _PAIRS_AT_ONCE))
            integrals = np.vstack([self._of_bound_wave(high[b], low[b], psi) for b in batches])
            integrals += self._of_motions(high, low, psi)
            forces[high, low] -= 1j * (weights * beats[chosen])[:, None] * integrals
        return forces + forces.swapaxes(0, 1).conj()

    def set_down(self) -> Array:
        """(waves, modes): the limit of those forces under a very long group. It is the buoyancy
        that is lost as the mean level sinks, and vanishes in deep water.
        """
        each, nothing = np.arange(len(self._waves.frequencies)), np.zeros(self._weights.shape)
        integrals = self._of_bound_wave(each, each, nothing, _CLOSE)
        return (-1j * _CLOSE * self._waves.frequencies[:, None] * integrals).real
