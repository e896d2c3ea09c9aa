"""The panelled free surface, against quadrature, identities, the Green function and the tank."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import KDTree

import impulsea
from impulsea.meshing.shapes import grid_panels, hemisphere
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.green.elementary import BATCH
from impulsea_common.solution import Quantity
from potent.rankine import forcing
from potent.rankine.cells import Cells, automatic_size, cells_round
from potent.rankine.growth import has_grown
from potent.rankine.identity import identities
from potent.rankine.polygons import Spread, cell_influences, outlines_of
from potent.rankine.riding import Riding
from potent.rankine.running import without_sliver
from potent.rankine.stencils import stencils_on
from verify.bodies import HALF, catamaran, moonpool_cylinder, transom_hull, wigley_hull
from verify.decks import QUADRANT, error
from verify.free_modes import late_growth, sea_of
from verify.ships import GRAVITY
from verify.studies.surface import curves_at_rest, gaps_between, timman_newman
from verify.towing import KCS

LENGTH = 100.0
ROOT = np.sqrt(GRAVITY / LENGTH)
LOADING = impulsea.Loading(centre_of_gravity=-1.0, radii_of_gyration=(4, 25, 25))
WIGLEY = impulsea.Mesh(LENGTH * wigley_hull(40, 6), symmetry="xy")
TRANSOM = impulsea.Mesh(LENGTH * transom_hull(30, 6) + [17.0, 0, 0], symmetry="y")


def speed(froude):
    return froude * LENGTH * ROOT


def by_quadrature(corners, centre, point):
    """Of 1 / r and z / r^3, times 1, x and y from the centre, over a fan of triangles."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    u, v = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)
    total = np.zeros((2, 3))
    for second, third in zip(corners[1:-1] - corners[0], corners[2:] - corners[0], strict=True):
        at = corners[0] + u[..., None] * (second + v[..., None] * (third - second))
        area = abs(np.linalg.det([second, third])) * u * np.outer(weights, weights) / 4
        distance = np.sqrt(((at - point[:2]) ** 2).sum(axis=-1) + point[2] ** 2)
        kernels = area / distance, area * abs(point[2]) / distance**3
        total += np.einsum("kuv,uvm->km", kernels, np.dstack([u**0, at - centre]))
    return total


def by_kernel(polygon, points):
    """(points, 2, 3), as `by_quadrature`. Each moment goes to a neighbour of its own."""
    outlines = outlines_of(Cells(np.array([polygon]), Symmetry(), None, 1.0))
    spread = Spread(np.array([0, 3, 3, 3]), np.arange(3), np.eye(3))
    return cell_influences(np.array([[1.0, 0, 1]]), points, outlines, spread, float).T


@given(st.integers(0, 10**6), st.floats(0, 25))
def test_a_cells_integrals_match_quadrature_near_and_far(seed, distance):
    random = np.random.default_rng(seed)
    polygon = shapely.multipoints(random.uniform(-1, 1, (7, 2)) * [1, 0.5]).convex_hull
    point = np.append(distance * random.uniform(-1, 1, 2), -0.3 - distance * random.random())
    corners = shapely.get_coordinates(polygon)[:-1]
    expected = by_quadrature(corners, polygon.centroid.coords[0], point)
    plain, moments = np.split(by_kernel(polygon, point[None])[0] / expected[:, :1], [1], axis=1)
    assert plain == pytest.approx(1, rel=1e-3)
    # Far off, the moments lack the cell's skewness. It is up to 2 long.
    assert moments == pytest.approx(expected[:, 1:] / expected[:, :1], abs=5e-3)


def test_a_repeated_corner_changes_nothing():
    corners = np.random.default_rng(2).random((4, 2)) * 0.3 + [[0, 0], [1, 0], [1, 1], [0, 1]]
    point = np.array([[0.3, 1.7, 0.0]])
    once, twice = (by_kernel(shapely.Polygon(corners.repeat(n, axis=0)), point) for n in (1, 2))
    assert twice == pytest.approx(once)


def test_a_cell_of_many_corners_acts_as_a_disc_on_its_axis():
    """A whole batch, from the cell's own centroid to far below. Its size would overflow a plain
    product of its edges' terms.
    """
    radius, depths = 1e4, np.append(0, np.geomspace(1, 3e5, BATCH - 1))
    disc = shapely.Point(0, 0).buffer(radius, quad_segs=200)
    sources, dipoles = by_kernel(disc, np.outer(depths, [0, 0, -1]))[..., 0].T
    slant = np.hypot(radius, depths)
    assert sources == pytest.approx(2 * np.pi * (slant - depths), rel=1e-4)
    assert dipoles == pytest.approx(2 * np.pi * (1 - depths / slant), rel=3e-4)


@pytest.mark.parametrize(
    ("vertices", "symmetry"),
    [
        (transom_hull(30, 6) + np.array([3.0, 0, 0]), HALF),
        (catamaran(24, 4), QUADRANT),
        (moonpool_cylinder(0.4, 0.5, 8, 4), QUADRANT),
    ],
    ids=["transom", "catamaran", "moonpool"],
)
def test_cells_cover_the_water_once_and_give_true_slopes(vertices, symmetry):
    hull = Hull(Panels(vertices), symmetry)
    cells = cells_round(hull, 1.5 * automatic_size(hull))
    window = shapely.box(-6, -6, 6, 6)
    waterplane = hull.panels.vector_areas[:, 2].sum()
    covered = shapely.area(shapely.intersection(cells.whole, window)).sum()
    assert window.area - covered == pytest.approx(waterplane, rel=2e-3)
    near, (x, y, _) = cells.distances < 0.3, cells.centroids.T
    slopes = stencils_on(cells).gradient(np.sin(2 * x + y))[near, :2]
    exact = np.outer(np.cos(2 * x + y), [2, 1])[near]
    assert np.sqrt(np.mean((slopes - exact) ** 2)) < 0.01


@pytest.fixture(scope="module")
def sea():
    return sea_of(TRANSOM, speed=speed(0.35), cell_size=4.0)


@pytest.mark.parametrize("kind", [0, 1])
def test_no_mode_grows_behind_a_transom(sea, kind):
    assert np.linalg.eigvals(sea.dynamics(kind).matrix()).real.max() < 0
    assert late_growth(sea, kind) < 1


def test_the_march_is_the_trapezoidal_rule(sea):
    dynamics, step = sea.dynamics(0), 0.3
    start = np.random.default_rng(1).standard_normal((2 * len(sea.cells), 2))
    half, unit = dynamics.matrix() * step / 2, np.eye(len(start))
    expected = np.linalg.solve(unit - half, (unit + half) @ start)
    assert error(next(dynamics.marched(start, step)), expected) < 1e-4


@pytest.mark.parametrize("heading", [180, 20])
def test_waves_from_one_march_equal_a_solution_at_each_frequency(sea, heading):
    model = impulsea.solve(TRANSOM, speed=speed(0.35), cell_size=4.0, modes=[], headings=heading)
    diffraction, symmetry = model._solution.diffraction, sea.setting.hull.symmetry
    train, count = sea.setting.wave_train(heading), diffraction.wavenumbers.shape[1]
    for node in (2 * count // 3, count - 1):
        k = diffraction.wavenumbers[0, [node]]
        elevation = forcing.on_cells(sea, train, k)
        whole = forcing.waves(sea, train, k, elevation) + Riding(sea).carried(train, k, elevation)
        expected = 0
        for kind in sea.classes:
            own, dynamics = whole.in_class(symmetry, kind), sea.dynamics(kind)
            turning = 1j * train.encounter.frequency(k) * np.eye(2 * len(sea.cells))
            state = np.linalg.solve(turning - dynamics.matrix(), dynamics.rates(own))
            potential = dynamics.on_hull(own.normal_velocity, state)[:, 0]
            expected = expected + np.kron(symmetry.characters[kind], potential)
        assert error(diffraction.scattered[Quantity.POTENTIAL][0, node], expected) < 0.02


@settings(max_examples=20)
@given(st.floats(0.03, 0.3), st.floats(1, 9))
def test_growth_is_told_from_decay(rate, frequency):
    """The least rate doubles the amplitude in a quarter of the record."""
    times = np.linspace(0, 100, 400)
    beats = 1.1 + np.cos(frequency * times)
    assert has_grown(beats * np.exp(2 * rate * times), True)
    assert not has_grown(beats * np.exp(-rate * times), True)


@pytest.mark.parametrize("depth", [np.inf, 30.0])
def test_at_rest_it_agrees_with_the_green_function(depth):
    mesh = impulsea.Mesh(hemisphere(10.0, 16, 16), symmetry="xy")
    ours, green = (
        curves_at_rest(mesh, np.linspace(0.5, 1.3, 9), LOADING, depth=depth, free_surface=method)
        for method in ("panels", "green")
    )
    assert gaps_between(ours[:, :3], green[:, :3]).max() < 0.015


def test_cells_under_a_rigid_lid_act_as_the_hulls_mirror_image():
    """In sway, where constant cells would be half a per cent out."""
    hull = Hull(Panels(wigley_hull(40, 6)), QUADRANT)
    cells, count = cells_round(hull, automatic_size(hull)), len(hull.sector)
    normals = hull.symmetry.split(hull.panels.normals[:, 1])
    kind = np.abs(normals).sum(axis=1).argmax(keepdims=True)
    (identity,) = identities(hull, cells, stencils_on(cells), np.inf, kind)
    ours = np.linalg.solve(identity.dipoles, identity.sources[:, :count] @ normals[kind[0]])
    # The same panels with their image in z = 0, far under any surface.
    doubled = np.concatenate([hull.sector.vertices, hull.sector.vertices[:, ::-1] * [1, 1, -1]])
    deep = Hull(Panels(doubled - [0, 0, 100]), QUADRANT)
    (alone,) = identities(deep, cells, stencils_on(cells), np.inf, kind)
    exact = alone.transfer()[:count, : 2 * count] @ np.tile(normals[kind[0]], 2)
    weights = normals[kind[0]] * hull.sector.areas
    assert weights @ ours[:count] == pytest.approx(weights @ exact, rel=2e-3)


def test_twin_hulls_get_the_same_cells_at_any_scale():
    one = QUADRANT.mirror_vertices(wigley_hull(24, 4))
    whole = np.concatenate([one + np.array(shift) for shift in ([0.1, 0.3, 0], [-0.3, -0.2, 0])])
    hulls = [Hull(Panels(scale * whole), Symmetry()) for scale in (1, 3.7, 0.3048, 100, 7)]
    first, *others = (
        cells_round(hull, hull.panels.extent / 18).centroids / hull.panels.extent for hull in hulls
    )
    for centroids in others:
        assert KDTree(first).query(centroids)[0].max() < 1e-4


def test_a_bevel_left_by_a_thin_transom_is_eased_out_of_the_water():
    """A flat bottom that rises at 1 in 10 to a transom 0.003 deep, whose foot is cut off."""
    x, z = np.array([[-0.5, -0.5, -0.495, -0.03, 0.5], [0.02, 0, -0.0035, -0.05, -0.05]])[..., None]
    bottom = grid_panels(x, np.array([0, 0.1]), z)
    hull = Hull(Panels(bottom[1:]), HALF)
    eased = without_sliver(bottom.reshape(-1, 3), hull, np.array([1.0, 0, 0])).reshape(-1, 4, 3)
    assert eased[1, :, 2].min() == pytest.approx(0, abs=6e-4)
    assert eased[3] == pytest.approx(bottom[3])


def test_timman_and_newmans_relations_hold():
    model = impulsea.solve(WIGLEY, speed=speed(0.3), modes=["heave", "pitch"], headings=[])
    assert max(timman_newman(model, ROOT * np.linspace(2, 5, 7))) < 0.05


def test_a_hull_with_a_transom_rides_long_waves():
    model = impulsea.solve(TRANSOM, speed=speed(0.3), modes=["surge", "heave", "pitch"])
    k = 2 * np.pi / (LENGTH * np.array([20, 50]))
    results = model.responses(np.sqrt(GRAVITY * k), LOADING, drift=True)
    motions = abs(results["rao"].sel(heading=180))
    assert motions.sel(mode="heave").values == pytest.approx(1, abs=0.03)
    assert motions.sel(mode="pitch").values == pytest.approx(k, rel=0.04)
    assert np.abs(results["added_resistance"].values).max() < 0.15 * 1025 * GRAVITY * 15**2 / LENGTH


def test_the_kcs_runs_and_moves_as_in_the_tank(reference):
    model = KCS.solve()
    errors = KCS.errors(lambda lengths: KCS.responses(model, lengths, drift=True))
    assert (errors < [0.09, 0.07, 0.2]).all()
    results = model.responses([0.5])
    # KRISO's calm-water test.
    assert float(results["sinkage"]) == pytest.approx(230 * 1.394 / 727.86, rel=0.15)
    assert float(results["trim"]) == pytest.approx(0.169, abs=0.05)
    assert results.attributes["attitude"] == "running"
    assert not model._solution.surface.outflow.points[:, 2].any(), "a sliver of transom is wet"


def test_a_hull_too_fast_to_cut_again_is_solved_as_it_floats(reference):
    model = impulsea.solve(KCS.mesh(300), speed=28.0, modes=["heave"], cell_size=8.0)
    results = model.responses([0.5])
    assert results.attributes["attitude"] == "static"
    assert any("as it floats at rest" in warning for warning in results.warnings)
