"""The water's elevation beside the hull, from the pressure at its waterline."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.curved_calculus import calculus_on
from impulsea_common.geometry.panels import dot, norm
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.regular import WaveTrain
from respon.forces.probes import Pressures

# Cosines between the hull's horizontal normals: along one side, and across to the other.
_SAME_SIDE, _OTHER_SIDE = 0.5, -0.5
# At speed the flow leaves a waterline that faces astern by this cosine, as at a transom.
_FACES_ASTERN = 0.7
_NEIGHBOURS, _FIRST_PANELS = 2, 100


@frozen
class Beside:
    """Where the elevation for one point is taken: `shares` of the waterline's `edges`, at `places`.

    `distance` is from the waterline out to the point, and is 0 for one within the waterplane.
    """

    edges: Array
    shares: Array
    places: Array
    distance: float


class Shore:
    """The waterline of a setting, in the hull's axes."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self._waterline = setting, setting.hull.waterline
        self._calculus = calculus_on(setting.hull.panels)
        self._inward = self._waterline.vector_lengths / self._waterline.lengths[:, None]

    @cached_property
    def _places(self) -> Array:
        return self._calculus.waterline_rule(self._waterline)[0] * [1, 1, 0]

    def _foot(self, point: Array, edges: Array, first: int) -> tuple[Array, Array]:
        """The `first` edge, the neighbour on the point's side of it, and the share of each."""
        edges = edges[self._sided(edges, first) & (edges != first)]
        others = edges[np.argsort(norm(self._places[edges] - self._places[first]))[:_NEIGHBOURS]]
        found, least = (np.array([first, first]), np.array([1.0, 0.0])), np.inf
        for second in others:
            chord, arm = self._places[second] - self._places[first], point - self._places[first]
            share = float(np.clip(arm @ chord / (chord @ chord), 0, 1))
            if (miss := float(norm(arm - share * chord))) < least * (1 - 1e-6):
                found, least = (np.array([first, second]), np.array([1 - share, share])), miss
        return found

    def beside(self, point: Array, body: int) -> Beside:
        """A point at or beyond the side takes the nearest waterline. One within it takes both
        sides, each by its nearness, and so does one in the middle plane beyond an end.
        """
        setting, point = self._setting, point * [1, 1, 0]
        own = setting.on_body(body)[self._waterline.panels]
        if setting.speed:
            own &= self._inward @ setting.course < _FACES_ASTERN
        if not own.any():
            return Beside(np.empty(0, int), np.empty(0), np.empty((0, 3)), 0.0)
        (edges,) = np.nonzero(own)
        distances = norm(self._places[edges] - point)
        # The two sides of a stem are equally near, and rounding must not choose between them.
        nearest = edges[distances < distances.min() + 0.01 * self._waterline.lengths[edges].mean()]
        feet = [self._foot(point, edges, each) for each in nearest]
        chosen, shares = (np.concatenate(part) for part in zip(*feet, strict=True))
        # Each side counts alike, however many of its edges are that near.
        alike = (self._inward[nearest] @ self._inward[nearest].T > _SAME_SIDE).sum(axis=1)
        shares = shares * np.repeat(1 / alike, 2) / (1 / alike).sum()
        arm, inward = point - shares @ self._places[chosen], shares @ self._inward[chosen]
        if arm @ inward < 0:
            return Beside(chosen, shares, self._places[chosen] + arm, float(norm(arm)))
        if len(across := edges[self._inward[edges] @ inward < _OTHER_SIDE]):
            opposite = across[norm(self._places[across] - point).argmin()]
            others, theirs = self._foot(point, edges, opposite)
            near, far = norm(arm), norm(point - theirs @ self._places[others])
            chosen, shares = (
                np.append(chosen, others),
                np.append(far * shares, near * theirs) / (near + far),
            )
        places = self._places[chosen]
        return Beside(chosen, shares, places + point - shares @ places, 0.0)

    def _sided(self, edges: Array, edge: int) -> Array:
        """Which of the `edges` are on this one's side of the hull, and not round a corner."""
        sideways = self._inward[edges] @ self._inward[edge] > _SAME_SIDE
        behind = dot(self._places[edges] - self._places[edge], self._inward[edge])
        return sideways & (np.abs(behind) <= 0.7 * norm(self._places[edges] - self._places[edge]))

    def weights(self, beside: Beside) -> Array:
        """(panels,): a value on the waterline from those on the panels, with its slope in depth."""
        panels = self._setting.hull.panels
        total, count = np.zeros(len(panels)), _FIRST_PANELS
        if not len(beside.edges):
            return total
        order = np.argsort(norm(panels.centroids[:, None] - self._places[beside.edges]).min(axis=1))
        # A uniform value is read whole only once every panel that counts has been tried.
        while abs(total.sum() - 1) > 1e-9 and count < 4 * max(len(panels), _FIRST_PANELS):
            near, count = order[:count], 4 * count
            units = (near[:, None] == np.arange(len(panels))).astype(float)
            values = self._calculus.on_waterline(
                self._waterline, units, self._calculus.gradient(units)
            )
            total[near] = values[:, beside.edges] @ beside.shares
        return total


@frozen
class Elevations(Pressures):
    """`weights` (readings, `panels`) give the disturbance's pressure on the waterline. The incident
    wave's is that at `places`, with `shares` (readings, places).
    """

    weights: Array
    places: Array
    shares: Array

    def _combined(self, pressures: Array) -> Array:
        return pressures @ self.weights.T

    def _undisturbed(self, train: WaveTrain, wavenumbers: Array) -> Array:
        return train.pressure(wavenumbers, self.places) @ self.shares.T
