"""The group `surface` of a P2R file, which a panelled free surface adds."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from impulsea_common.free_surface import (
    Attitude,
    Displaced,
    NearCells,
    Outflow,
    PanelledSurface,
    SteadyLoads,
    SteadyWave,
)
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array

_OF_ARRAYS = {
    "near": NearCells,
    "outflow": Outflow,
    "displaced": Displaced,
    "steady": SteadyLoads,
    "steady_wave": SteadyWave,
}


def put_surface(
    group: Any, surface: PanelledSurface, put: Callable[[Any, str, Array], None]
) -> None:
    group.attrs.update(cell_size=surface.cell_size, cell_count=surface.cell_count)
    for name in _OF_ARRAYS:
        if part := getattr(surface, name):
            for key, values in vars(part).items():
                if values is not None:
                    put(group.require_group(name), key, values)
    if attitude := surface.attitude:
        inner = group.create_group("attitude")
        inner.attrs.update(sinkage=attitude.sinkage, trim=attitude.trim)
        if rest := attitude.at_rest:
            mirrors = [int(rest.symmetry.x), int(rest.symmetry.y)]
            inner.attrs.update(symmetry=mirrors, origin_height=rest.origin_height)
            put(inner, "vertices", rest.sector.vertices.reshape(-1, 12))


def _get_attitude(group: Any) -> Attitude:
    attitude = Attitude(float(group.attrs["sinkage"]), float(group.attrs["trim"]))
    if "vertices" not in group:
        return attitude
    sector = Panels(group["vertices"][()].reshape(-1, 4, 3))
    symmetry = Symmetry(*map(bool, group.attrs["symmetry"]))
    return replace(attitude, at_rest=Hull(sector, symmetry, float(group.attrs["origin_height"])))


def get_surface(group: Any) -> PanelledSurface:
    parts = {
        name: kind(*(group[name][f.name][()] for f in fields(kind) if f.name in group[name]))
        for name, kind in _OF_ARRAYS.items()
        if name in group
    }
    if "attitude" in group:
        parts["attitude"] = _get_attitude(group["attitude"])
    return PanelledSurface(float(group.attrs["cell_size"]), int(group.attrs["cell_count"]), **parts)
