"""A loading that no body can have, that does not float as meshed, or that is in other units."""

import re
from dataclasses import replace

import numpy as np
import pytest

import impulsea
from impulsea import Loading
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Scales
from verify.decks import Deck, error

RHO, G, FOOT, SLUG = 1025, 9.80665, 0.3048, 14.593903
BOX = impulsea.generate_mesh("box", length=40, beam=10, draft=4, panels=(6, 2, 2))
MASS, GM, LONG_GM = RHO * 1600, 10**2 / 48 - 1, 40**2 / 48 - 1
LOADING = Loading(centre_of_gravity=-1, radii_of_gyration=(3, 10, 10))
# With its origin at the stern.
FROM_AFT = np.concatenate([BOX.vertices, BOX.vertices[:, ::-1] * [-1, 1, 1]]) + np.array([20, 0, 0])
DECK = Deck(
    FROM_AFT, Symmetry(y=True), Scales(7, G), headings=(150,), rcf="9*0\n0 0 0 2 5*0\n0.4 0.8"
)


@pytest.fixture(scope="module")
def solution():
    return DECK.solve()


@pytest.fixture(scope="module")
def model(solution):
    return impulsea.Model(solution)


@pytest.fixture
def deck(model, tmp_path):
    def write(bpf, **changes):
        replace(DECK, bpf=bpf, **changes).write(tmp_path)
        model.save(tmp_path / "TIMIT.P2R")
        return tmp_path

    return write


def test_radii_about_the_centre_of_gravity_are_refused_and_the_advice_is_right(
    deck, model, command
):
    folder = deck("0 0 0 -1\n3.2 0 0\n0 10 0\n0 0 10")
    for words in (["respon"], ["impulsea", "check"]):
        assert re.search(
            r"R\(2,2\) = 10, .* 20.025.*origin.* 22.383", command(*words, folder, status=2)
        )
    pitch, yaw = 22.383, 500**0.5
    printed = command("respon", deck(f"0 0 0 -1\n{10**0.5} 0 0\n0 {pitch} 0\n0 0 {yaw}"))
    product = re.search(r"R\(3,1\) = ([\d.]+)\.\n", printed)[1]
    bpf = f"0 0 0 -1\n{10**0.5} 0 {product}\n0 {pitch} 0\n{product} 0 {yaw}"
    assert "run.bpf" not in command("respon", deck(bpf))
    expected = model.responses([0.4, 0.8], LOADING)["rao"].values
    assert error(impulsea.load_results(folder)["rao"], expected) < 1e-4


def test_an_impossible_inertia_is_only_doubted_where_nothing_moves(deck, command):
    folder = deck("0 0 0 -1\n3.2 0 0\n0 10 0\n0 0 10", rcf="9*0\n1 8*0\n0.4 0.8")
    assert "is less than the distance" in command("respon", folder)


def test_impossible_products_of_inertia_are_refused(deck, command):
    folder = deck("0 0 0 -1\n3.2 12 0\n12 23 0\n0 0 23")
    assert "products of inertia" in command("respon", folder, status=2)


def test_a_mass_matrix_about_the_centre_of_gravity_is_caught(model):
    whole = model.responses([1], LOADING)["mass"].values.copy()
    assert not any(
        "loading" in w for w in model.responses([1], replace(LOADING, mass=whole)).warnings
    )
    diagonal = MASS * np.array([1, 1, 1, 9, 100, 100])
    warnings = model.responses([1], replace(LOADING, mass=diagonal)).warnings
    assert any("at (0, 0, 0), but the restoring force has it at (20, 0, -1)" in w for w in warnings)
    np.fill_diagonal(whole, diagonal)
    with pytest.raises(impulsea.InputError, match=r"loading: .*negative kinetic energy"):
        model.responses([1], replace(LOADING, mass=whole))


def imbalance(model, **changes):
    warnings = model.responses([0.8], replace(LOADING, **changes)).warnings
    return "".join(each for each in warnings if "equilibrium" in each)


@pytest.mark.parametrize(
    ("changes", "pattern", "expected"),
    [
        ({"centre_of_gravity": (21, 0, -1)}, r"trim (\S+) degrees by the bow", 1 / LONG_GM),
        ({"centre_of_gravity": (19, 0, -1)}, r"trim (\S+) degrees by the stern", 1 / LONG_GM),
        ({"centre_of_gravity": (20, 0.2, -1)}, r"heel (\S+) degrees towards \+y", 0.2 / GM),
        ({"mass": 1.09 * MASS}, r"would sink by (\S+)\. ", 0.09 * 4),
        ({"mass": 0.95 * MASS}, r"would rise by (\S+)\. ", 0.05 * 4),
    ],
)
def test_the_attitude_that_a_loading_implies_is_stated(model, changes, pattern, expected):
    found = float(re.search(pattern, imbalance(model, **changes))[1])
    expected = np.degrees(np.arctan(expected)) if "degrees" in pattern else expected
    assert found == pytest.approx(expected, rel=0.01)


def test_a_loading_that_floats_or_is_held_gets_no_warning(model):
    assert not imbalance(model, mass=1.015 * MASS, centre_of_gravity=(20.05, 0.005, -1))
    tendons = 1e9 * (np.outer(*[np.array([0, 0, 1, 0, -20, 0])] * 2) + np.diag([0, 0, 0, 9, 99, 0]))
    assert not imbalance(model, mass=0.8 * MASS, stiffness=tendons)
    assert not imbalance(impulsea.solve(BOX, modes="heave"), centre_of_gravity=(3, 1, -1))


def test_a_body_that_nothing_restores_is_doubted_too(model):
    assert "turn over" in imbalance(model, centre_of_gravity=(20, 0.3, 2))
    ball = impulsea.generate_mesh("spheroid", radius=2, submergence=5, panels=(4, 4))
    sunk = impulsea.solve(ball, modes=["heave", "pitch"])
    assert not imbalance(sunk, centre_of_gravity=-6)
    assert "go to the bottom" in imbalance(sunk, centre_of_gravity=-6, mass=4e4)


def test_the_commands_state_the_trim_too(deck, command):
    folder = deck("1 21 0 -1\n3.2 0 4.6\n0 23.3 0\n4.6 0 23.3")
    for words in (["respon"], ["impulsea", "check"]):
        assert "would trim 1.77 degrees by the bow" in command(*words, folder)


def test_a_deck_in_feet_takes_sea_water_in_slugs_and_says_so(tmp_path, command):
    damping = 1e6
    metric = impulsea.solve(BOX, modes="heave")
    expected = metric.responses([1.2], Loading(damping=[0, 0, damping, 0, 0, 0]))["rao"].values
    bpf = f"0 0 0 0\n9*0\n0\n1\n14*0 {damping / SLUG} 21*0\n0"
    rcf = "9*0\n0 0 0 2 5*0\n1.2 1.2"
    feet = Deck(BOX.vertices / FOOT, scales=Scales(1, G / FOOT), modes=(3,), headings=(180,))
    command("potent", replace(feet, rcf=rcf, bpf=bpf).write(tmp_path))
    for words in (["respon"], ["impulsea", "check"]):
        assert re.search(r"in feet, .* 1.9888, .* slug", command(*words, tmp_path))
    assert error(impulsea.load_results(tmp_path)["rao"], expected) < 1e-3

    model, loading = impulsea.load_model(tmp_path), Loading(damping=[0, 0, damping / SLUG, 0, 0, 0])
    results = model.responses([1.2], loading)
    assert error(results["rao"], expected) < 1e-3 and any("slug" in w for w in results.warnings)
    assert not any("slug" in w for w in model.responses([1.2], loading, density=1.99).warnings)
    with (tmp_path / "run.rcf").open("a") as file:
        file.write("DENSITY = 1.94\n")
    assert "slug" not in command("respon", tmp_path)
    assert impulsea.load_model(tmp_path).responses([1.2]).attributes["density"] == 1.94
