from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impulsea.meshing.shapes import hemisphere
from impulsea_common.solution import Quantity
from potent.core.kernel_store import Keep, KernelStore
from potent.core.marching import march
from potent.core.schedule import Piece, exact_schedule
from potent.integrals.compression import TOLERANCE, choose_nodes
from potent.integrals.sampling import Signal, add_opening
from verify.bodies import cone, wigley_hull
from verify.decks import DOUBLE_BODY, Deck, error


def step_by_step(inverse, kernel, forcing):
    solution = np.zeros(forcing.shape)
    for step in range(len(forcing)):
        memory = sum(solution[step - lag] @ kernel[lag].T for lag in range(1, step + 1))
        solution[step] = (forcing[step] - memory) @ inverse.T
    return solution


@given(st.integers(1, 150), st.sampled_from([1, 5, 70]), st.integers(0, 150), st.integers(0, 99))
def test_blocks_give_the_step_by_step_sum_even_with_a_pause(steps, size, pause, seed):
    random = np.random.default_rng(seed)
    kernel = random.normal(size=(2, steps, size, size)) / (size * steps) ** 0.5 / 3
    inverses = np.eye(size) + random.normal(size=(2, size, size)) / (3 * size)
    records = [random.normal(size=(steps, count, size)) for count in (1, 3)]
    expected = list(map(step_by_step, inverses, kernel, records))

    def stacks(piece, _):
        return kernel[:, list(piece.nodes), piece.rows.start : piece.rows.stop]

    schedule = exact_schedule(steps, size)
    solved = next(n for n in march(inverses, stacks, schedule, records) if n >= min(pause, steps))
    assert [solved, *march(inverses, stacks, schedule, records, solved)][-1] == steps
    assert all(map(np.allclose, records, expected))


def test_brief_problems_stop_early_and_the_others_go_on():
    random = np.random.default_rng(0)
    kernel, forcing = random.normal(size=(1, 50, 4, 4)) / 40, random.normal(size=(50, 3, 4))
    expected = step_by_step(np.eye(4), kernel[0], forcing)
    expected[21:, :2] = 0.0
    stacks, schedule = lambda piece, _: kernel[:, list(piece.nodes)], exact_schedule(50, 4)
    list(march(np.eye(4)[None], stacks, schedule, [forcing], brief=(21, [2])))
    assert np.allclose(forcing, expected)


@given(st.integers(1, 200), st.integers(0, 40))
def test_a_compressed_piece_acts_as_its_lags_written_out(count, first):
    random = np.random.default_rng(count)
    packed = Piece(range(1, 4), range(16, 32), (16, 20, 31), random.normal(size=(16, 3)))
    stack, known = random.normal(size=(3, 3, 5)), random.normal(size=(count, 2, 5))
    found, expected = np.zeros((2, 180, 2, 5))
    packed.add_effect(stack, known, first, found)
    for lag, matrix in zip(packed.lags, packed.at_every_lag(stack), strict=True):
        window = expected[first + lag : first + lag + count, :, 1:4]
        window += (known @ matrix.T)[: len(window)]
    assert np.allclose(found, expected)


@given(st.integers(0, 99), st.sampled_from([1e-2, 1e-5]))
def test_chosen_lags_give_the_others_within_the_tolerance(seed, tolerance):
    rates = np.random.default_rng(seed).uniform(0, 0.2, 50)
    rows = np.cos(np.outer(np.arange(64), rates))
    nodes, weights = choose_nodes(rows, tolerance, 40)
    assert np.linalg.norm(weights @ rows[nodes] - rows) < 1.001 * tolerance and len(nodes) < 16


@pytest.mark.parametrize(
    "deck",
    [
        Deck(hemisphere(1, 15, 15), depth=2, headings=(30,)),
        Deck(cone(60, 14, 14), headings=(0,)),
        Deck(wigley_hull(32, 5), flags="1 1 1 0", speed=0.3, headings=(150,), keys=DOUBLE_BODY),
    ],
)
def test_compression_keeps_its_bound_against_the_exact_sum(deck):
    packed, exact = (
        replace(deck, keys=f"{deck.keys}\nCOMPRESSION = {switch}").solver()
        for switch in ("auto", "off")
    )
    assert sum(packed.plan.kept.values()) < 0.7 * sum(exact.plan.kept.values())
    found, expected = packed.solve(), exact.solve()
    for name, values in expected.radiation.fields.history.items():
        bound = (20 if name is Quantity.POTENTIAL else 200) * TOLERANCE
        assert error(found.radiation.fields.history[name], values) < bound
        assert (
            error(found.diffraction.scattered[name], expected.diffraction.scattered[name]) < bound
        )


@pytest.mark.parametrize("home", list(Keep))
def test_the_store_gives_back_what_it_keeps(home, tmp_path):
    pieces = [Piece(range(2), range(n, 2 * n), tuple(range(n, 2 * n))) for n in (1, 2)]
    with KernelStore(dict.fromkeys(pieces, home), 2, 3, tmp_path) as store:
        for value, piece in enumerate(pieces):
            assert store.get(piece) is None
            stack = store.room_for(piece)
            stack[...] = value
            store.put(piece, stack)
        kept = [store.get(piece) for piece in pieces]
        assert not list(tmp_path.iterdir())
    if home is Keep.NOWHERE:
        assert kept == [None, None]
    else:
        assert [Counter(stack.ravel().tolist()) for stack in kept] == [{0: 12}, {1: 24}]


def convolution_errors(step):
    """Of sin(2 t) convolved with an impulse, a jump and sin(t)^2."""
    times = step * np.arange(round(8 / step))
    kernel, opening = step * np.sin(2 * times), np.zeros((1, 1, 1, 1))
    add_opening(lambda lag, _: np.full(opening.shape, step * np.sin(2 * lag * step)), opening)
    pulses, jumps = np.eye(2)[:, :, None]
    signal = Signal(pulses, jumps, np.sin(times)[:, None, None] ** 2)
    result = signal.samples(step, opening[0, 0])
    for level in exact_schedule(len(times), 1):
        for piece in level.pieces[0]:
            signal.add_convolution(piece, kernel[list(piece.nodes), None, None], step, result)
    jump = (1 - np.cos(2 * times)) / 2
    exact = np.array([np.sin(2 * times), jump, jump / 2 - times * np.sin(2 * times) / 4])
    return np.abs(result[1:, :, 0].T - exact[:, 1:]).max(axis=1)


def test_convolution_is_of_fourth_order_on_smooth_data():
    coarse, fine = convolution_errors(0.4), convolution_errors(0.2)
    assert fine[0] < 1e-6 and coarse[1] / fine[1] == pytest.approx(4, rel=0.1)
    assert coarse[2] / fine[2] > 12
