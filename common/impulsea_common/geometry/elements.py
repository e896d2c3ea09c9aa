"""Curved panels, each a polynomial in its own two parameters, which run from -1 to 1."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.units import Array

# Seven Chebyshev points follow 45 degrees of a circle to a part in 10^8, and include the edges.
NODES = np.sin(np.pi / 6 * np.arange(-3, 4))


def to_powers(places: Array) -> Array:
    """From a polynomial's values at `places` to its coefficients."""
    return np.linalg.inv(np.vander(places, increasing=True))


def interpolation(known: Array, wanted: Array) -> tuple[Array, Array]:
    """Two matrices (wanted, known), for a polynomial's values and its slopes."""
    powers, coefficients = np.vander(wanted, len(known), increasing=True), to_powers(known)
    return powers @ coefficients, (powers[:, :-1] * np.arange(1, len(known))) @ coefficients[1:]


@frozen
class Elements:
    """`nodes` (elements, 7, 7, 3) are the points at `NODES` of u and v.

    `senses` times the cross product of the derivatives in u and v points into the body. `places`
    (elements, 4) gives each one's index along u and v in its patch, and then the orders of the
    potential's B-splines there. A patch's elements stand together, with v running fastest.
    """

    nodes: Array
    senses: Array
    places: Array
    points_per_side: int

    def __len__(self) -> int:
        return len(self.senses)

    @cached_property
    def rule(self) -> tuple[Array, Array]:
        """The Gauss points along a side, and their weights."""
        return np.polynomial.legendre.leggauss(self.points_per_side)

    @cached_property
    def patches(self) -> list[range]:
        starts = np.nonzero((self.places[:, :2] == 0).all(axis=1))[0].tolist()
        return list(map(range, starts, [*starts[1:], len(self)]))

    def at(self, u: Array, v: Array) -> tuple[Array, Array, Array]:
        """The points (elements, u, v, 3), and their derivatives in u and in v."""
        (along, by_u), (across, by_v) = interpolation(NODES, u), interpolation(NODES, v)

        def blend(first: Array, second: Array) -> Array:
            return np.einsum("ai,eijx,bj->eabx", first, self.nodes, second, optimize=True)

        return blend(along, across), blend(by_u, across), blend(along, by_v)

    def take(self, chosen: Array) -> "Elements":
        return Elements(
            self.nodes[chosen], self.senses[chosen], self.places[chosen], self.points_per_side
        )


def all_elements(parts: list[Elements]) -> Elements:
    nodes, senses, places = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("nodes", "senses", "places")
    )
    return Elements(nodes, senses, places, parts[0].points_per_side)
