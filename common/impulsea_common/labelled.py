"""Arrays with named axes and units, and sets of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from impulsea_common.units import Array

# A label typed to the digits that the text files print still matches.
_MATCH = 1e-6


def _position(axis: str, labels: Array, wanted: float | str) -> int:
    if labels.dtype.kind == "U" or isinstance(wanted, str):
        found = np.nonzero(labels.astype(str) == str(wanted))[0]
    else:
        found = np.nonzero(np.isclose(labels, wanted, rtol=_MATCH, atol=1e-12))[0]
    if not len(found):
        listed = np.array2string(labels, threshold=12, precision=6, separator=", ")
        raise KeyError(f"{axis} has no {wanted!r}; it holds {listed}")
    return int(found[0])


@dataclass(frozen=True, eq=False)
class Variable:
    """`values`, with the labels along each of its `axes`, in order."""

    values: Array
    axes: Mapping[str, Array] = field(default_factory=dict)
    units: str = "1"
    description: str = ""

    def sel(self, **labels: float | str) -> "Variable":
        """Take one label from each named axis, as in `rao.sel(heading=180, mode="heave")`."""
        if unknown := labels.keys() - self.axes.keys():
            raise KeyError(f"there is no axis {min(unknown)!r}; the axes are {list(self.axes)}")
        index = tuple(
            _position(axis, own, labels[axis]) if axis in labels else slice(None)
            for axis, own in self.axes.items()
        )
        axes = {axis: own for axis, own in self.axes.items() if axis not in labels}
        return Variable(np.asarray(self.values[index]), axes, self.units, self.description)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return (np.array if copy else np.asarray)(self.values, dtype)

    def __abs__(self) -> "Variable":
        return Variable(np.abs(self.values), self.axes, self.units, self.description)

    def __float__(self) -> float:
        return float(self.values.item())


class Results(Mapping[str, Variable]):
    """Variables by name. Each axis is a variable too. `attributes` says where they came from."""

    def __init__(self, variables: Mapping[str, Variable], attributes: Mapping[str, Any]) -> None:
        self._variables, self.attributes = dict(variables), dict(attributes)

    def __getitem__(self, name: str) -> Variable:
        if name not in self._variables:
            raise KeyError(f"there is no {name!r}; the results hold {', '.join(self)}")
        return self._variables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def __repr__(self) -> str:
        lines = (f"  {name}({', '.join(v.axes)}): {v.description}" for name, v in self.items())
        return "\n".join(["Results:", *lines])

    @property
    def warnings(self) -> list[str]:
        """Every reason that was found to doubt these results."""
        return str(self.attributes.get("warnings", "")).splitlines()

    def to_xarray(self) -> Any:
        """An `xarray.Dataset`, which needs xarray to be installed."""
        import xarray

        return xarray.Dataset(
            {
                name: (tuple(v.axes), v.values, {"units": v.units, "long_name": v.description})
                for name, v in self.items()
            },
            attrs=self.attributes,
        )

    def to_netcdf(self, path: str | PathLike[str]) -> None:
        """Write the layout of respon.nc, which `load_results` reads back."""
        from impulsea_common.netcdf import write_netcdf

        write_netcdf(Path(path), self)


class ResultsBuilder:
    """Gathers variables, and looks up the labels of their axes."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}

    def axis(self, name: str, labels: Any, units: str, description: str) -> None:
        self.variables[name] = Variable(
            np.asarray(labels), {name: np.asarray(labels)}, units, description
        )

    def add(self, name: str, axes: str, values: Any, units: str, description: str) -> None:
        labels = {axis: self.variables[axis].values for axis in axes.split()}
        assert np.shape(values) == tuple(map(len, labels.values())), name
        self.variables[name] = Variable(np.asarray(values), labels, units, description)
