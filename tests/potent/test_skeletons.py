"""Compression in space, against slow quadrature and against the exact sums."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impulsea.meshing.shapes import box, hemisphere, revolved
from impulsea_common.solution import Quantity
from impulsea_common.units import Scales
from potent.core import factoring
from potent.core.factoring import Factored
from potent.core.skeleton import choose_skeleton
from potent.frequency import reduced
from potent.green.function import GreenFunction, evaluate
from potent.green.wave_products import add_wave_products
from potent.integrals import skeletons
from potent.integrals.skeletons import TOLERANCE, SkeletonFinder
from potent.integrals.wave_terms import WaveTerms
from potent.running import checkpoints
from verify.bodies import cone, wigley_hull
from verify.decks import DOUBLE_BODY, SOURCES, Deck, error
from verify.trapped_water import moonpool

EVERYTHING, FREQUENCIES = "1 1 1 0", "DOMAIN = frequency\nFREQUENCIES = 0.5 3"
BARGE = Deck(
    box(100, 30, 10, 12, 4, 4),
    scales=Scales(100, 9.81),
    placement="300 -40 0 20",
    headings=(150,),
    depth=13,
)


def with_keys(deck, keys):
    return replace(deck, keys=f"{deck.keys}\n{keys}")


def test_wave_products_are_the_integral_that_defines_them():
    readings = np.random.default_rng(0).uniform([-1, -1, 0.3, *[-1] * 4], 1, (5, 7))
    nodes, weights = np.polynomial.legendre.leggauss(300)
    k, angle = 25 * (1 + nodes)[:, None], np.linspace(0, 2 * np.pi, 256, endpoint=False)
    exponents = np.array([1j * k * np.cos(angle), 1j * k * np.sin(angle), -k + 0 * angle])
    fields = np.exp(np.tensordot(readings[:, :3], exponents, 1))
    fields *= readings[:, 3, None, None] + np.tensordot(readings[:, 4:], exponents, 1)
    spectrum = 25 * weights[:, None] * (1 - np.exp(-3.0 * k)) / k / len(angle)
    found = np.zeros((5, 5))
    add_wave_products(readings, readings.T.copy(), 3.0, found)
    assert error(found, np.einsum("ika,jka,kz->ij", fields, fields.conj(), spectrum)) < 1e-8


class VectorProducts:
    def __init__(self, vectors):
        self.vectors = vectors

    def __call__(self, first, second):
        return self.vectors[first] @ self.vectors[second].T

    def squares(self):
        return np.square(self.vectors).sum(axis=1)


@settings(max_examples=20)
@given(st.integers(1, 400), st.sampled_from([1e-2, 1e-4]), st.integers(0, 99))
def test_a_skeleton_gives_every_vector_within_the_tolerance(count, tolerance, seed):
    random = np.random.default_rng(seed)
    vectors = random.normal(size=(count, 200)) * 0.9 ** np.arange(200)
    vectors[1::7], sizes = 0.0, random.uniform(0.1, 1, count)
    found = choose_skeleton(VectorProducts(vectors * sizes[:, None]), sizes, tolerance, 3)
    misfits = np.linalg.norm(found.weights @ vectors[found.chosen] - vectors, axis=1)
    assert (sizes * misfits).max() < 1.05 * tolerance and len(found) < 130


def test_one_skeleton_gives_the_green_function_at_any_time_and_speed():
    surface = Deck(hemisphere(1, 14, 14)).solver().surface
    terms = WaveTerms.of_identity(surface)
    rows, points = SkeletonFinder(surface, np.inf).find(terms).rows, surface.field_points
    assert len(rows) < 0.4 * len(points)
    instants = (
        GreenFunction(np.array([speed, 0, 0])).at(time)
        for time, speed in ((0.3, 0.0), (2.0, 0.0), (9.0, 0.0), (1.5, 0.4), (6.0, -0.2))
    )
    exact = np.array([evaluate(each, points, surface.centroids)[0] for each in instants])
    assert error(rows.weights @ exact[:, rows.chosen], exact) < 3 * TOLERANCE


@pytest.mark.parametrize("kind", [np.float32, np.complex64])
@pytest.mark.parametrize(("fewest", "is_reused"), [(0, False), (0, True), (99, False), (99, True)])
def test_each_way_of_factoring_solves(monkeypatch, kind, fewest, is_reused):
    monkeypatch.setattr(factoring, "FEWEST_REAL", fewest)
    monkeypatch.setattr(factoring, "FEWEST_COMPLEX", fewest)
    random = np.random.default_rng(0)
    matrix = 5 * np.eye(9) + random.normal(size=(9, 9)) * (1 if kind is np.float32 else 1j)
    answers = [random.normal(size=shape) for shape in ((2, 3, 9), (0, 9), (1, 9))]
    factored = Factored(matrix.astype(kind), is_reused=is_reused)
    found = factored.solve_each(*((each @ matrix.T).astype(kind) for each in answers))
    assert all(np.allclose(*pair, atol=1e-4) for pair in zip(found, answers, strict=True))
    assert np.allclose(factored.solve(2j * answers[0] @ matrix.T), 2j * answers[0], atol=1e-4)


def assert_within_the_bound(deck):
    """Velocities and sources favour the short waves, which are fitted least."""
    found, expected = (with_keys(deck, f"COMPRESSION = {key}").solve() for key in ("on", "off"))
    for name, values in expected.radiation.fields.history.items():
        bound = (5 if name is Quantity.POTENTIAL else 15) * TOLERANCE
        assert 0 < error(found.radiation.fields.history[name], values) < bound
        assert error(*(each.diffraction.scattered[name] for each in (found, expected))) < bound


RADII = np.linspace(0, 1, 9)
AT_REST = {
    "hemisphere": Deck(hemisphere(1, 12, 12), depth=2, headings=(30,)),
    "flare": Deck(cone(60, 10, 10), flags=EVERYTHING, headings=(0,)),
    "shallow barge": replace(BARGE, flags="0 1 1 0"),
    "plate": Deck(revolved(RADII, 0 * RADII - 0.3, 8), headings=(0,), keys="NPDIPOLE = (1 64)"),
    "damping lid": moonpool(4, 4, keys="GAP_DAMPING = 0.1", modes=(1, 3), headings=(150,)),
}


@pytest.mark.parametrize("name", AT_REST)
def test_compression_in_time_keeps_its_bound_against_the_exact_sum(name):
    assert_within_the_bound(AT_REST[name])


def test_late_lags_keep_less_of_the_skeleton_as_the_filter_sinks():
    (kernel,) = with_keys(Deck(cone(60, 10, 10)), "COMPRESSION = on").solver()._march._compressed
    assert kernel.schedule[0].narrowing is None
    assert len(kernel.schedule[-1].narrowing.rows) < 0.7 * len(kernel.skeletons.rows)


def test_compression_keeps_its_bound_at_speed():
    hull = wigley_hull(20, 4)
    assert_within_the_bound(
        Deck(hull, flags=EVERYTHING, speed=0.3, headings=(150,), keys=DOUBLE_BODY)
    )


@pytest.mark.parametrize("name", AT_REST)
def test_updates_in_frequency_keep_the_bound_against_whole_matrices(name):
    deck = AT_REST[name]
    keys = FREQUENCIES.replace("0.5 3", "0.3 1.5") if "barge" in name else FREQUENCIES
    assert_within_the_bound(with_keys(deck, keys))


def test_a_frequency_whose_iteration_fails_is_solved_whole(monkeypatch):
    monkeypatch.setattr(reduced, "_largest_change", lambda *_: 1.0)
    deck = Deck(hemisphere(1, 6, 6), flags=SOURCES, keys=FREQUENCIES)
    found, expected = (with_keys(deck, f"COMPRESSION = {key}").solve() for key in ("on", "off"))
    assert np.array_equal(
        *(each.radiation.fields.history[Quantity.POTENTIAL] for each in (found, expected))
    )


def test_a_fine_mesh_is_compressed_tenfold_and_its_cost_is_known_beforehand():
    solver = Deck(hemisphere(1, 24, 24), headings=(0,)).solver()
    *_, rough = solver.summary(is_rough=True)
    assert "_march" not in vars(solver) and "Estimated need" in rough
    found = solver._march._compressed[0].skeletons.shape
    assert solver.workload.shapes[0].kept == pytest.approx(found, rel=0.25)
    assert solver.plan.share < 0.1


def test_a_checkpoint_of_another_skeleton_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "_SOONEST", 0)
    monkeypatch.setattr(checkpoints, "_SHARE_OF_TIME", 1e9)
    deck = Deck(hemisphere(1, 6, 6), times="0.3 6 0 0", keys="COMPRESSION = on")

    def resumed():
        saved = checkpoints.Checkpoints(tmp_path / "saved")
        saved.load()
        return deck.solver().solve(saved).radiation.fields.history[Quantity.POTENTIAL]

    first = deck.solver().solve(checkpoints.Checkpoints(tmp_path / "saved"))
    expected = first.radiation.fields.history[Quantity.POTENTIAL]
    assert error(resumed(), expected) < 1e-6
    monkeypatch.setattr(skeletons, "TOLERANCE", 2 * TOLERANCE)
    assert 0 < error(resumed(), expected) < 10 * TOLERANCE
