"""The simple analytic bodies of WAMIT's manual (7.8), each with its patches in the listed order.

A patch on z = 0 closes the waterplane or a moonpool. It is made so that patches keep their numbers.
"""

import math

from impulsea_common.decks.records import Value
from impulsea_common.patches.dimensions import BodyInputs, between
from impulsea_common.patches.surfaces import (
    QUARTER,
    Curve,
    Patch,
    arc,
    graded,
    level,
    line,
    revolved,
    wall,
)

Patches = list[Patch]


def _waterplane(plan: Curve, nonuniform: bool = False) -> Patch:
    return graded(revolved(line(0, 1), plan), False, nonuniform)


def _upright(plan: Curve, draft: float, nonuniform: bool) -> Patches:
    side = graded(wall(plan, 0, -draft), nonuniform, nonuniform)
    bottom = graded(level(plan, line(0, 0), -draft), nonuniform, False)
    return [side, bottom, _waterplane(plan, nonuniform)]


def circular_cylinder(inputs: BodyInputs) -> Patches:
    count, (radius, draft) = inputs.patches(1, 2, 3), inputs.lengths("RADIUS", "DRAFT")
    return _upright(arc(0, radius), draft, bool(inputs.mapping()))[:count]


def elliptic_cylinder(inputs: BodyInputs) -> Patches:
    count, (along, across, draft) = inputs.patches(1, 2, 3), inputs.lengths("A", "B", "DRAFT")
    return _upright(arc(0, along, height=across), draft, False)[:count]


def _bowl(plan: Curve, draft: float, nonuniform: bool) -> Patches:
    hull = graded(revolved(arc(0, 1, 0, -QUARTER, draft), plan), nonuniform, False)
    return [hull, _waterplane(plan, nonuniform)]


def hemisphere(inputs: BodyInputs) -> Patches:
    count, (radius,) = inputs.patches(1, 2), inputs.lengths("RADIUS")
    return _bowl(arc(0, radius), radius, bool(inputs.mapping()))[:count]


def ellipsoid(inputs: BodyInputs) -> Patches:
    count, (along, across, draft) = inputs.patches(1, 2), inputs.lengths("A", "B", "C")
    return _bowl(arc(0, along, height=across), draft, False)[:count]


def _rectangle(corner: complex) -> tuple[Curve, Curve]:
    """A quadrant's end and side."""
    return line(corner.real, corner), line(corner, 1j * corner.imag)


def barge(inputs: BodyInputs) -> Patches:
    if (count := inputs.patches(1, 2, 3, 4)) == 1:
        raise inputs.count.error("makes a lid on the free surface, not a body; give 2, 3 or 4")
    length, beam, draft = inputs.lengths("HALFLEN", "HALFBEAM", "DRAFT")
    (end, side), middle = _rectangle(complex(length, beam)), line(0, 1j * beam)
    walls = [wall(end, 0, -draft), wall(side, 0, -draft)]
    return [*walls, level(end, middle, -draft), level(middle, end, 0)][:count]


def barge_with_moonpool(inputs: BodyInputs) -> Patches:
    count = inputs.patches(6, 7)
    length, beam, draft = inputs.lengths("HALFLEN", "HALFBEAM", "DRAFT")
    along, across = inputs.values("XMP", "YMP")
    pool = complex(
        between(along, 0, length, "between 0 and HALFLEN"),
        between(across, 0, beam, "between 0 and HALFBEAM"),
    )
    outer, inner = _rectangle(complex(length, beam)), _rectangle(pool)
    return [
        *(wall(curve, 0, -draft) for curve in outer),
        *(level(*curves, -draft) for curves in zip(outer, inner, strict=True)),
        *(wall(curve, -draft, 0) for curve in inner),
        level(line(0, 1j * pool.imag), inner[0], 0),
    ][:count]


def cylinder_with_moonpool(inputs: BodyInputs) -> Patches:
    count, given = inputs.patches(3, 4), inputs.values("RADIUS", "DRAFT", "RADMP")
    radius, draft = given[0].positive(), given[1].positive()
    pool, mapping = between(given[2], 0, radius, "between 0 and RADIUS"), inputs.mapping(range(4))
    outer, inner, corners = arc(0, radius), arc(0, pool), mapping in (1, 2)
    bottom, depth = graded(level(outer, inner, -draft), corners, corners), draft
    if mapping == 3:
        bilge = (radius - pool) / 2
        depth = between(given[1], bilge, math.inf, "more than the rounded bottom's radius") - bilge
        bottom = revolved(arc(complex(pool + bilge, -depth), bilge, 0, -math.pi))
    return [
        graded(wall(outer, 0, -depth), mapping == 2, corners),
        bottom,
        graded(wall(inner, -depth, 0), corners, mapping == 2),
        _waterplane(inner),
    ][:count]


def _wetted_angle(centre: Value, radius: float) -> float:
    """The angle above the horizontal at which a circle leaves the water, or its top."""
    height = between(centre, -math.inf, radius, "below the radius, or the body is dry")
    return math.asin(min(-height / radius, 1.0))


def torus(inputs: BodyInputs) -> Patches:
    count, given = inputs.patches(1, 2), inputs.values("RCIRC", "RAXIS", "ZAXIS")
    radius = given[0].positive()
    axis = between(given[1], radius, math.inf, "more than RCIRC")
    top = _wetted_angle(given[2], radius)
    ring = revolved(arc(complex(axis, given[2].real), radius, top, -math.pi - top))
    return [ring, _waterplane(arc(0, axis - radius * math.cos(top)))][:count]


def submersible(inputs: BodyInputs) -> Patches:
    """Its bow is uppermost."""
    count, given = inputs.patches(2, 3), inputs.values("RADIUS", "DCYL", "DTAIL")
    radius, half, tail = given[0].positive(), given[1].not_negative() / 2, given[2].positive()
    if half and count == 2:
        raise given[1].error("needs a third patch for the midbody; set NPATCH = 3")
    return [
        revolved(arc(1j * half, radius, QUARTER, 0)),
        revolved(line(complex(radius, -half), -1j * (half + tail))),
        wall(arc(0, radius), half, -half),
    ][:count]


def spar_with_skirt(inputs: BodyInputs) -> Patches:
    """A skirt of no height is the second patch alone, to be listed in NPDIPOLE."""
    count, radii = inputs.patches(3, 4, 5), inputs.values("RAD1", "RAD2")
    column = arc(0, radii[0].positive())
    skirt = arc(0, between(radii[1], radii[0].real, math.inf, "more than RAD1"))
    given = inputs.values("DRAFT", "SKIRT_HEIGHT")
    draft, height = given[0].positive(), given[1].not_negative()
    shoulder = between(given[1], -1, draft, "less than DRAFT") - draft
    return [
        wall(column, 0, shoulder),
        level(column, skirt, shoulder),
        wall(skirt, shoulder, -draft),
        level(skirt if height else column, line(0, 0), -draft),
        _waterplane(column),
    ][:count]


def placed_sphere(inputs: BodyInputs) -> Patches:
    inputs.patches(1)
    size, x, y, z = inputs.values("RADIUS", "X0", "Y0", "Z0")
    radius, symmetry = size.positive(), inputs.symmetry
    # The quarter turns that the patch spans, if it is cut by x = 0 and by y = 0.
    spans = {(0, 0): (0, 4), (1, 0): (-1, 1), (0, 1): (0, 2), (1, 1): (0, 1)}
    first, last = spans[symmetry.x and x.real == 0, symmetry.y and y.real == 0]
    profile = arc(1j * z.real, radius, _wetted_angle(z, radius), -QUARTER)
    return [revolved(profile, arc(0, 1, first * QUARTER, last * QUARTER), complex(x.real, y.real))]


def horizontal_cylinder(inputs: BodyInputs) -> Patches:
    count, (radius, length) = inputs.patches(2, 3), inputs.lengths("RADIUS", "HALFLEN")

    def laid_down(patch: Patch) -> Patch:
        # This is a reflection, so u is turned round as well.
        return lambda u, v: patch(-u, v)[..., ::-1] * [-1, 1, -1]

    side, end, _ = _upright(arc(0, radius), length, False)
    lid = level(line(0, 1j * radius), line(length, complex(length, radius)), 0)
    return [laid_down(side), laid_down(end), lid][:count]
