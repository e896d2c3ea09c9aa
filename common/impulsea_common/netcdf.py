"""Labelled results in NetCDF. A complex variable gets a first axis `complex`, as in Capytaine."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from impulsea_common.errors import Place, RunError
from impulsea_common.files import replacing
from impulsea_common.labelled import Results, Variable
from impulsea_common.units import Array

_PARTS = np.array(["re", "im"])
# The library reads a path as an address, turns a backslash into a slash, and on Windows mistakes
# the encoding of any letter that is not ASCII. Elsewhere it fails only on names that are not UTF-8.
_MISREAD = re.compile(r"[^ -~]|[#?]" if os.name == "nt" else r"[\\#?\x00-\x1f\ud800-\udfff]")
_IN_MEMORY = "in-memory.nc"


def library_can_open(path: Path) -> bool:
    """Whether the NetCDF library may be given the absolute form of this path."""
    return _MISREAD.search(str(path.absolute())) is None


def _define(file: Any, name: str, axes: tuple[str, ...], values: Array) -> tuple[Any, Array]:
    """The variable in the file, and the values that it is to hold."""
    is_text = values.dtype.kind == "U"
    if is_text:
        # Characters of a fixed width are what every reader understands.
        encoded = np.char.encode(values, "utf-8")
        values = encoded.reshape(-1).view("S1").reshape(*values.shape, -1)
        axes = (*axes, f"string{values.shape[-1]}")
    for axis, size in zip(axes, values.shape, strict=True):
        if axis not in file.dimensions:
            file.createDimension(axis, size)
    stored = file.createVariable(name, values.dtype, axes, fill_value=False)
    if is_text:
        stored.setncattr("_Encoding", "utf-8")
    return stored, values


def _fill(file: Any, results: Results) -> None:
    """Every variable is defined before any is written, as each change-over rewrites the header."""
    file.setncatts(results.attributes)
    defined = []
    for name, variable in results.items():
        axes, values = tuple(variable.axes), variable.values
        if values.dtype.kind in "fc" and np.isnan(values).any():
            raise RunError(f"a value of {name} is not a number, so nothing was written")
        if values.dtype.kind == "c":
            if "complex" not in file.variables:
                defined.append(_define(file, "complex", ("complex",), _PARTS))
            axes, values = ("complex", *axes), np.stack([values.real, values.imag])
        defined.append(_define(file, name, axes, values))
        defined[-1][0].setncatts({"units": variable.units, "long_name": variable.description})
    for stored, values in defined:
        stored[...] = values


def _write(path: Path, results: Results) -> None:
    """A file made in memory loses its variables' order and cannot be added to, so few are."""
    import netCDF4

    if library_can_open(path):
        with netCDF4.Dataset(str(path.absolute()), "w") as file:
            _fill(file, results)
        return
    file = netCDF4.Dataset(_IN_MEMORY, "w", memory=0)
    try:
        _fill(file, results)
    finally:
        image = file.close()
    path.write_bytes(image)


def write_netcdf(path: Path, results: Results) -> None:
    with replacing(path) as scratch:
        # Gives the system's own message for a folder that is missing or closed.
        scratch.touch()
        try:
            _write(scratch, results)
        except RuntimeError as error:
            raise RunError(
                f"{path} could not be written ({error}); is the disk full? If not, upgrade netCDF4 "
                "and h5py, as some of their releases clash"
            ) from None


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
