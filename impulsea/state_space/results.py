"""A run's state-space fits as one labelled system, in the deck's own units."""

import numpy as np
from scipy.linalg import block_diag

from impulsea.state_space.goal import Goal
from impulsea.state_space.radiation import MOST_MODES, RadiationFit, Target, fit_radiation, report
from impulsea_common.errors import InputError
from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.units import Array
from respon.labelling import labelled
from respon.outcome import Outcome

_PAIRS = "mode radiating_mode"


def _system(fit: RadiationFit, stiffness: Array, seconds: float) -> tuple[Array, Array, Array]:
    """A, B and C. A state has the unit of its motion. `stiffness` is that of each kernel."""
    blocks, count = [own.state_matrix / seconds for own in fit.fits.values()], len(stiffness)
    inputs = [np.outer(own.inputs, np.eye(count)[j]) for (_, j), own in fit.fits.items()]
    outputs = [
        np.outer(np.eye(count)[i], own.outputs * stiffness[i, j])
        for (i, j), own in fit.fits.items()
    ]
    return block_diag(*blocks), np.vstack(inputs), np.hstack(outputs)


def _add_fit(builder: ResultsBuilder, fit: RadiationFit, outcome: Outcome, rows: Array) -> None:
    size, target, radiation = outcome.size, fit.target, outcome.analysis.radiation
    stiffness, damping, mass = (size.reaction(order)[np.ix_(rows, rows)] for order in range(3))
    a, b, c = _system(fit, stiffness, size.time)
    for name in ("state", "from_state"):
        builder.axis(name, np.arange(1, len(a) + 1), "1", "state of the water")
    builder.axis("frequency", target.band / size.time, "rad s-1", "of the motion")
    column, infinite = target.band[:, None, None], target.matrix(radiation.added_mass)
    restoring, curves = target.matrix(radiation.restoring), f"frequency {_PAIRS}"
    rebuilt = infinite + fit.response.imag / column - restoring / column**2
    for name, axes, values, units, description in (
        ("state_matrix", "state from_state", a, "s-1", "A"),
        ("input_matrix", "state radiating_mode", b, "1", "B, for the velocity"),
        ("output_matrix", "mode state", c, "N m-1", "C, whose reaction opposes the motion"),
        ("infinite_added_mass", _PAIRS, infinite * mass, "kg", "a, at infinite frequency"),
        ("speed_damping", _PAIRS, target.damping * damping, "N s m-1", "b, from forward speed"),
        ("speed_restoring", _PAIRS, restoring * stiffness, "N m-1", "c, from forward speed"),
        ("order", _PAIRS, fit.orders, "1", "count of each kernel's states"),
        ("fit_error", _PAIRS, fit.errors, "1", "largest error in the band, over the peak"),
        ("added_mass", curves, rebuilt * mass, "kg", "added mass, rebuilt from the fits"),
        (
            "damping",
            curves,
            (fit.response.real + target.damping) * damping,
            "N s m-1",
            "radiation damping, rebuilt from the fits",
        ),
    ):
        builder.add(name, axes, values, size.units(units), description)


def state_space(outcome: Outcome, goal: Goal, warnings: list[str]) -> Results:
    """Between the modes that were solved. `warnings` gathers those that are logged meanwhile."""
    analysis, builder = outcome.analysis, ResultsBuilder()
    rows = np.array(analysis.radiating_modes) - 1
    if len(rows) > MOST_MODES:
        raise InputError(f"state-space fits are for up to {MOST_MODES} modes, not {len(rows)}")
    target = Target(analysis, np.eye(len(analysis.solution.modes))[:, rows])
    fit, labels = fit_radiation(target, goal), outcome.size.mode_labels[rows]
    report(fit, labels, goal.tolerance)
    builder.axis("mode", labels, "1", "mode of the force")
    builder.axis("radiating_mode", labels, "1", "mode of the motion")
    _add_fit(builder, fit, outcome, rows)
    attributes = labelled(outcome, warnings).attributes
    attributes |= {"passive": int(fit.is_passive), "least_damping": fit.least_damping}
    return Results(builder.variables, attributes)
