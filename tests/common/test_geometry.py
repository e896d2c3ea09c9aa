import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea.meshing.shapes import box, spheroid
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.surface_calculus import SurfaceCalculus
from impulsea_common.geometry.symmetry import Symmetry
from verify.bodies import wigley_hull
from verify.decks import QUADRANT


def test_a_triangle_may_repeat_any_vertex():
    corners = np.array([[0, 0, -1], [0, 3, -1], [3, 0, -1.0]])
    panels = Panels(corners[[[0, 0, 1, 2], [0, 1, 1, 2], [0, 1, 2, 2], [0, 1, 2, 0]]])
    assert np.allclose(panels.areas, 4.5) and np.allclose(panels.centroids, [1, 1, -1])
    assert np.allclose(panels.normals, [0, 0, 1])


def test_a_warped_panel_lies_in_the_plane_of_its_midpoints():
    panels = Panels(np.array([[[0, 0, 0.1], [0, 1, -0.1], [1, 1, 0.1], [1, 0, -0.1]]]))
    assert np.allclose(panels.flat_vertices[..., 2], 0) and panels.areas[0] == pytest.approx(1)


@given(st.booleans(), st.booleans(), st.integers(0, 99))
def test_classes_join_to_the_field_they_came_from(x, y, seed):
    symmetry = Symmetry(x, y)
    field = np.random.default_rng(seed).random((3, 5 * symmetry.order))
    assert np.allclose(symmetry.join(symmetry.split(field)), field)


def test_hydrostatics_of_an_offset_box_are_exact():
    whole = QUADRANT.mirror_vertices(box(10, 4, 2, 2, 1, 1)) + np.array([3, -1, 0])
    hull = Hull(Panels(whole), Symmetry(), origin_height=-0.5)
    statics = hydrostatics(hull)
    assert statics.volumes == pytest.approx([80] * 3) and hull.waterline.area == pytest.approx(40)
    assert statics.centre_of_buoyancy == pytest.approx([3, -1, -0.5])
    expected = np.zeros((6, 6))
    expected[2:5, 2:5] = 40 * np.outer([1, -1, -3], [1, -1, -3]) + np.diag(
        [0, 640 / 12 - 120, 4000 / 12 - 120]
    )
    expected[3:5, 5] = [-80, 0]
    assert np.allclose(statics.restoring(80, np.array([2, -1, 1])), expected)


def test_warped_panels_enclose_one_volume():
    volumes = hydrostatics(Hull(Panels(wigley_hull(80, 20, "I")), QUADRANT)).volumes
    assert np.ptp(volumes) < 1e-15 and 27 * volumes[0] == pytest.approx(0.0946, rel=4e-3)


def test_surface_gradient_on_a_sphere():
    panels = Hull(Panels(spheroid(2, 1, 3, 16, 16)), QUADRANT).panels
    exact = np.array([0, 0, 1]) - panels.normals[:, 2:] * panels.normals
    gaps = np.linalg.norm(SurfaceCalculus(panels).gradient(panels.centroids[:, 2]) - exact, axis=1)
    assert gaps @ panels.areas / panels.areas.sum() < 0.003
