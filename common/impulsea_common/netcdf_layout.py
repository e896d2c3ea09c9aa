"""Writing NetCDF-4 as the HDF5 file that it is, by the NetCDF User's Guide's "File Format
Specifications". h5py is already loaded, and the NetCDF library would add a tenth to respon's time.
"""

from collections.abc import Mapping
from typing import IO, Any, NamedTuple

import h5py
import numpy as np

from impulsea_common.units import Array

_NOT_A_VARIABLE = "This is a netCDF dimension but not a netCDF variable.{:10d}"
# Variables and attributes keep their order, without which the library cannot add to the file.
_IN_ORDER = h5py.h5p.CRT_ORDER_TRACKED | h5py.h5p.CRT_ORDER_INDEXED


class Stored(NamedTuple):
    """A variable of numbers or of single characters. One named as its first axis labels that."""

    axes: tuple[str, ...]
    values: Array
    attributes: Mapping[str, Any]


def _add_attribute(owner: Any, name: str, values: Array) -> None:
    kind = h5py.h5t.py_create(values.dtype)
    space = h5py.h5s.create_simple(values.shape)
    h5py.h5a.create(owner, name.encode(), kind, space).write(values, kind)


def _add_attributes(owner: Any, attributes: Mapping[str, Any]) -> None:
    """Text is one string of characters, which the library reads as UTF-8."""
    for name, value in attributes.items():
        if isinstance(value, str):
            value = np.bytes_(value.encode(errors="replace") or b"\0")
        _add_attribute(owner, name, np.array(value, ndmin=int(not isinstance(value, bytes))))


def _add_dataset(file: Any, name: str, values: Array) -> Any:
    options = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    options.set_attr_creation_order(_IN_ORDER)
    options.set_obj_track_times(False)
    kind, space = h5py.h5t.py_create(values.dtype), h5py.h5s.create_simple(values.shape)
    dataset = h5py.h5d.create(file, name.encode(), kind, space, options)
    dataset.write(space, space, np.asarray(values, order="C"), kind)
    return dataset


def write_variables(
    stream: IO[bytes], variables: Mapping[str, Stored], attributes: Mapping[str, Any]
) -> None:
    """Each axis is a dimension scale: its own variable if it has one, and otherwise a blank."""
    sizes = {a: n for v in variables.values() for a, n in zip(v.axes, v.values.shape, strict=True)}
    numbers = {axis: np.int32(number) for number, axis in enumerate(sizes)}
    with h5py.File(stream, "w", libver=("v108", "v108"), track_order=True) as file:
        _add_attributes(file["/"].id, attributes)
        made = {name: _add_dataset(file.id, name, own.values) for name, own in variables.items()}
        for axis, size in sizes.items():
            if axis not in variables:
                made[axis] = _add_dataset(file.id, axis, np.zeros(size, np.float32))
            title = axis if axis in variables else _NOT_A_VARIABLE.format(size)
            h5py.h5ds.set_scale(made[axis], title.encode())
            _add_attribute(made[axis], "_Netcdf4Dimid", np.array(numbers[axis]))
        for name, own in variables.items():
            if own.axes:
                places = np.array([numbers[axis] for axis in own.axes])
                _add_attribute(made[name], "_Netcdf4Coordinates", places)
            for place, axis in enumerate(() if name in sizes else own.axes):
                h5py.h5ds.attach_scale(made[name], made[axis], place)
            _add_attributes(made[name], own.attributes)
