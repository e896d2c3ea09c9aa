"""Sample files in each mesh format, for the checks of the readers."""

import base64
import struct
import zlib

import numpy as np

# A box 4 by 2 by 2, half under water. Each face is anticlockwise from outside.
POINTS = np.array([(x, y, z) for x in (-2, 2) for y in (-1, 1) for z in (-1, 1)], float)
FACES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6], [0, 6, 4], [1, 5, 7, 3]]


def enclosed(vertices):
    """The volume within a closed surface (facets, 4, 3)."""
    halves = np.concatenate([vertices[:, :3], vertices[:, [0, 2, 3]]])
    return np.linalg.det(halves).sum() / 6


def _row(*values):
    return " ".join(map(str, np.hstack([np.array(each, object) for each in values])))


def _text(*lines):
    return ("\n".join(lines) + "\n").encode()


def _triangles(points, faces):
    return [points[[face[0], *face[k : k + 2]]] for face in faces for k in range(1, len(face) - 1)]


def text_stl(points, faces, title="hull"):
    facets = (
        "facet normal 0 0 0\n outer loop\n"
        + "".join(f"  vertex {_row(corner)}\n" for corner in triangle)
        + " endloop\nendfacet"
        for triangle in _triangles(points, faces)
    )
    return _text(f"solid {title}", *facets, "endsolid")


def stl_of(triangles, title="solid hull"):
    rows = np.zeros(len(triangles), [("normal", "<3f4"), ("corners", "<f4", (3, 3)), ("_", "<u2")])
    rows["corners"] = triangles
    return title.encode().ljust(80) + struct.pack("<I", len(rows)) + rows.tobytes()


def binary_stl(points, faces, title="solid hull"):
    return stl_of(_triangles(points, faces), title)


def obj(points, faces, title="hull"):
    lines = [f"f {_row(np.add(face, 1))}" for face in faces]
    return _text(f"# {title}", *(f"v {_row(point)}" for point in points), *lines)


def _counted(faces):
    return [_row(len(face), face) for face in faces]


def off(points, faces, title="hull"):
    header = "OFF", f"# {title}", _row(len(points), len(faces), 0)
    return _text(*header, *map(_row, points), *_counted(faces))


def _ply_header(points, faces, title, form):
    return _text(
        *("ply", f"format {form} 1.0", f"comment {title}", f"element vertex {len(points)}"),
        *(f"property double {name}" for name in ("quality", "x", "y", "z")),
        *(f"element face {len(faces)}", "property list uchar int vertex_indices"),
        *("property uchar red", "element edge 1", "property int first", "end_header"),
    )


def text_ply(points, faces, title="hull"):
    rows = [_row(7, point) for point in points] + [f"{row} 9" for row in _counted(faces)]
    return _ply_header(points, faces, title, "ascii") + _text(*rows, "0")


def binary_ply(points, faces, title="hull"):
    rows = [struct.pack(">4d", 7, *point) for point in points]
    rows += [struct.pack(f">B{len(face)}iB", len(face), *face, 9) for face in faces]
    return _ply_header(points, faces, title, "binary_big_endian") + b"".join(rows) + bytes(4)


def polydata(points, faces, title="hull"):
    return _text(
        *("# vtk DataFile Version 3.0", title, "ASCII", "DATASET POLYDATA"),
        *(f"POINTS {len(points)} double", *map(_row, points), "LINES 1 3", "2 0 1"),
        *(f"POLYGONS {len(faces)} {len(faces) + sum(map(len, faces))}", *_counted(faces)),
    )


def binary_polydata(points, faces, title="hull"):
    ends, nodes = np.cumsum([0, *map(len, faces)]), np.concatenate(faces)
    return b"\n".join(
        [
            f"# vtk DataFile Version 5.1\n{title}\nBINARY\nDATASET POLYDATA".encode(),
            b"POINTS %d double\n" % len(points) + points.astype(">f8").tobytes(),
            b"POLYGONS %d %d" % (len(ends), len(nodes)),
            b"OFFSETS vtktypeint64\n" + ends.astype(">i8").tobytes(),
            b"CONNECTIVITY vtktypeint64\n" + nodes.astype(">i8").tobytes(),
        ]
    )


def vtp(points, faces, form="ascii"):
    """`form` is ascii, or else raw or base64 for compressed arrays after the XML."""
    arrays = {"at": points, "connectivity": np.concatenate(faces)}
    arrays["offsets"], tags, appended = np.cumsum(list(map(len, faces))), [], b""
    for name, values in arrays.items():
        start = f'<DataArray type="{values.dtype.name.title()}" Name="{name}"'
        if form == "ascii":
            tags.append(f'{start} format="ascii">\n{_row(values.ravel())}\n</DataArray>')
            continue
        tags.append(f'{start} format="appended" offset="{len(appended)}"/>')
        packed = zlib.compress(values.tobytes())
        parts = struct.pack("<4I", 1, values.nbytes, values.nbytes, len(packed)), packed
        appended += b"".join(parts if form == "raw" else map(base64.b64encode, parts))
    head = _text(
        '<?xml version="1.0"?>\n<VTKFile type="PolyData" compressor="vtkZLibDataCompressor">',
        f'<PolyData><Piece NumberOfPoints="{len(points)}" NumberOfPolys="{len(faces)}">',
        *("<Points>", tags[0], "</Points><Polys>", *tags[1:], "</Polys></Piece></PolyData>"),
    )
    if appended:
        head += f'<AppendedData encoding="{form}">\n_'.encode() + appended + b"\n</AppendedData>"
    return head + b"</VTKFile>\n"


def msh(points, faces):
    nodes = [_row(10 + 2 * index, point) for index, point in enumerate(points)]
    cells = [_row(n + 1, len(f) - 1, 2, 0, 1, 10 + 2 * np.array(f)) for n, f in enumerate(faces)]
    return _text(
        *("$MeshFormat", "2.2 0 8", "$EndMeshFormat"),
        *("$Nodes", str(len(nodes)), *nodes, "$EndNodes"),
        *("$Elements", str(len(cells)), *cells, "$EndElements"),
    )


def aqwa(points, faces, cards=(), later=(), unit="m"):
    """`cards` are more records for the elements' category, and `later` for those after it."""
    nodes = [
        f"{1:6}{number:5}{'':9}" + "".join(f"{value:10.9g}" for value in point)
        for number, point in enumerate(points, 1)
    ]
    panels = [
        f"{1:6}{'TQ'[len(face) - 3]}PPL DIFF   14(1)" + "".join(f"({n + 1:5})" for n in face)
        for face in faces
    ]
    return _text(
        f"* Hydrodynamic Solver Unit System : Metric: kg, {unit} [N]" if unit else "*",
        *(
            "JOB AQWA  LINE",
            "OPTIONS REST END",
            f"{'':10}COOR",
            "      NOD5",
            "      STRC        1",
        ),
        *(
            *nodes,
            " END",
            f"{'':10}ELM1      Hull",
            *cards,
            *panels,
            " END",
            f"{'':10}FINI",
            *later,
        ),
    )


def hydrostar(points, faces, keywords=()):
    return _text(
        *("PROJECT hull", "NBBODY 1", *(keywords or [f"NUMPANEL 1 1 {len(faces)}"])),
        *("COORDINATES", *(_row(n, point) for n, point in enumerate(points)), "ENDCOORDINATES"),
        *("PANEL TYPE 1", *(_row(n, f) for n, f in enumerate(faces, 1)), "ENDPANEL", "ENDFILE"),
    )


WRITERS = {
    "text.stl": text_stl,
    "binary.stl": binary_stl,
    "hull.obj": obj,
    "hull.off": off,
    "text.ply": text_ply,
    "binary.ply": binary_ply,
    "text.vtk": polydata,
    "binary.vtk": binary_polydata,
    "text.vtp": vtp,
    "raw.vtp": lambda *mesh: vtp(*mesh, "raw"),
    "base64.vtp": lambda *mesh: vtp(*mesh, "base64"),
    "hull.msh": msh,
    "aqwa.dat": aqwa,
    "hull.hst": hydrostar,
}
