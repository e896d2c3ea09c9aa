"""A spar of radius 5 m and draft 30 m, with a heave plate of radius 11 m at its foot."""

import numpy as np

ULEN, GRAV = 5.0, 9.80665
ISX = ISY = 1
RADIUS, DRAFT, PLATE = 5.0, 30.0, 11.0


def ring(u, radius, height):
    angle = np.pi / 4 * (1 + u)
    return radius * np.cos(angle), radius * np.sin(angle), height


def side(u, v):
    return ring(u, RADIUS, -DRAFT * (1 + v) / 2)


def bottom(u, v):
    return ring(u, RADIUS * (1 - v) / 2, -DRAFT)


def plate(u, v):
    return ring(u, RADIUS + (PLATE - RADIUS) * (1 + v) / 2, -DRAFT)


patches = [side, bottom, plate]
