"""Checking the arguments that say where sectional loads are wanted."""

from typing import Any

from impulsea.api.arguments import distinct, number
from impulsea_common.decks.cut_keys import Cuts
from impulsea_common.errors import InputError
from impulsea_common.limits import MAX_CUTS


def cuts_of(transverse: Any, lengthwise: Any, height: Any) -> Cuts:
    places = (
        () if given is None else distinct(name, given, MAX_CUTS)
        for name, given in (("cuts", transverse), ("lengthwise_cuts", lengthwise))
    )
    cuts = Cuts(next(places), next(places), number("cut_height", height))
    if cuts.height and not cuts:
        raise InputError("cut_height needs cuts or lengthwise_cuts")
    return cuts
