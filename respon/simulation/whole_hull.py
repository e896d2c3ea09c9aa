"""The hull up to its sheer line, from the XGF, made ready for the compiled kernels."""

from functools import partial

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.body_entries import Placement
from impulsea_common.decks.response_control import FramedFile
from impulsea_common.errors import Argument, Source
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.neighbours import find_edges
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.formats import framed_file, read_mesh
from impulsea_common.meshes.gdf import read_extended_geometry
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.meshes.readers.recognition import format_of
from impulsea_common.meshes.wetted import ROUNDING, Numbered, wetted_part
from impulsea_common.modes import BodyFrame
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.request import Request
from respon.simulation.kernels import RigidHull, static_load
from respon.simulation.seaway import Seaway
from respon.simulation.wave_table import in_crossing_waves

_CALM = np.empty((0, 0))
_NOTICED_MISMATCH, _LARGEST_MISMATCH = 0.01, 0.1
_POINTS_ALONG, _POINTS_DOWN = 48, 9
# Two meshes of one hull have their centres of buoyancy closer than this share of its length.
_NOTICED_SHIFT = 0.005
_FRAME_IT = "the MESH_ keys, which the RCF must give for the XGF"


def linear_hull() -> RigidHull:
    nowhere = np.empty((0, 3))
    return RigidHull(
        nowhere, np.empty((0, 3), np.int32), np.empty(0, np.int64), False, 0.0, np.zeros((6, 6)),
        np.zeros(3), np.zeros(6), np.empty((0, 0, 0), np.float32), 1.0, np.zeros(3), 0.0, 1.0, 1.0,
    )  # fmt: skip


def _check_place(vertices: Array, setting: Setting, path: Source) -> None:
    """An XGF that is turned or shifted still displaces the right volume."""
    hull, count = setting.hull, len(vertices)
    lifted, findings = vertices + np.array([0, 0, hull.origin_height]), Findings(np.arange(count))
    wet = wetted_part(lifted, Symmetry(), np.zeros(count, bool), setting.depth, findings)
    if findings.errors or not len(wet):
        return
    own, solved = hydrostatics(Hull(Panels(wet.vertices), Symmetry())), hydrostatics(hull)
    shift = norm((own.centre_of_buoyancy - solved.centre_of_buoyancy)[:2])
    if min(own.volume, solved.volume) > 0 and shift > _NOTICED_SHIFT * hull.panels.extent:
        remedy = "give it in the body's axes"
        if not isinstance(path, Argument):
            remedy = f"check XBODYS and {_FRAME_IT}"
        log.warning(
            f"{path}: its centre of buoyancy is {shift * setting.scales.length:.3g} from the "
            f"solved hull's, so it may be shifted or turned; {remedy}."
        )


def read_whole_hull(source: FramedFile, setting: Setting) -> Array:
    path = source.path
    if format_of(path) == "GDF":
        mesh, placement = read_extended_geometry(path)
        mesh = framed_file(mesh, source.framing, path)
    else:
        mesh, placement = read_mesh(path, source.framing), None
    return placed_whole_hull(mesh, placement, setting, path)


def placed_whole_hull(
    mesh: Mesh, placement: Placement | None, setting: Setting, path: Source
) -> Array:
    """Vertices in the body's axes and the internal units. With no XBODYS, it lies as the GDF."""
    scales = setting.scales

    def frame(at: Placement, unit: float) -> BodyFrame:
        return BodyFrame(unit * np.array([at.x, at.y, at.z]), at.turn, 0, 0, 0)

    # The XGF has units of its own, which its gravity gives away.
    unit = scales.gravity / mesh.scales.gravity
    unit = 1.0 if abs(unit - 1) < 0.03 else unit
    own, body = (
        frame(placement, unit) if placement else frame(setting.placement, 1.0),
        frame(setting.placement, 1.0),
    )
    vertices = body.local(
        unit * mesh.symmetry.mirror_vertices(mesh.vertices) @ own.axes + own.origin
    )
    vertices = vertices[~Numbered(vertices, np.arange(len(vertices))).have_no_area] / scales.length
    _check_place(vertices, setting, path)
    return vertices


def _triangles(vertices: Array) -> tuple[Array, Array]:
    """Shared points, and triangles of them. A warped panel is split about its middle, which
    keeps a symmetric hull symmetric.
    """
    panels = Panels(vertices)
    warped = norm(vertices - panels.flat_vertices).max(axis=1) > 1e-9 * panels.extent
    middles = np.repeat(vertices[warped].mean(axis=1, keepdims=True), 4, axis=1)
    fans = np.stack([vertices[warped], np.roll(vertices[warped], -1, axis=1), middles], axis=2)
    corners = np.concatenate(
        [vertices[~warped][:, :3], vertices[~warped][:, [0, 2, 3]], fans.reshape(-1, 3, 3)]
    )
    points, triangles = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    triangles = triangles.reshape(-1, 3)
    distinct = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    return points, triangles[distinct].astype(np.int32)


def _deck(vertices: Array, points: Array, origin_height: float) -> tuple[Array, bool]:
    """The points of the sheer line if the hull is open there, or else those of its deck."""
    from scipy.spatial import cKDTree

    panels = Panels(vertices)
    edges, level = find_edges(panels), -origin_height - ROUNDING * panels.extent
    rim = edges.where((edges.across < 0) & (edges.midpoints[:, 2] > level))
    if len(rim.panel):
        corners = np.concatenate([rim.starts, rim.ends])
    else:
        corners = vertices[
            (panels.normals[:, 2] < -0.9) & (panels.centroids[:, 2] > -origin_height)
        ]
    distances, nearest = cKDTree(points).query(corners.reshape(-1, 3))
    return np.unique(nearest[distances < ROUNDING * panels.extent]).astype(np.int64), bool(
        len(rim.panel)
    )


def rigid_hull(
    vertices: Array, origin_height: float, inertia: Array, centre_of_gravity: Array
) -> RigidHull:
    points, triangles = _triangles(vertices)
    deck, deck_is_open = _deck(vertices, points, origin_height)
    hull = linear_hull()._replace(
        points=points,
        triangles=triangles,
        deck=deck,
        deck_is_open=deck_is_open,
        origin_height=float(origin_height),
        inertia=inertia,
        centre_of_gravity=centre_of_gravity,
    )
    return hull._replace(support=-static_load(hull, np.zeros(6), _CALM, 0.0)[0])


def check_against_wetted_hull(hull: RigidHull, volume: float, request: Request) -> None:
    refusal, solved = partial(request.error, "whole_hull"), request.wording("GDF", "solved hull")
    if not volume:
        remedy = request.wording("set ITOPTN(5) = 1", "leave it linear")
        raise refusal(f"plates alone have no buoyancy to make nonlinear; {remedy}")
    ratio = (hull.inertia[2, 2] - hull.support[2]) / volume
    if not abs(ratio - 1) < _LARGEST_MISMATCH:
        suspects = request.wording(
            f"XBODYS, the symmetry flags, the units, the order of the vertices and {_FRAME_IT}",
            "its place, its symmetry and its units",
        )
        raise refusal(
            f"at rest this hull displaces {ratio:.3g} times the {solved}'s volume; check {suspects}"
        )
    lowest = hull.points[hull.deck, 2].min(initial=np.inf) + hull.origin_height
    if hull.deck_is_open and lowest < 1e-4 * np.ptp(hull.points):
        raise refusal("this hull ends at the waterline; mesh it up to the sheer line")
    if abs(ratio - 1) > _NOTICED_MISMATCH:
        share = f"at rest it displaces {ratio:.3f} of the {solved}'s volume"
        log.warning(request.about("whole_hull", f"{share}; a steady load makes up the rest."))


def in_waves(hull: RigidHull, seaway: Seaway, refinement: int) -> RigidHull:
    """Tabulate the incident pressure around the hull, wherever its attitude may take it."""
    (waves, *others), setting = seaway.directions, seaway.solution.setting
    deepest = min(
        setting.hull.draft + max(np.ptp(hull.points[:, 2]), 0.1 * np.ptp(hull.points)),
        setting.depth,
    )
    depths = deepest * np.linspace(0, 1, _POINTS_DOWN) ** 2
    if others:
        return in_crossing_waves(hull, seaway, depths, refinement)
    direction = waves.train.direction
    along, margin = hull.points @ direction, 0.5 * np.abs(hull.points[:, 2]).max()
    positions = np.linspace(along.min() - margin, along.max() + margin, _POINTS_ALONG)
    columns = []
    for position in positions:
        points = position * direction - np.outer(depths, [0, 0, 1])
        history = waves.history(partial(waves.train.pressure, points=points), refinement)
        columns.append(history.astype(np.float32))
    table = np.stack(columns, axis=1)
    return hull._replace(
        waves=np.pad(table, [(0, max(0, 4 - len(table))), (0, 0), (0, 0)], "edge"),
        wave_step=seaway.step / refinement,
        wave_direction=direction,
        wave_start=float(positions[0]),
        wave_spacing=float(positions[1] - positions[0]),
        wave_depth=float(deepest),
    )
