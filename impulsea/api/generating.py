"""Checking the options of `generate_mesh`."""

import math
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

from impulsea.api.arguments import flag, number, numbers, one_of, positive, whole
from impulsea.meshing.recipes import SHAPES, WIGLEY_HULLS, Recipe, wigley_hull
from impulsea_common.errors import InputError
from impulsea_common.meshes.framing import Framing
from impulsea_common.paths import file_path

Check = Callable[[str, Any], Any]
_FRAMING = tuple(field.name for field in fields(Framing))


def _hull(name: str, given: Any) -> str:
    return one_of(name, wigley_hull(given) if isinstance(given, str) else given, WIGLEY_HULLS)


def _freeboard(name: str, given: Any) -> float:
    return math.inf if given is True else positive(name, given)


def _panels(count: int, name: str, given: Any) -> list[int]:
    return [whole(name, each, 1) for each in numbers(name, given, (count,))]


_OWN_OPTIONS: dict[str, dict[str, Check]] = {
    "wigley": {"hull": _hull},
    "spheroid": {"submergence": partial(positive, or_zero=True)},
    "cylinder": {"no_bottom": flag},
    "offsets": {
        "table": file_path,
        "x_aft": flag,
        "freeboard": _freeboard,
        **dict.fromkeys(_FRAMING, lambda _, given: given),
        "draft": number,
    },
}


def recipe_of(shape: Any, options: dict[str, Any]) -> Recipe:
    """An option that is None or False keeps its default."""
    panels, sizes, symmetries = SHAPES[one_of("shape", shape, SHAPES)]
    checks: dict[str, Check] = {
        **dict.fromkeys([*sizes, "ulen", "gravity"], positive),
        "panels": partial(_panels, len(panels)),
        "symmetry": partial(one_of, allowed=symmetries),
        **_OWN_OPTIONS.get(shape, {}),
    }
    values: dict[str, Any] = {name: size or 0.0 for name, size in sizes.items()}
    values |= {"panels": list(panels.values()), "symmetry": symmetries[0]}
    for spelled, given in options.items():
        if given is None or given is False:
            continue
        if (name := spelled.replace("-", "_")) not in checks:
            raise InputError(f"the {shape} has no option {name}; it takes {', '.join(checks)}")
        values[name] = checks[name](name, given)
    if shape == "offsets":
        if "table" not in values:
            raise InputError("offsets need a table, which is the path of their file")
        framing = {name: values.pop(name) for name in _FRAMING if name in values}
        values["framing"] = Framing(**framing)
    return Recipe(shape, **values)
