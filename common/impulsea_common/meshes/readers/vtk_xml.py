"""VTK's XML files: .vtp and .vtu, with their data as text, base64 or raw bytes."""

import base64
import lzma
import re
import zlib
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from impulsea_common.errors import Place
from impulsea_common.limits import MAX_SURFACE_BYTES
from impulsea_common.meshes.readers.scanning import ByteOrder, as_ascii, surface_bytes
from impulsea_common.meshes.readers.surface import Surface
from impulsea_common.meshes.readers.vtk_legacy import POLYGON, STRIP, vtk_facets
from impulsea_common.units import Array

_APPENDED = re.compile(rb"<AppendedData\b[^>]*?encoding\s*=\s*[\"'](\w+)[^>]*>\s*_")
_EXPANDERS: dict[str, Callable[[], Any]] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}
_DAMAGE = (ValueError, TypeError, KeyError, IndexError, OverflowError, zlib.error, lzma.LZMAError)


def _from_base64(text: bytes) -> bytes:
    """The header may be encoded apart from the data, which leaves padding between them."""
    return b"".join(map(base64.b64decode, re.findall(rb"[^=]+=*", b"".join(text.split()))))


class _File:
    def __init__(self, data: bytes, path: Path) -> None:
        self._appended, self._raw = b"", False
        if found := _APPENDED.search(data):
            self._appended, self._raw = data[found.end() :], found[1] == b"raw"
            data = data[: found.start()] + b"</VTKFile>"
        self.root = ElementTree.fromstring(re.sub(rb"^\s*<\?xml[^>]*>", b"", as_ascii(data, path)))
        self._order: ByteOrder = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._compressor = self.root.get("compressor")
        if self._compressor and self._compressor not in _EXPANDERS:
            raise Place(path).error(f"{self._compressor} cannot be read; save it with zlib or none")

    def _type(self, name: str) -> np.dtype:
        if not re.fullmatch(r"(U?Int|Float)\d+", name):
            raise ValueError(f"{name} is no type of number")
        return np.dtype(name.lower()).newbyteorder(self._order)

    def _stored(self, array: ElementTree.Element) -> bytes:
        if array.get("format") != "appended":
            return _from_base64((array.text or "").encode())
        start = int(array.attrib["offset"])
        others = (int(each.get("offset", 0)) for each in self.root.iter("DataArray"))
        stored = self._appended[start : min((at for at in others if at > start), default=None)]
        return stored if self._raw else _from_base64(stored.partition(b"<")[0])

    def values(self, array: ElementTree.Element | None) -> Array:
        if array is None:
            raise ValueError("an array is missing")
        kind = self._type(array.attrib["type"])
        if array.get("format", "ascii") == "ascii":
            return np.array((array.text or "").split(), float if kind.kind == "f" else int)
        stored, size = self._stored(array), self._type(self.root.get("header_type", "UInt32"))
        first = int(np.frombuffer(stored, size, 1)[0])
        if not self._compressor:
            return np.frombuffer(stored, kind, first // kind.itemsize, size.itemsize)
        header = np.frombuffer(stored, size, 3 + first).astype(int)
        if not 0 <= first * (block := int(header[1])) <= MAX_SURFACE_BYTES:
            raise ValueError("an array is too long")
        ends = size.itemsize * len(header) + np.cumsum(np.append(0, header[3:]))
        expand = _EXPANDERS[self._compressor]
        blocks = (expand().decompress(stored[a:b], block or 1) for a, b in pairwise(ends))
        return np.frombuffer(b"".join(blocks), kind)


def _cells(file: _File) -> list[Array]:
    """Points, nodes, ends and types, with all the pieces joined."""
    points, (nodes, ends, kinds) = np.empty((0, 3)), (np.empty(0, int) for _ in range(3))
    for piece in file.root.iter("Piece"):
        for tag, kind in (("Polys", POLYGON), ("Strips", STRIP), ("Cells", None)):
            if not (count := int(piece.get(f"NumberOf{tag}", 0))):
                continue
            own, offsets, *types = (
                file.values(piece.find(f"{tag}/DataArray[@Name='{name}']")).astype(int)
                for name in ("connectivity", "offsets", "types")[: 2 if kind else 3]
            )
            if len(offsets) != count or own.min(initial=0) < 0:
                raise ValueError(f"the {tag} do not match their count")
            nodes, ends = np.append(nodes, len(points) + own), np.append(ends, len(nodes) + offsets)
            kinds = np.append(kinds, types or np.full(count, kind))
        if count := int(piece.get("NumberOfPoints", 0)):
            points = np.vstack(
                [points, file.values(piece.find("Points/DataArray")).reshape(count, 3)]
            )
    return [points, nodes, ends, kinds]


def read_vtk_xml(path: Path) -> Surface:
    try:
        file = _File(surface_bytes(path), path)
        if (kind := file.root.get("type")) not in ("PolyData", "UnstructuredGrid"):
            raise Place(path).error(f"a VTK {kind} cannot be read; save its surface as one .vtp")
        points, nodes, ends, kinds = _cells(file)
    except ElementTree.ParseError as error:
        raise Place(path, error.position[0]).error("the XML is cut short or damaged") from None
    except _DAMAGE as error:
        raise Place(path).error(f"this is not a sound VTK file ({error!s:.80})") from None
    return Surface(vtk_facets(points, nodes, ends, kinds, path))
