import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea.convergence.richardson import estimate
from impulsea.meshing.shapes import box
from verify import hulme
from verify.analytic_bodies import HEMISPHERE, analytic
from verify.decks import Deck

SHAPE = np.linspace(0, 1, 7)


@given(st.floats(0.8, 4), st.floats(1.2, 2), st.floats(1.2, 2))
def test_a_power_law_gives_back_its_order_and_bounds_its_error(order, first, second):
    sizes = np.array([first * second, second, 1])
    exact = np.exp(2j * SHAPE)
    curves = exact + 0.002 * sizes[:, None] ** order * SHAPE
    found, errors = estimate(sizes, curves), np.abs(curves - exact).max(axis=1)
    assert found.order == pytest.approx(order) and (found.errors > 0.99 * errors).all()
    assert order > 2 or (found.errors < 1.3 * errors).all()


@pytest.mark.parametrize("offsets", [(0.01, -0.01, 0.005), (0.0, 0.01, 0.03)])
def test_a_curve_that_swings_or_runs_away_has_no_order(offsets):
    found = estimate(np.array([4.0, 2, 1]), 1 + np.outer(offsets, SHAPE))
    assert found.order is None and not found.settled and found.errors[-1] > np.ptp(offsets)


def row(printed, curve):
    order, *errors = re.search(rf"{curve} +(\S.*)", printed)[1].split()
    return order, [float(text.rstrip("%")) / 100 for text in errors]


def test_flat_panels_converge_at_second_order_and_the_estimate_covers_hulme(tmp_path, command):
    keys = "KSPLIN = 1\nDOMAIN = frequency\nFREQUENCIES = 0.2 1.6\nPANEL_SIZE = 0.175"
    deck = Deck(HEMISPHERE, modes=(1, 3), keys=keys)
    before = sorted(deck.write(tmp_path).iterdir())
    printed = command("impulsea", "converge", tmp_path, "--sizes", 0.4, 0.175, 0.27, "--max", 1.5)
    order, errors = row(printed, "added_mass surge surge")
    assert float(order) == pytest.approx(2, abs=0.3) and sorted(tmp_path.iterdir()) == before
    assert 0.8 < errors[-1] / hulme.errors(deck.solve())[0] < 2


def test_by_default_it_brackets_the_deck_and_follows_the_rcf(tmp_path, command):
    rcf = "0 1 0 1 0 0 0 0 0\n1 0 1 2 0 0 0 1 0\n0.2 1.2"
    keys = "PANEL_SIZE = 0.53\nDOMAIN = frequency\nFREQUENCIES = 0.2 1.2"
    Deck(HEMISPHERE, modes=(1, 3), headings=(0,), rcf=rcf, keys=keys).write(tmp_path)
    printed = command("impulsea", "converge", tmp_path)
    assert re.search(r"x 0.7 +the deck +x 1.4", printed)
    for curve in ("damping heave heave", "rao 0 heave", "momentum_drift 0 surge"):
        assert 0 < row(printed, curve)[1][-1] < 0.003


def test_a_flat_mesh_is_split(tmp_path, command):
    Deck(box(2, 1, 0.5, 3, 2, 2), modes=(3,)).write(tmp_path)
    printed = command("impulsea", "converge", tmp_path)
    assert "only split" in printed and 0.7 < float(row(printed, "added_mass heave heave")[0]) < 2.2


@pytest.mark.parametrize(
    ("sizes", "message"), [((1, 2), "three or more"), ((7, 8, 9), "too alike")]
)
def test_sizes_that_give_no_order_are_refused(tmp_path, command, sizes, message):
    Deck(HEMISPHERE).write(tmp_path)
    assert message in command("impulsea", "converge", tmp_path, "--sizes", *sizes, status=2)


def test_at_speed_the_critical_frequency_is_left_out(tmp_path, command):
    """At U = 0.5 it is 0.5."""
    rcf = "0 2 0 2 0 0 0 0 0\n1 0 1 0 0 0 0 0 0\n0.5 0.5"
    sphere = analytic(-15, 1, "0.5 0 0 -1.2")
    deck = Deck(sphere, speed=0.5, modes=(3,), headings=(180,), rcf=rcf, times="0 80 0 0")
    printed = command(
        "impulsea", "converge", replace(deck, keys="PANEL_SIZE = 0.4").write(tmp_path)
    )
    assert re.search("added_mass heave heave +lies wholly", printed)
    # Head seas of 0.5 are met at 0.625.
    assert row(printed, "exciting_force 180 heave")[1][-1] < 0.1
