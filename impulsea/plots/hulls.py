"""Figures of the hull itself: its panels and lines, and the pressure on them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from impulsea.plots.layout import plain
from impulsea.plots.lines_plan import PAGE_WIDTH, WATER, LinesPlan
from impulsea_common.decks.potential_control import PotentialControl, Switch
from impulsea_common.errors import InputError
from impulsea_common.geometry.hull import Hull
from impulsea_common.meshes.intake import Intake
from impulsea_common.units import Array, direction
from potent.setup.lid import absorbing_lid
from potent.setup.method import take_in_meshes
from respon.answering import lack
from respon.forces.probes import Pressures
from respon.local import LocalResponse, wave_cases
from respon.outcome import Outcome

_COLOURS = {
    "hull": "#c9d6e3",
    "lid": "#f3d98b",
    "flagged": "#d62728",
    "waterline": WATER,
    "normals, into the water": "#1a7f37",
}
_MOST_NORMALS = 150
# In inches: the two views of the panels, the title over them, and their key.
_VIEWS, _TITLE, _KEY = 3.9, 0.7, 0.5


def _view(figure: Figure, slot: int, points: Array, elevation: float, title: str) -> Any:
    plot: Any = figure.add_subplot(1, 2, slot, projection="3d", proj_type="ortho")
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.02 * (high - low).max()
    spans = high - low + 2 * margin
    limits = dict(
        zip(("xlim", "ylim", "zlim"), zip(low - margin, high + margin, strict=True), strict=True)
    )
    plot.set(title=title, **limits)
    plot.set_box_aspect(tuple(spans), zoom=1.3 if spans.max() > 3 * np.median(spans) else 1.1)
    plot.view_init(elevation, -55)
    plot.set_axis_off()
    for axis, name in enumerate("xyz"):
        arrow = np.eye(3)[axis] * 0.08 * spans.max()
        corner = np.array([low[0] + 0.15 * spans[0], low[1], low[2] - 0.25 * spans.max()])
        plot.plot(*np.column_stack([corner, corner + arrow]), color="k", linewidth=1, clip_on=False)
        plot.text(*(corner + 1.2 * arrow), name)
    plot.text2D(
        0.02, 0.02, "{:.4g} x {:.4g} x {:.4g}".format(*(high - low)), transform=plot.transAxes
    )
    return plot


def _faces(plot: Any, vertices: Array, colours: Any) -> None:
    """One collection, so that the faces are sorted by depth together."""
    width = min(0.4, 12 / np.sqrt(len(vertices)))
    plot.add_collection3d(
        Poly3DCollection(
            vertices, facecolors=colours, edgecolors="0.3", linewidths=width, clip_on=False
        )
    )


def _parts(intake: Intake, with_lid: bool) -> tuple[Array, list[str], Array]:
    """Faces, what each is, and the waterline's segments, in the body's axes from the surface."""
    hull, symmetry = intake.hull, intake.mesh.symmetry
    numbers = np.arange(len(intake.mesh.vertices)) + 1 if hull is None else intake.numbers
    vertices = intake.mesh.vertices if hull is None else hull.sector.vertices
    flagged = np.tile(
        np.isin(intake.findings.labels[numbers - 1], list(intake.findings.flagged)), symmetry.order
    )
    faces, kinds = symmetry.mirror_vertices(vertices), np.where(flagged, "flagged", "hull").tolist()
    if hull and with_lid and not intake.findings.errors:
        length = intake.mesh.scales.length
        scaled = Hull(
            hull.sector.moved(lambda at: at / length), symmetry, hull.origin_height / length
        )
        lid = symmetry.mirror_vertices(absorbing_lid(scaled).vertices) * length
        faces, kinds = np.concatenate([faces, lid]), kinds + ["lid"] * len(lid)
    edges = np.stack([faces, np.roll(faces, -1, axis=1)], axis=2)[: len(flagged)].reshape(-1, 2, 3)
    at_surface = np.abs(edges[..., 2]).max(axis=1) < 1e-5 * np.ptp(faces)
    return faces, kinds, edges[at_surface & (hull is not None)]


def mesh_figure(control: PotentialControl) -> Figure:
    intakes, faces, kinds, lines, whole = take_in_meshes(control), [], [], [], []
    for body, intake in zip(control.bodies, intakes, strict=True):
        own, own_kinds, waterline = _parts(intake, control.lid is not Switch.OFF)
        at = body.placement
        axes = np.array([direction(at.turn), direction(at.turn + 90), [0, 0, 1]])
        faces.append(own @ axes + [at.x, at.y, 0])
        lines.append(waterline @ axes + [at.x, at.y, 0])
        kinds += own_kinds
        with_topsides = intake.mesh.symmetry.mirror_vertices(intake.mesh.vertices)
        whole.append(with_topsides @ axes + [at.x, at.y, at.z])
    vertices, plan = np.concatenate(faces), LinesPlan(np.concatenate(whole))
    height = plan.height + _KEY + _VIEWS + _TITLE
    figure = Figure(figsize=(PAGE_WIDTH, height))
    views = [
        _view(figure, slot, vertices.reshape(-1, 3), elevation, title)
        for slot, elevation, title in ((1, 28, "from above"), (2, -28, "from below"))
    ]
    for plot in views:
        plot.computed_zorder = False
        _faces(plot, vertices, [_COLOURS[kind] for kind in kinds])
    if len(segments := np.concatenate(lines)):
        views[0].add_collection3d(
            Line3DCollection(segments, colors=_COLOURS["waterline"], clip_on=False)
        )
    _normals(views[1], vertices[np.array(kinds) != "lid"])
    figure.subplots_adjust(0, (plan.height + _KEY) / height, 1, 1 - _TITLE / height, 0)
    plan.draw(figure)
    keys = [Line2D([], [], color=colour, linewidth=5) for colour in _COLOURS.values()]
    foot = 0.5, (plan.height + 0.1) / height
    figure.legend(
        keys, list(_COLOURS), loc="lower center", bbox_to_anchor=foot, ncols=5, frameon=False
    )
    figure.suptitle(
        plain("; ".join(intake.mesh.title for intake in intakes)[:100]), y=1 - 0.1 / height
    )
    return figure


def wetted_figure(vertices: Array) -> Figure:
    """The lines plan of these panels, under two views of them."""
    plan = LinesPlan(vertices)
    spans = np.ptp(vertices.reshape(-1, 3), axis=0)
    views = _VIEWS * (0.6 if spans.max() > 3 * np.median(spans) else 0.85)
    figure = Figure(figsize=(PAGE_WIDTH, plan.height + views))
    for slot, elevation in ((1, 28), (2, -28)):
        plot = _view(figure, slot, vertices.reshape(-1, 3), elevation, "")
        _faces(plot, vertices, _COLOURS["hull"])
        plot.texts[-1].remove()
    figure.subplots_adjust(0, plan.height / (plan.height + views), 1, 1, 0)
    plan.draw(figure)
    return figure


def _normals(plot: Any, vertices: Array) -> None:
    """Of the panels that face the viewer, so a reversed panel shows as a gap among them."""
    outward = np.cross(vertices[:, 2] - vertices[:, 0], vertices[:, 3] - vertices[:, 1])
    elevation = np.radians(plot.elev)
    seen = outward @ (np.cos(elevation) * direction(plot.azim) + [0, 0, np.sin(elevation)]) > 0
    shown = np.random.default_rng(0).permutation(np.nonzero(seen)[0])[:_MOST_NORMALS]
    plot.quiver(
        *vertices[shown].mean(axis=1).T,
        *outward[shown].T,
        length=0.03 * np.ptp(vertices.reshape(-1, 3), axis=0).max(),
        normalize=True,
        color=_COLOURS["normals, into the water"],
        linewidth=0.7,
    )


def pressure_figure(outcome: Outcome, frequency: float, headings: Sequence[float]) -> Figure:
    """The pressure in a regular wave of `frequency` rad/s, on the moving body if it can move."""
    solution = outcome.analysis.solution
    if missing := lack("pressure", outcome.request, solution):
        raise InputError(f"a plot of pressure needs {missing}")
    size, panels = outcome.size, solution.setting.hull.panels
    analysis = replace(outcome.analysis, frequencies=np.array([frequency * size.time]))
    cases = list(wave_cases(analysis, outcome.asks("rao")))
    chosen = [case for case in cases if not headings or (case.heading - headings[0]) % 360 == 0]
    if not (chosen and chosen[0].in_waves):
        raise InputError("a plot of pressure needs the diffraction problem at that heading")
    response = LocalResponse(analysis, Pressures(solution, np.arange(len(panels))))
    (pressure,), vertices = response.readings(chosen[0]), panels.vertices * size.length
    figure, top = Figure(figsize=(11, 4.8)), np.abs(pressure).max()
    for slot, title, values, scale in (
        (1, "amplitude", np.abs(pressure), ScalarMappable(Normalize(0, top), colormaps["viridis"])),
        (
            2,
            "with a crest at the origin",
            pressure.real,
            ScalarMappable(Normalize(-top, top), colormaps["RdBu_r"]),
        ),
    ):
        plot = _view(figure, slot, vertices.reshape(-1, 3), -28, title)
        _faces(plot, vertices, scale.to_rgba(values))
        figure.colorbar(scale, ax=plot, shrink=0.6, label="dynamic pressure / (rho g a)")
    figure.subplots_adjust(0.04, 0.02, 0.97, 0.86, 0.05)
    held = "moving" if outcome.asks("rao") else "held"
    figure.suptitle(f"{frequency:.3g} rad/s, heading {chosen[0].heading:g}, with the body {held}")
    return figure
