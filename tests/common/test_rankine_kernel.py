"""The batched Rankine kernel against Hess and Smith's formula, taken one pair at a time."""

import math

import numpy as np
import pytest

from impulsea_common.compiling import cached_njit
from impulsea_common.geometry.panels import Panels, grid_quadrilaterals, norm
from impulsea_common.green.multipoles import FAR
from impulsea_common.green.rankine import assemble_rankine, panel_frames, source_panel

DIRECT = np.array([[1.0, 0, 1]])
OUTLINES = {
    "square": [(0, 0), (1, 0), (1, 1), (0, 1)],
    "strip": [(0, 0), (1, 0), (1, 0.001), (0, 0.001)],
    "triangle": [(0, 0), (0, 0), (1, 0), (0.2, 0.9)],
    "needle": [(0, 0), (1, 0), (1, 0.001), (1, 0.001)],
    "dart": [(0, 0), (1, 0.5), (0, 1), (0.4, 0.5)],
}


@cached_njit()
def fill_one_by_one(points, frames, out):
    for i in range(len(points)):
        for j in range(len(frames)):
            values = source_panel(frames, j, (points[i, 0], points[i, 1], points[i, 2]))
            out[0, i, j], out[1, i, j], out[2, i, j], out[3, i, j] = values


def one_by_one(points, frames):
    fill_one_by_one(points, frames, out := np.empty((4, len(points), len(frames))))
    return out


def batched(points, frames):
    out, rows = (
        np.zeros((4, 1, len(points), len(frames))),
        np.tile(np.eye(4, 5), (len(points), 1, 1)),
    )
    assemble_rankine(
        DIRECT, points, frames, rows, np.ones((4, 5, len(frames))), np.ones((1, 1)), out
    )
    return out[:, 0]


def tilted(outline, size, place):
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    return Panels((size * np.array(outline, float) @ turn[:2] + place)[None])


def around(panel, radii):
    directions = np.random.default_rng(2).normal(size=(len(radii), 3))
    radius = norm(panel.vertices - panel.centroids).max()
    return panel.centroids + directions * (radius * radii / norm(directions))[:, None]


@pytest.mark.parametrize("outline", OUTLINES.values(), ids=OUTLINES)
@pytest.mark.parametrize(("size", "place"), [(1, 0), (1e-3, 50), (4e3, 1e6)])
def test_multipoles_keep_their_stated_bound_at_any_scale_and_place(outline, size, place):
    panel = tilted(outline, size, place)
    points = around(panel, FAR * (1.001 + np.linspace(0, 2, 3000) ** 4))
    frames, distances = panel_frames(panel), norm(points - panel.centroids)
    errors = (batched(points, frames) - one_by_one(points, frames))[..., 0] / panel.areas
    assert np.abs(errors[0] * distances).max() < 1e-6
    assert (norm(errors[1:].T) * distances**2).max() < 5e-6


@pytest.mark.parametrize("outline", OUTLINES.values(), ids=OUTLINES)
def test_near_panels_are_exact_on_either_face_and_on_the_centroid(outline):
    panel = tilted(outline, 1, 3)
    faces = panel.centroids + np.outer([0, 1e-4, -1e-4], panel.normals)
    points = np.vstack([faces, around(panel, np.geomspace(0.01, 0.999 * FAR, 500))])
    frames = panel_frames(panel)
    assert np.allclose(batched(points, frames), one_by_one(points, frames), rtol=1e-8, atol=1e-10)


def ellipsoid(across):
    a, b = np.meshgrid(np.linspace(0, 2 * np.pi, 2 * across + 1), np.linspace(0, np.pi, across + 1))
    grid = np.stack([np.cos(a) * np.sin(b), 0.5 * np.sin(a) * np.sin(b), 0.02 * np.cos(b) - 1], -1)
    return Panels(grid_quadrilaterals(grid))


def test_the_dipoles_on_a_thin_closed_body_fill_half_of_all_directions():
    panels = ellipsoid(40)
    points, columns = panels.centroids[::37].copy(), np.zeros((1, 5, len(panels)))
    columns[0, [1, 2, 4]] = panels.normals.T * [[-1], [-1], [1]]
    out, rows = np.zeros((1, 1, len(points), len(panels))), np.ones((len(points), 1, 5))
    assemble_rankine(DIRECT, points, panel_frames(panels), rows, columns, np.ones((1, 1)), out)
    own = out[0, 0, np.arange(len(points)), np.arange(0, len(panels), 37)]
    assert np.abs(own) == pytest.approx(2 * math.pi)
    assert np.abs(out[0, 0].sum(axis=1) - own) == pytest.approx(2 * math.pi, rel=1e-6)


@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_reflections_weights_and_mirror_images_are_summed_into_what_was_there(precision):
    random, panels = np.random.default_rng(3), ellipsoid(15)
    frames, points = panel_frames(panels), panels.centroids[::29].copy()
    reflections = np.array([[1.0, 0, 1], [-1, -1.9, -2], [-1, -7, 0.5]])
    rows, columns = random.normal(size=(len(points), 2, 5)), random.normal(size=(2, 5, len(panels)))
    characters, parts = np.array([[1.0, 1], [1, -1]]), 0
    for sign, offset, weight in reflections:
        value, x, y, z = weight * one_by_one(points * [1, 1, sign] + [0, 0, offset], frames)
        parts += np.array([value, x, y, sign * z, -z])
    whole = np.einsum("pik,iks,kps->ips", rows, columns, parts).reshape(2, len(points), 2, -1)
    expected = np.einsum("cm,ipms->icps", characters, whole)
    out = np.full(expected.shape, 0.01, precision)
    assemble_rankine(reflections, points, frames, rows, columns, characters, out)
    errors = np.abs(out - 0.01 - expected).sum(axis=3)
    assert (errors < 1e-6 * np.abs(expected).sum(axis=3)).all()
