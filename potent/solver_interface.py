"""What every solver offers, so that nothing above them need ask which it has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.solution import Provenance, Solution
from impulsea_common.version import __version__
from potent.costs import NO_NEED, Need
from potent.running.checkpoints import Checkpoints
from potent.setup.run import Run

Report = Callable[[Solution], None]


class Solver(ABC):
    """Making one is quick: it makes its choices, and refuses a run that it cannot do.

    Anything large or slow waits for `summary` or `solve`.
    """

    def __init__(self, run: Run) -> None:
        self.run = run

    @property
    @abstractmethod
    def unknowns(self) -> int:
        """In each symmetry class."""

    @property
    @abstractmethod
    def results_bytes(self) -> int: ...

    @property
    @abstractmethod
    def record_length(self) -> float:
        """The time that the radiation kernels span, in the internal units."""

    @property
    @abstractmethod
    def fingerprint(self) -> str:
        """Of all that decides the solution, but not of titles, comments or the use of memory."""

    @abstractmethod
    def method_lines(self) -> Iterable[str]:
        """The end of the summary: the solver's choices, and what the run will cost."""

    def planned_lines(self, is_rough: bool, closing: Need) -> Iterable[str]:
        """The same, for a solver whose plan is slow to make or that has a `closing` check.

        If it `is_rough` no heavy work is done, as for a run that is not to be solved.
        """
        return self.method_lines()

    @abstractmethod
    def solve(
        self, checkpoints: Checkpoints | None = None, report: Report | None = None
    ) -> Solution:
        """The solution is unfinished if it diverged; it then holds the sound steps.

        At each checkpoint, `report` gets the unfinished solution, if there is one to give.
        """

    @property
    def checked_filter_depth(self) -> float | None:
        """That of its short-wave filter, if the frequency domain is to check its solution."""
        return None

    def unknowns_lines(self) -> list[str]:
        """What the summary should add to the hull's description."""
        return []

    def warnings(self) -> list[str]:
        """To be given after the summary, before solving."""
        return []

    def remedies(self) -> list[str]:
        """Each completes "To cure it, ...". A solver that can diverge gives at least one."""
        return []

    def steadier(self) -> "Solver | None":
        """The solver to try next if this one diverges. It warns of what it changes."""
        return None

    def summary(self, is_rough: bool = False, closing: Need = NO_NEED) -> Iterator[str]:
        """What is about to be done, in the deck's own units. The last lines may take a while."""
        run = self.run
        setting, hull, lid = run.setting, run.setting.hull, run.damping_lid
        planes = [f"{name} = 0" for name in "xy" if getattr(hull.symmetry, name)]
        volumes = hydrostatics(hull).volumes * setting.scales.length**3
        depth = "deep water" if math.isinf(setting.depth) else f"depth {run.control.depth:g}"
        speed = "zero speed"
        if setting.speed > 0:
            speed = (
                f"U = {run.control.speed:g} (Fn = {setting.speed:.4g} on ULEN), "
                f"{run.basis_flow_name} basis flow"
            )
        yield from [
            f"Hull: {hull.description}; planes of symmetry in use: {', '.join(planes) or 'none'}",
            *self.unknowns_lines(),
            f"Volumes along x, y and z: {', '.join(f'{volume:.6g}' for volume in volumes)}",
            f"Conditions: {speed}; {depth}",
            *(lid.summary_lines(setting.scales, setting.shift) if lid else ()),
            *[f"Field points: {len(run.field_points)}"] * bool(len(run.field_points)),
        ]
        yield from self.planned_lines(is_rough, closing)

    def provenance(
        self, solved: int, finished: bool, lid_panels: int = 0, filter_depth: float = 0.0
    ) -> Provenance:
        run = self.run
        return Provenance(
            version=__version__,
            created=datetime.now().astimezone().isoformat(timespec="seconds"),
            mesh_title=run.mesh_title,
            control_title=run.control.title,
            control_text=run.control.text,
            fingerprint=self.fingerprint,
            formulation="potential" if run.control.potential_formulation else "source",
            basis_flow=run.basis_flow_name,
            lid_panels=lid_panels,
            filter_depth=filter_depth,
            steps_solved=solved,
            finished=finished,
            inputs=run.inputs,
        )
