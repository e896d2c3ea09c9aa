import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from potent.core.kernel_store import KernelStore
from potent.core.marching import march
from potent.integrals.sampling import Signal, convolve, opening_blocks


def step_by_step(inverse, kernel, forcing):
    solution = np.zeros(forcing.shape)
    for step in range(len(forcing)):
        memory = sum(solution[step - lag] @ kernel[lag].T for lag in range(1, step + 1))
        solution[step] = (forcing[step] - memory) @ inverse.T
    return solution


@given(st.integers(1, 70), st.sampled_from([1, 5, 70]), st.integers(0, 80), st.integers(0, 99))
def test_blocks_give_the_step_by_step_sum(steps, size, kept, seed):
    random = np.random.default_rng(seed)
    kernel = random.normal(size=(steps, 2, size, size)) / (size * steps) ** 0.5 / 3
    inverses = np.eye(size) + random.normal(size=(2, size, size)) / (3 * size)
    records = [random.normal(size=(steps, count, size)) for count in (1, 3)]
    expected = [step_by_step(inverses[c], kernel[:, c], records[c]) for c in (0, 1)]
    store = KernelStore(lambda lag, rows: kernel[lag, :, rows.start : rows.stop], kept)
    assert march(inverses, store, records, "test") == steps
    assert all(map(np.allclose, records, expected))


def test_kept_lags_are_computed_once():
    asked = []
    store = KernelStore(lambda lag, rows: asked.append(lag) or np.zeros((1, 1, 1)), 99)
    march(np.ones((1, 1, 1)), store, [np.ones((40, 1, 1))], "test")
    assert sorted(asked) == list(range(1, 40))


def convolution_errors(step):
    """Of sin(2 t) convolved with an impulse, a jump and sin(t)^2."""
    times = step * np.arange(round(8 / step))

    def blocks(lag, rows):
        return np.full((1, 1, 1, 1), step * np.sin(2 * lag * step))

    signal = Signal(
        np.array([[1.0], [0]]), np.array([[0.0], [1]]), np.sin(times)[:, None, None] ** 2
    )
    ((result,),) = convolve(opening_blocks(blocks, 1)[1], blocks, [signal], step, "test")
    jump = (1 - np.cos(2 * times)) / 2
    exact = np.array([np.sin(2 * times), jump, jump / 2 - times * np.sin(2 * times) / 4])
    return np.abs(result[1:, :, 0].T - exact[:, 1:]).max(axis=1)


def test_convolution_is_of_fourth_order_on_smooth_data():
    coarse, fine = convolution_errors(0.4), convolution_errors(0.2)
    assert fine[0] < 1e-6 and coarse[1] / fine[1] == pytest.approx(4, rel=0.1)
    assert coarse[2] / fine[2] > 12
