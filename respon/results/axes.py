"""The axes that results share."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.units import Array
from respon.local import panel_numbers
from respon.outcome import Outcome
from respon.results.declaration import Axis


def _labels(outcome: Outcome, modes: Sequence[int]) -> Array:
    return outcome.size.mode_labels[np.array(modes) - 1]


def _are_all(outcome: Outcome, modes: Sequence[int]) -> bool:
    return len(modes) == len(outcome.solution.modes)


def counted(count: int) -> Array:
    return 1 + np.arange(count)


def time_axis(name: str, times: Callable[[Outcome], Array]) -> Axis:
    return Axis(name, "time", times, "s")


def panel_axis(name: str, panels: Callable[[Outcome], Array]) -> Axis:
    return Axis(name, "numbered as in PNLLST", lambda o: panel_numbers(o.setting)[panels(o)])


BODY = Axis("body", "body", lambda o: counted(len(o.setting.bodies)))
XYZ = Axis("axis", "axis of the body", lambda _: list("xyz"))

MODE = Axis("mode", "mode", lambda o: o.size.mode_labels)
MOVING_MODE = Axis("moving_mode", "mode of the motion", MODE.labels)
RADIATING_MODE = Axis(
    "radiating_mode", "mode of the motion", lambda o: _labels(o, o.analysis.radiating_modes)
)
EXCITED_MODE = Axis(
    "excited_mode",
    "mode that was solved",
    lambda o: _labels(o, o.analysis.diffraction.modes),
    merged=lambda o: MODE if _are_all(o, o.analysis.diffraction.modes) else None,
)
HASKIND_MODE = replace(
    RADIATING_MODE,
    merged=lambda o: MODE if _are_all(o, o.analysis.radiating_modes) else RADIATING_MODE,
)
HORIZONTAL_MODE = Axis("horizontal_mode", "mode", lambda _: ["surge", "sway", "yaw"])
RIGID_MODE = Axis("rigid_mode", "mode", lambda _: RIGID_MODE_NAMES)

FREQUENCY = Axis(
    "frequency", "of the waves, or of a forced motion", lambda o: o.analysis.frequencies, "rad s-1"
)


def heading_axis(name: str, headings: Callable[[Outcome], Sequence[float]]) -> Axis:
    description = "direction that the waves travel in"
    return Axis(name, description, lambda o: np.array(headings(o), float), "degree")


HEADING = heading_axis("heading", lambda o: o.headings)
HASKIND_HEADING = heading_axis("haskind_heading", lambda o: o.request.haskind_headings)
DRIVING_HEADING = replace(
    HEADING, merged=lambda o: HASKIND_HEADING if o.request.motions_by_haskind else HEADING
)
