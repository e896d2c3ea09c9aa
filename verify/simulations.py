"""Comparing simulated histories with the RAOs."""

import numpy as np

from impulsea.seas import Sea, random_sea, record_at_body
from impulsea_common.decks.incident_wave_file import Passage
from respon.forces.probes import Pressures
from respon.local import LocalResponse, wave_cases
from respon.simulation.cummins import choose_substeps, simulate
from respon.simulation.seaway import Seaway
from respon.simulation.whole_hull import linear_hull


def seaway_of(solution, sea, heading, step, duration, ramp=0.0):
    passage = Passage(solution.setting.speed, heading, solution.setting.depth, 1.0)
    return Seaway.long_crested(
        solution,
        heading,
        step,
        record_at_body(passage, sea, step, round(duration / step) + 1, ramp).elevations,
    )


def regular(frequency, amplitude=1e-3):
    return Sea(np.array([frequency]), np.array([amplitude + 0j]))


def run(analysis, seaway, hull=None):
    free = analysis.radiating_modes
    return simulate(
        analysis, seaway, free, hull or linear_hull(), choose_substeps(analysis, seaway, free)
    )


def histories(analysis, seaway, panels):
    """(times, readings): the motions of the radiating modes, then the pressures on `panels`."""
    simulation = run(analysis, seaway)
    motions = simulation.sampled[0][:, np.array(analysis.radiating_modes) - 1]
    return np.hstack([motions, simulation.readings(Pressures(analysis.solution, panels))])


def raos(analysis, heading, panels):
    (case,) = (case for case in wave_cases(analysis, True) if case.heading == heading)
    pressures = LocalResponse(analysis, Pressures(analysis.solution, panels)).readings(case)
    return np.hstack([case.motions[:, np.array(analysis.radiating_modes) - 1], pressures])


def in_regular_waves(analysis, heading, panels, step, duration):
    """(frequencies, readings): fitted over the record's third quarter, with a steady drift."""
    found = []
    for frequency, met in zip(
        analysis.frequencies, analysis.encounter_frequencies(heading), strict=True
    ):
        seaway = seaway_of(
            analysis.solution, regular(frequency), heading, step, duration, duration / 4
        )
        values = histories(analysis, seaway, panels)
        late = np.arange(len(values) // 2, 3 * len(values) // 4)
        basis = np.column_stack(
            [np.cos(met * step * late), -np.sin(met * step * late), late, late**0]
        )
        found.append([1, 1j] @ np.linalg.lstsq(basis, values[late], rcond=None)[0][:2] / 1e-3)
    return np.array(found)


def by_cross_spectrum(analysis, heading, panels, step, duration, peak_frequency):
    """(frequencies, readings), from one random sea, for frequencies that are all in one part."""
    from scipy.interpolate import CubicSpline
    from scipy.signal import csd

    sea = random_sea(0.01, 2 * np.pi / peak_frequency, 1.0, duration, seed=4)
    seaway = seaway_of(analysis.solution, sea, heading, step, duration, duration / 50)
    values, met = histories(analysis, seaway, panels), analysis.encounter_frequencies(heading)
    options = {"fs": 2 * np.pi / step, "nperseg": len(values) // 16, "detrend": "linear"}
    waves = seaway.directions[0].elevations.T
    frequencies, inputs = csd(waves[:, None], waves[None, :], **options)
    outputs = csd(waves[:, None], values.T[None, :], **options)[1]
    # In following seas the three records share frequencies, so they are regressed on together.
    transfer = np.linalg.pinv(inputs.transpose(2, 0, 1), rcond=1e-7) @ outputs.transpose(2, 0, 1)
    parts = np.maximum(seaway.directions[0].train.encounter.part_of(analysis.wavenumbers) - 1, 0)
    found = CubicSpline(frequencies, transfer)(np.abs(met))[np.arange(len(met)), parts]
    return np.where(met[:, None] < 0, found.conj(), found)


def gaps(simulated, expected):
    """The worst amplitude error over each reading's peak, and the worst phase error in degrees."""
    peaks = np.abs(expected).max(axis=0)
    large = np.abs(expected) > 0.05 * peaks
    amplitude = (np.abs(np.abs(simulated) - np.abs(expected)) / peaks).max()
    return amplitude, np.abs(np.angle(simulated[large] / expected[large], deg=True)).max()
