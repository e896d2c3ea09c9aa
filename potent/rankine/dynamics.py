"""The free-surface conditions as ordinary differential equations, for one class of symmetry.

With W the steady flow, and at each cell,

    d phi / dt + W . grad phi + zeta = pressure,    d zeta / dt + div(W zeta) - phi_z = flux.

Damping and the flow off a stern add to the left sides. phi_z comes from Green's identity.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array


@dataclass(frozen=True, eq=False)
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
        parts = (part.reshape(order, len(part) // order, -1) for part in vars(self).values())
        return Forcing(*(np.tensordot(weights, part, axes=1) for part in parts))

    def stacked(self) -> Array:
        return np.vstack([self.normal_velocity, self.pressure, self.flux])


@dataclass(frozen=True, eq=False)
class Dynamics:
    """`transfer` is the identity's. `on_potential` and `on_elevation` are the sparse terms of the
    two conditions, and `from_hull` takes the hull's potential to the cells behind a stern.

    A state is (2 x cells, problems): the potentials, and then the elevations.
    """

    transfer: Array
    on_potential: Any
    on_elevation: Any
    from_hull: Any

    @property
    def panels(self) -> int:
        return int(self.from_hull.shape[1])

    @cached_property
    def _on_potential(self) -> Any:
        from scipy.sparse import csr_array

        return self.on_potential - csr_array(
            self.from_hull @ self.transfer[: self.panels, self.panels :]
        )

    def rates(self, forcing: Forcing) -> Array:
        """Of the state, from rest."""
        direct = self.transfer[:, : self.panels] @ forcing.normal_velocity
        pressure = forcing.pressure + self.from_hull @ direct[: self.panels]
        return np.vstack([pressure, forcing.flux + direct[self.panels :]])

    def on_hull(self, normal_velocity: Array, state: Array) -> Array:
        """The potential there, as (panels, problems)."""
        return self.transfer[: self.panels] @ np.vstack([normal_velocity, state[: len(state) // 2]])

    def matrix(self) -> Array:
        """The rates of a free state."""
        rise = self.transfer[self.panels :, self.panels :]
        first, second = self._on_potential.toarray(), self.on_elevation.toarray()
        return np.block([[-first, -np.eye(len(rise))], [rise, -second]])

    def resolvent(self, shift: float) -> "Resolvent":
        from scipy.sparse import csr_array, eye_array

        unit = shift * eye_array(self.on_elevation.shape[0])
        first, second = csr_array(unit + self._on_potential), csr_array(unit + self.on_elevation)
        return Resolvent(
            first, second, second @ first + self.transfer[self.panels :, self.panels :]
        )

    def settled(self, forcing: Forcing) -> Array:
        """The state that a constant forcing leads to."""
        return self._at_rest(self.rates(forcing))

    @cached_property
    def _at_rest(self) -> "Resolvent":
        return self.resolvent(0.0)

    def marched(self, state: Array, step: float) -> Iterator[Array]:
        """The free states that follow, by the trapezoidal rule, which no small cell can upset."""
        solve = self.resolvent(2 / step).inverted()
        state = state.astype(np.float32)
        while True:
            state = np.float32(4 / step) * solve(state) - state
            yield state


class Resolvent:
    """Solves (shift - the free rates) state = rates, with the elevations eliminated."""

    def __init__(self, first: Any, second: Any, reduced: Array) -> None:
        self._first, self._second, self._reduced = first, second, reduced

    @cached_property
    def _factors(self) -> Any:
        from scipy.linalg import lu_factor

        return lu_factor(self._reduced, check_finite=False)

    def _potentials(self, known: Array) -> Array:
        from scipy.linalg import lu_solve

        return lu_solve(self._factors, known, check_finite=False)

    def __call__(self, rates: Array) -> Array:
        pressure, flux = np.split(rates, 2)
        potentials = self._potentials(self._second @ pressure - flux)
        return np.vstack([potentials, pressure - self._first @ potentials])

    def inverted(self) -> "Resolvent":
        """For many solutions: each is then one product, in single precision."""
        from scipy.linalg import inv

        first, second = (each.astype(np.float32) for each in (self._first, self._second))
        return _Inverted(first, second, inv(self._reduced, check_finite=False).astype(np.float32))


class _Inverted(Resolvent):
    def _potentials(self, known: Array) -> Array:
        return self._reduced @ known
