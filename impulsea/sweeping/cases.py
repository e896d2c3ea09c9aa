"""The cases of a sweep, and the gathering of their results."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.errors import InputError
from impulsea_common.labelled import Results, Variable
from impulsea_common.meshes.formats import mesh_of

# In the order of the gathered file's leading axes, with their units.
SWEPT = {"speed": "m s-1", "draft": "m", "depth": "m"}


@dataclass(frozen=True)
class Case:
    name: str
    control: PotentialControl


def _at_draft(control: PotentialControl, draft: float) -> PotentialControl:
    """The body is raised or lowered until its lowest point is at that depth."""
    if len(control.bodies) > 1:
        raise InputError("--drafts is for a deck of one body")
    (body,) = control.bodies
    keel = mesh_of(body)[0].lowest
    placement = replace(body.placement, z=-draft - keel)
    return replace(control, bodies=(replace(body, placement=placement),))


def make_cases(control: PotentialControl, lists: Mapping[str, Sequence[float]]) -> Iterator[Case]:
    for values in product(*lists.values()):
        chosen = dict(zip(lists, values, strict=True))
        changed = replace(
            control,
            speed=chosen.get("speed", control.speed),
            depth=chosen.get("depth", control.depth),
        )
        if changed.speed and control.frequencies:
            raise InputError("DOMAIN = frequency is for zero speed, so it cannot take --speeds")
        if "draft" in chosen:
            changed = _at_draft(changed, chosen["draft"])
        labels = (f"{key}-{np.format_float_positional(v, trim='-')}" for key, v in chosen.items())
        yield Case("_".join(labels), changed)


def _same_axes(first: Variable, other: Variable | None) -> bool:
    return other is not None and all(
        np.shape(labels) == np.shape(other.axes.get(axis, ()))
        and (labels.dtype.kind == "U" or np.allclose(labels, other.axes[axis]))
        for axis, labels in first.axes.items()
    )


def gather(
    results: Mapping[str, Results], lists: Mapping[str, Sequence[float]], metric: bool
) -> Results:
    """Variables that have the same axes in every case, with the swept ones in front."""
    leading = {key: np.array(values, float) for key, values in lists.items()}
    shape, cases = tuple(map(len, leading.values())), list(results.values())
    variables = {
        key: Variable(
            labels, {key: labels}, SWEPT[key] if metric else SWEPT[key].replace("m", "L"), key
        )
        for key, labels in leading.items()
    }
    for name, first in cases[0].items():
        if all(_same_axes(first, case.get(name)) for case in cases):
            stacked = np.reshape([case[name].values for case in cases], shape + first.values.shape)
            swept = replace(first, values=stacked, axes={**leading, **first.axes})
            variables[name] = first if name in first.axes else swept
    for which, end in (("lowest", "bottom"), ("highest", "top")):
        name = f"{which}_trusted_frequency"
        ends = np.reshape([case.attributes.get(name, 0.0) for case in cases], shape)
        variables[name] = Variable(ends, leading, "rad s-1", f"the {end} of the trusted band")
    attributes = {key: v for key, v in cases[0].attributes.items() if key not in variables}
    warnings = (f"{name}: {warning}" for name, case in results.items() for warning in case.warnings)
    return Results(variables, attributes | {"warnings": "\n".join(warnings)})
