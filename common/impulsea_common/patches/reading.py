"""The patches of a higher-order GDF (WAMIT's manual, 7.4 to 7.8)."""

import numpy as np

from impulsea_common.decks.records import RecordReader, Value
from impulsea_common.decks.vertices import read_vertices, require_triples
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.limits import MAX_PANELS, MAX_PATCHES
from impulsea_common.patches import analytic, platforms
from impulsea_common.patches.dimensions import BodyInputs
from impulsea_common.patches.surfaces import Patch, PatchSet, quadrilateral
from impulsea_common.units import Array

_BODIES = {
    -1: analytic.circular_cylinder,
    -2: analytic.elliptic_cylinder,
    -3: analytic.hemisphere,
    -4: analytic.ellipsoid,
    -5: analytic.barge,
    -6: analytic.barge_with_moonpool,
    -7: analytic.cylinder_with_moonpool,
    -8: analytic.torus,
    -9: platforms.tension_leg_platform,
    -10: platforms.semisubmersible,
    -11: platforms.production_ship,
    -13: analytic.submersible,
    -14: analytic.spar_with_skirt,
    -15: analytic.placed_sphere,
    -20: analytic.horizontal_cylinder,
}
# The manual does not say which patch is which in these.
_LAID_OUT_HERE = (-9, -10)
_OTHER_BODIES = {
    -12: "SPAR",
    -16: "FPSO2",
    -17: "FPSO12",
    -18: "TORUS_ELLIP",
    -19: "TORUS2",
    -21: "FPSOINT",
    -22: "CIRCCYL_ARRAY",
    -23: "ELLIPINT",
    -24: "GAPLID",
    -25: "CYLFIN",
    -26: "CYLFIN4",
    -27: "SKEW_SPHERE",
    -28: "CIRCCYL_NOSYM",
    -29: "ELLIPSOID_NOSYM_TANK",
    -30: "BARGE_INT",
    -31: "BARGENUC",
    -32: "CCYLHSP",
    -33: "CIRCCYL_MULTI",
    -34: "CYLDIPMP",
}
_HIGHEST_ORDER, _MOST_SPANS = 16, 1000


def _read_knots(reader: RecordReader, name: str, spans: int, order: int) -> Array:
    values = reader.record(*[name] * (spans + 2 * order - 1), row_length=1)
    knots = np.array([value.real for value in values])
    if (falling := np.diff(knots) < 0).any():
        raise values[falling.argmax() + 1].error("is below the knot before it; knots must rise")
    if knots[order - 1] == knots[-order]:
        raise values[-order].error("leaves the patch no range; check the knots and the order")
    return knots


def _read_spline_patch(reader: RecordReader, number: int) -> Patch:
    from scipy.interpolate import NdBSpline

    def named(*names: str) -> list[str]:
        return [f"{name} of patch {number}" for name in names]

    spans = [value.whole(1, _MOST_SPANS) for value in reader.record(*named("NUG", "NVG"))]
    orders = [value.whole(2, _HIGHEST_ORDER) for value in reader.record(*named("KUG", "KVG"))]
    knots = [
        _read_knots(reader, *each)
        for each in zip(named("VKNTUG", "VKNTVG"), spans, orders, strict=True)
    ]
    along, across = np.add(spans, orders) - 1
    listed = reader.record(*named("XCOEF") * (3 * along * across), row_length=3)
    require_triples([value.number for value in listed], reader.path, "control points")
    # The index of u runs fastest.
    net = np.reshape([value.real for value in listed], (across, along, 3)).swapaxes(0, 1)
    spline = NdBSpline(tuple(knots), net, tuple(order - 1 for order in orders))
    low, high = np.transpose([t[[k - 1, -k]] for t, k in zip(knots, orders, strict=True)])
    return lambda u, v: spline(low + (high - low) * (1 + np.stack([u, v], axis=-1)) / 2)


def _refusal(kind: Value) -> Exception:
    if kind.real == 2:
        return kind.error(
            "is a MultiSurf model, which cannot be read; export it as B-splines (IGDEF = 1) or as "
            "flat panels"
        )
    name = _OTHER_BODIES.get(int(kind.real)) if kind.real.is_integer() else None
    body = f"WAMIT's body {name}" if name else "a user's GEOMXACT subroutine"
    return kind.error(
        f"is {body}, which is not built in. IGDEF may be 0, 1, -1 to -11, -13 to -15 or -20; give "
        "any other surface as a Python function of (u, v)"
    )


def _skip_line_count(reader: RecordReader) -> None:
    """NLINES, which files from before WAMIT 6.1 lack."""
    upcoming = reader.upcoming_numbers()
    later = reader.lines[upcoming[0].line :] if upcoming else []
    if len(upcoming) == 1 and upcoming[0].text.isdigit() and any(map(str.strip, later)):
        reader.record("NLINES")


def read_patches(reader: RecordReader, symmetry: Symmetry) -> PatchSet:
    """From the line of NPATCH and IGDEF to the end."""
    count, kind = reader.record("NPATCH", "IGDEF")
    if kind.real not in (0, 1, *_BODIES):
        raise _refusal(kind)
    listed = count.whole(1, MAX_PANELS if kind.real == 0 else MAX_PATCHES)
    if kind.real == 0:
        patches = list(map(quadrilateral, read_vertices(reader, listed, "NPATCH")))
    elif kind.real == 1:
        patches = [_read_spline_patch(reader, number) for number in range(1, listed + 1)]
    else:
        _skip_line_count(reader)
        patches = _BODIES[int(kind.real)](BodyInputs(reader, count, symmetry))
    return PatchSet(tuple(patches), listed, kind.real not in _LAID_OUT_HERE)
