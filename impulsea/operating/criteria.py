"""What a criterion's words mean: the response that it limits, and the unit of its limit."""

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from unicodedata import normalize

from impulsea.plots.quantities import written_units
from impulsea.reporting.wording import SECTIONAL, mode_words
from impulsea_common.decks.criteria_table import StatedCriterion, Statistic
from impulsea_common.decks.named_points import NamedPoint
from impulsea_common.decks.stated_units import STANDARD_GRAVITY, length_unit_for, unit_named
from impulsea_common.modes import RIGID_MODE_NAMES
from respon.dimensions import Dimensions

_AXES = {"longitudinal": 0, "lateral": 1, "transverse": 1, "vertical": 2}
_ORDERS = {"motion": 0, "displacement": 0, "angle": 0, "velocity": 1, "rate": 1, "acceleration": 2}
_RATES = ("motion", "velocity", "acceleration")
_EVENTS = {
    "deck wetness": "(?:deck )?wetness|green water",
    "slamming": "(?:bottom )?slam(?:ming|s)?",
    "propeller emergence": "(?:propeller )?emergence",
}
_OF_AMPLITUDES = Statistic.RMS, Statistic.SIGNIFICANT, Statistic.MAXIMUM
_FORCES = {"N": 1.0, "kN": 1e3, "MN": 1e6, "GN": 1e9, "t": 1e3 * STANDARD_GRAVITY}
_KNOWN = (
    *(f"{mode} {rate}".removesuffix(" motion") for mode in RIGID_MODE_NAMES for rate in _RATES),
    *(f"{axis} {rate}" for axis in _AXES for rate in _RATES),
    *("relative motion", "relative velocity", "motion sickness", *_EVENTS, *SECTIONAL.values()),
)
# The hours in which a maximum is met, and for which a passenger is aboard.
_USUAL_HOURS = {Statistic.MAXIMUM: 3.0, Statistic.INCIDENCE: 2.0}
Position = tuple[float, float, float]


class Kind(Enum):
    MODE = auto()
    POINT = auto()
    RELATIVE = auto()
    SICKNESS = auto()
    LOAD = auto()
    LENGTHWISE_LOAD = auto()


@dataclass(frozen=True)
class Response:
    """A Gaussian process that criteria are about: the derivative of this `order` of something.

    `index` is its mode or its axis, and `body` counts from 0. A cut's place is its `position`.
    """

    kind: Kind
    index: int = 0
    order: int = 0
    position: Position = (0.0, 0.0, 0.0)
    body: int = 0


@dataclass(frozen=True)
class Measure:
    """A response's own `name`, and the `factor` from the internal units to its `units`."""

    name: str
    units: str
    factor: float


@dataclass(frozen=True)
class Criterion:
    """Its `limit` is in `units`, which are `factor` times the statistic in the internal units."""

    stated: StatedCriterion
    name: str
    description: str
    response: Response
    measure: Measure
    units: str
    factor: float
    event: str
    hours: float

    @property
    def limit(self) -> float:
        return self.stated.limit


def _position(stated: StatedCriterion, points: Sequence[NamedPoint]) -> tuple[Position, int]:
    x, y, z = stated.position
    if x is not None and z is not None:
        return (x, y or 0.0, z), stated.body - 1
    named = {point.name: point for point in points}
    if stated.point in named and (x, y, z) == (None, None, None):
        return tuple(named[stated.point].position.tolist()), named[stated.point].body
    known = f", or one of the points {', '.join(named)}" * bool(named)
    raise stated.place.error(f"{stated.response} needs a place; give x, y and z{known}")


def _mode(stated: StatedCriterion, found: re.Match[str], labels: list[str]) -> Response:
    if any(each is not None for each in stated.position):
        raise stated.place.error(
            f"{stated.response} is of the whole body, and takes no place; for a point, give a "
            "response such as vertical acceleration"
        )
    label = found["mode"].replace(" ", "")
    if labels[0].startswith("body"):
        label = f"body{found['body'] or stated.body}_{label}"
    if label not in labels:
        raise stated.place.error(f"there is no {mode_words(label)}")
    return Response(Kind.MODE, labels.index(label), _ORDERS[found["rate"] or "motion"])


def _load(stated: StatedCriterion, mode: str) -> Response:
    x, y, _ = stated.position
    if x is not None:
        return Response(Kind.LOAD, RIGID_MODE_NAMES.index(mode), position=(x, 0.0, 0.0))
    if y is None or stated.response in SECTIONAL.values():
        raise stated.place.error(f"{stated.response} needs the x of its cut")
    return Response(Kind.LENGTHWISE_LOAD, RIGID_MODE_NAMES.index(mode), position=(0.0, y, 0.0))


def _response(
    stated: StatedCriterion, labels: list[str], points: Sequence[NamedPoint]
) -> tuple[Response, str]:
    """And the event that it counts, if any."""
    words, rates, modes = stated.response, "|".join(_ORDERS), "|".join(RIGID_MODE_NAMES)
    pattern = rf"(?:body ?(?P<body>\d+) )?(?P<mode>{modes}|mode ?\d+)(?: (?P<rate>{rates}))?"
    if found := re.fullmatch(pattern, words):
        return _mode(stated, found, labels), ""
    if found := re.fullmatch(rf"({'|'.join(_AXES)}) ({rates})", words):
        return Response(
            Kind.POINT, _AXES[found[1]], _ORDERS[found[2]], *_position(stated, points)
        ), ""
    if found := re.fullmatch(r"relative (?:vertical )?(motion|velocity)", words):
        return Response(Kind.RELATIVE, 0, _ORDERS[found[1]], *_position(stated, points)), ""
    if re.fullmatch(r"(?:motion |sea ?)?sickness", words):
        return Response(Kind.SICKNESS, 2, 2, *_position(stated, points)), ""
    for event, spellings in _EVENTS.items():
        if re.fullmatch(spellings, words):
            return Response(Kind.RELATIVE, 0, 0, *_position(stated, points)), event
    for mode, load in SECTIONAL.items():
        if words in (load, f"sectional {mode}"):
            return _load(stated, mode), ""
    nearest = difflib.get_close_matches(words, _KNOWN, n=1, cutoff=0)[0]
    raise stated.place.error(f"'{words[:40]}' is not a response; the nearest is '{nearest}'")


def _bare(unit: str) -> str:
    text = normalize("NFKC", unit).replace("\N{MINUS SIGN}", "-").replace("\u00b0", "deg")
    return re.sub(r"[\s.*^\u00b7\u22c5()\[\]]", "", text)


def _kinematic_unit(
    stated: StatedCriterion, turns: bool, order: int, size: Dimensions
) -> tuple[str, float]:
    text, gravity = _bare(stated.unit).lower().replace("sec", "s"), size.setting.scales.gravity
    if text == "g" and order == 2 and not turns:
        return "g", 1.0
    per_second = ("", "(?:/s|s-1)", "(?:/s2|s-2|/s/s)")[order]
    own = unit_named("deg") if turns else length_unit_for(gravity)
    if not text and (turns or order < 2):
        given = own
    elif not (
        (found := re.fullmatch(rf"([a-z]+?){per_second}", text))
        and (given := unit_named(found[1]))
        and own
        and given.kind == own.kind
    ):
        usual = ("deg" if turns else "m") + ("", "/s", "/s2")[order]
        wrong = f"'{stated.unit[:20]}' is not a unit of" if text else "give the unit of"
        raise stated.place.error(
            f"{wrong} {stated.response}, such as {usual}{' or g' * (order == 2 and not turns)}"
        )
    amount = 1.0 if turns else size.length * (own.size if own else 1.0)
    units = f"{given.symbol if given else 'L'}{f' s-{order}' * bool(order)}"
    return written_units(units), amount / (given.size if given else 1.0) / size.time**order


def _load_unit(stated: StatedCriterion, turns: bool, size: Dimensions) -> tuple[str, float]:
    """The deck's own unit of force is the newton only with its density in kg/m3."""
    own = size.specific_weight * size.length ** (3 + turns)
    if not (size.is_metric and 500 < size.density < 2000):
        if stated.unit:
            raise stated.place.error(
                "the deck is not in metres and kilograms, so give this load in the deck's own "
                "units, and leave its unit out"
            )
        return written_units("M L2 s-2" if turns else "M L s-2"), own
    for symbol, newtons in _FORCES.items():
        if re.fullmatch(f"{symbol}f?{'-?m' * turns}", _bare(stated.unit), re.IGNORECASE):
            return symbol + " m" * turns, own / newtons
    wrong = f"'{stated.unit[:20]}' is not a unit of" if stated.unit else "give the unit of"
    raise stated.place.error(f"{wrong} {stated.response}, such as kN{' m' * turns}")


def _name_of(response: Response, stated: StatedCriterion, size: Dimensions) -> str:
    x, y, z = response.position
    if response.kind is Kind.MODE:
        mode = mode_words(str(size.mode_labels[response.index]))
        return f"{mode} {_RATES[response.order]}".removesuffix(" motion")
    if response.kind in (Kind.LOAD, Kind.LENGTHWISE_LOAD):
        return (
            f"{stated.response} at {f'x = {x:g}' if response.kind is Kind.LOAD else f'y = {y:g}'}"
        )
    where = stated.point or f"({x:g}, {y:g}, {z:g})"
    where += f" on body {response.body + 1}" * (len(size.setting.bodies) > 1)
    if response.kind is Kind.SICKNESS:
        return f"vertical acceleration weighted for sickness at {where}"
    axis = ("longitudinal", "lateral", "vertical")[response.index]
    axis = "relative" if response.kind is Kind.RELATIVE else axis
    return f"{axis} {_RATES[response.order]} at {where}"


def _measure(stated: StatedCriterion, response: Response, size: Dimensions) -> Measure:
    """In the limit's unit, if that is an amplitude."""
    name = _name_of(response, stated, size)
    if response.kind in (Kind.LOAD, Kind.LENGTHWISE_LOAD):
        return Measure(name, *_load_unit(stated, response.index > 2, size))
    if stated.statistic not in _OF_AMPLITUDES:
        units = written_units(size.units(f"m{' s-2' * bool(response.order)}"))
        return Measure(name, units, size.length / size.time**response.order)
    turns = response.kind is Kind.MODE and bool(size.setting.is_rotation[response.index])
    return Measure(name, *_kinematic_unit(stated, turns, response.order, size))


def _counted_unit(stated: StatedCriterion, size: Dimensions) -> tuple[str, float]:
    """Of a rate, a probability or an incidence, the last two of which are shares inside."""
    text = _bare(stated.unit).lower()
    if stated.statistic is Statistic.RATE:
        if not re.fullmatch(r"(?:(?:1|events)?/|per)h(?:our|r)?|h-1|", text):
            raise stated.place.error(f"a rate is per hour, and not in '{stated.unit[:20]}'")
        return "per hour", 3600 / size.time
    percent = text in ("%", "percent")
    if not (percent or text in ("", "1")) or stated.limit >= (100 if percent else 1):
        raise stated.place.error(f"give the {stated.statistic.value} as a share under 1, or in %")
    return ("%", 100.0) if percent else ("", 1.0)


def _check(stated: StatedCriterion, response: Response, event: str, size: Dimensions) -> None:
    allowed: tuple[Statistic, ...] = _OF_AMPLITUDES
    if event:
        allowed = Statistic.PROBABILITY, Statistic.RATE
    elif response.kind is Kind.SICKNESS:
        allowed = Statistic.RMS, Statistic.INCIDENCE
    if stated.statistic not in allowed:
        choices = " or ".join(each.value for each in allowed)
        raise stated.place.error(f"the statistic of {stated.response} must be {choices}")
    if not 0 < stated.limit < math.inf:
        raise stated.place.error(f"the limit, {stated.limit:g}, must be above zero")
    if stated.hours is not None and not (stated.hours > 0 and stated.statistic in _USUAL_HOURS):
        raise stated.place.error("hours must be above zero, and are for a maximum or an incidence")
    if not 1 <= stated.body <= len(size.setting.bodies):
        raise stated.place.error(f"there is no body {stated.body}")
    if stated.body > 1 and response.kind in (Kind.LOAD, Kind.LENGTHWISE_LOAD):
        raise stated.place.error("sectional loads are of the first body")


def _criterion(
    stated: StatedCriterion, size: Dimensions, points: Sequence[NamedPoint]
) -> Criterion:
    response, event = _response(stated, size.mode_labels.tolist(), points)
    _check(stated, response, event, size)
    measure, statistic = _measure(stated, response, size), stated.statistic
    units, factor = measure.units, measure.factor
    hours = stated.hours or _USUAL_HOURS.get(statistic, 0.0)
    if statistic in _OF_AMPLITUDES:
        words = {Statistic.MAXIMUM: f"{hours:g}-hour maximum"}.get(statistic, statistic.value)
        description = f"{words} {measure.name}"
    else:
        units, factor = _counted_unit(stated, size)
        counted = f"{statistic.name.lower()} of {event or f'sickness in {hours:g} hours'}"
        description = f"{counted} at {measure.name.partition(' at ')[2]}"
    name = stated.name or description
    return Criterion(stated, name, description, response, measure, units, factor, event, hours)


def criteria_of(
    stated: Sequence[StatedCriterion], size: Dimensions, points: Sequence[NamedPoint]
) -> list[Criterion]:
    """A criterion may name one of the `points`."""
    found: dict[str, Criterion] = {}
    for criterion in (_criterion(each, size, points) for each in stated):
        if criterion.name in found:
            raise criterion.stated.place.error(
                f"there is already a criterion called '{criterion.name[:60]}'; rename one"
            )
        found[criterion.name] = criterion
    return list(found.values())
