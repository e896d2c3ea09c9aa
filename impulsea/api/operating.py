"""Operability: criteria and a wave climate, for a model at each speed."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from impulsea.api.arguments import (
    distinct,
    number,
    numbers,
    one_of,
    one_or_more,
    positive,
    positive_or_none,
    whole,
)
from impulsea.api.model import Loadings, Model
from impulsea.api.points import NamedPoints, named_points_of
from impulsea.api.station import MooringFile, site_of
from impulsea.api.wording import in_python_words
from impulsea.operating.criteria import criteria_of
from impulsea.operating.gathering import Study
from impulsea.operating.study import Plan, at_speed
from impulsea_common.console import collected_warnings, held_back
from impulsea_common.decks.criteria_table import (
    MOST_CRITERIA,
    StatedCriterion,
    plain_words,
    read_criteria,
    statistic_named,
)
from impulsea_common.decks.scatter_table import check_climate, read_scatter_table
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.labelled import Results
from impulsea_common.limits import MAX_HEADINGS
from impulsea_common.paths import file_path
from impulsea_common.waves.climate import Climate, PeriodKind
from respon.dimensions import Dimensions

Table = str | PathLike[str]
_MOST_RETURN_PERIODS = 20


@dataclass(frozen=True)
class Criterion:
    """A limit on a statistic of a response, as in `Criterion("roll", "rms", 6, "deg")`.

    Its fields are the columns of a table of criteria; docs/operability.md lists their values.
    A response at a point needs `x` and `z`, or the name of a `point`. A load needs the `x` of its
    cut. `hours` is the time for a maximum, or for the incidence of sickness.
    """

    response: str
    statistic: str
    limit: float
    unit: str = ""
    _: KW_ONLY
    name: str = ""
    x: float | None = None
    y: float | None = None
    z: float | None = None
    point: str = ""
    body: int = 1
    hours: float | None = None


def _stated(name: str, given: Criterion) -> StatedCriterion:
    place = Place(Argument(name))
    for field in ("response", "statistic", "unit", "name", "point"):
        if not (isinstance(text := getattr(given, field), str) and text.isprintable()):
            raise place.error(f"its {field} must be text, on one line; found {text!r:.40}")
    position = {axis: getattr(given, axis) for axis in "xyz"}
    return StatedCriterion(
        place,
        given.name,
        plain_words(given.response),
        statistic_named(given.statistic, place),
        number(f"{name}.limit", given.limit),
        given.unit,
        tuple(None if v is None else number(f"{name}.{axis}", v) for axis, v in position.items()),
        given.point,
        whole(f"{name}.body", given.body, 1),
        positive_or_none(f"{name}.hours", given.hours),
    )


def _criteria(given: Any, gravity: float) -> list[StatedCriterion]:
    if isinstance(given, str | PathLike):
        return read_criteria(file_path("criteria", given), gravity)
    if len(each := one_or_more("criteria", given, Criterion)) > MOST_CRITERIA:
        raise InputError(f"criteria holds {len(each)}; the limit is {MOST_CRITERIA}")
    return [_stated(name, criterion) for name, criterion in each.items()]


def _climate(given: Any, period: Any, gravity: float) -> Climate:
    kinds = [kind.value for kind in PeriodKind]
    kind = None if period is None else PeriodKind(one_of("period", period, kinds))
    if isinstance(given, str | PathLike):
        return read_scatter_table(file_path("scatter", given), gravity, kind)
    rows, place = numbers("scatter", given, (-1, 3)), Place(Argument("scatter"))
    if (rows < 0).any() or not rows[:, 2].any():
        raise place.error("no value may be negative, and some count must be above zero")
    climate = Climate.of(rows[:, 0], rows[:, 1], rows[:, 2], kind or PeriodKind.PEAK)
    check_climate(climate, gravity, place)
    return climate


def _by_speed(given: Any) -> list[Model]:
    models = one_or_more("models", given, Model)
    settings = {name: model._solution.setting_at_rest for name, model in models.items()}
    first, *others = settings.values()
    for name, setting in settings.items():
        expected, found = (
            np.ptp(own.hull.panels.vertices, axis=(0, 1)) for own in (first, setting)
        )
        if setting.scales != first.scales or not np.allclose(found, expected, rtol=0.01):
            raise InputError(
                f"{name} is of another body, or has another length or gravity, than the first"
            )
    if len({setting.speed for setting in settings.values()}) <= len(others):
        raise InputError("two of the models are at the same speed; give one for each speed")
    return [models[name] for name in sorted(models, key=lambda name: settings[name].speed)]


def operability(
    models: Model | Sequence[Model],
    loading: Loadings,
    criteria: Criterion | Sequence[Criterion] | Table,
    scatter: ArrayLike | Table,
    *,
    period: str | None = None,
    gamma: float = 3.3,
    spreading: float | None = None,
    headings: ArrayLike = (),
    years: ArrayLike = (1, 25),
    points: NamedPoints | None = None,
    mooring: MooringFile = None,
    wind: ArrayLike | None = None,
    current: ArrayLike | None = None,
    density: float | None = None,
) -> Results:
    """Limiting wave heights, the share of the time that is operable, and long-term extremes.

    `models` has one for each speed. `criteria` and `scatter` may be the paths of tables. Otherwise
    `scatter` has a row (significant height, period, count) for each sea state. `period` says which
    that is: "tp", as it is by default for such rows, or "tz", "t1" or "te".

    The seas are JONSWAP's, with this `gamma` and `spreading`. `headings` are by default those that
    were solved. `years` are the return periods, and `points` those that the criteria name.
    A `mooring`, a `wind` and a `current` are as in `Model.statistics`.
    """
    ordered = _by_speed(models)
    first = ordered[0]._solution
    gravity, returns = first.setting.scales.gravity, distinct("years", years, _MOST_RETURN_PERIODS)
    positive("the least of the years", min(returns, default=0))
    with in_python_words(), collected_warnings() as warnings:
        stated, named = _criteria(criteria, gravity), named_points_of(points, first)
        site = site_of(loading, mooring, wind, current)
        plan = Plan(
            _climate(scatter, period, gravity),
            positive("gamma", gamma),
            positive_or_none("spreading", spreading),
            distinct("headings", headings, MAX_HEADINGS),
            tuple(sorted(returns)),
        )
    speeds = []
    for model in ordered:
        with held_back(), model._warnings() as own:
            request, solution = model._request(density, loading, site=site), model._solution
            found = criteria_of(stated, Dimensions(solution.setting, request.density), named)
            speeds.append(at_speed(request, solution, found, plan, own))
    with in_python_words():
        return Study(plan, speeds).results(first.provenance.control_title, warnings)
