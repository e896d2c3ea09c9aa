"""Products and powers of units that are written as the results write them, such as `N s m-1`."""

import re

Powers = dict[str, float]

_FACTOR = re.compile(r"(.*?[^\d.-])(-?\d+(?:\.\d+)?)?")
_DERIVED: dict[str, Powers] = {
    "N": {"kg": 1, "m": 1, "s": -2},
    "Pa": {"kg": 1, "m": -1, "s": -2},
    "rad": {},
}


def _powers(*factors: tuple[str, float]) -> Powers:
    total: Powers = {}
    for units, exponent in factors:
        for found in filter(None, map(_FACTOR.fullmatch, units.split())):
            total[found[1]] = total.get(found[1], 0) + exponent * float(found[2] or 1)
    return {symbol: power for symbol, power in total.items() if abs(power) > 1e-4}


def product_of(*factors: tuple[str, float]) -> str:
    """Each factor is a unit and its exponent."""
    powers = _powers(*factors).items()
    return " ".join(symbol + f"{power:g}" * (power != 1) for symbol, power in powers) or "1"


def are_alike(first: str, second: str) -> bool:
    """Whether two units differ only in how they are written."""
    ratio = _powers((first, 1), (second, -1))
    bases = (
        (base, power * own)
        for symbol, power in ratio.items()
        for base, own in _DERIVED.get(symbol, {symbol: 1}).items()
    )
    return not _powers(*bases)
