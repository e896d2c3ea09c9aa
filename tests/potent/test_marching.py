from collections import Counter
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from potent.core.kernel_store import Keep, KernelStore
from potent.core.marching import Records, march
from potent.core.schedule import Piece, exact_schedule
from potent.integrals.lag_choice import choose_nodes
from potent.integrals.sampling import CHORD, Signal, opening


def step_by_step(inverse, kernel, forcing):
    solution = np.zeros(forcing.shape)
    for step in range(len(forcing)):
        memory = sum(solution[step - lag] @ kernel[lag].T for lag in range(1, step + 1))
        solution[step] = (forcing[step] - memory) @ inverse.T
    return solution


def marching(inverses, kernel, forcings, *brief):
    """The records, and a function that marches them on from a step."""
    records = [Records(0 * each, 0 * each, *brief) for each in forcings]

    def solve_step(step, kind):
        own = records[kind]
        own.strengths[step] = (forcings[kind][step] - own.memory[step]) @ inverses[kind].T

    def stacks(piece):
        return kernel[:, list(piece.nodes), piece.rows.start : piece.rows.stop]

    return records, partial(march, solve_step, stacks, exact_schedule(*kernel.shape[1:]), records)


@given(st.integers(1, 150), st.sampled_from([1, 5, 70]), st.integers(0, 150), st.integers(0, 99))
def test_blocks_give_the_step_by_step_sum_even_with_a_pause(steps, size, pause, seed):
    random = np.random.default_rng(seed)
    kernel = random.normal(size=(2, steps, size, size)) / (size * steps) ** 0.5 / 3
    inverses = np.eye(size) + random.normal(size=(2, size, size)) / (3 * size)
    forcings = [random.normal(size=(steps, count, size)) for count in (1, 3)]
    records, march_on = marching(inverses, kernel, forcings)
    solved = next(n for n in march_on() if n >= min(pause, steps))
    assert [solved, *march_on(solved)][-1] == steps
    for record, expected in zip(
        records, map(step_by_step, inverses, kernel, forcings), strict=True
    ):
        assert np.allclose(record.strengths, expected)


def test_brief_problems_stop_early_and_the_others_go_on():
    random = np.random.default_rng(0)
    kernel, forcing = random.normal(size=(1, 50, 4, 4)) / 40, random.normal(size=(50, 3, 4))
    expected = step_by_step(np.eye(4), kernel[0], forcing)
    (record,), march_on = marching(np.eye(4)[None], kernel, [forcing], 2, 21)
    list(march_on())
    assert np.allclose(record.strengths[:21], expected[:21])
    assert np.allclose(record.strengths[:, 2], expected[:, 2])
    assert not np.allclose(record.strengths[40:, :2], expected[40:, :2])


@given(st.integers(1, 200), st.integers(0, 40))
def test_a_compressed_piece_acts_as_its_lags_written_out(count, first):
    random = np.random.default_rng(count)
    packed = Piece(range(1, 4), range(16, 32), 5, (16, 20, 31), random.normal(size=(16, 3)))
    stack, known = random.normal(size=(3, 3, 5)), random.normal(size=(count, 2, 5))
    found, expected = np.zeros((2, 180, 2, 5))
    packed.add_effect(stack, known, first, found)
    for lag, matrix in zip(packed.lags, np.tensordot(packed.weights, stack, 1), strict=True):
        window = expected[first + lag : first + lag + count, :, 1:4]
        window += (known @ matrix.T)[: len(window)]
    assert np.allclose(found, expected)


@given(st.integers(0, 99), st.sampled_from([1e-2, 1e-5]))
def test_chosen_lags_give_the_others_within_the_tolerance(seed, tolerance):
    rates = np.random.default_rng(seed).uniform(0, 0.2, 50)
    rows = np.cos(np.outer(np.arange(64), rates))
    nodes, weights = choose_nodes(rows, tolerance, 40)
    assert np.linalg.norm(weights @ rows[nodes] - rows) < 1.001 * tolerance and len(nodes) < 16


@pytest.mark.parametrize("home", list(Keep))
def test_the_store_gives_back_what_it_keeps(home, tmp_path):
    pieces = [Piece(range(2), range(n, 2 * n), 3, tuple(range(n, 2 * n))) for n in (1, 2)]
    with KernelStore(dict.fromkeys(pieces, home), 2, tmp_path) as store:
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
    kernel = step * np.sin(2 * times)
    kernel[0] = opening(0.0, step * np.sin(2 * CHORD * step))
    pulses, jumps = np.eye(2)[:, :, None]
    samples = Signal(pulses, jumps, np.sin(times)[:, None, None] ** 2).samples(step)
    result = np.array([np.convolve(kernel, each)[: len(times)] for each in samples[..., 0].T])
    jump = (1 - np.cos(2 * times)) / 2
    exact = np.array([np.sin(2 * times), jump, jump / 2 - times * np.sin(2 * times) / 4])
    return np.abs(result - exact)[:, 1:].max(axis=1)


def test_convolution_is_of_fourth_order_on_smooth_data():
    coarse, fine = convolution_errors(0.4), convolution_errors(0.2)
    assert fine[0] < 1e-6 and coarse[1] / fine[1] == pytest.approx(4, rel=0.1)
    assert coarse[2] / fine[2] > 12
