"""Checking the arguments that ask for second-order forces."""

from typing import Any

import numpy as np

from impulsea.api.arguments import choice, flag
from impulsea_common.decks.response_control import SlowDrift
from impulsea_common.errors import InputError

_GROUPS = {
    "momentum": ("momentum_drift",),
    "pressure": ("pressure_drift",),
    "difference": ("difference_force", "pressure_drift"),
}


def drift_results(drift: Any) -> tuple[dict[str, str], list[str]]:
    """The groups that it asks for, and those that come too where they can."""
    if not isinstance(drift, str):
        wanted = flag("drift", drift)
        return ({"momentum_drift": "drift=True"}, ["pressure_drift"]) if wanted else ({}, [])
    if drift not in _GROUPS:
        raise InputError(
            f"drift = {drift!r:.40}; give True, 'momentum', 'pressure' or 'difference'"
        )
    return dict.fromkeys(_GROUPS[drift], f"drift={drift!r}"), []


def slow_drift_of(given: Any) -> SlowDrift:
    if given is None or isinstance(given, bool | np.bool_):
        return SlowDrift.FULL if given else SlowDrift.OFF
    return choice("slow_drift", given, SlowDrift)
