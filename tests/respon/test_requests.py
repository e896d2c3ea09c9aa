"""What is asked of a solution, by a deck or by the API, and what comes of it."""

import pickle
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

import impulsea
import potent.cli
import respon.cli
from impulsea.meshing.shapes import box, grid_panels
from impulsea.plots import sources
from impulsea_common.decks.response_control import Output
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Scales, direction
from respon.drift.far_field import FarField
from respon.local import wave_cases
from respon.results.catalogue import GROUPS
from verify.bodies import wigley_hull
from verify.decks import DOUBLE_BODY, QUADRANT, SOURCES, Deck, analyse, error, read_numbers

G, SPEED = 9.80665, 6.0
SHIP = Deck(
    50 * wigley_hull(8, 2),
    scales=Scales(20.0, G),
    flags=SOURCES,
    speed=SPEED,
    modes=(3, 5),
    headings=(90, 180),
    times="0 20 0 0",
    keys=DOUBLE_BODY,
    rcf="1 1 0 1 0 0 0 0 0\n1 0 1 2 0 0 0 0 0\n0.3 0.9",
    bpf="0 0 0 0\n2 0 0\n0 12 0\n0 0 12",
)
LOADING = impulsea.Loading(radii_of_gyration=(2, 12, 12))


def turned(deck, angle):
    axes = np.array([direction(angle), direction(angle + 90), [0, 0, 1]])
    whole = QUADRANT.mirror_vertices(deck.mesh) @ axes.T
    return replace(deck, mesh=whole, symmetry=Symmetry(), placement=f"0 0 0 {angle}")


@pytest.fixture(scope="module")
def solved_ship(tmp_path_factory):
    folder = SHIP.write(tmp_path_factory.mktemp("ship"))
    with (folder / "run.rcf").open("a") as file:
        file.write("DENSITY = 1000\n")
    assert potent.cli.main([str(folder)]) == 0 and respon.cli.main([str(folder)]) == 0
    return folder


@pytest.fixture
def ship(solved_ship, tmp_path):
    return shutil.copytree(solved_ship, tmp_path / "ship")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_each_option_of_an_rcf_gives_one_group():
    assert sorted(g.option.name for g in GROUPS if g.option) == sorted(o.name for o in Output)
    assert len({group.name for group in GROUPS}) == len(GROUPS)


def test_steady_forces_are_the_manuals_coefficients_times_rho_u_squared(ship):
    """Manual 5.2 divides them by rho U^2 L^2, and the moment by one more L."""
    in_text = np.array(read_numbers(ship / "itoptn.1"))[:, 1:]
    forces = impulsea.load_results(ship)["starting_force"].values[:, ::2]
    assert forces == pytest.approx(in_text * 1000 * SPEED**2 * 20.0 ** np.array([2, 2, 3]), 1e-5)


def test_resistance_and_trim_are_along_the_course_however_the_body_is_turned(
    ship, tmp_path, command
):
    other = replace(turned(SHIP, -90), headings=(), modes=(), rcf="1 8*0\n9*0").write(tmp_path)
    command("potent", other)
    command("respon", other)
    found, expected = (
        np.array(re.findall(r"-?\d\.\d+E[-+]\d+", (each / "respon.log").read_text()), float)
        for each in (other, ship)
    )
    assert len(found) == 8 and found == pytest.approx(expected, rel=1e-3)
    histories = (np.array(read_numbers(each / "itoptn.1")) for each in (other, ship))
    assert max(map(error, *(each.T for each in histories))) < 1e-3


def test_the_short_waves_part_of_the_mean_force_does_not_depend_on_the_bodys_axes():
    deck, forces = replace(SHIP, modes=(), headings=(140,)), []
    for angle in (0, 35):
        analysis = analyse(turned(deck, angle).solve(), [1.0, 1.2])
        own = FarField(analysis).forces(next(wave_cases(analysis, False))).from_asymptote
        forces.append(own @ [direction(angle), direction(angle + 90), [0, 0, 1]])
    assert error(forces[1], forces[0]) < 0.01 and forces[0].any()


def test_a_decks_model_follows_its_rcf(ship, command):
    raos = []
    for flags in ("1 1 0 1", "1 2 0 1", "1 2 0 2"):
        (ship / "run.rcf").write_text(
            f"\n{SHIP.rcf.replace('1 1 0 1', flags)}\nrun.bpf\nDENSITY = 1000"
        )
        command("respon", ship)
        written = impulsea.load_results(ship)
        direct = impulsea.load_model(ship).responses([0.3, 0.6, 0.9], LOADING)
        for name in ("damping", "exciting_force", "rao"):
            assert error(direct[name].values, written[name].values) < 1e-6
        raos.append(written["rao"].values)
    assert min(error(raos[0], raos[1]), error(raos[1], raos[2])) > 1e-3


def test_the_default_frequencies_are_trusted_at_every_heading(ship):
    results = impulsea.load_model(ship).responses(loading=LOADING)
    top = results.attributes["highest_trusted_frequency"]
    assert 0.95 * top < results["frequency"].values.max() <= top
    assert not any("trusted band" in warning for warning in results.warnings)


def test_a_headings_statistics_do_not_depend_on_the_other_headings(tmp_path, command):
    alone = replace(SHIP, headings=(90,), times="0.4 20 -20 20").write(tmp_path / "alone")
    both = replace(SHIP, times="0.4 20 -20 20").write(tmp_path / "both")
    command("potent", alone)
    command("potent", both)
    first, second = (
        impulsea.load_model(each).statistics(impulsea.SeaState(2, 12), LOADING)
        for each in (alone, both)
    )
    for name in ("significant_motion", "significant_acceleration", "added_resistance"):
        assert error(second[name].values[0], first[name].values[0]) < 1e-4
    beam, head = second["energy_left_out_by_heading"].values
    assert float(first["energy_left_out"]) == pytest.approx(beam) and head > 2 * beam
    assert float(second["energy_left_out"]) == head

    top = second.attributes["highest_trusted_frequency"]
    short = impulsea.load_model(both).statistics(impulsea.SeaState(1, 6.2 / top), LOADING)
    assert short["heading"].values.tolist() == [90]
    assert any("heading 180, so the statistics leave that out" in w for w in short.warnings)


def test_at_speed_drift_by_pressure_is_doubted_only_to_its_reader(ship):
    model = impulsea.load_model(ship)
    both = model.responses([0.6, 0.8], LOADING, drift=True)

    def doubts(results):
        return sum("drift force by pressure differs" in each for each in results.warnings)

    assert "Doubtful" in dict(both.items())["pressure_drift"].description
    assert "pressure_drift" in both and both["added_resistance"].values.any() and not doubts(both)
    both = pickle.loads(pickle.dumps(both))
    named = model.responses([0.6, 0.8], LOADING, drift="pressure")
    assert np.array_equal(both["pressure_drift"], named["pressure_drift"])
    assert doubts(both) == doubts(named) == 1
    assert "pressure_drift" not in model.responses([0.6], LOADING, drift="momentum")


def test_what_cannot_be_given_is_refused_or_said_to_be_left_out():
    hull = box(2, 1, 0.5, 2, 1, 1)
    keel = grid_panels(np.unique(hull[..., 0])[:, None], 0.0, np.linspace(-0.5, -1, 3))
    mesh = impulsea.Mesh(np.concatenate([hull, keel]), symmetry="xy")
    plates = len(hull) + 1 + np.arange(len(keel))
    model = impulsea.solve(mesh, speed=1, dipoles=plates, modes="heave", duration=3)
    results = model.responses(1.0, drift=True)
    assert "pressure_drift" not in results and "added_resistance" in results
    assert any(re.match("pressure_drift is left out.*plate", w) for w in results.warnings)
    with pytest.raises(impulsea.InputError, match=r"drift='pressure' asks for .* dipole plate"):
        model.responses(1.0, drift="pressure")


def test_files_of_an_earlier_run_are_named_and_kept(ship, command):
    assert "earlier run" not in command("respon", ship)
    for name in ("ifoptn.4.old", "irf.33.png"):
        (ship / name).write_text("the user's")
    before = {path.name for path in ship.iterdir()}
    edit(ship / "run.rcf", "1 1 0 1 0 0 0 0 0\n1 0 1 2", "0 1 0 0 0 0 0 0 0\n1 0 1 0")
    listed = "ifoptn.4, irf.3D.180, irf.3D.90, irf.5D.180, irf.5D.90, itoptn.1."
    printed = command("respon", ship)
    named = set(re.search(r"not results of this one: (.*)\. Delete", printed)[1].split(", "))
    assert set(listed[:-1].split(", ")) <= named and all(
        "D." in name or name in ("ifoptn.4", "itoptn.1") for name in named
    )
    assert {path.name for path in ship.iterdir()} == before


def test_plots_read_respon_nc_only_while_it_is_whole_and_up_to_date(ship, caplog):
    def is_read(*wanted):
        return "made_from" in sources.load_sources([ship], wanted)[0].results.attributes

    assert is_read("rao", "radiation_kernel", "haskind_exciting_force")
    assert not is_read("pressure")
    for name, old, new in (("run.bpf", "0 12 0", "0 14 0"), ("run.rcf", "0.3 0.9", "0.3 0.6")):
        edit(ship / name, old, new)
        assert not is_read("rao")
        edit(ship / name, new, old)
        assert is_read("rao")
    edit(ship / "run.pcf", "90 180", "90 170")
    assert is_read("rao") and "is not the PCF that made" in caplog.text
    assert potent.cli.main([str(ship)]) == 0 and not is_read("rao")
    assert "run respon again" not in caplog.text
    sources.load_sources([ship / "respon.nc"])
    assert "run respon again" in caplog.text
    (ship / "respon.nc").write_bytes(b"damaged")
    assert not is_read("rao")
