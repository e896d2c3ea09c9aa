"""Small MoorDyn input files."""

TYPES = {
    "chain": "0.14 120 6e8 -1 0 1.3 1.0 0.6 0.5",
    "rope": "0.16 24 3e7 -0.8 0 1.2 1.0 0.1 0",
    "tendon": "0.2 116 1.5e9 -0.8 0 1.0 1.0 0 0",
    "floating": "0.1 6 1e7 -0.8 0 1.2 1.0 0.1 0",
}


def mooring_text(points, lines, depth=100.0, bodies=(), types=TYPES, options=()):
    """Each point is (attachment, place) or (attachment, place, mass, volume), and each line is
    (type, A, B, length).
    """

    def point(number, kind, place, mass=0, volume=0):
        return f"{number} {kind} {' '.join(map(str, map(float, place)))} {mass} {volume} 0 0"

    rows = [
        "---------------- MoorDyn Input File ----------------",
        "---------------- LINE TYPES ----------------",
        "TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx",
        "(name) (m) (kg/m) (N) (N-s/-) (N-m^2) (-) (-) (-) (-)",
        *(f"{name} {values}" for name, values in types.items()),
        *["---------------- BODIES ----------------", "ID Attachment", "(#) (word)"] * bool(bodies),
        *(f"{number} {body} 0 0 0 0 0 0" for number, body in enumerate(bodies, 1)),
        "---------------- POINTS ----------------",
        "ID Attachment X Y Z Mass Volume CdA Ca",
        "(#) (word/ID) (m) (m) (m) (kg) (m^3) (m^2) (-)",
        *(point(number, *each) for number, each in enumerate(points, 1)),
        "---------------- LINES ----------------",
        "ID LineType AttachA AttachB UnstrLen NumSegs LineOutputs",
        "(#) (name) (ID) (ID) (m) (-) (-)",
        *(f"{n} {kind} {a} {b} {length} 20 p" for n, (kind, a, b, length) in enumerate(lines, 1)),
        "---------------- OPTIONS ----------------",
        *[f"{depth} WtrDpth"] * bool(depth),
        *options,
        "---------------- need this line ----------------",
    ]
    return "\n".join([*rows, ""])


_ANCHOR, _FAIRLEAD = ("Fixed", (-400, 0, -100)), ("Vessel", (0, 0, -5))
# Each is the points and the lines of one leg, whose fairlead or fairleads are last.
LEGS = {
    "catenary": ([_ANCHOR, _FAIRLEAD], [("chain", 1, 2, 425)]),
    "listed from the top": ([_ANCHOR, _FAIRLEAD], [("chain", 2, 1, 425)]),
    "slack": ([_ANCHOR, _FAIRLEAD], [("chain", 1, 2, 497)]),
    "taut": ([_ANCHOR, _FAIRLEAD], [("rope", 1, 2, 405)]),
    "floating": ([_ANCHOR, _FAIRLEAD], [("floating", 1, 2, 410)]),
    "tendon": ([("Fixed", (0, 0, -100)), _FAIRLEAD], [("tendon", 1, 2, 94.8)]),
    "from the deck": ([_ANCHOR, ("Vessel", (0, 0, 8))], [("chain", 1, 2, 430)]),
    "joined on the bed": (
        [_ANCHOR, ("Free", (-200, 0, -90)), _FAIRLEAD],
        [("chain", 1, 2, 170), ("chain", 2, 3, 255)],
    ),
    "clump and float": (
        [_ANCHOR, ("Free", (-150, 0, -90), 8000, 1), ("Free", (-60, 0, -40), 0, 6), _FAIRLEAD],
        [("chain", 1, 2, 240), ("chain", 2, 3, 110), ("rope", 3, 4, 72)],
    ),
    "surface buoy": (
        [_ANCHOR, ("Free", (-50, 0, 0), 2000, 40), _FAIRLEAD],
        [("chain", 1, 2, 380), ("rope", 2, 3, 50)],
    ),
    "bridle": (
        [_ANCHOR, ("Free", (-30, 0, -20)), ("Vessel", (0, 9, -5)), ("Vessel", (0, -9, -5))],
        [("chain", 1, 2, 390), ("chain", 2, 3, 36), ("chain", 2, 4, 36)],
    ),
    "shared": ([("Vessel", (-300, 0, -5)), _FAIRLEAD], [("chain", 1, 2, 320)]),
    "shared on the bed": ([("Vessel", (-300, 0, -5)), _FAIRLEAD], [("chain", 1, 2, 400)]),
    "hawser": ([("Vessel", (-60, 0, 6)), ("Vessel", (0, 0, 6))], [("rope", 1, 2, 59.8)]),
}
