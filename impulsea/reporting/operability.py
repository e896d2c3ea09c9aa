"""The report's chapter on operability."""

from collections.abc import Iterator

import numpy as np

from impulsea.operating.gathering import NOT_JUDGED
from impulsea.plots.layout import DEGREE
from impulsea.plots.polars import heights_figure, polar_figure, speed_labels
from impulsea.plots.quantities import with_units, written_units
from impulsea.reporting.page import NOTHING, Page, number, numbers
from impulsea.reporting.showing import chunks
from impulsea_common.labelled import Results
from impulsea_common.units import Array

_MOST_COLUMNS = 13
_INFINITE = "\N{INFINITY}"


def is_operability(results: Results) -> bool:
    return "operable_share" in results


def _percent(share: float) -> str:
    """A share that is not quite all or nothing does not read as if it were."""
    text = f"{100 * share:.1f}"
    if text in ("0.0", "100.0") and 1e-9 < share < 1 - 1e-9:
        return "<0.1" if share < 0.5 else ">99.9"
    return text


def _climate(page: Page, results: Results) -> None:
    heights, periods, given = (
        results["significant_height"],
        results["wave_period"],
        results.attributes,
    )
    spread = f"spread as cos^{given['spreading']:g}" if given["spreading"] else "long-crested"
    page.say(
        f"Each sea state is a JONSWAP sea with a peak enhancement of {given['gamma']:g}, and is "
        f"{spread}. It is operable if it meets every criterion."
    )
    columns = "criterion", "criterion_description", "criterion_limit", "criterion_units"
    rows = (
        (
            f"{index}",
            name if name == meaning else f"{name}: {meaning}",
            f"{limit:g} {units}".removesuffix(" 1").replace(" ", "\N{NO-BREAK SPACE}"),
        )
        for index, (name, meaning, limit, units) in enumerate(
            zip(*(results[column].values for column in columns), strict=True), start=1
        )
    )
    page.table("The criteria", ("No.", "Criterion", "Limit"), rows, words=True)
    for some in chunks(range(len(periods)), _MOST_COLUMNS):
        page.table(
            f"The wave climate, in per cent of the time, by {periods.description} (s)",
            [f"Hs ({written_units(heights.units)})", *(f"{periods.values[i]:.4g}" for i in some)],
            (
                [f"{height:.4g}", *(_percent(row[i]) * bool(row[i]) for i in some)]
                for height, row in zip(
                    heights.values, results["sea_state_share"].values, strict=True
                )
            ),
        )


def share_rows(results: Results) -> Iterator[list[str]]:
    """By heading and speed, with the share that is not judged in brackets."""
    names = [*(f"{heading:g}{DEGREE}" for heading in results["heading"].values), "All"]
    operable, unjudged = (
        np.column_stack([results[name].values, results[f"mean_{name}"].values]).T
        for name in ("operable_share", "unjudged_share")
    )
    for name, sure, unsure in zip(names, operable, unjudged, strict=True):
        cells = zip(sure, unsure, strict=True)
        yield [name, *(_percent(a) + f" ({_percent(b)})" * bool(b > 1e-9) for a, b in cells)]


def _shares(page: Page, results: Results) -> None:
    speeds = speed_labels(results)
    page.table(
        "Per cent of the time operable. In brackets is the further time in seas that are too short "
        "for the calculation to judge",
        ["Heading", *speeds],
        share_rows(results),
    )
    page.figure(
        "Operability by speed and heading. Each ring is a speed, the bow points up, and the waves "
        "come from the side on which their sector lies",
        polar_figure(results),
    )
    lost = 100 * np.tensordot(
        results["heading_share"].values, results["downtime_by_criterion"].values, (0, 1)
    )
    rows = (
        [name, *map(_percent, own / 100)]
        for name, own in zip(results["criterion"].values, lost.T, strict=True)
    )
    page.table(
        "Per cent of the time in which each criterion is broken, over all headings",
        ["Criterion", *speeds],
        rows,
    )


def _limit_cell(heights: Array, governing: str) -> str:
    if governing == NOT_JUDGED:
        return NOTHING
    if np.isinf(heights).all():
        return _INFINITE
    lowest = number(heights.min(), 2 + int(heights.min() >= 1))
    return f"{lowest}\N{NO-BREAK SPACE}[{heights.argmin() + 1}]"


def _limits(page: Page, results: Results) -> None:
    page.figure("The limiting wave height, among the climate's sea states", heights_figure(results))
    periods, length = results["wave_period"], written_units(results["limiting_height"].units)
    heights, governing = (
        results[n].values for n in ("limiting_height_by_criterion", "governing_criterion")
    )
    for speed, label in enumerate(speed_labels(results)):
        for some in chunks(range(len(periods)), _MOST_COLUMNS - 2):
            page.table(
                f"The limiting significant height ({length}) at {label}, by {periods.description} "
                f"(s), with the number of the criterion that governs. {NOTHING} is not judged, and "
                f"{_INFINITE} has no limit",
                ["Heading", *(f"{periods.values[i]:.4g}" for i in some)],
                (
                    [f"{heading:g}{DEGREE}", *(_limit_cell(own[i], names[i]) for i in some)]
                    for heading, own, names in zip(
                        results["heading"].values, heights[speed], governing[speed], strict=True
                    )
                ),
            )


def _extremes(page: Page, results: Results) -> None:
    page.say(
        "Each is the amplitude that is passed once, on average, in the return period, if the body "
        "keeps that speed in every sea state and meets all the headings alike. It is by linear "
        "theory, about the mean, and leaves out any load in calm water."
    )
    names = list(map(with_units, results["response"].values, results["response_units"].values))
    for years in results["return_period"].values:
        values = results["overall_extreme"].sel(return_period=years).values.T
        page.table(
            f"The extremes in {years:g} year{'s' * int(years != 1)}",
            ["Response", *speed_labels(results)],
            ([name, *numbers(own)] for name, own in zip(names, values, strict=True)),
        )


def chapter(page: Page, results: Results) -> None:
    for title, fill in (
        ("The criteria and the climate", _climate),
        ("The time that is operable", _shares),
        ("Limiting wave heights", _limits),
        ("Long-term extremes", _extremes),
    ):
        page.section(title)
        fill(page, results)
