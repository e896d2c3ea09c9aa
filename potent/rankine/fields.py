"""From each class's solution to the fields on the whole hull and on the cells near it."""

from collections.abc import Mapping

import numpy as np

from impulsea_common.solution import VELOCITIES, Fields, Quantity
from impulsea_common.units import Array
from potent.rankine.sea import Sea


def readings(sea: Sea, kind: int, normal_velocity: Array, state: Array) -> Array:
    """(problems, readings): the hull's potential, and the near cells' potential and elevation."""
    dynamics, near = sea.dynamics(kind), np.tile(sea.is_near[: len(sea.cells)], 2)
    return np.vstack([dynamics.on_hull(normal_velocity, state), state[near]]).T


def reading_count(sea: Sea) -> int:
    return len(sea.setting.hull.sector) + 2 * int(sea.is_near[: len(sea.cells)].sum())


def _applied(matrix: Array, values: Array) -> Array:
    flat = values.reshape(-1, values.shape[-1])
    return (matrix.astype(np.float32) @ flat.T).T.reshape(values.shape).astype(values.dtype)


def whole_fields(sea: Sea, by_class: Mapping[int, Array], normal_velocity: Array | None) -> Fields:
    """From `readings` (..., readings). With the hull's normal velocity, the velocities too."""
    hull, (sample, *_) = sea.setting.hull, by_class.values()
    ends = np.cumsum([len(hull.sector), (reading_count(sea) - len(hull.sector)) // 2])
    names = Quantity.POTENTIAL, Quantity.SURFACE_POTENTIAL, Quantity.SURFACE_ELEVATION
    parts = {kind: np.split(values, ends, axis=-1) for kind, values in by_class.items()}
    fields = {}
    for index, name in enumerate(names[: 3 if sea.setting.speed else 1]):
        images = [
            np.sum([own[index] * int(signs[kind]) for kind, own in parts.items()], axis=0)
            for signs in hull.symmetry.characters.T
        ]
        fields[name] = np.concatenate(images, axis=-1, dtype=sample.dtype)
    potential = fields[Quantity.POTENTIAL]
    if sea.setting.speed:
        fields[Quantity.CONVECTION] = _applied(sea.stream.convection, potential)
    if normal_velocity is not None:
        for name, slope, normal in zip(
            VELOCITIES, sea.stream.slopes, hull.panels.normals.T, strict=True
        ):
            fields[name] = _applied(slope, potential) + (normal * normal_velocity).astype(
                sample.dtype
            )
    return fields
