"""The quick reading of a plain GDF, against the reading that takes any."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from impulsea_common.decks import vertices
from impulsea_common.decks.numbers import leading_numbers
from impulsea_common.errors import Argument, Place

ODD_WORDS = [
    "1.",
    "-.5",
    "+2E-3",
    "1.5-100",
    "1d2",
    "1_0",
    "nan",
    "1e999",
    "e5",
    "-",
    "1.2.3",
    "\u0661",
]


@settings(max_examples=100)
@given(
    st.lists(st.floats(-1e3, 1e3).map(repr), min_size=11, max_size=11), st.sampled_from(ODD_WORDS)
)
def test_the_quick_reading_agrees_or_stands_aside(words, odd):
    words = [*words, odd]
    lines = [" ".join(words[:3]), "", "\t".join(words[3:])]
    found = vertices._plain_vertices(lines, 1)
    assert (found is not None) == (odd in ODD_WORDS[:3])
    if found is not None:
        numbers, _ = leading_numbers(" ".join(lines), Place(Argument("mesh")))
        assert np.array_equal(found.ravel(), [number.value for number in numbers])
        assert vertices._plain_vertices(lines, 2) is None
        assert vertices._plain_vertices([" ".join(words[:4]), " ".join(words[4:])], 1) is None
