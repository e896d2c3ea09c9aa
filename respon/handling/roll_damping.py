"""A body's viscous roll damping, as a couple with a linear, a quadratic and a cubic term.

It is worked out at the natural frequency of roll, the only one at which it matters much. Regular
waves, statistics and simulations then all feel the same law.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.handling import BilgeKeels, Extinction, Ikeda
from impulsea_common.decks.stated_units import STANDARD_GRAVITY, length_unit_for
from impulsea_common.errors import InputError
from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.handling import ikeda
from respon.handling.natural_roll import NaturalRoll
from respon.handling.sections import Lines, Sections

# In m2/s, of sea water at 15 degrees C.
_SEA_WATER_VISCOSITY = 1.19e-6
_STATIONS, _KEEL_STATIONS = 80, 20
# In radians. The damping of the eddies and of the bilge keels is fitted over these.
_AMPLITUDES = np.radians(np.linspace(2, 20, 10))
# Past these, an input is surely in the wrong unit: a keel's breadth over the hull's length, and a
# viscosity over sea water's.
_WIDEST_KEEL, _THICKEST = 0.1, 300
# The mean of |cos|^3 over that of cos^2.
_QUADRATIC = 8 / (3 * math.pi)


def _equivalents(rates: Array) -> Array:
    """(3, ...): the linear damping that stands for each term, at these amplitudes of the rate."""
    return np.array([np.ones_like(rates), _QUADRATIC * rates, 0.75 * rates**2])


@frozen
class RollDamping:
    """For the mode whose index is `row`. Each part holds the factors of v, v |v| and v^3."""

    body: int
    row: int
    natural: NaturalRoll
    parts: dict[str, Array]

    @property
    def terms(self) -> Array:
        return np.sum(list(self.parts.values()), axis=0)

    def share_of_critical(self, terms: Array, amplitudes: Array) -> Array:
        """In a steady roll of each amplitude, in radians, at the natural frequency."""
        return terms @ _equivalents(self.natural.frequency * amplitudes) / self.natural.critical


def from_decay(decay: Extinction, natural: NaturalRoll) -> dict[str, Array]:
    """The measured damping, less what the model has already."""
    linear = decay.linear * natural.critical - natural.damping
    powers = natural.inertia * np.array([decay.quadratic, decay.cubic / natural.frequency])
    return {"measured": np.append(linear, powers)}


def _viscosity(given: Ikeda, setting: Setting) -> float:
    scales = setting.scales
    unit = length_unit_for(scales.gravity)
    metres = unit.size if unit else STANDARD_GRAVITY / scales.gravity
    usual = _SEA_WATER_VISCOSITY / metres**2
    if given.viscosity and given.viscosity > _THICKEST * usual:
        raise InputError(
            f"VISCOSITY = {given.viscosity:g} is not water's; give the kinematic viscosity, which "
            f"in sea water is {usual:.3g}"
        )
    return (given.viscosity or usual) * scales.time / scales.length**2


def _main_dimensions(lines: Lines, sections: Sections) -> ikeda.MainDimensions:
    if not lines.waterline_length:
        raise InputError("Ikeda's method is for a ship at the surface, but this body is submerged")
    if sections.areas @ sections.whole < sections.areas.sum() / 2:
        raise InputError("Ikeda's method is for a single hull, and this body is not one")
    midship, length = sections.areas.argmax(), lines.waterline_length
    beam, draft = float(sections.beams.max()), float(sections.drafts[midship])
    block = float(sections.areas @ sections.lengths) / (length * beam * draft)
    return ikeda.MainDimensions(length, beam, draft, block, float(sections.fullness[midship]))


def _nearest_terms(factor: Callable[[float], float], frequency: float, powers: slice) -> Array:
    """Ikeda gives a `factor` of v |v| that changes with the amplitude. These are the terms, among
    the `powers` and none negative, that come nearest to taking the same energy, in proportion.
    """
    from scipy.optimize import nnls

    rates = frequency * _AMPLITUDES
    wanted = _QUADRATIC * rates * [factor(amplitude) for amplitude in _AMPLITUDES]
    terms = np.zeros(3)
    if wanted.min() > 0:
        shapes = _equivalents(rates)[powers].T / wanted[:, None]
        terms[powers] = nnls(shapes / shapes.max(axis=0), np.ones(len(rates)))[0] / shapes.max(
            axis=0
        )
    return terms


def _keels_inside(given: BilgeKeels, lines: Lines, length: float) -> BilgeKeels:
    """In the internal units."""
    aft, fore = (length * end for end in lines.ends)
    if min(given.aft - aft, fore - given.fore) < -1e-6 * (fore - aft):
        raise InputError(
            f"BILGE_KEELS run from {given.aft:g} to {given.fore:g}, but the hull only from "
            f"{aft:.5g} to {fore:.5g}; measure them from the body's origin"
        )
    if given.breadth > _WIDEST_KEEL * (fore - aft):
        raise InputError(
            f"BILGE_KEELS are {given.breadth:g} wide, on a hull {fore - aft:.5g} long; give their "
            "breadth in the mesh's unit"
        )
    return BilgeKeels(given.aft / length, given.fore / length, given.breadth / length)


def _outside_range(
    ship: ikeda.MainDimensions, depth: float, frequency: float, keels: BilgeKeels | None, sea: float
) -> list[str]:
    """The ranges are those of the cargo ships of Kawahara, Maekawa and Ikeda (2009). But the
    midship coefficient may go as high as in the sections that the eddies were measured on, short of
    a sharp bilge; and the strips need a slender hull in deep water.
    """
    ranges = {
        "block coefficient": (ship.block, 0.5, 0.85),
        "midship coefficient": (ship.midship, 0.9, 0.999),
        "beam over draft": (ship.beam / ship.draft, 2.5, 4.5),
        "length over beam": (ship.length / ship.beam, 4, math.inf),
        "height of the centre of gravity over the water, in drafts,": (
            -depth / ship.draft,
            -0.2,
            1.5,
        ),
        "natural frequency times sqrt(B / 2g)": (frequency * math.sqrt(ship.beam / 2), 0, 1),
        "water's depth over the draft": (sea / ship.draft, 2, math.inf),
    }
    if keels:
        ranges["keels' breadth over the beam"] = keels.breadth / ship.beam, 0.01, 0.06
        ranges["keels' length over the ship's"] = (keels.fore - keels.aft) / ship.length, 0.05, 0.4
    return [
        f"the {name} is {value:.3g}, {f'under {low:g}' if value < low else f'over {high:g}'}"
        for name, (value, low, high) in ranges.items()
        if not low * (1 - 1e-3 * np.sign(low)) <= value <= high * (1 + 1e-4)
    ]


def by_ikeda(
    given: Ikeda, setting: Setting, body: int, centre: Array, natural: NaturalRoll, speed: float
) -> dict[str, Array]:
    """`setting` is at rest, `centre` is of gravity, and `speed` is along the hull."""
    hull, frequency = setting.body_hull(body), natural.frequency
    lines, depth = Lines(hull), -float(centre[2] + hull.origin_height)
    sections = lines.between(*lines.ends, _STATIONS)
    ship = _main_dimensions(lines, sections)
    reduced = speed / (frequency * ship.length)
    friction = ikeda.friction(ship, depth, frequency, _viscosity(given, setting))
    eddies = _nearest_terms(partial(ikeda.eddies, sections, depth), frequency, slice(1, 3))
    parts = {
        "friction": np.array([friction * ikeda.friction_at_speed(reduced), 0, 0]),
        "eddies": eddies * ikeda.eddies_at_speed(reduced),
        "lift": np.array([ikeda.lift(ship, depth, speed), 0, 0]),
    }
    keels = given.bilge_keels and _keels_inside(given.bilge_keels, lines, setting.scales.length)
    if keels:
        along = lines.between(keels.aft, keels.fore, _KEEL_STATIONS)
        factor = partial(ikeda.bilge_keels, along, depth, keels.breadth)
        parts["bilge keels"] = _nearest_terms(factor, frequency, slice(0, 2))
    if outside := _outside_range(ship, depth, frequency, keels, setting.depth):
        whose = f"body {body + 1}" if len(setting.bodies) > 1 else "this ship"
        log.warning(
            f"{whose} is outside the range of Ikeda's method: {'; '.join(outside)}. Its roll "
            "damping is a rough guess; a decay test, with `impulsea decay`, would settle it."
        )
    return parts
