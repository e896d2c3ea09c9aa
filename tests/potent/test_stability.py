from dataclasses import replace

import numpy as np
import pytest

from impulsea.meshing.shapes import cylinder, hemisphere, spheroid
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from potent.green.filters import LateFade, NoFilter, ShortWaveFilter
from potent.setup.lid import absorbing_lid
from verify.bodies import HALF, catamaran, cone, moonpool_cylinder, transom_hull
from verify.decks import (
    PLAIN,
    POTENTIAL,
    QUADRANT,
    SOURCES,
    Deck,
    analyse,
    coefficients,
    error,
    late_share,
)
from verify.studies.real_hulls import unfitted_tail

BOTH = pytest.mark.parametrize("flags", [POTENTIAL, SOURCES])


def lid_centres(vertices):
    return absorbing_lid(Hull(Panels(vertices), QUADRANT)).vertices.mean(axis=1)


@BOTH
def test_a_flared_cone_decays_and_matches_capytaine(flags):
    solution = Deck(cone(75, 10, 10), flags=flags, modes=(1, 3, 5), times="0 60 0 0").solve()
    analysis = analyse(solution, np.sqrt([0.2, 0.5, 1, 2]))
    assert late_share(analysis).max() < 1e-3
    # Capytaine, on 784 panels with a lid.
    assert error(coefficients(analysis, 3, 3)[0], [2.458, 2.047, 1.606, 1.250]) < 0.02


@BOTH
def test_the_lid_stops_a_cylinder_ringing(flags):
    deck = Deck(cylinder(1, 0.5, 8, 4, 5), flags=flags, modes=(1, 3, 5), times="0 30 0 0")
    assert late_share(analyse(deck.solve())).max() < 0.005
    assert late_share(analyse(replace(deck, keys=PLAIN).solve())).max() > 0.01


@BOTH
def test_a_transom_runs_stably_with_a_warning(flags, caplog):
    assert unfitted_tail(Deck(transom_hull(20, 4), HALF, flags=flags, speed=0.35).solve()) < 0.005
    assert "transom" in caplog.text


def test_the_filter_is_chosen_by_the_hull():
    for mesh, kind in (
        (cone(45, 6, 6), ShortWaveFilter),
        (hemisphere(1, 6, 6), LateFade),
        (spheroid(2, 1, 3, 4, 4), NoFilter),
    ):
        assert isinstance(Deck(mesh).solver().filter, kind)


def test_the_lid_leaves_a_moonpool_open():
    radii = np.hypot(*lid_centres(moonpool_cylinder(0.4, 0.5, 8, 4))[:, :2].T)
    assert len(radii) > 4 and radii.min() > 0.45 and radii.max() < 0.95


def test_the_lid_follows_each_hull_and_column():
    centres = lid_centres(catamaran(20, 3))
    assert (np.abs(centres[:, 1] - 0.2) < 0.05).all() and np.ptp(centres[:, 0]) > 0.3
    column = QUADRANT.mirror_vertices(cylinder(1, 2, 4, 3, 2))
    centres = lid_centres(np.concatenate([column + np.array([5, 3, 0]), column / 2 + [2, 7, 0]]))
    inside = [np.hypot(*(centres[:, :2] - at).T) < r for at, r in (((5, 3), 1), ((2, 7), 0.5))]
    assert all(part.sum() > 8 for part in inside) and np.any(inside, axis=0).all()


def test_the_lid_stays_inside_a_flared_hull():
    centres = lid_centres(cone(70, 8, 8))
    assert (-centres[:, 2] < 0.5 * (1 - np.hypot(*centres[:, :2].T)) / np.tan(np.radians(70))).all()
