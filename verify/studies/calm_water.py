"""Sinkage and trim in calm water, deep and shallow, against the towing tank."""

import numpy as np

import impulsea
from verify.report import Section
from verify.ships import GRAVITY
from verify.towing import DELFT, KCS, KVLCC2, ship_table


def _attitude(ship, froude, depth=np.inf):
    """The sinkage amidships over L, and the trim in degrees; None if there is no stable one."""
    speed = froude * np.sqrt(GRAVITY * ship.length)
    options = {"modes": ["heave"], "headings": [], "attitude": "static"}
    model = impulsea.solve(ship.mesh(), speed=speed, depth=depth, **options)
    attitude = model._solution.surface.attitude
    scale = model._solution.setting.scales.length / ship.length
    return attitude and (attitude.sinkage * scale, np.degrees(attitude.trim))


def _row(label, tank, ours):
    return [
        label,
        *(f"{1000 * each[0]:.2f}" if each else "none" for each in (tank, ours)),
        *(f"{each[1]:.3f}" if each else "none" for each in (tank, ours)),
    ]


def _deep(section):
    section.say(
        "The sinkage is in thousandths of L, downwards, and the trim in degrees, bow down. The "
        "tests are KRISO's for the KCS and van 't Veer's (1998) for Delft 372, whose sinkage was "
        "measured at G and is here moved to amidships."
    )
    data, rows = ship_table("kcs/t2015_case2_1_calm_water"), []
    for froude, sinkage, trim in zip(data["Fn"], data["sinkage_cm"], data["trim_deg"], strict=True):
        tank, ours = (-sinkage / 727.86, -trim), _attitude(KCS, froude)
        rows.append(_row(f"KCS, Fn {froude:g}", tank, ours))
        if froude == 0.26:
            design = abs(ours[0] / tank[0] - 1), abs(ours[1] - tank[1])
    data, catamaran = ship_table("delft372/calm_water"), DELFT[0]
    for index in (0, 2, 4, 5, 6, 8, 10):
        froude, trim = data["Fn"][index], data["trim_deg"][index]
        sinkage = -data["sinkage_mm"][index] / 1000 - np.radians(trim) * catamaran.lever
        tank = sinkage / catamaran.length, trim
        rows.append(_row(f"Delft 372, Fn {froude:g}", tank, _attitude(catamaran, froude)))
    section.table(["Hull", "Sinkage: tank", "ours", "Trim: tank", "ours"], rows)
    section.check("The KCS at its design speed: sinkage", design[0], 0.15)
    section.check("Its trim, in degrees", design[1], 0.05, "{:.3f}".format)


def _shallow(section):
    section.say(
        "Squat in shallow water, at the highest speed of each depth in Delefortrie, Eloot and "
        "Mostaert's (2012) tests. Their tank was 7 m wide, and its walls add to the sinkage; our "
        "water is unbounded."
    )
    rows = []
    for ship, folder, scale in ((KCS, "kcs", 52.667), (KVLCC2, "kvlcc2", 75)):
        data, length = ship_table(f"{folder}/fhr_shallow_squat"), ship.length / scale
        for depth in np.unique(data["depth_m"])[::-1]:
            index = np.argmax(data["U"] * (data["depth_m"] == depth))
            froude = data["U"][index] / np.sqrt(GRAVITY * length)
            ours = _attitude(ship, froude, depth * scale)
            sinkages = data["sinkage_mm"][index] / length, 1000 * ours[0]
            label = f"{ship.name}, Fn {froude:.3f}"
            rows.append([label, f"{depth * scale:.1f}", *(f"{each:.2f}" for each in sinkages)])
    section.table(["Hull", "Depth in m", "Sinkage: tank", "ours"], rows)


def study():
    section = Section("Sinkage and trim")
    _deep(section)
    _shallow(section)
    return section
