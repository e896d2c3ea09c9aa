"""Labelled results in NetCDF. A complex variable gets a first axis `complex`, as in Capytaine."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from impulsea_common.errors import Place, RunError
from impulsea_common.files import replacing
from impulsea_common.labelled import Results, Variable
from impulsea_common.netcdf_layout import Stored, write_variables
from impulsea_common.units import Array

_PARTS = np.array(["re", "im"])
# The library reads a path as an address, turns a backslash into a slash, and on Windows mistakes
# the encoding of any letter that is not ASCII. Elsewhere it fails only on names that are not UTF-8.
_MISREAD = re.compile(r"[^ -~]|[#?]" if os.name == "nt" else r"[\\#?\x00-\x1f\ud800-\udfff]")
_IN_MEMORY = "in-memory.nc"


def library_can_open(path: Path) -> bool:
    """Whether the NetCDF library may be given the absolute form of this path."""
    return _MISREAD.search(str(path.absolute())) is None


def _stored(axes: tuple[str, ...], values: Array, attributes: dict[str, str]) -> Stored:
    if values.dtype.kind == "c":
        return Stored(("complex", *axes), np.stack([values.real, values.imag]), attributes)
    if values.dtype.kind != "U":
        return Stored(axes, values, attributes)
    # Characters of a fixed width are what every reader understands.
    encoded = np.array([text.encode() for text in values.ravel().tolist()], "S")
    characters = encoded.view("S1").reshape(*values.shape, width := encoded.itemsize)
    return Stored((*axes, f"string{width}"), characters, {"_Encoding": "utf-8", **attributes})


def write_netcdf(path: Path, results: Results) -> None:
    variables = {}
    for name, variable in results.items():
        values = np.asarray(variable.values)
        if values.dtype.kind in "fc" and np.isnan(values).any():
            raise RunError(f"a value of {name} is not a number, so nothing was written")
        if values.dtype.kind == "c" and "complex" not in variables:
            variables["complex"] = _stored(("complex",), _PARTS, {})
        attributes = {"units": variable.units, "long_name": variable.description}
        variables[name] = _stored(tuple(variable.axes), values, attributes)
    # Through a Python file, any name will do, and a full disk is an ordinary OSError.
    with replacing(path) as scratch, scratch.open("w+b") as stream:
        write_variables(stream, variables, results.attributes)


def _get(file: Any) -> Results:
    file.set_auto_mask(False)
    arrays = {name: np.asarray(stored[...]) for name, stored in file.variables.items()}
    variables = {}
    for name, stored in file.variables.items():
        values, axes = arrays[name], stored.dimensions[: arrays[name].ndim]
        if name != "complex":
            if axes[:1] == ("complex",):
                values, axes = values[0] + 1j * values[1], axes[1:]
            labels = {axis: arrays[axis] for axis in axes}
            variables[name] = Variable(values, labels, stored.units, stored.long_name)
    return Results(variables, vars(file))


def _open(path: Path) -> Any:
    import netCDF4

    if library_can_open(path):
        return netCDF4.Dataset(str(path.absolute()))
    return netCDF4.Dataset(_IN_MEMORY, memory=path.read_bytes())


def read_netcdf(path: Path) -> Results:
    if not path.is_file():
        raise Place(path).error("this file does not exist")
    try:
        with _open(path) as file:
            if str(vars(file).get("source")).startswith("impulsea") and "gravity" in vars(file):
                return _get(file)
    except PermissionError as error:
        raise Place(path).error(f"cannot be read: {error.strerror}") from None
    except (OSError, RuntimeError, KeyError, AttributeError):
        raise Place(path).error("the file is damaged, or is not NetCDF") from None
    raise Place(path).error("this file does not hold the results of respon")
