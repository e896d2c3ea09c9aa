"""A result as an engineer reads it: mode by mode, in degrees and kilonewtons, and without noise."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from impulsea_common.labelled import Results, Variable
from impulsea_common.modes import names_a_rotation
from impulsea_common.units import Array
from respon.dimensions import Dimension
from respon.results.catalogue import GROUPS

# No axis spans less than this share of the largest mode's values, and a hundredth of that is
# rounding: the solution is held in single precision. A matrix takes the square of the share.
_LEAST_SPAN, _ROUNDING = 1e-3, 1e-2
# The largest mode counts as at least this share of what the body's size would give.
_LEAST_SHARE = 1e-3
# For a probability or another share, which has no size to go by.
_LEAST_PERCENT = 0.01
_PREFIXES = {"N": ("N", "kN", "MN"), "Pa": ("Pa", "kPa"), "kg": ("kg", "t")}
_RAISED = str.maketrans(
    ".0123456789", "\u00b7\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
)
_SHORT = {"degree": "deg", "hour": "h", "percent": "%"}
Factors = list[tuple[str, float]]


def _factors(units: str) -> Factors:
    found = re.findall(r"([A-Za-z%]+)(-?[\d.]*)", units)
    return [(_SHORT.get(symbol, symbol), float(power or 1)) for symbol, power in found]


def _written(factors: Factors) -> str:
    """Like units above and below the line stay apart, as in N m/m."""

    def side(sign: int) -> list[str]:
        powers: dict[str, float] = {}
        for symbol, power in factors:
            if power * sign > 0:
                powers[symbol] = powers.get(symbol, 0) + power * sign
        return [s + f"{p:g}".translate(_RAISED) * (p != 1) for s, p in powers.items()]

    above, below = " ".join(side(1)), side(-1)
    if not below:
        return above
    return f"{above or 1}/{below[0] if len(below) == 1 else '(' + ' '.join(below) + ')'}"


def written_units(units: str) -> str:
    """`N s m-1` becomes `N s/m`, and `1` nothing."""
    return _written(_factors(units))


def with_units(name: str, units: str) -> str:
    return f"{name} ({units})" if units else name


def declared_arms(name: str, variable: Variable) -> tuple[int, ...] | None:
    """The powers of length that a rotation adds, if the list of results has this one."""
    same = (r for group in GROUPS for r in group.results if r.name == name)
    return next((r.dimension.arms for r in same if len(r.axes) == len(variable.axes)), None)


@dataclass(frozen=True, eq=False)
class Trace:
    """One mode of a result, in `units` that suit it. `least` is the least span of its axis."""

    variable: Variable
    units: str
    least: float
    labels: Mapping[str, Any]

    @property
    def values(self) -> Array:
        return self.variable.values

    @property
    def noise(self) -> float:
        return _ROUNDING * self.least

    @property
    def is_noise(self) -> bool:
        return bool(np.abs(self.values).max(initial=0) <= self.noise)

    @property
    def cleaned(self) -> Array:
        """With zeros for what is only rounding."""
        return np.where(np.abs(self.values) <= self.noise, 0.0, self.values)

    def with_prefix(self) -> "Trace":
        """In kN, MN, kPa or tonnes, where the values are large enough."""
        symbol = re.match(r"[A-Za-z]*", self.units)
        if not (symbol and (names := _PREFIXES.get(symbol[0]))):
            return self
        peak = max(np.abs(self.values).max(initial=1.0), self.least)
        step = min(int(math.log10(max(peak / 3, 1)) // 3), len(names) - 1)
        return replace(
            self,
            variable=replace(self.variable, values=self.values / 1000**step),
            units=names[step] + self.units[symbol.end() :],
            least=self.least / 1000**step,
        )


@dataclass(frozen=True, eq=False)
class Quantity:
    """The result `name`, from which traces are cut."""

    results: Results
    name: str

    @cached_property
    def variable(self) -> Variable:
        # Reading it by its name would repeat any doubt of it.
        return dict(self.results.items())[self.name]

    @property
    def description(self) -> str:
        return self.variable.description.partition(". Doubtful: ")[0]

    @cached_property
    def _arms(self) -> dict[str, int]:
        axes = [axis for axis in self.variable.axes if axis.endswith("mode")]
        arms = declared_arms(self.name, self.variable) or ()
        return dict(zip(axes, arms, strict=False))

    @cached_property
    def _length_unit(self) -> str:
        own = self.results.get("centre_of_gravity")
        return own.units if own else "m"

    @cached_property
    def _size(self) -> float:
        volume = self.results["volume"].values.max() if "volume" in self.results else 0.0
        return float(max(volume, 0.0) ** (1 / 3) or self.results.attributes.get("length_scale", 1))

    def _levers(self, labels: Mapping[str, Any]) -> Array:
        """What makes rotations comparable with translations, over the axes that `labels` leave."""
        levers = np.ones(())
        for axis, own in self.variable.axes.items():
            turns = [names_a_rotation(str(label)) for label in np.ravel(labels.get(axis, own))]
            lever = self._size ** (self._arms.get(axis, 0) * np.array(turns, float))
            levers = np.multiply.outer(levers, lever[0] if axis in labels else lever)
        return levers

    @cached_property
    def _scale(self) -> float:
        """Of a translation. It is the largest mode's, but within reason for the body's size: a
        motion may be unbounded at one frequency, or all of the modes may be noise.
        """
        given = self.results.attributes
        if "gravity" not in given or self.variable.values.dtype.kind not in "fc":
            return 0.0
        units = " ".join(
            {"L": "m", "M": "kg"}.get(symbol, symbol) + f"{power:g}"
            for symbol, power in _factors(self.variable.units)
            if symbol in ("L", "M", "m", "kg", "s", "N", "Pa")
        )
        if not units:
            return 0.0
        seconds = math.sqrt(self._size / given["gravity"])
        natural = float(Dimension(units).scale(given["density"], self._size, seconds, ()))
        peak = np.abs(self.variable.values / self._levers({})).max(initial=0)
        return float(np.clip(peak, _LEAST_SHARE * natural, natural))

    def _units(self, labels: Mapping[str, Any]) -> tuple[str, float]:
        """And the factor that gives them. A matrix keeps the radian; a motion is in degrees."""
        factors, length = _factors(self.variable.units), self._length_unit
        arms = [arm for axis, arm in self._arms.items() if names_a_rotation(str(labels[axis]))]
        if -1 in arms and (length, 1) in factors:
            factors[factors.index((length, 1))] = ("deg", 1)
            return _written(factors), 180 / math.pi
        if factors[:1] == [("rad", 1)] and not self.name.endswith(("frequency", "by_heading")):
            return _written([("deg", 1), *factors[1:]]), 180 / math.pi
        if factors == [("s", -1)] and self.name.endswith("_rate"):
            return "per hour", 3600.0
        if not factors and re.search("probability|incidence|left_out|ratio|error", self.name):
            return "%", 100.0
        if len(self._arms) == 2 and (length, -1) in factors:
            moving = list(self._arms)[1]
            if names_a_rotation(str(labels[moving])):
                factors[factors.index((length, -1))] = ("rad", -1)
                arms = arms[:-1]
        factors[1:1] = [(length, 1)] * sum(arms)
        return _written(factors), 1.0

    def trace(self, **labels: Any) -> Trace:
        """`labels` must choose one mode on each of its axes of modes."""
        chosen = self.variable.sel(**labels)
        units, factor = self._units(labels)
        share = _LEAST_SPAN ** max(len(self._arms), 1)
        least = share * self._scale * factor * float(self._levers(labels).max(initial=0))
        least = _LEAST_PERCENT if units == "%" else least
        return Trace(replace(chosen, values=chosen.values * factor), units, least, labels)

    def others(self, kept: Collection[str]) -> dict[str, Array]:
        return {axis: own for axis, own in self.variable.axes.items() if axis not in kept}

    def traces(self, kept: Collection[str]) -> Iterator[Trace]:
        """One for each label on all of its axes but those that are `kept`."""
        others = self.others(kept)
        for chosen in product(*(own.tolist() for own in others.values())):
            yield self.trace(**dict(zip(others, chosen, strict=True)))
