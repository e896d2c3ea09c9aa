"""`impulsea compare`: the differences between two sets of results, curve by curve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from impulsea.plots.sources import load_sources
from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.labelled import Results, Variable
from impulsea_common.modes import names_a_rotation
from impulsea_common.units import Array
from respon.results import needs
from respon.results.catalogue import GROUPS

_COMPARED = [(group, result) for group in GROUPS for result in group.results if result.compared]
# Such a result stands in for that of the diffraction problem, where there is none.
_BY_HASKIND = "haskind_"
# A curve under this share of the largest of its kind is only noise.
_NEGLIGIBLE = 1e-3
_CONDITIONS = ("speed", "depth", "density", "gravity")


@dataclass(frozen=True)
class Difference:
    """Of complex values, so phases count; over the peak of the second set's curve."""

    curve: str
    largest: float
    frequency: float
    rms: float


def _pairs(first: Variable, second: Variable) -> Iterator[tuple[list[str], Variable, Variable]]:
    """The curves that both hold, with their labels."""
    axes = [[axis for axis in each.axes if axis != "frequency"] for each in (first, second)]
    matches = []
    for ours, theirs in zip(*axes, strict=True):
        both = product(first.axes[ours].tolist(), second.axes[theirs].tolist())
        matches.append(
            [(a, b) for a, b in both if a == b or (isinstance(a, float) and (a - b) % 360 == 0)]
        )
    for chosen in product(*matches):
        own, other = (dict(zip(axes[i], (pair[i] for pair in chosen), strict=True)) for i in (0, 1))
        labels = [label if isinstance(label, str) else f"{label:g}" for label in own.values()]
        yield labels, first.sel(**own), second.sel(**other)


def shared_curves(
    first: Results, second: Results, band: tuple[float, float] = (0.0, np.inf)
) -> tuple[Array, dict[str, tuple[Array, Array]]]:
    """The second's frequencies, within the first's and the `band`, and both's curves there."""
    own, other = first["frequency"].values, second["frequency"].values
    lowest, highest = max(own[0], band[0]), min(own[-1], band[1])
    kept = (other >= lowest * (1 - 1e-5)) & (other <= highest * (1 + 1e-5))
    shared: dict[str, tuple[Array, Array]] = {}
    # A plate has no volume.
    arm = float(first["volume"].values.max()) ** (1 / 3) or first.attributes["length_scale"]

    def at_theirs(values: Array) -> Array:
        return CubicSpline(own, values)(other[kept]) if len(own) > 1 else values

    for _, result in _COMPARED if kept.any() else ():
        if result.name.startswith(_BY_HASKIND):
            continue
        names = result.name, _BY_HASKIND + result.name
        found = [[each[name] for name in names if name in each] for each in (first, second)]
        curves = list(_pairs(found[0][0], found[1][0])) if all(found) else []
        peaks = np.array([np.abs(theirs.values[kept]).max() for _, _, theirs in curves])
        turns = np.array([sum(map(names_a_rotation, labels)) for labels, _, _ in curves])
        sizes = peaks * arm ** (turns * -max(result.dimension.arms, default=0))
        for (labels, ours, theirs), size in zip(curves, sizes, strict=True):
            if size > _NEGLIGIBLE * sizes.max() and ours.values.any():
                shared[" ".join([names[0], *labels])] = at_theirs(ours.values), theirs.values[kept]
    return other[kept], shared


def differences(first: Results, second: Results, band: tuple[float, float]) -> Iterator[Difference]:
    frequencies, curves = shared_curves(first, second, band)
    for name, (ours, theirs) in curves.items():
        gaps = np.abs(ours - theirs) / np.abs(theirs).max()
        where, rms = float(frequencies[gaps.argmax()]), float(np.sqrt(np.mean(gaps**2)))
        yield Difference(name, float(gaps.max()), where, rms)


def compare(
    paths: Sequence[Path], length: float | None, lowest: float | None, highest: float | None
) -> None:
    """An end of the range that is None is that of the band which both sets trust."""
    # What needs the flow on the panels is slow, so it is compared only if an RCF asks for it.
    slow = [group.name for group, _ in _COMPARED if needs.FLOW in group.needs]
    quick = [group.name for group, _ in _COMPARED if group.name not in slow]
    first, *others = load_sources(paths, quick, slow, length)
    for other in others:
        both = first.results.attributes, other.results.attributes
        for name in (
            name for name in _CONDITIONS if both[1].get(name, both[0][name]) != both[0][name]
        ):
            log.warning(
                f"the {name} is {both[0][name]:g} in one, and {both[1][name]:g} in the other."
            )
        top = highest or min(each.get("highest_trusted_frequency", np.inf) for each in both)
        bottom = lowest
        if bottom is None:
            bottom = max(each.get("lowest_trusted_frequency", 0.0) for each in both)
        span = f"from {bottom:.3g} " * bool(bottom) + f"up to {top:.3g} rad/s"
        found = list(differences(first.results, other.results, (bottom, top)))
        if not found:
            raise InputError(
                f"{first.label} and {other.label} share no curve {span}; --min and --max set that"
            )
        log.info(f"{first.label} against {other.label}, {span}, over each peak:")
        log.info(f"  {'curve':40}{'largest':>10}{'at rad/s':>10}{'rms':>10}")
        for each in found:
            log.info(f"  {each.curve:40}{each.largest:10.2%}{each.frequency:10.3g}{each.rms:10.2%}")
