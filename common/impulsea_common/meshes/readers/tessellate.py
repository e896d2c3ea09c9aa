"""A program of its own: cut an IGES or STEP file into triangles, in millimetres, with Gmsh.

Run apart, Gmsh cannot print over our output, take our signals, or crash the caller.
"""

import sys
from typing import Any

import numpy as np

NO_GMSH, NO_LIBRARY, REFUSED = 11, 12, 13
# Facets stray from the surface by this share of the body's least extent at most, and turn by this
# many radians. A hull then loses under 0.05 % of its volume.
_SAG, _TURN = 1.3e-4, 0.1
# A flat body is measured by this share of its greatest extent.
_THINNEST = 0.02
# Faces this close, over the body's size, are sewn together.
_GAP = 2e-5


def _load(gmsh: Any, source: str) -> np.ndarray:
    """Import the model, sew it unless it is solid, and give its extents."""
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.occ.importShapes(source, highestDimOnly=False)
    gmsh.model.occ.synchronize()
    if not (faces := gmsh.model.getEntities(2)):
        raise ValueError("it holds no surfaces")
    boxes = np.array([gmsh.model.getBoundingBox(*face) for face in faces])
    extents = boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0)
    if not gmsh.model.getEntities(3):
        mends = dict.fromkeys(("fixDegenerated", "fixSmallEdges", "fixSmallFaces"), False)
        gmsh.model.occ.healShapes(tolerance=_GAP * extents.max(), makeSolids=False, **mends)
        gmsh.model.occ.synchronize()
    return extents


def _triangles(gmsh: Any, size: float) -> dict[int, np.ndarray]:
    """Under each face's tag. Open CASCADE's mesher makes them long where a face bends one way."""
    gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
    gmsh.option.setNumber("Mesh.StlLinearDeflection", _SAG * size)
    gmsh.option.setNumber("Mesh.StlAngularDeflection", _TURN)
    gmsh.model.mesh.importStl()
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max(initial=0)) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return {
        face: points[gmsh.model.mesh.getElementsByType(2, face)[1].astype(int).reshape(-1, 3)]
        for _, face in gmsh.model.getEntities(2)
    }


def _tessellate(gmsh: Any, source: str, target: str) -> None:
    extents = _load(gmsh, source)
    found = _triangles(gmsh, max(extents.min(), _THINNEST * extents.max()))
    np.savez(
        target,
        triangles=np.concatenate(list(found.values())),
        counts=list(map(len, found.values())),
        areas=[abs(gmsh.model.occ.getMass(2, face)) for face in found],
        centres=[gmsh.model.occ.getCenterOfMass(2, face) for face in found],
    )


def main(source: str, target: str) -> int:
    try:
        import gmsh
    except ImportError:
        return NO_GMSH
    except OSError as error:
        print(error, file=sys.stderr)
        return NO_LIBRARY
    try:
        _tessellate(gmsh, source, target)
    # Gmsh raises only the bare class.
    except Exception as error:
        print(error, file=sys.stderr)
        return REFUSED
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
