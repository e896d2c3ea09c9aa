"""One line at rest between two points, by MoorPy's elastic catenary. All is in SI units."""

import io
import math
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import numpy as np

from impulsea_common.errors import RunError
from impulsea_common.mooring import Line
from impulsea_common.units import Array
from respon.station.si import SIUnits

NO_EXTRA = "a mooring needs MoorPy and MoorDyn; run pip install 'impulsea[mooring]'"
# Shares of the line's length: the catenary's tolerance, and the nudge for a slope. MoorPy takes an
# end that is within a third of that of the sea bed to be on it.
_TOLERANCE, NUDGE = 1e-10, 3e-5
# The catenary needs a weight, so a line that floats in mid-water keeps this share of its own.
_LIGHTEST = 1e-4
# MoorPy's shapes: a line that hangs clear, and one that lifts off the bed. Its slopes are exact
# for these. Below zero are its guesses, for when it has failed.
_CLEAR, _LIFTING = 1, 2


def _no_debugger(*_: Any, **__: Any) -> None:
    raise ArithmeticError


@contextmanager
def quietly() -> Iterator[None]:
    """Where MoorPy fails, it prints its iterations, warns, or starts the debugger."""
    hook, sys.breakpointhook = sys.breakpointhook, _no_debugger
    try:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            yield
    finally:
        sys.breakpointhook = hook


class HangingLine:
    """It remembers its last tension, as the next solution's start. Call it `quietly`."""

    def __init__(self, line: Line, si: SIUnits, depth: float) -> None:
        try:
            from moorpy.Catenary import catenary
        except ImportError:
            raise RunError(f"{line.place.path}: {NO_EXTRA}") from None
        self._catenary, self._line, self._depth = catenary, line, depth
        self._dry = line.kind.mass * si.gravity
        self._buoyancy = si.density * si.gravity * math.pi / 4 * line.kind.diameter**2
        self._start = 0.0, 0.0

    def _weight(self, low: float, high: float) -> float:
        """Of each metre. The share that is in the air is taken along the straight line."""
        wet = 1.0 if high <= 0 else 0.0 if low >= 0 else low / (low - high)
        weight = self._dry - wet * self._buoyancy
        return math.copysign(max(abs(weight), _LIGHTEST * self._dry), weight)

    def _in_plane(self, span: float, low: float, high: float) -> tuple[Array, dict[str, Any]]:
        """The horizontal tension, and the upward forces on the lower and the upper end."""
        line, weight = self._line, self._weight(low, high)
        shape = span, high - low, line.length, line.kind.stiffness[0], weight
        for start, tolerance in ((self._start, _TOLERANCE), ((0, 0), 1e3 * _TOLERANCE)):
            try:
                _, _, along, upper, found = self._catenary(
                    *shape,
                    CB=min(-self._depth - low, 0.0),
                    HF0=start[0],
                    VF0=start[1],
                    Tol=tolerance * line.length,
                    depth=self._depth,
                )
            except Exception:
                continue
            lying = found["LBot"] if weight > 0 else 0.0
            forces = np.array([-along, -upper - weight * (line.length - lying), upper])
            if found["ProfileType"] not in (-1, -2) and np.isfinite(forces).all():
                self._start = found["HF"], found["VF"]
                return forces, found
        raise RunError(
            f"{line.place}: MoorPy finds no shape for this line of {line.length:g} m, with its "
            f"ends {span:.5g} m apart and at z = {low:.5g} and {high:.5g} m; check its length"
        )

    def _with_slopes(
        self, span: float, low: float, high: float, fixed: bool
    ) -> tuple[Array, Array]:
        """`_in_plane`, and its slopes by its three arguments. A `fixed` lower end needs none."""
        forces, found = self._in_plane(span, low, high)
        slopes, nudge = np.zeros((3, 3)), NUDGE * self._line.length
        weight, shape = self._weight(low, high), found["ProfileType"]
        rests = weight > 0 and low <= -self._depth and found["LBot"] > 0
        if weight > 0 and not low < 0 < high and shape == (_LIFTING if rests else _CLEAR):
            (along, across), (lift, rise) = found["stiffnessB"]
            upper = np.array([-lift, rise, -rise])
            slopes[:] = [along, -across, across], -upper * (not rests), upper
        else:
            slopes[:, 0] = (self._in_plane(span + nudge, low, high)[0] - forces) / nudge
            slopes[:, 2] = (self._in_plane(span, low, high + nudge)[0] - forces) / nudge
            if not (fixed or rests):
                both = (self._in_plane(span, low + nudge, high + nudge)[0] - forces) / nudge
                slopes[:, 1] = both - slopes[:, 2]
        if rests:
            # An end that is raised by z lifts the length sqrt(2 H z / weight) off the bed.
            slopes[:, 1] = 0.0, -weight - math.sqrt(2 * abs(forces[0]) * weight / nudge), 0.0
        return forces, slopes

    def between(self, ends: Array, fixed: Array) -> tuple[Array, Array]:
        """The forces (ends, 3) on its ends, and their slopes (ends, 3, ends, 3) by their places.

        An end that is `fixed` may be given no slopes.
        """
        low = int(ends[1, 2] < ends[0, 2] or (ends[1, 2] == ends[0, 2] and fixed[1]))
        lower, upper = (max(float(ends[end, 2]), -self._depth) for end in (low, 1 - low))
        x, y, _ = (ends[1 - low] - ends[low]).tolist()
        # MoorPy takes a line that is nearly upright to have no horizontal tension at all.
        span, least = math.hypot(x, y), 2e-4 * self._line.length
        along = np.array([x, y, 0.0]) / span if span else np.array([1.0, 0.0, 0.0])
        plane, rates = self._with_slopes(max(span, least), lower, upper, fixed[low])
        sideways = plane[0] / max(span, least)
        if span < least:
            plane[0], rates[0], rates[1:, 0] = sideways * span, [sideways, 0, 0], 0.0
        # From the plane's three forces to the ends' six, and from their six places to its three.
        spread, gather = np.zeros((2, 3, 3)), np.zeros((3, 2, 3))
        spread[low, :, 0], spread[1 - low, :, 0] = along, -along
        spread[low, 2, 1] = spread[1 - low, 2, 2] = 1.0
        gather[0, low], gather[0, 1 - low] = -along, along
        gather[1, low, 2] = gather[2, 1 - low, 2] = 1.0
        swing = np.array([-along[1], along[0], 0.0, along[1], -along[0], 0.0])
        slopes = spread.reshape(6, 3) @ rates @ gather.reshape(3, 6) - sideways * np.outer(
            swing, swing
        )
        return spread @ plane, slopes.reshape(2, 3, 2, 3)
