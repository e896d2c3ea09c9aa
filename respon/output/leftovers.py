"""Text files of an earlier run, which could be taken for this one's."""

import re
from collections.abc import Collection
from pathlib import Path

from impulsea_common.console import log

_OUR_NAMES = re.compile(
    r"irf\.\d[\d_]*([DH]\.-?[\dp]+(\.[123])?)?|i[tf]optn\.(\d[adfprstvw]?[xyz]?|12d|pnl|fpt|frq)"
    r"|static\.[xy]|station\.dat"
)
_MOST_NAMED = 20


def warn_of_leftovers(folder: Path, written: Collection[str]) -> None:
    """They are never removed: one may run respon twice, with two RCFs, to have both sets."""
    names = sorted(
        path.name
        for path in folder.iterdir()
        if _OUR_NAMES.fullmatch(path.name) and path.name not in written
    )
    if names:
        more = len(names) - _MOST_NAMED
        rest = f" and {more} more, all older than static.dat" * (more > 0)
        log.warning(
            "these files are left from an earlier run, and are not results of this one: "
            f"{', '.join(names[:_MOST_NAMED])}{rest}. Delete them, or move them elsewhere."
        )
