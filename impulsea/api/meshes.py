"""Meshes from arrays, files and the generators."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from impulsea.api.arguments import number, numbers, one_of, positive, whole
from impulsea.api.generating import recipe_of
from impulsea.api.wording import in_python_words
from impulsea.meshing.writing import generated_mesh
from impulsea_common.console import log
from impulsea_common.errors import Argument, InputError, Source
from impulsea_common.files import write_texts
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_FACETS, SUGGESTED_PANELS
from impulsea_common.meshes import mesh as listing
from impulsea_common.meshes.formats import framed_file, read_mesh
from impulsea_common.meshes.framing import Framing
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.readers.recognition import format_by_name
from impulsea_common.meshes.subdividing import mesh_of_patches
from impulsea_common.patches.user_surface import user_patches
from impulsea_common.paths import file_path, new_file
from impulsea_common.units import Array, Scales


def _header(
    title: str, length: float, gravity: float, symmetry: str
) -> tuple[str, Scales, Symmetry]:
    one_of("symmetry", symmetry, ("", "x", "y", "xy"))
    scales = Scales(positive("length", length), positive("gravity", gravity))
    return " ".join(str(title).split()), scales, Symmetry("x" in symmetry, "y" in symmetry)


class Mesh:
    """Flat panels: `vertices` is (panels, 4 or 3, 3), anticlockwise as seen from the water.

    `symmetry` is "", "x", "y" or "xy": the planes x = 0 and y = 0 across which they are mirrored.
    `length` is ULEN, which scales only the text files. `gravity` sets the unit of length.
    """

    def __init__(
        self,
        vertices: ArrayLike,
        *,
        symmetry: str = "",
        length: float = 1.0,
        gravity: float = 9.80665,
        title: str = "mesh",
    ) -> None:
        corners = numbers("vertices", vertices, (-1, 4, 3), (-1, 3, 3))
        if not 0 < len(corners) <= MAX_FACETS:
            raise InputError(f"there are {len(corners)} panels; give from 1 to {MAX_FACETS}")
        corners = corners[:, [0, 1, 2, -1]]
        corners.flags.writeable = False
        self._listed = listing.Mesh(*_header(title, length, gravity, symmetry), corners)
        self._source: Source = Argument("the mesh")
        self._surface = self._listed

    @classmethod
    def from_patches(
        cls,
        patches: Sequence[Callable[..., Any]],
        *,
        symmetry: str = "",
        length: float = 1.0,
        gravity: float = 9.80665,
        title: str = "mesh",
    ) -> "Mesh":
        """Smooth patches, each a function that takes u and v, from -1 to 1, to x, y and z.

        The cross product of its derivatives in u and in v must point into the body.
        """
        header = _header(title, length, gravity, symmetry)
        surface = mesh_of_patches(*header, user_patches(patches, Argument("patches")))
        return _public(surface, Argument("the mesh"))

    @property
    def vertices(self) -> Array:
        """(panels, 4, 3), without the mirror images. Patches are cut into flat panels for this."""
        return self._listed.vertices

    @property
    def symmetry(self) -> str:
        return "x" * self._listed.symmetry.x + "y" * self._listed.symmetry.y

    def repanel(
        self, panels: int = SUGGESTED_PANELS, *, draft: float = 0.0, trim: float = 0.0
    ) -> "Mesh":
        """About so many well-shaped panels on the whole wetted hull, and its topsides to match.

        `draft` is the new waterline's height over this mesh's z = 0, and `trim` is in degrees, bow
        down. The new mesh keeps the surface that it came from, to be cut again.
        """
        from impulsea_common.panelling.repanel import repanelled_with_doubts

        count = whole("panels", panels, 1)
        height = None if draft is None else number("draft", draft)
        with in_python_words():
            framing = Framing(draft=height or None, trim=trim)
            surface = framed_file(self._surface, framing, self._source)
            mesh = _public(repanelled_with_doubts(surface, count, self._source), self._source)
        mesh._surface = surface
        return mesh

    def save(self, path: str | PathLike[str]) -> None:
        """Write its `vertices` as a GDF."""
        target = new_file("path", path)
        named, binding = format_by_name(target)
        if named not in (None, "GDF"):
            cause = f"the name {target} stands for {named}, but a mesh is saved as a GDF"
            if binding:
                raise InputError(f"path: {cause}; end its name with .gdf")
            log.warning(f"{cause}.")
        write_texts(target.parent, {target.name: gdf_text(self._listed)})

    def __repr__(self) -> str:
        return (
            f"Mesh({self._listed.title!r}, {len(self.vertices)} panels, symmetry={self.symmetry!r})"
        )


def _public(listed: listing.Mesh, source: Source) -> Mesh:
    # The readers have checked the vertices, and a dense surface is too large to copy idly.
    mesh = object.__new__(Mesh)
    mesh._listed, mesh._source, mesh._surface = listed, source, listed
    return mesh


def load_mesh(
    path: str | PathLike[str],
    *,
    scale: float | None = None,
    up: str = "z",
    bow: str = "x",
    origin: tuple[float, float] | str = (0.0, 0.0),
    draft: float | None = None,
    trim: float = 0.0,
    mirror: str = "",
) -> Mesh:
    """Read a panel mesh, a file of patches or a CAD surface, and frame it in this order.

    `scale` multiplies the file's numbers, in place of any unit that it states. `up` and `bow` are
    its axes, such as "y" or "-x", that become +z and +x. `origin` is the x and y that become 0, or
    "midship". `draft` is the waterline's height over the file's z = 0, after scaling. `trim` is in
    degrees, bow down. `mirror` is "y", "x" or "xy" for a file that holds a half or a quarter.
    """
    framing = Framing(scale, up, bow, origin, draft, trim, mirror)
    source = file_path("path", path)
    return _public(read_mesh(source, framing), source)


def generate_mesh(shape: str, **options: Any) -> Mesh:
    """A "wigley", "spheroid", "cylinder" or "box", or "offsets" from the file `table`.

    The options are those of `impulsea mesh SHAPE`, such as `length=100` or `panels=(40, 6)`.
    """
    recipe = recipe_of(shape, options)
    with in_python_words():
        return _public(generated_mesh(recipe), Argument(f"the {shape} mesh"))
