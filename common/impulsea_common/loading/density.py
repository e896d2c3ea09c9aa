"""The water's density where none is given, in the unit of length that gravity shows."""

from impulsea_common.console import log
from impulsea_common.decks.body_properties import BodyProperties
from impulsea_common.decks.response_control import SEA_WATER_DENSITY, ResponseControl
from impulsea_common.decks.stated_units import METRE, STANDARD_GRAVITY, length_unit_for

# In newtons. With feet or inches, the unit of mass is the one that makes forces come in pounds.
_POUND_FORCE = 0.45359237 * STANDARD_GRAVITY
_IMPERIAL = {"ft": ("feet", "slugs"), "in": ("inches", "lbf s2/in")}


def usual_density(gravity: float, has_masses: bool, remedy: str) -> float:
    """That of sea water. Outside metres the unit of mass is a guess, which a warning states.

    `has_masses` says whether the user has given anything that is measured against it.
    """
    unit = length_unit_for(gravity)
    if unit == METRE:
        return SEA_WATER_DENSITY
    if unit is None:
        if has_masses:
            log.warning(
                f"the gravity, {gravity:g}, fits no unit of length, so the density is taken as "
                f"{SEA_WATER_DENSITY:g}. Every mass, damping and stiffness is measured against "
                f"that; {remedy}."
            )
        return SEA_WATER_DENSITY
    kilograms = _POUND_FORCE / unit.size if unit.symbol in _IMPERIAL else 1.0
    density = SEA_WATER_DENSITY * unit.size**3 / kilograms
    length, mass = _IMPERIAL.get(unit.symbol, (unit.symbol, "kg"))
    log.warning(
        f"the gravity, {gravity:g}, shows that lengths are in {length}, so the density is "
        f"taken as {density:.5g}, which is sea water's with masses in {mass}. Every mass, "
        f"damping and stiffness must be in those units; {remedy} to confirm or change it."
    )
    return density


def density_in_deck(
    control: ResponseControl, properties: BodyProperties | None, gravity: float
) -> float:
    has_masses = bool(properties and properties.has_matrices)
    return control.density or usual_density(gravity, has_masses, f"set DENSITY in {control.path}")
