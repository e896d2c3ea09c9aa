"""Whether a free motion grows, with the memory of the water counted.

A motion exp(s t) is free where det Z(s) = 0, with Z(s) = s^2 (M + a) + s (B + b + K(s)) + C. K(s)
is the Laplace transform of the kernel that a simulation uses, and has no poles. So the zeros to the
right of a line are counted by the turning of det Z along it, as in Nyquist's criterion.
"""

import math
from functools import cached_property

import numpy as np

from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.body import Structure
from respon.forces.loads import Response
from respon.transforms.filon import derivative

# Over sqrt(g / L). A motion that grows more slowly than this gains under 2 % in three hours on a
# ship of 200 m, and counts as stable, as one that neither grows nor dies must.
_SLOWEST_GROWTH = 1e-5
# Between one frequency and the next. Z is taken as straight between them.
_RATIO = 1.03
# The kernel is padded so that its transform is smooth from sample to sample, and cut at so many.
_PADDING, _MOST_SAMPLES = 16, 10_000


class Stability:
    """Of the rigid modes that can move, whose indices are `rows`. Flexible modes are held."""

    def __init__(self, solution: Solution, radiation: Response, held: tuple[int, ...] = ()) -> None:
        assert solution.radiation
        solved = np.array(solution.radiation.modes) - 1
        self._columns = np.isin(solved, solution.setting.rigid_rows) & ~np.isin(solved + 1, held)
        self.rows, self._radiation, self._step = solved[self._columns], radiation, solution.step
        self._shift = _SLOWEST_GROWTH / math.sqrt(solution.setting.hull.panels.extent)

    def _own(self, matrices: Array) -> Array:
        return matrices[..., self.rows, :][..., self._columns]

    def spread(self, matrix: Array) -> Array:
        """One of the water's, over all the modes."""
        whole = np.zeros((len(matrix),) * 2)
        whole[np.ix_(self.rows, self.rows)] = self._own(matrix)
        return whole

    @cached_property
    def _water(self) -> tuple[Array, Array]:
        """Values of s up the line, and the water's part of Z at each."""
        from scipy.fft import next_fast_len, rfft

        water = self._radiation
        times, kernel = water.continued_kernel(math.inf, _MOST_SAMPLES * self._step)
        step, size = times[1], next_fast_len(_PADDING * len(times), real=True)
        kernel = self._own(kernel) * np.exp(-self._shift * times)[:, None, None]
        count = math.ceil(math.log(math.pi / step / self._shift, _RATIO))
        frequencies = np.append(0, np.geomspace(self._shift / 2, math.pi / step, count))
        rates = (self._shift + 1j * frequencies)[:, None, None]
        known = 2 * math.pi * np.fft.rfftfreq(size, step)
        memory = np.array(
            [
                [np.interp(frequencies, known, step * rfft(record, size)) for record in row]
                for row in kernel.transpose(1, 2, 0)
            ]
        ).transpose(2, 0, 1)
        # The trapezoidal rule, with the end terms that the time stepping gives it.
        slope = derivative(kernel[:8], step)[0]
        memory += step**2 / 12 * (slope - rates * kernel[0]) - step / 2 * kernel[0]
        mass, damping = self._own(water.added_mass), self._own(water.damping)
        return rates, rates**2 * mass + rates * (damping + memory) + self._own(water.restoring)

    def growing(self, structure: Structure, rows: Array) -> int:
        """How many free motions grow, with the modes that are not among `rows` held.

        An oscillation counts twice.
        """
        rates, water = self._water
        pairs, kept = np.ix_(rows, rows), np.searchsorted(self.rows, rows)
        own = rates**2 * structure.mass[pairs] + rates * structure.damping[pairs]
        path = (
            water[:, kept[:, None], kept] + own + (structure.restoring + structure.stiffness)[pairs]
        )
        # Far up the line the inertia rules. Only its direction matters, and the damping in the
        # last Z sends any mode that is stiffer still the right way round.
        inertia = structure.mass[pairs] + self._own(self._radiation.added_mass)[np.ix_(kept, kept)]
        path = np.concatenate([path, [-inertia]])
        # Along a straight piece, det Z turns by the sum of the angles of these.
        turning = np.angle(np.linalg.eigvals(np.linalg.solve(path[:-1], path[1:]))).sum()
        return round(len(rows) - turning / math.pi)
