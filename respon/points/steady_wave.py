"""The calm water's pressure on a running hull, which at the waterline is its steady wave."""

from impulsea_common.geometry.panels import dot
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.forces.steady import steady_forces


def steady_pressures(solution: Solution) -> Array | None:
    """(panels,), by Bernoulli's equation; None at rest, or if the steady flow was not solved."""
    setting, surface = solution.setting, solution.surface
    if surface and surface.displaced:
        velocity = setting.speed * solution.basis_flow.velocity + surface.displaced.wave_velocity
        return (setting.speed**2 - dot(velocity, velocity)) / 2
    if solution.steady and (pressure := steady_forces(solution).pressure) is not None:
        return setting.speed**2 * pressure
    return None
