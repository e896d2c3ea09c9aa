from dataclasses import replace

import numpy as np
import pytest

from impulsea.meshing.shapes import box, grid_panels, revolved
from impulsea_common.console import collected_warnings
from impulsea_common.errors import InputError
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.solution import Quantity
from verify.analytic_bodies import (
    DISC,
    analytic,
    quadrilaterals,
    spar_with_plate,
    spar_with_rounded_plate,
)
from verify.decks import DIRECT, TUCK, Deck, analyse, coefficients, error

FREQUENCY = "\nDOMAIN = frequency\nFREQUENCIES = 0.25 1.5"
SQUARE = quadrilaterals([[(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0)]])
HULL = box(2, 1, 0.5, 4, 2, 2)
KEEL = grid_panels(np.unique(HULL[..., 0])[:, None], 0.0, np.linspace(-0.5, -1, 4))
KEELED = Deck(np.concatenate([HULL, KEEL]), keys=f"NPDIPOLE = ({len(HULL) + 1} 32)")
FLAT_OR_CURVED = pytest.mark.parametrize(
    "keys", ["KSPLIN = 1\nPANEL_SIZE = 0.1", "PANEL_SIZE = 0.5"], ids=["flat", "curved"]
)


def added_mass(deck):
    return analyse(deck.solve()).radiation.added_mass[np.array(deck.modes) - 1].diagonal()


def test_a_deep_disc_of_flat_panels_has_its_added_mass():
    radii = np.linspace(0, 1, 9)
    deck = Deck(revolved(radii, 0 * radii - 40, 8), modes=(3,), keys="NPDIPOLE = (1 64)")
    assert added_mass(deck) == pytest.approx(8 / 3, rel=0.02)


def test_a_deep_disc_of_splines_has_its_added_mass_inertia_and_potential():
    deck = Deck(DISC, modes=(3, 5), placement="0 0 -40 0", keys="NPDIPOLE = 1\nPANEL_SIZE = 0.5")
    assert added_mass(deck) == pytest.approx([8 / 3, 16 / 45], rel=1e-3)
    solution = deck.solve()
    panels = solution.setting.hull.panels
    exact = (
        2 / np.pi * np.sqrt(1 - (panels.centroids[:, :2] ** 2).sum(axis=1)) * panels.normals[:, 2]
    )
    assert error(solution.radiation.fields.impulse[Quantity.POTENTIAL][0], exact) < 0.005


@FLAT_OR_CURVED
def test_a_square_plate_has_meyerhoffs_added_mass(keys):
    """0.579 of that of a strip: W. K. Meyerhoff (1970), as it is commonly tabulated."""
    deck = Deck(SQUARE, modes=(3,), placement="0 0 -40 0", keys=f"NPDIPOLE = 1\n{keys}")
    assert added_mass(deck) == pytest.approx(0.579 * 2 * np.pi, rel=0.01)


def test_a_thick_heave_plate_tends_to_the_dipole_plate():
    keys = "PANEL_SIZE = 0.4\nDOMAIN = frequency\nFREQUENCIES = 1 1\n"
    dipole = added_mass(Deck(spar_with_plate(0), modes=(3,), keys=keys + "NPDIPOLE = 2"))
    gaps = [
        added_mass(Deck(spar_with_rounded_plate(thickness), modes=(3,), keys=keys)) / dipole - 1
        for thickness in (0.16, 0.04, 0.01)
    ]
    assert gaps[0] > gaps[1] > gaps[2] > 0 and gaps[2] < 0.02


def test_a_keel_in_the_plane_of_symmetry_equals_the_whole_body():
    x_only = Symmetry(x=True)
    whole = np.concatenate([Symmetry(y=True).mirror_vertices(HULL), KEEL])
    other = Deck(whole, x_only, keys=f"NPDIPOLE = ({2 * len(HULL) + 1} {len(whole)})")
    runs = [replace(deck, modes=(2, 3, 4), times="0.3 6 0 0").solve() for deck in (KEELED, other)]
    assert [run.setting.hull.symmetry.order for run in runs] == [4, 2]
    assert error(*(analyse(run).radiation.kernel for run in runs)) < 1e-3
    bare = added_mass(Deck(HULL, modes=(2, 3), times="0.3 6 0 0"))
    keeled = analyse(runs[0]).radiation.added_mass[[1, 2], [0, 1]]
    # It stands in the way of sway, and heave flows along it.
    assert keeled[0] > 2 * bare[0] and keeled[1] == pytest.approx(bare[1], rel=1e-4)


@FLAT_OR_CURVED
def test_a_barrier_through_the_surface_is_alike_in_both_domains_and_obeys_haskind(keys):
    mesh = quadrilaterals([[(0, 0, 0), (0, 0, -1), (0, 1, -1), (0, 1, 0)]])
    deck = Deck(mesh, modes=(1,), headings=(20,), depth=3, keys=f"NPDIPOLE = 1\n{keys}")
    decks = deck, replace(deck, keys=deck.keys + FREQUENCY)
    in_time, by_frequency = (analyse(each.solve(), np.arange(1, 7) / 4) for each in decks)
    assert error(coefficients(in_time, 1, 1), coefficients(by_frequency, 1, 1)) < 0.04
    for each in (in_time, by_frequency):
        assert error(each.haskind_forces[..., 0], each.diffraction_forces[..., 0]) < 0.03


def test_compression_keeps_the_small_damping_of_a_heave_plate():
    deck = Deck(spar_with_plate(0), modes=(3,), keys="NPDIPOLE = 2\nPANEL_SIZE = 0.3\n")
    quick, exact = (
        coefficients(analyse(replace(deck, keys=deck.keys + more).solve(), [0.5, 1, 1.5]), 3, 3)[1]
        for more in ("", "COMPRESSION = off")
    )
    assert error(quick, exact) < 1e-3


@pytest.mark.parametrize(("method", "tolerance"), [(TUCK, 1e-3), (DIRECT, 0.04)])
def test_at_speed_a_deep_plate_has_munks_moment(method, tolerance):
    keys = "NPDIPOLE = 1\nPANEL_SIZE = 0.125"
    deck = Deck(SQUARE, modes=(3, 5), placement="0 0 -30 0", speed=0.5, times="1 10 0 0", keys=keys)
    with collected_warnings() as warnings:
        response = analyse(deck.solve(), method=method).radiation
    momentum = 0.5 * response.added_mass[2, 0]
    found = response.damping[2, 1], -response.damping[4, 0], -response.restoring[4, 1] / 0.5
    assert found == pytest.approx([momentum] * 3, rel=tolerance)
    assert any("shed no wake" in warning for warning in warnings)


def warnings_of(deck):
    with collected_warnings() as warnings:
        deck.prepare()
    return " ".join(warnings)


def test_doubtful_plates_get_a_warning():
    astray = replace(KEELED, mesh=np.concatenate([HULL, KEEL + np.array([0, 0.15, 0])]))
    assert "leaks past its root" in warnings_of(astray) and not warnings_of(KEELED)
    awash = Deck(SQUARE, placement="0 0 -0.03 0", keys="NPDIPOLE = 1")
    assert "shallower than its panels" in warnings_of(awash)


def test_a_thin_part_is_pointed_to_npdipole():
    thin = Deck(spar_with_plate(0.004), keys="KSPLIN = 1\nPANEL_SIZE = 0.25")
    assert "NPDIPOLE" in warnings_of(thin)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flags": "1 1 0 0"}, "line 2: ISOR = 1 asks for sources"),
        ({"flags": "1 0 1 0"}, "line 2: IVEL = 1 asks for velocities"),
        ({"mesh": np.concatenate([HULL, KEEL + np.array([0, 0.15, 0.4])])}, "the hull covers"),
        (
            {"mesh": np.concatenate([HULL, KEEL[:6], KEEL[:6, ::-1]])},
            "mesh only one face of a plate",
        ),
        ({"mesh": spar_with_plate(0), "keys": ""}, "NPDIPOLE"),
        ({"mesh": analytic(-15, 1, "1 0 0 -3"), "keys": "NPDIPOLE = 1"}, "close round some water"),
    ],
)
def test_what_plates_cannot_do_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(KEELED, **changes).prepare()


def test_respon_gives_pressures_and_momentum_but_refuses_pressure_drift(tmp_path, command):
    deck = replace(KEELED, headings=(90,), rcf="0 0 0 1 0 0 0 0 0\n0 0 1 0 1 0 0 1 0\n0.5 1.5")
    command("potent", deck.write(tmp_path))
    command("respon", tmp_path)
    panels, pressures, forces = (
        np.loadtxt(tmp_path / f"ifoptn.{name}", skiprows=4) for name in ("pnl", "5p", "3")
    )
    assert len(panels) == 4 * 32 == len(np.unique(panels[:, :2], axis=0))
    summed = (pressures[:, 6:] @ [1, 1j]).reshape(3, -1) @ (panels[:, 5] * panels[:, 7])
    assert error(summed, forces[forces[:, 2] == 2, 5:] @ [1, 1j]) < 1e-3
    replace(deck, rcf=deck.rcf.replace("1 0\n0.5", "0 1\n0.5")).write(tmp_path)
    assert "unbounded at the edge of a dipole plate" in command("respon", tmp_path, status=2)
