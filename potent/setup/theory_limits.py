"""Cases that linear theory, or this release, cannot be trusted with."""

import math

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.geometry.resolution import weighted_quantile
from impulsea_common.geometry.waterplane import outlines
from impulsea_common.solution import Setting
from potent.setup.short_waves import wide_and_shallow

# Panels within 20 degrees of facing astern, over this share of the beam, make a transom.
_TRANSOM_COSINE, _TRANSOM_SHARE_OF_BEAM = math.cos(math.radians(20)), 0.2
_HIGHEST_FROUDE_NUMBER, _HIGHEST_DEPTH_FROUDE_NUMBER = 0.6, 0.8
# The Green function meets the tank on Wigley III, with upright sides and a beam of a tenth of its
# length. It fails on the S-175, which is the nearest to that of the real ships.
_FLARE_SINE, _FLARED_SHARE, _BULB_SHARE, _SLENDER = 0.5, 0.03, 0.002, 0.125
_SKEW_SINE, _MOST_SKEWED = 0.5, 0.25


def has_transom(setting: Setting) -> bool:
    waterline, course = setting.hull.waterline, setting.course
    if not len(waterline):
        return False
    astern = waterline.vector_lengths @ course > _TRANSOM_COSINE * waterline.lengths
    astern &= setting.hull.panels.normals[waterline.panels] @ course > 0.5
    beam = np.ptp(np.cross(waterline.starts, course)[:, 2])
    return bool(waterline.lengths[astern].sum() > _TRANSOM_SHARE_OF_BEAM * beam)


def skewed_share(panels: Panels) -> float:
    """The share of the area in quadrilaterals whose two midlines meet at a small angle."""
    sides, lengths = panels.sides, norm(panels.sides)
    midlines = norm(sides[:, 0] - sides[:, 2]) * norm(sides[:, 1] - sides[:, 3]) / 4
    skewed = (panels.areas < _SKEW_SINE * midlines) & (lengths.min(axis=1) > 0)
    return float(panels.areas[skewed].sum() / panels.areas.sum())


def _beyond_the_green_function(setting: Setting) -> list[str]:
    """What makes the steady flow along the surface differ much from the uniform stream."""
    hull, waterline = setting.hull, setting.hull.waterline
    if not len(waterline):
        return []
    panels, along = hull.panels, waterline.starts @ setting.course
    upward = panels.normals[:, 2]
    flared = waterline.lengths[np.abs(upward[waterline.panels]) > _FLARE_SINE].sum()
    beam = np.ptp(np.cross(waterline.starts, setting.course)[:, 2])
    several, facing_up = len(outlines(waterline)) > 1, (upward < -_FLARE_SINE) & (panels.backs < 0)
    faults = {
        "an immersed transom": has_transom(setting),
        "flare (or a flat stern)": flared > _FLARED_SHARE * waterline.lengths.sum(),
        "a bulb": panels.areas[facing_up].sum() > _BULB_SHARE * panels.areas.sum(),
        "several waterlines": several,
        "a wide beam": not several and beam > _SLENDER * np.ptp(along),
    }
    return [name for name, found in faults.items() if found]


def _check_plates(setting: Setting) -> None:
    on_plates = setting.hull.panels.backs >= 0
    if on_plates.any() and (on_plates & wide_and_shallow(setting.hull)).any():
        log.warning(
            "the water over a dipole plate is shallower than its panels are wide. The waves there "
            "are too short for them, so results may be far out; see `impulsea converge`."
        )
    if on_plates.any() and setting.speed > 0:
        log.warning(
            "dipole plates shed no wake, so the lift and damping of a keel or fin at speed are "
            "left out."
        )


def check_theory_applies(control: PotentialControl, setting: Setting) -> None:
    place, hull = control.speed_and_depth_place, setting.hull
    depth_froude = setting.speed / math.sqrt(setting.depth)
    if depth_froude >= 1:
        critical = math.sqrt(setting.depth) * setting.scales.speed
        raise place.error(
            f"U = {control.speed:g} is at or above sqrt(g HBOT) = {critical:.5g}. Linear theory is "
            "singular at that speed, and beyond it waves no longer fall into the three ranges that "
            "the analysis rests on; lower U or deepen HBOT"
        )
    if depth_froude > _HIGHEST_DEPTH_FROUDE_NUMBER:
        log.warning(
            f"U is {depth_froude:.2f} of sqrt(g HBOT). So near that speed the real flow is not "
            "linear, and the solution settles very slowly."
        )
    widest = weighted_quantile(norm(hull.panels.sides).max(axis=1), hull.panels.areas, 0.9)
    if widest > 2 * setting.depth - hull.draft:
        log.warning(
            "the panels are wider than the water is deep, so results may be poor; refine them."
        )
    _check_plates(setting)
    if setting.speed == 0:
        return
    if (share := skewed_share(hull.sector)) > _MOST_SKEWED:
        log.warning(
            f"{share:.0%} of the hull is in panels skewed to under 30 degrees, on which the terms "
            "of forward speed converge very slowly; mesh it along its stations."
        )
    if not control.surface_panels and (faults := _beyond_the_green_function(setting)):
        listed = " and ".join(filter(None, (", ".join(faults[:-1]), faults[-1])))
        log.warning(
            f"the hull has {listed}. At speed the transient Green function is "
            "unreliable on such a hull: motions can be out by half or more. Set FREE_SURFACE = "
            'panels in the PCF, or free_surface="panels" in Python.'
        )
    froude = setting.speed / math.sqrt(np.ptp(hull.panels.vertices @ setting.course))
    if len(hull.waterline) and froude > _HIGHEST_FROUDE_NUMBER:
        log.warning(
            f"the Froude number is {froude:.2f}. Above {_HIGHEST_FROUDE_NUMBER} a hull changes its "
            "attitude and starts to plane, which linear theory leaves out."
        )
