"""The normal velocities of all of a run's problems, split by symmetry class and joined again."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Array
from potent.integrals.sampling import Signal
from potent.integrals.unknowns import PanelValues


@frozen
class Answers:
    """One quantity on the whole hull: `impulses` (sudden problems, panels) x delta(t), and
    `histories` (problems, steps, panels), which for a sudden problem start at t = 0+.
    """

    impulses: Array
    histories: Array


@frozen
class Problems:
    """First the sudden problems, `pulses` x delta(t) + `jumps`, then `waves` step by step.

    `pulses` and `jumps` are (problems, panels), and `waves` (problems, steps, panels). Only the
    classes in `scattering_classes` are solved for the waves. The first `brief_count` problems are
    wanted only for `brief_steps`. With a damping lid, `on_lid` (waves, steps, its panels) is the
    waves' potential there.
    """

    symmetry: Symmetry
    unknowns: PanelValues
    pulses: Array
    jumps: Array
    waves: Array
    scattering_classes: Array
    brief_count: int
    brief_steps: int
    on_lid: Array | None = None

    @property
    def steps(self) -> int:
        return self.waves.shape[1]

    @cached_property
    def _present(self) -> Array:
        """(all classes, problems): whether a problem has a share in a class."""
        sudden = np.stack([self.pulses, self.jumps], axis=1)
        sizes = [
            np.abs(self.symmetry.split(data)).max(axis=(1, 2)) for data in (*sudden, *self.waves)
        ]
        by_class = np.array(sizes).T
        present = by_class > 1e-6 * by_class.max(axis=0)
        present[:, len(sudden) :] &= self.scattering_classes[:, None]
        return present

    @cached_property
    def classes(self) -> Array:
        classes = np.nonzero(self._present.any(axis=1))[0]
        return classes if len(classes) else np.zeros(1, int)

    @property
    def count(self) -> int:
        return len(self.pulses) + len(self.waves)

    @property
    def columns(self) -> int:
        return int(self._present.sum())

    @property
    def wave_columns(self) -> int:
        return int(self._present[:, len(self.pulses) :].sum())

    @property
    def brief(self) -> tuple[int, list[int]]:
        """`brief_steps`, and how many of each class's first problems need no more."""
        return self.brief_steps, self._present[self.classes, : self.brief_count].sum(
            axis=1
        ).tolist()

    def signals(self) -> list[Signal]:
        """For each of `classes`, with zeros on the lid."""
        size, fit = self.unknowns.size, self.unknowns.fit
        pulses, jumps = (fit(self.symmetry.split(part)) for part in (self.pulses, self.jumps))
        padding, signals = [(0, 0), (0, size - pulses.shape[2])], []
        for kind in self.classes:
            sudden, waves = np.split(self._present[kind], [len(self.pulses)])
            record = np.zeros((self.steps, waves.sum(), size), np.float32)
            for column, index in enumerate(np.nonzero(waves)[0]):
                record[:, column, : pulses.shape[2]] = fit(
                    self.symmetry.split(self.waves[index])[kind]
                )
            signals.append(
                Signal(
                    np.pad(pulses[kind, sudden], padding),
                    np.pad(jumps[kind, sudden], padding),
                    record,
                )
            )
        return signals

    def force_lid(self, records: Sequence[Array], factor: float) -> None:
        """Add `factor` times the waves' potential to the damping lid's rows in each class."""
        if self.on_lid is None or not len(self.waves):
            return
        by_class = self.symmetry.split(self.on_lid)[self.classes]
        present = self._present[self.classes, len(self.pulses) :]
        for record, potentials, waves in zip(records, by_class, present, strict=True):
            own = record[:, record.shape[1] - waves.sum() :, -potentials.shape[2] :]
            own += factor * potentials[waves].swapaxes(0, 1)

    def join(
        self,
        classes: Sequence[Sequence[Array]],
        axis: int = 2,
        on_panels: Callable[[Array], Array] | None = None,
    ) -> Answers:
        """From each class's impulses and onsets, each (sudden problems, unknowns), and its record,
        (steps, problems, unknowns).

        For a component of the velocity, `axis` says which. `on_panels` takes the unknowns to a
        sector's panels, if those are not the hull's.
        """
        order, sudden = self.symmetry.order, len(self.pulses)
        on_panels = on_panels or self.unknowns.on_panels
        size = on_panels(np.zeros((1, self.unknowns.size))).shape[1]
        whole = np.zeros((self.count, 1 + len(classes[0][2]), order, size), np.float32)
        for kind, (impulse, onset, record) in zip(self.classes, classes, strict=True):
            signs = (self.symmetry.characters[kind] * self.symmetry.mirrors[:, axis]).astype(
                np.float32
            )
            for column, problem in enumerate(np.nonzero(self._present[kind])[0]):
                start = (
                    (impulse[column], onset[column])
                    if problem < sudden
                    else (0 * record[0, column], record[0, column])
                )
                values = np.concatenate([start, record[1:, column]], dtype=np.float32)
                whole[problem] += on_panels(values)[:, None] * signs[:, None]
        joined = whole.reshape(self.count, -1, order * size)
        return Answers(joined[:sudden, 0], joined[:, 1:])

    def normal_velocity(self, steps: int) -> Answers:
        sudden = np.repeat(self.jumps[:, None], steps, axis=1)
        return Answers(
            self.pulses, np.concatenate([sudden, self.waves[:, :steps]], dtype=np.float32)
        )
