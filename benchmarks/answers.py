"""What each program found, in one form, and how far that is from a reference."""

from dataclasses import dataclass

import numpy as np

from verify import hulme
from verify.decks import analyse
from verify.reference import wamit_coefficients, wamit_forces

DIAGONAL = tuple((mode, mode) for mode in range(1, 7))


@dataclass(frozen=True)
class Answer:
    """Each curve maps frequencies, in rad/s, to values in the internal units.

    Its key is ("A", force, motion), ("B", force, motion) for the damping over the frequency, or
    ("X", force) for the amplitude of the exciting force.
    """

    curves: dict

    @classmethod
    def of_arrays(cls, frequencies, unit_of_time, added_mass, damping, forces):
        """From (frequencies, force, motion) twice and (frequencies, force), in all six modes."""
        damping = damping / (unit_of_time * frequencies[:, None, None])
        curves = {("X", i + 1): np.abs(forces[:, i]) for i in range(6)}
        for i, j in np.ndindex(6, 6):
            curves["A", i + 1, j + 1] = added_mass[:, i, j]
            curves["B", i + 1, j + 1] = damping[:, i, j]
        return cls({key: _curve(frequencies, values) for key, values in curves.items()})

    @property
    def frequencies(self):
        return np.array(sorted(set().union(*self.curves.values())))

    def only(self, pairs, forces):
        keys = [(kind, *pair) for pair in pairs for kind in "AB"] + [("X", i) for i in forces]
        return Answer({key: self.curves[key] for key in keys})

    def joined(self, other):
        return Answer({key: curve | other.curves[key] for key, curve in self.curves.items()})

    def error(self, reference, highest=np.inf):
        """The worst of any of the reference's curves, over that curve's peak.

        It is taken at the frequencies that both have, up to `highest`.
        """
        errors = []
        for key, wanted in reference.curves.items():
            found, peak = self.curves[key], max(map(abs, wanted.values()))
            shared = [each for each in wanted if each in found and each <= highest]
            if not shared:
                raise ValueError(f"no frequency of {key} is shared with the reference")
            errors += [abs(found[each] - wanted[each]) / peak for each in shared]
        return float(np.max(errors))


def _curve(frequencies, values):
    """The rounding makes one frequency of those that differ only by a file's digits."""
    return dict(zip(np.round(frequencies, 4).tolist(), np.asarray(values).tolist(), strict=True))


def of_solution(solution, frequencies, heading):
    unit = solution.setting.scales.time
    analysis = analyse(solution, frequencies * unit)
    coefficients = analysis.radiation.coefficients(analysis.frequencies)
    forces = analysis.diffraction_forces[list(solution.diffraction.headings).index(heading)]
    return Answer.of_arrays(frequencies, unit, *coefficients, forces)


def of_hulme():
    """Surge and heave in head seas. Haskind's relation gives the forces from the damping:

    |X|^2 = 2 B / omega^3 in heave, and twice that in surge (Newman, 1962).
    """
    curves = {}
    for mode, factor in ((1, 4), (3, 2)):
        ka, added_mass, damping = np.array(hulme.FIGURES[mode]).T
        curves["A", mode, mode] = _curve(np.sqrt(ka), hulme.VOLUME * added_mass)
        curves["B", mode, mode] = _curve(np.sqrt(ka), hulme.VOLUME * damping)
        curves["X", mode] = _curve(np.sqrt(ka), np.sqrt(factor * hulme.VOLUME * damping / ka))
    return Answer(curves)


def of_wamit(stem, pairs, heading, band):
    curves = {}
    for pair in pairs:
        frequencies, *coefficients = wamit_coefficients(f"{stem}.1", *pair, band)
        for kind, values in zip("AB", coefficients, strict=True):
            curves[(kind, *pair)] = _curve(frequencies, values)
    for mode in range(1, 7):
        frequencies, forces = wamit_forces(f"{stem}.3", mode, heading, band)
        curves["X", mode] = _curve(frequencies, np.abs(forces))
    return Answer(curves)
