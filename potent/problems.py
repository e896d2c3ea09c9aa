"""The normal velocities of all of a run's problems, split by symmetry class and joined again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from common.geometry.symmetry import Symmetry
from common.units import Array
from potent.sampling import Signal


@dataclass(frozen=True, eq=False)
class Answers:
    """One quantity on the whole hull: `impulses` (sudden problems, panels) x delta(t), and
    `histories` (problems, steps, panels), which for a sudden problem start at t = 0+.
    """

    impulses: Array
    histories: Array


@dataclass(frozen=True, eq=False)
class Problems:
    """First the sudden problems, `pulses` x delta(t) + `jumps`, then `waves` step by step.

    `pulses` and `jumps` are (problems, panels), and `waves` (problems, steps, panels). Only the
    classes in `scattering_classes` are solved for the waves.
    """

    symmetry: Symmetry
    pulses: Array
    jumps: Array
    waves: Array
    scattering_classes: Array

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

    def signals(self, size: int) -> list[Signal]:
        """For each of `classes`, padded with zeros to `size` unknowns."""
        split = [self.symmetry.split(data) for data in (self.pulses, self.jumps, self.waves)]
        signals = []
        for kind in self.classes:
            sudden, waves = np.split(self._present[kind], [len(self.pulses)])
            parts = (
                split[0][kind, sudden],
                split[1][kind, sudden],
                split[2][kind, waves].swapaxes(0, 1),
            )
            padding = [(0, 0), (0, size - parts[0].shape[1])]
            pulses, jumps = (np.pad(part, padding) for part in parts[:2])
            signals.append(
                Signal(pulses, jumps, np.ascontiguousarray(np.pad(parts[2], [(0, 0), *padding])))
            )
        return signals

    def join(self, impulses: Sequence[Array], records: Sequence[Array], axis: int = 2) -> Answers:
        """From each class's (sudden problems, unknowns) and (steps, problems, unknowns).

        For a component of the velocity, `axis` says which.
        """
        order, count = self._present.shape
        sudden, panels = self.pulses.shape
        size = panels // order
        all_impulses = np.zeros((order, sudden, size), np.float32)
        histories = np.zeros((order, count, len(records[0]), size), np.float32)
        for kind, impulse, record in zip(self.classes, impulses, records, strict=True):
            all_impulses[kind, self._present[kind, :sudden]] = impulse[:, :size]
            histories[kind, self._present[kind]] = record[:, :, :size].swapaxes(0, 1)
        return Answers(self.symmetry.join(all_impulses, axis), self.symmetry.join(histories, axis))

    def normal_velocity(self, steps: int) -> Answers:
        sudden = np.repeat(self.jumps[:, None], steps, axis=1)
        return Answers(
            self.pulses, np.concatenate([sudden, self.waves[:, :steps]], dtype=np.float32)
        )
