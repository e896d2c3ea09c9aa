"""Whether a matrix of fits can give out energy, and the least change that stops it.

It cannot if its damping, the real part of its symmetric response, has no negative eigenvalue at any
frequency. Each mode is scaled so that the peak of its own damping is 1.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from impulsea.state_space.rational import Rational, Samples
from impulsea_common.units import Array

Pair = tuple[int, int]
# By force and motion. Here the matrix is symmetric, and only its upper half is listed.
Fits = dict[Pair, Rational]
# A negative damping under this share of the peak is far below the error of any mesh.
SLACK = 1e-4
_ROUNDS, _NEW_BOUNDS = 40, 200


def _watched(fits: Fits, top: float) -> Array:
    """Frequencies that leave no room for a dip between them: each pole has its own."""
    poles = np.concatenate([fit.poles for fit in fits.values()])
    sharp = poles[-poles.real < top / 100]
    near = np.abs(sharp.imag + np.outer(np.linspace(-2, 2, 9), sharp.real))
    spread = np.geomspace(top / 1000, 100 * top, 120)
    return np.unique(np.concatenate([np.linspace(0, top, 400), spread, near.ravel()]))


def _damping(fits: Fits, frequencies: Array) -> Array:
    count = 1 + max(second for _, second in fits)
    damping = np.zeros((len(frequencies), count, count))
    for (first, second), fit in fits.items():
        damping[:, first, second] = damping[:, second, first] = fit(frequencies).real
    return damping


def least_damping(fits: Fits, top: float) -> float:
    """The lowest eigenvalue at any frequency. `top` is the highest that was fitted."""
    return float(np.linalg.eigvalsh(_damping(fits, _watched(fits, top))).min())


def _dips(fits: Fits, frequencies: Array) -> tuple[Array, Array]:
    """The frequency and the motion of each of the deepest dips below zero."""
    values, motions = np.linalg.eigh(_damping(fits, frequencies))
    padded = np.pad(values, [(1, 1), (0, 0)], constant_values=np.inf)
    at, which = np.nonzero((values < -SLACK / 2) & (values <= padded[:-2]) & (values < padded[2:]))
    deepest = np.argsort(values[at, which])[:_NEW_BOUNDS]
    return frequencies[at[deepest]], motions[at[deepest], :, which[deepest]]


def made_passive(fits: Fits, samples: Mapping[Pair, Samples], top: float) -> Fits:
    """With the same poles, and the least added misfit.

    Each dip gives a linear bound on the outputs: that motion, at that frequency, must lose energy.
    The dual of the least squares within those bounds is a least squares with no negative unknown.
    """
    live = {pair: fit for pair, fit in fits.items() if fit.order}
    # These take a change of unit misfit to the change in the outputs.
    steps = {
        pair: np.linalg.pinv(np.linalg.qr(samples[pair].design(fit), "r"), 1e-9)
        for pair, fit in live.items()
    }
    watched, mended = _watched(fits, top), fits
    frequencies, motions = np.empty(0), np.empty((0, 1 + max(second for _, second in fits)))
    for _ in range(_ROUNDS):
        dips = _dips(mended, watched)
        if not len(dips[0]):
            break
        frequencies, motions = np.append(frequencies, dips[0]), np.vstack([motions, dips[1]])
        slopes, losses = {}, np.zeros(len(frequencies))
        for (i, j), fit in live.items():
            shares = (2 - (i == j)) * motions[:, i] * motions[:, j]
            rows = shares[:, None] * fit.states(frequencies).real
            slopes[i, j], losses = rows @ steps[i, j], losses + rows @ fit.outputs
        whole = np.hstack(list(slopes.values()))
        sizes = np.maximum(np.linalg.norm(whole, axis=1), 1e-300)
        root = cholesky(whole @ whole.T / np.outer(sizes, sizes) + 1e-9 * np.eye(len(sizes)))
        target = solve_triangular(root, -losses / sizes, trans="T")
        pushes = nnls(root, target, maxiter=100 * len(sizes))[0] / sizes
        mended = fits | {
            pair: replace(fit, outputs=fit.outputs + steps[pair] @ (pushes @ slopes[pair]))
            for pair, fit in live.items()
        }
        frequencies, motions = frequencies[pushes > 0], motions[pushes > 0]
    return mended
