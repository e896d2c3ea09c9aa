"""The double-body flow on the panels of a mesh file, in the file's order."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from impulsea.commands.arguments import write_new
from impulsea.decks import control_for
from impulsea_common.console import log
from impulsea_common.decks.basis_flow_file import basis_flow_text, rescaled
from impulsea_common.errors import Place
from impulsea_common.meshes.framing import AS_SAVED, Framing
from impulsea_common.modes import BasisFlow
from potent.setup.double_body import double_body_flow
from potent.setup.method import take_in_meshes
from potent.setup.setting import make_setting


def write_double_body_flow(
    path: Path, output: Path, force: bool, framing: Framing = AS_SAVED
) -> None:
    # The flow is for unit speed, but only a moving body gives up the symmetry that it lacks.
    control = replace(control_for(path, framing), speed=1.0)
    if len(control.bodies) > 1:
        raise Place(control.path).error("a BFF is for one body; use BASIS_FLOW = double-body")
    (intake,) = take_in_meshes(control)
    setting = make_setting(control, [intake])
    flow = rescaled(double_body_flow(setting), setting.scales.length)
    # Panels that are not wetted keep the undisturbed stream.
    count = len(intake.mesh.vertices)
    listed = BasisFlow(
        np.tile(-setting.course, (count, 1)), np.zeros((count, 3, 3)), np.zeros((6, count))
    )
    own = setting.origins[:, 1] == 0
    rows = setting.origins[own, 0] - 1
    listed.velocity[rows], listed.velocity_gradient[rows] = (
        flow.velocity[own],
        flow.velocity_gradient[own],
    )
    listed.m_terms[:, rows] = flow.m_terms[:, own]
    title = f"Double-body flow at unit speed past {intake.path.name}"
    write_new(output.parent, {output.name: basis_flow_text(title, listed)}, force)
    log.info(f"Wrote {output}. To use it, set IMTERM = 1 and name it on the PCF's next line.")
