"""Green's identity without waves: dipoles of the potential = sources of the normal velocity."""

from functools import partial

import numpy as np

from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.green.curved_rankine import DIPOLES, SOURCES, assemble_curved, curved_sources
from impulsea_common.green.rankine import assemble_rankine, assemble_rings, panel_frames
from impulsea_common.units import Array
from potent.core.workers import bands, workers
from potent.green.memory_kernel import BY_X, BY_Y, BY_Z, COMPONENTS, VALUE
from potent.integrals.influence import InfluenceMatrices
from potent.integrals.plate_points import plate_points
from potent.integrals.unknowns import Projection, Rows, as_index


class _Identity:
    """On `sealed` rows, `plate_reflections` are integrated exactly, and `as_waves` are not."""

    def __init__(self, matrices: InfluenceMatrices, marched: bool) -> None:
        self.matrices, self.surface, green = matrices, matrices.surface, matrices.green
        self.hull, self.characters = self.surface.hull, matrices.characters
        self.plate_reflections = green.rigid_reflections if marched else green.reflections
        self.as_waves = green.fading_reflections if marched else np.empty((0, 3))
        self.on_plates = norm(self.surface.lifts) > 0
        holds_water = self.surface.is_thin_walled or bool(self.surface.damping_lid)
        self.is_tight = marched and not green.velocity.any() and holds_water
        self.sealed = self.on_plates | self.is_tight

    def _zeros(self, rows: Array, columns: int) -> Array:
        return np.zeros((2, len(self.characters), len(rows), columns))

    def _sources(self, reflections: Array, frames: Array, rows: Array, value: float) -> Array:
        """(classes, rows, flat panels): `value` x their potential, plus its change by the lift."""
        weights = np.zeros((len(rows), 1, COMPONENTS))
        weights[:, 0, VALUE], weights[:, 0, [BY_X, BY_Y, BY_Z]] = value, self.surface.lifts[rows]
        out = self._zeros(rows, len(frames) // self.hull.symmetry.order)[:1]
        points, columns = self.surface.centroids[rows], np.ones((1, COMPONENTS, len(frames)))
        assemble_rankine(reflections, points, frames, weights, columns, self.characters, out)
        return out[0]

    def _add_jumps(self, out: Array, rows: Array, jump: float) -> None:
        """For `rows` on plates: what is missing of the limits from each face's own water."""
        images, backs = np.divmod(self.hull.panels.backs[rows], len(self.hull.sector))
        own, signs = np.arange(len(rows)), self.characters[:, images]
        lifts = norm(self.surface.lifts[rows])
        out[DIPOLES][:, own, backs] += jump * signs
        out[SOURCES][:, own, backs] += jump * signs * lifts
        out[SOURCES][:, own, rows] -= jump * lifts

    def _sealing_images(self, points: Rows) -> Array:
        rows = np.asarray(points)
        out = self._zeros(rows, len(self.surface.unknowns.samples))
        if (faces := self.sealed[rows]).any():
            out[:, :, faces] = self.matrices.images_as_waves(self.as_waves, rows[faces])
        return out

    def add_sealing_images(self, out: Array) -> None:
        unknowns = self.surface.unknowns
        for rows in bands(unknowns.size) if len(self.as_waves) and self.sealed.any() else ():
            out[:, :, as_index(rows)] += unknowns.wave_matrix(rows, self._sealing_images)

    def _add_flat_faces(self, out: Array, faces: Array, points: Array, band: range) -> None:
        rows, size, matrices = faces[as_index(band)], len(self.hull.sector), self.matrices
        extra, lifts = -matrices.rankine(self.as_waves, rows), self.surface.lifts[rows]
        slopes = self._sources(self.plate_reflections, matrices.frames, rows, 0.0)
        extra[SOURCES] += slopes
        extra[DIPOLES, ..., size:] += slopes[..., size:]
        rings = self.hull.panels.vertices
        assemble_rings(
            self.plate_reflections, points[rows], lifts, rings, self.characters, extra[DIPOLES]
        )
        # A flat panel's integrals are limits from its own water, which is wrong for a back.
        self._add_jumps(extra, rows, 4 * np.pi)
        out[:, :, rows] += extra

    def flat(self) -> Array:
        out, own = self.matrices.instantaneous(), np.arange(len(self.hull.sector))
        out[DIPOLES][:, own, own] += 4 * np.pi
        if len(faces := np.nonzero(self.on_plates)[0]):
            add = partial(self._add_flat_faces, out, faces, plate_points(self.hull.panels))
            with workers() as team:
                team.each(add, bands(len(faces)))
        walls = np.nonzero(self.sealed & ~self.on_plates)[0]
        for band in bands(len(walls)) if len(walls) else ():
            rows = walls[as_index(band)]
            out[:, :, rows] -= self.matrices.rankine(self.as_waves, rows)
        return out

    def curved(self, sector: CurvedPanels, projection: Projection) -> Array:
        panels, unknowns = sector.mirrored(self.hull.symmetry), self.surface.unknowns
        surface, size, places = self.surface, len(self.hull.sector), panels.elements.rule[0]
        sources = curved_sources(panels)
        lid = panel_frames(Panels(surface.lids).mirrored(self.hull.symmetry))
        homes = np.full((len(surface.sector), 2), -1)
        homes[:size] = np.column_stack([np.arange(size), panels.backs[:size]])
        within = places[np.column_stack(np.divmod(homes[:, 0] % len(places) ** 2, len(places)))]
        homes //= panels.cells_per_element

        def of_one_kind(rows: Array, reflections: Array) -> Array:
            out = self._zeros(rows, len(surface.sector))
            where = surface.centroids[rows], surface.lifts[rows], homes[rows], within[rows]
            assemble_curved(sources, reflections, *where, self.characters, out)
            out[..., size:] = self._sources(reflections, lid, rows, 1.0)
            out[DIPOLES][:, np.nonzero(rows < size)[0], rows[rows < size]] += 2 * np.pi
            return out

        def at_points(points: Rows) -> Array:
            rows = np.asarray(points)
            out, faces = self._zeros(rows, len(surface.sector)), self.on_plates[rows]
            on_hull = self.plate_reflections if self.is_tight else self.matrices.green.reflections
            out[:, :, ~faces] = of_one_kind(rows[~faces], on_hull)
            own = of_one_kind(rows[faces], self.plate_reflections)
            self._add_jumps(own, rows[faces], 2 * np.pi)
            out[:, :, faces] = own
            return out

        result = np.empty((2, len(self.characters), unknowns.size, unknowns.size), np.float32)

        def fill(rows: range) -> None:
            smooth = self.matrices.smooth_instantaneous(rows)
            result[:, :, as_index(rows)] = projection(rows, at_points) + smooth

        with workers() as team:
            team.each(fill, bands(unknowns.size))
        return result


def identity_matrices(matrices: InfluenceMatrices, marched: bool = False) -> Array:
    """The instantaneous part of `matrices`, whose first influences are the dipoles and sources.

    If it is to be `marched`, a plate takes the images that fade by the memory part's own rule. Its
    equations are so singular that any mismatch would let water through at low frequencies. So does
    a thin wall at zero speed, and a hull with a damping lid, whose resonance a leak would move and
    damp. Other hulls take them exactly, which gives a truer limit at t = 0.
    """
    identity = _Identity(matrices, marched)
    out = matrices.surface.unknowns.identity(identity)
    identity.add_sealing_images(out)
    return out
