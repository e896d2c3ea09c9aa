"""Any result in tables and figures, by its axes alone. No result is known here by its name."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from impulsea.plots import sheets
from impulsea.plots.bands import Bands
from impulsea.plots.quantities import Quantity, Trace, with_units, written_units
from impulsea.plots.sheets import Named
from impulsea.reporting.page import NOTHING, Page, listed, number, numbers, sentence
from impulsea.reporting.wording import label_words, labels_words
from impulsea_common.labelled import Variable
from impulsea_common.units import Array

Item = TypeVar("Item")
_MOST_TRACES, _MOST_ROWS, _MOST_COLUMNS, _PLOTS_DOWN, _GROUPS_ACROSS = 72, 400, 7, 3, 3
# From so many places on, an axis is worth a plot along it.
_FEWEST_PLACES, _NARROW = 5, 3
_STATISTICS = "significant", "maximum", "period of", "simulated"
_ENDS = (np.min, np.inf), (np.max, 0.0)
_AT_MOST = "\N{LESS-THAN OR EQUAL TO}"


def chunks(items: Sequence[Item], most: int) -> Iterator[Sequence[Item]]:
    size = math.ceil(len(items) / math.ceil(len(items) / most)) if items else 1
    return (items[start : start + size] for start in range(0, len(items), size))


def _axis(quantity: Quantity, ending: str) -> str | None:
    return next((axis for axis in quantity.variable.axes if axis.endswith(ending)), None)


def _bands(quantity: Quantity) -> Bands:
    return Bands(quantity.results, held=quantity.name.endswith("exciting_force"))


def _place_axis(quantity: Quantity) -> str | None:
    """One of many positions along the body."""
    length = quantity.results["centre_of_gravity"].units
    axes = quantity.variable.axes.items()
    many = (a for a, own in axes if len(own) >= _FEWEST_PLACES and own.dtype.kind == "f")
    return next((axis for axis in many if quantity.results[axis].units == length), None)


def _place_label(quantity: Quantity, axis: str) -> str:
    units = written_units(quantity.results[axis].units)
    return with_units(f"position of the {axis.replace('_', ' ')}", units)


def _named(quantity: Quantity, kept: Collection[str]) -> list[Named]:
    """Those of its traces that are more than rounding."""
    traces = (trace.with_prefix() for trace in quantity.traces(kept) if not trace.is_noise)
    return [(labels_words(quantity, trace.labels), trace) for trace in traces]


def _with_values(trace: Trace, values: Array, *axes: str) -> Trace:
    return replace(trace, variable=Variable(values, {a: trace.variable.axes[a] for a in axes}))


def _caption(quantity: Quantity) -> str:
    """Its description, after its name unless that would only repeat it."""
    name = quantity.name.replace("_", " ").replace("rao", "RAO")
    description = quantity.description.removesuffix(": twice its standard deviation")
    if description.isupper():
        return name
    if "point" in quantity.name and "point" not in description:
        description += " at the points"
    said = set(name.split()) <= set(re.split("[ ,:]+", description))
    return description if said or name.startswith(_STATISTICS) else f"{name}: {description}"


def _zeros(quantity: Quantity, kept: Collection[str]) -> str:
    """The modes that are left out, where they are so at every place."""
    if not (axis := _axis(quantity, "mode")) or axis in kept:
        return ""
    shown = {trace.labels[axis] for _, trace in _named(quantity, kept)}
    zero = [label_words(quantity, axis, m) for m in quantity.variable.axes[axis] if m not in shown]
    return f". It is zero in {listed(zero)}" * bool(zero)


def _peaks(trace: Trace, bands: Bands) -> tuple[Array, Array, Array]:
    """Over the frequencies that can be relied on: the largest values, their wave periods, and 1 or
    -1 for one that is at the longest or the shortest of those.
    """
    (headings, frequencies, *_), values = trace.variable.axes.values(), sheets.sizes(trace)
    kept = np.array([bands.trusted(frequencies, heading) for heading in headings])
    kept = kept.reshape(kept.shape + (1,) * (values.ndim - 2))
    at = np.abs(values * kept).argmax(axis=1)
    peaks = np.take_along_axis(values, at[:, None], axis=1)[:, 0]
    peaks = np.where(kept.any(axis=1), peaks * (np.abs(peaks) > trace.noise), np.nan)
    order = np.expand_dims(frequencies, (0, *range(2, values.ndim)))
    lowest, highest = (end(np.where(kept, order, far), 1) for end, far in _ENDS)
    ends = (frequencies[at] == lowest).astype(int) - (frequencies[at] == highest)
    return peaks, 2 * np.pi / frequencies[at], ends


def _peak_cells(trace: Trace, bands: Bands) -> Iterator[str]:
    peaks, periods, ends = _peaks(trace, bands)
    for text, peak, period, end in zip(numbers(peaks), peaks, periods, ends, strict=True):
        wave = (
            "long" if end > 0 else f"{_AT_MOST * int(end < 0)}{number(period)}\N{NO-BREAK SPACE}s"
        )
        yield text + f" ({wave})" * bool(np.nan_to_num(peak))


def _peak_tables(page: Page, quantity: Quantity, named: Sequence[Named], heading: str) -> None:
    bands = _bands(quantity)
    rows = [label_words(quantity, heading, each) for each in quantity.variable.axes[heading]]
    for some in chunks(named, _MOST_COLUMNS - 1):
        page.table(
            f"{_caption(quantity).partition(';')[0]}. The largest value in the trusted band, with "
            "the period of the wave that gives it",
            ["Heading", *(with_units(name or "value", trace.units) for name, trace in some)],
            zip(rows, *(_peak_cells(trace, bands) for _, trace in some), strict=True),
        )


def _at_worst(quantity: Quantity, place: str, name: str, trace: Trace, sizes: Array) -> Named:
    """The trace at the place, on its last axis, that has the largest of the `sizes`."""
    at = int(sizes.argmax())
    where = label_words(quantity, place, trace.variable.axes[place][at])
    return f"{name}, {where}", replace(trace, variable=trace.variable[..., at])


def _envelopes(page: Page, quantity: Quantity, heading: str, place: str) -> list[Named]:
    """Plots the largest amplitudes along the body. Gives the traces at each one's worst place."""
    bands, envelopes, worst = _bands(quantity), [], []
    for name, trace in _named(quantity, (heading, "frequency", place)):
        peaks = np.nan_to_num(_peaks(trace, bands)[0])
        envelopes.append((name, _with_values(trace, peaks, heading, place)))
        worst.append(_at_worst(quantity, place, name, trace, np.abs(peaks).max(axis=0)))
    _along_the_body(page, quantity, envelopes, place, ". The largest amplitude in any wave")
    return worst


def _along_the_body(
    page: Page, quantity: Quantity, named: Sequence[Named], place: str, remark: str = ""
) -> None:
    legend: list[str] = []
    if heading := _axis(quantity, "heading"):
        named, legend = sheets.fewer_headings(named, quantity.variable.axes[heading])
    for some in chunks(named, 9):
        figure = sheets.along(some, _place_label(quantity, place), legend)
        page.figure(_caption(quantity) + remark, figure)


def _in_waves(page: Page, quantity: Quantity, heading: str, drawn: bool) -> None:
    kept, remark = (heading, "frequency"), ""
    if place := _place_axis(quantity):
        named, remark = _envelopes(page, quantity, heading, place), ", where each is largest"
    else:
        named = _named(quantity, kept)
    groups = sheets.heading_groups(quantity.variable.axes[heading])
    caption = _caption(quantity).partition(";")[0] + remark + _zeros(quantity, kept)
    _peak_tables(page, quantity, named, heading)
    for across in chunks(groups, _GROUPS_ACROSS) if drawn else ():
        for some in chunks(named, _PLOTS_DOWN if len(across) > 1 else 9):
            page.figure(caption, sheets.in_waves(some, _bands(quantity), across))


def _against_frequency(page: Page, quantity: Quantity) -> None:
    label = _bands(quantity).label(in_waves=False)
    for some in chunks(_named(quantity, ["frequency"]), 9):
        page.figure(_caption(quantity), sheets.along(some, label))


def _spread(values: Array) -> Array:
    return np.array([values.mean(0), values.std(0), values.min(0), values.max(0)])


def _in_time(page: Page, quantity: Quantity, time: str, drawn: bool) -> None:
    titles = ["mean", "standard deviation", "least", "greatest"]
    if place := _place_axis(quantity):
        whole = _named(quantity, (time, place))
        spreads = [(n, _with_values(t, _spread(t.values), time, place)) for n, t in whole]
        for some in chunks(spreads, 9):
            figure = sheets.along(some, _place_label(quantity, place), titles)
            page.figure(_caption(quantity), figure)
        named = [_at_worst(quantity, place, n, t, t.values.std(axis=0)) for n, t in whole]
    else:
        named = _named(quantity, [time])
    named = [(name or quantity.name.replace("_", " "), trace) for name, trace in named]
    rows = [(with_units(name, t.units), *numbers(_spread(t.values))) for name, t in named]
    page.table(
        f"{_caption(quantity)}. Over the whole record", ["", *map(str.capitalize, titles)], rows
    )
    for some in chunks(named, 8) if drawn else ():
        page.figure(_caption(quantity), sheets.records(some), dense=True)


def _cells(trace: Trace) -> list[str]:
    if trace.values.dtype.kind == "U":
        return np.ravel(trace.values).tolist()
    return numbers(np.abs(trace.cleaned) if np.iscomplexobj(trace.values) else trace.cleaned)


def _tables(page: Page, quantity: Quantity, down: str) -> None:
    """With a row for each label of the axis `down`."""
    named = _named(quantity, [down])
    labels = quantity.variable.axes[down].tolist()
    rows = [
        re.sub(rf"^{down.replace('_', ' ')} (at )?", "", label_words(quantity, down, label))
        for label in labels
    ]
    for some in chunks(named, _MOST_COLUMNS):
        page.table(
            _caption(quantity) + _zeros(quantity, [down]),
            [
                down.replace("_", " ").capitalize(),
                *(with_units(name or "value", trace.units) for name, trace in some),
            ],
            zip(rows, *(_cells(trace) for _, trace in some), strict=True),
        )


def _worst_places(page: Page, quantity: Quantity, heading: str, place: str) -> None:
    rows = [label_words(quantity, heading, each) for each in quantity.variable.axes[heading]]
    for some in chunks(_named(quantity, (heading, place)), _MOST_COLUMNS - 1):
        worst = [_at_worst(quantity, place, n, t, np.abs(t.values).max(axis=0)) for n, t in some]
        page.table(
            f"{_caption(quantity)}. Each is at the place where it is largest",
            ["Heading", *(with_units(name, trace.units) for name, trace in worst)],
            zip(rows, *(_cells(trace) for _, trace in worst), strict=True),
        )


def _by_heading(page: Page, quantity: Quantity, heading: str, drawn: bool) -> None:
    if place := _place_axis(quantity):
        _worst_places(page, quantity, heading, place)
        _along_the_body(page, quantity, _named(quantity, (heading, place)) if drawn else [], place)
        return
    _tables(page, quantity, heading)
    if drawn and len(quantity.variable.axes[heading]) >= _FEWEST_PLACES:
        for some in chunks(_named(quantity, [heading]), 9):
            page.figure(_caption(quantity), sheets.along(some, "heading (deg)"))


def _matrix(page: Page, quantity: Quantity) -> None:
    """Without the rows and columns that are all zero."""
    (first, forces), (second, motions) = quantity.variable.axes.items()
    traces = np.reshape(np.array(list(quantity.traces(())), object), (len(forces), len(motions)))
    filled = np.array([[not trace.is_noise for trace in row] for row in traces])
    units = listed(list(dict.fromkeys(trace.units for trace in traces[filled])))
    for some in chunks(np.nonzero(filled.any(axis=0))[0].tolist(), _MOST_COLUMNS):
        page.table(
            f"{_caption(quantity)}. A row is a force, and a column a motion. In {units}",
            ["", *(label_words(quantity, second, motion) for motion in motions[some])],
            (
                [label_words(quantity, first, force), *(number(t.cleaned, 4) for t in row[some])]
                for force, row, shown in zip(forces, traces, filled, strict=True)
                if shown.any()
            ),
        )


def single_values(quantity: Quantity) -> Iterator[tuple[str, str]]:
    """Rows of a table, for a result that is too small for one of its own."""
    for name, trace in _named(quantity, ()):
        label = ", ".join(filter(None, [_caption(quantity), name]))
        yield with_units(label[:1].upper() + label[1:], trace.units), _cells(trace)[0] or NOTHING


def is_small(quantity: Quantity) -> bool:
    axes = quantity.variable.axes
    return len(axes) < 2 and quantity.variable.values.size <= 12 and not _axis(quantity, "heading")


def is_narrow(quantity: Quantity) -> bool:
    """Whether it has only a column or two of values by heading."""
    axes = list(quantity.variable.axes)
    by_heading = bool(axes) and axes[0] == "heading" and "frequency" not in axes
    return by_heading and not _place_axis(quantity) and len(_named(quantity, axes[:1])) <= _NARROW


def side_by_side(page: Page, quantities: Sequence[Quantity]) -> None:
    """Narrow results share their tables."""
    columns = [(q, name, trace) for q in quantities for name, trace in _named(q, ["heading"])]
    for some in chunks(columns, _MOST_COLUMNS - 1):
        first, owners = some[0][0], dict.fromkeys(quantity for quantity, _, _ in some)
        titles = (", ".join(filter(None, [q.name.replace("_", " "), n])) for q, n, _ in some)
        page.table(
            " ".join(sentence(_caption(quantity)) for quantity in owners),
            ["Heading", *map(with_units, titles, (trace.units for _, _, trace in some))],
            zip(
                (label_words(first, "heading", each) for each in first.variable.axes["heading"]),
                *(_cells(trace) for _, _, trace in some),
                strict=True,
            ),
        )


def show(page: Page, quantity: Quantity, drawn: bool = True) -> bool:
    """Returns False, and adds nothing, if the result is too large for a report.

    Unless it is `drawn`, one that a table can hold has no figure.
    """
    axes, place = quantity.variable.axes, _place_axis(quantity)
    heading, time = _axis(quantity, "heading"), _axis(quantity, "time")
    along = [axis for axis in (heading, time, place, "frequency") if axis and axis in axes]
    rows = [axis for axis in axes if not axis.endswith("mode")]
    if math.prod(len(own) for own in quantity.others(along).values()) > _MOST_TRACES and along:
        return False
    if "frequency" in axes and list(axes)[:2] == [heading, "frequency"] and heading:
        _in_waves(page, quantity, heading, drawn)
    elif along == ["frequency"]:
        _against_frequency(page, quantity)
    elif time and along[0] == time == next(iter(axes)) and "frequency" not in axes:
        _in_time(page, quantity, time, drawn)
    elif time or any(axis.endswith("frequency") for axis in axes):
        return False
    elif heading:
        _by_heading(page, quantity, heading, drawn)
    elif len(axes) == 2 and all(axis.endswith("mode") for axis in axes):
        _matrix(page, quantity)
    elif quantity.variable.values.size > _MOST_ROWS * _MOST_COLUMNS:
        return False
    elif down := place or max(rows, key=lambda axis: len(axes[axis]) > 1, default=None):
        if place:
            _along_the_body(page, quantity, _named(quantity, [place]), place)
        _tables(page, quantity, down)
    else:
        page.table(_caption(quantity), (), single_values(quantity))
    return True
