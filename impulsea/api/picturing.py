"""Checking the arguments of the pictures of the waves, before any work is done for them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from impulsea.api.arguments import number, numbers, positive_or_none
from impulsea_common.errors import InputError
from impulsea_common.paths import new_file
from impulsea_common.solution import Solution
from respon.outcome import Outcome
from respon.request import Request


def wave_field_drawing(
    path: Any, frequency: Any, heading: Any, reach: Any
) -> Callable[[Request, Solution], None]:
    from impulsea.plots.wave_field import plot_wave_field

    return partial(
        plot_wave_field,
        path=new_file("path", path),
        frequency=positive_or_none("frequency", frequency),
        heading=None if heading is None else number("heading", heading),
        reach=positive_or_none("reach", reach),
    )


def animation_drawing(path: Any, span: Any) -> Callable[[Outcome], None]:
    """It does nothing if there is no `path`."""
    if path is None:
        if span is not None:
            raise InputError("animation_span needs an animation, which is the path of a GIF")
        return lambda _: None
    from impulsea.plots.animation import animate, check_name

    check_name(file := new_file("animation", path))
    ends = None if span is None else tuple(numbers("animation_span", span, (2,)).tolist())
    return partial(animate, path=file, span=ends, reach=None)
