"""The list itself, and finding things in it."""

from respon.request import Request
from respon.results import (
    air_gap,
    calm_water,
    drift,
    external,
    field,
    flow,
    handling,
    linear,
    points,
    seaway,
    sectional,
    slow_drift,
    station,
)
from respon.results.declaration import Group, Result

GROUPS = (
    *calm_water.GROUPS,
    *linear.GROUPS,
    *drift.GROUPS,
    *seaway.GROUPS,
    *points.GROUPS,
    *flow.GROUPS,
    *field.GROUPS,
    *air_gap.GROUPS,
    *sectional.GROUPS,
    *external.GROUPS,
    *station.GROUPS,
    *handling.GROUPS,
    *slow_drift.GROUPS,
)
_BY_NAME = {group.name: group for group in GROUPS}


def group_named(name: str) -> Group:
    return _BY_NAME[name]


def result_named(name: str) -> Result:
    """The first of that name: `added_resistance` is in regular waves before it is in a sea."""
    return next(result for group in GROUPS for result in group.results if result.name == name)


def groups_of(request: Request) -> list[Group]:
    """Those that it asks for, in the order of the list."""
    asked = {calm_water.ALWAYS, *map(group_named, request.results)}
    return [group for group in GROUPS if group in asked]
