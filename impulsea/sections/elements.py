"""One frequency of the modified Helmholtz problem of Georgiadis's CGHYDRO, with gravity 1.

The flow varies along the structure as exp(-i kappa x), so its Laplacian in (y, z) is kappa^2 times
itself. The Green function K0(kappa r) meets no boundary condition, so every boundary has elements.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from impulsea.sections.boundary import Boundary, Part, make_boundary
from impulsea.sections.shapes import CrossSection, SeaBed
from impulsea_common.units import Array, direction
from impulsea_common.waves.dispersion import evanescent_wavenumbers, group_velocity, wavenumber

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_EVANESCENT_MODES = 3000


def influences(boundary: Boundary, kappa: float) -> tuple[Array, Array]:
    """(centres, elements): the integrals of the Green function, and of its normal derivative.

    The logarithm is integrated exactly, and the smooth rest by Gauss's rule.
    """
    offsets, half = boundary.centres[:, None] - boundary.centres, boundary.lengths / 2
    along, across = ((offsets * axis).sum(axis=2) for axis in (boundary.tangents, boundary.normals))
    np.fill_diagonal(across, 0.0)
    before, after = -half - along, half - along
    angles = np.arctan2(across * 2 * half, across**2 + before * after)
    np.fill_diagonal(angles, 0.0)
    # Any length will do in the logarithm, but one near the region's size makes it singular.
    scale = 10 * np.ptp(boundary.ends)
    logs = [special.xlogy(end, np.hypot(end, across) / scale) for end in (after, before)]
    sources, dipoles = 2 * half - logs[0] + logs[1] - across * angles, angles
    for node, weight in zip(_NODES, _WEIGHTS, strict=True) if kappa else ():
        r = np.hypot(along - node * half, across)
        sources += weight * half * (special.k0(kappa * r) + np.log(r / scale))
        dipoles += weight * half * across / r * (kappa * special.k1(kappa * r) - 1 / r)
    return sources / (2 * np.pi), dipoles / (2 * np.pi)


class _OpenEnd:
    """A vertical boundary, beyond which the flow is a sum of modes that travel or decay."""

    def __init__(self, boundary: Boundary, part: Part, frequency: float) -> None:
        self.own = boundary.parts == part
        self._heights, self._lengths = boundary.ends[self.own, :, 1], boundary.lengths[self.own]
        self.y, self.depth = boundary.centres[self.own][0, 0], -self._heights.min()
        self.k, self._frequency = float(wavenumber(frequency, self.depth)), frequency
        k, fall = self.k, math.exp(-2 * self.k * self.depth)
        # The travelling mode, which is 1 at the surface: its mean on each element, and its norm.
        rising = np.exp(k * self._heights) - np.exp(-k * (self._heights + 2 * self.depth))
        self.wave = np.diff(rising)[:, 0] / np.diff(self._heights)[:, 0] / (k * (1 + fall))
        self._norm = float(group_velocity(k, self.depth)) * frequency / k

    def decay(self, kappa: float) -> complex:
        """Of the travelling mode; imaginary unless the waves are turned back here."""
        return complex(np.sqrt(kappa**2 - self.k**2 + 0j)) or 1e-6 * self.k

    def potentials_of_flux(self, kappa: float) -> Array:
        roots = evanescent_wavenumbers(self._frequency, self.depth, _EVANESCENT_MODES)[:, None]
        sines = np.sin(roots[..., None] * (self._heights + self.depth))
        modes = np.diff(sines)[..., 0] / np.diff(self._heights)[:, 0] / roots
        norms = self.depth / 2 + np.sin(2 * roots * self.depth) / (4 * roots)
        local = modes.T @ (modes / (norms * np.hypot(roots, kappa)))
        return (
            -(local + np.outer(self.wave, self.wave) / (self._norm * self.decay(kappa)))
            * self._lengths
        )

    def elevation(self, potential: Array) -> complex:
        return complex(
            -1j * self._frequency * (self.wave * self._lengths) @ potential[self.own] / self._norm
        )

    def energy_flux(self, kappa: float) -> float:
        """Across the end, for a wave of unit amplitude."""
        return float(group_velocity(self.k, self.depth)) * self.decay(kappa).imag / self.k


@dataclass(frozen=True, eq=False)
class SectionResult:
    """Per unit length and density, in sway, heave and roll about the origin.

    The waves come from negative y, with a crest at y = 0 if nothing were in their way. The section
    is held for `force`, `reflection` and `transmission`. `energy` should be 1.
    """

    boundary: Boundary
    added_mass: Array
    damping: Array
    force: Array
    reflection: complex
    transmission: complex
    energy: float


def solve_section(
    section: CrossSection, bed: SeaBed, frequency: float, heading: float, fineness: float = 1.0
) -> SectionResult:
    depths = -np.sort(bed.profile[:, 1])[[-1, 0]]
    wavelengths = np.array([2 * np.pi / float(wavenumber(frequency, depth)) for depth in depths])
    boundary = make_boundary(section, bed, wavelengths, fineness)
    left, right = (_OpenEnd(boundary, part, frequency) for part in (Part.LEFT, Part.RIGHT))
    kappa, body = left.k * abs(float(direction(heading)[0])), boundary.parts == Part.BODY
    sources, dipoles = influences(boundary, kappa)
    dipoles += np.eye(len(body)) / 2

    # The unknown is the potential, but on the two ends it is the outward flux.
    system = (dipoles - frequency**2 * sources * (boundary.parts == Part.SURFACE)).astype(complex)
    ends = [(end.own, end.potentials_of_flux(kappa)) for end in (left, right)]
    for own, potentials in ends:
        system[:, own] = dipoles[:, own] @ potentials - sources[:, own]
    (y, z), (n_y, n_z) = boundary.centres[body].T, boundary.normals[body].T
    modes = np.array([n_y, n_z, y * n_z - z * n_y])
    incident = 1j / frequency * np.exp(-left.decay(kappa) * left.y) * left.wave
    # A wave that met no flux at the left end would stand there at twice its size.
    forcing = np.column_stack([sources[:, body] @ modes.T, -dipoles[:, left.own] @ (2 * incident)])
    solved = np.linalg.solve(system, forcing)
    for own, potentials in ends:
        solved[own] = potentials @ solved[own]
    solved[left.own, 3] += incident

    loads = (modes * boundary.lengths[body]) @ solved[body]
    reflection = left.elevation(solved[:, 3]) * np.exp(-left.decay(kappa) * left.y)
    travels = right.energy_flux(kappa) / left.energy_flux(kappa)
    phase = np.exp(1j * right.decay(kappa).imag * right.y)
    transmission = right.elevation(solved[:, 3]) * phase * (travels > 0)
    return SectionResult(
        boundary,
        loads[:, :3].real,
        -frequency * loads[:, :3].imag,
        -1j * frequency * loads[:, 3],
        reflection,
        transmission,
        abs(reflection) ** 2 + travels * abs(transmission) ** 2,
    )
