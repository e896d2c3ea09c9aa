"""Nearest points and connected groups, against scipy's."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from impulsea_common.geometry import nearest
from impulsea_common.geometry.neighbours import connected_groups


@pytest.fixture(params=["small", "large", "huge"])
def either_size(request, monkeypatch):
    if request.param != "small":
        monkeypatch.setattr(nearest, "_MOST_PASSES", 0)
    if request.param == "huge":
        monkeypatch.setattr(nearest, "_MOST_SWEPT", 0)


@pytest.mark.parametrize(
    ("size", "axes", "count"), [(1, 3, 1), (3, 3, 8), (500, 2, 1), (500, 3, 24)]
)
def test_the_nearest_points_are_found_far_from_the_origin(either_size, size, axes, count):
    points, targets = np.split(np.random.default_rng(0).normal(6e6, 1, (size + 90, axes)), [size])
    distances, found = nearest.nearest_few(points, targets, count)
    expected = cKDTree(points).query(targets, k=list(range(1, min(size, count) + 1)))
    assert np.array_equal(found, expected[1])
    assert distances == pytest.approx(expected[0], rel=1e-12)
    for some in (points, points[:0]):
        assert nearest.nearest(some, targets[:0])[1].shape == (0,)


def test_a_neighbour_is_found_only_within_reach():
    points, targets = np.split(np.random.default_rng(0).random((3000, 3)), 2)
    expected = cKDTree(points).query(targets)[0] < 0.05
    assert 0.2 < expected.mean() < 0.8
    assert np.array_equal(nearest.has_neighbour(points, targets, 0.05), expected)


def test_every_point_within_its_tolerance_is_found(either_size):
    random = np.random.default_rng(1)
    points = np.repeat(random.normal(size=(300, 3)), random.integers(1, 5, 300), axis=0)
    points += 1e-3 * random.normal(size=points.shape)
    tolerances = random.uniform(0, 6e-3, len(points))
    distances, found = nearest.coinciding(points, tolerances, 8)
    expected = cKDTree(points).query_ball_point(points, tolerances, return_sorted=True)
    close = distances < tolerances[:, None]
    assert [sorted(row[kept]) for row, kept in zip(found, close, strict=True)] == list(expected)


@pytest.mark.parametrize("links", [0, 300, 1000, 3000, "chain"])
def test_groups_are_labelled_as_scipy_labels_them(links):
    random = np.random.default_rng(2)
    order = random.permutation(2000)
    pairs = (order[1:], order[:-1]) if links == "chain" else random.integers(2000, size=(2, links))
    matrix = coo_array((np.ones(len(pairs[0])), tuple(pairs)), shape=(2000, 2000))
    expected = connected_components(matrix, directed=False)[1]
    assert np.array_equal(connected_groups(2000, *pairs), expected)
