"""Bodies, their modes of motion as data on the panels, and the steady flow that they disturb."""

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hull import Hull
from impulsea_common.units import Array, direction

RIGID_MODE_NAMES = ("surge", "sway", "heave", "roll", "pitch", "yaw")


@frozen
class BodyFrame:
    """Where one body's own axes lie, and which of the run's modes are its own.

    Its six rigid modes start at the index `first_mode`, and its generalized modes follow them.
    `listed_panels` is the count in its mesh file.
    """

    origin: Array
    turn: float
    first_mode: int
    generalized: int
    listed_panels: int

    @property
    def axes(self) -> Array:
        """(3, 3): its x, y and z axes, as rows."""
        return np.array([direction(self.turn), direction(self.turn + 90), [0.0, 0.0, 1.0]])

    @property
    def rigid(self) -> slice:
        return slice(self.first_mode, self.first_mode + 6)

    def local(self, points: Array) -> Array:
        return (points - self.origin) @ self.axes.T

    def rigid_displacements(self, points: Array) -> Array:
        """(6, points, 3)."""
        arms, axes = points - self.origin, self.axes[:, None]
        return np.concatenate([np.broadcast_to(axes, (3, *points.shape)), np.cross(axes, arms)])


@frozen
class BasisFlow:
    """The steady flow past the whole hull at unit speed (manual 7.3).

    `velocity` is (panels, 3) and `velocity_gradient` (panels, 3, 3). `m_terms` (6, panels) are
    those of the hull moving as one, about its origin.
    """

    velocity: Array
    velocity_gradient: Array
    m_terms: Array


@frozen
class Modes:
    """One row for each mode, numbered from 1.

    At the centroids: `displacements` (modes, panels, 3), and `normals`, `m_terms` and the uniform
    stream's `stream_m_terms`, each (modes, panels) and for unit speed. `gauss_weights`
    (modes, 4 x panels) is the normal times dS at the Gauss points. `buoyancy` (force, motion) is
    the hydrostatic stiffness in the sense of Newman (1994). `slides` marks the modes that move
    everything horizontally, which nothing can restore.
    """

    displacements: Array
    normals: Array
    m_terms: Array
    stream_m_terms: Array
    gauss_weights: Array
    buoyancy: Array
    slides: Array

    def __len__(self) -> int:
        return len(self.normals)


def names_a_rotation(label: str) -> bool:
    """Of a mode's label in the results, which may start with its body."""
    return label.endswith(RIGID_MODE_NAMES[3:])


def rigid_components(arms: Array, vectors: Array) -> Array:
    """(6, points): each vector, and its moment about the origin of `arms`."""
    return np.concatenate([vectors, np.cross(arms, vectors)], axis=-1).T


def rigid_normals(hull: Hull) -> Array:
    return rigid_components(hull.panels.centroids - hull.origin, hull.panels.normals)


def uniform_flow(hull: Hull, course: Array) -> BasisFlow:
    """The Neumann-Kelvin basis flow, for a body that moves along the unit vector `course`."""
    count = len(hull.panels)
    m_terms = np.concatenate([np.zeros((3, count)), np.cross(hull.panels.normals, course).T])
    return BasisFlow(np.tile(-course, (count, 1)), np.zeros((count, 3, 3)), m_terms)
