"""The free-surface conditions as ordinary differential equations, for one class of symmetry.

With W the steady flow, and at each cell,

    d phi / dt + W . grad phi + zeta = pressure,    d zeta / dt + div(W zeta) - phi_z = flux.

Damping and the flow off a stern add to the left sides. phi_z comes from Green's identity.
"""

from collections.abc import Iterator
from dataclasses import field
from typing import Any

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array
from potent.core.banded_factors import BandedFactors
from potent.rankine.sparse_products import add_product, sparse_rows


def _product(single: Array, values: Array) -> Array:
    """In the matrix's precision, since numpy would otherwise copy it into that of the `values`."""
    narrow = np.complex64 if np.iscomplexobj(values) else np.float32
    return (single @ values.astype(narrow, copy=False)).astype(values.dtype, copy=False)


@frozen
class Forcing:
    """Each is (panels or cells, problems). The normal velocity is into the body."""

    normal_velocity: Array
    pressure: Array
    flux: Array

    def __add__(self, other: "Forcing") -> "Forcing":
        return Forcing(*map(np.add, vars(self).values(), vars(other).values()))

    def in_class(self, symmetry: Symmetry, kind: int) -> "Forcing":
        """From the whole hull and all the cells."""
        weights, order = symmetry.characters[kind] / symmetry.order, symmetry.order

        def share_of(whole: Array) -> Array:
            first, *others = map(np.multiply, weights.tolist(), np.split(whole, order))
            return sum(others, first)

        return Forcing(*map(share_of, vars(self).values()))

    def stacked(self) -> Array:
        return np.vstack([self.normal_velocity, self.pressure, self.flux])


@frozen
class Dynamics:
    """`transfer` is the identity's. `on_potential` and `on_elevation` are the sparse terms of the
    two conditions, and `from_hull` takes the hull's potential to the cells behind a stern.

    A state is (2 x cells, problems): the potentials, and then the elevations.
    """

    transfer: Array
    on_potential: Any
    on_elevation: Any
    from_hull: Any
    _resolvents: dict[float, "Resolvent"] = field(default_factory=dict, init=False)

    @property
    def panels(self) -> int:
        return int(self.from_hull.shape[1])

    def rates(self, forcing: Forcing) -> Array:
        """Of the state, from rest."""
        direct = _product(self.transfer[:, : self.panels], forcing.normal_velocity)
        pressure = forcing.pressure + self.from_hull @ direct[: self.panels]
        return np.vstack([pressure, forcing.flux + direct[self.panels :]])

    def on_hull(self, normal_velocity: Array, state: Array) -> Array:
        """The potential there, as (panels, problems)."""
        known = np.vstack([normal_velocity, state[: len(state) // 2]])
        return _product(self.transfer[: self.panels], known)

    def matrix(self) -> Array:
        """The rates of a free state."""
        rise = self.transfer[self.panels :, self.panels :]
        first = self.on_potential - self.from_hull @ self.transfer[: self.panels, self.panels :]
        return np.block([[-first, -np.eye(len(rise))], [rise, -self.on_elevation.toarray()]])

    def resolvent(self, shift: float) -> "Resolvent":
        """Each is factored once, and kept."""
        if shift not in self._resolvents:
            self._resolvents[shift] = Resolvent(self, shift)
        return self._resolvents[shift]

    def settled(self, forcing: Forcing) -> Array:
        """The state that a constant forcing leads to."""
        rates = self.rates(forcing)
        return self.resolvent(0.0)(rates).astype(rates.dtype, copy=False)

    def marched(self, state: Array, step: float) -> Iterator[Array]:
        """The free states that follow, by the trapezoidal rule, which no small cell can upset."""
        solve, state = self.resolvent(2 / step), np.ascontiguousarray(state, np.float32)
        while True:
            state, last = solve(state), state
            state *= np.float32(4 / step)
            state -= last
            yield state


class Resolvent:
    """Solves (shift - the free rates) state = rates, in single precision.

    With P and E the other terms of the two conditions plus the shift, the elevations are
    eliminated:

        (E P + rise) phi = E pressure - flux,    zeta = pressure - P phi.

    P is sparse but for the few cells behind a stern, which feel the potential on the hull's edge.
    """

    def __init__(self, dynamics: Dynamics, shift: float) -> None:
        from scipy.sparse import eye_array

        panels, from_hull = dynamics.panels, dynamics.from_hull
        self.shift, unit = shift, shift * eye_array(from_hull.shape[0])
        first, second = unit + dynamics.on_potential, unit + dynamics.on_elevation
        self._less_first, self._second = sparse_rows(-first), sparse_rows(second)
        edge = np.flatnonzero(np.bincount(from_hull.indices))
        self._at_edge = np.ascontiguousarray(dynamics.transfer[edge, panels:])
        self._from_edge = sparse_rows(from_hull[:, edge])
        reduced = (second @ first).astype(np.float32).toarray()
        reduced += dynamics.transfer[panels:, panels:]
        add_product(sparse_rows(-second @ from_hull[:, edge]), self._at_edge, reduced)
        self._factors = BandedFactors(reduced)

    def __call__(self, rates: Array) -> Array:
        state, cells = np.empty(rates.shape, np.float32), len(rates) // 2
        potentials, elevations = state[:cells], state[cells:]
        potentials[:], elevations[:] = -rates[cells:], rates[:cells]
        add_product(self._second, elevations, potentials)
        self._factors.solve(potentials)
        add_product(self._less_first, potentials, elevations)
        add_product(self._from_edge, self._at_edge @ potentials, elevations)
        return state
