"""Bringing a mesh from the units and axes of its file into those of a run."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.errors import InputError
from impulsea_common.frozen import frozen_value
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.framing_words import AXES, MIDSHIP, MIRRORS
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.meshes.midship import midship
from impulsea_common.meshes.wetted import ROUNDING
from impulsea_common.patches.surfaces import Patch, evenly, on_grid
from impulsea_common.units import Array, Scales

_LARGEST, _STEEPEST_TRIM = 1e9, 90.0


def _number(name: str, given: Any, low: float, high: float, wanted: str) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not low <= float(given) <= high:
        raise InputError(f"{name} = {given!r:.40} is not allowed; give {wanted}")
    return float(given)


def _word(name: str, given: Any, allowed: tuple[str, ...]) -> str:
    word = given.strip().lower().removeprefix("+") if isinstance(given, str) else None
    if word is None or word not in allowed:
        listed = ", ".join(filter(None, allowed))
        raise InputError(f"{name} = {given!r:.40} is not allowed; give one of {listed}")
    return word


def _origin(given: Any) -> tuple[float, float] | str:
    wanted = f"x and y, or {MIDSHIP}"
    if isinstance(given, str) and given.strip().lower() == MIDSHIP:
        return MIDSHIP
    pair = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"origin = {given!r:.40} is not allowed; give {wanted}")
    x, y = (_number("origin", each, -_LARGEST, _LARGEST, wanted) for each in pair)
    return x, y


@frozen_value
class Framing:
    """The steps, in the order of the fields. The default changes nothing.

    `scale` multiplies the file's numbers, and `draft` is the waterline's height over its z = 0.
    Where they are None, a unit or a waterline that the file states is used. `up` and `bow` are the
    file's axes that become +z and +x. `origin` is the x and y that become 0, or "midship". `trim`
    is in degrees, bow down. `mirror` names the planes, in the new axes, that complete the body.
    """

    scale: float | None = None
    up: str = "z"
    bow: str = "x"
    origin: tuple[float, float] | str = (0.0, 0.0)
    draft: float | None = None
    trim: float = 0.0
    mirror: str = ""

    def __post_init__(self) -> None:
        steepest = _STEEPEST_TRIM
        tidy = {
            "up": _word("up", self.up, AXES),
            "bow": _word("bow", self.bow, AXES),
            "origin": _origin(self.origin),
            "trim": _number("trim", self.trim, -steepest, steepest, "degrees from -90 to 90"),
            "mirror": _word("mirror", self.mirror, ("", *MIRRORS)),
        }
        if self.scale is not None:
            tidy["scale"] = _number("scale", self.scale, 1 / _LARGEST, _LARGEST, "a factor above 0")
        if self.draft is not None:
            tidy["draft"] = _number("draft", self.draft, -_LARGEST, _LARGEST, "a height")
        for name, value in tidy.items():
            object.__setattr__(self, name, value)
        if self.up[-1] == self.bow[-1]:
            raise InputError(
                f"up = {self.up} and bow = {self.bow} lie along one axis; give both, as two "
                "different axes of the file"
            )

    @property
    def turn(self) -> Array:
        """The new x, y and z, as rows, in the file's axes."""
        bow, up = (direction_of(name) for name in (self.bow, self.up))
        return np.array([bow, np.cross(up, bow), up]) + 0.0


AS_SAVED = Framing()


def direction_of(axis: str) -> Array:
    return np.eye(3)["xyz".index(axis[-1])] * (-1 if axis[0] == "-" else 1)


def _mapped(mesh: Mesh, matrix: Array, shift: Array | float = 0.0) -> Mesh:
    if (matrix == np.eye(3)).all() and not np.any(shift):
        return mesh

    def move(points: Array) -> Array:
        moved = points.reshape(-1, 3) @ matrix.T
        moved += shift
        return moved.reshape(points.shape)

    def moved_patch(patch: Patch) -> Patch:
        return lambda u, v: move(patch(u, v))

    patches = mesh.patches and replace(
        mesh.patches, patches=tuple(map(moved_patch, mesh.patches.patches))
    )
    return replace(mesh, vertices=move(mesh.vertices), patches=patches)


def _require_one_side(mesh: Mesh, axis: int) -> None:
    """What the intake would mend or refuse in a half, it cannot see once that is doubled."""
    parts = mesh.vertices[..., axis]
    if mesh.patches:
        grids = [on_grid(patch, evenly(4), evenly(4)) for patch in mesh.patches.patches]
        parts = np.array([grid[..., axis].ravel() for grid in grids])
    tolerance = ROUNDING * np.ptp(mesh.vertices, axis=(0, 1)).max()
    if min(-parts.min(), parts.max()) > 50 * tolerance:
        raise InputError("the mesh lies on both sides of a plane that is declared its mirror")
    in_plane = np.abs(parts).max(axis=1) <= tolerance
    if not mesh.patches:
        corners = mesh.vertices[in_plane]
        areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        in_plane[in_plane] = np.abs(areas[:, axis]) > tolerance**2
    if in_plane.any():
        raise InputError(
            f"{'patch' if mesh.patches else 'panel'} {in_plane.argmax() + 1} lies in a plane of "
            "symmetry that the new origin, axes or trim break; remove it, or give the whole body"
        )


def _mirrored_out(mesh: Mesh, axis: int) -> Mesh:
    """With the images across one plane listed after the mesh's own panels and patches."""
    _require_one_side(mesh, axis)
    signs = np.where(np.arange(3) == axis, -1.0, 1.0)

    def image(patch: Patch) -> Patch:
        return lambda u, v: patch(-u, v) * signs

    patches = mesh.patches and replace(
        mesh.patches, patches=(*mesh.patches.patches, *map(image, mesh.patches.patches))
    )
    vertices = np.concatenate([mesh.vertices, mesh.vertices[:, [1, 0, 3, 2]] * signs])
    return replace(mesh, vertices=vertices, patches=patches, copies=2 * mesh.copies)


def heeled(mesh: Mesh, degrees: float) -> Mesh:
    """Turned about its x axis, with starboard going down."""
    if not degrees:
        return mesh
    if mesh.symmetry.y:
        mesh = replace(_mirrored_out(mesh, 1), symmetry=Symmetry(x=mesh.symmetry.x))
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return _mapped(mesh, np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]]))


def _scaled(scales: Scales, factor: float) -> Scales:
    """ULEN = 1 is no length of the body's. GRAV changes only as its own unit becomes metres."""
    unit = length_unit_for(scales.gravity)
    to_metres = unit is not None and math.isclose(factor, unit.size, rel_tol=1e-3)
    return Scales(
        scales.length * (1.0 if scales.length == 1 else factor),
        scales.gravity * (factor if to_metres else 1.0),
    )


def framed(mesh: Mesh, framing: Framing) -> Mesh:
    """A plane of symmetry that does not end up as x = 0 or y = 0 is mirrored out."""
    if framing == AS_SAVED:
        return mesh
    scale, draft, turn = framing.scale or 1.0, framing.draft or 0.0, framing.turn
    flags = mesh.symmetry.x, mesh.symmetry.y
    planes = {int(np.abs(turn[:, axis]).argmax()) for axis in (0, 1) if flags[axis]}
    asked = {"xy".index(name) for name in framing.mirror}
    mesh = _mapped(mesh, scale * turn)
    if 2 in planes:
        mesh, planes = _mirrored_out(mesh, 2), planes - {2}
    origin = framing.origin
    if isinstance(origin, str):
        origin = midship(mesh.vertices, draft, planes, asked)
    for axis in sorted(planes):
        if origin[axis]:
            mesh, planes = _mirrored_out(mesh, axis), planes - {axis}
    mesh, planes = _mapped(mesh, np.eye(3), -np.array([*origin, draft])), planes | asked
    if framing.trim:
        if 0 in planes:
            mesh, planes = _mirrored_out(mesh, 0), planes - {0}
        cos, sin = math.cos(math.radians(framing.trim)), math.sin(math.radians(framing.trim))
        mesh = _mapped(mesh, np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]]))
    symmetry = Symmetry(0 in planes, 1 in planes)
    return replace(mesh, scales=_scaled(mesh.scales, scale), symmetry=symmetry, framing=framing)
