"""Asking a solution for more than its RCF does."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea.decks import deck_folder
from impulsea_common.decks.response_control import (
    SEA_WATER_DENSITY,
    FroudeKrylov,
    Integration,
    Output,
    ResponseControl,
)
from impulsea_common.errors import Place
from impulsea_common.solution import Solution
from impulsea_common.units import Array
from respon.job import read_run, read_structure
from respon.output.band import encounter_limit
from respon.output.requests import lack


def default_response_control(solution: Solution, path: Path) -> ResponseControl:
    """It asks for nothing yet. Tuck's theorem goes with any basis flow but the uniform one."""
    uniform = solution.provenance.basis_flow == "uniform"
    method = Integration.DIRECT if uniform else Integration.TUCK
    return ResponseControl(
        path=path,
        title="",
        outputs={},
        radiation_integration=method,
        diffraction_integration=method,
        haskind_headings=(),
        motions_by_haskind=False,
        frequencies=np.empty(0),
        body_file=None,
        density=SEA_WATER_DENSITY,
        pressure_raos=True,
        velocity_raos=False,
        listed_panels=(),
        wave_file=None,
        extended_file=None,
        froude_krylov=FroudeKrylov.LINEAR,
    )


def asking_for(
    control: ResponseControl, solution: Solution, outputs: Iterable[Output]
) -> ResponseControl:
    """Those of the outputs that the solution can give, in place of the control's own."""
    hopeful = replace(control, outputs=dict.fromkeys(outputs, Place(control.path)))
    possible = {k: v for k, v in hopeful.outputs.items() if not lack(k, hopeful, solution)}
    return replace(control, outputs=possible)


def trusted_frequencies(solution: Solution, count: int = 100) -> Array:
    """In rad/s: about `count` multiples of a round step, up to the top of the trusted band."""
    highest = encounter_limit(solution).frequency / solution.setting.scales.time
    decade = 10.0 ** math.floor(math.log10(highest / count))
    step = decade * max(factor for factor in (1, 2, 5) if factor * decade <= highest / count)
    return step * np.arange(1, int(highest / step) + 1)


def read_finished_run(path: Path) -> tuple[ResponseControl, Solution]:
    """From a deck's folder. The control has frequencies, even if its RCF gives none."""
    folder = deck_folder(path)
    if folder is None:
        raise Place(path).error("expected the folder of a deck that potent has solved")
    control, solution = read_run(folder)
    if not len(control.frequencies):
        control = replace(control, frequencies=trusted_frequencies(solution))
    return control, solution


def can_move(control: ResponseControl, solution: Solution) -> bool:
    """Whether the deck's BPF gives every solved mode an inertia."""
    if not (solution.radiation and control.body_file and control.body_file.search()):
        return False
    mass = read_structure(replace(control, outputs={}), solution).mass
    return bool((np.diag(mass)[np.array(solution.radiation.modes) - 1] > 0).all())


def linear_outputs(control: ResponseControl, solution: Solution) -> ResponseControl:
    """Kernels, coefficients, forces and motions, as far as the solution and the BPF allow."""
    outputs = [
        Output.STEADY_FORCES,
        Output.RADIATION_RESPONSES,
        Output.RADIATION_COEFFICIENTS,
        Output.DIFFRACTION_FORCES,
    ]
    by_haskind = bool(control.haskind_headings) and (
        control.motions_by_haskind or not solution.diffraction
    )
    outputs += [Output.HASKIND_FORCES] * bool(control.haskind_headings)
    outputs += [Output.MOTIONS] * can_move(control, solution)
    return asking_for(replace(control, motions_by_haskind=by_haskind), solution, outputs)
