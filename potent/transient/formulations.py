"""Solving a run's problems by the potential formulation or by sources."""

from collections.abc import Sequence

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.solution import VELOCITIES, Quantity
from impulsea_common.units import Array
from potent.core.workers import bands, workers
from potent.integrals.equations import Discretisation, Equation, PotentialEquation, SourceEquation
from potent.integrals.influence import derivative_rows, value_rows
from potent.integrals.sampling import through
from potent.transient.problems import Answers, Problems
from potent.transient.stepping import March

Results = dict[Quantity, Answers]


@frozen
class Formulation:
    """An `equation`, the quantity that it is solved for, and those `derived` from that."""

    equation: Equation
    unknown: Quantity
    derived: Sequence[Quantity] = ()

    @classmethod
    def of_potential(cls, grid: Discretisation) -> "Formulation":
        return cls(PotentialEquation(grid), Quantity.POTENTIAL)

    @classmethod
    def of_sources(
        cls, grid: Discretisation, derived: Sequence[Quantity], flow: Array
    ) -> "Formulation":
        """`flow` is the steady velocity, along which the convection is taken."""
        directions = dict(zip(VELOCITIES, np.eye(3), strict=True))
        directions[Quantity.CONVECTION] = flow[: grid.hull_size]
        rows = [
            derivative_rows(grid.surface, directions[name])
            if name in directions
            else value_rows(grid.surface)
            for name in derived
        ]
        return cls(SourceEquation(grid, rows), Quantity.SOURCE_STRENGTH, derived)

    def results(self, march: March, problems: Problems, steps: int) -> Results:
        """Of the first `steps` of a `march` of this formulation."""
        steps, grid = max(steps, 1), march.grid
        own = [(each.impulses, each.onsets, each.unknowns[:steps]) for each in march.classes]
        results = {self.unknown: problems.join(own)}
        if (size := grid.surface.damping_size) and Quantity.POTENTIAL in (*results, *self.derived):
            inflow = self.equation.inflow
            results[Quantity.LID_INFLOW] = problems.join(
                own, on_panels=lambda part: inflow * part[..., -size:]
            )
        for name, parts in zip(self.derived, self._derive(march, own), strict=True):
            axis = VELOCITIES.index(name) if name in VELOCITIES else 2
            results[name] = problems.join(parts, axis)
        return results

    def _derive(self, march: March, own: Sequence[Sequence[Array]]) -> list[list[list[Array]]]:
        """Like `own`, for each derived quantity. Its memory part has been marched already."""
        if not self.derived:
            return []
        grid, terms, skeleton = march.grid, self.equation.terms, march.skeletons.rows
        matrices = grid.matrices(*terms.influences()[1:])
        found = [[[np.zeros_like(part) for part in parts] for parts in own] for _ in self.derived]

        def fill(band: range) -> None:
            for by_class, blocks in zip(found, matrices.instantaneous_rows(band), strict=True):
                for targets, parts, block in zip(by_class, own, blocks, strict=True):
                    for target, part in zip(targets, parts, strict=True):
                        target[..., band.start : band.stop] = through(part, block.astype("f4"))

        with workers() as team:
            team.each(fill, bands(grid.hull_size))
        for kind, each in enumerate(march.classes):
            memory = each.whole_memory(slice(len(own[kind][2])))[..., : len(skeleton)]
            for reading, by_class in enumerate(found, start=1):
                weights = skeleton.weights_of(slice(reading, None, terms.reading_kinds))
                by_class[kind][2] += through(memory, weights)
        return found
