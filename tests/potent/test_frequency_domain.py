from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import impulsea
from impulsea.meshing.shapes import hemisphere, spheroid
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.solution import VELOCITIES
from respon.forces.probes import Flow
from respon.local import LocalResponse, wave_cases
from respon.transforms.filon import filon_weights
from verify import hulme, simulations
from verify.bodies import moonpool_cylinder
from verify.decks import QUADRANT, Deck, analyse, error, read_numbers
from verify.slow_pulsating import pulsating_error

KEYS = "DOMAIN = frequency\nFREQUENCIES = 0.1 2.3"
LISTED = 0.1 * np.arange(2, 16)


@settings(max_examples=12)
@given(st.floats(-2, 2), st.sampled_from([1.0, np.inf]), st.integers(0, 99))
def test_the_green_function_matches_quadrature(exponent, depth, seed):
    random = np.random.default_rng(seed)
    pairs = np.column_stack([[0, 0.05, 0.11, 1, 4], -(random.uniform(0.03, 1, (5, 2)) ** 1.5)])
    assert pulsating_error(10 ** (exponent / 2), depth, pairs) < 1e-6


def test_a_hemisphere_matches_hulme_with_its_limits():
    solution = Deck(hemisphere(1, 14, 14), keys=KEYS).solve()
    assert hulme.errors(solution).max() < 0.01
    response, displaced = analyse(solution).radiation, 2 * np.pi / 3
    assert np.diag(response.added_mass)[[0, 2]] / displaced == pytest.approx(
        [0.2732, 0.5], rel=0.02
    )
    at_rest = np.diag(response.coefficients(np.zeros(1))[0][0])[[0, 2]] / displaced
    assert at_rest == pytest.approx([0.5, 0.8310], rel=0.01)


def test_the_lid_removes_the_irregular_frequency():
    """A hemisphere's first, in heave, is at Ka = 2.557."""
    deck = Deck(hemisphere(1, 8, 8), modes=(3,), keys="DOMAIN = frequency\nFREQUENCIES = 0.02 1.8")
    near = 0.02 * np.arange(75, 87)
    smooth, plain = (
        analyse(each.solve()).radiation.coefficients(near)[0][:, 2, 0]
        for each in (deck, replace(deck, keys=deck.keys + "\nLID = off"))
    )
    assert np.abs(np.diff(smooth, 2)).max() < 1e-3 < np.abs(np.diff(plain, 2)).max() / 20


@pytest.mark.parametrize(("depth", "flags"), [(-1, "1 0 0 0"), (1.5, "1 0 0 0"), (3, "0 1 1 0")])
def test_the_two_domains_agree(depth, flags):
    deck = Deck(spheroid(3, 1, 0, 10, 8), depth=depth, flags=flags, headings=(30,))
    timed, spectral = (analyse(each.solve(), LISTED) for each in (deck, replace(deck, keys=KEYS)))
    for measure in (
        lambda each: each.radiation.reaction_to_velocity(LISTED),
        lambda each: each.diffraction_forces,
        lambda each: each.haskind_forces,
        lambda each: each.radiation.added_mass,
    ):
        assert error(measure(spectral), measure(timed)) < 0.015
    response = spectral.radiation
    rebuilt = np.tensordot(filon_weights(response.times, LISTED), response.kernel, axes=1)
    rebuilt += 1j * LISTED[:, None, None] * response.added_mass
    assert error(rebuilt, timed.radiation.reaction_to_velocity(LISTED)) < 0.015


def test_no_water_passes_through_a_held_body():
    deck = Deck(spheroid(3, 1, 0, 6, 5), depth=3, flags="0 1 1 0", headings=(30,), keys=KEYS)
    analysis = analyse(deck.solve(), LISTED)
    (case,), panels = wave_cases(analysis, False), analysis.solution.setting.hull.panels
    probes = (Flow(analysis.solution, name, np.arange(len(panels))) for name in VELOCITIES)
    flow = np.stack([LocalResponse(analysis, probe).readings(case) for probe in probes], axis=-1)
    assert np.abs((flow * panels.normals).sum(axis=-1)).max() < 1e-4 * np.abs(flow).max()


def test_symmetry_changes_nothing():
    mesh = spheroid(3, 1, 0, 4, 4)
    deck = Deck(mesh, depth=2, headings=(30,), keys="DOMAIN = frequency\nFREQUENCIES = 0.6 1.2")
    whole = QUADRANT.mirror_vertices(mesh) + np.array([0.3, 0.2, 0])
    moved = replace(deck, mesh=whole, symmetry=Symmetry(), placement="-0.3 -0.2 0 0")
    first, second = (
        analyse(each.solve(), [1.2]).diffraction_forces[..., :3] for each in (deck, moved)
    )
    assert error(first, second) < 1e-4


def test_a_simulation_matches_the_raos():
    deck = Deck(hemisphere(1, 6, 6), depth=3, modes=(1, 3, 5), headings=(180,), keys=KEYS)
    damping, panels = np.diag([0, 0, 0, 0, 0.03, 0]), np.array([3, 20, 35])
    analysis = analyse(deck.solve(), [0.7, 1.05, 1.5], gravity_height=-0.2, damping=damping)
    found = simulations.in_regular_waves(analysis, 180, panels, 0.5, 900)
    assert (
        np.array(simulations.gaps(found, simulations.raos(analysis, 180, panels))) < [0.015, 2]
    ).all()


def test_the_commands_write_the_same_files_in_both_domains(tmp_path, command):
    rcf = "0 1 1 1 0 0 0 0 0\n1 20\n1 1 1 2 1 0 0 1 1\n0.3 1.5"
    deck = Deck(hemisphere(1, 8, 8), headings=(0,), rcf=rcf)
    for name, keys in (("time", ""), ("frequency", KEYS)):
        command("potent", replace(deck, keys=keys).write(tmp_path / name))
        command("respon", tmp_path / name)
    folders = [tmp_path / name for name in ("frequency", "time")]
    assert len({frozenset(path.name for path in folder.iterdir()) for folder in folders}) == 1
    for name in ("ifoptn.1", "ifoptn.2", "ifoptn.3", "ifoptn.5p", "ifoptn.8", "ifoptn.9"):
        found, expected = (np.array(read_numbers(folder / name))[:, -2:] for folder in folders)
        assert error(found, expected) < 0.03, name
    rows = [line.split() for line in command("impulsea", "compare", *folders).splitlines()]
    (heave,) = (row for row in rows if row[:3] == ["damping", "heave", "heave"])
    ours, theirs = (impulsea.load_results(folder)["damping"].values[:, 2, 2] for folder in folders)
    assert heave[3] == f"{error(ours, theirs):.2%}"
    assert "0.00%" in command("impulsea", "compare", folders[0], folders[0] / "ifoptn.3")
    for kind in ("wamit", "capytaine", "bemio"):
        command("impulsea", "export", folders[0], "--format", kind, "-o", tmp_path / kind)
    command("impulsea", "report", folders[0])
    replace(deck, keys=KEYS, rcf=rcf.replace("0.3 1.5", "0.3 3")).write(folders[0])
    assert "lower MAXFRQ" in command("respon", folders[0], status=2)


def test_a_moonpool_is_sent_to_the_frequency_domain_and_needs_a_fine_step(tmp_path, command):
    deck = Deck(moonpool_cylinder(0.4, 1, 4, 4), modes=(3,))
    command("potent", deck.write(tmp_path))
    assert "GAP_DAMPING, or solve with DOMAIN = frequency" in command("respon", tmp_path)
    lowest = impulsea.load_results(tmp_path).attributes["lowest_trusted_frequency"]
    assert f"from {lowest:.3g} up to" in command("impulsea", "compare", tmp_path, tmp_path)
    assert ", up to" in command("impulsea", "compare", tmp_path, tmp_path, "--min", "0")
    command("potent", replace(deck, keys=KEYS).write(tmp_path))
    assert "too far apart" in command("respon", tmp_path)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"keys": KEYS, "speed": 0.3}, "line 2: U = 0.3 is forward speed"),
        ({"keys": "DOMAIN = frequency"}, "add `FREQUENCIES"),
        ({"keys": "FREQUENCIES = 0.1 1"}, "needs DOMAIN = frequency"),
        ({"keys": "DOMAIN = frequency\nFREQUENCIES = 1 0.1"}, "then a maximum"),
        ({"keys": KEYS + "\nMEMORY = 50MB"}, "need at least"),
    ],
)
def test_bad_requests_are_refused(changes, message):
    with pytest.raises(impulsea.InputError, match=message):
        Deck(hemisphere(1, 2, 2), **changes).solver()
