"""`impulsea export`: from a solved deck to another program's files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea.commands.arguments import check_new, write_new
from impulsea.exchange.bemio_file import bemio_entries, write_bemio
from impulsea.exchange.capytaine_file import capytaine_results
from impulsea.exchange.coefficients import Coefficients
from impulsea.exchange.headings import for_interpolation, wrapped
from impulsea.exchange.wamit_files import wamit_texts
from impulsea.runs import DRIFTS, asking_for, can_move, read_finished_run
from impulsea.state_space.goal import Goal
from impulsea_common.console import collected_warnings, log
from impulsea_common.errors import Place
from impulsea_common.netcdf import write_netcdf
from impulsea_common.solution import Solution
from respon.answering import lack, outcome_of
from respon.request import Request

_FULL_CIRCLE = tuple(float(heading) for heading in range(-180, 181, 10))
_WAMIT_SUFFIXES = (".1", ".3", ".4", ".8", ".9", ".12d", ".hst")
# A share of the peak.
_UNDECAYED = 0.1


def _headings(
    kind: str, given: Sequence[float] | None, request: Request, solution: Solution
) -> list[float]:
    """HydroDyn needs the full circle for large yaw. The others get the deck's own, if any."""
    own = [
        *(solution.diffraction.headings if solution.diffraction else ()),
        *request.haskind_headings,
    ]
    if kind == "wamit":
        return for_interpolation(given or [*_FULL_CIRCLE, *own])
    chosen = given or own or _FULL_CIRCLE
    return sorted(set(map(wrapped, chosen) if kind == "capytaine" else chosen))


def _drift_outputs(request: Request, solution: Solution) -> list[str]:
    """Those that the RCF asks for and that can be given body by body."""
    asked = list(filter(request.asks, DRIFTS))
    if asked and not solution.diffraction:
        log.warning("the mean drift is left out, as it needs waves; run potent with IDIF = 1.")
        return []
    if "momentum_drift" in asked and len(solution.setting.bodies) > 1:
        asked = ["pressure_drift"]
        log.warning(
            "the momentum gives only the drift of all the bodies together, so it is left out. Use "
            "the drift by pressure: MnDrift = 9 in HydroDyn, or meanDrift = 3 in WEC-Sim."
        )
    for name in list(asked):
        if missing := lack(name, request, solution):
            log.warning(f"{request.results.get(name, name)} is left out, as it asks for {missing}.")
            asked.remove(name)
    if asked and not request.asks("rao"):
        log.warning("the mean drift is that of a held body; for a free one, set IFOPTN(4) = 2.")
    return asked


def _check(kind: str, request: Request, solution: Solution, place: Place) -> None:
    if solution.setting.speed > 0:
        raise place.error(
            f"this run has forward speed, which no reader of the {kind} format models; export a "
            "run with U = 0, or use respon.nc"
        )
    if solution.radiation is None:
        raise place.error("an export needs the radiation problem; run potent with IRAD = 1")
    if len(solution.radiation.modes) < len(solution.modes):
        if kind != "wamit":
            raise place.error(
                f"the {kind} format is about the centre of gravity, and moving there needs every "
                "mode; run potent with IRAD = 1"
            )
        log.warning("some modes were not solved, and HydroDyn will take their terms as zero.")
    if kind != "wamit" and request.properties is None:
        raise request.error(
            "results", f"the {kind} format is about the centre of gravity; name a BPF that gives it"
        )


def _warn_of_limits(data: Coefficients) -> None:
    if not data.size.is_metric:
        log.warning("GRAV is not near 9.81, and the export is in the deck's units, not SI.")
    damping = np.einsum(
        "wii->wi",
        data.analysis.radiation.coefficients(data.analysis.frequencies)[1][:, data.solved],
    )
    peaks = damping.max(axis=0)
    high = (damping[-1] > _UNDECAYED * peaks) & (peaks > 1e-3 * peaks.max())
    if high.any():
        log.warning(
            f"the damping in {', '.join(data.size.mode_labels[data.solved[high]])} has not decayed "
            f"by MAXFRQ = {data.frequencies[-1]:.3g} rad/s. A program that rebuilds its kernels "
            "from the damping needs a higher MAXFRQ, and a mesh that resolves it."
        )


def export(
    folder: Path,
    kind: str,
    path: Path,
    headings: Sequence[float] | None,
    force: bool,
    fits: Goal | None = None,
) -> None:
    """A bemio file has state-space fits if `fits` says how close."""
    with collected_warnings() as warnings:
        request, solution = read_finished_run(folder)
        _check(kind, request, solution, Place(folder.resolve()))
        moves = can_move(request, solution)
        outputs = ["added_mass", "exciting_force"]
        if kind != "capytaine":
            outputs += _drift_outputs(request, solution)
        if kind == "wamit" and "pressure_drift" in outputs and request.asks("difference_force"):
            outputs += ["difference_force"]
        chosen = _headings(kind, headings, request, solution)
        if not solution.diffraction:
            request = replace(request, haskind_headings=tuple(chosen), motions_by_haskind=True)
        outputs += ["rao"] * request.asks("rao")
        outcome = outcome_of(asking_for(request, solution, outputs), solution)
        data = Coefficients(outcome, chosen, about_gravity=kind != "wamit")
        if kind != "bemio":
            _warn_of_limits(data)
        if kind == "capytaine" and not moves:
            log.warning(
                "the BPF does not give every mode an inertia, so inertia_matrix is left out."
            )
        files = wamit_texts(data) if kind == "wamit" else {}
        entries = dict(bemio_entries(data, fits)) if kind == "bemio" else {}
    if kind == "wamit":
        root = path.with_suffix("") if path.suffix.lower() in _WAMIT_SUFFIXES else path
        root = root / "impulsea" if root.is_dir() else root
        texts = {root.name + suffix: text for suffix, text in files.items()}
        texts[f"{root.name}.notes"] += "".join(f"Warning: {each}\n" for each in warnings)
        write_new(root.parent, texts, force)
        log.info(f"Wrote {', '.join(texts)} in {root.parent.resolve()}")
        return
    check_new(path, force)
    if kind == "capytaine":
        write_netcdf(path, capytaine_results(data, moves, warnings))
    else:
        write_bemio(path, entries, warnings)
    log.info(f"Wrote {path}, in the earth's axes and about the centre of gravity.")
