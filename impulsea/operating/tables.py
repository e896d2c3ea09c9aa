"""An operability study as CSV files, and as lines on the screen."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from impulsea.operating.gathering import NOT_JUDGED
from impulsea.plots.quantities import with_units, written_units
from impulsea_common.labelled import Results

NAMES = ("shares", "limits", "extremes")


def _cell(value: Any) -> str:
    """A spreadsheet would take text that starts with one of these signs for a formula."""
    if isinstance(value, str):
        return "'" * value.lstrip().startswith(tuple("=+-@")) + value
    return f"{value + 0.0:.6g}"


def _csv(head: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*map(_cell, row)] for row in (head, *rows))
    # The mark tells a spreadsheet that the text is UTF-8.
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def _headed(results: Results, *names: str) -> list[str]:
    return [
        with_units(name.replace("_", " "), written_units(results[name].units)) for name in names
    ]


def _shares(results: Results) -> str:
    names, lost = ("operable_share", "unjudged_share"), results["downtime_by_criterion"].values

    def rows() -> Iterator[list[Any]]:
        for index, speed in enumerate(results["speed"].values):
            own = np.column_stack([*(results[name].values[index] for name in names), lost[index]])
            yield from (
                [speed, h, *row] for h, row in zip(results["heading"].values, own, strict=True)
            )
            yield [speed, "all", *results["heading_share"].values @ own]

    downtimes = (f"downtime by {name}" for name in results["criterion"].values)
    return _csv([*_headed(results, "speed", "heading", *names), *downtimes], rows())


def _limits(results: Results) -> str:
    axes = "speed", "heading", "wave_period"
    names = "governing_criterion", "energy_left_out", "limiting_height", "assured_height"

    def rows() -> Iterator[list[Any]]:
        for at in np.ndindex(results["limiting_height"].shape):
            governing, left_out, *heights = (results[name].values[at] for name in names)
            heights += list(results["limiting_height_by_criterion"].values[at])
            labels = (results[axis].values[i] for axis, i in zip(axes, at, strict=True))
            yield [*labels, governing, left_out, *heights * bool(governing != NOT_JUDGED)]

    head = _headed(results, *axes, *names)
    head[2] = f"{results['wave_period'].description} (s)"
    return _csv([*head, *(f"limit by {name}" for name in results["criterion"].values)], rows())


def _extremes(results: Results) -> str:
    each, overall = results["long_term_extreme"].values, results["overall_extreme"].values
    values = np.concatenate([each, overall[:, None]], axis=1).reshape(-1, each.shape[-1])
    headings = [*results["heading"].values, "all"]
    labels = product(results["speed"].values, headings, results["return_period"].values)
    responses = map(with_units, results["response"].values, results["response_units"].values)
    return _csv(
        [*_headed(results, "speed", "heading", "return_period"), *responses],
        ([*first, *rest] for first, rest in zip(labels, values, strict=True)),
    )


def csv_texts(results: Results) -> dict[str, str]:
    return dict(zip(NAMES, (_shares(results), _limits(results), _extremes(results)), strict=True))
