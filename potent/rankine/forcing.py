"""What drives each problem, over the whole hull and all the cells."""

import numpy as np

from impulsea_common.geometry.panels import dot
from impulsea_common.modes import rigid_components
from impulsea_common.units import Array
from impulsea_common.waves.dispersion import wave_frequency
from impulsea_common.waves.regular import WaveTrain
from potent.rankine.dynamics import Forcing
from potent.rankine.sea import Sea

# The square of half a cell's width, in radians, at which it holds 1e-11 of a wave. Any less is
# dropped, since numbers near underflow are slow.
_NOT_HELD = 5.0


def velocities(sea: Sea, normals: Array) -> Forcing:
    """Unit velocity in modes with these `normals`."""
    still = np.zeros((len(sea.cells.areas), len(normals)))
    return Forcing(normals.T, still, still)


def displacements(sea: Sea, normals: Array, m_terms: Array) -> Forcing:
    """Unit displacement. The water that leaves a stern goes up and down with it."""
    setting, own = sea.setting, sea.outflow.panels
    moved = velocities(sea, sea.through_hull(normals, m_terms))
    lifted = normals[:, own] / setting.hull.panels.normals[own, 2]
    return Forcing(moved.normal_velocity, moved.pressure, sea.inflow @ lifted.T)


def _by_water(
    sea: Sea, on_hull: Array, velocity: Array, elevation: Array, slope: Array, at_stern: Array
) -> Forcing:
    """Of water that moves as it would with no hull. Arrays have the problems first.

    `on_hull` is its velocity along the normals, `velocity` its own dotted with the hull's steady
    disturbance, and `slope` that of its surface dotted with the same.
    """
    flux = slope + elevation * sea.spreading
    return Forcing(-on_hull.T, -velocity.T, -flux.T - sea.inflow @ at_stern.T)


def riding(sea: Sea) -> Forcing:
    """The hull and the water displaced together, in the six modes of the hull as one."""
    setting, cells = sea.setting, sea.cells.centroids
    hull, up = setting.hull, np.array([0.0, 0.0, 1.0])

    def rise(points: Array) -> Array:
        return rigid_components(points - hull.origin, np.broadcast_to(up, points.shape))

    turned = turned_stream(setting.speed, setting.course)
    slopes = np.vstack([np.zeros((3, 3)), np.cross(up, np.eye(3))])
    water = _by_water(
        sea,
        turned @ hull.panels.normals.T,
        turned @ sea.disturbance.T,
        rise(cells),
        slopes @ sea.disturbance.T,
        rise(sea.outflow.points),
    )
    normals = rigid_components(hull.panels.centroids - hull.origin, hull.panels.normals)
    return water + displacements(sea, normals, sea.stream.flow.m_terms)


def turned_stream(speed: float, course: Array) -> Array:
    """(6, 3): the change in the stream's velocity when the water is displaced in each mode."""
    return np.vstack([np.zeros((3, 3)), np.cross(np.eye(3), -speed * course)])


def on_cells(sea: Sea, train: WaveTrain, wavenumbers: Array) -> Array:
    """(cells, wavenumbers): the elevation of regular waves, in single precision.

    A cell of over a quarter of a wave cannot hold it, and would take it for a longer one.
    """
    turns = np.outer(sea.cells.centroids @ train.direction, wavenumbers / (2 * np.pi))
    phases = (-2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    coarseness = np.outer(sea.cells.spacings / 2, wavenumbers).astype(np.float32) ** 2
    held = np.exp(-(np.minimum(coarseness, _NOT_HELD) ** 2)) * (coarseness < _NOT_HELD)
    elevation = np.empty(phases.shape, np.complex64)
    elevation.real, elevation.imag = held * np.cos(phases), held * np.sin(phases)
    return elevation


def orbital(sea: Sea, train: WaveTrain, wavenumbers: Array, vectors: Array) -> Array:
    """(cells, wavenumbers): the surface's velocity, over its elevation, dotted with `vectors`."""
    frequencies = wave_frequency(wavenumbers, sea.setting.depth)
    parts = np.column_stack([vectors @ train.direction, vectors[:, 2]]).astype(np.complex64)
    return parts @ np.array([wavenumbers / frequencies, 1j * frequencies], np.complex64)


def waves(sea: Sea, train: WaveTrain, wavenumbers: Array, elevation: Array) -> Forcing:
    """Regular waves meet the uniform stream's conditions; what the hull adds scatters them.

    The terms are those of `_by_water`, and the `elevation` is from `on_cells`.
    """
    panels, along = sea.setting.hull.panels, sea.disturbance @ train.direction
    on_hull = train.velocity_along(wavenumbers, panels.centroids, panels.normals)
    at_stern = train.pressure(wavenumbers, sea.outflow.points * [1, 1, 0])
    flux = np.column_stack([along, sea.spreading]).astype(np.complex64) @ np.array(
        [1j * wavenumbers, -np.ones_like(wavenumbers)], np.complex64
    )
    flux *= elevation
    flux -= sea.inflow.astype(np.float32) @ at_stern.T.astype(np.complex64)
    pressure = elevation * orbital(sea, train, wavenumbers, -sea.disturbance)
    return Forcing(-on_hull.T.astype(np.complex64, order="C"), pressure, flux)


def steady_wave(sea: Sea, at_stern: Array) -> Forcing:
    """The double-body flow's pressure on the surface, and the water's height as it leaves."""
    pressure = (sea.setting.speed**2 - dot(sea.velocity, sea.velocity)) / 2
    still = np.zeros((len(sea.setting.hull.panels), 1))
    return Forcing(still, pressure[:, None], (sea.inflow @ at_stern)[:, None])
