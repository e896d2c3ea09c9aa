"""A Python file that stands in place of a GDF."""

from numbers import Real
from pathlib import Path

from impulsea_common.errors import Place
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.mesh import METRES, Mesh
from impulsea_common.meshes.subdividing import mesh_of_patches
from impulsea_common.patches.user_surface import user_patches
from impulsea_common.units import Scales
from impulsea_common.user_code import names_in


def read_python(path: Path) -> Mesh:
    names = {"ULEN": METRES.length, "GRAV": METRES.gravity, "ISX": 0, "ISY": 0} | names_in(path)
    for name in ("ULEN", "GRAV"):
        if not (isinstance(names[name], Real) and 1e-5 < names[name] < 1e12):
            raise Place(path).error(f"{name} must be a number above 1e-5")
    for name in ("ISX", "ISY"):
        if not (isinstance(names[name], Real) and names[name] in (0, 1)):
            raise Place(path).error(f"{name} must be 0 or 1")
    return mesh_of_patches(
        " ".join(str(names["__doc__"] or path.name).strip().partition("\n")[0].split()),
        Scales(float(names["ULEN"]), float(names["GRAV"])),
        Symmetry(bool(names["ISX"]), bool(names["ISY"])),
        user_patches(names.get("patches", names.get("surface")), path),
    )
