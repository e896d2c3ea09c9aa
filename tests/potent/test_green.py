import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from impulsea_common.geometry.panels import Panels
from impulsea_common.green.rankine import assemble_rankine, panel_frames, source_panel
from potent.green.bed_tables import BedTables
from potent.green.filters import LateFade, ShortWaveFilter
from potent.green.function import GreenFunction, evaluate
from potent.green.memory_kernel import BY_TIME, BY_X, BY_Y, VALUE
from verify.slow_green import deep_memory, finite_instantaneous, gauss_rule
from verify.studies.green import deep_error, finite_error

BED = BedTables(1.0, 1.0, 4.0, 0.4, 23.0)
PANELS = Panels(
    np.array(
        [
            [[0, 0, -1], [0.1, 1, -1.2], [1.2, 0.9, -1.1], [1, 0, -0.8]],
            [[0, 0, -1], [0, 1, -2], [0, 1, -2], [1, 0, -1.5]],
        ]
    )
)


@given(st.floats(0.01, 1), st.floats(0, 40))
@example(1.0, 0.0)
@example(1.0, 13.6)
@example(0.002, 13.6)
@example(0.002, 120.0)
def test_deep_memory_matches_slow_quadrature(mu, start):
    assert deep_error(mu, start) < 1e-5


@given(st.floats(0, 4), st.floats(-1, -0.05), st.floats(-1, -0.05), st.floats(0, 20))
def test_finite_depth_memory_matches_slow_quadrature(offset, z, zeta, start):
    assert finite_error(BED, 0.4, offset, z, zeta, start) < 1e-4


@given(st.floats(0, 4), st.floats(-1, -0.05), st.floats(-1, -0.05))
def test_finite_depth_instantaneous_part_matches_slow_quadrature(distance, z, zeta):
    point, source = np.array([[distance, 0, z]]), np.array([[0, 0, zeta]])
    smooth = evaluate(GreenFunction(bed=BED).smooth_instantaneous(), point, source)[
        [0, 1, 3, 4], 0, 0
    ]
    image = np.hypot(distance, z + zeta)
    exact = np.array([-1 / image, distance / image**3, *[(z + zeta) / image**3] * 2])
    assert np.allclose(
        smooth + exact, finite_instantaneous(distance, z, zeta, 1.0), rtol=0, atol=3e-5
    )


def test_a_deep_bed_makes_no_difference():
    point, source = np.array([[1.0, 0.5, -0.3]]), np.array([[0, 0, -0.1]])
    far = GreenFunction(bed=BedTables(3000.0, 1.0, 2.0, 0.0, 6.0))
    assert np.allclose(
        evaluate(far.at(5.0), point, source),
        evaluate(GreenFunction().at(5.0), point, source),
        atol=1e-5,
    )


def test_a_batch_that_mixes_every_branch_gives_each_pair_its_own_value():
    random = np.random.default_rng(3)
    sources = random.uniform([-2, -2, -1], [2, 2, 0], (300, 3)) ** 3
    point, instant = (
        np.array([[0.1, 0.2, -0.01]]),
        GreenFunction(np.array([0.03, -0.04, 0])).at(11.0),
    )
    alone = np.concatenate([evaluate(instant, point, source[None]) for source in sources], axis=2)
    assert np.allclose(evaluate(instant, point, sources), alone, rtol=1e-5, atol=1e-7)
    offset = point[0] - sources[7] + [0.33, -0.44, 0]
    radial = deep_memory(np.hypot(*offset[:2]), point[0, 2] + sources[7, 2], 11.0)[1]
    assert alone[[BY_X, BY_Y], 0, 7] == pytest.approx(
        radial * offset[:2] / np.hypot(*offset[:2]), rel=1e-3
    )


@pytest.mark.parametrize(
    "short_waves", [ShortWaveFilter(0.05, 0.02, 3.0), LateFade(0.05, 2.0, 9.0)]
)
def test_a_filtered_function_keeps_its_time_derivative(short_waves):
    def at(time):
        return evaluate(
            GreenFunction(filter=short_waves).at(time),
            np.array([[0.5, 0, -0.1]]),
            np.array([[0, 0, -0.1]]),
        )[:, 0, 0]

    assert (at(2.005) - at(1.995))[VALUE] / 0.01 == pytest.approx(at(2.0)[BY_TIME], rel=2e-3)


def rankine(point, panel):
    """The potential and its gradient."""
    out, columns = np.zeros((4, 1, 1, 1)), np.ones((4, 6, 1))
    frames = panel_frames(PANELS)[panel : panel + 1]
    assemble_rankine(
        np.array([[1.0, 0, 1]]),
        point[None],
        frames,
        np.eye(6)[None, :4].copy(),
        columns,
        np.ones((1, 1)),
        out,
    )
    return out.ravel()


@given(st.integers(0, 1), st.integers(0, 9999))
def test_rankine_integrals_match_slow_quadrature(panel, seed):
    random = np.random.default_rng(seed)
    normal, offset = PANELS.normals[panel], random.normal(size=3) * random.choice([0.5, 30])
    point = PANELS.centroids[panel] + offset + normal * np.copysign(0.1, offset @ normal)
    u, weights = gauss_rule(1.0, 0)
    a, b, c, d = PANELS.flat_vertices[panel]
    s, t = u[:, None, None], u[None, :, None]
    arms = point - ((1 - s) * (1 - t) * a + s * (1 - t) * b + s * t * c + (1 - s) * t * d)
    areas = np.linalg.norm(
        np.cross((1 - t) * (b - a) + t * (c - d), (1 - s) * (d - a) + s * (c - b)), axis=2
    )
    distances, areas = np.linalg.norm(arms, axis=2), areas * np.outer(weights, weights)
    slow = [(areas / distances).sum(), *-np.einsum("st,stk->k", areas / distances**3, arms)]
    exact = source_panel(panel_frames(PANELS), panel, tuple(point))
    assert np.allclose(exact, slow, rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize("panel", [0, 1])
def test_a_panel_sees_itself_from_the_fluid(panel):
    centroid, normal = PANELS.centroids[panel], PANELS.normals[panel]
    assert np.allclose(
        rankine(centroid, panel), rankine(centroid - 1e-7 * normal, panel), atol=1e-5
    )
    assert rankine(centroid, panel)[1:] @ normal == pytest.approx(2 * np.pi)
