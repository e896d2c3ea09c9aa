"""The terms of Green's identity at points in the water, with their gradients.

With the normal into the body, 4 pi phi is the integral of G phi_n - phi G_n over the hull. Each
kernel adds to `out` (points, 4, terms, panels) what a panel gives to that, and to its derivatives
in x, y and z, for a unit of each term: phi_n, phi, and then the three slopes of phi.
"""

import math

import numpy as np

from impulsea_common.green.deep import deep_wave
from impulsea_common.green.pulsating import Waves, rule_for
from impulsea_common.green.quintic_tables import compiled, look_up
from impulsea_common.green.rankine import CENTROID, LENGTHS, NORMAL, from_point, half_solid_angle
from impulsea_common.green.vectors import Vector, cross, dot
from impulsea_common.units import Array

NORMAL_VELOCITY, POTENTIAL, SLOPES = 0, 1, 2
# Beyond this many times its longest side, a panel acts as a point to a part in 2000.
_FAR = 12.0
# Shares of a length: the least distance from a source's axis, and the step of a difference.
_SMALL = 1e-3
_ORIGIN = (0.0, 0.0, 0.0)
Derivatives = tuple[complex, complex, complex, complex, complex]


@compiled
def _distant_panel(to_centroid: Vector, normal: Vector, area: float, own: Array) -> None:
    inverse = 1 / math.sqrt(dot(to_centroid, to_centroid))
    cubed, height = area * inverse**3, dot(to_centroid, normal)
    own[0, NORMAL_VELOCITY], own[0, POTENTIAL] = area * inverse, height * cubed
    for k in range(3):
        own[1 + k, NORMAL_VELOCITY] = to_centroid[k] * cubed
        own[1 + k, POTENTIAL] = (3 * height * to_centroid[k] * inverse**2 - normal[k]) * cubed


@compiled
def _near_panel(frames: Array, panel: int, point: Vector, own: Array) -> None:
    """Edge by edge (Hess and Smith 1964). The solid angle's gradient is that of a vortex ring.

    A dipole that grows from the centroid c gives (P - c) Omega - h sum(m L) along the panel, for a
    point P at the height h, where each edge has the outward normal m and the integral L of 1 / r.
    """
    a, b = from_point(frames, panel, 0, point), from_point(frames, panel, 1, point)
    c, d = from_point(frames, panel, 2, point), from_point(frames, panel, 3, point)
    ra, rb = math.sqrt(dot(a, a)), math.sqrt(dot(b, b))
    rc, rd = math.sqrt(dot(c, c)), math.sqrt(dot(d, d))
    both = half_solid_angle(a, c, b, ra, rc, rb) * half_solid_angle(a, d, c, ra, rd, rc)
    angle, normal = 2 * math.atan2(both.imag, both.real), from_point(frames, panel, NORMAL, _ORIGIN)
    to_centroid = from_point(frames, panel, CENTROID, point)
    height, corners, reaches = dot(to_centroid, normal), (a, b, c, d, a), (ra, rb, rc, rd, ra)
    own[0, NORMAL_VELOCITY], own[0, POTENTIAL] = -angle * height, angle
    for side in range(4):
        start, end = corners[side], corners[side + 1]
        first, second = reaches[side], reaches[side + 1]
        length, outward = frames[panel, LENGTHS, side], from_point(frames, panel, 4 + side, _ORIGIN)
        excess = max(first + second - length, 1e-14 * (first + second))
        line = math.log((first + second + length) / excess)
        growth = 2 * length / (excess * (first + second + length))
        ring = 2 * (first + second) / (first * second * excess * (first + second + length))
        swept = cross(start, end)
        own[0, NORMAL_VELOCITY] += line * dot(start, outward)
        for k in range(3):
            own[1 + k, NORMAL_VELOCITY] -= line * outward[k]
            own[1 + k, POTENTIAL] -= ring * swept[k]
            own[0, SLOPES + k] -= height * line * outward[k]
            change = line * normal[k] - height * growth * (start[k] / first + end[k] / second)
            for j in range(3):
                own[1 + k, SLOPES + j] += change * outward[j]
    for j in range(3):
        own[1 + j, NORMAL_VELOCITY] += angle * normal[j]
        aside = height * normal[j] - to_centroid[j]
        own[0, SLOPES + j] += aside * angle
        for k in range(3):
            tangent = (j == k) - normal[j] * normal[k]
            own[1 + k, SLOPES + j] += aside * own[1 + k, POTENTIAL] + tangent * angle


@compiled
def add_rankine(reflections: Array, points: Array, frames: Array, areas: Array, out: Array) -> None:
    """On flat panels, for the sources that `assemble_rankine` takes. There are five terms."""
    own = np.empty((4, 5))
    for i in range(len(points)):
        for panel in range(len(frames)):
            sides = frames[panel, LENGTHS]
            far = (_FAR * max(sides[0], sides[1], sides[2], sides[3])) ** 2
            for term in range(len(reflections)):
                sign, weight = reflections[term, 0], reflections[term, 2]
                point = (points[i, 0], points[i, 1], sign * points[i, 2] + reflections[term, 1])
                to_centroid, terms = from_point(frames, panel, CENTROID, point), 5
                if dot(to_centroid, to_centroid) > far:
                    normal, terms = from_point(frames, panel, NORMAL, _ORIGIN), 2
                    _distant_panel(to_centroid, normal, areas[panel], own)
                else:
                    own[:] = 0.0
                    _near_panel(frames, panel, point, own)
                for k in range(4):
                    for j in range(terms):
                        out[i, k, j, panel] += weight * (sign if k == 3 else 1.0) * own[k, j]


@compiled
def _deep_derivatives(waves: Waves, distance: float, height: float) -> Derivatives:
    """w, w_R / R, w_z, w_Rz / R and w_zz. The second derivatives follow from the surface's
    condition, w_z = nu w + 2 nu / r'.
    """
    distance = max(distance, -_SMALL * height)
    value, radial, rising = deep_wave(waves.deep_cells, waves.deep_axes, waves.nu, distance, height)
    image, radial = 2 * (distance**2 + height**2) ** -1.5, radial / distance
    return value, radial, rising, waves.nu * (radial - image), waves.nu * (rising - image * height)


@compiled
def _bed_derivatives(cells: Array, axes: Array, distance: float, height: float) -> Derivatives:
    """The same of one of the bed's tables, by a difference in R and by Laplace's equation."""
    step = _SMALL / axes[0, 1]
    distance = max(distance, step)
    value, radial, rising = look_up(cells, axes, distance, height)
    _, next_radial, next_rising = look_up(cells, axes, distance + step, height)
    twisting = (next_rising - rising) / (step * (distance + step / 2))
    bending = -(next_radial - radial) / step - radial / distance
    return value, radial / distance, rising, twisting, bending


@compiled
def _add_wave(waves: Waves, offset: Vector, z: float, normal: Vector, own: Array) -> None:
    """For one source, with its area in `normal`. `offset` holds x - xi, y - eta and zeta."""
    dx, dy, zeta = offset
    square, area = dx * dx + dy * dy, math.sqrt(dot(normal, normal))
    distance = math.sqrt(square)
    value, radial, by_z, twist_z, by_zz = _deep_derivatives(waves, distance, z + zeta)
    by_zeta, twist_zeta, by_both = by_z, twist_z, by_zz
    if waves.depth > 0:
        total = _bed_derivatives(
            waves.sum_cells, waves.sum_axes, distance, z + zeta + 2 * waves.depth
        )
        gap = _bed_derivatives(waves.gap_cells, waves.gap_axes, distance, abs(z - zeta))
        sign = math.copysign(1.0, z - zeta)
        value, radial = value + total[0] + gap[0], radial + total[1] + gap[1]
        by_z, by_zeta = by_z + total[2] + sign * gap[2], by_z + total[2] - sign * gap[2]
        twist_z, twist_zeta = twist_z + total[3] + sign * gap[3], twist_z + total[3] - sign * gap[3]
        by_zz, by_both = by_zz + total[4] + gap[4], by_zz + total[4] - gap[4]
    facing = dx * normal[0] + dy * normal[1]
    # w_RR - w_R / R, over R^2, and what a vertical dipole adds along the radius.
    outward = (-by_zz - 2 * radial) * (facing / max(square, 1e-300)) - twist_zeta * normal[2]
    own[0, NORMAL_VELOCITY] += area * value
    own[1, NORMAL_VELOCITY] += area * dx * radial
    own[2, NORMAL_VELOCITY] += area * dy * radial
    own[3, NORMAL_VELOCITY] += area * by_z
    own[0, POTENTIAL] += radial * facing - by_zeta * normal[2]
    own[1, POTENTIAL] += outward * dx + radial * normal[0]
    own[2, POTENTIAL] += outward * dy + radial * normal[1]
    own[3, POTENTIAL] += twist_z * facing - by_both * normal[2]


@compiled
def add_waves(
    waves: Waves, points: Array, rules: Array, sizes: Array, normals: Array, out: Array
) -> None:
    """The pulsating source's wave part, by the panels' `source_rules`. There are two terms."""
    own = np.empty((4, 2), np.complex128)
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        for j in range(len(rules)):
            reach = (
                (x - rules[j, 0, 0]) ** 2 + (y - rules[j, 0, 1]) ** 2 + (z + rules[j, 0, 2]) ** 2
            )
            start, stop = rule_for(reach, sizes[j])
            own[:] = 0
            for n in range(start, stop):
                area = rules[j, n, 3]
                offset = (x - rules[j, n, 0], y - rules[j, n, 1], rules[j, n, 2])
                normal = (area * normals[j, 0], area * normals[j, 1], area * normals[j, 2])
                _add_wave(waves, offset, z, normal, own)
            for k in range(4):
                out[i, k, NORMAL_VELOCITY, j] += own[k, NORMAL_VELOCITY]
                out[i, k, POTENTIAL, j] += own[k, POTENTIAL]
