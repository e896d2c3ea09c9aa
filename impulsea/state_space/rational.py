"""Stable rational functions, fitted to one frequency response.

The method is Gustavsen and Semlyen's vector fitting, in its relaxed form.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import block_diag

from impulsea_common.units import Array

_RELOCATIONS = 8


def stacked(values: Array) -> Array:
    """Complex rows as twice as many real ones."""
    return np.concatenate([values.real, values.imag])


@dataclass(frozen=True, eq=False)
class Rational:
    """C (i omega - A)^-1 B, whose impulse response is C exp(A t) B.

    Of each conjugate pair of `poles` only the upper is listed. `outputs` is C.
    """

    poles: Array = field(default_factory=lambda: np.empty(0, complex))
    outputs: Array = field(default_factory=lambda: np.empty(0))

    @property
    def order(self) -> int:
        return len(self.poles) + int(np.count_nonzero(self.poles.imag))

    @property
    def state_matrix(self) -> Array:
        blocks = [[[p.real, p.imag], [-p.imag, p.real]] if p.imag else p.real for p in self.poles]
        return block_diag(np.empty((0, 0)), *blocks)

    @property
    def inputs(self) -> Array:
        return np.array([b for pole in self.poles for b in ([2.0, 0.0] if pole.imag else [1.0])])

    def states(self, frequencies: Array) -> Array:
        """(frequencies, order), for an input of unit amplitude."""
        columns = []
        for pole in self.poles:
            upper, lower = (1 / (1j * frequencies - own) for own in (pole, pole.conjugate()))
            columns += [upper + lower, 1j * (upper - lower)] if pole.imag else [upper]
        return np.array(columns, complex).reshape(-1, len(frequencies)).T

    def impulse_response(self, times: Array) -> Array:
        """A pair of poles with the outputs a and b gives 2 Re (a + i b) exp(pole t)."""
        outputs = iter(self.outputs)
        residues = [
            2 * complex(next(outputs), next(outputs)) if pole.imag else next(outputs)
            for pole in self.poles
        ]
        return (np.exp(np.outer(times, self.poles)) @ np.array(residues, complex)).real

    def __call__(self, frequencies: Array) -> Array:
        return self.states(frequencies) @ self.outputs


@dataclass(frozen=True, eq=False)
class Samples:
    """A response at rising `frequencies`, with the `weights` of its misfit.

    A pole decays at least at the rate `slowest`, or it could ring unseen between two samples.
    """

    frequencies: Array
    values: Array
    weights: Array
    slowest: float

    def design(self, fit: Rational) -> Array:
        """The weighted response of each state, as real rows."""
        return stacked(self.weights[:, None] * fit.states(self.frequencies))

    def fitted_with(self, poles: Array) -> Rational:
        target = stacked(self.weights * self.values)
        return Rational(poles, _least_squares(self.design(Rational(poles)), target))

    def misfits(self, fit: Rational) -> Array:
        return self.weights * np.abs(fit(self.frequencies) - self.values)


def _least_squares(matrix: Array, target: Array) -> Array:
    sizes = np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)
    return np.linalg.lstsq(matrix / sizes, target, rcond=1e-12)[0] / sizes


def _relocated(samples: Samples, poles: Array) -> Array:
    """The zeros of the function on `poles` whose product with the response best lies on them."""
    trial, weighted = Rational(poles), samples.weights * samples.values
    states = trial.states(samples.frequencies)
    factor = np.column_stack([states, np.ones(len(states))])
    rows = stacked(np.hstack([samples.weights[:, None] * states, -weighted[:, None] * factor]))
    # Its mean real part is held at 1, which rules out the function that is zero.
    size = np.linalg.norm(weighted)
    mean = np.append(np.zeros(trial.order), size * factor.real.mean(axis=0))
    found = _least_squares(np.vstack([rows, mean]), np.append(np.zeros(len(rows)), size))
    constant = np.copysign(max(abs(found[-1]), 1e-8), found[-1])
    feedback = np.outer(trial.inputs, found[trial.order : -1]) / constant
    zeros = np.linalg.eigvals(trial.state_matrix - feedback).astype(complex)
    zeros = zeros[zeros.imag >= 0]
    # A pole far beyond the samples would only make the equations stiff.
    zeros *= np.minimum(1, samples.frequencies[-1] / np.maximum(np.abs(zeros), 1e-300))
    return -np.maximum(np.abs(zeros.real), samples.slowest) + 1j * zeros.imag


def fitted(samples: Samples, order: int) -> Rational:
    """Of an even order. The poles start where the response is large."""
    shares = np.cumsum(np.abs(samples.weights * samples.values)[1:])
    places = (np.arange(order // 2) + 0.5) / (order // 2)
    poles = (1j - 0.1) * np.interp(places * shares[-1], shares, samples.frequencies[1:])
    tried = []
    for _ in range(_RELOCATIONS):
        tried.append(samples.fitted_with(poles := _relocated(samples, poles)))
    return min(tried, key=lambda fit: float(np.sum(samples.misfits(fit) ** 2)))
