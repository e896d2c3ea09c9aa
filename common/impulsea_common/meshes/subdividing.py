"""Deciding how many panels each of a body's patches gets."""

import math
from collections.abc import Sequence

import numpy as np

from impulsea_common.decks.patch_keys import Subdivision
from impulsea_common.decks.spline_control import read_spline_control, spline_control_beside
from impulsea_common.errors import Place, Source
from impulsea_common.frozen import frozen
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_PANELS
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.patches.cutting import flat_panels, measures, whole_counts
from impulsea_common.patches.surfaces import Patch, PatchSet, evenly, on_grid
from impulsea_common.units import Array, Scales

DEFAULT_SPLINE_ORDER = 3
# With no size given, a hull gets about this many flat panels, or curved ones this much larger.
_AUTOMATIC_PANELS, _CURVED_SIZE = 800, 3.0
_FINE = 6
# The most that a flat and a curved panel may turn.
_FLAT_TURN, _CURVED_TURN = math.radians(22.5), math.radians(45)


@frozen
class Division:
    """`counts` and `orders` are (patches, 2). `orders` is None for flat panels.

    `source` says where the counts came from.
    """

    patches: Sequence[Patch]
    counts: Array
    orders: Array | None
    source: str

    @property
    def cells_per_side(self) -> int:
        """Of each panel: one for each of its Gauss points."""
        return 1 if self.orders is None else max(int(self.orders.max()), DEFAULT_SPLINE_ORDER)

    @property
    def description(self) -> str:
        kind = "flat" if self.orders is None else "curved"
        return f"cut into {self.counts.prod(axis=1).sum()} {kind} panels, by {self.source}"

    def flat(self) -> tuple[Array, Array]:
        """Vertices, and the number of each one's patch. They outline curved panels more finely."""
        counts = self.counts * self.cells_per_side
        parts = [flat_panels(*pair) for pair in zip(self.patches, counts, strict=True)]
        return np.concatenate(parts), np.repeat(np.arange(len(parts)) + 1, counts.prod(axis=1))


class _Sizes:
    def __init__(self, patches: Sequence[Patch], symmetry: Symmetry, curved: bool) -> None:
        self.lengths, turns, areas = map(np.array, zip(*map(measures, patches), strict=True))
        self.fewest = turns / (_CURVED_TURN if curved else _FLAT_TURN)
        wet = np.array([on_grid(p, evenly(4), evenly(4))[..., 2].min() < 0 for p in patches])
        wet |= not wet.any()
        area = areas[wet].sum() * symmetry.order or 1.0
        self.automatic = math.sqrt(area / _AUTOMATIC_PANELS) * (_CURVED_SIZE if curved else 1)

    def counts(self, size: float) -> Array:
        return whole_counts(np.maximum(self.lengths / size, self.fewest))

    def size_for(self, panels: int) -> float:
        """The size that gives about so many."""
        sizes = self.lengths.max() / np.geomspace(1, 300, 100)
        return float(min(sizes, key=lambda s: abs(self.counts(s).prod(axis=1).sum() - panels)))


def mesh_of_patches(title: str, scales: Scales, symmetry: Symmetry, patches: PatchSet) -> Mesh:
    sizes = _Sizes(patches.patches, symmetry, False)
    size = max(sizes.automatic, sizes.lengths.max() / 200)
    vertices = Division(patches.patches, sizes.counts(size), None, "").flat()[0]
    return Mesh(title, scales, symmetry, vertices, patches)


def finely_cut(mesh: Mesh) -> Array:
    """Facets that stand for a mesh's patches, and lose under a thousandth of their volume."""
    assert mesh.patches
    sizes = _Sizes(mesh.patches.patches, mesh.symmetry, False)
    size = max(sizes.automatic, sizes.lengths.max() / 200)
    return Division(mesh.patches.patches, _FINE * sizes.counts(size), None, "").flat()[0]


def _from_spline_control(
    listed: PatchSet, path: Source, sizes: _Sizes, keys: Subdivision
) -> tuple[Array | None, Array | None, str]:
    """The counts and orders of the SPL file, if there is one, and the words for it."""
    if (found := spline_control_beside(path)) is None:
        return None, None, ""
    given = read_spline_control(found, listed.listed, keys)
    if listed.as_listed:
        return given.counts, given.orders, found.name
    counts = orders = None
    if given.counts is not None:
        counts = sizes.counts(sizes.size_for(given.counts.prod(axis=1).sum()))
    if given.orders is not None:
        orders = np.full((len(listed.patches), 2), given.orders.max())
    return counts, orders, f"the total in {found.name}, as this body's patches are not WAMIT's"


def divide(
    mesh: Mesh, patches: Sequence[Patch], path: Source, keys: Subdivision, curved: bool
) -> Division:
    """`patches` are the mesh's patches or flat panels, with z = 0 on the free surface."""
    sizes = _Sizes(patches, mesh.symmetry, curved)
    counts: Array | None = np.ones((len(patches), 2), int)
    orders, source = None, "the mesh"
    if mesh.patches:
        counts, orders, source = _from_spline_control(mesh.patches, path, sizes, keys)
    if keys.panel_size:
        counts, source = sizes.counts(keys.panel_size), f"PANEL_SIZE = {keys.panel_size:.4g}"
    elif counts is None:
        counts = sizes.counts(sizes.automatic)
        source = f"PANEL_SIZE = {sizes.automatic:.3g} (chosen)"
    counts = np.maximum(counts, whole_counts(sizes.fewest))
    counts = whole_counts(np.floor(counts * keys.refinement + 0.5))
    if keys.spline_order or orders is None:
        orders = np.full_like(counts, keys.spline_order or DEFAULT_SPLINE_ORDER)
    division = Division(patches, counts, orders if curved else None, source)
    if (total := counts.astype(float).prod(axis=1).sum() * division.cells_per_side**2) > MAX_PANELS:
        raise (keys.size_place or Place(path)).error(
            f"{source} gives {total:.3g} {'Gauss points' if curved else 'panels'} on {path.name}, "
            f"and the limit is {MAX_PANELS}; make the panels larger"
        )
    return division
