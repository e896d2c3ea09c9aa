"""Sets of labelled arrays."""

from collections.abc import Iterator, Mapping
from os import PathLike
from typing import Any

import numpy as np

from impulsea_common.paths import new_file
from impulsea_common.variable import Variable as Variable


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

        write_netcdf(new_file("path", path), self)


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
