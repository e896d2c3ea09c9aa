"""How a result is declared: what it is, what it needs, and where it is written."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY
from enum import Enum, auto

from numpy.typing import ArrayLike

from impulsea_common.decks.response_control import Output
from impulsea_common.frozen import frozen
from impulsea_common.solution import Solution
from respon.dimensions import Dimension
from respon.outcome import Outcome
from respon.output.tables import Table
from respon.request import Request

Computation = Callable[[Outcome], ArrayLike]


@frozen
class Axis:
    """`labels` are in the internal units. `merged` may give another axis that stands for it."""

    name: str
    description: str
    labels: Computation
    units: str = "1"
    merged: Callable[[Outcome], "Axis | None"] = lambda _: None

    def within(self, outcome: Outcome) -> "Axis":
        return self.merged(outcome) or self


@frozen
class Result:
    """`compute` gives it in the internal units, and its `dimension` alone makes it dimensional.

    It is left out of its group unless `when` holds. `doubt` gives a warning on its values, or "".
    Where it exists only at speed but is `zero_at_rest`, a sweep fills in its zeros. `impulsea
    compare` and `converge` take the curves of those that are `compared`.
    """

    name: str
    axes: tuple[Axis, ...]
    dimension: Dimension
    description: str
    compute: Computation
    _: KW_ONLY
    when: Callable[[Outcome], object] = lambda _: True
    doubt: Callable[[Outcome], str] = lambda _: ""
    zero_at_rest: Callable[[Outcome], object] = lambda _: False
    compared: bool = False


class Problem(Enum):
    """What results are drawn from. Each is checked once, however many rest on it."""

    STEADY = auto()
    RADIATION = auto()
    HASKIND = auto()
    DIFFRACTION = auto()


@frozen
class Need:
    """`lack` finishes the sentence "It asks for ..." with a remedy, or else gives None."""

    lack: Callable[[Request, Solution], str | None]
    rests_on: Callable[[Request, Solution], Iterable[Problem]] = lambda *_: ()


@frozen
class Group:
    """Results that are asked for together, by the name of the first or by an RCF's `option`.

    `tables` make its text files, and `report` logs what a reader should know of it.
    """

    results: tuple[Result, ...]
    _: KW_ONLY
    option: Output | None = None
    # It is also given, where its needs are met, with any of the groups that are named here.
    comes_with: tuple[str, ...] = ()
    # The input, such as cuts, that asks for it by being given; or "".
    asked_by: Callable[[Request], str] = lambda _: ""
    needs: tuple[Need, ...] = ()
    tables: tuple[Callable[[Outcome], Iterable[Table]], ...] = ()
    report: Callable[[Outcome], None] = lambda _: None

    @property
    def name(self) -> str:
        return self.results[0].name

    def lack(self, request: Request, solution: Solution) -> str | None:
        return next(filter(None, (need.lack(request, solution) for need in self.needs)), None)

    def problems(self, request: Request, solution: Solution) -> set[Problem]:
        return {problem for need in self.needs for problem in need.rests_on(request, solution)}
