"""An HTML page with numbered chapters, tables and figures. All that it is given is plain text."""

import base64
import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from impulsea_common.version import __version__

MARK = '<meta name="generator" content="impulsea'
NOTHING = "\N{EN DASH}"
_DIGITS = 3
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 62em;
  margin: 2em auto; padding: 0 1em; }
h1, h3, li, p, caption, figcaption, .words td { overflow-wrap: anywhere; }
h1 { font-size: 1.8em; line-height: 1.2; margin-bottom: .2em; }
h2 { border-bottom: 2px solid #24527a; color: #24527a; margin-top: 1.8em; }
h2, h3, caption { break-after: avoid; }
nav { color: #555; margin: 1em 0; }
nav a { color: #24527a; text-decoration: none; margin-right: 1.2em; display: inline-block; }
figure { margin: 1.4em 0; text-align: center; }
img { max-width: 100%; }
caption, figcaption { color: #444; font-size: .92em; text-align: left; padding: .3em 0; }
.table { margin: 1.2em 0; overflow-x: auto; }
table { border-collapse: collapse; min-width: 55%; font-variant-numeric: tabular-nums; }
th, td { border-bottom: 1px solid #ddd; padding: .15em .6em; text-align: right; }
thead th { border-bottom: 1.5px solid #555; vertical-align: bottom; }
tbody th { font-weight: normal; }
tr > :first-child, .words td, .words th { text-align: left; vertical-align: top; }
thead tr > :first-child { vertical-align: bottom; }
tr > :first-child { padding-left: 0; }
.words tbody th { white-space: nowrap; }
.beside { display: flex; flex-wrap: wrap; gap: 0 2.5em; }
.beside > * { flex: 1 1 19em; }
.beside table { width: 100%; }
.dense { font-size: .86em; }
.dense th, .dense td { padding: .15em .4em; }
figure, .table, tr, li { break-inside: avoid; }
pre { background: #f4f4f4; padding: .8em; font-size: .85em; white-space: pre-wrap;
  overflow-wrap: anywhere; }
.warnings { background: #fff4dc; border-left: 4px solid #d90; padding: .6em 1em .6em 2em; }
.small { font-size: .85em; color: #444; }
@page { margin: 16mm 15mm; @bottom-right { content: counter(page); font: 9pt sans-serif; } }
@media print {
  body { font-size: 9.5pt; max-width: none; margin: 0; padding: 0; }
  img { max-height: 225mm; }
  .table { overflow: visible; }
}
"""


def _tag(name: str, text: str, attributes: str = "") -> str:
    """Every piece of text enters the page through here."""
    return f"<{name}{attributes}>{escape(text)}</{name}>"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?", "!")))


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def numbers(values: ArrayLike, digits: int = _DIGITS) -> list[str]:
    """A column, to as many decimals as give its largest value these significant digits."""
    column = np.ravel(np.asarray(values, float))
    peak = np.abs(column[np.isfinite(column)]).max(initial=0)
    if peak and not 1e-4 <= peak < 1e7:
        layout = f".{digits - 1}e"
    else:
        layout = f".{max(digits - 1 - math.floor(math.log10(peak or 1)), 0) * bool(peak)}f"
    texts = (
        format(v, "z" + layout if v else "z.0f") if np.isfinite(v) else NOTHING for v in column
    )
    return [text.replace("-", "\N{MINUS SIGN}") for text in texts]


def number(value: ArrayLike, digits: int = _DIGITS) -> str:
    return numbers(value, digits)[0]


def _image(figure: Figure, dense: bool) -> str:
    """Lines stay sharp on paper as SVG. A `dense` figure would be too large so."""
    buffer = io.BytesIO()
    if dense:
        figure.savefig(buffer, format="png", dpi=130, metadata={"Software": None})
    else:
        with rc_context({"svg.hashsalt": "impulsea"}):
            figure.savefig(buffer, format="svg", dpi=130, metadata={"Date": None, "Creator": None})
    data = base64.b64encode(buffer.getvalue()).decode()
    return f"data:image/{'png' if dense else 'svg+xml'};base64,{data}"


class Page:
    """A chapter or a section is left out if nothing is put in it."""

    def __init__(self, title: str, subtitle: str) -> None:
        self._title, self._subtitle = title, subtitle
        self._parts: list[str] = []
        self._contents: list[str] = []
        self._counts: Counter[str] = Counter()
        self._chapter: tuple[str, str] | None = None
        self._section = ""

    def _next(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    def _add(self, html: str) -> None:
        if self._chapter:
            (kind, title), count = self._chapter, self._next(self._chapter[0])
            label = f"{count}" if kind == "chapter" else f"Appendix {chr(ord('A') + count - 1)}"
            self._parts.append(_tag("h2", f"{label}. {title}", f' id="{kind}{count}"'))
            self._contents.append(_tag("a", f"{label}. {title}", f' href="#{kind}{count}"'))
        if self._section:
            self._parts.append(_tag("h3", self._section))
        self._chapter, self._section = None, ""
        self._parts.append(html)

    def chapter(self, title: str, appendix: bool = False) -> None:
        self._chapter, self._section = ("appendix" if appendix else "chapter", title), ""

    def section(self, title: str) -> None:
        self._section = title

    @contextmanager
    def beside(self) -> Iterator[None]:
        """The first thing that is added goes on the left, and the rest on the right."""
        self._add('<div class="beside">')
        start = len(self._parts)
        yield
        self._parts.insert(start + 1, "<div>")
        self._parts.append("</div></div>")

    def say(self, text: str) -> None:
        if text:
            self._add(_tag("p", text))

    def verbatim(self, text: str) -> None:
        self._add(_tag("pre", text))

    def items(self, items: Iterable[str], kind: str = "") -> None:
        if lines := "".join(_tag("li", item) for item in dict.fromkeys(items)):
            self._add(f'<ul class="{kind}">{lines}</ul>')

    def table(
        self, caption: str, head: Sequence[str], rows: Iterable[Sequence[str]], words: bool = False
    ) -> None:
        """The first cell of each row names it. The others are numbers, or else `words`."""
        lines = (_tag("th", row[0]) + "".join(_tag("td", c) for c in row[1:]) for row in rows)
        if not (body := "".join(f"<tr>{line}</tr>" for line in lines)):
            return
        # A unit in brackets stays in one piece.
        head = [re.sub(r" (?=[^(]*\)$)", "\N{NO-BREAK SPACE}", cell) for cell in head]
        top = f"<thead><tr>{''.join(_tag('th', cell) for cell in head)}</tr></thead>" * bool(head)
        title = _tag("caption", f"Table {self._next('table')}. {sentence(caption)}")
        kind = " ".join(["words"] * words + ["dense"] * (len(head) > 6))
        self._add(
            f'<div class="table"><table class="{kind}">{title}{top}<tbody>{body}</tbody></table>'
            "</div>"
        )

    def figure(self, caption: str, figure: Figure, dense: bool = False) -> None:
        text = f"Figure {self._next('figure')}. {sentence(caption)}"
        width = f"width: {figure.get_figwidth() * 10:.0f}%"
        image = f'<img alt="{escape(text)}" style="{width}" src="{_image(figure, dense)}">'
        self._add(f"<figure>{image}{_tag('figcaption', text)}</figure>")

    def html(self) -> str:
        parts = [
            f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">{MARK} {__version__}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"{_tag('title', self._title)}<style>{_STYLE}</style></head><body>",
            _tag("h1", self._title),
            _tag("p", self._subtitle),
            f"<nav>{''.join(self._contents)}</nav>",
            *self._parts,
            "</body></html>\n",
        ]
        return "\n".join(parts)
