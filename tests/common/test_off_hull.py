"""Green's identity off the hull. A source inside the body is an exact flow outside it."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from impulsea_common.geometry.clearance import inside, nearest_on
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels, dot, grid_quadrilaterals, norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.green.off_hull import OffHull
from impulsea_common.green.pulsating import evaluate, waves_at
from impulsea_common.green.rankine import rigid_images

SOURCE, FREQUENCY = np.array([0.15, -0.1, -0.3]), 1.2


def hemisphere(count):
    down, around = np.meshgrid(*[np.linspace(0, math.pi / 2, count + 1)] * 2, indexing="ij")
    points = np.dstack(
        [np.cos(down) * np.cos(around), np.cos(down) * np.sin(around), -np.sin(down)]
    )
    quarter = Panels(grid_quadrilaterals(points.swapaxes(0, 1)))
    assert (dot(quarter.normals, quarter.centroids) < 0).all()
    return Hull(quarter, Symmetry(True, True))


def source_flow(points, depth):
    """(points, 4): the pulsating source's potential and velocity."""
    flow, offsets = np.zeros((len(points), 4), complex), points - SOURCE
    for sign, shift, _ in rigid_images(depth):
        apart = points * [1, 1, sign] + [0, 0, shift] - SOURCE
        inverse = 1 / norm(apart)[:, None]
        flow += np.hstack([inverse, -apart * [1, 1, sign] * inverse**3])
    radii = norm(offsets[:, :2])
    pairs = np.column_stack([radii, points[:, 2], np.full(len(points), SOURCE[2])])
    value, radial, rising, _ = evaluate(waves_at(FREQUENCY, depth, 9.0, min(depth, 3.0)), pairs).T
    return flow + np.column_stack([value, (radial / radii)[:, None] * offsets[:, :2], rising])


@pytest.mark.parametrize("depth", [math.inf, 1.6])
def test_the_flow_of_an_inner_source_is_recovered_right_up_to_the_hull(depth):
    hull, random = hemisphere(16), np.random.default_rng(1)
    on_hull = source_flow(hull.panels.centroids, depth)
    directions = random.normal(size=(60, 3))
    directions[:, 2] = -np.abs(directions[:, 2]) * (np.arange(60) % 2)
    directions /= norm(directions)[:, None]
    for radius, for_potential, for_velocity in (
        (1.0, 0.01, 0.06),
        (1.1, 0.01, 0.02),
        (4, 0.01, 0.01),
    ):
        points = (radius * directions).clip([-9, -9, -1.6], 9)
        off_hull = OffHull(SimpleNamespace(hull=hull, depth=depth), points)
        through = dot(on_hull[:, 1:], hull.panels.normals)
        (found,) = off_hull.flow(FREQUENCY, on_hull[None, :, 0], through[None])
        exact = source_flow(points, depth)
        errors = np.abs(found - exact)
        assert errors[:, 0].max() < for_potential * np.abs(exact[:, 0]).max()
        assert errors[:, 1:].max() < for_velocity * np.abs(exact[:, 1:]).max()


def test_points_are_placed_against_a_hull():
    hull, points = hemisphere(12), np.random.default_rng(2).uniform(-1.3, 1.3, (400, 3))
    points[:, 2] = np.minimum(points[:, 2], 0)
    points = points[np.abs(norm(points) - 1) > 0.01]
    assert (inside(hull, points) == (norm(points) < 1)).all()
    feet, owners = nearest_on(hull.panels, points)
    assert norm(points - feet) == pytest.approx(np.abs(norm(points) - 1), abs=0.005)
    assert norm(feet - hull.panels.centroids[owners]).max() < 0.1
