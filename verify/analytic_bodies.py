"""Higher-order GDFs of the analytic bodies, with their volumes in closed form."""

from math import asin, pi, sqrt


def analytic(kind, patches, *lines, symmetry="1 1"):
    """The GDF's text, with ULEN and GRAV of 1."""
    head = ["analytic body", "1. 1.  ULEN GRAV", symmetry, f"{patches} {kind}  NPATCH IGDEF"]
    return "\n".join([*head, f"{len(lines)}  NLINES", *lines, ""])


HEMISPHERE = analytic(-3, 1, "1.")


def spar_with_plate(thickness):
    """A column of radius 0.5 and draft 2, over a plate of radius 1 about its foot."""
    return analytic(-14, 4, "0.5 1.", f"2. {thickness}")


def _segment(radius, height):
    """The area of a circle below a level `height` above its centre."""
    return radius**2 * (pi / 2 + asin(height / radius)) + height * sqrt(radius**2 - height**2)


def _platform(radius, draft, spacing, width, height):
    within_column = _segment(radius, width / 2) - pi * radius**2 / 2
    return 4 * (pi * radius**2 * draft + 2 * height * (width * spacing - within_column))


def _semi(length, width, height, columns, radius, column_draft):
    pontoon = ((length - width) * width + pi * width**2 / 4) * height
    return 2 * (pontoon + columns * pi * radius**2 * column_draft)


# By name: the GDF, its volume, and the height of its origin.
BODIES = {
    "CIRCCYL": (analytic(-1, 2, "2. 1.5", "0"), 6 * pi, 0),
    "CIRCCYL, nonuniform": (analytic(-1, 3, "2. 1.5", "1"), 6 * pi, 0),
    "CIRCCYL, raised": (analytic(-1, 2, "2. 1.5", "0"), 4 * pi, 0.5),
    "ELLIPCYL": (analytic(-2, 2, "3. 1. 2."), 6 * pi, 0),
    "SPHERE": (analytic(-3, 2, "1.5"), 2.25 * pi, 0),
    "SPHERE, nonuniform": (analytic(-3, 1, "1.5", "1"), 2.25 * pi, 0),
    "ELLIPSOID": (analytic(-4, 1, "3. 2. 1."), 4 * pi, 0),
    "BARGE": (analytic(-5, 4, "4. 2. 1.5"), 48, 0),
    "BARGEMP": (analytic(-6, 7, "4. 2. 1.5", "1. 0.5"), 45, 0),
    "CYLMP": (analytic(-7, 3, "2. 3. 1."), 9 * pi, 0),
    "CYLMP, nonuniform": (analytic(-7, 4, "2. 3. 1.", "2"), 9 * pi, 0),
    "CYLMP, rounded": (analytic(-7, 3, "2. 3. 1.", "3"), 3 * pi * (2.5 + pi / 8), 0),
    "TORUS": (analytic(-8, 2, "1. 3. -0.4"), 6 * pi * _segment(1, 0.4), 0),
    "TORUS, submerged": (analytic(-8, 1, "1. 3. -2."), 6 * pi**2, 0),
    "TLP": (analytic(-9, 12, "8. 35. 43.", "7.5 10.5"), _platform(8, 35, 43, 7.5, 10.5), 0),
    "TLP, wide pontoons": (
        analytic(-9, 11, "8. 35. 43.", "11.3137 10."),
        _platform(8, 35, 43, 8 * sqrt(2), 10),
        0,
    ),
    "SEMISUB": (
        analytic(-10, 10, "260. 20. 40. -30. -20.", "60. 8. 5"),
        _semi(260, 20, 10, 5, 8, 20),
        0,
    ),
    "SEMISUB, flush columns": (
        analytic(-10, 8, "100. 20. 36. -20. -12.", "28. 8. 4"),
        _semi(100, 16, 8, 4, 8, 12),
        0,
    ),
    "SEMISUB, pontoons afloat": (
        analytic(-10, 2, "100. 20. 36. -8. 0.", "0. 0. 0"),
        _semi(100, 16, 8, 0, 0, 0),
        0,
    ),
    "FPSO": (
        analytic(-11, 6, "3. 15. 2.", "2.2 1.6", "1.2 0.6", symmetry="0 1"),
        2.2 * 1.2 * (1.5 * pi + 30) + 4 / 6 * (2.2 * 1.2 + 4 * 1.9 * 0.9 + 1.6 * 0.6),
        0,
    ),
    "FPSO, no stern": (
        analytic(-11, 4, "3. 15. 0.", "2.2 2.2", "1.2 1.2", symmetry="0 1"),
        2.2 * 1.2 * (1.5 * pi + 30),
        0,
    ),
    "AUV": (analytic(-13, 3, "1. 4. 3."), pi * (2 / 3 + 4 + 1), -6),
    "AUV, no midbody": (analytic(-13, 2, "1. 0. 3."), pi * (2 / 3 + 1), -6),
    "SPAR2": (analytic(-14, 5, "1. 2.", "5. 0.5"), pi * (4.5 + 2), 0),
    "SPHERXYZ": (analytic(-15, 1, "1. 2. 0. -0.5", symmetry="0 1"), pi * 1.5**2 * 0.5, 0),
    "SPHERXYZ, submerged": (analytic(-15, 1, "1. 1. 2. -3.", symmetry="0 0"), 4 * pi / 3, 0),
    "CIRCCYLH": (analytic(-20, 3, "1. 3."), 3 * pi, 0),
}


def quadrilaterals(vertices, symmetry="1 1"):
    """The text of a GDF with IGDEF = 0."""
    rows = [" ".join(f"{x:.12g}" for corner in patch for x in corner) for patch in vertices]
    return "\n".join(["flat patches", "1 1", symmetry, f"{len(rows)} 0", *rows, ""])


def surface_of_revolution(*profiles):
    """The text of a Python surface. Each profile is 'r, z' in terms of s, from the top down."""
    patches = ", ".join(f"revolved(lambda s: ({profile}))" for profile in profiles)
    return f"""
import numpy as np
GRAV = ISX = ISY = 1
def revolved(profile):
    def patch(u, v):
        (r, z), angle = profile((1 + v) / 2), np.pi * (1 + u) / 4
        return r * np.cos(angle), r * np.sin(angle), z
    return patch
patches = [{patches}]
"""


DISC = surface_of_revolution("s, 0")


def spar_with_rounded_plate(thickness):
    """As `spar_with_plate`, with a round rim and with panels crowded towards it."""
    half = thickness / 2
    rim, top = 1 - half, thickness - 2
    return surface_of_revolution(
        f"0.5, {top} * s",
        f"{rim} - {rim - 0.5} * (1 - s) ** 2, {top}",
        f"{rim} + {half} * np.sin(np.pi * s), {half - 2} + {half} * np.cos(np.pi * s)",
        f"{rim} * (1 - s**2), -2",
    )
