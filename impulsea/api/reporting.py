"""The report on a model."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from impulsea.api.arguments import one_or_more
from impulsea.runs import LINEAR, asking_for
from impulsea_common.errors import InputError
from impulsea_common.files import write_texts
from impulsea_common.labelled import Results
from impulsea_common.solution import Solution
from respon.answering import outcome_of
from respon.labelling import labelled
from respon.request import Request


def _added(given: Any, own: Results) -> list[Results]:
    """Results of another body would pass for this one's."""
    added = (
        {} if isinstance(given, Sequence) and not given else one_or_more("results", given, Results)
    )
    for name, results in added.items():
        volume = results.get("volume")
        same_body = volume and volume.shape == own["volume"].shape
        if not (volume and same_body and np.allclose(volume.values, own["volume"].values, 1e-4)):
            raise InputError(f"{name} is of another body than this model's, or is a sweep")
        if "speed" not in results and not np.isclose(
            results.attributes["speed"], own.attributes["speed"]
        ):
            raise InputError(f"{name} is at another speed than this model")
    return list(added.values())


def write_report(
    path: Path, request: Request, solution: Solution, warnings: list[str], given: Any, title: Any
) -> None:
    from impulsea.reporting.report import Contents, report_text

    if not isinstance(title, str | None):
        raise InputError(f"title must be text; found {title!r:.60}")
    outcome = outcome_of(asking_for(request, solution, (*LINEAR, "excitation_kernel")), solution)
    own = labelled(outcome, warnings)
    contents = Contents(title or own.attributes["title"], outcome, own, _added(given, own))
    write_texts(path.parent, {path.name: report_text(contents)})
