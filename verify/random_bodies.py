"""Seeded bodies of the kinds that trouble a time-domain panel method, at full scale.

Each is a plan, round or square, swept along a profile of r + iz.
"""

import math
import tempfile
from dataclasses import dataclass, replace

import numpy as np

from impulsea_common.decks.body_entries import GivenMesh
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.errors import Place
from impulsea_common.meshes.subdividing import mesh_of_patches
from impulsea_common.patches.cutting import measures, whole_counts
from impulsea_common.patches.surfaces import QUARTER, PatchSet, arc, level, line, revolved
from impulsea_common.units import Scales
from potent.setup.run import prepare_run
from verify.decks import QUADRANT, Deck


def _between(random, low, high):
    """Even in the logarithm."""
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _polyline(*corners):
    return list(map(line, corners[:-1], corners[1:]))


@dataclass(frozen=True)
class _Plan:
    """Of unit half-length: a quadrant or, if it is moved off the axis, the half with x > 0."""

    breadth: float
    square: bool
    offset: float

    @property
    def sides(self):
        half = 1j * self.breadth
        if self.square:
            return _polyline(1 - half * bool(self.offset), 1 + half, half) + _polyline(
                -half, 1 - half
            ) * bool(self.offset)
        return [arc(0, 1, -QUARTER * bool(self.offset), QUARTER, self.breadth)]

    def patches(self, part):
        start, end = part(np.array([0.0, 1.0]))
        if self.square and start.imag == end.imag and not start.real * end.real:
            # A level face is one rectangle, as a user would mesh it.
            reach = max(start.real, end.real)
            sides = self.offset + reach * self.breadth * np.array([-bool(self.offset), 1])
            edges = [line(reach + 1j * y, 1j * y) for y in sides[:: 1 if end.real else -1]]
            return [level(*edges, start.imag)]
        return [revolved(part, side, 1j * self.offset) for side in self.sides]


def _plan(random, breadth, offset=0.0):
    return _Plan(breadth, random.random() < 0.5, offset)


def _swept(profile, plan):
    return [patch for part in profile for patch in plan.patches(part)]


def _sloping(degrees, draft, breadth):
    """A side that leans out by `degrees` across the beam, and a flat bottom if it has room."""
    slope = math.tan(math.radians(degrees)) / breadth
    if draft * slope > 0.85:
        return _polyline(1, -1j / slope)
    return _polyline(1, 1 - draft * slope - 1j * draft, -1j * draft)


def _ellipse(centre_depth, height):
    """Of unit radius, from the free surface or its own top down to its bottom."""
    top = math.asin(min(centre_depth / height, 1))
    return [arc(-1j * centre_depth, 1, top, -QUARTER, height)]


def upright(random):
    breadth = _between(random, 0.25, 1)
    draft = breadth * _between(random, 0.3, 2)
    profile = _sloping(0, draft, breadth) if random.random() < 0.6 else _ellipse(0, draft)
    return _swept(profile, _plan(random, breadth))


def flare(random):
    breadth = _between(random, 0.35, 1)
    profile = _sloping(random.uniform(10, 72), breadth * _between(random, 0.3, 1.2), breadth)
    return _swept(profile, _plan(random, breadth))


def tumblehome(random):
    breadth = _between(random, 0.5, 1)
    height = breadth * _between(random, 0.5, 1.2)
    if random.random() < 0.5:
        profile = _ellipse(height * random.uniform(0.15, 0.8), height)
    else:
        profile = _sloping(-random.uniform(8, 50), height, breadth)
    return _swept(profile, _plan(random, breadth))


def thin_wall(random):
    """An open tube, or a single wall."""
    wall, draft = _between(random, 0.015, 0.25), random.uniform(0.4, 1.1)
    if random.random() < 0.3:
        return _swept(_sloping(0, draft, 1), _Plan(wall / 2, True, 0.0))
    profile = _polyline(1, 1 - 1j * draft, 1 - wall - 1j * draft, 1 - wall)
    return _swept(profile, _plan(random, _between(random, 0.6, 1)))


def twin_hulls(random):
    breadth = _between(random, 0.15, 0.4)
    draft, gap = breadth * _between(random, 0.6, 1.8), 2 * breadth * _between(random, 0.15, 2)
    profile = _sloping(random.choice([0, 0, 20]), draft, breadth)
    if random.random() < 0.3:
        profile = _ellipse(0, draft)
    return _swept(profile, _plan(random, breadth, breadth + gap / 2))


def shallow_top(random):
    """A submerged drum or ellipsoid, or a column on a shallow base."""
    cover, height = _between(random, 0.04, 0.5), random.uniform(0.3, 0.8)
    bottom = -1j * (cover + height)
    below = 1 - 1j * cover, 1 + bottom, bottom
    column = random.uniform(0.3, 0.7)
    profiles = (
        _polyline(-1j * cover, *below),
        _ellipse(cover + height, height),
        _polyline(column, column - 1j * cover, *below),
    )
    return _swept(profiles[random.integers(3)], _plan(random, _between(random, 0.5, 1)))


def _width_for(patches, panels):
    lengths = np.array([measures(patch)[0] for patch in patches])
    widths = lengths.max() / np.geomspace(1, 60, 200)
    return min(widths, key=lambda at: abs(whole_counts(lengths / at).prod(axis=1).sum() - panels))


KINDS = (upright, flare, tumblehome, thin_wall, twin_hulls, shallow_top)


@dataclass(frozen=True)
class RandomBody:
    """The kinds take turns by `seed`, and every third round of them is on B-splines."""

    seed: int

    @property
    def kind(self):
        return KINDS[self.seed % len(KINDS)]

    @property
    def curved(self):
        return self.seed // len(KINDS) % 3 == 2

    def __str__(self):
        name = self.kind.__name__.replace("_", " ")
        return f"{self.seed}: {name}, {'curved' if self.curved else 'flat'}"

    def prepare(self):
        """In six modes and one oblique sea; a quarter of the bodies are over a sea bed."""
        random = np.random.default_rng(self.seed)
        patches, size = self.kind(random), _between(random, 1, 100)
        scaled = [lambda u, v, patch=patch: size * patch(u, v) for patch in patches]
        scales = Scales(size * _between(random, 0.1, 3), 9.80665)
        mesh = mesh_of_patches(str(self), scales, QUADRANT, PatchSet(tuple(scaled), len(scaled)))
        panels = _between(random, 36, 72) if self.curved else _between(random, 200, 520)
        depth = -mesh.lowest + size * _between(random, 0.5, 3) if random.random() < 0.25 else -1
        order = random.choice([3, 3, 4]) if self.curved else 1
        width = _width_for(scaled, panels / QUADRANT.order)
        deck = Deck(
            "body.gdf",
            depth=depth,
            headings=(round(random.uniform(20, 70)),),
            keys=f"PANEL_SIZE = {width}\nKSPLIN = {order}",
        )
        with tempfile.TemporaryDirectory() as folder:
            control = read_potential_control(deck.write(folder) / "run.pcf")
        given = GivenMesh(mesh, control.path, Place(control.path))
        return prepare_run(replace(control, bodies=(replace(control.bodies[0], mesh_file=given),)))
