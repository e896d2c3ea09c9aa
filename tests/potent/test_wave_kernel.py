"""The batched integrals of the pulsating source, against `wave_part` taken one point at a time."""

import math

import numpy as np
import pytest

from impulsea_common.geometry.panels import Panels, grid_quadrilaterals, norm
from impulsea_common.green.pulsating import evaluate, rule_for, source_rules, waves_at
from potent.frequency.wave_kernel import add_waves, near_corrections

DOWN, AROUND = np.meshgrid(np.linspace(0, math.pi / 2, 7), np.linspace(0, 2 * math.pi, 41))
BOWL = np.dstack([3 * np.cos(DOWN) * np.cos(AROUND), np.cos(DOWN) * np.sin(AROUND), -np.sin(DOWN)])
PANELS = Panels(grid_quadrilaterals(BOWL + np.array([500, -70, 0])))
RULES, SIZES = source_rules(PANELS), norm(PANELS.sides).max(axis=1)
POINTS = np.vstack([PANELS.centroids[::23], [500.3, -70, 0]])
CASES = [(w, depth) for w in (0.01, 1.0, 2.5, 9.0) for depth in (math.inf, 1.02, 6.0)]
CASES += [(100.0, math.inf)]


def plainly(waves, sizes):
    """(points, panels, components)."""
    reaches = norm(POINTS[:, None] * [1, 1, -1] - PANELS.centroids) ** 2
    chosen = np.vectorize(rule_for.py_func)(reaches, sizes)
    nodes = np.arange(RULES.shape[1])
    i, j, node = np.nonzero((chosen[0][..., None] <= nodes) & (nodes < chosen[1][..., None]))
    steps, (zeta, area) = (POINTS[i] - RULES[j, node, :3])[:, :2], RULES[j, node, 2:].T
    value, radial, *rising = evaluate(waves, np.column_stack([norm(steps), POINTS[i, 2], zeta])).T
    parts = area * np.array([value, *(radial * steps.T / (norm(steps) + 1e-300)), *rising])
    np.add.at(out := np.zeros((*reaches.shape, 5), complex), (i, j), parts.T)
    return out


@pytest.mark.parametrize(("frequency", "depth"), CASES)
def test_each_component_is_right_to_single_precision(frequency, depth):
    waves = waves_at(frequency, depth, 6.5, 1.0)
    expected, out = plainly(waves, SIZES), np.zeros((5, 1, len(POINTS), len(PANELS)), np.complex64)
    rows, columns = np.tile(np.eye(5), (len(POINTS), 1, 1)), np.ones((len(PANELS), 5, 5))
    add_waves(waves, POINTS, RULES, SIZES, rows, columns, np.ones((1, 1)), out)
    errors = np.abs(np.moveaxis(out[:, 0], 0, -1) - expected).sum(axis=1)
    sums = np.abs(expected).sum(axis=1)
    assert (errors[:, 0] < 2e-6 * sums[:, 0]).all()
    assert (errors[:, 1:].max(axis=1) < 2e-6 * sums[:, 1:].max(axis=1)).all()


def test_weights_and_mirror_images_are_summed_into_what_was_there():
    random, waves = np.random.default_rng(0), waves_at(1.5, 2.0, 6.5, 1.0)
    rows, columns = random.normal(size=(len(POINTS), 2, 6)), random.normal(size=(len(PANELS), 2, 6))
    whole = np.einsum("pik,sik,psk->ips", rows[..., :5], columns[..., :5], plainly(waves, SIZES))
    characters = np.array([[1.0, 1], [1, -1]])
    expected = np.einsum("cm,ipms->icps", characters, whole.reshape(2, len(POINTS), 2, -1))
    out = np.ones(expected.shape, np.complex64)
    add_waves(waves, POINTS, RULES, SIZES, rows, columns, characters, out)
    assert np.abs(out - 1 - expected).max() < 1e-6 * np.abs(expected).max()


@pytest.mark.parametrize("depth", [math.inf, 1.5])
def test_the_near_corrections_are_what_the_centroids_miss(depth):
    waves = waves_at(1.5, depth, 6.5, 1.0)
    expected = plainly(waves, SIZES) - plainly(waves, 0 * SIZES)
    pairs = np.argwhere(np.ones(expected.shape[:2]))
    out = np.full((len(pairs), 5), np.nan, np.complex64)
    near_corrections(waves, POINTS, RULES, SIZES, pairs, out)
    errors = np.abs(out.reshape(expected.shape) - expected)
    assert errors.max() < 1e-6 * np.abs(plainly(waves, SIZES)).max() < 1e-4 * np.abs(expected).max()
