"""The Basis Flow File (manual 4.4): one record for each panel of the GDF, at unit speed."""

from pathlib import Path

import numpy as np

from impulsea_common.decks.records import RecordReader
from impulsea_common.geometry.panels import norm
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.modes import BasisFlow

_PAIRS = [(j, k) for k in range(3) for j in range(k + 1)]
_NAMES = (
    [f"BASEVL({j})" for j in range(1, 4)]
    + [f"MTERM({j})" for j in range(1, 7)]
    + [f"GRDVL0({j + 1},{k + 1})" for j, k in _PAIRS]
)


def read_basis_flow(path: Path, panel_count: int) -> BasisFlow:
    """The flow on the GDF's own panels, in the deck's length unit."""
    reader = RecordReader(path)
    reader.title()
    (count,) = reader.record("NP")
    if count.real != panel_count:
        raise count.error(f"does not match the GDF, which has {panel_count} panels")
    rows = []
    for panel in range(1, panel_count + 1):
        names = (f"{name} of panel {panel}" for name in _NAMES)
        rows.append([value.real for value in reader.record(*names, row_length=3)])
    for _, place in reader.remaining_lines():
        raise place.error(f"the file goes on after its {panel_count} panels; check NP")
    table = np.array(rows)
    typical = float(np.median(norm(table[:, :3])))
    if not 0.3 < typical < 2:
        raise count.place.error(
            f"the velocities in this file are about {typical:.3g}, not 1; give the whole steady "
            "flow at unit speed, which is (-1, 0, 0) far from the body"
        )
    gradient = np.zeros((panel_count, 3, 3))
    for column, (j, k) in enumerate(_PAIRS, start=9):
        gradient[:, j, k] = gradient[:, k, j] = table[:, column]
    return BasisFlow(table[:, :3], gradient, table[:, 3:9].T)


def basis_flow_text(title: str, flow: BasisFlow) -> str:
    second = [flow.velocity_gradient[:, j, k] for j, k in _PAIRS]
    table = np.column_stack([flow.velocity, flow.m_terms.T, *second]) + 0.0
    rows = (" ".join(f"{value:.9E}" for value in row) for row in table)
    return "\n".join([" ".join(title.split()), f"{len(table)}   NP", *rows]) + "\n"


def rescaled(flow: BasisFlow, factor: float) -> BasisFlow:
    """The same flow with every length multiplied by `factor`."""
    m_terms = np.concatenate([flow.m_terms[:3] / factor, flow.m_terms[3:]])
    return BasisFlow(flow.velocity, flow.velocity_gradient / factor, m_terms)


def mirrored(flow: BasisFlow, symmetry: Symmetry, course: np.ndarray) -> BasisFlow:
    """The flow on every image of its panels. A mirror across the course also reverses it."""
    parts = []
    for signs in symmetry.mirrors:
        turn = signs * np.sign(course @ (signs * course))
        parts.append(
            (
                flow.velocity * turn,
                flow.velocity_gradient * np.outer(turn, signs),
                flow.m_terms.T * np.concatenate([turn, turn * signs.prod()]),
            )
        )
    velocity, gradient, m_terms = (np.concatenate(part) for part in zip(*parts, strict=True))
    return BasisFlow(velocity, gradient, m_terms.T)
