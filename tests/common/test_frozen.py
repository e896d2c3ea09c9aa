"""Our quick decorators, against the standard one."""

import copy
import inspect
from dataclasses import FrozenInstanceError, asdict, dataclass, field, replace
from functools import cached_property

import pytest

from impulsea_common.frozen import frozen, frozen_value


def _classes(decorator):
    @decorator
    class Box:
        length: float
        marks: tuple = field(default_factory=tuple)
        name: str = field(default="box", kw_only=True, compare=False, repr=False)

        @cached_property
        def twice(self):
            return 2 * self.length

    @decorator
    class Barge(Box):
        draft: float = 1.0

    return Box, Barge


def _behaviour(decorator):
    box, barge = _classes(decorator)
    one = barge(3.0, name="one")
    for change in (
        lambda: setattr(one, "length", 4.0),
        lambda: setattr(one, "draft", 4.0),
        lambda: setattr(one, "beam", 4.0),
        lambda: delattr(one, "length"),
    ):
        with pytest.raises(FrozenInstanceError):
            change()
    others = [one, barge(3.0), barge(3.0, draft=2.0), box(3.0), copy.deepcopy(one), 3.0]
    return (
        (repr(one), one.twice, asdict(replace(one, draft=5.0)), str(inspect.signature(barge))),
        [one == other for other in others],
        len(set(others)),
    )


@pytest.mark.parametrize(("ours", "eq"), [(frozen, False), (frozen_value, True)])
def test_a_class_behaves_as_the_standard_one(ours, eq):
    assert _behaviour(ours) == _behaviour(dataclass(frozen=True, eq=eq))
