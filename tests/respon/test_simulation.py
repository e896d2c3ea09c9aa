from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import potent.cli
from impulsea.meshing.shapes import box, grid_panels, hemisphere
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.loading.inertia import rigid_mass
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Scales
from respon.simulation.kernels import SOUND, Equations, advance, attitude, rigid_terms, static_load
from respon.simulation.memory import DistantPast
from respon.simulation.seaway import Seaway
from respon.simulation.whole_hull import in_waves, rigid_hull
from verify import simulations
from verify.bodies import WIGLEY_LOADING, wigley_hull
from verify.decks import DOUBLE_BODY, QUADRANT, SOURCES, TUCK, Deck, analyse, error, read_numbers

PANELS = np.array([3, 20, 35])
WETTED = box(4, 2, 0.8, 4, 3, 2)
OPEN_HULL = box(4, 2, 1.6, 12, 6, 6) + np.array([0, 0, 0.8])
DECK = grid_panels(np.array([[0], [2.0]]), np.array([0, 1.0]), 0.8)
CALM = np.empty((0, 0))
BARGE = Deck(
    WETTED,
    scales=Scales(2.0, 9.81),
    flags="1 0 1 0",
    modes=(3, 4, 5),
    headings=(130,),
    rcf="0 0 0 0 1 1 1 0 0\n2 5 31\n0 0 0 2 3 0 0 0 0\n2.5 2.5",
    bpf="0 0 0 -0.3\n0.7 0 0\n0 1.1 0\n0 0 1.1\n0\n1\n21*0 900 14*0\n0",
)


@pytest.fixture(scope="module")
def barge():
    solution = replace(BARGE, scales=Scales(1, 1), modes=(1, 2, 3, 4, 5, 6)).solve()
    held = {
        "stiffness": np.diag([0.3, 0.3, 0, 0, 0, 0.5]),
        "damping": np.diag([0.3, 0.3, 0, 0.2, 0, 0.5]),
    }
    return analyse(solution, [0.8], gravity_height=-0.3, radii=(0.7, 1.1, 1.1), **held)


def whole_hull(analysis):
    structure = analysis.structure
    return rigid_hull(
        QUADRANT.mirror_vertices(OPEN_HULL), 0.0, structure.mass, structure.centres_of_gravity[0]
    )


@pytest.mark.parametrize("depth", [-1, 2.5])
def test_simulations_match_the_raos_at_zero_speed(depth):
    solution = Deck(hemisphere(1, 6, 6), depth=depth, modes=(1, 3, 5), headings=(180,)).solve()
    analysis = analyse(
        solution, [0.7, 1.05, 1.5], gravity_height=-0.2, damping=np.diag([0, 0, 0, 0, 0.03, 0])
    )
    expected = simulations.raos(analysis, 180, PANELS)
    for found in (
        simulations.in_regular_waves(analysis, 180, PANELS, 0.5, 900),
        simulations.by_cross_spectrum(analysis, 180, PANELS, 0.4, 16_000, 0.9),
    ):
        assert (np.array(simulations.gaps(found, expected)) < [0.01, 2]).all()


@pytest.mark.parametrize(("heading", "frequencies"), [(180, [1.7, 2.3, 2.8]), (0, [1.1, 2.5, 3.7])])
def test_simulations_match_the_raos_at_speed(heading, frequencies):
    deck = Deck(
        wigley_hull(20, 3),
        flags=SOURCES,
        speed=0.3,
        modes=(3, 5),
        headings=(heading,),
        keys=DOUBLE_BODY,
    )
    analysis = analyse(deck.solve(), frequencies, TUCK, **WIGLEY_LOADING)
    found = simulations.in_regular_waves(analysis, heading, PANELS, 0.1, 500)
    assert (
        np.array(simulations.gaps(found, simulations.raos(analysis, heading, PANELS))) < [0.03, 2]
    ).all()


@given(st.integers(1, 50), st.sampled_from([1, 4, 16]))
def test_the_distant_past_is_the_plain_sum(count, block):
    random = np.random.default_rng(count)
    lags, velocities = random.normal(size=(count, 2, 3)), random.normal(size=(5 * block, 3))
    past = DistantPast(lags, block)
    found = np.concatenate([past.after(part) for part in np.split(velocities, 5)])
    for n, value in enumerate(found, start=block):
        plain = sum(lags[lag] @ velocities[n - lag] for lag in range(block, min(count, n + 1)))
        assert np.allclose(value, plain)


def test_a_decay_with_nonlinear_damping_matches_an_ode_solver():
    """Deep down there are no waves, so the equation is an ordinary one."""
    sphere = np.concatenate([hemisphere(1, 3, 3), hemisphere(1, 3, 3)[:, ::-1] * [1, 1, -1]])
    solution = Deck(sphere, placement="0 0 -60 0", modes=(3,), times="0.1 2 0 0").solve()
    unit, start = np.diag([0, 0, 1.0, 0, 0, 0]), np.eye(6)[2]
    analysis = analyse(
        solution,
        stiffness=5 * unit,
        quadratic_damping=2 * unit,
        cubic_damping=3 * unit,
        initial_displacement=start,
        initial_velocity=-start / 2,
    )
    simulation = simulations.run(
        analysis, simulations.seaway_of(solution, simulations.regular(1, 0), 0, 0.2, 30)
    )
    mass = analysis.structure.mass[2, 2] + analysis.radiation.added_mass[2, 0]

    def rates(_, state):
        return [state[1], -(5 * state[0] + 2 * state[1] * abs(state[1]) + 3 * state[1] ** 3) / mass]

    expected = solve_ivp(
        rates, (0, 30.1), [1, -0.5], t_eval=simulation.times, rtol=1e-9, atol=1e-12
    ).y[0]
    assert error(simulation.sampled[0, :, 2], expected) < 1e-4


@pytest.mark.parametrize("nonlinear_waves", [False, True])
def test_the_nonlinear_simulation_tends_to_the_linear_one(barge, nonlinear_waves):
    def gap(amplitude):
        seaway = simulations.seaway_of(
            barge.solution, simulations.regular(0.8, amplitude), 130, 0.2, 80, 20
        )
        hull = in_waves(whole_hull(barge), seaway, 1) if nonlinear_waves else whole_hull(barge)
        linear, exact = (simulations.run(barge, seaway, each).sampled[0] for each in (None, hull))
        return max(map(error, exact.T, linear.T))

    small, large = gap(1e-4), gap(0.1)
    assert small < 3e-3 and large > 100 * small


def test_the_table_of_crossing_waves_holds_their_pressure(barge):
    """At speed, so that one of them is overtaken."""
    setting = replace(barge.solution.setting, speed=2.0)
    solution, waves = replace(barge.solution, setting=setting), {130: 0.5, 20: 0.8}
    each = (
        simulations.seaway_of(solution, simulations.regular(frequency, 1e-4), h, 0.2, 200, 40)
        for h, frequency in waves.items()
    )
    seaway = Seaway(0.0, tuple(own.directions[0] for own in each))
    hull, expected = in_waves(whole_hull(barge), seaway, 1), 0
    index = round(110 / hull.wave_step)
    found = static_load(hull, np.zeros(6), hull.waves[index].astype(float), 1.0)[0] + hull.support
    for heading, frequency in waves.items():
        train, k = setting.wave_train(heading), np.array([frequency**2])
        phase = np.exp(1j * train.encounter.frequency(k) * index * hull.wave_step)
        expected += 1e-4 * (barge.diffraction.probe.incident(train, k)[0] * phase).real
    assert error(found, expected) < 0.02


def test_nonlinear_wave_pressure_is_the_froude_krylov_force_in_small_waves(barge):
    seaway = simulations.seaway_of(
        barge.solution, simulations.regular(0.8, 1e-4), 130, 0.2, 200, 20
    )
    hull = in_waves(whole_hull(barge), seaway, 1)
    found = static_load(hull, np.zeros(6), hull.waves[503].astype(float), 1.0)[0] + hull.support
    expected = barge.diffraction.probe.incident(seaway.directions[0].train, barge.wavenumbers)[
        0
    ] * np.exp(0.8j * 0.2 * 503)
    assert error(found, 1e-4 * expected.real) < 0.02


@pytest.mark.parametrize("degrees", [2, 15, 35])
def test_a_boxs_righting_arm_is_the_wall_sided_formula(barge, degrees):
    heel, radius = np.radians(degrees), 2**2 / 12 / 0.8
    load, deck_is_wet = static_load(whole_hull(barge), heel * np.eye(6)[3], CALM, 0.0)
    arm = np.sin(heel) * (radius - 0.4 + 0.3 + radius * np.tan(heel) ** 2 / 2)
    assert (
        -load[3] / 6.4 == pytest.approx(arm, rel=1e-9)
        and np.allclose(load[:3], 0)
        and not deck_is_wet
    )


def test_a_tumbling_body_keeps_its_energy_and_angular_momentum():
    centre = np.array([0.2, -0.1, 0.3])
    inertia = rigid_mass(2.0, centre, np.array([[0.9, 0.2, 0], [0.2, 1.0, -0.1], [0, -0.1, 1.3]]))
    # High above the water it only falls, and the fall leaves its spin about its centre alone.
    hull = rigid_hull(QUADRANT.mirror_vertices(OPEN_HULL), 1e5, inertia, centre)._replace(
        support=np.zeros(6)
    )
    nothing, steps = np.zeros((6, 6)), 4000
    equations = Equations(0.005, np.arange(6), *[nothing] * 6, np.zeros((6, 0)), np.full(6, np.inf))
    motion = np.zeros((3, steps + 1, 6))
    motion[1, 0] = [0.3, 0, 1, 0.5, -0.4, 2.0]
    assert (
        advance(
            equations,
            hull,
            np.zeros((2 * steps + 1, 6)),
            np.zeros((steps + 1, 6)),
            motion,
            0,
            steps,
        )[1]
        == SOUND
    )

    def conserved(position, rates):
        velocity, rotation = (
            rigid_terms(inertia, position, rates)[0] @ rates,
            attitude(position[3:]),
        )
        momentum = inertia @ velocity
        energy = velocity @ momentum / 2 + 2.0 * (position[2] + rotation[2] @ centre)
        return [energy, *rotation @ (momentum[3:] - np.cross(centre, momentum[:3]))]

    history = np.array([conserved(*motion[:2, n]) for n in range(0, steps + 1, 400)])
    assert motion[0, -1, 5] > 10 * np.pi and np.abs(motion[0, :, 3]).max() > 0.3
    assert np.allclose(history, history[0], rtol=0, atol=1e-6)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = BARGE.write(tmp_path_factory.mktemp("barge"))
    assert potent.cli.main([str(folder)]) == 0
    return (folder / "TIMIT.P2R").read_bytes()


@pytest.fixture
def deck(tmp_path, solved, command):
    """Write the barge's deck for a sea, and return its folder."""

    def write(waves, nonlinear=None, keys="", bpf_keys=""):
        rcf = BARGE.rcf.replace("0 1 1 1", "0 2 1 1") if nonlinear is not None else BARGE.rcf
        replace(BARGE, rcf=rcf, bpf=f"{BARGE.bpf}\n{bpf_keys}").write(tmp_path)
        (tmp_path / "TIMIT.P2R").write_bytes(solved)
        with (tmp_path / "run.rcf").open("a") as file:
            file.write(f"sea.iwf\nhull.xgf\n{keys}")
        if nonlinear is not None:
            # In feet, with an origin of its own.
            mesh = Mesh(
                "whole",
                Scales(1, 9.81 / 0.3048),
                QUADRANT,
                (nonlinear + np.array([0, 0, 0.8])) / 0.3048,
            )
            lines = gdf_text(mesh).splitlines()
            (tmp_path / "hull.xgf").write_text(
                "\n".join([*lines[:2], f"0 0 {-0.8 / 0.3048} 0", *lines[2:]])
            )
        options = [
            "--heading",
            130,
            "--gravity",
            9.81,
            "--step",
            0.05,
            "--force",
            "-o",
            tmp_path / "sea.iwf",
        ]
        command("impulsea", "waves", *waves.split(), *options)
        return tmp_path

    return write


@pytest.mark.parametrize("nonlinear", [None, OPEN_HULL])
def test_the_simulated_files_match_the_rao_files(deck, command, nonlinear):
    folder = deck(
        f"regular --amplitude 0.002 --period {2 * np.pi / 2.5} --duration 160 --ramp 70", nonlinear
    )
    command("respon", folder)
    seconds = BARGE.scales.time

    def check(name, column, rao):
        rows = np.array(read_numbers(folder / name))[2000:2400]
        assert (
            error(rows[:, column], (0.001 * rao * np.exp(2.5j * seconds * rows[:, 0])).real) < 0.01
        )

    for row in read_numbers(folder / "ifoptn.4"):
        check("itoptn.5", int(row[2]), complex(*row[5:]))
    # The GDF lists 26 panels, so number 31 is the second reflection of its fifth.
    for name, rao_name, factor in (("6", "5p", 1), ("7y", "5vy", 1j / (2.5 * seconds))):
        raos = {
            tuple(row[2:4]): complex(*row[6:])
            for row in read_numbers(folder / f"ifoptn.{rao_name}")
        }
        check(f"itoptn.{name}", 1, factor * raos[1, 5])
        check(f"itoptn.{name}", 2, factor * raos[2, 5])
    first, second = read_numbers(folder / "itoptn.pnl")
    assert first[1:4] == [-second[1], *second[2:4]]


@pytest.mark.parametrize(
    ("hull", "rate", "message", "stops"),
    [
        (OPEN_HULL, 3, "the sheer line went under water", True),
        (np.concatenate([OPEN_HULL, DECK]), 3, "the deck goes under water", False),
        (np.concatenate([OPEN_HULL, DECK]), 12, "the body capsized", True),
    ],
)
def test_a_wet_deck_or_a_capsize_is_reported(deck, command, hull, rate, message, stops):
    folder = deck("calm --duration 5", hull, bpf_keys=f"INITIAL_VELOCITY = 0 0 0 {rate} 0 0")
    assert message in command("respon", folder)
    assert (len(read_numbers(folder / "itoptn.5")) < 101) == stops
    assert ("stopped at" in (folder / "itoptn.5").read_text()) == stops


def test_bad_simulation_input_names_its_cause(deck, command):
    assert "BETA = 130 " not in command("respon", deck("calm --duration 1"))
    folder = deck("jonswap --hs 0.1 --tp 3 --duration 9")
    text = (folder / "sea.iwf").read_text()
    for old, new, message in (
        ("0 130 0.05", "0 90 0.05", "line 2: BETA = 90 was not solved"),
        ("0 130 0.05", "1 130 0.05", "line 2: U = 1, but potent was run at U = 0"),
        ("0 130 0.05", "1 0 0.05", "line 3: expected three elevations"),
        ("9.81\n", "9.81\n0,25\n", "line 3: '0,25' looks like"),
    ):
        (folder / "sea.iwf").write_text(text.replace(old, new))
        assert message in command("respon", folder, status=2)
    assert "ends at the waterline" in command("respon", deck("calm --duration 1", WETTED), status=2)
    assert "displaces" in command("respon", deck("calm --duration 1", 2 * OPEN_HULL), status=2)
    assert "that mode is held" in command(
        "respon", deck("calm --duration 1", bpf_keys="INITIAL_DISPLACEMENT = 1 5*0"), status=2
    )


def test_an_unrestored_mode_is_warned_of(tmp_path, command):
    deck = Deck(
        hemisphere(1, 3, 3),
        Symmetry(True, True),
        modes=(1, 3),
        headings=(180,),
        rcf="0 0 0 0 1 0 0 0 0\n9*0\nrun.bpf\nsea.iwf",
    )
    command("potent", deck.write(tmp_path))
    command(
        "impulsea",
        "waves",
        "pm",
        "--hs",
        0.1,
        "--tp",
        9,
        "--gravity",
        1,
        "--duration",
        50,
        "-o",
        tmp_path / "sea.iwf",
    )
    assert "no restoring force in surge, so" in command("respon", tmp_path)
