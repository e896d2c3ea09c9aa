"""A probe's responses, whichever domain its solution was made in."""

from common.solution import Solution
from respon.forces.excitation import DiffractionExcitation, Excitation, HaskindExcitation
from respon.forces.loads import Response, radiation_response
from respon.forces.probes import Probe
from respon.forces.spectral import SpectralDiffraction, SpectralHaskind, SpectralResponse


def radiation_of(probe: Probe) -> Response:
    solution = probe.solution
    assert solution.radiation is not None
    return (radiation_response if solution.in_time else SpectralResponse)(probe, solution.radiation)


def diffraction_of(probe: Probe) -> Excitation:
    solution = probe.solution
    assert solution.diffraction is not None
    kind = DiffractionExcitation if solution.in_time else SpectralDiffraction
    return kind(probe, solution.diffraction)


def haskind_of(solution: Solution, headings: tuple[float, ...]) -> Excitation:
    assert solution.radiation is not None
    kind = HaskindExcitation if solution.in_time else SpectralHaskind
    return kind(solution, solution.radiation, headings)
