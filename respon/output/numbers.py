"""Lines of numbers, exactly as Python's % writes them, but a whole table at a time."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.units import Array

_WHOLE, _REAL = "%6d", " %13.6E"
_LARGEST_POWER, _DECIMALS = 99, 6
_POWERS = np.arange(-_LARGEST_POWER, _LARGEST_POWER + 1)
# The pieces of a real number: " -1." "234" "567" "E-08".
_OPENINGS = np.array([f" {sign}{digit}." for sign in " -" for digit in range(10)], "S4")
_TRIPLES = np.array([f"{number:03}" for number in range(1000)], "S3")
_EXPONENTS = np.array([f"E{power:+03}" for power in _POWERS.tolist()], "S4")
_PIECES = np.dtype([("opening", "S4"), ("high", "S3"), ("low", "S3"), ("exponent", "S4")])
_SCALES = 10.0 ** (_DECIMALS - _POWERS)
# Scaling may move a number by 1e-8 of its last digit, so one this near a tie could round wrongly.
_NEAR_A_TIE = 1e-6


def _reals(block: Array) -> tuple[Array, Array]:
    """The characters (rows, width), and which rows they are right for."""
    sizes = np.abs(block, dtype=float)
    powers = np.floor(np.log10(sizes + (sizes == 0))).clip(-_LARGEST_POWER, _LARGEST_POWER)
    places = powers.astype(int) + _LARGEST_POWER
    scaled = sizes * _SCALES[places]
    digits = np.rint(scaled)
    sound = np.abs(scaled - digits) < 0.5 - _NEAR_A_TIE
    sound &= (digits < 10 ** (_DECIMALS + 1)) & ((scaled >= 10**_DECIMALS) | (sizes == 0))
    thousands, low = np.divmod((digits * sound).astype(np.int32), 1000)
    first, high = np.divmod(thousands, 1000)
    text = np.empty(block.shape, _PIECES)
    text["opening"], text["exponent"] = _OPENINGS[first + 10 * (block < 0)], _EXPONENTS[places]
    text["high"], text["low"] = _TRIPLES[high], _TRIPLES[low]
    return text.view(np.uint8), sound.all(axis=1)


def _wholes(block: Array) -> tuple[Array, Array]:
    """As `_reals`. They are labels, so few are different."""
    distinct, places = np.unique(block.ravel(), return_inverse=True)
    texts, places = [_WHOLE % each for each in distinct.tolist()], places.reshape(block.shape)
    fits = np.array([len(text) == len(_WHOLE % 0) for text in texts], bool)
    return np.array(texts, f"S{len(_WHOLE % 0)}")[places].view(np.uint8), np.asarray(
        fits[places].all(axis=1)
    )


def lines_of(blocks: Sequence[Array]) -> list[str]:
    """`blocks` are (rows, columns) of finite numbers, side by side. Zero has no sign."""
    runs: list[list[Array]] = []
    for block in blocks:
        if not runs or (block.dtype.kind == "i") != (runs[-1][0].dtype.kind == "i"):
            runs.append([])
        runs[-1].append(block)
    joined = [np.hstack(run) for run in runs]
    texts, sound = zip(
        *((_wholes if b.dtype.kind == "i" else _reals)(b) for b in joined), strict=True
    )
    ends = np.full((len(blocks[0]), 1), ord("\n"), np.uint8)
    lines = np.hstack([*texts, ends]).tobytes().decode().splitlines()
    layout = "".join((_WHOLE if b.dtype.kind == "i" else _REAL) * b.shape[1] for b in joined)
    for row in np.flatnonzero(~np.all(sound, axis=0)).tolist():
        lines[row] = layout % tuple(value + 0 for block in joined for value in block[row].tolist())
    return lines
