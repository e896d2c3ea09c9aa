"""The standard ships: where their surfaces are kept, and their particulars as published."""

from dataclasses import dataclass
from functools import cache

import numpy as np

import impulsea
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.panels import Panels
from impulsea_common.meshes.findings import Findings
from impulsea_common.meshes.wetted import wetted_part
from verify.reference import REFERENCE

GRAVITY = 9.80665


@dataclass(frozen=True)
class Ship:
    """In metres. The file's z = 0 is the design waterline, and `kg` is over the keel.

    `other_drafts` are heights of the waterline over that; the first brings the bulb, the sonar dome
    or the forefoot through the surface.
    """

    file: str
    length: float
    beam: float
    draft: float
    kg: float
    other_drafts: tuple
    pitch_radius: float = 0.25

    @property
    def path(self):
        return REFERENCE / "ships" / self.file

    @cache  # noqa: B019
    def mesh(self, panels, draft=0.0):
        return impulsea.load_mesh(self.path, draft=draft).repanel(panels=panels)


# The DTC's and the DTMB's KG are round figures of ours; no test below depends on them.
SHIPS = {
    "KCS": Ship("kcs/kcs.stl", 230, 32.2, 10.8, 14.32, (-4.0, 1.5), 0.252),
    "KVLCC2": Ship("kvlcc2/kvlcc2m.stl", 320, 58, 20.8, 18.56, (-10.0, 2.0)),
    "DTC": Ship("dtc/dtc_model.stl", 5.976, 0.859, 0.244, 0.35, (-0.06, 0.03)),
    "DTMB 5512": Ship("dtmb5512/dtmb5512.stl", 3.048, 0.405, 0.132, 0.16, (-0.125, 0.03)),
    "Delft 372": Ship("delft372/delft372_catamaran.stl", 3, 0.94, 0.15, 0.34, (-0.05, 0.02), 0.261),
}


def under_water(mesh):
    """A public mesh or a raw surface, simply clipped at z = 0, with nothing mended."""
    listed, count = mesh._listed, len(mesh.vertices)
    no_plates, findings = np.zeros(count, bool), Findings(np.arange(count) + 1)
    wet = wetted_part(listed.vertices, listed.symmetry, no_plates, np.inf, findings)
    return Hull(Panels(wet.vertices), listed.symmetry)


def particulars(hull):
    """Volume, waterplane, LCB and KM."""
    statics = hydrostatics(hull)
    x, _, z = statics.centre_of_buoyancy
    metacentre = hull.draft + z + statics.waterplane[1, 1] / statics.volume
    return np.array([statics.volume, statics.waterplane[0, 0], x, metacentre])


def hydrostatic_errors(hull, wanted):
    """Each over its own value, but for LCB, which is over the length."""
    scales = np.where(np.arange(4) == 2, np.ptp(hull.panels.vertices[..., 0]), wanted)
    return np.abs(particulars(hull) - wanted) / scales
