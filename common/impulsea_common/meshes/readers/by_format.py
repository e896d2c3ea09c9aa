"""The reader of each format, under the name that `recognition.py` gives it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from impulsea_common.meshes.readers import library
from impulsea_common.meshes.readers.aqwa import read_aqwa
from impulsea_common.meshes.readers.cad import read_cad
from impulsea_common.meshes.readers.hydrostar import read_hydrostar
from impulsea_common.meshes.readers.msh import read_msh
from impulsea_common.meshes.readers.node_lists import read_hams, read_nemoh
from impulsea_common.meshes.readers.obj import read_obj, read_off
from impulsea_common.meshes.readers.ply import read_ply
from impulsea_common.meshes.readers.stl import read_stl
from impulsea_common.meshes.readers.surface import Surface
from impulsea_common.meshes.readers.vtk_legacy import read_legacy_vtk
from impulsea_common.meshes.readers.vtk_xml import read_vtk_xml

READERS: dict[str, Callable[[Path], Surface]] = {
    "STL": read_stl,
    "OBJ": read_obj,
    "OFF": read_off,
    "PLY": read_ply,
    "VTK": read_legacy_vtk,
    "VTK XML": read_vtk_xml,
    "Gmsh": read_msh,
    "Nemoh": read_nemoh,
    "HAMS": read_hams,
    "AQWA": read_aqwa,
    "Hydrostar": read_hydrostar,
    **{name: partial(read_cad, name=name) for name in ("IGES", "STEP")},
    **{name: partial(library.read_with_meshio, name=name) for name in library.FORMATS},
}
