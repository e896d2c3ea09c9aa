"""The normal velocities that scatter the impulsive incident waves."""

import math
from functools import partial

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.frozen import frozen
from impulsea_common.geometry.resolution import Resolution
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from impulsea_common.waves.arrival import FADED_SHARE
from impulsea_common.waves.impulsive import ImpulsiveWave, smooth_step
from potent.setup.time_grid import TimeGrid

# What still moves the hull after this share of the time past the impulse counts as lingering.
_PASSED = 0.35
# The share of a typical wave's normal velocity that may linger outside the shapes.
_LINGERING_TOLERANCE = 0.003


@frozen
class IncidentWaves:
    """See `Diffraction`. `velocities` is (waves, steps of the whole run, panels)."""

    waves: tuple[tuple[float, int], ...]
    velocities: Array
    shapes: Array


def _trusted_velocities(setting: Setting, wave: ImpulsiveWave, times: Array) -> Array:
    """Normal velocities without the waves that are too short for the mesh to be worth a shape."""
    panels, trusted = setting.hull.panels, Resolution(setting.hull).wavenumber

    def kept(wavenumbers: Array) -> Array:
        return smooth_step(2 - wavenumbers / trusted)

    return wave.synthesised_velocity_along(panels.normals, times, 2 * trusted, kept)


def _lingering_shapes(setting: Setting, samples: Array, duration: float) -> Array:
    """The fewest shapes that span `samples` (samples, panels) to the tolerance."""
    hull = setting.hull
    root_areas = np.sqrt(hull.sector.areas * hull.symmetry.order)
    typical = math.sqrt(hull.panels.areas.sum() / hull.panels.extent)
    # A lingering velocity adds to the spectrum for about the length of the record.
    tolerance = _LINGERING_TOLERANCE * typical / duration
    shapes = []
    for kind, part in enumerate(hull.symmetry.split(samples)):
        _, sizes, vectors = np.linalg.svd(part * root_areas, full_matrices=False)
        for vector in vectors[sizes > tolerance]:
            shapes.append(np.kron(hull.symmetry.characters[kind], vector / root_areas))
    return np.array(shapes).reshape(-1, len(hull.panels))


def _fade_in(times: Array) -> Array:
    return smooth_step((1 - times / times[0]) / FADED_SHARE)[:, None]


def incident_waves(setting: Setting, headings: tuple[float, ...], grid: TimeGrid) -> IncidentWaves:
    panels, times = setting.hull.panels, grid.diffraction_times
    waves = tuple((h, part) for h in headings for part in setting.wave_train(h).encounter.parts)
    velocities = np.zeros((len(waves), grid.steps, len(panels)), np.float32)
    if not waves:
        return IncidentWaves(waves, velocities, np.empty((0, len(panels))))
    first, last = times[0], times[-1]
    outside = np.concatenate(
        [first * np.geomspace(1 - FADED_SHARE, 2.5, 24), last * np.geomspace(_PASSED, 2.5, 40)]
    )
    # The longest waves linger at every heading, as a uniform current that dies away as 1 / t^2.
    currents = np.abs([setting.wave_train(heading).direction for heading in headings]).max(axis=0)
    lingering = [(currents * panels.normals).T / panels.extent]
    if math.isfinite(setting.depth):
        # So does the answer to any net flux, which drains away slowly over a sea bed.
        lingering.append(np.ones((1, len(panels))) / panels.extent)
    for record, (heading, part) in zip(velocities, waves, strict=True):
        wave = ImpulsiveWave(setting.wave_train(heading), part, panels.centroids, grid.step)
        record[: len(times)] = -wave.velocity_along(panels.normals, times)
        if part:
            lingering.append(_trusted_velocities(setting, wave, outside) / math.sqrt(len(outside)))
    shapes = _lingering_shapes(setting, np.concatenate(lingering), last)
    fade = _fade_in(times)
    for record in velocities[:, : len(times)]:
        record -= (record @ (shapes * panels.areas).T) @ shapes
        record *= fade
    return IncidentWaves(waves, velocities, shapes)


def potentials_on_lid(
    setting: Setting, lid: DampingLid | None, headings: tuple[float, ...], grid: TimeGrid
) -> Array | None:
    """(headings, steps of the whole run, the lid's panels), at zero speed.

    The potential never dies away, so it is the pressure that is faded in, and then integrated.
    """
    if lid is None:
        return None
    points, times = lid.panels.centroids, grid.diffraction_times
    pressures = np.zeros((len(headings), grid.steps, len(lid)))
    for record, train in zip(pressures, map(setting.wave_train, headings), strict=True):
        wave = ImpulsiveWave(train, 0, points, grid.step)
        whole = wave.synthesise(partial(train.pressure, points=points), times)
        record[: len(times)] = _fade_in(times) * whole
    return grid.step * (pressures / 2 - np.cumsum(pressures, axis=1))
