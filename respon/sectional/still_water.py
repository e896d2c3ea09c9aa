"""What the steady flow adds to the loads in calm water."""

import numpy as np

from impulsea_common.geometry.hull import Hull
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.forces.steady import steady_forces
from respon.sectional.sections import Sections

_UPRIGHT = slice(2, 5)


def steady_pressure(solution: Solution) -> Array | None:
    """On the panels of the hull at rest. It is None at rest, or if the P2R file lacks it."""
    speed = solution.setting.speed
    if not (speed and (solution.steady or (solution.surface and solution.surface.steady))):
        return None
    pressure = steady_forces(solution).pressure
    return None if pressure is None else speed**2 * pressure


def sinking(hull: Hull, restoring: Array, load: Array) -> Array:
    """(6,): the heave, roll and pitch at which buoyancy and weight balance a steady `load`.

    The body is towed at the waterline. One with no waterline is held, and does not sink.
    """
    motion = np.zeros(6)
    if len(hull.waterline):
        left = load - np.append(load[:3] * [1, 1, 0], np.cross(-hull.origin, load[:3]))
        stiffness = restoring[_UPRIGHT, _UPRIGHT]
        motion[_UPRIGHT] = np.linalg.lstsq(stiffness, left[_UPRIGHT], rcond=None)[0]
    return motion


def steady_flow_loads(sections: Sections) -> Array:
    """(cuts, 6): of Bernoulli's pressure, and of the sinkage and trim that it brings."""
    if (pressure := steady_pressure(sections.solution)) is None:
        return np.zeros((len(sections.cuts), 6))
    rest, displaced = sections.solution.setting_at_rest, sections.displaced_at_rest
    balances = sections.weights_on(rest).uniform @ pressure
    motion = sinking(rest.body_hull(0), -displaced[-1], balances[-1])
    return sections.loads(balances + displaced @ motion)
