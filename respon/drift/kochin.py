"""The Kochin function at speed: the strength with which a flow makes each free wave.

For the wave psi, of its own frequency sigma, and with W the steady disturbance, it is the sum of

    over the hull:            psi phi_n - phi psi_n,
    over the surface:         i sigma (phi div(W psi) + psi f) - zeta W . grad psi - psi g,
    where flow Q leaves it:   Q psi (i sigma phi - zeta).

f and g are what the incident wave leaves of the dynamic and the kinematic condition. The surface's
part is Green's identity with those conditions put in and integrated by parts, so it needs no
derivative of the solution, and the solver's damping does not weaken it.
"""

import math
from dataclasses import dataclass

import numpy as np

from impulsea_common.units import Array


@dataclass(frozen=True, eq=False)
class Sources:
    """At `points` (points, 3), each with a width that limits the waves it can make.

    The strengths are (flows, points, 2, 4): what multiplies psi and its three derivatives, first
    by itself and then with i sigma.
    """

    points: Array
    widths: Array
    strengths: Array


def kochin(sources: Sources, vectors: Array, frequencies: Array, depth: float) -> Array:
    """(2, waves, flows), for the wavenumber `vectors` (waves, 2): the function, and its derivative
    as they turn about the origin.
    """
    points, k = sources.points.astype(np.float32), np.hypot(*vectors.T)
    # Phases are taken from the middle, where single precision is enough for them.
    middle = sources.points.mean(axis=0)[:2]
    phases = vectors.astype(np.float32) @ (sources.points[:, :2] - middle).T.astype(np.float32)
    column = k[:, None].astype(np.float32)
    level = np.exp(
        column * points[:, 2] - np.square(np.square(column * sources.widths.astype(np.float32) / 3))
    )
    arms = np.column_stack([np.ones(len(points)), sources.points[:, :2]])
    strengths = np.einsum("fpsd,pa->pdfsa", sources.strengths, arms).astype(np.complex64, order="C")

    def gathered(profile: Array, chosen: Array) -> Array:
        flat = np.ascontiguousarray(chosen).reshape(len(points), -1).view(np.float32)
        real, imaginary = (
            ((profile * f(phases)) @ flat).view(np.complex64) for f in (np.cos, np.sin)
        )
        return (real + 1j * imaginary).reshape(len(k), *chosen.shape[1:])

    if math.isinf(depth):
        sums = gathered(level, strengths)
    else:
        reflected = np.exp(-2 * column * (points[:, 2] + np.float32(depth)))
        level /= 1 + np.exp(-2 * column * np.float32(depth))
        parts = (
            (level * (1 + reflected), strengths[:, :3]),
            (level * (1 - reflected), strengths[:, 3:]),
        )
        sums = np.concatenate([gathered(*part) for part in parts], axis=1)
    sums = sums[:, :, :, 0] + 1j * frequencies[:, None, None, None] * sums[:, :, :, 1]
    kx, ky = 1j * vectors.T
    factors, turned = np.array([kx**0, kx, ky, k]), np.array([0 * kx, -ky, kx, 0 * k])
    value, by_x, by_y = np.einsum("dw,wdfa->awf", factors, sums)
    turning = (
        np.einsum("dw,wdf->wf", turned, sums[..., 0]) - ky[:, None] * by_x + kx[:, None] * by_y
    )
    return np.array([value, turning]) * np.exp(1j * vectors @ middle)[:, None]
