"""The hull's pressures in one regular wave as a VTK file, for a structural model."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.cut_keys import Cuts
from impulsea_common.errors import InputError, Place, RunError
from impulsea_common.files import replacing
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.answering import outcome_of
from respon.dimensions import Dimension, Dimensions
from respon.local import panel_numbers
from respon.request import Request
from respon.sectional.hull_pressures import HullPressures, LoadCase

_FORMATS = {".vtu": "vtu", ".vtk": "vtk"}
# Over the hull's extent: corners that are closer are one node.
_SAME_NODE = 1e-7


def _nodes(vertices: Array) -> tuple[Array, list[list[int]]]:
    """Shared points, and each panel's own, which go anticlockwise as seen from the water."""
    corners = vertices.reshape(-1, 3)
    rounded = np.round(corners / (_SAME_NODE * np.ptp(corners, axis=0).max())) + 0.0
    _, first, numbers = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    return corners[first], [list(dict.fromkeys(own)) for own in numbers.reshape(-1, 4).tolist()]


def _fields(
    case: LoadCase, points: Array, size: Dimensions, per: str
) -> tuple[Array, dict[str, Array]]:
    """The pressures and the nodes' vectors, in the deck's units. `per` is what they are over."""

    def at_nodes(rigid: Array) -> Array:
        return rigid[:3] + np.cross(rigid[3:], points)

    def unit(units: str) -> Array:
        return size.unit_of(Dimension(units + per))

    turning = np.tile(case.acceleration[3:], (len(points), 1))
    return case.pressures * unit("Pa"), {
        "acceleration": at_nodes(case.acceleration) * unit("m s-2"),
        "angular_acceleration": turning * unit("s-2"),
        "displacement": at_nodes(case.motion) * unit("m"),
    }


def _parts(name: str, calm: Array, in_wave: Array) -> dict[str, Array]:
    if not (np.isfinite(calm).all() and np.isfinite(in_wave).all()):
        raise RunError("a result is not a finite number, so nothing was written")
    return {f"{name}_still": calm, f"{name}_real": in_wave.real, f"{name}_imag": in_wave.imag}


def save_pressures(
    path: Path, request: Request, solution: Solution, frequency: float, heading: float | None
) -> None:
    """`frequency` is the wave's own, in rad/s. The `heading` is by default the first."""
    import meshio

    if (kind := _FORMATS.get(path.suffix.lower())) is None:
        raise Place(path).error("end the name with .vtu, or with .vtk for the legacy format")
    asked = dict.fromkeys(("exciting_force", "rao", "pressure"), "the file of pressures")
    request = replace(request, results=asked, frequencies=np.array([frequency]), cuts=Cuts())
    outcome = outcome_of(request, solution)
    solved = outcome.headings
    chosen = [c for c in outcome.cases if heading is None or (c.heading - heading) % 360 == 0]
    if not chosen:
        listed = ", ".join(f"{each:g}" for each in solved)
        raise InputError(f"heading {heading:g} was not solved; the headings solved are: {listed}")
    if solution.setting_at_rest is not solution.setting:
        log.warning(
            "these panels are those of the running hull, whose sections are shifted up or down to "
            "its wave profile. For the hull's own shape, solve with ATTITUDE = static."
        )
    hull, size = HullPressures(outcome.analysis), outcome.size
    points, faces = _nodes(hull.panels.vertices)
    calm, calm_nodes = _fields(hull.in_calm_water(), points, size, "")
    wave, wave_nodes = _fields(hull.in_wave(chosen[0]), points, size, " m-1")
    on_cells = {
        "panel": panel_numbers(solution.setting)[hull.own],
        **_parts("pressure", calm, wave),
    }
    on_points: dict[str, Array] = {}
    for name, values in calm_nodes.items():
        on_points |= _parts(name, values, wave_nodes[name])
    corners = np.array(list(map(len, faces)))
    shapes = {"quad": np.nonzero(corners == 4)[0], "triangle": np.nonzero(corners == 3)[0]}
    shapes = {shape: own for shape, own in shapes.items() if len(own)}
    mesh = meshio.Mesh(
        points * size.length,
        [(shape, np.array([faces[index] for index in own])) for shape, own in shapes.items()],
        point_data=on_points,
        cell_data={name: [data[own] for own in shapes.values()] for name, data in on_cells.items()},
    )
    with replacing(path) as scratch:
        meshio.write(scratch, mesh, kind)
    met = chosen[0].encounter_frequencies[0] / size.time
    log.info(
        f"Wrote {path}: {len(faces)} panels in a wave of unit amplitude and {frequency:g} rad/s, "
        f"at heading {chosen[0].heading:g}, which is met at {met:.4g} rad/s."
    )
