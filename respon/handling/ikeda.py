"""Ikeda's empirical roll damping, as in Himeno (1981) and ITTC 7.5-02-07-04.5 (2011).

The density is 1. `depth` is that of the roll axis, through the centre of gravity, under the still
water: the literature's OG. A damping is a moment over the rate of roll.
"""

import math

import numpy as np

from impulsea_common.frozen import frozen_value
from impulsea_common.units import Array
from respon.handling.sections import Sections


@frozen_value
class MainDimensions:
    length: float
    beam: float
    draft: float
    block: float
    midship: float


def friction(ship: MainDimensions, depth: float, frequency: float, viscosity: float) -> float:
    """Kato's laminar damping of a cylinder of the hull's mean radius. It is linear."""
    girth = 1.7 * ship.draft + ship.block * ship.beam
    radius = ((0.887 + 0.145 * ship.block) * girth - 2 * depth) / math.pi
    return 0.787 * girth * ship.length * radius**2 * math.sqrt(frequency * viscosity)


def friction_at_speed(reduced_speed: float) -> float:
    """Tamiya's factor, for the speed over the frequency and the length."""
    return 1 + 4.1 * reduced_speed


def eddies_at_speed(reduced_speed: float) -> float:
    """The share that the stream does not sweep away: (0.04 K)^2 / (1 + (0.04 K)^2), K = w L / U."""
    return 1 / (1 + (reduced_speed / 0.04) ** 2)


def lift(ship: MainDimensions, depth: float, speed: float) -> float:
    """The hull as a wing, whose attack is taken at 0.3 of the draft and whose lift at 0.5."""
    length, draft = ship.length, ship.draft
    bilge = 0.0 if ship.midship <= 0.92 else 0.1 if ship.midship <= 0.97 else 0.3
    slope = 2 * math.pi * draft / length + bilge * (4.1 * ship.beam / length - 0.045)
    attack, arm = 0.3 * draft, 0.5 * draft
    levers = attack * arm - 1.4 * depth * attack + 0.7 * depth**2
    return speed * length * draft * slope * levers / 2


def bilge_radii(sections: Sections) -> Array:
    """Over the drafts: of the quarter circles that give a rectangle each section's area."""
    half_beams = sections.half_beams
    radii = 2 * np.sqrt(half_beams * (1 - sections.fullness) / (4 - math.pi))
    return np.minimum(radii, np.minimum(half_beams, 1.0))


def _bilge_arms(sections: Sections, depth: float) -> Array:
    """Over the drafts: from the roll axis to the middle of each bilge."""
    inset = (1 - math.sqrt(0.5)) * bilge_radii(sections)
    return np.hypot(sections.half_beams - inset, 1 - depth / sections.drafts - inset)


def _lewis_flow(half_beams: Array, fullness: Array) -> tuple[Array, Array]:
    """For Lewis forms of unit draft that roll about the middle of their tops: the greatest radius,
    and the water's speed past the hull there, over that of the circle of the same area.
    """
    slant = (half_beams - 1) / (half_beams + 1)
    shape = 3 + 4 * fullness / math.pi * (1 - slant**2) + slant**2
    a3 = (3 - shape + np.sqrt(9 - 2 * shape)) / shape
    a1 = slant * (1 + a3)
    scale = half_beams / (1 + a1 + a3)

    def radius(psi: Array) -> Array:
        across = (1 + a1) * np.sin(psi) - a3 * np.sin(3 * psi)
        return scale * np.hypot(across, (1 - a1) * np.cos(psi) + a3 * np.cos(3 * psi))

    # The eddies leave from the bilge, or from the keel where that is farther out.
    bilge = np.arccos((a1 * (1 + a3) / (4 * np.where(a3, a3, 1e-12))).clip(-1, 1)) / 2
    psi = np.where(radius(0 * bilge) >= radius(bilge), 0.0, bilge)
    stretch = 1 + a1**2 + 9 * a3**2 + 2 * a1 * (1 - 3 * a3) * np.cos(2 * psi)
    stretch -= 6 * a3 * np.cos(4 * psi)
    parts = (
        -2 * a3 * wave(5 * psi)
        + a1 * (1 - a3) * wave(3 * psi)
        + ((6 + sign * 3 * a1) * a3**2 + (a1**2 + sign * 3 * a1) * a3 + a1**2) * wave(psi)
        for wave, sign in ((np.cos, -1), (np.sin, 1))
    )
    speed = radius(psi) + 2 * scale * np.hypot(*parts) / np.maximum(stretch, 1e-12)
    return radius(psi), speed / (2 * np.sqrt(half_beams * fullness / math.pi))


def sharpness(sections: Sections, depth: float, amplitude: Array | float) -> Array:
    """Ikeda's f3: how much faster the water passes a sharp bilge than it does the Lewis form.

    His own, 1 + 4 exp(-1.65e5 (1 - sigma)^2), doubles the damping between sigma = 0.996 and 0.998,
    which no panel mesh can tell apart. He fitted it to bilges of 0, 10 and 20 mm, rolled through
    12 to 17 degrees. This has his values on those, but goes by the bilge's radius over the
    water's stroke past it, which is what decides whether the flow leaves a round corner.
    """
    stroke = _bilge_arms(sections, depth) * amplitude
    return 1 + 4 * np.exp(-8 * bilge_radii(sections) / stroke)


def eddy_coefficients(sections: Sections, depth: float, amplitude: Array | float) -> Array:
    """C_R: a unit length of each section feels the moment C_R d^4 roll' |roll'| / 2.

    A section that does not reach down to the roll axis is outside the formula, and is given none.
    """
    half_beams, fullness = sections.half_beams, sections.fullness
    below = 1 - depth / sections.drafts
    # The Lewis form is that of the section cut off at the roll axis, or carried up to it.
    counted = fullness + below > 1
    below = np.where(counted, below, 1.0)
    radius, speed = _lewis_flow(half_beams / below, (fullness + below - 1) / below)
    speed *= sharpness(sections, depth, amplitude)
    pressure = (0.87 * np.exp(-speed) - 4 * np.exp(-0.187 * speed) + 3) / 2
    rounding = (1 + np.tanh(20 * (fullness - 0.7))) / 2 * bilge_radii(sections)
    bottom = (1 - np.cos(math.pi * fullness)) / 2
    bottom -= 1.5 * (1 - np.exp(-5 * (1 - fullness))) * np.sin(math.pi * fullness) ** 2
    levers = (1 - rounding) * (below - rounding) + bottom * (half_beams - rounding) ** 2
    return counted * levers.clip(0) * pressure.clip(0) * (radius * below) ** 2


def eddies(sections: Sections, depth: float, amplitude: float) -> float:
    """The factor of roll' |roll'| at rest, in a roll of this amplitude."""
    coefficients = eddy_coefficients(sections, depth, amplitude)
    return float(coefficients * sections.drafts**4 @ sections.lengths) / 2


def _pressure_moments(sections: Sections, depth: float, wake: Array) -> tuple[Array, Array]:
    """Himeno's A and B: the moments, over d^2, of a unit suction behind the keels and of a unit
    pressure before them. The suction reaches `wake` drafts round the girth.
    """
    half_beams, m1, m2 = sections.half_beams, bilge_radii(sections), depth / sections.drafts
    m3, m4 = 1 - m1 - m2, half_beams - m1
    bottom, side = half_beams - 0.215 * m1, 1 - 0.215 * m1
    common = 0.414 * half_beams + 0.0651 * m1**2
    m5 = (common - (0.382 * half_beams + 0.0106) * m1) / (bottom * side)
    m6 = (common - (0.382 + 0.0106 * half_beams) * m1) / (bottom * side)
    m7 = (wake - math.pi * m1 / 4).clip(0)
    on_bilge = np.minimum(wake / np.maximum(m1, 1e-12), math.pi / 4)
    m8 = m7 + math.sqrt(2) * (1 - np.cos(on_bilge)) * m1
    before = m4**3 / (3 * bottom) + (1 - m1) ** 2 * (2 * m3 - m2) / (6 * side)
    return (m3 + m4) * m8 - m7**2, before + m1 * (m3 * m5 + m4 * m6)


def bilge_keels(sections: Sections, depth: float, breadth: float, amplitude: float) -> float:
    """The factor of roll' |roll'| for a pair, in a roll of this amplitude: the drag of the keels
    themselves, and the pressure that they raise on the hull.
    """
    drafts, arms = sections.drafts, sections.drafts * _bilge_arms(sections, depth)
    quickening = 1 + 0.3 * np.exp(-160 * (1 - sections.fullness))
    # The Keulegan-Carpenter number of the flow past a keel.
    stroke = math.pi * quickening * arms * amplitude / breadth
    behind, before = _pressure_moments(sections, depth, (0.3 * stroke + 1.95) * breadth / drafts)
    own = 2 * arms * breadth * (22.5 / stroke + 2.4)
    on_hull = drafts**2 * ((22.5 / stroke + 1.2) * behind.clip(0) + 1.2 * before)
    return float((quickening * arms) ** 2 * (own + on_hull) @ sections.lengths) / 2
