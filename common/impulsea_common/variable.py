"""An array with named axes and units, which follow it through indexing and arithmetic."""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from impulsea_common.errors import InputError
from impulsea_common.unit_symbols import are_alike, product_of
from impulsea_common.units import Array

Axes = Mapping[str, Array]
Operation = Callable[[Any, Any], Any]
# A label typed to the digits that the text files print still matches.
_MATCH = 1e-6
_BY_POSITION = "to pair the numbers by position, use their `values`"


def _matches(labels: Array, wanted: Array) -> Array:
    if "U" in (labels.dtype.kind, wanted.dtype.kind):
        return np.asarray(labels.astype(str) == wanted.astype(str))
    return np.isclose(labels, wanted, rtol=_MATCH, atol=1e-12)


def _position(axis: str, labels: Array, wanted: Array) -> int:
    found = np.nonzero(_matches(labels, wanted))[0]
    if not len(found):
        listed = np.array2string(labels, threshold=12, precision=6, separator=", ")
        raise KeyError(f"{axis} has no {wanted.tolist()!r}; it holds {listed}")
    return int(found[0])


def _indexed_axes(axes: Axes, key: tuple[Any, ...]) -> Axes | None:
    """What numpy's indexing leaves of the axes, or None if it merges some or makes new ones."""
    picks = [part for part in key if not (part is ... or isinstance(part, slice))]
    lists = [part for part in picks if np.ndim(part)]
    if len(lists) > 1 or any(np.ndim(part) > 1 for part in lists):
        return None
    if any(np.ndim(part) == 0 and np.asarray(part).dtype.kind not in "iu" for part in picks):
        return None
    skipped = [slice(None)] * (len(axes) - sum(part is not ... for part in key))
    at = next((i for i, part in enumerate(key) if part is ...), len(key))
    parts = dict(zip(axes, [*key[:at], *skipped, *key[at + 1 :]], strict=True))
    left = {axis: own for axis, part in parts.items() if np.ndim(own := axes[axis][part])}
    places = [i for i, part in enumerate(key) if any(part is pick for pick in picks)]
    if lists and places[-1] - places[0] >= len(places):
        # numpy puts a list's axis first if a slice parts it from a single index.
        first = next(axis for axis, part in parts.items() if part is lists[0])
        return {first: left[first], **left}
    return left


def _shared_axes(first: Axes, second: Axes) -> Axes:
    shared = [axis for axis in first if axis in second]
    if 0 < len(shared) < min(len(first), len(second)):
        # Spreading each over the other's axes would quietly cross, say, two axes of modes.
        raise InputError(f"the axes {list(first)} and {list(second)} do not fit; {_BY_POSITION}")
    for axis in shared:
        if len(first[axis]) != len(second[axis]) or not _matches(first[axis], second[axis]).all():
            raise InputError(f"the two variables have different labels on {axis}; {_BY_POSITION}")
    return second if len(shared) == len(first) < len(second) else {**first, **second}


@dataclass(frozen=True, eq=False)
class Variable:
    """`values`, with the labels along each of its `axes`, in order.

    Indexing, `sel` and arithmetic give a Variable. Two variables are paired by the names of their
    axes, whose labels must agree. A plain number is a pure factor in a product, and has the
    variable's units in a sum. Comparisons, numpy's functions, and operations that have a numpy
    value on their left give plain arrays.
    """

    values: Array
    axes: Axes = field(default_factory=dict)
    units: str = "1"
    description: str = ""

    @property
    def shape(self) -> tuple[int, ...]:
        return np.shape(self.values)

    def sel(self, **labels: Any) -> "Variable":
        """Take a label from each named axis, as in `rao.sel(heading=180, mode="heave")`.

        A list of labels keeps its axis.
        """
        if unknown := labels.keys() - self.axes.keys():
            raise KeyError(f"there is no axis {min(unknown)!r}; the axes are {list(self.axes)}")
        chosen = self
        for axis, given in labels.items():
            wanted = np.asarray(given)
            places = [_position(axis, self.axes[axis], np.asarray(each)) for each in wanted.flat]
            before = [slice(None)] * list(chosen.axes).index(axis)
            chosen = chosen[*before, places if wanted.ndim else places[0]]
        return chosen

    def __getitem__(self, key: Any) -> Any:
        """As numpy indexes `values`. Where the labels cannot follow, the result is an array."""
        given = key if isinstance(key, tuple) else (key,)
        parts = tuple(part.values if isinstance(part, Variable) else part for part in given)
        if any(isinstance(part, str) for part in parts):
            raise KeyError(f"an index is a position; for a label, use sel on {list(self.axes)}")
        values = np.asarray(self.values[parts])
        axes = _indexed_axes(self.axes, parts) if len(self.axes) == len(self.shape) else None
        return values if axes is None else replace(self, values=values, axes=axes)

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __bool__(self) -> bool:
        """Always true, so that `if results.get(name)` asks whether the result is there."""
        return True

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return (np.array if copy else np.asarray)(self.values, dtype)

    def __float__(self) -> float:
        return float(self.values.item())

    def __complex__(self) -> complex:
        return complex(self.values.item())

    def __format__(self, layout: str) -> str:
        return format(self.values.item(), layout) if layout else str(self)

    def _spread(self, axes: Axes) -> Array:
        """The values, with their axes in that order and a length of 1 along the others."""
        order = [list(self.axes).index(axis) for axis in axes if axis in self.axes]
        lacking = tuple(i for i, axis in enumerate(axes) if axis not in self.axes)
        return np.expand_dims(np.transpose(self.values, order), lacking)

    def _with(self, other: Any, operation: Operation, units: str) -> "Variable":
        if isinstance(other, Variable):
            if any(len(each.axes) != len(each.shape) for each in (self, other)):
                raise InputError(f"a variable's axes are not all named; {_BY_POSITION}")
            axes = _shared_axes(self.axes, other.axes)
            values = operation(self._spread(axes), other._spread(axes))
            return Variable(np.asarray(values), axes, units)
        values = np.asarray(operation(self.values, np.asarray(other)))
        if values.shape != self.shape:
            raise InputError(
                f"an array of the shape {np.shape(other)} adds to the axes {list(self.axes)}, of "
                f"the shape {self.shape}; use the variable's `values`"
            )
        return Variable(values, self.axes, units)

    def _with_like(self, other: Any, operation: Operation) -> "Variable":
        if isinstance(other, Variable) and not are_alike(self.units, other.units):
            raise InputError(
                f"one variable is in {self.units} and the other in {other.units}; to disregard "
                "their units, use their `values`"
            )
        return self._with(other, operation, self.units)

    def _units_with(self, other: Any, exponent: int) -> str:
        if isinstance(other, Variable):
            return product_of((self.units, 1), (other.units, exponent))
        return self.units

    def __abs__(self) -> "Variable":
        return replace(self, values=np.asarray(np.abs(self.values)))

    def __neg__(self) -> "Variable":
        return self * -1

    def __pos__(self) -> "Variable":
        return self

    def __add__(self, other: Any) -> "Variable":
        return self._with_like(other, operator.add)

    def __sub__(self, other: Any) -> "Variable":
        return self._with_like(other, operator.sub)

    def __rsub__(self, other: Any) -> "Variable":
        return -self + other

    def __mul__(self, other: Any) -> "Variable":
        return self._with(other, operator.mul, self._units_with(other, 1))

    def __truediv__(self, other: Any) -> "Variable":
        return self._with(other, operator.truediv, self._units_with(other, -1))

    def __rtruediv__(self, other: Any) -> "Variable":
        return self._with(other, lambda own, given: given / own, product_of((self.units, -1)))

    def __pow__(self, exponent: float) -> "Variable":
        units = product_of((self.units, float(exponent)))
        return self._with(float(exponent), operator.pow, units)

    __radd__, __rmul__ = __add__, __mul__

    def __lt__(self, other: Any) -> Array:
        return self._with_like(other, operator.lt).values

    def __le__(self, other: Any) -> Array:
        return self._with_like(other, operator.le).values

    def __gt__(self, other: Any) -> Array:
        return self._with_like(other, operator.gt).values

    def __ge__(self, other: Any) -> Array:
        return self._with_like(other, operator.ge).values

    def __eq__(self, other: object) -> Any:
        """With plain values it compares each. Two variables are equal only if they are one."""
        if other is None or isinstance(other, Variable):
            return self is other
        return self.values == other

    def __ne__(self, other: object) -> Any:
        return np.logical_not(self == other)

    __hash__ = object.__hash__
