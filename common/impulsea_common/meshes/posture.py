"""Doubts about a mesh's units and axes: an absurd size, or a ship that lies the wrong way.

A ship is known by its shape alone: it is slender, mirrored from side to side, and not mirrored
from end to end or from keel to deck. Other bodies are passed over.
"""

import numpy as np

from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.geometry.nearest import has_neighbour
from impulsea_common.meshes.framing import AS_SAVED
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Array, direction

# In metres. The longest ship is under 500, the deepest spar under 250, and models are over 0.1.
_LONGEST, _TALLEST, _SHORTEST = 800.0, 400.0, 0.05
# Length over breadth or depth. A catamaran has about 3. The second allows for a rough measure.
_SLENDER, _SQUAT = 2.5, 2.0
_SAMPLES, _PROBES, _STATIONS = 30_000, 1500, 40
# In a box scaled to a unit cube: how near a point's image must be to the surface, and the shares
# of points without one that make a body mirrored and not mirrored.
_NEAR, _MIRRORED, _LOPSIDED = 0.035, 0.04, 0.08
# A stern's keel is higher than the bow's by this share of the depth, and it is no narrower; or
# else it is a transom, broader by this share of the beam. A bow is narrower than the third share.
_KEEL_RISE, _TRANSOM, _POINTED = 0.1, 0.4, 0.7
# A counter is at least this share of the beam. A bulb cut by a light waterline is narrower.
_COUNTER = 0.45
# Differences below this share are within the scatter of the samples.
_SCATTER = 0.02
# Shares of the height at which the ends are compared, as flare and sheer hide the signs higher up.
_LEVELS = (0.6, 0.8, 1.0)
# Upside down, most stations are broadest at the bottom, and narrower by a tenth at the top.
_MOST, _TAPER = 0.8, 0.1


def _triangles_by_area(mesh: Mesh, count: int) -> Array:
    """(count, 3, 3): halves of facets, each as often as its area deserves."""
    at = mesh.vertices
    spoke = at[:, 2] - at[:, 0]
    halves = [np.linalg.norm(np.cross(spoke, at[:, k] - at[:, 0]), axis=1) for k in (1, 3)]
    areas = np.concatenate(halves).cumsum()
    half, facet = np.divmod(
        np.searchsorted(areas, (np.arange(count) + 0.5) / count * areas[-1]), len(at)
    )
    return np.stack([at[facet, 0], at[facet, 2], at[facet, 1 + 2 * half]], axis=1)


def _is_squat(mesh: Mesh) -> bool:
    """A quick look, which spares most bodies that are no ships the sampling."""
    corners = _triangles_by_area(mesh, _PROBES).reshape(-1, 3)
    extents = np.sort(
        np.ptp(np.hstack([(corners * own).T for own in mesh.symmetry.mirrors]), axis=1)
    )
    return bool(extents[2] < _SQUAT * extents[1])


def _samples(mesh: Mesh) -> Array:
    """Points spread by area over the whole body, whatever the facets' sizes and senses."""
    count, random = _SAMPLES // mesh.symmetry.order, np.random.default_rng(0)
    corners = _triangles_by_area(mesh, count)
    points = np.einsum("nk,nkx->nx", random.dirichlet(np.ones(3), count), corners)
    points = np.concatenate([points * signs for signs in mesh.symmetry.mirrors])
    # Stored axis by axis, as that is how they are searched.
    return np.asfortranarray(random.permutation(points))


def _in_unit_cube(points: Array) -> Array:
    return (points - points.min(axis=0)) / (np.ptp(points, axis=0) + 1e-300)


def _lopsidedness(points: Array) -> Array:
    """Along each axis, the share of the surface that has no mirror image."""
    probes = points[:_PROBES]
    images = np.where(np.eye(3, dtype=bool)[:, None], 1 - probes, probes)
    return 1 - has_neighbour(points, images.reshape(-1, 3), _NEAR).reshape(3, -1).mean(axis=1)


class _Lines:
    """A hull's outline by stations, from points that have x along it and z up."""

    def __init__(self, points: Array) -> None:
        along, across, self.heights = _in_unit_cube(points).T
        self.stations = np.minimum((along * _STATIONS).astype(int), _STATIONS - 1)
        offsets = np.abs(across - 0.5)
        if offsets.min() > 0.1 * offsets.max():
            # Twin hulls: each is measured from its own middle.
            offsets = np.abs(offsets - (offsets.min() + offsets.max()) / 2)
        self.offsets = offsets / (offsets.max() + 1e-300)
        self.keel, self.top = 1 - self.most(1 - self.heights), self.most(self.heights)
        self.breadths = self.most(self.offsets)

    def most(self, values: Array) -> Array:
        found = np.zeros(_STATIONS)
        np.maximum.at(found, self.stations, values)
        return found

    def breadths_at(self, level: Array) -> Array:
        reach = 0.1 * (self.top - self.keel)
        near = np.abs(self.heights - level[self.stations]) <= reach[self.stations]
        return self.most(self.offsets * near)

    @property
    def flare(self) -> Array:
        return self.breadths_at(self.top) - self.breadths_at(self.keel)

    @property
    def is_upside_down(self) -> bool:
        broad_below = self.breadths_at(self.keel) > (1 - _TAPER / 2) * self.breadths
        narrow_above = self.breadths_at(self.top) < self.breadths - _SCATTER
        is_pointed = min(self.breadths[0], self.breadths[-1]) < _POINTED
        tapers = broad_below.mean() > _MOST and narrow_above.mean() > 1 / 2
        return bool(is_pointed and tapers and self.flare.mean() < -_TAPER)

    def has_bow(self, sense: int) -> bool:
        """Whether the bow is plainly towards +x, for a `sense` of 1, or towards -x."""
        keel, breadths = self.keel[::sense], self.breadths[::sense]
        rise, fore = keel[:4].mean() - keel[-4:].mean(), breadths[-2:].mean()
        broader = breadths[:2].mean() - fore
        by_counter = rise > _KEEL_RISE and broader > _SCATTER and fore + broader > _COUNTER
        return fore < _POINTED and (by_counter or (rise > -2 * _SCATTER and broader > _TRANSOM))


def _bow_sense(points: Array) -> int:
    """1 or -1 along x, or 0 where the signs are faint or disagree."""
    heights = _in_unit_cube(points)[:, 2]
    cuts = [_Lines(points[heights <= level]) for level in _LEVELS]
    return sum(sense for sense in (1, -1) if any(lines.has_bow(sense) for lines in cuts))


def _ship_axes(points: Array) -> tuple[Array, Array, bool] | None:
    """Up, forwards, and whether the bow's end is known; or None if this is no ship."""
    extents = np.ptp(points, axis=0)
    least, middle, along = np.argsort(extents)
    if extents[along] < _SLENDER * extents[middle] or extents[least] < 1e-3 * extents[middle]:
        return None
    lopsided = _lopsidedness(_in_unit_cube(points))
    across, upright = sorted((least, middle), key=lambda axis: lopsided[axis])
    if lopsided[across] > _MIRRORED or min(lopsided[[along, upright]]) < _LOPSIDED:
        return None
    own = points[:, [along, across, upright]]
    lines = _Lines(own)
    up = -1 if (lines.is_upside_down if upright == 2 else lines.flare.mean() < 0) else 1
    sense = _bow_sense(own * [1, 1, up])
    if along == 2 and not sense:
        return None
    return up * np.eye(3)[upright], (sense or 1) * np.eye(3)[along], bool(sense)


def _name(axis: Array) -> str:
    return "-" * bool(axis.sum() < 0) + "xyz"[np.abs(axis).argmax()]


def _cure(**options: str) -> str:
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    keys = " and ".join(f"MESH_{name.upper()} = {value}" for name, value in options.items())
    return f"give {flags} (in a PCF, {keys})"


def _wrong_way(mesh: Mesh, turn: float) -> str | None:
    if _is_squat(mesh) or (found := _ship_axes(_samples(mesh))) is None:
        return None
    up, bow, is_known = found
    # The options name the file's own axes, which any framing has already turned.
    axes = (mesh.framing or AS_SAVED).turn
    options = {"up": _name(up @ axes), "bow": _name(bow @ axes)}
    if up[2] != 1:
        fault = "upside down" if up[2] else "on end" if bow[2] else "on its side"
        return f"the hull seems to lie {fault}; if so, {_cure(**options)}"
    # XBODY(4) may have put it right. It is also the way to go astern, or askew, on purpose.
    ahead = bow @ direction(-turn)
    if bow[0] == 1 or (ahead if is_known else abs(ahead)) > np.sqrt(0.5):
        return None
    fault = "stern first, with its bow towards -x" if bow[0] else "along y"
    return f"the hull seems to lie {fault}; if so, {_cure(bow=options['bow'])}"


def _wrong_size(mesh: Mesh) -> str | None:
    """A gravity that fits no unit, such as 1, leaves the size open."""
    if (unit := length_unit_for(mesh.scales.gravity)) is None:
        return None
    extents = np.array([np.ptp(mesh.vertices[..., axis]) for axis in range(3)]) * unit.size
    extents[:2] *= np.add(1, [mesh.symmetry.x, mesh.symmetry.y])
    scale = (mesh.framing or AS_SAVED).scale or 1.0
    size = "the mesh measures {:.6g} by {:.6g} by {:.6g} m".format(*extents)
    if extents.max() > _LONGEST or extents[2] > _TALLEST:
        guess = "is in millimetres" if scale == 1 else "is a thousand times too large"
        return f"{size}, which is very large; if it {guess}, {_cure(scale=f'{scale / 1000:g}')}"
    if 0 < extents.max() < _SHORTEST:
        cure = _cure(scale=f"{scale * 1000:g}")
        return f"{size}, which is very small; if it should be a thousand times that, {cure}"
    return None


def posture_warnings(mesh: Mesh, turn: float = 0.0) -> list[str]:
    """Each names the option that cures it. `turn` is XBODY(4), in degrees."""
    return [doubt for doubt in (_wrong_size(mesh), _wrong_way(mesh, turn)) if doubt]
