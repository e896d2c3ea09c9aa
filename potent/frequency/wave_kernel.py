"""Compiled integrals of the pulsating Green function's wave part over panels."""

import math

import numpy as np

from impulsea_common.green.pulsating import Waves, rule_for, wave_part
from impulsea_common.green.quintic_tables import compiled
from impulsea_common.units import Array
from potent.green.memory_kernel import BY_SOURCE_Z, BY_X, BY_Y, BY_Z, VALUE


@compiled
def add_waves(
    waves: Waves,
    points: Array,
    rules: Array,
    sizes: Array,
    rows: Array,
    columns: Array,
    characters: Array,
    out: Array,
) -> None:
    width, parts = out.shape[3], np.zeros(columns.shape[2], np.complex128)
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        for j in range(len(rules)):
            reach = (
                (x - rules[j, 0, 0]) ** 2 + (y - rules[j, 0, 1]) ** 2 + (z + rules[j, 0, 2]) ** 2
            )
            start, stop = rule_for(reach, sizes[j])
            parts[:] = 0
            for n in range(start, stop):
                dx, dy, area = x - rules[j, n, 0], y - rules[j, n, 1], rules[j, n, 3]
                distance = math.sqrt(dx * dx + dy * dy)
                value, radial, by_z, by_zeta = wave_part(waves, distance, z, rules[j, n, 2])
                radial *= area / distance if distance > 0 else 0.0
                parts[VALUE] += area * value
                parts[BY_X] += dx * radial
                parts[BY_Y] += dy * radial
                parts[BY_Z] += area * by_z
                parts[BY_SOURCE_Z] += area * by_zeta
            image, column = divmod(j, width)
            for m in range(out.shape[0]):
                total = 0j
                for c in range(len(parts)):
                    total += rows[i, m, c] * columns[j, m, c] * parts[c]
                for kind in range(out.shape[1]):
                    out[m, kind, i, column] += characters[kind, image] * total
