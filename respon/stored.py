"""Telling whether the respon.nc in a deck's folder still holds that deck's results."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from impulsea_common.console import held_back, log
from impulsea_common.deck_inputs import changed_inputs, digest_of
from impulsea_common.decks.body_properties import mass_table_named_in
from impulsea_common.decks.file_names import find_response_control
from impulsea_common.decks.response_control import ResponseControl, read_response_control
from impulsea_common.errors import InputError
from impulsea_common.labelled import Results
from impulsea_common.netcdf import read_netcdf
from impulsea_common.p2r import P2R_NAME, read_provenance
from impulsea_common.solution import Provenance, Solution
from impulsea_common.version import __version__
from respon.answering import lack
from respon.labelling import RESULTS_NAME
from respon.request import Request
from respon.results.catalogue import GROUPS


def response_digests(control: ResponseControl) -> list[str]:
    """Of the RCF, and of the files that it leads to."""
    hull = control.extended_file.name if control.extended_file else None
    others = filter(None, [control.force_file, control.points_file, control.site.mooring_file])
    files = control.body_file, control.wave_file, hull, *others
    named = [name.search() if name else None for name in files]
    named += filter(None, [named[0] and mass_table_named_in(named[0])])
    return list(map(digest_of, (control.path, *named)))


def _digest(control: ResponseControl, provenance: Provenance) -> str:
    """Of all that the results depend on. It survives the copying of a folder."""
    solved = provenance.fingerprint, provenance.steps_solved, provenance.finished
    parts = __version__, provenance.version, *solved, *response_digests(control)
    return hashlib.sha256(repr(tuple(map(str, parts))).encode()).hexdigest()


def stamp(control: ResponseControl, request: Request, solution: Solution) -> dict[str, str]:
    """Attributes that say what respon.nc was made from, and what more it could have held."""
    either = [replace(request, results={}, motions_by_haskind=each) for each in (False, True)]
    possible = (
        group.name
        for group in GROUPS
        if not all(lack(group.name, each, solution) for each in either)
    )
    return {"made_from": _digest(control, solution.provenance), "possible": " ".join(possible)}


def _deck_in(folder: Path) -> tuple[str, Provenance] | None:
    """Its digest and its solution's provenance, if it is a solved deck that can be read."""
    try:
        with held_back():
            provenance = read_provenance(folder / P2R_NAME)
            control = read_response_control(find_response_control(folder))
            return _digest(control, provenance), provenance
    except InputError:
        return None


def warn_if_stale(folder: Path, results: Results) -> None:
    """The warning joins their own. Results may be kept apart from their deck, and older
    ones do not say what made them.
    """
    made_from = results.attributes.get("made_from")
    if not made_from or (deck := _deck_in(folder)) is None:
        return
    warnings = changed_inputs(folder, deck[1].control_text, deck[1].inputs)
    if deck[0] != made_from:
        warnings.append(
            f"{folder / RESULTS_NAME} was not made from the solution and the inputs that are now "
            "beside it; run respon again."
        )
    for warning in warnings:
        log.warning(warning)
    results.attributes["warnings"] = "\n".join(dict.fromkeys([*results.warnings, *warnings]))


def stored_results(folder: Path, wanted: Iterable[str]) -> Results | None:
    """The folder's respon.nc, if it is up to date and holds all that is `wanted` and possible.

    Its warnings are repeated, as they would be if it were worked out again.
    """
    try:
        results = read_netcdf(folder / RESULTS_NAME)
    except InputError:
        return None
    deck, given = _deck_in(folder), results.attributes
    if deck is None or deck[0] != given.get("made_from"):
        return None
    if any(name not in results for name in wanted if name in given["possible"].split()):
        return None
    changes = changed_inputs(folder, deck[1].control_text, deck[1].inputs)
    for warning in dict.fromkeys([*results.warnings, *changes]):
        log.warning(warning)
    return results
