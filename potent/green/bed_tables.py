"""The sea bed's part of the Green function, tabulated for one run over the body's own range."""

import math
from threading import Lock

import numpy as np

from impulsea_common.special import hankels
from impulsea_common.units import Array
from impulsea_common.waves.sea_bed import BedSpectrum
from potent.green.bicubic import POWERS_FROM_NODES, aligned_cells, node_positions

# A cell's width over the distance to the nearest singularity; it keeps the error near 1e-5.
_CELL_SHARE = 0.1
_MOST_KEPT_BYTES = 128 * 2**20

Table = tuple[Array, Array]


def _cubics(samples: Array) -> Array:
    """(..., 4 x cells, k) at the cells' nodes, to each cell's four coefficients."""
    by_cell = samples.reshape(*samples.shape[:-2], -1, 4, samples.shape[-1])
    return (POWERS_FROM_NODES @ by_cell).reshape(samples.shape)


class BedTables:
    """For points down to `draft` and up to `span` apart, that move at `speed` for `duration`.

    A table is the `bed_cells` and `bed_axes` of an `Instant`. The integral over wavenumbers is one
    matrix product, of a function of R and k with a function of k, height and time.
    """

    def __init__(self, depth: float, draft: float, span: float, speed: float, duration: float):
        self.depth, self._span, self._speed = depth, span, speed
        self._spectrum = spectrum = BedSpectrum(depth, draft, span + speed * duration, duration)
        self._width = min(_CELL_SHARE * spectrum.smooth_length, spectrum.reach)
        distances = (
            self._width * node_positions(math.ceil(spectrum.reach / self._width) + 1)[:, None]
        )
        k = spectrum.wavenumbers
        j0, j1 = hankels(k * distances).real
        self._bessels = _cubics(j0), _cubics(-k * j1 / distances)

        self._rows = math.ceil(draft / (_CELL_SHARE * depth))
        heights = draft / self._rows * node_positions(self._rows)
        self._profiles = _cubics(spectrum.profiles(2 * heights, heights))
        self._height_axes = [[0.0, self._rows / (2 * draft)], [0.0, self._rows / draft]]
        self._kept: dict[float, Table] = {}
        self._lock = Lock()

    def _table(self, factors: Array, travel: float) -> Table:
        first = int(max(0.0, travel - self._span) / self._width)
        last = min(int((travel + self._span) / self._width) + 1, len(self._bessels[0]) // 4)
        (value, slope), (now, rate) = self._profiles, factors[:, :, None]
        terms = np.empty((3, 2, *value.shape[1:]))
        for own, profile, factor in zip(
            terms, (value, slope, value), (now, now, rate), strict=True
        ):
            np.multiply(profile[:2], factor[:2], out=own)
            own[0] += profile[2] * factor[2]
        terms = terms.reshape(3, -1, terms.shape[-1])
        plain, radial = (bessel[4 * first : 4 * last].T for bessel in self._bessels)
        functions = (terms[0] @ plain, terms[0] @ radial, terms[1] @ plain, terms[2] @ plain)
        cells = aligned_cells(2, self._rows, last - first)
        by_power = cells.reshape(*cells.shape[:3], 4, 4, 4)
        for lane, function in enumerate(functions):
            by_power[..., lane] = function.reshape(2, self._rows, 4, -1, 4).transpose(0, 1, 3, 4, 2)
        return cells, np.array([[first * self._width, 1 / self._width], *self._height_axes])

    def instantaneous(self, rigid_surface: bool) -> Table:
        return self._table(self._spectrum.instantaneous_factors(rigid_surface), 0.0)

    def memory(self, time: float) -> Table:
        """Every band of rows asks for the same times, so recent tables are kept."""
        table = self._kept.get(time)
        if table is None:
            table = self._table(self._spectrum.memory_factors(time), self._speed * time)
            with self._lock:
                self._kept[time] = table
                if len(self._kept) * table[0].nbytes > _MOST_KEPT_BYTES:
                    del self._kept[next(iter(self._kept))]
        return table
