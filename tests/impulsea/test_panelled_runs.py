"""A ship on a panelled free surface, taken through the commands as a user would."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import trapezoid

import impulsea
import impulsea.cli
import potent.cli
import respon.cli
from impulsea.seas import jonswap
from impulsea_common.errors import InputError
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.p2r import read_p2r
from impulsea_common.units import Scales
from verify import simulations
from verify.bodies import HALF, transom_hull, wigley_hull
from verify.decks import SOURCES, TUCK, Deck, analyse, error


def with_topsides(wetted):
    """A strake, 4 high and flared, on each edge in the waterline."""
    edges = np.stack([np.roll(wetted, -1, axis=1), wetted], axis=2).reshape(-1, 2, 3)
    edges = edges[(np.abs(edges[..., 2]) < 1e-9).all(axis=1) & np.ptp(edges, axis=1).any(axis=1)]
    return np.concatenate([wetted, np.hstack([edges, edges[:, ::-1] * [1, 1.2, 0] + [0, 0, 4]])])


MESH = with_topsides(100 * transom_hull(20, 5))
GRAVITY_CENTRE = np.array([-3.468, 0, -1.0])
SHIP = Deck(
    MESH,
    HALF,
    Scales(100, 9.81),
    SOURCES,
    speed=8.0,
    headings=(150,),
    keys="FREE_SURFACE = panels\nCELL_SIZE = 3.5",
    rcf="0 2 0 2 0 0 0 0 0\n1 0 1 2 0 0 0 1 0\n0.25 0.75",
    bpf="0 0 0 -1\n5 0 0\n0 25 0\n0 0 25",
)
RUNNING = replace(SHIP, keys=f"{SHIP.keys}\nATTITUDE = running")


def loading(centre=GRAVITY_CENTRE):
    return impulsea.Loading(centre_of_gravity=centre, radii_of_gyration=(5, 25, 25))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Solved as she runs, with every output that there is at speed."""
    deck = replace(
        RUNNING,
        flags="0 1 1 0",
        modes=(1, 3, 4, 5),
        headings=(150, 20),
        rcf="1 2 0 2 1 1 1 0 0\n2 5 31\n1 0 1 2 3 0 0 1 1\n0.25 0.75",
    )
    folder = deck.write(tmp_path_factory.mktemp("ship"))
    with (folder / "run.rcf").open("a") as rcf:
        rcf.write("run.iwf\n")
    waves = "waves regular --amplitude 1 --duration 300 --speed 8 --heading 150 --gravity 9.81"
    more = ["--ramp", "60", "--period", str(2 * np.pi / 0.5), "-o", str(folder / "run.iwf")]
    assert impulsea.cli.main([*waves.split(), *more]) == 0
    assert potent.cli.main([str(folder)]) == respon.cli.main([str(folder)]) == 0
    return folder


def test_a_decks_simulation_settles_to_its_raos(folder):
    results = impulsea.load_results(folder)
    late = results["displacement"].values[-600:, [2, 4]]
    expected = np.abs(results["rao"].values[0, 1, [2, 4]])
    assert np.ptp(late, axis=0) / 2 == pytest.approx(expected, rel=0.005)


def test_drift_by_pressure_is_checked_against_the_far_field(folder):
    assert any("come from the far waves" in w for w in impulsea.load_results(folder).warnings)


def test_kernels_give_the_raos_in_each_range_of_following_seas(folder):
    solution, panels = read_p2r(folder / "TIMIT.P2R"), np.array([3, 20, 35])
    held = {"stiffness": np.diag([1e6, 0, 0, 0, 0, 0]), "damping": np.diag([2e3, 0, 0, 1e4, 0, 0])}
    # The trusted band ends at 4.42.
    analysis = analyse(solution, [1.1, 2.5, 4.3], TUCK, -0.01, (0.05, 0.25, 0.25), **held)
    assert list(solution.setting.wave_train(20).encounter.part_of(analysis.wavenumbers)) == [
        1,
        2,
        3,
    ]
    found = simulations.in_regular_waves(analysis, 20, panels, 0.1, 500)
    gaps = simulations.gaps(found, simulations.raos(analysis, 20, panels))
    assert (np.array(gaps) < [0.01, 2]).all()


def test_statistics_take_the_far_field_and_bridge_waves_that_keep_pace(folder):
    """At 20 degrees she keeps pace with waves of 1.3 rad/s, and her surge there is unbounded."""
    model, frequencies = impulsea.load_model(folder), np.linspace(0.3, 5.5, 105)
    found = model.statistics(impulsea.SeaState(3, 9), loading())
    curves = model.responses(frequencies, loading(), drift=True)["added_resistance"].values
    weighted = 2 * curves * jonswap(frequencies, 3, 9, 3.3)
    clear = np.abs(frequencies - 1.305) > 0.13
    expected = (
        trapezoid(weighted[0], frequencies),
        trapezoid(weighted[1, clear], frequencies[clear]),
    )
    assert found["added_resistance"].values == pytest.approx(expected, rel=0.03)
    assert sum("keeps pace" in warning for warning in found.warnings) == 1


def test_the_report_describes_this_solver(folder, command):
    command("impulsea", "report", folder)
    page = (folder / "report.html").read_text()
    for text in ("panelled free surface", "3.5 m wide", "sinkage 0.16 m", "as it runs"):
        assert text in page
    assert "on the lid" not in page and "formulation" not in page


def test_export_at_speed_is_refused(folder, command):
    arguments = "export", folder, "--format", "wamit", "-o", folder / "out"
    assert "has forward speed" in command("impulsea", *arguments, status=2)


def test_nonlinear_hydrostatics_leave_a_running_hull_still_in_calm_water(tmp_path, command):
    rcf = "0 2 0 2 2 0 0 0 0\n0 0 0 0 0 0 0 0 0"
    replace(RUNNING, modes=(3, 5), rcf=rcf).write(tmp_path)
    with (tmp_path / "run.rcf").open("a") as file:
        file.write("run.iwf\nbody.gdf\n")
    calm = "waves calm --duration 30 --speed 8 --heading 150 --gravity 9.81 -o"
    command("impulsea", *calm.split(), tmp_path / "run.iwf")
    assert "The running hull" in command("potent", tmp_path)
    command("respon", tmp_path)
    # Her sinkage is 0.16.
    assert np.abs(impulsea.load_results(tmp_path)["displacement"].values).max() < 0.003


def test_converge_says_that_the_cells_are_not_refined(tmp_path, command):
    small = replace(SHIP, mesh=100 * wigley_hull(12, 3), symmetry=Deck.symmetry, modes=(3,))
    printed = command("impulsea", "converge", small.write(tmp_path))
    assert "cells are not refined" in printed
    (line,) = (line for line in printed.splitlines() if "damping heave heave" in line)
    assert 1 < float(line.split()[3]) < 3


def test_a_sweep_from_rest_keeps_the_sinkage(tmp_path, command, as_given):
    replace(SHIP, modes=(3,)).write(tmp_path)
    command("impulsea", "sweep", tmp_path, "--speeds", 0, 8, "--workers", 1)
    sinkage = impulsea.load_results(tmp_path / "sweep.nc")["sinkage"].values
    assert sinkage == pytest.approx([0, float(as_given[-2])], rel=1e-4)


def answers(deck, centre=GRAVITY_CENTRE):
    """The motions at the centre of gravity, the added resistance, the sinkage and the trim."""
    results = impulsea.Model(deck.solve()).responses([0.3, 0.5, 0.7], loading(centre), drift=True)
    shifts, angles = np.hsplit(results["rao"].values[0], 2)
    motions = np.abs(np.hstack([shifts + np.cross(angles, centre), angles]))
    others = (results[name].values for name in ("added_resistance", "sinkage", "trim"))
    return [*motions.T, *others]


@pytest.fixture(scope="module")
def as_given():
    return answers(SHIP)


SHIFT, ABOUT = np.array([50.0, 0, 5]), np.array([-1, -1, 1])


@pytest.mark.parametrize(
    ("changes", "centre"),
    [
        ({"scales": Scales(1, 9.81), "placement": "30 20 0 0"}, GRAVITY_CENTRE),
        ({"mesh": MESH + SHIFT, "placement": "0 0 -5 0"}, GRAVITY_CENTRE + SHIFT),
        ({"mesh": MESH * ABOUT, "placement": "0 0 0 180"}, GRAVITY_CENTRE * ABOUT),
        ({"mesh": HALF.mirror_vertices(MESH), "symmetry": Symmetry()}, GRAVITY_CENTRE),
        ({"depth": 5000}, GRAVITY_CENTRE),
    ],
    ids=["ulen and xbody", "origin", "turned about", "whole", "deep bed"],
)
def test_the_answers_do_not_depend_on_how_the_ship_is_given(as_given, changes, centre):
    gaps = list(map(error, answers(replace(SHIP, **changes), centre), as_given))
    # Her trim is only 0.03 degrees.
    assert max(gaps[:-1]) < 0.002 and gaps[-1] < 0.005


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"free_surface": ""}, "free_surface = ''; give 'green' or 'panels'"),
        ({"free_surface": np.ones(2)}, "give 'green' or 'panels'"),
        ({"attitude": True}, "attitude = True; give 'static' or 'running'"),
        ({"cell_size": 0}, "cell_size = 0 must be above zero"),
        ({"cell_size": 5}, "= 5 is not allowed for this hull; give from"),
        ({"cell_size": 0.03, "free_surface": "green"}, 'need free_surface = "panels"'),
        (
            {"speed": 0, "free_surface": "panels", "frequencies": (0.1, 1)},
            "green. takes frequencies",
        ),
    ],
)
def test_bad_arguments_name_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        impulsea.solve(impulsea.Mesh(wigley_hull(12, 3), symmetry="xy"), **{"speed": 1} | arguments)
