"""From each class's solution to the fields on the whole hull and on the cells near it."""

from collections.abc import Mapping

import numpy as np

from impulsea_common.solution import (
    FIELD_QUANTITIES,
    FIELD_VELOCITIES,
    VELOCITIES,
    Fields,
    Quantity,
)
from impulsea_common.units import Array
from potent.rankine.sea import Sea


def seen_rows(sea: Sea) -> Array:
    """The part of a state that is read: every potential, and the elevations near the hull."""
    count = len(sea.cells)
    return np.append(np.arange(count), count + np.nonzero(sea.is_near[:count])[0])


def readings(sea: Sea, kind: int, normal_velocity: Array | None, seen: Array) -> Array:
    """(problems, readings): each of `_counts` in turn. `seen` is (problems, `seen_rows`), and the
    normal velocity, if there is any, is (problems, panels).
    """
    count, panels = len(sea.cells), len(sea.setting.hull.sector)
    to_hull, potentials = sea.transfers[kind][:panels].T, seen[:, :count]
    on_hull = potentials.astype(np.float32, copy=False) @ to_hull[panels:]
    if normal_velocity is None:
        normal_velocity = np.zeros_like(on_hull)
    else:
        on_hull += normal_velocity.astype(np.float32, copy=False) @ to_hull[:panels]
    parts = [on_hull, potentials.compress(sea.is_near[:count], axis=1), seen[:, count:]]
    if len(sea.field_points):
        parts += [each.T for each in sea.field_reader.read(kind, normal_velocity.T, potentials.T)]
    return np.hstack(parts)


def _counts(sea: Sea) -> dict[Quantity, int]:
    """How many readings of each quantity a class of symmetry has."""
    near = int(sea.is_near[: len(sea.cells)].sum())
    on_cells = (Quantity.SURFACE_POTENTIAL, Quantity.SURFACE_ELEVATION) if sea.setting.speed else ()
    return {
        Quantity.POTENTIAL: len(sea.setting.hull.sector),
        **dict.fromkeys(on_cells, near),
        **dict.fromkeys(FIELD_QUANTITIES if len(sea.field_points) else (), len(sea.field_points)),
    }


def reading_count(sea: Sea) -> int:
    return sum(_counts(sea).values())


def _applied(matrix: Array, values: Array) -> Array:
    flat = values.reshape(-1, values.shape[-1])
    return (matrix.astype(np.float32) @ flat.T).T.reshape(values.shape).astype(values.dtype)


def whole_fields(sea: Sea, by_class: Mapping[int, Array], normal_velocity: Array | None) -> Fields:
    """From `readings` (..., readings). With the hull's normal velocity, the velocities too."""
    hull, (sample, *_) = sea.setting.hull, by_class.values()
    ends = np.cumsum(list((counts := _counts(sea)).values()))
    parts = {kind: np.split(values, ends, axis=-1) for kind, values in by_class.items()}
    fields = {}
    for index, name in enumerate(counts):
        # A mirror turns round the component across it.
        axis = FIELD_VELOCITIES.index(name) if name in FIELD_VELOCITIES else 2
        signs = hull.symmetry.characters * hull.symmetry.mirrors[:, axis]
        whole = np.zeros((*sample.shape[:-1], len(signs), counts[name]), sample.dtype)
        for kind, own in parts.items():
            for image, sign in enumerate(signs[kind]):
                add = np.add if sign > 0 else np.subtract
                add(whole[..., image, :], own[index], out=whole[..., image, :])
        fields[name] = whole.reshape(*sample.shape[:-1], -1)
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
