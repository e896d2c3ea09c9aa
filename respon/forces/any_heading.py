"""A probe's readings in waves from a heading that was not solved.

The scattered fields are mirrored and interpolated on the panels, so the loading and the probe need
have no symmetry. Each panel's field is first divided by the incident wave's phase there. What is
left changes slowly with the heading, even in waves far shorter than the hull. The incident wave
and the frequency of encounter are those of the heading itself.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from impulsea_common.errors import InputError
from impulsea_common.geometry.clearance import nearest_on
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import (
    FIELD_QUANTITIES,
    FIELD_VELOCITIES,
    VELOCITIES,
    Quantity,
    Solution,
)
from impulsea_common.units import Array, direction
from impulsea_common.waves.dispersion import wave_frequency, wavenumber
from respon.forces.carried_flow import CarriedFlow
from respon.forces.excitation import DiffractionExcitation, Excitation, WaveKernel, in_batches
from respon.forces.headings import Image, KnownHeadings
from respon.forces.mirrors import marks_of
from respon.forces.probes import Flow
from respon.forces.sampled_waves import LazyFields, SampledDiffraction
from respon.transforms.asymptotics import Asymptotics
from respon.transforms.kept import KeptArrays
from respon.transforms.spline import Spline

# Known headings on either side that an interpolation goes through.
_REACH = 3
# A record in time is transformed up to this many times the mesh's trusted wavenumber, at about one
# wave for each radian of its length, within these counts.
_BEYOND_TRUST, _FEWEST_NODES, _MOST_NODES = 2.0, 100, 400
_ON_CELLS = (Quantity.SURFACE_POTENTIAL, Quantity.SURFACE_ELEVATION)


class ScatteredFields:
    """Of one solution, at any heading that its known ones surround."""

    def __init__(self, solution: Solution) -> None:
        assert solution.diffraction is not None
        # A copy, so that the solution that this is kept for can be freed.
        self._solution, self._diffraction = replace(solution), solution.diffraction
        self._setting = solution.setting
        self.known = KnownHeadings(
            solution.setting, solution.diffraction.headings, solution.damping_lid
        )
        self._envelopes: dict[tuple[float, Quantity], Array] = {}
        self._origins: dict[tuple[object, bool], Array] = {}
        self._splines: dict[float, Spline] = {}

    @cached_property
    def _shared_nodes(self) -> Array:
        depth = self._setting.depth
        if self._solution.frequencies is not None:
            return wavenumber(self._solution.frequencies, depth)
        top = float(
            wave_frequency(_BEYOND_TRUST * Resolution(self._setting.hull).wavenumber, depth)
        )
        radians = top * self._solution.step * self._diffraction.last_step
        count = int(np.clip(radians, _FEWEST_NODES, _MOST_NODES))
        return wavenumber(np.linspace(0, top, count + 1)[1:], depth)

    def _solved_nodes(self, solved: float) -> Array:
        if self._diffraction.wavenumbers is None:
            return self._shared_nodes
        return self._diffraction.wavenumbers[self._diffraction.headings.index(solved)]

    def nodes(self, heading: float) -> Array:
        """The wavenumbers at which the fields are made."""
        pairs = self.known.stencil(heading, 1)
        return np.sum([share * self._solved_nodes(image.solved) for image, share in pairs], axis=0)

    def _points(self, quantity: Quantity) -> Array:
        if quantity is Quantity.LID_INFLOW and self._solution.damping_lid:
            return self._solution.damping_lid.panels.centroids
        if quantity in _ON_CELLS and self._solution.surface:
            return self._solution.surface.near.centroids
        if quantity in FIELD_QUANTITIES and (points := self._solution.field_points):
            return (self._setting.hull.symmetry.mirrors[:, None] * points.positions).reshape(-1, 3)
        return self._setting.hull.panels.centroids

    def _phases(self, heading: float, wavenumbers: Array, quantity: Quantity) -> Array:
        points, centroids = self._points(quantity), self._setting.hull.panels.centroids
        if quantity in FIELD_QUANTITIES:
            # Their waves come from the hull, and take their phase from there.
            points = centroids[nearest_on(self._setting.hull.panels, points)[1]]
        along = points @ self._setting.wave_train(heading).direction
        angles = np.outer(wavenumbers, along).astype(np.float32)
        return np.cos(angles) - 1j * np.sin(angles)

    def _amplitudes(self, solved: float, quantity: Quantity) -> Array:
        """(nodes, points). What a wave carries along is no field, and is added by each probe."""
        diffraction = self._diffraction
        if diffraction.wavenumbers is not None or not self._solution.in_time:
            return diffraction.scattered[quantity][diffraction.headings.index(solved)]
        probe = Flow(self._solution, quantity, np.arange(len(self._points(quantity))))
        excitation = DiffractionExcitation(probe, replace(diffraction, carried=None))
        return in_batches(lambda k: excitation.scattered(solved, k), self._shared_nodes)

    def _plane_convection(self, heading: float, wavenumbers: Array) -> Array:
        """Of a unit potential with the incident wave's phase, in the uniform stream."""
        return (1j * direction(heading)[0] * wavenumbers[:, None]).astype(np.complex64)

    def _envelope(self, solved: float, quantity: Quantity) -> Array:
        """(nodes, points), without the incident wave's phase, or the convection of that phase."""
        if (solved, quantity) not in self._envelopes:
            nodes = self._solved_nodes(solved)
            values = self._amplitudes(solved, quantity) * self._phases(solved, -nodes, quantity)
            if quantity is Quantity.CONVECTION:
                potential = self._envelope(solved, Quantity.POTENTIAL)
                values -= self._plane_convection(solved, nodes) * potential
            self._envelopes[solved, quantity] = values.astype(np.complex64)
        return self._envelopes[solved, quantity]

    def _moved_points(self, image: Image, quantity: Quantity) -> Array:
        """Field points have their images only in the planes of symmetry that the solver used."""
        assert image.isometry is not None
        misses, origins = image.isometry.origins_of(self._points(quantity))
        if misses.max() > 1e-3 * self._setting.hull.panels.extent:
            raise InputError(
                f"the field points need the waves that mirror heading {image.solved:g}. Solve the "
                "headings on both sides, or put the mesh's origin on its plane of symmetry"
            )
        values = self._envelope(image.solved, quantity)
        if quantity in FIELD_VELOCITIES:
            row = image.isometry.matrix[FIELD_VELOCITIES.index(quantity)]
            parts = zip(row.tolist(), FIELD_VELOCITIES, strict=True)
            values = np.sum([a * self._envelope(image.solved, q) for a, q in parts], axis=0)
        return values.take(origins, axis=1)

    def _moved(self, image: Image, quantity: Quantity) -> Array:
        if (isometry := image.isometry) is None:
            return self._envelope(image.solved, quantity)
        if quantity is Quantity.LID_INFLOW and (lid := self._solution.damping_lid):
            # A turn takes a panel only near to another, which has the like pressure.
            pressures = self._envelope(image.solved, quantity) * lid.impedance[1]
            return pressures[:, isometry.origins_of(lid.panels.centroids)[1]] / lid.impedance[1]
        if quantity in FIELD_QUANTITIES:
            return self._moved_points(image, quantity)
        if (key := (isometry, quantity in _ON_CELLS)) not in self._origins:
            marks = self._points(quantity) if key[1] else marks_of(self._setting.hull.panels)
            self._origins[key] = isometry.origins_of(marks)[1]
        if quantity in VELOCITIES:
            pairs = zip(isometry.matrix[VELOCITIES.index(quantity)], VELOCITIES, strict=True)
            values = np.sum([float(a) * self._envelope(image.solved, q) for a, q in pairs], axis=0)
        else:
            values = self._envelope(image.solved, quantity)
        return values.take(self._origins[key], axis=1)

    def _weights_of_nodes(self, solved: float) -> Spline:
        """In a spline over the square root of the wavenumber."""
        if solved not in self._splines:
            nodes = self._solved_nodes(solved)
            self._splines[solved] = Spline(np.sqrt(nodes), np.eye(len(nodes)))
        return self._splines[solved]

    def _between(self, heading: float, reach: int, quantity: Quantity) -> Array:
        nodes, total = self.nodes(heading), None
        for image, share in self.known.stencil(heading, reach):
            values, own = self._moved(image, quantity), self._solved_nodes(image.solved)
            if (np.abs(own - nodes) <= 1e-9 * nodes).all():
                part = share * values
            else:
                weights = self._weights_of_nodes(image.solved)(np.sqrt(np.minimum(nodes, own[-1])))
                columns = np.ascontiguousarray(values).view(np.float32)
                # Far from a node its weight is too small for single precision, and very slow there.
                weights = (share * weights * (np.abs(weights) > 1e-12)).astype(np.float32)
                part = (weights @ columns).view(np.complex64)
            total = part if total is None else np.add(total, part, out=total)
        assert total is not None
        return total

    def at(self, heading: float, reach: int) -> LazyFields:
        """Each field is (1, nodes, points)."""
        nodes, names = self.nodes(heading), self._diffraction.scattered
        envelopes = LazyFields(names, lambda quantity: self._between(heading, reach, quantity))

        def whole(quantity: Quantity) -> Array:
            values = envelopes[quantity]
            if quantity is Quantity.CONVECTION:
                values = (
                    values + self._plane_convection(heading, nodes) * envelopes[Quantity.POTENTIAL]
                )
            return (values * self._phases(heading, nodes, quantity))[None]

        return LazyFields(names, whole)


_KEPT: WeakKeyDictionary[Solution, ScatteredFields] = WeakKeyDictionary()


def scattered_fields(solution: Solution) -> ScatteredFields:
    """Every probe of a solution shares them."""
    if solution not in _KEPT:
        _KEPT[solution] = ScatteredFields(solution)
    return _KEPT[solution]


class AnyHeading(Excitation):
    """At a heading that was solved, it is the `solved` excitation itself."""

    def __init__(self, solved: Excitation, reach: int = _REACH) -> None:
        super().__init__(solved.probe, solved.modes, solved.headings)
        self._solved, self._reach = solved, reach
        self._fields = scattered_fields(self.solution)
        self._latest: dict[float, Excitation] = {}
        self._kept = KeptArrays()

    @property
    def continued_by(self) -> Asymptotics | None:
        return self._solved.continued_by

    @cached_property
    def _carried(self) -> CarriedFlow | None:
        fields = self.solution.diffraction and self.solution.diffraction.carried
        return CarriedFlow(self.probe, fields) if fields else None

    def _made(self, heading: float) -> Excitation:
        if heading not in self._latest:
            if lack := self._fields.known.lack(heading):
                raise InputError(f"waves at heading {heading:g} are needed, but {lack}")
            assert self.solution.diffraction is not None
            diffraction = replace(
                self.solution.diffraction,
                waves=((heading, 0),),
                scattered=self._fields.at(heading, self._reach),
                wavenumbers=self._fields.nodes(heading)[None],
            )
            self._latest = {
                heading: SampledDiffraction(self.probe, diffraction, self._carried, self._kept)
            }
        return self._latest[heading]

    def _source(self, heading: float) -> tuple[Excitation, float]:
        solved = self._fields.known.solved_as(heading)
        return (self._made(heading), heading) if solved is None else (self._solved, solved)

    def scattered(self, heading: float, wavenumbers: Array) -> Array:
        source, heading = self._source(heading)
        return source.scattered(heading, wavenumbers)

    def amplitudes(self, heading: float, wavenumbers: Array) -> Array:
        source, heading = self._source(heading)
        return source.amplitudes(heading, wavenumbers)

    def phase_beyond_solved(self, heading: float, wavenumbers: Array) -> Array:
        """(wavenumbers, 1). Past the shortest wave that was solved, `amplitudes` keep its phase at
        the origin. With this factor they keep it at the hull's middle, wherever the origin is.
        """
        if isinstance(self._source(heading)[0], DiffractionExcitation):
            return np.ones((len(wavenumbers), 1))
        along = self._setting.wave_train(heading).direction @ self._hull.panels.middle
        return np.exp(-1j * along * (wavenumbers - self._fields.nodes(heading)[-1]).clip(0))[
            :, None
        ]

    def kernels(self, headings: Sequence[float], part: int) -> list[WaveKernel]:
        if set(headings) <= set(self.headings):
            return self._solved.kernels(headings, part)
        return [source.kernel(own, part) for source, own in map(self._source, headings)]

    @cached_property
    def linearly(self) -> "AnyHeading":
        """The same by linear interpolation, whose difference estimates the error."""
        return AnyHeading(self._solved, 1)
