"""Generalized modes and two bodies, against WAMIT."""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from impulsea.meshing.shapes import box
from impulsea_common.units import Scales
from verify.decks import Deck, analyse, coefficients, error
from verify.reference import REFERENCE, wamit_coefficients, wamit_forces
from verify.report import Section, percent

# From the barge's .frc, over its density of 1000.
_BARGE_MASS = [4e3, 4e3, 4e3, 66666.67, 2166667, 2166667, 1079.216, 1209.976, 2391.821, 1830.601]
_BARGE_STIFFNESS = [0] * 6 + [6077.064, 43825.32, 274102.6, 466437.0]


def _matrices(solution, stem, modes, band):
    """Ours and WAMIT's, each (A or B / omega, frequencies, force, motion)."""
    frequencies = wamit_coefficients(f"{stem}.1", modes[0], modes[0], band)[0]
    analysis = analyse(solution, frequencies * solution.setting.scales.time)
    ours, theirs = np.zeros((2, 2, len(frequencies), len(modes), len(modes)))
    for (i, force), (j, motion) in product(enumerate(modes), repeat=2):
        added_mass, damping = coefficients(analysis, force, motion)
        ours[:, :, i, j] = added_mass, damping / analysis.frequencies
        listed = wamit_coefficients(f"{stem}.1", force, motion, band)[1:]
        theirs[:, :, i, j] = listed if len(listed[0]) else 0
    return ours, theirs


def _gaps(ours, theirs):
    """(force, motion). A coupling is measured against the geometric mean of its modes' peaks."""
    peaks = np.sqrt(np.abs(np.einsum("kwii->kwi", theirs)).max(axis=1))
    return (np.abs(ours - theirs).max(axis=1) / (peaks[:, :, None] * peaks[:, None])).max(axis=0)


def _in_waves(solution, path, modes, band, **matrices):
    """An analysis at the file's frequencies, and the file's amplitudes (modes, frequencies)."""
    curves = [wamit_forces(path, mode, 0.0, band) for mode in modes]
    analysis = analyse(solution, curves[0][0] * solution.setting.scales.time, **matrices)
    return analysis, [np.abs(curve) for _, curve in curves]


def _barge(section):
    section.say(
        "WEC-Sim's flexible barge with its four tabulated bending modes, on 2,520 panels against "
        "WAMIT's 27,200, for periods of 4 to 30 s. WAMIT's run has an irregular frequency near "
        "3.4 s. A coupling's error is taken over the geometric mean of its two modes' peaks."
    )
    stem, modes = REFERENCE / "wamit" / "barge_flexible" / "barge", (1, 3, 5, 7, 8, 9, 10)
    shapes, band = np.loadtxt(stem.with_name("modes.txt")), 2 * np.pi / np.array([30.01, 4])
    shapes[:, 0] = 80 * (shapes[:, 0] - 0.5)
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder) / "modes.txt", shapes)
        solution = Deck(
            box(80, 10, 5, 40, 7, 7),
            scales=Scales(1, 9.81),
            modes=(1, 3, 5),
            generalized=4,
            headings=(0,),
            keys=f"MODE_SHAPES = {path}",
        ).solve()
    section.check("A and B", _gaps(*_matrices(solution, stem, modes, band)).max(), 0.03)
    analysis, theirs = _in_waves(solution, f"{stem}.3", modes, band)
    forces = np.abs(analysis.diffraction_forces[0]).T[np.array(modes) - 1]
    section.check("Exciting forces", max(map(error, forces, theirs)), 0.03)
    own = {"mass": np.diag(_BARGE_MASS), "stiffness": np.diag(_BARGE_STIFFNESS)}
    analysis, theirs = _in_waves(solution, f"{stem}.4", modes[3:], band, **own)
    section.check("Bending RAOs", max(map(error, np.abs(analysis.motions[0]).T[6:], theirs)), 0.05)


def _two_bodies(section):
    section.say("WEC-Sim's RM3, a float round a spar, on WAMIT's own meshes, up to 2.5 rad/s.")
    folder, band = REFERENCE / "wamit" / "rm3_two_body", (0.1, 2.5)
    solution = Deck(
        folder / "float.gdf",
        bodies=2,
        placement=f"0 0 -0.72 0\n{folder / 'spar.gdf'}\n0 0 -21.29 0",
        modes=(1, 3, 5),
        headings=(0,),
    ).solve()
    modes = (1, 3, 5, 7, 9, 11)
    ours, theirs = _matrices(solution, folder / "rm3", modes, band)
    gaps = _gaps(ours, theirs)
    section.check("A and B in heave, with the coupling", gaps[np.ix_([1, 4], [1, 4])].max(), 0.03)
    section.check("A and B in every mode", gaps.max(), 0.03, known_miss=True)
    # Surge and pitch of the two together, about the float's origin.
    locked = np.array([[1, 0, 0, 1, 0, 0], [0, 0, 1, -20.57, 0, 1]])
    together = _gaps(*(locked @ each @ locked.T for each in (ours, theirs)))
    section.check("A and B in surge and pitch, with the two locked together", together.max(), 0.03)
    analysis, listed = _in_waves(solution, folder / "rm3.3", modes, band)
    forces = np.abs(analysis.diffraction_forces[0]).T[np.array(modes) - 1]
    section.check("Exciting forces", max(map(error, forces, listed)), 0.03)
    skew = [percent(_gaps(each.swapaxes(2, 3), each).max()) for each in (ours, theirs)]
    section.say(
        "The float's inner wall lies on the spar with no gap. We take the touching panels to be "
        "dry. WAMIT solved for them, which has no meaning when one wall moves into the other, and "
        "its matrices are then not symmetric as they must be."
    )
    section.table(["", "impulsea", "WAMIT"], [["Lack of symmetry", *skew]])


def study():
    section = Section("Bending modes and two bodies")
    _barge(section)
    _two_bodies(section)
    return section
