"""A scatter table of sea states: a grid of heights by periods, or a list of them."""

import re
from collections.abc import Sequence
from pathlib import Path
from unicodedata import normalize

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.cells import Row, Sheet, cell_number, is_numeric, is_remark, read_sheet
from impulsea_common.decks.class_labels import (
    Bounds,
    are_in_order,
    bounds_of,
    label_unit,
    middles_of,
    refuse_date,
)
from impulsea_common.decks.columns import find_header
from impulsea_common.decks.stated_units import (
    Heading,
    Unit,
    conversion,
    length_unit_for,
    title_unit,
    unit_named,
)
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.units import Array
from impulsea_common.waves.climate import Climate, PeriodKind

MOST_CLASSES = 100
_HEIGHT = (
    r"(?<![a-z])(?:h_?(?:s|sig|m0|mo|1/3)|swh|vhm0|(?:significant )?(?:wave )?height)(?![a-z])"
)
_PERIODS = {
    PeriodKind.PEAK: r"t_?p|pp1d|vtpk|peak(?: wave)?(?: period)|modal",
    PeriodKind.ZERO_CROSSING: r"t_?z|t_?m?_?0,?2|t_?2|vtm02|zero[- ]?(?:up|down)?[- ]?crossing",
    PeriodKind.MEAN: r"t_?m?_?0,?1|t_?1(?!/)",
    PeriodKind.ENERGY: r"t_?e|t_?m?_?-1,?0|vtm10|energy period",
}
_ANY_PERIOD = rf"(?<![a-z])(?:{'|'.join(_PERIODS.values())}|t|tm|period)(?![a-z])"
_WEIGHT = re.compile(r"%|count|occur|prob|share|freq|hours|weight|percent|fraction|^(?:n|p|no)\b")
_TOTAL = re.compile(r"(?i)\b(?:sum\w*|tot\w*|all|gesamt)\b|[\u03a3\u2211]")
_SUMMARY = re.compile(r"(?i)\b(?:cum|acc|mean|av|max|min|med|std|exc|marg|prob|freq|perc|p\d\d)|%")
_EMPTY = re.compile(r"[-\u2013\u2014.*]*|<\s*0?[.,]\d+\s*%?")
# Totals that were rounded cell by cell may be out by this share of the whole.
_ROUNDING = 0.02
# Classes such as 0 to 0.4 and 0.5 to 0.9 leave this share of their width between them.
_GAP = 0.26
# In seconds: no swell is longer.
_LONGEST_PERIOD = 40.0


@frozen
class _Table:
    """`rows`, `columns` and `weights` broadcast together. `words` are those that may name the
    axes, with the nearest to the numbers first.
    """

    rows: Array
    columns: Array
    weights: Array
    words: list[str]
    unit: Unit | None = None


def _plain(text: str) -> str:
    return normalize("NFKC", text).lower()


def _weight(cell: str, place: Place) -> float:
    """A blank or a dash is nothing, and so is a share too small to print."""
    if _EMPTY.fullmatch(cell):
        return 0.0
    bare = cell.removesuffix("%").strip().replace(",", ".") if cell.endswith("%") else cell
    if (value := cell_number(bare, "a count or a share", place)) < 0:
        raise place.error(f"a count or a share cannot be negative; found {cell}")
    return value


def _is_list(headings: list[Heading]) -> bool:
    heights, periods = (
        [bool(re.search(p, h.name)) for h in headings] for p in (_HEIGHT, _ANY_PERIOD)
    )
    named = any(heights) and any(periods) and heights.index(True) != periods.index(True)
    return named and len(headings) > 2 and not any(bounds_of(h.name) for h in headings)


def _classes(cells: Sequence[tuple[str, Place]], name: str) -> Array:
    """The middle of each cell's class."""
    found = []
    for cell, place in cells:
        refuse_date(cell, place)
        if (bounds := bounds_of(cell)) is None:
            raise place.error(f"expected a {name}, or a range such as 1-2; found '{cell[:40]}'")
        found.append(bounds)
    distinct = list(dict.fromkeys(found))
    middles = dict(zip(distinct, middles_of(distinct), strict=True))
    return np.array([middles[bounds] for bounds in found])


def _listed(sheet: Sheet) -> _Table | None:
    if not (header := find_header(sheet, _is_list)) or not header.rows:
        return None
    names = [each.name for each in header.headings]
    height = next(i for i, name in enumerate(names) if re.search(_HEIGHT, name))
    period = next(i for i, n in enumerate(names) if i != height and re.search(_ANY_PERIOD, n))
    others = [i for i in range(len(names)) if i not in (height, period)]
    counted = [i for i in others if _WEIGHT.search(names[i]) and "cum" not in names[i]]
    if not counted:
        if _grid_start(sheet) and not any(names[i] for i in others):
            return None
        raise header.rows[0].place.error(
            "no column is headed count, share or probability; a list needs one beside Hs and the "
            "period"
        )
    rows = [row for row in header.full_rows(1) if not any(map(_TOTAL.search, row.cells[:2]))]
    return _Table(
        _classes([(row.cell(height), row.place) for row in rows], "height"),
        _classes([(row.cell(period), row.place) for row in rows], "period"),
        np.array([_weight(row.cell(counted[0]), row.place) for row in rows]),
        [f"hs {names[period]}", *header.titles],
        header.headings[height].unit or label_unit(rows[0].cell(height)),
    )


def _run_of_labels(cells: list[str]) -> tuple[int, list[Bounds]]:
    """Where a row's labels start, and their classes. Words may follow them, but no number."""
    labels = [bounds_of(cell) for cell in cells]
    if labels[:1] == [Bounds(0, 0)]:
        labels[0] = None
    start = next((i for i, label in enumerate(labels) if label), len(labels))
    end = next((i for i in range(start, len(labels)) if not labels[i]), len(labels))
    run = [label for label in labels[start:end] if label]
    return start, run if not any(labels[end:]) and are_in_order(run) else []


def _is_spaced(row: Row) -> bool:
    """Whether an empty cell would have left no trace among its cells."""
    lost = "\t\t" in row.text.strip() and all(row.cells)
    return lost or (len(row.cells) > 1 and not re.search(r"[;\t|]|,(?!\d+(?: |$))", row.text))


def _grid_start(sheet: Sheet) -> tuple[int, int, list[Bounds]] | None:
    """The row of the columns' labels, the column of the first of them, and their classes."""
    for index, row in enumerate(sheet.rows[:-1]):
        start, run = _run_of_labels(row.cells)
        below = max(sum(map(is_numeric, each.cells)) for each in sheet.rows[index + 1 :])
        # Beside its counts, a row has a label or two, and its totals.
        beside = min(max(start, 1), 2) + max(len(row.cells) - start - len(run), 1)
        if len(run) >= max(below - beside, min(below - 1, 2), 1):
            return index, start, run
        if sum(map(is_numeric, row.cells)) > max(below / 2, 3):
            for cell in row.cells:
                refuse_date(cell, row.place)
            return None
    return None


def _check_totals(given: Array, sums: Array, place: Place, labelled: bool) -> None:
    """Totals may be in per cent where the cells are counts."""
    whole = sums.sum()
    scale = whole / given.sum() if labelled and given.any() else 1.0
    if np.abs(given * scale - sums).max(initial=0) <= _ROUNDING * whole:
        return
    if not labelled:
        raise place.error(
            "a number here has no height or no period, and is not a total of the others"
        )
    log.warning(f"{place}: the totals do not match the cells. Only the cells are used.")


class _Grid:
    """Gathers the rows under a row of labels."""

    def __init__(self, top: Row, start: int, columns: list[Bounds]) -> None:
        self.columns, self.words = columns, [" ".join(top.cells[:start])]
        self.classes: list[Bounds] = []
        self.weights: list[list[float]] = []
        self.unit = label_unit(top.cells[start])
        self._start = 1 if _is_spaced(top) else max(start, 1)
        self._beside = [i for i in range(self._start) if not _TOTAL.search(top.cell(i))] or [0]
        for cell in top.cells[start + len(columns) :]:
            refuse_date(cell, top.place)
        self._top, self._paired = top, False
        self._sums: list[tuple[float, float, Place]] = []

    def _label(self, row: Row) -> Bounds | None:
        """Two columns may give the two ends of a range."""
        found = [label for i in self._beside if (label := bounds_of(row.cell(i)))]
        for cell in row.cells[: self._start]:
            refuse_date(cell, row.place)
            unit = label_unit(cell)
            self.unit = unit if unit and unit.kind == "length" else self.unit
        self._paired |= len(found) > 1
        return Bounds(found[0].low, found[-1].high) if found else None

    def _check_pairs(self) -> None:
        """Otherwise the second column is one of counts, which has lost its label."""
        low, high = np.array(sorted(self.classes)).T
        closed = np.isfinite(high - low)
        meet = np.abs(low[1:] - high[:-1]) <= _GAP * (high - low)[:-1]
        if not ((low < high)[:-1].all() and meet[closed[:-1]].all() and len(self._beside) < 4):
            found = self._top.cell(self._start - 1)
            raise self._top.place.error(
                f"expected a period over column {self._start}, found '{found[:40]}'; or else the "
                "two ends of each class of height"
            )

    def _without_label(self, row: Row, name: str, cells: list[str]) -> None:
        if not any(map(is_numeric, cells)):
            self.words.append(" ".join(row.cells))
        elif not self.classes and len(ends := _run_of_labels(["", *cells])[1]) == len(self.columns):
            self.columns = [Bounds(a.low, b.high) for a, b in zip(self.columns, ends, strict=True)]
        elif not self.classes or (re.search(r"\d", name) and not _SUMMARY.search(name)):
            raise row.place.error(f"expected a height, or a range such as 1-2; found '{name[:40]}'")
        elif not _SUMMARY.search(name):
            given, sums = np.array([_weight(c, row.place) for c in cells]), np.sum(self.weights, 0)
            _check_totals(given, sums, row.place, bool(_TOTAL.search(name)))

    def add(self, row: Row) -> None:
        end = self._start + len(self.columns)
        cells = [row.cell(i) for i in range(self._start, end)]
        name = " ".join(c for c in row.cells[: self._start] if not bounds_of(c)).strip()
        if (label := self._label(row)) is None:
            self._without_label(row, name, cells)
            return
        if len(row.cells) < end and _is_spaced(row):
            raise row.place.error(
                f"expected {len(self.columns)} counts, found {len(row.cells) - self._start}; "
                "between spaces, write 0 for an empty cell"
            )
        self.classes.append(label)
        if not are_in_order([Bounds(c.low, c.low) if self._paired else c for c in self.classes]):
            raise row.place.error("the classes are out of order here; give one table to a file")
        self.words.append(name)
        self.weights.append([_weight(cell, row.place) for cell in cells])
        if row.cell(end) and not _SUMMARY.search(self._top.cell(end)):
            self._sums.append(
                (_weight(row.cells[end], row.place), sum(self.weights[-1]), row.place)
            )

    def finished(self, place: Place) -> Array:
        if not self.classes:
            raise place.error("there are no rows of counts under these labels")
        if self._paired:
            self._check_pairs()
        weights = np.array(self.weights)
        if self._sums:
            given, sums = np.array([each[:2] for each in self._sums]).T
            labelled = bool(_TOTAL.search(self._top.cell(self._start + len(self.columns))))
            first = (np.abs(given - sums) > _ROUNDING * sums.sum()).argmax()
            _check_totals(given, sums, self._sums[first][2], labelled)
        for classes, steps in (
            (self.classes, np.diff(weights, axis=0)),
            (self.columns, np.diff(weights)),
        ):
            open_ended = len(classes) > 2 and np.isinf(classes).any(axis=1).all()
            if open_ended and ((steps >= 0).all() or (steps <= 0).all()):
                raise place.error(
                    "this table is cumulative; give the share of each class by itself"
                )
        return weights


def _gridded(sheet: Sheet) -> _Table:
    if not (found := _grid_start(sheet)):
        raise Place(sheet.path).error(
            "expected a row of periods in order, over rows that each start with a height; or "
            "columns headed Hs, Tp or Tz, and count"
        )
    index, start, columns = found
    top, below = sheet.rows[index], sheet.rows[index + 1 :]
    if not start and len(top.cells) >= max(len(row.cells) for row in below):
        raise top.place.error("expected the periods here, after a first cell such as Hs\\Tp")
    grid = _Grid(top, start, columns)
    for row in below:
        if is_remark(row, top):
            grid.words.append(row.text)
        else:
            grid.add(row)
    weights = grid.finished(top.place)
    above = [row.text for row in sheet.rows[:index][::-1]]
    words = [" ".join(grid.words[:1] + [w for w in grid.words[1:] if len(w) < 30])]
    words += [*above, *sheet.comments, *grid.words[1:]]
    unit = grid.unit if grid.unit and grid.unit.kind == "length" else None
    return _Table(middles_of(grid.classes)[:, None], middles_of(grid.columns), weights, words, unit)


def _period_kind(words: list[str], given: PeriodKind | None, place: Place) -> PeriodKind:
    for text in (_plain(words[0]), _plain(" ".join(words))):
        named = [
            k for k, p in _PERIODS.items() if re.search(rf"(?<![a-z])(?:{p})(?![a-z\d])", text)
        ]
        if len(named) == 1 and given not in (None, named[0]):
            raise place.error(f"the table gives the {named[0].words}; name no other")
        if len(named) == 1:
            return named[0]
    if given is None:
        raise place.error(
            "the table does not say which period it gives; write Hs\\Tp or Hs\\Tz in its first "
            "cell, or name it with --period"
        )
    return given


def _height_unit(table: _Table, place: Place) -> Unit | None:
    for text in map(_plain, table.words):
        if (found := re.search(rf"(?:{_HEIGHT})[\s,_]*(?:in |[(\[/])?\s*([a-z]+)", text)) and (
            (unit := unit_named(found[1])) and unit.kind == "length" and found[1] != "in"
        ):
            return unit
    return table.unit or title_unit(table.words, "length", place)


def _check_sum(weights: Array, place: Place) -> None:
    if not (total := weights.sum()) > 0:
        raise place.error("every count is zero")
    if (weights % 1).any() and all(abs(total / w - 1) > _ROUNDING for w in 10.0 ** np.arange(7)):
        log.warning(f"{place}: the shares sum to {total:.4g}, which is taken as all of the time.")


def check_climate(climate: Climate, gravity: float, place: Place) -> None:
    if max(climate.shares.shape) > MOST_CLASSES:
        raise place.error(
            f"it has {len(climate.heights)} heights and {len(climate.periods)} periods; gather "
            f"them into at most {MOST_CLASSES} classes of each"
        )
    if climate.periods[0] <= 0:
        raise place.error("a sea state has a period of 0; give the middle of its class, or a range")
    if (steep := climate.share_too_steep(gravity)) > 0.5:
        raise place.error(
            f"for {steep:.0%} of the time its seas are too steep to stand; state the unit of the "
            "heights, as in Hs (ft)"
        )


def read_scatter_table(path: Path, gravity: float, kind: PeriodKind | None = None) -> Climate:
    """`gravity` shows the mesh's unit of length. `kind` is for a table that names no period."""
    sheet, place = read_sheet(path, sparse=True), Place(path)
    if not _grid_start(sheet):
        sheet = read_sheet(path)
    table = _listed(sheet) or _gridded(sheet)
    kind = _period_kind(table.words, kind, place)
    factor = conversion(_height_unit(table, place), length_unit_for(gravity), "the height", place)
    _check_sum(table.weights, place)
    climate, crossed = (
        Climate.of(factor * heights, periods, table.weights, kind)
        for heights, periods in ((table.rows, table.columns), (table.columns, table.rows))
    )
    # A corner such as Tp/Hs is written both ways round, so the seas themselves must tell.
    if table.rows.ndim > 1 and _has_periods_down(table, climate, crossed, gravity):
        log.info(f"{place}: the periods are taken to run down, and the heights across.")
        climate = crossed
    check_climate(climate, gravity, place)
    return climate


def _has_periods_down(table: _Table, upright: Climate, crossed: Climate, gravity: float) -> bool:
    steep, other = (each.share_too_steep(gravity) for each in (upright, crossed))
    if crossed.periods[-1] > _LONGEST_PERIOD:
        return False
    if abs(steep - other) > 0.25:
        return steep > other
    height, period = (re.search(p, _plain(table.words[0])) for p in (_HEIGHT, _ANY_PERIOD))
    if height and period:
        return period.start() < height.start()
    return bool(period) and bool(re.search(_HEIGHT, _plain(" ".join(table.words[1:2]))))
