"""What the tests and the validation of sectional loads share: bodies, closure, closed forms."""

import numpy as np

import impulsea
from impulsea.api.cuts import cuts_of
from impulsea.meshing.shapes import grid_panels
from impulsea_common.geometry.hydrostatics import hydrostatics
from respon.answering import outcome_of
from respon.sectional.doubts import unexplained

DENSITY, GRAVITY = 1025.0, 9.80665


def box(length, beam, draft, along, across, down, freeboard=0.0, flare=0.0):
    """A barge of even panels. Over the water its ends rake out by `flare` for a unit of height."""
    x, y = np.linspace(0, length / 2, along // 2 + 1), np.linspace(0, beam / 2, across // 2 + 1)
    z = np.linspace(0, -draft, down + 1)
    z = np.append(freeboard, z) if freeboard else z
    reach = 1 + flare * z.clip(0) / (length / 2)
    sides = (
        grid_panels(x[:, None] * reach, beam / 2, z),
        grid_panels(length / 2 * reach[:, None], y, z[:, None]),
        grid_panels(x, y[:, None], -draft),
    )
    return impulsea.Mesh(np.concatenate(sides), symmetry="xy", length=length)


def barge_in_still_water(x, length, beam, draft, share, height=0.0):
    """The axial force, shear force and bending moment about z = `height`, at a cut within a barge.

    A `share` of its mass is spread over the middle half of its length, and the rest over all of it.
    """
    weight, end = DENSITY * GRAVITY * beam * draft, DENSITY * GRAVITY * beam * draft**2 / 2
    whole, middle = length / 2 - x, np.clip(length / 4 - x, 0, None)
    past = np.clip(-length / 4 - x, 0, None)
    shear = share * weight * (whole - 2 * (middle - past))
    moment = share * weight * (middle**2 - past**2 - whole**2 / 2)
    return -end + 0 * x, shear, moment + end * (2 * draft / 3 + height)


def ship_loading(model, height, roll_radius, **options):
    """Two blocks that float the hull, with a pitch radius near a quarter of its length."""
    setting = model._solution.setting_at_rest
    statics, unit = hydrostatics(setting.body_hull(0)), setting.scales.length
    mass, x = DENSITY * statics.volume * unit**3, statics.centre_of_buoyancy[0] * unit
    length = unit * np.ptp(setting.hull.waterline.starts[:, 0])
    blocks = [
        (x - s * length, x + s * length, share * mass) for s, share in ((0.47, 0.75), (0.28, 0.25))
    ]
    return impulsea.Loading(
        centre_of_gravity=height,
        radii_of_gyration=(roll_radius, 0, 0),
        mass_distribution=blocks,
        **options,
    )


def closure(model, loading, frequencies):
    """For each of the six loads: the most that is left at either end, over its largest value.

    The part of it that the spread forces would hide is put back, so this is what a free mode would
    leave if nothing but its known springs and dampers were spread.
    """
    setting = model._solution.setting
    ends = [end for block in loading.mass_distribution for end in block[:2]]
    x = np.append(setting.hull.panels.vertices[..., 0] * setting.scales.length, ends)
    request = model._request(
        None,
        loading,
        results={"rao": "closure"},
        frequencies=np.asarray(frequencies, float),
        cuts=cuts_of(np.linspace(x.min(), x.max(), 21), None, 0.0),
    )
    loads = outcome_of(request, model._solution).loads()
    ends = loads.in_waves[:, :, [0, -1]]
    ends[:, :, 0] -= unexplained(loads) @ loads.sections.cuts[0].transfer.T
    peaks = np.abs(loads.in_waves).max(axis=(1, 2))
    # In head and following seas a symmetric hull has no lateral loads but rounding.
    felt = peaks > 1e-6 * peaks.max(axis=0)
    return (felt * np.abs(ends).max(axis=(1, 2)) / np.maximum(peaks, 1e-300)).max(axis=0)
