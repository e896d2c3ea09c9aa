"""Each quick way of working something out, against its plain form or another library's."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.optimize import linear_sum_assignment
from scipy.special import exp1

from impulsea.meshing.shapes import box
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.modes import rigid_components
from impulsea_common.waves.dispersion import wave_frequency
from impulsea_common.waves.impulsive import ImpulsiveWave
from respon.forces.haskind_sums import HaskindSums
from respon.forces.wave_sums import PressureSums, VelocitySums
from respon.natural_periods import _best_pairings
from respon.output.tables import rows
from respon.transforms import kept
from respon.transforms.filon import filon_weights
from respon.transforms.spline import Spline
from respon.transforms.synthesis import synthesise
from respon.transforms.tails import _exponential_integral
from verify.bodies import wigley_hull
from verify.decks import QUADRANT, Deck

HEADINGS = (0.0, 37.0, 90.0, 143.0, 200.0)
# Out of order, from the longest waves to some far shorter than a panel.
WAVENUMBERS = np.random.default_rng(0).permutation(np.geomspace(1e-6, 300, 90))
BARGE = box(3, 1, 0.5, 4, 2, 2)
HULLS = {
    "two planes": Deck(wigley_hull(8, 3)),
    "over a bed": Deck(BARGE, depth=0.6, placement="0 0 0 20"),
    "off the origin": Deck(QUADRANT.mirror_vertices(BARGE) + np.array([9, -4, 0]), Symmetry()),
}


@pytest.fixture(scope="module", params=HULLS)
def run(request):
    return HULLS[request.param].prepare()


def gap(found, expected):
    """At each wavenumber, over the size of the terms that were summed."""
    return (np.abs(found - expected.sum(axis=-1)) / np.abs(expected).sum(axis=-1)).max()


def test_sums_of_the_wave_match_those_point_by_point(run):
    setting, rng = run.setting, np.random.default_rng(1)
    hull, panels = setting.hull, setting.hull.panels
    at_gauss, weights = rng.normal(size=(3, 4 * len(panels))), rng.normal(size=(2, len(panels)))
    vectors = rng.normal(size=(len(panels), 3))
    pressures = PressureSums(hull, setting.depth, at_gauss)
    velocities = VelocitySums(hull, setting.depth, weights, vectors)
    for train in map(setting.wave_train, HEADINGS):
        for k in (WAVENUMBERS[:7], WAVENUMBERS):
            plain = train.pressure(k, panels.gauss_points.reshape(-1, 3))[:, None] * at_gauss
            assert gap(pressures(train, k), plain) < 1e-9
            plain = train.velocity_along(k, panels.centroids, vectors)[:, None] * weights
            assert gap(velocities(train, k), plain) < 1e-9


def test_forces_that_vanish_by_symmetry_are_exactly_zero():
    run = HULLS["two planes"].prepare()
    panels = run.setting.hull.panels
    weights = rigid_components(
        panels.gauss_points.reshape(-1, 3), panels.gauss_vector_areas.reshape(-1, 3)
    )
    forces = PressureSums(run.setting.hull, np.inf, weights)
    for heading, idle in ((180, [1, 3, 5]), (90, [0, 4, 5])):
        moved = forces(run.setting.wave_train(heading), WAVENUMBERS).any(axis=0)
        assert np.flatnonzero(~moved).tolist() == idle


def test_a_mode_that_moves_no_water_feels_no_wave(run):
    setting, k = run.setting, WAVENUMBERS[:3]
    panels, train = setting.hull.panels, setting.wave_train(30.0)
    idle = np.zeros((1, len(panels)))
    velocities = VelocitySums(setting.hull, setting.depth, idle, panels.normals)
    assert not velocities(train, k).any() and velocities(train, k[:0]).shape == (0, 1)
    sums = HaskindSums(setting, idle)
    forces = sums.forces([30.0], k, lambda chosen, count: np.ones((len(chosen), 0, count), complex))
    assert forces.shape == (1, 3, 1) and not forces.any()


@pytest.mark.parametrize(("precision", "tolerance"), [(np.complex64, 1e-6), (complex, 1e-7)])
def test_haskind_sums_match_those_panel_by_panel(run, precision, tolerance):
    setting, rng, k = run.setting, np.random.default_rng(2), WAVENUMBERS
    panels = setting.hull.panels
    potentials = (rng.normal(size=(2, len(k), len(panels), 2)) @ [1, 1j]).astype(precision)
    sums = HaskindSums(setting, rng.normal(size=(2, len(panels))))
    arranged = sums.arranged(potentials).swapaxes(0, 1)
    found = sums.forces(HEADINGS, k, lambda chosen, count: arranged[chosen, :, :count])
    for forces, train in zip(found, map(setting.wave_train, HEADINGS), strict=True):
        fluxes = train.velocity_along(k, panels.centroids, panels.vector_areas)
        rates = 1j * wave_frequency(k, setting.depth)[:, None]
        assert gap(forces, potentials.swapaxes(0, 1) * (rates * fluxes)[:, None]) < tolerance


@pytest.mark.parametrize(("heading", "part"), [(150, 0), (20, 1), (20, 2), (20, 3)])
def test_synthesis_by_blocks_matches_the_plain_one(heading, part):
    setting = Deck(wigley_hull(4, 2), speed=0.3).prepare().setting
    train, points = setting.wave_train(heading), setting.hull.panels.centroids
    wave, times = ImpulsiveWave(train, part, points, 0.1), 0.1 * np.arange(-200, 950)

    def pressures(k):
        return train.pressure(k, points[:3])

    assert np.allclose(
        synthesise(wave, pressures, times), wave.synthesise(pressures, times), 0, 1e-12
    )


@pytest.mark.parametrize("count", [2, 3, 6, 12, 13, 14, 15, 60])
def test_filon_weights_are_exact_for_a_polynomial_on_a_record_of_any_length(count):
    times, frequencies = np.linspace(-1, 2, count), np.array([-7.0, 0.0, 0.3, 40.0])
    curve = np.polynomial.Polynomial(np.arange(1.0, 1 + min(count, 6)))
    nodes, weights = np.polynomial.legendre.leggauss(100)
    at = 0.5 + 1.5 * nodes
    expected = np.exp(-1j * np.outer(frequencies, at)) @ (1.5 * weights * curve(at))
    assert np.allclose(filon_weights(times, frequencies) @ curve(times), expected, 1e-10, 0)


def test_the_exponential_integral_is_scipys():
    angles = np.outer([1, -1], np.append(np.geomspace(1e-9, 1e5, 400), [5.999, 6])).ravel()
    assert np.allclose(_exponential_integral(angles), exp1(1j * angles), 1e-12, 0)


@pytest.mark.parametrize("count", [2, 3, 4, 5, 80])
@pytest.mark.parametrize("kind", [float, complex, np.float32])
def test_the_spline_is_scipys(count, kind):
    rng = np.random.default_rng(count)
    nodes = np.cumsum(rng.uniform(0.02, 1, count))
    values = rng.normal(size=(count, 2, 5)).astype(kind) * (1 + 2j if kind is complex else 1)
    points = np.append(nodes, rng.uniform(nodes[0] - 0.1, nodes[-1] + 0.1, 50))
    assert np.allclose(
        Spline(nodes, values)(points), CubicSpline(nodes, values)(points), 1e-9, 1e-9
    )


def test_the_pairing_of_modes_is_scipys():
    parts = np.random.default_rng(3).random((40, 6, 6))
    expected = [linear_sum_assignment(each, maximize=True)[1] for each in parts]
    assert np.array_equal(_best_pairings(parts), expected)


def test_numbers_are_written_as_python_writes_them():
    rng = np.random.default_rng(4)
    powers = 10.0 ** np.arange(-110, 110)
    ties = (rng.integers(10**6, 10**7, 300) + 0.5) * 10.0 ** rng.integers(-12, 6, 300)
    awkward = [
        powers,
        np.nextafter(powers, 0),
        9.9999995 * powers,
        ties,
        [0.0, -0.0, 5e-324, 1e308],
    ]
    values = np.concatenate([*awkward, rng.normal(size=3000) * 10 ** rng.uniform(-20, 20, 3000)])
    labels = rng.choice([0, 7, -3, 999_999, 1_000_000, -100_000], len(values))
    expected = [
        f" {value + 0.0:13.6E}{label:6d} {0.0 - value:13.6E}"
        for value, label in zip(values.tolist(), labels.tolist(), strict=True)
    ]
    assert rows(values, labels, -values) == expected


def test_kept_arrays_stay_within_their_bound(monkeypatch):
    monkeypatch.setattr(kept, "_MOST_BYTES", 200)
    arrays, made = kept.KeptArrays(), []
    for key in "abacab":
        arrays.get(key, lambda key=key: made.append(key) or np.zeros(10))
    assert "".join(made) == "abcab"
