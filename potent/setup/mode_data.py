"""Every mode of every body, rigid or generalized, put on the panels."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from impulsea_common.geometry.panels import Panels, dot
from impulsea_common.modes import BasisFlow, BodyFrame, Modes, uniform_flow
from impulsea_common.solution import Setting
from impulsea_common.units import Array

# Points (points, 3) in a body's own axes and the internal units, to (modes, points, 3).
ModeShapes = Callable[[Array], Array]
_NUDGE = 1e-5


def _rigid_m_terms(setting: Setting, frame: BodyFrame, flow: BasisFlow) -> Array:
    """From the flow's own six, which are about the hull's origin."""
    forces, moments = flow.m_terms[:3].T, flow.m_terms[3:].T
    moments = moments - np.cross(frame.origin - setting.hull.origin, forces)
    return np.concatenate([frame.axes @ forces.T, frame.axes @ moments.T])


def _displacements(frame: BodyFrame, shapes: ModeShapes | None, points: Array) -> Array:
    rigid = frame.rigid_displacements(points)
    return np.concatenate([rigid, shapes(frame.local(points)) @ frame.axes]) if shapes else rigid


def _dry_buoyancy(setting: Setting, shapes: Sequence[ModeShapes | None]) -> Array:
    """Faces in contact close their bodies, as if a film of still water lay between them."""
    count, nudge = len(setting.is_rotation), _NUDGE * setting.hull.panels.extent
    stiffness = np.zeros((count, count))
    for vertices, frame, own in zip(setting.dry, setting.bodies, shapes, strict=False):
        if not len(vertices):
            continue
        panels, displace = Panels(vertices), partial(_displacements, frame, own)
        points = panels.gauss_points.reshape(-1, 3)
        swelling = sum(
            (displace(points + nudge * axis) - displace(points - nudge * axis)) @ axis
            for axis in np.eye(3)
        ) / (2 * nudge)
        moved = displace(points)
        rows = slice(frame.first_mode, frame.first_mode + len(moved))
        weights = dot(moved, panels.gauss_vector_areas.reshape(-1, 3))
        stiffness[rows, rows] = (moved[..., 2] + points[:, 2] * swelling) @ weights.T
    return stiffness


def _body_modes(
    setting: Setting, index: int, shapes: ModeShapes | None, flows: Sequence[BasisFlow]
) -> list[Array]:
    """The body's rows of each array that `modes_on_panels` needs."""
    frame, panels = setting.bodies[index], setting.hull.panels
    own, nudge = setting.on_body(index), _NUDGE * panels.extent
    own_gauss, points = np.repeat(own, 4), panels.gauss_points.reshape(-1, 3)

    def displace(at: Array, where: Array) -> Array:
        values = np.zeros((6 + frame.generalized, len(at), 3))
        values[: len(values) if shapes else 6, where] = _displacements(frame, shapes, at[where])
        return values

    def slope(at: Array, where: Array, along: Array) -> Array:
        return (displace(at + nudge * along, where) - displace(at - nudge * along, where)) / (
            2 * nudge
        )

    at_centroids, at_gauss = displace(panels.centroids, own), displace(points, own_gauss)
    m_terms = []
    for flow in flows:
        terms = dot(slope(panels.centroids, own, flow.velocity), panels.normals)
        terms += dot(at_centroids, flow.m_terms[:3].T)
        terms[:6] = _rigid_m_terms(setting, frame, flow) * own
        m_terms.append(terms)
    swelling = sum(slope(points, own_gauss, axis) @ axis for axis in np.eye(3)) if shapes else 0.0
    gauss_weights = dot(at_gauss, panels.gauss_vector_areas.reshape(-1, 3))
    return [at_centroids, *m_terms, gauss_weights, at_gauss[..., 2] + points[:, 2] * swelling]


def modes_on_panels(
    setting: Setting, flow: BasisFlow, shapes: Sequence[ModeShapes | None]
) -> Modes:
    hull, flows = setting.hull, (flow, uniform_flow(setting.hull, setting.course))
    by_body = [_body_modes(setting, index, own, flows) for index, own in enumerate(shapes)]
    displacements, m_terms, stream_m_terms, gauss_weights, lift = map(
        np.concatenate, zip(*by_body, strict=True)
    )
    return Modes(
        displacements=displacements,
        normals=dot(displacements, hull.panels.normals),
        m_terms=m_terms,
        stream_m_terms=stream_m_terms,
        gauss_weights=gauss_weights,
        buoyancy=hull.integrate(lift, gauss_weights) + _dry_buoyancy(setting, shapes),
        # One of several bodies does feel where it is, through the others' steady flow.
        slides=np.arange(len(m_terms)) < (2 if len(shapes) == 1 else 0),
    )
