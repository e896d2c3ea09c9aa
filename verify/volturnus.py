"""The UMaine VolturnUS-S with its 15 MW turbine (Allen and others, NREL/TP-5000-76773, 2020)."""

import numpy as np

import impulsea
from verify.reference import REFERENCE

MESH = REFERENCE / "wamit" / "semi_volturnus_depth200" / "IEA-15-240-RWT.gdf"
MOORING = REFERENCE / "design" / "volturnus_qtf_mooring" / "MoorDyn.dat"
# Published: in N, kg and Hz.
PRETENSION, MASS = 2437e3, 20093e3
FREQUENCIES = {
    "surge": 0.007,
    "sway": 0.007,
    "heave": 0.049,
    "roll": 0.036,
    "pitch": 0.036,
    "yaw": 0.011,
}
# The centre of gravity, and the inertias about the origin, of the WAMIT run that is published too.
GRAVITY_HEIGHT, INERTIAS = -2.32, np.array([4.26e10, 4.26e10, 2.37e10])
_COLUMNS = [51.75 * np.array([np.cos(a), np.sin(a)]) for a in np.radians([60, 180, 300])]


def solve(panels=1200, **options):
    return impulsea.solve(
        impulsea.load_mesh(MESH).repanel(panels=panels), depth=200, headings=[0], **options
    )


def loading(**fields):
    """Its mass is left to be that which floats it under its lines. The pontoons are 12.5 m wide and
    7 m high. The drag coefficients are ours, of the usual size for such sections.
    """
    squares = INERTIAS / MASS - GRAVITY_HEIGHT**2 * np.array([1, 1, 0])
    members = [((0, 0, -13), (0, 0, 15), 10, 0.6)]
    members += [((*at, -20), (*at, 15), 12.5, 0.6) for at in _COLUMNS]
    members += [((*0.1 * at, -16.5), (*0.88 * at, -16.5), 9.5, 2.0) for at in _COLUMNS]
    plates = [((*at, -20), (0, 0, 1), np.pi * 6.25**2, 2.0) for at in _COLUMNS]
    own = {"members": members, "plates": plates} | fields
    return impulsea.Loading(
        centre_of_gravity=GRAVITY_HEIGHT, radii_of_gyration=np.sqrt(squares), **own
    )
