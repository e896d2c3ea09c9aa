"""Fair hulls of our own, as dense surfaces, and the ways in which a CAD file spoils one."""

from dataclasses import dataclass

import numpy as np

from impulsea_common.geometry.panels import grid_quadrilaterals
from impulsea_common.units import Array


@dataclass(frozen=True)
class HullForm:
    """Superelliptic sections under an analytic profile, with z = 0 on the waterline.

    `rise` is the height of the transom's foot over the keel, in drafts: below 1 it is immersed.
    `bulb` is the bulb's half-breadth over the ship's. `spacing` over 0 makes a catamaran.
    """

    length: float = 100.0
    beam: float = 16.0
    draft: float = 6.0
    squareness: float = 4.0
    fullness: float = 3.0
    rise: float = 1.1
    flare: float = 0.2
    rake: float = 0.03
    bulb: float = 0.0
    spacing: float = 0.0

    @classmethod
    def random(cls, seed: int) -> "HullForm":
        draw = np.random.default_rng(seed).uniform
        length = 10 ** draw(0.3, 2.6)
        beam = length / draw(4, 11)
        return cls(
            length,
            beam,
            draft=beam / draw(1.8, 4.5),
            squareness=draw(1.2, 7),
            fullness=draw(1.8, 6),
            rise=draw(0.4, 1.25),
            flare=draw(0, 0.4),
            rake=draw(0, 0.06),
            bulb=draw(0.1, 0.25) * (draw() < 0.5),
            spacing=draw(1.6, 3) * beam * (draw() < 0.25),
        )

    def _side(self, along: int, around: int) -> Array:
        """A grid from the transom to the stem, and from the keel to the sheer."""
        s = np.sin(np.linspace(-1.2, np.pi / 2, along + 1))[:, None]
        s = 2 * (s - s[0]) / (1 - s[0]) - 1
        aft, fore = np.maximum(-s, 0), np.maximum(s, 0)
        angle = np.linspace(0, np.pi / 2, around + 1)
        power = 1.5 + (self.squareness - 1.5) * (1 - fore**2) * (1 - 0.5 * aft**2)
        radius = (np.sin(angle) ** power + np.abs(np.cos(angle)) ** power) ** (-1 / power)
        keel, sheer = self.rise * aft**3 - 1, 0.7
        z = keel + (sheer - keel) * (1 - radius * np.cos(angle))
        width = (1 - fore**self.fullness) * (1 - 0.35 * aft**self.fullness)
        y = radius * np.sin(angle) * width * (1 + self.flare * fore * z)
        swell = np.exp(-(((z + 0.55) / 0.3) ** 2)) * fore**8
        y += self.bulb * swell * np.sqrt(1 - fore**12) * np.sin(angle) ** 0.5
        x = s + 2 * self.rake * z * fore**4 + 0.35 * self.bulb * swell
        y[-1] = 0.0
        return np.stack([x, y, z], axis=-1) * [self.length / 2, self.beam / 2, self.draft]

    def facets(self, along: int = 90, around: int = 30, deck: bool = False) -> Array:
        """(facets, 3, 3) of the whole hull, anticlockwise as seen from the water."""
        side = self._side(along, around)
        ends = [np.stack([side[0] * [1, 0, 1], side[0]])]
        ends += [np.stack([side[:, -1], side[:, -1] * [1, 0, 1]], axis=1)] * deck
        panels = np.concatenate([grid_quadrilaterals(grid) for grid in (side, *ends)])
        half = np.concatenate([panels[:, :3], panels[:, [0, 2, 3]]])
        half = half[np.cross(half[:, 1] - half[:, 0], half[:, 2] - half[:, 0]).any(axis=1)]
        half = half[half[..., 1].any(axis=1)]
        whole = np.concatenate([half, half[:, ::-1] * [1, -1, 1]])
        if not self.spacing:
            return whole
        return np.concatenate(
            [whole + np.array([0, sign * self.spacing / 2, 0]) for sign in (-1, 1)]
        )


def quartered(facets: Array) -> Array:
    """The same surface in four times the facets."""
    points = np.concatenate([facets, (facets + np.roll(facets, -1, axis=1)) / 2], axis=1)
    return points[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3, 3)


def spoilt(facets: Array, seed: int) -> Array:
    """As patches that were tessellated apart and face any way, with slivers, holes and doubles."""
    random, size = np.random.default_rng(seed), np.ptp(facets[..., 0])
    places = (facets.mean(axis=1)[:, 0] - facets[..., 0].min()) / size
    patches = np.searchsorted(np.sort(random.uniform(0.1, 0.9, 5)), places)
    parts = []
    for patch in np.unique(patches):
        part = facets[patches == patch] + random.uniform(-1, 1, 3) * 5e-5 * size
        part = quartered(part) if patch % 2 else part
        parts.append(part[:, ::-1] if random.random() < 0.5 else part)
    facets = random.permutation(np.concatenate(parts))
    # Each of these is split at a point a hair from its first edge.
    first, rest = facets[:200], facets[206:]
    middles = np.array([0.4999, 0.4999, 0.0002]) @ first
    slivers = [np.stack([first[:, k], first[:, (k + 1) % 3], middles], axis=1) for k in range(3)]
    return np.concatenate([*slivers, rest, rest[:20], rest[20:40, ::-1]])


def write_stl(path, facets):
    records = np.zeros(len(facets), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")])
    records["corners"] = facets
    path.write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + records.tobytes())
    return path
